"""Files beside the scenario."""

import os
from pathlib import Path
from typing import Any

from devsbus._errors import Error, InputError
from devsbus._native import ffi, lib

# The last is the registry of the run whose models' code is running.
registries: list[Any] = []


def file_path(name: str | os.PathLike[str]) -> Path:
    """For a model's code: the absolute path of a file or folder that is named relative to the scenario, or to
    a folder of models. It must exist, and lie within one of those folders."""
    if not registries:
        raise Error(
            "file_path is for the code of a model, and no run is calling any; in a program, use bus.file_path"
        )
    return find_file(registries[-1], name)


def find_file(registry: Any, name: str | os.PathLike[str]) -> Path:
    if b"\0" in (encoded := os.fsencode(name)):
        raise InputError(f"{name!r} is no file's name")

    answer = ffi.new("char[]", lib.DEVS_PATH_SIZE)
    if not lib.devs_registry_file_path(registry, encoded, answer):
        raise InputError(ffi.string(answer).decode(errors="replace"))
    return Path(os.fsdecode(ffi.string(answer)))
