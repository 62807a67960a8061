"""Programs on the client library, as `run`, `check`, `graph` and `sweep` start them."""

import csv
import json
import os
import re
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest

import devsbus

METER = """
    import math, os, sys
    import devsbus

    with devsbus.join() as bus:
        total = 0
        while bus.request_time(math.inf) < math.inf:
            total += bus.params["gain"] * bus.latest("in")
            if bus.now == 2:
                {at_two}
            bus.send("total", total)
        bus.report(total=total)
"""
COMMAND = [sys.executable, "meter.py"]
FEDERATES = {"a": ["source"], "lab": {"models": ["meter"], "command": COMMAND}}
TOTALS = [10, 30, 60]


def scenario(folder, at_two="pass", **keys):
    folder.write("meter.py", METER.format(at_two=at_two))
    models = {
        "source": {"type": "generator", "params": {"period": 1, "start": 1}},
        "meter": {"type": "external", "inputs": "in", "outputs": "total", "params": {"gain": 10}},
    }
    whole = {"until": 3, "models": models, "couplings": ["source.out -> meter.in"], "federates": FEDERATES}
    return folder.write("s.json", whole | keys)


def totals(result):
    return [row.value for row in result.trace if row.model == "meter"]


def command(folder, *words, status=0):
    process = folder.start_command(*words)
    out, err = process.communicate(timeout=60)
    assert process.returncode == status, err
    return out, err


def test_a_program_gives_one_trace_in_every_way(folder):
    assert totals(folder.run_everywhere(scenario(folder))) == TOTALS


def test_a_program_uses_shared_memory(folder):
    file = scenario(folder, "assert 'memfd:devsbus ' in open('/proc/self/maps').read()")
    assert totals(devsbus.run(file, transport="shm")) == TOTALS


def test_a_program_is_given_its_key(folder):
    file = scenario(folder, "assert os.path.isabs(os.environ['DEVSBUS_KEYS'])")
    command(folder, "keygen", file, "--keys", "keys")
    assert totals(devsbus.run(file, keys="keys", single=True)) == TOTALS


def test_a_killed_program_is_replayed_with_the_same_hashes(folder):
    once = "print(hash('a'), file=sys.stderr); os.path.exists('died') or (os.mkdir('died'), os.abort())"
    out, err = command(folder, "run", scenario(folder, once), "--journal", "journal", "--trace", "-")
    assert re.findall(r"meter,total,(\d+)", out) == [*map(str, TOTALS)]
    first, second = re.findall(r"\[lab\] (-?\d+)", err)
    assert first == second


def test_a_program_s_output_is_printed_and_is_no_part_of_the_exception(folder, capsys):
    with pytest.raises(devsbus.RunError, match=r"^federate lab: meter at time 2: no power$"):
        devsbus.run(scenario(folder, "print('about to', file=sys.stderr); bus.fail('no power')"))
    assert "[lab] about to\n" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("federates", "name"),
    [(None, "meter"), ({"a": ["source"], "lab": ["meter"]}, "lab")],
    ids=["none", "listed"],
)
def test_run_says_how_to_start_a_program_that_has_no_command(folder, federates, name):
    file = scenario(folder, federates=federates)
    command(folder, "keygen", file, "--keys", "keys")
    run = folder.start_command(
        "run", file, "--quiet", "--single", "--trace", "-", "--keys=keys", "--bind=ipc://bus"
    )
    request = run.stderr.readline()
    assert f"for federate {name}, which has no command" in request

    variables = dict(re.findall(r"(DEVSBUS_\w+)=(\S+)", request))
    assert folder.start(*COMMAND, env=os.environ | variables).wait(60) == 0
    assert run.communicate(timeout=60)[0].endswith("3,meter,total,60\n")


def test_python_s_run_says_so_while_it_waits(folder, monkeypatch):
    reader, writer = os.pipe()
    with (
        os.fdopen(reader) as said,
        os.fdopen(writer, "w", buffering=1) as errors,
        ThreadPoolExecutor() as pool,
    ):
        monkeypatch.setattr(sys, "stderr", errors)
        result = pool.submit(devsbus.run, scenario(folder, federates=None), bind="tcp://127.0.0.1:*")
        result.add_done_callback(lambda _: os.write(writer, b"\n"))
        variables = dict(re.findall(r"(DEVSBUS_\w+)=(\S+)", said.readline()))
        assert set(variables) == {"DEVSBUS_BUS", "DEVSBUS_FEDERATE"}
        folder.start(*COMMAND, env=os.environ | variables)
        assert totals(result.result()) == TOTALS
        pool.shutdown()


def test_check_and_graph_show_external_models(folder):
    out, _ = command(folder, "check", scenario(folder, federates=None))
    assert "\n  main: devsbus federate\n  meter: a program that you start\n" in out
    assert "source.out -> meter.in, from main to meter" in out
    assert "external on lab" in command(folder, "graph", scenario(folder))[0]


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        (
            {"stop_when": {"statistics": ["meter.load"], "every": 1, "precision": 0.1}},
            "stop_when cannot name meter",
        ),
        ({"executive": "meter"}, "meter is external, so it cannot be an executive"),
        ({"couplings": ["source.out -> meter.inn"]}, 'did you mean "in"'),
    ],
)
def test_what_a_program_cannot_do_is_refused_before_it_starts(folder, keys, message):
    file = scenario(folder, **keys)
    folder.write("meter.py", "open('started', 'w')")
    for subcommand in ("check", "run"):
        assert message in command(folder, subcommand, file, status=2)[1]
    assert not (folder.path / "started").exists()


def test_an_executive_can_uncouple_an_external_model_but_neither_remove_nor_add_one(folder):
    whole = json.loads(scenario(folder).read_text()) | {"load": ["probes"], "executive": "boss"}
    whole["models"]["boss"] = {"type": "architect", "params": {"period": 2.5}}
    whole["federates"]["a"].append("boss")

    def run(script):
        models = os.environ["DEVSBUS_BUILD"] + "/tests/models"
        return devsbus.run(folder.write("s.json", whole), models=models, set={"boss.script": script})

    assert totals(run("uncouple source.out -> meter.in")) == TOTALS[:2]
    with pytest.raises(devsbus.RunError, match="meter is external, so it cannot be removed"):
        run("remove meter")
    with pytest.raises(devsbus.RunError, match="only a scenario can declare"):
        run("add other external")


def test_a_simulation_refuses_an_external_model(folder):
    with pytest.raises(devsbus.InputError, match="meter is external"):
        devsbus.Simulation(scenario(folder)).run()


def test_a_sweep_varies_a_program_s_parameters(folder):
    experiment = {
        "scenario": scenario(folder).name,
        "factors": {"meter.gain": [1, 2, 5]},
        "measures": ["meter.total"],
    }
    with devsbus.sweep(folder.write("e.json", experiment), "r.csv", jobs=2).open() as rows:
        assert [row["meter.total"] for row in csv.DictReader(rows)] == ["6", "12", "30"]

    scenario(folder, federates=None)
    with pytest.raises(
        devsbus.InputError, match='the program of meter for each run, so it needs a "command"'
    ):
        devsbus.sweep("e.json", "other.csv")
