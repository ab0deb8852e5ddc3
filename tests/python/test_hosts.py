"""The module as a guest in a program with threads, MPI and signal handlers of its own."""

import os
import subprocess
import sys

import pytest

from support.program import write_case
from support.small_cases import FLOW

BESIDE_NUMPY = """
import sys, threading
import numpy as np
import rodfsi

matrix, done = np.ones((600, 600)), threading.Event()

def multiply():
    while not done.is_set():
        matrix @ matrix

thread = threading.Thread(target=multiply)
thread.start()
try:
    for _ in range(10):
        rodfsi.Simulation(sys.argv[1]).step()
finally:
    done.set()
"""

ON_THE_LAST_RANK = """
import sys
import rodfsi
from mpi4py import MPI

if MPI.COMM_WORLD.rank == MPI.COMM_WORLD.size - 1:
    kept = rodfsi.Simulation(sys.argv[1])
    kept.step()
assert MPI.COMM_WORLD.allreduce(1) == MPI.COMM_WORLD.size
"""

SIGNALS = """
import ctypes, signal, sys

def handlers():
    action = (ctypes.c_void_p * 32)()
    return [(ctypes.CDLL(None).sigaction(number, None, action), action[0]) for number in range(1, 32)]

signal.signal(signal.SIGTERM, print)
before = handlers()
import rodfsi
rodfsi.Simulation(sys.argv[1]).step()
assert handlers() == before, [k + 1 for k in range(31) if handlers()[k] != before[k]]
"""

THREADS_THAT_END = """
import sys, threading
import rodfsi

values = []

def simulate():
    simulation = rodfsi.Simulation(sys.argv[1])
    simulation.step()
    values.append(simulation["dissipation"])

for _ in range(3):
    thread = threading.Thread(target=simulate)
    thread.start()
    thread.join()
assert len(values) == 3 and len(set(values)) == 1
"""

OWN_PIPE = """
import os, sys
import rodfsi

reading, writing = os.pipe()
os.set_inheritable(writing, True)
rodfsi.Simulation(sys.argv[1]).step()
os.close(writing)
assert os.read(reading, 1) == b""
"""

THREAD_THAT_ENDS_LATE = """
import ctypes, sys, threading
import rodfsi

library, key = ctypes.CDLL(None), ctypes.c_uint()
library.pthread_key_create(ctypes.byref(key), library.usleep)

def start_worker():
    rodfsi.Simulation(sys.argv[1]).step()
    library.pthread_setspecific(key, ctypes.c_void_p(15000))  # it ends 15 ms after the join

thread = threading.Thread(target=start_worker)
thread.start()
thread.join()
for _ in range(5):
    rodfsi.Simulation(sys.argv[1], {"mesh.refinement": 3}).step()
"""

SIGNAL_TO_THE_GROUP = """
import os, signal, sys
import rodfsi

os.setpgid(0, 0)
signal.signal(signal.SIGUSR1, lambda *_: None)
for _ in range(3):
    rodfsi.Simulation(sys.argv[1]).step()
    os.killpg(0, signal.SIGUSR1)
"""

NEW_WORKING_FOLDER = """
import os, signal, sys
import rodfsi

home = os.path.dirname(sys.argv[1])
os.chdir(home)
os.mkdir("elsewhere")
rodfsi.run(sys.argv[1], "first")
signal.signal(signal.SIGALRM, lambda *_: os.chdir(home + "/elsewhere"))
signal.setitimer(signal.ITIMER_REAL, 0.005)
assert rodfsi.run(sys.argv[1], "out").summary["status"] == "completed"
assert os.getcwd().endswith("elsewhere") and os.listdir() == []
os.rmdir(home + "/elsewhere")
rodfsi.Simulation(sys.argv[1]).step()
"""

AFTER_MPI = """
import sys
from mpi4py import MPI
import rodfsi

simulation = rodfsi.Simulation(sys.argv[1])
MPI.Finalize()
try:
    simulation.step()
except rodfsi.SimulationError as error:
    sys.exit("MPI_Finalize" not in str(error))
sys.exit(1)
"""

MPIRUN = ["mpirun", "--allow-run-as-root", "--oversubscribe", "--mca", "btl", "self,vader", "--mca", "oob_tcp_if_include", "lo", "-n", "2"]


@pytest.mark.parametrize("launcher, script", [
    ([], BESIDE_NUMPY), ([], ON_THE_LAST_RANK), (MPIRUN, ON_THE_LAST_RANK), ([], SIGNALS), ([], THREADS_THAT_END), ([], OWN_PIPE),
    ([], THREAD_THAT_ENDS_LATE), ([], SIGNAL_TO_THE_GROUP), ([], NEW_WORKING_FOLDER), ([], AFTER_MPI),
], ids=["numpy", "mpi4py", "mpirun", "signals", "threads", "pipe", "late thread", "group", "folder", "after mpi"])
def test_a_host_ends_as_it_would_alone(tmp_path, launcher, script):
    environment = {**os.environ, "OPENBLAS_NUM_THREADS": "2"}
    done = subprocess.run([*launcher, sys.executable, "-c", script, write_case(tmp_path / "a.yaml", FLOW)],
                          capture_output=True, text=True, timeout=120, check=False, env=environment)
    assert done.returncode == 0, done.stderr
