"""Runs scenarios by the command, and reads their times as exact decimals."""

import csv
import json
import subprocess
from decimal import Decimal
from pathlib import Path
from typing import Any, NamedTuple

EXAMPLES = Path(__file__).resolve().parents[2] / "examples"


class Row(NamedTuple):
    time: Decimal
    model: str
    port: str
    value: Any


class Run:
    def __init__(self, scenario, *options, folder=Path()):
        self.trace_file, self.report_file = folder / "trace.csv", folder / "report.json"
        files = ["--trace", self.trace_file, "--report", self.report_file]
        words = ["devsbus", "run", scenario, *files, *options]
        self.process = subprocess.Popen(words, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True)

    def finish(self):
        """Returns the exit status."""
        with self.process:
            try:
                self.errors = self.process.communicate(timeout=180)[1]
            finally:
                self.process.kill()
        return self.process.returncode

    def succeed(self):
        assert self.finish() == 0, self.errors
        self.text = self.trace_file.read_text()
        self.models = json.loads(self.report_file.read_text())["models"]
        rows = list(csv.reader(self.text.splitlines()))[1:]
        self.trace = [Row(Decimal(time), model, port, json.loads(value)) for time, model, port, value in rows]
        return self

    def rows(self, model, port=None):
        return [row for row in self.trace if row.model == model and port in (None, row.port)]


def run(scenario, *options, **where):
    return Run(scenario, *options, **where).succeed()


def failure(scenario, *options):
    """What a run that must fail prints."""
    failed = Run(scenario, *options)
    assert failed.finish() in (1, 2)
    return failed.errors


def output_of(*words, lines=()):
    text = "".join(f"{line}\n" for line in lines)
    done = subprocess.run([*map(str, words)], input=text, capture_output=True, text=True, timeout=60)
    assert done.returncode == 0, done.stderr
    return done.stdout.splitlines()


def probe_scenario(program, input_at=None, until=None, **params):
    """A probe on a federate of its own. It gets one input, if `input_at` is given."""
    source = {"period": 1, "start": input_at or 0, "jobs": int(input_at is not None)}
    scenario = {
        "models": {
            "source": {"type": "generator", "params": source},
            "probe": {"type": "external", "inputs": "in", "outputs": "out", "params": params},
        },
        "couplings": ["source.out -> probe.in"],
        "federates": {"a": ["source"], "b": {"models": ["probe"], "command": [str(program)]}},
    }
    Path("probe.json").write_text(json.dumps(scenario | ({"until": until} if until else {})))
    return "probe.json"


def network_events(result):
    return [(int(row.time * 10**9), row.port, row.value) for row in result.rows("network")]


def ns3_alone(result, senders, params, number=int):
    """What ns-3 alone delivers of the messages that `senders`, a host for each model, sent in `result`. A whole
    number in the trace was of the type `number`, which decides its length in a message."""

    def payload(value):
        return json.dumps(json.loads(json.dumps(value), parse_int=number), separators=",:")

    options = [f"--{name}={value}" for name, value in params.items()]
    options.append(f"--RngRun={result.models['network']['rng_run']}")
    messages = [
        f"{int(row.time * 10**9)} {senders[row.model]} {row.value['to']} {payload(row.value)}"
        for row in result.trace
        if row.model in senders
    ]
    lines = [line.split(" ", 2) for line in output_of(EXAMPLES / "ns3/build/alone", *options, lines=messages)]
    return [(int(time), f"to_{host}", json.loads(text)) for time, host, text in lines]
