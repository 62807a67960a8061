"""Gathers a mosaik simulator's inputs, and makes of them the argument of each step."""

import copy
from typing import Any, NamedTuple

# mosaik's time, and the number of the step within it, which passes 0 only in a same-time loop.
Stamp = tuple[int, int]


class Connection(NamedTuple):
    eid: str
    attribute: str
    source: str  # the full id of the entity that sends


class Inputs:
    """A persistent value goes to every step from its stamp on, and any other only to the first of those."""

    def __init__(self) -> None:
        self.waiting: dict[Stamp, dict[Connection, tuple[Any, bool]]] = {}
        self.events: dict[Connection, Any] = {}
        self.persistent: dict[Connection, Any] = {}

    def add(self, stamp: Stamp, connection: Connection, value: Any, is_persistent: bool) -> bool:
        """Returns whether it replaces a value of the same stamp."""
        values = self.waiting.setdefault(stamp, {})
        replaces = connection in values
        values[connection] = value, is_persistent
        return replaces

    def admit_before(self, limit: Stamp) -> None:
        """No step may come before `limit` any more, except the one that is about to be taken."""
        for stamp in sorted(stamp for stamp in self.waiting if stamp < limit):
            for connection, (value, is_persistent) in self.waiting.pop(stamp).items():
                is_kept = is_persistent or connection in self.persistent  # as one with initial data is
                (self.persistent if is_kept else self.events)[connection] = value

    def take(self, stamp: Stamp) -> dict[str, dict[str, dict[str, Any]]]:
        self.admit_before((stamp[0], stamp[1] + 1))
        inputs: dict[str, dict[str, dict[str, Any]]] = {}
        for (eid, attribute, source), value in (self.events | self.persistent).items():
            own = copy.deepcopy(value) if isinstance(value, list | dict) else value
            inputs.setdefault(eid, {}).setdefault(attribute, {})[source] = own
        self.events.clear()
        return inputs
