"""Small simulators for mosaik's API. Each notes the calls that it gets in `calls`, under its id."""

import copy
import random

import mosaik_api_v3

calls = {}


class Noting(mosaik_api_v3.Simulator):
    """Each output depends on all the inputs so far, and says which step it is from.

    `period` is the time to its next step. With `odds` below 1, it leaves out some events. `lead` puts its outputs in
    the future, and `limit` is the most steps of one time in which it sends events."""

    def __init__(self):
        super().__init__({"models": {}, "extra_methods": ["configure_as"]})

    def init(self, sid, time_resolution, type="time-based", period=None, odds=1, lead=0, limit=None, **model):
        self.sid, self.period, self.odds, self.lead, self.limit = sid, period, odds, lead, limit
        self.calls = calls[sid] = [("init", time_resolution)]
        self.random = random.Random(sid)
        self.count, self.total, self.times = 0, 0, []

        node = {"attrs": ["level", "event"], "params": ["parts"], "public": True}
        if type == "hybrid":
            node |= model or {"trigger": ["event"], "non-persistent": ["event"]}
        self.meta |= {"type": type, "models": {"Node": node, "Part": node | {"public": False}}}
        return self.meta

    def create(self, num, model, parts=0):
        self.calls.append(("create", num, model, parts))
        self.count += num
        return [
            {
                "eid": f"n{i}",
                "type": model,
                "children": [{"eid": f"n{i} p{j}", "type": "Part"} for j in range(parts)],
            }
            for i in range(self.count - num, self.count)
        ]

    def configure_as(self, name):
        self.calls.append(("configure_as", name))

    def setup_done(self):
        self.calls.append(("setup_done",))

    def step(self, time, inputs, max_advance):
        self.calls.append(("step", time, copy.deepcopy(inputs)))
        self.max_advance = max_advance
        self.times.append(time)
        values = [value for one in inputs.values() for sources in one.values() for value in sources.values()]
        self.total = (3 * self.total + sum(value for value in values if type(value) is int) + 1) % 1009
        return self.period and time + self.period

    def get_data(self, outputs):
        time = self.times[-1]
        is_done = self.limit is not None and self.times.count(time) > self.limit
        sends = self.random.random() < self.odds and not is_done
        data = {
            eid: {
                name: self.total + sum(map(ord, eid + name))
                for name in names
                if sends or (name == "level" and self.meta["type"] != "event-based")
            }
            for eid, names in outputs.items()
        }
        return data | ({"time": time + self.lead} if self.lead else {})

    def finalize(self):
        self.calls.append(("finalize",))


class Generating(Noting):
    """Its methods are generators, as are those of a simulator that may make requests."""

    def setup_done(self):
        yield from ()
        super().setup_done()

    def step(self, time, inputs, max_advance):
        yield from ()
        return super().step(time, inputs, max_advance)


class Old(Noting):
    """Of version 2.2 of the API."""

    def init(self, sid, period):
        super().init(sid, None, period=period)
        self.meta["api_version"] = "2.2"
        del self.meta["type"]
        return self.meta

    def step(self, time, inputs):
        return super().step(time, inputs, None)


class Advancing(Noting):
    def step(self, time, inputs, max_advance):
        self.calls.append(("max_advance", max_advance))
        return super().step(time, inputs, max_advance)


class Varied(Noting):
    VALUES = [None, True, 3, 2.5, 2**70, "text", [], [1.5], [1, 2], ["a"], {"a": {"b": [1, None]}}]

    def get_data(self, outputs):
        return {eid: {"level": self.VALUES[self.times[-1]]} for eid in outputs}


class Forgetful(Noting):
    def get_data(self, outputs):
        return {} if self.times[-1] % 2 else super().get_data(outputs)
