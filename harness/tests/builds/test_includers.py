"""A kept build is right even if its makefile lists only some of what each object depends on."""

import json
import unittest
from pathlib import Path

from sandbox import Sandboxed


class Includers(Sandboxed):
    def follows_a_change(self, files, changed, commands=(["make"],)):
        """The program prints the constant in the file that is changed."""
        Path("src").mkdir()
        for name, text in files.items():
            Path("src", name).write_text(text)
        Path("case.json").write_text(json.dumps({
            "parameters": {"gain": 2},
            "solver": {"build": {"source": "src", "commands": commands}, "command": ["{build}/solver"], "scalars": {"f": {"pattern": r"f +(\S+)"}}},
            "checks": [{"kind": "expect", "quantity": "f", "min": "gain - 0.5", "max": "gain + 0.5"}]}))
        change = f"sed -i 's/= [0-9]/= 3/' src/{changed}; machgate run case.json --set gain=3"
        self.shell("machgate run case.json")
        self.assertNotIn("afresh", self.shell(change))

    def test_a_fortran_module(self):
        self.follows_a_change({
            "Makefile": "solver: constants.o main.o\n\tgfortran -o $@ $^\n%.o: %.f90\n\tgfortran -c $<\n",
            "constants.f90": "module Constants\n  integer, parameter :: gain = 2\nend module\n",
            "main.f90": "program main\n  use constants\n  print *, 'f', gain\nend program\n"}, "constants.f90")

    def test_a_header_behind_another(self):
        self.follows_a_change({
            "Makefile": "CFLAGS = -MD\nsolver: other.o main.o\n\tcc -o $@ $^\nother.o: gain.h\n",
            "gain.h": "enum { GAIN = 2 };\n", "all.h": '#include "gain.h"\n', "other.c": '#include "gain.h"\n',
            "main.c": '#include "all.h"\n#include <stdio.h>\nint main(void) { printf("f %d", GAIN); }\n'}, "gain.h")

    def test_a_header_under_a_condition(self):
        self.follows_a_change({
            "Makefile": "CFLAGS = -MD\nsolver: other.o main.o\n\tcc -o $@ $^\nother.o: gain.h\n",
            "gain.h": "enum { GAIN = 2 };\n", "other.c": '#include "gain.h"\n',
            "main.c": '#include <stdio.h>\n#if 1\n#include "gain.h"\n#endif\nint main(void) { printf("f %d", GAIN); }\n'}, "gain.h")

    def test_cmake_keeps_the_programs_that_it_tried_the_compiler_with(self):
        self.follows_a_change({
            "CMakeLists.txt": "cmake_minimum_required(VERSION 3.18)\nproject(s C)\nadd_executable(solver main.c)\n",
            "main.c": '#include <stdio.h>\nint gain = 2;\nint main(void) { printf("f %d", gain); }\n'}, "main.c", (["cmake", "."], ["make"]))


if __name__ == "__main__":
    unittest.main()
