"""The glue for SystemC and ns-3, on models that only tell the time."""

from decimal import Decimal
from typing import NamedTuple

import pytest
from runs import failure, probe_scenario, run


class Simulator(NamedTuple):
    probe: str
    per_second: int


@pytest.fixture(scope="module")
def systemc(compile_probe):
    return Simulator(compile_probe("systemc", "-lsystemc"), 10**12)


@pytest.fixture(scope="module")
def ns3(compile_probe):
    return Simulator(compile_probe("ns3", "-lns3-core"), 10**9)


@pytest.fixture(params=["systemc", "ns3"])
def simulator(request):
    return request.getfixturevalue(request.param)


def times(result):
    return [(row.time, row.value) for row in result.rows("probe")]


@pytest.mark.parametrize("time", ["0", "0.000000001", "0.3", "8388607.999999999"])
def test_an_input_wakes_an_idle_simulator_at_its_exact_time(simulator, time):
    scenario = probe_scenario(simulator.probe, input_at=1)
    result = run(scenario, "--set", f"source.start={time}")
    assert times(result) == [(Decimal(time), Decimal(time) * simulator.per_second)]


def test_an_input_comes_before_a_later_event_and_the_clock_ends_with_the_run(simulator):
    second = simulator.per_second
    result = run(probe_scenario(simulator.probe, input_at=1, until=5, unit=60, alarm=90 * second))
    assert times(result) == [(1, 60 * second), (1.5, 90 * second)]
    assert result.models["probe"]["clock"] == 300 * second


def test_an_event_at_the_end_time_happens(simulator):
    second = simulator.per_second
    assert times(run(probe_scenario(simulator.probe, until=2, alarm=2 * second))) == [(2, 2 * second)]


def test_a_simulator_that_stops_itself_leaves_and_the_run_goes_on(simulator):
    result = run(probe_scenario(simulator.probe, input_at=2, alarm=simulator.per_second, then="stop"))
    assert [(row.time, row.model) for row in result.trace] == [(1, "probe"), (2, "source")]


def test_an_error_in_the_simulator_fails_the_run(simulator):
    assert "the alarm rang" in failure(
        probe_scenario(simulator.probe, alarm=simulator.per_second, then="fail")
    )


def test_a_misspelt_parameter_gets_a_warning(simulator):
    assert "untit" in run(probe_scenario(simulator.probe, untit=60)).errors


def test_an_event_between_ticks_fails_only_a_run_that_reaches_it(simulator):
    params = {"unit": 10, "alarm": 20 * simulator.per_second + 1}
    assert times(run(probe_scenario(simulator.probe, until=2, **params))) == []
    assert "an event between two ticks" in failure(probe_scenario(simulator.probe, until=3, **params))


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"input_at": 1.000000001, "unit": 1e-6}, "a time that the simulator's clock cannot show"),
        ({"input_at": 2**23}, "too large to convert exactly"),
        ({"unit": 1e-13}, "must be a multiple of the simulator's resolution"),
        ({"unit": -1}, "must be a multiple of the simulator's resolution"),
    ],
)
def test_a_time_is_never_rounded(simulator, settings, message):
    assert message in failure(probe_scenario(simulator.probe, **settings))


def test_a_signal_of_systemc_keeps_its_value_or_fails_the_run(systemc):
    def scenario(then):
        return probe_scenario(systemc.probe, alarm=systemc.per_second, then=then)

    assert run(scenario("fixed")).rows("probe")[-1].value == -1.25
    assert run(scenario("largest")).rows("probe")[-1].value == 2**63 - 1
    assert f'the output "out" cannot send {2**64 - 1}' in failure(scenario("too large"))
