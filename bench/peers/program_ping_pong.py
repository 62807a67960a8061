"""program_ping_pong.c in Python."""

import math

import devsbus

with devsbus.join() as bus:
    completed = 0
    while bus.request_time(math.inf) < math.inf:
        for _, job in bus.receive():
            if bus.request_time(bus.now + 1, interruptible=False) < math.inf:
                bus.send("out", job)
                completed += 1
    bus.report(completed=completed)
