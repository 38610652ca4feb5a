"""The sources of a manufactured solution, against SymPy.

Needs: python3-sympy
"""

import sys
from collections.abc import Iterator

from measuring import HERE, MACHGATE, Figure, against_peer, seconds


def figures() -> Iterator[Figure]:
    case = HERE / "navier_stokes.json"
    sympy = seconds(sys.executable, HERE / "sympy_sources.py", case)
    yield against_peer("SymPy against `sources`, 3D Navier-Stokes", sympy, seconds(MACHGATE, "sources", case), 10, rounds=2)
