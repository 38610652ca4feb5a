"""How the time and the memory of reading a mesh grow with its size.

Needs: python3-numpy python3-meshio python3-h5py python3-netcdf4 openfoam
"""

import gzip
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path

from measuring import HERE, MACHGATE, Figure, cost_of, growth

FILES = {"VTU": "r.vtu", "legacy VTK": "r.vtk", "XDMF": "r.xdmf", "netCDF": "r.nc", "OpenFOAM": "cavity"}


def refusals() -> Figure:
    packed = gzip.compress(bytes(1 << 24))
    Path("316/cavity/0/p").unlink()
    Path("316/cavity/0/p.gz").write_bytes(packed[:-4] * 128 + (1 << 31).to_bytes(4, "little"))
    Path("vast.vti").write_text(
        '<VTKFile type="ImageData"><ImageData WholeExtent="0 999 0 999 0 999"><Piece Extent="0 999 0 999 0 999"/></ImageData></VTKFile>',
        encoding="ascii",
    )
    slowest = max(cost_of(MACHGATE, "inspect", path, code=2, cap=10**9).seconds for path in ("316/cavity", "vast.vti"))
    return Figure("seconds to refuse a small file of vast content", "slowest of 2", slowest, at_most=1)


def figures() -> Iterator[Figure]:
    for side in ("316", "1000"):
        subprocess.run([sys.executable, HERE / "write_meshes.py", side], check=True)
    commands = {f"`inspect` of {name}": ["inspect", "{}/" + path] for name, path in FILES.items()}
    commands["`compare` with a shuffled VTU"] = ["compare", "{}/r.vtu", "{}/shuffled.vtu"]
    for what, words in commands.items():
        large, small = ([cost_of(MACHGATE, *(word.format(side) for word in words)) for _ in range(2)] for side in (1000, 316))
        yield from growth(f"{what}, 1e6 cells against 1e5", large, small)
    yield refusals()
