"""Registers the package's converters with a run, and takes the library's calls to them.

No exception may reach the library. Each ends the run instead, and is kept for the caller that runs the
simulation."""

import ctypes
import os
import sys
import traceback
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from devsbus import _native
from devsbus._context import Context, Kind, Runner
from devsbus._errors import InputError, describe
from devsbus._library import Library
from devsbus._native import ffi, lib
from devsbus._parameters import Refused
from devsbus._values import as_text, text_of, to_native, to_python

TYPES = ("python", "simpy", "xdevs", "fmu", "mosaik")
CHECKS_PROCESS = (
    "fmu"  # the type that finds out by itself, as a model opens, whether it can share its process
)
OWN_MODELS = Path(__file__).with_name("models")

# Model libraries in C look for the library's functions among the process's own.
ctypes.CDLL(_native.__file__, mode=os.RTLD_GLOBAL | os.RTLD_NOLOAD)


class Host:
    """A host must outlast the registry, and all its models. With `can_separate`, a model that asks for a
    process of its own will be given one."""

    def __init__(self, registry: Any, can_separate: bool = False) -> None:
        self.registry, self.can_separate = registry, can_separate
        self.library = Library(self.find)
        self.given: dict[str, Kind] = {}  # by a program, and so in no file
        self.files: dict[str, Path | None] = {}
        self.open_models: set[OpenModel] = set()
        self.exception: BaseException | None = None
        self.kept: list[Any] = []
        for name in TYPES:
            callbacks = [lib.on_describe, lib.on_open, lib.on_step, lib.on_input, lib.on_report, lib.on_close]
            converter = [self.keep_text(name.encode()), self.keep((self, name)), *callbacks]
            lib.devs_register_converter(registry, ffi.new("devs_converter_type *", converter))
        lib.devs_registry_mark_stock(registry)
        lib.devs_registry_mark_checks_process(registry, CHECKS_PROCESS.encode())

    def keep(self, thing: object) -> Any:
        self.kept.append(ffi.new_handle(thing))
        return self.kept[-1]

    def keep_text(self, text: bytes) -> Any:
        self.kept.append(ffi.new("char[]", text))
        return self.kept[-1]

    def find(self, name: str) -> Path | None:
        if name not in self.files:
            file = lib.devs_find_file(self.registry, as_text(name))
            self.files[name] = Path(text_of(file)) if file else None
        return self.files[name]

    def kind(self, type_name: str, model: str) -> Kind:
        if type_name == "fmu" and model not in self.given:
            from devsbus._fmi import describe_fmu

            self.given[model] = describe_fmu(model, self.find(model))

        kind = self.given.get(model) or self.library.load(model)
        if kind.type != type_name:
            raise InputError(f'{model} needs the type "{kind.type}", and not "{type_name}"')
        return kind

    def note(self, exception: BaseException) -> bytes:
        self.exception = self.exception or exception
        return describe(exception)


@dataclass(eq=False)
class OpenModel:
    host: Host
    context: Context
    runner: Runner
    handle: Any = None


def fail(host: Host, context: Context, exception: BaseException) -> None:
    if not isinstance(exception, Refused):
        lib.devs_fail(context.catch_up(), b"%s", ffi.new("char[]", host.note(exception)))


def callback(function: Any) -> Any:
    """Ctrl-C can be raised in a callback before its `try`. It is then recorded, so that `on_watch` stops the
    run."""

    def record(kind: type[BaseException], exception: BaseException, trace: Any) -> None:
        pending_interruptions.append(exception)

    return ffi.def_extern(onerror=record)(function)


pending_interruptions: list[BaseException] = []


@callback
def on_describe(context: Any, registry: Any, model: Any, description: Any) -> Any:
    host, type_name = ffi.from_handle(context)
    try:
        kind = host.kind(type_name, text_of(model))
        if not (isinstance(kind.inputs, str) and isinstance(kind.outputs, str)):
            raise InputError(f'{text_of(model)} must list its ports as text, such as "in, ready: bool"')
        description.inputs = host.keep_text(as_text(kind.inputs))
        description.outputs = host.keep_text(as_text(kind.outputs))
        description.found = host.keep((host, type_name, text_of(model)))
        if kind.own_process and (host.can_separate or type_name != CHECKS_PROCESS):
            lib.devs_describe_own_process(description, host.keep_text(as_text(kind.own_process)))
        if kind.derivation:
            lib.devs_describe_ports(description, lib.on_ports)
    except BaseException as exception:
        return host.keep_text(host.note(exception))
    return ffi.NULL


@callback
def on_ports(model: Any, found: Any) -> None:
    host, type_name, name = ffi.from_handle(found)
    context = Context(model, Kind(type_name, "", "", NotImplemented))
    try:
        context.kind = host.kind(type_name, name)
        if context.kind.derivation:
            context.kind.derivation.add_ports(context)
    except BaseException as exception:
        fail(host, context, exception)
    context.model = None


@callback
def on_open(model: Any, found: Any) -> Any:
    host, type_name, name = ffi.from_handle(found)
    context = Context(model, Kind(type_name, "", "", NotImplemented))
    try:
        context.kind = host.kind(type_name, name)
        if context.kind.derivation:
            context.kind = context.kind.derivation.complete(context)
        opened = OpenModel(host, context, context.kind.open(context))
    except BaseException as exception:
        fail(host, context, exception)
        context.model = None
        return ffi.NULL

    opened.handle = ffi.new_handle(opened)
    host.open_models.add(opened)
    return opened.handle


@callback
def on_step(model: Any, simulator: Any) -> None:
    opened = ffi.from_handle(simulator)
    context = opened.context
    try:
        context.is_stepping = True
        opened.runner.step()
    except BaseException as exception:
        fail(opened.host, context, exception)
    context.is_stepping = False


@callback
def on_input(model: Any, simulator: Any, port: int, value: Any) -> None:
    opened = ffi.from_handle(simulator)
    try:
        opened.runner.input(opened.context.kind.input_names[port], to_python(value))
    except BaseException as exception:
        fail(opened.host, opened.context, exception)


@callback
def on_report(model: Any, simulator: Any) -> None:
    opened = ffi.from_handle(simulator)
    try:
        for name, value in opened.runner.report().items():
            kept: list[Any] = []
            lib.devs_report(model, as_text(name), to_native(value, kept))
    except BaseException as exception:
        fail(opened.host, opened.context, exception)


@callback
def on_close(simulator: Any) -> None:
    opened = ffi.from_handle(simulator)
    try:
        opened.runner.close()
    except Exception:
        traceback.print_exc(file=sys.stderr)
    finally:
        opened.context.model = opened.handle = None
        opened.host.open_models.remove(opened)
        if not opened.host.open_models:
            opened.host.library.forget_modules()


@callback
def on_watch(context: Any) -> bool:
    """Python handles a pending signal whenever it runs, so being called is enough to notice Ctrl-C."""
    return not pending_interruptions
