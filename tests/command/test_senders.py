"""A model can ask who sent an input. test_splits.py compares that on random scenarios too."""

import devsbus_pb2 as wire
import pytest
from harness import MODES
from journal_file import TO_FEDERATE, entries

LISTENERS = {
    "event": {"type": "listener"},
    "spawning": {"type": "spawning_listener"},
    "reading": {"type": "reading_listener"},
    "late": {"type": "reading_listener", "params": {"wait": 20}},
    "foreign": {"type": "foreign_listener", "params": {"model": "any"}},
}
PULSE = """
interface Pulse outputs : { out } end Pulse;
atomic model Pulse
    state variables : spent : boolean = false;
    internal transition : (true) => { spent = true; };
    output function : (true) => out;
    time advance : (not spent) => 1;
end Pulse;
interface Box outputs : { out } end Box;
coupled model Box
    component : { pulse : Pulse }
    external output coupling : { pulse.out -> Box.out }
end Box;
"""


def generator(start, **params):
    return {"type": "generator", "params": {"start": start, "period": 1, "jobs": 1, **params}}


def scenario(models, *couplings, **keys):
    federates = {name: [name] for name in models}
    whole = {"load": ["probes", "listeners"], "models": models, "couplings": [*couplings]}
    return whole | {"federates": federates} | keys


def heard(shell, whole, *options):
    first, *others = [shell.run(whole, *mode, *options).report["models"] for mode in MODES.values()]
    assert all(other == first for other in others)
    return {path: statistics["heard"] for path, statistics in first.items() if "heard" in statistics}


def in_each(senders):
    """A reader's own message has no sender."""
    return dict.fromkeys(LISTENERS, senders) | {"reading": f"<>{senders}", "late": f"{senders}<>"}


def test_every_kind_of_model_hears_near_and_delayed_senders_and_the_outside(shell):
    (shell.folder / "in.csv").write_text("time,port,value\n4,poke,1\n")
    site = {"models": {"b": generator(2) | {"copies": 2}}, "couplings": ["b[1].out -> out"]}
    sources = ["a.out -> {}.in", "site.out -> {}.in after 0.5", "poke -> {}.in"]
    couplings = [source.format(name) for name in LISTENERS for source in sources]
    whole = scenario({"a": generator(1), "site": site, **LISTENERS}, *couplings)
    assert heard(shell, whole, "--inputs", "in.csv") == in_each("<a><site.b[1]><>")


def test_a_coupled_type_sends_under_its_own_path(shell):
    models = {"a": generator(1), "box": {"type": "coupled_listener"}, "ear": {"type": "listener"}}
    whole = scenario(models, "a.out -> box.in", "box.out -> ear.in", "box.out -> ear.in after 1")
    assert heard(shell, whole) == {"box.ear": "<a><box>", "ear": "<box><box>"}


@pytest.mark.parametrize("options", [[], ["--no-compose"]])
def test_so_does_a_coupled_model_in_devsif(shell, options):
    (shell.folder / "box.devsif").write_text(PULSE)
    models = {"box": {"type": "Box"}, "ear": {"type": "listener"}}
    whole = scenario(models, "box.out -> ear.in", load=["box.devsif", "listeners"])
    assert heard(shell, whole, *options) == {"ear": "<box>"}


@pytest.mark.parametrize("delay", ["", " after 5"])
def test_a_sender_may_have_been_added_and_removed(shell, delay):
    couple = "".join(f";couple egg.out -> {name}.in{delay}" for name in [*LISTENERS, "added"])
    add = f"add egg generator period=9 start=0.5 jobs=1{couple}"
    script = f"add added listener;{add}|remove egg;{add}|remove egg"
    boss = {"type": "architect", "params": {"script": script, "period": 1}}
    whole = scenario({"boss": boss, **LISTENERS}, executive="boss")
    assert heard(shell, whole) == in_each("<egg><egg#2>") | {"added": "<egg><egg#2>"}


@pytest.mark.parametrize("options", [[], ["--plain"]])
def test_a_path_crosses_the_bus_once(shell, options):
    whole = scenario({"a": generator(1, jobs=20), "ear": {"type": "listener"}}, "a.out -> ear.in")
    shell.run(whole, "--journal", "j", *options)
    sent = (
        entry for entry in entries((shell.folder / "j/journal").read_bytes()) if entry.kind == TO_FEDERATE
    )
    paths = [one.sender_path for entry in sent for one in wire.Frame.FromString(entry.frame).turn.inputs]
    assert paths == ["a"] + [""] * 19


def test_more_senders_are_added_than_a_federate_remembers(shell):
    """Each egg is replaced once it has sent, and the witness's digest takes in every sender."""
    hatch = "add egg generator period=9 start=0.5 jobs=1;couple egg.out -> w.a after 3"
    params = {"opening": hatch, "script": "|".join([f"remove egg;{hatch}"] * 4200), "period": 1}
    witness = {"type": "witness", "params": {"delay": 0, "first": 0, "quota": 0}}
    whole = scenario({"boss": {"type": "architect", "params": params}, "w": witness}, executive="boss")
    single, split = (shell.run(whole, *MODES[mode]).report["models"]["w"] for mode in ("single", "shm"))
    assert split == single != {"digest": 0}
