"""Mistakes planted in the examples that rest on the catalogue."""

import shutil
import unittest
from pathlib import Path

from sandbox import ROOT, Sandboxed, checks_in


class KnownExamples(Sandboxed):
    def setUp(self):
        super().setUp()
        shutil.copytree(ROOT / "suites/examples", "examples")

    def caught(self, case, path, old, new):
        """The checks that fail with this mistake. None may be an error, which any broken file would give."""
        text = Path("examples", path).read_text()
        self.assertIn(old, text)
        Path("examples", path).write_text(text.replace(old, new))
        self.shell(f"machgate run examples/{case}.json", 1)
        checks = checks_in("machgate-out")
        self.assertNotIn("error", [check["status"] for check in checks])
        return [check["name"] for check in checks if check["status"] == "failed"]

    def test_a_gamma_that_is_a_hundredth_off(self):
        failed = self.caught("openfoam_sod", "shock_tube/constant/thermophysicalProperties", "@Cp@", str(1.414 / 0.414))
        self.assertEqual(failed, ["convergence rho", "convergence p", "error velocity"])

    def test_a_diaphragm_that_is_out_of_place(self):
        failed = self.caught("openfoam_sod", "shock_tube/system/setFieldsDict", "(0.5 0 0)", "(0.505 0 0)")
        self.assertEqual(failed, ["convergence rho", "convergence p"])

    def test_a_viscosity_that_is_a_tenth_off(self):
        self.assertIn("error u", self.caught("openfoam_ghia", "cavity/constant/transportProperties", "nu 0.01;", "nu 0.011;"))

    def test_upwinding_in_the_cavity(self):
        failed = self.caught("openfoam_ghia", "cavity/system/fvSchemes", "div(phi,U) Gauss linear", "div(phi,U) Gauss upwind")
        self.assertIn("error u", failed)

    def test_a_lid_that_moves_the_other_way(self):
        self.assertEqual(self.caught("openfoam_ghia", "cavity/0/U", "(1 0 0)", "(-1 0 0)"), ["error u", "error v"])


if __name__ == "__main__":
    unittest.main()
