"""EF_PEL on three containers, from the files in deploy/."""

import os
import shutil
import subprocess
import uuid

import pytest
from harness import BUILD, EF_PEL, ROOT


def succeeds(*command):
    return (
        shutil.which(command[0]) and subprocess.run(command, capture_output=True, check=False).returncode == 0
    )


@pytest.fixture
def compose(tmp_path):
    tool = next(
        (tool for tool in [["docker-compose"], ["docker", "compose"]] if succeeds(*tool, "version")), None
    )
    if not (tool and succeeds("docker", "info")):
        (pytest.fail if os.environ.get("CI") else pytest.skip)("needs a Docker daemon and Compose")

    folder = tmp_path / "deploy"
    shutil.copytree(ROOT / "deploy", folder, ignore=shutil.ignore_patterns("root", "results"))
    (folder / "results").mkdir()
    subprocess.run([folder / "assemble", BUILD, folder / "root"], check=True)
    project = f"devsbus-test-{uuid.uuid4().hex[:8]}"

    def call(*arguments):
        result = subprocess.run(
            [*tool, "-p", project, *arguments],
            cwd=folder,
            capture_output=True,
            text=True,
            timeout=240,
            check=False,
        )
        assert result.returncode == 0, result.stdout + result.stderr
        return result.stdout

    yield call
    call("down", "--rmi", "local", "--timeout", "1")


def test_three_hosts_give_the_trace_of_one_process(shell, compose):
    output = compose("up", "--build", "--no-color")
    containers = compose("ps", "--all", "-q").split()
    inspect = ["docker", "inspect", "--format", "{{.State.ExitCode}}", *containers]
    assert (
        subprocess.run(inspect, capture_output=True, text=True, check=True).stdout.split() == ["0"] * 3
    ), output
    assert shell.read("deploy/results/trace.csv") == shell.run(EF_PEL, "--single").trace
