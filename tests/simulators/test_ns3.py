import os
from pathlib import Path

import pytest
import yaml
from runs import EXAMPLES, failure, network_events, ns3_alone, output_of, run

SCENARIO = EXAMPLES / "ns3/messages.yaml"


@pytest.mark.parametrize(("loss", "seed"), [(0.002, 1), (0.3, 1), (0.3, 2)])
def test_every_delivery_is_as_in_ns3_alone(loss, seed):
    result = run(SCENARIO, "--set", f"network.loss={loss}", "--seed", str(seed))
    params = yaml.safe_load(SCENARIO.read_text())["models"]["network"]["params"] | {"loss": loss}

    assert network_events(result) == ns3_alone(result, {"office": "office", "depot": "depot"}, params)
    statistics = result.models["network"]
    assert statistics["sent"] == 12
    assert statistics["delivered"] == 12 if loss < 0.1 else 0 < statistics["delivered"] < 12


def test_an_idle_network_takes_the_time_to_transmit_and_propagate_on_two_links():
    first = run(SCENARIO).rows("network")[0]
    headers = 8 + 20 + 2  # UDP, IP and PPP
    bits = 8 * (len('{"to":"depot","order":"bolts"}') + headers)
    assert float(first.time) == pytest.approx(2 * (bits / 256000 + 0.005), abs=1e-9)


def test_the_seed_decides_the_losses_and_the_way_to_run_does_not():
    lossy = [SCENARIO, "--set", "network.loss=0.3"]
    assert run(*lossy).text == run(*lossy, "--single").text != run(*lossy, "--seed", "2").text


@pytest.mark.parametrize(
    ("setting", "message"),
    [
        ("network.hosts=office", 'the network has no host "depot"'),
        ("network.hosts=office depot office", 'two hosts are named "office"'),
        ("network.rate=0", "the rate must be from 1"),
    ],
)
def test_bad_input_is_refused(setting, message):
    assert message in failure(SCENARIO, "--set", setting)


def test_only_the_program_links_ns3():
    build = Path(os.environ["DEVSBUS_BUILD"])
    assert any("libns3" in line for line in output_of("ldd", EXAMPLES / "ns3/build/federate"))
    for file in ["libdevsbus.so", "libdevsbus-bus.so", "devsbus"]:
        assert not any("libns3" in line for line in output_of("ldd", build / file))
