"""Finds Python models in a run's folders, and nowhere else: their names may have come from another host."""

import importlib
import importlib.util
import sys
from collections.abc import Callable, Iterable
from pathlib import Path
from types import ModuleType

from devsbus._atomic import kind_of
from devsbus._context import Kind, suggest
from devsbus._errors import InputError
from devsbus._generators import fixed_generator_state

# Gives the file or folder of a plain name, from the first of the run's folders to have it.
Finder = Callable[[str], Path | None]


def find_module(find: Finder, name: str) -> Path | None:
    """NAME.py, or the __init__.py of the package NAME."""
    package = find(name)
    return find(f"{name}.py") or (
        package / "__init__.py" if package and (package / "__init__.py").exists() else None
    )


class Library:
    """The modules of one run. Python knows of them only between `enter` and `leave`, so that other runs, and the
    program, may have their own of the same names. One that the program has imported itself is shared."""

    def __init__(self, find: Finder) -> None:
        self.find = find
        self.kinds: dict[str, Kind] = {}
        self.folders: list[str] = []
        self.modules: dict[str, ModuleType] = {}

        # As of the last `enter`.
        self.added_to_path: list[str] = []
        self.displaced: dict[str, ModuleType] = {}
        self.module_count = len(sys.modules)

    def add_to_path(self) -> None:
        missing = [folder for folder in self.folders if folder not in sys.path]
        sys.path += missing
        self.added_to_path += missing

    def enter(self) -> None:
        if self.folders:
            self.add_to_path()
            self.displaced = {name: sys.modules[name] for name in self.modules if name in sys.modules}
            sys.modules.update(self.modules)
        self.module_count = len(sys.modules)

    def is_ours(self, name: str) -> bool:
        file = getattr(sys.modules[name], "__file__", None)
        if file is None and isinstance(places := getattr(sys.modules[name], "__path__", None), Iterable):
            # A package without an __init__.py would keep hold of its modules.
            file = next((f"{place}/__init__.py" for place in places), None)
        if not isinstance(file, str) or not file.endswith(".py"):
            return False
        depth = name.count(".") + file.endswith("__init__.py")
        return any(str(folder) in self.folders for folder in Path(file).absolute().parents[depth : depth + 1])

    def leave(self) -> None:
        if not self.folders:
            return
        if len(sys.modules) > self.module_count:
            newest = [*sys.modules][self.module_count :]
            self.modules |= {name: sys.modules[name] for name in newest if self.is_ours(name)}

        for name in self.modules:
            sys.modules.pop(name, None)
        sys.modules.update(self.displaced)
        sys.path[:] = [entry for entry in sys.path if entry not in self.added_to_path]
        self.added_to_path, self.displaced = [], {}

    def forget_modules(self) -> None:
        """Forgets the modules, so that their state does not reach a sweep's next run. Call it between `enter`
        and `leave`."""
        self.leave()
        self.kinds, self.folders, self.modules = {}, [], {}
        self.enter()

    def open_folder(self, top: str) -> None:
        file = find_module(self.find, top)
        if not file:
            raise InputError(
                f"cannot find {top}.py among the folders of models; give its folder with --models"
            )

        folder = str((file.parent.parent if file.name == "__init__.py" else file.parent).absolute())
        if folder not in self.folders:
            self.folders.append(folder)
            self.add_to_path()

        known = sys.modules.get(top)
        if not known and not importlib.util.find_spec(top):
            importlib.invalidate_caches()
        specification = None if known else importlib.util.find_spec(top)
        origin = (
            getattr(known, "__file__", None) or (specification and specification.origin) or "Python itself"
        )
        if not (Path(origin).is_file() and file.samefile(origin)):
            raise InputError(f'{file} is hidden by the module "{top}" of {origin}; rename it')

    def load(self, name: str) -> Kind:
        if name in self.kinds:
            return self.kinds[name]

        module_name, _, attribute = name.rpartition(".")
        if not module_name or attribute == "py" or not all(part.isidentifier() for part in name.split(".")):
            raise InputError(
                f'"{name}" is not FILE.NAME, such as shop.processor for the processor in shop.py'
            )

        self.open_folder(name.partition(".")[0])
        with fixed_generator_state():
            members = vars(importlib.import_module(module_name))
        kind = kind_of(members.get(attribute))
        if not kind and attribute in members:
            raise InputError(
                f"{name} is not a model: derive it from devsbus.Atomic or devsbus.Converter, or decorate it with "
                "devsbus.simpy.model or devsbus.xdevs.model, or make it with devsbus.mosaik.model"
            )
        if not kind:
            models = (key for key, member in members.items() if kind_of(member))
            raise InputError(f'{module_name} has no model "{attribute}"{suggest(attribute, models)}')
        self.kinds[name] = kind
        return kind
