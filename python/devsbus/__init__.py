"""devsbus joins simulators into one discrete-event simulation, with one trace for one seed.

`run` and `sweep` do as the command does, and `Simulation` is a run whose loop is yours. `Atomic` and `Converter`
are models in Python, and `join` makes a whole program a federate.
The modules `simpy`, `xdevs` and `gymnasium` each need the package that they are named for.
"""

from devsbus._atomic import Atomic, Converter
from devsbus._errors import Error, InputError, RunError
from devsbus._federate import Federate, join
from devsbus._files import file_path
from devsbus._launch import run, sweep
from devsbus._model import Collector, Distribution, Duration, Model, Stream
from devsbus._native import ffi as _ffi
from devsbus._native import lib as _lib
from devsbus._results import Result, Row
from devsbus._simulation import Output, Simulation
from devsbus._values import Value

__version__: str = _ffi.string(_lib.devs_version()).decode()
__all__ = [
    "Atomic",
    "Collector",
    "Converter",
    "Distribution",
    "Duration",
    "Error",
    "Federate",
    "InputError",
    "Model",
    "Output",
    "Result",
    "Row",
    "RunError",
    "Simulation",
    "Stream",
    "Value",
    "file_path",
    "join",
    "run",
    "sweep",
]

# Tracebacks and pickles then use the public names.
for _class in Error, InputError, RunError, Output, Result, Row:
    _class.__module__ = __name__
