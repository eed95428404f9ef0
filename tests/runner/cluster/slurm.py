"""A real SLURM of one node, in a network of its own that has only loopback."""

import os
import subprocess
import tempfile
from contextlib import contextmanager
from pathlib import Path

import psutil
import pytest

from tests.programs import missing, required
from tests.runner.commands import COMMAND, wait_until

PROGRAMS = {
    "slurmctld": "slurmctld",
    "slurmd": "slurmd",
    "sbatch": "slurm-client",
    "munged": "munge",
    "ip": "iproute2",
    "unshare": "util-linux",
    "nsenter": "util-linux",
}

CONFIG = """
ClusterName=test
SlurmctldHost=localhost
SlurmUser=root
AuthInfo=socket={home}/munge
StateSaveLocation={home}
SlurmdSpoolDir={home}/spool
SlurmctldPidFile={home}/controller.pid
SlurmdPidFile={home}/node.pid
MailProg=/bin/true
MpiDefault=none
ProctrackType=proctrack/linuxproc
TaskPlugin=task/affinity
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU_Memory
DefMemPerCPU=2000
SlurmdParameters=config_overrides
SchedulerParameters=batch_sched_delay=0,sched_interval=1
NodeName=localhost {hardware} RealMemory=8000
PartitionName=main Nodes=localhost Default=YES
"""

# SLURM resolves no name until loopback has a second address.
START = """
hostname localhost; ip link set lo up; ip addr add 127.0.0.2/8 dev lo
munged -F -f -S "$0/munge" --key-file key --pid-file munge.pid --seed-file seed &
until [ -S munge ]; do sleep 0.05; done
slurmctld -D -c & slurmd -D &
touch started; read _; kill -s KILL 0
"""


class Node:
    def __init__(self, pid, environment):
        self._inside, self.environment = (
            ["nsenter", f"--target={pid}", "--net", "--uts"],
            environment,
        )

    def call(self, *command, env=(), **options):
        done = subprocess.run(
            [*self._inside, *map(str, command)],
            env=self.environment | dict(env),
            capture_output=True,
            text=True,
            timeout=240,
            **options,
        )
        return done.returncode, done.stdout, done.stderr

    def wavebound(self, *arguments, **options):
        return self.call(*COMMAND, *arguments, **options)


@contextmanager
def one_node_slurm():
    for name, package in PROGRAMS.items():
        required(name, package)
    if subprocess.run(["unshare", "--net", "--uts", "true"], capture_output=True).returncode:
        missing("root's right to call unshare", "util-linux")
    if len(os.sched_getaffinity(0)) < 2:
        pytest.skip("needs two CPUs")
    with tempfile.TemporaryDirectory(prefix="slurm", dir="/tmp") as name:
        home, cores = Path(name), psutil.cpu_count(logical=False)
        hardware = f"Sockets=1 CoresPerSocket={cores} ThreadsPerCore={psutil.cpu_count() // cores}"
        (home / "slurm.conf").write_text(CONFIG.format(home=home, hardware=hardware))
        (home / "key").write_bytes(os.urandom(128))
        (home / "key").chmod(0o600)
        environment = os.environ | {"SLURM_CONF": f"{home}/slurm.conf", "XDG_STATE_HOME": name}
        with (
            (home / "log").open("w") as log,
            subprocess.Popen(
                ["unshare", "--net", "--uts", "sh", "-c", START, name],
                cwd=home,
                env=environment,
                stdin=subprocess.PIPE,
                stdout=log,
                stderr=log,
                start_new_session=True,
            ) as process,
        ):
            node = Node(process.pid, environment)
            wait_until((home / "started").exists, 30)
            wait_until(lambda: "idle" in node.call("sinfo", "--noheader", "--format=%T")[1], 30)
            try:
                yield node
            finally:
                node.call("scancel", "--me", "--signal=KILL", "--full")
