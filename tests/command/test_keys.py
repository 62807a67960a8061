"""Only those who belong are admitted."""

import shutil
import socket

import pytest
import yaml
from federation import Federation, Relay
from harness import EF_PEL, WORKSHOP, free_address
from peer import Peer

KEYS = ["--keys", "keys"]
SHORT = ["--set", "ef.transducer.jobs=20"]


@pytest.fixture
def keys(shell):
    shell.devsbus("keygen", EF_PEL, *KEYS)
    return shell.folder / "keys"


@pytest.fixture
def federation(shell, keys):
    """It waits for p1, which is admitted when the test is over."""
    made = Federation(shell, EF_PEL, *SHORT, *KEYS).start_all()
    made.start("p2", *KEYS)
    yield made
    made.start("p1", *KEYS)
    assert made.finish() == shell.run(EF_PEL, *SHORT, "--single").outcome


def intrude(federation, *options):
    return federation.shell.devsbus("federate", "p1", "--bus", federation.address, *options, status=2).err


def test_each_key_is_private_and_holds_one_secret(keys):
    files = {file.name: file for file in keys.iterdir()}
    assert sorted(files) == ["controller.key", "federate.p1.key", "federate.p2.key"]
    assert [path.stat().st_mode & 0o777 for path in [keys, *files.values()]] == [0o700, 0o600, 0o600, 0o600]
    for file in files.values():
        secret = yaml.safe_load(file.read_text())["secret"]
        assert [other for other in files.values() if secret in other.read_text()] == [file]


def test_keys_are_never_overwritten(shell, keys):
    (keys / "controller.key").unlink()
    before = {file: file.read_text() for file in keys.iterdir()}
    assert "federate.p1.key exists" in shell.devsbus("keygen", EF_PEL, *KEYS, status=2).err
    assert {file: file.read_text() for file in keys.iterdir()} == before


@pytest.mark.parametrize("options", [KEYS, []], ids=["keys", "none"])
def test_keys_hide_the_traffic(shell, keys, options):
    federation = Federation(shell, EF_PEL, *SHORT, *options).start_all()
    with Relay(federation.address) as relay:
        federation.bus = relay.address
        for name in "p1", "p2":
            federation.start(name, *options)
        federation.finish()
    assert (b"mean_turnaround" in relay.passed) == (not options)


def test_a_federate_without_a_key_is_refused(federation):
    assert "admits only federates with keys" in intrude(federation)


def test_a_key_from_another_keygen_is_refused(shell, federation):
    shell.devsbus("keygen", EF_PEL, "--keys", "other")
    assert "refused this federate's key" in intrude(federation, "--keys", "other")


def test_knowing_the_controllers_public_key_is_not_enough(shell, federation, keys):
    shell.devsbus("keygen", EF_PEL, "--keys", "other")
    forged = shell.folder / "other/federate.p1.key"
    known = yaml.safe_load((keys / "federate.p2.key").read_text())["controller"]
    forged.write_text(yaml.safe_dump(yaml.safe_load(forged.read_text()) | {"controller": known}))
    assert intrude(federation, "--keys", "other").endswith("refused this federate's key\n")
    federation.runs["controller"].wait_for_notice("refused a peer: its key is not that of any")


def test_a_key_joins_only_under_its_own_name(shell, federation, keys):
    (shell.folder / "other").mkdir()
    shutil.copy(keys / "federate.p2.key", shell.folder / "other/federate.p1.key")
    assert "the key of federate p2 cannot join as p1" in intrude(federation, "--keys", "other")


def test_a_federate_with_a_key_joins_no_controller_without(shell, keys):
    federation = Federation(shell, EF_PEL).start_all()
    assert "it has no keys, or those of another" in intrude(federation, *KEYS)


def test_a_federate_with_a_key_waits_at_a_tunnel_with_nothing_behind_it(shell, keys):
    federation = Federation(shell, EF_PEL, *SHORT, *KEYS)
    with socket.create_server(("127.0.0.1", int(federation.address.rpartition(":")[2]))) as tunnel:
        federation.start("p1", *KEYS)
        for _ in range(20):
            tunnel.accept()[0].close()
    federation.start_all().start("p2", *KEYS)
    federation.finish()


def test_keys_work_with_a_journal(shell):
    shell.devsbus("keygen", WORKSHOP, *KEYS)
    federation = Federation(shell, WORKSHOP, *KEYS, "--journal", "j").start_all()
    for name in "office", "shop", "audit":
        federation.start(name, *KEYS)
    for size, name, options in [(20000, "shop", KEYS), (40000, "controller", ["--resume"])]:
        federation.wait_for_journal(size)
        federation.kill(name)
        federation.start(name, *options)
    assert federation.finish() == shell.run(WORKSHOP, "--single").outcome


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda file: file.chmod(0o640), "is open to other users (mode 640); make it private with chmod 600"),
        (lambda file: file.unlink(), "cannot read the key keys/federate.p1.key: No such file"),
        (lambda file: file.write_text("hello"), "this is not a key from"),
        (
            lambda file: file.write_text(file.read_text().replace("secret: '", "secret: 'x")),
            '3: "secret" is damaged',
        ),
        (lambda file: file.write_text(file.read_text().replace("format: 1", "format: 2")), "has format 2"),
        (lambda file: shutil.copy(file.with_name("controller.key"), file), "this is not a federate's key"),
    ],
)
def test_a_bad_key_file_is_refused_by_name(shell, keys, spoil, message):
    spoil(keys / "federate.p1.key")
    assert message in shell.devsbus("federate", "p1", "--bus", free_address(), *KEYS, status=2).err


def test_a_run_with_keys_is_not_resumed_without(shell, keys):
    federation = Federation(shell, EF_PEL, "--journal", "j")
    federation.start("controller", *KEYS).wait_for_notice("listening on")
    federation.kill("controller")
    assert "was made with --keys" in federation.start("controller", "--resume").wait(2).err


def test_an_output_does_not_overwrite_the_key(shell, keys):
    run = shell.devsbus("controller", EF_PEL, *KEYS, "--trace", "keys/controller.key", status=2)
    assert "is the key, and would be overwritten" in run.err


def test_keys_of_another_scenario_are_refused(shell, keys):
    assert "there is no key for federate office" in shell.devsbus("controller", WORKSHOP, *KEYS, status=2).err


@pytest.mark.parametrize("host", ["*", "0.0.0.0", "[::]"])
def test_any_bind_but_loopback_needs_keys_or_saying_so(shell, host):
    shutil.copy(EF_PEL, shell.folder / "Ann's run.yaml")
    run = shell.devsbus("controller", "Ann's run.yaml", "--bind", f"tcp://{host}:5600", status=2)
    assert "\n  devsbus keygen 'Ann'\\''s run.yaml' --keys keys\n" in run.err
    assert "\n  devsbus federate p1 --bus tcp://HOST:5600 --keys keys\n" in run.err
    assert "add --insecure" in run.err


def test_rubbish_from_strangers_does_not_disturb_the_run(shell):
    federation = Federation(shell, EF_PEL, *SHORT).start_all("p2")
    controller = federation.runs["controller"]
    port = int(federation.address.rpartition(":")[2])
    with Peer(federation.address) as stranger:
        stranger.send(join={"version": 1, "name": "nobody"})
        stranger.expect("dismissal")

        # Unknown fields, which protobuf-c would decode into thirty times their size.
        stranger.socket.send(b"\xf8\x07\x00" * 5000000)
        for _ in range(2000):
            stranger.socket.send(b"\xff")
        stranger.send(reply={"done": {"next_time": 1}})
        stranger.send(failure={"status": 1, "message": "stop"})
        stranger.expect("dismissal")

    greeting = (
        b"\xff"
        + bytes(8)
        + b"\x7f\3\0"
        + b"NULL".ljust(52, b"\0")
        + b"\4\x1c\5READY\x0bSocket-Type\0\0\0\6DEALER"
    )
    for rubbish in [b"GET / HTTP/1.1\r\n\r\n", greeting + b"\2" + (1 << 40).to_bytes(8, "big")]:
        with socket.create_connection(("127.0.0.1", port)) as raw:
            raw.sendall(rubbish)
            raw.recv(100)

    assert controller.peak_megabytes < 100
    federation.start("p1")
    assert federation.finish() == shell.run(EF_PEL, *SHORT, "--single").outcome
    assert 1 <= controller.err.count("refused a peer") <= 25
