"""The filter, old links, narrow screens and shared drawings, in headless Chromium."""

import json
import re
import unittest
from pathlib import Path

from pages import Pages

# The pairs of texts in one figure that overlap. A <use> is first replaced by what it shows.
OVERLAPS = """
for (const use of document.querySelectorAll('use')) use.replaceWith(document.querySelector(use.getAttribute('href')).cloneNode(true));
[...document.querySelectorAll('figure svg')].flatMap(svg => {
  const texts = [...svg.querySelectorAll('text:not(.note)')].map(t => [t.textContent, t.getBoundingClientRect(), t.matches('.name')]);
  return texts.flatMap(([a, p, is_name], i) => texts.filter(([b, q], j) => is_name && i != j &&
    p.left < q.right && q.left < p.right && p.top < q.bottom && q.top < p.bottom).map(([b]) => [a, b]));
})"""


def write_case(name, checks, **parameters):
    Path("cases").mkdir(exist_ok=True)
    Path(f"cases/{name}.json").write_text(json.dumps({
        "parameters": parameters, "checks": [{"kind": "expect", "quantity": "q", **check} for check in checks],
        "solver": {"command": ["echo", "q = {eps}"], "scalars": {"q": {"pattern": "q = (.*)"}}}}))


class Filter(Pages):
    def setUp(self):
        super().setUp()
        sweep = [0.1, 0.01, 0.001]
        write_case("swept", [{"name": "fails", "max": 2}, {"name": "eased", "max": 1}, {"name": "dropped", "max": 1}], eps=sweep)
        write_case("fixed", [{"name": "fails", "max": 2}], eps=0.001)
        write_case("near", [{"name": "fails", "max": 2}], eps=[0.0015, 0.5])
        self.shell("machgate run cases --out before")
        write_case("swept", [{"name": "fails", "max": 0}, {"name": "eased", "max": 2}], eps=sweep)
        write_case("fixed", [{"name": "fails", "max": 0}], eps=0.001)
        write_case("near", [{"name": "fails", "max": 0}], eps=[0.0015, 0.5])
        self.open_report(1, "--baseline before")

    def reload(self):
        self.browser.value("window.stale = true")
        self.browser.call("Page.reload")
        self.until("!window.stale && document.readyState == 'complete'")

    def test_a_check_is_found_by_any_of_its_runs_and_the_counts_follow(self):
        self.assertEqual(self.shown(text="eps=0.001", status="failed"), 2)
        self.assertEqual(self.each("#shown", "e.value"), ["2 of 4 checks: 0 passed, 2 failed"])
        self.assertEqual(self.each("#kinds li", "e.innerText"), ["expect 0 passed, 2 failed"])
        self.assertEqual(sum(int(count.split(" of ")[0]) for count in self.each(".finding .count", "e.textContent")), 2)
        self.assertEqual(self.shown(text="eps=0.00"), 3)
        self.shown(text="", status="")
        self.assertEqual(self.each("#kinds li", "e.innerText"), ["expect 3 of 4 failed"])

    def test_what_the_header_links_to_is_never_hidden(self):
        for controls in ({"text": "nothing has this"}, {"text": "", "status": "skipped"}):
            self.assertEqual(self.shown(**controls), 0)
            self.assertEqual(set(self.each("header a", "document.querySelector(e.hash).checkVisibility()")), {True})
            self.assertEqual(self.each("#loosened tr, #removed tr", "e.checkVisibility()"), [True, True])

    def test_the_filter_survives_a_reload_and_a_link(self):
        self.shown(text="eps=0.001", status="failed")
        self.reload()
        self.assertEqual([self.shown(), *self.each("#text, #status", "e.value")], [2, "failed", "eps=0.001"])
        self.click("#verdicts a[href*=swept]")
        self.until("location.hash != '' && history.state != null")
        self.reload()
        self.assertEqual(self.shown(), 2)
        self.shown(text="near")  # which hides the check in the address
        self.reload()
        self.assertEqual([self.shown(), *self.each("#text", "e.value")], [1, "near"])

    def test_a_link_to_a_check_that_is_gone_says_so(self):
        anchors = dict(re.findall(r'id="(cases-swept-(\w+)-\w+)"', Path("before/index.html").read_text()))
        anchor = {name: whole for whole, name in anchors.items()}
        for target, words in ((anchor["dropped"], "cases/swept › dropped, which was removed"),
                              ("cases-old-energy-0123ab", "“cases-old-energy”, which is not in this report"), (anchor["eased"], None)):
            self.browser.open("about:blank")
            self.browser.open(f"{self.url}#{target}")
            self.assertEqual(self.each("#gone", "e.checkVisibility()"), [words is not None])
            self.assertIn(words or "", self.each("#gone", "e.textContent")[0])


class Figures(Pages):
    def setUp(self):
        super().setUp()
        self.case = {
            "parameters": {"eps": 0.5, "gamma": 1.4, "n": [8, 16], "copy": [1, 2]},
            "grid": {"x": {"range": [0, 1], "cells": "n"}, "y": {"range": [-0.00251, -0.0025], "cells": 4}},
            "initial": {"rho": "1 + 0.004*sin(2*pi*x)", "u": "-0.0031*sin(2*pi*x)"}, "exact": {"u": 0}, "time": {"end": 1e-7},
            "checks": [{"kind": "convergence", "field": "u", "over": "n", "order": [-1, 1], "norm": ["l1", "l2", "linf"]},
                       {"kind": "error", "field": "u", "max": 1}, {"kind": "energy_decay"}, {"kind": "positivity"}]}
        Path("cases").mkdir()

    def write(self):
        Path("cases/a.json").write_text(json.dumps(self.case))

    def test_a_phone_loses_no_column_and_no_title_overprints_a_tick(self):
        self.write()
        self.shell("machgate run cases --out before")
        self.case["initial"]["u"] = "-0.0032*sin(2*pi*x)"
        self.write()
        self.screen(390, 844)
        self.open_report(0, "--baseline before")
        self.click("#expand")
        self.assertGreater(len(self.each(".accuracy td", "1")), 0)
        self.assertGreater(len(self.each(".numbers td", "1")), 0)
        self.assertLessEqual(max(self.each("td", "e.getBoundingClientRect().left + e.scrollWidth")), 390)
        self.assertEqual(set(self.each(".scroll", "e.scrollWidth - e.clientWidth")), {0})
        self.assertEqual(self.browser.value(OVERLAPS), [])

    def test_a_drawing_is_held_once_and_shows_in_each_place_without_scripts(self):
        self.browser.call("Emulation.setScriptExecutionDisabled", value=True)
        self.write()
        self.open_report(0)
        images = self.each("image", "e.outerHTML")
        self.assertEqual(len(images), len(set(images)))
        self.assertLess(len(images), len(self.each("svg.raster", "1")))
        self.browser.value("[...document.querySelectorAll('.case, .check')].slice(0, 3).forEach((fold, i) => fold.open = i != 1)")
        widths = self.each(".check[open] .body > .figures use", "e.getBoundingClientRect().width")
        self.assertGreater(len(widths), 4)
        self.assertGreater(min(widths), 10)


if __name__ == "__main__":
    unittest.main()
