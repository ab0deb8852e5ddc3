"""Past a limit the program refuses, in little memory and without doing the work first."""

import json
import re
import resource

import pytest

from support.program import ROOT, changed, rodfsi
from support.small_cases import DRAG, FLOW, ROD


def flow(changes):
    return json.dumps(changed(FLOW, changes))


def drag(changes):
    return json.dumps(changed(DRAG, changes))


def aliases():
    return "a0: &a0 [x, x]\n" + "".join(f"a{k}: &a{k} [{f'*a{k - 1}, ' * 9}x]\n" for k in range(1, 20))


def row(count, **changes):
    return {**ROD, "repeat": {"count": count, "offset": [0, 1]}, **changes}


def polygon(corners, **more):
    return {"domain": {"polygon": {"points": [[k, k * k] for k in range(corners)], **more}}}


TOO_LARGE = {
    "file size": (lambda: drag({}) + " " * 1_000_000, "1000000 bytes"),
    "brackets": (lambda: "a: " + "[" * 900_000, "32 levels"),
    "brackets on many lines": (lambda: "a: " + "[\n " * 300_000, "32 levels"),
    "brackets after a quoted #": (lambda: '["#", ' + "[" * 900_000, "32 levels"),
    "dashes": (lambda: "- " * 400_000, "32 levels"),
    "aliases": (aliases, "200000 values"),
    "values": (lambda: "a: [" + "1," * 450_000 + "]", "200000 values"),
    "keys": (lambda: "parameters:\n" + "".join(f" a{k}: 1\n" for k in range(80_000)), "2000 keys"),
    "parameters": (lambda: drag({"parameters": {f"a{k}": 1 for k in range(1001)}}), "limit of 1000"),
    "expression": (lambda: drag({"time.end": "1+" * 2000 + "1"}), "4000 characters"),
    "repeat": (lambda: drag({"rods": [row(10**9)]}), "1 to 2000"),
    "rods": (lambda: drag({"rods": [row(1500), row(1500, name="more", position=[5, 0])]}), "2000 rods"),
    "elements of a rod": (lambda: drag({"rods.0.elements": 10**9}), "1 to 2000"),
    "elements": (lambda: drag({"rods": [row(2000, elements=2000)]}), "100000 'elements'"),
    "obstacles": (lambda: flow({"domain.obstacles": [{}] * 2001}), "limit of 2000"),
    "corners": (lambda: flow(polygon(20_001)), "limit of 20000"),
    "boundaries": (lambda: flow(polygon(2001, sides=[f"a{k}" for k in range(2001)])), "2000 different names"),
    "triangles": (lambda: flow({"mesh": {"near": 1e-5, "far": 1e-4}}), "limit of 2000000"),
    "triangles on the rod": (lambda: flow({"mesh.near": 1e-9}), "limit of 2000000"),
    "contact points": (lambda: drag({"rods": [row(500)], "contact": {"gap": 2e-7}}), "'contact.gap'"),
    "steps": (lambda: drag({"time.step": 1e-12}), "100000000 steps"),
}


def confine():
    """The kernel ends a process that sets about the work. Both bounds are several times what a refusal takes."""
    resource.setrlimit(resource.RLIMIT_CPU, (10, 10))
    resource.setrlimit(resource.RLIMIT_DATA, (2**30, 2**30))


@pytest.mark.parametrize("name", TOO_LARGE)
def test_past_a_limit_the_case_is_refused(tmp_path, monkeypatch, name):
    text, words = TOO_LARGE[name]
    (tmp_path / "a.yaml").write_text(text())
    monkeypatch.setenv("OPENBLAS_NUM_THREADS", "1")  # its buffers count as data
    done = rodfsi("a.yaml", cwd=tmp_path, preexec_fn=confine)
    assert done.returncode == 2 and words in done.stderr, done.stderr
    assert done.stderr.startswith("a.yaml:") and not (tmp_path / "results").exists()


def test_the_manual_states_every_limit():
    limits = re.findall(r"int \w+ = ([\d']+);", (ROOT / "src" / "core" / "limits.h").read_text())
    table = (ROOT / "docs" / "troubleshooting.md").read_text().split("## Limits")[1]
    stated = re.findall(r"\| ([\d,]+) \|$", table, re.MULTILINE)
    assert sorted(value.replace(",", "") for value in stated) == sorted(value.replace("'", "") for value in limits)
