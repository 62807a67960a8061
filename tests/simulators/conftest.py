"""`./dev simulators` builds the examples that these tests run."""

import os
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]


@pytest.fixture(autouse=True)
def _environment(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("TMPDIR", str(tmp_path))
    monkeypatch.setenv("PYTHONDONTWRITEBYTECODE", "1")


@pytest.fixture(scope="session")
def compile_probe(tmp_path_factory):
    """Builds NAME_probe.cpp with the glue of examples/NAME/."""

    def compile_(name, *libraries):
        program, build = tmp_path_factory.mktemp(name) / "probe", os.environ["DEVSBUS_BUILD"]
        includes = [f"-I{ROOT / folder}" for folder in ["include", "examples/common", f"examples/{name}"]]
        source = Path(__file__).with_name(f"{name}_probe.cpp")
        linking = [f"-L{build}", f"-Wl,-rpath,{build}", "-ldevsbus-bus", *libraries]
        subprocess.run(
            ["c++", "-std=c++17", *includes, source, "-o", program, *linking], check=True, timeout=120
        )
        return program

    return compile_
