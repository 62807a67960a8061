"""DEVSIF's two models on both engines and composed, and a large model."""

import json
import os
import subprocess
import tempfile
import time
from functools import partial
from pathlib import Path

from contenders import HERE, Contenders
from harness import Contender, Sample, Target, race

from engines import FLOOR, JOBS, NANOSECONDS, SSQ, floor, per_job

WAYS = {
    "hierarchical": ["--no-compose", "--engine=hierarchical"],
    "event list": ["--no-compose"],
    "composed": [],
}
GAINS = [Target("hierarchical", "composed"), Target("event list", "composed")]
QUEUES = 250


def per_transition(run: Contenders, scenario: Path, *options: str) -> Sample:
    report = run.report(scenario, *options)
    return Sample(
        NANOSECONDS * report["seconds"] / report["transitions"], (report["transitions"], report["models"])
    )


def write_large(folder: Path) -> Path:
    """250 queues of four components, side by side in one coupled model."""
    components = " ".join(f"q{number} : SSQ(jobs = {JOBS // QUEUES});" for number in range(QUEUES))
    (folder / "large.devsif").write_text(
        f'import "{SSQ.resolve()}/ssq.devsif"; coupled model Large component : {{ {components} }} end Large;'
    )
    (folder / "large.json").write_text(
        json.dumps({"load": ["large.devsif"], "models": {"all": {"type": "Large"}}})
    )
    return folder / "large.json"


def devsif(run: Contenders, rounds: int) -> None:
    queue: dict[str, Contender] = {FLOOR: partial(floor, run)}
    queue |= {
        way: partial(per_job, run, SSQ / "compiled.yaml", f"--set=ssq.jobs={JOBS}", *WAYS[way])
        for way in WAYS
    }
    race("A job of compiled.yaml, in ns", queue, [Target("composed", FLOOR, at_most=1.3), *GAINS], rounds)

    lan = HERE.parent / "examples/csma_cd/csma_cd.yaml"
    network: dict[str, Contender] = {
        way: partial(per_transition, run, lan, "--until=3e8", *WAYS[way]) for way in WAYS
    }
    race("A transition of csma_cd.yaml, in ns", network, GAINS, rounds)

    with tempfile.TemporaryDirectory() as folder:
        large = write_large(Path(folder))
        began = time.monotonic()
        command = [run.build / "devsbus", Path("compile"), large.with_suffix(".devsif"), Path("--quiet")]
        subprocess.run(command, check=True, env=os.environ | {"DEVSBUS_CACHE": folder})
        print(
            f"\n{4 * QUEUES} components compile, once and with no cache, in {time.monotonic() - began:.1f} s"
        )

        many: dict[str, Contender] = {
            way: partial(per_job, run, large, *WAYS[way]) for way in ["event list", "composed"]
        }
        race("A job among them, in ns", many, [Target("event list", "composed", at_least=1)], rounds)
