"""VTKHDF files. VTK wrote the samples, as write_vtkhdf_samples.py tells. h5py writes the others, which Debian's VTK must read the same."""

import json
import random
import shutil
import tarfile
import unittest
from pathlib import Path

import h5py
import numpy as np
import vtk
from arrays import HandingOver
from vtk.util.numpy_support import vtk_to_numpy
from vtk_grids import add, blocks_of, image, with_fields, write

SAMPLES = Path(__file__).resolve().with_name("vtkhdf_samples.tar.xz")
# At t = 0, 0.5 and 1. The image is one cell thick, so it has an area.
VOLUMES = {"still": [2, 2, 2], "partitions": [3, 4, 5], "polyhedra": [2, 3, 4], "polygons": [3, 4, 5], "image": [0.75] * 3, "blocks": [4, 5, 6]}


def write_vtkhdf(path, *partitions):
    """An image, or the partitions of an unstructured grid."""
    first = partitions[0]
    with h5py.File(path, "w") as file:
        root = file.create_group("VTKHDF")
        root.attrs.update(Version=[1, 0], Type=np.bytes_(first.GetClassName()[3:]))
        shapes = {"CellData": [-1], "PointData": [-1]}
        if first.IsA("vtkImageData"):
            root.attrs.update(WholeExtent=first.GetExtent(), Origin=first.GetOrigin(), Spacing=first.GetSpacing(), Direction=np.eye(3).ravel())
            nodes = [size for size in first.GetDimensions()[::-1] if size > 1]
            shapes = {"CellData": [size - 1 for size in nodes], "PointData": nodes}
        else:
            for name, count, get in [("Points", "NumberOfPoints", lambda g: g.GetPoints().GetData()), ("Types", "NumberOfCells", lambda g: g.GetCellTypesArray()),
                                     ("Connectivity", "NumberOfConnectivityIds", lambda g: g.GetCells().GetConnectivityArray()),
                                     ("Offsets", None, lambda g: g.GetCells().GetOffsetsArray())]:
                shares = [vtk_to_numpy(get(grid)) for grid in partitions]
                root[name] = np.concatenate(shares)
                if count:
                    root[count] = [len(share) for share in shares]
        for group, shape in shapes.items():
            data = [getattr(grid, "Get" + group)() for grid in partitions]
            for i in range(data[0].GetNumberOfArrays()):
                values = np.concatenate([vtk_to_numpy(own.GetArray(i)) for own in data])
                root[f"{group}/{data[0].GetArrayName(i)}"] = values.reshape(*shape, *values.shape[1:])


def replace(path, name, change):
    """`change` makes the new values from the old, or gives None."""
    with h5py.File(path, "a") as file:
        values = change(file["VTKHDF"].pop(name)[()])
        if values is not None:
            file["VTKHDF"][name] = values


class WithSamples(HandingOver):
    def setUp(self):
        super().setUp()
        with tarfile.open(SAMPLES) as archive:
            for member in archive:
                Path(member.name).write_bytes(archive.extractfile(member).read())


class FromVtk(WithSamples):
    def test_every_sample_at_every_time(self):
        for name, volumes in VOLUMES.items():
            self.path = f"{name}.vtkhdf"
            for time, volume in zip((0, 0.5, 1), volumes):
                with self.subTest(name, time=time):
                    summary = self.summary("--time", time)
                    cells, nodes = (self.columns("--time", time, part=part) for part in ("cells", "nodes"))
                    self.assertEqual(summary["times"], [0, 0.5, 1])
                    self.assertAlmostEqual(summary["volume"], volume, 12)
                    # Centres are computed, and the values are up to 320.
                    np.testing.assert_allclose(cells["p"], cells["x"] + 10 * cells["y"] + 100 * cells["z"] + time, rtol=0, atol=1e-12)
                    self.holds(nodes, {"U": np.c_[nodes["x"], nodes["y"], nodes["z"] + time]})
                    loose = {field["name"]: (field["min"], field["max"]) for field in summary["fields"] if "field" not in field}
                    self.assertEqual((loose, summary["attributes"]), ({} if name == "image" else {"F": (time, 7)}, []))
            self.refused("wrong time", "--time", "0.25")

    def test_cells_that_are_stored_once_under_moving_points(self):
        """The partitions are counted again at each step, and the offsets of the cells stay at 0."""
        with h5py.File("a.vtkhdf", "w") as file:
            file.update({f"VTKHDF/{name}": values for name, values in {
                "NumberOfPoints": [3, 3], "Points": [(0, 0, 0), (1, 0, 0), (0, 1, 0), (0, 0, 0), (4, 0, 0), (0, 1, 0)],
                "Polygons/NumberOfCells": [1, 1], "Polygons/NumberOfConnectivityIds": [3, 3], "Polygons/Connectivity": [0, 1, 2], "Polygons/Offsets": [0, 3],
                "Steps/Values": [2.0, 1.0], "Steps/PartOffsets": [0, 1], "Steps/PointOffsets": [0, 3],
                "Steps/CellOffsets": [[0] * 4] * 2, "Steps/ConnectivityIdOffsets": [[0] * 4] * 2}.items()})
            file["VTKHDF"].attrs["Type"], file["VTKHDF/Steps"].attrs["NSteps"] = "PolyData", 2
        self.assertEqual([self.summary("--time", time, path="a.vtkhdf")["volume"] for time in (1, 2)], [2, 0.5])

    def test_in_a_case_and_a_golden(self):
        self.judge("partitions.vtkhdf", 0, exact="x + 10*y + 100*z + t", end=0.5, fields={"u": "p"})
        self.assertIn("but must be", self.judge("partitions.vtkhdf", 1, exact="x + 10*y + 100*z + 1", end=0.5, fields={"u": "p"}))
        # U is in single precision.
        self.judge("still.vtkhdf", 1, [{"kind": "golden", "atol": 1e-5}], fields={"u": "p"})
        self.shell("machgate bless case.json --reason first")
        self.shell("machgate run case.json")
        replace("still.vtkhdf", "FieldData/F", lambda values: values + 1e-3)
        self.assertIn("F", self.shell("machgate run case.json", 1))


class InSeveralFiles(WithSamples):
    path = "joined.vtkhdf"

    def join(self, name, shape, *bands, kind="f8"):
        """Makes a virtual dataset. Each band is its rows, and a source."""
        layout = h5py.VirtualLayout(shape, kind)
        for rows, source in bands:
            layout[rows] = source
        with h5py.File(self.path, "a") as file:
            file.pop(name, None)
            file.create_virtual_dataset(name, layout)

    def test_the_main_file_has_every_part(self):
        self.assertEqual([self.summary()[key] for key in ("cells", "volume")], [{"line": 1, "quadrilateral": 4}, 4])
        cells, nodes = self.columns(), self.columns(part="nodes")
        self.holds({**cells, **nodes}, {"p": cells["x"] + 10 * cells["y"], "U": np.c_[nodes["x"], nodes["y"], nodes["z"]]})
        self.assertEqual(self.summary(path="joined_part1.vtkhdf")["piece_of"], "joined.vtkhdf")
        self.shell("mkdir new; cp joined* new")
        replace("new/joined_part1.vtkhdf", "CellData/p", lambda values: values + [0, 0, 1])
        self.assertIn("FAIL  p", self.shell("machgate compare new/joined.vtkhdf joined.vtkhdf", 1))
        replace("new/joined_part1.vtkhdf", "CellData/p", lambda values: values[:-1])
        self.refused("joined_part1.vtkhdf: .*p: it does not have the type and the rows", path="new/joined.vtkhdf")
        Path("new/joined_part1.vtkhdf").unlink()  # libhdf5 would take the one in the current folder
        self.refused("joined_part1.vtkhdf, which is missing", path="new/joined.vtkhdf")

    def test_rows_from_inside_a_source(self):
        with h5py.File("more.h5", "w") as file:
            file["q"] = np.arange(10.0)
        source = h5py.VirtualSource("more.h5", "q", (10,))
        self.join("VTKHDF/CellData/q", (5,), (np.s_[2:], source[:3]), (np.s_[:2], source[7:9]))
        self.assertEqual(sorted(self.columns()["q"]), [0, 1, 2, 7, 8])
        self.assertEqual(self.columns()["q"][0], 7)
        for bands, cause in [([(np.s_[:3], source[:3])], "in none of its sources"), ([(np.s_[:], source[::2])], "more than join rows"),
                             ([(np.s_[:3], source[:3]), (np.s_[2:], source[:3])], "two sources for its row 2"),
                             ([(np.s_[:], h5py.VirtualSource(".", "VTKHDF/CellData/q", (5,)))], "virtual dataset, which is not followed")]:
            self.join("VTKHDF/CellData/q", (5,), *bands)
            self.refused(cause)

    def test_a_part_with_no_cells_of_a_kind_before_one_with_some(self):
        """VTK joins the offsets with no row for such a part, so the later ones come too early."""
        parts = ["joined_part1.vtkhdf", "joined_part0.vtkhdf"]
        shutil.copy(self.path, "first.vtkhdf")
        with h5py.File(self.path) as file:
            shapes = {}
            file.visititems(lambda name, item: shapes.update({name: (item.shape, item.dtype)}) if isinstance(item, h5py.Dataset) and item.is_virtual else None)
        for name, (shape, kind) in shapes.items():
            bands, row = [], 0
            for part in parts:
                with h5py.File(part) as file:
                    rows = len(file[name])
                    if rows > name.endswith("Offsets"):
                        bands.append((np.s_[row:row + rows], h5py.VirtualSource(file[name])[:rows]))
                        row += rows
            self.join(name, shape, *bands, kind=kind)
        self.shell("machgate compare joined.vtkhdf first.vtkhdf --field p --field U")

    def test_field_data_of_which_only_the_first_rows_are_joined(self):
        """VTK does this. The mesh is whole all the same."""
        source = h5py.VirtualSource("joined_part0.vtkhdf", "VTKHDF/FieldData/F", (1, 2))
        self.join("VTKHDF/FieldData/F", (2, 2), (np.s_[:1], source))
        self.assertIn("in none of its sources", self.problems()["F"])
        self.assertNotEqual(self.machgate("compare", self.path, self.path)[0], 0)
        self.shell("machgate compare joined.vtkhdf joined.vtkhdf --ignore F")
        self.join("VTKHDF/FieldData/TimeValue", (2, 2), (np.s_[:1], source))
        self.refused("TimeValue: a part of it is in none of its sources")

    def test_cells_with_no_source(self):
        """They would all be of the node 0, and so be in no norm."""
        shutil.copy("still.vtkhdf", self.path)
        with h5py.File(self.path, "a") as file:
            file["nodes"] = file["VTKHDF/Connectivity"][:18]
        self.join("VTKHDF/Connectivity", (24,), (np.s_[:18], h5py.VirtualSource(".", "nodes", (18,))), kind="i8")
        self.refused("Connectivity: a part of it is in none of its sources")

    def test_one_virtual_number_has_no_rows(self):
        with h5py.File(self.path, "a") as file:
            file["Re"] = 100.0
        self.join("VTKHDF/FieldData/Re", (), ((), h5py.VirtualSource(".", "Re", ())))
        self.refused("Re: it is a virtual dataset that does more than join rows")

    def test_a_copy_is_read_with_its_own_parts(self):
        """VTK names the parts by the path that it was given, which may be absolute."""
        with h5py.File("more.h5", "w") as file:
            file["q"] = np.ones(5)
        for name in Path("more.h5").resolve(), "out/more.h5":
            self.join("VTKHDF/CellData/q", (5,), (np.s_[:], h5py.VirtualSource(name, "q", (5,))))
            self.shell("mkdir -p new; cp joined* more.h5 new")
            with h5py.File("new/more.h5", "a") as file:
                file["q"][1] = 2
            self.assertIn("FAIL  q", self.shell("machgate compare new/joined.vtkhdf joined.vtkhdf", 1))

    def test_a_case_needs_every_part_from_its_run(self):
        for command, file, code, cause in [("true", self.path, 0, ""), ("true", "joined_part0.vtkhdf", 1, "it is one piece of a result"),
                                           ("ln -sf {case_dir}/joined_part1.vtkhdf .", self.path, 1, "joined_part1.vtkhdf: it is outside the run's folder")]:
            Path("case.json").write_text(json.dumps({"solver": {"command": ["sh", "-c", "cp {case_dir}/joined* .; " + command], "result": {"file": file}},
                                                     "checks": [{"kind": "expect", "field": "p", "norm": "max", "max": 99}]}))
            self.assertIn(cause, self.shell("machgate run case.json", code))


class EveryNumber(WithSamples):
    def changeable(self, path):
        """VTK leaves a spare entry in some tables of Steps, and lists the nodes of a polyhedron although its faces have them."""
        found = []

        def visit(name, item):
            if isinstance(item, h5py.Dataset):
                rows = 3 if "/Steps/" in name else 8 if (path, name) == ("polyhedra.vtkhdf", "VTKHDF/Connectivity") else None
                found.append((name, list(np.ndindex(item[:rows].shape))))
        with h5py.File(path) as file:
            file.visititems(visit)
        return found

    def test_a_change_in_any_dataset_fails(self):
        """All of a table with up to three entries, and three numbers of any other dataset."""
        rng = random.Random(28)
        for path in (f"{name}.vtkhdf" for name in VOLUMES):
            self.shell(f"machgate compare {path} {path} --strict")
            for name, places in self.changeable(path):
                for place in rng.sample(places, min(3, len(places))):
                    shutil.copy(path, "new.vtkhdf")
                    with h5py.File("new.vtkhdf", "a") as file:
                        file[name][place] += 1
                    self.assertNotEqual(self.machgate("compare", "new.vtkhdf", path)[0], 0, (path, name, place))

    def test_the_frame_of_an_image(self):
        for name, count in ("WholeExtent", 6), ("Origin", 3), ("Spacing", 3), ("Direction", 9):
            for place in range(count):
                shutil.copy("image.vtkhdf", "new.vtkhdf")
                with h5py.File("new.vtkhdf", "a") as file:
                    file["VTKHDF"].attrs[name] += np.arange(count) == place
                self.assertNotEqual(self.machgate("compare", "new.vtkhdf", "image.vtkhdf", "--time", 0)[0], 0, (name, place))

    def test_what_is_no_part_of_the_mesh(self):
        def save(path, changed):
            shutil.copy("still.vtkhdf", path)
            with h5py.File(path, "a") as file:
                def number(name):
                    return 1 + (name == changed)
                file["run/nu"], file["VTKHDF/Extra"] = 0.5 * number("run/nu"), [[3, number("VTKHDF/Extra")]]
                file["VTKHDF/FieldData/words"], file["VTKHDF/CellData/id"] = ["a", "b" * number("words")], np.full(4, 2**60 + number("id"))
                file["VTKHDF"].attrs["Re"], file["run"].attrs["Type"] = number("@Re"), number("run@Type")
                file["VTKHDF/CellData/p"].attrs["units"], file["VTKHDF/Points"].attrs["units"] = "k" * number("p@units"), "m" * number("Points@units")
                file["VTKHDF"].attrs.update(seed=2**60 + number("@seed"), Version=[2, number("version")])
        save("old.vtkhdf", None)
        for name in "run/nu", "VTKHDF/Extra", "words", "id", "@Re", "run@Type", "p@units", "Points@units", "@seed":
            save("new.vtkhdf", name)
            self.assertIn(f"FAIL  {name}:", self.shell("machgate compare new.vtkhdf old.vtkhdf", 1))
        save("new.vtkhdf", "version")
        self.shell("machgate compare new.vtkhdf old.vtkhdf --strict")

    def test_an_attribute_with_a_known_name_in_another_place(self):
        for owner, name, shown in [("VTKHDF", "Spacing", "@Spacing"), ("VTKHDF/CellData/p", "Type", "p@Type"), ("VTKHDF/FieldData/F", "Direction", "F@Direction"),
                                   ("VTKHDF/PointData/U", "Version", "U@Version"), ("VTKHDF", "Scalars", "@Scalars")]:
            for path, value in ("old.vtkhdf", 1), ("new.vtkhdf", 2):
                shutil.copy("still.vtkhdf", path)
                with h5py.File(path, "a") as file:
                    file[owner].attrs[name] = value
            self.assertIn(f"FAIL  {shown}:", self.shell("machgate compare new.vtkhdf old.vtkhdf", 1))

    def test_the_shape_of_another_dataset(self):
        for path, shape in ("old.vtkhdf", (2, 3)), ("new.vtkhdf", (3, 2)):
            shutil.copy("still.vtkhdf", path)
            with h5py.File(path, "a") as file:
                file["table"] = np.arange(6).reshape(shape)
        self.assertIn("FAIL  table@shape:", self.shell("machgate compare new.vtkhdf old.vtkhdf", 1))

    def test_what_only_the_assembly_has(self):
        """VTK finds the blocks through the assembly, so it also reads one that is stored there."""
        shutil.copy("blocks.vtkhdf", "old.vtkhdf")
        with h5py.File("old.vtkhdf", "a") as file:
            tree = file["VTKHDF/Assembly"]
            tree["again"], tree["weights"], tree.attrs["Re"] = file["VTKHDF/Block_1"], [1.0], 1
            del tree["Block_2"]
            file.move("VTKHDF/Block_2", "VTKHDF/Assembly/inner/Block_2")
        self.assertAlmostEqual(self.summary(path="old.vtkhdf")["volume"], VOLUMES["blocks"][-1], 12)
        for name, shown in ("Assembly/inner/Block_2/CellData/p", "p"), ("Assembly/weights", "VTKHDF/Assembly/weights"):
            shutil.copy("old.vtkhdf", "new.vtkhdf")
            replace("new.vtkhdf", name, lambda values: values + 1)
            self.assertIn(f"FAIL  {shown}:", self.shell("machgate compare new.vtkhdf old.vtkhdf", 1))
        with h5py.File("blocks.vtkhdf", "a") as file:
            del file["VTKHDF/Block_2"]
        self.refused("Assembly/Block_2: it cannot be opened", path="blocks.vtkhdf")

    def test_what_is_not_compared_is_named(self):
        names = self.summary(path="blocks.vtkhdf")["not_compared"]
        self.assertCountEqual(names, ["@Version", "U@Attribute", "the names and the tree of its blocks", "spare entries in its tables"])
        self.assertIn("are not compared: " + ", ".join(names), self.shell("machgate compare blocks.vtkhdf blocks.vtkhdf --strict"))
        self.assertNotIn("spare", self.inspect(path="joined.vtkhdf"))
        replace("still.vtkhdf", "Steps/FieldDataSizes/F", lambda sizes: sizes - [1, 0])
        self.assertIn("the columns that F does not use at every step", self.summary(path="still.vtkhdf")["not_compared"])


class AgainstXml(HandingOver):
    path = "a.hdf"

    def test_every_type_of_number(self):
        for grid in blocks_of(vtk.VTK_WEDGE), blocks_of(vtk.VTK_QUADRATIC_TRIANGLE), image((0, 4, 0, 3, 0, 2)), image((0, 4, 0, 3, 0, 0)):
            write_vtkhdf(self.path, with_fields(grid))
            self.shell(f"machgate compare a.hdf {write(grid)} --strict")
            if grid.IsA("vtkUnstructuredGrid"):  # VTK 9.1 cannot read the cells of an image
                reader = vtk.vtkHDFReader()
                reader.SetFileName(self.path)
                reader.Update()
                self.shell(f"machgate compare a.hdf {write(reader.GetOutput())} --strict")
                del reader  # which closes the file

    def test_an_extent_that_starts_elsewhere_and_text(self):
        grid, words = with_fields(image()), vtk.vtkStringArray()
        words.SetName("words")
        words.InsertNextValue("one")
        words.InsertNextValue("two")
        grid.GetFieldData().AddArray(words)
        write_vtkhdf(self.path, grid)
        with h5py.File(self.path, "a") as file:
            file["VTKHDF/FieldData/words"] = ["one", "two"]
        self.shell(f"machgate compare a.hdf {write(grid)} --strict")

    def test_ghosts_a_stated_time_and_no_type(self):
        halves = [blocks_of(vtk.VTK_QUAD, (2, 1, 1)) for _ in range(2)]
        for k, grid in enumerate(halves):
            add(grid.GetCellData(), "vtkGhostType", np.uint8([k, 1 - k]))
        write_vtkhdf(self.path, *halves)
        with h5py.File(self.path, "a") as file:
            file["VTKHDF/FieldData/TimeValue"] = [0.25]
            del file["VTKHDF"].attrs["Type"]
        summary = self.summary()
        self.assertEqual([summary[key] for key in ("pieces", "ghosts", "volume", "times")], [2, 2, 2, [0.25]])


class Refusals(WithSamples):
    path = "a.vtkhdf"

    def test_counts_that_do_not_fit(self):
        for sample, name, change, cause in [
                ("partitions", "Points", lambda v: v[:-1], "Points: it has 71 rows, and .* need 72"),
                ("partitions", "Points", lambda v: v[:, :2], "each of its rows needs 3 numbers"),
                ("partitions", "CellData/p", lambda v: np.r_[v, 1], "p: it has 13 rows, and .* need 12"),
                ("partitions", "Types", lambda v: None, "it has no VTKHDF/Types"),
                ("partitions", "Types", lambda v: v * 0 + 42, "polyhedron, and VTKHDF has no PolyhedronToFaces"),
                ("partitions", "Connectivity", lambda v: v + 0.5, "must hold integers"),
                ("partitions", "Connectivity", lambda v: v + 1, "has the node 8"),
                ("partitions", "Offsets", lambda v: v + 1, "starts at 1"),
                ("partitions", "Offsets", lambda v: 2 * v, "Offsets end at 16"),
                ("partitions", "NumberOfCells", lambda v: v[:-1], "5 entries, and needs 6"),
                ("partitions", "NumberOfCells", lambda v: -v, "-1, which is no size"),
                ("partitions", "NumberOfPoints", lambda v: v + [0, 1, 0, 0, 0, 0], "Points: .* two steps overlap at row 20"),
                ("partitions", "Steps/Values", lambda v: v[:-1], "2 times, and NSteps is 3"),
                ("partitions", "Steps/Values", lambda v: v * 0, "steps 0 and 1 are both at t = 0"),
                ("partitions", "Steps/Values", lambda v: v * np.nan, "time of its step 0"),
                ("still", "Steps/NumberOfParts", lambda v: None, "1 entries, for 3 steps with no NumberOfParts"),
                ("still", "FieldData/F", lambda v: v[:-1], "F: it has 2 rows"),
                ("still", "Steps/CellDataOffsets/p", lambda v: v[[0, 0, 2]], "p: the offsets in Steps give its row 4 to no step"),
                ("image", "CellData/p", lambda v: v.swapaxes(2, 3), "the WholeExtent needs 1 by 2 by 3 at each step"),
                ("blocks", "Block_2/Steps/Values", lambda v: v + 1, "not the times of the other blocks"),
                ("still", "Points", lambda v: h5py.ExternalLink("still.vtkhdf", "VTKHDF/Points"), "external link")]:
            shutil.copy(f"{sample}.vtkhdf", self.path)
            replace(self.path, name, change)
            with self.subTest(cause):
                self.refused(f"a.vtkhdf: .*{cause}")

    def test_a_step_that_was_never_written(self):
        shutil.copy("still.vtkhdf", self.path)
        with h5py.File(self.path, "a") as file:
            file.create_dataset("VTKHDF/CellData/q", (12,), "f8", chunks=(4,))[:8] = 1
            file["VTKHDF/Steps/CellDataOffsets/q"] = [0, 4, 8]
        self.assertIsNone(self.problems("--time", "0.5")["q"])
        self.refused("q: a part of it was never written")

    def test_a_file_that_is_cut_short(self):
        self.no_cut_is_read("still.vtkhdf", cuts=8)

    def test_other_types_and_versions(self):
        shutil.copy("still.vtkhdf", self.path)
        with h5py.File(self.path, "a") as file:
            file["VTKHDF"].attrs["Version"] = [3, 0]
        self.refused("version 3")
        with h5py.File(self.path, "a") as file:
            file["VTKHDF"].attrs["Type"] = "HyperTreeGrid"
        self.assertIn("PASS  VTKHDF/Points", self.shell("machgate compare a.vtkhdf a.vtkhdf"))
        self.assertIn("type HyperTreeGrid is not read as a mesh", self.judge(self.path, 1))
        with h5py.File("blocks.vtkhdf", "a") as file:
            file["VTKHDF/Block_2"].attrs["Type"] = "HyperTreeGrid"
        self.refused("Block_2 is of the type HyperTreeGrid", path="blocks.vtkhdf")


if __name__ == "__main__":
    unittest.main()
