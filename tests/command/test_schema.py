"""The schemas for editors say what the command does."""

import json
import re

import pytest
import yaml
from harness import ROOT
from jsonschema import Draft7Validator

SCHEMAS = {
    kind: json.loads((ROOT / f"schemas/{kind}.schema.json").read_text())
    for kind in ["scenario", "experiment"]
}
SCENARIO, EXPERIMENT = SCHEMAS.values()
DEFINED = SCENARIO["definitions"]
STOCK = [choice["const"] for choice in DEFINED["model"]["properties"]["type"]["anyOf"] if "const" in choice]
STOCK.remove("external")


def faults(kind, text):
    """An editor sees every key as text, as JSON has it."""
    document = json.loads(json.dumps(yaml.safe_load(text)))
    return [error.message for error in Draft7Validator(SCHEMAS[kind]).iter_errors(document)]


def source(path):
    return (ROOT / path).read_text()


def table(path, name):
    """The texts in an array of the source."""
    return set(re.findall(r'"([$\w]+)"', re.search(rf"\b{name}\[\] = {{(.*?)}};", source(path), re.S)[1]))


def undescribed(schema):
    """The keys without a description, wherever a mapping's keys are listed in full."""
    if isinstance(schema, dict) and schema.get("additionalProperties") is False:
        yield from (key for key, value in schema["properties"].items() if not value.get("description"))
    if isinstance(schema, dict | list):
        for part in schema.values() if isinstance(schema, dict) else schema:
            yield from undescribed(part)


@pytest.mark.parametrize("kind", SCHEMAS)
def test_a_schema_is_sound_and_describes_every_key(kind):
    Draft7Validator.check_schema(SCHEMAS[kind])
    assert list(undescribed(SCHEMAS[kind])) == []
    references = set(re.findall(r'"\$ref": "(.*?)"', json.dumps(SCHEMAS[kind])))
    assert references == {f"#/definitions/{name}" for name in SCHEMAS[kind]["definitions"]}


def test_every_scenario_and_experiment_of_the_project_is_valid():
    files = [file for folder in ["bench", "examples", "tests"] for file in (ROOT / folder).rglob("*.yaml")]
    files = [file for file in files if "CMakeFiles" not in file.parts]  # an example may have been built
    kinds = {
        file: "experiment" if "scenario" in yaml.safe_load(file.read_text()) else "scenario" for file in files
    }
    assert set(kinds.values()) == set(SCHEMAS)
    assert {file: found for file in files if (found := faults(kinds[file], file.read_text()))} == {}


@pytest.mark.parametrize(
    ("schema", "path", "name"),
    [
        (SCENARIO, "core/scenario/scenario.c", "TOP_KEYS"),
        (DEFINED["model"], "core/scenario/scenario.c", "MODEL_KEYS"),
        (DEFINED["federate"], "core/scenario/federates.c", "KEYS"),
        (SCENARIO["properties"]["stop_when"], "core/scenario/precision.c", "keys"),
        (EXPERIMENT, "run/experiment/experiment.c", "KEYS"),
        (EXPERIMENT["properties"]["latin_hypercube"], "run/experiment/factors.c", "HYPERCUBE_KEYS"),
        (EXPERIMENT["definitions"]["range"], "run/experiment/factors.c", "RANGE_KEYS"),
    ],
)
def test_the_keys_are_those_of_the_loader(schema, path, name):
    assert set(schema["properties"]) == table(path, name)


def test_the_stock_types_and_their_parameters_are_those_of_the_models():
    assert set(STOCK) == set(re.findall(r"&devs_(\w+)_type", source("models/stock.c")))
    assert [rule["if"]["properties"]["type"]["const"] for rule in DEFINED["model"]["allOf"][1:]] == STOCK
    for name in STOCK:
        asked = re.findall(r'devs_parameter_\w+\(\s*model,\s*"(\w+)"', source(f"models/{name}.c"))
        assert set(DEFINED[name]["properties"]) == set(asked), name
    disciplines = table("engines/process/facility.c", "DISCIPLINE_NAMES")
    assert set(DEFINED["facility"]["properties"]["discipline"]["enum"]) == disciplines


def test_the_distributions_and_their_arguments_are_those_of_the_loader():
    families = re.findall(r'\] =\s*{"(\w+)",\s*{(.*?)}', source("core/random/family.c"), re.S)
    others = re.findall(r'strcmp\(entry->key, "(\w+)"\)', source("core/random/distribution.c"))
    listed = DEFINED["distribution"]["properties"]
    assert set(listed) == {*dict(families), *others}
    for name, arguments in families:
        *_, in_order, by_name = listed[name]["anyOf"]
        assert list(by_name["properties"]) == by_name["required"] == re.findall(r"\w+", arguments)
        assert in_order["items"] == list(by_name["properties"].values())


GOOD = {
    "scenario": """\
until: 10
models:
  source: {type: generator, params: {period: 2}}
  plant:
    models: {server: {type: facility, params: {service: 0.5}}}
    couplings: [in -> server.in]
couplings: [source.out -> plant.in]
""",
    "experiment": """\
scenario: scenario.yaml
replications: 2
factors: {source.period: [1, 2]}
measures: [end_time]
""",
}
PRECISE = "details: true, service: 0.5}}}\n    couplings: [in -> server.in]\nstop_when:"
LAST = "service: 0.5}}}\n    couplings: [in -> server.in]"

# What to replace, and with what: first what is allowed, and then what is a mistake.
CHANGES = {
    ("scenario", True): [
        ("10", '"1e1"\nseed: 18446744073709551615\nname: 7\nselect: plant\nfederates:\nstop_when:'),
        ("until: 10", "federates: {Süd-1: source, 北: [plant]}"),
        ("until: 10", "federates: {a: {models: source, environment: {A: 1}, directory: .}, b: plant}"),
        ("until: 10\nmodels:", "load: probes\nmodels:\n  g: {type: gambler, params: {stake: 2}}"),
        ("  plant:", "  b: {type: buffer, params: }\n  t: {type: transducer, copies: '2'}\n  plant:"),
        ("period: 2", "period: {gamma: {shape: 2, scale: '.5'}}, start: {exponential: [1]}, jobs: 1e3"),
        ("0.5", "{empirical: {2: 0.1, 7.5: 0.9}}, discipline: round_robin, quantum: 1, details: 'Yes'"),
        ("service: 0.5", "service_from_job: true"),
        (LAST, PRECISE + " {statistics: plant.server.response_time, every: 5, half_width: 1}"),
    ],
    ("scenario", False): [
        ("until", "Until"),
        ("10", "-1"),
        ("10", "0,5"),
        ("until: 10", "confidence: 95"),
        ("until: 10", "load: [lib/probes]"),
        ("until: 10", "federates: {a: []}"),
        ("until: 10", "federates: {a: {command: [sleep]}}"),
        ("until: 10", "federates: {a: {models: [source, plant], command: sleep 1}}"),
        ("until: 10", "federates: {a: {models: [source, plant], command: []}}"),
        ("until: 10", "federates: {a: {models: [source, plant], command: [sleep, [1]]}}"),
        ("until: 10", "federates: {a: {models: [source, plant], environment: [A=1]}}"),
        ("until: 10", "federates: {a: {models: [source, plant], environment: {DEVSBUS_BUS: x}}}"),
        ("until: 10", "federates: {a: {models: [source, plant], folder: .}}"),
        ("  source:", "  the source:"),
        ("type: generator, ", ""),
        ("type: generator", "type: generator, copies: 0"),
        ("type: generator", "type: generator, select: []"),
        ("type: generator", "type: buffer"),
        (", params: {period: 2}", ""),
        ("params: {period: 2}", "period: 2"),
        ("period: 2", "period: 2, job: 1"),
        ("period: 2", "period: 2, jobs: 1.5"),
        ("0.5", "soon"),
        ("0.5", "{exponentail: 1}"),
        ("0.5", "{exponential: 0}"),
        ("0.5", "{exponential: 1, poisson: 1}"),
        ("0.5", "{uniform: [1, 2, 3]}"),
        ("0.5", "{gamma: {shape: 2}}"),
        ("0.5", "{empirical: []}"),
        ("0.5", "0.5, discipline: lifo"),
        ("0.5", "0.5, discipline: round_robin"),
        ("0.5", "0.5, quantum: 1"),
        ("0.5", "0.5, service_from_job: true"),
        ("0.5", "0.5, details: maybe"),
        ("source.out ->", "source.out →"),
        (LAST, PRECISE + " {statistics: plant.server.response_time, every: 5}"),
    ],
    ("experiment", True): [
        ("[1, 2]", "{from: 2, to: 1, step: '-5e-1'}"),
        ("[1, 2]", "[1, {exponential: 1}]"),
        ("replications: 2", "set: {until: 5}\nisolate: no\ncases: [{}, {seed: 2}]"),
        (
            "factors: {source.period: [1, 2]}",
            "latin_hypercube: {samples: 2, factors: {until: {from: 1, to: 2}}}",
        ),
        ("measures: [end_time]", "optional_measures: end_time"),
    ],
    ("experiment", False): [
        ("scenario: scenario.yaml", ""),
        ("measures: [end_time]", ""),
        ("replications: 2", "replications: 0"),
        ("replications: 2", "until: 2"),
        ("replications: 2", "time_limit: 0"),
        ("replications: 2", "cases: {until: 1}"),
        ("replications: 2", "latin_hypercube: {samples: 5}"),
        ("source.period", "replications"),
        ("[1, 2]", "[]"),
        ("[1, 2]", "{from: 1, to: 2}"),
        ("[1, 2]", "{from: 1, to: 2, step: 0}"),
        ("[1, 2]", "{exponential: 1}"),
    ],
}


@pytest.mark.parametrize(
    ("kind", "is_allowed", "old", "new"),
    [(*group, *change) for group in CHANGES for change in CHANGES[group]],
)
def test_the_schema_and_the_command_agree(shell, kind, is_allowed, old, new):
    texts = GOOD | {kind: GOOD[kind].replace(old, new)}
    assert texts != GOOD
    for name, text in texts.items():
        (shell.folder / f"{name}.yaml").write_text(text, encoding="utf-8")
    command = ["check", "scenario.yaml"] if kind == "scenario" else ["sweep", "experiment.yaml", "--out", "-"]
    shell.devsbus(*command, status=0 if is_allowed else 2)
    assert (faults(kind, texts[kind]) == []) == is_allowed
