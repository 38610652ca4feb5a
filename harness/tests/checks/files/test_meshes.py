"""Every check on meshes, with fields whose errors are known."""

import base64
import unittest

import numpy as np
from meshes import DIMENSIONS, Cases, Mesh

SMOOTH = "sin(2*x + y)*exp(z/2)"


def smooth(x, y, z):
    return np.sin(2 * x + y) * np.exp(z / 2)


def cubic(x, y, z):
    return 1 + x - 2 * y + x * y * z + x ** 3 - y * y * x + z ** 3


def with_error(n, order):
    return lambda x, y, z: smooth(x, y, z) + np.cos(x + y + z) / n ** order


class Norms(Cases):
    def test_cells_and_nodes_weigh_their_true_volumes(self):
        for shape in DIMENSIONS:
            Mesh(shape, 4, 0.2).write("r4/r.vtu", {"one": lambda x, y, z: 1 + 0 * x}, {"c": lambda x, y, z: x})
            self.case([{"kind": "expect", "field": "one", "norm": "l1", "value": 1, "atol": 1e-14},
                       {"kind": "expect", "field": "at", "norm": "mean", "value": 0.5, "atol": 1e-14}],
                      solver={"result": {"file": "r.vtu", "derive": {"at": "x + 0*c"}}}, domain={"x": [0, 1]})
            self.gate(0)

    def test_an_axis_that_is_one_cell_thick_counts_for_nothing(self):
        for n in (4, 8):
            mesh = Mesh("hexahedron", n, layers=1)
            mesh.points[:, 2] *= 0.01
            mesh.write(f"r{n}/r.vtu", cells={"U": lambda x, y, z: [x + 1 / n ** 2, y, 0 * x]})
        self.case([{"kind": "convergence", "field": "U", "h": "mesh", "order": [1.999, 2.001]},
                   {"kind": "error", "field": "velocity", "norm": "l1", "value": "1/n^2", "rtol": 1e-12},
                   {"kind": "expect", "field": "divergence", "norm": "min", "value": 2, "atol": 1e-11}],
                  solver={"result": {"file": "r.vtu", "fields": {"velocity": "U"}}}, parameters={"n": [4, 8]},
                  exact={"U": ["x", "y"], "u": "x", "v": "y"})
        self.gate(0)
        mesh.write("r8/r.vtu", cells={"U": lambda x, y, z: [x + 1 / 64, y, 0.1 + 0 * x]})
        self.gate(1, "U_z")

    def test_a_solver_cannot_leave_a_component_out(self):
        Mesh("quad", 4).write("r4/r.vtu", {"S": lambda x, y, z: [x, y, x, y]})
        self.case([{"kind": "error", "field": "S", "max": 0}], exact={"S": ["x", "y", "x", "y"]})
        self.gate(0)
        self.case([{"kind": "error", "field": "S", "max": 0}], exact={"S": ["x", "y", "x", "y", "x"]})
        self.gate(1, "S has 4 components in the result, and 5")
        self.case([{"kind": "error", "field": "S", "max": 0}], exact={"S": ["x", "y", "x"]})
        self.gate(1, 'the result has S_3, and "exact" does not')

    def test_means_over_cells_are_exact_for_a_cubic(self):
        for shape in DIMENSIONS:
            Mesh(shape, 2, 0.2).write("r4/r.vtu", cells={"q": lambda x, y, z: 0 * x})
            self.case([{"kind": "error", "field": "q", "norm": "l1", "sampling": "mean", "value": 0.25, "atol": 1e-14}], exact={"q": "x^3"})
            self.gate(0)

    def test_a_pressure_by_another_name_keeps_its_mean(self):
        Mesh("quad", 4).write("r4/r.vtu", cells={"p": lambda x, y, z: x + 7})
        self.case([{"kind": "error", "field": "p", "max": 1e-14}], exact={"p": "x"})
        self.gate(1)
        self.case([{"kind": "error", "field": "p", "up_to_constant": True, "max": 1e-14}], exact={"p": "x"})
        self.gate(0)

    def test_noise_follows_the_digits_of_the_file(self):
        for kind, scale, code in ((np.float64, 1e-7, 0), (np.float32, 1e-7, 1), (np.float32, 1e-1, 0)):
            for n in (4, 8):
                Mesh("quad", n).write(f"r{n}/r.vtu", {"T": lambda x, y, z: (smooth(x, y, z) + scale / n ** 2).astype(kind)})
            self.case([{"kind": "convergence", "field": "T", "order": [1.9, 2.1]}], parameters={"n": [4, 8]}, exact={"T": SMOOTH})
            self.gate(code, "write more digits" * code)


class Interpolation(Cases):
    def test_a_probe_is_exact_for_a_cubic(self):
        rng = np.random.default_rng(3)
        for shape in DIMENSIONS:
            Mesh(shape, 6, 0.15).shuffled().write("r4/r.vtu", {"at_nodes": cubic}, {"c": lambda x, y, z: 0 * x})
            points = [np.zeros(3), np.ones(3), *rng.random((4, 3))]
            for point in points:
                point[DIMENSIONS[shape]:] = 0
            self.case([{"kind": "error", "field": field, "probe": dict(zip("xyz"[:DIMENSIONS[shape]], point)), "against": cubic(*point), "max": 1e-9}
                       for point in points for field in ("at_nodes", "in_cells")],
                      solver={"result": {"file": "r.vtu", "derive": {"in_cells": "c + 1 + x - 2*y + x*y*z + x^3 - y*y*x + z^3"}}})
            self.gate(0)

    def test_a_stretched_and_turned_mesh_is_as_good(self):
        mesh = Mesh("triangle", 8, 0.15)
        turn = np.array([[0.6, 0.8, 0], [-0.8e-4, 0.6e-4, 0], [0, 0, 1]])
        mesh.points = mesh.points @ turn + [5, 5, 0]
        mesh.write("r4/r.vtu", {"q": lambda *at: cubic(*((np.transpose(at) - [5, 5, 0]) @ np.linalg.inv(turn)).T)})
        x, y, _ = np.array([0.3, 0.45, 0]) @ turn + [5, 5, 0]
        self.case([{"kind": "error", "field": "q", "probe": {"x": x, "y": y}, "against": cubic(0.3, 0.45, 0), "max": 1e-9}])
        self.gate(0)

    def test_a_probe_outside_or_in_a_hole_is_an_error(self):
        Mesh("quad", 8).keep(lambda x, y, z: (x < 0.5) | (y < 0.5)).write("r4/r.vtu", {"q": smooth})
        for probe, cause in (({"x": 1.001, "y": 0.2}, "outside"), ({"x": 0.75, "y": 0.75}, "outside"), ({"x": 0.2}, "has no y"),
                             ({"x": 0.2, "y": 0.2, "z": 7}, "z = 7 lies outside")):
            self.case([{"kind": "expect", "field": "q", "probe": probe, "max": 9}])
            self.gate(1, cause)

    def test_a_shock_gets_no_new_extreme(self):
        Mesh("triangle", 16, 0.2).write("r4/r.vtu", cells={"q": lambda x, y, z: 1.0 * (x < 0.5)})
        self.case([{"kind": "expect", "field": "q", "cut": {"y": 0.37}, "norm": norm, "value": value, "atol": 1e-12}
                   for norm, value in (("min", 0), ("max", 1))])
        self.gate(0)

    def test_a_cut_has_its_true_length_or_area(self):
        for shape, layers, cuts in (("triangle", None, [{"y": 0.3}, {"y": 0.5}, {"x": 1}, {"x": 0}]), ("wedge", 1, [{"y": 0.5}, {"x": 0.3, "y": 0.4}]),
                                    ("tetra", None, [{"z": 0.3}, {"z": 0.5}, {"x": 0.5, "y": 0.25}]), ("hexahedron", None, [{"y": 1}, {"x": 0.5, "z": 0.5}])):
            for jitter in (0, 0.2 * (layers is None)):
                Mesh(shape, 4, jitter, layers).write("r4/r.vtu", {"q": lambda x, y, z: 1 + x + y})
                self.case([{"kind": "expect", "field": "q", "cut": cut, "norm": "l1", "value": 1 + cut.get("x", 0.5) + cut.get("y", 0.5), "atol": 1e-5}
                           for cut in cuts])
                self.gate(0)

    def test_meshes_that_do_not_nest_show_their_own_order(self):
        for shape, sweep, where in (("triangle", [10, 15, 23], "nodes"), ("triangle", [10, 15, 23], "cells"), ("tetra", [8, 11, 15], "nodes")):
            for order in (1, 2):
                for n in sweep:
                    Mesh(shape, n, 0.15).write(f"r{n}/r.vtu", **{where: {"q": with_error(n, order)}})
                self.case([{"kind": "convergence", "field": "q", "against": "self", "h": "mesh", "order": [1.9, 2.1], **more}
                           for more in ({}, {"cut": {"y": 0.4}}, {"region": "x < 0.6"}, {"probe": {"x": 0.3, "y": 0.6, "z": 0.2 * (shape == "tetra")}})],
                          parameters={"n": sweep})
                self.assertEqual([c["status"] for c in self.gate(2 - order)], ["failed" if order == 1 else "passed"] * 4)

    def test_errors_that_scatter_from_cell_to_cell_do_not_bias_the_order(self):
        for n in (16, 24, 36):
            noise = np.random.default_rng(n).normal(size=(n + 1) ** 2)
            Mesh("triangle", n, 0.2).write(f"r{n}/r.vtu", {"q": lambda x, y, z: smooth(x, y, z) + (1 + noise) / n ** 2})
        self.case([{"kind": "convergence", "field": "q", "against": "self", "order": [1.8, 2.2]}], parameters={"n": [16, 24, 36]})
        self.gate(0)

    def test_an_oscillation_has_no_order(self):
        for n, sign in ((8, 1), (12, -1), (18, 1)):
            Mesh("triangle", n, 0.2).write(f"r{n}/r.vtu", {"q": lambda x, y, z: smooth(x, y, z) + sign / n ** 2})
        self.case([{"kind": "convergence", "field": "q", "against": "self", "order": [0, 9]}], parameters={"n": [8, 12, 18]})
        self.gate(1, "oscillates")

    def test_an_order_that_interpolation_would_hide_is_inconclusive(self):
        for n in (8, 12, 18):
            Mesh("quad", n).write(f"r{n}/r.vtu", {"q": lambda x, y, z: cubic(x, y, z) + 1 / n ** 4})
        self.case([{"kind": "convergence", "field": "q", "against": "self", "order": [3.8, 4.2]}], parameters={"n": [8, 12, 18]})
        self.gate(1, "error of order 4", options="")
        self.case([{"kind": "convergence", "field": "q", "against": "self", "order": [3.8, 4.2]}], parameters={"n": [8, 12, 18]}, accept="interpolation_error")
        self.gate(0)

    def test_interpolation_does_not_pass_for_the_solvers_order(self):
        def wave(x, y, z):
            return np.sin(9 * x) * np.cos(9 * y)
        for n in (8, 16, 32):
            Mesh("triangle", n).write(f"r{n}/r.vtu", {"q": lambda x, y, z: wave(x, y, z) + 1e-6 / n})
        keys = {"parameters": {"n": [8, 16, 32]}, "exact": {"q": "sin(9*x)*cos(9*y)"}}
        views = [{"cut": {"x": 0.1}}, {"probe": {"x": 0.1, "y": 0.3}}, {"against": "self"}]
        self.case([{"kind": "convergence", "field": "q", "order": [0.99, 1.01], **view} for view in views], **keys)
        self.gate(0)
        x, y = np.random.default_rng(1).random((2, 99))
        np.savetxt("wave.txt", np.transpose([x, y, wave(x, y, 0)]), header="x y q")
        self.case([{"kind": "convergence", "field": "q", "order": [2.8, 6], "against": {"file": "wave.txt"}}], **keys)
        self.gate(1, "may be that and not the solver's")

    def test_nodes_that_nest_show_a_fourth_order_with_no_warning(self):
        for n in (4, 8, 16):
            Mesh("quad", n).write(f"r{n}/r.vtu", {"q": lambda x, y, z: smooth(x, y, z) + 1 / n ** 4})
        self.case([{"kind": "convergence", "field": "q", "against": "self", "order": [3.9, 4.1]}], parameters={"n": [4, 8, 16]})
        self.gate(0)

    def test_a_reference_in_a_file(self):
        Mesh("triangle", 8, 0.2).write("r4/r.vtu", cells={"q": cubic})
        Mesh("quad", 5).write("dns.vtu", {"Q": cubic})
        y = np.linspace(0, 1, 7)
        np.savetxt("profile.csv", np.transpose([y, cubic(0.5, y, 0)]), delimiter=",", header="height,q")
        profile = {"file": "profile.csv", "fields": {"y": "height"}}
        self.case([{"kind": "error", "field": "q", "against": {"file": "dns.vtu", "fields": {"q": "Q"}}, "max": 1e-10},
                   {"kind": "error", "field": "q", "against": {"file": "dns.vtu", "fields": {"q": "Q"}}, "cut": {"x": 0.3}, "max": 1e-10},
                   {"kind": "error", "field": "q", "against": profile, "cut": {"x": 0.5}, "norm": "linf", "max": 1e-10}])
        self.gate(0)
        self.case([{"kind": "error", "field": "q", "against": profile, "cut": {"x": 0.51}, "max": 1e-3}])
        self.gate(1, "but must be")
        self.case([{"kind": "error", "field": "q", "against": profile, "max": 9}])
        self.gate(1, "it has no x")


class Sameness(Cases):
    def test_a_golden_holds_across_orders_and_pieces_and_sees_one_node(self):
        fields = {"nodes": {"a/b": smooth, "u": lambda x, y, z: [x, y, z]}, "cells": {"c": cubic}}
        Mesh("tetra", 3, 0.2).write("r4/r.vtu", **fields)
        self.case([{"kind": "golden", "atol": 1e-13}])
        self.shell("machgate bless case.json --reason first")
        Mesh("tetra", 3, 0.2).shuffled().broken_up().write("r4/r.vtu", **fields)
        self.gate(0)
        fields["nodes"]["a/b"] = lambda x, y, z: smooth(x, y, z) + 1e-9 * (np.arange(len(x)) == 77)
        Mesh("tetra", 3, 0.2).broken_up().write("r4/r.vtu", **fields)
        self.gate(1, "a/b", "node 77")
        self.assertIn("a/b moves by 1e-09", self.shell("machgate bless case.json --reason second"))
        Mesh("tetra", 3, 0.2).write("r4/r.vtu", {**fields["nodes"], "a/b": smooth}, fields["cells"])
        self.gate(1, "a/b")
        Mesh("tetra", 3, 0.21).write("r4/r.vtu", **fields)
        self.gate(1, "the meshes differ")
        Mesh("tetra", 3, 0.2).write("r4/r.vtu", fields["nodes"])
        self.gate(1, "there is no field c")
        self.assertIn("covers less", self.shell("machgate bless case.json --reason third", 1))

    def test_ranks_give_the_same_fields(self):
        Mesh("quad", 6).write("r1/p0.vtu", {"T": smooth})
        for shift, code in ((0, 0), (1e-9, 1)):
            Mesh("quad", 6).keep(lambda x, y, z: x < y).write("r2/p0.vtu", {"T": smooth})
            Mesh("quad", 6).keep(lambda x, y, z: x >= y).write("r2/p1.vtu", {"T": lambda x, y, z: smooth(x, y, z) + shift * (x == y)})
            self.case([{"kind": "invariance", "under": "parameter", "over": "n"}], parameters={"n": [1, 2]},
                      solver={"result": {"file": "p*.vtu", "pieces": True}})
            self.gate(code)

    def test_compare_matches_any_order_and_precision(self):
        fields = {"nodes": {"U": lambda x, y, z: [x, y, 0 * z]}, "cells": {"p": smooth}}
        Mesh("wedge", 4, 0.2).write("a.vtu", **fields)
        other = Mesh("wedge", 4, 0.2).shuffled()
        other.points = other.points.astype(np.float32)
        other.write("b.vtk", **fields)
        self.assertIn("2 passed", self.shell("machgate compare a.vtu b.vtk --atol 1e-6 --strict"))
        self.assertIn("FAIL  p", self.shell("machgate compare a.vtu b.vtk --atol 1e-9", 1))
        self.shell("machgate compare a.vtu b.vtk --tolerance 'p:atol=1e-6' --ignore U --strict")
        other.points[np.argmin(abs(other.points - 0.5).sum(axis=1))] += 1e-4
        other.write("b.vtk", **fields)
        self.assertIn("the meshes differ", self.shell("machgate compare a.vtu b.vtk --atol 1", 1))
        Mesh("wedge", 4, 0.2).write("b.vtu", fields["nodes"])
        self.assertIn('no field "p"; it has U', self.shell("machgate compare b.vtu a.vtu", 1))

    def test_the_picture_marks_the_worst_cell(self):
        mesh = Mesh("triangle", 8, 0.2)
        mesh.write("r4/r.vtu", cells={"q": lambda x, y, z: 1.0 * (np.arange(len(x)) == 37)})
        self.case([{"kind": "error", "field": "q", "max": 0}], exact={"q": 0})
        panel = self.gate(1, "cell 37")[0]["figures"][0]["panels"][2]
        np.testing.assert_allclose([panel["mark"]["x"], panel["mark"]["y"]], mesh.centres()[37, :2])
        levels = np.frombuffer(base64.b64decode(panel["levels"]), np.uint8).reshape(panel["y"]["pixels"], -1)
        np.testing.assert_allclose(np.argwhere(levels[::-1] == 255).mean(axis=0)[::-1] / len(levels), mesh.centres()[37, :2], atol=0.01)


if __name__ == "__main__":
    unittest.main()
