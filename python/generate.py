"""Writes the C source of the extension: generate.py FILE"""

import sys
from pathlib import Path

from cffi import FFI

HEADERS = (
    "cli/dispatch.h",
    "run/experiment/sweep/remote.h",
    "converters/foreign/lead.h",
    "run/simulation.h",
    "core/model/file_path.h",
    "run/client/binding.h",
    "core/model/sender.h",
)

builder = FFI()
builder.cdef(Path(__file__).with_name("native.cdef").read_text())
builder.set_source("devsbus._native", "".join(f'#include "{header}"\n' for header in HEADERS))
builder.emit_c_code(sys.argv[1])
