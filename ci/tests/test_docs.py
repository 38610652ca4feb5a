"""The manual against the product.

The words after a code block's language say what is done with it, in a new folder for each page:

- `title=NAME`: it is written to that file.
- `sh`: it is run, where the last such block left off, and must succeed. With `fails`, it must exit with 1.
- `printed`: each of its lines is in what the last command printed. An ellipsis stands for any text.
- `from=PATH`: it is a part of that case.

A `bash` block needs more than a new folder, and is not run.
"""

import json
import re
import unittest
from pathlib import Path

from sandbox import ROOT, Sandboxed, checks_in

PAGES = [ROOT / "README.md", ROOT / "CHANGELOG.md", *sorted(ROOT.glob("docs/*.md"))]


def blocks_of(page):
    return re.findall(r"^```(\w*) ?(.*)\n((?s:.*?))^```", page.read_text(), re.MULTILINE)


def anchors_of(page):
    prose = re.sub(r"^```.*?^```", "", page.read_text(), flags=re.MULTILINE | re.DOTALL)
    return [re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in re.findall(r"^#+ (.*)", prose, re.MULTILINE)]


class Docs(Sandboxed):
    def follow(self, blocks, folder):
        """Returns the number of blocks that were run."""
        place, output, commands = self.folder / "place", "", 0
        folder.mkdir()
        place.write_text(str(folder))
        for language, words, text in blocks:
            if words.startswith("title="):
                path = folder / words.removeprefix("title=")
                path.parent.mkdir(parents=True, exist_ok=True)
                path.write_text(text)
            elif language == "sh":
                output = self.shell(f'cd "$(cat {place})"\n{text}\npwd > {place}', int(words == "fails"), checkout=str(ROOT))
                commands += 1
            elif words == "printed":
                for line in text.splitlines():
                    self.assertRegex(output, ".*".join(map(re.escape, line.split("…"))) or "^")
        return commands

    def test_the_examples_run(self):
        pages = [page for page in PAGES if page.name != "README.md"]
        commands = sum(self.follow(blocks_of(page), self.folder / page.stem) for page in pages)
        self.assertGreater(commands, 0)
        self.assertEqual(commands, sum(page.read_text().count("```sh") for page in pages), "a block was passed over")

    def test_the_readme_names_the_bug_of_the_solver_that_it_links_to(self):
        solver = [block for block in blocks_of(ROOT / "docs/terms.md") if block[1] == "title=carried.py"]
        self.assertEqual(self.follow(solver + blocks_of(ROOT / "README.md"), self.folder / "readme"), 1)

    def test_what_the_pages_on_extending_machgate_add_works(self):
        page = "".join((ROOT / "docs" / name).read_text() for name in ["adding-checks.md", "adding-formats.md"])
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
        text = "".join(page.read_text() for page in ROOT.glob("docs/*.md"))
        for command in re.findall(r"^  ([a-z]+) ", self.shell("machgate --help"), re.MULTILINE):
            for word in [f"machgate {command}", *re.findall(r"^  (?:-., )?(--[a-z-]+)", self.shell(f"machgate {command} --help"), re.MULTILINE)]:
                self.assertIn(word, text)

    def test_links_lead_somewhere(self):
        for page in PAGES:
            for target, anchor in re.findall(r"\]\(([^)#\s]*)#?([^)\s]*)\)", page.read_text()):
                path = page.parent / target if target else page
                self.assertTrue(path.exists(), f"{page.name}: {target}")
                self.assertTrue(not anchor or anchor in anchors_of(path), f"{page.name}: {target}#{anchor}")

    def test_the_readme_lists_every_page(self):
        for page in ROOT.glob("docs/*.md"):
            self.assertIn(f"(docs/{page.name})", (ROOT / "README.md").read_text())

    def test_the_papers_page_names_real_checks(self):
        rows = re.findall(r"`((?:paper|gate)/\w+)`(?: › ([^|;]+))?", (ROOT / "docs/paper.md").read_text())
        self.assertGreater(len(rows), 30)
        for case, check in rows:
            self.assertIn(check.strip().split(" …")[0], Path(ROOT, "suites", case + ".json").read_text(), case)


if __name__ == "__main__":
    unittest.main()
