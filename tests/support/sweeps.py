"""A case that costs almost nothing and has a known answer, and readers for a sweep's folder."""

import csv
import time
from pathlib import Path
from typing import Callable

from support.program import Case

# A straight rod under a uniform load moves at `pull` / `drag`.
DRAGGED: Case = {
    "parameters": {"pull": 1, "drag": 2},
    "fluid": {"drag": {"tangential": "drag", "normal": "2*drag"}},
    "rods": [{"name": "rod", "position": [0, 0], "length": 1, "thickness": 0.01, "elements": 2,
              "stiffness": {"axial": 100, "bending": 1}, "load": {"force": ["pull", 0]}}],
    "time": {"end": 1, "step": 0.25},
}


def table(folder: Path) -> list[dict[str, str]]:
    with open(folder / "sweep.csv", newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file))


def column(folder: Path, name: str) -> list[str]:
    return [row[name] for row in table(folder)]


def speeds(folder: Path) -> list[float]:
    return [round(float(cell), 6) for cell in column(folder, "rod.mean_velocity_x")]


def wait_until(condition: Callable[[], object], what: str, seconds: float = 180) -> None:
    """The limit only keeps a broken test from hanging."""
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, f"gave up waiting until {what}"
        time.sleep(0.02)
