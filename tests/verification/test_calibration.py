"""The error bars of default runs against known answers."""

import random
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

from support.exact_cases import FAMILIES
from support.program import changed, fault, simulate


def test_the_bars_hold_the_true_errors(tmp_path, note):
    def error_and_bar(task):
        family, seed = task
        name = f"{family.__name__}-{seed}"
        case, formula, known = family(random.Random(name))
        summary = simulate(tmp_path / name, changed(case, {"output.results": {"answer": formula}}), checked=True).summary
        return abs(summary["results"]["answer"] / known - 1), summary["errors"]["answer"] / abs(known), len(summary["refined"]) > 0

    tasks = [(family, seed) for family in FAMILIES for seed in range(9)]
    with ThreadPoolExecutor(2) as pool:
        errors, bars, refined = np.array(list(pool.map(error_and_bar, tasks))).T
    for k, family in enumerate(FAMILIES):
        own = slice(9 * k, 9 * k + 9)
        note(f"bars, {family.__name__}: largest error {errors[own].max():.3%}, {(errors / bars)[own].max():.2f} bars; "
             f"median bar {np.median(bars[own]):.3%}; {refined[own].sum():.0f} refined")
    note(f"bars of {len(tasks)} cases: {np.mean(errors <= bars):.1%} hold; "
         f"median {np.median(bars):.3%}, {np.median(bars / errors):.1f} errors")
    assert np.mean(errors <= bars) >= 0.95
    assert np.all(errors <= 3 * bars)
    assert np.median(bars / errors) <= 5 or np.median(bars) < 1e-3
    assert errors.max() < 0.01


@pytest.mark.parametrize("name, result, known", [("small-flux", "q", -2.35e-10), ("scallop-in-polymer", "U", 9.1e-4)])
def test_a_small_mean_on_a_mesh(run, compare, name, result, known):
    compare(name, run(fault(name), checked=True).summary["results"][result], known, rel=0.01)


def test_the_bars_show_that_a_species_still_drifts(run):
    result = run(fault("species-transient-unseen"), checked=True)
    values, errors = result.summary["results"], result.summary["errors"]
    assert errors["uptake"] > 0.2 * values["uptake"] and errors["supply"] > values["supply"]
    assert "still holds a transient" in result.stderr


def test_a_result_that_the_gap_decides_says_so(run):
    summary = run(fault("gap-decides"), checked=True).summary
    assert summary["errors"]["lanes"] > 0.1 * abs(summary["results"]["lanes"])
    assert "'contact.gap'" in summary["reasons"]["lanes"]


def test_leaflets_that_meet_tip_to_tip_slip_past(run, compare):
    compare("the leak", run(fault("valve-false-seal"), checked=True).summary["results"]["q"], -1.563e-6, rel=0.01)


def test_a_grip_raises_no_alarm(run, compare):
    result = run(fault("false-buckling-alarm"))
    compare("the bead's height", result.summary["results"]["up"], 1.3621e-3, rel=1e-3)
    assert "unstable" not in result.stderr
