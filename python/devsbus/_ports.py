"""Ports that a model in Python derives from its parameters."""

import inspect
from collections.abc import Callable, Iterable, Set
from dataclasses import replace
from functools import partial
from itertools import count, takewhile
from typing import Any

from devsbus._context import Context, Kind, port_names
from devsbus._errors import InputError
from devsbus._generators import fixed_generator_state
from devsbus._native import ffi, lib
from devsbus._parameters import is_named, key_of, read_signature, signature_of
from devsbus._values import as_text, text_of

Ports = str | Iterable[str]
PortsFunction = Callable[..., tuple[Ports, Ports]]


def as_list(ports: object) -> list[str] | None:
    """None if it is no list of ports. A set is none, since its order differs from one process to the next."""
    if isinstance(ports, str):
        return [port for port in ports.split(",") if port.strip()]
    if not isinstance(ports, Iterable) or (isinstance(ports, Set) and not hasattr(ports, "mapping")):
        return None
    listed = [*ports]
    return listed if all(isinstance(port, str) for port in listed) else None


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

    def is_other(self, context: Context) -> bool:
        """Whether it takes none of the model's parameters, or needs an argument that is not one."""
        ours = [
            one.name in self.start_names
            or lib.devs_parameter_json(context.model, self.key(context, one.name))
            for one in self.named
        ]
        takes_any = any(ours) or any(one.kind is one.VAR_KEYWORD for one in self.signature)
        return not takes_any or any(
            one.default is one.empty and not is_ours for one, is_ours in zip(self.named, ours, strict=True)
        )

    def add_ports(self, context: Context) -> None:
        if self.may_be_other and self.is_other(context):
            return

        with fixed_generator_state():
            result = self.function(**read_signature(context, self.signature))
            sides = [*map(as_list, result)] if isinstance(result, tuple | list) else []
        if len(sides) != 2 or None in sides:
            reason = f"its ports() must return a list of inputs and a list of outputs, not {result!r:.100}"
            if not self.may_be_other:
                raise InputError(reason)
            context.warn(f"{reason}, so it has only the ports that its class lists")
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
