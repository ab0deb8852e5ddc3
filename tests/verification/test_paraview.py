"""Real ParaView opens both series, and draws the picture of the manual."""

import json
import re

import numpy as np
import pytest
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkIOImage import vtkPNGReader

from support.paraview import run_in_paraview
from support.program import ROOT, changed, shipped

READ_SERIES = """
import json
from paraview import servermanager, simple

def frame(reader, t):
    reader.UpdatePipeline(t)
    grid = servermanager.Fetch(reader)
    data = grid.GetPointData()
    arrays = [grid.GetPoints().GetData()] + [data.GetArray(k) for k in range(data.GetNumberOfArrays())]
    values = {a.GetName(): [a.GetTuple(k) for k in range(a.GetNumberOfTuples())] for a in arrays}
    return {"t": t, "cell_type": grid.GetCellType(0), "values": values}

readers = {name: simple.OpenDataFile(name + ".pvd") for name in ("fluid", "rods")}
print(json.dumps({name: [frame(reader, t) for t in reader.TimestepValues] for name, reader in readers.items()}))
"""


@pytest.mark.parametrize("element, cell_type", [("p2-p1", 22), ("p1-p1", 5)])
def test_both_series_have_their_times_and_fields(run, element, cell_type):
    case = changed(shipped("microswimmer"), {
        "fluid": {"viscosity": 2, "element": element}, "time": {"end": 0.06, "step": 0.01}, "output.every": 0.02,
        "domain.boundaries.top": {"velocity": ["10*t*x*(3 - x)", 0]}})
    result = run(case, frames=True)
    series = json.loads(run_in_paraview(READ_SERIES, result.folder))
    for frames in series.values():
        assert [frame["t"] for frame in frames] == pytest.approx([0, 0.02, 0.04, 0.06])

    for fluid_frame, rod_frame in zip(series["fluid"], series["rods"]):
        t = fluid_frame["t"]
        fluid, rods = ({name: np.array(values) for name, values in frame["values"].items()}
                       for frame in (fluid_frame, rod_frame))
        assert set(fluid) == {"Points", "velocity", "pressure", "viscosity", "shear_rate"}
        assert set(rods) == {"Points", "rod", "s", "curvature", "axial_force", "bending_moment"}
        assert fluid_frame["cell_type"] == cell_type
        assert np.all(fluid["viscosity"] == 2)
        assert (rods["s"].min(), rods["s"].max()) == (0, 1)
        assert set(map(tuple, rods["Points"])) <= set(map(tuple, fluid["Points"]))

        # Each time shows its own frame: the lid has that time's speed, and the rod that time's moment.
        moment = 0.0225 * (rods["curvature"] - 20 * np.sin(4 * np.pi * (rods["s"] - 2 * t)))
        assert rods["bending_moment"] == pytest.approx(moment, abs=1e-9)
        x, y, _ = fluid["Points"].T
        lid = np.isclose(y, 3)
        assert lid.sum() > 3
        if t > 0:
            assert fluid["velocity"][lid, 0] == pytest.approx((10 * t * x * (3 - x))[lid], abs=1e-9)


def test_the_recipe_of_the_manual_draws_a_white_rod_in_a_coloured_flow(run):
    [recipe] = re.findall(r"```python\n(.*?)```", (ROOT / "docs" / "pictures.md").read_text(), re.DOTALL)
    result = run(changed(shipped("microswimmer"), {"time": {"end": 0.1, "step": 0.01}}), frames=True)
    run_in_paraview(recipe, result.folder, screen=True)
    for name in ("speed", "pressure", "streaks"):
        reader = vtkPNGReader()
        reader.SetFileName(str(result.folder / f"{name}.png"))
        reader.Update()
        pixels = vtk_to_numpy(reader.GetOutput().GetPointData().GetScalars()).astype(int)
        assert 0.003 < np.mean(pixels.min(axis=1) == 255) < 0.1, name
        assert len(np.unique(pixels, axis=0)) > 100, name
