"""Writes result.* and reference.*: HDF5, netCDF and NumPy files whose values differ by one part in 1e12."""

import h5py  # type: ignore
import netCDF4  # type: ignore
import numpy as np

rng = np.random.default_rng(29)
cubes = {name: rng.uniform(1, 2, (160, 160, 160)) for name in ("rho", "u", "p")}
series = rng.uniform(1, 2, (300, 180, 200))

for side, factor in ("result", 1 + 1e-12), ("reference", 1):
    np.save(f"{side}.npy", factor * cubes["rho"])
    with h5py.File(f"{side}.h5", "w") as cube_file:
        for name, values in cubes.items():
            cube_file[name] = factor * values
    with netCDF4.Dataset(f"{side}.nc", "w") as series_file:
        for name, size in zip(("time", "lat", "lon"), series.shape):
            series_file.createDimension(name, None if name == "time" else size)
            series_file.createVariable(name, "f8", name)[:] = np.arange(size)
        series_file.createVariable("T", "f8", ("time", "lat", "lon"))[:] = factor * series
