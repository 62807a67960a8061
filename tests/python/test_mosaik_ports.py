"""A mosaik simulator's ports, its place among other models, and what is refused. These do not need mosaik itself."""

import re
import shutil

import mosaik_simulators
import pytest
from mosaik_simulators import Advancing, Noting, calls

import devsbus
import devsbus.mosaik

NODES = [{"model": "Node", "num": 2, "params": {"parts": 1}}]


def add(simulation, name="m", simulator=Noting, **params):
    simulation.add(
        name, devsbus.mosaik.model(simulator), **{"entities": NODES, "init": {"period": 2}} | params
    )


def steps(sid="m"):
    return [call[1:] for call in calls[sid] if call[0] == "step"]


def test_a_star_gives_a_port_to_each_entity_and_child():
    with devsbus.Simulation(until=0) as simulation:
        add(simulation, outputs={"all_*": "level", "part_*": {"entities": "Part", "attribute": "level"}})
        simulation.couple(*[f"m.{port} -> {port}" for port in ("all_n0", "all_n1_p0", "part_n0_p0")])
        simulation.run()
        assert {port: value["eid"] for _, port, value in simulation.read()} == {
            "all_n0": "n0",
            "all_n1_p0": "n1 p0",
            "part_n0_p0": "n0 p0",
        }
    assert calls["ports"] == [("init", 1), ("create", 2, "Node", 1), ("finalize",)]


def test_a_plain_value_is_held_and_goes_to_each_entity_of_its_port():
    with devsbus.Simulation(until=4) as simulation:
        simulation.add("source", "generator", period=3)
        add(simulation, inputs={"in": {"entities": "n?", "attribute": "level", "scale": 10}})
        simulation.couple("source.out -> m.in")
        simulation.run()
    assert steps() == [
        (time, {eid: {"level": {"source.in": value}} for eid in ("n0", "n1")})
        for time, value in [(0, 10), (2, 10), (4, 20)]
    ]


def test_a_trigger_between_two_times_waits_for_the_later():
    with devsbus.Simulation() as simulation:
        simulation.add("source", "generator", period=70, jobs=2)
        add(
            simulation,
            simulator=Advancing,
            init={"type": "event-based"},
            time_resolution=60,
            inputs={"in": {"entities": "n0", "attribute": "event"}},
            outputs={"out": {"entities": "n0", "attribute": "event", "plain": True}},
        )
        simulation.couple("source.out -> m.in", "m.out -> out")
        simulation.run()
        assert [(time, type(value)) for time, _, value in simulation.read()] == [(0, int), (120, int)]
    assert steps() == [(0, {"n0": {"event": {"source.in": 1}}}), (2, {"n0": {"event": {"source.in": 2}}})]
    assert [call[1] for call in calls["m"] if call[0] == "max_advance"] == [0, 2]


def test_an_input_from_outside_may_follow_the_step_of_its_time():
    with devsbus.Simulation(until=2) as simulation:
        add(simulation, inputs={"in": {"entities": "n0", "attribute": "level"}})
        simulation.couple("in -> m.in")
        simulation.advance(0)
        simulation.inject("in", 5)
        simulation.run()
    assert steps() == [(0, {}), (2, {"n0": {"level": {"outside.in": 5}}})]


def test_a_weak_input_closes_a_cycle_through_another_kind_of_model():
    with devsbus.Simulation(until=2) as simulation:
        add(
            simulation,
            inputs={"in": {"entities": "n0", "attribute": "level", "weak": True, "initial": {"echo.in": 0}}},
            outputs={"out": {"entities": "n0", "attribute": "level", "plain": True}},
        )
        simulation.add("echo", "processor", service=0)
        simulation.couple("m.out -> echo.in", "echo.out -> m.in", "m.out -> out")
        simulation.run()
        first = next(iter(simulation.read()))[2]
    assert steps() == [(0, {"n0": {"level": {"echo.in": 0}}}), (2, {"n0": {"level": {"echo.in": first}}})]


@pytest.mark.parametrize(
    ("attribute", "port", "period", "warning"),
    [
        ("level", {"initial": {"sauce.in": 0}}, 5, "initial data from sauce.in, which never sent"),
        ("event", {}, 0.25, "source.in sent twice for one step"),
    ],
)
def test_a_value_that_is_stale_or_lost_gets_a_warning(attribute, port, period, warning):
    with devsbus.Simulation(until=2) as simulation:
        simulation.add("source", "generator", period=period)
        add(simulation, init={"type": "hybrid"}, inputs={"in": {"attribute": attribute} | port})
        simulation.couple("source.out -> m.in")
        with pytest.warns(RuntimeWarning, match=warning):
            simulation.run()


@pytest.mark.parametrize(
    ("params", "message"),
    [
        ({"entities": {"model": "Node"}}, '"entities" must be a list'),
        ({"entities": [{"model": "Nod"}]}, 'no public model "Nod"; did you mean "Node"'),
        ({"entities": [{"model": "Part"}]}, 'no public model "Part"'),
        ({"entities": [{"model": "Node", "num": 0}]}, '"num" of Node must be a whole number from 1'),
        (
            {"entities": [{"model": "Node", "params": {"part": 1}}]},
            'unknown key "part"; did you mean "parts"',
        ),
        ({"init": 3}, '"init" must be a mapping'),
        ({"init": {"type": "timed"}}, "must be one of: time-based, event-based, hybrid"),
        ({"init": {"time_resolution": 2}}, 'belongs beside "init"'),
        ({"init": {"file": {"beside_scenario": "absent.csv"}}}, "absent.csv"),
        ({"time_resolution": 0}, '"time_resolution" must be at least'),
        ({"initial_event": -1}, '"initial_event" must not be negative'),
        ({"calls": {"finalize": {}}}, '"calls" has the unknown key "finalize"'),
        ({"inputs": {"in": "levle"}}, 'no attribute "levle"; did you mean "level"'),
        ({"inputs": {"in": {"entities": "n0"}}}, '"inputs.in" needs an "attribute"'),
        ({"inputs": {"in": {"entities": "n7", "attribute": "level"}}}, 'there is no entity "n7"'),
        ({"inputs": {"in": {"attribute": "level", "scale": "big"}}}, '"scale" of "inputs.in" cannot be'),
        ({"inputs": {"a, b": "level"}}, '"a, b" cannot name a port'),
        ({"outputs": {"out": {"attribute": "level", "plain": True}}}, "cannot carry 4 entities"),
        ({"outputs": {"x_*": "level", "x_n0": "event"}}, 'a second port called "x_n0"'),
    ],
)
def test_wrong_parameters_are_refused(params, message):
    with devsbus.Simulation(until=1) as simulation:
        add(simulation, **params)
        with pytest.raises(devsbus.InputError, match=re.escape(message)):
            simulation.run()


def requesting(self, time, inputs, max_advance):
    yield self.mosaik.set_data({})


def yielding(self, time, inputs, max_advance):
    yield "something"


@pytest.mark.parametrize(
    ("methods", "message"),
    [
        ({"step": requesting}, "calls self.mosaik.set_data(), and devsbus does not support"),
        ({"step": yielding}, "step() yields 'something'"),
        ({"step": lambda self, time, inputs, max_advance: None}, "a whole time after 0, and returned None"),
        ({"step": lambda self, time, inputs, max_advance: time}, "a whole time after 0, and returned 0"),
        ({"get_data": lambda self, outputs: {"time": -1}}, "output time must be a whole time from 0"),
        ({"get_data": lambda self, outputs: {"n0": {"level": {1}}}}, 'cannot send "level" of n0'),
        ({"finalize": lambda self: 1 / 0}, "ZeroDivisionError"),
    ],
)
def test_a_simulator_that_breaks_the_rules_fails_the_run(methods, message):
    with devsbus.Simulation(until=1) as simulation:
        add(simulation, simulator=type("Broken", (Noting,), methods), outputs={"out": "level"})
        with pytest.raises(devsbus.RunError, match=re.escape(message)):
            simulation.run()
    assert "finalize" in methods or calls["m"].count(("finalize",)) == 1


@pytest.mark.parametrize("entry", [{"cmd": "simulator %(addr)s"}, {"connect": "localhost:5678"}])
def test_a_remote_simulator_is_refused(entry):
    with pytest.raises(devsbus.InputError, match="cannot run a remote mosaik simulator"):
        devsbus.mosaik.model(entry)


def test_a_scenario_cannot_name_a_simulator_that_no_glue_has_offered(folder):
    folder.write("glue.py", "from mosaik_api_v3 import Simulator")
    for name, message in ("glue.Simulator", "is not a model"), ("mosaik_api_v3.Simulator", "cannot find"):
        with pytest.raises(devsbus.InputError, match=message):
            devsbus.Simulation(folder.scenario({"m": {"type": "mosaik", "params": {"model": name}}})).run()


WRITER = """
    import pathlib, threading, devsbus.mosaik
    from simulators import Noting

    class Writer(Noting):
        def setup_done(self):
            self.ended = threading.Event()
            threading.Thread(target=self.ended.wait).start()

        def finalize(self):
            pathlib.Path(__file__).with_name("result").write_text(str(self.times))
            self.ended.set()

    writer = devsbus.mosaik.model(Writer)
"""


@pytest.mark.parametrize(("command", "printed"), [("check", "is valid"), ("graph", "digraph")])
def test_looking_at_a_scenario_keeps_the_results_of_its_last_run(folder, command, printed):
    shutil.copy(mosaik_simulators.__file__, folder.path / "simulators.py")
    folder.write("glue.py", WRITER)
    params = {"model": "glue.writer", "entities": NODES, "init": {"period": 2}, "outputs": {"of_*": "level"}}
    scenario = folder.scenario({"m": {"type": "mosaik", "params": params}}, until=2)
    devsbus.run(scenario)

    process = folder.start_command(command, scenario)
    assert printed in process.communicate(timeout=60)[0]
    assert process.returncode == 0
    assert (folder.path / "result").read_text() == "[0, 2]"
