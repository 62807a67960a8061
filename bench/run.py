"""Times devsbus beside its baselines and peers, and prints each of our targets as met or MISSED.
docs/performance.md has the method and the figures."""

import argparse
import json
import signal
import tempfile
from collections.abc import Callable
from functools import partial
from itertools import product
from pathlib import Path
from statistics import median

from contenders import HERE, Contenders, Peaks
from devsif import devsif
from harness import Contender, Target, race, spread, verdict
from live import monitor, pacing
from losses import FEDERATES, seconds_to_end
from package import dask, python
from processes import crowd, processes
from programs import programs
from structure import structure
from sweeps import sweep
from training import training
from viewing import viewing

from engines import devstone, load, queue, ssq

SCENARIOS = HERE / "scenarios"
PING_PONG = SCENARIOS / "ping_pong.yaml"
TWO_PLANTS = SCENARIOS / "two_plants.yaml"
FACTORY = HERE.parent / "examples/factory/factory.yaml"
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


def write_ring(file: Path, service: int, delay: int) -> Path:
    names = [f"p{number}" for number in range(RING_SIZE)]
    models = {name: {"type": "processor", "params": {"service": service}} for name in names}
    couplings = [
        f"{name}.out -> {following}.in after {delay}"
        for name, following in zip(names, names[1:] + names[:1], strict=True)
    ]
    scenario = {
        "models": {"serve": {"type": "generator", "params": {"period": 1, "jobs": 1}}, **models},
        "couplings": [f"serve.out -> p0.in after {delay}", *couplings],
        "federates": {name: [name] for name in names} | {"p0": ["p0", "serve"]},
    }
    file.write_text(json.dumps(scenario))
    return file


def ring(run: Contenders, rounds: int) -> None:
    with tempfile.TemporaryDirectory() as folder:
        one_group = write_ring(Path(folder, "one_group.json"), service=1, delay=0)
        many_groups = write_ring(Path(folder, "many_groups.json"), service=0, delay=1)
        bare: dict[str, Contender] = {
            f"ZeroMQ {shape}": partial(run.bare_ring, shape, RING_SIZE, RING_HOPS)
            for shape in ["hub", "direct"]
        }
        ours: dict[str, Contender] = {
            kind: partial(run.hop, one_group, RING_HOPS, kind) for kind in TRANSPORTS
        }
        ours |= {
            f"{kind}, a group each": partial(run.hop, many_groups, RING_HOPS, kind) for kind in TRANSPORTS
        }
        targets = [Target(name, baseline, at_most=1.2) for baseline in bare for name in ours]
        race(f"A hop round a ring of {RING_SIZE} federates, in µs", bare | ours, targets, rounds)

        for file, kind in product([one_group, many_groups], TRANSPORTS):
            peaks = run.peaks(file, f"--until={2 * RING_HOPS}", f"--transport={kind}")
            met = verdict("at most 10 and 32", peaks.federate <= 10 and peaks.controller <= 32)
            print(
                f"  {file.stem} over {kind}: {peaks.federate:.1f} MB a federate, {peaks.controller:.1f} MB the controller; {met}"
            )


def memory(run: Contenders, rounds: int) -> None:
    """The tenth that is allowed is for the noise of the allocator and of shared libraries' pages."""

    def median_peaks(scenario: Path, until: int, kind: str) -> Peaks:
        options = [f"--until={until}", f"--transport={kind}", "--trace=/dev/null"]
        samples = [run.peaks(scenario, *options) for _ in range(min(rounds, 3))]
        return Peaks(median(each.controller for each in samples), median(each.federate for each in samples))

    print("\nPeak memory with the trace on, in MB, and with ten times the events")
    cases = [(TWO_PLANTS, 100000), (SCENARIOS / "runaway.yaml", 100000), (PING_PONG, 3000), (FACTORY, 1000)]
    for (scenario, until), kind in product(cases, TRANSPORTS):
        short, long = median_peaks(scenario, until, kind), median_peaks(scenario, 10 * until, kind)
        met = verdict(
            "within 10%", long.controller <= 1.1 * short.controller and long.federate <= 1.1 * short.federate
        )
        print(
            f"  {scenario.name} over {kind}: controller {short.controller:.1f} then {long.controller:.1f},"
            f" federate {short.federate:.1f} then {long.federate:.1f}; {met}",
            flush=True,
        )


def journal(run: Contenders, rounds: int) -> None:
    """The cases are one frame at a time, a realistic model, and the most bytes that a run can send."""
    cases = [
        (PING_PONG, "--until=10000"),
        (PING_PONG, "--until=100000 --transport=shm"),
        (FACTORY, "--until=3000 --trace=/dev/null"),
        (TWO_PLANTS, "--until=200000 --trace=/dev/null"),
    ]
    for scenario, options in cases:
        contenders: dict[str, Contender] = {
            "without": partial(run.seconds, scenario, *options.split()),
            "with a journal": partial(run.seconds_with_journal, scenario, *options.split()),
        }
        target = Target("with a journal", "without", at_most=None if "shm" in options else 1.1)
        race(f"{scenario.name} {options}, in seconds", contenders, [target], rounds)


def keys(run: Contenders, rounds: int) -> None:
    contenders: dict[str, Contender] = {
        name: partial(run.seconds_apart, PING_PONG, FEDERATES, name != "without")
        for name in ["without", "with keys"]
    }
    race("ping_pong.yaml over tcp, in seconds", contenders, [Target("with keys", "without")], rounds)


def losses(run: Contenders, rounds: int) -> None:
    """A silent peer is lost 12.5 s after its last sign of life, and the bound allows half a second to exit."""
    print("\nSeconds from a signal to one process until all the others have exited")
    cases = [(signal.SIGKILL, 2.0, rounds), (signal.SIGSTOP, 13.0, 1)]
    for (number, bound, count), victim, kind in product(
        cases, ["controller", "right"], ["tcp", "ipc", "shm"]
    ):
        samples = [
            seconds_to_end(run.build / "devsbus", PING_PONG, kind, victim, number) for _ in range(count)
        ]
        print(
            f"  {number.name} to {victim} over {kind}: {spread(samples)}; {verdict(f'all at most {bound}', max(samples) <= bound)}",
            flush=True,
        )


BENCHMARKS: dict[str, Callable[[Contenders, int], None]] = {
    each.__name__: each
    for each in [
        queue,
        ssq,
        devstone,
        load,
        processes,
        crowd,
        devsif,
        sweep,
        structure,
        hop,
        peers,
        python,
        programs,
        dask,
        training,
        groups,
        ring,
        memory,
        journal,
        keys,
        losses,
        monitor,
        pacing,
        viewing,
    ]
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
