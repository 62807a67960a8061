"""Three hosts in namespaces of their own, with a real sshd and a real Slurm.

"hub" has a bridge, which joins it to "alpha" and "beta" and to nothing else. The hosts share the machine's files, but
have their own users, keys and configuration. Each lasts only as long as a pipe from the test stays open.
"""

import ctypes
import os
import re
import shutil
import subprocess
from pathlib import Path

import pytest
from harness import PATIENCE, is_alive, wait_until

PATH = "/usr/sbin:/usr/bin:/sbin:/bin"
NODES = ["alpha", "beta"]
ADDRESSES = {"hub": "10.77.0.1", "alpha": "10.77.0.2", "beta": "10.77.0.3"}
SHELLS = ["dash", "bash", "zsh", "fish", "tcsh"]  # each is also a user, who has that login shell
PROGRAMS = ["ip", "ssh", "sshd", "munged", "slurmctld", "slurmd", "srun", *SHELLS]
SERVICE = re.compile(r"unshare |nsenter |munged |slurm(ctl)?d -D|: slurmscriptd|sshd: .*listener")
APART = ["unshare", "--net", "--uts", "--mount", "--pid", "--fork", "--kill-child"]

HUB = """
for name in passwd shadow hosts nsswitch.conf ssh slurm; do mount --bind "etc/$name" "/etc/$name"; done
mount -t tmpfs -o mode=755 none /run
mount -t tmpfs none /sys/fs/cgroup
mkdir /run/sshd /run/munge
ip link add bridge0 type bridge
ip address add 10.77.0.1/24 dev bridge0
ip link set bridge0 up
"""

SSHD = """
HostKey {folder}/host_key
AuthorizedKeysFile {folder}/home/.ssh/id_ed25519.pub
KexAlgorithms curve25519-sha256
StrictModes no
PidFile none
PermitRootLogin yes
DenyUsers stranger
AcceptEnv *SAN_OPTIONS
SetEnv TMPDIR={folder}/tmp-{name}
"""

SLURM = """
ClusterName=test
SlurmctldHost=hub
SlurmUser=root
StateSaveLocation={folder}/state
SlurmdSpoolDir={folder}/spool-%n
SlurmctldPidFile=/run/slurmctld.pid
SlurmdPidFile=/run/slurmd-%n.pid
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
MailProg=/bin/true
SelectType=select/cons_tres
SlurmdParameters=config_overrides
SchedulerParameters=batch_sched_delay=0,sched_min_interval=0
ReturnToService=2
NodeName=alpha,beta CPUs=1
PartitionName=all Nodes=ALL Default=YES State=UP
"""


def require_means():
    missing = [name for name in PROGRAMS if not shutil.which(name, path=PATH)]
    if missing or os.geteuid() != 0 or subprocess.run([*APART, "true"]).returncode != 0:
        reason = f"{', '.join(missing)} must be installed" if missing else "it takes root, and namespaces"
        (pytest.fail if os.environ.get("CI") else pytest.skip)(reason)


class Host:
    def __init__(self, folder, name, setup="", within=None):
        self.folder = folder
        self.name = name
        self.services = []
        self.temporary = folder / f"tmp-{name}"
        self.temporary.mkdir()
        script = f"hostname {name}\nip link set lo up\n{setup}\necho ready\nexec env --ignore-signal=CHLD cat"
        self.holder = subprocess.Popen(
            [*APART, *(["--mount-proc"] if within else []), "sh", "-euc", script],
            cwd=folder,
            env={"PATH": PATH},
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            preexec_fn=within and within.enter,
        )
        assert self.holder.stdout.readline() == b"ready\n"
        self.first = int(Path(f"/proc/{self.holder.pid}/task/{self.holder.pid}/children").read_text())

    def enter(self):
        """As a preexec_fn: gives the new process this host's network, name and files."""
        folder = Path.cwd()
        for kind in ["net", "uts", "mnt"]:
            with Path(f"/proc/{self.first}/ns/{kind}").open() as namespace:
                assert ctypes.CDLL(None).setns(namespace.fileno(), 0) == 0
        os.chdir(folder)

    def __call__(self, *words):
        options = {"env": {"PATH": PATH}, "cwd": self.folder, "timeout": PATIENCE, "preexec_fn": self.enter}
        return subprocess.check_output([*map(str, words)], text=True, **options)

    def own_folder(self, path):
        """Makes a folder whose content only this host has. Returns the path by which the test reaches that."""
        path.mkdir(exist_ok=True)
        self("mount", "--no-mtab", "-t", "tmpfs", "none", path)
        return Path(f"/proc/{self.first}/root{path}")

    def serve(self, *words):
        with (self.folder / f"{self.name}.log").open("a") as log:
            enter = ["nsenter", f"--target={self.first}", "--net", "--uts", "--mount", "--pid"]
            options = {"env": {"PATH": PATH}, "stdin": subprocess.DEVNULL, "stdout": log, "stderr": log}
            self.services.append(subprocess.Popen([*enter, *map(str, words)], **options))

    def processes(self):
        """The command line of each process that is neither a service nor the first, by its id on the machine."""
        own = Path(f"/proc/{self.first}/ns/uts").readlink()
        found = {}
        for entry in Path("/proc").glob("[0-9]*"):
            try:
                if (entry / "ns/uts").readlink() == own and is_alive(entry.name):
                    found[int(entry.name)] = (entry / "cmdline").read_text().replace("\0", " ")
            except OSError:
                continue
        return {pid: line for pid, line in found.items() if pid != self.first and not SERVICE.match(line)}

    def close(self):
        self.holder.communicate(timeout=PATIENCE)
        for service in self.services:
            service.wait(PATIENCE)


class Cluster:
    def __init__(self, folder):
        self.folder = folder
        self.hosts = []

    def write(self, name, text):
        (self.folder / name).parent.mkdir(parents=True, exist_ok=True)
        (self.folder / name).write_text(text)

    def configure(self):
        home = self.folder / "home"
        users = {"root": "dash", "stranger": "dash"} | {shell: shell for shell in SHELLS}
        lines = [f"{user}:*:0:0::{home}:/usr/bin/{shell}\n" for user, shell in users.items()]
        self.write("etc/passwd", "".join(lines) + "sshd:*:100:65534::/run/sshd:/bin/false\n")
        self.write("etc/shadow", "")
        self.write("etc/nsswitch.conf", "passwd: files\ngroup: files\nshadow: files\nhosts: files\n")
        self.write("etc/hosts", "127.0.0.1 localhost\n" + "".join(f"{a} {n}\n" for n, a in ADDRESSES.items()))
        self.write("etc/ssh/ssh_config", "SendEnv *SAN_OPTIONS\n")
        self.write("etc/slurm/slurm.conf", SLURM.format(folder=self.folder))
        self.write("etc/slurm/cgroup.conf", "CgroupPlugin=cgroup/v1\n")
        self.write("home/.ssh/config", "")
        for key in ["host_key", "home/.ssh/id_ed25519"]:
            subprocess.run(
                ["ssh-keygen", "-q", "-t", "ed25519", "-N", "", "-f", self.folder / key], check=True
            )
        self.write("home/.ssh/known_hosts", "alpha,beta " + (self.folder / "host_key.pub").read_text())

    def add_node(self, name):
        host = Host(self.folder, name, within=self.hub)
        self.hosts.append(host)
        self.hub("ip", "link", "add", name, "type", "veth", "peer", "name", "eth0", "netns", host.first)
        self.hub("ip", "link", "set", name, "master", "bridge0", "up")
        host("ip", "address", "add", f"{ADDRESSES[name]}/24", "dev", "eth0")
        host("ip", "link", "set", "eth0", "up")
        self.write(f"sshd-{name}", SSHD.format(folder=self.folder, name=name))
        host.serve("/usr/sbin/sshd", "-D", "-e", "-f", self.folder / f"sshd-{name}")
        wait_until(lambda: ":22 " in host("ss", "-Hltn"))
        return host

    def start(self):
        self.configure()
        self.hub = Host(self.folder, "hub", HUB)
        self.hosts.append(self.hub)
        self.nodes = {name: self.add_node(name) for name in NODES}

    def start_slurm(self):
        self.hub("mungekey", "--create", "--keyfile=/run/munge/key")
        files = ["--key-file=/run/munge/key", "--seed-file=/run/munge/seed", "--log-file=/run/munge/log"]
        self.hub.serve("munged", "--foreground", "--force", *files)
        wait_until(lambda: "munge.socket" in self.hub("ss", "-Hlx"))
        self.hub.serve("slurmctld", "-D")
        wait_until(lambda: ":6817 " in self.hub("ss", "-Hltn"))
        for node in self.nodes.values():
            node.serve("slurmd", "-D")
        wait_until(lambda: self.hub("sinfo", "--noheader", "--format=%D %T") == "2 idle\n")

    def close(self):
        for host in reversed(self.hosts):
            host.close()
