"""The shipped devices do what their first lines say."""

import numpy as np
import pytest

from support.program import CASES


@pytest.fixture
def device(run, note):
    def run_shipped(name):
        result = run(CASES / f"{name}.yaml", frames=True)
        first = next(iter({**result.summary["rods"], **result.summary["bodies"]}.values()))
        note(f"{name}: {result.summary['steps']} steps, {result.summary['wall_seconds']:.0f} s, "
             f"mean velocity {np.round(first['mean_velocity'], 4)}")
        return result
    return run_shipped


def test_two_swimmers_go_against_their_waves(device):
    rods = device("two-swimmers").summary["rods"]
    assert min(rods[name]["mean_velocity"][0] for name in ("swimmer_0", "swimmer_1")) > 0.01


def test_the_carpet_pumps(device, note):
    result = device("cilia-carpet")
    flux = result.integral("right.flux", 1, 2)
    note(f"cilia-carpet: mean flux {flux:.3f}")
    assert abs(flux) > 0.02
    assert result.integral("left.flux", 1, 2) == pytest.approx(-flux, rel=0.01)


def test_the_fibre_passes_the_pillars(device):
    result = device("pillars")
    assert result["fibre.center_x"][-1] > 2.9
    assert result["min_gap"].min() > 0


def test_the_magnetic_swimmer_swims(device):
    assert abs(device("magnetic-swimmer").summary["rods"]["swimmer"]["mean_velocity"][0]) > 0.01


def test_the_filament_keeps_fluttering(device):
    result = device("flutter")
    late = result["filament.end_y"][result["t"] > 2] - 1.5
    assert late.min() < -0.2 and late.max() > 0.2


def test_the_swimmer_enters_the_throat(device):
    result = device("wavy-channel")
    assert result["swimmer.end_x"][-1] > result["swimmer.end_x"][0]
    assert result["min_gap"].min() > 0


def test_the_wall_turns_the_squirmer_away(device):
    results = device("squirmer").summary["results"]
    assert 1 < results["closest"] < 2 and results["final_heading"] > 0


def test_the_fibre_buckles_and_a_stiff_one_does_not(device, run):
    assert device("buckling-fibre").summary["results"]["shortest_span"] < 0.9
    assert run(CASES / "buckling-fibre.yaml", "--set", "parameters.bending=0.1").summary["results"]["shortest_span"] > 0.99
