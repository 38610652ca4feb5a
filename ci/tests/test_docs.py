"""The manual against the product.

On each page, a code block whose fence says `title=NAME` is written to that file, and then the `sh`
blocks are run in order. A `bash` block needs more than a new folder, and is not run here. A block
with `from=PATH` is a part of that case.
"""

import json
import re
import unittest
from pathlib import Path

from sandbox import ROOT, Sandboxed, checks_in

PAGES = [ROOT / "README.md", ROOT / "CHANGELOG.md", *sorted(ROOT.glob("docs/*.md"))]


class Docs(Sandboxed):
    def test_the_examples_run(self):
        commands = 0
        for page in PAGES:
            folder = self.folder / page.stem
            folder.mkdir()
            for language, name, text in re.findall(r"^```(\w*)(?: title=(\S+)| from=\S+)?\n(.*?)^```", page.read_text(), re.MULTILINE | re.DOTALL):
                if name:
                    (folder / name).parent.mkdir(parents=True, exist_ok=True)
                    (folder / name).write_text(text)
                elif language == "sh":
                    self.shell(f"cd {folder}\n{text}")
                    commands += 1
        self.assertGreater(commands, 0)
        self.assertEqual(commands, sum(page.read_text().count("```sh") for page in PAGES), "a block was passed over")

    def test_what_the_architecture_page_adds_works(self):
        page = (ROOT / "docs/architecture.md").read_text()
        self.shell(f"cp -r '{ROOT}'/{{CMakeLists.txt,ci,harness,references,reports,solver,suites}} .")
        for name, text in re.findall(r"^```\w+ title=(\S+)\n(.*?)^```", page, re.MULTILINE | re.DOTALL):
            Path(name).write_text(text)
        for row, table in re.findall(r"Add `(ROW\(\w+\))` to `(\S+)`", page):
            Path(table).write_text(re.sub(r"^#define [A-Z_]+\(ROW\)", rf"\g<0> \\\n    {row}", Path(table).read_text(), flags=re.MULTILINE))
        self.shell("ci/layers; source ci/packages.sh; build build/b machgate -DMACHGATE_TESTS=OFF; ln -s build/b b", **self.sharing_objects())

        self.starter(checks=[{"kind": "keeps_moving"}, {"kind": "keeps_moving", "fraction": 1.01}])
        self.shell("b/machgate run case.json", 1)
        self.assertEqual([check["status"] for check in checks_in("machgate-out")], ["passed", "failed"])

        self.shell("b/machgate run ramp.json")
        self.assertIn("Against the ramp", self.shell("""sed 's/"slope": 2//' ramp.json > flatter.json; b/machgate run flatter.json""", 1))

        self.starter(still=True, checks=[{"kind": "invariance", "under": "mirror"}, {"kind": "energy_decay"}])
        self.assertIn("the solver gave no history", self.shell("b/machgate run case.json", 1))
        self.assertEqual([check["status"] for check in checks_in("machgate-out")], ["passed", "error"])

        Path("a").write_text("#arrays\nx: 0 1\nu: 2 3\n")
        Path("case.json").write_text(json.dumps({
            "time": {"end": 1}, "checks": [{"kind": "expect", "field": "u", "norm": "mean", "value": 2.5, "atol": 0}],
            "solver": {"command": ["cp", "{case_dir}/a", "."], "result": {"file": "a", "fields": {"x": "x", "u": "u"}}}}))
        self.shell("b/machgate run case.json")
        self.assertIn("FAIL  u", self.shell("sed s/3/4/ a > other; b/machgate compare other a", 1))

    def test_what_is_quoted_from_a_case_is_in_it(self):
        def within(part, whole):
            if isinstance(part, dict):
                return all(key in whole and within(part[key], whole[key]) for key in part)
            return all(any(within(item, other) for other in whole) for item in part) if isinstance(part, list) else part == whole

        quotes = [quote for page in PAGES for quote in re.findall(r"^```json from=(\S+)\n(.*?)^```", page.read_text(), re.MULTILINE | re.DOTALL)]
        self.assertGreater(len(quotes), 1)
        for path, text in quotes:
            self.assertTrue(within(json.loads(text), json.loads((ROOT / path).read_text())), path)

    def test_the_page_of_keys_is_current(self):
        self.assertEqual((ROOT / "docs/keys.md").read_text(), self.shell("machgate reference keys"), "run: machgate reference keys > docs/keys.md")

    def test_every_command_and_option_is_described(self):
        text = "".join((ROOT / f"docs/{page}.md").read_text() for page in ("command", "compare", "mutation", "trends", "coverage", "pipelines"))
        for command in re.findall(r"^  ([a-z]+) ", self.shell("machgate --help"), re.MULTILINE):
            for word in [f"machgate {command}", *re.findall(r"^  (?:-., )?(--[a-z-]+)", self.shell(f"machgate {command} --help"), re.MULTILINE)]:
                self.assertIn(word, text)

    def test_links_lead_somewhere(self):
        for page in PAGES:
            for target in re.findall(r"\]\(([^)#]+)", page.read_text()):
                self.assertTrue((page.parent / target).exists(), f"{page.name}: {target}")

    def test_the_papers_page_names_real_checks(self):
        rows = re.findall(r"`((?:paper|gate)/\w+)`(?: › ([^|;]+))?", (ROOT / "docs/paper.md").read_text())
        self.assertGreater(len(rows), 30)
        for case, check in rows:
            self.assertIn(check.strip().split(" …")[0], Path(ROOT, "suites", case + ".json").read_text(), case)


if __name__ == "__main__":
    unittest.main()
