"""Motors near their threshold, cilia that synchronize, and traced beats over many seeds."""

import json

import numpy as np
import pytest

from support.program import CASES, changed, rodfsi, sets, shipped
from support.traces import WAVE_SPEED, as_text, cilium, rows_of, swimmer, traced


def test_the_motors_threshold(run, compare):
    growths = []
    for activity in (1650, 1750):
        result = run(changed(shipped("motors"), {"parameters.activity": activity, "rods.0.initial_curvature": -1e-4, "time.end": 24,
                                                 "output": {"average": [12, 24], "results": {"beat": "frequency(flagellum.velocity_y)"}}}))
        t, speed = result["t"], abs(result["flagellum.velocity_y"])
        peaks = [k for k in range(2, len(t) - 1) if t[k] > 12 and speed[k - 1] < speed[k] > speed[k + 1]]
        growths.append((np.polyfit(t[peaks], np.log(speed[peaks]), 1)[0], 2 * np.pi * result.summary["results"]["beat"], activity))
    rates, frequencies, activities = np.array(growths).T
    assert rates[0] < 0 < rates[1]
    compare("the activity above which the motors beat", np.interp(0, rates, activities), 1701, 0.01)
    compare("their angular frequency there", np.interp(0, rates, frequencies), 4.417, 0.01)


def test_cilia_synchronize_only_through_the_fluid(run):
    case = changed(shipped("synchronizing-cilia"), {"output.results.late": "mean(lead)"})
    assert abs(run(case).summary["results"]["late"]) < 0.6
    apart = run(changed(case, {"fluid": {"drag": {"tangential": 1.5, "normal": 3}}, "domain": None}))
    assert apart.summary["results"]["late"] == pytest.approx(1.5, abs=0.15)


def test_noisy_traces_of_many_seeds(run, tmp_path, compare):
    errors = []
    for seed in range(12):
        times = np.arange(20) / 20 if seed % 2 else np.arange(45) / 19.3
        (tmp_path / "trace.csv").write_text(as_text(rows_of(traced(times, points=(20, 60), noise=0.003, scales=0.05, seed=seed))))
        result = run(swimmer(waveform={"file": "trace.csv", **({"period": 1} if seed % 2 else {})}))
        errors.append(np.hypot(*result.summary["rods"]["a"]["mean_velocity"]) / WAVE_SPEED - 1)
    compare("the worst error of the speed from 12 noisy traces", max(errors, key=abs), 0, within=0.03)


def test_the_measured_beat_is_that_of_its_formula(run, compare):
    case = changed(shipped("measured-beat"), {"rods.0.waveform.file": str(CASES / "measured-beat.csv")})
    phase, u = "2*pi*t/0.0308", "s/12e-6"
    formula = {"rods.0.waveform": None, "rods.0.angle_degrees": float(np.degrees(cilium(np.zeros(1), 0)[0])),
               "rods.0.start.motion.angle_degrees": f"90 - 90/pi*sin({phase})",
               "rods.0.spontaneous.curvature": f"(0.5 + sin({phase} - 2.5*{u}) + 0.3*cos(2*{phase} - {u})"
                                               f" + {u}*(-2.5*cos({phase} - 2.5*{u}) + 0.3*sin(2*{phase} - {u})))/12e-6"}
    ours, known = (run(changed(case, changes)).summary["results"] for changes in ({}, formula))
    for name in ("power", "flow"):
        compare(f"the measured beat's {name}", ours[name], known[name], 0.03)


def test_converge_takes_traces_and_variables(tmp_path):
    (tmp_path / "trace.csv").write_text(as_text(rows_of(traced(np.arange(40) / 17.3))))
    (tmp_path / "a.yaml").write_text(json.dumps({**swimmer(waveform={"file": "trace.csv"}),
                                                 "variables": {"work": {"initial": 0, "rate": "a.power"}},
                                                 "output": {"results": {"spent": "change(work)"}}}))
    short = sets("time.end=6", "output.average=null")
    for name, case, more in (("spent", tmp_path / "a.yaml", []), ("swing", CASES / "motors.yaml", short)):
        assert rodfsi("converge", case, "--quick", "-o", tmp_path / name, *more).returncode == 0
        assert name in json.loads((tmp_path / name / "converge.json").read_text())["results"]
