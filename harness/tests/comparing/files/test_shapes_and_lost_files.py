"""`compare` sees a change of shape alone, and never takes a file that it cannot read for one that is empty or not there."""

import json
import shutil
import unittest
from pathlib import Path

import h5py
import numpy as np
from arrays import write_netcdf
from calling import Calling
from openfoam import write, write_cube, write_scalar
from plotfiles import nested

NUMBERS = "1 2 3 4 5 6"


def write_legacy(path, rows, columns, kind="double", values=NUMBERS):
    Path(path).write_text(f"# vtk DataFile Version 3.0\nt\nASCII\nDATASET STRUCTURED_POINTS\nFIELD f 1\nm {columns} {rows} {kind}\n{values}\n"
                          "DIMENSIONS 2 1 1\nORIGIN 0 0 0\nSPACING 1 1 1\nPOINT_DATA 2\nSCALARS p double\nLOOKUP_TABLE default\n1 2\n")


def write_legacy_text(path, rows, columns):
    write_legacy(path, rows, columns, "string", "\n".join("abcdef"))


def write_xml(path, rows, columns, section="FieldData"):
    array = f'<DataArray type="Float64" Name="m" NumberOfTuples="{rows}" NumberOfComponents="{columns}" format="ascii">{NUMBERS}</DataArray>'
    field, cells = (array, "") if section == "FieldData" else ("", array)
    Path(path).write_text(f'<VTKFile type="ImageData"><ImageData WholeExtent="0 7 0 0 0 0" Origin="0 0 0" Spacing="1 1 1"><FieldData>{field}</FieldData>'
                          f'<Piece Extent="0 7 0 0 0 0"><CellData><DataArray type="Float64" Name="p" format="ascii">{NUMBERS} 7</DataArray>{cells}'
                          "</CellData></Piece></ImageData></VTKFile>")


def write_xml_misfit(path, rows, columns):
    write_xml(path, rows, columns, "CellData")


def write_xdmf(path, rows, columns):
    Path(path).write_text('<Xdmf><Domain><Grid><Topology TopologyType="Polyline" NodesPerElement="2"><DataItem Dimensions="1 2">0 1</DataItem></Topology>'
                          '<Geometry GeometryType="XY"><DataItem Dimensions="2 2">0 0 1 0</DataItem></Geometry>'
                          '<Attribute Name="p"><DataItem Dimensions="2">1 2</DataItem></Attribute>'
                          f'<Attribute Name="m" Center="Grid"><DataItem Dimensions="{rows} {columns}">{NUMBERS}</DataItem></Attribute></Grid></Domain></Xdmf>')


def in_hdf5(place, values=np.arange(6.0), mesh=True):
    """`place` is a dataset's path, or that of a group with @ and an attribute's name."""
    def write_file(path, rows, columns):
        shaped = values.reshape(rows, columns) if columns > 1 else values
        with h5py.File(path, "w") as file:
            root = file.create_group("VTKHDF" if mesh else "state")
            root.attrs.update(Version=[1, 0], Type=np.bytes_("ImageData"), WholeExtent=[0, 1, 0, 0, 0, 0], Origin=[0, 0, 0], Spacing=[1, 1, 1],
                              Direction=np.eye(3).ravel())
            root["PointData/p"] = [1.0, 2.0]
            if "@" in place:
                file[place.split("@")[0]].attrs[place.split("@")[1]] = shaped
            else:
                file[place] = shaped
    return write_file


def write_exodus(path, rows, columns):
    write_netcdf(path, {"coordx": ("num_nodes", [0.0, 1.0]), "unused": ("num_dim", [0.0]), "eb_prop1": ("num_el_blk", np.int32([1])),
                        "eb_status": ("num_el_blk", np.int32([1])), "count": ("num_elem", [0.0]),
                        "connect1": ("num_el_in_blk1 num_nod_per_el1", np.int32([[1, 2]]), {"elem_type": "BAR2"}),
                        "m": ("rows columns", np.arange(6.0).reshape(rows, columns))}, api_version=8.0, floating_point_word_size=8)


class Shapes(Calling):
    def test_the_same_values_in_another_shape_differ(self):
        letters = np.array(list("abcdef"), dtype="S1")
        writers = {"legacy": write_legacy, "legacy text": write_legacy_text, "xml": write_xml, "xml misfit": write_xml_misfit, "xdmf": write_xdmf,
                   "vtkhdf": in_hdf5("VTKHDF/FieldData/m"), "vtkhdf text": in_hdf5("VTKHDF/FieldData/m", letters), "vtkhdf other": in_hdf5("m"),
                   "vtkhdf attribute": in_hdf5("VTKHDF@m"), "hdf5 attribute": in_hdf5("/@m", mesh=False),
                   "hdf5 text attribute": in_hdf5("/@m", letters, mesh=False), "exodus": write_exodus}
        for name, write_file in writers.items():
            for old, new, code in (((2, 3), (2, 3), 0), ((2, 3), (3, 2), 1), ((6, 1), (1, 6), 1), ((1, 6), (6, 1), 1)):
                with self.subTest(name, old=old, new=new):
                    write_file("old", *old)
                    write_file("new", *new)
                    output = self.shell("machgate compare new old --atol 9", code)
                    self.assertEqual(code == 1, "FAIL  m" in output or "FAIL  @m" in output or "FAIL  VTKHDF@m" in output, output)

    def test_a_list_of_vectors_is_no_list_of_scalars(self):
        for case, kind, values in (("old", "vectorField", "2((1 2 3) (4 5 6))"), ("case", "scalarField", f"6({NUMBERS})")):
            write_cube()
            write_scalar("case/1/p", "uniform 1")
            write("case/1/lagrangian/cloud/m", values, kind)
            Path("case").rename(case)
        self.assertIn("FAIL  lagrangian/cloud/m", self.shell("machgate compare case old", 1))

    def test_brackets_in_an_openfoam_entry_count(self):
        for old, new, code in (("((1 2 3) (4 5 6))", "((1 2) (3 4 5 6))", 1), ("((1 2 3) (4 5 6))", f"({NUMBERS})", 1), ("((a b) (c))", "((a) (b c))", 1),
                               ("(((1) (2)) ((3)))", "(((1)) ((2) (3)))", 1), ("((1 2 3) (4 5 6))", "List<vector> 2((1 2 3) (4 5 6))", 0),
                               (f"({NUMBERS})", f"List<label> 6({NUMBERS})", 0)):
            for case, value in ("old", old), ("new", new):
                shutil.rmtree(case, ignore_errors=True)
                write_cube()
                write_scalar("case/1/p", "uniform 1")
                write("case/1/uniform/settings", f"table {value};")
                Path("case").rename(case)
            with self.subTest(old=old, new=new):
                self.shell("machgate compare new old", code)

    def test_a_golden_holds_the_shape_of_field_data(self):
        Path("case.json").write_text(json.dumps({"solver": {"command": ["cp", "{case_dir}/r.vtk", "."], "result": {"file": "r.vtk"}},
                                                 "checks": [{"kind": "golden", "atol": 0}]}))
        for blessed, other in ((6, 1), (2, 3)), ((2, 3), (6, 1)):
            write_legacy("r.vtk", *blessed)
            self.shell("machgate bless case.json --reason shape && machgate run case.json")
            write_legacy("r.vtk", *other)
            self.assertIn("m@shape", self.shell("machgate run case.json", 1))


class LostFiles(Calling):
    def each_file_counts(self, folder):
        """A link that leads nowhere is a file that not even root can read."""
        for lost in sorted(path.relative_to(folder) for path in Path(folder).rglob("*") if path.is_file()):
            for sides in ["new", "old"], ["new"], ["old"]:
                with self.subTest(lost=str(lost), sides=sides):
                    for side in "new", "old":
                        shutil.rmtree(side, ignore_errors=True)
                        shutil.copytree(folder, side)
                    for side in sides:
                        (side / lost).unlink()
                        (side / lost).symlink_to("nowhere")
                    code, output, errors = self.machgate("compare", "new", "old")
                    self.assertNotEqual(code, 0, output + errors)

    def test_in_a_plotfile(self):
        nested(4, 1).write("plt", {"q": lambda x, y, z, level: x})
        Path("plt/tracers").mkdir()
        for name in "tracers/DATA_00000", "Level_0/UFace_D_00000", "job_info":
            Path("plt", name).write_text("1")
        self.each_file_counts("plt")

    def test_in_an_openfoam_case(self):
        write_cube()
        write_scalar("case/1/p", "uniform 1")
        write_scalar("case/1/T", "uniform 1")
        write("case/1/lagrangian/cloud/d", "2(1 2)", "scalarField")
        self.each_file_counts("case")


if __name__ == "__main__":
    unittest.main()
