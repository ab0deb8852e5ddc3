"""Runs the built program as a user would, and reads what it leaves."""

import copy
import csv
import json
import os
import subprocess
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any, Union

import numpy as np
import numpy.typing as npt
import yaml

ROOT = Path(__file__).resolve().parents[2]
CASES = ROOT / "cases"
PROGRAM = Path(os.environ.get("RODFSI", ROOT / "build" / "rodfsi"))

Array = npt.NDArray[np.float64]
Case = dict[str, Any]


def rodfsi(*arguments: Union[str, Path], **options: Any) -> "subprocess.CompletedProcess[str]":
    return subprocess.run([PROGRAM, *arguments], capture_output=True, text=True, check=False, **options)


def shipped(name: str) -> Case:
    case: Case = yaml.safe_load((CASES / f"{name}.yaml").read_text())
    return case


def changed(case: Case, changes: dict[str, Any]) -> Case:
    """A copy with dotted keys set, or removed where the value is None. List items go by index."""
    result = copy.deepcopy(case)
    for key, value in changes.items():
        *parents, last = key.split(".")
        node: Any = result
        for parent in parents:
            node = node[int(parent)] if isinstance(node, list) else node.setdefault(parent, {})
        if value is None:
            node.pop(last, None)
        else:
            node[last] = copy.deepcopy(value)
    return result


def write_case(path: Path, case: Case) -> Path:
    path.parent.mkdir(parents=True, exist_ok=True)
    plain = json.loads(json.dumps(case))  # no NumPy scalars, tuples or aliases
    path.write_text(yaml.safe_dump(plain, sort_keys=False, allow_unicode=True))
    return path


@dataclass
class Result:
    """A result folder. result["energy"] is a column of its history, with NaN where a value is empty."""

    folder: Path
    status: int = 0
    stdout: str = ""
    stderr: str = ""

    @cached_property
    def history(self) -> dict[str, Array]:
        with open(self.folder / "history.csv", newline="", encoding="utf-8") as file:
            names, *rows = csv.reader(file)
        return {name: np.array([float(row[k] or "nan") for row in rows]) for k, name in enumerate(names)}

    @cached_property
    def summary(self) -> dict[str, Any]:
        summary: dict[str, Any] = json.loads((self.folder / "summary.json").read_text())
        return summary

    @cached_property
    def resolved(self) -> Case:
        case: Case = yaml.safe_load((self.folder / "case.yaml").read_text())
        return case

    def __getitem__(self, column: str) -> Array:
        return self.history[column]

    def at(self, column: str, t: float) -> float:
        """By a parabola through the first row that reaches t and the two before it."""
        last = min(int(np.searchsorted(self["t"], t * (1 - 1e-9))), len(self["t"]) - 1)
        if self["t"][last] <= t * (1 + 1e-9):
            return float(self[column][last])
        near = np.arange(3) + max(last - 2, 0)
        offsets = self["t"][near] - t
        return float(np.polyfit(offsets / abs(offsets).max(), self[column][near], 2)[-1])

    def point(self, name: str) -> Array:
        """The path of a point such as "swimmer.end", a row for each time."""
        return np.column_stack([self[name + "_x"], self[name + "_y"]])

    def integral(self, column: str, start: float, end: float) -> float:
        """The sum of a rate over the steps between two times."""
        t = self["t"]
        overlap = np.clip(np.minimum(t[1:], end) - np.maximum(t[:-1], start), 0, None)
        return float(overlap @ self[column][1:])

    def imbalance(self, start: float, end: float) -> float:
        """What the energy balance leaves over."""
        spent = sum(self.integral(c, start, end) for c in ("dissipation", "pressure_power", "stabilization_power"))
        return self.at("energy", end) - self.at("energy", start) + spent - self.integral("input_power", start, end)


def simulate(folder: Path, case: Union[Case, Path], *arguments: str, expect: int = 0, frames: bool = False,
             checked: bool = False, threads: int = 1) -> Result:
    """Runs a case into `folder`, and requires the exit status. Unless it is checked, no refining makes up for an error."""
    file = case if isinstance(case, Path) else write_case(folder.with_name(folder.name + ".yaml"), case)
    no_frames = [] if frames else ["--set", "output.every=never"]
    no_check = [] if checked else ["--set", "accuracy=off"]
    done = rodfsi(file, "-o", folder, "--quiet", "--threads", str(threads), *no_frames, *no_check, *arguments)
    assert done.returncode == expect, f"exit status {done.returncode}: {done.stderr}"
    return Result(folder, done.returncode, done.stdout, done.stderr)


def fault(name: str) -> Path:
    """An input that is easy to get wrong. Its first lines say what is expected."""
    return ROOT / "tests" / "faults" / f"{name}.yaml"


def sets(*assignments: str) -> list[str]:
    return [word for assignment in assignments for word in ("--set", assignment)]
