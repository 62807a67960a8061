"""Federates that run starts on other hosts, by a real ssh and a real Slurm."""

import json
import os
import re
import shutil
import signal
import subprocess
import sys
from pathlib import Path

import pytest
import sweeps
import yaml
from cluster import SHELLS, Cluster, require_means
from harness import BUILD, DEVSBUS, EF_PEL, FILES, PATIENCE, PING_PONG, Shell, wait_until

AWKWARD = ["two words", "it's", '"$HOME"', "`id`;$(id)", "one\ntwo", "back\\slash\\", "!1 * ~", "", "-x", "é"]

# It notes what it was given, leaves a daemon behind, and then serves as an ordinary federate.
WITNESS = """
import json, os, socket, subprocess, sys
devsbus, *words = sys.argv[1:]
name, bus, keys = (os.environ[f"DEVSBUS_{each}"] for each in ["FEDERATE", "BUS", "KEYS"])
seen = {"host": socket.gethostname(), "words": words, "folder": os.getcwd(), "environment": dict(os.environ)}
seen["keys"] = {file: open(f"{keys}/{file}").read() for file in os.listdir(keys)}
seen["mode"] = os.stat(keys).st_mode & 0o777
seen["input"] = sys.stdin.read()
json.dump(seen, open(f"{name}.json", "w"))
subprocess.run(["setsid", "--fork", "sleep", "600"])
print("said", flush=True)
print("complained", file=sys.stderr, flush=True)
os.execv(devsbus, [devsbus, "federate", name, "--bus", bus, "--keys", keys, "--quiet"])
"""


def witness(*words, **more):
    return {"command": [sys.executable, "-Sc", WITNESS, str(DEVSBUS), *words], **more}


def placed(file, **federates):
    """The scenario of a file, with more keys for some of its federates."""
    scenario = yaml.safe_load(file.read_text())
    for name, more in federates.items():
        scenario["federates"][name] = {"models": scenario["federates"][name], **more}
    return scenario


def ping_pong(until=20, **federates):
    return placed(PING_PONG, **federates) | {"until": until}


class Hub(Shell):
    """Its commands run on the cluster's hub."""

    def __init__(self, folder, cluster):
        super().__init__(folder)
        self.cluster = cluster
        self.environment = {"TMPDIR": str(cluster.hub.temporary), "SSH_AUTH_SOCK": ""}

    def start(self, *arguments, **options):
        return super().start(
            *arguments, environment=self.environment, preexec_fn=self.cluster.hub.enter, **options
        )

    def seen_by(self, federate):
        return json.loads(self.read(f"{federate}.json"))

    def leftovers(self):
        files = [file for host in self.cluster.hosts for file in host.temporary.iterdir()]
        return files + [line for host in self.cluster.hosts for line in host.processes().values()]

    def wait_until_nothing_is_left(self):
        try:
            wait_until(lambda: not self.leftovers())
        finally:
            assert not self.leftovers()

    def find(self, name, text):
        """The one process of a host that has the text in its command line. A supervisor has its parent's."""
        (host,) = [host for host in self.cluster.hosts if host.name == name]
        named = [pid for pid, line in host.processes().items() if text in line]
        (found,) = [pid for pid in named if Path(f"/proc/{pid}/comm").read_text() != "supervisor\n"]
        return found


@pytest.fixture(scope="module")
def cluster(tmp_path_factory):
    require_means()
    made = Cluster(tmp_path_factory.mktemp("cluster"))
    try:
        made.start()
        made.start_slurm()
        yield made
    finally:
        made.close()


@pytest.fixture
def hub(tmp_path, cluster):
    """Every test also shows that its runs leave no process and no file on any host."""
    made = Hub(tmp_path, cluster)
    yield made
    made.close()
    made.wait_until_nothing_is_left()
    if "SLURM_JOB_ID" in made.environment:
        cluster.hub("scancel", made.environment["SLURM_JOB_ID"])


def allocate(hub, nodes="alpha,beta"):
    words = ["salloc", "--no-shell", "--quiet", f"--nodelist={nodes}", f"--nodes={nodes.count(',') + 1}"]
    hub.cluster.hub(*words)
    job = hub.cluster.hub("squeue", "--noheader", "--states=running", "--format=%i").strip()
    hub.environment |= {"SLURM_JOB_ID": job, "SLURM_JOB_NODELIST": nodes}


@pytest.fixture(params=["ssh", "srun"])
def launcher(request, hub):
    if request.param == "srun":
        allocate(hub)
    return request.param


def launcher_of(seen):
    return {"SSH_CONNECTION": "ssh", "SLURM_STEP_ID": "srun"}[
        "".join({"SSH_CONNECTION", "SLURM_STEP_ID"} & set(seen["environment"]))
    ]


def test_two_hosts_give_the_trace_of_one_process(hub, launcher):
    run = hub.run(placed(EF_PEL, p1={"host": "alpha"}, p2={"host": "beta"}))
    assert run.err == ""
    assert run.outcome == hub.run(EF_PEL, "--single").outcome


def pipeline(host=None):
    """A source and a processor: a stock one, or on a host the client program that imitates it."""
    models = {
        "source": {"type": "generator", "params": {"period": {"exponential": 1}}},
        "lathe": {"type": "processor", "params": {"service": 0.5}},
    }
    federates = {"office": {"models": ["source"]}, "lab": {"models": ["lathe"]}}
    if host:
        models["lathe"] |= {"type": "external", "inputs": "in", "outputs": "out, ready"}
        federates["office"]["host"] = "alpha"
        federates["lab"] |= {"host": host, "command": [str(BUILD / "tests/client"), "processor"]}
    return {"until": 2000, "models": models, "couplings": ["source.out -> lathe.in"], "federates": federates}


def test_a_client_program_on_a_host_gives_the_trace_of_the_stock_model(hub, launcher):
    run = hub.run(pipeline("beta"))
    assert len(run.rows) > 2000
    assert run.outcome == hub.run(pipeline(), "--single").outcome


def test_a_killed_run_is_resumed_with_new_keys_and_on_another_host(hub, launcher):
    run = hub.start("run", hub.save(pipeline("beta")), *FILES, "--journal", "journal", "--realtime", 200)
    hub.wait_until_tracing()
    run.process.kill()
    run.wait(-signal.SIGKILL)
    hub.wait_until_nothing_is_left()

    resumed = hub.run(pipeline("alpha"), "--journal", "journal", "--resume")
    assert "resuming" in resumed.err
    assert resumed.outcome == hub.run(pipeline(), "--single").outcome


def test_each_federate_gets_its_own_key_and_no_secret_is_on_a_command_line(hub, launcher):
    scenario = ping_pong(
        1e9, left=witness(), right=witness(host="beta", environment={"TOKEN": "s3cr3t-t0ken"})
    )
    hub.start("run", hub.save(scenario), *FILES)
    hub.wait_until_tracing()
    lines = "\n".join(line for host in hub.cluster.hosts for line in host.processes().values())
    left, right = hub.seen_by("left"), hub.seen_by("right")

    assert (left["host"], right["host"], launcher_of(right)) == ("hub", "beta", launcher)
    assert right["environment"]["TOKEN"] == "s3cr3t-t0ken"
    assert f"{launcher} -" in lines
    assert "s3cr3t-t0ken" not in lines
    for name, seen in {"left": left, "right": right}.items():
        assert (list(seen["keys"]), seen["mode"], seen["input"]) == ([f"federate.{name}.key"], 0o700, "")
        assert re.search("secret: '(.{40})'", seen["keys"][f"federate.{name}.key"])[1] not in lines


def test_the_run_admits_no_federate_without_its_key(hub):
    keyless = 'exec "$0" federate right --bus "$DEVSBUS_BUS" --insecure --join-timeout 1'
    scenario = ping_pong(right={"host": "beta", "command": ["sh", "-c", keyless, str(DEVSBUS)]})
    error = hub.devsbus("run", hub.save(scenario), status=1).err
    assert re.search("before it joined.*--keys", error, re.DOTALL), error


def test_keys_that_are_given_are_used(hub):
    scenario = hub.save(ping_pong(right=witness(host="beta")))
    hub.devsbus("keygen", scenario, "--keys", "keys")
    hub.devsbus("run", scenario, "--keys", "keys")
    assert hub.seen_by("right")["keys"] == {"federate.right.key": hub.read("keys/federate.right.key")}


@pytest.mark.parametrize(
    ("more", "message"), [({}, "it needs a key"), ({"host": "beta"}, "has a host, but no command")]
)
def test_a_program_that_the_user_starts_needs_keys_and_no_host(hub, more, message):
    models = {"meter": {"type": "external"}, "source": {"type": "generator", "params": {"period": 1}}}
    federates = {"lab": {"models": ["meter"], **more}, "office": {"models": ["source"], "host": "alpha"}}
    scenario = hub.save({"until": 1, "models": models, "federates": federates})
    assert message in hub.devsbus("run", scenario, status=2).err


def test_a_library_need_only_be_in_the_directory_of_the_host_that_uses_it(hub):
    shutil.copy(
        BUILD / "models/libef_pel.so", hub.cluster.nodes["beta"].own_folder(hub.folder / "lab") / "libmine.so"
    )
    there = {"host": "beta", "directory": "lab"}
    run = hub.run(placed(EF_PEL, p1={"host": "alpha"}, p2=there) | {"load": ["mine"]}, "--transport", "shm")
    assert run.outcome == hub.run(EF_PEL, "--single").outcome


def test_devsbus_is_looked_for_at_its_own_path_and_then_on_the_hosts_path(hub):
    folder = hub.folder / " ".join(AWKWARD)
    folder.mkdir()
    copy = shutil.copy(DEVSBUS, folder)
    scenario = hub.save(ping_pong(right={"host": "tcsh@beta"}))
    hub.start("run", scenario, program=copy).wait()

    beta = hub.cluster.nodes["beta"]
    beta.own_folder(folder)
    programs = beta.own_folder(Path("/usr/local/bin"))
    assert "devsbus is not on the PATH of this host" in hub.start("run", scenario, program=copy).wait(1).err
    (programs / "devsbus").symlink_to(DEVSBUS)
    hub.start("run", scenario, program=copy).wait()


@pytest.mark.parametrize("login", [*SHELLS, "srun"])
def test_words_stay_words_whatever_the_login_shell(hub, login):
    if login == "srun":
        allocate(hub)
    folder = hub.folder / " ".join(AWKWARD)
    folder.mkdir()
    variables = {f"V{i}": word for i, word in enumerate(AWKWARD)} | {"LARGE": "x" * 100_000}
    host = "alpha" if login == "srun" else f"{login}@alpha"
    run = hub.run(ping_pong(right=witness(*AWKWARD, host=host, directory=folder.name, environment=variables)))

    seen = json.loads((folder / "right.json").read_text())
    assert (seen["host"], seen["words"], seen["folder"]) == ("alpha", AWKWARD, str(folder))
    assert variables.items() <= seen["environment"].items()
    assert login == "srun" or seen["environment"]["SHELL"] == f"/usr/bin/{login}"
    assert "[right] said\n" in run.out
    assert "[right] complained\n" in run.err


def test_ssh_and_the_remote_devsbus_can_be_replaced(hub):
    (hub.folder / "my config").write_text(
        "Host lab\nHostName beta\nUser zsh\nRequestTTY force\nRemoteCommand top\n"
    )
    devsbus = f"export MODULE='is\nloaded' && {DEVSBUS}"
    hub.run(ping_pong(right=witness(host="lab")), "--ssh", "ssh -F 'my config'", "--remote-devsbus", devsbus)
    seen = hub.seen_by("right")
    assert (seen["host"], seen["environment"]["USER"]) == ("beta", "zsh")
    assert seen["environment"]["MODULE"] == "is\nloaded"


def test_a_host_behind_a_jump_host_finds_the_controller(hub):
    hub.run(ping_pong(right=witness(host="beta")), "--ssh", "ssh -J alpha")
    environment = hub.seen_by("right")["environment"]
    assert environment["SSH_CONNECTION"].startswith("10.77.0.2 ")
    assert environment["DEVSBUS_BUS"].startswith("tcp://10.77.0.1:")


def test_the_bus_can_go_through_a_tunnel(hub):
    tunnel = ["--bind", "tcp://127.0.0.1:5600", "--ssh", "ssh -R 5600:127.0.0.1:5600"]
    hub.run(ping_pong(right=witness(host="beta")), *tunnel)
    assert hub.seen_by("right")["environment"]["DEVSBUS_BUS"] == "tcp://127.0.0.1:5600"


def test_more_federates_start_on_one_host_than_sshd_lets_log_in_at_once(hub):
    names = [f"g{i}" for i in range(24)]
    models = {name: {"type": "generator", "params": {"period": 1, "jobs": 1}} for name in names}
    federates = {name: {"models": [name], "host": "alpha"} for name in names}
    run = hub.run({"models": models, "federates": federates})
    assert (len(run.rows), run.err) == (24, "")


@pytest.mark.parametrize(
    ("federate", "options", "cause"),
    [
        ({"host": "gamma"}, [], "Could not resolve hostname gamma"),
        ({"host": "alpha"}, ["--ssh", "ssh -p 23"], "Connection refused"),
        ({"host": "stranger@alpha"}, [], "Permission denied"),
        ({"host": "10.77.0.2"}, [], "Host key verification failed"),
        ({"host": "alpha"}, ["--ssh", "no-ssh"], "no-ssh: .*not found"),
        ({"host": "alpha"}, ["--ssh", "-p 22"], "-p: .*not found"),
        ({"host": "alpha"}, ["--ssh", "ssh -n"], "needs standard input"),
        ({"host": "alpha"}, ["--remote-devsbus", "no-devsbus"], "no-devsbus: .*not found"),
        ({"host": "alpha", "command": ["no-program"]}, [], "no-program"),
        ({"host": "alpha", "directory": "/no/folder"}, [], "/no/folder.*No such file"),
        (
            {"host": "alpha"},
            ["--bind", "tcp://127.0.0.1:*"],
            "cannot reach the controller at tcp://127.0.0.1",
        ),
    ],
)
def test_a_federate_that_cannot_start_ends_the_run_with_the_cause(hub, federate, options, cause):
    """A journal would have it restarted, if that could help."""
    run = hub.devsbus("run", hub.save(ping_pong(right=federate)), *options, "--journal", "journal", status=1)
    assert re.search(f"federate right on {federate['host']} .*{cause}", run.err, re.DOTALL), run.err
    assert "restarting" not in run.err
    assert not run.err.endswith("?\n"), "ssh ends its lines with a carriage return"


@pytest.mark.parametrize("status", [7, 150])
def test_a_program_that_fails_is_named_with_its_host_and_status(hub, launcher, status):
    command = ["sh", "-c", f"echo no licence >&2; exit {status}"]
    error = hub.devsbus("run", hub.save(ping_pong(right={"host": "beta", "command": command})), status=1).err
    assert re.search(rf"federate right .*beta.*status {status}(.|\n)*no licence", error), error


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGKILL])
def test_nothing_is_left_when_the_run_is_stopped(hub, launcher, number):
    scenario = ping_pong(1e9, left=witness(), right=witness(host="beta"))
    run = hub.start("run", hub.save(scenario), *FILES, start_new_session=True)
    hub.wait_until_tracing()
    assert any("sleep 600" in line for line in hub.cluster.nodes["beta"].processes().values())

    os.killpg(run.process.pid, number)
    run.wait(130 if number == signal.SIGINT else -number)
    hub.wait_until_nothing_is_left()


def test_a_killed_federate_is_started_again_on_its_host(hub, launcher):
    scenario = ping_pong(3000, left={"host": "alpha"}, right={"host": "beta"})
    run = hub.start("run", hub.save(scenario), *FILES, "--journal", "journal", "--realtime", 1500)
    wait_until(lambda: hub.size("trace.csv") > 0)
    os.kill(hub.find("beta", " --bus "), signal.SIGKILL)

    assert re.search("federate right .*beta.*signal 9.*restarting it", run.wait().err), run.err
    assert hub.outcome() == hub.run(scenario, "--single").outcome


@pytest.mark.parametrize("victim", [("hub", "ssh -"), ("beta", "--agent")])
def test_a_federate_whose_ssh_or_agent_is_killed_is_started_again(hub, victim):
    scenario = ping_pong(2000, right=witness(host="beta"))
    run = hub.start("run", hub.save(scenario), *FILES, "--journal", "journal", "--realtime", 1500)
    hub.wait_until_tracing()
    os.kill(hub.find(*victim), signal.SIGKILL)

    assert "restarting it (1 of" in run.wait().err
    assert hub.outcome() == hub.run(ping_pong(2000), "--single").outcome


def test_a_federate_that_was_cut_off_does_not_come_back_ahead_of_its_successor(hub):
    """Its sshd is frozen, so that its agent learns nothing of the loss. The second login waits for the test."""
    scenario = ping_pong(2000, right={"host": "beta"})
    ssh = "mkdir first 2>/dev/null || until test -e go; do sleep 0.05; done; exec ssh"
    options = ["--journal", "journal", "--realtime", 1500, "--silence-timeout", 1, "--ssh", ssh]
    run = hub.start("run", hub.save(scenario), *FILES, *options)
    hub.wait_until_tracing()
    server = hub.find("beta", "sshd: root")
    os.kill(server, signal.SIGSTOP)
    try:
        hub.cluster.hub("ip", "link", "set", "beta", "down")
        run.wait_for_notice("restarting it")
        hub.cluster.hub("ip", "link", "set", "beta", "up")
        run.wait_for_notice("another process has taken the place of federate right")
    finally:
        hub.cluster.hub("ip", "link", "set", "beta", "up")
        os.kill(server, signal.SIGKILL)
    (hub.folder / "go").touch()

    run.wait()
    assert hub.outcome() == hub.run(scenario, "--single").outcome


def test_a_login_that_a_busy_server_drops_is_tried_again(hub):
    hangs_up = "import socket; s = socket.create_server(('', 2222)); print(flush=True); s.accept()[0].close()"
    words = [sys.executable, "-Sc", hangs_up]
    with subprocess.Popen(
        words, stdout=subprocess.PIPE, preexec_fn=hub.cluster.nodes["beta"].enter
    ) as server:
        try:
            server.stdout.readline()
            ssh = "port=22; mkdir tried 2>/dev/null && port=2222; ssh -p $port"
            run = hub.run(ping_pong(right={"host": "beta"}), "--ssh", ssh)
        finally:
            server.kill()
    assert "kex_exchange_identification" in run.err


def test_a_model_that_needs_its_own_process_gets_one_on_the_same_host(hub):
    towns = {"load": ["towns"], "models": {name: {"type": "lone_town"} for name in "ab"}}
    noting = f"hostname >>{hub.folder}/starts; {DEVSBUS}"
    hub.run(towns | {"federates": {"p": {"models": ["a", "b"], "host": "beta"}}}, "--remote-devsbus", noting)
    assert hub.read("starts") == "beta\n" * 3


def test_a_sweep_gives_the_same_rows_on_hosts(hub):
    experiment = {"replications": 2, "factors": {"ef.transducer.jobs": [5, 20]}, "measures": ["end_time"]}
    local = sweeps.sweep(hub, experiment, scenario=EF_PEL).text
    scenario = placed(EF_PEL, p2={"host": "beta"})
    options = ["--federated", "--remote-devsbus", f"hostname >>{hub.folder}/starts; {DEVSBUS}"]
    assert sweeps.sweep(hub, experiment, *options, scenario=scenario, out="remote.csv").text == local
    assert hub.read("starts").count("beta\n") >= 4


def test_srun_is_for_the_nodes_of_the_allocation_unless_a_launcher_is_chosen(hub):
    allocate(hub, "alpha")
    scenario = ping_pong(left=witness(host="alpha"), right=witness(host="beta"))
    for options, expected in [([], ["srun", "ssh"]), (["--launcher", "ssh"], ["ssh", "ssh"])]:
        hub.run(scenario, *options)
        assert [launcher_of(hub.seen_by(name)) for name in ["left", "right"]] == expected

    error = hub.devsbus("run", "s.yaml", "--launcher", "srun", status=2).err
    assert "right is on beta, which is not a node of the Slurm allocation" in error


def test_the_jobs_own_setting_for_standard_input_does_not_reach_srun(hub):
    allocate(hub)
    hub.environment["SLURM_STDINMODE"] = "none"
    hub.run(ping_pong(right=witness(host="beta")))
    assert launcher_of(hub.seen_by("right")) == "srun"


def test_a_cancelled_job_ends_the_run_and_leaves_no_key(hub):
    allocate(hub)
    run = hub.start(
        "run", hub.save(ping_pong(1e9, right=witness(host="beta"))), *FILES, "--journal", "journal"
    )
    hub.wait_until_tracing()
    hub.cluster.hub("scancel", hub.environment["SLURM_JOB_ID"])
    assert "federate right on beta" in run.wait(1).err


def test_a_batch_script_spreads_federates_over_nodes_that_it_does_not_name(hub):
    hub.save(ping_pong(left=witness(), right=witness()))
    script = f"{DEVSBUS} run s.yaml --spread --trace trace.csv 2>errors; echo $? >status"
    words = ["sbatch", "--nodes=2", f"--chdir={hub.folder}", "--wrap", script]
    subprocess.run(
        words,
        preexec_fn=hub.cluster.hub.enter,
        check=True,
        timeout=PATIENCE,
        env=os.environ | hub.environment,
    )
    wait_until(lambda: hub.size("status"))

    assert hub.read("status") == "0\n", hub.read("errors")
    assert [hub.seen_by(name)["host"] for name in ["left", "right"]] == ["alpha", "beta"]
    assert hub.read("trace.csv") == hub.run(ping_pong(), "--single").trace


@pytest.mark.parametrize(
    ("host", "options", "message"),
    [
        ("-oProxyCommand=true", [], "s.yaml:.*host"),
        ("ann@-x", [], "s.yaml:.*host"),
        ("two words", [], "s.yaml:.*host"),
        ("alpha", ["--launcher", "rsh"], '"rsh" is not ssh or srun'),
        ("alpha", ["--launcher", "srun"], "needs a Slurm allocation"),
        ("alpha", ["--spread"], "needs a Slurm allocation"),
        ("alpha", ["--transport", "ipc"], "cannot reach other hosts"),
        ("alpha", ["--bind", "ipc://bus"], "cannot reach other hosts"),
    ],
)
def test_a_mistake_is_refused_before_any_host_is_contacted(hub, host, options, message):
    scenario = hub.save(ping_pong(right={"host": host}))
    run = hub.devsbus("run", scenario, "--ssh", "touch contacted; false", *options, status=2)
    assert re.search(message, run.err), run.err
    assert not Path(hub.folder, "contacted").exists()
