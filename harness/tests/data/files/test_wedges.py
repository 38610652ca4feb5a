"""A mesh that is one cell thick has a dimension less, even if it tapers or is turned."""

import json
import shutil
import unittest

import numpy as np
import openfoam
from meshes import Cases, Mesh

HALF = np.radians(2.5)


def wedge(n, inner=1, layers=1, axes=(0, 1, 2), first=-HALF, shape="hexahedron"):
    """x from 0 to 1 and a radius from `inner` to `inner` + 1, before the axes are put in another order."""
    mesh = Mesh(shape, n, layers=layers)
    x, r, angle = mesh.points.T * [[1], [1], [2 * HALF]] + [[0], [inner], [first]]
    mesh.points = np.transpose([x, r * np.cos(angle), r * np.sin(angle)])[:, axes]
    return mesh


class Orders(Cases):
    def order_is(self, order, **form):
        for n in 4, 8, 16:
            mesh = wedge(n, **{key: n if value == "n" else value for key, value in form.items()})
            mesh.points = mesh.points.astype(np.float32)
            mesh.write(f"r{n}/r.vtu", cells={"T": lambda x, y, z: 1 + 1 / n + 0 * x})
        self.case([{"kind": "convergence", "field": "T", "norm": "linf", "h": "mesh", "order": [order - 1e-3, order + 1e-3]}], parameters={"n": [4, 8, 16]}, exact={"T": 1})
        self.gate(0)

    def test_about_any_axis_and_up_to_the_axis(self):
        for axes in (0, 1, 2), (1, 2, 0), (2, 0, 1):
            for inner in 1, 0:
                self.order_is(1, axes=axes, inner=inner)
        self.order_is(1, shape="wedge")

    def test_one_that_starts_at_a_plane_of_the_axes(self):
        self.order_is(1, first=0)
        self.order_is(1, first=0.7, inner=0)

    def test_a_sector_that_is_refined_around_its_axis_has_three_dimensions(self):
        self.order_is(1, layers="n")
        self.order_is(1.5, layers=2)

    def test_one_row_of_cells_has_one(self):
        for along in 0, 1:
            wedge(8).keep(lambda *at: np.isclose(at[1 - along], at[1 - along].min())).write("r.vtu")
            self.assertEqual(json.loads(self.shell("machgate inspect r.vtu --json"))["dimensions"], 1)


class Checks(Cases):
    def test_probes_cuts_and_weights(self):
        mesh = wedge(8, inner=0)
        mesh.write("r4/r.vtu", {"q": lambda x, y, z: 1 + x * y + y**3}, {"c": lambda x, y, z: 0 * x})
        edge = np.cos(HALF)
        self.case([*({"kind": "expect", "field": field, "probe": {"x": 0.3, "y": y}, "value": 1 + 0.3 * y + y**3, "atol": 1e-9} for y in (0, 0.4) for field in ("q", "in_cells")),
                   {"kind": "expect", "field": "q", "cut": {"y": 0}, "norm": "mean", "value": 1, "atol": 1e-9},
                   # The mean radius of a disc is two thirds of the whole. A cut misses that by h²/6, as the midpoint rule does.
                   {"kind": "expect", "field": "radius", "norm": "mean", "value": 2 / 3 * edge, "atol": 1e-12},
                   {"kind": "expect", "field": "radius", "cut": {"x": 0.5}, "norm": "mean", "value": (2 / 3 - 1 / 8**2 / 6) * edge, "atol": 1e-9}],
                  solver={"result": {"file": "r.vtu", "derive": {"in_cells": "c + 1 + x*y + y^3", "radius": "c + y"}}})
        self.gate(0)

    def test_an_order_between_meshes_holds_on_the_axis_too(self):
        for n in 8, 12, 18:
            wedge(n, inner=0).write(f"r{n}/r.vtu", {"q": lambda x, y, z: np.sin(2 * x + y) + np.cos(x + y) / n})
        self.case([{"kind": "convergence", "field": "q", "against": "self", "h": "mesh", "order": [0.95, 1.05], **view}
                   for view in ({}, {"cut": {"y": 0}}, {"cut": {"y": 0.3}}, {"cut": {"x": 0.4}}, {"cut": {"z": 0}}, {"probe": {"x": 0.3, "y": 0.2}})], parameters={"n": [8, 12, 18]})
        self.gate(0)

    def test_the_domain_is_its_cross_section(self):
        check = [{"kind": "expect", "field": "T", "norm": "max", "max": 9}]
        wedge(8).write("r4/r.vtu", cells={"T": lambda x, y, z: x})
        for domain, code in ({"y": [1, 2]}, 0), ({"y": [np.cos(HALF), 2 * np.cos(HALF)]}, 0), ({"y": [1, 2], "volume": 3 * HALF}, 0), ({"y": [1, 2.01]}, 1), ({"volume": 4 * HALF}, 1):
            self.case(check, domain={"x": [0, 1], **domain})
            self.gate(code)
        wedge(8).keep(lambda x, y, z: (abs(x - 0.45) > 0.05) | (abs(y - 1.45) > 0.05)).write("r4/r.vtu", cells={"T": lambda x, y, z: x})
        self.case(check, domain={"x": [0, 1], "y": [1, 2]})
        self.gate(1, "its cross-section is")


class OpenFoam(openfoam.Cases):
    def test_a_case_and_its_copy_in_vtk(self):
        c, s = np.cos(HALF), np.sin(HALF)
        self.blocks(f"""vertices ((0 0 0) (1 0 0) (1 {c} {-s}) (0 {c} {-s}) (1 {c} {s}) (0 {c} {s})); blocks (hex (0 1 2 3 0 1 4 5) (3 4 1) simpleGrading (1 2 1));
                        boundary (back {{ type wedge; faces ((0 3 2 1)); }} front {{ type wedge; faces ((0 1 4 5)); }}); defaultPatch {{ name walls; type wall; }}""")
        openfoam.write("case/0/R", """dimensions [0 0 0 0 0 0 0]; internalField uniform (11 12 13 22 23 33);
                                  boundaryField { "back|front" { type wedge; } walls { type zeroGradient; } }""", "volSymmTensorField")
        self.foam("foamToVTK -no-boundary -no-point-data")
        shutil.copy(next(self.folder.glob("case/VTK/*/internal.vtu")), "copy.vtu")
        for path in "case", "copy.vtu":
            summary = self.summary(path=path)
            self.assertEqual((summary["dimensions"], summary["idle"]), (2, ["z"]))
        self.shell("machgate compare case copy.vtu --field R --rtol 0")


if __name__ == "__main__":
    unittest.main()
