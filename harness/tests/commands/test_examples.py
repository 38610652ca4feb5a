"""Mistakes planted in suites/examples, and the other files that FEniCS writes."""

import json
import shutil
import unittest
from pathlib import Path

from sandbox import ROOT, Sandboxed, checks_in

FUNCTIONS = """
import dolfin as fe
mesh = fe.UnitSquareMesh(4, 3)
with fe.XDMFFile("series.xdmf") as series, fe.XDMFFile("checkpoint.xdmf") as checkpoint:
    for t in 0.0, 0.5, 1.0:
        for name, family, degree in ("A", "CG", 1), ("B", "DG", 0), ("C", "DG", 1):
            V = fe.VectorFunctionSpace(mesh, family, degree)
            f = fe.Function(V, name=name)
            for k, (x, y) in enumerate(V.tabulate_dof_coordinates()):
                f.vector()[k] = (x + 2 * y + t, -x)[k % 2]
            checkpoint.write_checkpoint(f, name, t, append=(t, name) != (0, "A"))
            series.write(f, t)
"""


class Examples(Sandboxed):
    def setUp(self):
        super().setUp()
        shutil.copytree(ROOT / "suites/examples", "examples")

    def plant(self, path, old, new):
        text = Path("examples", path).read_text()
        self.assertIn(old, text)
        Path("examples", path).write_text(text.replace(old, new))

    def failures(self, case, options=""):
        self.shell(f"machgate run examples/{case}.json --extra-seconds 600 {options}", 1)
        checks = checks_in("machgate-out")
        self.assertNotIn("error", [check["status"] for check in checks])
        return [check["name"] for check in checks if check["status"] == "failed"]

    def test_two_ranks_that_solve_another_flow_than_one(self):
        self.plant("openfoam_ranks.sh", "    decomposePar\n", "    sed -i 's/nCorrectors 2/nCorrectors 1/' system/fvSolution; decomposePar\n")
        self.assertEqual(len(self.failures("openfoam_ranks")), 1)

    def test_a_viscosity_that_is_a_hundredth_off(self):
        self.plant("taylor_green/constant/transportProperties", "@nu@", "1.01")
        self.assertEqual(self.failures("openfoam_vortex", "--set 'scheme=Gauss linear'"), ["convergence U"])

    def test_upwinding_in_the_cavity(self):
        self.plant("cavity/system/fvSchemes", "div(phi,U) Gauss linear", "div(phi,U) Gauss upwind")
        self.assertEqual(self.failures("openfoam_cavity"), ["golden"])

    def test_a_solver_that_stops_early_is_no_result(self):
        self.plant("cavity/system/controlDict", "@end@", "4")
        self.assertIn("wrong time", self.shell("machgate run examples/openfoam_cavity.json", 1))

    def test_a_conductivity_that_is_a_hundredth_off(self):
        """It still converges, so only the true solution shows it."""
        self.plant("fenics_heat.py", "(1 + fe.Spatial", "(1.01 + fe.Spatial")
        self.assertEqual(self.failures("fenics_heat", "--set file=T.xdmf"), ["convergence T", "convergence flux"])

    def test_a_wrong_coefficient_in_a_manufactured_problem(self):
        original = Path("examples/fenics_nonlinear.py").read_text()
        for old, new, term, factor in (("(2 * T**3", "(2.02 * T**3", "2*T^3", 1.01),
                                       ("((1 + T**2)", "((1 + 0.99 * T**2)", "T^2 in 1 + T^2", 0.99)):
            Path("examples/fenics_nonlinear.py").write_text(original)
            self.plant("fenics_nonlinear.py", old, new)
            self.assertEqual(self.failures("fenics_nonlinear"), ["convergence T", "terms"])
            finding, = json.loads(Path("machgate-out/results.json").read_text())["findings"]
            self.assertEqual((finding["term"], finding["confirmed"]), (term, True))
            self.assertAlmostEqual(finding["factor"], factor, delta=finding["uncertainty"])

    def test_series_and_checkpoints_of_functions(self):
        Path("functions.py").write_text(FUNCTIONS)
        solver = json.loads(Path("examples/fenics_heat.json").read_text())["solver"]
        Path("case.json").write_text(json.dumps({
            "parameters": {"file": ["series.xdmf", "checkpoint.xdmf"]}, "time": {"end": 1, "outputs": [0.5]},
            "exact": {name: ["x + 2*y + t", "-x"] for name in "ABC"},
            "solver": {"command": ["/usr/bin/python3", "{case_dir}/functions.py"], "env": solver["env"], "result": {"file": "{file}"}},
            "checks": [{"kind": "error", "field": name, "norm": "linf", "at": t, "max": 1e-14} for name in "ABC" for t in (0.5, 1)]}))
        self.shell("machgate run --strict case.json")


if __name__ == "__main__":
    unittest.main()
