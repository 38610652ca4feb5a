"""Cells are checked and paired many at a time, and by several threads. A fault must be found wherever it falls."""

import json
import unittest

import numpy as np
from calling import Calling
from meshes import Mesh


def smooth(x, y, z):
    return np.sin(3 * x + y) + z


class Overlaps(Calling):
    def repeats(self, mesh):
        mesh.write("a.vtu")
        return json.loads(self.shell("machgate inspect a.vtu --json"))["repeats"]

    def test_a_cell_inside_another_is_found_at_any_place_in_the_list(self):
        for shape, side in ("hexahedron", 4), ("wedge", 4), ("tetra", 3), ("quad", 9):
            for place in 0, 15, 16, 31, 32, 33, 64:
                mesh = Mesh(shape, side, 0.1).shuffled()
                inner = mesh.cells[5].copy()
                mesh.points = np.vstack([mesh.points, 0.9 * mesh.points[inner[-1]] + 0.1 * mesh.centres()[5]])
                inner[-1] = len(mesh.points) - 1
                mesh.cells = np.insert(mesh.cells, place, inner, axis=0)
                mesh.write("a.vtu")
                said = self.shell("machgate inspect a.vtu", 2)
                self.assertIn("overlap", said)
                self.assertRegex(said, rf"[a-z] {place} at ")

    def test_repeats_are_counted_in_both_halves_of_a_large_mesh(self):
        mesh = Mesh("hexahedron", 17).shuffled()
        self.assertEqual(self.repeats(mesh), 0)
        mesh.cells = np.vstack([mesh.cells[-3:], mesh.cells, mesh.cells[:4], mesh.cells[-10:-5]])
        self.assertEqual(self.repeats(mesh), 12)

    def test_a_node_with_very_many_cells(self):
        mesh, count = Mesh("triangle", 1), 600
        angles = 2 * np.pi * np.arange(count) / count
        mesh.points = np.vstack([[0, 0, 0], np.transpose([np.cos(angles), np.sin(angles), 0 * angles])])
        mesh.cells = np.transpose([np.zeros(count, int), 1 + np.arange(count), 1 + (np.arange(count) + 1) % count])
        self.assertEqual(self.repeats(mesh), 0)
        mesh.cells = np.vstack([mesh.cells, [0, 1, 3]])
        mesh.write("a.vtu")
        self.assertRegex(self.shell("machgate inspect a.vtu", 2), "triangle 0 .* triangle 600 .* overlap")


class FewerDigits(Calling):
    """The reference is in another order and in single precision, so hardly a centre is the same."""

    def compare(self, mesh, code, change=lambda points, values: None):
        values = smooth(*mesh.centres().T)
        mesh.write("a.vtu", cells={"p": lambda x, y, z: values})
        order = np.random.default_rng(4).permutation(len(values))
        other = Mesh(mesh.shape, 1)
        other.points, other.cells, values = mesh.points.astype("f4"), mesh.cells[order], values[order]
        change(other.points, values)
        other.write("b.vtu", cells={"p": lambda x, y, z: values})
        return self.shell("machgate compare a.vtu b.vtu --atol 0", code)

    def test_one_wrong_value_and_one_moved_node_are_found(self):
        def wrong_value(points, values):
            values[77] += 1e-9

        def moved_node(points, values):
            points[2500, 0] += 1e-4

        mesh = Mesh("quad", 75, 0.2)
        self.assertIn("1 passed", self.compare(mesh, 0))
        self.assertIn("1 of 5625 points differ", self.compare(mesh, 1, wrong_value))
        self.assertIn("the meshes differ", self.compare(mesh, 1, moved_node))

    def test_each_of_two_points_within_rounding_gets_the_nearer(self):
        cloud = Mesh("line", 1)
        first = np.random.default_rng(5).uniform(0.063, 0.124, (3000, 3))  # rounded by up to 4e-9
        cloud.points = np.vstack([first, first + [2e-8, 0, 0], [1, 1, 1]])
        cloud.shape, cloud.cells = "vertex", np.arange(len(cloud.points))[:, None]
        values = smooth(*cloud.points.T)
        cloud.write("a.vtu", cells={"p": lambda x, y, z: values})
        cloud.points, cloud.cells = cloud.points.astype("f4"), cloud.cells[::-1]
        cloud.write("b.vtu", cells={"p": lambda x, y, z: values[::-1]})
        self.assertIn("1 passed", self.shell("machgate compare a.vtu b.vtu --atol 0"))


if __name__ == "__main__":
    unittest.main()
