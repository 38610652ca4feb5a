"""Large files of text: two CSV files against pandas, legacy VTK against meshio, and an OpenFOAM case against VTK's reader.

Needs: python3-numpy python3-pandas python3-meshio python3-vtk9 openfoam
"""

import os
import shutil
import subprocess
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
from measuring import MACHGATE, ROOT, Figure, against_peer, python, seconds
from numpy.typing import NDArray

PANDAS = """
import sys, numpy, pandas
result, reference = (pandas.read_csv(path) for path in sys.argv[1:])
sys.exit(not numpy.allclose(result, reference, rtol=0, atol=1e-10))
"""
MESHIO = "import sys, meshio; meshio.read(sys.argv[1])"
VTK = """
import sys
from vtkmodules.vtkIOGeometry import vtkOpenFOAMReader
reader = vtkOpenFOAMReader()
reader.SetFileName(sys.argv[1])
reader.CreateCellToPointOff()
reader.UpdateTimeStep(1.0)
sys.exit(reader.GetOutput().GetBlock(0).GetCellData().GetArray("U").GetNumberOfTuples() != 360000)
"""


def as_text(row: str, values: NDArray[Any]) -> str:
    return (row * len(values)) % tuple(values.ravel().tolist())


def write_tables(chance: np.random.Generator) -> None:
    """Three positions and four fields, with all their digits. The fields differ in the last few."""
    positions = np.stack(np.meshgrid(*((np.arange(n) + 0.5) / n for n in (70, 100, 100)), indexing="ij")[::-1], axis=-1).reshape(-1, 3)
    fields = chance.normal(size=(len(positions), 4))
    for name, noise in ("result.csv", 1e-13), ("reference.csv", 0.0):
        rows = np.hstack([positions, fields + noise * chance.random(fields.shape)])
        Path(name).write_text("x,y,z,u,v,w,p\n" + as_text("%r,%r,%r,%r,%r,%r,%r\n", rows), encoding="ascii")


def write_triangles(chance: np.random.Generator, side: int = 500) -> None:
    """A square of triangles whose nodes are moved at random, with a field on the nodes and one on the cells."""
    index = np.arange((side + 1) ** 2).reshape(side + 1, side + 1)
    nodes = np.stack([index % (side + 1), index // (side + 1), 0 * index], axis=-1).reshape(-1, 3) / side
    nodes[:, :2] += 0.2 / side * chance.random((len(nodes), 2))
    corners = np.stack([index[:-1, :-1], index[:-1, 1:], index[1:, 1:], index[1:, :-1]], axis=-1).reshape(-1, 4)
    cells = corners[:, [0, 1, 2, 0, 2, 3]].reshape(-1, 3)
    sections = [
        "# vtk DataFile Version 4.2\ntriangles\nASCII\nDATASET UNSTRUCTURED_GRID\n",
        f"POINTS {len(nodes)} double\n" + as_text("%r %r %r\n", nodes),
        f"CELLS {len(cells)} {4 * len(cells)}\n" + as_text("3 %d %d %d\n", cells),
        f"CELL_TYPES {len(cells)}\n" + "5\n" * len(cells),
    ]
    for part, name, count in ("POINT_DATA", "u", len(nodes)), ("CELL_DATA", "p", len(cells)):
        sections.append(f"{part} {count}\nSCALARS {name} double 1\nLOOKUP_TABLE default\n" + as_text("%r\n", chance.normal(size=count)))
    Path("triangles.vtk").write_text("".join(sections), encoding="ascii")


def write_cavity(chance: np.random.Generator, side: int = 600) -> None:
    """The mesh of the example, by blockMesh, with a velocity and a pressure at t = 1."""
    shutil.copytree(ROOT / "suites/examples/cavity/system", "cavity/system")
    for path in Path("cavity/system").iterdir():
        text = path.read_text(encoding="utf-8").replace("writeCompression on", "writeCompression off")
        path.write_text(text.replace("@n@", str(side)).replace("@end@", "1").replace("@dt@", "1"), encoding="utf-8")
    environment = {**os.environ, "WM_PROJECT_DIR": "/usr/share/openfoam"}
    subprocess.run(["blockMesh", "-case", "cavity"], env=environment, stdout=subprocess.DEVNULL, check=True)
    Path("cavity/1").mkdir()
    Path("cavity/cavity.foam").touch()
    for name, kind, row in ("U", "vector", "(%.12g %.12g %.12g)\n"), ("p", "scalar", "%.12g\n"):
        values = as_text(row, chance.normal(size=(side**2, row.count("%"))))
        Path("cavity/1", name).write_text(
            f"FoamFile {{ version 2.0; format ascii; class vol{kind.title()}Field; object {name}; }}\n"
            f"dimensions [0 0 0 0 0 0 0];\ninternalField nonuniform List<{kind}>\n{side**2}\n(\n{values})\n;\n"
            "boundaryField { lid { type zeroGradient; } walls { type zeroGradient; } flat { type empty; } }\n",
            encoding="ascii",
        )


def figures() -> Iterator[Figure]:
    chance = np.random.default_rng(1)
    write_tables(chance)
    tables = "result.csv", "reference.csv"
    ours = seconds(MACHGATE, "compare", *tables, "--atol", "1e-10")
    yield against_peer("pandas against `compare`, two CSV files of 700,000 × 7", python(PANDAS, *tables), ours, 4)
    write_triangles(chance)
    ours = seconds(MACHGATE, "inspect", "triangles.vtk")
    yield against_peer("meshio against `inspect`, legacy VTK as text, 500,000 triangles", python(MESHIO, "triangles.vtk"), ours, 4)
    write_cavity(chance)
    ours = seconds(MACHGATE, "inspect", "cavity")
    yield against_peer("VTK's reader against `inspect`, OpenFOAM as text, 360,000 cells", python(VTK, "cavity/cavity.foam"), ours, 1.5)
