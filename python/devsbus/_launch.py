"""Runs the command in a process of its own, as a shell would, and reads what it wrote."""

import contextlib
import os
import re
import signal
import subprocess
import sys
import tempfile
import threading
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import IO, Any

from devsbus._errors import InputError, RunError
from devsbus._notebook import GivenModels
from devsbus._results import Result, read_report, read_trace
from devsbus._results import Row as Row  # results that were pickled name it here
from devsbus._scenario import FILE, ScenarioText, format_yaml

PathLike = str | os.PathLike[str]

# With -P, nothing is imported from the working folder.
COMMAND = [sys.executable, "-P", "-m", "devsbus"]

WRONG_INPUT = 2
INTERRUPTED = 130

# A program's own output, or the request to start one.
URGENT_LINE = re.compile(r"\[[^\s\]]+\] |devsbus: waiting \S+ s for federate ")
FOLLOW_SECONDS = 0.1


def format_changes(changes: Mapping[str, Any] | None) -> list[str]:
    return [f"{path}={format_yaml(value)}" for path, value in (changes or {}).items()]


def format_options(options: Mapping[str, Any]) -> list[str]:
    """`time_limit=2` is --time-limit=2, True is a flag, and a list is the option many times."""
    words = []
    for key, value in options.items():
        name = "--" + key.replace("_", "-")
        values = (
            format_changes(value) if key == "set" else value if isinstance(value, list | tuple) else [value]
        )
        words += [
            name if one is True else f"{name}={one}" for one in values if one is not None and one is not False
        ]
    return words


@contextlib.contextmanager
def collecting_errors() -> Iterator[tuple[IO[bytes], list[str]]]:
    """Gives a file for the command's standard error, and a list that in the end has its lines. Those that cannot
    wait are printed as they come instead. A pipe could be kept open by a process that a model has started."""
    kept: list[str] = []
    has_ended = threading.Event()

    def follow(descriptor: int) -> None:
        offset, partial, is_last = 0, b"", False
        while not is_last:
            is_last = has_ended.wait(FOLLOW_SECONDS)
            while more := os.pread(descriptor, 1 << 20, offset):
                offset += len(more)
                *lines, partial = (partial + more).split(b"\n")
                for line in (each.decode(errors="replace") + "\n" for each in lines):
                    (sys.stderr.write if URGENT_LINE.match(line) else kept.append)(line)
        kept.append(partial.decode(errors="replace"))

    with tempfile.TemporaryFile() as file:
        follower = threading.Thread(target=follow, args=[file.fileno()], daemon=True)
        follower.start()
        try:
            yield file, kept
        finally:
            has_ended.set()
            follower.join()


def launch(words: list[str], *, has_monitor: bool = False, **popen_options: Any) -> tuple[int, str]:
    """Returns the exit status and what was written to standard error. Ctrl-C ends the command in good order.

    A monitor's URL cannot wait for the end, as standard error does, so it comes through a pipe."""
    with contextlib.ExitStack() as stack:
        errors, lines = stack.enter_context(collecting_errors())
        reader, writer = map(stack.enter_context, map(open, os.pipe(), "rw"))
        if has_monitor:
            words = [*words, f"--monitor-descriptor={writer.fileno()}"]
            popen_options["pass_fds"] = [writer.fileno()]

        with subprocess.Popen([*COMMAND, *words, "--quiet"], stderr=errors, **popen_options) as process:
            try:
                writer.close()
                if url := reader.readline():
                    print("monitor:", url, end="", file=sys.stderr, flush=True)
                process.wait()
            except KeyboardInterrupt:
                process.send_signal(signal.SIGINT)
                process.wait()
                raise
    return process.returncode, "".join(lines)


def conclude(status: int, errors: str, report: dict[str, Any] | None = None) -> None:
    message = errors.strip().removeprefix("devsbus: ") or f"the command ended with status {status}"
    if status == 0:
        sys.stderr.write(errors)
    elif status == INTERRUPTED:
        raise KeyboardInterrupt
    elif status == WRONG_INPUT:
        raise InputError(message)
    else:
        raise RunError(message, report)


def list_folders(models: PathLike | Iterable[PathLike]) -> list[PathLike]:
    return [models] if isinstance(models, str | os.PathLike) else [*models]


def write_inputs(
    scenario: PathLike | Mapping[str, Any], options: dict[str, Any], folder: Path
) -> ScenarioText | None:
    """Writes what the command cannot be given in words, and changes the options to name it."""
    given = GivenModels()
    text = ScenarioText(scenario, given) if isinstance(scenario, Mapping) else None
    if text:
        options["scenario_text"] = folder / FILE
        options["scenario_text"].write_bytes(bytes(text))

    options["set"] = given.name_in_changes(options.get("set"))
    if given.models:
        given.save(folder / "models")
        options["models"] = [folder / "models", *list_folders(options.get("models") or [])]
    return text


def run(scenario: PathLike | Mapping[str, Any], *, trace: bool | PathLike = True, **options: Any) -> Result:
    """As `devsbus run`, whose options are keywords here: `seed=7, set={"server.servers": 2}, single=True`.

    The scenario is a file or a dict. In a dict, a model's type may be a class or a decorated glue function.
    The trace is read into the result if `trace` is True, and goes to a file instead if it is a path.
    """
    with tempfile.TemporaryDirectory(prefix="devsbus-") as folder:
        report_file, trace_file = Path(folder, "report.json"), Path(folder, "trace.csv")
        files = {"report": report_file, "trace": trace_file if trace is True else trace}
        if "report" in options:
            raise TypeError("the report is in the result")

        notation = {"python_report": True, "python_trace": trace is True}
        written = write_inputs(scenario, options, Path(folder))
        name = FILE if isinstance(scenario, Mapping) else os.fspath(scenario)
        words = ["run", name, *format_options(options | files | notation)]
        status, errors = launch(words, has_monitor=any(word.startswith("--monitor=") for word in words))
        text = report_file.read_bytes() if report_file.exists() else b""
        report = read_report(text) if text else None
        if written and report and "error" in report:
            report["error"] = written.name_places(report["error"])
        conclude(status, written.name_places(errors) if written else errors, report)
        return Result(report or {}, read_trace(trace_file) if trace is True else [])


def sweep(experiment: PathLike, out: PathLike, *, dask: Any = None, **options: Any) -> Path:
    """As `devsbus sweep`, whose options are keywords here. `dask` is a scheduler's address, a client or a cluster.

    Returns `out`. If any run fails, the rest are done and written before RunError is raised.
    """
    words = ["sweep", os.fspath(experiment), *format_options(options | {"out": out})]
    if dask is None or dask is False:
        conclude(*launch(words))
    else:
        from devsbus._cluster import find_cluster, serving

        cluster = find_cluster(dask)
        with serving(cluster) as popen_options:
            conclude(*launch([*words, f"--dask={cluster.address}"], **popen_options))
    return Path(out)
