"""The Debian package and `pip install`, used away from the checkout."""

import os
import shutil
import subprocess
import sys

import pytest

from support.program import PROGRAM, ROOT, changed, shipped, simulate, write_case
from support.scenes import power, stroke
from support.steered import SLED, SWIMMER
from support.sweeps import column

USE = """
import rodfsi
simulation = rodfsi.Simulation("sled.yaml")
simulation.set_parameter("push", 2)
simulation.advance(1.5)
rodfsi.Simulation("swimmer.yaml").advance(0.01)  # a worker makes its mesh
print(rodfsi.__file__, simulation["a.start_x"], rodfsi.load("results/sled").summary["status"])
"""


def call(*command, cwd, **environment):
    outside = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
    done = subprocess.run(command, capture_output=True, text=True, check=False, cwd=cwd, env={**outside, **environment})
    assert done.returncode == 0, done.stdout[-4000:] + done.stderr[-4000:]
    return done.stdout


def use(folder, program, python, **environment):
    write_case(folder / "sled.yaml", SLED)
    write_case(folder / "swimmer.yaml", SWIMMER)
    call(program, "sled.yaml", cwd=folder)
    call(program, "swimmer.yaml", "--set", "time.end=0.1", cwd=folder)
    file, place, status = call(python, "-c", USE, cwd=folder, **environment).split()
    assert file.startswith(str(folder)) and float(place) == pytest.approx(3) and status == "completed"
    package = os.path.dirname(file)
    assert {"py.typed", "_core.pyi"} <= set(os.listdir(package))
    assert str(ROOT) not in call("sh", "-c", 'ldd "$0"/_core*.so', package, cwd=folder)


def test_the_debian_package(tmp_path):
    call("cpack", "--config", PROGRAM.parent / "CPackConfig.cmake", "-B", tmp_path, cwd=tmp_path)
    package, = tmp_path.glob("*.deb")
    assert "python3-numpy" in call("dpkg-deb", "--field", package, "Depends", cwd=tmp_path)
    call("dpkg-deb", "--extract", package, tmp_path / "root", cwd=tmp_path)
    assert "/usr/lib/python3/dist-packages" in sys.path
    use(tmp_path, tmp_path / "root/usr/bin/rodfsi", sys.executable, PYTHONPATH=str(tmp_path / "root/usr/lib/python3/dist-packages"))


def test_pip_installs_from_a_git_url(tmp_path):
    source = tmp_path / "source"
    shutil.copytree(ROOT, source, ignore=lambda folder, names: [
        name for name in names if folder == str(ROOT) and name.startswith((".", "build", "results", "_skbuild"))])
    for step in (["init"], ["add", "."], ["-c", "user.name=test", "-c", "user.email=test@localhost", "commit", "-m", "All"]):
        call("git", *step, cwd=source)
    call(sys.executable, "-m", "venv", "--system-site-packages", "venv", cwd=tmp_path)
    call("venv/bin/pip", "install", "--no-build-isolation", "--no-index", f"git+{source.as_uri()}", cwd=tmp_path)
    shutil.rmtree(source)
    use(tmp_path, "venv/bin/rodfsi", "venv/bin/python")


def test_the_main_jobs(tmp_path):
    """`./dev conda` runs this on its own build. The values are those of docs/verification.md."""
    case = write_case(tmp_path / "swimmer.yaml", changed(shipped("microswimmer"), {"time.end": 1}))
    result = simulate(tmp_path / "run", case, frames=True, threads=2)
    assert stroke(result) == pytest.approx(-0.01985, rel=0.01) and power(result) == pytest.approx(40.25, rel=0.01)
    assert (result.folder / "fluid.pvd").exists() and (result.folder / "report.html").exists()
    # In Stokes flow a prescribed stroke takes a power in proportion to the viscosity.
    write_case(case, changed(SWIMMER, {"rods.0.stiffness": "rigid", "time.end": 0.25}))
    call(PROGRAM, "sweep", case, "--vary", "fluid.viscosity=1,3", "-j", "2", "-o", "sweep", cwd=tmp_path)
    thin, thick = map(float, column(tmp_path / "sweep", "mean_dissipation"))
    assert thick / thin == pytest.approx(3, rel=1e-3)
