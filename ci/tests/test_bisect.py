"""git bisect run ci/verify --bisect, in a small repository whose build only compiles a solver."""

import json
import shutil
import unittest
from pathlib import Path

from sandbox import BUILD, COMMIT, ROOT, Sandboxed

PROJECT = """cmake_minimum_required(VERSION 3.21)
project(p NONE)
add_custom_target(machgate ALL COMMAND cc ../solver.c -o solver COMMAND ln -sf [[{}]] machgate VERBATIM)
"""
CASE = {"solver": {"command": ["{case_dir}/../../build/solver"]}, "checks": [{"kind": "runs"}]}


class Bisect(Sandboxed):
    def setUp(self):
        super().setUp()
        self.shell("git init -q; mkdir -p ci suites/gate; printf 'build\\nmachgate-out\\n' > .gitignore")
        shutil.copy(ROOT / "ci/verify", "ci")
        shutil.copy(ROOT / "ci/packages.sh", "ci")
        Path("CMakeLists.txt").write_text(PROJECT.format(BUILD / "machgate"))
        Path("suites/gate/case.json").write_text(json.dumps(CASE))

    def test_a_commit_that_does_not_build_is_not_blamed(self):
        for number, returned in enumerate(["0", "0", "0", "oops", "0", "0", "1", "1"]):
            Path("solver.c").write_text(f"int main(void) {{ return {returned}; }} /* {number} */")
            self.shell(f"{COMMIT}; git tag v{number}")
        log = self.shell("git bisect start HEAD HEAD~7; git bisect run ci/verify --bisect; git bisect log")
        self.assertIn("# skip: [" + self.shell("git rev-parse v3").strip(), log)
        self.assertIn("# first bad commit: [" + self.shell("git rev-parse v6").strip(), log)

    def test_a_machgate_from_before_the_option_is_understood(self):
        Path("solver.c").write_text("int main(void) { return 0; }")
        Path("old").write_text('#!/bin/sh\ncase "$*" in *--bisect*) exit 2;; *--help*) exit 0;; esac; exit "$2"\n')
        Path("old").chmod(0o755)
        Path("CMakeLists.txt").write_text(PROJECT.format(self.folder / "old"))
        for said, told in ((0, 0), (1, 1), (2, 125)):
            self.shell(f"ci/verify --bisect {said}", told)


if __name__ == "__main__":
    unittest.main()
