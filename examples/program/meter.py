import math

import devsbus

with devsbus.join() as bus:
    while bus.request_time(bus.now + 60, interruptible=False) < math.inf:
        bus.send("total", sum(value for port, value in bus.receive()))
