"""`compare` of two VTU files against meshio, which only reads them.

Needs: python3-numpy python3-meshio
"""

import subprocess
import sys
from collections.abc import Iterator

from measuring import HERE, MACHGATE, Figure, against_peer, python, seconds

READ = "import sys, meshio; [meshio.read(path) for path in sys.argv[1:]]"


def figures() -> Iterator[Figure]:
    subprocess.run([sys.executable, HERE / "write_hexahedra.py"], check=True)
    for what, other, least in (("meshio's reading against `compare`, 250,000 hexahedra", "reference.vtu", 3), ("the same, shuffled", "shuffled.vtu", 1.5)):
        ours = seconds(MACHGATE, "compare", "result.vtu", other, "--atol", "1e-10")
        yield against_peer(what, python(READ, "result.vtu", other), ours, least, rounds=10)
