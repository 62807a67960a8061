"""The check that `./dev lint` makes of the code's dependencies."""

import shutil
import subprocess
import sys

import pytest
from harness import ROOT


def check(folder, files):
    for path, text in {**files, "tests/unit/free.c": '#include "run/launch/job.h"'}.items():
        (folder / path).parent.mkdir(parents=True, exist_ok=True)
        (folder / path).write_text(text)
    script = shutil.copy(ROOT / "tests/layers.py", folder / "tests")
    return subprocess.run([sys.executable, script], capture_output=True, text=True)


@pytest.mark.parametrize(
    ("files", "complaint"),
    [
        (
            {"engines/process/a.c": '\n#include "bus/coordinator/log.h"'},
            "a.c:2: engines/process/ may not include bus/coordinator/log.h",
        ),
        (
            {"bus/coordinator/a.c": '#include "federate/heartbeat.h"'},
            "bus/coordinator/ may not include federate/heartbeat.h",
        ),
        (
            {"federate/a.c": '#include "bus/coordinator/log.h"'},
            "federate/ may not include bus/coordinator/log.h",
        ),
        (
            {"core/base/a.c": '#include "../run/launch/job.h"'},
            "core/base/ may not include ../run/launch/job.h",
        ),
        (
            {"core/model/a.c": '#include "core/output/trace.h"'},
            "core/model/ may not include core/output/trace.h",
        ),
        ({"cli/check.c": '#include "core/base/text.h"'}, "check.c:1: cli/ may not include core/base/text.h"),
        (
            {"cli/join.c": '#include "cli/a.h"', "cli/a.h": '#include "run/caller/host.h"'},
            "cli/join.c -> cli/a.h -> run/caller/host.h: this subcommand uses the library's public calls",
        ),
        ({"run/a.c": "#include <sys/prctl.h>"}, "only core/platform/ uses this part of Linux"),
        ({"core/base/a.c": "\nmadvise (start, size, 0);"}, "a.c:2: only core/platform/ uses madvise"),
        ({"run/a.c": "fcntl(file, F_OFD_SETLK, &lock);"}, "only core/platform/ uses F_OFD_SETLK"),
        ({"cli/a.c": "pthread_timedjoin_np(a, b, c);"}, "only core/platform/ uses pthread_timedjoin_np"),
        ({"proto/a.c": 'open("/proc/self/fd", 0);'}, 'only core/platform/ uses "/proc/self/fd"'),
        ({"core/base/a.c": '#include "core/platform/thread.h"'}, "may not include core/platform/thread.h"),
        ({"core/platform/calls/a.c": '#include "core/base/error.h"'}, "may not include core/base/error.h"),
        ({"models/a.c": '#include "core/base/text.h"'}, "models/ may not include core/base/text.h"),
        ({"include/devsbus/a.h": "#include <unistd.h>"}, "may not include <unistd.h>"),
        ({"include/devsbus/a.h": '#include "core/base/text.h"'}, "may not include core/base/text.h"),
        (
            {"bus/coordinator/arbiter.c": '#include "proto/a.h"', "proto/a.h": "#include <zmq.h>"},
            "bus/coordinator/arbiter.c -> proto/a.h -> <zmq.h>: the coordinator has no socket and no clock",
        ),
        ({"bus/coordinator/dispatcher.c": '#include "core/platform/clock.h"'}, "no socket and no clock"),
        ({"bus/controller/a.c": '#include "core/model/library.h"'}, "the controller never loads model code"),
        ({"federate/a.c": "#include <zmq.h>"}, "only proto/transport/zeromq/ uses ZeroMQ"),
        ({"proto/transport/shm/a.c": "#include <zmq.h>"}, "only proto/transport/zeromq/ uses ZeroMQ"),
        (
            {"bus/connections/a.c": '#include "proto/transport/shm/shm.h"'},
            "bus/connections/ may not include proto/transport/shm/shm.h",
        ),
        (
            {"bus/controller/a.c": '#include "proto/a.h"', "proto/a.h": '#include "proto/devsbus.pb-c.h"'},
            "bus/controller/a.c -> proto/a.h -> proto/devsbus.pb-c.h: only proto/ uses protobuf-c",
        ),
        ({"proto/transport/a.c": "#include <protobuf-c/protobuf-c.h>"}, "only proto/ uses protobuf-c"),
        ({"gadgets/a.c": ""}, "gadgets/a.c: its folder is not among the layers"),
        ({"core/gadgets/a.c": ""}, "its folder is not among the layers"),
        ({"core/base/a.c": "/* one\ntwo */\nexit(1);"}, "a.c:3: only cli/ prints or exits, but here is exit"),
        ({"proto/a.c": 'fputs("x", stderr);'}, "here is stderr"),
    ],
)
def test_a_violation_is_named(tmp_path, files, complaint):
    run = check(tmp_path, files)
    assert run.returncode == 1
    assert complaint in run.stderr


def test_what_points_the_right_way_passes(tmp_path):
    files = {
        "bus/coordinator/a.c": '#include "proto/messages.h"\n#include <devsbus/model.h>',
        "core/base/a.c": '/* No exit(1). */ snprintf(line, size, "printf(\\"%s\\")", text);',
        "core/base/b.c": '#include "core/platform/calls/memory.h"\n/* No madvise() or "/proc/". */',
        "core/platform/calls/a.c": 'madvise(start, size, 0); open("/proc/self/exe", 0);',
        "cli/a.c": '#include "run/caller/host.h"\nputs("x");',
        "include/devsbus/a.h": "#include <devsbus/value.h>\n#include <stdint.h>",
    }
    run = check(tmp_path, files)
    assert (run.returncode, run.stderr) == (0, "")
