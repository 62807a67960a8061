"""Calls a simulator through mosaik's API, and reads what its meta says of its entities."""

import copy
import importlib
import inspect
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from numbers import Integral
from typing import Any, NoReturn

from devsbus._context import Process, suggest
from devsbus._errors import InputError
from devsbus._files import file_path
from devsbus._generators import fixed_generator_state

TYPES = ("time-based", "event-based", "hybrid")
REQUESTS = ("get_progress", "get_related_entities", "get_data", "set_data", "set_event")


def as_mapping(given: object, what: str, keys: Collection[str] | None = None) -> Mapping[str, Any]:
    """A part of the parameters that may be left out. With `keys`, it may have no others."""
    if not isinstance(given, Mapping | None):
        raise InputError(f"{what} must be a mapping, and is {given!r:.100}")
    for key in given or {}:
        if keys is not None and key not in keys:
            raise InputError(f'{what} has the unknown key "{key}"{suggest(str(key), keys)}')
    return given or {}


def is_whole(number: object) -> bool:
    return isinstance(number, Integral) and not isinstance(number, bool)


def with_files(given: Any) -> Any:
    """Replaces each {beside_scenario: NAME} by the path of that file."""
    if type(given) is dict and [*given] == ["beside_scenario"]:
        return str(file_path(str(given["beside_scenario"])))
    if type(given) is dict:
        return {key: with_files(value) for key, value in given.items()}
    return [*map(with_files, given)] if type(given) is list else given


def import_class(simulator: type | str) -> type:
    if isinstance(simulator, type):
        return simulator

    module, _, name = simulator.partition(":")
    with fixed_generator_state():
        found = getattr(importlib.import_module(module), name, None)
    if not isinstance(found, type):
        raise InputError(f'the module {module} has no class "{name}"')
    return found


def takes(method: Any, name: str) -> bool:
    parameters = inspect.signature(method).parameters.values()
    return any(one.name == name or one.kind is one.VAR_KEYWORD for one in parameters)


class NoRequests:
    """Stands in for `self.mosaik`, through which a simulator would make asynchronous requests."""

    def __getattr__(self, name: str) -> Any:
        if name not in REQUESTS:
            raise AttributeError(name)

        def refuse(*arguments: object, **keywords: object) -> NoReturn:
            raise InputError(
                f"its simulator calls self.mosaik.{name}(), and devsbus does not support mosaik's asynchronous "
                "requests; values must pass through couplings"
            )

        return refuse


@dataclass(frozen=True)
class Entity:
    eid: str
    model: str
    description: Mapping[str, Any]  # of its model, in the meta
    simulator_type: str

    def attributes(self, is_input: bool) -> list[str]:
        keys = ("trigger", "non-trigger") if is_input else ("persistent", "non-persistent")
        return [*dict.fromkeys(name for key in ("attrs", *keys) for name in self.description.get(key, []))]

    def has(self, attribute: str, is_input: bool) -> bool:
        takes_any = is_input and bool(self.description.get("any_inputs"))
        return takes_any or attribute in self.attributes(is_input)

    def is_triggered_by(self, attribute: str) -> bool:
        if self.simulator_type != "hybrid":
            return self.simulator_type == "event-based"
        if "trigger" in self.description:
            return attribute in self.description["trigger"]
        return "non-trigger" in self.description and attribute not in self.description["non-trigger"]

    def is_persistent(self, attribute: str) -> bool:
        if self.simulator_type != "hybrid":
            return self.simulator_type == "time-based"
        if "persistent" in self.description:
            return attribute in self.description["persistent"]
        return attribute not in self.description.get("non-persistent", [])


class Simulator:
    """One instance, after its `init`. Whoever makes it must call `finalize`."""

    def __init__(self, simulator: type | str, sid: str, time_resolution: float, init: object) -> None:
        arguments = with_files({**as_mapping(init, '"init"')})
        if "time_resolution" in arguments:
            raise InputError('"time_resolution" belongs beside "init", and not in it')

        self.instance = import_class(simulator)()
        self.instance.mosaik = NoRequests()
        if takes(self.instance.init, "time_resolution") and takes(self.instance.step, "max_advance"):
            arguments["time_resolution"] = time_resolution
        meta = self.call("init", sid, **arguments)
        if not (isinstance(meta, Mapping) and "models" in meta):
            raise InputError(f"its simulator's init() must return the meta, and returned {meta!r:.100}")

        self.meta = copy.deepcopy(meta)
        self.version = [int(part) for part in str(meta.get("api_version", "1")).split(".")]
        if self.version >= [4]:
            raise InputError(
                f"its simulator has version {meta['api_version']} of mosaik's API; the latest is 3"
            )
        self.type = meta.get("type", "time-based" if self.version < [3] else None)
        if self.type not in TYPES:
            raise InputError(f'the "type" in its simulator\'s meta must be one of: {", ".join(TYPES)}')
        self.entities: dict[str, Entity] = {}
        self.is_finalized = False

    def call(self, name: str, /, *arguments: Any, **keywords: Any) -> Any:
        """A method may be a generator, which yields only to make a request."""
        method = getattr(self.instance, name)
        if inspect.iscoroutinefunction(method):
            raise InputError(f"its simulator's {name}() must not be async")
        result = method(*arguments, **keywords)
        if not inspect.isgeneratorfunction(method):
            return result
        try:
            request = next(result)
        except StopIteration as stop:
            return stop.value
        raise InputError(f"its simulator's {name}() yields {request!r:.100}, which devsbus cannot wait for")

    def create(self, entities: object) -> None:
        if not isinstance(entities, list | tuple):
            raise InputError('"entities" must be a list such as [{model: PV, num: 2, params: {area: 10}}]')

        models = self.meta["models"]
        public = [name for name in models if models[name].get("public", True)]
        for entry in entities:
            entry = as_mapping(entry, 'an item of "entities"', ("model", "num", "params"))
            model, num = str(entry.get("model", "")), entry.get("num", 1)
            if model not in public:
                raise InputError(f'its simulator has no public model "{model}"{suggest(model, public)}')
            if not is_whole(num) or num < 1:
                raise InputError(f'"num" of {model} must be a whole number from 1, and is {num!r:.100}')

            params = as_mapping(entry.get("params"), f'"params" of {model}', models[model].get("params", []))
            created = self.call("create", num, model, **with_files({**params}))
            if [one["type"] for one in created] != [model] * num:
                raise InputError(
                    f"its simulator's create() did not return {num} of {model}: {created!r:.200}"
                )
            self.add_entities(created)

    def add_entities(self, created: list[Mapping[str, Any]]) -> None:
        for one in created:
            eid, model = one["eid"], one["type"]
            if eid in self.entities:
                raise InputError(f'its simulator created the entity "{eid}" twice')
            if model not in self.meta["models"]:
                raise InputError(f'its simulator\'s meta lacks the model "{model}" of the entity "{eid}"')
            self.entities[eid] = Entity(eid, model, self.meta["models"][model], self.type)
            self.add_entities(one.get("children") or [])

    def finish_setup(self, calls: object) -> None:
        for name, arguments in as_mapping(calls, '"calls"', self.meta.get("extra_methods", [])).items():
            self.call(name, **with_files({**as_mapping(arguments, f'"calls.{name}"')}))
        if self.version >= [2, 2]:
            self.call("setup_done")

    def step(self, time: int, inputs: Mapping[str, Any], max_advance: int) -> int | None:
        """Returns the time of the step that it asks for."""
        upcoming = self.call("step", time, inputs, *([max_advance] if self.version >= [3] else []))
        if upcoming is None and self.type != "time-based":
            return None
        if not is_whole(upcoming) or upcoming <= time:
            raise InputError(
                f"its {self.type} simulator's step() must return a whole time after {time}, and returned "
                f"{upcoming!r:.100}"
            )
        return int(upcoming)

    def get_data(self, time: int, outputs: Mapping[str, list[str]]) -> tuple[int, Mapping[str, Any]]:
        """Returns the time of the outputs too."""
        data = self.call("get_data", outputs)
        if not isinstance(data, Mapping):
            raise InputError(f"its simulator's get_data() must return a dict, and returned {data!r:.100}")
        output_time = data.get("time", time)
        if not is_whole(output_time) or output_time < time:
            raise InputError(
                f"its simulator's output time must be a whole time from {time}, and is {output_time!r:.100}"
            )
        return int(output_time), data

    def finalize(self) -> None:
        """Many simulators write their results here, so after a mere check it would replace those of a run."""
        if not (self.is_finalized or Process.only_inspects):
            self.is_finalized = True
            self.call("finalize")
