"""A town in SUMO, with a road to another.

A vehicle whose route ends on the edge `exit` is sent on `leaving`. One that comes on `coming` keeps its name and
type, and takes one of the `entry_routes` at random.
"""

from typing import Any

import libsumo
from sumo_federate import Sumo

import devsbus


def enter(bus: devsbus.Federate, vehicle: Any, route: str) -> None:
    libsumo.vehicle.add(vehicle["id"], route, vehicle["type"], departSpeed="max")
    bus.send("routed", {**vehicle, "route": route})


def main() -> None:
    # SUMO would forget a vehicle in the step in which it arrives, before its route and type can be read.
    with devsbus.join() as bus, Sumo(bus, "--keep-after-arrival", "2") as sumo:
        exit_edge, routes = bus.params["exit"], bus.params["entry_routes"]
        if exit_edge not in libsumo.edge.getIDList():
            raise ValueError(f'the network has no edge "{exit_edge}"')

        choices = bus.stream("routes")
        vehicles = bus.level("vehicles")
        finished = 0
        while sumo.wait_for_step():
            for _, vehicle in bus.receive():
                enter(bus, vehicle, routes[choices.integer(0, len(routes) - 1)])

            libsumo.simulationStep()

            vehicles.observe(libsumo.vehicle.getIDCount())
            for name in libsumo.simulation.getArrivedIDList():
                if libsumo.vehicle.getRoute(name)[-1] == exit_edge:
                    bus.send("leaving", {"id": name, "type": libsumo.vehicle.getTypeID(name)})
                else:
                    bus.send("finished", name)
                    finished += 1
        bus.report(finished=finished)


if __name__ == "__main__":
    main()
