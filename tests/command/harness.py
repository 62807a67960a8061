"""Runs the built command as a user would, and ends whatever a test leaves running."""

import contextlib
import json
import os
import random
import re
import select
import socket
import subprocess
import time
from pathlib import Path

import yaml

ROOT = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ.get("DEVSBUS_BUILD", ROOT / "build"))
DEVSBUS = BUILD / "devsbus"
EF_PEL = ROOT / "examples/ef_pel/ef_pel.yaml"
SCENARIOS = ROOT / "tests/scenarios"
TIMING = ROOT / "bench/scenarios"
PING_PONG = TIMING / "ping_pong.yaml"
WORKSHOP = SCENARIOS / "workshop.yaml"
SANITIZED = bool(os.environ.get("DEVSBUS_SANITIZE"))
PATIENCE = 60
FILES = ["--trace", "trace.csv", "--report", "report.json"]
ENDLESS = [PING_PONG, "--until", "1e9", *FILES]

# Every way to run a scenario that must give the same trace.
MODES = {
    "single": ["--single"],
    "tcp": [],
    "ipc": ["--transport", "ipc"],
    "shm": ["--transport", "shm"],
    "plain": ["--plain"],
    "hierarchical": ["--engine", "hierarchical"],
    "hierarchical single": ["--engine", "hierarchical", "--single"],
}


class Run:
    """A process of devsbus, or of another program."""

    def __init__(self, folder, arguments, environment=None, program=DEVSBUS, **options):
        self.folder = folder
        self.notices = b""
        usual = {
            **os.environ,
            "DEVSBUS_MODELS": str(BUILD / "tests/models"),
            "TMPDIR": str(folder),
            "DEVSBUS_CACHE": str(BUILD / "cache"),
        }
        streams = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
        self.process = subprocess.Popen(
            [program, *map(str, arguments)],
            cwd=folder,
            env=usual | (environment or {}),
            encoding="utf-8",
            **(streams | options),
        )

    def wait(self, status=0):
        self.out, self.err = self.process.communicate(timeout=PATIENCE)
        self.err = self.notices.decode() + (self.err or "")
        assert self.process.returncode == status, self.err
        return self

    def wait_for_notice(self, text):
        while text.encode() not in self.notices:
            assert select.select([self.process.stderr], [], [], PATIENCE)[0], self.notices
            more = os.read(self.process.stderr.fileno(), 4096)
            assert more, self.notices
            self.notices += more

    def wait_until_asleep(self):
        """Until a model of it or of a child sleeps. Returns all those processes."""
        wait_until(lambda: any("nanosleep" in kernel_wait(pid) for pid in [self.process.pid, *self.children]))
        return [self.process.pid, *self.children]

    @property
    def peak_megabytes(self):
        return (
            int(re.search(r"VmHWM:\s+(\d+)", Path(f"/proc/{self.process.pid}/status").read_text())[1]) / 1000
        )

    @property
    def children(self):
        pid = self.process.pid
        return [int(child) for child in Path(f"/proc/{pid}/task/{pid}/children").read_text().split()]


class Shell:
    """A working folder, and the processes started in it."""

    def __init__(self, folder):
        self.folder = folder
        self.runs = []

    def start(self, *arguments, **options):
        run = Run(self.folder, arguments, **options)
        self.runs.append(run)
        return run

    def devsbus(self, *arguments, status=0):
        return self.start(*arguments).wait(status)

    def save(self, scenario):
        """Takes a file, YAML text, bytes or a dict, and returns a file's name."""
        if isinstance(scenario, Path):
            return scenario
        if isinstance(scenario, dict):
            scenario = yaml.safe_dump(scenario, sort_keys=False)
        (self.folder / "s.yaml").write_bytes(scenario.encode() if isinstance(scenario, str) else scenario)
        return "s.yaml"

    def run(self, scenario, *options, status=0):
        """Runs a scenario, and adds its trace, the trace's rows and its report to the result."""
        run = self.devsbus("run", self.save(scenario), *FILES, *options, status=status)
        run.trace = self.read("trace.csv")
        run.rows = run.trace.splitlines()[1:]
        run.report = self.report()
        run.outcome = self.outcome()
        return run

    def read(self, name):
        return (self.folder / name).read_bytes().decode()

    def report(self):
        return json.loads(self.read("report.json"))

    def outcome(self):
        """All that must be the same however a scenario is run."""
        return self.read("trace.csv"), self.report()["models"]

    def size(self, name):
        try:
            return (self.folder / name).stat().st_size
        except FileNotFoundError:
            return 0

    def wait_until_tracing(self):
        wait_until(lambda: self.size("trace.csv") > 0)

    def close(self):
        for run in self.runs:
            with run.process:
                run.process.kill()


def free_address():
    """Below the ephemeral ports, which a connection could take while a controller is down."""
    while True:
        with contextlib.suppress(OSError), socket.socket() as probe:
            probe.bind(("127.0.0.1", random.SystemRandom().randrange(10000, 23000)))
            return f"tcp://127.0.0.1:{probe.getsockname()[1]}"


def wait_until(condition):
    deadline = time.monotonic() + PATIENCE
    while not condition():
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(0.002)


def kernel_wait(pid):
    """The kernel's function in which its main thread waits."""
    return Path(f"/proc/{pid}/wchan").read_text()


def is_alive(pid):
    try:
        return Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[0] != "Z"
    except (FileNotFoundError, ProcessLookupError):
        return False
