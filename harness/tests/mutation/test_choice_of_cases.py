"""Which cases `machgate mutate` runs on a mutant. Skipping some must change no verdict."""

import json
import unittest
from pathlib import Path

from sandbox import Sandboxed

# The case `left` prints a = 1, and `right` prints a = 2. The spare constants give enough mutants for probes to be used.
SOLVER = """int printf(const char *, ...), atoi(const char *);
%s
void spare(void) { int constants[] = {1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1}; }
#define MAIN int main(int count, char **words) { printf("a = %%d\\n", answer(atoi(words[1]))); }
MAIN
"""

PLAIN = """int unused(void) { return 9; }
int answer(int right) {
    if (right) {
        return 2;
    } else {
        return 1;
    }
}"""


class ChoiceOfCases(Sandboxed):
    def make(self, code):
        Path("tree/cases").mkdir(parents=True, exist_ok=True)
        Path("tree/solver.c").write_text(SOLVER % code)
        for name, right in ("left", 0), ("right", 1):
            self.case(name, f'echo {name} >> "$CALLS"; "$MACHGATE_SOURCE/solver" {right}', right + 1)

    def case(self, name, script, answer, **more):
        Path(f"tree/cases/{name}.json").write_text(json.dumps({
            "solver": {"command": ["sh", "-c", script], "scalars": {"a": {"pattern": "a = (.+)"}}},
            "checks": [{"kind": "expect", "quantity": "a", "min": answer - 0.5, "max": answer + 0.5}], **more}))

    def name_mutants(self, *finds):
        """Five are enough for the cases to be run apart."""
        Path("named.json").write_text(json.dumps({"format": 1, "mutants": [
            {"name": f"slip {n}", "edits": [{"file": "solver.c", "find": find, "replace": f"return {10 + n};"}]} for n, find in enumerate(finds)]}))

    def caught(self, build="cc solver.c -o solver"):
        """The lines of the mutants that are caught."""
        self.printed = self.shell("CALLS=$PWD/calls machgate mutate tree/cases --source tree --files solver.c -j 1 --out out"
                                  f" --build 'echo built >> \"$CALLS\"; {build}'")
        mutants = json.loads(Path("out/mutation.json").read_text())["mutants"]
        self.assertGreaterEqual(len(mutants), 20)
        # The cases that ran after each build. The last build is the unchanged source's.
        calls = Path("calls").read_text().split("built")[-len(mutants) - 1:-1]
        self.ran = {mutant["edits"][0]["now"]: sorted(text.split()) for mutant, text in zip(mutants, calls)}
        return [mutant["edits"][0]["was"] for mutant in mutants if mutant["status"] == "caught"]

    def test_a_case_is_run_only_on_the_mutants_that_it_reaches(self):
        self.make(PLAIN + "\nint everywhere = 3;")
        self.assertEqual(self.caught(), ["return 2;", "return 1;"])
        self.assertEqual([self.ran[now] for now in ("int unused(void) { return 18; }", "return 4;", "return 2;", "int everywhere = 6;")],
                         [[], ["right"], ["left"], ["left", "right"]])

    def test_so_it_is_if_the_cases_state_their_build(self):
        self.make(PLAIN)
        for name, right in ("left", 0), ("right", 1):
            self.case(name, "", right + 1, solver={
                "build": {"source": "..", "commands": [["cc", "solver.c", "-o", "own"]]},
                "command": ["sh", "-c", f'echo {name} >> "$CALLS"; $0 {right}', "{build}/own"], "scalars": {"a": {"pattern": "a = (.+)"}}})
        self.assertEqual(self.caught("true"), ["return 2;", "return 1;"])
        self.assertEqual([self.ran[now] for now in ("int unused(void) { return 18; }", "return 4;")], [[], ["right"]])

    def test_a_block_can_be_entered_without_its_brace(self):
        self.make("""int by_label(void) { goto inside; if (0) { inside:
    return 3;
} return 0; }
int by_case(int x) { switch (x) { if (0) { default:
    return 5;
} } return 0; }
int by_condition(void) {
#ifdef NEVER
    if (0) {
#endif
    return 7;
#ifdef NEVER
    }
#endif
}
#define RESULT(x) (by_label() + by_case(x) + by_condition() == 15 ? x + 1 : 0)
int answer(int right) { return RESULT(right); }""")
        self.assertEqual(self.caught(), ["return 3;", "return 5;", "return 7;"])

    def test_code_that_the_build_runs_counts_for_every_case(self):
        self.make("""int answer(int right) {
#ifdef TABLE
    return right + TABLE;
#else
    if (right) {
        return 1;
    }
    return 0;
#endif
}
int other = 1;""")
        build = "cc solver.c -o maker && cc -DTABLE=$(./maker 1 | cut -c5-) solver.c -o solver"
        self.assertEqual(self.caught(build), ["return right + TABLE;", "return 1;"])

    def test_no_case_is_skipped_if_the_probes_do_not_build_or_make_it_fail(self):
        self.make(PLAIN)
        self.assertEqual(self.caught("! grep -q machgate_ solver.c && cc solver.c -o solver"), ["return 2;", "return 1;"])
        self.assertIn("does not build with the probes", self.printed)
        self.case("right", 'echo right >> "$CALLS"; cd "$MACHGATE_SOURCE"; ! grep -q machgate_ solver && ./solver 1', 2)
        self.assertEqual(self.caught(), ["return 2;", "return 1;"])
        self.assertEqual(self.ran["int unused(void) { return 18; }"], ["right"])

    def test_cases_that_run_apart_keep_their_settings_and_their_pinned_catches(self):
        """Each takes long enough to have a `run` of its own."""
        self.make(PLAIN)
        self.case("left", 'sleep 0.03; "$MACHGATE_SOURCE/solver" {side}', 1, parameters={"side": 1})
        self.case("pinned", '"$MACHGATE_SOURCE/solver" 1', 2, checks=[{"kind": "expect", "quantity": "a", "value": 2, "atol": 0}])
        self.case("skipped", "true", 0, checks=[{"kind": "runs"}])
        Path("tree/cases/right.json").unlink()
        self.name_mutants("return 2;", "return 1;", "return 9;", "return 9;", "return 9;")
        self.shell("machgate mutate tree/cases --source tree --named named.json --only named -j 1 --out out --build 'cc solver.c -o solver'"
                   " --set side=0 --without runs")
        self.assertEqual([(mutant["status"], mutant["unpinned"]) for mutant in json.loads(Path("out/mutation.json").read_text())["mutants"]],
                         [("caught", False), ("caught", True)] + 3 * [("survived", False)])

    def test_cases_that_write_into_the_source_keep_their_order(self):
        """Alone, `right` would be the quicker, and would read what `left` wrote for the mutant before."""
        self.make(PLAIN)
        self.case("left", 'cd "$MACHGATE_SOURCE"; ./solver 0 > left.txt; cat left.txt; sleep 0.15', 1)
        self.case("right", 'cat "$MACHGATE_SOURCE/left.txt"', 1)
        self.name_mutants("return 1;", "return 9;", "return 9;", "return 9;", "return 9;")
        self.shell("machgate mutate tree/cases --source tree --named named.json --only named -j 1 --out out --build 'cc solver.c -o solver'")
        self.assertEqual([mutant["status"] for mutant in json.loads(Path("out/mutation.json").read_text())["mutants"]],
                         ["caught"] + 4 * ["survived"])

    def test_a_case_that_fails_only_once_with_the_probes_is_flaky(self):
        self.make(PLAIN)
        self.case("right", 'cd "$MACHGATE_SOURCE"; grep -q machgate_ solver && mkdir "$CALLS.once" && exit 1; ./solver 1', 2)
        printed = self.shell("CALLS=$PWD/calls machgate mutate tree/cases --source tree --files solver.c -j 1 --out out"
                             " --build 'cc solver.c -o solver'", code=1)
        self.assertIn("a case failed and then passed with no mutant", printed)


if __name__ == "__main__":
    unittest.main()
