"""What the library and a model in Python know of each other."""

import difflib
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Protocol

from devsbus._errors import Error
from devsbus._native import lib
from devsbus._values import as_text, text_of, to_native


class Process:
    only_inspects = False  # its command, such as `check`, may start models, and runs none


def suggest(wanted: str, choices: Iterable[str]) -> str:
    """The end of a message about an unknown name: the nearest valid one, or else the choices."""
    names = [*choices]
    nearest = difflib.get_close_matches(wanted, names, 1)
    return f'; did you mean "{nearest[0]}"?' if nearest else f"; there are: {', '.join(names[:10]) or 'none'}"


def port_names(ports: str) -> list[str]:
    return [port.partition(":")[0].strip() for port in ports.split(",") if port.strip()]


def declared_reason(own_process: object) -> str | None:
    """For `Kind.own_process`. Any value but True may be the modeller's own attribute of that name."""
    return "it has own_process" if own_process is True else None


def as_statistics(*reports: object) -> dict[str, Any]:
    statistics: dict[str, Any] = {}
    for report in reports:
        if not (isinstance(report, Mapping) and all(isinstance(name, str) for name in report)):
            raise TypeError(f"a report must be a dict of statistics by name, and is {report!r:.100}")
        statistics |= report
    return statistics


class Runner(Protocol):
    """One model's simulator. It schedules its next step when it is made, and in `step` and `input`."""

    def step(self) -> None: ...
    def input(self, port: str, value: Any) -> None: ...
    def report(self) -> Mapping[str, Any]: ...
    def close(self) -> None: ...


class PortSource(Protocol):
    """Gives a model the ports that its parameters call for. `complete` is called as each such model starts."""

    def add_ports(self, context: "Context") -> None: ...
    def complete(self, context: "Context") -> "Kind": ...


@dataclass(frozen=True)
class Kind:
    """What a value of the parameter "model" stands for."""

    type: str
    inputs: str
    outputs: str
    open: Callable[["Context"], Runner]
    objects: Mapping[str, Any] = field(default_factory=dict)  # the parameters, as a program gave them
    own_process: str | None = None  # why it needs a process of its own
    derivation: PortSource | None = None

    @cached_property
    def input_names(self) -> list[str]:
        return port_names(self.inputs)

    @cached_property
    def output_numbers(self) -> dict[str, int]:
        return {name: number for number, name in enumerate(port_names(self.outputs))}


class Context:
    """A handle on the library's model, which is valid until that model is closed."""

    def __init__(self, model: Any, kind: Kind) -> None:
        self.model = model
        self.kind = kind
        self.is_stepping = False

        # While a simulator runs ahead within its grant: the ticks of the steps not yet reported to the
        # library.
        self.unreported_steps: list[int] = []
        self.has_sent = False

        # For a simulator that takes an input in a later step: gives that input's sender, or else nothing.
        self.earlier_sender: Callable[[], str] = str

    def catch_up(self) -> Any:
        """Returns the library's model, with its clock where the simulator's is."""
        if self.model is None:
            raise Error("this model's run is over")
        if self.unreported_steps:
            lib.devs_took_steps(self.model, self.unreported_steps, len(self.unreported_steps))
            self.unreported_steps.clear()
        return self.model

    def sender(self) -> str:
        return self.earlier_sender() or text_of(lib.devs_sender(self.catch_up()))

    def warn(self, text: str) -> None:
        """Warns, once for each model and text."""
        lib.devs_model_warn(self.catch_up(), as_text(text))

    def output_number(self, port: str) -> int:
        numbers = self.kind.output_numbers
        if port not in numbers:
            raise ValueError(f'there is no output "{port}"{suggest(port, numbers)}')
        return numbers[port]

    def send(self, port: str, value: Any) -> None:
        if not self.is_stepping:
            raise Error(
                "a model may send only in a step; to answer an input at once, schedule a step after 0"
            )
        kept: list[Any] = []
        lib.devs_send(self.catch_up(), self.output_number(port), to_native(value, kept))
        self.has_sent = True
