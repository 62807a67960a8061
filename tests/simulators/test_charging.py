"""The electric vehicles of examples/ev_charging/."""

import os
import runpy
import signal
import time
from contextlib import suppress
from pathlib import Path
from xml.etree import ElementTree

import pytest
import yaml
from runs import EXAMPLES, Run, network_events, ns3_alone, output_of, run

FOLDER = EXAMPLES / "ev_charging"
SCENARIO = FOLDER / "charging.yaml"
SLOW = ["--set", "network.rate=32000"]


@pytest.fixture(scope="module")
def slow(tmp_path_factory):
    folder = tmp_path_factory.mktemp("slow")
    result = run(SCENARIO, *SLOW, "--journal", folder / "journal", folder=folder)
    result.journal_size = (folder / "journal/journal").stat().st_size
    return result


@pytest.fixture(scope="module")
def uncontrolled(tmp_path_factory):
    return run(SCENARIO, "--set", "control.gain=0", folder=tmp_path_factory.mktemp("uncontrolled"))


@pytest.fixture(scope="module")
def fast(tmp_path_factory):
    return run(SCENARIO, folder=tmp_path_factory.mktemp("fast"))


def test_control_prevents_the_overload_unless_the_network_is_slow(fast, slow, uncontrolled):
    overloaded = [result.models["grid"]["seconds_overloaded"] for result in (fast, slow, uncontrolled)]
    assert overloaded[0] <= 20
    assert 60 <= overloaded[1] < overloaded[2]


def test_the_readme_has_the_figures_that_the_runs_give(fast, slow, uncontrolled):
    readme = (FOLDER / "README.md").read_text()
    figures = (
        "| {peak_loading:.0f}% | {seconds_overloaded:.0f} s | {lowest_voltage} p.u. | {charged_kwh:.0f} kWh |"
    )
    for case, result in {"1 Mbit/s | ": fast, "rate=32000` ": slow, "gain=0` ": uncontrolled}.items():
        assert case + figures.format(**result.models["grid"], **result.models["traffic"]) in readme


def test_without_control_the_stations_deliver_what_they_do_in_sumo_alone(uncontrolled):
    seed = uncontrolled.models["traffic"]["sumo_seed"]
    files = ["-c", FOLDER / "town.sumocfg", "--chargingstations-output", "stations.xml"]
    output_of("sumo", *files, "--seed", seed, "--end", 1201, "--precision", 6)

    stations = ElementTree.parse("stations.xml").getroot()
    assert len(stations) == 3
    for station in stations:
        steps = [(float(step.get("time")), float(step.get("energyCharged"))) for step in station.iter("step")]
        for row in uncontrolled.rows("traffic"):
            watt_hours = sum(energy for when, energy in steps if row.time - 5 < when <= row.time)
            assert row.value[station.get("id")] == pytest.approx(watt_hours * 3.6 / 5, abs=0.001)


def test_the_readings_are_those_of_pandapower_alone(slow):
    feeder = runpy.run_path(FOLDER / "feeder.py")["Feeder"]()
    pairs = list(zip(slow.rows("traffic"), slow.rows("grid"), strict=True))
    assert len(pairs) == 240
    for power, reading in pairs[::8]:
        loading, voltage = feeder.solve(power.value)
        assert reading.time == power.time
        assert (reading.value["loading"], reading.value["voltage"]) == (round(loading, 1), round(voltage, 3))


def test_the_messages_arrive_as_in_ns3_alone(slow):
    params = yaml.safe_load(SCENARIO.read_text())["models"]["network"]["params"] | {"rate": 32000}
    alone = ns3_alone(slow, {"grid": "substation", "control": "centre"}, params, number=float)
    assert network_events(slow) == [event for event in alone if event[0] <= 1200 * 10**9]


def descendants(pid):
    for file in Path(f"/proc/{pid}/task").glob("*/children"):
        with suppress(OSError):
            for child in map(int, file.read_text().split()):
                yield from descendants(child)
                yield child


def kill_program(started, last_word):
    (pid,) = (
        pid
        for pid in descendants(started.process.pid)
        if Path(f"/proc/{pid}/cmdline").read_text().endswith(f"{last_word}\0")
    )
    os.kill(pid, signal.SIGKILL)


def test_each_federate_is_killed_and_recovered_with_the_same_trace(slow):
    started = Run(SCENARIO, *SLOW, "--journal", "journal")
    journal, deadline = Path("journal/journal"), time.monotonic() + 150
    try:
        for share, program in [(0.3, "grid.py"), (0.4, "federate"), (0.5, "traffic.py"), (0.6, "control.py")]:
            while not journal.exists() or journal.stat().st_size < share * slow.journal_size:
                assert started.process.poll() is None, started.process.stderr.read()
                assert time.monotonic() < deadline
                time.sleep(0.01)
            kill_program(started, program)
    except BaseException:
        started.process.terminate()
        started.finish()
        raise

    started.succeed()
    assert started.errors.count("restarting it") == 4
    assert (started.text, started.models) == (slow.text, slow.models)
