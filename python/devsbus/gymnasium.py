"""A scenario as a Gymnasium environment. Actions go to the top model's inputs, and the rest comes from its outputs.

env = devsbus.gymnasium.Environment(
    "shop.yaml",
    step=60,
    action=("order", spaces.Discrete(10)),
    observation={"stock": spaces.Box(0, 100), "is_open": spaces.Discrete(2)},
    reward="profit",
    termination="bankrupt",
)
"""

import math
import reprlib
from collections import UserDict
from collections.abc import Callable, Iterable, Mapping
from contextlib import closing
from operator import le
from pathlib import Path
from typing import Any, Protocol, TypeAlias

from devsbus._clock import TICKS_PER_UNIT, Period
from devsbus._context import suggest
from devsbus._errors import InputError, RunError, needing
from devsbus._launch import PathLike, list_folders
from devsbus._simulation import Output, Simulation
from devsbus._subprocess import SimulationProcess
from devsbus._values import Value

with needing("gymnasium"):
    import gymnasium
    import numpy as np
    from gymnasium import spaces

__all__ = ["Environment", "Ports", "Reward"]

# One port and its space, or several, which make a Dict.
Ports: TypeAlias = tuple[str, spaces.Space[Any]] | Mapping[str, spaces.Space[Any]]

# A port whose numbers are added up, or a function of a step's outputs.
Reward: TypeAlias = str | Callable[[list[Output]], float]

_TICK = 1 / TICKS_PER_UNIT
_EXACT_TICKS = 2**21 * TICKS_PER_UNIT  # below this, a float in units stands for just one tick
_SEEDS = 2**64
_NUMPY = (np.ndarray, np.generic)
_NUMBERS = frozenset([bool, int, float])


class _NotInSpace(Exception):
    """Says why a value is not in a space."""


class _Codec(Protocol):
    """Converts between port values and the elements of one space, and checks them. Gymnasium's own `contains`
    would cost more than most steps."""

    def blank(self) -> Any:
        """What stands for a port that has sent nothing."""

    def element(self, value: Any) -> Any:
        """A new element of the space, from a port's value."""

    def value(self, element: Any) -> Any:
        """A value for a port, from an element of the space."""


class _Discrete:
    def __init__(self, space: "spaces.Discrete[Any]") -> None:
        self.first = int(space.start)
        self.last = self.first + int(space.n) - 1
        self.type = np.dtype(space.dtype).type

    def blank(self) -> int:
        return min(max(0, self.first), self.last)

    def element(self, value: Any) -> Any:
        return self.type(self.value(value))

    def value(self, element: Any) -> int:
        number = element.tolist() if isinstance(element, _NUMPY) else element
        if not isinstance(number, int | float) or not self.first <= number <= self.last or number % 1:
            raise _NotInSpace(
                f"{reprlib.repr(number)} is not a whole number from {self.first} to {self.last}"
            )
        return int(number)


def _flatten(value: Any) -> list[Any]:
    if isinstance(value, _NUMPY):
        return list(value.ravel().tolist())
    if isinstance(value, dict):
        value = [*value.values()]
    if not isinstance(value, list | tuple):
        return [value]
    if _NUMBERS.issuperset(map(type, value)):
        return [*value]
    return [number for part in value for number in _flatten(part)]


class _Box:
    """It works on lists, which at these sizes are quicker than NumPy's arrays."""

    def __init__(self, space: spaces.Box) -> None:
        self.space = space
        self.shape = space.shape
        self.type = space.low.dtype
        self.low = _flatten(space.low)
        self.high = _flatten(space.high)
        self.is_real = self.type.kind == "f"
        self.largest = float(np.finfo(self.type.name).max) if self.is_real else math.inf
        self.may_overflow = self.is_real and any(map(math.isinf, self.low + self.high))

    def blank(self) -> list[Any]:
        return [min(max(0, low), high) for low, high in zip(self.low, self.high, strict=True)]

    def element(self, value: Any) -> Any:
        numbers = self.fit(value)
        if self.may_overflow and max(map(abs, numbers)) > self.largest:
            for number, rounded in zip(numbers, self.round(numbers), strict=True):
                if math.isinf(rounded) and not math.isinf(number):
                    raise _NotInSpace(f"{number} is beyond the range of {self.type}")
        return np.array(numbers, self.type).reshape(self.shape)

    def value(self, element: Any) -> Any:
        numbers = self.fit(element)
        if len(numbers) > 1:
            for number in [] if self.is_real else numbers:
                if float(number) != number:
                    raise _NotInSpace(f"an array is sent as doubles, which cannot hold {number} exactly")
            return numbers
        return float(numbers[0]) if self.is_real else self.type.type(numbers[0]).item()

    def fit(self, given: Any) -> list[Any]:
        numbers = _flatten(given)
        if not _NUMBERS.issuperset(map(type, numbers)):
            raise _NotInSpace(f"{reprlib.repr(given)} is not made of numbers")
        if len(numbers) != len(self.low):
            raise _NotInSpace(f"its size is {len(numbers)}, and that of {self.space} is {len(self.low)}")
        if not (all(map(le, self.low, numbers)) and all(map(le, numbers, self.high))):
            self.check_rounded(numbers)
        if not self.is_real and any(number % 1 for number in numbers):
            raise _NotInSpace(f"{reprlib.repr(given)} is not made of whole numbers")
        return numbers

    def round(self, numbers: list[Any]) -> list[Any]:
        with np.errstate(over="ignore"):
            return _flatten(np.array(numbers, self.type)) if self.is_real else numbers

    def check_rounded(self, numbers: list[Any]) -> None:
        """A bound of 0.1 has been rounded to the space's type, and 0.1 must still be within it."""
        rounded = self.round(numbers)
        for index, (low, number, high) in enumerate(zip(self.low, rounded, self.high, strict=True)):
            if not low <= number <= high:
                place = f" at index {index}" if len(numbers) > 1 else ""
                raise _NotInSpace(f"{numbers[index]}{place} is not from {low:g} to {high:g}")


class _Dict:
    """Its keys are ports, or the fields of a record. Either way, outputs may have more than it names."""

    def __init__(self, codecs: dict[str, _Codec], noun: str) -> None:
        self.codecs = codecs
        self.noun = noun

    def blank(self) -> dict[str, Any]:
        return {name: codec.blank() for name, codec in self.codecs.items()}

    def element(self, value: Any) -> dict[str, Any]:
        return self.each(value, is_action=False)

    def value(self, element: Any) -> dict[str, Any]:
        values = self.each(element, is_action=True)
        if len(element) > len(values):
            extra = next(name for name in element if name not in values)
            raise _NotInSpace(f'the space has no {self.noun} "{extra}"{suggest(str(extra), values)}')
        return values

    def each(self, given: Any, is_action: bool) -> dict[str, Any]:
        if not isinstance(given, dict | Mapping):
            raise _NotInSpace(
                f"{reprlib.repr(given)} has no {self.noun}s; it needs: {', '.join(self.codecs)}"
            )

        results = {}
        for name, codec in self.codecs.items():
            if name not in given:
                raise _NotInSpace(f'it has no {self.noun} "{name}"{suggest(name, map(str, given))}')
            try:
                results[name] = codec.value(given[name]) if is_action else codec.element(given[name])
            except _NotInSpace as error:
                raise _NotInSpace(f'{self.noun} "{name}": {error}') from None
        return results


def _codec_of(port: str, space: object, is_field: bool = False) -> _Codec:
    if isinstance(space, spaces.Box):
        return _Box(space)
    if isinstance(space, spaces.Discrete):
        return _Discrete(space)
    if isinstance(space, spaces.Dict) and not is_field:
        return _Dict({name: _codec_of(port, field, True) for name, field in space.items()}, "field")
    raise InputError(f'port "{port}" cannot have {space!r:.100}; give a Box, a Discrete, or a Dict of those')


class _Side:
    """The ports of the action, or those of the observation."""

    def __init__(self, role: str, ports: Ports) -> None:
        self.space: spaces.Space[Any]
        self.only: str | None = None
        if isinstance(ports, tuple) and len(ports) == 2 and isinstance(ports[0], str):
            self.only, self.space = ports
            ports = {self.only: self.space}
        elif not isinstance(ports, Mapping) or not ports:
            raise InputError(f"{role} must be (port, space) or {{port: space, ...}}, and is {ports!r:.100}")

        self.codec = _Dict({port: _codec_of(port, space) for port, space in ports.items()}, "port")
        self.ports = [*ports]
        if self.only is None:
            self.space = spaces.Dict([*ports.items()])

    def values(self, action: Any) -> dict[str, Value]:
        return self.codec.value(action if self.only is None else {self.only: action})

    def observation(self, values: dict[str, Any]) -> Any:
        elements = self.codec.element(values)
        return elements if self.only is None else elements[self.only]


class Environment(gymnasium.Env[Any, Any]):
    """An episode is one run. A step gives the action to its ports, and moves the clock on."""

    def __init__(
        self,
        scenario: PathLike,
        *,
        step: float,
        action: Ports,
        observation: Ports,
        reward: Reward,
        termination: str | None = None,
        until: float | None = None,
        set: Mapping[str, Any] | None = None,
        models: PathLike | Iterable[PathLike] = (),
        engine: str | None = None,
        own_process: bool = False,
        render_mode: None = None,
    ) -> None:
        """`step` is in simulated time. An observation has the latest value of each of its ports, and before the
        first, the element nearest to zero. Any value on the port `termination` terminates the episode. It is
        truncated at `until`, or without that when nothing is scheduled. With `own_process`, each episode runs in a
        new process. The rest is as for `Simulation`."""
        if not _TICK <= step < math.inf:
            raise InputError(f"step must be finite and at least {_TICK}, and is {step}")
        if not (isinstance(reward, str) or callable(reward)):
            raise InputError(f"reward must be a port or a function, and is {reward!r:.100}")
        if render_mode is not None:
            raise TypeError(f"render_mode must be None, and is {render_mode!r}")

        self._scenario = Path(scenario).absolute()
        self._models = [Path(folder).absolute() for folder in list_folders(models)]
        self._engine = engine
        self._new_simulation: Callable[..., Any] = SimulationProcess if own_process else Simulation
        self._until = until
        self._changes = dict(set or {})
        self._period = Period(step)
        self._action = _Side("action", action)
        self._observation = _Side("observation", observation)
        self._reward = reward
        self._termination = termination
        self.action_space = self._action.space
        self.observation_space = self._observation.space

        self._seed: int | None = None
        self._replication = 0
        self._simulation: Simulation | None = None
        self._end = math.inf
        self._steps = 0
        self._latest: dict[str, Any] = {}
        self._unrewarded: list[Output] = []
        with closing(self._open({})) as simulation:
            self._check_ports(simulation.inputs, simulation.outputs)

    def _open(self, changes: Mapping[str, Any]) -> Simulation:
        simulation: Simulation = self._new_simulation(
            self._scenario,
            seed=self._seed,
            replication=self._replication,
            until=None if "until" in changes else self._until,
            set={**self._changes, **changes},
            models=self._models,
            engine=self._engine,
        )
        return simulation

    def _check_ports(self, inputs: list[str], outputs: list[str]) -> None:
        uses = [("action", port, "input", inputs) for port in self._action.ports]
        uses += [("observation", port, "output", outputs) for port in self._observation.ports]
        if isinstance(self._reward, str):
            uses.append(("reward", self._reward, "output", outputs))
        if self._termination is not None:
            uses.append(("termination", self._termination, "output", outputs))

        for role, port, side, names in uses:
            if port not in names:
                raise InputError(
                    f'{role}: {self._scenario.name} has no {side} "{port}"{suggest(port, names)}'
                )

    def reset(
        self, *, seed: int | None = None, options: dict[str, Any] | None = None
    ) -> tuple[Any, dict[str, Any]]:
        """With a seed, starts replication 0 of that seed, and without, the next replication.
        `options={"set": {...}}` changes the scenario for this episode alone."""
        super().reset(seed=seed)
        self.close()
        options = options or {}
        if unknown := [name for name in options if name != "set"]:
            raise InputError(
                f'reset has no option "{unknown[0]}"; change the scenario with {{"set": {{...}}}}'
            )

        if seed is None and self._seed is not None:
            self._replication += 1
        else:
            self._seed = int(self.np_random.integers(2**63)) if seed is None else seed % _SEEDS
            self._replication = 0

        self._simulation = simulation = self._open(options.get("set", {}))
        self._end = simulation.until
        self._steps = 0
        self._latest = self._observation.codec.blank()
        simulation.advance(0)
        self._unrewarded = simulation.read()
        return self._observe(self._unrewarded, 0), {"time": 0.0}

    def step(self, action: Any) -> tuple[Any, float, bool, bool, dict[str, Any]]:
        """The info has the `time`, and in an episode's last step the run's `report`."""
        simulation = self._simulation
        if simulation is None:
            raise gymnasium.error.ResetNeeded("there is no episode under way; call reset")
        try:
            values = self._action.values(action)
        except _NotInSpace as error:
            raise InputError(f"the action does not fit its space: {error}") from None

        for port, value in values.items():
            simulation.inject(port, value)
        self._advance(simulation)
        now = simulation.now
        outputs, self._unrewarded = self._unrewarded + simulation.read(), []

        endings = [output.time for output in outputs if output.port == self._termination]
        if endings:
            outputs = [output for output in outputs if output.time <= endings[0]]
        is_over = now >= self._end if self._end < math.inf else simulation.next_time == math.inf

        observation = self._observe(outputs, now)
        reward = self._add_up(outputs) if isinstance(self._reward, str) else float(self._reward(outputs))
        info: dict[str, Any] = {"time": now}
        if endings or is_over:
            info["report"] = self._finish(simulation)
        return observation, reward, bool(endings), is_over and not endings, info

    def _advance(self, simulation: Simulation) -> None:
        ticks = self._period.ticks(self._steps + 1) - self._period.ticks(self._steps)
        self._steps += 1
        if ticks >= _EXACT_TICKS:
            units, ticks = divmod(ticks, TICKS_PER_UNIT)
            simulation.advance(units)
        simulation.advance(ticks / TICKS_PER_UNIT)

    def _observe(self, outputs: list[Output], now: float) -> Any:
        for _, port, value in outputs:
            self._latest[port] = value
        try:
            return self._observation.observation(self._latest)
        except _NotInSpace as error:
            raise RunError(f"the observation at time {now:.15g} does not fit its space: {error}") from None

    def _add_up(self, outputs: list[Output]) -> float:
        total = 0.0
        for time, port, value in outputs:
            if port != self._reward:
                continue
            if not isinstance(value, int | float) or not math.isfinite(value):
                raise RunError(
                    f'the reward at time {time:.15g} is no finite number: port "{port}" sent {reprlib.repr(value)}'
                )
            total += value
        return total

    def _finish(self, simulation: Simulation) -> Mapping[str, Any]:
        """The report is no dict, because a vector environment would take that apart into arrays, each of the first
        type that it meets. It has no wall time, because Gymnasium wants equal infos from equal seeds."""
        report = UserDict(simulation.finish())
        report.pop("seconds", None)
        self.close()
        return report

    def close(self) -> None:
        """Frees the episode's simulation. `reset` may still follow."""
        if self._simulation is not None:
            self._simulation.close()
            self._simulation = None
