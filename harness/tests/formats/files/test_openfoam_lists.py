"""OpenFOAM's long lists, whose usual items are read by a quicker way, and a mesh that serves several times."""

import shutil
import unittest
from pathlib import Path

import numpy as np
from inspecting import edit
from openfoam import CUBE, FRUSTUM, Cases, bracketed, write, write_cube, write_scalar


class LongLists(Cases):
    def setUp(self):
        super().setUp()
        self.blocks(FRUSTUM.replace("(4 3 3)", "(8 6 5)"))

    def write_velocity(self, lines):
        write("case/1/U", "internalField nonuniform List<vector> 240\n(\n" + "\n".join(lines) + "\n);\nboundaryField {}", "volVectorField")

    def test_an_odd_item_far_down_a_field(self):
        values = np.random.default_rng(1).normal(size=(240, 3))
        lines = list(map(bracketed, values))
        lines[150] = "( 1 /* 7 */ 2// 7\n0x1p2 )"
        values[150] = 1, 2, 4
        self.write_velocity(lines)
        self.holds(self.columns(), {"U": values})
        for item, cause in (
            ("(1 2)", r'U:205: it has "\)" where a number'),
            ("(1 2 3 4)", r'U:205: it has "4" where \) should'),
            ("(1 2-3)", 'U:205: it has "2-3" where a number'),
            ("(1 2 3e)", 'U:205: it has "3e" where a number'),
            ("", "a list that counts 240 items has 239"),
            ("(1 2 3) (1 2 3)", "a list that counts 240 items has 241"),
        ):
            self.write_velocity(lines[:200] + [item] + lines[201:])
            self.refused(cause)

    def test_an_odd_item_far_down_the_mesh(self):
        for name, item, cause in (
            ("faces", "4(1 2 3)", "a list that counts 4 items has 3"),
            ("faces", "4(1 2 3 4 5)", "a list that counts 4 items has 5"),
            ("faces", "4(1 2 3 4294967300)", 'it has "4294967300" where a whole number'),
            ("owner", "18446744073709551617", 'it has "18446744073709551617" where a whole number'),
            ("owner", "1.0", 'it has "1.0" where a whole number'),
        ):
            path = Path("case/constant/polyMesh", name)
            whole = path.read_text()
            lines = whole.split("\n")
            path.write_text("\n".join(lines[:499] + [item] + lines[500:]))
            self.refused(f"{name}:500: {cause}")
            path.write_text(whole)


class SeveralTimes(Cases):
    def test_each_time_is_compared_on_its_own_mesh(self):
        write_cube()
        for time in "1234":
            write_scalar(f"case/{time}/p", "uniform 1")
        for time, size in ("2", 2), ("4", 4):
            write(f"case/{time}/polyMesh/points", bracketed(bracketed(size * x for x in point) for point in CUBE), "vectorField")
        shutil.copytree("case", "other")
        self.assertEqual(self.machgate("compare", "case", "other")[0], 0)
        edit("other/2/polyMesh/points", "(2 2 2)", "(2 2 3)")
        code, output, _ = self.machgate("compare", "case", "other")
        self.assertEqual(code, 1)
        self.assertRegex(output, "FAIL .*at t = 2, ")

    def test_a_patch_is_compared_at_each_time(self):
        write_cube()
        for time in "123":
            write(f"case/{time}/p", "internalField uniform 1;\nboundaryField { all { type fixedValue; value uniform 5; } }", "volScalarField")
        shutil.copytree("case", "other")
        edit("other/2/p", "uniform 5", "uniform 6")
        code, output, _ = self.machgate("compare", "case", "other")
        self.assertEqual(code, 1)
        self.assertRegex(output, "FAIL +p/all: at t = 2, ")


if __name__ == "__main__":
    unittest.main()
