"""Writes AMReX plotfiles for tests. test_amrex.py shows that yt reads them as they are meant."""

import itertools
import shutil
from pathlib import Path

import numpy as np

BITS = {8: "64 11 52 0 1 12 0 1023", 4: "32 8 23 0 1 9 0 127"}


def blocks(low, high, size):
    """Boxes of at most so many cells along each axis. A box is its first index, and the one after its last."""
    starts = itertools.product(*(range(a, b, size) for a, b in zip(low, high)))
    return [(start, tuple(np.minimum(np.add(start, size), high))) for start in starts]


def nested(n, dimensions, levels=2, ratio=2, size=4):
    """The unit box with n cells along each axis. Each level covers the middle half of the one before."""
    boxes, low, high = [], 0, n
    for _ in range(levels):
        boxes.append(blocks([low] * dimensions, [high] * dimensions, size))
        quarter = (high - low) // 4
        low, high = (low + quarter) * ratio, (high - quarter) * ratio
    return Plotfile([n] * dimensions, boxes, ratio)


def box_text(low, high, nodal=0):
    rows = low, np.subtract(high, 1 - nodal), [nodal] * len(low)
    return "(" + " ".join("(" + ",".join(map(str, row)) + ")" for row in rows) + ")"


def line(numbers):
    return " ".join(repr(float(number)) for number in numbers)


class Plotfile:
    """A field is a function of x, y, z and the level."""

    def __init__(self, cells, boxes, ratio=2):
        self.cells, self.boxes, self.dimensions = np.array(cells), boxes, len(cells)
        self.ratio = np.broadcast_to(ratio, self.dimensions)
        self.low, self.high = np.zeros(self.dimensions), np.ones(self.dimensions)
        self.first = np.zeros(self.dimensions, int)  # the index of the coarsest level's first cell
        self.time, self.steps, self.coordinates = 0.5, 7, 0
        self.kind, self.version, self.ghosts, self.files = "<f8", 1, 0, 2
        self.displacements = None

    def having(self, **settings):
        assert settings.keys() <= vars(self).keys()
        vars(self).update(settings)
        return self

    def spacing(self, level):
        return np.subtract(self.high, self.low) / (self.cells * self.ratio ** level)

    def positions(self, level, low, high, shift=0.5):
        """x, y and z of a box's points, with x varying fastest."""
        indices = np.indices(np.subtract(high, low)).reshape(self.dimensions, -1, order="F").T + low
        return np.pad(self.low + (indices + shift) * self.spacing(level), ((0, 0), (0, 3 - self.dimensions))).T

    def uncovered(self, fields):
        """The columns that machgate should find, in its order."""
        rows = []
        for level, boxes in enumerate(self.boxes):
            for box in boxes:
                at = self.positions(level, *box)
                index = (at[:self.dimensions].T - self.low) / self.spacing(level + 1)
                keep = np.ones(len(index), bool)
                for low, high in self.boxes[level + 1] if level + 1 < len(self.boxes) else []:
                    keep &= ~((index >= low) & (index < high)).all(axis=1)
                values = [np.asarray(f(*at, level), self.kind) for f in fields.values()]
                rows.append(np.array([*at, np.full(len(keep), self.spacing(level).prod()), *values])[:, keep])
        return dict(zip(["x", "y", "z", "volume", *fields], np.hstack(rows)))

    def index_text(self, level, low, high, nodal=0):
        first = self.first * self.ratio ** level
        return box_text(first + low, first + high, nodal)

    def write_multifab(self, stem, level, functions, nodal=0):
        kind, boxes = np.dtype(self.kind), self.boxes[level]
        order = range(1, kind.itemsize + 1)[::-1 if self.kind[0] == "<" else 1]
        real = f"((8, ({BITS[kind.itemsize]})),({kind.itemsize}, ({' '.join(map(str, order))})))"
        files, places, ranges = {}, [], []
        for number, (low, high) in enumerate(boxes):
            low, high = np.subtract(low, self.ghosts), np.add(high, self.ghosts)
            at = self.positions(level, low, high + nodal, 0 if nodal else 0.5)
            values = np.array([np.broadcast_to(f(*at, level), len(at[0])) for f in functions], kind)
            name = f"{stem.name}_D_{number % self.files:05}"
            content = files.setdefault(name, bytearray())
            places.append(f"FabOnDisk: {name} {len(content)}")
            if self.version == 1:
                content += f"FAB {real}{self.index_text(level, low, high, nodal)} {len(values)}\n".encode()
            content += values.tobytes()
            ranges.append([values.min(axis=1), values.max(axis=1)])
        ghosts = self.ghosts if np.isscalar(self.ghosts) else f"({','.join(map(str, self.ghosts))})"
        lines = [self.version, 1, len(functions), ghosts, f"({len(boxes)} 0", *(self.index_text(level, *box, nodal) for box in boxes), ")",
                 len(boxes), *places, ""]
        for end in (0, 1) if self.version != 2 else ():
            rows = [row[end] for row in ranges]
            if self.version == 4:
                rows = [(np.min, np.max)[end](rows, axis=0)]
            else:
                lines.append(f"{len(rows)},{len(functions) if rows else 0}")
            lines += ["".join(f"{value:.17e}," for value in row) for row in rows] + [""]
        stem.parent.mkdir(parents=True, exist_ok=True)
        Path(f"{stem}_H").write_text("\n".join(map(str, lines + [real] * (self.version > 1))) + "\n")
        for name, content in files.items():
            (stem.parent / name).write_bytes(content)

    def write(self, path, fields):
        shutil.rmtree(path, ignore_errors=True)
        levels = range(len(self.boxes))
        lines = ["HyperCLaw-V1.1", len(fields), *fields, self.dimensions, self.time, levels[-1], line(self.low), line(self.high),
                 f"{self.ratio[0]} " * levels[-1],
                 " ".join(self.index_text(level, 0 * self.cells, self.cells * self.ratio ** level) for level in levels),
                 f"{self.steps} " * len(levels), *(line(self.spacing(level)) for level in levels), self.coordinates, 0]
        for level, boxes in enumerate(self.boxes):
            lines += [f"{level} {len(boxes)} {self.time}", self.steps]
            lines += [line(ends) for box in boxes for ends in (self.low + np.array(box) * self.spacing(level)).T]
            lines.append(f"Level_{level}/Cell")
            self.write_multifab(Path(path, lines[-1]), level, fields.values())
        if self.displacements:
            lines += [1, self.dimensions, *(f"amrexvec_nu_{axis}" for axis in "xyz"[:self.dimensions])]
            for level in levels:
                lines.append(f"Level_{level}/Nu_nd")
                self.write_multifab(Path(path, lines[-1]), level, self.displacements, nodal=1)
        Path(path, "Header").write_text("\n".join(map(str, lines)) + "\n")
        return self
