"""Times devsbus beside its baselines and peers. docs/performance.md has the method and the figures."""

import argparse
import json
import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path

from contenders import HERE, Contenders
from harness import Contender, Target, race, verdict

SCENARIOS = HERE / "scenarios"
PING_PONG = SCENARIOS / "ping_pong.yaml"
TWO_PLANTS = SCENARIOS / "two_plants.yaml"
RING_SIZE = 256
RING_HOPS = 40 * RING_SIZE
TRANSPORTS = ["tcp", "shm"]


def hop(run: Contenders, rounds: int) -> None:
    contenders: dict[str, Contender] = {"ZeroMQ round trip": run.round_trip}
    contenders |= {kind: partial(run.hop, PING_PONG, 20000, kind) for kind in ["tcp", "ipc", "shm"]}
    targets = [
        Target("tcp", "ZeroMQ round trip", at_most=1.15),
        Target("shm", "ZeroMQ round trip", at_most=0.1),
    ]
    race("A hop of ping_pong.yaml, in µs", contenders, targets, rounds)


def peers(run: Contenders, rounds: int) -> None:
    hops = 2000
    others: dict[str, Contender] = {
        f"HELICS {core}": partial(run.helics_hop, core, hops) for core in ["ipc", "udp", "tcp", "zmq"]
    }
    others["mosaik"] = partial(run.mosaik, hops)
    contenders: dict[str, Contender] = {"devsbus tcp": partial(run.hop, PING_PONG, hops, "tcp"), **others}
    race(
        "The same hop on the peers, in µs",
        contenders,
        [Target(name, "devsbus tcp", at_least=1) for name in others],
        rounds,
    )


def groups(run: Contenders, rounds: int) -> None:
    contenders: dict[str, Contender] = {"single": partial(run.seconds, TWO_PLANTS, "--single")}
    contenders |= {kind: partial(run.seconds, TWO_PLANTS, f"--transport={kind}") for kind in TRANSPORTS}
    contenders["two singles, halved"] = partial(run.seconds_side_by_side, TWO_PLANTS)
    targets = [Target("single", kind, at_least=1.7) for kind in TRANSPORTS]
    race(
        "two_plants.yaml, in seconds", contenders, [*targets, Target("single", "two singles, halved")], rounds
    )


def write_ring(folder: Path) -> Path:
    names = [f"p{number}" for number in range(RING_SIZE)]
    models = {name: {"type": "processor", "params": {"service": 1}} for name in names}
    couplings = [
        f"{name}.out -> {after}.in" for name, after in zip(names, names[1:] + names[:1], strict=True)
    ]
    scenario = {
        "models": {"serve": {"type": "generator", "params": {"period": 1, "jobs": 1}}, **models},
        "couplings": ["serve.out -> p0.in", *couplings],
        "federates": {name: [name] for name in names} | {"p0": ["p0", "serve"]},
    }
    (folder / "ring.json").write_text(json.dumps(scenario))
    return folder / "ring.json"


def ring(run: Contenders, rounds: int) -> None:
    with tempfile.TemporaryDirectory() as folder:
        file = write_ring(Path(folder))
        contenders: dict[str, Contender] = {
            f"ZeroMQ {shape}": partial(run.bare_ring, shape, RING_SIZE, RING_HOPS)
            for shape in ["hub", "direct"]
        }
        contenders |= {kind: partial(run.hop, file, RING_HOPS, kind) for kind in TRANSPORTS}
        targets = [Target(kind, "ZeroMQ hub", at_most=1.2) for kind in TRANSPORTS]
        targets += [Target(kind, "ZeroMQ direct") for kind in TRANSPORTS]
        race(f"A hop round a ring of {RING_SIZE} federates, in µs", contenders, targets, rounds)

        for kind in TRANSPORTS:
            peaks = run.peaks(file, f"--until={4 * RING_HOPS}", f"--transport={kind}")
            met = verdict(peaks.federate <= 10 and peaks.controller <= 32)
            print(
                f"  {kind}: {peaks.federate:.1f} MB a federate, {peaks.controller:.1f} MB the controller; at most 10 and 32: {met}"
            )


def memory(run: Contenders, rounds: int) -> None:
    """The allowance is for the noise of the allocator and of shared libraries' pages."""
    print("\nPeak memory with the trace on, in MB, and with ten times the events")
    cases = [(TWO_PLANTS, 100000), (SCENARIOS / "runaway.yaml", 50000), (PING_PONG, 5000)]
    for scenario, until in cases:
        for kind in TRANSPORTS:
            short, long = (
                run.peaks(scenario, f"--until={end}", f"--transport={kind}", "--trace=/dev/null")
                for end in [until, 10 * until]
            )
            met = verdict(long.controller <= 1.1 * short.controller and long.federate <= 1.1 * short.federate)
            print(
                f"  {scenario.name} over {kind}: controller {short.controller:.1f} then {long.controller:.1f},"
                f" federate {short.federate:.1f} then {long.federate:.1f}; within 10%: {met}",
                flush=True,
            )


BENCHMARKS: dict[str, Callable[[Contenders, int], None]] = {
    each.__name__: each for each in [hop, peers, groups, ring, memory]
}


def main() -> None:
    parser = argparse.ArgumentParser(prog="./dev bench", description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME", help=f"{', '.join(BENCHMARKS)}; all by default")
    parser.add_argument("--rounds", type=int, default=5, help="how often each contender runs (5)")
    parser.add_argument("--build", type=Path, required=True, help=argparse.SUPPRESS)
    parser.add_argument("--helics", type=Path, required=True, help=argparse.SUPPRESS)
    arguments = parser.parse_args()
    if unknown := [name for name in arguments.names if name not in BENCHMARKS]:
        parser.error(f"there is no benchmark {unknown[0]}; choose from {', '.join(BENCHMARKS)}")
    if arguments.rounds < 1:
        parser.error("--rounds must be at least 1")

    print(f"Medians of {arguments.rounds} rounds, with the least and the greatest.")
    for name in arguments.names or BENCHMARKS:
        BENCHMARKS[name](Contenders(arguments.build, arguments.helics), arguments.rounds)


if __name__ == "__main__":
    main()
