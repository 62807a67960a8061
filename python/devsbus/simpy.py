"""The converter for SimPy. An environment and its processes run unchanged, and a step is one SimPy event.

@devsbus.simpy.model(inputs="in", outputs="out")
def shop(bus: devsbus.simpy.Bus, machines: int) -> simpy.Environment:
    env = simpy.Environment()
    existing = Shop(env, machines)
    bus.feed("in", existing.orders)
    bus.drain(existing.finished, "out")
    return env
"""

import math
from collections.abc import Callable, Generator, Mapping
from functools import partial
from heapq import heappush
from typing import Any
from weakref import WeakSet

from devsbus._clock import NEVER, Clock, Due
from devsbus._context import Context, Kind, as_statistics, declared_reason, suggest
from devsbus._errors import InputError, needing
from devsbus._generators import GeneratorState
from devsbus._model import Model
from devsbus._native import ffi, lib
from devsbus._parameters import read_arguments
from devsbus._ports import Derivation, PortsFunction
from devsbus._values import Value, text_of

with needing("simpy"):
    import simpy
    from simpy.events import NORMAL

__all__ = ["Bus", "model"]

Receiver = simpy.Store | simpy.Container | Callable[[Any], object]

_running: WeakSet[simpy.Environment] = WeakSet()


class Bus(Model):
    """Ties ports to an environment. `send` may be called from any of its processes or callbacks."""

    def __init__(self, context: Context) -> None:
        self._devsbus = context
        self._env: simpy.Environment | None = None  # once the glue has returned it
        self._receivers: dict[str, Receiver] = {}
        self._drains: list[tuple[simpy.Store, str, Callable[[Any], Value]]] = []
        self._reporters: list[Callable[[], Mapping[str, Value]]] = []

    def feed(self, port: str, target: Receiver) -> None:
        """Each input is put in the store or container, or the function is called with it in an event of that time.
        If the function is a generator's, that becomes a process. Either can read `sender`."""
        names = self._devsbus.kind.input_names
        if port not in names or port in self._receivers:
            raise ValueError(
                f'"{port}" is fed already'
                if port in names
                else f'there is no input "{port}"{suggest(port, names)}'
            )
        if not (isinstance(target, simpy.Store | simpy.Container) or callable(target)):
            raise TypeError(
                f"feed takes a port, and then a store, a container or a function, not {target!r:.100}"
            )
        self._check_environment(target, port)
        self._receivers[port] = target

    def drain(
        self, source: simpy.Store, port: str, convert: Callable[[Any], Value] = lambda item: item
    ) -> None:
        """Each item that comes into the store is taken out, and sent."""
        if isinstance(source, simpy.Container) or not hasattr(source, "get"):
            raise TypeError(f"drain takes a store and then a port, and {source!r:.100} is no store")
        self._devsbus.output_number(port)
        if self._env is None:
            self._drains.append((source, port, convert))
        else:
            self._check_environment(source, port)
            self._env.process(self._send_each(source, port, convert))

    def report(self, statistics: Callable[[], Mapping[str, Value]]) -> None:
        """The function is called at the end of the run, with the environment's clock there."""
        self._reporters.append(statistics)

    def _attach(self, env: simpy.Environment) -> None:
        self._env = env
        for port, receiver in self._receivers.items():
            self._check_environment(receiver, port)
        for drain in self._drains:
            self.drain(*drain)

    def _check_environment(self, tied: object, port: str) -> None:
        """The events of another environment would never be taken."""
        if self._env and isinstance(tied, simpy.Store | simpy.Container) and tied._env is not self._env:
            raise InputError(f'its port "{port}" is tied to another environment than its glue returned')

    def _send_each(
        self, store: simpy.Store, port: str, convert: Callable[[Any], Value]
    ) -> Generator[Any, Any, None]:
        while True:
            self._devsbus.send(port, convert((yield store.get())))


class _Runner:
    """Each event in SimPy's queue is given its time on the run's clock, as the attribute `_devsbus_due`."""

    def __init__(self, glue: Callable[..., simpy.Environment], context: Context) -> None:
        self.context = context
        self.generators = GeneratorState(context)
        self.generators.enter()
        self.bus = Bus(context)
        self.sender: str | None = ""  # of the input whose receiver is being called
        self.most = ffi.new("size_t *")
        self.env: Any = glue(self.bus, **read_arguments(context, glue))
        self.check_glue()
        context.earlier_sender = self.find_sender

        self.clock = Clock(context, self.env.now)
        self.current: Due = (self.clock.start_tick, 0.0)  # of the event or input that is being taken
        self.time_queued_events()
        self.time_new_events()
        self.bus._attach(self.env)
        _running.add(self.env)
        self.schedule()

    def check_glue(self) -> None:
        if not isinstance(self.env, simpy.Environment):
            raise InputError(f"its glue must return the simpy.Environment, and returned {self.env!r:.100}")
        if self.env in _running:
            raise InputError(
                "its glue returned the environment of another model; make a new one in each call"
            )
        for port in self.context.kind.input_names:
            if port not in self.bus._receivers:
                raise InputError(f'its input "{port}" leads nowhere; give it to feed')

    def time_queued_events(self) -> None:
        now = self.env.now
        for time, _, _, event in self.env._queue:
            delay = getattr(event, "_delay", 0)
            event._devsbus_due = self.clock.after(
                self.current, delay if now + delay == time else time - now, time
            )

    def time_new_events(self) -> None:
        """Wraps `env.schedule`, the only place that sees each delay. SimPy's own is one line, which is
        repeated here to save a call."""
        env, after, original = self.env, self.clock.after, self.env.schedule
        is_simpys = getattr(original, "__func__", None) is simpy.Environment.schedule

        def schedule(event: Any, priority: int = NORMAL, delay: Any = 0) -> None:
            time = env._now + delay
            if is_simpys:
                heappush(env._queue, (time, priority, next(env._eid), event))
            else:
                original(event, priority, delay)
            event._devsbus_due = after(self.current, delay, time) if delay else self.current

        env.schedule = schedule

    def next_event(self) -> tuple[Due, Any]:
        """The next event's time on the run's clock, and on SimPy's."""
        if not self.env._queue:
            return (NEVER, 0.0), math.inf
        time, _, _, event = self.env._queue[0]
        if not hasattr(event, "_devsbus_due"):  # it was queued without `env.schedule`
            event._devsbus_due = self.clock.after(self.current, time - self.env.now, time)
        return event._devsbus_due, time

    def schedule(self) -> None:
        due, time = self.next_event()
        self.clock.schedule(due, time)

    def step(self) -> None:
        """Events that send nothing follow in the same call, for as long as the grant allows."""
        context, env, step = self.context, self.env, self.env.step
        self.generators.enter()
        context.has_sent = False
        self.current, _ = self.next_event()
        step()

        before = lib.devs_lead(context.model, self.most)
        note = context.unreported_steps.append
        for _ in range(self.most[0]):
            try:
                due = env._queue[0][3]._devsbus_due
            except (IndexError, AttributeError):
                break
            if due[0] >= before or context.has_sent:
                break
            self.current = due
            note(due[0])
            step()
        self.schedule()

    def move_clock(self) -> None:
        """Moves SimPy's clock to the run's time. SimPy has no public call for this."""
        self.generators.enter()
        tick = self.clock.now_tick()
        due, upcoming = self.next_event()
        self.env._now = self.clock.reading(tick, self.env._now, upcoming, due)
        self.current = (tick, 0.0)

    def find_sender(self) -> str:
        sender = getattr(self.env.active_process, "_devsbus_sender", self.sender)
        if sender is None:
            raise InputError(
                "it asked who sent an input, and a controller or journal of release 1.0 does not say"
            )
        return sender

    def call(self, receiver: Callable[[Any], object], sender: str | None, event: simpy.Event) -> None:
        self.sender = sender
        result = receiver(event.value)
        self.sender = ""
        if isinstance(result, Generator):
            self.env.process(result)._devsbus_sender = sender

    def input(self, port: str, value: Any) -> None:
        self.move_clock()
        receiver = self.bus._receivers[port]
        if isinstance(receiver, simpy.Store | simpy.Container):
            receiver.put(value)
        else:
            path = lib.devs_known_sender(self.context.model)
            call = partial(self.call, receiver, text_of(path) if path else None)
            self.env.event().succeed(value).callbacks.append(call)
        self.schedule()

    def report(self) -> Mapping[str, Any]:
        """Under stop_when the run goes on afterwards, from where it was."""
        before = self.env.now
        self.move_clock()
        statistics = as_statistics(*[reporter() for reporter in self.bus._reporters])
        self.env._now = before
        return statistics

    def close(self) -> None:
        _running.discard(self.env)


def model(
    inputs: str = "", outputs: str = "", *, ports: PortsFunction | None = None, own_process: bool = False
) -> Callable[[Callable[..., simpy.Environment]], object]:
    """Makes a model of the type `simpy` from a function that is given a `Bus` and the model's parameters, and returns
    an environment that it has not run. Ports are listed as in C: "in, ready: bool".

    `ports` is a function that takes parameters of the model, and returns further ports as `(inputs, outputs)`.
    With `own_process`, it never shares a process with another such model, or with an earlier run."""
    if callable(inputs):
        raise TypeError("write @devsbus.simpy.model(), with its brackets")
    reason = declared_reason(bool(own_process))
    return lambda glue: Kind(
        "simpy",
        inputs,
        outputs,
        partial(_Runner, glue),
        own_process=reason,
        derivation=Derivation(ports, glue) if ports else None,
    )
