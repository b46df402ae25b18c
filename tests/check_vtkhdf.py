"""Reads an export with VTK, and checks each frame against geometry and the result's currents.

Usage: check_vtkhdf.py OUT.h5 FILE.vtkhdf COPIES FRAMES
"""

import sys
import tomllib
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import h5py  # type: ignore[import-untyped]
import numpy as np
from numpy.testing import assert_allclose, assert_array_equal
from numpy.typing import NDArray
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkCommonDataModel import VTK_TRIANGLE
from vtkmodules.vtkIOHDF import vtkHDFReader

Array = NDArray[Any]


@dataclass
class Frame:
    """Points and vectors of the plane are complex numbers."""

    time: float
    points: Array
    triangles: Array
    potential: Array
    flux_density: Array
    current_density: Array
    region: Array

    def areas(self) -> Array:
        a, b, c = self.points[self.triangles].T
        return np.asarray((np.conj(b - a) * (c - a)).imag / 2)


def array(values: Any) -> Array:
    return np.array(vtk_to_numpy(values))  # type: ignore[no-untyped-call]


def read(path: str) -> Iterator[Frame]:
    reader: Any = vtkHDFReader()
    reader.SetFileName(path)
    reader.UpdateInformation()
    for step in range(reader.GetNumberOfSteps()):
        reader.SetStep(step)
        reader.Update()
        grid = reader.GetOutput()
        assert grid.IsHomogeneous() and grid.GetCellType(0) == VTK_TRIANGLE
        cells = grid.GetCellData()
        yield Frame(
            time=reader.GetTimeValue(),
            points=array(grid.GetPoints().GetData()) @ [1, 1j, 0],
            triangles=array(grid.GetCells().GetConnectivityArray()).reshape(-1, 3),
            potential=array(grid.GetPointData().GetArray("potential")),
            flux_density=array(cells.GetArray("flux_density")) @ [1, 1j, 0],
            current_density=array(cells.GetArray("current_density")),
            region=array(cells.GetArray("region")),
        )


def check_places(frame: Frame, mesh: Any, model: Any, copies: int) -> None:
    """The rotor has turned at its speed, and each copy lies a sector on, with its sign."""
    speed = model.get("rotor", {}).get("rpm", 0) * np.pi / 30
    turn = np.exp(1j * speed * frame.time * mesh["node_turns"][:])
    sector = (mesh["nodes"][:] @ [1, 1j]) * turn
    copy = np.arange(copies)[:, None]
    expected = sector * np.exp(2j * np.pi * copy / copies)
    assert_allclose(frame.points, expected.ravel(), atol=1e-12)
    potential = frame.potential.reshape(copies, -1)
    assert_array_equal(potential, potential[0] * mesh.attrs["sector_sign"] ** copy)
    regions = np.tile(mesh["region"], copies)
    assert_array_equal(frame.region[: len(regions)], regions)


def check_curl(frame: Frame) -> None:
    """B = (dA/dy, -dA/dx), in the stator's frame."""
    corners = frame.points[frame.triangles]
    opposite_edges = np.roll(corners, -2, axis=1) - np.roll(corners, -1, axis=1)
    curl = (frame.potential[frame.triangles] * opposite_edges).sum(axis=1)
    assert frame.areas().min() > 0 and abs(frame.flux_density).max() > 0.01
    assert_allclose(frame.flux_density, curl / (2 * frame.areas()), atol=1e-5)


def check_no_hole(frame: Frame) -> None:
    """Each edge is met once in either direction, but on the rim and the shaft, where A = 0."""
    places = [complex(point) for point in np.round(frame.points + 1 / 7, 8)]
    ends = np.stack([frame.triangles, np.roll(frame.triangles, 1, axis=1)], axis=2)
    edges = {(places[a], places[b]): a for a, b in ends.reshape(-1, 2)}
    assert len(edges) == frame.triangles.size
    outline = [node for (a, b), node in edges.items() if (b, a) not in edges]
    assert_array_equal(frame.potential[outline], 0)


def check_ampere_turns(frame: Frame, result: Any, winding: Any) -> None:
    """One of the first copy's regions carries the winding's turns times its current."""
    step = round(frame.time / result["time"][0])
    current = result[f"signals/current_{winding['name']}"][:]
    is_from_rest = result.attrs["method"] in ("transient", "parareal")
    current = np.insert(current, 0, 0 if is_from_rest else current[-1])
    sector = slice(len(result["states/region"]))
    currents = (frame.current_density * frame.areas())[sector]
    per_turn = np.bincount(frame.region[sector], currents) / winding["turns"]
    assert abs(per_turn - current[step]).min() < 1e-3 * abs(current).max()


def main(result_path: str, path: str, copies: int, count: int) -> None:
    frames = list(read(path))
    times = [frame.time for frame in frames]
    assert len(frames) == count, times
    with h5py.File(result_path) as result:
        assert_allclose(times, np.union1d(result["states/time"], result["frames/time"]))
        model = tomllib.loads(result.attrs["job"])["model"]
        for frame in frames:
            check_places(frame, result["states"], model, copies)
            check_curl(frame)
            check_ampere_turns(frame, result, model["winding"][0])
            if copies == result["states"].attrs["copies"]:
                check_no_hole(frame)


if __name__ == "__main__":
    main(sys.argv[1], sys.argv[2], int(sys.argv[3]), int(sys.argv[4]))
