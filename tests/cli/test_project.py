"""The source's own rules."""

import re

import pytest

from support.program import ROOT, rodfsi

MODULES = ["core", "rod", "geometry", "drawing", "mesh", "algebra", "fluid", "coupling", "stepping", "case", "output",
           "study", "api", "cli"]
LIBRARY_HOMES = {"tbb": "core", "seccomp": "core", "gmsh": "mesh", "petsc": "algebra", "dmumps": "algebra", "deal.II": "fluid",
                 "yaml-cpp": "case", "muParser": "case", "vtk": "output"}
SOURCES = sorted(path for path in (ROOT / "src").rglob("*") if path.suffix in (".h", ".cpp"))


def module_of(path):
    return path.relative_to(ROOT / "src").parts[0]


def test_modules_depend_one_way():
    assert len(SOURCES) > 100
    for path in SOURCES:
        allowed = MODULES[:MODULES.index(module_of(path)) + 1] + ["rodfsi"]
        assert set(re.findall(r'#include "(\w+)/', path.read_text())) <= set(allowed), path


@pytest.mark.parametrize("library", LIBRARY_HOMES)
def test_each_library_stays_in_its_module(library):
    assert {module_of(path) for path in SOURCES if f"#include <{library}" in path.read_text()} == {LIBRARY_HOMES[library]}


def test_the_manual_of_the_keys_is_current():
    assert (ROOT / "docs" / "case-keys.md").read_text() == rodfsi("schema", "--markdown").stdout


def test_the_docs_link_to_files_that_exist():
    for page in [ROOT / "README.md", *(ROOT / "docs").glob("*.md")]:
        for target in re.findall(r"\]\((?!http)([^)#\s]+)[)#]", page.read_text()):
            assert (page.parent / target).exists(), f"{page.name} links to {target}"
