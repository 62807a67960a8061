"""A user who has an installed copy, and can reach neither the checkout nor the build."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

sys.path.append(str(Path(__file__).parents[1] / "command"))

from harness import BUILD, ROOT  # noqa: E402

HIDE = 'mount -t tmpfs none "$1" && { ! test -e "$2" || mount -t tmpfs none "$2"; } && exec bash -euc "$3"'
APART = ["unshare", "--map-root-user", "--mount"]


class User:
    def __init__(self, folder):
        self.folder = folder
        self.environment = {"PATH": "/usr/bin:/bin", "HOME": str(folder), "PIP_NO_INDEX": "1"}

    def adopt(self, prefix):
        self.environment["PATH"] = f"{prefix}/bin:/usr/bin:/bin"

    def __call__(self, script):
        """Runs a script of bash, and returns what it printed."""
        words = [*APART, "sh", "-c", HIDE, "sh", ROOT, BUILD, script]
        done = subprocess.run(
            words, cwd=self.folder, env=self.environment, capture_output=True, text=True, timeout=500
        )
        assert done.returncode == 0, done.stdout[-3000:] + done.stderr[-3000:]
        return done.stdout


@pytest.fixture
def user(tmp_path):
    if subprocess.run([*APART, "true"]).returncode != 0:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("this system allows no mount namespace")
    made = User(tmp_path)
    made(f"! test -e '{ROOT}/CMakeLists.txt' && ! test -e '{BUILD}/devsbus'")
    return made


@pytest.fixture(scope="session")
def prefix(tmp_path_factory):
    """It has been moved since it was installed."""
    folder = tmp_path_factory.mktemp("installed")
    subprocess.run(
        ["cmake", "--install", BUILD, "--prefix", folder / "first"], check=True, capture_output=True
    )
    return (folder / "first").rename(folder / "prefix")


@pytest.fixture(scope="session")
def repository(tmp_path_factory):
    """The URL of the sources as they are now, whether or not they are committed."""
    folder = tmp_path_factory.mktemp("git") / "devsbus"
    shutil.copytree(ROOT, folder, ignore=lambda place, names: [*filter(is_made(place), names)])
    author = ["-c", "user.name=test", "-c", "user.email=test@example.org", "-c", "commit.gpgsign=false"]
    for words in ["init", "-b", "main"], ["add", "."], [*author, "commit", "-m", "All"]:
        subprocess.run(["git", *words], cwd=folder, check=True, capture_output=True)
    return folder.as_uri()


def is_made(place):
    if Path(place) == ROOT:
        return lambda name: name.startswith(("build", ".git")) or name == "deploy"
    return lambda name: name in ("__pycache__", "build")
