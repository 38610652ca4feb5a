"""`machgate coverage` on cases that state their build, which it instruments itself."""

import json
import unittest
from pathlib import Path

from sandbox import COMMIT, Sandboxed

SOLVER = """#include <stdio.h>
int main(int count, char **words) {
    int answer = 1;
    if (words[1][0] == 's') {
        answer += 1;
    } else if (words[1][0] == 'r') {
        answer += 2;
    }
#if MODE
    answer += 3;
#else
    answer += 4;
#endif
    return printf("answer %d\\n", answer) < 0;
}
"""
MAKEFILE = "CFLAGS = -O2 -DMODE=$(MODE)\nsolver: solver.o\n"
CMAKE = "cmake_minimum_required(VERSION 3.18)\nproject(s C)\nadd_compile_definitions(MODE=0)\nadd_executable(solver solver.c)\n"
# It runs a program whose notes it then removes, and generates a source.
CONFIGURE = """echo 'int main(void) { return 0; }' > probe.c && cc probe.c -o probe && ./probe && rm probe*
echo 'int made(void) { return 1; }' > made.c
printf 'solver: solver.c\\n\\tgcc -O2 solver.c made.c -o solver\\n' > Makefile
"""


class InstrumentedBuilds(Sandboxed):
    def setUp(self):
        super().setUp()
        Path("src é").mkdir()
        Path("cases").mkdir()
        for name, text in {"solver.c": SOLVER, "Makefile": MAKEFILE, "CMakeLists.txt": CMAKE, "configure": CONFIGURE}.items():
            Path("src é", name).write_text(text)

    def case(self, name, commands, program="solver", **more):
        Path(f"cases/{name}.json").write_text(json.dumps({
            "name": name,
            "solver": {"build": {"source": "../src é", "commands": commands}, "command": ["{build}/" + program, name],
                       "scalars": {"answer": {"pattern": r"answer (\S+)"}}, **more},
            "checks": [{"kind": "expect", "quantity": "answer", "max": 9}]}))

    def cases_of_lines(self, *numbers):
        report = json.loads(Path("machgate-coverage/coverage.json").read_text())
        file, = report["files"]
        return [[report["cases"][place] for place in file["lines"][str(number)]] for number in numbers]

    def test_configurations_add_up_and_a_prerequisite_keeps_its_own_lines(self):
        self.case("spin", [["make", "MODE=0"]])
        self.case("restart", [["make", "MODE=0"]], after="spin.json")
        self.case("other", [["make", "MODE=1"]])
        self.shell(f"git init -q; {COMMIT}; machgate run cases/spin.json; machgate coverage cases --strict --min-lines 100")
        self.assertEqual(self.cases_of_lines(5, 7, 10, 12), [["spin"], ["restart"], ["other"], ["restart", "spin"]])
        self.assertNotIn("built", self.shell("machgate run cases/spin.json"))

        self.shell("touch src*/*; touch before; machgate coverage cases/restart.json --strict")
        self.assertEqual(self.cases_of_lines(5, 7), [["spin"], ["restart"]])
        self.assertEqual(self.shell("find machgate-builds -name '*.o' -newer before -o -name '*.gcda'"), "")

        printed = self.shell("sed -i 's/+= 2/+= 0/; s/+= 3/+= 0/' src*/solver.c; machgate coverage cases/other.json --files 'src*/*' --since HEAD", 1)
        self.assertIn("no case executes: 1", printed)
        self.assertIn("src é/solver.c:7: answer += 0", printed)

    def test_cmake_and_a_configure_script_need_no_flag(self):
        self.case("spin", [["cmake", "-B", "b", "-DCMAKE_BUILD_TYPE=Release"], ["cmake", "--build", "b"]], "b/solver")
        self.case("restart", [["sh", "configure"], ["make"]])
        self.shell("machgate coverage cases --strict")
        self.assertEqual(self.cases_of_lines(5, 7), [["spin"], ["restart"]])

    def test_counts_that_are_missing_or_of_other_lines_do_not_pass(self):
        self.case("spin", [["/usr/bin/cc", "solver.c", "-o", "solver"]])
        self.assertIn("find GCC or Clang on PATH", self.shell("machgate coverage cases", 2))
        self.case("spin", [["sed", "-i", "1G", "solver.c"], ["cc", "solver.c", "-o", "solver"]])
        self.assertIn("solver.c has other lines in its build", self.shell("machgate coverage cases", 1))
        self.case("spin", [["cc", "absent.c"]])
        self.assertIn("absent.c: No such file", self.shell("machgate coverage cases", 2))


if __name__ == "__main__":
    unittest.main()
