"""The control centre: an integral controller, which limits each vehicle's power to hold the transformer's loading
at a target."""

import math

import devsbus


def main() -> None:
    with devsbus.join() as bus:
        target, gain, most, stations = (
            bus.params[name] for name in ["target", "gain", "most_kw", "stations"]
        )
        limit = most
        while bus.request_time(math.inf) < math.inf:
            for _, reading in bus.receive():
                limit = min(max(limit + gain * (target - reading["loading"]), 0), most)
                for station in stations:
                    bus.send(
                        "limit",
                        {"to": station, "measured": reading["measured"], "kw": round(float(limit), 1)},
                    )


if __name__ == "__main__":
    main()
