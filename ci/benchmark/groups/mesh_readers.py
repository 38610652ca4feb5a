"""`compare` of two Exodus files against VTK, and of two AMReX plotfiles against yt. The peers only read them.

Needs: python3-numpy python3-netcdf4 python3-vtk9 python3-yt
"""

import subprocess
import sys
from collections.abc import Iterator

from measuring import HERE, MACHGATE, Figure, against_peer, python, seconds

# Only the one reader is imported, and it skips the sets. By default it would also renumber the nodes, which is far slower.
READ_WITH_VTK = """
import sys
from vtkmodules.vtkIOExodus import vtkExodusIIReader
for path in sys.argv[1:]:
    reader = vtkExodusIIReader()
    reader.SetFileName(path)
    reader.SetSqueezePoints(False)
    reader.UpdateInformation()
    for kind in reader.NODAL, reader.ELEM_BLOCK:
        reader.SetAllArrayStatus(kind, 1)
    reader.Update()
    assert reader.GetOutput().GetNumberOfCells() == 1e6
"""

READ_WITH_YT = """
import sys, yt
for path in sys.argv[1:]:
    plotfile = yt.load(path)
    cells = plotfile.all_data()
    assert all(len(cells[field]) > 1e6 for field in plotfile.field_list)
"""


def figures() -> Iterator[Figure]:
    subprocess.run([sys.executable, "-B", HERE / "write_million_cells.py"], check=True)
    for what, program, paths in (
        ("VTK's reading against `compare`, Exodus files of 1e6 cells", READ_WITH_VTK, ("result.e", "reference.e")),
        ("yt's reading against `compare`, plotfiles of 1e6 cells", READ_WITH_YT, ("result", "reference")),
    ):
        yield against_peer(what, python(program, *paths), seconds(MACHGATE, "compare", *paths, "--atol", "1e-10"), 2)
