"""The files that a sweep reads, gathered so that a worker with another file system can do its runs."""

import ast
import os
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path

from devsbus._errors import Error
from devsbus._library import find_module


def absolute(path: str | Path) -> Path:
    """Makes a path absolute without following links, so that files keep their places beside each other."""
    return Path(os.path.abspath(path))  # noqa: PTH100


def find_in(folders: Iterable[Path], name: str) -> Path | None:
    return next((folder / name for folder in folders if (folder / name).exists()), None)


def module_files(folders: list[Path], name: str) -> list[Path]:
    """A module, or all the sources of a package, with or without an __init__.py."""
    top = name.partition(".")[0]
    file = find_module(lambda plain: find_in(folders, plain), top)
    if file and file.name != "__init__.py":
        return [file]
    package = find_in(folders, top)
    return sorted(package.rglob("*.py")) if package else []


def syntax_of(file: Path) -> Iterable[ast.AST]:
    """The file's syntax nodes, or none if it does not parse. It is shipped all the same, since the error
    matters only if it is imported."""
    try:
        return ast.walk(ast.parse(file.read_bytes(), file))
    except (SyntaxError, ValueError):
        return []


def imported_by(file: Path, folders: list[Path]) -> Iterator[Path]:
    if file.suffix == ".devsif":
        names = re.findall(
            r'\bimport\s*"([^"]+)"', file.read_bytes().replace(b"\0", b"").decode(errors="replace")
        )
        yield from (file.parent / name for name in names if (file.parent / name).is_file())
    elif file.suffix == ".py":
        # A program that is run as a script imports from its own folder too.
        if not (file.parent / "__init__.py").exists():
            folders = [*folders, file.parent]
        for node in syntax_of(file):
            if isinstance(node, ast.Import):
                yield from (found for alias in node.names for found in module_files(folders, alias.name))
            elif isinstance(node, ast.ImportFrom) and node.module and node.level == 0:
                yield from module_files(folders, node.module)


@dataclass(frozen=True)
class Bundle:
    working_folder: Path
    files: dict[Path, bytes]
    executables: frozenset[Path]

    def unpack(self, root: Path) -> Path:
        """Puts each file where it was, but under `root`, and returns the working folder there."""
        for path, content in self.files.items():
            copy = root / path.relative_to("/")
            copy.parent.mkdir(parents=True, exist_ok=True)
            copy.write_bytes(content)
            if path in self.executables:
                copy.chmod(0o700)
        working_folder = root / self.working_folder.relative_to("/")
        working_folder.mkdir(parents=True, exist_ok=True)
        return working_folder


def gather(files: Iterable[str], models: Iterable[str], folders: list[Path]) -> Bundle:
    """Gathers the files and models that are named, and whatever they import from the folders of models."""
    waiting = [absolute(file) for file in files]
    for model in models:
        fmu = find_in(folders, model)
        waiting += [fmu] if fmu else module_files(folders, model)

    contents: dict[Path, bytes] = {}
    while waiting:
        path = absolute(waiting.pop())
        if path.is_dir():
            waiting += [
                file for file in path.rglob("*") if file.is_file() and "__pycache__" not in file.parts
            ]
        elif path not in contents:
            try:
                contents[path] = path.read_bytes()
            except OSError as error:
                raise Error(f"cannot ship {path}: {error.strerror}") from error
            waiting += imported_by(path, folders)
    return Bundle(Path.cwd(), contents, frozenset(path for path in contents if os.access(path, os.X_OK)))
