"""A program as a federate: it keeps its own main loop, and runs a scenario's model of the type `external`."""

import contextlib
import math
import os
from collections.abc import Callable, Iterator, Mapping
from functools import cached_property, lru_cache
from pathlib import Path
from types import TracebackType
from typing import Any, Literal, NoReturn, Self, TypeGuard, TypeVar, cast, overload

from devsbus._client import IS_KNOWN, Client, Parameters, ServedContext, shorten_outcomes, unfinished
from devsbus._context import suggest
from devsbus._errors import LONGEST_TRACEBACK, InputError, describe
from devsbus._files import find_file
from devsbus._model import Collector, Distribution, Duration, Stream
from devsbus._native import ffi, lib
from devsbus._values import Value, as_text, text_of, to_native, to_python

Made = TypeVar("Made")

LARGEST_INTEGER = 2**63 - 1

# No value of the library's has this kind.
NO_KIND = 255
ABSENT = ffi.new("devs_value *", [NO_KIND])


@lru_cache(maxsize=4096)
def encode_name(name: str) -> bytes:
    if not isinstance(name, str):
        raise TypeError(f"the name of a port must be text, and is {name!r:.100}")
    return as_text(name)


class Inputs(list[tuple[str, Any]]):
    """A loop over it sets the federate's `sender` for each input."""

    __slots__ = "federate", "senders"
    federate: "Federate"
    senders: dict[int, bytes]  # by the identity of each input, since the list may be sorted

    def __iter__(self) -> Iterator[tuple[str, Any]]:
        federate, senders = self.federate, self.senders
        try:
            for one in list.__iter__(self):
                federate._sender = senders.get(id(one))
                yield one
        finally:
            federate._sender = None

    def __reduce__(self) -> tuple[Any, ...]:
        return list, (self[:],)


class Federate:
    """What `join` returns. All that the program does between two requests is one step of its model.

    A misused call raises InputError and has no effect. If the run fails, here or elsewhere, calls raise RunError.
    """

    def __init__(self, client: Client) -> None:
        self._client, self._pointer = client, client.pointer
        self._received = ffi.new("devs_value *")
        self._sender: bytes | None = None
        self._served: dict[Any, tuple[ServedContext, Parameters]] = {}
        self._objects: dict[tuple[ServedContext, str, str], object] = {}

    def _model(self, call: str) -> tuple[ServedContext, Parameters]:
        model = lib.devs_federate_model(self._pointer)
        self._client.check_use(call)
        if model not in self._served:
            context = ServedContext(self._client, model)
            self._served[model] = context, Parameters(context)
        return self._served[model]

    @property
    def now(self) -> float:
        """The time of the step, or the run's end time."""
        time: float = lib.devs_federate_now(self._pointer)
        if time == math.inf:
            self._client.check("now")
        return time

    @property
    def path(self) -> str:
        return text_of(lib.devs_path(self._model("path")[0].model))

    @property
    def params(self) -> Mapping[str, Any]:
        return self._model("params")[1]

    @overload
    def request_time(
        self, time: float, interruptible: bool = True, *, wait: Literal[True] = True
    ) -> float: ...
    @overload
    def request_time(self, time: float, interruptible: bool = True, *, wait: bool) -> float | None: ...
    def request_time(self, time: float, interruptible: bool = True, *, wait: bool = True) -> float | None:
        """Ends the step, and returns the time of the next: `time`, or if `interruptible`, that of an earlier input.

        Returns `math.inf` once the run has ended. Without `wait`, returns None if the step has yet to come."""
        try:
            if not wait:
                return self._client.attempt(
                    "request_time", lib.devs_federate_request, time, bool(interruptible)
                )
            granted: float = lib.devs_federate_request(self._pointer, time, bool(interruptible))
        except TypeError:
            raise TypeError(f"request_time: the time must be a number, and is {time!r:.100}") from None
        return granted if 0 <= granted < math.inf else self._client.wait("request_time")

    def receive(self) -> list[tuple[str, Any]]:
        """Takes the inputs that have not been taken, as (port, value), oldest first."""
        inputs, pointer, value = Inputs(), self._pointer, self._received
        inputs.federate = self
        inputs.senders = senders = {}
        while port := lib.devs_federate_receive(pointer, value):
            one = ffi.string(port).decode(), to_python(value)
            inputs.append(one)
            senders[id(one)] = ffi.string(lib.devs_federate_sender(pointer))
        if not inputs:
            self._client.check("receive")
        return inputs

    @property
    def sender(self) -> str:
        """In a loop over `receive()`: the path of the model that sent the input. Empty if it came from outside."""
        if self._sender is None:
            raise InputError("sender: it is known only within a loop directly over receive()")
        return self._sender.decode()

    def latest(self, port: str, default: Any = None) -> Any:
        """The last value that came on the port, taken or not, or `default` if none has."""
        value = lib.devs_federate_latest(self._pointer, encode_name(port), ABSENT[0])
        if value.kind != NO_KIND:
            return to_python(value)
        self._client.check("latest")
        return default

    def send(self, port: str, value: Value = None) -> None:
        if type(value) is float:
            status = lib.devs_federate_send_real(self._pointer, encode_name(port), value)
        elif type(value) is int and -LARGEST_INTEGER <= value <= LARGEST_INTEGER:
            status = lib.devs_federate_send_integer(self._pointer, encode_name(port), value)
        else:
            kept: list[Any] = []
            status = lib.devs_federate_send(self._pointer, encode_name(port), convert("send", value, kept))
        if status:
            self._client.check("send")

    def report(self, statistics: Mapping[str, Value] | None = None, /, **named: Value) -> None:
        """Sets statistics for the report, in place of any earlier values, at any time before the leave."""
        for name, value in {**(statistics or {}), **named}.items():
            kept: list[Any] = []
            if lib.devs_federate_report(self._pointer, as_text(name), convert("report", value, kept)):
                self._client.check("report")

    def file_path(self, name: str | os.PathLike[str]) -> Path:
        """The absolute path of a file or folder that is named relative to the scenario. It must exist there."""
        return find_file(lib.devs_federate_registry(self._pointer), name)

    def _find(
        self, call: str, make: Callable[..., Made], function: Any, name: str, *arguments: float
    ) -> Made:
        context = self._model(call)[0]
        key = context, call, name
        if key not in self._objects:
            pointer = function(context.model, as_text(name), *arguments)
            self._client.check(call)
            self._objects[key] = make(context, pointer)
        return cast(Made, self._objects[key])

    def stream(self, name: str) -> Stream:
        """Each call with one name gives the same stream, as each of those below gives the same object."""
        return self._find("stream", Stream, lib.devs_stream_new, name)

    def distribution(self, name: str) -> Distribution:
        """A parameter that is a number or a distribution."""
        return self._find("distribution", Distribution, lib.devs_parameter_distribution, name)

    def duration(self, name: str) -> Duration:
        """Likewise, but never negative."""
        return self._find("duration", Duration, lib.devs_parameter_duration, name)

    def tally(self, name: str) -> Collector:
        """It weighs each observation alike."""
        return self._find("tally", Collector, lib.devs_tally_new, name)

    def level(self, name: str, first_value: float = 0) -> Collector:
        """It keeps each value until the next, and weighs it by how long that was."""
        return self._find("level", Collector, lib.devs_level_new, name, first_value)

    @cached_property
    def _indices(self) -> dict[str, int]:
        selected = self._model("paths")[0].model
        models: list[Any] = []
        while model := lib.devs_federate_select(self._pointer, len(models)):
            models.append(model)
        if selected in models:
            lib.devs_federate_select(self._pointer, models.index(selected))
        return {text_of(lib.devs_path(model)): index for index, model in enumerate(models)}

    @property
    def paths(self) -> list[str]:
        """Those of all the models that the program serves, in the order of SELECT."""
        return [*self._indices]

    def select(self, path: str) -> None:
        """Makes the calls concern that model until the next request. Only the one whose step it is may send."""
        if path not in self._indices:
            raise InputError(f'select: the program serves no model "{path}"{suggest(path, self._indices)}')
        lib.devs_federate_select(self._pointer, self._indices[path])
        self._client.check_use("select")

    def fail(self, reason: str) -> NoReturn:
        """Ends the run with an error that has the model's path, the time and `reason`, and raises that."""
        unfinished.discard(self._client)
        self._client.fail(str(reason).encode(errors="replace"))
        self._client.check("fail")
        raise AssertionError("the failure was lost")

    def leave(self, *, wait: bool = True) -> None:
        """Hands in the statistics. If the run goes on, the model is passive, and this returns when the run ends."""
        if not wait:
            self._client.attempt("leave", lib.devs_federate_leave)
            return
        lib.devs_federate_leave(self._pointer)
        self._client.wait("leave")
        unfinished.discard(self._client)

    def fileno(self) -> int:
        """A descriptor that becomes readable when `poll` can complete a call that did not wait."""
        descriptor = int(lib.devs_federate_descriptor(self._pointer))
        if descriptor < 0:
            self._client.check("fileno")
        return descriptor

    def poll(self) -> float | None:
        """None while a call is pending. Then what a request returns: 0 after the join, and inf after the leave."""
        return self._client.attempt("poll", lambda pointer: None)

    async def _complete(self) -> float:
        import asyncio

        loop, is_readable = asyncio.get_running_loop(), asyncio.Event()
        while (time := self.poll()) is None:
            is_readable.clear()
            loop.add_reader(self, is_readable.set)
            try:
                await is_readable.wait()
            finally:
                loop.remove_reader(self)
        return time

    async def request_time_async(self, time: float, interruptible: bool = True) -> float:
        """As `request_time`, while asyncio's other tasks go on."""
        granted = self.request_time(time, interruptible, wait=False)
        return await self._complete() if granted is None else granted

    def _end_by(self, exception: BaseException) -> None:
        unfinished.discard(self._client)
        if isinstance(exception, Exception):
            reason = describe(exception, with_traceback=True)
            if not lib.devs_federate_error(self._pointer) and len(reason) < LONGEST_TRACEBACK:
                exception.__dict__[IS_KNOWN] = True
            self._client.fail(reason)
        elif isinstance(exception, SystemExit):
            self._client.fail(f"the program called exit({exception.code!r})".encode(errors="replace"))
        else:
            lib.devs_federate_interrupt(self._pointer, as_text(f"the program got {type(exception).__name__}"))

    def __enter__(self) -> Self:
        return self

    def __exit__(
        self, kind: type[BaseException] | None, exception: BaseException | None, trace: TracebackType | None
    ) -> None:
        if os.getpid() != self._client.process:
            return
        if is_failure(exception):
            self._end_by(exception)
            return
        with self._ending_on_error():
            self._client.wait("leave")
            self.leave()

    @contextlib.contextmanager
    def _ending_on_error(self) -> Iterator[None]:
        try:
            yield
        except BaseException as exception:
            self._end_by(exception)
            raise

    async def __aenter__(self) -> Self:
        with self._ending_on_error():
            await self._complete()
        return self

    async def __aexit__(
        self, kind: type[BaseException] | None, exception: BaseException | None, trace: TracebackType | None
    ) -> None:
        if is_failure(exception):
            self._end_by(exception)
            return
        with self._ending_on_error():
            await self._complete()
            self.leave(wait=False)
            await self._complete()
        unfinished.discard(self._client)


def is_failure(exception: BaseException | None) -> TypeGuard[BaseException]:
    return exception is not None and not (isinstance(exception, SystemExit) and exception.code in (None, 0))


def convert(call: str, value: Value, kept: list[Any]) -> Any:
    try:
        return to_native(value, kept)
    except (TypeError, ValueError, OverflowError) as error:
        raise type(error)(f"{call}: {error}") from None


def join(
    name: str | None = None,
    bus: str | None = None,
    *,
    keys: str | os.PathLike[str] | None = None,
    join_timeout: float | None = None,
    insecure: bool = False,
    several: bool = False,
    wait: bool = True,
) -> Federate:
    """Joins a run as the federate `name`, and returns at time 0, within its model's first step.

    A program that `devsbus run` has started needs no arguments. With `several`, it may be given several models.
    Without `wait` the join is left pending, as for `async with`."""
    client = Client()
    texts = {"name": name, "bus": bus, "keys": keys and os.fspath(keys), "join-timeout": join_timeout}
    for option, value in texts.items():
        if value is not None:
            lib.devs_federate_set(client.pointer, option.encode(), as_text(str(value)))
    for flag, is_set in (("insecure", insecure), ("several", several)):
        if is_set:
            lib.devs_federate_set(client.pointer, flag.encode(), ffi.NULL)

    federate = Federate(client)
    shorten_outcomes()
    unfinished.add(client)
    with federate._ending_on_error():
        if wait:
            lib.devs_federate_join(client.pointer)
            client.wait("join")
        else:
            client.attempt("join", lib.devs_federate_join)
    return federate
