"""A Python program joins as a federate, through devsbus.join."""

import math
import os
import shutil
import signal
import subprocess
import sys
import textwrap
import time
from pathlib import Path

import pytest

import devsbus

HEAD = "import asyncio, math, select, sys, time\nimport devsbus\n"


def scenario(folder, program, until=3, source=None, **model):
    folder.write("p.py", HEAD + textwrap.dedent(program))
    models = {
        "source": {"type": "generator", "params": source or {"period": 1, "start": 1}},
        "m": {"type": "external", "inputs": "in", "outputs": "out, level: real", **model},
    }
    federates = {"a": ["source"], "b": {"models": ["m"], "command": [sys.executable, "p.py"]}}
    end = {"until": until} if until else {}
    return folder.scenario(models, "source.out -> m.in", federates=federates, **end)


def sent(result):
    return [(row.time, row.value) for row in result.trace if row.model != "source"]


def test_a_program_wakes_at_inputs_and_at_its_own_times(folder):
    program = """
        with devsbus.join() as bus:
            due = 1.5
            while (now := bus.request_time(due)) < math.inf:
                if now == due:
                    due += 1.5
                inputs = [f"{port}={value} from {bus.sender}" for port, value in bus.receive()]
                bus.send("out", f"{inputs} {bus.latest('in')}")
            bus.report({"a b": bus.path}, end=bus.now, again=bus.request_time(0), late=bus.latest("in"))
    """
    result = folder.run_everywhere(scenario(folder, program, until=3.25))
    assert sent(result) == [
        (1, "['in=1 from source'] 1"),
        (1.5, "[] 1"),
        (2, "['in=2 from source'] 2"),
        (3, "['in=3 from source'] 3"),
    ]
    assert result.models["m"] == {"a b": "m", "end": 3.25, "again": math.inf, "late": 3}


def test_inputs_stay_until_they_are_taken(folder):
    program = """
        with devsbus.join() as bus:
            bus.send("out", bus.latest("in", "none yet"))
            bus.request_time(2, interruptible=False)
            bus.request_time(3, interruptible=False)
            bus.send("out", bus.latest("in"))
            assert bus.receive() == [("in", 1), ("in", 2), ("in", 3)]
            assert not bus.receive()
    """
    assert sent(devsbus.run(scenario(folder, program))) == [(0, "none yet"), (3, 3)]


def test_times_between_ticks_compare_as_a_program_expects(folder):
    program = """
        with devsbus.join() as bus:
            assert bus.request_time(1 / 7) == 1 / 7
            while bus.now < 3 * 0.1:
                bus.request_time(3 * 0.1)
            bus.send("out")
            assert bus.request_time(bus.now) < 0.31
            assert bus.request_time(0.3) == 0.3
    """
    assert sent(devsbus.run(scenario(folder, program))) == [(0.3, None)]


def test_parameters_streams_and_collectors_are_those_of_any_model(folder):
    body = """
        waits, stream = {0}.tally("wait"), {0}.stream("noise")
        level = {0}.level("level", 1)
        for _ in range(5):
            waits.observe(stream.normal(0, 1) + service.draw())
        level.observe(gain[1]["k"])
    """
    parameters = {"service": {"exponential": 2}, "gain": [1, {"k": 2.5}]}
    first = 'with devsbus.join() as bus:\n        service, gain = bus.duration("service"), bus.params["gain"]'
    program = devsbus.run(scenario(folder, first + body.format("bus"), params=parameters), seed=5)

    first = "class M(devsbus.Atomic):\n    def __init__(self, service: devsbus.Duration, gain):"
    folder.write("own.py", HEAD + first + body.format("self") + "\n    advance = lambda self: 3")
    model = {"type": "python", "params": {"model": "own.M", **parameters}}
    assert program.models["m"] == devsbus.run(folder.scenario({"m": model}, until=3), seed=5).models["m"]
    assert program.models["m"]["wait.count"] == 5


def test_misuse_raises_and_has_no_effect(folder):
    program = """
        def attempt(call):
            try:
                call()
            except (devsbus.InputError, KeyError, TypeError) as error:
                bus.report({str(error): 1})

        with devsbus.join() as bus:
            bus.request_time(2, interruptible=False)
            attempt(lambda: bus.request_time(1))
            attempt(lambda: bus.request_time(None))
            attempt(lambda: bus.send("ot", 1))
            attempt(lambda: bus.send("level", "high"))
            attempt(lambda: bus.send("out", {1}))
            attempt(lambda: bus.latest("inn"))
            attempt(lambda: bus.params["gain"])
            attempt(lambda: bus.select("n"))
            attempt(lambda: [bus.sender for _ in sorted(bus.receive())])
            bus.send("level", sum([]))
            bus.request_time(math.inf, interruptible=False)
            attempt(lambda: bus.send("out", 1))
    """
    result = devsbus.run(scenario(folder, program))
    starts = [
        "request_time: the time 1 is in the past",
        "request_time: the time must be a number",
        'send: m has no output "ot"; did you mean "out"?',
        'send: the port "level" takes real values, and was given text',
        "send: {1} is no value",
        'latest: m has no input "inn"; did you mean "in"?',
        '\'m has no parameter "gain"',
        'select: the program serves no model "n"',
        "sender: it is known only within a loop",
        "send: the run has ended",
    ]
    assert [text[: len(start)] for text, start in zip(result.models["m"], starts, strict=True)] == starts
    assert sent(result) == [(2, 0.0)]


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("1 / 0", r'(?s)federate b: m at time 1: ZeroDivisionError.*p\.py", line 6'),
        ("bus.send('ot')", r"(?s)m at time 1: InputError: send: m has no output .*line 6"),
        ("bus.fail('the boiler is dry')", "federate b: m at time 1: the boiler is dry"),
        ("sys.exit(3)", r"m at time 1: the program called exit\(3\)"),
        ("bus.tally('t').observe(math.nan)", "m at time 1: .*NaN"),
    ],
)
def test_a_programs_failure_is_the_runs(folder, line, message):
    program = f"""
        with devsbus.join() as bus:
            bus.request_time(1)
            {line}
    """
    with pytest.raises(devsbus.RunError, match=message):
        devsbus.run(scenario(folder, program))


def test_a_traceback_is_printed_once(folder):
    file = scenario(folder, "with devsbus.join() as bus:\n    1 / 0")
    assert folder.start_command("run", file).communicate(timeout=60)[1].count("Traceback") == 1


@pytest.mark.parametrize("ending", ["bus.leave()", "with bus: sys.exit()"])
def test_a_program_that_leaves_early_is_passive_and_keeps_its_statistics(folder, ending):
    program = f"""
        bus = devsbus.join()
        bus.report(time=bus.request_time(1))
        bus.send("out", "last words")
        {ending}
    """
    result = devsbus.run(scenario(folder, program))
    assert (sent(result), result.models["m"], result.trace[-1].time) == ([(1, "last words")], {"time": 1}, 3)


def test_a_program_may_just_end_after_the_run_and_not_before(folder):
    program = """
        bus = devsbus.join()
        bus.request_time(bus.params["until"], interruptible=False)
        bus.report(end=bus.now)
    """
    assert devsbus.run(scenario(folder, program, params={"until": 9})).models["m"] == {"end": 3}
    with pytest.raises(devsbus.RunError, match="m at time 2: the program ended without leaving"):
        devsbus.run(scenario(folder, program, params={"until": 2}))


def test_one_program_serves_several_models(folder):
    program = """
        with devsbus.join(several=True) as bus:
            steps = dict.fromkeys(bus.paths, 0)
            while True:
                steps[bus.path] += 1
                bus.send("out", bus.latest("in"))
                if bus.request_time(bus.now + bus.params["period"], interruptible=False) == math.inf:
                    break
            for path in bus.paths:
                bus.select(path)
                bus.report(steps=steps[path])
    """
    result = devsbus.run(scenario(folder, program, copies=2, params={"period": 3}), set={"m[1].period": 2})
    rows = [(row.time, row.model, row.value) for row in result.trace if row.model != "source"]
    assert rows == [(0, "m[0]", None), (0, "m[1]", None), (2, "m[1]", 2), (3, "m[0]", 3)]
    assert (result.models["m[0]"], result.models["m[1]"]) == ({"steps": 2}, {"steps": 2})


def test_leaving_cancels_the_steps_of_every_model(folder):
    program = """
        with devsbus.join(several=True) as bus:
            bus.request_time(1000, interruptible=False)
            bus.request_time(5, interruptible=False)
    """
    result = devsbus.run(scenario(folder, program, until=None, source={"period": 7, "jobs": 2}, copies=2))
    assert result.report["end_time"] == 7


def test_a_name_gives_the_same_stream_and_collector_each_time(folder):
    program = """
        with devsbus.join() as bus:
            draws = [bus.stream("s").uniform() for _ in range(5)]
            for draw in draws:
                bus.tally("t").observe(draw)
            bus.report(different=len({*draws}))
    """
    statistics = devsbus.run(scenario(folder, program)).models["m"]
    assert (statistics["different"], statistics["t.count"]) == (5, 5)


def test_the_end_of_with_completes_a_pending_request(folder):
    program = """
        with devsbus.join() as bus:
            bus.report(left=True)
            bus.request_time(2, wait=False)
    """
    assert devsbus.run(scenario(folder, program)).models["m"] == {"left": True}


@pytest.mark.parametrize("transport", ["tcp", "shm"])
@pytest.mark.parametrize(
    "program",
    [
        """
        async def main():
            async with devsbus.join(wait=False) as bus:
                while await bus.request_time_async(math.inf) < math.inf:
                    bus.send("out", bus.latest("in"))
                bus.report(end=bus.now)

        asyncio.run(main())
        """,
        """
        with devsbus.join() as bus:
            while True:
                now = bus.request_time(math.inf, wait=False)
                while now is None:
                    select.select([bus], [], [])
                    now = bus.poll()
                if now == math.inf:
                    break
                bus.send("out", bus.latest("in"))
            bus.report(end=bus.now)
        """,
    ],
    ids=["asyncio", "select"],
)
def test_a_program_with_an_event_loop_does_not_block(folder, program, transport):
    result = devsbus.run(scenario(folder, program, until=200), transport=transport)
    assert (sent(result), result.models["m"]) == ([(i, i) for i in range(1, 201)], {"end": 200})


def test_other_tasks_go_on_while_a_request_waits(folder):
    """The other program does not go on until this one's second task has run."""
    folder.write(
        "slow.py",
        """
        import pathlib, time, devsbus
        with devsbus.join() as bus:
            bus.request_time(1)
            while not pathlib.Path("ran").exists():
                time.sleep(0.01)
            bus.send("out", 7)
        """,
    )
    folder.write(
        "p.py",
        """
        import asyncio, math, pathlib, devsbus
        async def main():
            with devsbus.join() as bus:
                asyncio.get_running_loop().call_soon(pathlib.Path("ran").touch)
                bus.report(time=await bus.request_time_async(math.inf), value=bus.latest("in"))
        asyncio.run(main())
        """,
    )
    models = {"slow": {"type": "external", "outputs": "out"}, "p": {"type": "external", "inputs": "in"}}
    federates = {name: {"models": [name], "command": [sys.executable, f"{name}.py"]} for name in models}
    result = devsbus.run(folder.scenario(models, "slow.out -> p.in", federates=federates))
    assert result.models["p"] == {"time": 1, "value": 7}


def start_by_hand(folder, program, *options, **keys):
    address = f"ipc://{folder.path}/bus"
    file = scenario(folder, program.replace("ADDRESS", repr(address)), **keys)
    folder.start_command("federate", "a", "--bus", address, *options)
    controller = folder.start_command("controller", file, "--bind", address, "--report=-", *options)
    return controller, folder.start(sys.executable, "p.py")


def test_a_program_that_is_started_by_hand_names_its_federate_and_keys(folder):
    program = """
        with devsbus.join("b", ADDRESS, keys="keys") as bus:
            bus.report(joined=True)
    """
    assert folder.start_command("keygen", scenario(folder, ""), "--keys", "keys").wait(60) == 0
    controller, started = start_by_hand(folder, program, "--keys", "keys", params={"gian": 1})
    report, errors = controller.communicate(timeout=60)
    assert '"joined": true' in report
    assert 'never read the parameter "gian" of m' in errors
    assert (controller.returncode, started.wait(60)) == (0, 0)


def test_a_program_finds_files_beside_the_scenario_from_any_directory(folder):
    folder.write("case/data/town.net", "roads")
    folder.write(
        "elsewhere/p.py",
        "import devsbus\nwith devsbus.join() as bus: bus.report(text=bus.file_path('data/town.net').read_text())",
    )
    federate = {"models": ["m"], "command": [sys.executable, "p.py"], "directory": "../elsewhere"}
    file = folder.write("case/s.json", {"models": {"m": {"type": "external"}}, "federates": {"b": federate}})
    assert devsbus.run(file.relative_to(folder.path)).models["m"] == {"text": "roads"}


def test_ctrl_c_ends_a_request_and_the_run(folder):
    program = """
        with devsbus.join("b", ADDRESS) as bus:
            print("joined", flush=True)
            bus.request_time(math.inf, interruptible=False)
    """
    controller, started = start_by_hand(folder, program, until=1e9)
    assert started.stdout.readline() == "joined\n"
    time.sleep(0.05)
    started.send_signal(signal.SIGINT)
    assert "KeyboardInterrupt" in started.communicate(timeout=60)[1]
    assert "the program got KeyboardInterrupt" in controller.communicate(timeout=60)[1]


def test_a_join_that_fails_raises(monkeypatch, tmp_path):
    monkeypatch.delenv("DEVSBUS_FEDERATE", raising=False)
    with pytest.raises(devsbus.InputError, match="which federate"):
        devsbus.join()
    with pytest.raises(devsbus.RunError, match="no controller answered"):
        devsbus.join("b", f"ipc://{tmp_path}/bus", join_timeout=0.2)


def test_a_forked_child_leaves_the_federate_to_its_parent(folder):
    program = """
        import os
        with devsbus.join() as bus:
            if (child := os.fork()) == 0:
                sys.exit()
            bus.report(status=os.waitpid(child, 0)[1], time=bus.request_time(math.inf))
    """
    assert devsbus.run(scenario(folder, program)).models["m"] == {"status": 0, "time": 1}


def test_the_example_is_as_its_readme_says_and_is_short(folder, examples, monkeypatch):
    monkeypatch.setenv("PATH", f"{Path(sys.executable).parent}:{os.environ['PATH']}")
    shutil.copytree(examples / "program", folder.path, dirs_exist_ok=True)
    Path("alarm").symlink_to(Path(os.environ["DEVSBUS_BUILD"], "examples/alarm"))
    printed = subprocess.check_output(["devsbus", "run", "meter.yaml", "--trace", "-"], text=True, timeout=60)
    assert printed.endswith(Path("README.md").read_text().split("```text\n")[1].partition("```")[0])
    assert len(Path("meter.py").read_text().splitlines()) <= 10
    assert len(Path("alarm.c").read_text().splitlines()) <= 25
