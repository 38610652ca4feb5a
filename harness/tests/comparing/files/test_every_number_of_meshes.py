"""Change any one number that a mesh file stores, and `compare` fails."""

import random
import re
import shutil
import unittest
from pathlib import Path

import h5py
import numpy as np
import vtk
from inspecting import edit
from meshes import Mesh
from openfoam import Cases, write
from vtk_grids import add, polyhedra, with_fields
from vtk_grids import write as write_vtk

# A plus sign keeps a number from being changed, where the next one would mean the same: a polyline for a line, say.
NUMBER = re.compile(r"(?<![\w.$+-])-?\d+(\.\d+)?(e[+-]?\d+)?(?![\w.])")
# Two quadratic triangles in the plane z = 0, a line on their boundary, and a node that no cell has.
POINTS = "0 0 0  2 0 0  2 2 0  0 2 0  1 0 0  2 1 0  1 1 0  1 2 0  0 1 0  7 7 0"
AT_NODES = "0.5 1.5 2.5 3.5 4.5 5.5 6.5 7.5 8.5 9.5"


def array(name, values, kind="Float64", more=""):
    return f'<DataArray type="{kind}" Name="{name}" {more} format="ascii">{values}</DataArray>'


def vtu(points, cells, offsets, types, data, field_data=""):
    return (f'<VTKFile type="UnstructuredGrid"><UnstructuredGrid><FieldData>{field_data}</FieldData>'
            f'<Piece NumberOfPoints="{len(points.split()) // 3}" NumberOfCells="{len(types.split())}"><Points>{array("P", points)}</Points>'
            f'<Cells>{array("connectivity", cells, "Int32")}{array("offsets", offsets, "Int32")}{array("types", types, "UInt8")}</Cells>'
            f'{data}</Piece></UnstructuredGrid></VTKFile>')


def item(values, more=""):
    return f'<DataItem Dimensions="{len(values.split())}" {more}>{values}</DataItem>'


class Changes(Cases):
    def passes(self, name):
        return self.machgate("compare", f"new/{name}", f"old/{name}")[0] == 0

    def every_change_fails(self, name, files=None, most=1000):
        """`files` maps paths to their text, or else the folder `old` is there. Whole numbers stay whole."""
        for path, text in (files or {}).items():
            Path("old", path).parent.mkdir(parents=True, exist_ok=True)
            Path("old", path).write_text(text)
        shutil.copytree("old", "new")
        self.assertTrue(self.passes(name))
        places = []
        for path in sorted(filter(Path.is_file, Path("new").rglob("*"))):
            text = path.read_text()
            start = text.index("}") if "FoamFile" in text else text.index("ASCII") if path.suffix == ".vtk" else 0
            places += [(path, text, found) for found in NUMBER.finditer(text, start) if not text[:found.start()].endswith(("inGroups        ", "List<word> "))]
        self.assertGreater(len(places), 20)
        for path, text, found in random.Random(1).sample(places, min(most, len(places))):
            other = str(int(found[0]) + 1) if found[0].lstrip("-").isdigit() else repr(float(found[0]) * 1.01 + 0.01)
            path.write_text(text[:found.start()] + other + text[found.end():])
            self.assertFalse(self.passes(name), f"{path}: {text[max(found.start() - 80, 0):found.start()]}[{found[0]}]")
            path.write_text(text)


class Vtk(Changes):
    def test_xml(self):
        units = '<InformationKey name="UNITS_LABEL" location="vtkDataArray">m^2</InformationKey>'
        cells = array("p", "1.5 2.5 3.5" + units) + array("odd", "4 5") + array("id", "1152921504606846977 3 4", "Int64") + array("", "6 7 8")
        cells += array("label", "97 0 98 0 99 0", "String") + array("flag", "0 1 0", "Bit")
        fields = array("TimeValue", "0.5") + array("forces", "1.5 2.5") + array("solver", "104 105 0", "String")
        self.every_change_fails("a.vtu", {"a.vtu": vtu(POINTS, "0 1 2 4 5 6  0 2 3 6 7 8  0 1", "6 12 14", "22 22 +3",
                                                       f'<CellData>{cells}</CellData><PointData>{array("T", AT_NODES)}</PointData>', fields)})

    def test_a_series_of_blocks_with_ghosts_and_a_wall(self):
        square = "0 0 0  1 0 0  1 1 0  0 1 0"
        data = f'<CellData>{array("p", "1.5 2.5")}{array("vtkGhostType", "+0 +1", "UInt8")}</CellData><PointData>{array("T", "1 2 3 4")}</PointData>'
        files = {"all.pvd": '<VTKFile type="Collection"><Collection><DataSet timestep="0.5" file="a.vtm"/><DataSet timestep="2.5" file="b.vtm"/></Collection></VTKFile>'}
        for step in "ab":
            files[f"{step}.vtm"] = (f'<VTKFile type="vtkMultiBlockDataSet"><vtkMultiBlockDataSet><DataSet file="{step}.vtu"/><Block><DataSet file="{step}_wall.vtu"/>'
                                    f'<FieldData>{array("area", "3.5")}</FieldData></Block></vtkMultiBlockDataSet></VTKFile>')
            files[f"{step}.vtu"] = vtu(square, "0 1 2  0 2 3", "3 6", "5 5", data, array("Cd", "1.25"))
            files[f"{step}_wall.vtu"] = vtu("0 0 0  1 0 0", "0 1", "2", "+3", f'<CellData>{array("yPlus", "1.5")}</CellData>')
        self.every_change_fails("all.pvd", files)

    def test_legacy(self):
        self.every_change_fails("a.vtk", {"a.vtk": f"""# vtk DataFile Version 3.0\ntitle\nASCII\nDATASET UNSTRUCTURED_GRID
FIELD FieldData 3\nTIME 1 1 double\n0.5\nCYCLE 1 1 int\n7\nnotes 1 1 string\nlevel-of 3
POINTS 10 double\n{POINTS}\nCELLS 2 14\n6 0 1 2 4 5 6\n6 0 2 3 6 7 8\nCELL_TYPES 2\n22 22
CELL_DATA 2\nSCALARS p double\nLOOKUP_TABLE own\n1.5 2.5\nMETADATA\nINFORMATION +1\nNAME UNITS_LABEL LOCATION vtkDataArray\nDATA m^2\n
LOOKUP_TABLE own 1\n0.5 0.5 0.5 0.5\nFIELD FieldData 2\nodd 1 3 int\n4 5 6\nid 1 2 long\n1152921504606846977 3
POINT_DATA 10\nSCALARS T double\n{AT_NODES}\n"""})

    def test_what_vtk_writes_in_binary(self):
        grid, words = with_fields(polyhedra()), vtk.vtkStringArray()
        words.SetName("words")
        words.InsertNextValue("one")
        grid.GetFieldData().AddArray(words)
        add(grid.GetFieldData(), "forces", np.array([1.5, 2.5]))
        add(grid.GetCellData(), "huge", np.full(12, 2**60 + 1))
        for name, settings, writer in ("a.vtu", [], vtk.vtkXMLDataSetWriter), ("a.vtk", ["FileTypeToBinary"], vtk.vtkDataSetWriter):
            Path("old").mkdir(exist_ok=True)
            Path("new").mkdir(exist_ok=True)
            write_vtk(grid, f"old/{name}", *settings, writer=writer)
            rng = random.Random(2)
            for data in grid.GetFieldData(), grid.GetCellData(), grid.GetPointData():
                for values in (data.GetAbstractArray(i) for i in range(data.GetNumberOfArrays())):
                    if values.GetName().endswith("i1"):  # VTK gives these to Python as letters
                        continue
                    at = rng.randrange(values.GetNumberOfValues())
                    before = values.GetValue(at)
                    values.SetValue(at, "two" if values is words else before + 2 if values.GetName() == "huge" else 0 if before else 1)
                    write_vtk(grid, f"new/{name}", *settings, writer=writer)
                    self.assertFalse(self.passes(name), values.GetName())
                    values.SetValue(at, before)
            write_vtk(grid, f"new/{name}", *settings, writer=writer)
            self.assertTrue(self.passes(name))

    def test_a_shift_along_a_flat_axis(self):
        for origin, shift in (0, 2e-6), (5e5, 1):
            for folder, z in ("old", 0), ("new", shift):
                mesh = Mesh("quad", 2)
                mesh.points = mesh.points * (100 if origin else 1) + [origin, origin, z]
                mesh.write(f"{folder}/a.vtu", {"T": lambda x, y, z: x})
            self.assertFalse(self.passes("a.vtu"))


class Xdmf(Changes):
    def test_every_kind_of_element(self):
        def step(time):
            return (f'<Grid><Time Value="{time}" Units="s^1"/><Topology TopologyType="Triangle_6">{item("0 1 2 4 5 6  0 2 3 6 7 8")}</Topology>'
                    f'<Geometry Units="m^1">{item(POINTS)}</Geometry><Information Name="residual" Value="0.25"/>'
                    f'<Attribute Name="T"><Information Name="Units" Value="K^1"/>{item(AT_NODES)}</Attribute>'
                    + "".join(f'<Attribute Name="{centre}" Center="{centre}">{item("1.5 2.5 3.5")}</Attribute>' for centre in ("Face", "Edge", "Grid", "Cell"))
                    + f'<Attribute Name="sum" Center="Cell"><DataItem ItemType="Function" Function="$0 + 2 * $1">{item("1 2")}{item("3 4")}</DataItem></Attribute>'
                    f'<Attribute Name="u" ItemType="FiniteElementFunction" ElementFamily="CG" ElementDegree="2">{item("0 1")}{item("2.5 3.5")}</Attribute>'
                    f'<Set Name="wall" SetType="Node">{item("0 1")}<Attribute Name="yPlus">{item("1.5 2.5")}</Attribute></Set><Map>{item("5 6")}</Map></Grid>')
        self.every_change_fails("a.xdmf", {"a.xdmf": f'<Xdmf><Information Name="solver">level 3</Information><Domain><Information Name="Re">{item("100")}</Information>'
                                                     f'<Grid GridType="Collection" CollectionType="Temporal"><Attribute Name="mass" Center="Grid">{item("4.5")}</Attribute>'
                                                     f'{step(0.5)}{step(2.5)}</Grid></Domain></Xdmf>'})

    def test_numbers_in_hdf5(self):
        for folder in "old", "new":
            Mesh("quad", 2).write(f"{folder}/a.xdmf", {"T": lambda x, y, z: x}, {"p": lambda x, y, z: y})
            edit(f"{folder}/a.xdmf", "</Grid>", '<Attribute Name="flux" Center="Face"><DataItem Format="HDF" Dimensions="12">a.h5:/flux</DataItem></Attribute></Grid>')
            with h5py.File(f"{folder}/a.h5", "a") as file:
                file["flux"], names = np.arange(12.0), ["flux", *file]
        self.assertTrue(self.passes("a.xdmf"))
        rng = random.Random(3)
        for name in names * 3:
            with h5py.File("new/a.h5", "a") as file:
                file[name][tuple(rng.randrange(size) for size in file[name].shape)] += 1
            self.assertFalse(self.passes("a.xdmf"), name)
            shutil.copy("old/a.h5", "new/a.h5")


class OpenFoam(Changes):
    def cavity(self):
        self.example("cavity", n=2, dt=0.5, end=1)
        self.output("ascii", "off")
        self.foam("blockMesh", "icoFoam")
        write("case/1/T", """dimensions [0 0 0 1 0 0 0]; internalField uniform 300; boundaryField { ".*" { type mixed; refValue uniform 2;
              refGradient uniform 3; valueFraction uniform 0.5; value uniform 4; } }""", "volScalarField")

    def keep(self, *patterns):
        for path in (path for pattern in patterns for path in Path("case").glob(pattern)):
            shutil.copytree(path, Path("old", path))

    def test_a_whole_case(self):
        self.cavity()
        self.foam("foamFormatConvert")
        write("case/1/lagrangian/cloud/d", "2(0.5 0.25)", "scalarField")
        write("case/1/lagrangian/cloud/positions", "2((0.5 0.25 0) 1 (0.5 0.75 0) 3)", "Cloud<passiveParticle>")
        write("case/1/uniform/functionObjects/functionObjectProperties", "results { mean { scalar { average(inlet,p) 1.5; } } }")
        write("case/1/pointMotion", "dimensions [0 1 0 0 0]; internalField uniform 0; boundaryField { lid { type ramp; table ((0 1) (2 3)); value nonuniform List<scalar> 6(1 2 3 4 5 6); } }", "pointScalarField")
        self.keep("1", "constant/polyMesh")
        self.every_change_fails("case")

    def test_a_decomposed_case(self):
        self.cavity()
        self.decompose()
        self.keep("processor*/1", "processor*/constant")
        for boundary in Path("old").rglob("boundary"):  # these two only say how OpenFOAM checks a seam
            boundary.write_text(re.sub(r"(matchTolerance|inGroups).*", "", boundary.read_text()))
        for addressing in Path("old").rglob("*ProcAddressing"):
            addressing.unlink()
        self.every_change_fails("case", most=300)


if __name__ == "__main__":
    unittest.main()
