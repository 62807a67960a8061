"""A C program does through libdevsbus-bus what the command does, and gets what the command gives."""

import os
import re
import subprocess

import pytest
from federation import Federation
from harness import BUILD, EF_PEL, PATIENCE, PING_PONG, kernel_wait, wait_until
from sweeps import PLAIN, column, save, sweep, table


@pytest.fixture
def start(shell):
    programs = []

    def start(*words):
        environment = os.environ | {
            "DEVSBUS_MODELS": str(BUILD / "tests/models"),
            "TMPDIR": str(shell.folder),
        }
        pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
        programs.append(
            subprocess.Popen(
                [BUILD / "tests/driver", *map(str, words)], cwd=shell.folder, env=environment, **pipes
            )
        )
        return programs[-1]

    yield start
    for program in programs:
        with program:
            program.kill()


def finish(program, status=0):
    """Returns its lines. The library itself prints nothing, and ends the program only if it may."""
    printed, errors = program.communicate(timeout=PATIENCE)
    assert (program.returncode, errors) == (status, "")
    return [line.strip() for line in printed.splitlines()]


def kinds(lines):
    return [kind for kind, *_ in map(str.split, lines) if kind not in ("progress", "rows")]


def test_one_program_runs_a_federation_in_every_way(shell, start):
    ways = [[], ["single"], ["transport=ipc"], ["transport=shm", "journal=j"]]
    words = [word for i, way in enumerate(ways) for word in ["run", EF_PEL, f"trace={i}.csv", *way, "then"]]
    assert kinds(finish(start(*words))) == ["loaded", "ended", "summary", "status"] * len(ways)
    assert {shell.read(f"{i}.csv") for i in range(len(ways))} == {shell.run(EF_PEL).trace}


def test_a_controller_tells_where_it_listens(shell, start):
    program = start("controller", EF_PEL, "bind=tcp://127.0.0.1:*", "trace=t.csv", "quiet")
    assert program.stdout.readline().startswith("loaded")
    kind, _, address = program.stdout.readline().split()
    for federate in [shell.start("federate", name, "--bus", address) for name in ("p1", "p2")]:
        federate.wait()
    assert (kind, finish(program)) == ("listening", ["ended 0/0", "status 0"])
    assert shell.read("t.csv") == shell.run(EF_PEL).trace


def test_a_program_makes_keys_and_is_a_federate_with_them(shell, start):
    assert finish(start("keygen", EF_PEL, "keys=k"))[0].startswith("summary 0/0 Made 3 keys.")
    federation = Federation(shell, EF_PEL, "--keys", "k")
    federation.start("controller")
    federates = [start("federate", name, f"bus={federation.bus}", "keys=k") for name in ("p1", "p2")]
    assert [finish(federate)[-1] for federate in federates] == ["status 0"] * 2
    assert federation.finish() == shell.run(EF_PEL).outcome


def test_a_federate_is_told_to_start_over_and_its_program_goes_on(shell, start):
    scenario = {"models": {"a": {"type": "generator", "params": {"period": 1}}}, "federates": {"p": ["a"]}}
    options = ["--until", 1e9, "--realtime", 100, "--transport", "shm", "--journal", "j"]
    federation = Federation(shell, scenario, *options)
    federation.start("controller")
    program = start("federate", "p", f"bus={federation.bus}")
    shell.wait_until_tracing()
    federation.kill("controller")
    federation.start("controller", "--resume")
    assert kinds(finish(program))[-3:] == ["ended", "start_over", "status"]


def test_a_check_describes_the_scenario(shell, start):
    assert kinds(finish(start("check", EF_PEL, "keep=summary"))) == ["loaded", "summary", "status"]
    assert "\nRoutes\n" in shell.read("summary")
    assert shell.read("summary") == shell.devsbus("check", EF_PEL).out
    assert finish(start("check", EF_PEL, "quiet")) == ["loaded 0/0", "status 0"]


def test_shards_are_joined(shell, start):
    expected = sweep(shell, PLAIN)
    shards = [word for i in (1, 2) for word in ["sweep", "e.yaml", f"out={i}.csv", f"shard={i}/2", "then"]]
    lines = finish(start(*shards, "join", "2.csv,1.csv", "out=own.csv"))
    assert lines[-2:] == ["summary 0/0 2 shards: 3 cases of 40 replications, in own.csv", "status 0"]
    assert shell.read("own.csv") == expected.text


def stunt(shell, act):
    models = {
        "source": {"type": "generator", "params": {"period": 1}},
        "a": {"type": "stunt", "params": {"act": act}},
    }
    return shell.save({"load": ["probes"], "until": 1, "models": models, "couplings": ["source.out -> a.in"]})


@pytest.mark.both_builds
@pytest.mark.parametrize(
    ("act", "cause"), [("fault", "it crashed with SIGSEGV"), ("exit", "it called exit(0)")]
)
def test_a_crash_reaches_the_exit_handler_after_the_report_is_written(shell, start, act, cause):
    outcome = finish(start("run", stunt(shell, act), "guard", "report=report.json"), status=1)[-1]
    assert outcome.startswith(f"exit 1 a at time 0: {cause}")
    assert outcome == f"exit 1 {shell.report()['error']}"


@pytest.mark.both_builds
def test_an_interruption_breaks_off_a_step_if_there_is_an_exit_handler(shell, start):
    program = start("run", stunt(shell, "hang"), "guard", "terminate")
    wait_until(lambda: "nanosleep" in kernel_wait(program.pid))
    program.terminate()
    assert finish(program, status=3)[-1] == "exit 3 a at time 0: interrupted in the middle of its step"


def test_an_interruption_does_not_break_off_the_next_run(start):
    first = ["run", PING_PONG, "single", "until=1e9", "guard", "interrupt"]
    lines = finish(start(*first, "then", "run", PING_PONG, "single", "until=1.5", "realtime=1"))
    assert [line[:8] for line in lines if line.startswith("status")] == ["status 3", "status 0"]


@pytest.mark.parametrize("way", [[], ["single"]])
def test_the_handler_can_interrupt_a_run(start, way):
    lines = finish(start("run", PING_PONG, "until=1e9", "interrupt", *way))
    assert lines[-1].startswith("status 3 interrupted at time ")


def test_a_sweep_reports_its_rows_and_survives_a_crash(shell, start):
    experiment = PLAIN | {"set": {"g.act": "fault"}}
    expected = sweep(shell, experiment, status=1)
    lines = finish(start("sweep", "e.yaml", "out=own.csv", "jobs=2"))
    assert shell.read("own.csv") == expected.text
    assert "rows 120/120" in lines
    assert lines[-1].startswith(f"status 1 {column(expected.rows, 'g.draw').count('')} of 120 runs failed")
    assert all("SIGSEGV" in cause for cause in column(table(shell, "own.csv.failures"), "cause"))


def test_an_interrupted_sweep_can_be_resumed(shell, start):
    words = ["sweep", save(shell, PLAIN | {"replications": 20000}), "out=own.csv"]
    statuses = [
        line
        for line in finish(start(*words, "interrupt", "then", *words, "resume"))
        if line.startswith("status")
    ]
    assert (statuses[0].startswith("status 3 interrupted after "), statuses[1]) == (True, "status 0")
    assert len(table(shell, "own.csv")) == 60000


def test_a_program_that_takes_a_federates_status_is_not_told_that_all_is_well(shell, start):
    model = {"type": "stunt", "params": {"act": "abort_at_unload"}}
    scenario = {"load": ["probes"], "models": {"a": model}, "federates": {"p": ["a"]}}
    lines = finish(start("run", shell.save(scenario), "reap"))
    assert any(re.match(r"(warning 0/0|status 1) federate p .* after the run", line) for line in lines)


def test_standard_output_is_given_back_after_a_trace_has_gone_there(start):
    words = ["run", EF_PEL, "until=0", "trace=-"]
    printed = start(*words, "then", *words).communicate(timeout=PATIENCE)[0]
    assert printed.count("time,model,port,value") == 2


def test_the_library_finds_its_command_after_a_change_of_folder(shell):
    (shell.folder / "lib").symlink_to(BUILD)
    words = [BUILD / "tests/driver", "run", EF_PEL, "chdir=/", "until=1"]
    environment = os.environ | {"LD_LIBRARY_PATH": "lib"}
    printed = subprocess.check_output(words, cwd=shell.folder, env=environment, text=True, timeout=PATIENCE)
    assert printed.endswith("status 0 \n")


def test_a_stack_overflow_in_this_process_is_an_error(shell, start):
    models = {
        "source": {"type": "generator", "params": {"period": 1}},
        "a": {"type": "daredevil", "params": {"act": "recurse"}},
    }
    scenario = {"load": ["probes"], "until": 1, "models": models, "couplings": ["source.out -> a.in"]}
    outcome = finish(start("run", shell.save(scenario)))[-1]
    assert outcome.startswith("status 1 a at time 0 (process act#1, seed 1): it overflowed its stack")


@pytest.mark.parametrize(
    ("words", "error"),
    [
        (["run", EF_PEL, "trase=t.csv", "seed=x"], 'there is no option "trase"; did you mean "trace"?'),
        (["run", EF_PEL, "until=soon"], '--until: "soon" is not a number'),
        (["run", EF_PEL, "plain=yes"], "--plain takes no value"),
        (["run", EF_PEL, "trace"], "--trace needs a value"),
        (["run", EF_PEL, "bus=tcp://127.0.0.1:*"], "--bus is not an option of devs_federation_run"),
        (["controller", EF_PEL, "single"], "--single is not an option of devs_federation_run_controller"),
        (["check", EF_PEL, "trace=t.csv"], "--trace is not an option of devs_federation_check"),
        (["federate", "p1", "keys=k", "insecure"], "--insecure means going without --keys"),
        (["keygen", EF_PEL], "keygen needs --keys DIR"),
        (["join", "1.csv", "out=r.csv", "jobs=2"], "--jobs is not an option of devs_sweep_join"),
        (["join", "", "out=r.csv"], "there are no shards to join"),
        (["sweep", "e.yaml", "parent=1"], 'there is no option "parent"'),
        (["sweep", "absent.yaml", "out=r.csv"], "cannot read absent.yaml"),
    ],
)
def test_the_first_mistake_is_the_outcome(start, words, error):
    [line] = finish(start(*words))
    assert line.startswith(f"status 2 {error}")
