"""Runs SUMO, through libsumo, as the model of a program that has joined a run.

    with devsbus.join() as bus, Sumo(bus) as sumo:
        while sumo.wait_for_step():
            ...  # apply the inputs
            libsumo.simulationStep()
            ...  # send the outputs

docs/real-simulators.md has the rules.
"""

from fractions import Fraction
from typing import Self

import libsumo

import devsbus

TICKS_PER_UNIT = 10**9
UNIT_LIMIT = 2**23  # from here on, a float does not tell one tick from the next


class Sumo:
    """Reads the model's parameters `config`, a .sumocfg file, and `unit`, the seconds in the scenario's unit of
    time. SUMO's seed follows from the scenario's seed and replication, and is reported as `sumo_seed`."""

    def __init__(self, bus: devsbus.Federate, *options: str) -> None:
        self.bus = bus
        self.unit = Fraction(str(bus.params.get("unit", 1)))
        if self.unit <= 0:
            raise ValueError('the parameter "unit" must be above 0')

        seed = bus.stream("sumo_seed").integer(1, 2**31 - 1)
        bus.report(sumo_seed=seed)
        config = bus.file_path(bus.params["config"])

        # A configuration's `random` would override the seed.
        seeding = ["--seed", str(seed), "--random", "false"]
        libsumo.start(["sumo", "-c", str(config), *seeding, "--no-step-log", *options])

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        libsumo.close()

    def wait_for_step(self) -> bool:
        """Advances the run to the time of SUMO's next step. False once the run or SUMO's own `end` is reached."""
        seconds, end = libsumo.simulation.getTime(), libsumo.simulation.getEndTime()
        if 0 <= end <= seconds:
            return False

        # SUMO's clock is a count of milliseconds.
        time = Fraction(round(seconds * 1000), 1000) / self.unit
        if (time * TICKS_PER_UNIT).denominator != 1:
            raise ValueError(f"SUMO's step at {seconds} s lies between two ticks; choose a smaller unit")
        if time >= UNIT_LIMIT and Fraction(float(time)) != time:
            raise ValueError(
                f"SUMO's step at {seconds} s is too late to convert exactly; choose a larger unit"
            )
        return self.bus.request_time(float(time), interruptible=False) < float("inf")
