"""The manual's examples of cases, as they are written. Its commands are in verification/test_manual.py."""

import re

import numpy as np
import pytest
import yaml

from support.manual import PAGES, blocks_of, gallery
from support.program import CASES, ROOT, changed, rodfsi, shipped, write_case
from support.traces import as_text, rows_of, traced

ROD = {"name": "a", "position": [0, 0], "length": 1, "thickness": 0.02, "stiffness": {"axial": 1e4, "bending": 1}}
FREE = {"fluid": {"drag": {"tangential": 1, "normal": 2}}, "rods": [ROD], "time": {"end": 0.05}}
CLAMPED = changed(FREE, {"rods.0.start": {"support": "clamped"}})
OPEN = {"domain": {"unbounded": "plane"}, "fluid": {"viscosity": 1}, "time": {"end": 0.01}}
CHANNEL = {"domain": {"box": {"min": [0, 0], "max": [2, 1]}, "boundaries": {"left": {"velocity": ["y*(1 - y)", 0]}, "right": "open"}}}
CELL = {"name": "cell", "position": [0, 0], "circle": {"radius": 0.35}}
BACTERIUM = changed(shipped("bacterium"), {"time.end": 0.1, "output": {"every": "never"}})


def named(case, *names):
    return {**case, "rods": [{**case["rods"][0], "name": name, "position": [0, 2 * k]} for k, name in enumerate(names)]}


def with_parameters(case, **parameters):
    return {"parameters": parameters, **case}


# An example that is no whole case gets the rest from here, by its page and its first words. Keys of a rod go to the first one.
SURROUNDINGS = {
    "accuracy": {"accuracy:": FREE},
    "answers": {"time:": changed(shipped("flap"), {"output": None})},
    "beats": {"stiffness:": FREE, "tables:": changed(CLAMPED, {"rods.0.spontaneous.curvature": "beat(s, t)"}), "waveform:": FREE,
              "variables:": named(CLAMPED, "cilium", "oar"), "start:": with_parameters(FREE, k=10),
              "load:": with_parameters(FREE, m=1, g=1), "magnetic_field:": with_parameters(FREE, w=1, chi=1)},
    "bodies": {"bodies:": OPEN, "rods:\n  - name: flagellum": {**OPEN, "bodies": [CELL], "rods": [ROD]},
               "rods:\n  - name: membrane": OPEN, "fluid:": with_parameters({**OPEN, "bodies": [CELL]}, rate=1)},
    "cases": {"end:": FREE, "parameters:": changed(FREE, {"rods.0.stiffness.bending": "bending"}), "stiffness:": CLAMPED,
              "domain:": {"fluid": {"viscosity": 1}}},
    "fluids": {"fluid:\n": CHANNEL, "fluid: {viscosity: \"": CHANNEL, "fluid: {viscosity: 1": CHANNEL,
               "domain:": changed(FREE, {"fluid": None})},
    "periodic": {"domain:": {}},
    "space": {"dimensions:": changed(FREE, {"fluid": None}), "start:": BACTERIUM,
              "centerline:": {"dimensions": 3, **changed(FREE, {"rods.0.position": None, "rods.0.length": None})}},
    "transport": {"domain:\n": {}, "domain: {": {}},
    "tutorial-bacterium": {"    stiffness:": BACTERIUM},
    "tutorial-trace": {"    length:": changed(shipped("measured-beat"), {"time.end": 0.001, "output": None})},
}
ROD_KEYS = {"stiffness", "spontaneous", "waveform", "start", "end", "load", "point_loads", "length", "centerline"}
EXAMPLES = [(page.stem, block.text) for page in PAGES for block in blocks_of(page) if block.language == "yaml" and not block.file]


def completed(surroundings, example):
    if set(example) <= ROD_KEYS:
        example = {"rods": [example]}
    case = {**surroundings, **example}
    if "rods" in surroundings and "rods" in example:
        case["rods"] = [{**surroundings["rods"][0], **example["rods"][0]}]
    return case


@pytest.mark.parametrize("page, text", EXAMPLES, ids=[f"{page} {text.split()[0]}" for page, text in EXAMPLES])
def test_an_example_runs(tmp_path, page, text):
    surroundings, = (case for start, case in SURROUNDINGS[page].items() if text.startswith(start))
    (tmp_path / "field.csv").write_text("t,B\n0,0\n1,1\n2,0\n")
    (tmp_path / "beat.csv").write_text(as_text([[s, t, s * (t == 1)] for t in range(4) for s in (0, 0.5, 1)], "s,t,curvature"))
    (tmp_path / "trace.csv").write_text(as_text(rows_of(traced(np.arange(100) / 26, points=(15, 20)), period=52)))
    (tmp_path / "chip.dxf").symlink_to(CASES / "post-array.dxf")
    (tmp_path / "measured-beat.csv").symlink_to(CASES / "measured-beat.csv")
    done = rodfsi(write_case(tmp_path / "example.yaml", completed(surroundings, yaml.safe_load(text))), "--threads", "1", cwd=tmp_path)
    assert done.returncode == 0, done.stderr


def test_every_example_is_in_a_block_that_the_tests_know():
    assert len(EXAMPLES) > 20
    for page in PAGES:
        assert {block.language for block in blocks_of(page)} <= {"sh", "yaml", "python", "cpp", "cmake"}, page
        assert not re.findall(r"^    (?:rodfsi|\./dev) .*", page.read_text(), re.MULTILINE), page


def test_the_gallery_has_every_shipped_case():
    assert set(gallery()) == {file for file in CASES.iterdir() if file.suffix in (".yaml", ".py")}


def test_the_citation_names_this_version():
    assert rodfsi("--version").stdout.split() == ["rodfsi", yaml.safe_load((ROOT / "CITATION.cff").read_text())["version"]]
