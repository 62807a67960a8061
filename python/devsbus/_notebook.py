"""Gives the classes and glue functions of the calling program to the processes that it starts.

They are pickled into a private folder, beside a module that loads them. The run names them as it would any
module's, so no code passes over the bus."""

import contextlib
import inspect
import io
import linecache
import marshal
import pickle
import sys
from collections.abc import Iterator, Mapping
from functools import partial
from pathlib import Path
from types import CodeType
from typing import Any

from devsbus._atomic import kind_of
from devsbus._context import Kind
from devsbus._errors import InputError
from devsbus._parameters import given_signatures, signature_of

MODULE = "given_to_run"
LOADER = "from devsbus._notebook import load\n\nglobals().update(load(__file__))\n"


def source_of(model: Any) -> Any:
    """What the modeller wrote: a class, a glue function, or the "MODULE:CLASS" of a mosaik simulator."""
    if not isinstance(model, Kind):
        return model
    assert isinstance(model.open, partial)
    return model.open.args[0]


def list_signatures(model: Any) -> Iterator[tuple[Any, int, list[inspect.Parameter]]]:
    """An annotation that is text needs global names which a pickle leaves out, so it is resolved here."""
    if isinstance(model, Kind) and model.type == "mosaik":
        return
    start = source_of(model) if isinstance(model, Kind) else model.__init__
    if start is not object.__init__:
        yield start, 1, signature_of(start)
    if isinstance(inspect.getattr_static(model, "ports", None), classmethod):
        with contextlib.suppress(TypeError):
            yield model.ports, 0, signature_of(model.ports, skip=0)


def pickle_by_value(thing: object) -> bytes:
    import cloudpickle

    class Pickler(cloudpickle.Pickler):  # type: ignore[misc]
        def reducer_override(self, part: object) -> Any:
            """cloudpickle would drop the name of the code's file or cell, which tracebacks need."""
            if isinstance(part, CodeType):
                return marshal.loads, (marshal.dumps(part),)
            return super().reducer_override(part)

    content = io.BytesIO()
    Pickler(content).dump(thing)
    return content.getvalue()


class GivenModels:
    def __init__(self) -> None:
        self.models: dict[str, Any] = {}
        self.names: dict[int, str] = {}  # by the identity of each
        self.places: dict[str, str] = {}  # where each was first given, for messages

    def name(self, model: Any, place: str) -> str:
        """The value of "model" that stands for it. Two classes of a notebook may have one name."""
        name = getattr(source_of(model), "__name__", "model")
        name = name if name.isidentifier() and name != "py" else "model"
        if id(model) not in self.names:
            name = f"{name}_{len(self.models)}" if name in self.models else name
            while name in self.models:
                name += "_"
            self.names[id(model)], self.models[name], self.places[name] = name, model, place
        return f"{MODULE}.{self.names[id(model)]}"

    def name_in_changes(self, changes: Mapping[str, Any] | None) -> dict[str, Any]:
        """A copy of the option `set`, in which classes and glue functions have become names."""
        return {path: self.name(one, path) if kind_of(one) else one for path, one in (changes or {}).items()}

    def kinds(self) -> dict[str, Kind]:
        """By the value of "model", for a run in this process."""
        return {f"{MODULE}.{name}": kind for name, model in self.models.items() if (kind := kind_of(model))}

    def pickle(self) -> bytes:
        def dump(models: dict[str, Any]) -> bytes:
            signatures = [entry for model in models.values() for entry in list_signatures(model)]
            return pickle_by_value((models, signatures))

        try:
            return dump(self.models)
        except Exception:
            for name, model in self.models.items():
                try:
                    dump({name: model})
                except Exception as error:
                    raise InputError(
                        f"{self.places[name]}: {name} cannot be copied to another process ({error}); "
                        "make what it uses in __init__ or in the glue, and not in a global variable"
                    ) from error
            raise

    def save(self, folder: Path) -> None:
        """A notebook's cells are in no file, so their lines go along for tracebacks."""
        cells = {name: entry for name, entry in linecache.cache.items() if entry[1:2] == (None,)}
        path = [str(Path(entry).absolute()) for entry in sys.path]
        folder.mkdir()
        (folder / f"{MODULE}.pickle").write_bytes(pickle.dumps((path, cells, self.pickle())))
        (folder / f"{MODULE}.py").write_text(LOADER)


def load(loader: str) -> dict[str, Any]:
    """The modules that the models use are found where the calling program found them."""
    path, cells, content = pickle.loads(Path(loader).with_suffix(".pickle").read_bytes())
    sys.path[:] = [*path, *(entry for entry in sys.path if entry not in path)]
    linecache.cache.update(cells)
    models, signatures = pickle.loads(content)
    given_signatures.update({(function, skip): signature for function, skip, signature in signatures})
    return dict(models)
