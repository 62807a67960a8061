"""The package's exceptions, and the text of a model's."""

import contextlib
import traceback
from collections.abc import Iterator
from pathlib import Path
from typing import Any

# A message of the library holds 2,048 bytes, and begins with the model's path.
LONGEST_TRACEBACK = 1600


class Error(Exception):
    """Anything that devsbus refuses or fails at."""


class InputError(Error):
    """A scenario, an experiment or an argument is wrong. The command's exit status would be 2."""


class RunError(Error):
    """A run went wrong. The command's exit status would be 1. `report` is the run's, if it has one."""

    def __init__(self, message: str, report: dict[str, Any] | None = None) -> None:
        super().__init__(message)
        self.report = report


class MissingExtra(InputError, ImportError):
    pass


@contextlib.contextmanager
def needing(extra: str) -> Iterator[None]:
    """Wraps the import of an optional package, so that its absence gives advice on installing it."""
    try:
        yield
    except ModuleNotFoundError as error:
        raise MissingExtra(
            f'there is no module "{error.name}"; install it with: pip install "devsbus[{extra}]"'
        ) from error


def leave_out_our_frames(summary: traceback.TracebackException) -> None:
    here = Path(__file__).parent
    summary.stack[:] = [
        frame
        for frame in summary.stack
        if Path(frame.filename).parent != here and not frame.filename.startswith("<frozen")
    ]
    for earlier in summary.__cause__, summary.__context__:
        if earlier:
            leave_out_our_frames(earlier)


def describe(exception: BaseException, with_traceback: bool = False) -> bytes:
    """The exception on a line of its own, and then as much of its traceback as fits, from the end. An
    InputError is only its message, unless `with_traceback`."""
    if isinstance(exception, InputError) and not with_traceback:
        return str(exception).encode(errors="replace")

    # SimPy raises a copy of what a process raised, from its own loop.
    cause = exception.__cause__
    if cause and type(cause) is type(exception) and repr(cause) == repr(exception):
        exception = cause

    summary = traceback.TracebackException.from_exception(exception)
    leave_out_our_frames(summary)
    headline = f"{type(exception).__name__}: {exception}".removesuffix(": ").partition("\n")[0][:200]
    text = "".join(summary.format()).rstrip().encode(errors="replace")
    if text == headline.encode(errors="replace"):
        return text
    if len(text) > LONGEST_TRACEBACK:
        text = b"Traceback (its last part):\n" + text[-LONGEST_TRACEBACK:].partition(b"\n")[2]
    return headline.encode(errors="replace") + b"\n" + text
