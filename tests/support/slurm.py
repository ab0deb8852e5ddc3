"""A real Slurm of one node, on the loopback address, with its own key, configuration and state."""

import getpass
import os
import socket
import subprocess
import tempfile
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Iterator

from support.sweeps import wait_until

CONFIG = """\
ClusterName=test
SlurmctldHost={host}(127.0.0.1)
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
SlurmctldPort={ports[0]}
SlurmdPort={ports[1]}
SlurmUser={user}
SlurmdUser={user}
AuthInfo=socket={folder}/munge.socket,cred_expire=10
StateSaveLocation={folder}/state
SlurmdSpoolDir={folder}/spool
SlurmctldPidFile={folder}/slurmctld.pid
SlurmdPidFile={folder}/slurmd.pid
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
MailProg=/bin/true
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerParameters=sched_interval=1,batch_sched_delay=0
SlurmdParameters=config_overrides
MaxArraySize={array_size}
MaxJobCount={job_count}
NodeName={host} NodeAddr=127.0.0.1 CPUs=2
PartitionName=main Nodes={host} Default=YES
"""


def slurm(*command: str) -> str:
    return subprocess.run(command, capture_output=True, text=True, check=True).stdout


def free_ports() -> list[int]:
    with socket.create_server(("127.0.0.1", 0)) as first, socket.create_server(("127.0.0.1", 0)) as second:
        return [first.getsockname()[1], second.getsockname()[1]]


def name_is_loopback() -> bool:
    """The daemons listen on the address of the machine's name."""
    return socket.gethostbyname(socket.gethostname()) == "127.0.0.1"


@contextmanager
def daemon(log: Path, name: str, *arguments: str) -> Iterator[None]:
    with open(log, "w") as output:
        process = subprocess.Popen([f"/usr/sbin/{name}", *arguments], stdout=output, stderr=subprocess.STDOUT)
    try:
        yield
    finally:
        process.terminate()
        process.wait()


def drain() -> None:
    slurm("scancel", "--partition=main")
    wait_until(lambda: not slurm("squeue", "--noheader"), "the queue is empty")


@contextmanager
def local_cluster(array_size: int, job_count: int) -> Iterator[None]:
    """While it lasts, Slurm's commands in this process's environment talk to it and to no other cluster."""
    with ExitStack() as stack:
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="slurm-")))
        folder.chmod(0o755)  # munged wants its socket within everyone's reach
        for name in ("state", "spool"):
            (folder / name).mkdir()
        (folder / "munge.key").touch(0o600)
        (folder / "munge.key").write_bytes(os.urandom(128))
        (folder / "slurm.conf").write_text(CONFIG.format(host=socket.gethostname().split(".")[0], ports=free_ports(),
                                                         user=getpass.getuser(), folder=folder, array_size=array_size,
                                                         job_count=job_count))
        stack.callback(os.environ.update, dict(os.environ))
        stack.callback(os.environ.pop, "SLURM_CONF")
        for name in [name for name in os.environ if name.startswith(("SLURM_", "SBATCH_", "SQUEUE_", "SCANCEL_"))]:
            del os.environ[name]
        os.environ["SLURM_CONF"] = str(folder / "slurm.conf")

        files = (f"--{kind}-file={folder}/munge.{kind}" for kind in ("key", "pid", "seed"))
        stack.enter_context(daemon(folder / "munged.log", "munged", "-F", f"--socket={folder}/munge.socket", *files))
        wait_until((folder / "munge.socket").exists, "munged listens")
        for name in ("slurmctld", "slurmd"):
            stack.enter_context(daemon(folder / f"{name}.log", name, "-D"))
        state = ["sinfo", "--noheader", "--format=%t"]
        wait_until(lambda: subprocess.run(state, capture_output=True, check=False).stdout == b"idle\n", "Slurm is up")
        stack.callback(drain)
        yield
