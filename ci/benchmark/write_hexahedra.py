"""Writes three zlib VTU files of 250,000 hexahedra: a result, its reference, and that in another order."""

import meshio  # type: ignore
import numpy as np

SHAPE = (100, 50, 50)
CORNERS = [(0, 0, 0), (1, 0, 0), (1, 1, 0), (0, 1, 0), (0, 0, 1), (1, 0, 1), (1, 1, 1), (0, 1, 1)]

nodes_along = [count + 1 for count in SHAPE]
index = np.arange(np.prod(nodes_along)).reshape(nodes_along)
even = np.indices(nodes_along).reshape(3, -1).T / 50
points = even + 0.05 * np.sin(3 * np.roll(even, 1, axis=1))
cells = np.stack([index[i : i + SHAPE[0], j : j + SHAPE[1], k : k + SHAPE[2]] for i, j, k in CORNERS], axis=-1).reshape(-1, 8)
velocity, pressure = np.sin(7 * points), np.cos(points[cells[:, 0]].sum(axis=1))
meshio.Mesh(points, [("hexahedron", cells)], {"U": velocity}, {"p": [pressure]}).write("result.vtu")

chance = np.random.default_rng(1)
velocity, pressure = (values + 1e-13 * chance.random(values.shape) for values in (velocity, pressure))
meshio.Mesh(points, [("hexahedron", cells)], {"U": velocity}, {"p": [pressure]}).write("reference.vtu")

nodes, order = chance.permutation(len(points)), chance.permutation(len(cells))
shuffled = [("hexahedron", np.argsort(nodes)[cells[order]])]
meshio.Mesh(points[nodes], shuffled, {"U": velocity[nodes]}, {"p": [pressure[order]]}).write("shuffled.vtu")
