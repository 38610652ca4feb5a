"""`compare` on meshes that are large enough for threads to share, and for many blocks in each array."""

import unittest

import numpy as np
from meshes import Mesh
from sandbox import Sandboxed

SIDE = 22


def fields(wrong_at=None):
    def p(x, y, z):
        values = np.sin(3 * x + y) + z
        if wrong_at is not None:
            values[np.argmin(np.abs(np.transpose([x, y, z]) - wrong_at).sum(axis=1))] += 1e-6
        return values
    return {"nodes": {"U": lambda x, y, z: [x * y, y - z, z * z]}, "cells": {"p": p}}


class Large(Sandboxed):
    def compare(self, code):
        """One core must say the same as all."""
        said = self.shell("machgate compare a.vtu b.vtu --atol 1e-12", code)
        self.assertEqual(said, self.shell("taskset -c $(taskset -cp $$ | grep -o '[0-9]*$') machgate compare a.vtu b.vtu --atol 1e-12", code))
        return said

    def test_one_wrong_cell_is_found_in_any_order(self):
        Mesh("hexahedron", SIDE, 0.2).write("a.vtu", **fields())
        for change in (lambda mesh: mesh, Mesh.shuffled, lambda mesh: mesh.broken_up().shuffled()):
            other = change(Mesh("hexahedron", SIDE, 0.2))
            other.write("b.vtu", **fields())
            self.assertIn("2 passed", self.compare(0))
            for corner in (0, 1):
                other.write("b.vtu", **fields(wrong_at=corner))
                self.assertRegex(self.compare(1), rf"FAIL  p.* at x = 0.{9 * corner}.*; 1 of {SIDE ** 3} points differ")

    def test_a_mesh_that_is_a_copy_but_for_one_node_is_measured_itself(self):
        mesh = Mesh("hexahedron", SIDE)
        mesh.write("a.vtu", cells={"p": lambda x, y, z: 0 * x})
        node = np.abs(mesh.points - 0.9).sum(axis=1).argmin()
        mesh.points[node, 0] += 1e-3
        mesh.write("b.vtu", cells={"p": lambda x, y, z: 0 * x})
        self.assertIn("the meshes differ", self.compare(1))
        mesh.points[node, 0] -= 0.5
        mesh.write("b.vtu", cells={"p": lambda x, y, z: 0 * x})
        self.assertRegex(self.compare(2), "b.vtu: .*inverted")

    def test_copies_of_a_folded_mesh_are_refused(self):
        mesh = Mesh("hexahedron", SIDE)
        mesh.points[np.abs(mesh.points - 0.5).sum(axis=1).argmin(), 0] += 0.3
        for path in "a.vtu", "b.vtu":
            mesh.write(path, **fields())
        self.assertIn("inverted", self.compare(2))


if __name__ == "__main__":
    unittest.main()
