"""Arrays of over three dimensions, and records with no time: `compare` judges them as numbers, and a case picks from them."""

import unittest

import h5py
import netCDF4
import numpy as np
from arrays import X, HandingOver, write_netcdf

RNG = np.random.default_rng(28)
Y, Z = np.array([0.25, 0.5, 0.75]), np.array([1.0, 3.0])
EXACT = "x + 10*y + 100*z"
U = X + 10 * Y[:, None] + 100 * Z[:, None, None]  # by z, y and x
AXES = {"x": X, "y": Y, "z": Z}
COORDINATES = {name: (name, values) for name, values in AXES.items()}


def write_hdf5(path, arrays, **attributes):
    with h5py.File(path, "w") as file:
        file.update(arrays)
        file.attrs.update(attributes)


def write_any(path, values):
    if path.endswith(".h5"):
        write_hdf5(path, {"q": values})
    elif path.endswith(".nc"):
        write_netcdf(path, {"q": (" ".join(f"d{i}" for i in range(values.ndim)), values)})
    else:
        np.savez(path, q=values)


class Comparing(HandingOver):
    def test_every_value_is_at_its_place(self):
        """An array in Fortran's order is taken as it is stored, so it checks how the others are turned. Those are turned in bands of 32 rows."""
        for shape in (2, 3, 4, 5), (33, 3, 1, 4, 2), (3, 2, 7, 3, 5), (2, 40), (70, 3), (5, 9, 2), (2,) * 7, (1,) * 29 + (2, 3):
            for path, kind in ("r.npz", "f4"), ("r.h5", "f8"), ("r.nc", "i2"):
                values = RNG.permutation(np.prod(shape)).reshape(shape).astype(kind)
                np.savez("wanted.npz", q=np.asfortranarray(values))
                write_any(path, values)
                with self.subTest(path, shape=shape):
                    self.shell(f"machgate compare {path} wanted.npz --strict")

    def test_a_tolerance_holds_and_the_worst_entry_is_named(self):
        values = RNG.uniform(1, 2, (2, 3, 4, 2, 5))
        changed = values * (1 + 1e-14)
        for ending in "npz", "h5", "nc":
            write_any(f"old.{ending}", values)
            write_any(f"new.{ending}", changed)
            self.shell(f"machgate compare new.{ending} old.{ending}", 1)
            self.shell(f"machgate compare new.{ending} old.{ending} --rtol 1e-9")
        changed[1, 2, 0, 1, 3] += 1e-6
        np.save("new.npy", changed)
        np.save("old.npy", values)
        self.assertIn("entry (1, 2, 0, 1, 3)", self.shell("machgate compare new.npy old.npy --rtol 1e-9", 1))
        self.assertEqual(self.summary(path="old.npy")["fields"][0]["on"], "(2, 3, 4, 2, 5)")

    def test_the_later_indices_count_too(self):
        np.savez("a.npz", q=np.ones((1, 1, 1, 2, 3)))
        np.savez("b.npz", q=np.ones((1, 1, 1, 3, 2)))
        self.assertIn("(1, 1, 1, 3, 2)", self.shell("machgate compare a.npz b.npz", 1))
        ones = np.ones((2,) * 5)
        write_netcdf("a.nc", {"q": ("a b c d e", ones), "e": ("e", [1.0, 2.0])})
        write_netcdf("b.nc", {"q": ("a b c e d", ones), "e": ("e", [1.0, 2.0])})
        self.assertIn("another order", self.shell("machgate compare a.nc b.nc", 1))
        write_netcdf("b.nc", {"q": ("a b c d e", ones), "e": ("e", [1.0, 3.0])})
        self.assertIn("FAIL  e", self.shell("machgate compare a.nc b.nc --field q", 1))

    def test_every_record_and_fill_value(self):
        values = RNG.uniform(1, 2, (2, 2, 1, 3))
        values[0, 1, 0, 2] = -9

        def write(path, values):
            write_netcdf(path, {"U": ("Time z y x", values, {"_FillValue": -9.0})}, ["Time"], "NETCDF3_CLASSIC")
        write("old.nc", values)
        self.shell("machgate compare old.nc old.nc --strict")
        for place in np.ndindex(values.shape):
            changed = values.copy()
            changed[place] += 1e-6
            write("new.nc", changed)
            self.assertIn(f"entry {place}", self.shell("machgate compare new.nc old.nc --rtol 1e-9", 1))


class Picking(HandingOver):
    def is_exact(self, file, **keys):
        self.judge(file, 0, exact=EXACT, **keys)

    def test_a_record_by_its_index(self):
        write_netcdf("r.nc", {**COORDINATES, "u": ("Time z y x", [U + 1, U, U + 2])}, ["Time"])
        self.assertIn('"index"', self.judge("r.nc", 1, exact=EXACT))
        for index in 1, -2:
            self.is_exact("r.nc", index={"Time": index})
        for index in 0, -1:
            self.assertIn("but must be", self.judge("r.nc", 1, exact=EXACT, index={"Time": index}))
        for index in 3, -4:
            self.assertIn(f"no index {index} along Time", self.judge("r.nc", 1, exact=EXACT, index={"Time": index}))
        for index in {"Time": 0.5}, {"Time": "last"}, [1]:
            self.assertIn("solver.result.index", self.judge("r.nc", 2, exact=EXACT, index=index))

    def test_a_dimension_that_is_not_there(self):
        """With this one passed over, the last time would be judged in place of the first."""
        write_netcdf("r.nc", {**COORDINATES, "time": ("time", [0.0, 1.0]), "u": ("time z y x", [U + 1, U])}, ["time"])
        self.is_exact("r.nc")
        self.assertIn('no array has a dimension "time"', self.judge("r.nc", 1, exact=EXACT, index={"time": 0}))

    def test_one_record_needs_no_index(self):
        """As WRF writes it: the positions have the record dimension too."""
        east, north = np.meshgrid(X, Y)
        write_netcdf("r.nc", {"XLONG": ("Time j i", [east], {"units": "degree_east"}), "XLAT": ("Time j i", [north], {"units": "degree_north"}),
                              "ZNU": ("Time k", [Z]), "u": ("Time k j i", [U], {"coordinates": "XLONG XLAT"})}, ["Time"])
        self.is_exact("r.nc", fields={"z": "ZNU"})
        self.judge("r.nc", 0, exact="x + 10*y + 300", index={"k": 1})
        for positions in {"z": "ZNU"}, {"x": "XLONG", "y": "XLAT", "z": "ZNU"}:
            self.is_exact("r.nc", fields=positions, index={"k": 1})
            self.is_exact("r.nc", fields={"u": "u[0, 1, :, :]", **positions})

    def test_a_longer_dimension_of_the_same_name_is_kept(self):
        write_netcdf("r.nc", {**COORDINATES, "u": ("member z y x", [U])})
        with netCDF4.Dataset("r.nc", "a") as file:
            group = file.createGroup("all")
            group.createDimension("member", 2)
            group.createVariable("u", "f8", ("member", "z", "y", "x"))[:] = [U, U + 1]
        self.is_exact("r.nc")
        self.assertIn("(2, 2, 3, 4)", self.judge("r.nc", 1, exact=EXACT, fields={"u": "all/u"}))

    def test_a_level_keeps_its_height(self):
        write_netcdf("r.nc", {**COORDINATES, "u": ("z y x", U)})
        for level, height in enumerate(Z):
            self.is_exact("r.nc", index={"z": level})
            self.judge("r.nc", 0, exact=f"x + 10*y + {100 * height}", index={"z": level})
            self.is_exact("r.nc", fields={"u": f"u[{level}, :, :]"})

    def test_a_level_keeps_the_height_that_the_case_maps(self):
        write_netcdf("r.nc", {"x": ("x", X), "y": ("y", Y), "s": ("s", Z), "u": ("s y x", U)})
        self.is_exact("r.nc", fields={"z": "s"}, index={"s": 1})
        self.is_exact("r.nc", fields={"z": "s", "u": "u[1, :, :]"})
        np.savez("r.npz", q=U, **AXES)
        self.is_exact("r.npz", fields={"u": "q[1, :, :]", "z": "z[1]"})

    def test_a_part_keeps_its_weights(self):
        areas = RNG.uniform(1, 2, U.shape)
        for attributes, mapped in ({"cell_measures": "area: A"}, {}), ({}, {"volume": "A"}):
            write_netcdf("r.nc", {**COORDINATES, "A": ("Time y x", areas), "q": ("Time y x", U, attributes)}, ["Time"])
            for keys in {"fields": {"u": "q", **mapped}, "index": {"Time": 1}}, {"fields": {"u": "q[1, :, :]", **mapped}}:
                self.integral_is("r.nc", np.sum(U[1] * areas[1]), **keys)

    def test_a_total_volume_is_no_weight(self):
        for volume in ("Time", [7.0, 8.0]), ("", 8.0):
            write_netcdf("r.nc", {**COORDINATES, "volume": volume, "u": ("Time y x", np.ones(U.shape))}, ["Time"])
            for keys in {"index": {"Time": 1}}, {"fields": {"u": "u[1, :, :]"}}:
                self.integral_is("r.nc", 0.75, **keys)

    def test_fill_values_of_other_records_do_not_count(self):
        write_netcdf("r.nc", {**COORDINATES, "u": ("Time z y x", [U, np.where(U == U.max(), -9, U)], {"_FillValue": -9.0})}, ["Time"])
        self.is_exact("r.nc", index={"Time": 0})
        self.assertIn("fill values", self.judge("r.nc", 1, exact=EXACT, index={"Time": 1}))
        self.is_exact("r.nc", index={"Time": 1}, masked=True)

    def test_subscripts(self):
        stack = np.zeros((2, 2, 3, 5, 4))
        stack[1, :, :, 3, :] = U
        np.savez("r.npz", q=stack, **AXES)
        write_hdf5("r.h5", {"flow/q": stack, **AXES})
        self.is_exact("r.npz", fields={"u": "q[1, :, :, 3, :]"})
        self.is_exact("r.h5", fields={"u": "/flow/q[-1,:,:,-2,:]"})
        for name, cause in [("q[0, :, :, 3, :]", "but must be"), ("q[2, :, :, 3, :]", "no index 2"), ("q[1]", "whose shape is (2, 2, 3, 5, 4)"),
                            ("q[1, 0:2, :, 3, :]", "a whole number or a colon"), ("q[1, , :, 3, :]", "a whole number or a colon"), ("p[1]", "p[1]")]:
            self.assertIn(cause, self.judge("r.npz", 1, exact=EXACT, fields={"u": name}))

    def test_an_array_that_was_not_read_is_not_cut(self):
        np.savez("r.npz", u=U, t=[0.3], huge=np.full((1, 1, 2, 1), 2**60 + 1), **AXES)
        self.is_exact("r.npz", end=0.3)
        self.assertIn("beyond 2^53", self.judge("r.npz", 1, exact=EXACT, fields={"u": "huge[0, 0, :, 0]"}))

    def test_a_fourth_index_counts_components(self):
        vectors = np.stack([2 * U, U, 3 * U], axis=-1)
        np.savez("r.npz", V=vectors, **AXES)
        self.is_exact("r.npz", fields={"u": "V_y"})
        np.savez("r.npz", V=vectors, points=np.stack(np.meshgrid(Z, Y, X, indexing="ij")[::-1], axis=-1))
        self.is_exact("r.npz", fields={"u": "V_y", **{axis: f"points_{axis}" for axis in "xyz"}})

    def test_a_list_of_times_along_any_index(self):
        for index in 0, 3:
            np.savez("r.npz", t=np.arange(5) / 10, u=np.stack([U + abs(k - 3) for k in range(5)], axis=index), **AXES)
            self.is_exact("r.npz", end=0.3)
            self.assertIn("but must be", self.judge("r.npz", 1, exact=EXACT, end=0.2))

    def test_a_part_is_at_the_time_of_its_array(self):
        write_hdf5("r.h5", {"a/q": [U], "a/p": [U], **AXES})
        with h5py.File("r.h5", "a") as file:
            file["a"].attrs["time"], file["a/q"].attrs["time"] = 1.0, 0.3
        self.is_exact("r.h5", end=1, fields={"u": "a/p[0, :, :, :]"})
        self.assertIn("wrong time", self.judge("r.h5", 1, exact=EXACT, end=1, fields={"u": "a/q[0, :, :, :]"}))

    def test_a_golden_leaves_no_array_out_in_silence(self):
        golden = [{"kind": "golden", "atol": 1e-9}]
        for shape in (2, 5, 5, 5), (1, 50, 5, 5):
            np.savez("r.npz", u=U, q=np.ones(shape), **AXES)
            self.judge("r.npz", 1, golden)
            self.assertIn("q cannot be used", self.shell("machgate bless case.json --reason first", 1))
        np.savez("r.npz", q=[U, U], **AXES)
        self.judge("r.npz", 1, golden, fields={"u": "q[0,:,:,:]", "p": "q[1,:,:,:]"}, ignore=["q"])
        self.shell("machgate bless case.json --reason first")
        self.shell("machgate run case.json")
        np.savez("r.npz", q=[U, U + 1e-6], **AXES)
        self.shell("machgate run case.json", 1)

    def test_athenas_blocks_point_to_their_xdmf_file(self):
        write_hdf5("r.athdf", {"prim": np.ones((5, 1, 1, 1, 4)), "x1v": [X], "LogicalLocations": [[0, 0, 0]]}, NumMeshBlocks=1)
        self.assertIn("name r.athdf.xdmf instead, which Athena++ writes", self.judge("r.athdf", 1))
        self.judge("r.athdf", 0, fields={"x": "x1v[0, :]", "u": "prim[0, 0, 0, 0, :]"})
        self.shell("machgate compare r.athdf r.athdf --strict")


if __name__ == "__main__":
    unittest.main()
