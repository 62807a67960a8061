"""Runs the built command as a user would, and ends whatever a test leaves running."""

import json
import os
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
PATIENCE = 60
ENDLESS = [TIMING / "ping_pong.yaml", "--until", "1e9", "--trace", "trace.csv", "--report", "report.json"]

# Every way to run a scenario that must give the same trace.
MODES = {
    "single": ["--single"],
    "tcp": [],
    "ipc": ["--transport", "ipc"],
    "shm": ["--transport", "shm"],
    "plain": ["--plain"],
}


class Run:
    """A devsbus process."""

    def __init__(self, folder, arguments, **options):
        self.folder = folder
        environment = {**os.environ, "DEVSBUS_MODELS": str(BUILD / "tests/models"), "TMPDIR": str(folder)}
        streams = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
        self.process = subprocess.Popen(
            [DEVSBUS, *map(str, arguments)],
            cwd=folder,
            env=environment,
            encoding="utf-8",
            **(streams | options),
        )

    def wait(self, status=0):
        self.out, self.err = self.process.communicate(timeout=PATIENCE)
        assert self.process.returncode == status, self.err
        return self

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
        self.runs.append(Run(self.folder, arguments, **options))
        return self.runs[-1]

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
        files = ["--trace", "trace.csv", "--report", "report.json"]
        run = self.devsbus("run", self.save(scenario), *files, *options, status=status)
        run.trace = self.read("trace.csv")
        run.rows = run.trace.splitlines()[1:]
        run.report = self.report()
        return run

    def read(self, name):
        return (self.folder / name).read_bytes().decode()

    def report(self):
        return json.loads(self.read("report.json"))

    def wait_until_tracing(self):
        trace = self.folder / "trace.csv"
        wait_until(lambda: trace.exists() and trace.stat().st_size > 0)

    def close(self):
        for run in self.runs:
            if run.process.returncode is None:
                run.process.kill()
                run.process.communicate()


def free_address():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return f"tcp://127.0.0.1:{probe.getsockname()[1]}"


def wait_until(condition):
    deadline = time.monotonic() + PATIENCE
    while not condition():
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(0.01)


def is_alive(pid):
    try:
        return Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[0] != "Z"
    except (FileNotFoundError, ProcessLookupError):
        return False
