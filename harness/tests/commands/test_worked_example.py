"""Mistakes planted in the solver of suites/examples/compressible, and the findings that name them."""

import json
import shutil
import unittest
from pathlib import Path

from sandbox import ROOT, Sandboxed, checks_in


class WorkedExample(Sandboxed):
    def setUp(self):
        super().setUp()
        shutil.copytree(ROOT / "suites/examples/compressible", "compressible")

    def finding(self, case, source, old, new):
        """Plants a mistake, and returns the one finding of a case. No check may be an error, which any broken file would give."""
        path = Path("compressible/solver", source)
        self.assertEqual(path.read_text().count(old), 1)
        path.write_text(path.read_text().replace(old, new))
        self.shell(f"machgate run compressible/{case}.json --extra-seconds 600", 1)
        self.assertNotIn("error", [check["status"] for check in checks_in("machgate-out")])
        findings = json.loads(Path("machgate-out/results.json").read_text())["findings"]
        self.assertEqual(len(findings), 1, findings)
        return findings[0]

    def failed(self):
        return [check["name"] for check in checks_in("machgate-out") if check["status"] == "failed"]

    def test_a_normal_stress_that_is_a_hundredth_off_on_both_axes(self):
        finding = self.finding("manufactured_periodic", "fluxes.c", "4.0 / 3.0 * stretching", "1.01 * 4.0 / 3.0 * stretching")
        self.assertTrue(finding["confirmed"])
        self.assertLessEqual(abs(finding["factor"] - 1.01), finding["uncertainty"])
        self.assertIn("momentum_x: the term diff(4/3*mu*diff(u, x), x) is 1.01", finding["text"])
        self.assertCountEqual([term["term"] for term in finding["terms"]],
                              ["diff(4/3*mu*diff(u, x), x)", "diff(4/3*mu*diff(v, y), y)",
                               "diff(u*4/3*mu*diff(u, x), x)", "diff(v*4/3*mu*diff(v, y), y)"])

    def test_a_conductivity_that_is_a_five_hundredth_off_between_walls(self):
        finding = self.finding("manufactured_walls", "fluxes.c", "work + conductivity", "work + 1.002 * conductivity")
        self.assertEqual((finding["equation"], finding["confirmed"]), ("energy", True), finding)
        self.assertIn("diff(k*diff(T, x), x)", finding["term"])
        self.assertLessEqual(abs(finding["factor"] - 1.002), finding["uncertainty"])
        self.assertLess(finding["uncertainty"], 1e-3)

    def test_sources_that_are_taken_at_the_start_of_the_step(self):
        finding = self.finding("manufactured_periodic", "flow.c", "flow->t + 0.5 * dt", "flow->t")
        self.assertEqual((finding["stage"], finding["confirmed"]), ("time stepping", True), finding)

    def test_a_ghost_cell_that_mirrors_the_wrong_cell(self):
        finding = self.finding("manufactured_walls", "flow.c", "behind_wall(last[-depth])", "behind_wall(last[-next - depth])")
        self.assertEqual((finding["stage"], finding["confirmed"]), ("boundary", True), finding)

    def test_a_viscosity_in_single_precision(self):
        finding = self.finding("invariance", "fluxes.c", "const double mu =", "const float mu =")
        self.assertEqual(finding["stage"], "precision")
        self.assertEqual(self.failed(), ["invariance units"])

    def test_an_absolute_threshold_in_the_limiter(self):
        finding = self.finding("invariance", "fluxes.c", "behind * ahead > 0.0", "behind * ahead > 1e-12")
        self.assertIn("the result depends on the units", finding["text"])
        self.assertIn("only with limiter=1", finding["text"])

    def test_the_speed_along_x_in_the_flux_along_y(self):
        self.finding("invariance", "fluxes.c", "fabs(w.of[U + axis])", "fabs(w.of[U])")
        self.assertEqual(self.failed(), ["invariance swap_axes"])

    def test_a_wave_speed_from_one_side_of_the_face(self):
        self.finding("blast", "fluxes.c", "fastest_wave(gas, right, face->axis)", "0.0")
        self.assertEqual(self.failed(), ["symmetry mirror"])

    def test_a_limiter_that_is_never_compiled_in(self):
        self.finding("sod_y", "Makefile", "-DLIMITER=", "-DLIMITED=")
        self.assertEqual(self.failed(), ["expect rho"])

    def test_a_checkpoint_that_rounds_its_state(self):
        finding = self.finding("restart", "files.c", "    flow->t = head.t;\n",
                               "    flow->t = head.t;\n    flow->q[cell_at(flow, 3, 3)].of[MASS] = (float)flow->q[cell_at(flow, 3, 3)].of[MASS];\n")
        self.assertIn("the result depends on a parameter that should not matter", finding["text"])
        self.assertIn("resume=yes", finding["text"])

    def test_a_setting_that_is_not_checked(self):
        finding = self.finding("bad_input", "settings.c", '"gamma", 1.0', '"gamma", 0.0')
        self.assertIn("gamma must be above 1", finding["text"])


if __name__ == "__main__":
    unittest.main()
