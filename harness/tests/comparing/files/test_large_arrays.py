"""Arrays of several tiles, in drawn kinds of storage on either side. NumPy says what `compare` must print."""

import io
import re
import struct
import unittest
import zipfile
from pathlib import Path

import h5py
import netCDF4
import numpy as np
from calling import Calling

TILE = 2**15
SHAPES = [(2 * TILE + 1,), (257, 300), (3, TILE + 2), (41, 43, 47), (7, 2, 70, 71)]
TYPES = ["<f8", ">f8", "<f4", ">f4", "<i2", ">i4", "<i8", ">u8", "u1"]
WORST = re.compile(r"l1 (\S+), l2 (\S+), linf (\S+); .* (?:cell|entry) \(?([\d, ]+)\)?: result (\S+), reference ([^\s;]+)(?:; (\d+) of (\d+))?")


def pick(rng, choices):
    return choices[rng.integers(len(choices))]


def drawn_chunks(rng, shape):
    return tuple(int(rng.integers(size // 5 + 1, size + 1)) for size in shape)


def write_numpy(rng, stem, values):
    pick(rng, [np.savez, np.savez_compressed])(stem, u=pick(rng, [np.ascontiguousarray, np.asfortranarray])(values))
    return stem + ".npz"


def write_hdf5(rng, stem, values):
    chunked = {"chunks": drawn_chunks(rng, values.shape)}
    packed = {**chunked, "compression": 1}
    storage = pick(rng, [{}, chunked, packed, {**packed, "shuffle": True}, {**chunked, "shuffle": True}, {**packed, "fletcher32": True}])
    with h5py.File(stem + ".h5", "w", userblock_size=pick(rng, [0, 512]), libver=pick(rng, ["earliest", "latest"])) as file:
        file.create_dataset("u", data=values, **storage)
    return stem + ".h5"


def write_netcdf(rng, stem, values, times=None):
    """If there are times, they run along the first index."""
    form = pick(rng, ["NETCDF4", "NETCDF4", "NETCDF3_64BIT_DATA"])
    names = ["time" if times is not None else "a", "b", "c", "d", "e"][:values.ndim]
    unlimited = rng.integers(2)
    chunks = drawn_chunks(rng, values.shape)
    chunks = (1, *chunks[1:]) if times is not None and rng.integers(2) else chunks
    storage = pick(rng, [{"chunksizes": chunks}, {"chunksizes": chunks, "zlib": True, "complevel": 1}] + ([] if unlimited else [{}]))
    with netCDF4.Dataset(stem + ".nc", "w", format=form) as file:
        for name, size in zip(names, values.shape):
            file.createDimension(name, None if unlimited and name == names[0] and values.ndim > 1 else size)
        if times is not None:
            file.createVariable("time", "f8", "time")[:] = times
        file.createVariable("u", values.dtype.newbyteorder("="), names, **(storage if form == "NETCDF4" else {}))[:] = values
    return stem + ".nc"


def write_npy(rng, stem, values):
    np.save(stem, pick(rng, [np.ascontiguousarray, np.asfortranarray])(values))
    return stem + ".npy"


def drawn_pair(rng, shape):
    """Whole numbers, which every type holds, with a few differences at the edges of tiles and elsewhere."""
    reference = rng.integers(1, 100, shape)
    result = reference.copy()
    places = [0, TILE - 1, TILE, reference.size - 1, *rng.integers(reference.size, size=4)]
    for _ in range(rng.integers(1, 4)):
        result.flat[pick(rng, places)] += rng.integers(1, 3)
    return result, reference


class LargeArrays(Calling):
    def says(self, output, result, reference, allowed):
        gaps = np.abs(result - reference)
        *norms, place, own, other, misses, points = WORST.search(output).groups()
        # They are printed with four digits.
        np.testing.assert_allclose([float(norm) for norm in norms], [gaps.mean(), np.sqrt((gaps**2).mean()), gaps.max()], rtol=5e-4)
        worst = np.unravel_index(gaps.ravel(order="F").argmax(), gaps.shape, order="F")
        self.assertEqual([int(index) for index in re.findall(r"\d+", place)], list(worst))
        self.assertEqual((float(own), float(other)), (result[worst], reference[worst]))
        self.assertEqual((misses, points), (str((gaps > allowed).sum()), str(gaps.size)) if gaps.max() > allowed else (None, None))

    def test_any_storage_against_any_other(self):
        for draw in range(36):
            rng = np.random.default_rng(draw)
            result, reference = drawn_pair(rng, pick(rng, SHAPES))
            writers = [write_npy] if draw % 6 == 0 else [write_numpy, write_hdf5, write_hdf5, write_netcdf]
            paths = [pick(rng, writers)(rng, stem, values.astype(pick(rng, TYPES))) for stem, values in (("a", result), ("b", reference))]
            option, allowed = pick(rng, [("--atol 0", 0), ("--atol 1", 1), ("--peak-rtol 0.015", 0.015 * reference.max())])
            with self.subTest(draw=draw):
                output = self.shell(f"machgate compare {' '.join(paths)} {option}", int(np.abs(result - reference).max() > allowed))
                self.says(output, result, reference, allowed)

    def test_a_difference_at_any_time(self):
        for draw in range(8):
            rng = np.random.default_rng(draw)
            result, reference = drawn_pair(rng, (181, 201))
            series = np.array([reference + step for step in range(4)])
            write_netcdf(rng, "b", series.astype(pick(rng, TYPES)), np.arange(4))
            step = draw % 4
            series[step] = result + step
            write_netcdf(rng, "a", series.astype(pick(rng, TYPES)), np.arange(4))
            with self.subTest(draw=draw):
                output = self.shell("machgate compare a.nc b.nc", 1)
                self.assertIn(f"at t = {step},", output)
                self.says(output, result + step, reference + step, 0)

    def test_a_field_with_no_time_is_held_to_each_time_of_the_other(self):
        for path, shape, values in ("still.nc", ("x",), [1, 1]), ("moving.nc", ("time", "x"), [[1, 1], [1, 2], [1, 1]]):
            with netCDF4.Dataset(path, "w") as file:
                file.createDimension("time", 3), file.createDimension("x", 2)
                file.createVariable("time", "f8", "time")[:] = [0, 1, 2]
                file.createVariable("u", "f8", shape)[:] = values
        for paths in "still.nc moving.nc", "moving.nc still.nc":
            self.assertIn("at t = 1,", self.shell(f"machgate compare {paths}", 1))

    def test_fill_values_in_later_tiles(self):
        def write(path, fills, code):
            with netCDF4.Dataset(path, "w") as file:
                file.createDimension("a", 3 * TILE)
                file.createVariable("u", code, "a", zlib=True)[:] = np.ma.masked_array(np.ones(3 * TILE, code), np.isin(np.arange(3 * TILE), fills))

        for code in "f4", "i2", "i8", "u8":
            write("b.nc", [TILE, 3 * TILE - 1], "f8")
            write("a.nc", [TILE, 3 * TILE - 1], code)
            self.shell("machgate compare a.nc b.nc --peak-rtol 0.1")
            write("a.nc", [TILE], code)
            self.assertIn(f"cell ({3 * TILE - 1}): result 1, reference NaN", self.shell("machgate compare a.nc b.nc --atol 1e30", 1))
            write("a.nc", np.arange(3 * TILE), code)
            self.assertIn("only fill values", self.shell("machgate compare a.nc a.nc", 1))

    def test_long_integers_must_be_the_same(self):
        rng = np.random.default_rng(1)
        for code, large in ("<u8", 2**64 - 3), (">i8", -(2**62) - 2):
            reference = np.full(TILE + 9, large, code)
            reference[:5] = 7
            for write in write_numpy, write_hdf5, write_netcdf:
                result = reference.copy()
                result[0] = 8
                other = write_hdf5(rng, "b", reference)
                self.shell(f"machgate compare {write(rng, 'a', result)} {other} --atol 1")
                self.shell(f"machgate compare {write(rng, 'a', result)} {other} --peak-rtol 0.1", 1)
                result[-1] = large - 1
                output = self.shell(f"machgate compare {write(rng, 'a', result)} {other} --rtol 0.5", 1)
                self.assertIn(f"result {large - 1}, reference {large}; 1 of {TILE + 4} integers", output)

    def test_damage_near_the_end_is_an_error(self):
        values = np.random.default_rng(2).random(9 * TILE)
        np.savez("stored.npz", u=values)
        with h5py.File("packed.h5", "w") as file:
            file.create_dataset("u", data=values, chunks=(TILE,), compression=1)
        for path in "stored.npz", "packed.h5":
            content = bytearray(Path(path).read_bytes())
            content[-9000] ^= 1
            Path("damaged_" + path).write_bytes(content)
            for paths in f"damaged_{path} {path}", f"{path} damaged_{path}":
                self.assertRegex(self.shell(f"machgate compare {paths} --atol 1e300 --peak-rtol 1", 2), "damaged_.*: u.* is damaged")
            self.assertNotIn("HDF5-DIAG", self.shell(f"env machgate compare damaged_{path} damaged_{path}", 2))
            self.assertIn("is damaged", self.shell(f"machgate inspect damaged_{path}"))

    def test_a_damaged_shape_in_hdf5_is_an_error(self):
        """With one row too many, the bytes of the next array would be taken for its values."""
        with h5py.File("sound.h5", "w") as file:
            file["u"], file["v"] = np.ones((30, 25)), np.ones(99)
        for rows in 31, 2**50:
            shapes = [struct.pack("<4Q", count, 25, count, 25) for count in (30, rows)]
            Path("a.h5").write_bytes(Path("sound.h5").read_bytes().replace(*shapes))
            with self.subTest(rows=rows):
                self.assertIn("a.h5: u: it is damaged", self.shell("env machgate compare a.h5 a.h5", 2))
                self.assertIn("a.h5: u: it is damaged", self.shell("env machgate inspect a.h5"))

    def test_a_damaged_dimension_in_netcdf_is_an_error(self):
        """h5py writes it, since libnetcdf's own headers have checksums."""
        with h5py.File("sound.nc", "w") as file:
            file.attrs["_NCProperties"] = np.bytes_("version=2")
            dimension = file.create_dataset("y", (1009,), "f4")
            dimension.make_scale("This is a netCDF dimension but not a netCDF variable.      1009")
            file["z"] = np.ones(1009)
            file["z"].dims[0].attach_scale(dimension)
        self.shell("machgate compare sound.nc sound.nc")
        shapes = [struct.pack("<2Q", count, count) for count in (1009, 2**50)]
        Path("a.nc").write_bytes(Path("sound.nc").read_bytes().replace(*shapes, 1))
        self.assertIn("a.nc: z: libnetcdf cannot read it", self.shell("env machgate compare a.nc a.nc", 2))

    def test_a_damaged_unlimited_dimension_is_refused_at_once(self):
        """One dataset makes the dimension vast, and libnetcdf would pad the other to that length."""
        with h5py.File("sound.nc", "w") as file:
            file.attrs["_NCProperties"] = np.bytes_("version=2")
            file.create_dataset("y", data=np.arange(1009.0), maxshape=(None,), chunks=(64,)).make_scale("y")
            file.create_dataset("z", data=np.ones(1009), maxshape=(None,), chunks=(64,)).dims[0].attach_scale(file["y"])
        self.shell("machgate compare sound.nc sound.nc")
        for length in 2**36, 2**50:
            shapes = [struct.pack("<Qq", count, -1) for count in (1009, length)]
            Path("a.nc").write_bytes(Path("sound.nc").read_bytes().replace(*shapes, 1))
            self.assertIn("ERROR z: a.nc: what it holds is over the limit", self.shell("timeout 20 machgate compare a.nc a.nc", 2))

    def test_an_npz_file_that_claims_more_than_it_can_hold(self):
        header = io.BytesIO()
        np.lib.format.write_array_header_1_0(header, {"descr": "<f8", "fortran_order": False, "shape": (2**56,)})
        with zipfile.ZipFile("a.npz", "w", zipfile.ZIP_DEFLATED) as file:
            file.writestr("u.npy", header.getvalue() + bytes(800))
            file.getinfo("u.npy").file_size = header.tell() + 8 * 2**56
        for command in "compare a.npz a.npz", "inspect a.npz":
            self.assertRegex(self.shell(f"env machgate {command}", 2), r"a.npz: what it holds is over the limit of 1024 MiB for \d+ bytes on disk, with u")

    def test_an_array_over_the_limit_of_a_check(self):
        """The file has a hole, so it takes no room. It is opened, and only its small array is read."""
        with h5py.File("vast.h5", "w") as file:
            file["small"] = [1.0, 2.0]
            file.create_dataset("vast", (513, 512, 512), "f8")[-1, -1, -1] = 1
        with h5py.File("other.h5", "w") as file:
            file["small"], file["vast"] = [1.0, 2.0], [1.0, 2.0]
        self.assertIn("the result has the shape (513, 512, 512)", self.shell("machgate compare vast.h5 other.h5", 1))


if __name__ == "__main__":
    unittest.main()
