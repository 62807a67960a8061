"""A simulator gets the very calls that it gets under mosaik itself."""

import copy
import csv
import random
import re
import shutil
import sys
import warnings
from contextlib import nullcontext
from pathlib import Path

import mosaik
import mosaik.scheduler
import mosaik_simulators
import pytest

import devsbus
import devsbus.mosaik


def sim(type="time-based", *, simulator="Noting", group=None, initial_event=None, **init):
    """A simulator with the entities n0 and n1, each with one child."""
    init |= {} if simulator == "Old" else {"type": type}
    return {"class": simulator, "init": init, "group": group, "initial_event": initial_event}


def link(source, target, *, shift=0, weak=False, initial=None):
    """Each end is "SID/EID/ATTRIBUTE"."""
    return source.split("/"), target.split("/"), shift, weak, initial


def under_mosaik(sims, links, until, time_resolution=1.0, **options):
    config = {sid: {"python": f"mosaik_simulators:{one['class']}"} for sid, one in sims.items()}
    mosaik_simulators.calls.clear()
    options |= {"time_resolution": time_resolution, "skip_greetings": True, "configure_logging": False}
    with warnings.catch_warnings(action="ignore"), mosaik.World(config, **options) as world:
        entities = {}
        for group in dict.fromkeys(one["group"] for one in sims.values()):
            with world.group() if group else nullcontext():
                members = {sid: one for sid, one in sims.items() if one["group"] == group}
                started = {sid: world.start(sid, sim_id=sid, **one["init"]) for sid, one in members.items()}
            for sid, factory in started.items():
                for node in factory.Node.create(2, parts=1):
                    entities |= {(sid, one.eid): one for one in [node, *node.children]}
                factory.configure_as(name=sid)
                if sims[sid]["initial_event"] is not None:
                    world.set_initial_event(sid, sims[sid]["initial_event"])

        for source, target, shift, weak, initial in links:
            world.connect(
                entities[*source[:2]],
                entities[*target[:2]],
                (source[2], target[2]),
                time_shifted=shift,
                weak=weak,
                initial_data={} if initial is None else {source[2]: initial},
            )
        world.run(until, print_progress=False)
    return dict(mosaik_simulators.calls)


def describe(sims, links, until, time_resolution=1.0):
    """The parameters of each model, and the couplings."""
    models, couplings = {}, []
    for sid, one in sims.items():
        models[sid] = {key: one[key] for key in ("init", "group", "initial_event")} | {
            "entities": [{"model": "Node", "num": 2, "params": {"parts": 1}}],
            "calls": {"configure_as": {"name": sid}},
            "time_resolution": time_resolution,
            "until": until,
            "inputs": {},
            "outputs": {},
        }
    for number, (source, target, shift, weak, initial) in enumerate(links):
        models[source[0]]["outputs"][f"out{number}"] = {"entities": source[1], "attribute": source[2]}
        models[target[0]]["inputs"][f"in{number}"] = {
            "entities": target[1],
            "attribute": target[2],
            "weak": weak,
            "initial": {} if initial is None else {".".join(source[:2]): initial},
        }
        delay = f" after {shift * time_resolution}" if shift else ""
        couplings.append(f"{source[0]}.out{number} -> {target[0]}.in{number}{delay}")
    return models, couplings


def under_devsbus(sims, *rest):
    models, couplings = describe(sims, *rest)
    mosaik_simulators.calls.clear()
    with devsbus.Simulation() as simulation:
        for sid, params in models.items():
            simulation.add(sid, devsbus.mosaik.model(f"mosaik_simulators:{sims[sid]['class']}"), **params)
        simulation.couple(*couplings)
        simulation.run()
    return dict(mosaik_simulators.calls)


def steps(calls):
    return [call[1:] for call in calls if call[0] == "step"]


LOOP = {"type": "event-based", "group": "loop"}
CASES = {
    "time-based, with different steps": (
        {"a": sim(period=2), "b": sim(period=3)},
        [link("a/n0/level", "b/n1/level"), link("a/n1 p0/event", "b/n0 p0/level")],
    ),
    "several sources of one attribute": (
        {"a": sim(period=2), "b": sim(period=5), "c": sim(period=1)},
        [link(f"{sid}/{eid}/level", "c/n0/level") for sid in "ab" for eid in ("n0", "n1")],
    ),
    "persistent values into a trigger": (
        {"a": sim(period=2), "b": sim(period=5), "c": sim("event-based")},
        [link("a/n0/level", "c/n0/event"), link("b/n0/level", "c/n0/event")],
    ),
    "events into a time-based simulator": (
        {"a": sim("event-based", period=1, odds=0.4, initial_event=1), "b": sim(period=3)},
        [link("a/n0/event", "b/n0/level")],
    ),
    "hybrid": (
        {"a": sim("hybrid", period=1, odds=0.5), "b": sim("hybrid", period=4), "c": sim("event-based")},
        [
            link("a/n0/event", "b/n0/event"),
            link("a/n0/level", "b/n0/level"),
            link("b/n0/level", "c/n0/event"),
        ],
    ),
    "hybrid, which lists what does not trigger": (
        {"a": sim(period=3), "b": sim(period=2), "c": sim("hybrid", **{"non-trigger": ["level"]})},
        [link("a/n0/level", "c/n0/event"), link("b/n0/level", "c/n0/level")],
    ),
    "an initial event in place of the first step": ({"a": sim("hybrid", period=4, initial_event=3)}, []),
    "output times": (
        {"a": sim("event-based", period=2, lead=3, initial_event=0), "b": sim("event-based")},
        [link("a/n0/event", "b/n0/event")],
    ),
    "a time-shifted cycle": (
        {"a": sim(period=2), "b": sim(period=2)},
        [link("a/n0/level", "b/n0/level"), link("b/n0/level", "a/n0/level", shift=1, initial=7)],
    ),
    "a time-shifted trigger": (
        {"a": sim("event-based", initial_event=0), "b": sim("event-based")},
        [link("a/n0/event", "b/n0/event"), link("b/n0/event", "a/n0/event", shift=3)],
    ),
    "a weak connection that does not trigger": (
        {"a": sim(period=1, group="loop"), "b": sim(period=2, group="loop")},
        [link("a/n0/level", "b/n0/level"), link("b/n0/level", "a/n0/level", weak=True, initial=7)],
    ),
    "a same-time loop, watched from inside and outside": (
        {
            "a": sim(**LOOP, period=5, initial_event=0),
            "b": sim(**LOOP, limit=3),
            "inside": sim(**LOOP),
            "outside": sim("event-based"),
        },
        [link("b/n0/event", "a/n0/event", weak=True)]
        + [link("a/n0/event", f"{sid}/n0/event") for sid in ("b", "inside", "outside")],
    ),
    "a same-time loop with two replies": (
        {"b": sim(**LOOP, limit=2), "c": sim(**LOOP, limit=3), "a": sim(**LOOP, period=5, initial_event=0)},
        [link("a/n0/event", f"{sid}/n0/event") for sid in "bc"]
        + [link(f"{sid}/n0/event", "a/n0/event", weak=True) for sid in "bc"],
    ),
    "generators and version 2": (
        {"a": sim(simulator="Generating", period=2), "b": sim(simulator="Old", period=3)},
        [link("a/n0/level", "b/n0/level")],
    ),
    "max_advance without triggers": ({"a": sim(simulator="Advancing", period=4)}, []),
}


@pytest.mark.parametrize("name", CASES)
def test_each_simulator_gets_the_calls_that_mosaik_makes(name):
    expected = under_mosaik(*CASES[name], 11)
    assert all(len(steps(calls)) > 1 for calls in expected.values())
    assert under_devsbus(*CASES[name], 11) == expected


@pytest.mark.parametrize("time_resolution", [0.001, 60.0])
def test_time_resolution_changes_no_step(time_resolution):
    case = *CASES["a time-shifted trigger"], 11, time_resolution
    assert under_devsbus(*case) == under_mosaik(*case)


def test_values_keep_their_types():
    case = (
        {"a": sim(simulator="Varied", period=1), "b": sim(period=1)},
        [link("a/n0/level", "b/n0/level")],
        11,
    )
    assert repr(under_devsbus(*case)["b"]) == repr(under_mosaik(*case)["b"])


def test_a_persistent_attribute_without_a_value_is_none():
    case = (
        {"a": sim(simulator="Forgetful", period=1), "b": sim(period=1)},
        [link("a/n0/level", "b/n0/level")],
        4,
    )
    with pytest.warns(RuntimeWarning, match='no value for the persistent "level"'):
        assert under_devsbus(*case) == under_mosaik(*case)


def random_case(draw):
    sims = {}
    for sid in "abcde":
        kind = draw.choice(["time-based", "event-based", "hybrid"])
        sims[sid] = sim(kind, period=draw.randint(1, 4))
        if kind == "event-based":
            sims[sid] = sim(kind, period=draw.choice([None, 5]), odds=0.7, lead=draw.choice([0, 0, 2]))
            sims[sid]["initial_event"] = draw.choice([None, 0, 2])

    links = {}
    for _ in range(7):
        source, target = sorted(draw.sample([*sims], 2))
        ends = [
            f"{sid}/{draw.choice(['n0', 'n1 p0'])}/{draw.choice(['level', 'event'])}"
            for sid in (source, target)
        ]
        links[ends[0].rpartition("/")[0], ends[1]] = link(*ends)
    return sims, [*links.values()], 12


@pytest.mark.parametrize("seed", range(25))
def test_a_random_network_agrees_with_mosaik_in_any_order_or_is_refused(seed):
    draw = random.Random(seed)
    sims, *rest = random_case(draw)
    expected = under_mosaik(sims, *rest)
    assert under_devsbus(sims, *rest) == expected

    for _ in range(4):
        try:
            outcome = under_devsbus({sid: sims[sid] for sid in draw.sample([*sims], len(sims))}, *rest)
        except devsbus.RunError as error:
            outcome = str(error)
        assert outcome == expected or 'in "select"' in outcome


def shift_some(draw, sims, links):
    """Half of the shifted links point backwards, and so may close a cycle."""
    shifted = {}
    for source, target, *_ in links:
        shift = draw.choice([0, 0, 1, 2, 3])
        source, target = (target, source) if shift and draw.random() < 0.5 else (source, target)
        kind = sims[target[0]]["init"]["type"]
        triggers = kind == "event-based" or (kind, target[2]) == ("hybrid", "event")
        initial = draw.randint(1, 99) if shift and not triggers else None
        shifted[*source[:2], *target] = source, target, shift, False, initial
    return [*shifted.values()]


def values_given(calls):
    """A source that has not sent yet is None under mosaik, and absent here."""
    return [
        (sid, time, sorted(item for item in flatten(inputs) if item[-1] is not None))
        for sid in sorted(calls)
        for time, inputs in steps(calls[sid])
    ]


def flatten(inputs):
    for eid, attributes in inputs.items():
        for attribute, sources in attributes.items():
            yield from ((eid, attribute, *item) for item in sources.items())


@pytest.mark.parametrize("seed", range(40))
def test_a_random_network_with_time_shifts_agrees_with_mosaik_but_for_its_faults(seed, monkeypatch):
    """mosaik's cache loses values. Without a copy of its persistent inputs, it stores events among them."""
    merge = mosaik.scheduler.merge_all
    monkeypatch.setattr(
        mosaik.scheduler, "merge_all", lambda how, new, old: merge(how, new, copy.deepcopy(old))
    )
    draw = random.Random(seed)
    sims, links, until = random_case(draw)
    case = sims, shift_some(draw, sims, links), until
    with warnings.catch_warnings(action="ignore"):
        assert values_given(under_devsbus(*case)) == values_given(under_mosaik(*case, cache=False))


@pytest.mark.parametrize(
    ("name", "order", "advice"),
    [
        ("time-based, with different steps", ["b", "a"], "put a before b"),
        ("persistent values into a trigger", ["a", "c", "b"], "put b before c"),
        (
            "a same-time loop, watched from inside and outside",
            ["outside", "a", "b", "inside"],
            "put a before outside",
        ),
        ("a same-time loop with two replies", ["a", "b", "c"], "put c before a"),
    ],
)
def test_an_order_that_would_change_the_answer_fails_the_run(name, order, advice):
    sims, links = CASES[name]
    with pytest.raises(devsbus.RunError, match=f'{advice} in "select"'):
        under_devsbus({sid: sims[sid] for sid in order}, links, 11)


def test_a_same_time_loop_has_one_trace_on_any_placement(folder):
    shutil.copy(mosaik_simulators.__file__, folder.path / "simulators.py")
    folder.write("glue.py", "import devsbus.mosaik\nnoting = devsbus.mosaik.model('simulators:Noting')")
    case = *CASES["a same-time loop, watched from inside and outside"], 11
    models, couplings = describe(*case)
    models = {
        sid: {"type": "mosaik", "params": one | {"model": "glue.noting"}} for sid, one in models.items()
    }

    result = folder.run_everywhere(folder.scenario(models, *couplings))
    assert result.models == {sid: {"steps": len(steps(calls))} for sid, calls in under_mosaik(*case).items()}


def test_the_village_has_the_voltages_that_mosaik_finds(folder, examples):
    reference = folder.start(sys.executable, examples / "mosaik/under_mosaik.py")
    result = devsbus.run(examples / "mosaik/village.yaml")
    errors = reference.communicate(timeout=300)[1]
    assert reference.returncode == 0, errors

    expected = Path("mosaik_voltages.csv").read_text()
    assert Path("voltages.csv").read_text() == expected
    far_end = [float(row["grid.Bus-14-Vm[pu]"]) for row in csv.DictReader(expected.splitlines())]
    assert [row.value for row in result.trace if row.port == "far_end"] == far_end
    assert len(far_end) == 48
    assert min(far_end) < 0.99 < 1.02 < max(far_end)

    assert devsbus.run(examples / "mosaik/village.yaml", single=True).trace == result.trace


def test_the_manuals_example_runs(folder, examples):
    page = (examples.parent / "docs/mosaik.md").read_text()
    glue, scenario = re.findall(r"```(?:python|yaml)\n(.*?)```", page, re.DOTALL)
    folder.write("catalogue.py", glue)
    power = [row for row in devsbus.run(folder.write("s.yaml", scenario)).trace if row.model == "pv"]
    assert [row.port for row in power] == ["P_PV_0", "P_PV_1"] * 24
    assert power[0].value == 0 < power[24].value
