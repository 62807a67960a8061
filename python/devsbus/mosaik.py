"""The converter for mosaik's simulator API. A simulator runs unchanged, and gets the calls that mosaik would make.

grid = devsbus.mosaik.model("mosaik_components.pandapower:Simulator")

mosaik steps a simulator once all that feed it have stepped, and devsbus steps models in order of rank. The two agree
unless an input comes after the step that mosaik would have given it to, so such an input fails the run."""

import contextlib
import copy
import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any

from devsbus._clock import NEVER, TICKS_PER_UNIT, Period
from devsbus._context import Context, Kind, declared_reason
from devsbus._errors import InputError
from devsbus._generators import GeneratorState
from devsbus._model import Model
from devsbus._mosaik_api import Entity, Simulator
from devsbus._mosaik_inputs import Connection, Inputs, Stamp
from devsbus._mosaik_ports import Port, bind, has_value, is_from_entity, read_ports, to_fields, value_of
from devsbus._native import lib
from devsbus._parameters import read_arguments
from devsbus._ports import Derivation

__all__ = ["model"]


@dataclass
class _Parameters:
    entities: Any
    init: Any = None
    calls: Any = None
    inputs: Any = None
    outputs: Any = None
    time_resolution: float = 1.0
    initial_event: int | None = None
    until: int | None = None
    group: str | None = None

    def __post_init__(self) -> None:
        if not 1 / TICKS_PER_UNIT <= self.time_resolution < math.inf:
            raise InputError(f'"time_resolution" must be at least 0.000000001, and is {self.time_resolution}')
        for name, time in ("initial_event", self.initial_event), ("until", self.until):
            if time is not None and time < 0:
                raise InputError(f'"{name}" must not be negative')
        self.input_ports = read_ports(self.inputs, is_input=True)
        self.output_ports = read_ports(self.outputs, is_input=False)


def _finalize_quietly(simulator: Simulator) -> None:
    """For one whose setup is not complete, which its `finalize` need not expect."""
    with contextlib.suppress(Exception):
        simulator.finalize()


def _list_ports(
    simulator: type | str,
    own_process: bool,
    entities: Any,
    init: Any = None,
    inputs: Any = None,
    outputs: Any = None,
    time_resolution: float = 1.0,
) -> tuple[list[str], list[str]]:
    """Only the simulator knows the ids of its entities, so a `*` takes an instance that is never stepped."""
    given = _Parameters(entities, inputs=inputs, outputs=outputs, time_resolution=time_resolution)
    sides = [given.input_ports, given.output_ports]
    named = [{port.name: port for port in ports} for ports in sides]
    if starred := [port for ports in sides for port in ports if "*" in port.name]:
        if own_process:
            raise InputError(
                f"{starred[0]} needs a second instance, which own_process forbids; name each port"
            )
        probe = Simulator(simulator, "ports", time_resolution, init)
        try:
            probe.create(entities)
        finally:
            _finalize_quietly(probe)
        named = [{name: port for name, (port, _) in bind(ports, probe.entities).items()} for ports in sides]
    return [*named[0]], [name if port.plain else f"{name}: record" for name, port in named[1].items()]


class _Runner(Model):
    """Times are mosaik's: whole numbers of `time_resolution` since the model started."""

    def __init__(self, simulator: type | str, context: Context) -> None:
        self._devsbus = self.context = context
        self.generators = GeneratorState(context)
        self.generators.enter()
        given = _Parameters(**read_arguments(context, _Parameters.__init__))
        self.group = given.group
        self.period = Period(given.time_resolution)
        self.start_tick = int(lib.devs_now_tick(context.model))
        end_of_clock = self.time_of(NEVER) - 1
        self.until = end_of_clock if given.until is None else min(given.until, end_of_clock)

        self.inputs = Inputs()
        self.awaited: dict[Connection, str] = {}  # the ports of those that have had only their initial data
        self.due: set[Stamp] = set()
        self.last_step: Stamp = (-1, 0)
        self.step_count = 0
        self.future_outputs: dict[int, list[tuple[str, Any]]] = {}

        self.simulator = Simulator(simulator, self.path, given.time_resolution, given.init)
        try:
            self.simulator.create(given.entities)
            self.bind_ports(given)
            self.simulator.finish_setup(given.calls)
        except BaseException:
            _finalize_quietly(self.simulator)
            raise

        if given.initial_event is not None or self.simulator.type != "event-based":
            self.due.add((given.initial_event or 0, 0))
        self.schedule()

    def bind_ports(self, given: _Parameters) -> None:
        self.input_ports = bind(given.input_ports, self.simulator.entities)
        self.output_ports = bind(given.output_ports, self.simulator.entities)
        kind = self.context.kind
        if [[*self.input_ports], [*self.output_ports]] != [kind.input_names, [*kind.output_numbers]]:
            raise InputError(
                'its simulator gives other ids to its entities each time, so no port can have a "*"'
            )

        self.can_be_triggered = False
        for name, (port, entities) in self.input_ports.items():
            for entity in entities:
                self.can_be_triggered |= entity.is_triggered_by(port.attribute)
                for source, value in (port.initial or {}).items():
                    connection = Connection(entity.eid, port.attribute, source)
                    self.inputs.persistent[connection] = port.scaled(value)
                    self.awaited[connection] = name

        self.request: dict[str, dict[str, None]] = {}
        for port, entities in self.output_ports.values():
            for entity in entities:
                self.request.setdefault(entity.eid, {})[port.attribute] = None

    def time_of(self, tick: int) -> int:
        """The first of mosaik's times that is not before the tick."""
        ticks = tick - self.start_tick
        time = ticks * self.period.denominator // self.period.numerator
        return time if self.period.ticks(time) >= ticks else time + 1

    def current_time(self) -> int:
        return self.time_of(lib.devs_now_tick(self.context.model))

    def schedule(self) -> None:
        time = min([*(time for time, _ in self.due), *self.future_outputs, self.until])
        tick = self.start_tick + self.period.ticks(time) if time < self.until else NEVER
        lib.devs_schedule_at_tick(self.context.model, tick)

    def step(self) -> None:
        self.generators.enter()
        time = self.current_time()
        for port, value in self.future_outputs.pop(time, []):
            self.send(port, value)
        if self.due and min(self.due)[0] == time:
            self.step_simulator(min(self.due))
        self.schedule()

    def step_simulator(self, stamp: Stamp) -> None:
        time = stamp[0]
        self.due.remove(stamp)
        self.last_step = stamp
        self.step_count += 1

        # The grant's horizon would allow more, but it depends on the placement.
        max_advance = time if self.can_be_triggered else self.until
        upcoming = self.simulator.step(time, self.inputs.take(stamp), max_advance)
        if upcoming is not None:
            self.due.add((upcoming, 0))
        if not self.request:
            return

        output_time, data = self.simulator.get_data(
            time, {eid: [*names] for eid, names in self.request.items()}
        )
        if output_time > time:
            self.future_outputs.setdefault(output_time, []).extend(self.outputs_of(data, substep=0))
            return
        for port, value in self.outputs_of(data, substep=stamp[1]):
            self.send(port, value)

    def outputs_of(self, data: Mapping[str, Any], substep: int) -> Iterator[tuple[str, Any]]:
        # With the time, a receiver can tell that a coupling has delayed the record, and the loop is over.
        loop = {"group": self.group, "time": self.now, "substep": substep} if self.group else {}
        for name, (port, entities) in self.output_ports.items():
            for entity in entities:
                values = data.get(entity.eid, {})
                if port.plain and port.attribute in values:
                    yield name, copy.deepcopy(values[port.attribute])
                elif not port.plain and (record := self.record_of(entity, port.attribute, values)):
                    yield name, record | loop

    def record_of(self, entity: Entity, attribute: str, values: Mapping[str, Any]) -> dict[str, Any] | None:
        record = {"eid": entity.eid, "persistent": entity.is_persistent(attribute)}
        if attribute in values:
            try:
                return record | to_fields(values[attribute])
            except (TypeError, ValueError) as error:
                raise InputError(f'it cannot send "{attribute}" of {entity.eid}: {error}') from None
        if not record["persistent"]:
            return None
        self.context.warn(
            f'its simulator gave no value for the persistent "{attribute}", so receivers get None'
        )
        return record

    def stamp_of_input(self, name: str, port: Port, record: Mapping[str, Any]) -> Stamp:
        time = self.current_time()
        if self.group and record.get("group") == self.group and record.get("time") == self.now:
            stamp = time, record.get("substep", 0) + port.weak
        elif (port.weak or not self.sender) and self.last_step[0] == time:
            stamp = time, self.last_step[1] + 1
        else:
            stamp = time, 0

        if stamp <= self.last_step:
            raise InputError(
                f'its input "{name}" came from {self.sender} after its step, where mosaik would have waited for it; '
                f'put {self.sender} before {self.path} in "select". A cycle needs a coupling with "after", or a '
                'weak input and one "group" for its simulators'
            )
        return stamp

    def input(self, port: str, value: Any) -> None:
        description, entities = self.input_ports[port]
        is_plain = not is_from_entity(value)
        record = {"eid": port, "value": value} if is_plain else value
        stamp = self.stamp_of_input(port, description, record)
        source = f"{self.sender or 'outside'}.{record['eid']}"
        scaled = description.scaled(value_of(record))

        self.inputs.admit_before((stamp[0], 0))
        for entity in entities:
            connection = Connection(entity.eid, description.attribute, source)
            triggers = entity.is_triggered_by(description.attribute)
            replaces = self.inputs.add(stamp, connection, scaled, record.get("persistent", not triggers))
            if replaces and is_plain and triggers:
                self.context.warn(
                    f"{source} sent twice for one step, and its simulator gets only the last value"
                )
            if triggers and has_value(record):
                self.due.add(stamp)
            self.awaited.pop(connection, None)
        self.schedule()

    def report(self) -> Mapping[str, Any]:
        """Finalizes here, where an exception still fails the run."""
        self.generators.enter()
        for connection, port in self.awaited.items():
            self.context.warn(
                f'its input "{port}" has initial data from {connection.source}, which never sent'
            )
        self.simulator.finalize()
        return {"steps": self.step_count}

    def close(self) -> None:
        self.simulator.finalize()


def model(simulator: type | str | Mapping[str, Any], *, own_process: bool = False) -> object:
    """Makes a model of the type `mosaik` from a simulator's class, from "MODULE:CLASS", or from an item of a
    SimConfig such as {"python": "MODULE:CLASS"}. A module is imported only where its simulator runs.

    With `own_process`, it never shares a process with another such model, or with an earlier run."""
    if isinstance(simulator, Mapping) and "python" not in simulator:
        raise InputError(
            'devsbus cannot run a remote mosaik simulator, one with "cmd" or "connect"; give its class, and '
            "a federate of its own"
        )
    found = simulator["python"] if isinstance(simulator, Mapping) else simulator
    if not (isinstance(found, type) or (isinstance(found, str) and all(found.partition(":")))):
        raise TypeError(f'a mosaik simulator is a class or "MODULE:CLASS", and not {found!r:.100}')

    return Kind(
        "mosaik",
        "",
        "",
        partial(_Runner, found),
        own_process=declared_reason(bool(own_process)),
        derivation=Derivation(partial(_list_ports, found, own_process), _Parameters.__init__),
    )
