"""village.yaml as a scenario of mosaik's own. It writes mosaik_voltages.csv."""

from pathlib import Path

import mosaik

HERE = Path(__file__).parent
START = "2024-06-21 00:00:00"
SIM_CONFIG: mosaik.SimConfig = {
    "weather": {"python": "mosaik_csv:CSV"},
    "households": {"python": "mosaik_components.household.mosaik:Simulator"},
    "pv": {"python": "mosaik_components.pv.pvsimulator:PVSimulator"},
    "grid": {"python": "mosaik_components.pandapower:Simulator"},
    "writer": {"python": "mosaik_csv_writer:CSVWriter"},
}

with mosaik.World(SIM_CONFIG, skip_greetings=True) as world:
    weather = world.start("weather", sim_start=START, datafile=str(HERE / "weather.csv")).Weather()
    pv = world.start("pv", start_date=START, step_size=1800)
    plants = pv.PV.create(3, latitude=53.1, area=120, efficiency=0.2, el_tilt=35)
    houses = world.start("households").ResidentialLoads(
        sim_start=START, profile_file=str(HERE / "households.data"), grid_name="village"
    )
    grid = world.start("grid", sim_id="grid", step_size=1800)
    elements = grid.Grid(network_function="create_kerber_landnetz_freileitung_1").children
    grid.disable_elements([element.eid for element in elements if element.type == "Load"])
    buses = [element for element in elements if element.type == "Bus"]
    writer = world.start("writer", start_date=START, output_file="mosaik_voltages.csv").CSVWriter()

    for plant, bus in zip(plants, [10, 12, 14], strict=True):
        world.connect(weather, plant, ("DNI", "DNI[W/m2]"))
        world.connect(plant, buses[bus], ("P[MW]", "P_gen[MW]"))
    for house, bus in zip(houses.children, [4, 6, 8, 10, 10, 12, 14, 14], strict=True):
        world.connect(house, buses[bus], ("P_out", "P_load[MW]"), transform=lambda watts: watts * 0.000001)
    for element in buses:
        world.connect(element, writer, "Vm[pu]")
    world.run(until=86400, print_progress=False)
