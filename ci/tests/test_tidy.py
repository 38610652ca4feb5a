"""ci/tidy, in a small repository: what it finds, and which files get all of the analyzer's steps."""

import json
import os
import unittest
from pathlib import Path

from sandbox import COMMIT, ROOT, Sandboxed

SOURCES = {
    "harness/base/inner.h": "",
    "harness/base/outer.h": '#include "harness/base/inner.h"\n',
    "harness/far.c": '#include "harness/base/outer.h"\n',
    "harness/apart.c": "",
    "solver/include/machgate/solver.h": "",
    "solver/grid.h": "#include <machgate/solver.h>\n",
    "solver/grid.c": '#include "grid.h"\n',
}
EVERY_FILE = {name for name in SOURCES if name.endswith(".c")}

HELPERS = """#include <criterion/criterion.h>
#include <stdlib.h>
int unknown(void);
char *make(void) { return malloc(1); }
void release(char *block) { free(block); }
char first(const char *block) { return *block; }
"""
BUGS = {
    "Potential leak": "char *block = make(); cr_assert(block != NULL); *block = 0;",
    "Dereference of null pointer": "first(NULL);",
    "Use of memory after it is freed": "char *block = make(); release(block); first(block);",
    "which is a reserved identifier": "int __mine = 0; cr_assert(__mine == 0);",
}


class Tidy(Sandboxed):
    def setUp(self):
        super().setUp()
        self.shell(f"mkdir references reports suites; cp -r '{ROOT}'/{{ci,.clang-tidy,.gitignore}} .")
        self.shell("find ci -name '*.c' -delete")  # each test brings its own C files

    def write(self, files):
        for name, text in files.items():
            Path(name).parent.mkdir(parents=True, exist_ok=True)
            Path(name).write_text(text)

    def test_bugs_across_a_call_are_found_behind_many_assertions(self):
        for number, bug in enumerate(BUGS.values()):
            self.write({f"harness/bug{number}.c": HELPERS + "Test(suite, test) {" + "cr_assert(unknown());" * 30 + bug + "}\n"})
        self.write({"solver/fine.c": "", "build/strict/compile_commands.json": json.dumps([
            {"directory": str(self.folder), "file": str(path), "command": f"cc -c {path}"} for path in Path("harness").iterdir()])})
        self.shell(f"git init -q -b main; {COMMIT}")
        for option in "", "--quick":
            printed = self.shell(f"ci/tidy {option}", 1, MACHGATE_CI="1")
            for number, finding in enumerate(BUGS):
                self.assertRegex(printed, rf"bug{number}\.c:\d+:\d+: error: .*{finding}")

    def thorough(self, option="--quick"):
        """The files that got all the steps. Every other file must have been checked too."""
        calls = self.shell(f"ci/tidy {option}", PATH=f"{self.folder}/build/bin:{os.environ['PATH']}").splitlines()
        self.assertCountEqual([call.split()[-1] for call in calls], self.shell("find harness solver -name '*.c'").split())
        return {call.split()[-1] for call in calls if "max-nodes=225000 " in call}

    def test_whatever_may_differ_from_main_gets_all_the_steps(self):
        self.write({**SOURCES, "build/bin/clang-19": "", "build/bin/clang-tidy-19": '#!/bin/sh\necho "$*"\n'})
        self.shell("chmod +x build/bin/*")
        self.assertEqual(self.thorough(), EVERY_FILE, "there is no repository")
        self.shell(f"git init -q -b other; {COMMIT}")
        self.assertEqual(self.thorough(), EVERY_FILE, "there is no main")
        self.shell("git branch main")
        self.assertEqual(self.thorough(), set())
        self.assertEqual(self.thorough(""), EVERY_FILE)
        for edit, files in (("echo >> harness/apart.c", {"harness/apart.c"}),
                            ("touch harness/new.c", {"harness/new.c"}),
                            ("echo >> harness/base/inner.h", {"harness/far.c"}),
                            ("git mv harness/base/inner.h harness/base/moved.h", {"harness/far.c"}),
                            (f"echo >> solver/include/machgate/solver.h; {COMMIT}", {"solver/grid.c"}),
                            ("echo >> .clang-tidy", EVERY_FILE),
                            ("touch solver/CMakeLists.txt", EVERY_FILE)):
            self.shell(edit)
            self.assertEqual(self.thorough(), files, edit)
            self.shell("git reset -q --hard main; git clean -qf")

        self.shell(f"git checkout -q main; git update-ref refs/remotes/origin/main main; echo >> harness/apart.c; {COMMIT}")
        self.assertEqual(self.thorough(), {"harness/apart.c"}, "a commit that is not pushed has not landed")


if __name__ == "__main__":
    unittest.main()
