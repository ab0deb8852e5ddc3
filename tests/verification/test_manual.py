"""The manual's commands and programs as they are written, page by page, and the figures that the tutorial and the gallery give."""

import json
import os
import re
import shutil
import subprocess
import sys

import pytest

from support.manual import PAGES, blocks_of, gallery, is_plain_case
from support.program import CASES, PROGRAM, ROOT, Result
from support.sweeps import column

# Blocks that need more than a folder, by their first words, and the file whose tests do the same.
ELSEWHERE = {"./dev package": "verification/test_packages.py", "pip install": "verification/test_packages.py",
             "cmake --preset": "cli/test_install.py", "rodfsi sweep study.yaml --slurm": "verification/test_slurm.py",
             "from paraview": "verification/test_paraview.py", "apt-get download": "support/paraview.py",
             "micromamba create": "verification/test_packages.py"}
NEEDS_A_CONTAINER_ENGINE = "podman build"


def call(*command, cwd):
    environment = {**os.environ, "PATH": f"{PROGRAM.parent}:{os.environ['PATH']}", "PYTHONPATH": str(PROGRAM.parent / "python")}
    done = subprocess.run(command, cwd=cwd, env=environment, capture_output=True, text=True, check=False)
    assert done.returncode == 0, f"{command}\n{done.stdout}{done.stderr}"
    return done.stdout


def follow(page, folder):
    """Does what the page says, in a folder with the shipped cases. Returns what each block prints."""
    shutil.copytree(CASES, folder, dirs_exist_ok=True)
    shutil.copy(CASES / "undulator.yaml", folder / "case.yaml")
    printed = []
    for block in blocks_of(page):
        if block.text.startswith((*ELSEWHERE, NEEDS_A_CONTAINER_ENGINE)):
            continue
        if block.file:
            (folder / block.file).write_text(block.text)
        elif block.language == "sh":
            printed.append(call("bash", "-eo", "pipefail", "-c", block.text, cwd=folder))
        elif block.language == "python":
            printed.append(call(sys.executable, "-W", "error::UserWarning", "-c", block.text, cwd=folder))
    return printed


def has_commands(page):
    return any(block.language in ("sh", "python") and not block.text.startswith(tuple(ELSEWHERE)) for block in blocks_of(page))


@pytest.mark.parametrize("page", [page for page in PAGES if has_commands(page) and page.stem not in ("README", "api", "tutorial")],
                         ids=lambda page: page.stem)
def test_a_page_can_be_followed(tmp_path, page):
    assert follow(page, tmp_path)
    if page.stem == "optimizing":  # its file stands without a command
        assert "speed" in call(PROGRAM, "optimize", "fastest.yaml", "--set", "time={end: 2}", cwd=tmp_path)


def test_what_is_left_to_other_tests_has_one():
    texts = [block.text for page in PAGES for block in blocks_of(page)]
    for start, file in ELSEWHERE.items():
        assert any(text.startswith(start) for text in texts) and (ROOT / "tests" / file).exists(), start


def test_the_readme_runs_its_case(tmp_path):
    first, second = blocks_of(PAGES[0])[0].text.splitlines()
    (tmp_path / "cases").symlink_to(CASES)
    call("bash", "-c", first.replace("./dev", str(ROOT / "dev")), cwd=tmp_path)
    assert (tmp_path / first.split()[-1]).exists()
    assert second in (ROOT / ".ci" / "run").read_text().splitlines()


def test_the_page_on_the_api(tmp_path):
    cmake, program, commands = (block.text for block in blocks_of(ROOT / "docs" / "api.md"))
    call("cmake", "--install", PROGRAM.parent, "--prefix", tmp_path / "usr", cwd=tmp_path)
    prefix = f"export CMAKE_PREFIX_PATH={tmp_path}/usr\n"
    call("bash", "-ec", prefix + commands.replace("/usr/", f"{tmp_path}/usr/"), cwd=tmp_path)
    (tmp_path / "main.cpp").write_text(program)
    (tmp_path / "CMakeLists.txt").write_text("cmake_minimum_required(VERSION 3.16)\nproject(mine CXX)\n"
                                             "add_executable(my_program main.cpp)\n" + cmake)
    printed = call("bash", "-ec", prefix + "cmake -B mine >&2; cmake --build mine >&2; mine/my_program", cwd=tmp_path)
    assert printed.splitlines()[-1].startswith("0.1 ")


def test_the_tutorial_gives_what_it_says(tmp_path):
    page = ROOT / "docs" / "tutorial.md"
    follow(page, tmp_path)
    text, results = page.read_text(), tmp_path / "results"
    first = Result(results / "flagellum").summary
    optimum = json.loads((results / "fastest" / "optimum.json").read_text())
    assert first["warnings"] == optimum["warnings"] == [] and optimum["converged"]
    said = [float(number) for number in re.findall(r"`[\w.]+` of (\d+\.\d+)", text)]
    assert said[:3] == pytest.approx([first["results"]["speed"], first["results"]["power"], optimum["results"]["speed"]], rel=0.005)
    assert said[3:] == pytest.approx([optimum["values"]["parameters.waves"]], rel=0.03)
    assert f"±{first['errors']['speed']:.4f}" in text
    row = re.findall(r"\| `speed` \|(.*)\|", text)[0].split("|")
    assert list(map(float, row)) == pytest.approx(list(map(float, column(results / "flagellum-sweep", "speed"))), rel=0.005)


@pytest.mark.parametrize("file", filter(is_plain_case, gallery()), ids=lambda file: file.stem)
def test_the_gallery_is_current(run, file):
    results = run(file, checked=True).summary["results"]
    shown = {name: float(value) for name, value in gallery()[file].items()}
    assert shown and shown == pytest.approx({name: results[name] for name in shown}, rel=0.01, abs=0)
