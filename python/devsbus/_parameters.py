"""Gives a model's parameters to a Python function, as its signature asks."""

import inspect
import json
from collections.abc import Callable, Container, Iterator
from functools import lru_cache
from itertools import count
from types import NoneType, UnionType
from typing import Any, Union, get_args, get_origin

from devsbus._context import Context
from devsbus._model import Distribution, Duration
from devsbus._native import lib
from devsbus._values import as_text, text_of, to_python

READERS: dict[type, Callable[[Any, bytes], Any]] = {
    bool: lib.devs_parameter_bool,
    int: lib.devs_parameter_integer,
    float: lib.devs_parameter_real,
    str: lambda model, name: text_of(lib.devs_parameter_text(model, name)),
}
DISTRIBUTION_READERS = {
    Distribution: (lib.devs_parameter_distribution, lib.devs_parameter_distribution_or),
    Duration: (lib.devs_parameter_duration, lib.devs_parameter_duration_or),
}


class Refused(Exception):
    """The library has recorded what is wrong with the parameters, and will report it."""


def given_names(model: Any) -> Iterator[str]:
    """The names of the parameters that were given, except "model"."""
    for index in count():
        name = lib.devs_parameter_name(model, index)
        if not name:
            return
        if text_of(name) != "model":
            yield text_of(name)


def read_json(model: Any, name: str) -> Any:
    return json.loads(text_of(lib.devs_parameter_python_json(model, as_text(name))))


def key_of(name: str, names: Container[str]) -> str:
    """The key under which the library holds one of a function's parameters. It differs for "model", which the
    library reserves."""
    key = name
    while name == "model" and key in names:
        key += "_"
    return key


def read_any(context: Context, name: str, key: str) -> Any:
    """The library refuses a parameter that was never read, so it is read either way."""
    if name not in context.kind.objects:
        return read_json(context.model, key)
    lib.devs_parameter_json(context.model, as_text(key))
    return context.kind.objects[name]


def read(context: Context, parameter: inspect.Parameter, key: str) -> Any:
    """`parameter.empty` if there is no value."""
    model, name, wanted = context.model, as_text(key), parameter.annotation
    given = lib.devs_parameter_json(model, name)
    is_given = bool(given)
    if is_given and parameter.default is None and text_of(given) == "null":
        return None
    if wanted in DISTRIBUTION_READERS and (is_given or parameter.default is not None):
        required, optional = DISTRIBUTION_READERS[wanted]
        is_required = is_given or parameter.default is parameter.empty
        pointer = required(model, name) if is_required else optional(model, name, parameter.default)
        return wanted(context, pointer) if pointer and (is_given or not is_required) else parameter.empty
    if not is_given and parameter.name == "model" and parameter.default is parameter.empty:
        lib.devs_model_warn(
            model, b'its parameter "model" gets the name of its own code; give it a value as "%s"' % name
        )
        return text_of(lib.devs_parameter_text(model, b"model"))
    if not is_given:
        if parameter.default is parameter.empty:
            lib.devs_parameter_text(model, name)
        return parameter.default
    if wanted is bytes and parameter.name == "file":
        return to_python(lib.devs_parameter_file(model))
    return READERS[wanted](model, name) if wanted in READERS else read_any(context, parameter.name, key)


def resolve(annotation: Any, names: dict[str, Any]) -> type | None:
    """The class that an annotation asks for, with or without `| None`. None if it cannot be evaluated."""
    if isinstance(annotation, str):
        try:
            return resolve(eval(annotation, names), names)
        except Exception:
            return None
    if get_origin(annotation) in (Union, UnionType):
        choices = [choice for choice in get_args(annotation) if choice is not NoneType]
        return resolve(choices[0], names) if len(choices) == 1 else None
    return annotation if isinstance(annotation, type) else None


# By the arguments of `signature_of`: the signatures that another process has resolved.
given_signatures: dict[tuple[Any, int], list[inspect.Parameter]] = {}


@lru_cache(maxsize=256)
def signature_of(function: Callable[..., Any], skip: int = 1) -> list[inspect.Parameter]:
    """The function's parameters except the first `skip`: the model itself."""
    if (function, skip) in given_signatures:
        return given_signatures[function, skip]
    names = getattr(inspect.unwrap(function), "__globals__", {})
    parameters = [*inspect.signature(function).parameters.values()][skip:]
    return [one.replace(annotation=resolve(one.annotation, names)) for one in parameters]


def is_named(parameter: inspect.Parameter) -> bool:
    return parameter.kind not in (parameter.VAR_POSITIONAL, parameter.VAR_KEYWORD)


def read_arguments(context: Context, function: Callable[..., Any]) -> dict[str, Any]:
    return read_signature(context, signature_of(function))


def read_signature(context: Context, parameters: list[inspect.Parameter]) -> dict[str, Any]:
    named = [*filter(is_named, parameters)]
    objects = context.kind.objects
    taken = {*objects, *(one.name for one in named)}
    keys = {name: key_of(name, taken) for name in taken}
    arguments = {one.name: read(context, one, keys[one.name]) for one in named}
    if any(value is inspect.Parameter.empty for value in arguments.values()):
        raise Refused
    if any(one.kind is one.VAR_KEYWORD for one in parameters):
        names = {key: name for name, key in keys.items()}
        rest = {names.get(key, key): key for key in given_names(context.model)}
        arguments |= {
            name: read_any(context, name, key) for name, key in rest.items() if name not in arguments
        }
    return arguments
