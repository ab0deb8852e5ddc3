"""Reads a ParaView series with VTK."""

from dataclasses import dataclass
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import numpy.typing as npt
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkIOXML import vtkXMLUnstructuredGridReader

from support.program import Array


@dataclass
class Frame:
    points: Array
    cells: npt.NDArray[np.int64]
    fields: dict[str, Array]

    def triangles(self) -> npt.NDArray[np.int64]:
        """A quadratic cell becomes four straight ones."""
        if self.cells.shape[1] == 3:
            return self.cells
        return self.cells[:, [[0, 3, 5], [3, 1, 4], [5, 4, 2], [3, 4, 5]]].reshape(-1, 3)

    def areas(self) -> Array:
        a, b, c = self.points[self.triangles().T]
        return np.asarray(np.cross(b - a, c - a) / 2, dtype=float)


def series(path: Path) -> list[tuple[float, Path]]:
    entries = ElementTree.parse(path).iter("DataSet")
    return [(float(entry.attrib["timestep"]), path.parent / entry.attrib["file"]) for entry in entries]


def read_frame(path: Path, dimensions: int = 2) -> Frame:
    reader = vtkXMLUnstructuredGridReader()
    reader.SetFileName(str(path))
    reader.Update()
    grid = reader.GetOutput()
    data = grid.GetPointData()
    fields = {data.GetArrayName(k): vtk_to_numpy(data.GetArray(k)) for k in range(data.GetNumberOfArrays())}
    cells = vtk_to_numpy(grid.GetCells().GetConnectivityArray()).reshape(grid.GetNumberOfCells(), -1)
    return Frame(vtk_to_numpy(grid.GetPoints().GetData())[:, :dimensions], cells, fields)
