"""With the usual build tools, only what was edited is compiled, whatever came before it."""

import json
import unittest
from pathlib import Path

from sandbox import Sandboxed

CMAKE = """cmake_minimum_required(VERSION 3.18)
project(s C)
add_library(gain STATIC gain.c)
add_executable(solver main.c)
target_link_libraries(solver gain)
"""


class Tools(Sandboxed):
    def write(self, commands, files):
        Path("src").mkdir()
        main = '#include <stdio.h>\nextern int gain;\nint main(void) { printf("f %d", gain); }\n'
        for name, text in {"main.c": main, **files}.items():
            Path("src", name).write_text(text)
        Path("case.json").write_text(json.dumps({
            "parameters": {"gain": 1},
            "solver": {"build": {"source": "src", "commands": commands, "env": {"CCACHE_DIR": "{case_dir}/cache"}},
                       "command": ["{build}/solver"], "scalars": {"f": {"pattern": r"f (\S+)"}}},
            "checks": [{"kind": "expect", "quantity": "f", "min": "gain", "max": "gain"}]}))

    def gives(self, gain):
        return self.shell(f"echo 'int gain = {gain};' > src/gain.c; machgate run case.json --set gain={gain}")

    def test_cmake_after_a_mistake(self):
        self.write([["cmake", "."], ["make"]], {"CMakeLists.txt": CMAKE})
        self.gives(1)
        self.assertIn("with 1 new object", self.gives(2))
        self.shell("echo 'int gain = mistake;' > src/gain.c; ! machgate run case.json")
        self.assertIn("with 1 new object", self.gives(3))

    def test_ninja_after_a_mistake(self):
        self.write([["ninja", "-j1"]], {"other.c": "int other;\n", "build.ninja":
                   "rule cc\n  command = cc -c $in\nrule link\n  command = cc $in -o $out\n"
                   "build gain.o: cc gain.c\nbuild main.o: cc main.c\nbuild other.o: cc other.c\nbuild solver: link gain.o main.o other.o\n"})
        self.gives(1)
        self.shell("echo 'int gain = 2;' > src/gain.c; echo 'int other = mistake;' > src/other.c; ! machgate run case.json")
        Path("src/other.c").write_text("int other;\n")
        self.assertIn("with 2 new objects", self.gives(2))

    def test_an_edit_that_is_taken_back_with_ccache(self):
        self.write([["make", "CC=ccache cc"]], {"Makefile": "solver: main.o gain.o\n\tcc $^ -o $@\n"})
        self.gives(1)
        for gain in (2, 1, 3):
            self.assertIn("with 1 new object", self.gives(gain))
        self.gives(1)
        self.shell("CCACHE_DIR=$PWD/cache ccache --clear")
        self.assertNotIn("built", self.gives(1))

    def test_ccache_hides_no_use_that_the_makefile_leaves_out(self):
        self.write([["make", "CC=ccache cc"]], {"Makefile": "solver: gain.o main.o early.o\n\tcc main.o early.o -o $@\nearly.o:\n\t$(CC) -c gain.c -o $@\n"})
        for gain in (1, 2, 1):
            self.gives(gain)


if __name__ == "__main__":
    unittest.main()
