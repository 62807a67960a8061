"""The converter for xDEVS. A coupled model runs unchanged on xDEVS's own coordinator, as Parallel DEVS.

@devsbus.xdevs.model(inputs="jobs", outputs="done")
def plant(bus: devsbus.xdevs.Bus, speed: float) -> Coupled:
    existing = Plant("plant", speed)
    bus.feed("jobs", existing.i_in, Job)
    bus.drain(existing.o_out, "done", lambda job: job.name)
    return existing
"""

import math
from collections.abc import Callable, Iterator, Mapping
from functools import partial
from operator import attrgetter
from typing import Any
from weakref import WeakSet

from devsbus._clock import NEVER, Clock, Due
from devsbus._context import Context, Kind, as_statistics, declared_reason, suggest
from devsbus._errors import InputError, needing
from devsbus._generators import GeneratorState
from devsbus._model import Model
from devsbus._native import lib
from devsbus._parameters import read_arguments
from devsbus._ports import Derivation, PortsFunction
from devsbus._values import Value

with needing("xdevs"):
    from xdevs.models import Atomic, Component, Coupled
    from xdevs.sim import Coordinator

__all__ = ["Bus", "model"]

Convert = Callable[[Any], Any]

_running: WeakSet[Any] = WeakSet()


def _same(value: Any) -> Any:
    return value


class Bus(Model):
    """Ties ports to those of an xDEVS model. One that is not tied goes to that model's port of the same name."""

    def __init__(self, context: Context) -> None:
        self._devsbus = context
        self._feeds: dict[str, tuple[Any, Convert]] = {}
        self._drains: list[tuple[Any, str, Convert]] = []
        self._reporters: list[Callable[[], Mapping[str, Value]]] = []

    def feed(self, port: str, target: Any, convert: Convert = _same) -> None:
        """`target` is an input port of the model."""
        names = self._devsbus.kind.input_names
        if port in self._feeds:
            raise ValueError(f'"{port}" is fed already')
        if port not in names:
            raise ValueError(f'there is no input "{port}"{suggest(port, names)}')
        self._feeds[port] = target, convert

    def drain(self, source: Any, port: str, convert: Callable[[Any], Value] = _same) -> None:
        """`source` is an output port of the model, or of any component inside it."""
        self._devsbus.output_number(port)
        self._drains.append((source, port, convert))

    def report(self, statistics: Callable[[], Mapping[str, Value]]) -> None:
        """The function is called at the end of the run."""
        self._reporters.append(statistics)


def _port_named(ports: Mapping[str, Any], name: str, direction: str) -> Any:
    if name not in ports:
        raise InputError(f'its xDEVS model has no {direction} "{name}"{suggest(name, ports)}')
    return ports[name]


def _enclose(component: Any) -> Any:
    """A coordinator takes only a coupled model. Ports of its components can be read and filled all the same."""
    if isinstance(component, Coupled):
        return component
    whole = Coupled(f"{component.name} alone")
    whole.add_component(component)
    return whole


def _within(component: Any) -> Iterator[Any]:
    yield component
    for part in component.components if isinstance(component, Coupled) else []:
        yield from _within(part)


class _Runner:
    """A step is one cycle of the coordinator. All the inputs that come before it, at its time, are one bag."""

    def __init__(self, glue: Callable[..., Any], context: Context) -> None:
        self.context = context
        self.generators = GeneratorState(context)
        self.generators.enter()
        self.bus = Bus(context)
        made = glue(self.bus, **read_arguments(context, glue))
        if not isinstance(made, Component | Coordinator):
            raise InputError(
                f"its glue must return an xDEVS model or coordinator, and returned {made!r:.100}"
            )

        if isinstance(made, Coordinator) and any(made.processors):
            raise InputError(
                "its glue returned a coordinator that is initialised already; leave that to devsbus"
            )
        self.component = made.model if isinstance(made, Coordinator) else made
        if self.component in _running:
            raise InputError(
                "its glue returned the xDEVS model of another model; make a new one in each call"
            )

        self.tie_ports_by_name(self.component)
        self.check_ties(self.component)
        self.coordinator = made if isinstance(made, Coordinator) else Coordinator(_enclose(made))
        self.clock = Clock(context, self.coordinator.clock.time)
        self.current: Due = (self.clock.start_tick, 0.0)  # of the cycle that is being taken
        self.next_events: dict[int, tuple[Any, Due]] = {}  # by the id of an atomic model, on both clocks
        for part in _within(self.component):
            if isinstance(part, Atomic):
                self.time_events_of(part)
        self.coordinator.initialize()
        self.bag: list[tuple[Any, Any]] = []
        _running.add(self.component)
        self.schedule()

    def tie_ports_by_name(self, component: Any) -> None:
        bus, kind = self.bus, self.context.kind
        for name in kind.input_names:
            if name not in bus._feeds:
                bus.feed(name, _port_named(component.input, name, "input"))
        for name in kind.output_numbers:
            if all(name != port for _, port, _ in bus._drains):
                bus.drain(_port_named(component.output, name, "output"), name)

    def check_ties(self, component: Any) -> None:
        """A coordinator looks inside a coupled model only if that has an input or an event, so what was put in a
        deeper port would be lost."""
        for port, (target, _) in self.bus._feeds.items():
            if target not in component.in_ports:
                raise InputError(f'"{port}" must feed an input of the xDEVS model itself, and feeds {target}')
        for source, port, _ in self.bus._drains:
            if not any(source in part.out_ports for part in _within(component)):
                raise InputError(
                    f'"{port}" must drain an output of the xDEVS model or of a component, and drains {source}'
                )

    def time_events_of(self, atomic: Any) -> None:
        """Wraps `ta`, the only place that sees each delay. xDEVS calls it after each transition."""
        advance, own_clock, key = atomic.ta, self.coordinator.clock, id(atomic)

        def ta() -> Any:
            delay, now = advance(), own_clock.time
            time = now + delay
            planned, due = self.next_events.get(key, (now, self.current))

            # After `continuef` the event is the same, though its time may have been rounded anew.
            is_same = delay and now < planned < math.inf and abs(time - planned) <= 2 * math.ulp(planned)
            if not is_same:
                due = self.clock.after(due if planned == now else self.current, delay, time)
            self.next_events[key] = time, due
            return delay

        atomic.ta = ta

    def next_due(self) -> Due:
        first = self.coordinator
        while isinstance(first, Coordinator):
            first = min(first.processors, key=attrgetter("time_next"), default=None)
        return self.next_events[id(first.model)][1] if first else (NEVER, 0.0)

    def schedule(self) -> None:
        self.due = self.next_due()
        self.clock.schedule(self.due, self.coordinator.time_next)

    def step(self) -> None:
        coordinator = self.coordinator
        self.generators.enter()

        # xDEVS compares times exactly, so an event of this tick keeps the time that xDEVS gave it.
        tick = self.clock.now_tick()
        if self.due[0] <= tick:
            self.current, coordinator.clock.time = self.due, coordinator.time_next
        else:
            self.current = (tick, 0.0)
            coordinator.clock.time = self.clock.reading(
                tick, coordinator.time_last, coordinator.time_next, self.due
            )
        coordinator.lambdaf()
        for source, port, convert in self.bus._drains:
            for value in source.values:
                self.context.send(port, convert(value))

        for target, value in self.bag:
            target.add(value)
        self.bag.clear()
        coordinator.deltfcn()
        coordinator._execute_transducers()
        coordinator.clear()
        self.schedule()

    def input(self, port: str, value: Any) -> None:
        self.generators.enter()
        target, convert = self.bus._feeds[port]
        self.bag.append((target, convert(value)))
        lib.devs_schedule(self.context.model, 0)

    def report(self) -> Mapping[str, Any]:
        self.generators.enter()
        return as_statistics(*[reporter() for reporter in self.bus._reporters])

    def close(self) -> None:
        _running.discard(self.component)
        self.coordinator.exit()


def model(
    inputs: str = "", outputs: str = "", *, ports: PortsFunction | None = None, own_process: bool = False
) -> Callable[[Callable[..., Any]], object]:
    """Makes a model of the type `xdevs` from a function that is given a `Bus` and the model's parameters, and returns
    an xDEVS model, or a coordinator that has not been initialised. Ports are listed as in C: "in, ready: bool".

    `ports` is a function that takes parameters of the model, and returns further ports as `(inputs, outputs)`.
    With `own_process`, it never shares a process with another such model, or with an earlier run."""
    if callable(inputs):
        raise TypeError("write @devsbus.xdevs.model(), with its brackets")
    reason = declared_reason(bool(own_process))
    return lambda glue: Kind(
        "xdevs",
        inputs,
        outputs,
        partial(_Runner, glue),
        own_process=reason,
        derivation=Derivation(ports, glue) if ports else None,
    )
