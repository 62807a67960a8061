"""The manual's Python runs, and does what its page says."""

import re
import sys

import pytest

import devsbus


@pytest.fixture
def blocks(folder, examples):
    (folder.path / "examples").symlink_to(examples)

    def of(page):
        return re.findall(r"```python\n(.*?)```", (examples.parent / "docs" / page).read_text(), re.DOTALL)

    return of


def test_the_programs_run(blocks, capsys):
    running, stepping, *_ = blocks("python.md")
    exec(running, {})
    assert running.partition("  # ")[2].splitlines()[0] in capsys.readouterr().out
    exec(stepping, {})
    assert "done {'id': 1}" in capsys.readouterr().out


def test_the_notebook_and_the_grid_run(folder, blocks, capsys):
    press, grid, notebook = blocks("python.md")[2:5]
    names = {"__name__": "__main__"}
    exec(press + grid + notebook, names)
    assert notebook.partition("  # ")[2] in capsys.readouterr().out

    folder.write("town.json", {"buses": ["north"]})
    with devsbus.Simulation(models=".") as simulation:
        simulation.add("grid", names["Grid"], network="town.json")
        simulation.couple("load -> grid.load_north")
        simulation.inject("load", 2.5)
        assert simulation.finish()["models"]["grid"] == {"total": 2.5}


@pytest.mark.parametrize(
    ("page", "block", "kind", "params", "times"),
    [
        ("python.md", 2, "python", {"model": "manual.Press", "stroke": 25}, [25]),
        ("simulators.md", 0, "simpy", {"model": "manual.bakery", "baking_time": 25}, [25, 50]),
        ("simulators.md", 1, "xdevs", {"model": "manual.processor", "service": 25}, [25]),
        ("simulators.md", 2, "python", {"model": "manual.Reminders", "wait": 25}, [25, 35]),
    ],
)
def test_the_models_serve_two_jobs_that_come_ten_apart(folder, blocks, page, block, kind, params, times):
    folder.write("manual.py", blocks(page)[block])
    source = {"type": "generator", "params": {"period": 10, "jobs": 2}}
    scenario = folder.scenario(
        {"source": source, "m": {"type": kind, "params": params}}, "source.out -> m.in"
    )
    served = [(row.time, row.value) for row in devsbus.run(scenario).trace if row.model == "m"]
    assert served == [(time, number) for number, time in enumerate(times, 1)]


@pytest.mark.parametrize(
    ("page", "block", "copies", "rows", "statistics"),
    [
        ("../README.md", 0, 1, [(60, 3)], {}),
        ("programs.md", 0, 1, [(60, 3)], {}),
        ("programs.md", 1, 1, [(0, 1), (10, 2)], {}),
        ("programs.md", 2, 2, [], {"m[0]": {"total": 3}, "m[1]": {"total": 3}}),
        ("from-helics.md", 1, 1, [(60, 2 / 60)], {}),
    ],
)
def test_the_programs_take_two_jobs_that_come_ten_apart(
    folder, blocks, page, block, copies, rows, statistics
):
    folder.write("manual.py", blocks(page)[block])
    models = {
        "source": {"type": "generator", "params": {"period": 10, "jobs": 2}},
        "m": {"type": "external", "inputs": "in, current", "outputs": "out, total, level", "copies": copies},
    }
    federates = {"a": ["source"], "b": {"models": ["m"], "command": [sys.executable, "manual.py"]}}
    port = "current" if "helics" in page else "in"
    result = devsbus.run(folder.scenario(models, f"source.out -> m.{port}", until=60, federates=federates))
    assert [(row.time, row.value) for row in result.trace if row.model != "source"] == rows
    assert {path: found for path, found in result.models.items() if path != "source"} == statistics
