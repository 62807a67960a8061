"""What every model in Python can do."""

import contextlib
import dis
from functools import lru_cache
from itertools import pairwise
from types import FunctionType
from typing import Any, cast

from devsbus._clock import TICKS_PER_UNIT
from devsbus._context import Context
from devsbus._native import lib
from devsbus._values import Value, as_text, text_of


class LibraryObject:
    """An object of the C library, which lasts as long as its model."""

    def __init__(self, context: Context, pointer: Any) -> None:
        if not pointer:
            raise ValueError("the library refused it")
        self._context = context
        self._own = pointer

    @property
    def _pointer(self) -> Any:
        self._context.catch_up()
        return self._own


class Distribution(LibraryObject):
    """A parameter with this annotation is a number or a distribution, with a random stream of its own."""

    def draw(self) -> float:
        return float(lib.devs_draw(self._pointer))


class Duration(Distribution):
    """A `Distribution` that is never negative."""

    def draw(self) -> float:
        """In whole ticks, so that a simulator that adds them up in floats stays on the ticks."""
        drawn = super().draw()
        return int(drawn * TICKS_PER_UNIT + 0.5) / TICKS_PER_UNIT if drawn < 2**21 else drawn


class Stream(LibraryObject):
    """Random variates that depend only on the seed, the replication, the model's path and the stream's name."""

    def uniform(self, low: float = 0, high: float = 1) -> float:
        return float(lib.devs_uniform(self._pointer, low, high))

    def integer(self, low: int, high: int) -> int:
        """Both ends are included."""
        return int(lib.devs_uniform_integer(self._pointer, low, high))

    def bernoulli(self, probability: float) -> bool:
        return bool(lib.devs_bernoulli(self._pointer, probability))

    def exponential(self, mean: float) -> float:
        return float(lib.devs_exponential(self._pointer, mean))

    def normal(self, mean: float, deviation: float) -> float:
        return float(lib.devs_normal(self._pointer, mean, deviation))


class Collector(LibraryObject):
    """A tally or a level, which reports by itself."""

    def observe(self, value: float) -> None:
        lib.devs_observe(self._pointer, value)


def assigns_sender(method: FunctionType) -> bool:
    """Whether it has `self.sender = ...`. An instruction may load two variables, of which the last counts."""
    own = method.__code__.co_varnames[:1]
    return any(
        (store.opname, store.argval) == ("STORE_ATTR", "sender")
        and (load.argval[-1:] if isinstance(load.argval, tuple) else (load.argval,)) == own
        for load, store in pairwise(dis.get_instructions(method))
    )


@lru_cache(maxsize=256)
def has_own_sender(model_class: type) -> bool:
    members = (member for base in model_class.__mro__ for member in vars(base).values())
    return any(isinstance(member, FunctionType) and assigns_sender(member) for member in members)


class Sender:
    """The attribute `sender`. Unlike a property, it gives way to a model's own attribute of that name, wherever
    that is defined."""

    def __get__(self, model: Any, owner: type | None = None) -> str:
        if model is None:
            raise AttributeError("only a running model has a sender")
        with contextlib.suppress(AttributeError):
            return cast(str, super(Model, model).sender)  # type: ignore[misc]
        with contextlib.suppress(AttributeError):
            return cast(str, type(model).__getattr__(model, "sender"))
        if has_own_sender(cast(Any, type(model))):
            raise AttributeError(
                f"{type(model).__name__} has its own attribute 'sender', and has not set it yet"
            )
        return cast(Context, model._devsbus).sender()


class Model:
    """The base of `Atomic`, `Converter` and the glue of other simulators. Times are in the scenario's units."""

    _devsbus: Context

    # The path of the model that sent the input which is being taken. Empty for the outside, and at other times.
    sender: Any = Sender()

    @property
    def path(self) -> str:
        return text_of(lib.devs_path(self._devsbus.catch_up()))

    @property
    def now(self) -> float:
        return float(lib.devs_now(self._devsbus.catch_up()))

    def send(self, port: str, value: Value = None) -> None:
        self._devsbus.send(port, value)

    def stream(self, name: str) -> Stream:
        """Each call starts the stream of that name anew, so keep it."""
        return Stream(self._devsbus, lib.devs_stream_new(self._devsbus.catch_up(), as_text(name)))

    def tally(self, name: str) -> Collector:
        """It weighs each observation alike."""
        return Collector(self._devsbus, lib.devs_tally_new(self._devsbus.catch_up(), as_text(name)))

    def level(self, name: str, first_value: float = 0) -> Collector:
        """It keeps each value until the next, and weighs it by how long that was."""
        return Collector(
            self._devsbus, lib.devs_level_new(self._devsbus.catch_up(), as_text(name), first_value)
        )
