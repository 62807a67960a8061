"""`devsbus.run` with a dict, and with classes that are in no file."""

import json
import math
import sys
import textwrap
import threading
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from mosaik_simulators import Noting

import devsbus
import devsbus.mosaik

SOURCE = {"type": "generator", "params": {"period": 1, "jobs": 2}}

# As a notebook runs a cell: in __main__, with its lines known only to linecache.
KERNEL = """
import linecache, sys
cell = sys.stdin.read()
linecache.cache["<cell 1>"] = len(cell), None, cell.splitlines(True), "<cell 1>"
exec(compile(cell, "<cell 1>", "exec"))
"""
CELL = """
    from __future__ import annotations
    import json, math, devsbus, devsbus.simpy, simpy, helper
    from devsbus import Duration

    FACTOR = 10

    class Scale(devsbus.Atomic):
        @classmethod
        def ports(cls, names: list):
            return names, ["out"]

        def __init__(self, names, delay: Duration, model):
            self.delay, self.wait, self.model = delay, math.inf, model

        def advance(self):
            return self.wait

        def output(self):
            self.send("out", self.value)

        def internal(self):
            self.wait = math.inf

        def external(self, port, value):
            self.value, self.wait = helper.plus_one(FACTOR * value) // self.model, self.delay.draw()

    @devsbus.simpy.model(inputs="in")
    def store(bus, delay: Duration):
        seen = []
        bus.feed("in", lambda value: seen.append(f"{bus.sender} {value} {delay.draw()}"))
        bus.report(lambda: {"seen": ", ".join(seen)})
        return simpy.Environment()

    scenario = {
        "models": {
            "source": {"type": "generator", "params": {"period": 1, "jobs": 2}},
            "scale": {"type": Scale, "params": {"names": ["in"], "delay": 0.5, "model": 1}},
            "site": {
                "models": {"store": {"type": "simpy", "params": {"model": store, "delay": 2}}},
                "couplings": ["in -> store.in"],
            },
        },
        "couplings": ["source.out -> scale.in", "scale.out -> site.in"],
        "federates": {"a": ["source"], "b": ["scale"], "c": ["site"]},
    }
    results = [devsbus.run(scenario, single=single).models["site.store"]["seen"] for single in (True, False)]
    try:
        devsbus.run(scenario, set={"scale.model_": 0})
    except devsbus.RunError as error:
        print(json.dumps([*results, str(error)]))
"""


def test_classes_and_glue_of_a_notebook_run_in_one_process_and_on_federates(folder):
    folder.write("helper.py", "def plus_one(x): return x + 1")
    kernel = folder.start(sys.executable, "-c", KERNEL, stdin=-1)
    out, errors = kernel.communicate(textwrap.dedent(CELL), timeout=60)
    assert out, errors
    single, federated, error = json.loads(out)
    assert single == federated == "scale 11 2.0, scale 21 2.0"
    assert "scale at time 0: ZeroDivisionError" in error
    assert "helper.plus_one(FACTOR * value)" in error
    assert [file.name for file in folder.path.iterdir()] == ["helper.py"]


def run(scenario, **options):
    return devsbus.run(scenario, **options).report


def simulate(scenario, **options):
    with devsbus.Simulation(scenario, **options) as simulation:
        return simulation.run()


in_both_ways = pytest.mark.parametrize("way", [run, simulate])


@in_both_ways
def test_two_classes_of_one_name_stay_apart(folder, way):
    def make(number):
        return type("Same", (devsbus.Atomic,), {"report": lambda self: {"number": number}})

    models = {"a": {"type": make(1)}, "b": {"params": {"model": make(2)}}, "c": {"type": make(3)}}
    report = way({"models": models}, set={"c.model": make(4)})
    assert report["models"] == {"a": {"number": 1}, "b": {"number": 2}, "c": {"number": 4}}


@in_both_ways
def test_values_arrive_as_given_and_files_are_in_the_working_folder(folder, way):
    folder.write("data/in.txt", "content")
    folder.write(
        "m.py",
        """
        import devsbus

        class Echo(devsbus.Atomic):
            def __init__(self, file: bytes, **rest):
                self.all = {"file": file, "rest": ascii(rest), "path": str(devsbus.file_path("data"))}

            def report(self):
                return self.all
        """,
    )
    rest = {"a": [1e-9, math.inf, None, True, "1", "no", {}], "b": 'é😀\u2028\x85\n"NaN', "c": [1.5, 2.0]}
    params = {"model": "m.Echo", "file": Path("data/in.txt"), **rest, "c": np.array(rest["c"])}
    rest["d"] = {"x": 1.5}
    params["d"] = pd.Series(rest["d"])
    report = way({"models": {"e": {"type": "python", "params": params}}, "federates": {"f": ["e"]}})
    assert report["models"]["e"] == {
        "file": b"content",
        "rest": ascii(rest),
        "path": str(folder.path / "data"),
    }


@in_both_ways
def test_a_mosaik_simulator_is_a_type_by_its_name_or_its_class(folder, way):
    params = {"entities": [{"model": "Node"}], "init": {"period": 2}, "outputs": {"of_*": "level"}}
    simulators = {"a": "mosaik_simulators:Noting", "b": type("Local", (Noting,), {})}
    models = {name: {"type": devsbus.mosaik.model(one), "params": params} for name, one in simulators.items()}
    report = way({"until": 4, "models": models, "federates": {"f": ["a"], "g": ["b"]}})
    assert report["models"] == {"a": {"steps": 3}, "b": {"steps": 3}}


def test_a_command_runs_in_the_working_folder(folder):
    folder.write("meter.py", "import devsbus\nwith devsbus.join() as bus:\n    bus.report(here=1)")
    federates = {"lab": {"models": ["meter"], "command": [sys.executable, "meter.py"]}}
    result = devsbus.run({"models": {"meter": {"type": "external"}}, "federates": federates})
    assert result.models["meter"] == {"here": 1}


class Holder(devsbus.Atomic):
    pass


def test_only_a_simulation_takes_a_class_that_cannot_be_copied(folder):
    locked = type("Locked", (Holder,), {"lock": threading.Lock(), "report": lambda self: {"ran": True}})
    scenario = {"models": {"g": {"type": locked}}}
    assert simulate(scenario)["models"] == {"g": {"ran": True}}
    with pytest.raises(devsbus.InputError, match="^models.g.type: Locked cannot be copied"):
        run(scenario)


def containing_itself():
    scenario = {}
    scenario["models"] = {"a": scenario}
    return scenario


@pytest.mark.parametrize(
    ("scenario", "start"),
    [
        ({"models": {"g": SOURCE}, "untill": 1}, 'untill: unknown key "untill"'),
        ({"models": {"g": {"type": "generator", "params": {"period": "x"}}}}, "models.g.params.period: "),
        ({"models": {"g": SOURCE}, "couplings": ["g.out -> h.in"]}, "couplings[0]: "),
        (
            {"models": {"h": {"type": Holder, "params": {"size": 1}}}, "federates": {"f": ["h"]}},
            'models.h.params.size: h has no parameter "size"',
        ),
        ({"models": {"g": {"type": "generator", "params": {"period": {1}}}}}, "models.g.params.period: {1}"),
        ({"models": {"g": {"type": dict}}}, "models.g.type: <class 'dict'> cannot be in a scenario"),
        ({}, "the scenario: "),
        (containing_itself(), "the scenario contains itself"),
    ],
)
@in_both_ways
def test_an_error_names_the_key(folder, scenario, start, way):
    with pytest.raises(devsbus.InputError) as caught:
        way(scenario)
    assert str(caught.value).startswith(start)
