"""Small geometry files, and what `rodfsi check` makes of them."""

import re
import subprocess
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from support.program import Case, rodfsi, write_case

# 8 by 2, and then a round post of radius 0.5 for its middle.
CURVES = """\
Point(1) = {0, -1, 0}; Point(2) = {8, -1, 0}; Point(3) = {8, 1, 0}; Point(4) = {0, 1, 0};
Line(1) = {1, 2}; Line(2) = {2, 3}; Line(3) = {3, 4}; Line(4) = {4, 1};
Curve Loop(1) = {1:4};
Physical Curve("inlet") = {4}; Physical Curve("outlet") = {2};
"""
CHANNEL = CURVES + "Plane Surface(1) = {1};\n"
WITH_POST = CURVES + """\
Point(5) = {4, 0, 0}; Point(6) = {4.5, 0, 0}; Point(7) = {4, 0.5, 0}; Point(8) = {3.5, 0, 0}; Point(9) = {4, -0.5, 0};
Circle(5) = {6, 5, 7}; Circle(6) = {7, 5, 8}; Circle(7) = {8, 5, 9}; Circle(8) = {9, 5, 6};
Curve Loop(2) = {5:8}; Plane Surface(1) = {1, 2};
Physical Curve("post") = {5:8};
"""


def poiseuille(file: str, **domain: Any) -> Case:
    """A mean speed of 1 through that channel."""
    boundaries = {"inlet": {"velocity": ["1.5*(1 - y^2)", 0]}, "outlet": "open"}
    return {"domain": {"file": file, "boundaries": boundaries, **domain}, "fluid": {"viscosity": 1}}


@dataclass
class Listing:
    area: float
    lengths: dict[str, float]
    conditions: dict[str, str]
    stderr: str


def check(file: Path, *arguments: str, **domain: Any) -> "subprocess.CompletedProcess[str]":
    case = write_case(file.with_name("check.yaml"), {"domain": {"file": file.name, **domain}, "fluid": {"viscosity": 1}})
    return rodfsi("check", case.name, *arguments, cwd=file.parent)


def listing(file: Path, **domain: Any) -> Listing:
    done = check(file, **domain)
    area = re.search(r"^# fluid: area ([^,]+),", done.stdout, re.MULTILINE)
    assert done.returncode == 0 and area, done.stderr
    rows = re.findall(r"^#   \w+ '(.*)': length ([^,]+), (.*)$", done.stdout, re.MULTILINE)
    return Listing(float(area[1]), {row[0]: float(row[1]) for row in rows}, {row[0]: row[2] for row in rows}, done.stderr)


def mesh_with_gmsh(script: Path, *options: str) -> Path:
    mesh = script.with_suffix(".msh")
    subprocess.run(["gmsh", "-2", script, "-o", mesh, *options], check=True, capture_output=True,
                   env={"HOME": str(script.parent), "PATH": "/usr/bin:/bin"})
    return mesh
