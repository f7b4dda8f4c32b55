"""A one-node Slurm cluster of the tests' own, with a private slurm.conf and munge key."""

import getpass
import os
import shutil
import signal
import socket
import subprocess
import tempfile
import time
from contextlib import ExitStack
from pathlib import Path

import pytest

CONFIGURATION = """\
ClusterName=lcdcosim
SlurmctldHost={host}({address})
SlurmctldPort={ports[0]}
SlurmdPort={ports[1]}
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
SlurmUser={user}
SlurmdUser={user}
AuthType=auth/munge
AuthInfo=socket={home}/munge.socket
StateSaveLocation={home}/state
SlurmdSpoolDir={home}/spool
SlurmctldPidFile={home}/slurmctld.pid
SlurmdPidFile={home}/slurmd.pid
MailProg=/bin/true
MpiDefault=none
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
SlurmdParameters=config_overrides
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerParameters=batch_sched_delay=0,sched_interval=1,sched_min_interval=0
KillWait=2
NodeName=node NodeHostname={host} NodeAddr={address} CPUs=4
PartitionName=main Nodes=node Default=YES
PartitionName=other Nodes=node
"""


class Cluster:
    def __init__(self, home):
        # Variables of a real cluster must not lead the commands away from this one.
        own = ("SLURM", "SBATCH", "SQUEUE", "SCANCEL", "SINFO", "SCONTROL")
        self.environment = {k: v for k, v in os.environ.items() if not k.startswith(own)}
        self.environment["SLURM_CONF"] = str(home / "slurm.conf")
        self.environment["PATH"] += ":/usr/sbin"
        self.home = home

    def ask(self, *command, check=True):
        done = subprocess.run(command, env=self.environment, capture_output=True, text=True)
        assert done.returncode == 0 or not check, done.stderr
        return done.stdout.strip()

    def queue(self):
        return self.ask("squeue", "--noheader", "--array", "--format=%i").split()

    def wait_for(self, condition):
        deadline = time.monotonic() + 120
        while not (result := condition()):
            logs = (log.read_text(errors="replace")[-1500:] for log in self.home.glob("*.log"))
            assert time.monotonic() < deadline, "\n".join(logs)
            time.sleep(0.1)
        return result

    def start(self, stack, *command):
        log = stack.enter_context((self.home / f"{command[0]}.log").open("w"))
        daemon = subprocess.Popen(
            command, env=self.environment, stdout=log, stderr=log, start_new_session=True
        )
        stack.callback(stop, daemon)

    def clear(self):
        self.ask("scancel", "--me")
        self.wait_for(lambda: not self.queue())


def stop(process):
    process.terminate()
    try:
        process.wait(20)
    except subprocess.TimeoutExpired:
        process.kill()
        process.wait()


def free_ports(address):
    with socket.create_server((address, 0)) as one, socket.create_server((address, 0)) as other:
        return one.getsockname()[1], other.getsockname()[1]


@pytest.fixture(scope="session")
def daemons():
    # Ending the tests in these ways must stop the daemons too, as Ctrl-C does.
    for number in (signal.SIGTERM, signal.SIGHUP):
        signal.signal(number, signal.default_int_handler)
    with ExitStack() as stack:
        # Not under TMPDIR: slurm.conf takes no space in a path, and a socket's path is short.
        home = Path(tempfile.mkdtemp(prefix="lcdcosim-slurm-", dir="/tmp"))
        stack.callback(shutil.rmtree, home)
        cluster = Cluster(home)
        # With NoInAddrAny, the daemons listen on the address of the host's own name alone.
        address = socket.gethostbyname(socket.gethostname())
        host, ports = socket.gethostname().split(".")[0], free_ports(address)
        (home / "slurm.conf").write_text(
            CONFIGURATION.format(
                home=home, host=host, address=address, ports=ports, user=getpass.getuser()
            )
        )
        cluster.ask("mungekey", "--create", f"--keyfile={home}/munge.key")
        files = (f"--{name}-file={home}/munge.{name}" for name in ("key", "pid", "seed"))
        # --force allows a socket in a folder that other users cannot enter.
        cluster.start(stack, "munged", "-F", "--force", f"--socket={home}/munge.socket", *files)
        cluster.wait_for((home / "munge.socket").exists)
        cluster.start(stack, "slurmctld", "-D")
        cluster.start(stack, "slurmd", "-D", "-N", "node")
        cluster.wait_for(lambda: cluster.ask("sinfo", "-h", "-o%t", check=False) == "idle")
        yield cluster


@pytest.fixture
def cluster(daemons):
    yield daemons
    daemons.clear()
