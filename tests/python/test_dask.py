"""Sweeps on a real scheduler with two worker processes, which have a working folder of their own."""

import json
import os
import shutil
import signal
import subprocess
import sys
import time
from pathlib import Path

import distributed
import pytest

import devsbus
from devsbus._bundle import gather

QUIET = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}


def wait_until(condition):
    deadline = time.monotonic() + 40
    while not condition():
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(0.02)


class Cluster:
    def __init__(self, home):
        self.home = home
        self.processes = []
        self.scheduler = self.start(
            "scheduler", "--port=0", "--no-dashboard", "--dashboard-address=127.0.0.1:0"
        )
        wait_until(lambda: (home / "file").exists() and (home / "file").read_text().endswith("}"))
        self.address = json.loads((home / "file").read_text())["address"]
        self.client = distributed.Client(self.address, set_as_default=False)
        self.workers = []

    def start(self, role, *options):
        command = [
            sys.executable,
            "-m",
            f"distributed.cli.dask_{role}",
            "--host=127.0.0.1",
            "--scheduler-file=file",
        ]
        environment = os.environ | {"TMPDIR": str(self.home), "DEVSBUS_CACHE": str(self.home / "cache")}
        self.processes.append(subprocess.Popen([*command, *options], cwd=self.home, env=environment, **QUIET))
        return self.processes[-1]

    def man(self, count=2):
        self.workers = [worker for worker in self.workers if worker.poll() is None]
        options = ["--nthreads=1", "--no-nanny", "--no-dashboard", "--dashboard-address=127.0.0.1:0"]
        self.workers += [self.start("worker", *options) for _ in range(count - len(self.workers))]
        wait_until(lambda: len(self.client.nthreads()) == count)
        return self

    def close(self):
        self.client.close()
        for process in self.processes:
            with process:
                process.kill()


@pytest.fixture(scope="module")
def running(tmp_path_factory):
    cluster = Cluster(tmp_path_factory.mktemp("cluster"))
    yield cluster
    cluster.close()


@pytest.fixture
def cluster(running):
    return running.man()


SLOW = """
import os, time
import devsbus
from helpers import pause

class Slow(devsbus.Atomic):
    def __init__(self, seconds: float = 0, fails: bool = False):
        self.seconds, self.fails, self.done = seconds, fails, False
        self.luck = self.stream("luck").uniform()

    def advance(self):
        return float("inf") if self.done else 1

    def internal(self):
        self.done = True
        pause(self.seconds)
        if self.fails and self.luck < 0.3:
            os.abort() if self.luck < 0.15 else 1 / 0

    def report(self):
        return {"luck": self.luck}
"""


def slow_experiment(folder, replications, **params):
    folder.write("study/slow.py", SLOW)
    folder.write("study/helpers.py", "from time import sleep as pause")
    folder.write(
        "study/s.json", {"models": {"m": {"type": "python", "params": {"model": "slow.Slow", **params}}}}
    )
    return folder.write(
        "study/e.json", {"scenario": "s.json", "replications": replications, "measures": ["m.luck"]}
    )


def read(*names):
    return [Path(name).read_bytes() for name in names]


def test_a_cluster_gives_the_files_of_a_local_sweep_with_all_that_they_need_shipped(
    folder, cluster, examples
):
    shutil.copytree(examples / "python", "models")
    shutil.copy(Path(os.environ["DEVSBUS_BUILD"], "tests/models/libprobes.so"), "models")
    shutil.copytree(examples / "ssq", "parts")
    folder.write("models/all.devsif", 'import "../parts/ssq.devsif";')
    folder.write("data/orders.csv", "time,size\n1,2\n3,4\n")
    models = {
        "source": {"type": "generator", "params": {"period": {"exponential": 1}, "jobs": 20}},
        "cpu": {"type": "simpy", "params": {"model": "cpu.processor", "service": 1}},
        "books": {"type": "transducer"},
        "orders": {"type": "replay", "params": {"file": "../data/orders.csv"}},
        "scale": {"type": "scale"},
        "queue": {"type": "SSQ", "params": {"jobs": 10}},
    }
    couplings = [
        "source.out -> cpu.in",
        "source.out -> books.arrived",
        "cpu.out -> books.solved",
        "orders.out -> scale.in",
    ]
    folder.write("plant/s.json", {"load": ["probes", "all.devsif"], "models": models, "couplings": couplings})
    experiment = {
        "scenario": "plant/s.json",
        "replications": 3,
        "measures": ["books.mean_turnaround", "scale.values", "end_time"],
    }
    folder.write("e.json", experiment | {"factors": {"cpu.service.exponential": [0.5, 0.9]}})

    options = {"models": "models", "replications": 25, "seed": 4, "set": {"source.jobs": 30}}
    devsbus.sweep("e.json", "local.csv", summary="local_summary.csv", **options)
    devsbus.sweep(
        Path("e.json").absolute(), "far.csv", summary="far_summary.csv", dask=cluster.client, **options
    )
    assert read("far.csv", "far_summary.csv") == read("local.csv", "local_summary.csv")
    assert len(Path("far.csv").read_text().splitlines()) == 51


def test_runs_that_fail_or_crash_on_a_worker_are_recorded_as_they_are_here(folder, cluster):
    experiment = slow_experiment(folder, 20, fails=True)
    for name, dask in ("local.csv", None), ("far.csv", cluster.address):
        with pytest.raises(devsbus.RunError, match="of 20 runs failed"):
            devsbus.sweep(experiment, name, dask=dask)
    assert read("far.csv") == read("local.csv")
    causes = Path("far.csv.failures").read_text()
    assert ("SIGABRT" in causes, "ZeroDivisionError" in causes) == (True, True)


def rows_in(name):
    return Path(name).read_text().count("\n") - 1 if Path(name).exists() else 0


def test_a_worker_that_is_killed_in_mid_sweep_loses_no_row(folder, cluster):
    experiment = slow_experiment(folder, 150, seconds=0.02)
    devsbus.sweep(experiment, "local.csv", set={"m.seconds": 0})
    sweep = folder.start_command("sweep", experiment, "--out", "far.csv", "--dask", cluster.address)
    victim = cluster.workers[0]
    wait_until(
        lambda: rows_in("far.csv") > 0
        and any(file.read_text() for file in Path(f"/proc/{victim.pid}/task").glob("*/children"))
    )
    victim.kill()
    victim.wait()
    assert rows_in("far.csv") < 150

    errors = sweep.communicate(timeout=60)[1]
    assert (sweep.returncode, [line for line in errors.splitlines() if " of 150 runs" not in line]) == (0, [])
    assert read("far.csv") == read("local.csv")


def test_an_interrupted_sweep_goes_on_anywhere(folder, cluster):
    experiment = slow_experiment(folder, 100, seconds=0.02)
    devsbus.sweep(experiment, "local.csv", set={"m.seconds": 0})
    sweep = folder.start_command("sweep", experiment, "--out", "far.csv", "--dask", cluster.address)
    wait_until(lambda: rows_in("far.csv") > 0)
    sweep.send_signal(signal.SIGINT)
    assert "--resume goes on from there" in sweep.communicate(timeout=60)[1]
    assert sweep.returncode == 130

    devsbus.sweep(experiment, "far.csv", resume=True)
    assert read("far.csv") == read("local.csv")


def test_only_what_is_named_is_shipped(folder, cluster):
    experiment = slow_experiment(folder, 2)
    folder.write(
        "study/helpers.py",
        "from pathlib import Path\npause = eval(Path(__file__).with_name('pause.txt').read_text())",
    )
    folder.write("study/pause.txt", "abs")
    with pytest.raises(devsbus.RunError, match="No such file or directory"):
        devsbus.sweep(experiment, "far.csv", dask=cluster.address)
    assert rows_in(devsbus.sweep(experiment, "far.csv", dask=cluster.address, ship="study/pause.txt")) == 2


def test_a_cluster_that_is_not_there_has_no_worker_or_is_lost_ends_the_sweep(folder, tmp_path_factory):
    experiment = slow_experiment(folder, 2)
    empty = Cluster(tmp_path_factory.mktemp("empty"))
    try:
        earlier = folder.write("earlier.csv", "the rows of an earlier sweep")
        with pytest.raises(devsbus.RunError, match="has had no worker for 1 s"):
            devsbus.sweep(experiment, earlier, dask=empty.address, join_timeout=1)
        assert Path(earlier).read_text().strip() == "the rows of an earlier sweep"

        sweep = folder.start_command(
            "sweep", experiment, "--out=far.csv", "--resume", "--join-timeout=4", "--dask", empty.address
        )
        wait_until(
            lambda: empty.client.run_on_scheduler(lambda dask_scheduler: len(dask_scheduler.tasks)) > 0
        )
    finally:
        empty.close()
    assert f"the Dask scheduler at {empty.address} was lost" in sweep.communicate(timeout=60)[1]

    with pytest.raises(devsbus.RunError, match="cannot reach a Dask scheduler"):
        devsbus.sweep(experiment, "far.csv", dask=empty.address, join_timeout=0.5, resume=True)


def make_security(folder):
    """The cluster and its clients share one certificate, which is also their authority."""
    key, certificate = str(folder.path / "key.pem"), str(folder.path / "certificate.pem")
    request = "openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=test -days 1"
    subprocess.run([*request.split(), "-keyout", key, "-out", certificate], check=True, **QUIET)
    files = {
        f"tls_{role}_{kind}": file
        for role in ("client", "scheduler", "worker")
        for kind, file in (("key", key), ("cert", certificate))
    }
    return distributed.Security(require_encryption=True, tls_ca_file=certificate, **files)


@pytest.mark.parametrize("protocol", ["inproc", "tls"])
def test_a_cluster_that_only_this_program_can_reach_does_the_runs(folder, monkeypatch, protocol):
    experiment = slow_experiment(folder, 3)
    devsbus.sweep(experiment, "local.csv")

    # Dask would otherwise look for its route to the internet, to make up an inproc:// address.
    monkeypatch.setattr("distributed.comm.inproc.global_manager._ip", "127.0.0.1")
    options = dict.fromkeys(["dashboard_address", "worker_dashboard_address"], "127.0.0.1:0")
    if protocol == "tls":
        options |= {"security": make_security(folder), "host": "127.0.0.1"}
    with (
        distributed.LocalCluster(n_workers=1, processes=False, protocol=protocol, **options) as cluster,
        distributed.Client(cluster.scheduler_address, security=cluster.security) as client,
    ):
        assert cluster.scheduler_address.startswith(protocol)
        for name, dask in ("client.csv", client), ("cluster.csv", cluster):
            devsbus.sweep(experiment, name, dask=dask, join_timeout=10)
        assert read("client.csv", "cluster.csv") == read("local.csv", "local.csv")
        assert distributed.default_client() is client
        assert client.submit(abs, -1).result() == 1

    with pytest.raises(devsbus.InputError, match="an open client"):
        devsbus.sweep(experiment, "closed.csv", dask=client)


def test_unpacked_fmus_and_plain_folders_of_modules_are_shipped(folder):
    files = {
        "oven.fmu/modelDescription.xml": "",
        "shop.py": "from shared import books",
        "shared/books.py": "",
        "shared/draft.py": "def (",
    }
    expected = {folder.write(name, text) for name, text in files.items()}
    folder.write("oven.py", "")
    assert {*gather([], ["oven.fmu", "shop.Till"], [folder.path]).files} == expected


def test_a_program_is_shipped_with_what_it_imports(folder, cluster):
    folder.write("study/bin/gains.py", "def double(x): return 2 * x")
    program = f"""\
        #!{sys.executable}
        import devsbus, gains
        with devsbus.join() as bus:
            bus.report(doubled=gains.double(bus.params["gain"]))
    """
    folder.write("study/bin/meter.py", program).chmod(0o755)
    models = {"meter": {"type": "external", "params": {"gain": 0}}}
    lab = {"models": ["meter"], "command": ["./meter.py"], "directory": "bin"}
    folder.write("study/s.json", {"models": models, "federates": {"lab": lab}})
    experiment = {"scenario": "s.json", "factors": {"meter.gain": [1, 4]}, "measures": ["meter.doubled"]}
    file = folder.write("study/e.json", experiment)
    rows = devsbus.sweep(file, "r.csv", dask=cluster.address).read_text().splitlines()
    assert [row.rpartition(",")[2] for row in rows[1:]] == ["2", "8"]
