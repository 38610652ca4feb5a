"""`machgate mutate` on a Fortran solver whose Makefile knows nothing of includes and modules."""

import json
import unittest
from pathlib import Path

from sandbox import Sandboxed

FILES = {
    "Makefile": "solver: constants.o idle.o main.o\n\tgfortran -o $@ $^\n%.o: %.f90\n\tgfortran -c $<\n",
    "constants.f90": "MODULE Constants\n  real, parameter :: gain = 2.0\nend module\n",
    "idle.f90": "subroutine idle(x)\n  x = 5.0\nend subroutine\n",
    "shift.inc": "real, parameter :: shift = 3.0\n",
    "main.f90": "program main\n  use, non_intrinsic :: constants\n  INCLUDE 'shift.inc'\n  print *, 'f', gain + shift\nend program\n",
}


class MutateFortran(Sandboxed):
    def test_a_mutant_of_a_module_or_an_include_reaches_the_program_and_leaves_it(self):
        for name, text in FILES.items():
            Path(name).write_text(text)
        Path("case.json").write_text(json.dumps({
            "solver": {"command": ["{case_dir}/solver"], "scalars": {"f": {"pattern": r"f +(\S+)"}}},
            "checks": [{"kind": "expect", "quantity": "f", "min": 4.99, "max": 5.01}]}))
        edits = [("constants.f90", "2.0"), ("idle.f90", "5.0"), ("shift.inc", "3.0"), ("idle.f90", "5.0")]
        Path("named.json").write_text(json.dumps({"format": 1, "mutants": [
            {"name": str(i), "edits": [{"file": file, "find": find, "replace": "9.0"}]} for i, (file, find) in enumerate(edits)]}))
        printed = self.shell("make; machgate mutate case.json --named named.json --only named --build make -j 1")
        mutants = json.loads(Path("machgate-mutants/mutation.json").read_text())["mutants"]
        self.assertEqual([mutant["status"] for mutant in mutants], ["caught", "survived", "caught", "survived"])
        self.assertNotIn("from scratch", printed)


if __name__ == "__main__":
    unittest.main()
