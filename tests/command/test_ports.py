"""Ports that come from parameters, and files beside the scenario."""

import pytest
from federation import Federation
from harness import MODES
from sweeps import save

SOURCE = {"type": "generator", "params": {"period": 1, "jobs": 1}}


def hub(kind="event_hub", port="in_b", **params):
    return {
        "load": ["hubs"],
        "models": {"source": SOURCE, "hub": {"type": kind, "params": params}},
        "couplings": [f"source.out -> hub.{port}"],
        "federates": {"p": ["source"], "q": ["hub"]},
    }


def answers(run):
    return [row.split(",", 1)[1].replace('"', "") for row in run.rows if "out_" in row]


def refusal(shell, scenario, status=2):
    return shell.devsbus("run", shell.save(scenario), status=status).err


@pytest.mark.parametrize("kind", ["atomic", "event", "process", "coupled", "foreign"])
def test_each_kind_of_type_derives_its_ports(shell, kind):
    scenario = hub(f"{kind}_hub", names="a b", **({"model": "any"} if kind == "foreign" else {}))
    for mode in "single", "tcp", "hierarchical":
        path = "hub.inner" if kind == "coupled" else "hub"
        assert answers(shell.run(scenario, *MODES[mode])) == [f"{path},out_b,in_b"]
    assert "source.out -> hub.in_b" in shell.devsbus("check", "s.yaml").out
    assert "in_b" in shell.devsbus("graph", "s.yaml").out


@pytest.mark.parametrize("mode", ["single", "tcp"])
def test_copies_share_a_derivation_unless_their_parameters_differ(shell, mode):
    scenario = hub(names="a b", tell=True) | {"couplings": ["source.out -> hub[7].in_c"]}
    scenario["models"]["hub"]["copies"] = 50
    run = shell.run(scenario, "--set", "hub[7].names=c", *MODES[mode])
    assert answers(run) == ["hub[7],out_c,in_c"]
    assert run.out.count("derived") == 2


@pytest.mark.parametrize("mode", ["single", "tcp"])
def test_ports_that_depend_on_the_path_are_not_shared(shell, mode):
    scenario = hub(port="in_hub", names="own", tell=True)
    scenario["models"]["twin"] = scenario["models"]["hub"]
    scenario["couplings"].append("source.out -> twin.in_twin")
    scenario["federates"]["q"].append("twin")
    run = shell.run(scenario, *MODES[mode])
    assert answers(run) == ["hub,out_hub,in_hub", "twin,out_twin,in_twin"]
    assert run.out.count("derived") == 2


@pytest.mark.parametrize("parameter", ["file", "path"])
def test_ports_come_from_a_file_in_runs_and_sweeps(shell, parameter):
    (shell.folder / "nets").mkdir()
    (shell.folder / "nets/one").write_text("a b")
    (shell.folder / "nets/two").write_text("b")
    scenario = hub(**{parameter: "nets/one"})
    scenario["models"]["sink"] = {"type": "transducer"}
    scenario["federates"]["p"].append("sink")
    assert answers(shell.run(scenario)) == ["hub,out_b,in_b"]

    scenario["couplings"].append("source.out -> hub.in_a")
    experiment = {"factors": {f"hub.{parameter}": ["nets/one", "nets/two"]}, "measures": ["sink.arrived"]}
    assert (
        'hub has no input "in_a"'
        in shell.devsbus("sweep", save(shell, experiment, scenario), "--out", "-", status=2).err
    )


@pytest.mark.parametrize("mode", ["single", "tcp"])
def test_a_model_that_an_executive_adds_derives_its_ports(shell, mode):
    scenario = hub("hub_adder", names="a b") | {"couplings": [], "executive": "hub"}
    assert answers(shell.run(scenario, *MODES[mode])) == ["added,out_b,in_b"]
    scenario["models"]["hub"]["params"] = {}
    assert 'added needs the parameter "names"' in shell.run(scenario, *MODES[mode], status=1).err


@pytest.mark.parametrize(
    ("params", "message"),
    [
        ({}, 'hub needs the parameter "names"'),
        ({"name": "b"}, 'hub needs the parameter "names"; is "name" meant to be that?'),
        ({"names": "b", "colour": 1}, 'hub has no parameter "colour"'),
        ({"names": "B"}, 'hub has no input "in_b"; did you mean "in_B"?'),
        ({"names": "b b"}, 'hub: the port "in_b" is listed twice'),
        ({"names": "b,c"}, 'hub: "in_b,c" is not one port'),
        ({"names": "b/c"}, '"in_b/c"'),
    ],
)
def test_mistakes_are_refused_at_their_line(shell, params, message):
    error = refusal(shell, hub(**params))
    assert message in error
    assert "s.yaml:" in error


def test_no_port_is_added_during_the_run(shell):
    assert "ports can be added only by" in refusal(shell, hub(port="in", names="b"), status=1)


def finder(path):
    return hub("finder", path=path) | {"couplings": []}


@pytest.fixture
def study(shell):
    """A scenario's folder that is not the working folder."""
    (shell.folder / "study/town").mkdir(parents=True)
    (shell.folder / "study/town/roads.xml").touch()
    (shell.folder / "private").touch()
    (shell.folder / "study/link").symlink_to("../private")

    def save(path):
        (shell.folder / shell.save(finder(path))).rename(shell.folder / "study/s.yaml")
        return shell.folder / "study/s.yaml"

    return save


@pytest.mark.parametrize("mode", ["single", "tcp"])
@pytest.mark.parametrize("name", ["town/roads.xml", "town", "town/../town/", "."])
def test_a_file_is_found_beside_the_scenario_first(shell, study, name, mode):
    (shell.folder / "other/town").mkdir(parents=True)
    run = shell.run(study(name).relative_to(shell.folder), "--models", "other", *MODES[mode])
    assert run.report["models"]["hub"]["path"] == str((shell.folder / "study" / name).resolve())


def test_a_federate_started_by_hand_looks_in_its_own_folders(shell, study):
    (shell.folder / "other/town").mkdir(parents=True)
    federation = Federation(shell, study("town")).start_all("p")
    federation.start("q", "--models", "other")
    assert federation.finish()[1]["hub"]["path"] == str(shell.folder / "other/town")


def test_a_sweep_finds_it(shell, study):
    study("town")
    (shell.folder / "e.yaml").write_text("scenario: study/s.yaml\nmeasures: [hub.path]\n")
    for options in [], ["--federated"]:
        assert (
            str(shell.folder / "study/town") in shell.devsbus("sweep", "e.yaml", "--out", "-", *options).out
        )


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("town/raods.xml", 'did you mean "roads.xml"?'),
        ("twon/roads.xml", 'did you mean "town"?'),
        ("nothing_alike", 'cannot find "nothing_alike" in study'),
        ("../private", "does not lead to a file or folder within study"),
        ("../privat", "does not lead to a file or folder within study"),
        ("link", "does not lead to a file or folder within study"),
        ("{}/private", "does not lead to a file or folder within study"),
    ],
)
def test_a_name_that_leads_nowhere_or_outside_is_refused(shell, study, name, message):
    assert message in refusal(shell, study(name.format(shell.folder)).relative_to(shell.folder))
