"""Files that h5py, netCDF4 and meshio write. What they were given must come back bit for bit."""

import itertools
import unittest
from pathlib import Path

import h5py
import meshio
import netCDF4
import numpy as np
from inspecting import Inspecting, edit
from meshes import DIMENSIONS, Mesh

RNG = np.random.default_rng(5)
NUMBER_TYPES = ["i1", "u1", "i2", "u2", "i4", "u4", "i8", "u8", "f4", "f8"]


def numbers(code, shape=(3, 4, 5)):
    return (RNG.normal(size=shape) if "f" in code else RNG.integers(0 if "u" in code else -100, 100, shape)).astype(code)


class Arrays(Inspecting):
    def same_as(self, arrays, *options):
        """By way of NumPy's own format. One value that is off by a bit must then be seen."""
        command = f"machgate compare {self.path} wanted.npz --rtol 0 --atol 0 {' '.join(options)}"
        arrays = {name: np.array(values, dtype=float) for name, values in arrays.items()}
        np.savez("wanted.npz", **arrays)
        self.shell(command)
        last = list(arrays.values())[-1]
        last.flat[-1] = np.nextafter(last.flat[-1], np.inf)
        np.savez("wanted.npz", **arrays)
        self.shell(command, 1)


class Hdf5(Arrays):
    path = "r.h5"

    def test_every_type_order_and_storage(self):
        storages = [{}, {"chunks": (2, 3, 2)}, {"compression": "gzip", "shuffle": True, "fletcher32": True}]
        arrays = {}
        for library in "earliest", "latest":
            with h5py.File(self.path, "w", libver=library, userblock_size=512) as file:
                for code, order, s in itertools.product(NUMBER_TYPES + ["f2"], "<>", range(3)):
                    name = f"group {s}/{code}{'big' if order == '>' else ''}"
                    arrays[name] = file.create_dataset(name, data=numbers(order + code), **storages[s])[:]
            self.same_as(arrays)

    def test_what_cannot_be_used_says_why(self):
        with h5py.File("other.h5", "w") as file:
            file["T"] = [1.0]
        with h5py.File(self.path, "w") as file:
            file["good"], file["text"], file["huge"] = [1.0], "words", [2**53 + 1]
            file["link"], file["nowhere"], file["circle"] = h5py.ExternalLink("other.h5", "T"), h5py.SoftLink("/none"), file["/"]
            file.create_dataset("blank", (4,), "f8")
            file.create_dataset("half", (4,), "f8", chunks=(2,))[:2] = 1
            file.create_dataset("packed", data=np.ones(99), compression="lzf")
            file.create_dataset("outside", (1,), "f8", external=[("other.h5", 0, 8)])
            file.create_dataset("vast", (10**6,) * 2, "f8", compression="gzip")[0, 0] = 1
        problems = self.problems()
        self.assertIsNone(problems.pop("good"))
        causes = {"text": "text", "huge": "more digits than a double holds", "link": "external link", "nowhere": "cannot be opened",
                  "blank": "never written", "half": "a part of it", "packed": "lzf", "outside": "external storage", "vast": "a part of it"}
        self.assertEqual(set(problems), set(causes))
        for name, cause in causes.items():
            self.assertIn(cause, problems[name])
        self.shell("cp r.h5 copy.h5; machgate compare r.h5 copy.h5 --field good --field text")
        self.shell("machgate compare r.h5 copy.h5 --field blank", 2)

    def test_a_time_and_a_cut(self):
        with h5py.File(self.path, "w") as file:
            file["T"], file.attrs["time"] = numbers("f8"), 0.5
        self.assertEqual(self.summary()["times"], [0.5])
        self.refused("wrong time", "--time", "1")
        whole = Path(self.path).read_bytes()
        Path(self.path).write_bytes(whole[:-1])
        self.refused("r.h5: it is cut short")


class Netcdf(Arrays):
    path = "r.nc"
    FORMS = ["NETCDF3_CLASSIC", "NETCDF3_64BIT_OFFSET", "NETCDF3_64BIT_DATA", "NETCDF4_CLASSIC", "NETCDF4"]

    def made(self, form):
        file = netCDF4.Dataset(self.path, "w", format=form)
        for name, values in ("time", [0, 0.5, 1]), ("lat", [4, 3, 2, 1]), ("lon", [0, 1, 2, 4, 8]):
            file.createDimension(name, None if name == "time" else len(values))
            file.createVariable(name, "f8", name)[:] = values
        return file

    def test_every_form_at_every_time(self):
        for form in self.FORMS:
            codes = NUMBER_TYPES if form in ("NETCDF4", "NETCDF3_64BIT_DATA") else ["i1", "i2", "i4", "f4", "f8"]
            with self.made(form) as file:
                for code in codes:
                    file.createVariable(code, code, ("time", "lat", "lon"), zlib=True)[:] = numbers(code)
                packed = file.createVariable("packed", "i2", ("time", "lat", "lon"))
                packed.scale_factor, packed.add_offset = 0.001, 273.15
                packed[:] = 273 + numbers("f8")
            with netCDF4.Dataset(self.path) as file, self.subTest(form):
                self.assertEqual(self.summary()["times"], [0, 0.5, 1])
                self.same_as({name: v[-1] if v.ndim > 1 else v[:] for name, v in file.variables.items() if name != "time"})
                for k, t in enumerate(("0", "0.5")):
                    ranges = {field["name"]: (field["min"], field["max"]) for field in self.summary("--time", t)["fields"]}
                    self.assertEqual(ranges["packed"], (file["packed"][k].min(), file["packed"][k].max()))
                self.refused("wrong time", "--time", "0.75")

    def test_fill_values(self):
        with self.made("NETCDF4") as file:
            shape = ("time", "lat", "lon")
            file.createVariable("filled", "f4", shape, fill_value=-999)[:] = np.ma.masked_greater(np.arange(60).reshape(3, 4, 5), 57)
            file.createVariable("behind", "f8", shape)[:2] = 1
            marked = file.createVariable("marked", "f4", shape)
            marked[:] = np.where(np.arange(60) == 50, 1e20, 1).reshape(3, 4, 5)
            marked.missing_value = np.float32(1e20)
            file.createGroup("inner").createVariable("whole", "f8", shape)[:] = np.ones((3, 4, 5))
        fills = {field["name"]: field["fill_values"] for field in self.summary()["fields"]}
        self.assertEqual(fills, {"lat": 0, "lon": 0, "filled": 2, "behind": 20, "marked": 1, "inner/whole": 0})

    def test_files_that_are_cut_short(self):
        """libnetcdf itself reads zeros past the end of a classic file."""
        for form in self.FORMS:
            with self.made(form) as file:
                file.createVariable("T", "f8", ("time", "lat", "lon"))[:] = numbers("f8")
            whole = Path(self.path).read_bytes()
            for length in len(whole) - 1, len(whole) // 2, 40:
                Path(self.path).write_bytes(whole[:length])
                self.refused("r.nc.*(cut short|cannot be opened)")


class Xdmf(Inspecting):
    path = "r.xdmf"

    def by_hand(self, grid):
        Path(self.path).write_text(f'<Xdmf Version="2.0"><Domain><Grid>{grid}</Grid></Domain></Xdmf>')

    def test_every_shape_in_every_storage(self):
        for shape, storage in itertools.product(DIMENSIONS, ("HDF", "XML", "Binary")):
            mesh = Mesh(shape, 3, jitter=0.2)
            nodes, cells = {"V": np.sin(mesh.points), "k": numbers("i4", len(mesh.points))}, numbers("f8", (len(mesh.cells), 9))
            meshio.Mesh(mesh.points, [(shape, mesh.cells)], nodes, {"S": [cells]}).write(self.path, data_format=storage)
            with self.subTest(shape=shape, storage=storage):
                self.holds(self.columns(part="nodes"), {**nodes, **dict(zip("xyz", mesh.points.T))})
                self.holds(self.columns(), {"S": cells})
                self.assertAlmostEqual(self.summary()["volume"], 1, 12)

    def test_mixed_cells_in_a_plane_through_time(self):
        points = np.array([(0, 0), (1, 0), (1, 1), (0, 1), (2, 0)], dtype=float)
        values = numbers("f8", (3, 5))
        with meshio.xdmf.TimeSeriesWriter(self.path) as writer:
            writer.write_points_cells(points, [("quad", np.array([[0, 1, 2, 3]])), ("triangle", np.array([[1, 4, 2]]))])
            for k in range(3):
                writer.write_data(k / 4, {"T": values[k]})
        summary = self.summary()
        self.assertEqual((summary["times"], summary["cells"], summary["volume"]), ([0, 0.25, 0.5], {"triangle": 1, "quadrilateral": 1}, 1.5))
        self.holds(self.columns(part="nodes"), {"T": values[2]})
        self.holds(self.columns("--time", "0.25", part="nodes"), {"T": values[1]})
        self.refused("wrong time", "--time", "0.3")

    def test_structured_grids_hyperslabs_and_joins(self):
        stack = numbers("f8", (2, 2, 3, 4))
        with h5py.File("r.h5", "w") as file:
            file["stack"] = stack

        def item(text, size):
            return f'<DataItem Dimensions="{size}" Precision="8">{text}</DataItem>'

        def slab(k):
            return (f'<DataItem ItemType="HyperSlab" Dimensions="2 3 4">{item(f"{k} 0 0 0 1 1 1 1 1 2 3 4", "3 4")}'
                    '<DataItem Format="HDF" Dimensions="2 2 3 4">r.h5:/stack</DataItem></DataItem>')
        fields = (f'<Attribute Name="T" Center="Cell">{slab(1)}</Attribute><Attribute Name="V" Center="Cell" AttributeType="Vector">'
                  f'<DataItem ItemType="Function" Function="JOIN($0, $1)" Dimensions="2 3 4 2">{slab(0)}{slab(1)}</DataItem></Attribute>')
        for topology, geometry, items in (("3DCoRectMesh", "ORIGIN_DXDYDZ", item("3 2 1", 3) + item("4 2 1", 3)),
                                          ("3DRectMesh", "VXVYVZ", item("1 2 3 4 5", 5) + item("2 4 6 8", 4) + item("3 7 11", 3))):
            self.by_hand(f'<Topology TopologyType="{topology}" Dimensions="3 4 5"/><Geometry GeometryType="{geometry}">{items}</Geometry>{fields}')
            cells = self.columns()
            self.holds(cells, {"T": stack[1].ravel(), "V": stack.reshape(2, -1).T})
            np.testing.assert_allclose([cells[axis][[0, -1]] for axis in "xyz"], [[1.5, 4.5], [3, 7], [5, 9]], rtol=1e-15)
        edit(self.path, "1 0 0 0 1", "2 0 0 0 1")
        self.refused("r.xdmf:1: this HyperSlab takes 1 values from 2")

    def test_what_does_not_fit(self):
        for old, new, cause in [("r.h5:/data0", "gone.h5:/data0", "gone.h5, which is missing"), ("/data0", "/none", "none"),
                                ('Dimensions="9 3"', 'Dimensions="8 3"', "8 by 3, and those of .* are 9 by 3"),
                                ('NumberOfElements="4"', 'NumberOfElements="5"', "counts 5 cells, and has 4"),
                                ("Quadrilateral", "Hexahedron_64", "Hexahedron_64 is not read")]:
            Mesh("quad", 2).write(self.path, nodes={"T": lambda x, y, z: x})
            edit(self.path, old, new)
            with self.subTest(new):
                self.refused(cause)
        Mesh("quad", 2).write(self.path, nodes={"T": lambda x, y, z: x})
        self.no_cut_is_read(self.path)


class Loading(Inspecting):
    def test_neither_library_is_loaded_until_a_file_needs_it(self):
        Mesh("quad", 2).write("r.vtu")
        Mesh("quad", 2).write("r.xdmf")
        self.assertNotRegex(self.shell("machgate inspect r.vtu", LD_DEBUG="files"), "libhdf5|libnetcdf")
        loaded = self.shell("machgate inspect r.xdmf", LD_DEBUG="files")
        self.assertEqual(("libhdf5" in loaded, "libnetcdf" in loaded), (True, False))


if __name__ == "__main__":
    unittest.main()
