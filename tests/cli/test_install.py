"""What `cmake --install` leaves, used away from the checkout."""

import gzip
import re
import subprocess

import pytest

from support.program import CASES, PROGRAM, ROOT, Result, write_case

BUILD = PROGRAM.parent


def call(*command, **options):
    done = subprocess.run(command, capture_output=True, text=True, check=False, **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@pytest.fixture(scope="module")
def prefix(tmp_path_factory):
    folder = tmp_path_factory.mktemp("prefix")
    call("cmake", "--install", BUILD, "--prefix", folder)
    return folder


def complete(prefix, *words, cwd=None):
    script = 'source "$0"; COMP_WORDS=("$@"); COMP_CWORD=$(($# - 1)); _rodfsi "$1"; printf "%s\\n" "${COMPREPLY[@]}"'
    file = prefix / "share/bash-completion/completions/rodfsi"
    return set(call("bash", "-c", script, file, prefix / "bin/rodfsi", *words, cwd=cwd).splitlines())


@pytest.mark.parametrize("program", ["api_tests", "api_host_tests"])
def test_the_library_through_its_public_headers(program):
    call(BUILD / "tests" / program)


def test_the_program_needs_no_checkout(prefix, tmp_path):
    program = prefix / "bin/rodfsi"
    (tmp_path / "s.yaml").write_text(call(program, "new", "swimmer", cwd=tmp_path))
    call(program, "s.yaml", "--set", "time.end=0.02", cwd=tmp_path)
    assert Result(tmp_path / "results/s").summary["status"] == "completed"


def test_the_example_builds_outside_the_tree_and_its_law_acts(prefix, tmp_path):
    source = prefix / "share/doc/rodfsi/example"
    call("cmake", "-S", source, "-B", tmp_path, "-G", "Ninja", f"-DCMAKE_PREFIX_PATH={prefix}")
    call("cmake", "--build", tmp_path)
    assert str(ROOT / "include") not in (tmp_path / "build.ninja").read_text()

    # Simple shear at the rate 5, where the example's Cross law gives 0.5 + 1.5 / (1 + 0.2 * 5).
    sheared = {"domain": {"box": {"min": [0, 0], "max": [1, 1]},
                          "boundaries": {side: {"velocity": ["5*y", 0]} for side in ("left", "right", "top")}},
               "fluid": {"viscosity": 1}}
    printed = call(tmp_path / "cross_fluid", write_case(tmp_path / "shear.yaml", sheared))
    assert float(printed.split()[-1]) == pytest.approx(1.25 * 5**2, rel=1e-5)
    lines = call(tmp_path / "cross_fluid", CASES / "microswimmer.yaml", "time={end: 0.002, step: 0.001}").splitlines()
    assert [line.split()[0] for line in lines] == ["t"] * 2 + ["swimmer"] * 5


def test_the_man_page_and_the_completion_know_every_command_and_option(prefix):
    page = gzip.decompress((prefix / "share/man/man1/rodfsi.1.gz").read_bytes()).decode().replace("\\-", "-")
    commands = re.findall(r"^  (\w+) {2,}", call(PROGRAM, "--help"), re.MULTILINE)
    assert "sweep" in commands and complete(prefix, "", cwd=prefix / "bin") == set(commands)
    for command in commands:
        options = set(re.findall(r"^  (?:-\w,)?(--[\w-]+)", call(PROGRAM, command, "--help"), re.MULTILINE))
        assert complete(prefix, command, "--") == options
        assert f".B {command}\n" in page and all(option in page for option in options)


def test_completion_offers_examples_and_cases(prefix, tmp_path):
    for name in ("my case.yaml", "my notes.txt"):
        (tmp_path / name).touch()
    assert complete(prefix, "check", "my", cwd=tmp_path) == {"my case.yaml"}
    assert complete(prefix, "new", "power") == {"power-index-sweep"}
