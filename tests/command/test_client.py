"""A C program joins as a federate, through devsbus/federate.h."""

import random
import signal
import sys
from decimal import Decimal

import pytest
from federation import Federation, Relay
from harness import BUILD, ROOT, SANITIZED, wait_until

CLIENT = BUILD / "tests/client"
PROCESSOR = {"type": "external", "inputs": "in", "outputs": "out, ready"}


def join(federation, name, *words, program=CLIENT, **variables):
    environment = {"DEVSBUS_BUS": federation.bus, "DEVSBUS_FEDERATE": name, **variables}
    federation.runs[name] = federation.shell.start(*words, program=program, environment=environment)
    return federation.runs[name]


def beside_a_source(shell, words, *options, source=None, coupling="", program=CLIENT, until=5, **model):
    """Starts a generator, whose output reaches the input of the program's model."""
    models = {
        "source": {"type": "generator", "params": source or {"period": 1, "start": 1}},
        "model": {"type": "external", "inputs": "in", "outputs": "out, count: integer, level: real", **model},
    }
    scenario = {
        "until": until,
        "models": models,
        "couplings": [f"source.out -> model.in {coupling}"],
        "federates": {"a": ["source"], "b": ["model"]},
    }
    federation = Federation(shell, scenario, *options).start_all("a")
    join(federation, "b", *words, program=program)
    return federation


def rows_of(federation):
    trace, _ = federation.finish()
    return [row for row in trace.splitlines()[1:] if ",model," in row]


def network(seed, size=5):
    """Processors with ties and delays, once as stock models and once as a program's."""
    chance = random.Random(seed)
    durations = [1, 2, 0.5, {"exponential": 1.5}]
    names = [f"p{i}" for i in range(size)]
    stock = {"source": {"type": "generator", "params": {"period": chance.choice(durations)}}}
    stock |= {name: {"type": "processor", "params": {"service": chance.choice(durations)}} for name in names}
    couplings = [
        f"{sender}.out -> {name}.in{chance.choice(['', '', ' after 1', ' after 0.25'])}"
        for name in names
        for sender in ["source", *chance.sample([other for other in names if other != name], 1)]
    ]
    common = {
        "until": 100,
        "seed": seed,
        "couplings": sorted(couplings),
        "select": chance.sample([*stock], size),
    }
    external = {name: stock[name] | PROCESSOR for name in names[:-1]}
    federates = {"a": ["source"], "one": ["p0", names[-1]], "many": names[1:-1]}
    return {**common, "models": stock}, {**common, "models": stock | external, "federates": federates}


def start_network(shell, scenario, *options, way=(), **variables):
    federation = Federation(shell, scenario, *options).start_all("a")
    join(federation, "one", "processor", *way, **variables)
    join(federation, "many", "processor", "several", *way, **variables)
    return federation


@pytest.mark.parametrize("way", [[], ["nonblocking"], ["patient"]], ids=str)
@pytest.mark.parametrize("options", [[], ["--plain"], ["--transport", "shm"]], ids=str)
def test_programs_give_the_trace_of_the_stock_models_that_they_imitate(shell, options, way):
    stock, external = network(len(f"{options}{way}"))
    expected = shell.run(stock)
    assert len(expected.rows) > 200
    assert start_network(shell, external, *options, way=way).finish() == expected.outcome


def test_inputs_before_the_first_step_are_held_for_the_first_request(shell):
    federation = beside_a_source(shell, ["describe"], source={"period": 1, "start": 0}, until=1)
    federation.finish()
    assert federation.runs["b"].out.splitlines() == [
        "0: latest -1",
        "0: in=1 from source; latest 1",
        "1: in=2 from source; latest 2",
    ]


def test_a_request_that_the_grant_covers_costs_no_round_trip(shell):
    parameters = {"period": 0.001}
    federation = beside_a_source(shell, ["tick", "nonblocking"], coupling="after 1", params=parameters)
    assert len(rows_of(federation)) == 5000
    assert shell.report()["round_trips"] < 100
    assert int(federation.runs["b"].out.split()[0]) < 100


@pytest.mark.parametrize("start", [0, 30_000_000, 1_700_000_000])
def test_a_period_that_is_added_to_the_time_does_not_drift(shell, start):
    parameters = {"period": 0.1, "start": start, "steps": 1000}
    federation = beside_a_source(
        shell, ["tick"], source={"period": 1, "jobs": 1}, until=start + 200, params=parameters
    )
    times = [Decimal(row.partition(",")[0]) for row in rows_of(federation)]
    assert times == [start + Decimal(i) / 10 for i in range(1, 1001)]


@pytest.mark.parametrize(("steps", "left_at", "mean"), [(2, 2, 1.5), (100, 5.5, 3)])
def test_a_program_keeps_its_statistics_whenever_it_leaves(shell, steps, left_at, mean):
    trace, models = beside_a_source(shell, ["tick"], until=5.5, params={"period": 1, "steps": steps}).finish()
    assert "5,source,out,5" in trace
    assert (models["model"]["left_at"], models["model"]["time.mean"]) == (left_at, mean)


def test_json_carries_every_kind_and_numbers_suit_their_ports(shell):
    federation = beside_a_source(shell, ["kinds"])
    values = [row.removeprefix("0,model,") for row in rows_of(federation)]
    assert values == [
        "out,null",
        "out,true",
        "out,7",
        "out,7.5",
        'out,"""a, b"""',
        'out,"[1,2.5]"',
        'out,"{""x"":1,""y"":""z""}"',
        "count,3",
        "level,4",
    ]
    assert shell.report()["models"]["model"] == {"record": {"a": 2}}


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("past", "model at time 2: devs_federate_request: the time 1.5 is in the past"),
        ("nan", "devs_federate_request: the time is NaN"),
        ("far", "devs_federate_request: the time 10000000000 is not on the clock"),
        ("output", 'devs_federate_send_real: model has no output "ot"; did you mean "out"?'),
        ("input", 'devs_federate_latest_real: wrong direction: "out" is an output of model'),
        ("kind", 'devs_federate_send_real: the port "count" takes integer values, and was given real'),
        ("text", "devs_federate_send: the value is text that is not UTF-8"),
        ("json", "devs_federate_send_json: the value is not JSON"),
        ("join", "devs_federate_join: the program has joined already"),
        ("end", "model at time 5: devs_federate_send_real: the run has ended"),
        ("loop", "devs_federate_request: the run has ended, and the program keeps requesting the time 6"),
        ("fail", "federate b: model at time 2: the boiler is dry"),
        ("fail nonblocking", "federate b: model at time 2: the boiler is dry"),
        ("pending nonblocking", "devs_federate_send_real: an earlier call is pending"),
        ("parameter", 's.yaml:9: model needs the parameter "gain"; did you mean "gian"?'),
        ("free", "model at time 2: devs_federate_free: the program had not left"),
    ],
)
def test_misuse_ends_the_run_with_the_name_of_the_call(shell, words, message):
    federation = beside_a_source(shell, words.split(), params={"gian": 1})
    assert message in federation.runs["controller"].wait(1).err
    program = federation.runs["b"].wait({"parameter": 2, "free": 0}.get(words, 1))
    assert words == "free" or message.removeprefix("federate b: ") in program.err


def test_a_parameter_that_was_never_read_gets_a_warning(shell):
    federation = beside_a_source(shell, ["tick"], params={"period": 1, "stpes": 2})
    federation.finish()
    assert 'the program never read the parameter "stpes" of model' in federation.runs["controller"].err


@pytest.mark.parametrize("receives", [False, True])
def test_inputs_are_not_kept_without_bound_nor_lost_in_silence(shell, receives):
    scenario = {
        "until": 300000,
        "models": {
            "source": {"type": "generator", "params": {"period": 1, "start": 1}},
            "model": {"type": "external", "inputs": "in", "params": {"receives": receives}},
        },
        "couplings": ["source.out -> model.in"],
        "federates": {"b": ["source", "model"]},
    }
    federation = Federation(shell, scenario).start_all()
    join(federation, "b", "sample")
    if receives:
        assert "devs_federate_receive: inputs were discarded" in federation.runs["controller"].wait(1).err
    else:
        assert federation.finish()[1]["model"] == {"last": 300000}


@pytest.mark.parametrize(
    ("models", "message"),
    [
        (
            {"m": PROCESSOR | {"copies": 2}},
            "m[0] and m[1] are both external, and the program serves one model",
        ),
        ({"m": {"type": "buffer"}}, 'none of its models has the type "external"'),
        ({"m": PROCESSOR, "n": {"type": "oven"}}, 'n has the type "oven", and a program runs only external'),
    ],
)
def test_a_program_refuses_models_that_it_cannot_serve(shell, models, message):
    federation = Federation(shell, {"models": models, "federates": {"b": [*models]}}).start_all()
    assert message in join(federation, "b", "processor").wait(2).err
    assert message in federation.runs["controller"].wait(2).err


def test_the_command_cannot_stand_in_for_a_program(shell):
    federation = Federation(shell, {"models": {"m": PROCESSOR}, "federates": {"b": ["m"]}}).start_all("b")
    assert "m is external, so its program must join" in federation.runs["controller"].wait(2).err


@pytest.mark.parametrize(
    ("variables", "status", "message"),
    [
        ({"DEVSBUS_FEDERATE": ""}, 2, "does not know which federate it is"),
        ({"DEVSBUS_JOIN_TIMEOUT": "0.2"}, 1, "no controller answered"),
        ({"DEVSBUS_JOIN_TIMEOUT": "soon"}, 2, "DEVSBUS_JOIN_TIMEOUT"),
        ({"DEVSBUS_KEYS": "nowhere"}, 2, "nowhere/federate.b.key"),
    ],
)
@pytest.mark.parametrize("way", [[], ["nonblocking"]], ids=str)
def test_after_a_failed_join_every_call_is_harmless(shell, variables, status, message, way):
    federation = Federation(shell, {})
    assert message in join(federation, "b", "tick", *way, **variables).wait(status).err


def test_a_long_step_is_not_taken_for_silence(shell):
    parameters = {"period": 5, "milliseconds": 2000}
    federation = beside_a_source(shell, ["tick"], "--silence-timeout", 0.5, params=parameters)
    assert rows_of(federation) == ["5,model,out,5"]


def test_programs_join_with_keys(shell):
    stock, external = network(1)
    expected = shell.run(stock).outcome
    shell.devsbus("keygen", shell.save(external), "--keys", "keys")
    federation = Federation(shell, external, "--keys", "keys").start_all()
    federation.start("a", "--keys", "keys")
    for name in "one", "many":
        join(federation, name, "processor", "several", DEVSBUS_KEYS="keys")
    assert federation.finish() == expected


def test_a_program_reconnects(shell):
    stock, external = network(2)
    expected = shell.run(stock).outcome
    federation = Federation(shell, external).start_all("a")
    with Relay(federation.address) as relay:
        relay.break_after, relay.until_break, federation.bus = (lambda: 15000), 3000, relay.address
        for name in "one", "many":
            join(federation, name, "processor", "several")
        assert federation.finish() == expected
        assert relay.breaks > 1


@pytest.mark.parametrize("transport", ["tcp", "shm"])
@pytest.mark.parametrize("victim", ["many", "controller"])
def test_a_run_with_programs_is_recovered(shell, victim, transport):
    stock, external = (scenario | {"until": 1000} for scenario in network(3))
    expected = shell.run(stock).outcome
    federation = start_network(shell, external, "--journal", "j", "--transport", transport)
    federation.wait_for_journal(20000)
    federation.kill(victim)
    if victim == "controller":
        federation.start(victim, "--resume")
    else:
        join(federation, victim, "processor", "several")
    assert federation.finish() == expected


@pytest.mark.parametrize("way", [[], ["nonblocking"]], ids=str)
def test_a_program_learns_that_the_run_was_interrupted(shell, way):
    federation = beside_a_source(shell, ["processor", *way], until=1e9, **PROCESSOR, params={"service": 1})
    wait_until(lambda: shell.size("trace.csv") > 1000)
    federation.signal("controller", signal.SIGINT)
    assert "the controller ended the run: interrupted" in federation.runs["b"].wait(3).err


@pytest.mark.skipif(SANITIZED, reason="Python cannot load a sanitized library")
def test_a_language_without_a_compiler_binds_the_calls(shell):
    words = ["-I", ROOT / "tests/programs/binding.py", BUILD / "libdevsbus-bus.so"]
    federation = beside_a_source(shell, words, program=sys.executable, until=2, params={"gain": 1.25})
    assert rows_of(federation) == ['1,model,out,"{""in"":1.25}"', '2,model,out,"{""in"":2.5}"']
    assert shell.report()["models"]["model"] == {"last": 2.5}


@pytest.mark.parametrize(
    "ports", ['"in, x: real"', "[in, x: real]", "{in, x: real}", '[in, "x: real"]', "{in: null, x: real}"]
)
def test_ports_may_be_declared_as_text_or_in_yamls_own_ways(shell, ports):
    scenario = f"""
        models: {{s: {{type: generator, params: {{period: 1}}}}, m: {{type: external, inputs: {ports}}}}}
        couplings: [s.out -> m.in, s.out -> m.x]
        federates: {{a: [s], b: [m]}}"""
    assert "and m.x takes real" in shell.devsbus("check", shell.save(scenario), status=2).err


@pytest.mark.parametrize(
    ("model", "message"),
    [
        ("{type: external, inputs: 'a, a'}", 's.yaml:2: inputs: the port "a" is listed twice'),
        ("{type: external, outputs: {a: rael}}", 's.yaml:2: outputs: a port has the unknown kind "rael"'),
        ("{type: external, inputs: [[a]]}", "s.yaml:2: inputs must list ports"),
        ("{type: buffer, inputs: a}", 's.yaml:2: only the type "external" takes "inputs"'),
        ("{inputs: a}", 's.yaml:2: "m" declares ports, so it needs "type: external"'),
    ],
)
def test_wrong_ports_are_refused_at_their_line(shell, model, message):
    assert message in shell.devsbus("check", shell.save(f"models:\n  m: {model}\n"), status=2).err
