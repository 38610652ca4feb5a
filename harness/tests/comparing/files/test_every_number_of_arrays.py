"""For each format with no mesh: change any one stored number, and `compare` fails with no option given."""

import json
import unittest
from pathlib import Path

import h5py
import netCDF4
import numpy as np
from arrays import write_netcdf
from calling import Calling


class Numbers:
    """Hands out seeded numbers, of which the one at the place `changed` is 0.1% larger, or 1 if it is whole."""

    def __init__(self, changed):
        self.rng, self.changed, self.count = np.random.default_rng(24), changed, 0

    def take(self, values):
        values = np.array(values)
        if 0 <= self.changed - self.count < values.size:
            values.flat[self.changed - self.count] += 1 if values.dtype.kind == "i" else 1e-3 * values.flat[self.changed - self.count]
        self.count += values.size
        return values

    def real(self, *shape):
        return self.take(self.rng.uniform(1, 2, shape))

    def whole(self, *shape):
        return self.take(self.rng.integers(10, 99, shape))

    def rising(self, count):
        return self.take(np.arange(1.0, count + 1))

    def text(self):
        return repr(float(self.real()))


def table(path, n):
    lines = [f"# Re = {n.text()}", f"Run {n.whole()} of the cavity", "", ",x,u,kind"]
    lines += [f"{index},{x},{n.text()},wall {n.whole()}" for index, x in zip(n.take([0, 1]), n.rising(2))]
    Path(path).write_text("\n".join(lines + [f"# drag {n.text()}", f"finished after {n.whole()} steps", ""]))


def tecplot(path, n):
    zones = "".join(f"ZONE I=2, SOLUTIONTIME={t}\n1 {n.text()}\n2 {n.text()}\n" for t in n.rising(2))
    Path(path).write_text(f'VARIABLES = "x", "u"\n{zones}')


def npy(path, n):
    np.save(path, np.asfortranarray(n.real(2, 3)))


def npz(path, n):
    np.savez(path, u=n.real(2, 2), t=n.real(), steps=n.whole(), deep=n.real(1, 1, 2, 1), wave=n.real(2) + 1j * n.real(2), huge=n.whole() + 2**60)


def summary(path, n):
    Path(path).write_text(json.dumps({"time": n.real().tolist(), "forces": [{"Cd": n.real(2).tolist()}, n.whole().tolist()], "note": f"{n.whole()} ranks"}))


def hdf5(path, n):
    with h5py.File(path, "w") as file:
        file["a/u"], file["deep"], file["t"] = n.real(2, 2), n.real(1, 1, 2, 1), n.real()
        file["table"] = np.array([(n.whole(), n.real())], dtype=[("step", "i4"), ("value", "f8")])
        file.attrs["Re"], file.attrs["seed"], file.attrs["nu"] = n.real(), n.whole() + 2**60, n.text()
        file["a"].attrs["box"], file["a/u"].attrs["time"] = n.real(2, 2), n.real()
        file.create_group("empty").attrs["pair"] = np.array((n.whole(), n.real()), dtype=[("a", "i4"), ("b", "f8")])


def netcdf(form):
    def write(path, n):
        write_netcdf(path, {"time": ("time", n.rising(2)), "x": ("x", n.rising(2), {"bounds": "b"}), "b": ("x nv", n.real(2, 2)),
                            "mean_time": ("mean_time", n.take([1.5]), {"axis": "T"}), "mean": ("mean_time", n.real(1)),
                            "u": ("time x", n.real(2, 2), {"valid_max": n.real(), "actual_range": n.real(2)}),
                            "packed": ("x", np.int16(n.whole(2)), {"scale_factor": n.real(), "add_offset": n.real()}),
                            "deep": ("one two x nv", n.real(1, 1, 2, 2)), "g": ("", n.real())}, ["time"], form, Re=n.real())
        if form == "NETCDF4":
            with netCDF4.Dataset(path, "a") as file:
                group = file.createGroup("inner")
                group.nu, group.seed = n.real(), np.int64(n.whole() + 2**60)
                group.createVariable("v", "f8", "x")[:] = n.real(2)
    return write


def log(path, n):
    Path(path).write_text(f"Solving for p, residual {n.text()} after {n.whole()} sweeps.\nThe drag is {n.text()} N\n")


WRITERS = {"r.csv": table, "r.dat": tecplot, "r.npy": npy, "r.npz": npz, "r.json": summary, "r.h5": hdf5,
           "r.nc": netcdf("NETCDF3_CLASSIC"), "r.nc4": netcdf("NETCDF4"), "log.solver": log}


class EveryNumber(Calling):
    def test_each_change_fails(self):
        for name, write in WRITERS.items():
            self.shell("rm -rf result reference; mkdir result reference")
            stored = Numbers(changed=-1)
            write(f"reference/{name}", stored)
            write(f"result/{name}", Numbers(changed=-1))
            self.shell("echo 1 | tee result/same.txt > reference/same.txt; machgate compare result reference")
            self.assertGreater(stored.count, 2)
            for place in range(stored.count):
                write(f"result/{name}", Numbers(place))
                with self.subTest(name, place=place):
                    self.shell("machgate compare result reference", 1)


if __name__ == "__main__":
    unittest.main()
