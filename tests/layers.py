"""Checks that the C code's dependencies point one way. From the root: python3 tests/layers.py"""

import re
import sys
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True)
class Layer:
    """Folders that may include each other, and the other folders and single headers that they may."""

    folders: tuple[str, ...]
    knows: tuple[str, ...] = ()


def family(folder: str, *inner: str) -> tuple[str, ...]:
    return (folder, *(f"{folder}/{name}" for name in inner))


PUBLIC = "include/devsbus"

# Each may include those before it.
CORE = tuple(
    f"core/{name}"
    for name in """platform/calls base platform document random model csv statistics scenario structure output
    control""".split()
)
DEVSIF = family("engines/devsif", "c", "emit", "language")
EXPERIMENT = family("run/experiment", "analysis", "results")
CLI = family("cli", "graph", "view")
PROTO = family("proto", "transport")
ENGINE = (*CORE, "engines")
BUS = (*CORE, *PROTO, "bus/coordinator")
LOCAL = (*CORE, "converters", "federate/node", "models", "engines/devsif/build.h", "engines/process")
LAUNCH = (*LOCAL, "proto/transport", "bus/controller/controller.h", "run", "run/caller", "run/realtime")

# The subcommands that do only what a user's program can.
CLIENTS = r"cli/(check|client|federate|join|keygen|run|sweep)\.[ch]"

# Each may also include the public headers.
LAYERS = [
    Layer((PUBLIC,)),
    *(Layer((folder,), CORE[:index]) for index, folder in enumerate(CORE)),
    Layer(("models",)),
    Layer(("engines",), CORE),
    Layer(("engines/eventlist",), ENGINE),
    Layer(("engines/hierarchical",), ENGINE),
    Layer(("engines/process",), ENGINE),
    Layer(DEVSIF, ENGINE),
    Layer(("proto/transport",), CORE),
    Layer(("proto/transport/shm",), (*CORE, "proto/transport")),
    Layer(("proto/transport/zeromq",), (*CORE, "proto/transport")),
    Layer(("proto",), (*CORE, "proto/transport")),
    Layer(("bus/coordinator",), BUS),
    Layer(("bus/journal",), BUS),
    Layer(("bus/connections",), (*BUS, "bus/journal")),
    Layer(("bus/controller",), (*BUS, "bus/connections")),
    Layer(("federate/node",), (*CORE, "federate/converter.h")),
    Layer(("federate",), (*CORE, *PROTO, "federate/node")),
    Layer(
        ("converters",),
        (
            "converters/foreign/converter.h",
            "converters/process/converter.h",
            "engines/devsif/composed.h",
            "engines/eventlist/eventlist.h",
            "engines/hierarchical/hierarchical.h",
            "federate/converter.h",
            "federate/node/dynamic_simulator.h",
        ),
    ),
    Layer(("converters/foreign",), ENGINE),
    Layer(("converters/process",), (*ENGINE, "engines/process")),
    Layer(("run",), LOCAL),
    Layer(EXPERIMENT, (*CORE, "run", "engines/process/stacks.h")),
    Layer(("run/caller",), (*CORE, "run/experiment/design.h")),
    Layer(
        ("run/client",),
        (*LOCAL, "converters/foreign", "federate/federate.h", "federate/options.h", "run/caller/options.h"),
    ),
    Layer(("run/monitor",), (*CORE, "run/caller")),
    Layer(("run/realtime",), (*CORE, "run/caller", "run/monitor")),
    Layer(family("run/launch", "hosts"), (*LAUNCH, "bus/coordinator/groups.h", "federate/federate.h")),
    Layer(("run/experiment/sweep",), (*CORE, *EXPERIMENT, "run/caller", "run/launch")),
    Layer(
        CLI, (*CORE, *DEVSIF, *EXPERIMENT, "run/caller", "run/launch/crash_guard.h", "run/launch/registry.h")
    ),
]
ENDS_FORKS = "core/platform/subprocess.c"
EXCEPTIONS = {
    "models/replay.c": CORE,
    "proto/link.c": ("proto/transport/shm/shm.h", "proto/transport/zeromq/zeromq.h"),
}

# These use the product, and are no part of it.
USERS = ("bench", "deploy", "examples", "tests")

STANDARD = {
    f"{name}.h"
    for name in """assert complex ctype errno fenv float inttypes iso646 limits locale math setjmp signal
    stdalign stdarg stdatomic stdbool stddef stdint stdio stdlib stdnoreturn string tgmath threads time uchar
    wchar wctype""".split()
}


@dataclass(frozen=True)
class Ban:
    """Files that must not reach some headers, even by way of others."""

    files: str
    headers: str
    reason: str


BANS = [
    Ban(
        CLIENTS, r"(?!<|include/|cli/|core/base/).*", "this subcommand uses the library's public calls alone"
    ),
    Ban(
        r"bus/coordinator/.*",
        r"core/platform/.*|<(time|zmq|poll|netdb|unistd|pthread|threads|(sys|netinet|arpa)/.*)\.h>",
        "the coordinator has no socket and no clock",
    ),
    Ban(r"(bus|proto)/.*", r"core/model/library\.h|<dlfcn\.h>", "the controller never loads model code"),
    Ban(r"federate/converter\.h|converters/.*", r"proto/.*", "a converter knows nothing of the protocol"),
    Ban(r"(?!proto/transport/zeromq/).*", r"<zmq\.h>", "only proto/transport/zeromq/ uses ZeroMQ"),
    Ban(r"(?!proto/[^/]*$).*", r"proto/devsbus\.pb-c\.h|<protobuf-c/.*>", "only proto/ uses protobuf-c"),
    Ban(
        r"(?!core/platform/).*",
        r"<(linux/.*|sys/(eventfd|prctl|random|syscall))\.h>",
        "only core/platform/ uses this part of Linux",
    ),
]

INCLUDE = re.compile(r'^[ \t]*#[ \t]*include[ \t]*([<"])([^>"\n]+)', re.MULTILINE)
NOT_CODE = re.compile(r"""/\*.*?\*/|//[^\n]*|"(?:\\.|[^"\\\n])*"|'(?:\\.|[^'\\\n])*'""", re.DOTALL)
PRINTS_OR_EXITS = re.compile(
    r"\b(stdout|stderr|(v?d?printf|puts|putchar|perror|_?exit|_Exit|quick_exit|abort|assert)(?=\s*\())\b"
)
LINUX_ONLY = re.compile(
    r"""\b(?:
        (?:accept4|close_range|dl_iterate_phdr|dladdr1|dlinfo|dlmopen|dup3|epoll_\w+|eventfd\w*|fallocate|getauxval
          |getrandom|gettid|inotify_\w+|madvise|memfd_create|mkostemps?|mremap|on_exit|pidfd_\w+|pipe2|ppoll|prctl
          |renameat2|sched_[gs]etaffinity|sendfile|signalfd|splice|sync_file_range|syscall|sysinfo|timerfd_\w+
          |(?:pthread|posix_spawn)\w*_np)(?=\s*\()
        |F_OFD_\w+|F_(?:ADD|GET)_SEALS|MAP_(?:NORESERVE|POPULATE|STACK)|O_PATH|O_TMPFILE
    )\b""",
    re.VERBOSE,
)
LINUX_PATH = re.compile(r'"/(?:proc|sys)/')


def folder_of(path: str) -> str:
    return path.rpartition("/")[0]


def line_of(text: str, match: re.Match[str]) -> int:
    return text.count("\n", 0, match.start()) + 1


def includes(text: str) -> Iterator[tuple[int, str]]:
    """Each one's line and header: ours by its path from the root, and any other as <name>."""
    for match in INCLUDE.finditer(text):
        bracket, name = match.groups()
        outside = f"include/{name}" if name.startswith("devsbus/") else f"<{name}>"
        yield line_of(text, match), name if bracket == '"' else outside


def check_includes(path: str, text: str) -> Iterator[str]:
    layer = next((layer for layer in LAYERS if folder_of(path) in layer.folders), None)
    if layer is None:
        yield f"{path}: its folder is not among the layers of tests/layers.py"
        return

    known = {PUBLIC, *layer.folders, *layer.knows, *EXCEPTIONS.get(path, ())}
    if re.fullmatch(CLIENTS, path):
        known = {PUBLIC, "cli"}
    for line, header in includes(text):
        if header.startswith("<"):
            allowed = folder_of(path) != PUBLIC or header[1:-1] in STANDARD
        else:
            allowed = header in known or folder_of(header) in known
        if not allowed:
            yield f"{path}:{line}: {folder_of(path)}/ may not include {header}"


def check_bans(path: str, graph: dict[str, list[str]]) -> Iterator[str]:
    chains = {path: path}
    waiting = [path]
    for file in waiting:
        for header in graph.get(file, []):
            if header not in chains:
                chains[header] = f"{chains[file]} -> {header}"
                waiting.append(header)

    for ban in BANS:
        for header, chain in chains.items():
            if re.fullmatch(ban.files, path) and re.fullmatch(ban.headers, header):
                yield f"{chain}: {ban.reason}"


def code_of(text: str) -> str:
    """Without comments and literals, but with the same lines."""
    return NOT_CODE.sub(lambda match: "\n" * match[0].count("\n") or " ", text)


def check_platform(path: str, text: str) -> Iterator[str]:
    if not path.startswith("core/platform/"):
        code = code_of(text)
        for match in LINUX_ONLY.finditer(code):
            yield f"{path}:{line_of(code, match)}: only core/platform/ uses {match[0]}"
        for match in NOT_CODE.finditer(text):
            if LINUX_PATH.match(match[0]):
                yield f"{path}:{line_of(text, match)}: only core/platform/ uses {match[0]}"


def check_silence(path: str, text: str) -> Iterator[str]:
    if folder_of(path) not in CLI and path != ENDS_FORKS:
        code = code_of(text)
        for match in PRINTS_OR_EXITS.finditer(code):
            yield f"{path}:{line_of(code, match)}: only cli/ prints or exits, but here is {match[0]}"


def violations(sources: dict[str, str]) -> list[str]:
    """`sources` has the text of each file, by its path from the root."""
    graph = {path: [header for _, header in includes(text)] for path, text in sources.items()}
    return [
        violation
        for path, text in sorted(sources.items())
        for violation in (
            *check_includes(path, text),
            *check_bans(path, graph),
            *check_platform(path, text),
            *check_silence(path, text),
        )
    ]


def read_sources(root: Path) -> dict[str, str]:
    tops = [
        top for top in root.iterdir() if top.name not in USERS and not top.name.startswith(("build", "."))
    ]
    files = [file for top in tops for file in [top, *top.rglob("*")] if file.suffix in (".c", ".h")]
    return {file.relative_to(root).as_posix(): file.read_text(encoding="utf-8") for file in files}


if __name__ == "__main__":
    sys.exit("\n".join(violations(read_sources(Path(__file__).resolve().parents[1]))) or None)
