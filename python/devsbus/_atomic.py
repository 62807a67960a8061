"""Models that are Python classes. In a scenario their type is `python`."""

import inspect
import math
from collections.abc import Callable, Mapping
from functools import partial
from typing import Any, Generic, TypeVar

from devsbus._context import Context, Kind, Runner, as_statistics, declared_reason
from devsbus._errors import InputError
from devsbus._generators import GeneratorState
from devsbus._mistakes import find_mistakes
from devsbus._model import Model
from devsbus._native import lib
from devsbus._parameters import read_arguments
from devsbus._ports import derivation_of_class
from devsbus._values import Value, as_text


class PythonModel(Model):
    """Ports are listed as in C: "in, ready: bool". The parameters are those of `__init__`.

    A classmethod `ports` may take parameters too, and return further ports as `(inputs, outputs)`.

    A class with `own_process = True` never shares a process with another such model, or with an earlier run."""

    inputs = ""
    outputs = ""

    # False promises to leave the global generators of `random` and NumPy alone, and saves swapping their states.
    uses_global_random = True

    def report(self) -> Mapping[str, Value]:
        """The model's statistics, at the end of the run."""
        return {}

    def close(self) -> None:
        """Runs however the run ends."""


class Atomic(PythonModel):
    """An atomic DEVS model. Any method may be left out."""

    def advance(self) -> float:
        """The time until the next step, or `math.inf`. Asked after the start and each transition."""
        return math.inf

    def output(self) -> None:
        """Sends, just before `internal`."""

    def internal(self) -> None:
        """The step's change of state."""

    def external(self, port: str, value: Any) -> None:
        """Takes one input."""
        self.keep_schedule()

    @property
    def elapsed(self) -> float:
        """The time since the previous transition."""
        return float(lib.devs_elapsed(self._devsbus.catch_up()))

    def keep_schedule(self) -> None:
        """From `external`: the next step stays exactly when it was, and `advance` is not asked."""
        self._devsbus_keeps = True


class Converter(PythonModel):
    """Stands for a simulator that has a clock and an event list of its own."""

    def next_time(self) -> float:
        """The time on the clock of its next event, or `math.inf`. Asked after the start, each step and each input."""
        return math.inf

    def step(self) -> None:
        """Takes that event, and sends what comes of it."""

    def input(self, port: str, value: Any) -> None:
        """Brings the simulator's clock to `now`, and hands the value over."""


Instance = TypeVar("Instance", bound=PythonModel)


def check_methods(model_class: type[PythonModel]) -> None:
    """Refuses a generator or a coroutine, since calling one would silently do nothing."""
    for name in ("output", "internal", "external") if issubclass(model_class, Atomic) else ("step", "input"):
        method = getattr(model_class, name)
        if inspect.isgeneratorfunction(method) or inspect.iscoroutinefunction(method):
            raise InputError(f"its {name}() must be a plain method, without yield or async")


class ModelRunner(Generic[Instance]):
    def __init__(self, model_class: type[Instance], context: Context) -> None:
        check_methods(model_class)
        self.model = context.model
        self.enter = GeneratorState(context).enter if model_class.uses_global_random else lambda: None
        self.enter()
        self.instance = model_class.__new__(model_class)
        self.instance._devsbus = context
        if model_class.__init__ is not object.__init__:
            model_class.__init__(self.instance, **read_arguments(context, model_class.__init__))
        for mistake in find_mistakes(Atomic if issubclass(model_class, Atomic) else Converter, self.instance):
            lib.devs_model_warn(self.model, as_text(mistake))
        self.schedule()

    def schedule(self) -> None:
        raise NotImplementedError

    def report(self) -> Mapping[str, Any]:
        self.enter()
        return as_statistics(self.instance.report())

    def close(self) -> None:
        self.instance.close()


class AtomicRunner(ModelRunner[Atomic]):
    def schedule(self) -> None:
        advance = self.instance.advance()
        if advance is None:
            raise TypeError("advance() returned None; for never, return math.inf")
        lib.devs_schedule(self.model, advance)

    def step(self) -> None:
        self.enter()
        output: Callable[[], object] = self.instance.output
        if output() is not None:
            raise TypeError("output() returned a value; send it with self.send(port, value)")
        self.instance._devsbus.is_stepping = False
        self.instance.internal()
        self.schedule()

    def input(self, port: str, value: Any) -> None:
        self.enter()
        self.instance._devsbus_keeps = False
        self.instance.external(port, value)
        if not self.instance._devsbus_keeps:
            self.schedule()


class ConverterRunner(ModelRunner[Converter]):
    def schedule(self) -> None:
        time = self.instance.next_time()
        if time is None:
            raise TypeError("next_time() returned None; for never, return math.inf")
        lib.devs_schedule_at(self.model, time)

    def step(self) -> None:
        self.enter()
        self.instance.step()
        self.schedule()

    def input(self, port: str, value: Any) -> None:
        self.enter()
        self.instance.input(port, value)
        self.schedule()


def kind_of(found: object) -> Kind | None:
    """None unless the object is a model class or a decorated glue function."""
    if not (isinstance(found, type) and issubclass(found, Atomic | Converter)):
        return found if isinstance(found, Kind) else None

    runner: Callable[..., Runner] = AtomicRunner if issubclass(found, Atomic) else ConverterRunner
    reason = declared_reason(getattr(found, "own_process", None))
    return Kind(
        "python",
        found.inputs,
        found.outputs,
        partial(runner, found),
        own_process=reason,
        derivation=derivation_of_class(found),
    )
