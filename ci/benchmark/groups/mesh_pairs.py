"""`compare` of two VTK files of a million cells against VTK, which only reads them.

Needs: python3-numpy python3-vtk9
"""

import subprocess
import sys
from collections.abc import Iterator

from measuring import HERE, MACHGATE, Figure, against_peer, python, seconds

# Only the module of the XML readers is imported.
READ = """
import sys
from vtkmodules.vtkIOXML import vtkXMLImageDataReader, vtkXMLUnstructuredGridReader
for path in sys.argv[1:]:
    reader = vtkXMLImageDataReader() if path.endswith(".vti") else vtkXMLUnstructuredGridReader()
    reader.SetFileName(path)
    reader.Update()
    assert reader.GetOutput().GetNumberOfCells() > 0.99e6
"""


def figures() -> Iterator[Figure]:
    subprocess.run([sys.executable, HERE / "write_vtk.py"], check=True)
    for what, pattern in (
        ("VTU files of 1e6 hexahedra, one shuffled", "hexahedra_{}.vtu"),
        ("VTU files of 1e6 tetrahedra, one shuffled", "tetrahedra_{}.vtu"),
        ("VTI files of 1e6 cells", "image_{}.vti"),
    ):
        paths = [pattern.format(role) for role in ("result", "reference")]
        ours = seconds(MACHGATE, "compare", *paths, "--atol", "1e-10")
        yield against_peer(f"VTK's reading against `compare`, {what}", python(READ, *paths), ours, 0.5)
