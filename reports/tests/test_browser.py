"""Opens reports from disk in headless Chromium, and uses them as a reviewer would."""

import json
import unittest
import xml.etree.ElementTree as xml
from pathlib import Path

from pages import Pages
from sandbox import checks_in

TITLE = "</script><img src=x onerror=alert(1)>"


class Report(Pages):
    def setUp(self):
        super().setUp()
        self.starter("cases/good.json", title=TITLE, labels=["mine"])

    def test_a_passing_report(self):
        self.open_report(0)
        value = self.browser.value
        self.assertEqual(value("document.querySelector('h1').textContent"), "PASSED")
        self.assertEqual([self.shown(), self.shown(text="ENERGY never"), self.shown(text="", status="failed")], [5, 1, 0])
        self.shown(status="")
        value("document.querySelector('#closest a').click()")
        self.assertTrue(value("document.querySelector(location.hash).open"))
        self.assertGreater(value("document.querySelector(location.hash + ' svg.plot').getBoundingClientRect().height"), 100)

        self.browser.call("Emulation.setDeviceMetricsOverride", width=360, height=700, deviceScaleFactor=1, mobile=False)
        value("document.getElementById('expand').click()")
        self.assertLessEqual(value("document.documentElement.scrollWidth"), 360)
        light = value("getComputedStyle(document.body).backgroundColor")
        self.browser.call("Emulation.setEmulatedMedia", features=[{"name": "prefers-color-scheme", "value": "dark"}])
        self.assertNotEqual(value("getComputedStyle(document.body).backgroundColor"), light)
        self.assert_quiet()

    def test_a_failing_report(self):
        self.starter("cases/bad.json", title=TITLE, checks=[{"kind": "error", "name": TITLE, "field": "u", "max": 1e-9}])
        self.open_report(1)
        value = self.browser.value
        self.assertEqual(value("[...document.querySelectorAll('h1, h2')].map(h => h.textContent).slice(0, 3)"),
                         ["FAILED", "Findings", "Passes closest to their bounds"])
        self.assertIn(TITLE, value("document.querySelector('#findings').innerText"))
        self.assertIn(TITLE, value("document.querySelector('#findings .check').textContent"))
        self.assertEqual([self.shown(), self.shown(status="failed error"), self.shown(status="", label="mine")], [6, 1, 5])

        # A link shows its check even when the filter hides it.
        value("document.querySelector('.pointer a').click()")
        self.assertEqual(self.shown(), 6)
        self.assertIn(TITLE, value("document.querySelector(location.hash).innerText"))
        self.assertEqual(value("document.querySelectorAll('img').length"), 0)
        self.assert_quiet()

        junit = xml.parse("machgate-out/junit.xml")
        self.assertEqual(junit.find(".//property").get("value"), TITLE)
        self.assertEqual(junit.find(".//failure/..").get("name"), TITLE)
        self.assertIn("| &lt;/script&gt;&lt;img src=x onerror=alert(1)&gt; |", Path("machgate-out/summary.md").read_text())


class Review(Pages):
    """One mistake, which moves 300 values and fails pinned checks before and after an identity."""

    def write_cases(self, gamma, tolerance):
        for number in range(6):
            self.starter(f"cases/{number}.json", parameters={"eps": 0.5, "gamma": gamma, "n": 6, "copy": list(range(10))}, checks=[
                {"kind": "expect", "name": "pinned", "quantity": "energy", "value": self.energy, "rtol": 1e-8},
                {"kind": "positivity", "where": {"copy": [0, 1]}},
                {"kind": "energy_budget", "tolerance": tolerance},
                {"kind": "scheme_residual", "tolerance": tolerance},
                *({"kind": "expect", "name": name, "quantity": name, "max": 1e3} for name in ("rho_min", "rho_max", "eta_max", "eta_min"))])
        Path("cases/warns.json").write_text(json.dumps({  # its rows weigh alike, but are unevenly spaced
            "solver": {"command": ["sh", "-c", "printf 'x u\\n0 1\\n1 1\\n3 1\\n' > r"], "result": {"file": "r", "equal_weights": True}},
            "time": {"end": 1}, "exact": {"u": "1"}, "checks": [{"kind": "error", "field": "u", "max": 0.1}]}))

    def setUp(self):
        super().setUp()
        self.energy = 1
        self.write_cases(1.4, 1e-12)
        self.shell("machgate run cases/0.json --out first", 1)
        self.energy = checks_in("first")[0]["measurements"][0]["value"]
        self.write_cases(1.4, 1e-12)
        self.shell("machgate run cases --out before --record record")
        self.write_cases(1.41, 1e-18)
        self.screen(1280, 720)
        self.open_report(1, "--baseline before --record record")
        self.results = json.loads(Path("machgate-out/results.json").read_text())

    def test_the_first_screen_has_all_and_failures_are_folded_under_their_findings(self):
        header = self.each("header", "e.innerText")[0]
        for words in ("FAILED", "1 warning", "values moved", "energy_budget 6 of 6 failed", "positivity 6 passed", "stepped at this commit"):
            self.assertIn(words, header)
        self.assertLess(self.box("#findings")["bottom"], 720)
        self.assertLess(self.browser.value("document.documentElement.scrollHeight"), 3 * 720)
        self.assertEqual(self.each(".check.failed", "e.checkVisibility()"), [False] * 18)
        self.assertEqual(self.each(".finding", "e.querySelectorAll('.check').length"), [len(f["checks"]) for f in self.results["findings"]])
        self.click(".finding summary")
        self.assertEqual(self.each(".finding .check", "e.dataset.kind + e.open")[0], "scheme_residualtrue")

        self.write_cases(1.4, 1e-18)
        self.open_report(1, "--baseline before")
        self.assertIn("no bound loosened", self.each("header", "e.innerText")[0])
        self.open_report(1)
        self.assertIn("There is no baseline", self.each("header", "e.innerText")[0])
        self.assertIn("There is no baseline", Path("machgate-out/summary.md").read_text())

    def test_the_filter_knows_kinds_findings_and_what_moved(self):
        self.assertEqual([self.shown(status="failed", label="positivity"), self.shown(status="")], [0, 6])
        self.assertEqual([self.shown(label="", kind="energy_budget"), self.shown(kind="", text="scheme_residual")], [6, 6])
        finding = self.results["findings"][0]
        self.assertEqual(self.shown(text=finding["text"]), len(finding["checks"]))
        self.assertEqual(self.shown(text="went eta_max copy=3"), 0)
        self.assertEqual(sum(self.each("#moved .row", "e.checkVisibility()")), 6)
        self.shown(text="")
        self.assertEqual(sum(self.each(".check", "e.checkVisibility()")), 0)

    def test_open_all_opens_what_the_filter_shows(self):
        self.shown(status="failed")
        for opened, label in ((True, "Close all"), (False, "Open all"), (True, "Close all")):
            self.click("#expand")
            self.assertEqual(self.each(".check.failed .body", "e.checkVisibility()"), [opened] * 18)
            self.assertEqual(self.each("#expand", "e.textContent"), [label])

    def test_a_link_shows_the_case_and_back_returns(self):
        for link, text in (("#closest tr:last-child a", ""), ("#moved .row:not([hidden]) a", "went cases/4 eta_min")):
            self.shown(text=text)
            self.browser.value(f"document.querySelector('{link}').scrollIntoView({{block: 'center'}})")
            top, name = self.box(link)["top"], self.each(link, "e.textContent")[0]
            self.click(link)
            self.until("location.hash != '' && document.querySelector(':target').open")
            self.assertIn(name, self.each(":target > summary", "e.innerText")[0])
            self.assertTrue(-1 < self.box(":target > summary")["top"] < 700)
            self.browser.value("history.back()")
            self.until(f"location.hash == '' && Math.abs(document.querySelector('{link}').getBoundingClientRect().top - {top}) < 2")
            self.assertEqual(self.each("#text", "e.value"), [text])

    def test_a_phone_shows_each_bound_and_margin_and_readable_plots(self):
        self.screen(390, 844)
        self.click("#expand")
        self.assertLessEqual(self.browser.value("document.documentElement.scrollWidth"), 390)
        self.assertLessEqual(max(self.each(".measurements td", "e.getBoundingClientRect().left + e.scrollWidth")), 390)
        self.assertGreaterEqual(min(self.each("svg.plot text", "parseFloat(getComputedStyle(e).fontSize) * e.ownerSVGElement.getScreenCTM().a")), 11)

    def test_every_move_is_there_and_numbers_have_one_scale(self):
        moved = self.results["baseline"]["moved"]
        self.assertGreater(len(moved), 300)
        self.assertIn(f"And {len(moved) - 12} more, in index.html", Path("machgate-out/summary.md").read_text())
        self.assertEqual(self.each("#moved .fold:last-child .row small", "e.textContent"), [move["text"] for move in moved])
        self.assertNotRegex(self.each("main", "e.textContent")[0], r"e[+-]\d+%|× the room")
        for margin in self.each(".measurements td:nth-child(4), #closest .value", "e.textContent"):
            self.assertRegex(margin, r"^(–|[-+.e\d]+)$")

    def test_a_picture_shows_its_failure(self):
        self.click("#expand")
        band, reading, frame = (self.box(f".check.failed .gauge > {part}") for part in (".band", ".reading", ":is(g, use)"))
        self.assertTrue(frame["left"] < band["left"] and band["right"] < frame["right"] and band["width"] >= 1)
        self.assertGreater(abs(reading["x"] - band["x"]), 100)
        budget = ".check[data-kind=energy_budget] figure:first-child"
        self.assertIn("relative miss in each step", self.each(f"{budget} figcaption", "e.textContent")[0])
        self.assertGreater(self.box(f"{budget} .plot .slope")["top"] - self.box(f"{budget} .mark")["bottom"], 20)
        legend = self.each(".check[data-kind=scheme_residual] .legend", "e.innerText")[0]
        table = self.each(".check[data-kind=scheme_residual]", "[...e.querySelectorAll('td')].map(c => c.textContent).join()")[0]
        for equation in ("mass balance", "velocity update", "pressure law"):
            self.assertTrue(equation in legend and equation in table, equation)
        self.assertIn("the past of", self.each(".check.failed", "e.innerText")[0])

    def test_the_repeat_command_is_copied(self):
        for hide in ("", "Object.defineProperty(navigator, 'clipboard', {})"):
            self.browser.open("about:blank")
            self.browser.open(self.url)
            self.browser.call("Emulation.setFocusEmulationEnabled", enabled=True)
            self.browser.value(f"document.querySelector('.finding code').append({len(hide)}); {hide}")
            self.click(".finding button")
            self.until("document.querySelector('.finding button').textContent == 'Copied'")
            self.click("#text")
            self.browser.call("Input.dispatchKeyEvent", type="keyDown", commands=["paste"])
            self.assertEqual(self.each("#text", "e.value"), [self.results["findings"][0]["command"] + str(len(hide))])

    def test_print_has_the_failures_and_no_controls(self):
        self.browser.call("Emulation.setEmulatedMedia", media="print")
        self.browser.value("dispatchEvent(new Event('beforeprint'))")
        self.assertEqual(self.each(".check.failed", "e.checkVisibility()"), [True] * 18)
        self.assertFalse(any(self.each("button, select, .check.passed", "e.checkVisibility()")))
        self.browser.value("dispatchEvent(new Event('afterprint'))")
        self.assertEqual(self.each(".check.failed", "e.checkVisibility()"), [False] * 18)

    def test_the_trend_fits_a_phone(self):
        self.shell("machgate trend record")
        self.screen(390, 844)
        self.browser.events.clear()
        self.url = (self.folder / "machgate-out/trend.html").as_uri()
        self.browser.open(self.url)
        self.assertGreater(self.box("#steps svg.plot")["height"], 150)
        self.assertEqual(len(self.each("#times svg.plot", "1")), 7)
        self.assertLessEqual(self.browser.value("document.documentElement.scrollWidth"), 390)
        self.assert_quiet()


if __name__ == "__main__":
    unittest.main()
