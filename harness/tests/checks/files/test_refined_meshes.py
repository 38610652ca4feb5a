"""Checks on meshes with levels, and in cylindrical and spherical coordinates."""

import json
import unittest
from pathlib import Path

import numpy as np
from meshes import Cases
from plotfiles import Plotfile, blocks, nested

CUBIC = "1 + x - 2*y + x*y*z + x^3 - y*y*x + z^3"
SMOOTH = "sin(2*x + y)"


def cubic(x, y, z, level=0):
    return 1 + x - 2 * y + x * y * z + x ** 3 - y * y * x + z ** 3


def smooth(x, y, z, level=0):
    return np.sin(2 * x + y)


class Refined(Cases):
    def case(self, checks, result=None, **keys):
        super().case(checks, solver={"result": {"file": "plt*", **(result or {})}}, **keys)


class Norms(Refined):
    def test_covered_cells_are_in_no_norm(self):
        nested(4, 2).write("r4/plt", {"q": lambda x, y, z, level: np.where((level == 0) & (abs(x - 0.5) < 0.25) & (abs(y - 0.5) < 0.25), np.nan, 1 + level)})
        self.case([{"kind": "expect", "field": "q", "norm": norm, "value": value, "atol": 1e-14} for norm, value in (("l1", 1.25), ("max", 2))],
                  domain={"x": [0, 1], "y": [0, 1]})
        self.gate(0)

    def test_probes_and_cuts_are_exact_for_a_cubic_across_levels(self):
        for dimensions, ratio in (1, 2), (2, 2), (2, 4), (3, 2):
            nested(8, dimensions, levels=3 if ratio == 2 and dimensions < 3 else 2, ratio=ratio, size=8).write("r4/plt", {"q": cubic})
            points = [[x, y, z][:dimensions] for x in (0.2, 0.25, 0.26, 0.37, 0.5) for y, z in ((0.25, 0.26), (0.43, 0.57))]
            views = [{"probe": dict(zip("xyz", point))} for point in points] + [{"cut": {"y": y}} for y in (0.25, 0.4) if dimensions > 1]
            self.case([{"kind": "error", "field": "q", "norm": "linf", "max": 1e-10, **view} for view in views], exact={"q": CUBIC})
            self.gate(0)

    def test_a_cut_has_its_true_length(self):
        nested(8, 2, levels=3).write("r4/plt", {"q": lambda x, y, z, level: 1 + x + y})
        self.case([{"kind": "expect", "field": "q", "cut": {"y": y}, "norm": "l1", "value": 1.5 + y, "atol": 1e-10} for y in (0.25, 0.375, 0.45, 0.75)])
        self.gate(0)

    def test_a_series_is_read_at_each_time(self):
        for step in 0, 5, 10:
            nested(4, 1, levels=1 + step // 5).having(time=step / 10).write(f"r4/plt{step:05}", {"q": lambda x, y, z, level: x + step / 10})
        checks = [{"kind": "error", "field": "q", "max": 1e-14, **at} for at in ({"at": 0.5}, {})]
        self.case(checks, exact={"q": "x + t"}, time={"end": 1, "outputs": [0.5]})
        self.gate(0)
        self.case(checks[1:], exact={"q": "x + t"}, time={"end": 0.75})
        self.gate(1, "it is at the wrong time")
        Path("r4/plt00000/Level_0/Cell_D_00000").unlink()  # of a plotfile at another time, only the Header is read
        self.case(checks, exact={"q": "x + t"}, time={"end": 1, "outputs": [0.5]})
        self.gate(0)
        Path("r4/all.series").write_text(json.dumps({"file-series-version": "1.0", "files": [{"name": "plt00010", "time": 1}, {"name": "plt00005", "time": 0.5}]}))
        for exact, code in ("x + t", 0), ("x + 1", 1):
            self.case(checks, result={"file": "all.series"}, exact={"q": exact}, time={"end": 1, "outputs": [0.5]})
            self.gate(code)


class EmbeddedBodies(Refined):
    """The body fills x < 0.28125, which is a quarter of the way through a column of level 1."""

    def write(self, inside, name="vfrac", wall=0.28125):
        def fraction(x, y, z, level):
            return np.clip((x - wall) * 4 * 2 ** level + 0.5, 0, 1)
        nested(4, 2).write("r4/plt", {"q": lambda *at: np.where(fraction(*at) > 0, 2, inside), name: fraction})

    def test_the_case_must_say_whether_there_is_a_body(self):
        of_the_box = [{"kind": "expect", "field": "q", "norm": "l1", "value": 2, "atol": 1e-14}]
        for name in "vfrac", "volFrac":
            self.write(2, name)
            self.case(of_the_box)
            self.gate(1, f"{name} is below 1", '"masked": true')
        self.case(of_the_box, result={"masked": False})
        self.gate(0)
        self.case(of_the_box, result={"masked": True})
        self.gate(1, "q is 1.438")
        self.write(2, wall=-1)
        self.case(of_the_box)
        self.gate(0)

    def test_only_the_fluid_is_judged(self):
        views = [({"norm": "l1"}, 1.4375), ({"norm": "max"}, 2), ({"norm": "l1", "cut": {"y": 0.4}}, 1.4375), ({"probe": {"x": 0.3, "y": 0.4}}, 2)]
        for inside in 99, np.nan:
            self.write(inside)
            self.case([{"kind": "expect", "field": "q", "value": value, "atol": 1e-13, **view} for view, value in views],
                      result={"masked": True}, domain={"y": [0, 1], "volume": 0.71875})
            self.gate(0)
        self.write(0)
        self.case([{"kind": "expect", "field": "q", "probe": {"x": 0.1, "y": 0.4}, "value": 0, "atol": 9}], result={"masked": True})
        self.gate(1, "outside")

    def test_the_order_shows_around_a_disc(self):
        for n in 8, 16, 32:
            def fraction(x, y, z, level):
                return np.clip((np.hypot(x - 0.5, y - 0.5) - 0.17) * n * 2 ** level + 0.5, 0, 1)
            nested(n, 2, size=16).write(f"r{n}/plt", {"q": lambda *at: np.where(fraction(*at) > 0, smooth(*at) + 1 / n ** 2, 0), "vfrac": fraction})
        for masked, status in (True, "passed"), (False, "failed"):
            self.case([{"kind": "convergence", "field": "q", "order": [1.9, 2.1], **against} for against in ({}, {"against": "self"})],
                      result={"masked": masked}, parameters={"n": [8, 16, 32]}, exact={"q": SMOOTH})
            self.assertEqual([check["status"] for check in self.gate(1 - masked)], [status] * 2)

    def test_a_fraction_is_from_0_to_1(self):
        self.case([{"kind": "expect", "field": "q", "norm": "max", "max": 9}], result={"masked": True})
        for value in -0.5, 1.5, np.nan:
            nested(4, 1).write("r4/plt", {"q": smooth, "vfrac": lambda x, y, z, level: np.where(x > 0.8, value, 1)})
            self.gate(1, "Level_0/Cell_D_00000: vfrac is", "from 0 to 1")

    def test_a_golden_holds_the_body(self):
        self.write(0)
        self.case([{"kind": "golden", "atol": 0}], result={"masked": True})
        self.shell("machgate bless case.json --reason first")
        self.write(7)
        self.gate(0)
        for wall in 0.3, 0.4:
            self.write(0, wall=wall)
            self.gate(1)

    def test_compare_judges_the_cells_in_the_body_too(self):
        self.write(0)
        Path("r4").rename("old")
        self.write(7)
        self.assertIn("FAIL  q:", self.shell("machgate compare r4/plt old/plt", 1))


class Revolved(Refined):
    def test_norms_and_cuts_are_over_the_body_of_revolution(self):
        nested(8, 2).having(coordinates=1).write("r4/plt", {"q": lambda x, y, z, level: 1 + 0 * x})
        sizes = [({}, np.pi), ({"cut": {"y": 0.4}}, np.pi), ({"cut": {"x": 0.3}}, 0.6 * np.pi), ({"cut": {"x": 0}}, 1)]
        self.case([{"kind": "expect", "field": "q", "norm": "l1", "value": size, "rtol": 1e-12, **view} for view, size in sizes],
                  domain={"x": [0, 1], "y": [0, 1]})
        self.gate(0)

    def test_a_radius_may_be_of_any_size_beside_the_angle(self):
        for radius in 1e-6, 1e13, 1e19:
            fields = {"one": lambda x, y, z, level: 1, "q": lambda x, y, z, level: cubic(x / radius, y, z)}
            nested(8, 2).having(coordinates=2, high=np.array([radius, np.pi])).write("r4/plt", fields)
            self.case([{"kind": "expect", "field": "one", "norm": "l1", "cut": {"x": 0.4 * radius}, "value": 4 * np.pi * (0.4 * radius) ** 2, "rtol": 1e-12},
                       *({"kind": "expect", "field": "q", "probe": {"x": x * radius, "y": 1}, "value": cubic(x, 1, 0), "atol": 1e-10} for x in (0.0625, 0.26))])
            self.gate(0)

    def test_a_divergence_is_not_taken_as_if_in_a_plane(self):
        self.case([{"kind": "expect", "field": "divergence", "norm": "linf", "max": 1e-10}])
        for coordinates in 0, 1:
            nested(8, 2).having(coordinates=coordinates).write("r4/plt", {"u": lambda x, y, z, level: x ** 2, "v": lambda x, y, z, level: -2 * x * y})
            self.gate(coordinates, "only in Cartesian coordinates" * coordinates)

    def test_means_over_shells(self):
        def mean_radius(x, y, z, level):
            inner, outer = x - 0.125 / 2 ** level, x + 0.125 / 2 ** level
            return 0.75 * (outer ** 4 - inner ** 4) / (outer ** 3 - inner ** 3)
        for coordinates, code in (2, 0), (0, 1):
            nested(4, 1).having(coordinates=coordinates).write("r4/plt", {"q": mean_radius})
            self.case([{"kind": "error", "field": "q", "sampling": "mean", "norm": "linf", "max": 1e-14}], exact={"q": "x"})
            self.gate(code)


class Convergence(Refined):
    def test_runs_with_different_refinements_show_their_order(self):
        """The refined part moves from run to run, as it does where a solver adapts its mesh."""
        for order, status in (2, "passed"), (1, "failed"):
            for n, shift in (8, 0), (16, 2), (32, -2):
                boxes = [blocks([0, 0], [n, n], 16), blocks([n // 2 + shift, n // 2], [3 * n // 2 + shift, 3 * n // 2], 16)]
                Plotfile([n, n], boxes).write(f"r{n}/plt", {"q": lambda x, y, z, level: smooth(x, y, z) + np.cos(x + y) / n ** order})
            self.case([{"kind": "convergence", "field": "q", "h": "mesh", "order": [1.9, 2.1], **against, **view}
                       for against in ({}, {"against": "self"}) for view in ({}, {"cut": {"y": 0.4}}, {"probe": {"x": 0.26, "y": 0.6}})],
                      parameters={"n": [8, 16, 32]}, exact={"q": SMOOTH})
            self.assertEqual([check["status"] for check in self.gate(2 - order)], [status] * 6)

    def test_an_error_that_jumps_between_levels(self):
        for n in 8, 16, 32:
            nested(n, 2, size=16).write(f"r{n}/plt", {"q": lambda x, y, z, level: smooth(x, y, z) + 1 / (n * 2 ** level) ** 2})
        self.case([{"kind": "convergence", "field": "q", "order": [1.9, 2.1], **against} for against in ({}, {"against": "self"})],
                  parameters={"n": [8, 16, 32]}, exact={"q": SMOOTH})
        self.gate(0)


class Findings(Refined):
    def place(self, error, ratio=2, **view):
        nested(32 if ratio == 2 else 16, 2, levels=3 if ratio == 2 else 2, ratio=ratio, size=32).write("r4/plt", {"q": error})
        self.case([{"kind": "error", "field": "q", "max": 0, **view}], exact={"q": 0})
        return self.gate(1)[0]["places"]

    def test_where_the_error_sits(self):
        def near(*halves, width=1 / 100):
            """Along the squares that are so far from the middle."""
            return lambda x, y, z, level: sum(1.0 * (abs(np.maximum(abs(x - 0.5), abs(y - 0.5)) - half) < width) for half in halves)
        self.assertEqual(self.place(near(0.125)), "at the edge of level 2")
        self.assertIn("at the edge of level 2", self.shell("machgate run case.json", 1))
        self.assertEqual(self.place(near(0.25)), "at the edge of level 1")
        self.assertEqual(self.place(near(0.25), ratio=4), "at the edge of level 1")
        self.assertEqual(self.place(near(0.125), cut={"y": 0.5}), "at the edge of level 2")
        self.assertEqual(self.place(near(0.125, 0.25)), "at the edges of the levels")
        self.assertEqual(self.place(lambda x, y, z, level: 1.0 * (level == 1)), "throughout level 1")
        self.assertEqual(self.place(lambda x, y, z, level: 1.0 * (level == 1), ratio=4), "throughout level 1")  # 84% of the cells
        self.assertEqual(self.place(lambda x, y, z, level: 1.0, ratio=4), "everywhere")
        self.assertEqual(self.place(lambda x, y, z, level: 1.0, cut={"y": 0.1}), "everywhere")  # it meets level 0 alone
        self.assertRegex(self.place(near(0.06)), r"in the interior, most in the cell \d+ of level 2 at")
        self.assertEqual(self.place(lambda x, y, z, level: 1.0 * (x < 0.03)), "at the boundary at low x")


class Goldens(Refined):
    def test_a_golden_holds_values_refinement_and_coordinates(self):
        fields = {"q": smooth}
        nested(4, 2).write("r4/plt", fields)
        self.case([{"kind": "golden", "atol": 1e-13}])
        self.shell("machgate bless case.json --reason first")
        nested(4, 2, size=2).having(steps=9).write("r4/plt", fields)
        self.gate(0)
        nested(4, 2).write("r4/plt", {"q": lambda x, y, z, level: smooth(x, y, z) + 1e-9 * ((x == 0.3125) & (y == 0.3125))})
        self.gate(1, "cell 12 of level 1")
        nested(4, 2).having(coordinates=1).write("r4/plt", fields)
        self.gate(1, '@coordinates is "Cartesian" in the golden, and "cylindrical"')
        Plotfile([4, 4], [[((0, 0), (4, 4))], [((0, 2), (4, 6))]]).write("r4/plt", fields)
        self.gate(1, "another refinement than the golden", "where the golden has level")
        nested(4, 2, levels=3).write("r4/plt", fields)
        self.gate(1, "another refinement than the golden: 12 cells on level 0, 12 on level 1, 16 on level 2, against 12 cells on level 0, 16 on level 1")
        self.shell("machgate bless case.json --reason refined")
        self.gate(0)
        manifest = json.loads(Path("case.golden/golden.json").read_text())
        manifest["entries"][0]["meshes"]["q"]["levels"].append(1)
        Path("case.golden/golden.json").write_text(json.dumps(manifest))
        self.gate(1, "do not add up to its 40 cells")

    def test_a_golden_of_a_star(self):
        star = nested(8, 2).having(coordinates=2, high=np.array([1e12, np.pi]))
        star.write("r4/plt", {"q": lambda x, y, z, level: smooth(x / 1e12, y, z)})
        self.case([{"kind": "golden", "atol": 0}])
        self.shell("machgate bless case.json --reason first")
        self.gate(0)
        star.write("r4/plt", {"q": lambda x, y, z, level: smooth(x / 1e12, y, z) + 1e-9 * (y > 3 / 4 * np.pi)})
        self.gate(1, "1e-09")

    def test_particles_must_be_ignored_by_name(self):
        nested(4, 1).write("r4/plt", {"q": smooth})
        Path("r4/plt/tracers").mkdir()
        Path("r4/plt/tracers/Header").write_text("Version_Two_Dot_Zero_double\n")
        self.case([{"kind": "golden", "atol": 0}])
        self.assertIn("tracers", self.shell("machgate bless case.json --reason first", 1))
        self.case([{"kind": "golden", "atol": 0}], result={"ignore": ["tracers"]})
        self.shell("machgate bless case.json --reason first")
        self.gate(0)


if __name__ == "__main__":
    unittest.main()
