"""The manual against the product.

On each page, a code block whose fence says `title=NAME` is written to that file, and then the `sh`
blocks are run in order. A `bash` block needs more than a new folder, and is not run here.
"""

import re
import unittest
from pathlib import Path

from sandbox import ROOT, Sandboxed

PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]


class Docs(Sandboxed):
    def test_the_examples_run(self):
        commands = 0
        for page in PAGES:
            folder = self.folder / page.stem
            folder.mkdir()
            for language, name, text in re.findall(r"^```(\w*)(?: title=(\S+))?\n(.*?)^```", page.read_text(), re.MULTILINE | re.DOTALL):
                if name:
                    (folder / name).write_text(text)
                elif language == "sh":
                    self.shell(f"cd {folder}\n{text}")
                    commands += 1
        self.assertGreater(commands, 0)
        self.assertEqual(commands, sum(page.read_text().count("```sh") for page in PAGES), "a block was passed over")

    def test_the_page_of_keys_is_current(self):
        self.assertEqual((ROOT / "docs/keys.md").read_text(), self.shell("machgate reference keys"), "run: machgate reference keys > docs/keys.md")

    def test_every_command_and_option_is_described(self):
        text = (ROOT / "docs/command.md").read_text() + (ROOT / "docs/mutation.md").read_text()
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
