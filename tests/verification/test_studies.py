"""The manual's studies, each from one command to the table."""

import numpy as np
import pytest

from support.program import CASES, rodfsi
from support.sweeps import column


@pytest.fixture
def study(tmp_path, note):
    def sweep(case, varied, *names):
        done = rodfsi("sweep", CASES / f"{case}.yaml", "--vary", varied, "-j", "1", "-o", tmp_path / "out")
        assert done.returncode == 0, done.stderr
        found = [np.array([float(cell or "nan") for cell in column(tmp_path / "out", name)]) for name in names]
        note(f"{case}, {varied}: " + "; ".join(f"{name} {values.round(5)}" for name, values in zip(names, found)))
        return found
    return sweep


def test_pumping_against_phase_lag(study):
    pumping, = study("cilia-carpet", "parameters.lag=-2,-1,-0.5", "pumping")
    assert np.isfinite(pumping).all() and np.ptp(pumping) > 0.1 * abs(pumping).max()


def test_efficiency_against_wavenumber(study, compare):
    efficiency, = study("undulator", "parameters.waves=1.2,1.43,1.7", "efficiency")
    assert efficiency.argmax() == 1
    compare("the best efficiency of a travelling wave", efficiency[1], 0.07677, rel=0.01)


def test_a_flap_against_flow_rate(study):
    tip, moment = study("flap", "parameters.rate=0.001,0.002,0.2", "tip", "root_moment")
    assert [tip[1] / tip[0], moment[1] / moment[0]] == pytest.approx([2, 2], rel=0.01)
    # A cantilever's tip deflects by between M L²/4B for an even load, and M L²/3B for one at its tip.
    assert 0.6**2 / 4 < -tip[0] / moment[0] < 0.6**2 / 3
    assert tip[1] < tip[2] < 100 * tip[1]


def test_flutter_frequency_against_load(study):
    beat, = study("flutter", "parameters.load=1,7,9", "beat")
    assert np.isnan(beat[0]) and 0 < beat[1] < beat[2]
