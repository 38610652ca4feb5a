"""`compare` of HDF5, netCDF and NumPy files against h5diff, netCDF4 and NumPy, and its memory.

Needs: python3-numpy python3-h5py python3-netcdf4 hdf5-tools
"""

import subprocess
import sys
from collections.abc import Iterator

from measuring import HERE, MACHGATE, Figure, against_peer, cost_of, python, seconds

NUMPY = "import sys, numpy as np; sys.exit(not np.allclose(*map(np.load, sys.argv[1:]), rtol=1e-9, atol=0))"
NETCDF = """
import sys, netCDF4, numpy as np
result, reference = map(netCDF4.Dataset, sys.argv[1:])
for file in result, reference:
    file.set_always_mask(False)
sys.exit(not all(np.allclose(result[name][:], reference[name][:], rtol=1e-9, atol=0) for name in reference.variables))
"""


def files(ending: str) -> list[str]:
    return [f"result.{ending}", f"reference.{ending}"]


def figures() -> Iterator[Figure]:
    subprocess.run([sys.executable, HERE / "write_arrays.py"], check=True)
    for what, ending, peer, least in (
        ("`h5diff -p` against `compare`, three fields of 160³", "h5", seconds("h5diff", "-p", "1e-9", *files("h5")), 1.5),
        ("netCDF4 and `allclose` against `compare`, 300 times of 180 × 200", "nc", python(NETCDF, *files("nc")), 1.5),
        ("NumPy against `compare`, `.npy` files of 160³", "npy", python(NUMPY, *files("npy")), 2.5),
    ):
        yield against_peer(what, peer, seconds(MACHGATE, "compare", *files(ending), "--rtol", "1e-9"), least)
    megabytes = cost_of(MACHGATE, "compare", *files("h5"), "--rtol", "1e-9").peak_bytes / 1e6
    yield Figure("megabytes of memory to compare those HDF5 files", "98 MB each", megabytes, at_most=40)
