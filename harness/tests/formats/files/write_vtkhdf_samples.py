"""Writes vtkhdf_samples.tar.xz, for test_vtkhdf.py. The files are kept because they need a newer VTK than Debian's; 9.7 wrote them.

Every mesh has the fields p = x + 10 y + 100 z + t at the centres of its cells and U = (x, y, z + t) at its nodes, and the field data F = (t, 7).
"""

import os
import tarfile
import tempfile
from pathlib import Path

import numpy as np
from vtkmodules import vtkCommonDataModel as model
from vtkmodules.util.numpy_support import numpy_to_vtk, vtk_to_numpy
from vtkmodules.util.vtkAlgorithm import VTKPythonAlgorithmBase
from vtkmodules.vtkCommonCore import vtkIdList, vtkPoints
from vtkmodules.vtkCommonExecutionModel import vtkStreamingDemandDrivenPipeline as Pipeline
from vtkmodules.vtkFiltersSources import vtkCellTypeSource
from vtkmodules.vtkIOHDF import vtkHDFWriter

TIMES = [0, 0.5, 1]


def with_fields(mesh, t):
    grid = mesh.NewInstance()
    grid.ShallowCopy(mesh)
    nodes = np.array([grid.GetPoint(i) for i in range(grid.GetNumberOfPoints())])
    centres = np.array([vtk_to_numpy(grid.GetCell(i).GetPoints().GetData()).mean(axis=0) for i in range(grid.GetNumberOfCells())])
    for data, name, values in [(grid.GetCellData(), "p", centres @ [1, 10, 100] + t), (grid.GetPointData(), "U", np.float32(nodes + [0, 0, t])),
                               (grid.GetFieldData(), "F", np.array([[t, 7.0]]))]:
        array = numpy_to_vtk(values, deep=True)
        array.SetName(name)
        data.AddArray(array)
    grid.GetPointData().SetActiveVectors("U")
    return grid


def row_of(kind, length, start=0.0):
    """So many unit cubes or squares along x."""
    source = vtkCellTypeSource()
    source.SetCellType(kind)
    source.SetBlocksDimensions(length, 1, 1)
    source.Update()
    grid, points = model.vtkUnstructuredGrid(), vtkPoints()
    grid.CopyStructure(source.GetOutput())
    points.SetData(numpy_to_vtk(vtk_to_numpy(grid.GetPoints().GetData()) + [start, 0, 0], deep=True))
    grid.SetPoints(points)
    return grid


def polyhedra(length):
    """The first cube is a hexahedron, and the others are given by their faces."""
    source, grid = row_of(model.VTK_HEXAHEDRON, length), model.vtkUnstructuredGrid()
    grid.SetPoints(source.GetPoints())
    grid.InsertNextCell(model.VTK_HEXAHEDRON, source.GetCell(0).GetPointIds())
    for c in range(1, length):
        cell, stream = source.GetCell(c), vtkIdList()
        for number in [6] + [n for f in range(6) for n in [4] + [cell.GetFace(f).GetPointId(k) for k in range(4)]]:
            stream.InsertNextId(number)
        grid.InsertNextCell(model.VTK_POLYHEDRON, stream)
    return grid


def polygons(length, start, has_line):
    source, grid, lines = row_of(model.VTK_QUAD, length, start), model.vtkPolyData(), model.vtkCellArray()
    grid.SetPoints(source.GetPoints())
    grid.SetPolys(source.GetCells())
    if has_line:
        lines.InsertNextCell(2, [0, 1])
        grid.SetLines(lines)
    return grid


def image():
    grid = model.vtkImageData()
    grid.SetExtent(0, 3, 0, 2, 0, 1)
    grid.SetOrigin(0.5, 1, 2)
    grid.SetSpacing(0.25, 0.5, 2)
    grid.SetDirectionMatrix(0, -1, 0, 1, 0, 0, 0, 0, 1)
    return grid


def partitions(t, *meshes):
    whole = model.vtkPartitionedDataSet()
    for i, mesh in enumerate(meshes):
        whole.SetPartition(i, with_fields(mesh, t))
    return whole


def blocks(t, *meshes):
    whole = model.vtkMultiBlockDataSet()
    for i, mesh in enumerate(meshes):
        whole.SetBlock(i, with_fields(mesh, t))
    return whole


class Steps(VTKPythonAlgorithmBase):
    def __init__(self, make):
        super().__init__(nInputPorts=0, nOutputPorts=1, outputType=make(0).GetClassName())
        self.make = make

    def RequestInformation(self, request, inputs, outputs):
        output, first = outputs.GetInformationObject(0), self.make(0)
        output.Set(Pipeline.TIME_STEPS(), TIMES, len(TIMES))
        output.Set(Pipeline.TIME_RANGE(), [TIMES[0], TIMES[-1]], 2)
        if first.IsA("vtkImageData"):
            output.Set(Pipeline.WHOLE_EXTENT(), first.GetExtent(), 6)
        return 1

    def RequestData(self, request, inputs, outputs):
        output = outputs.GetInformationObject(0)
        output.Get(model.vtkDataObject.DATA_OBJECT()).ShallowCopy(self.make(output.Get(Pipeline.UPDATE_TIME_STEP()) or 0))
        return 1


def growing(t):
    return 2 + round(2 * t)


STILL = row_of(model.VTK_WEDGE, 2)
SAMPLES = {"still": lambda t: with_fields(STILL, t),
           "partitions": lambda t: partitions(t, row_of(model.VTK_HEXAHEDRON, 1, t), row_of(model.VTK_HEXAHEDRON, growing(t), 5)),
           "polyhedra": lambda t: with_fields(polyhedra(growing(t)), t),
           "polygons": lambda t: partitions(t, polygons(1, t, False), polygons(growing(t), 5, t > 0)),
           "image": lambda t: with_fields(image(), t),
           "blocks": lambda t: blocks(t, STILL, row_of(model.VTK_HEXAHEDRON, growing(t), 5 + t))}

if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder, tarfile.open(Path(__file__).with_name("vtkhdf_samples.tar.xz"), "w:xz") as archive:
        os.chdir(folder)
        for name, make in SAMPLES.items():
            source, writer = Steps(make), vtkHDFWriter()
            writer.SetInputConnection(source.GetOutputPort())
            writer.SetFileName(f"{name}.vtkhdf")
            writer.SetChunkSize(16)
            writer.SetCompressionLevel(4)
            assert writer.Write()
            del writer  # which closes the file
        writer = vtkHDFWriter()  # as in parallel, with a file for each partition
        writer.SetInputData(partitions(0, polygons(1, 0, True), polygons(3, 5, False)))
        writer.SetFileName("joined.vtkhdf")
        writer.SetChunkSize(16)
        writer.SetUseExternalPartitions(True)
        assert writer.Write()
        del writer
        for path in sorted(Path(folder).iterdir()):
            archive.add(path, path.name)
