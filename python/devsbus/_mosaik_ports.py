"""The ports of a mosaik simulator: which attributes of which entities each stands for, and the records on them."""

import json
import re
from collections.abc import Mapping
from dataclasses import dataclass
from fnmatch import fnmatchcase
from typing import Any

from devsbus._context import suggest
from devsbus._errors import InputError
from devsbus._mosaik_api import Entity, as_mapping

# The keys of a port's description, with the types of their values.
COMMON_KEYS: dict[str, tuple[type, ...]] = {"attribute": (str,), "entities": (str, list)}
INPUT_KEYS = COMMON_KEYS | {"scale": (float, int), "weak": (bool,), "initial": (dict,)}
OUTPUT_KEYS = COMMON_KEYS | {"plain": (bool,)}

# The fields of the record that an output sends. Without "value" or "json", get_data() gave no value.
FIELDS: dict[str, type] = {
    "eid": str,
    "persistent": bool,
    "value": object,
    "json": str,
    "group": str,
    "time": float,
    "substep": int,
}


@dataclass(frozen=True)
class Port:
    """One item of the parameter "inputs" or "outputs". If its name has a `*`, it stands for a port per entity."""

    name: str
    is_input: bool
    attribute: str
    entities: str | list[str] | None = None
    scale: float | None = None
    weak: bool = False
    initial: Mapping[str, Any] | None = None
    plain: bool = False

    def __str__(self) -> str:
        return f'the {"input" if self.is_input else "output"} "{self.name}"'

    def select(self, entities: Mapping[str, Entity]) -> list[Entity]:
        """Those that have the attribute, among those that `entities` names by id, by pattern or by model."""
        selected: dict[str, Entity] = {}
        for pattern in map(str, self.entities if isinstance(self.entities, list) else [self.entities or "*"]):
            named = [entities[pattern]] if pattern in entities else matching(pattern, entities)
            if not named:
                names = dict.fromkeys([*entities, *(one.model for one in entities.values())])
                raise InputError(f'{self}: there is no entity "{pattern}"{suggest(pattern, names)}')

            fitting = {one.eid: one for one in named if one.has(self.attribute, self.is_input)}
            if not fitting:
                names = dict.fromkeys(name for one in named for name in one.attributes(self.is_input))
                raise InputError(
                    f'{self}: its entities have no attribute "{self.attribute}"{suggest(self.attribute, names)}'
                )
            selected |= fitting
        return [*selected.values()]

    def scaled(self, value: Any) -> Any:
        if self.scale is None or value is None:
            return value
        if not isinstance(value, int | float):
            raise InputError(f'{self} has a "scale", and got {value!r:.100}, which is no number')
        return value * self.scale


def matching(pattern: str, entities: Mapping[str, Entity]) -> list[Entity]:
    return [one for one in entities.values() if one.model == pattern or fnmatchcase(one.eid, pattern)]


def read_ports(given: object, is_input: bool) -> list[Port]:
    side, keys = ("inputs", INPUT_KEYS) if is_input else ("outputs", OUTPUT_KEYS)
    ports = []
    for name, entry in as_mapping(given, f'"{side}"').items():
        what = f'"{side}.{name}"'
        entry = as_mapping({"attribute": entry} if isinstance(entry, str) else entry, what, keys)
        if not re.fullmatch(r"[^,:\s]+", name):
            raise InputError(f'"{name}" cannot name a port: use letters, digits, "_", "-" and "*"')
        if "attribute" not in entry:
            raise InputError(f'{what} needs an "attribute"')
        for key, value in entry.items():
            if type(value) not in keys[key] or value in ("", []):
                raise InputError(f'"{key}" of {what} cannot be {value!r:.100}')
        ports.append(Port(name, is_input, **entry))
    return ports


def bind(ports: list[Port], entities: Mapping[str, Entity]) -> dict[str, tuple[Port, list[Entity]]]:
    """By name, with each `*` replaced by an entity's id."""
    bound: dict[str, tuple[Port, list[Entity]]] = {}
    for port in ports:
        selected = port.select(entities)
        for members in [[one] for one in selected] if "*" in port.name else [selected]:
            name = port.name.replace("*", re.sub(r"[^\w-]", "_", members[0].eid))
            if name in bound:
                raise InputError(f'{port} gives a second port called "{name}"')
            if port.plain and len(members) > 1:
                raise InputError(
                    f'{port} is plain, so it cannot carry {len(members)} entities; put a "*" in its name'
                )
            bound[name] = port, members
    return bound


def to_builtin(value: Any) -> Any:
    if not hasattr(value, "tolist"):
        raise TypeError(f"{value!r:.100} cannot be written as JSON")
    return value.tolist()


def to_fields(value: Any) -> dict[str, Any]:
    """What a field cannot hold exactly, such as a dict or a list of integers, goes as JSON."""
    value = value.tolist() if hasattr(value, "tolist") else value
    if isinstance(value, list) and all(isinstance(element, float) for element in value):
        return {"value": [*value]}
    if isinstance(value, float | str | bytes | None) or (isinstance(value, int) and abs(value) < 2**63):
        return {"value": value}
    return {"json": json.dumps(value, default=to_builtin)}


def is_from_entity(value: Any) -> bool:
    return (
        isinstance(value, dict)
        and {"eid", "persistent"} <= value.keys() <= FIELDS.keys()
        and all(isinstance(field, FIELDS[name]) for name, field in value.items())
    )


def has_value(record: Mapping[str, Any]) -> bool:
    return "value" in record or "json" in record


def value_of(record: Mapping[str, Any]) -> Any:
    return json.loads(record["json"]) if "json" in record else record.get("value")
