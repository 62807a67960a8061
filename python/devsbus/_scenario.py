"""A scenario that is given as a dict, and other values, as the text that the command reads."""

import json
import os
import re
from collections.abc import Mapping
from typing import Any

from devsbus._atomic import kind_of
from devsbus._errors import InputError
from devsbus._notebook import GivenModels
from devsbus._parameters import key_of
from devsbus._values import from_numpy, labels_of

# The command is told that the text is that of this file in the working folder.
FILE = "scenario.dict"
PLACE = re.compile(rf"{re.escape(FILE)}(?::(\d+))?")

YAML_NAMES = {"Infinity": ".inf", "NaN": ".nan"}
STRING_OR_NON_FINITE = re.compile(r'"(?:[^"\\]|\\.)*"|Infinity|NaN')
NOT_PLAIN_IN_YAML = re.compile("[\x7f-\x9f\u2028\u2029\ufeff\ufffe\uffff]")


def format_yaml(value: Any) -> str:
    """As JSON, but for infinity and NaN."""

    def simplify(part: Any) -> Any:
        return part.tolist() if hasattr(part, "tolist") else os.fspath(part)

    text = json.dumps(value, ensure_ascii=False, default=simplify)
    text = NOT_PLAIN_IN_YAML.sub(lambda match: f"\\u{ord(match[0]):04x}", text)
    return STRING_OR_NON_FINITE.sub(lambda match: YAML_NAMES.get(match[0], match[0]), text)


def name_models(description: Any, given: GivenModels, place: str = "") -> Any:
    """A copy of a model's description in which classes and glue functions have become names. All else is left for
    the command to check."""
    if not isinstance(description, Mapping):
        return description

    copy, params = dict(description), description.get("params")
    if isinstance(inner := copy.get("models"), Mapping):
        copy["models"] = {
            name: name_models(model, given, f"{place}models.{name}.") for name, model in inner.items()
        }
    if (kind := kind_of(copy.get("type"))) and isinstance(params, Mapping | None):
        renamed = {key_of(key, params or {}): value for key, value in (params or {}).items()}
        model = given.name(copy["type"], f"{place}type")
        copy |= {"type": kind.type, "params": {"model": model, **renamed}}
    elif isinstance(params, Mapping) and (kind := kind_of(params.get("model"))):
        copy.setdefault("type", kind.type)
        copy["params"] = {**params, "model": given.name(params["model"], f"{place}params.model")}
    return copy


class ScenarioText:
    """Each key and each item has a line of its own, so that the line in a message tells which is meant."""

    def __init__(self, scenario: Mapping[str, Any], given: GivenModels) -> None:
        self.lines: list[bytes] = []
        self.places: list[str] = []
        try:
            self.add(b"", name_models(scenario, given), "")
        except RecursionError:
            raise InputError("the scenario contains itself, or is nested too deeply") from None

    def format(self, value: Any, place: str) -> bytes:
        try:
            return format_yaml(value).encode()
        except (TypeError, ValueError) as error:
            advice = (
                "a class or a glue function must be a model's type, and be written for devsbus"
                if callable(value) or kind_of(value)
                else "give numbers, text, lists and dicts"
            )
            raise InputError(f"{place}: {value!r:.100} cannot be in a scenario; {advice}") from error

    def add(self, start: bytes, value: Any, place: str) -> None:
        self.places.append(place or "the scenario")
        if hasattr(value, "tolist") and labels_of(value):
            value = from_numpy(value, can_be_record=True, warns=True)
        if isinstance(value, Mapping):
            self.lines.append(start + b"{")
            for name, item in value.items():
                inner = f"{place}.{name}" if place else str(name)
                self.add(self.format(str(name), inner) + b": ", item, inner)
                self.lines[-1] += b","
            self.lines[-1] += b"}"
        elif isinstance(value, list | tuple):
            self.lines.append(start + b"[")
            for index, item in enumerate(value):
                self.add(b"", item, f"{place}[{index}]")
                self.lines[-1] += b","
            self.lines[-1] += b"]"
        else:
            self.lines.append(start + self.format(value, place))

    def __bytes__(self) -> bytes:
        return b"\n".join(self.lines)

    def name_places(self, message: str) -> str:
        """Puts the path of a key in place of each line number."""

        def name(match: re.Match[str]) -> str:
            line = int(match[1] or 1)
            return self.places[line - 1] if 0 < line <= len(self.places) else match[0]

        return PLACE.sub(name, message)
