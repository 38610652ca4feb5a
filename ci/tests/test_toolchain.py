"""ci/toolchain.sh: a warning fails the tests only if it is from a release that CI runs, or under CI."""

import unittest
from pathlib import Path

from sandbox import ROOT, Sandboxed


class Toolchain(Sandboxed):
    def tool(self, version, otherwise):
        Path("tool").write_text(f'#!/bin/sh\nif [ "$1" = --version ]; then echo "{version}"; else {otherwise}; fi\n')
        Path("tool").chmod(0o755)

    def sourced(self, command, code, ci=""):
        return self.shell(f"set -e; cd '{ROOT}'; source ci/toolchain.sh; cd '{self.folder}'; {command}", code, MACHGATE_CI=ci)

    def test_a_linter_of_another_release_is_heard_and_fails_only_ci(self):
        for version, code in (("Debian LLVM version 19.1.7", 1), ("Ubuntu LLVM version 20.1.2", 0), ("clang-format version 14.0.6", 1),
                              ("clang-format version 21.1.0", 0), ("mypy 1.0.1", 1), ("mypy 1.15.0", 0)):
            self.tool(version, "echo a new finding; exit 1")
            self.assertIn("a new finding", self.sourced("lint ./tool ./tool source.c", code))
            self.sourced("lint ./tool ./tool source.c", 1, ci="1")
        self.sourced("lint ./absent ./absent source.c", 1)

    def test_so_is_a_compiler(self):
        Path("warns.c").write_text("int main(void) { int unused; return 0; }\n")
        Path("CMakeLists.txt").write_text(
            f"cmake_minimum_required(VERSION 3.21)\nproject(p C)\ninclude([[{ROOT}/ci/cmake/Building.cmake]])\n"
            "add_executable(warns warns.c)\nmachgate_source(warns)\n")
        for number, (version, ci, code) in enumerate((("cc (Debian 12.2.0-14) 12.2.0", "", 1), ("cc (Debian 14.2.0-19) 14.2.0", "", 0),
                                                      ("cc (Debian 14.2.0-19) 14.2.0", "1", 1))):
            self.tool(version, "true")
            self.assertIn("unused variable", self.sourced(f"strict_build_with ./tool build{number}", code, ci))


if __name__ == "__main__":
    unittest.main()
