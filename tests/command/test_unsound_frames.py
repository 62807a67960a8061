"""What the author of a federate or controller in another language is told of a frame that is out of place."""

import pytest
from harness import free_address
from peer import NEVER, Controller, Peer, stamp

SCENARIO = "models: {b: {type: foreign}}\nfederates: {p: [b]}\n"
JOIN = {"join": {"version": 1, "name": "p"}}
PORTS = {"ports": {"models": [{}]}}
FIRST_DONE = {"time": -1, "hops": 1, "next_time": NEVER}
READY = [JOIN, PORTS]
ENDING = [*READY, {"reply": {"done": FIRST_DONE}}]


def results(*changes):
    return {"results": {"statistics": [{"path": "b", "name": "n"} | change for change in changes]}}


def converse(peer, frames, last_answer):
    """Sends the first frame, and each other in answer to the controller's next."""
    for frame, answer in zip(frames[:-1], ["assignment", "start", "end"], strict=False):
        peer.send(**frame)
        peer.expect(answer)
    peer.send(**frames[-1])
    return peer.expect(last_answer)


def answer_controller(shell, scenario, frames):
    address = free_address()
    controller = shell.start("controller", shell.save(scenario), "--bind", address, "--quiet")
    with Peer(address) as peer:
        converse(peer, frames, "dismissal")
    return controller


FROM_FEDERATE = [
    ([JOIN, {}], "a message that is not one frame"),
    ([JOIN, JOIN], "a frame (join) out of turn"),
    ([JOIN, {"reply": {}}], "a frame (reply) out of turn"),
    ([JOIN, {"ports": {}}], "ports for the wrong number of models"),
    ([*READY, {"reply": {"done": {"next_time": NEVER}}}], "a first done whose time is not -1"),
    ([*READY, {"reply": {"requests": {}}}], "requests without a done"),
    ([*READY, {"reply": {"done": FIRST_DONE, "requests": {}}}], "requests that it could not have answered"),
    (
        [*ENDING, results({"path": "c"})],
        "a statistic whose model and path are not those of one of its models",
    ),
    ([*ENDING, results({}, {})], "a statistic whose name is repeated or is not UTF-8"),
    ([*ENDING, results({"value": {"text": b"\xe9"}})], "text that is not UTF-8"),
]


@pytest.mark.parametrize(("frames", "fault"), FROM_FEDERATE, ids=[fault for _, fault in FROM_FEDERATE])
def test_the_controller_names_the_federate_and_its_fault(shell, frames, fault):
    controller = answer_controller(shell, SCENARIO, frames)
    assert controller.wait(1).err == f"devsbus: protocol error: federate p sent {fault}\n"


def test_stop_when_is_refused_for_a_federate_that_cannot_be_surveyed(shell):
    scenario = SCENARIO + "until: 9\nstop_when: {statistics: [b.wait], half_width: 1, every: 1}"
    complaint = answer_controller(shell, scenario, [JOIN]).wait(2).err
    assert "s.yaml:4: stop_when names a model of federate p, which cannot report in mid-run" in complaint


def test_a_federate_of_another_run_is_turned_away(shell):
    address = free_address()
    shell.start("controller", shell.save(SCENARIO), "--bind", address)
    with Peer(address) as peer:
        peer.send(join=JOIN["join"] | {"session": 5, "connection": 2, "run": 7})
        assert "federate p belongs to another run" in peer.expect("dismissal").message


@pytest.mark.parametrize(
    ("frames", "words"),
    [
        ([{"join": JOIN["join"] | {"horizons": True}}], ["joins again with other abilities"]),
        (
            [JOIN, {"ports": {"models": [{"inputs": [{"name": "in", "kind": "real"}]}]}}],
            ["the ports are in:real"],
        ),
        (
            [*READY, {"reply": {"done": FIRST_DONE | {"next_time": 0}}}],
            ["nothing is scheduled", "b is next, at 0"],
        ),
        ([*READY, {"reply": {"outputs": [{"port": 7}]}}], ["an unsound output"]),
        ([*READY, {"failure": {"status": 1, "message": "no luck"}}], ["it fails: no luck"]),
    ],
)
def test_a_replay_that_differs_from_the_journal_is_told_how(shell, frames, words):
    address = free_address()
    shell.start("controller", shell.save(SCENARIO), "--bind", address, "--journal", "j")
    with Peer(address) as first:
        converse(first, ENDING, "end")

    with Peer(address) as second:
        # A replay is sent ahead of its answers.
        if len(frames) == len(ENDING):
            converse(second, frames, "end")
            message = second.expect("dismissal").message
        else:
            message = converse(second, frames, "dismissal").message
    assert all(word in message for word in words), message


MODELS = [
    {"rank": 0, "path": "t", "type": "transducer"},
    {"rank": 1, "path": "g", "type": "generator", "parameters": [{"name": "period", "json": "1"}]},
]
ASSIGNED = [{"assignment": {"models": MODELS, "max_steps_per_instant": 9}}]
STARTED = [*ASSIGNED, {"start": {"arrival_rank": -1}}]


def editing(**edit):
    return [*ASSIGNED, {"start": {"volatile_models": [0], "edits": [edit]}}]


FROM_CONTROLLER = [
    ([{"turn": {}}], "a frame (turn) out of turn"),
    ([{"assignment": {"models": MODELS[::-1]}}], "the assigned models are not in order of rank"),
    ([*ASSIGNED, {"start": {"routes": [{"receiver": 7}]}}], "a route to a port that is not here"),
    ([*ASSIGNED, {"start": {"routes": [{"delay": -1}]}}], "a delay is negative"),
    ([*ASSIGNED, {"start": {"volatile_models": [7]}}], "a volatile model is repeated, or is not here"),
    (editing(kind=9), "an edit of an unknown kind, or with a wrong path"),
    (editing(kind="START", path="new"), "an edit for a model that was not asked for"),
    (editing(kind="ADD_ROUTE", output=7), "an edit with a route between ports that are not here"),
    (editing(kind="DROP_ROUTE"), "an edit that drops no route"),
    (editing(kind="STOP", model=7), "an edit that stops a model which is not here, or still has routes"),
    ([*STARTED, {"turn": {"inputs": [{"port": 7}]}}], "an input for a port that is not here"),
    ([*STARTED, {"turn": {"inputs": [{"value": {"text": b"\xe9"}}]}}], "text that is not UTF-8"),
    (
        [*ASSIGNED, {"start": {"arrival_rank": -1, "senders": True}}, {"turn": {"inputs": [{"sender": 5}]}}],
        "an input from a sender that it has not named",
    ),
    ([*STARTED, {"turn": {"grant": stamp(5)}}], "a stamp beyond this federate's next step"),
    ([*STARTED, {"turn": {"change": {}}}], "a change to a federate that has no volatile model"),
    ([*STARTED, {"survey": {"time": -1}}], "a survey in this federate's past"),
    ([*STARTED, {"end": {"time": -1}}], "an end in this federate's past"),
]


@pytest.fixture
def controller(shell):
    """The test plays the controller of a federate, which has sent its Join."""
    address = free_address()
    with Controller(address) as peer:
        peer.federate = shell.start("federate", "p", "--bus", address, "--quiet")
        peer.expect("join")
        yield peer


def dismiss(controller):
    Peer.send(controller, dismissal={"status": 1})
    return controller.federate.wait(1).err


@pytest.mark.parametrize(("frames", "fault"), FROM_CONTROLLER, ids=[fault for _, fault in FROM_CONTROLLER])
def test_a_federate_tells_the_controller_and_its_user_of_the_fault(controller, frames, fault):
    controller.welcome()
    for frame, answer in zip(frames[:-1], ["ports", "reply"], strict=False):
        controller.send(**frame)
        controller.expect(answer)
    controller.send(**frames[-1])

    message = controller.expect("failure").message
    assert message.startswith("protocol error: ")
    assert message.endswith(fault)
    assert dismiss(controller) == f"devsbus: {message}\n"


def test_a_model_cannot_ask_for_a_sender_if_the_controller_names_none(controller):
    controller.welcome()
    models = [{"path": "ear", "type": "listener"}]
    controller.send(assignment={"models": models, "libraries": [{"name": "listeners"}]})
    controller.expect("ports")
    controller.send(start={"arrival_rank": -1})
    controller.expect("reply")
    controller.send(turn={"inputs": [stamp(1, hops=2)]})
    assert "ear at time 1: it asked who sent an input" in controller.expect("failure").message
    dismiss(controller)


@pytest.mark.parametrize(
    ("frame", "fault"),
    [
        ({"welcome": {"run": 1}}, "a Welcome with no run or no silence_seconds"),
        ({"assignment": {}, "sequence": 1}, "a frame (assignment) with a wrong sequence number"),
    ],
)
def test_a_federate_leaves_a_controller_that_does_not_welcome_it(controller, frame, fault):
    Peer.send(controller, **frame)
    assert controller.federate.wait(1).err.endswith(f" sent {fault}\n")
