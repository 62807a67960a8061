"""The library's client, with its errors as exceptions, and the end of a program that has joined."""

import atexit
import math
import os
import sys
from collections.abc import Callable, Iterator, Mapping
from types import TracebackType
from typing import Any

from devsbus._context import Context, Kind, suggest
from devsbus._errors import InputError, RunError, describe
from devsbus._native import ffi, lib
from devsbus._parameters import read_json
from devsbus._values import text_of

# The library returns this often from a wait, so that Python can handle signals.
SIGNAL_SECONDS = 0.1


class Client:
    def __init__(self) -> None:
        pointer = lib.devs_federate_new()
        if not pointer:
            raise MemoryError

        # A forked child has none of the library's threads, and leaves the federate to its parent.
        self.process = process = os.getpid()
        self.pointer = ffi.gc(
            pointer, lambda own: lib.devs_federate_free(own) if os.getpid() == process else None
        )
        self.notice_count = 0
        self.has_ended = False  # the run
        lib.devs_federate_forgive_misuse(pointer)
        lib.devs_federate_set_timeout(pointer, SIGNAL_SECONDS)

    def check_use(self, call: str) -> None:
        if misuse := lib.devs_federate_take_misuse(self.pointer):
            raise InputError(f"{call}: {text_of(misuse)}")

    def check(self, call: str) -> None:
        """Raises what has gone wrong, if anything has."""
        self.check_use(call)
        while notice := lib.devs_federate_notice(self.pointer, self.notice_count):
            self.notice_count += 1
            print("devsbus:", text_of(notice), file=sys.stderr)

        if message := lib.devs_federate_error(self.pointer):
            is_invalid = lib.devs_federate_status(self.pointer) == lib.DEVS_INVALID
            error = InputError(text_of(message)) if is_invalid else RunError(text_of(message))
            error.__dict__[IS_OUTCOME] = True
            if str(error).startswith("the controller ended the run"):
                error.__dict__[IS_KNOWN] = True
            raise error

    def wait(self, call: str) -> float:
        """Completes a pending call. After an error, it waits until the controller knows of it."""
        self.check_use(call)
        while (time := lib.devs_federate_poll(self.pointer)) < 0:
            if not lib.devs_federate_error(self.pointer):
                self.check(call)
        return self.conclude(call, time)

    def conclude(self, call: str, time: float) -> float:
        self.check(call)
        self.has_ended = time == math.inf
        return time

    def attempt(self, call: str, function: Callable[..., Any], *arguments: Any) -> float | None:
        """Makes a call that does not wait. None if it is pending."""
        lib.devs_federate_set_timeout(self.pointer, 0)
        try:
            function(self.pointer, *arguments)
            self.check_use(call)
            time = lib.devs_federate_poll(self.pointer)
        finally:
            lib.devs_federate_set_timeout(self.pointer, SIGNAL_SECONDS)
        return None if time < 0 else self.conclude(call, time)

    def fail(self, reason: bytes) -> None:
        lib.devs_federate_fail(self.pointer, reason.replace(b"\0", b" "))
        while lib.devs_federate_poll(self.pointer) < 0:
            pass


class ServedContext(Context):
    """A model's streams and collectors may be used only while the program has the federate."""

    def __init__(self, client: Client, model: Any) -> None:
        super().__init__(model, Kind("external", "", "", NotImplemented))
        self.client = client

    def catch_up(self) -> Any:
        lib.devs_federate_model(self.client.pointer)
        self.client.check_use("a stream, a collector or a parameter")
        return self.model


class Parameters(Mapping[str, Any]):
    """Each is converted when it is first read, so that the library knows which never were."""

    def __init__(self, context: Context) -> None:
        self._context = context
        self._values: dict[str, Any] = {}
        self._names: dict[str, None] = {}
        while name := lib.devs_parameter_name(context.model, len(self._names)):
            self._names[text_of(name)] = None

    def __getitem__(self, name: str) -> Any:
        if name not in self._values:
            model = self._context.catch_up()
            if name not in self._names:
                path = text_of(lib.devs_path(model))
                raise KeyError(f'{path} has no parameter "{name}"{suggest(str(name), self._names)}')
            self._values[name] = read_json(model, name)
        return self._values[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._names)

    def __len__(self) -> int:
        return len(self._names)

    def __repr__(self) -> str:
        return repr(dict(self))


# Those that have joined and not left.
unfinished: set[Client] = set()

# Attributes that mark an exception: as the outcome of the run and not a mistake at that line, and as one that the
# controller has in full.
IS_OUTCOME = "_devsbus_is_outcome"
IS_KNOWN = "_devsbus_is_known"


@atexit.register
def end_unfinished() -> None:
    """A program that ends in mid-run without leaving may have ended by mistake, so that fails the run."""
    uncaught = getattr(sys, "last_value", None)
    for client in [client for client in unfinished if client.process == os.getpid()]:
        if client.has_ended and not uncaught:
            lib.devs_federate_set_timeout(client.pointer, math.inf)
            lib.devs_federate_leave(client.pointer)
        elif uncaught:
            lib.devs_federate_interrupt(client.pointer, describe(uncaught, with_traceback=True))
        else:
            reason = b"the program ended without leaving; call leave(), or join in a with statement"
            lib.devs_federate_interrupt(client.pointer, reason)


def shorten_outcomes() -> None:
    """An uncaught outcome of the run is printed without a traceback, which would only point at a request. What
    `devsbus run` will print is not printed twice."""
    usual = sys.excepthook

    def hook(kind: type[BaseException], exception: BaseException, trace: TracebackType | None) -> None:
        if hasattr(exception, IS_KNOWN) and "DEVSBUS_LAUNCHED" in os.environ:
            return
        if hasattr(exception, IS_OUTCOME):
            print("devsbus:", exception, file=sys.stderr)
        else:
            usual(kind, exception, trace)

    if usual is sys.__excepthook__:
        sys.excepthook = hook
