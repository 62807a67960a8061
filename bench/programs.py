"""A hop between two programs that use the client library, beside our own federates and HELICS."""

import json
import sys
import tempfile
from functools import partial
from pathlib import Path

from contenders import HERE, Contenders
from harness import Command, Contender, Sample, Target, race
from package import PEERS
from package import hop as python_hop

TRANSPORTS = ["tcp", "shm"]
CORES = ["ipc", "zmq"]


def hop(run: Contenders, program: Command, hops: int, transport: str) -> Sample:
    """ping_pong.yaml, with a program for each processor."""
    processor = {"type": "external", "inputs": "in", "outputs": "out"}
    command = [*map(str, program)]
    scenario = {
        "models": {
            "serve": {"type": "generator", "params": {"period": 1, "jobs": 1}},
            "ping": processor,
            "pong": processor,
        },
        "couplings": ["serve.out -> ping.in", "ping.out -> pong.in", "pong.out -> ping.in"],
        "federates": {
            "left": {"models": ["serve", "ping"], "command": command},
            "right": {"models": ["pong"], "command": command},
        },
    }
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "programs.json")
        file.write_text(json.dumps(scenario))
        return run.hop(file, hops, transport)


def compare(language: str, ours: dict[str, Contender], helics: dict[str, Contender], rounds: int) -> None:
    targets = [Target(f"programs, {kind}", f"federates, {kind}", at_most=1.1) for kind in TRANSPORTS]
    targets += [Target(name, f"programs, {kind}", at_least=1) for name in helics for kind in TRANSPORTS]
    race(f"A hop between two programs in {language}, in µs", ours | helics, targets, rounds)


def programs(run: Contenders, rounds: int) -> None:
    hops = 5000
    in_c: dict[str, Contender] = {}
    in_python: dict[str, Contender] = {}
    for kind in TRANSPORTS:
        in_c[f"federates, {kind}"] = partial(run.hop, HERE / "scenarios/ping_pong.yaml", hops, kind)
        in_c[f"programs, {kind}"] = partial(
            hop, run, [run.build.absolute() / "bench/program_ping_pong"], hops, kind
        )
        in_python[f"federates, {kind}"] = partial(python_hop, hops, kind)
        in_python[f"programs, {kind}"] = partial(
            hop, run, [sys.executable, PEERS.absolute() / "program_ping_pong.py"], hops, kind
        )

    helics: Command = [sys.executable, PEERS / "helics_ping_pong.py"]
    compare("C", in_c, {f"HELICS {core}": partial(run.helics_hop, core, hops) for core in CORES}, rounds)
    compare(
        "Python",
        in_python,
        {f"HELICS {core}": partial(run.helics_hop, core, hops, helics) for core in CORES},
        rounds,
    )
