"""A golden of 128³ values on a lattice, against plain passes that keep the field as a NumPy file.

The "solver" only copies an HDF5 file, and each plain pass starts by making the same copy.

Needs: python3-numpy python3-h5py
"""

import json
import shutil
from collections.abc import Iterator
from pathlib import Path

import h5py  # type: ignore
import numpy as np
from measuring import MACHGATE, Figure, against_peer, cost_of, python, seconds

CASE = {
    "solver": {"command": ["cp", "{case_dir}/stored.h5", "result.h5"], "result": {"file": "result.h5", "axes": ["x", "y", "z"]}},
    "checks": [{"kind": "golden", "rtol": 1e-9}],
}

READ = """
import shutil, h5py, numpy
u = h5py.File(shutil.copy("stored.h5", "result.h5"))["u"][:]
"""
SAVE = READ + 'numpy.save("golden.npy", u)'
CHECK = READ + 'assert numpy.allclose(u, numpy.load("golden.npy"), rtol=1e-9, atol=0)'


def bless_anew() -> float:
    shutil.rmtree("case.golden", ignore_errors=True)
    return cost_of(MACHGATE, "bless", "case.json", "--reason", "To be timed.").seconds


def figures() -> Iterator[Figure]:
    centres = (np.arange(128) + 0.5) / 128
    x, y, z = np.meshgrid(centres, centres, centres, indexing="ij", sparse=True)
    with h5py.File("stored.h5", "w") as file:
        file.update(x=centres, y=centres, z=centres, u=np.sin(5 * x) * np.cos(3 * y) + z + 2)
    Path("case.json").write_text(json.dumps(CASE), encoding="utf-8")
    yield against_peer("a plain pass against `bless`, 128³ values", python(SAVE), bless_anew, 0.5)
    yield against_peer("a plain pass against `golden`, 128³ values", python(CHECK), seconds(MACHGATE, "run", "case.json"), 0.5)
