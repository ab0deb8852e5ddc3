"""Long runs with periodic sides and species."""

import numpy as np
import pytest

from support.frames import read_frame, series
from support.program import CASES, changed, shipped
from support.transport import CHANNEL, PERIODIC_XY, with_species


def test_the_shipped_mixer_keeps_its_total_and_its_range_through_many_meshes(run, compare):
    result = run(CASES / "cilia-mixer.yaml", frames=True)
    assert result.summary["remeshes"] >= 10 and result.stderr == ""
    total = result["dye.total"]
    compare("the mixer's total, its largest change", abs(total / total[0] - 1).max(), 0, within=1e-6)
    values = np.concatenate([read_frame(path).fields["dye"] for _, path in series(result.folder / "fluid.pvd")])
    compare("the mixer's values beyond their first range", max(values.max() - 1, -values.min()), 0, within=0.02)
    assert (result["streak.count"] == 600).all()


def test_mixing_by_default_is_that_of_a_much_finer_run(run, compare):
    case = changed(shipped("cilia-mixer"), {"time.end": 1.5, "tracers": None})
    plain, fine = (run(changed(case, changes))["dye.variance"] for changes in ({}, {"mesh.refinement": 1.7, "time.tolerance": 5e-5}))
    compare("the variance that the mixer takes away", plain[0] - plain[-1], fine[0] - fine[-1], 0.01)


def test_the_shipped_wave_pumps_the_same_when_shifted_or_doubled(run, compare):
    wave = shipped("metachronal-wave")
    plain, shifted, doubled = (run(changed(wave, changes)).summary["results"] for changes in (
        {}, {"rods.0.position": [-0.01, 0]}, {"parameters.count": 10, "parameters.waves": -2}))
    assert abs(plain["pumping"]) > 0.1
    compare("the wave's pumping, shifted", shifted["pumping"], plain["pumping"], 0.005)
    compare("the wave's pumping, doubled", doubled["pumping"], plain["pumping"], 0.005)
    assert [shifted["power"], doubled["power"] / 2] == pytest.approx([plain["power"]] * 2, rel=0.005)


def test_a_swimmer_that_feeds_in_time_reaches_the_steady_uptake(run, compare):
    result = run(changed(shipped("feeding-swimmer"), {"time.end": 40}))
    assert result.summary["remeshes"] >= 2 and result.stderr == ""
    compare("a squirmer's uptake at Pe = 10, in time", result.summary["results"]["uptake"], 14.361, 0.02)
    assert result["food.total"][-1] == pytest.approx(-np.trapz(result["food.flux.cell"][1:], result["t"][1:]), rel=0.005)


def test_a_swimmer_feeds_in_time_at_a_peclet_number_of_1000(run, compare):
    result = run(changed(shipped("feeding-swimmer"), {"time.end": 3, "parameters.peclet": 1000}))
    assert result.stderr == ""
    compare("a squirmer's uptake at Pe = 1000, in time", result.summary["results"]["uptake"], 8 * np.sqrt(1000 / np.pi), 0.02)


def test_shear_winds_a_wave_up_at_a_peclet_number_of_1000(run, compare):
    # Kelvin's mode of u = y: its amplitude is exp(-D k^2 (t + t^3 / 3)) away from the walls.
    case = changed(CHANNEL,
                   {"domain.box.max": [1, 1], "fluid.body_force": None, "domain.boundaries.top": {"velocity": [1, 0]}, "time.end": 4,
                    "output.probes": [{"name": "p", "position": [0, 0.5]}]})
    result = run(with_species(case, diffusivity=1e-3, initial="cos(2*pi*x)"))
    compare("a sheared wave at Pe = 1000", result["p.c"][-1], np.exp(-4e-3 * np.pi**2 * (4 + 64 / 3)), 0.01)


def test_a_swimmer_in_a_cell_without_walls_does_not_notice_the_sides(run, compare):
    swimmer = changed(shipped("microswimmer"), {"time.end": 1})
    x, y = swimmer["rods"][0]["position"]
    inside, across = (run(changed(swimmer,
                                  {"domain": {"box": {"min": low, "max": [low[0] + 1.5, low[1] + 1]}, "boundaries": PERIODIC_XY}})).summary
                      for low in ([x - 0.25, y - 0.5], [x + 0.5, y]))
    compare("a swimmer across a corner of its cell", *(one["rods"]["swimmer"]["displacement"][0] for one in (across, inside)), 0.005)
