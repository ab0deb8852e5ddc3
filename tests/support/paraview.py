"""Runs scripts in real ParaView.

Debian's python3-paraview cannot be installed beside the VTK that the build needs, so it is only unpacked, under build/.
"""

import fcntl
import os
import subprocess
import tempfile
from pathlib import Path

from support.program import ROOT


def unpacked_modules() -> Path:
    query = subprocess.run(["dpkg-query", "-W", "-f", "${Version}", "paraview"],
                           capture_output=True, text=True, check=False)
    assert query.stdout, "install the package paraview"
    home = ROOT / "build" / "paraview"
    home.mkdir(parents=True, exist_ok=True)
    unpacked = home / query.stdout.replace(":", "-")
    with open(home / "lock", "w") as lock, tempfile.TemporaryDirectory(dir=home) as draft:
        fcntl.flock(lock, fcntl.LOCK_EX)  # tests run side by side
        if not unpacked.exists():
            subprocess.run(["apt-get", "download", "-qq", f"python3-paraview={query.stdout}"], cwd=draft, check=True)
            subprocess.run(["dpkg", "-x", next(Path(draft).glob("*.deb")), "files"], cwd=draft, check=True)
            Path(draft, "files").rename(unpacked)
    return unpacked / "usr" / "lib" / "python3" / "dist-packages"


def run_in_paraview(script: str, folder: Path, screen: bool = False) -> str:
    """Returns what the script prints. Drawing needs a screen."""
    # ParaView connects several times, and is turned away if the server resets in between.
    xvfb = ["xvfb-run", "--auto-servernum", "--server-args=-screen 0 1280x1024x24 -noreset"]
    command = (xvfb if screen else []) + ["/usr/bin/python3", "-c", script]
    environment = {**os.environ, "PYTHONPATH": str(unpacked_modules())}
    done = subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True, check=False)
    assert done.returncode == 0 and "ERR|" not in done.stderr, done.stderr
    return done.stdout
