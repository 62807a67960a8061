"""Ports that a model in Python derives from its parameters."""

import dis
import inspect
from collections.abc import Callable, Iterable, Set
from dataclasses import replace
from functools import partial
from itertools import count, pairwise, takewhile
from typing import Any

from devsbus._context import Context, Kind, port_names
from devsbus._errors import InputError
from devsbus._generators import fixed_generator_state
from devsbus._native import ffi, lib
from devsbus._parameters import is_named, key_of, read_signature, signature_of
from devsbus._values import as_text, text_of

Ports = str | Iterable[str]
PortsFunction = Callable[..., tuple[Ports, Ports]]

ONLY_LISTED = "so it has only the ports that its class lists"


def as_list(ports: object) -> list[str] | None:
    """None if it is no list of ports. A set is none, since its order differs from one process to the next."""
    if isinstance(ports, str):
        return [port for port in ports.split(",") if port.strip()]
    if not isinstance(ports, Iterable) or (isinstance(ports, Set) and not hasattr(ports, "mapping")):
        return None
    listed = [*ports]
    return listed if all(isinstance(port, str) for port in listed) else None


def returns_pair(function: Callable[..., Any]) -> bool:
    """Whether it has a statement such as `return inputs, outputs`."""
    code = getattr(inspect.unwrap(function), "__code__", None)
    for last, one in pairwise(dis.get_instructions(code) if code else []):
        result = last if one.opname == "RETURN_VALUE" else one if one.opname == "RETURN_CONST" else None
        if result and (result.opname, result.argval) == ("BUILD_TUPLE", 2):
            return True
        if result and result.opname.endswith("_CONST") and isinstance(result.argval, tuple):
            return len(result.argval) == 2
    return False


class Derivation:
    """`function` gives the ports, and `start` is what takes the same parameters when the model starts. With
    `may_be_other`, the function may be the modeller's own, which has nothing to do with ports."""

    def __init__(
        self, function: Callable[..., Any], start: Callable[..., Any], may_be_other: bool = False
    ) -> None:
        self.function, self.may_be_other = function, may_be_other
        of_start = {one.name: one for one in signature_of(start) if is_named(one)}
        self.start_names = of_start.keys()
        self.signature = [self.inherit(one, of_start.get(one.name)) for one in signature_of(function, skip=0)]
        self.named = [one for one in self.signature if is_named(one)]

    @staticmethod
    def inherit(own: inspect.Parameter, other: inspect.Parameter | None) -> inspect.Parameter:
        if not (other and is_named(own)):
            return own
        return own.replace(
            default=other.default if own.default is own.empty else own.default,
            annotation=other.annotation if own.annotation in (own.empty, None) else own.annotation,
        )

    def key(self, context: Context, name: str) -> bytes:
        return as_text(key_of(name, {*context.kind.objects, name}))

    def why_other(self, context: Context) -> str | None:
        """Why the function is taken for the modeller's own, or None if it is not."""
        foreign = [
            one
            for one in self.named
            if one.name not in self.start_names
            and not lib.devs_parameter_json(context.model, self.key(context, one.name))
        ]
        if missing := [one.name for one in foreign if one.default is one.empty]:
            return f'it needs the parameter "{missing[0]}"'
        if len(foreign) == len(self.named) and all(one.kind is not one.VAR_KEYWORD for one in self.signature):
            return "it takes none of the model's parameters"
        return None

    def add_ports(self, context: Context) -> None:
        if self.may_be_other and (reason := self.why_other(context)):
            if returns_pair(self.function):
                context.warn(f"its ports() is not called, since {reason}, {ONLY_LISTED}")
            return

        with fixed_generator_state():
            result = self.function(**read_signature(context, self.signature))
            sides = [*map(as_list, result)] if isinstance(result, tuple | list) else []
        if len(sides) != 2 or None in sides:
            reason = f"its ports() must return a list of inputs and a list of outputs, not {result!r:.100}"
            if not self.may_be_other:
                raise InputError(reason)
            context.warn(f"{reason}, {ONLY_LISTED}")
            return

        kind = context.kind
        for add, listed, ports in zip(
            (lib.devs_add_input, lib.devs_add_output), (kind.inputs, kind.outputs), sides, strict=True
        ):
            known = {*port_names(listed)}
            for port in ports or []:
                if port.partition(":")[0].strip() not in known:
                    add(context.model, b"%s", ffi.new("char[]", as_text(port)))

    def complete(self, context: Context) -> Kind:
        """The kind of a model that is starting, with all its ports. The parameters that the function names
        count as read."""
        for one in self.named:
            lib.devs_parameter_json(context.model, self.key(context, one.name))
        inputs, outputs = (
            ", ".join(map(text_of, takewhile(bool, map(partial(name_of, context.model), count()))))
            for name_of in (lib.devs_input_name, lib.devs_output_name)
        )
        return replace(context.kind, inputs=inputs, outputs=outputs)


def derivation_of_class(model_class: Any) -> Derivation | None:
    """A class that lists its ports may have a classmethod of this name for a purpose of its own."""
    if not isinstance(inspect.getattr_static(model_class, "ports", None), classmethod):
        return None
    if not callable(model_class.ports):
        return None
    lists_ports = bool(model_class.inputs or model_class.outputs)
    return Derivation(model_class.ports, model_class.__init__, may_be_other=lists_ports)
