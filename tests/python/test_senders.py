"""A model can ask who sent an input."""

import dataclasses

import pytest

import devsbus

EARS = """
    import devsbus, devsbus.simpy, devsbus.xdevs, simpy, xdevs.models

    class Ear(devsbus.Atomic):
        inputs = "in"

        def __init__(self):
            self.heard = self.sender

        def external(self, port, value):
            self.heard += f"<{self.sender}>"

        def report(self):
            return {"heard": self.heard + self.sender}

    def listening(is_process):
        @devsbus.simpy.model(inputs="in")
        def glue(bus):
            env, heard = simpy.Environment(), []

            def hear(value):
                heard.append(f"<{bus.sender}>")

            def hear_later(value):
                yield env.timeout(5)
                hear(value)

            bus.feed("in", hear_later if is_process else hear)
            bus.report(lambda: {"heard": "".join(heard) + bus.sender})
            return env
        return glue

    function, process = listening(False), listening(True)

    @devsbus.xdevs.model(inputs="in")
    def plant(bus):
        whole, heard = xdevs.models.Coupled("whole"), []
        whole.add_in_port(port := xdevs.models.Port(object, "in"))
        bus.feed("in", port, lambda value: heard.append(f"<{bus.sender}>"))
        bus.report(lambda: {"heard": "".join(heard)})
        return whole
"""


def test_classes_and_glue_hear_the_sender(folder):
    folder.write("m.py", EARS)
    kinds = {"Ear": "python", "function": "simpy", "process": "simpy", "plant": "xdevs"}
    models = {name: {"type": "generator", "params": {"period": 1, "jobs": 1}} for name in "ab"}
    models |= {name: {"type": kind, "params": {"model": f"m.{name}"}} for name, kind in kinds.items()}
    couplings = [f"{source}.out -> {name}.in" for source in "ab" for name in kinds]
    result = folder.run_everywhere(folder.scenario(models, *couplings))
    assert [result.models[name]["heard"] for name in kinds] == ["<a><b>"] * 4


class Ear(devsbus.Atomic):
    inputs = "in"

    def external(self, port, value):
        self.heard = self.sender

    def report(self):
        return {"heard": self.heard}


class Assigns(Ear):
    def __init__(self):
        self.sender = "own"


class AssignsLate(Ear):
    def external(self, port, value):
        if not hasattr(self, "sender"):
            self.sender = "own"
        super().external(port, value)


class Labels(Ear):
    def external(self, port, value):
        letter = Mixin()
        letter.sender = self.sender
        self.heard = letter.sender


class Mixin:
    sender = "own"


class Inherits(Ear, Mixin):
    pass


@dataclasses.dataclass
class Declares(Ear):
    sender: str
    size: int


@pytest.mark.parametrize(
    ("model", "parameters", "heard"),
    [
        (Ear, {}, ""),
        (Assigns, {}, "own"),
        (AssignsLate, {}, "own"),
        (Labels, {}, ""),
        (Inherits, {}, "own"),
        (Declares, {"sender": "own", "size": 1}, "own"),
    ],
)
def test_an_injected_input_has_no_sender_and_a_class_keeps_its_own(model, parameters, heard):
    with devsbus.Simulation() as simulation:
        simulation.add("clock", "generator", period=1)
        simulation.add("ear", model, **parameters)
        simulation.couple("poke -> ear.in")
        simulation.advance(2)
        simulation.inject("poke")
        assert simulation.finish()["models"]["ear"] == {"heard": heard}
