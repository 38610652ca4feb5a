"""The judgement of ci/coverage, on tracefiles that are made up."""

import json
import sys
import unittest
from pathlib import Path

from sandbox import ROOT, Sandboxed

sys.path.insert(0, str(ROOT / "ci/coverage_tool"))
from lines import add_tracefile, changed_lines  # noqa: E402
from measure import judge, remove_stale_counters  # noqa: E402


class Coverage(Sandboxed):
    def lines(self, by_case, by_unit_tests, total=20):
        lines = {}
        for executed, case in ((by_case, "gate/a"), (by_unit_tests, None)):
            counts = "".join(f"DA:{n},{int(n in executed)}\n" for n in range(1, total + 1))
            Path("trace").write_text(f"SF:{self.folder}/solver/a.c\n{counts}end_of_record\n")
            add_tracefile(lines, Path("trace"), self.folder, case)
        return lines

    def test_unit_tests_do_not_lift_the_solvers_floor(self):
        self.assertTrue(judge(self.lines(range(1, 20), []), None, [])[0])
        good, summary = judge(self.lines(range(1, 19), range(1, 21)), None, [])
        self.assertFalse(good)
        self.assertIn("90.0% (18 of 20), UNDER", summary)
        self.assertFalse(judge({}, None, [])[0])

    def test_a_changed_line_that_only_unit_tests_execute_fails(self):
        self.shell("mkdir solver; printf 'a();\\nb();\\nc(1,\\n  2);\\n/* d */\\n' > solver/a.c; git init -q; git add solver;"
                   "git -c user.name=t -c user.email=t@example.org commit -qm start; sed -i 's/a/A/; s/2/3/; s/d/D/' solver/a.c")
        lines = self.lines([1, 2], [3], total=3)
        self.assertEqual(changed_lines(self.folder, "HEAD", lines), [("solver/a.c", 1), ("solver/a.c", 3)])
        good, summary = judge(self.lines(range(1, 21), []), "HEAD", [("solver/a.c", 3)])
        self.assertFalse(good)
        self.assertIn("solver/a.c:3", summary)

    def test_only_measured_sources_keep_their_counters(self):
        self.shell("mkdir 'a b'; touch 'a b'/{kept,moved,test}.c.{o,gcno,gcda}")
        Path("compile_commands.json").write_text(json.dumps([
            {"directory": str(self.folder), "command": 'cc --coverage -o "a b/kept.c.o" -c kept.c'},
            {"directory": str(self.folder), "command": 'cc -o "a b/test.c.o" -c test.c'}]))
        remove_stale_counters(self.folder)
        self.assertEqual({path.name for path in Path("a b").iterdir()}, {"kept.c.o", "kept.c.gcno", "kept.c.gcda"})


if __name__ == "__main__":
    unittest.main()
