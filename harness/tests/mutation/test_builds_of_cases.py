"""`machgate mutate` on cases that state their build, with no --build and no --source."""

import json
import unittest
from pathlib import Path

from sandbox import Sandboxed

# Each configuration has a constant that only it compiles. The Makefile knows nothing of the header.
FILES = {
    "Makefile": "solver: flux.o idle.o main.o\n\t$(CC) -o $@ $^\n%.o: %.c\n\techo $< >> $(LOG); $(CC) -MD -DMODE=$(MODE) -c $<\n",
    "gain.h": "enum { GAIN = 2 };\n",
    "flux.c": '#include "gain.h"\n#if MODE\nint flux(void) { return GAIN + 3; }\n#else\nint flux(void) { return GAIN + 1 + 2; }\n#endif\n',
    "idle.c": "int idle = 7;\n",
    "main.c": '#include "gain.h"\nint printf(const char *, ...), flux(void);\nint main(void) { printf("f = %d", flux() - GAIN); }\n',
}


class BuildsOfCases(Sandboxed):
    def setUp(self):
        super().setUp()
        Path("project/src").mkdir(parents=True)
        Path("project/cases").mkdir()
        for name, text in FILES.items():
            Path("project/src", name).write_text(text)
        self.write_case([0, 1])

    def write_case(self, modes):
        build = {"source": "../src", "commands": [["make", "MODE={mode}", f"LOG={self.folder}/compiled"]]}
        Path("project/cases/c.json").write_text(json.dumps({
            "parameters": {"mode": modes},
            "solver": {"build": build, "command": ["{build}/solver"], "scalars": {"f": {"pattern": r"f = (\S+)"}}},
            "checks": [{"kind": "expect", "quantity": "f", "min": 2.5, "max": 3.5}]}))

    def statuses(self, *edits):
        Path("named.json").write_text(json.dumps({"format": 1, "mutants": [
            {"name": str(i), "edits": [{"file": file, "find": find, "replace": replace}]} for i, (file, find, replace) in enumerate(edits)]}))
        self.printed = self.shell("machgate mutate project/cases --named named.json --only named -j 1",
                                  2 if any(replace == "wrong" for _, _, replace in edits) else 0)
        return [mutant["status"] for mutant in json.loads(Path("machgate-mutants/mutation.json").read_text())["mutants"]]

    def test_a_mutant_reaches_each_configuration_and_leaves_the_users_builds_alone(self):
        self.shell("machgate run project/cases; rm compiled; find project machgate-builds -type f -printf '%p %C@\\n' > before")
        self.assertEqual(self.statuses(("flux.c", "+ 3", "+ 4"), ("flux.c", "+ 1", "+ 5"), ("flux.c", "+ 3", "wrong"), ("idle.c", "7", "8")),
                         ["caught", "caught", "not built", "survived"])
        self.shell("find project machgate-builds -type f -printf '%p %C@\\n' | cmp - before")
        self.assertNotIn("from scratch", self.printed)
        self.assertEqual(Path("compiled").read_text().count("main.c"), 2)

    def test_no_object_keeps_a_header_of_before_or_of_an_earlier_mutant(self):
        """GAIN cancels if both objects have the same. make alone would compile only flux.c again."""
        self.write_case([0])
        Path("project/src/Makefile").write_text(FILES["Makefile"] + "flux.o: gain.h\n")
        self.assertEqual(self.statuses(("gain.h", "2", "9"), ("idle.c", "7", "8")), ["survived", "survived"])
        self.assertNotIn("from scratch", self.printed)

    def test_a_mutant_reaches_a_program_that_make_would_not_link_again(self):
        """The program of mode 1 does not depend on its objects. Another program does."""
        Path("project/src/Makefile").write_text("all: solver other\nother: flux.o main.o\n\t$(CC) -o $@ $^\n" +
                                                FILES["Makefile"].replace("solver:", "solver: $(if $(filter 1,$(MODE)),|)").replace("$^", "$^ $|"))
        self.assertEqual(self.statuses(("flux.c", "+ 3", "+ 4")), ["caught"])
        self.assertNotIn("from scratch", self.printed)

    def test_a_pattern_may_start_at_the_source_or_at_any_folder_above_it(self):
        for options, start in ("--files '*.c'", ""), ("--files 'src/*.c'", "src/"), ("--files 'project/**.c'", "project/src/"), ("", ""):
            self.assertRegex(self.shell(f"machgate mutate project/cases --list {options}"), f"^{start}flux.c:3:")
        self.assertIn("no file in", self.shell("machgate mutate project/cases --files 'cases/*.c'", 2))
        self.assertIn("no build of the cases has its source in", self.shell("machgate mutate project/cases --source project/cases", 2))
        self.assertIn("needs all of", self.shell("mkdir project/src/part; machgate mutate project/cases --source project/src/part", 2))


if __name__ == "__main__":
    unittest.main()
