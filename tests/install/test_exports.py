"""The libraries and the command offer the functions that the headers declare, and no other name."""

import re
import subprocess

import pytest
from harness import ROOT

BUS_HEADERS = ("experiment.h", "federate.h", "federation.h")


@pytest.mark.parametrize(
    ("pattern", "table", "has_bus"),
    [
        ("**/libdevsbus.so.1", "-D", False),
        ("**/libdevsbus.a", "-g", False),
        ("**/libdevsbus-bus.so.1", "-D", True),
        ("bin/devsbus", "-D", True),
    ],
)
def test_only_public_functions_are_exported(prefix, pattern, table, has_bus):
    files = [
        file for file in (ROOT / "include/devsbus").glob("*.h") if has_bus or file.name not in BUS_HEADERS
    ]
    headers = "".join(file.read_text() for file in files)
    declared = set(re.findall(r"^DEVS_API [^;]*?\b(devs_\w+)\(", headers, re.MULTILINE))
    listed = subprocess.check_output(["nm", table, "--defined-only", *prefix.glob(pattern)], text=True)

    # A program has copies of libc's variables, such as stdout@GLIBC_2.2.5. A model library defines devs_library.
    assert set(re.findall(r"^\w+ \w ([^@\s]+)$", listed, re.MULTILINE)) == declared - {"devs_library"}
