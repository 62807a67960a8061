import pytest
from runs import EXAMPLES, failure, output_of, run

SCENARIO = EXAMPLES / "systemc/uart.yaml"
PICOSECONDS = 10**9  # in the scenario's unit


@pytest.mark.parametrize(
    "options", [[], ["--set", "writer.period=0.004340280"]], ids=["random", "on clock edges"]
)
def test_every_edge_and_byte_is_as_in_systemc_alone(options):
    result = run(SCENARIO, *options)
    writes = [f"{int(row.time * PICOSECONDS)} {row.value}" for row in result.rows("writer")]
    alone = output_of(EXAMPLES / "systemc/build/alone", 115200, 15 * PICOSECONDS, lines=writes)

    assert [
        f"{int(row.time * PICOSECONDS)} {row.port} {int(row.value)}" for row in result.rows("uart")
    ] == alone
    received = [row.value for row in result.rows("uart", "received")]
    assert received[:17] == list(range(1, 18))
    assert len(received) + result.models["uart"]["overruns"] == 100


def test_every_way_to_run_gives_one_trace():
    assert run(SCENARIO).text == run(SCENARIO, "--single").text == run(SCENARIO, "--plain").text


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        (["uart.baud=0"], "must be from 1 to 1e9"),
        (["writer.jobs=300", "writer.period=0.001"], "from 0 to 255"),
    ],
)
def test_bad_input_is_refused(settings, message):
    assert message in failure(SCENARIO, *(f"--set={setting}" for setting in settings))
