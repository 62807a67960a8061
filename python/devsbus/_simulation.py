"""A run in this process, whose loop belongs to the caller."""

import dataclasses
import os
import tempfile
import warnings
import weakref
from collections.abc import Callable, Iterable, Mapping
from itertools import count, takewhile
from typing import Any, NamedTuple, Self, cast

from devsbus._atomic import kind_of
from devsbus._errors import Error, InputError, RunError
from devsbus._files import registries
from devsbus._generators import GeneratorState
from devsbus._host import OWN_MODELS, Host, pending_interruptions
from devsbus._launch import PathLike, format_changes, list_folders
from devsbus._native import ffi, lib
from devsbus._notebook import GivenModels
from devsbus._parameters import key_of
from devsbus._results import read_report
from devsbus._scenario import FILE, ScenarioText
from devsbus._values import Value, as_text, text_of, to_native, to_python


class Output(NamedTuple):
    time: float
    port: str
    value: Any


def free(pointer: Any, host: Host) -> None:
    """The garbage collector may call this in the middle of another run's step, so that run's generator state
    is restored."""
    generators = GeneratorState.current
    host.library.enter()
    lib.devs_simulation_free(pointer)
    host.library.leave()
    generators.enter()


def to_parameter(given: Any, kept: list[Any]) -> Any:
    """A model in Python takes any object. For one that is no value, the library holds a record in its place, which
    it refuses to a parameter that is annotated as a bool, a number or text."""
    try:
        native = to_native(given, kept, warns=False)
        fields = (native.fields[i].value for i in range(native.length))
        if native.kind != lib.DEVS_RECORD or all(field.kind != lib.DEVS_RECORD for field in fields):
            return native
    except (TypeError, OverflowError):
        pass
    return to_native({"object": type(given).__name__}, kept)


class Simulation:
    """Every model runs here, whatever the scenario's `federates` say. It starts at the first call that needs it
    running. After an error, every later call raises that again. Use it from one thread at a time."""

    def __init__(
        self,
        scenario: PathLike | Mapping[str, Any] | None = None,
        *,
        seed: int | None = None,
        replication: int = 0,
        until: float | None = None,
        set: Mapping[str, Any] | None = None,
        models: PathLike | Iterable[PathLike] = (),
        engine: str | None = None,
        trace: PathLike | None = None,
    ) -> None:
        """The scenario and the options are as for `run`. Without a scenario, describe one with `add` and `couple`."""
        given = GivenModels()
        self._text = ScenarioText(scenario, given) if isinstance(scenario, Mapping) else None
        changes = format_changes(given.name_in_changes(set))
        self._is_busy = False
        self._warning_count = 0
        self._own = lib.devs_simulation_new()
        if not self._own:
            raise MemoryError
        self._host = Host(lib.devs_simulation_registry(self._own))
        self._host.given |= given.kinds()
        self._free = weakref.finalize(self, free, self._own, self._host)

        lib.devs_simulation_set_watch(self._own, lib.on_watch, ffi.NULL)
        for folder in [*list_folders(models), *filter(None, os.environ.get("DEVSBUS_MODELS", "").split(":"))]:
            lib.devs_simulation_add_folder(self._own, os.fsencode(folder))
        for change in changes:
            lib.devs_simulation_change(self._own, as_text(change))
        if self._text:
            with tempfile.NamedTemporaryFile(prefix="devsbus-") as file:
                file.write(bytes(self._text))
                file.flush()
                lib.devs_simulation_load_as(self._own, os.fsencode(file.name), as_text(FILE))
        elif scenario is not None:
            lib.devs_simulation_load(self._own, os.fsencode(cast(PathLike, scenario)))
        lib.devs_simulation_add_folder(self._own, os.fsencode(OWN_MODELS))

        if seed is not None:
            lib.devs_simulation_set_seed(self._own, seed)
        if until is not None:
            kept: list[Any] = []
            lib.devs_simulation_set(self._own, b"until", to_native(until, kept))
        if engine is not None:
            lib.devs_simulation_set_engine(self._own, as_text(engine))
        if trace is not None:
            lib.devs_simulation_set_trace(self._own, os.fsencode(trace))
        lib.devs_simulation_set_replication(self._own, replication)
        self._check()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def close(self) -> None:
        """Frees it, and completes its trace."""
        self._require_idle()
        self._free()

    def _require_idle(self) -> None:
        if self._is_busy:
            raise Error(
                "the simulation is in the middle of a call; its own models cannot drive it, nor can another thread"
            )

    @property
    def _pointer(self) -> Any:
        if not self._free.alive:
            raise Error("the simulation is closed")
        return self._own

    def _call_running(self, function: Callable[..., Any], *arguments: Any) -> Any:
        """Calls a function of the library in which models may run."""
        self._require_idle()
        pointer, generators, library = self._pointer, GeneratorState.current, self._host.library
        library.enter()
        registries.append(self._host.registry)
        try:
            self._is_busy = True
            result = function(pointer, *arguments)
        finally:
            self._is_busy = False
            registries.remove(self._host.registry)
            library.leave()
            generators.enter()
        self._check()
        return result

    def _check(self) -> None:
        if pending_interruptions:
            interruption = pending_interruptions.pop()
            pending_interruptions.clear()
            self.close()
            raise interruption

        while warning := lib.devs_simulation_warning(self._own, self._warning_count):
            self._warning_count += 1
            warnings.warn(self._describe(warning), RuntimeWarning, stacklevel=4)

        message = lib.devs_simulation_error(self._own)
        if not message:
            return
        cause, self._host.exception = self._host.exception, None
        if isinstance(cause, KeyboardInterrupt):
            raise cause
        if lib.devs_simulation_finish(self._own) == lib.DEVS_INVALID:
            raise InputError(self._describe(message)) from cause
        raise RunError(self._describe(message), self._report()) from cause

    def _describe(self, message: Any) -> str:
        return self._text.name_places(text_of(message)) if self._text else text_of(message)

    def _report(self) -> dict[str, Any]:
        return read_report(text_of(lib.devs_simulation_python_report(self._own)))

    def add(self, name: str, model: object, /, **parameters: Any) -> None:
        """`model` is a type's name, a class of `Atomic` or `Converter`, or a decorated function of glue."""
        self._require_idle()
        kind = kind_of(model)
        if kind:
            handle = f"{getattr(model, '__name__', name)}#{len(self._host.given)}"
            self._host.given[handle] = dataclasses.replace(kind, objects=parameters)
            parameters = {key_of(key, parameters): value for key, value in parameters.items()} | {
                "model": handle
            }
        elif not isinstance(model, str):
            raise TypeError(f"{model!r} is neither the name of a type nor a model")

        top = lib.devs_simulation_top(self._pointer)
        component = lib.devs_add(top, as_text(name), as_text(kind.type if kind else str(model)))
        for key, value in parameters.items():
            kept: list[Any] = []
            value = os.fspath(value) if isinstance(value, os.PathLike) else value
            lib.devs_set(component, as_text(key), (to_parameter if kind else to_native)(value, kept))
        self._check()

    def couple(self, *couplings: str) -> None:
        """Each is written as in a scenario. A bare name is a port of the top model."""
        self._require_idle()
        for coupling in couplings:
            lib.devs_couple(
                lib.devs_simulation_top(self._pointer), b"%s", ffi.new("char[]", as_text(coupling))
            )
        self._check()

    def _ports(self, name_of: Callable[..., Any]) -> list[str]:
        names = (self._call_running(name_of, index) for index in count())
        return [*map(text_of, takewhile(bool, names))]

    @property
    def inputs(self) -> list[str]:
        return self._ports(lib.devs_simulation_input)

    @property
    def outputs(self) -> list[str]:
        return self._ports(lib.devs_simulation_output)

    @property
    def now(self) -> float:
        return float(lib.devs_simulation_now(self._pointer))

    @property
    def until(self) -> float:
        """The clock never passes this. It may be `math.inf`."""
        return float(lib.devs_simulation_until(self._pointer))

    @property
    def next_time(self) -> float:
        """The time of the next event, or `math.inf`."""
        return float(self._call_running(lib.devs_simulation_next_time))

    def step(self) -> None:
        """Takes the next event, if there is one."""
        self._call_running(lib.devs_simulation_step)

    def advance(self, duration: float) -> None:
        """Moves the clock on, through every event up to and at the new time."""
        self._call_running(lib.devs_simulation_advance, duration)

    def inject(self, port: str, value: Value = None) -> None:
        """Gives a value to an input of the top model, now."""
        kept: list[Any] = []
        self._call_running(lib.devs_simulation_inject, as_text(port), to_native(value, kept))

    def read(self) -> list[Output]:
        """Takes what has reached the top model's outputs since the last call."""
        time, port, value = ffi.new("double *"), ffi.new("char **"), ffi.new("devs_value *")
        outputs = []
        while lib.devs_simulation_read(self._pointer, time, port, value):
            outputs.append(Output(time[0], text_of(port[0]), to_python(value)))
        return outputs

    def finish(self) -> dict[str, Any]:
        """Ends the run now, and returns its report."""
        self._call_running(lib.devs_simulation_finish)
        return self._report()

    def run(self) -> dict[str, Any]:
        """Takes every event that is left, and returns the report."""
        self._call_running(lib.devs_simulation_run)
        return self._report()
