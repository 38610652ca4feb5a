"""Meshes of the unit box for tests, and cases whose solver only hands over files that a test wrote."""

import itertools
import json
from pathlib import Path

import meshio
import numpy as np
from calling import Calling
from sandbox import checks_in

CORNERS = [(0, 0, 0), (1, 0, 0), (1, 1, 0), (0, 1, 0), (0, 0, 1), (1, 0, 1), (1, 1, 1), (0, 1, 1)]
SPLITS = {"line": [[0, 1]], "quad": [[0, 1, 2, 3]], "triangle": [[0, 1, 2], [0, 2, 3]], "hexahedron": [list(range(8))],
          "wedge": [[0, 1, 2, 4, 5, 6], [0, 2, 3, 4, 6, 7]],
          "tetra": [[0, 1, 2, 6], [0, 2, 3, 6], [0, 3, 7, 6], [0, 7, 4, 6], [0, 4, 5, 6], [0, 5, 1, 6]]}
DIMENSIONS = {"line": 1, "quad": 2, "triangle": 2, "hexahedron": 3, "wedge": 3, "tetra": 3}


class Mesh:
    """`jitter` moves inner nodes by that part of a spacing, and `layers` makes it so many cells thick."""

    def __init__(self, shape, n, jitter=0.0, layers=None, seed=1):
        counts = [n if a < DIMENSIONS[shape] else 0 for a in range(3)]
        counts[2] = layers or counts[2]
        index = np.arange(np.prod(np.add(counts, 1))).reshape(np.add(counts, 1))
        self.shape = shape
        self.points = np.array(list(itertools.product(*(np.linspace(0, 1, c + 1) for c in counts))))
        shift = jitter / n * np.random.default_rng(seed + n).uniform(-1, 1, self.points.shape)
        self.points += shift * ((self.points > 0) & (self.points < 1))
        boxes = np.indices(np.maximum(counts, 1)).reshape(3, -1, 1)
        self.cells = np.concatenate([index[tuple(boxes + np.array(CORNERS)[split].T[:, None, :])] for split in SPLITS[shape]])

    def centres(self):
        return self.points[self.cells].mean(axis=1)

    def shuffled(self, seed=2):
        rng = np.random.default_rng(seed)
        order = rng.permutation(len(self.points))
        self.points, self.cells = self.points[order], rng.permutation(np.argsort(order)[self.cells])
        return self

    def broken_up(self):
        """Each cell gets nodes of its own."""
        self.points, self.cells = self.points[self.cells.ravel()], np.arange(self.cells.size).reshape(self.cells.shape)
        return self

    def keep(self, test):
        self.cells = self.cells[test(*self.centres().T)]
        return self

    def write(self, path, nodes=None, cells=None):
        """Fields are functions of x, y and z."""
        def at(fields, points):
            return {name: np.transpose(f(*points.T)) for name, f in (fields or {}).items()}
        Path(path).parent.mkdir(parents=True, exist_ok=True)
        meshio.Mesh(self.points, [(self.shape, self.cells)], at(nodes, self.points),
                    {name: [values] for name, values in at(cells, self.centres()).items()}).write(path)


def series(path, files):
    """A .pvd file from times to names."""
    rows = "".join(f'<DataSet timestep="{t}" file="{name}"/>' for t, name in files.items())
    Path(path).write_text(f'<VTKFile type="Collection"><Collection>{rows}</Collection></VTKFile>')


class Cases(Calling):
    def case(self, checks, source="r{n}", solver=None, **keys):
        """Its solver copies the content of the folder `source`, and its result is r.vtu."""
        solver = {"command": ["cp", "-r", f"{{case_dir}}/{source}/.", "."], "result": {"file": "r.vtu"}, **(solver or {})}
        case = {"parameters": {"n": 4}, "solver": {k: v for k, v in solver.items() if v is not None}, "checks": checks, **keys}
        Path("case.json").write_text(json.dumps(case))

    def gate(self, code, *parts, options="--strict"):
        printed = self.shell(f"machgate run case.json -v {options}", code)
        for part in parts:
            self.assertIn(part, printed)
        return checks_in("machgate-out")

    def values(self, code=0, options="--strict"):
        return [m.get("value") for check in self.gate(code, options=options) for m in check.get("measurements", [])]
