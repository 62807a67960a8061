"""ping_pong.yaml on mosaik, with each simulator a process of its own on loopback.

    mosaik_ping_pong.py HOPS

Prints the hops that the simulators counted, and the seconds that the run took. mosaik starts this
file again, with its address, for each simulator.
"""

import shlex
import sys
import time
from typing import Any

import mosaik_api_v3


class Player(mosaik_api_v3.Simulator):
    """Event-based, so it is stepped only when the job comes. The connection adds the unit of time."""

    def __init__(self) -> None:
        model: Any = {"public": True, "params": [], "attrs": ["job"]}
        meta = {"type": "event-based", "models": {"Player": model}, "extra_methods": ["count"]}
        super().__init__(meta)  # type: ignore[no-untyped-call]
        self.received = 0

    def create(self, num: int, model: str, **model_params: Any) -> Any:
        return [{"eid": "player", "type": model}]

    def step(self, time: int, inputs: Any, max_advance: int) -> None:
        self.received += bool(inputs)

    def get_data(self, outputs: Any) -> Any:
        return {"player": {"job": 1}}

    def count(self) -> int:
        return self.received


def play(hops: int) -> None:
    import mosaik

    command = f"%(python)s {shlex.quote(__file__)} %(addr)s"
    with mosaik.World(
        {"Player": {"cmd": command}}, cache=False, skip_greetings=True, configure_logging=False
    ) as world:
        simulators: list[Any] = [world.start("Player", sim_id=name) for name in ["ping", "pong"]]
        ping, pong = (simulator.Player() for simulator in simulators)
        world.connect(ping, pong, "job", time_shifted=1)
        world.connect(pong, ping, "job", time_shifted=1)
        world.set_initial_event("ping")

        start = time.perf_counter()
        world.run(until=hops + 1, print_progress=False, lazy_stepping=False, shutdown=False)
        seconds = time.perf_counter() - start
        print(sum(simulator.count() for simulator in simulators), seconds)


if __name__ == "__main__":
    if sys.argv[1].isdigit():
        play(int(sys.argv[1]))
    else:
        mosaik_api_v3.start_simulation(Player(), configure_logging=False)
