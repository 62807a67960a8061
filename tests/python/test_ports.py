"""Ports that come from parameters, and files beside the scenario."""

import pytest

import devsbus

GRID = """
    import json, devsbus, devsbus.simpy, devsbus.xdevs, simpy, xdevs.models

    class Grid(devsbus.Atomic):
        outputs = "total"

        @classmethod
        def ports(cls, buses, **rest):
            if not buses:
                raise ValueError("a grid needs buses")
            return [f"load_{name}" for name in buses], "total, spare: real"

        def __init__(self, buses=("only",)):
            self.heard = ""

        def external(self, port, value):
            self.heard += port

        def report(self):
            return {"heard": self.heard}

    class FromFile(Grid):
        @classmethod
        def ports(cls, file: bytes):
            return super().ports(json.loads(file))

    class FromPath(Grid):
        outputs = ""

        @classmethod
        def ports(cls, net):
            return super().ports(json.loads(devsbus.file_path(net).read_text()))

    class Needy(Grid):
        @classmethod
        def ports(cls, lines):
            return [f"load_{name}" for name in lines], []

    class Fixed(Grid):
        @classmethod
        def ports(cls):
            return "load_south", ""

    class Unordered(devsbus.Atomic):
        @classmethod
        def ports(cls):
            return {"a", "b"}, []

    def loads(buses):
        return [f"load_{name}" for name in buses], []

    @devsbus.simpy.model(ports=loads)
    def shop(bus, buses):
        heard = []
        for name in buses:
            bus.feed(f"load_{name}", lambda value, name=name: heard.append(f"load_{name}"))
        bus.report(lambda: {"heard": "".join(heard)})
        return simpy.Environment()

    @devsbus.xdevs.model(ports=loads)
    def plant(bus, buses):
        whole, heard = xdevs.models.Coupled("whole"), []
        for name in buses:
            whole.add_in_port(port := xdevs.models.Port(object, name))
            bus.feed(f"load_{name}", port, lambda value, name=name: heard.append(f"load_{name}"))
        bus.report(lambda: {"heard": "".join(heard)})
        return whole
"""


def grid(folder, model="Grid", port="load_south", kind="python", **params):
    folder.write("study/m.py", GRID)
    folder.write("study/nets/a.json", ["north", "south"])
    models = {
        "house": {"type": "generator", "params": {"period": 1, "jobs": 1}},
        "grid": {"type": kind, "params": {"model": f"m.{model}", **params}},
    }
    return folder.scenario(models, f"house.out -> grid.{port}").rename("study/s.json")


@pytest.mark.parametrize(
    "options",
    [
        {"buses": ["north", "south"]},
        {"port": "load_only"},
        {"model": "FromFile", "file": "nets/a.json"},
        {"model": "FromPath", "net": "nets/a.json"},
        {"model": "shop", "kind": "simpy", "buses": ["north", "south"]},
        {"model": "plant", "kind": "xdevs", "buses": ["north", "south"]},
    ],
)
def test_ports_come_from_parameters(folder, options):
    scenario, expected = grid(folder, **options), {"heard": options.get("port", "load_south")}
    assert devsbus.run(scenario).models["grid"] == expected
    with devsbus.Simulation(scenario) as simulation:
        assert simulation.run()["models"]["grid"] == expected


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"buses": []}, "grid: ValueError: a grid needs buses"),
        ({"buses": ["south"], "colour": 1}, 'grid has no parameter "colour"'),
        ({"buses": ["south, east"]}, "is not one port"),
        ({"model": "FromPath"}, 'grid needs the parameter "net"'),
        ({"model": "FromPath", "net": "nets/b.json"}, 'did you mean "a.json"'),
        ({"model": "Unordered"}, "must return a list of inputs and a list of outputs"),
    ],
)
def test_mistakes_are_refused(folder, options, message):
    with pytest.raises(devsbus.InputError, match=message):
        devsbus.Simulation(grid(folder, **options)).run()


@pytest.mark.parametrize(
    ("model", "reason"), [("Needy", 'needs the parameter "lines"'), ("Fixed", "takes none of the model's")]
)
def test_a_ports_method_that_is_passed_over_gets_a_warning(folder, model, reason):
    scenario, message = grid(folder, model), rf"its ports\(\) is not called, since it {reason}"
    for single in True, False:
        with pytest.raises(devsbus.InputError, match=message):
            devsbus.run(scenario, single=single)
    with pytest.warns(RuntimeWarning, match=message), pytest.raises(devsbus.InputError, match="has no input"):
        devsbus.Simulation(scenario).run()


@pytest.mark.parametrize(
    "own",
    [
        ["Oslo", "Bergen"],
        lambda self: 1 / 0,
        property(lambda self: 1 / 0),
        staticmethod(lambda: 1 / 0),
        classmethod(lambda cls: 1 / 0),
        classmethod(lambda cls, region: 1 / 0),
        classmethod(lambda cls, region: ["Oslo", "Bergen"]),
    ],
)
@pytest.mark.filterwarnings("error")
def test_a_class_keeps_its_own_ports(own):
    with devsbus.Simulation() as simulation:
        simulation.add("ship", type("Ship", (devsbus.Atomic,), {"inputs": "in", "ports": own}))
        simulation.couple("cargo -> ship.in")
        assert simulation.inputs == ["cargo"]


def test_a_federate_names_each_folder_once_when_a_file_is_missing(folder):
    with pytest.raises(devsbus.InputError, match="cannot find") as caught:
        devsbus.run(grid(folder, "FromPath", net="absent"))
    assert str(caught.value).count("devsbus/models") == 1


def test_there_are_no_files_outside_a_run():
    with pytest.raises(devsbus.Error, match="no run is calling"):
        devsbus.file_path("x")
