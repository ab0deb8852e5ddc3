"""The source's own rules."""

import re
import subprocess

import pytest

from support.program import CASES, PROGRAM, ROOT, rodfsi

# Each may use these, and what they use.
USES = {"core": [], "input": ["core"], "data": ["input"], "algebra": ["core"], "coupling": ["algebra"], "stepping": ["coupling"],
        "geometry": ["core"], "mesh": ["geometry"], "fluid": ["mesh"], "body": ["geometry", "coupling"], "spatial": ["body"],
        "media": ["spatial", "fluid"], "transport": ["media"], "model": ["media", "stepping"], "case": ["data", "model", "transport"],
        "results": ["case"], "study": ["results"], "api": ["study"], "python": [], "cli": ["study"]}
LIBRARY_HOMES = {"tbb": "core", "seccomp": "core", "gmsh": "mesh", "petsc": "algebra", "cblas": "algebra", "deal.II": "fluid",
                 "yaml-cpp": "input", "unicode": "input", "dl_": "mesh",
                 "vtk": "results", "CLI": "cli", "nlopt": "study", "pybind11": "python"}
SOURCES = sorted(path for path in (ROOT / "src").rglob("*") if path.suffix in (".h", ".cpp"))


def module_of(path):
    return path.relative_to(ROOT / "src").parts[0]


def within_reach(module):
    return {module, "rodfsi"}.union(*map(within_reach, USES[module]))


def test_modules_depend_one_way():
    assert len(SOURCES) > 100
    for path in SOURCES:
        assert set(re.findall(r'#include "(\w+)/', path.read_text())) <= within_reach(module_of(path)), path


def test_the_solver_and_the_stepper_know_no_plane():
    assert "geometry" not in within_reach("stepping")
    for path in SOURCES:
        if module_of(path) in ("coupling", "stepping"):
            assert not re.search(r"\bMat2\b|segment<[248]>|\bVec2 (?!window)", path.read_text()), path


def test_the_unit_tests_mirror_the_source():
    for path in (ROOT / "tests" / "unit").rglob("*_test.cpp"):
        assert (ROOT / "src" / path.parent.relative_to(ROOT / "tests" / "unit")).is_dir(), path


@pytest.mark.parametrize("library", LIBRARY_HOMES)
def test_each_library_stays_in_its_module(library):
    assert {module_of(path) for path in SOURCES if f"#include <{library}" in path.read_text()} == {LIBRARY_HOMES[library]}


def test_the_manual_of_the_keys_is_current():
    assert (ROOT / "docs" / "case-keys.md").read_text() == rodfsi("schema", "--markdown").stdout


def test_the_manual_of_the_columns_is_current():
    cases = [file for file in sorted(CASES.glob("*.yaml")) if "\nvary:" not in file.read_text()]
    page = subprocess.run([PROGRAM.parent / "tests" / "column_manual", *cases], capture_output=True, text=True, check=True).stdout
    assert (ROOT / "docs" / "columns.md").read_text() == page


def test_the_docs_link_to_files_that_exist():
    for page in [ROOT / "README.md", *(ROOT / "docs").glob("*.md")]:
        for target in re.findall(r"\]\((?!http)([^)#\s]+)[)#]", page.read_text()):
            assert (page.parent / target).exists(), f"{page.name} links to {target}"
