"""Writes a result and its reference of a million hexahedra, as Exodus files and as AMReX plotfiles."""

import sys
from collections.abc import Callable
from pathlib import Path

# Only newer releases of netCDF4 come with types.
# mypy: no-warn-unused-ignores
import netCDF4  # type: ignore
import numpy as np
from numpy.typing import NDArray

sys.path.append(str(Path(__file__).resolve().parents[2] / "harness/tests/support"))
from plotfiles import nested  # type: ignore

Values = NDArray[np.float64]

SIDE = 100
CORNERS = [(0, 0, 0), (1, 0, 0), (1, 1, 0), (0, 1, 0), (0, 0, 1), (1, 0, 1), (1, 1, 1), (0, 1, 1)]
CHANCE = np.random.default_rng(1)


def noisy(values: Values) -> Values:
    return values + 1e-13 * CHANCE.random(values.shape)


def letters(*names: str) -> NDArray[np.bytes_]:
    return np.array([list(name.ljust(33, "\0")) for name in names], "S1")


def write_exodus(path: str) -> None:
    """One block with three variables on its nodes and one on its elements. Its floor is a side set and a node set."""
    index = np.arange(1, (SIDE + 1) ** 3 + 1, dtype="i4").reshape([SIDE + 1] * 3)
    even = np.indices(index.shape).reshape(3, -1) / SIDE
    points = even + 0.03 * np.sin(3 * np.roll(even, 1, axis=0))
    cells = np.stack([index[i : i + SIDE, j : j + SIDE, k : k + SIDE].ravel() for i, j, k in CORNERS], axis=1)
    floor = np.arange(1, len(cells) + 1, SIDE, dtype="i4")
    one = np.ones(1, "i4")
    variables = {
        "time_whole": ("time_step", np.zeros(1)),
        "eb_prop1": ("num_el_blk", one),
        "eb_status": ("num_el_blk", one),
        "connect1": ("num_el_in_blk1 num_nod_per_el1", cells),
        "ss_prop1": ("num_side_sets", one),
        "ss_status": ("num_side_sets", one),
        "elem_ss1": ("num_side_ss1", floor),
        "side_ss1": ("num_side_ss1", np.full_like(floor, 5)),
        "ns_prop1": ("num_node_sets", one),
        "ns_status": ("num_node_sets", one),
        "node_ns1": ("num_nod_ns1", index[:, :, 0].ravel()),
        "name_nod_var": ("num_nod_var len_name", letters("u", "v", "w")),
        "name_elem_var": ("num_elem_var len_name", letters("p")),
        "vals_elem_var1eb1": ("time_step num_el_in_blk1", noisy(np.cos(points.sum(axis=0)[None, cells[:, 0] - 1]))),
    }
    for number, (axis, values) in enumerate(zip("xyz", points), 1):
        variables[f"coord{axis}"] = ("num_nodes", values)
        variables[f"vals_nod_var{number}"] = ("time_step num_nodes", noisy(np.sin(7 * values[None])))
    with netCDF4.Dataset(path, "w", format="NETCDF3_64BIT_OFFSET") as file:
        file.set_fill_off()
        file.setncatts({"title": path, "api_version": np.float32(8.11), "version": np.float32(8.11)})
        file.setncatts({"file_size": np.int32(1), "floating_point_word_size": np.int32(8)})
        for name, size in {"time_step": None, "num_dim": 3, "len_string": 33, "num_elem": len(cells)}.items():
            file.createDimension(name, size)
        for name, (dimensions, values) in variables.items():
            for dimension, size in zip(dimensions.split(), np.shape(values)):
                if dimension not in file.dimensions:
                    file.createDimension(dimension, size)
            file.createVariable(name, np.asarray(values).dtype, dimensions.split())
        file["connect1"].elem_type = "HEX8"
        for name in "eb_prop1", "ss_prop1", "ns_prop1":
            file[name].setncattr("name", "ID")
        for name, (_, values) in variables.items():
            file[name][...] = values


def wave(number: int) -> Callable[[Values, Values, Values, int], Values]:
    return lambda x, y, z, level: noisy(np.sin(number * x + y - z))


for stem in "result", "reference":
    write_exodus(f"{stem}.e")
    # Three levels of 72³ cells, in boxes of 16³, leave 1,026,432 uncovered.
    nested(72, 3, levels=3, size=16).write(stem, {f"q{number}": wave(number) for number in range(5)})
