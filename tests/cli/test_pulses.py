"""Nothing is stepped over, and rest costs few steps."""

import numpy as np
import pytest

from support.program import changed
from support.scenes import DRAG, rod

# Its speed along x is the force over 2 pi.
BEAD = {"fluid": {"friction": 1}, "bodies": [{"name": "b", "position": [0, 0], "circle": {"radius": 1}, "force": ["2*pi", 0]}],
        "time": {"end": 10}, "output": {"every": "never"}}
CHANNEL = {"domain": {"box": {"min": [0, 0], "max": [4, 1]}, "boundaries": {"left": {"velocity": ["6*y*(1 - y)", 0]}, "right": "open"}},
           "fluid": {"viscosity": 1}, "time": {"end": 20}}


def pushed(speed, changes=None):
    return changed(BEAD, {"bodies.0.force": [f"2*pi*({speed})", 0], **(changes or {})})


@pytest.mark.parametrize("width", [3e-3, 1e-3, 1e-7])
def test_each_pulse_of_a_train_is_found(run, width):
    result = run(pushed(f"if(mod(t + 0.37, 1) < {width}, 1/{width}, 0)", {"time.end": 40}))
    assert result["b.x"][-1] == pytest.approx(40, rel=1e-3)


@pytest.mark.parametrize("width", [2e-2, 1e-4, 1e-7])
def test_a_kick_after_a_long_rest_takes_a_few_hundred_steps(run, width):
    result = run(pushed(f"exp(-((t - 61.32)/{width})^2)/{width}/sqrt(pi)", {"time.end": 100}))
    assert result["b.x"][-1] == pytest.approx(1, rel=1e-3) and result.summary["steps"] < 700


@pytest.mark.parametrize("arguments", ["t", "0.5, t"])
def test_a_spike_in_a_table_is_found(run, tmp_path, arguments):
    times = np.union1d(np.linspace(0, 10, 101), 6.123 + 1e-6 * np.arange(-1, 2))
    rows = [(*first, t, 1e6 * (t == 6.123)) for first in ([()] if arguments == "t" else [(0,), (1,)]) for t in times]
    np.savetxt(tmp_path / "spike.csv", rows, delimiter=",", fmt="%.12g")
    case = pushed(f"spike({arguments})", {"tables": {"spike": {"file": str(tmp_path / "spike.csv")}}})
    assert run(case)["b.x"][-1] == pytest.approx(1, rel=2e-3)


SHAPES = {"box": "(abs({u}) < 0.5)", "triangle": "max(0, 1 - abs({u}))", "sawtooth": "2*({u} > 0)*max(0, 1 - {u})",
          "bell": "exp(-{u}^2)/sqrt(pi)"}


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("width", [1e-3, 1e-6])
def test_a_pulse_of_any_shape_adds_its_integral(run, shape, width):
    pulse = SHAPES[shape].format(u=f"((t - 3.21)/{width})") + f"/{width}"
    in_rate = run(changed(BEAD, {"variables.a": {"initial": 0, "rate": pulse}}))
    assert in_rate["a"][-1] == pytest.approx(1, rel=2e-3) and in_rate.summary["steps"] < 700
    assert run(pushed(f"1e-3*{pulse}"))["b.x"][-1] == pytest.approx(1e-3, rel=2e-3)


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("clock", ["p", "b.x", "own"])
def test_a_rate_has_a_pulse_where_a_variable_or_a_column_passes_a_value(run, shape, clock):
    rate = "1e4*" + SHAPES[shape].format(u=f"(1e4*({clock} - 7.3))")
    variables = {"p": {"initial": 0, "rate": 1}, "a": {"initial": 0, "rate": rate}}
    assert run(changed(BEAD, {"variables": variables, "output.columns": {"own": "t + 0"}}))["a"][-1] == pytest.approx(1, rel=3e-3)


@pytest.mark.parametrize("level", [0.5, 0.95])
def test_a_rate_is_gated_by_a_phase(run, level):
    variables = {"p": {"initial": 0, "rate": "2*pi"}, "a": {"initial": 0, "rate": f"sin(p) > {level}"}}
    assert run(changed(BEAD, {"variables": variables, "time.end": 100}))["a"][-1] == pytest.approx(100 * np.arccos(level) / np.pi, rel=1e-3)


@pytest.mark.parametrize("time", [{}, {"time.step": 0.5}])
@pytest.mark.parametrize("width", [1e-2, 1e-5, 1e-8])
def test_a_switch_acts_each_time_that_its_condition_holds_briefly(run, width, time):
    sensors = f"abs(b.x - 3.13) < {width} || abs(b.x - 3.17) < {width} || off < {width}"
    result = run(changed(BEAD, {"variables.hits": {"initial": 0, "set": [{"when": sensors, "to": "hits + 1"}]},
                                "output.columns": {"off": "abs(b.x - 7.77)"}, **time}))
    assert [result.at("hits", t) for t in (3, 4, 10)] == pytest.approx([0, 2, 3])


def test_a_switch_acts_again_after_a_brief_lapse(run):
    case = changed(BEAD, {"variables.hits": {"initial": 0, "set": [{"when": "b.x > 1 && abs(b.x - 6.3) > 1e-5", "to": "hits + 1"}]}})
    assert run(case)["hits"][-1] == 2


def test_a_switch_along_a_rod_sees_a_narrow_band(run):
    rod = {"name": "r", "position": [0, 0], "angle_degrees": 90, "length": 1, "thickness": 0.01, "load": {"force": [2, 0]},
           "stiffness": {"axial": 1e4, "bending": 1},
           "variables": {"hit": {"initial": 0, "set": [{"when": "abs(x - 3.13) < 1e-4", "to": 1}]}}}
    result = run({"fluid": {"drag": {"tangential": 1, "normal": 2}}, "rods": [rod], "time": {"end": 10}})
    assert [result.at("r.mean_hit", t) for t in (3, 4)] == pytest.approx([0, 1])


@pytest.mark.parametrize("width", [1e-2, 1e-6])
def test_a_run_ends_at_a_condition_that_holds_briefly(run, width):
    assert run(changed(BEAD, {"time.until": f"abs(b.x - 3.13) < {width}"}))["t"][-1] == pytest.approx(3.13 - width, abs=1e-4)


def test_rest_before_a_pulse_is_not_steady(run):
    result = run(pushed("1e5*(abs(t - 7.3) < 5e-6)", {"time.until": "steady"}))
    assert result["b.x"][-1] == pytest.approx(1, rel=1e-3)


def test_a_pulse_of_pressure_after_a_long_rest(run):
    """A channel without a rod passes H^3/(12 mu L) times the pulse's integral."""
    case = changed(CHANNEL, {"domain.boundaries": {"left": {"pressure": "exp(-((t - 0.537)/1e-3)^2)", "parallel": True},
                                                   "right": {"pressure": 0, "parallel": True}},
                             "output": {"every": "never", "average": [0, 20], "results": {"volume": "integral(right.flux)"}}})
    result = run(case)
    assert result.summary["results"]["volume"] == pytest.approx(1e-3 * np.sqrt(np.pi) / 48, rel=2e-3) and result.summary["steps"] < 500


@pytest.mark.parametrize("size", [1, 1e-9])
def test_a_dose_of_dye_after_a_long_rest(run, size):
    dye = {"name": "dye", "diffusivity": 0.1, "source": f"{size}*exp(-((t - 13.1)/0.05)^2) - 0.1*dye"}
    result = run({"domain": {"box": {"min": [0, 0], "max": [1, 1]}}, "fluid": {"viscosity": 1}, "species": [dye], "time": {"end": 20}})
    assert result["dye.total"][-1] == pytest.approx(size * 0.05 * np.sqrt(np.pi) * np.exp(-0.69), rel=5e-3)
    assert result.summary["steps"] < 500


def test_a_dose_of_dye_passes_through_a_channel(run):
    dye = {"name": "dye", "diffusivity": 0.01, "boundaries": {"left": {"value": "exp(-((t - 13.1)/0.05)^2)"}, "right": {"flux": 0}}}
    output = {"every": "never", "average": [0, 40], "results": {"out": "integral(dye.flux.right)"}}
    result = run(changed(CHANNEL, {"species": [dye], "time.end": 40, "output": output}))
    assert result.summary["results"]["out"] == pytest.approx(0.05 * np.sqrt(np.pi), rel=0.01) and result.summary["steps"] < 600


@pytest.mark.parametrize("time", [{}, {"step": 0.02}])
@pytest.mark.parametrize("solvent", [0.05, 0.002])
def test_a_polymer_relaxes_in_a_fluid_at_rest(run, solvent, time):
    sides = {"left": "periodic", "right": "periodic", "top": {"velocity": ["if(t <= 1, 1, 0)", 0]}}
    result = run({"domain": {"box": {"min": [0, 0], "max": [1, 1]}, "boundaries": sides}, "time": {"end": 4, **time},
                  "fluid": {"viscosity": solvent, "polymer": {"model": "oldroyd-b", "viscosity": 1, "relaxation_time": 1}},
                  "output": {"probes": [{"name": "a", "position": [0.5, 0.5]}]}})
    # Constant steps meet the jump with an error of the order of their length.
    assert result["a.stress_xy"][-1] == pytest.approx((1 - np.exp(-1)) * np.exp(-3), rel=0.02 if time else 0.005)
    assert result.summary["steps"] < 300


def test_a_pulse_that_is_both_brief_and_local_is_found(run):
    rod = {"name": "r", "position": [0, 0], "length": 1, "thickness": 0.01, "stiffness": {"axial": 1e4, "bending": 1},
           "load": {"force": ["(t > 0.7 && t < 0.701)*(s > 0.33 && s < 0.35)/2e-5", 0]}}
    result = run({"fluid": {"drag": {"tangential": 1000, "normal": 2000}}, "rods": [rod], "time": {"end": 1}})
    assert result["r.center_x"][-1] - 0.5 == pytest.approx(1e-3, rel=0.01)


@pytest.mark.parametrize("width", [1, 1e-2])
@pytest.mark.parametrize("key", ["bodies.0.force", "fluid.ambient"])
def test_a_narrow_patch_on_the_way_is_felt(run, key, width):
    jet = f"exp(-((x - 333)/{width})^2)"
    if key == "fluid.ambient":  # a rod feels it along its length
        case = {"fluid": {**DRAG, "ambient": [1, f"{jet}/20"]}, "rods": [rod(elements=round(2 + 1 / width))], "time": {"end": 1000},
                "output": {"results": {"y": "20*(last(rod.center_y) - 1.5)"}}}
        found = run(case, checked=True).summary["results"]["y"]
    else:
        found = run(changed(BEAD, {key: ["2*pi", f"2*pi*{jet}"], "time.end": 1000}))["b.y"][-1]
    assert found == pytest.approx(width * np.pi**0.5, rel=0.01)


@pytest.mark.parametrize("pulse", ["if(mod(t, 0.7) < 1e-4, 1e4, 0)", "-exp(-(sin(pi*t/0.7)/1e-3)^2)*pi^0.5/0.7e-3"])
def test_the_period_of_a_train_of_brief_pulses_is_found(run, pulse):
    summary = run(pushed(pulse, {"time.end": 10.1})).summary
    assert summary["period"] == pytest.approx(0.7, rel=1e-9)
    assert abs(summary["bodies"]["b"]["mean_velocity"][0]) == pytest.approx(1 / 0.7, rel=0.002)
