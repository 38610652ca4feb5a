"""write_meshes.py SIDE: makes a folder of that name, with SIDE² cells and their fields in each format."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

# Only newer releases of netCDF4 come with types.
# mypy: no-warn-unused-ignores
import meshio  # type: ignore
import netCDF4  # type: ignore
import numpy as np

CAVITY = Path(__file__).resolve().parents[2] / "suites/examples/cavity"

side = int(sys.argv[1])
os.mkdir(sys.argv[1])
os.chdir(sys.argv[1])

index = np.arange((side + 1) ** 2).reshape(side + 1, side + 1)
points = np.stack([index // (side + 1) / side, index % (side + 1) / side, 0.0 * index], axis=-1).reshape(-1, 3)
cells = np.stack([index[:-1, :-1], index[1:, :-1], index[1:, 1:], index[:-1, 1:]], axis=-1).reshape(-1, 4)
velocity, pressure = np.sin(7 * points), np.cos(points[cells[:, 0]].sum(axis=1))
for name in ("r.vtu", "r.vtk", "r.xdmf"):
    meshio.Mesh(points, [("quad", cells)], {"U": velocity}, {"p": [pressure]}).write(name)

chance = np.random.default_rng(1)
nodes, order = chance.permutation(len(points)), chance.permutation(len(cells))
meshio.Mesh(points[nodes], [("quad", np.argsort(nodes)[cells[order]])], {"U": velocity[nodes]}, {"p": [pressure[order]]}).write("shuffled.vtu")

with netCDF4.Dataset("r.nc", "w") as file:
    for axis in "xy":
        file.createDimension(axis, side)
        file.createVariable(axis, "f8", axis)[:] = np.arange(side)
    file.createVariable("p", "f8", ("x", "y"), zlib=True)[:] = pressure.reshape(side, side)

shutil.copytree(CAVITY, "cavity")
for path in Path("cavity/system").iterdir():
    text = path.read_text(encoding="utf-8")
    path.write_text(text.replace("@n@", str(side)).replace("@dt@", "1").replace("@end@", "1"), encoding="utf-8")
subprocess.run(["blockMesh"], cwd="cavity", env={**os.environ, "WM_PROJECT_DIR": "/usr/share/openfoam"}, stdout=subprocess.DEVNULL, check=True)
