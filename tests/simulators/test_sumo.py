import shutil
from decimal import Decimal
from pathlib import Path
from xml.etree import ElementTree

import pytest
from runs import EXAMPLES, failure, output_of, run

FOLDER = EXAMPLES / "sumo"
SCENARIO = FOLDER / "towns.yaml"
EXITS = {"west": "C0right0_0", "east": "A0left0_0"}
ROAD = 45


@pytest.fixture(scope="module")
def towns(tmp_path_factory):
    return run(SCENARIO, folder=tmp_path_factory.mktemp("towns"))


def trips_alone(towns, town, other):
    """Runs the `sumo` command on one town, with the vehicles that left the other in a route file."""
    visitors = ElementTree.Element("routes")
    left = [row for row in towns.rows(other, "leaving") if row.time + ROAD <= 1200]
    for leaving, routed in zip(left, towns.rows(town, "routed"), strict=True):
        vehicle = {**leaving.value, "route": routed.value["route"], "depart": str(leaving.time + ROAD)}
        vehicle["id"] += f"@{leaving.time}"  # some come twice, and a file's names must differ
        ElementTree.SubElement(visitors, "vehicle", vehicle, departSpeed="max")
    ElementTree.ElementTree(visitors).write("visitors.rou.xml")

    routes = f"{FOLDER / town}.rou.xml,{Path('visitors.rou.xml').resolve()}"
    files = ["-c", FOLDER / f"{town}.sumocfg", "--route-files", routes, "--tripinfo-output", "trips.xml"]
    output_of("sumo", *files, "--seed", towns.models[town]["sumo_seed"], "--end", 1201)
    return ElementTree.parse("trips.xml").getroot()


@pytest.mark.parametrize(("town", "other"), [("west", "east"), ("east", "west")])
def test_every_trip_ends_as_in_sumo_alone(towns, town, other):
    ends = [
        (Decimal(trip.get("arrival")), trip.get("id").split("@")[0], trip.get("arrivalLane") == EXITS[town])
        for trip in trips_alone(towns, town, other)
    ]
    leaving = [(row.time, row.value["id"], True) for row in towns.rows(town, "leaving")]
    finished = [(row.time, row.value, False) for row in towns.rows(town, "finished")]

    assert sorted(leaving + finished) == sorted(ends)
    assert any(name.startswith(other) for _, name, _ in finished)
    assert any(name.startswith(other) for _, name, _ in leaving)


def test_the_seed_decides_the_traffic_and_the_way_to_run_does_not(towns):
    assert towns.text == run(SCENARIO, "--single").text != run(SCENARIO, "--seed", "2").text


def test_a_configuration_that_asks_for_a_random_seed_gets_the_scenarios(towns):
    folder = shutil.copytree(FOLDER, Path("towns"))
    config = folder / "west.sumocfg"
    config.write_text(config.read_text().replace("<net-file", '<random value="true"/><net-file'))
    assert run(folder / SCENARIO.name).text == towns.text


@pytest.mark.parametrize(
    ("setting", "message"),
    [
        ("west.config=north.sumocfg", "north.sumocfg"),
        ("west.exit=nowhere", 'the network has no edge "nowhere"'),
        ("east.entry_routes=[nowhere]", "nowhere"),
        ("west.unit=60", "SUMO's step at 1.0 s lies between two ticks"),
    ],
)
def test_bad_input_is_refused(setting, message):
    assert message in failure(SCENARIO, "--set", setting)
