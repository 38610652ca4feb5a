"""`machgate coverage` on solvers in Fortran, C and C++, each in a repository of its own."""

import json
import unittest
from pathlib import Path

from sandbox import Sandboxed

COMMIT = "git add -A; git -c user.name=t -c user.email=t@example.org commit -qm change"

SOLVERS = {
    "f90": """program solver
  character(len=8) :: mode
  real :: answer
  call get_command_argument(1, mode)
  answer = 1
  if (mode == 'second') then
    answer = answer + 1
  else if (mode == 'never') then
    answer = answer * 7 + &  ! <b>
             40
  end if
  print *, 'answer', answer
end program
""",
    "f": """      program solver
      character*8 mode
      real answer
      call getarg(1, mode)
      answer = 1
      if (mode .eq. 'second') then
        answer = answer + 1
      else if (mode .eq. 'never') then
        answer = answer * 7 +
     &           40
      end if
      print *, 'answer', answer
      end
""",
    "c": """#include <stdio.h>
#include <string.h>
/* A solver. */
int main(int count, char **words) {
    int answer = 1;
    if (strcmp(words[1], "second") == 0) {
        answer = answer + 1;
    } else if (strcmp(words[1], "never") == 0) {
        answer = answer * 7 + /* <b> */
                 40;
    }
    return printf("answer %d\\n", answer) < 0;
}
""",
}


class Coverage(Sandboxed):
    def make(self, ending, compiler):
        self.source = f"src é/solver.{ending}"
        Path("src é").mkdir()
        Path(self.source).write_text(SOLVERS.get(ending, SOLVERS["c"]))
        Path("cases").mkdir()
        for mode in ("first", "second"):
            Path(f"cases/{mode}.json").write_text(json.dumps({
                "solver": {"command": ["{case_dir}/../build/solver", mode], "scalars": {"answer": {"pattern": r"answer +(\S+)"}}},
                "checks": [{"kind": "expect", "quantity": "answer", "max": 2}]}))
        Path(".gitignore").write_text("build\nmachgate-*\n")
        self.build = f"mkdir -p build; (cd build; {compiler} --coverage -c '../{self.source}'; {compiler} --coverage -o solver solver.o)"
        self.shell(f"git init -q; {COMMIT}; {self.build}")

    def change(self, old, new):
        Path(self.source).write_text(Path(self.source).read_text().replace(old, new))
        self.shell(self.build)

    def measured(self):
        return json.loads(Path("machgate-coverage/coverage.json").read_text())

    def a_changed_line_that_no_case_runs_is_listed(self, ending, compiler, options=""):
        self.make(ending, compiler)
        self.change("answer + 1", "1 + answer")
        self.assertIn("no case executes: 0", self.shell(f"machgate coverage cases --strict --since HEAD {options}"))
        lines = self.measured()["files"][0]["lines"]
        self.assertEqual([lines["5"], lines["7"], lines.get("9", lines.get("10"))], [[0, 1], [1], []])
        self.assertIn("solver", Path("machgate-coverage/lcov/index.html").read_text() + Path("machgate-coverage/lcov/coverage.info").read_text())
        self.assertEqual(list(Path("build").glob("*.gcda")), [])

        for old, new in (("40", "41"), ("41", "40"), ("* 7", "* 8")):
            self.change(old, new)
            printed = self.shell(f"machgate coverage cases --strict --since HEAD {options}", int(new != "40"))
            if new != "40":
                self.assertRegex(printed, rf"no case executes: 1\n(.|\n)*{self.source}:(9|10): ")
        self.assertNotIn("<b> ", Path("machgate-coverage/index.html").read_text().replace("<b> <", ""))

    def test_fortran(self):
        self.a_changed_line_that_no_case_runs_is_listed("f90", "gfortran")

    def test_fortran_in_fixed_form(self):
        self.a_changed_line_that_no_case_runs_is_listed("f", "gfortran")

    def test_c(self):
        self.a_changed_line_that_no_case_runs_is_listed("c", "gcc")

    def test_cpp(self):
        self.a_changed_line_that_no_case_runs_is_listed("cpp", "g++")

    def test_clang(self):
        self.a_changed_line_that_no_case_runs_is_listed("c", "clang", "--gcov 'llvm-cov gcov'")
        self.assertIn("give --gcov", self.shell("machgate coverage cases", 2))
        self.shell(f"sed -i 's/return/if (count > 9) return 1; return/' '{self.source}'; cd build; clang --coverage -c '../{self.source}'")
        self.assertIn("link it again", self.shell("machgate coverage cases --gcov 'llvm-cov gcov'", 2))

    def test_a_changed_comment_is_no_changed_line(self):
        self.make("c", "gcc")
        self.change("        answer = answer * 7", "        /* it's\n         * new */\n\n        // too\n        answer = answer * 7")
        self.assertIn("no case executes: 0", self.shell("machgate coverage cases --since HEAD"))

    def test_code_that_the_compiler_drops_is_listed_and_declarations_are_not(self):
        self.make("f90", "gfortran")
        self.change("  real :: answer\n", "  real :: answer\n  logical, parameter :: viscous = .false.\n  real(8) :: spare = 1\n")
        self.change("  answer = 1\n", "  answer = 1\n  if (viscous) then\n    answer = 5\n  end if\n")
        self.change("end program", "contains\n  subroutine idle()\n    call abort()\n  end subroutine\nend program")
        self.shell("machgate coverage cases --since HEAD", 1)
        listed = [line["text"].split(") ", 1)[1] for line in self.measured()["unrun"]]
        self.assertEqual([text for text in listed if not text.startswith("if")], ["answer = 5", "call abort()"])

    def test_so_it_is_in_c_and_in_a_header_that_nothing_uses(self):
        self.make("cpp", "g++")
        self.change("/* A solver. */", "#define TWICE(x) \\\n    x = 2 * x;\nenum {\n    FIRST = 1,\n    LAST = 2\n};\nstruct S {\n    int *a = 0;\n    S(int);\n};")
        self.change("    int answer = 1;", "    int answer = 1;\n#ifdef MPI\n    words[0][1] += 1;\n#endif")
        Path("src é/idle.hpp").write_text("template <class T> T idle(T x) {\n    return 2 * x;\n}\n")
        self.shell("machgate coverage cases --since HEAD", 1)
        self.assertEqual(sorted(line["text"].split(") ", 1)[1] for line in self.measured()["unrun"]), ["return 2 * x;", "words[0][1] += 1;"])

    def test_a_call_that_was_never_compiled_is_listed(self):
        self.make("cpp", "g++")
        self.change("/* A solver. */", "#define NOTHING(x)\nstruct Halo {\n    Halo(int);\n};")
        self.change("    int answer = 1;", "    int answer = 1;\n    NOTHING(answer);\n#ifdef MPI\n    exchange(&answer,\n             count);\n    (void)halo::wait();\n#endif")
        self.shell("machgate coverage cases --since HEAD", 1)
        self.assertEqual([line["text"].split(") ", 1)[1] for line in self.measured()["unrun"]], ["exchange(&answer,", "(void)halo::wait();"])

    def test_a_loop_is_executed_under_its_directive(self):
        self.make("c", "gcc -fopenmp")
        self.change("    int answer = 1;", "    int answer = 0;\n#pragma omp simd reduction(+ : answer)\n    for (int i = 1; i < count; i++) {\n        answer += i;\n    }")
        self.shell("machgate coverage cases --since HEAD")

    def test_a_submodule_is_looked_into(self):
        self.make("c", "gcc")
        self.shell(f"git rm -rq --cached 'src é'; (cd 'src é'; git init -q; {COMMIT}); {COMMIT}")
        self.shell("machgate coverage cases --since HEAD --files '**/*.c'")
        self.change("* 7", "* 8")
        for _ in range(2):
            self.assertIn(f"{self.source}:9: ", self.shell("machgate coverage cases --since HEAD --files '**/*.c'", 1))
            self.shell(f"cd 'src é'; {COMMIT} || true")

    def test_the_second_command_lifts_only_its_own_floor(self):
        self.make("c", "gcc")
        self.change("* 7", "* 8")
        command = "machgate coverage cases --then 'build/solver never'"
        self.assertIn("100.0% (7 of 7), over", self.shell(f"{command} --min-all-lines 100"))
        self.assertIn("85.7% (6 of 7), UNDER", self.shell(f"{command} --min-lines 86", 1))
        self.assertIn("no case executes: 1", self.shell(f"{command} --since HEAD", 1))
        self.assertIn("exited with code 3", self.shell("machgate coverage cases --then 'exit 3'", 1))

    def test_cases_that_run_side_by_side_keep_their_own_lines_and_verdicts(self):
        """The first waits until the second has run, and then fails."""
        self.make("c", "gcc")
        for mode, script in (("first", "until [ -f $0/done ]; do sleep 0.02; done; $0/solver first; false"), ("second", "$0/solver second; touch $0/done")):
            case = json.loads(Path(f"cases/{mode}.json").read_text())
            case["solver"]["command"] = ["sh", "-c", script, "{case_dir}/../build"]
            Path(f"cases/{mode}.json").write_text(json.dumps(case))
        self.shell("machgate coverage cases -j 2 --timeout 60", 1)
        lines = self.measured()["files"][0]["lines"]
        self.assertEqual([lines["5"], lines["7"], lines["8"]], [[0, 1], [1], [0]])
        self.assertEqual([failure.split(":")[0] for failure in self.measured()["failures"]], ["cases/first does not pass"])

    def test_the_reports_say_which_test_failed(self):
        self.make("c", "gcc")
        printed = self.shell("machgate coverage cases --then 'build/solver first; echo FAIL: \\<test\\> $((6 * 7)); exit 1'", 1)
        self.assertIn("FAIL: <test> 42", printed.split("Coverage: FAILED")[1])
        self.assertIn("FAIL: <test> 42", Path("machgate-coverage/summary.md").read_text())
        self.assertIn("FAIL: &lt;test&gt; 42</pre>", Path("machgate-coverage/index.html").read_text())

    def test_a_pass_says_how_many_lines_changed(self):
        self.make("c", "gcc")
        self.assertIn("changed since HEAD: 0", self.shell("machgate coverage cases --since HEAD"))
        for old, new in (("A solver", "The solver"), ("answer = 1", "answer = +1"), ("answer + 1", "1 + answer")):
            self.change(old, new)
        self.assertIn("changed since HEAD: 2", self.shell("machgate coverage cases --since HEAD"))
        self.assertIn("2 lines with code changed since HEAD", Path("machgate-coverage/index.html").read_text())
        self.assertIn("2 lines with code changed, and 0 changed lines are executed by no case", self.measured()["text"])

    def test_nothing_passes_for_want_of_counters(self):
        self.make("c", "gcc")
        Path("src é/new.c").write_text("int unlinked(void)\n{\n    return 1;\n}\n")
        Path("src é/constants.c").write_text("const double table[] = {1, 2};\n")
        printed = self.shell("machgate coverage cases --since HEAD", 1)
        self.assertIn("src é/new.c: it is in no program that ran", printed)
        self.assertNotIn("constants.c", printed)
        self.shell("machgate coverage cases --since HEAD --files '*/solver.c'")
        self.assertIn("matches none", self.shell("machgate coverage cases --files '*/solver.c' --files 'other/*'", 2))
        self.assertFalse(Path("machgate-coverage/summary.md").exists())
        self.assertIn("no such commit", self.shell("machgate coverage cases --since nowhere", 2))
        self.assertIn("newer than its build", self.shell(f"touch -d '+1 hour' '{self.source}'; machgate coverage cases", 1))
        self.assertIn("does not pass", self.shell("sed -i 's/\"max\": 2/\"max\": 0/' cases/first.json; machgate coverage cases", 1))
        self.assertIn("notes are gone", self.shell("rm build/*.gcno; machgate coverage cases", 2))
        self.assertIn("build the solver with --coverage", self.shell(f"cc -o build/solver '{self.source}'; machgate coverage cases", 2))

    def test_a_renamed_file_has_only_its_edited_lines(self):
        self.make("c", "gcc")
        self.shell("git config diff.renames false; git config diff.noprefix true; git config color.ui always; "
                   "git config diff.external false; git config diff.interHunkContext 9; git config diff.context 9")
        for move, name in (("git mv", 'src é/a "b"\t:[c].c'), ("mv", "src é/plain.c")):
            self.shell(f"git reset -q --hard; git clean -qf; {move} '{self.source}' '{name}'")
            build = f"gcc --coverage '{name}' -o build/solver"
            self.shell(f"rm build/*; {build}; machgate coverage cases --since HEAD")
            self.shell(f"sed -i 's/answer = 1/answer = +1/; s/< 0/<= 0/' '{name}'; {build}; machgate coverage cases --since HEAD")
            self.shell(f"sed -i 's/[*] 7/* 8/' '{name}'; {build}; machgate coverage cases --since HEAD --source 'src é'", 1)
            self.assertEqual([line["line"] for line in self.measured()["unrun"]], [9])

    def test_a_copy_of_a_renamed_file_is_new(self):
        self.make("c", "gcc")
        self.shell(f"mv '{self.source}' a.c; cp a.c b.c; echo >> b.c; echo '/* b */' >> b.c; rm build/*; gcc --coverage a.c -o build/solver")
        self.shell("machgate coverage cases --since HEAD", 1)
        self.assertEqual([line["file"] for line in self.measured()["unrun"]], ["b.c"])

    def test_a_stale_build_fails(self):
        self.make("c", "gcc")
        for name, text in (("outer.h", '#ifndef OUTER\n#define OUTER\n#include "inner.h"\n#endif\n'), ("inner.h", "#define N 1\n"),
                           ("unused.h", ""), ("table.c", "const int table[] = {1};\n")):
            Path("src é", name).write_text(text)
        self.change("/* A solver. */", '#include "outer.h"\n#ifdef MPI\n#include "unused.h"\n#endif')
        self.build = "cd build; gcc --coverage -c ../src*/*.c; gcc --coverage -o solver *.o; cd ..; sleep 0.02"
        self.shell(f"{self.build}; echo >> 'src é/unused.h'; machgate coverage cases --strict")
        for name in ("solver.c", "inner.h", "table.c"):
            self.assertIn(f"{name} is newer than its build", self.shell(f"{self.build}; echo >> 'src é/{name}'; machgate coverage cases", 1))
        self.assertIn("link it again", self.shell(f"{self.build}; (cd build; gcc --coverage -c ../src*/solver.c); machgate coverage cases", 2))
        self.shell(f"{self.build}; cp '{self.source}' kept; sed -i 3,9d '{self.source}'; touch -d yesterday '{self.source}'; machgate coverage cases", 1)
        Path("src é/table.c").write_text("__attribute__((constructor)) static void start(void) {}\n")
        self.assertIn("table.c is in the build but is gone", self.shell(f"mv kept '{self.source}'; {self.build}; rm src*/table.c; machgate coverage cases", 1))

    def test_so_does_one_of_a_fortran_module_or_include(self):
        self.make("f90", "gfortran")
        Path("src é/constants.f90").write_text("module Constants\n  real, parameter :: one = 1\nend module\n")
        Path("src é/start.inc").write_text("\n" * 40 + "answer = one\n")
        self.shell("cd build; gfortran --coverage -c ../src*/constants.f90")
        self.change("program solver\n", "program solver\n  use constants\n")
        self.change("  answer = 1\n", "  include 'start.inc'\n")
        self.shell("machgate coverage cases --strict")
        self.assertIn("start.inc is newer", self.shell("echo >> 'src é/start.inc'; machgate coverage cases", 1))
        self.shell(f"{self.build}; sleep 0.02; sed -i 's/= 1/= 0.5/' src*/constants.f90")
        for step in ("true", "cd build; gfortran --coverage -c ../src*/constants.f90"):
            self.assertIn("constants.f90 is newer", self.shell(f"({step}); machgate coverage cases", 1))
        self.shell(f"{self.build}; machgate coverage cases --strict")

    def test_no_floor_is_met_while_a_case_counts_nothing(self):
        self.make("c", "gcc")
        self.shell(f"cc '{self.source}' -o build/plain; sed -i s,build/solver,build/plain, cases/first.json")
        self.assertIn("warning: cases/first ran no program", self.shell("machgate coverage cases"))
        self.assertIn("the floor cannot be judged", self.shell("machgate coverage cases --min-lines 10", 1))

    def test_only_its_own_pages_are_replaced(self):
        self.make("c", "gcc")
        self.shell("build/solver first; cp build/solver.gcda counts; machgate coverage cases --strict")
        notes = [Path("machgate-coverage/lcov/notes.txt"), next(Path("machgate-coverage/lcov").rglob("solver.c.gcov.html")).with_name("mine")]
        for path in notes:
            path.write_text("mine")
        self.shell(f"mv '{self.source}' other.c; rm build/*.gcno; gcc --coverage other.c -o build/solver; machgate coverage cases --strict")
        self.assertEqual([path.read_text() for path in notes], ["mine", "mine"])
        self.assertEqual([path.name for path in Path("machgate-coverage").rglob("*.gcov.html")], ["other.c.gcov.html"])
        self.assertIn("was in the way", self.shell("echo mine > machgate-coverage/lcov/index.html; machgate coverage cases"))
        self.assertEqual(Path("machgate-coverage/lcov/index.html.kept-1").read_text(), "mine\n")
        self.shell("cmp counts build/solver.gcda")

    def test_genhtml_is_asked_nothing_that_lcov_2_0_refuses(self):
        self.make("c", "gcc")
        Path("genhtml").write_text(f"#!/bin/sh\n[ $1 = --version ] && echo 'LCOV version 2.0-1'\nprintf '%s\\n' \"$@\" > {self.folder}/asked\n")
        self.shell("chmod +x genhtml; PATH=$PWD:$PATH machgate coverage cases --strict --source 'src é'")
        asked = Path("asked").read_text().splitlines()
        self.assertEqual(Path(asked[asked.index("--prefix") + 1]), self.folder.resolve())
        self.assertNotIn("range", " ".join(asked))

    def test_no_process_is_left_when_it_is_stopped(self):
        self.make("c", "gcc")
        self.shell("""machgate coverage cases --then "setsid sh -c 'echo \\$\\$ > new; mv new pid; exec sleep 100' & wait" > log 2>&1 &
                      until [ -f pid ]; do sleep 0.02; done; kill $!
                      for i in $(seq 200); do kill -0 $(cat pid) || exit 0; sleep 0.05; done; kill $(cat pid); exit 1""")

    def test_the_review_links_to_it(self):
        self.make("f90", "gfortran")
        self.shell("machgate coverage cases --out 'cov #1'; machgate run cases --coverage 'cov #1' --out deep/out")
        self.assertIn('href="./../../cov%20%231/index.html"', Path("deep/out/index.html").read_text())
        self.assertIn("Coverage: the cases execute", Path("deep/out/summary.md").read_text())
        self.assertIn("--coverage", self.shell("machgate report deep/out --coverage cases", 2))


if __name__ == "__main__":
    unittest.main()
