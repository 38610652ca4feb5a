"""Files that VTK and meshio write. What they were given must come back bit for bit."""

import itertools
import re
import struct
import unittest
import zlib
from pathlib import Path

import meshio
import numpy as np
import vtk
from inspecting import Inspecting, edit
from meshes import DIMENSIONS, Mesh, series
from vtk.util.numpy_support import vtk_to_numpy
from vtk_grids import add, blocks_of, every_kind, image, polygons, polyhedra, rectilinear, with_fields, write


def arrays_in(data):
    return {data.GetArrayName(i): vtk_to_numpy(data.GetArray(i)) for i in range(data.GetNumberOfArrays())}


def read_by_vtk(path):
    reader = vtk.vtkDataSetReader() if path.endswith(".vtk") else vtk.vtkXMLGenericDataObjectReader()
    reader.SetFileName(path)
    reader.Update()
    return reader.GetOutput()


class Files(Inspecting):
    def agrees(self, path, grid):
        cells, nodes = self.columns(path=path), self.columns(path=path, part="nodes")
        self.holds(cells, arrays_in(grid.GetCellData()))
        self.holds(nodes, arrays_in(grid.GetPointData()))
        self.holds(nodes, dict(zip("xyz", np.transpose([grid.GetPoint(i) for i in range(grid.GetNumberOfPoints())]))))
        sizes = vtk.vtkCellSizeFilter()
        sizes.SetInputData(grid)
        sizes.Update()
        measure = sum(abs(vtk_to_numpy(sizes.GetOutput().GetCellData().GetArray(name))) for name in ("Length", "Area", "Volume"))
        np.testing.assert_allclose(cells["volume"], measure, rtol=1e-13)
        self.assertAlmostEqual(nodes["volume"].sum() / measure.sum(), 1, 12)


class Xml(Files):
    def test_every_encoding(self):
        grid = with_fields(polyhedra())
        forms = [["DataModeToBinary"], ["DataModeToAppended"], ["DataModeToAppended", "raw"]]
        for form, packing, header, order in itertools.product(forms, ["None", "ZLib", "LZ4", "LZMA"], ["32", "64"], ["Little", "Big"]):
            def writer():
                made = vtk.vtkXMLUnstructuredGridWriter()
                made.SetEncodeAppendedData("raw" not in form)
                made.SetBlockSize(96)  # so that arrays have several blocks, and some end with a full one
                return made
            with self.subTest(form=form, packing=packing, header=header, order=order):
                self.agrees(write(grid, None, form[0], f"CompressorTypeTo{packing}", f"HeaderTypeToUInt{header}",
                                  f"ByteOrderTo{order}Endian", writer=writer), grid)

    def test_every_kind_of_data_set(self):
        for grid, mode in itertools.product(every_kind(), ["Ascii", "Appended"]):
            with self.subTest(kind=grid.GetClassName(), mode=mode):
                self.agrees(write(grid, None, f"DataModeTo{mode}"), grid)

    def test_an_image_that_is_turned(self):
        grid = with_fields(image())
        grid.SetDirectionMatrix(0, -1, 0, 1, 0, 0, 0, 0, 1)
        self.agrees(write(grid), grid)

    def test_every_shape_of_cell(self):
        names = """LINE TRIANGLE QUAD TETRA HEXAHEDRON WEDGE PYRAMID QUADRATIC_EDGE QUADRATIC_TRIANGLE QUADRATIC_QUAD QUADRATIC_TETRA
                QUADRATIC_HEXAHEDRON QUADRATIC_WEDGE QUADRATIC_PYRAMID CUBIC_LINE LAGRANGE_CURVE LAGRANGE_TRIANGLE
                LAGRANGE_QUADRILATERAL LAGRANGE_TETRAHEDRON LAGRANGE_HEXAHEDRON LAGRANGE_WEDGE"""
        for name in names.split():
            grid = with_fields(blocks_of(getattr(vtk, "VTK_" + name)))
            with self.subTest(name):
                self.assertAlmostEqual(self.summary(path=write(grid))["volume"], [3, 6, 12][grid.GetCell(0).GetCellDimension() - 1], 12)
                self.holds(self.columns(path="grid.vtu"), arrays_in(grid.GetCellData()))
        for name, noun in ("PENTAGONAL_PRISM", "pentagonal prism"), ("BEZIER_TRIANGLE", "Bezier triangle"):
            self.refused(f"cell 0 .*{noun}", path=write(blocks_of(getattr(vtk, "VTK_" + name))))

    def test_what_meshio_writes(self):
        forms = [("vtu", {"binary": False}), ("vtu", {"compression": None}), ("vtu", {"compression": "lzma", "header_type": "UInt64"}),
                 *((f"vtk{version}", {"binary": binary}) for version in ("42", "51") for binary in (False, True))]
        for shape, (kind, options) in itertools.product(DIMENSIONS, forms):
            mesh, path = Mesh(shape, 3, jitter=0.2), f"m.{kind[:3]}"
            meshio.Mesh(mesh.points, [(shape, mesh.cells)], {"V": np.sin(mesh.points)}, {"c": [mesh.centres()[:, 0]]}).write(path, kind, **options)
            with self.subTest(shape=shape, kind=kind, options=options):
                back = meshio.read(path)  # its text has 12 digits
                self.holds(self.columns(path=path, part="nodes"), {**back.point_data, "x": back.points[:, 0]})
                self.holds(self.columns(path=path), {"c": back.cell_data["c"][0]})
                self.assertAlmostEqual(self.summary(path=path)["volume"], 1, 10)

    def test_zeros_in_place_of_padding_and_no_coordinate_on_a_flat_axis(self):
        grid = with_fields(rectilinear())
        path = write(grid, None, "DataModeToBinary", "CompressorTypeToNone")
        Path(path).write_text(re.sub(r"=+\n", lambda found: found[0].replace("=", "A"), Path(path).read_text("utf-8")), "utf-8")
        self.agrees(path, grid)
        edit(path, "A\n", "AAAAA\n")
        self.refused("more data than its header counts", path=path)
        edit(write(grid, None, "DataModeToAscii"), "  0.875\n", "\n")
        self.assertEqual(self.summary(path=path)["box"]["z"], [0, 0])

    def test_text_and_field_data_are_the_same_in_every_encoding(self):
        grid, words = with_fields(polygons()), vtk.vtkStringArray()
        words.SetName("words")
        for word in "one", "", "two words", "x" * 70:
            words.InsertNextValue(word)
        grid.GetCellData().AddArray(words)
        add(grid.GetCellData(), "huge", np.full(4, 2**53 + 1))
        add(grid.GetFieldData(), "TimeValue", np.array([0.25]))
        add(grid.GetFieldData(), "cycle", np.array([7]))
        write(grid)
        for path in (write(grid, "a.vtu", "DataModeToAscii"), write(grid, "b.vtu", "ByteOrderToBigEndian"), write(grid, "a.vtk", writer=vtk.vtkDataSetWriter),
                     write(grid, "b.vtk", "FileTypeToBinary", writer=vtk.vtkDataSetWriter)):
            problems = self.problems(path=path)
            self.assertEqual({name for name in problems if problems[name]}, {"words", "huge"})
            self.assertEqual(self.summary(path=path)["times"], [0.25])
            self.refused("wrong time", "--time", "0.5", path=path)
            self.shell(f"machgate compare {path} grid.vtp --field words --field huge --field cycle --strict")

    def test_a_cell_with_no_volume_is_read_and_its_value_counts(self):
        mesh = Mesh("hexahedron", 3)
        bottom = mesh.cells[0, :4]  # a revolved mesh may close with a layer that is as thin as round-off
        mesh.points = np.vstack([mesh.points, mesh.points[bottom] + [0, 0, 1e-16]])
        mesh.cells = np.vstack([mesh.cells, [*bottom, 64, 65, 66, 67], mesh.cells[0, [0, 1, 1, 0, 4, 5, 5, 4]]])
        for name, last in ("a", 1), ("b", 2):
            mesh.write(f"{name}.vtu", cells={"p": lambda x, y, z: np.append(x[:-1], last)})
        self.assertAlmostEqual(self.summary(path="a.vtu")["volume"], 1)
        self.assertIn("2 of the reference's cells are collapsed", self.shell("machgate compare a.vtu a.vtu"))
        self.assertIn("FAIL  p", self.shell("machgate compare b.vtu a.vtu", 1))
        mesh.points[:, 2] = 0
        mesh.write("a.vtu")
        self.refused("like most of the cells, it has no volume", path="a.vtu")


class Pieces(Files):
    def in_pieces(self, writer, ending, *filters, ghosts=0):
        stage = vtk.vtkRTAnalyticSource()
        stage.SetWholeExtent(0, 6, 0, 4, 0, 3)
        for kind in (*filters, writer):
            earlier, stage = stage, kind()
            stage.SetInputConnection(earlier.GetOutputPort())
        stage.SetFileName(f"all.{ending}")
        stage.SetNumberOfPieces(3)
        stage.SetEndPiece(2)
        stage.SetGhostLevel(ghosts)
        stage.Write()
        earlier.UpdatePiece(0, 1, 0)
        return write(earlier.GetOutput(), f"whole.{ending[1:]}")

    def test_parallel_files_are_the_whole_mesh_without_its_ghosts(self):
        kinds = [(vtk.vtkXMLPImageDataWriter, "pvti"), (vtk.vtkXMLPStructuredGridWriter, "pvts", vtk.vtkImageDataToPointSet),
                 (vtk.vtkXMLPUnstructuredGridWriter, "pvtu", vtk.vtkAppendFilter)]
        for kind, ghosts in itertools.product(kinds, (0, 1)):
            with self.subTest(kind[1], ghosts=ghosts):
                whole = self.in_pieces(*kind, ghosts=ghosts)
                summary = self.summary(path=f"all.{kind[1]}")
                self.assertEqual((summary["cells"], summary["pieces"], summary["ghosts"] > 0), ({"hexahedron": 72}, 3, ghosts > 0))
                self.shell(f"machgate compare all.{kind[1]} {whole} --rtol 0 --atol 0")
                self.assertEqual(self.summary(path=f"all_1.{kind[1][1:]}")["piece_of"], f"all.{kind[1]}")
                self.assertEqual(self.summary(path=whole)["piece_of"], "")
                Path(f"all_2.{kind[1][1:]}").unlink()
                self.refused("all_2.* is missing", path=f"all.{kind[1]}")

    def test_a_rank_with_no_cells_adds_nothing(self):
        Mesh("quad", 2).write("full.vtu", {"U": lambda x, y, z: [x, y, z]})
        empty = '<Piece NumberOfPoints="0" NumberOfCells="0">%s</Piece>'
        for piece in (empty % '<Cells><DataArray type="UInt8" Name="types"/></Cells><PointData><DataArray type="Float64" Name="U"/></PointData>',
                      empty % '<PointData><DataArray type="Float64" Name="U" format="ascii"/><DataArray Name="V"/></PointData>', empty % "", ""):
            Path("empty.vtu").write_text(f'<VTKFile type="UnstructuredGrid"><UnstructuredGrid>{piece}</UnstructuredGrid></VTKFile>')
            Path("all.pvtu").write_text('<VTKFile type="PUnstructuredGrid"><PUnstructuredGrid><Piece Source="empty.vtu"/><Piece Source="full.vtu"/></PUnstructuredGrid></VTKFile>')
            Path("all.pvd").write_text('<VTKFile type="Collection"><Collection><DataSet file="empty.vtu"/><DataSet file="full.vtu"/></Collection></VTKFile>')
            self.shell("machgate compare all.pvtu full.vtu --strict; machgate compare full.vtu all.pvd --strict")

    def test_structured_pieces_must_cover_their_extent(self):
        self.in_pieces(vtk.vtkXMLPImageDataWriter, "pvti")
        lines = Path("all.pvti").read_text().splitlines()
        Path("all.pvti").write_text("\n".join(line for line in lines if "all_1" not in line))
        self.refused("do not cover its WholeExtent", path="all.pvti")

    def test_blocks_within_blocks(self):
        inner, outer = vtk.vtkMultiBlockDataSet(), vtk.vtkMultiBlockDataSet()
        grids = [with_fields(image(extent)) for extent in ((0, 2, 0, 2, 0, 2), (2, 5, 0, 2, 0, 2))]
        inner.SetBlock(1, grids[1])
        outer.SetBlock(0, grids[0])
        outer.SetBlock(1, inner)
        cells = self.columns(path=write(outer, "all.vtm", writer=vtk.vtkXMLMultiBlockDataWriter))
        self.holds(cells, {"cf8": np.concatenate([arrays_in(grid.GetCellData())["cf8"] for grid in grids])})

    def test_a_series(self):
        for t in 0, 1, 2:
            Mesh("quad", 2).write(f"{t}.vtu", cells={"T": lambda x, y, z: x + t})
        series("all.pvd", {0: "0.vtu", 0.2: "2.vtu", 0.1: "1.vtu"})
        self.assertEqual(self.summary(path="all.pvd")["times"], [0, 0.1, 0.2])
        for options, t in ((), 2), (("--time", "0.1"), 1):
            cells = self.columns(*options, path="all.pvd")
            self.holds(cells, {"T": cells["x"] + t})
        self.refused("wrong time.* the nearest is t = 0.2", "--time", "0.21", path="all.pvd")
        series("all.pvd", {0: "all.pvd"})
        self.refused("in a circle", path="all.pvd")


class Legacy(Files):
    def test_every_kind_version_and_encoding(self):
        for grid, version, form in itertools.product(every_kind(), (42, 51), ("ASCII", "Binary")):
            def writer():
                made = getattr(vtk, grid.GetClassName().replace("ImageData", "StructuredPoints") + "Writer")()
                made.SetFileVersion(version)
                return made
            grid.GetCellData().SetActiveScalars("cf8")
            grid.GetPointData().SetActiveVectors("n (3) é")
            grid.GetPointData().SetActiveTensors("n (9) é")
            grid.GetCellData().GetArray("c (2) é").SetComponentName(1, "second")
            with self.subTest(kind=grid.GetClassName(), version=version, form=form):
                path = write(grid, "grid.vtk", f"FileTypeTo{form}", writer=writer)
                self.agrees(path, grid if form == "Binary" else read_by_vtk(path))

    def test_our_own_fields(self):
        self.starter()
        self.shell("machgate solve case.json --out solved")
        path = str(sorted(Path("solved").rglob("fields.vtk"))[-1])
        self.holds(self.columns(path=path), {"rho": np.load(Path(path).with_name("rho.npy")).ravel(order="F")})
        self.assertEqual(len(self.summary(path=path)["times"]), 1)


class Damage(Files):
    def test_files_that_are_cut_short(self):
        grid = with_fields(polygons())
        for mode in "Ascii", "Binary", "Appended":
            self.no_cut_is_read(write(grid, None, f"DataModeTo{mode}"))
        grid = polygons()
        add(grid.GetPointData(), "T", np.random.default_rng(1).random((10, 9)))
        for form in "ASCII", "Binary":
            path = write(grid, "grid.vtk", f"FileTypeTo{form}", writer=vtk.vtkDataSetWriter)
            content = Path(path).read_bytes()
            for length in range(content.index(b"POINT_DATA") + 1, len(content.rstrip()), 37):
                Path(path).write_bytes(content[:length])
                self.refused("grid.vtk:", path=path)

    def test_counts_and_indices_that_do_not_fit(self):
        for old, new, cause in [('NumberOfCells="2"', 'NumberOfCells="3"', "counts 3 cells, and has 2"),
                                ('NumberOfPoints="6"', 'NumberOfPoints="5"', "18 coordinates, and 5 nodes"),
                                ("0 1 4 3", "0 1 6 3", "cell 0 has the node 6"), ("0 1 4 3", "0 1 -1 3", "the node -1"),
                                ("0 1 4 3", "0 4 1 3", "quadrilateral 0 .*(inverted|no volume)"),
                                ("4 8", "4 7", "offsets end at 7"), ("4 8", "3 8", "quadrilateral, and has 3 nodes"),
                                ("0.5 0.25", "0.5 x", "value 1 of T is \"x\"")]:
            grid = blocks_of(vtk.VTK_QUAD, (2, 1, 1))
            add(grid.GetCellData(), "T", np.array([0.5, 0.25]))
            edit(write(grid, None, "DataModeToAscii"), old, new)
            with self.subTest(new):
                self.refused("grid.vtu.*" + cause, path="grid.vtu")

    def test_an_array_of_another_length_spoils_only_itself(self):
        grid = blocks_of(vtk.VTK_QUAD, (2, 1, 1))
        add(grid.GetCellData(), "T", np.array([0.5, 0.25]))
        edit(write(grid, None, "DataModeToAscii"), "0.5 0.25", "0.5")
        self.assertEqual({name: why for name, why in self.problems(path="grid.vtu").items() if why}, {"T": "it has 1 values, and 2 cells with 1 each need 2"})

    def test_a_last_line_with_no_end(self):
        head = "# vtk DataFile Version 3.0\nx\nASCII\nDATASET STRUCTURED_POINTS\nDIMENSIONS 3 1 1\nORIGIN 0 0 0\nSPACING 1 1 1\nPOINT_DATA 3\nSCALARS p double\n"
        for values in "1 2 3", "0.25 0.75 1.5", "0.5 1.5 2", "1.0 2.0 3.25", "1.50e+00 2.25e+00 3.00e-01", "1 2 3\nMETADATA\nINFORMATION 1\nNAME A LOCATION B\nDATA 2 1 3":
            Path("a.vtk").write_text(head + values)
            self.holds(self.columns(path="a.vtk", part="nodes"), {"p": [float(word) for word in values.split()[:3]]})
        whole = "1.234567e+00 2.345678e+00 3.456789e-10"
        for values in "1 2", "1 2 -", "1 2 3e", "1 2 3.", "1.000 2.500 3", "1.000 2.500 3.25", *(whole[:-n] for n in range(1, 11)):
            Path("a.vtk").write_text(head + values)
            self.refused("cut short", path="a.vtk")

    def test_an_inverted_cell(self):
        for shape in "triangle", "tetra", "hexahedron":
            mesh = Mesh(shape, 4)
            mesh.points[np.abs(mesh.points - [0.5, 0.5, 0.5 * (shape != "triangle")]).sum(axis=1).argmin()] += [0.9, 0.1, 0]
            mesh.write("m.vtu")
            self.refused(r"m.vtu: .* \d+ at x = .*inverted", path="m.vtu")

    def test_a_structured_block_that_overlaps_itself(self):
        def write_strip(rows):
            points = " ".join(f"{x} {y} 0" for row in rows for x, y in row)
            Path("s.vtk").write_text(f"# vtk DataFile Version 3.0\ns\nASCII\nDATASET STRUCTURED_GRID\nDIMENSIONS {len(rows[0])} 2 1\n"
                                     f"POINTS {2 * len(rows[0])} double\n{points}\n")

        write_strip([[(x, y) for x in (0, 1, 3, 2, 4)] for y in (0, 1)])  # no two nodes meet, and one cell is turned over
        self.refused("overlap, so one of them is inverted", path="s.vtk")
        ring = [(1, 0), (0, 1), (-1, 0), (0, -1), (1, 0)]  # all cells turn alike, and the fifth lies on the first
        write_strip([[(x, y) for x, y in ring] + [(0, 1.5)], [(2 * x, 2 * y) for x, y in ring] + [(0, 3)]])
        self.refused("overlap, so one of them is inverted", path="s.vtk")

    def test_a_small_file_that_unpacks_past_the_limit(self):
        block = zlib.compress(bytes(1 << 24))
        header = struct.pack("<259Q", 256, 1 << 24, 0, *[len(block)] * 256)
        Path("big.vtu").write_bytes(b'<VTKFile type="UnstructuredGrid" header_type="UInt64" compressor="vtkZLibDataCompressor">'
                                    b'<UnstructuredGrid><Piece NumberOfPoints="1" NumberOfCells="0"><Points><DataArray type="Float64" '
                                    b'format="appended" offset="0"/></Points></Piece></UnstructuredGrid><AppendedData encoding="raw">_'
                                    + header + block * 256 + b"</AppendedData></VTKFile>")
        edit(write(image()), "2 6 -1 2 0 2", "0 9999 0 9999 0 9999")
        for path in "big.vtu", "grid.vti":
            self.refused("over the limit", path=path)


if __name__ == "__main__":
    unittest.main()
