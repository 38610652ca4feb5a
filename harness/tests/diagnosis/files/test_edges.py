"""An error that converges slowly between the pieces or the levels of a mesh is traced to their edges."""

import json
import unittest
from pathlib import Path

import numpy as np
from meshes import Cases, Mesh
from plotfiles import nested

CONVERGES = [{"kind": "convergence", "field": "q", "order": [1.8, 2.2]}]


def solution(x, y, n, distance):
    """It is of second order, but of first within a cell of where `distance` is 0."""
    return np.sin(2 * x + y) + (1 + x) / n ** 2 + 2 * (abs(distance) < 1 / n) / n


class Edges(Cases):
    def finding(self):
        self.shell("machgate run case.json --extra-seconds 600", 1)
        return json.loads(Path("machgate-out/results.json").read_text())["findings"][0]

    def write_pieces(self, n, slow_at):
        """The two pieces meet along the diagonal."""
        for rank, side in enumerate((lambda x, y, z: x < y, lambda x, y, z: x > y)):
            Mesh("triangle", n).keep(side).write(f"r{n}/r{rank}.vtu", cells={"q": lambda x, y, z: solution(x, y, n, slow_at(x, y))})

    def pieces_case(self, checks, n):
        self.case(checks, parameters={"n": n}, exact={"q": "sin(2*x + y)"}, solver={"result": {"file": "r*.vtu", "pieces": True}})

    def test_the_edges_between_pieces(self):
        for n in 16, 32:
            self.write_pieces(n, lambda x, y: x - y)
        self.pieces_case(CONVERGES, [16, 32])
        finding = self.finding()
        self.assertEqual((finding["stage"], finding["places"], finding["confirmed"]),
                         ("boundary", "at the edges between the pieces of the mesh", True))
        self.pieces_case([{"kind": "error", "field": "q", "max": 1e-3}], 32)
        self.assertEqual(self.finding()["places"], "at the edges between the pieces of the mesh")

    def test_an_error_along_the_other_diagonal_is_not_put_down_to_the_pieces(self):
        for n in 16, 32:
            self.write_pieces(n, lambda x, y: x + y - 1)
        self.pieces_case(CONVERGES, [16, 32])
        self.assertNotIn("pieces", self.finding()["text"])

    def test_the_edges_between_levels(self):
        for n in 16, 32:
            def field(x, y, z, level, n=n):
                return solution(x, y, n, np.maximum(abs(x - 0.5), abs(y - 0.5)) - 0.25)
            nested(n, 2, size=32).write(f"r{n}/plt", {"q": field})
        self.case(CONVERGES, parameters={"n": [16, 32]}, exact={"q": "sin(2*x + y)"}, solver={"result": {"file": "plt*"}})
        finding = self.finding()
        self.assertEqual((finding["stage"], finding["places"]), ("boundary", "at the edges of the levels"))


if __name__ == "__main__":
    unittest.main()
