"""The grid in pandapower. For each `power` it solves the power flow, and the substation sends a reading."""

import math

from feeder import Feeder

import devsbus


def main() -> None:
    feeder = Feeder()
    with devsbus.join() as bus:
        peak, lowest, overloaded, last_time = 0.0, math.inf, 0.0, 0.0
        while bus.request_time(math.inf) < math.inf:
            loading, voltage = feeder.solve(bus.latest("power", {}))

            # A meter's precision, which also keeps the solver's last digits out of the trace.
            loading, voltage = round(loading, 1), round(voltage, 3)
            bus.send("reading", {"to": "centre", "measured": bus.now, "loading": loading, "voltage": voltage})

            peak, lowest = max(peak, loading), min(lowest, voltage)
            if loading > 100:
                overloaded += bus.now - last_time
            last_time = bus.now
        bus.report(peak_loading=peak, lowest_voltage=lowest, seconds_overloaded=overloaded)


if __name__ == "__main__":
    main()
