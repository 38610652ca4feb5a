"""Grids of each of VTK's kinds, with fields of every type of number."""

import numpy as np
import vtk
from vtk.util.numpy_support import numpy_to_vtk

NUMBER_TYPES = ["i1", "u1", "i2", "u2", "i4", "u4", "i8", "u8", "f4", "f8"]
ENDINGS = {"vtkUnstructuredGrid": "vtu", "vtkPolyData": "vtp", "vtkImageData": "vti", "vtkRectilinearGrid": "vtr", "vtkStructuredGrid": "vts"}


def add(data, name, values):
    array = numpy_to_vtk(values, deep=True)
    array.SetName(name)
    data.AddArray(array)


def with_fields(grid):
    rng = np.random.default_rng(3)
    for data, count, prefix in (grid.GetCellData(), grid.GetNumberOfCells(), "c"), (grid.GetPointData(), grid.GetNumberOfPoints(), "n"):
        for code in NUMBER_TYPES:
            limits = np.iinfo(code) if code[0] != "f" else None
            add(data, prefix + code, rng.integers(max(limits.min, -2**53), min(limits.max, 2**53), count).astype(code) if limits
                else (rng.normal(size=count) * 10.0 ** rng.integers(-30, 30, count)).astype(code))
        for components in 2, 3, 9:
            add(data, f"{prefix} ({components}) é", rng.normal(size=(count, components)))
    return grid


def points_of(positions):
    points = vtk.vtkPoints()
    points.SetData(numpy_to_vtk(np.array(positions, dtype=float), deep=True))
    return points


def blocks_of(cell_type, sizes=(3, 2, 2)):
    source = vtk.vtkCellTypeSource()
    source.SetCellType(cell_type)
    source.SetBlocksDimensions(*sizes)
    source.SetOutputPrecision(vtk.vtkAlgorithm.DOUBLE_PRECISION)
    source.Update()
    return source.GetOutput()


def image(extent=(2, 6, -1, 2, 0, 2)):
    grid = vtk.vtkImageData()
    grid.SetExtent(*extent)
    grid.SetOrigin(0.5, -1, 2)
    grid.SetSpacing(0.25, 0.5, 2)
    return grid


def rectilinear():
    grid = vtk.vtkRectilinearGrid()
    grid.SetDimensions(5, 4, 1)
    for setter, edges in zip((grid.SetXCoordinates, grid.SetYCoordinates, grid.SetZCoordinates), ([0, 1, 3, 4, 9], [1, 2, 4, 8], [7])):
        setter(numpy_to_vtk(np.divide(edges, 8), deep=True))
    return grid


def curvilinear():
    grid = vtk.vtkStructuredGrid()
    grid.SetDimensions(4, 3, 3)
    grid.SetPoints(points_of([(i + k / 2, j + i / 4, k * k) for k in range(3) for j in range(3) for i in range(4)]))
    return grid


def polygons():
    grid = vtk.vtkPolyData()
    grid.SetPoints(points_of([(0, 0, 0), (1, 0, 0), (2, 0, 0), (2, 1, 0), (1, 1, 0), (0, 1, 0), (3, 0, 0), (1, 2, 0), (0, 2, 0), (2, 2, 0)]))
    grid.Allocate()
    for nodes in [0, 1, 4, 5], [1, 2, 3, 4], [2, 6, 3], [5, 4, 3, 9, 7, 8]:
        grid.InsertNextCell(vtk.VTK_POLYGON, len(nodes), nodes)
    return grid


def polyhedra():
    """A block of hexahedra, of which every other one is given by its faces."""
    source, grid = blocks_of(vtk.VTK_HEXAHEDRON), vtk.vtkUnstructuredGrid()
    grid.SetPoints(source.GetPoints())
    for c in range(source.GetNumberOfCells()):
        cell, stream = source.GetCell(c), vtk.vtkIdList()
        for number in [6] + [n for f in range(6) for n in [4] + [cell.GetFace(f).GetPointId(k) for k in range(4)]]:
            stream.InsertNextId(number)
        grid.InsertNextCell(*((vtk.VTK_POLYHEDRON, stream) if c % 2 else (vtk.VTK_HEXAHEDRON, cell.GetPointIds())))
    return grid


def every_kind():
    return [with_fields(grid) for grid in (polyhedra(), polygons(), image(), rectilinear(), curvilinear())]


def write(grid, path=None, *settings, writer=vtk.vtkXMLDataSetWriter):
    writer, path = writer(), path or f"grid.{ENDINGS[grid.GetClassName()]}"
    writer.SetInputData(grid)
    writer.SetFileName(path)
    for setting in settings:
        getattr(writer, "Set" + setting)()
    assert writer.Write()
    return path
