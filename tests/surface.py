"""What a release has promised, beside the ABI: surface.py COMMAND [--pin]

Each name of the headers, each flag and each signature of the Python package is a line in released/surface.txt.
No line may ever go. --pin adds the new ones.
"""

import dataclasses
import importlib
import inspect
import re
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parents[1]
PINNED = ROOT / "tests/released/surface.txt"
MODULES = ["devsbus", "devsbus.gymnasium", "devsbus.mosaik", "devsbus.simpy", "devsbus.xdevs"]


def c_names() -> Iterator[str]:
    for header in (ROOT / "include/devsbus").glob("*.h"):
        code = re.sub(r"/\*.*?\*/", "", header.read_text(), flags=re.DOTALL)
        yield f"c <devsbus/{header.name}>"
        yield from (f"c {name}" for name in re.findall(r"\b(?:devs|DEVS)(?:if|IF)?_\w+", code))


def flags(command: str) -> Iterator[str]:
    def listed(*words: str) -> list[str]:
        text = subprocess.run([command, *words, "--help"], check=True, capture_output=True, text=True).stdout
        return re.findall(r"^  (\S.*?)  ", text, re.MULTILINE)

    for name, *_ in map(str.split, listed()):
        for option in listed(name):
            value = "" if option.split()[-1].startswith("-") else " VALUE"
            yield from (f"flag {name} {flag}{value}" for flag in re.findall(r"(?<!\S)-[\w-]+", option))


def parameters(path: str, function: Any) -> Iterator[str]:
    """A line each, so that one may be added, but none moved, renamed or given another default."""
    for place, (name, parameter) in enumerate(inspect.signature(function).parameters.items()):
        is_placed = parameter.kind <= parameter.POSITIONAL_OR_KEYWORD
        default = "..." if callable(parameter.default) else repr(parameter.default)
        written = name if parameter.default is parameter.empty else f"{name}={default}"
        if name != "self":
            yield f"python {path}({place if is_placed else parameter.kind.description}: {written})"


def python_names(path: str, thing: Any) -> Iterator[str]:
    yield f"python {path}"
    if inspect.isfunction(thing):
        yield from parameters(path, thing)
    if not inspect.isclass(thing):
        return

    own = [base for base in reversed(thing.__mro__) if base.__module__.startswith("devsbus")]
    members = {name: member for base in own for name, member in vars(base).items()}
    members |= dict.fromkeys(getattr(thing, "__dataclass_fields__", []))
    for name, member in members.items():
        if not name.startswith("_") or name == "__init__" and is_made_by_users(thing):
            yield from python_names(f"{path}.{name}", member)


def is_made_by_users(made: type) -> bool:
    return not dataclasses.is_dataclass(made) and not {"context", "client"} & {
        *inspect.signature(made).parameters
    }


def surface(command: str) -> set[str]:
    lines = {*c_names(), *flags(command)}
    for module in map(importlib.import_module, MODULES):
        for name in module.__all__:
            lines |= {*python_names(f"{module.__name__}.{name}", getattr(module, name))}
    return lines


def main(command: str, pin: str = "") -> str | None:
    now, pinned = surface(command), set(PINNED.read_text().splitlines())
    if gone := pinned - now:
        return "\n".join(["These were released, and must stay:", *sorted(gone)])
    if pin:
        PINNED.write_text("".join(f"{line}\n" for line in sorted(now)))
    elif added := now - pinned:
        return "\n".join(['These are new. If they can be kept for good, run "./dev pin":', *sorted(added)])
    return None


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
