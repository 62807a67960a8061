"""The town in SUMO. It sends each charging station's mean power, and takes limits on each vehicle's, in kW."""

from collections.abc import Iterator

import libsumo
from sumo_federate import Sumo

import devsbus

CHARGING_SPEED = 0.1  # SUMO charges a vehicle that is slower, in m/s


def charges() -> Iterator[tuple[str, float]]:
    """A station and the kWh taken from it, for each battery that charged in the last step."""
    get = libsumo.vehicle.getParameter

    # A station's own list lacks those that still roll, and a battery that drives off keeps its last figure.
    for name in libsumo.vehicle.getIDList():
        if libsumo.vehicle.getSpeed(name) < CHARGING_SPEED and get(name, "has.battery.device") == "true":
            energy = float(get(name, "device.battery.energyCharged")) / 1000
            if energy:
                yield get(name, "device.battery.chargingStationId"), energy


def main() -> None:
    with devsbus.join() as bus, Sumo(bus, "--precision", "6") as sumo:
        period = bus.params["period"]
        stations = libsumo.chargingstation.getIDList()
        total, last_time, recent = 0.0, 0.0, dict.fromkeys(stations, 0.0)
        while sumo.wait_for_step():
            for _, limit in bus.receive():
                libsumo.chargingstation.setChargingPower(limit["to"], 1000 * limit["kw"])

            libsumo.simulationStep()

            for station, energy in charges():
                recent[station] += energy
                total += energy
            if bus.now >= last_time + period:
                hours = (bus.now - last_time) / 3600
                bus.send("power", {station: round(energy / hours, 3) for station, energy in recent.items()})
                last_time, recent = bus.now, dict.fromkeys(stations, 0.0)
        bus.report(charged_kwh=round(total, 3))


if __name__ == "__main__":
    main()
