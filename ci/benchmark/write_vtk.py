"""Writes VTK files of a million cells, with raw appended data: each mesh as a result, and as its reference.

The references of the hexahedra and of the tetrahedra have their cells and their nodes in a random order."""

from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]

CORNERS = [(0, 0, 0), (1, 0, 0), (1, 1, 0), (0, 1, 0), (0, 0, 1), (1, 0, 1), (1, 1, 1), (0, 1, 1)]
TETRAHEDRA_OF_A_CUBE = [[0, 1, 2, 6], [0, 2, 3, 6], [0, 3, 7, 6], [0, 7, 4, 6], [0, 4, 5, 6], [0, 5, 1, 6]]
VTK_TYPES = {"f": "Float64", "i": "Int64", "u": "UInt8"}
CHANCE = np.random.default_rng(1)


def noisy(values: Array) -> Array:
    return np.asarray(values + 1e-13 * CHANCE.random(values.shape))


def write(path: str, kind: str, of_whole: str, of_piece: str, sections: dict[str, dict[str, Array]]) -> None:
    """`of_whole` and `of_piece` are the attributes of those two elements."""
    head = f'<VTKFile type="{kind}" version="1.0" byte_order="LittleEndian" header_type="UInt64"><{kind} {of_whole}><Piece {of_piece}>'
    data = bytearray()
    for section, arrays in sections.items():
        head += f"<{section}>"
        for name, values in arrays.items():
            head += f'<DataArray type="{VTK_TYPES[values.dtype.kind]}" Name="{name}" NumberOfComponents="{values[0].size}" format="appended" offset="{len(data)}"/>'
            data += values.nbytes.to_bytes(8, "little") + values.tobytes()
        head += f"</{section}>"
    head += f'</Piece></{kind}><AppendedData encoding="raw">_'
    Path(path).write_bytes(head.encode() + data + b"\n</AppendedData></VTKFile>")


def write_unstructured(path: str, cell_type: int, points: Array, cells: Array) -> None:
    ends = np.arange(1, len(cells) + 1) * cells.shape[1]
    sections = {
        "Points": {"points": points},
        "Cells": {"connectivity": cells.ravel(), "offsets": ends, "types": np.full(len(cells), cell_type, "u1")},
        "PointData": {"U": noisy(np.sin(7 * points))},
        "CellData": {"p": noisy(np.cos(points[cells[:, 0]].sum(axis=1)))},
    }
    write(path, "UnstructuredGrid", "", f'NumberOfPoints="{len(points)}" NumberOfCells="{len(cells)}"', sections)


def write_with_shuffled_copy(stem: str, cell_type: int, points: Array, cells: Array) -> None:
    write_unstructured(f"{stem}_result.vtu", cell_type, points, cells)
    order = CHANCE.permutation(len(points))
    write_unstructured(f"{stem}_reference.vtu", cell_type, points[order], np.argsort(order)[cells[CHANCE.permutation(len(cells))]])


def warped_cube(side: int) -> tuple[Array, Array]:
    """Its nodes, and its hexahedra."""
    index = np.arange((side + 1) ** 3).reshape([side + 1] * 3)
    even = np.indices(index.shape).reshape(3, -1).T / side
    cells = np.stack([index[i : i + side, j : j + side, k : k + side].ravel() for i, j, k in CORNERS], axis=1)
    return even + 0.03 * np.sin(3 * np.roll(even, 1, axis=1)), cells


write_with_shuffled_copy("hexahedra", 12, *warped_cube(100))
nodes, cubes = warped_cube(55)
write_with_shuffled_copy("tetrahedra", 10, nodes, cubes[:, TETRAHEDRA_OF_A_CUBE].reshape(-1, 4))
EXTENT = "0 100 0 100 0 100"
for role in "result", "reference":
    pressure = noisy(np.sin(np.arange(100**3)))
    write(f"image_{role}.vti", "ImageData", f'WholeExtent="{EXTENT}" Origin="0 0 0" Spacing="0.01 0.01 0.01"', f'Extent="{EXTENT}"', {"CellData": {"p": pressure}})
