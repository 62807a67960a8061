"""The devsbus command: the library's own, with this package's converters."""

import contextlib
import ctypes
import importlib
import io
import os
import shutil
import sys
import threading
from pathlib import Path
from typing import Any

from devsbus._context import Process
from devsbus._errors import Error, describe
from devsbus._files import registries
from devsbus._host import OWN_MODELS, Host, callback
from devsbus._launch import COMMAND
from devsbus._native import ffi, lib

# In the environment of the federates that `run --resume` starts.
RESUMING = "DEVSBUS_RESUMING"

# These last as long as the process, except the hosts of a sweep's earlier federations.
hosts: dict[Any, Host] = {}
messages: list[Any] = []


def can_separate() -> bool:
    """A federate cannot be split if it was started by hand, or if it replays a journal."""
    return sys.argv[1:2] != ["federate"] or ("--parent" in sys.argv and RESUMING not in os.environ)


@callback
def on_equip(registry: Any) -> None:
    hosts[registry] = Host(registry, can_separate())
    registries[:] = [registry]


@callback
def on_distribute(remote: Any) -> Any:
    try:
        from devsbus._dask import distribute

        distribute(remote)
    except BaseException as exception:
        text = (
            str(exception).encode(errors="replace") if isinstance(exception, Error) else describe(exception)
        )
        messages.append(ffi.new("char[]", text))
        return messages[-1]
    return ffi.NULL


@callback
def on_preload(type_name: Any) -> None:
    """Importing FMPy takes longer than many a run. If it fails, the worker that needs it will say why."""
    if ffi.string(type_name) == b"fmu":
        with contextlib.suppress(Exception):
            importlib.import_module("devsbus._fmi")


def name_command() -> str:
    """The command's name, as a user would type it."""
    script = shutil.which("devsbus", path=Path(sys.argv[0]).parent)
    return script if script and script != shutil.which("devsbus") else "devsbus"


def main() -> int:
    # A worker or a failed federate ends without Python's cleaning up, and would lose what a model had printed.
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(line_buffering=True)

    if sys.argv[1:2] == ["run"] and "--resume" in sys.argv:
        os.environ[RESUMING] = "1"

    Process.only_inspects = sys.argv[1:2] in (["check"], ["graph"])

    command = [ffi.new("char[]", os.fsencode(word)) for word in COMMAND]
    arguments = [ffi.new("char[]", os.fsencode(word)) for word in [name_command(), *sys.argv[1:]]]
    words = ffi.new("char *[]", [*command, ffi.NULL])
    models = ffi.new("char[]", os.fsencode(OWN_MODELS))
    host = ffi.new("devs_host *", [words, models, lib.on_equip, lib.on_distribute, lib.on_preload])
    status = int(lib.devs_main(len(arguments), ffi.new("char *[]", [*arguments, ffi.NULL]), host))

    # Python would wait for the threads of a simulator that was not finalized.
    if Process.only_inspects and threading.active_count() > 1:
        sys.stdout.flush()
        ctypes.CDLL(None).fflush(None)
        os._exit(status)
    return status
