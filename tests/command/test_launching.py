"""Federates that `run` starts by their `command`. The program is the bare federate, after a few lines of its own."""

import json
import os
import re
import signal
import subprocess
import sys
import textwrap
from pathlib import Path

import pytest
import yaml
from harness import BUILD, DEVSBUS, FILES, ROOT, is_alive, wait_until
from sweeps import column, save, sweep

EXAMPLE = ROOT / "examples/bare_federate"
PYTHON = [sys.executable, "-B"]

PROGRAM = """\
import os, signal, subprocess, sys, time
import federate

def note(*processes):
    with open("pids", "a") as file:
        print(*processes, file=file)

def at_step(number, action):
    def step(self, *arguments, usual=federate.Processor.step, count=iter(range(10**9))):
        if next(count) == number:
            action()
        return usual(self, *arguments)
    federate.Processor.step = step

def serve():
    federate.serve(os.environ["DEVSBUS_FEDERATE"], os.environ["DEVSBUS_BUS"])

note(os.getpid())
"""

# A grandchild in a session of its own, whose parent has gone, and which ignores SIGTERM.
DAEMON = """
subprocess.run(["sh", "-c", "trap '' TERM; setsid sleep 300 & echo $! >> pids"])
"""


def scenario(shell, code="serve()", **keys):
    (shell.folder / "program.py").write_text(PROGRAM + textwrap.dedent(code))
    whole = yaml.safe_load((EXAMPLE / "scenario.yaml").read_text())
    environment = {"PYTHONPATH": f"{BUILD / 'tests'}:{EXAMPLE}", **keys.pop("environment", {})}
    lab = {"models": ["lathe", "polisher"], "command": [*PYTHON, "program.py"], "environment": environment}
    return whole | {"federates": {"a": ["generator"], "lab": lab | keys, "b": ["buffer", "transducer"]}}


def stock_outcome(shell, *options):
    stock = (EXAMPLE / "scenario.yaml").read_text().replace("py_processor", "processor")
    return shell.run(stock, "--single", *options).outcome


def fail(shell, whole, *options, status=1):
    return shell.devsbus("run", shell.save(whole), *options, status=status).err


def pids(shell):
    return [int(word) for word in shell.read("pids").split()] if shell.size("pids") else []


def assert_all_gone(shell, count):
    assert len(pids(shell)) == count
    assert [pid for pid in pids(shell) if is_alive(pid)] == []


@pytest.mark.parametrize(
    "options", [[], ["--single"], ["--transport", "ipc"], ["--bind", "ipc://bus"]], ids=str
)
def test_a_program_gives_the_trace_of_the_stock_models(shell, options):
    assert shell.run(scenario(shell), *options).outcome == stock_outcome(shell)


def test_under_single_the_other_federates_share_a_process(shell):
    assert "on 3 federates" in shell.run(scenario(shell)).out
    assert "on 2 federates" in shell.run(scenario(shell), "--single").out


@pytest.mark.parametrize("directory", [".", "inner"])
def test_the_words_environment_and_directory_arrive_as_written(shell, directory):
    folder = shell.folder / "a folder"
    (folder / "inner").mkdir(parents=True)
    shown = "[os.getcwd(), sys.argv[1:], sys.stdin.read(), dict(os.environ)]"
    whole = scenario(shell, f"import json; print(json.dumps({shown})); serve()", command="COMMAND")
    whole["federates"]["lab"]["environment"]["LEVEL"] = "VALUE"
    if directory != ".":
        whole["federates"]["lab"]["directory"] = directory
    program = folder / directory / "meter"
    program.write_text(f"#!{sys.executable} -B\n{shell.read('program.py')}")
    program.chmod(0o755)
    text = yaml.safe_dump(whole, sort_keys=False).replace("VALUE", "0.10")
    words = """[./meter, 1.50, 007, 1e3, no, "", "$HOME; * 'x'"]"""
    (folder / "s.yaml").write_text(text.replace("COMMAND", words))

    run = shell.start("run", "a folder/s.yaml", "--quiet", environment={"DEVSBUS_KEYS": "stale"}).wait()
    cwd, arguments, typed, environment = json.loads(run.out.removeprefix("[lab] "))
    assert (cwd, typed) == (str((folder / directory).resolve()), "")
    assert arguments == ["1.50", "007", "1e3", "no", "", "$HOME; * 'x'"]
    wanted = {"LEVEL": "0.10", "DEVSBUS_FEDERATE": "lab", "DEVSBUS_KEYS": "", "PYTHONUNBUFFERED": "1"}
    assert environment.items() >= wanted.items()


def test_a_federate_without_a_command_has_its_environment_and_directory(shell):
    (shell.folder / "inner").mkdir()
    whole = scenario(shell, "at_step(1, lambda: (note(os.getpid()), time.sleep(300))); serve()")
    whole["federates"]["b"] = {
        "models": ["buffer", "transducer"],
        "directory": "inner",
        "environment": {"A": 1},
    }
    run = shell.start("run", shell.save(whole), "--single")
    wait_until(lambda: len(pids(shell)) == 2)
    [moved] = [pid for pid in run.children if Path(f"/proc/{pid}/cwd").readlink().name == "inner"]
    assert "A=1" in Path(f"/proc/{moved}/environ").read_text().split("\0")


def test_output_is_labelled_whole_and_kept_out_of_the_trace(shell):
    code = """
        for i in range(20000):
            print("line", i, file=[sys.stdout, sys.stderr][i % 2])
            if i % 5000 == 0:
                print(os.environ["DEVSBUS_FEDERATE"][0] * 300000)
        serve()
        print("no line feed", end="")
    """
    whole = scenario(shell, code)
    whole["federates"]["shop"] = whole["federates"]["lab"] | {"models": ["polisher"]}
    whole["federates"]["lab"]["models"] = ["lathe"]
    run = shell.devsbus("run", shell.save(whole), "--trace", "-", "--quiet")
    assert run.out == stock_outcome(shell)[0]
    written = [f"line {i}" for i in range(20000)] + ["no line feed"]
    wanted = [f"[{name}] {line}" for name in ("lab", "shop") for line in written + [name[0] * 300000] * 4]
    assert sorted(run.err.splitlines()) == sorted(wanted)


def test_output_goes_on_while_the_controller_is_stopped(shell):
    code = """
        while not os.path.exists("go"):
            time.sleep(0.01)
        print("x" * 500000, file=sys.stderr)
        print("done", file=sys.stderr)
        serve()
    """
    run = shell.start("run", shell.save(scenario(shell, code)))
    wait_until(lambda: pids(shell))
    run.process.send_signal(signal.SIGSTOP)
    (shell.folder / "go").touch()
    run.wait_for_notice("[lab] done\n")
    run.process.send_signal(signal.SIGCONT)
    run.wait()


def test_output_waits_for_a_slow_reader_beyond_the_time_that_the_program_has_to_exit(shell):
    whole = scenario(shell, "serve(); os.write(1, b'x' * 100000 + b'\\n'); note(os.getpid())")
    run = shell.start("run", shell.save(whole), "--quiet", "--join-timeout", "4")
    wait_until(lambda: len(pids(shell)) == 2)
    with pytest.raises(subprocess.TimeoutExpired):
        run.process.wait(5)
    assert run.wait().out == f"[lab] {'x' * 100000}\n"


@pytest.mark.parametrize("subcommand", ["run", "check"])
@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"command": "python meter.py"}, "command must be a list of words, such as [python, meter.py]"),
        ({"command": ["sleep", {"a": 1}]}, "word 2 of command is not text; put it in quotes"),
        ({"command": ["sleep 1"]}, 'no program "sleep 1" on the PATH; put commas between the words'),
        ({"command": ["./meter --fast"]}, "put commas between the words"),
        ({"command": ["~/meter"]}, "no shell expands ~ or $ in it"),
        ({"command": ["LEVEL=1", "./meter"]}, 'a variable goes under "environment"'),
        ({"command": ["program.py"]}, "for the file of that name, write ./program.py"),
        ({"command": ["./program.py"]}, "cannot run ./program.py: Permission denied; make it executable"),
        ({"command": ["./meter"]}, "federate lab: cannot run ./meter: No such file"),
        ({"directory": "away"}, "federate lab: cannot enter the directory away: No such file"),
        ({"environment": {"DEVSBUS_BUS": "x"}}, "environment cannot set DEVSBUS_BUS"),
        ({"comand": ["sleep"]}, 'did you mean "command"'),
    ],
)
def test_a_command_that_cannot_work_is_refused(shell, subcommand, keys, message):
    error = shell.devsbus(subcommand, shell.save(scenario(shell, **keys)), status=2).err
    assert re.match(r"devsbus: s\.yaml:\d+: ", error)
    assert message in error


@pytest.mark.parametrize("options", [[], ["--journal", "journal"]], ids=str)
@pytest.mark.parametrize(
    ("script", "message"),
    [
        ("echo hello\n", "cannot start federate lab: Exec format error; a script needs a first line"),
        ("#!/no/such/shell\n", "cannot start federate lab: No such file or directory; is the interpreter"),
        ("#!/bin/sh\n", "federate lab exited before it joined, with status 0"),
        (
            "#!/bin/sh\nseq 1000 >&2; printf 'no licence' >&2; exit 3\n",
            "federate lab exited before it joined, with status 3\nThe standard error of lab ends:\n  992\n",
        ),
    ],
)
def test_a_program_that_does_not_get_as_far_as_joining_ends_the_run(shell, script, message, options):
    (shell.folder / "script").write_text(script)
    (shell.folder / "script").chmod(0o755)
    error = fail(shell, scenario(shell, command=["./script"]), "--join-timeout", "1000", *options)
    assert f"devsbus: {message}" in error
    assert "restarting" not in error


@pytest.mark.parametrize(
    ("code", "message"),
    [
        ("at_step(5, lambda: os._exit(4)); serve()", r"exited at or after time \S+, with status 4"),
        (
            "at_step(5, lambda: os.kill(os.getpid(), 9)); serve()",
            r"died at or after time \S+: signal 9 \(Killed\)",
        ),
        ("serve(); sys.exit(5)", "exited after the run, with status 5"),
        ("serve(); sys.exit(130)", "exited after the run, with status 130"),
    ],
)
def test_a_program_that_dies_ends_the_run_with_its_status_and_last_words(shell, code, message):
    whole = scenario(shell, DAEMON + f"print('last words', file=sys.stderr); {code}")
    error = fail(shell, whole, *FILES)
    assert re.search(
        f"devsbus: federate lab {message}\nThe standard error of lab ends:\n  last words\n$", error
    )
    assert "last words" in shell.read("report.json")
    assert_all_gone(shell, 2)


def test_a_program_that_never_joins_is_ended(shell):
    whole = scenario(shell, command=["sh", "-c", "echo $$ > pids; echo stuck >&2; sleep 300"])
    error = fail(shell, whole, "--join-timeout", "1")
    assert re.search(
        "did not join at .* within 1 s; the program of lab was still running\n.*\n  stuck\n$", error
    )
    assert_all_gone(shell, 1)


def test_a_program_that_stays_after_the_run_is_ended(shell):
    error = fail(shell, scenario(shell, "serve(); time.sleep(300)"), "--join-timeout", "4")
    assert "federate lab did not exit within 4 s after the run" in error
    assert_all_gone(shell, 1)


def test_a_failure_that_the_program_reported_stands_although_it_exits_at_once(shell):
    code = """
        def send(self, data, usual=federate.zmq.Socket.send):
            usual(self, data)
            if b"the belt broke" in data:
                self.close(linger=5000)
                self.context.term()
                os._exit(1)
        def fail():
            raise federate.Failure("the belt broke", time=3 * 10**9 // 2, rank=2)
        federate.zmq.Socket.send = send
        at_step(0, fail)
        serve()
    """
    assert fail(shell, scenario(shell, code), "--quiet") == "devsbus: federate lab: the belt broke\n"


def test_what_another_program_says_of_a_failure_is_marked_and_the_error_comes_last(shell):
    code = """
        if os.environ["DEVSBUS_FEDERATE"] == "lab":
            at_step(5, lambda: os._exit(4))
        else:
            at_step(0, lambda: print("working", file=sys.stderr))
        try:
            serve()
        finally:
            os.write(2, b"it went wrong\\n")
            os._exit(1)
    """
    whole = scenario(shell, code)
    whole["federates"]["shop"] = whole["federates"]["lab"] | {"models": ["polisher"]}
    whole["federates"]["lab"]["models"] = ["lathe"]
    *others, last = fail(shell, whole).splitlines()
    assert others == ["[shop] working", "[shop] (after the run failed) it went wrong"]
    assert last.startswith("devsbus: federate lab exited")


def test_nothing_is_left_after_a_run_that_succeeds(shell):
    shell.run(
        scenario(shell, DAEMON + "serve()", command=["sh", "-c", '"$@"; true', "sh", *PYTHON, "program.py"])
    )
    assert_all_gone(shell, 2)


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM, signal.SIGKILL])
@pytest.mark.parametrize("send", [os.kill, os.killpg])
def test_nothing_is_left_after_a_signal(shell, number, send):
    code = DAEMON + "at_step(5, lambda: (note(os.getpid()), time.sleep(300))); serve()"
    whole = scenario(shell, code, command=["sh", "-c", '"$@"; true', "sh", *PYTHON, "program.py"])
    run = shell.start("run", shell.save(whole), start_new_session=True)
    wait_until(lambda: len(pids(shell)) == 3)
    children = run.children
    send(run.process.pid, number)
    run.wait(-number if number == signal.SIGKILL else 130)
    assert "Traceback" not in run.err
    wait_until(lambda: not any(map(is_alive, children)))
    assert_all_gone(shell, 3)


def test_nothing_is_left_although_nobody_reads_the_output(shell):
    run = shell.start("run", shell.save(scenario(shell, DAEMON + "while True: print('x' * 1000)")))
    wait_until(lambda: len(pids(shell)) == 2)
    children = run.children
    run.process.kill()
    wait_until(lambda: not any(map(is_alive, children + pids(shell))))


def running_a_script(script):
    stunt = {"type": "stunt", "params": {"act": "shell", "at": 1, "script": script}}
    return {"load": ["probes"], "models": {"m": stunt}, "federates": {"p": ["m"]}}


STUBBORN = "trap '' TERM; setsid sleep 300 & echo $! >> pids; "


def test_what_a_model_has_started_ends_with_the_run_but_may_first_finish(shell):
    finisher = "(while kill -0 $PPID 2> /dev/null; do sleep 0.01; done; echo done > file) &"
    run = shell.run(running_a_script(STUBBORN + finisher))
    assert "a process that a model had started still ran" in run.err
    assert shell.read("file") == "done\n"
    assert_all_gone(shell, 1)


def test_what_a_model_has_started_ends_although_its_federate_is_killed(shell):
    assert "signal 9" in fail(shell, running_a_script(STUBBORN + "kill -9 $PPID"))
    assert_all_gone(shell, 1)


def test_what_a_model_has_started_ends_with_each_run_of_a_federated_sweep(shell):
    sweep(
        shell,
        {"replications": 1, "measures": ["end_time"]},
        "--federated",
        scenario=running_a_script(STUBBORN),
    )
    assert_all_gone(shell, 1)


def test_a_child_that_the_command_has_inherited_is_left_alone(shell):
    script = 'sleep 300 > /dev/null 2>&1 & echo $! > pids; exec "$@"'
    shell.start("-c", script, "sh", DEVSBUS, "run", shell.save(running_a_script("true")), program="sh").wait()
    [inherited] = pids(shell)
    assert is_alive(inherited)
    os.kill(inherited, signal.SIGKILL)


KILLED_ONCE = """
def die():
    if not os.path.exists("died"):
        open("died", "w").close()
        ACTION
at_step(40, die)
serve()
"""


def test_with_a_journal_a_killed_program_is_restarted_and_its_children_are_not_kept(shell):
    code = "assert not any(os.path.exists(f'/proc/{pid}') for pid in open('pids').read().split()[:-1])\n"
    code += DAEMON + KILLED_ONCE.replace("ACTION", "os.kill(os.getpid(), 9)")
    run = shell.run(scenario(shell, code), "--journal", "journal")
    assert "restarting it (1 of at most 10)" in run.err
    assert_all_gone(shell, 4)
    assert run.outcome == stock_outcome(shell)


def test_a_program_that_always_dies_is_given_up(shell):
    whole = scenario(shell, command=["sh", "-c", "echo again >&2; kill -9 $$"])
    error = fail(shell, whole, "--journal", "journal")
    assert error.endswith(
        "it has been restarted 10 times already\nThe standard error of lab ends:\n  again\n"
    )


@pytest.mark.parametrize(("options", "restarts"), [([], 0), (["--journal", "journal"], 1)], ids=str)
def test_a_program_that_exits_without_leaving_is_told_to_leave(shell, options, restarts):
    error = fail(shell, scenario(shell, "at_step(5, lambda: os._exit(0)); serve()"), *options)
    assert "with status 0; a program must leave the run before it exits (devs_federate_leave" in error
    assert error.count("restarting") == restarts


def test_with_a_journal_a_kill_that_a_wrapper_hides_is_recovered(shell):
    code = KILLED_ONCE.replace("ACTION", "os.kill(os.getpid(), 9)")
    whole = scenario(shell, code, command=["sh", "-c", '"$@" | cat', "sh", *PYTHON, "program.py"])
    run = shell.run(whole, "--journal", "journal")
    assert "with status 0; restarting it" in run.err
    assert run.outcome == stock_outcome(shell)


def test_a_killed_run_is_resumed(shell):
    whole = scenario(shell, KILLED_ONCE.replace("ACTION", "time.sleep(300)"))
    run = shell.start("run", shell.save(whole), *FILES, "--journal", "journal")
    wait_until((shell.folder / "died").exists)
    run.process.kill()
    run.wait(-signal.SIGKILL)
    assert shell.run(whole, "--journal", "journal", "--resume").outcome == stock_outcome(shell)


def test_check_and_graph_take_a_program_s_own_types_on_trust_and_start_nothing(shell):
    file = shell.save(scenario(shell, command=["sh", "-c", "echo $$ > pids"]))
    checked = shell.devsbus("check", file).out
    assert "5 models, 7 routes, 3 federates" in checked
    assert "\n  a: devsbus federate\n  lab: sh -c 'echo $$ > pids'\n" in checked
    assert "\n  lathe.out -> polisher.in after 0.5\n" in checked
    assert "\n  group 1: a lab b\n" in checked
    drawn = shell.devsbus("graph", file)
    assert ("py_processor on lab" in drawn.out, drawn.err) == (True, "")
    assert pids(shell) == []


def test_the_controller_alone_starts_nothing(shell):
    file = shell.save(scenario(shell, command=["sh", "-c", "echo $$ > pids"]))
    run = shell.devsbus("controller", file, "--bind", "ipc://bus", "--join-timeout", "0.3", status=1)
    assert "did not join" in run.err
    assert pids(shell) == []


EXPERIMENT = {"replications": 2, "factors": {"lathe.service": [1, 3]}, "measures": ["polisher.completed"]}


def test_a_sweep_gives_the_rows_of_the_stock_models_and_can_be_resumed(shell):
    stock = (EXAMPLE / "scenario.yaml").read_text().replace("py_processor", "processor")
    wanted = column(sweep(shell, EXPERIMENT, scenario=stock, out="stock.csv").rows, "polisher.completed")
    run = sweep(shell, EXPERIMENT, "--jobs", "2", scenario=scenario(shell, "serve(); print('done')"))
    assert run.out.count("[lab] done\n") == len(wanted)
    assert column(run.rows, "polisher.completed") == wanted
    (shell.folder / "r.csv").write_text("".join(run.text.splitlines(keepends=True)[:-1]))
    assert sweep(shell, EXPERIMENT, "--resume", scenario=scenario(shell)).text == run.text


def test_a_sweep_s_time_limit_leaves_nothing_behind(shell):
    whole = scenario(shell, f"at_step(5, lambda: ({DAEMON.strip()}, time.sleep(300))); serve()")
    experiment = {"replications": 2, "measures": ["polisher.completed"]}
    arguments = [
        "sweep",
        save(shell, experiment, whole),
        "--out",
        "r.csv",
        "--time-limit",
        "3",
        "--jobs",
        "2",
    ]
    with (shell.folder / "errors").open("w") as errors:
        shell.start(*arguments, stdout=subprocess.DEVNULL, stderr=errors).wait(1)
    assert "time limit" in shell.read("errors")
    assert not any(map(is_alive, pids(shell)))


@pytest.mark.parametrize("changed", ["program.py", "bin/wrapper", None])
def test_resume_and_join_say_that_a_program_has_changed(shell, changed):
    (shell.folder / "bin").mkdir()
    (shell.folder / "bin/wrapper").write_text('#!/bin/sh\nexec "$@"\n')
    (shell.folder / "bin/wrapper").chmod(0o755)
    whole = scenario(shell, command=["wrapper", *PYTHON, "program.py"], environment={"PATH": "bin"})
    experiment = {"replications": 2, "measures": ["polisher.completed"]}
    sweep(shell, experiment, "--shard", "1/2", scenario=whole, out="1.csv")
    if changed:
        (shell.folder / changed).write_text(shell.read(changed) + "# a comment\n")
    sweep(shell, experiment, "--shard", "2/2", scenario=whole, out="2.csv")

    joined = shell.devsbus("join", "1.csv", "2.csv", "--out", "r.csv")
    assert ("different builds of a model library or a program" in joined.err) == bool(changed)
    resumed = sweep(shell, experiment, "--shard", "1/2", "--resume", scenario=whole, out="1.csv")
    assert ("a program or a model library has changed" in resumed.err) == bool(changed)


def test_unfinished_results_are_kept_although_the_program_has_rewritten_a_file_that_it_names(shell):
    code = "serve(); time.sleep(300 * (os.path.getsize('r.csv') > len('replication,polisher.completed') + 2))"
    whole = scenario(shell, code, command=[*PYTHON, "program.py", "pids"])
    experiment = save(shell, {"replications": 3, "measures": ["polisher.completed"]}, whole)
    (shell.folder / "r.csv").touch()
    run = shell.start("sweep", experiment, "--out", "r.csv", "--jobs", "1")
    wait_until(lambda: shell.read("r.csv").count("\n") > 1)
    run.process.terminate()
    run.wait(130)
    assert "add --resume" in shell.devsbus("sweep", experiment, "--out", "r.csv", status=2).err


def test_an_output_does_not_overwrite_a_program(shell):
    experiment = save(shell, EXPERIMENT, scenario(shell))
    program = shell.read("program.py")
    for words in [["run", "s.yaml", "--trace"], ["sweep", experiment, "--out"]]:
        assert "would be overwritten" in shell.devsbus(*words, "program.py", status=2).err
        assert shell.read("program.py") == program
