"""Opens reports from disk in headless Chromium, which it drives over the DevTools pipe."""

import json
import os
import shutil
import subprocess
import unittest
import xml.etree.ElementTree as xml
from pathlib import Path

from sandbox import Sandboxed

TITLE = "</script><img src=x onerror=alert(1)>"


class Browser:
    def __init__(self, profile):
        program = next(filter(None, map(shutil.which, [os.environ.get("CHROMIUM", "chromium"), "chromium-browser", "google-chrome"])))
        options = ["--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking",
                   "--disable-component-update", "--disable-sync", "--remote-debugging-pipe", f"--user-data-dir={profile}"]
        if os.geteuid() == 0:
            options.append("--no-sandbox")
        self.process = subprocess.Popen(["sh", "-c", 'exec "$@" 3<&0 4>&1 </dev/null >/dev/null 2>&1', "-", program, *options],
                                        stdin=subprocess.PIPE, stdout=subprocess.PIPE)
        self.buffer, self.events, self.count, self.session = b"", [], 0, {}
        target = self.call("Target.createTarget", url="about:blank")
        self.session = self.call("Target.attachToTarget", flatten=True, **target)
        for domain in ("Page", "Runtime", "Log", "Network"):
            self.call(f"{domain}.enable")

    def receive(self):
        while b"\0" not in self.buffer:
            more = self.process.stdout.read1()
            assert more, "the browser went away"
            self.buffer += more
        message, self.buffer = self.buffer.split(b"\0", 1)
        self.events.append(json.loads(message))
        assert self.events[-1].get("method") != "Page.javascriptDialogOpening", "a script in a title ran"
        return self.events[-1]

    def call(self, method, **params):
        self.count += 1
        self.process.stdin.write(json.dumps({"id": self.count, "method": method, "params": params, **self.session}).encode() + b"\0")
        self.process.stdin.flush()
        while (message := self.receive()).get("id") != self.count:
            pass
        return message["result"]

    def open(self, url):
        self.call("Page.navigate", url=url)
        while self.value("location.href + document.readyState") != url + "complete":
            pass

    def value(self, expression):
        result = self.call("Runtime.evaluate", expression=expression, returnByValue=True)
        assert "exceptionDetails" not in result, result
        return result["result"].get("value")

    def close(self):
        self.call("Browser.close")
        self.process.communicate(timeout=60)


class Report(Sandboxed):
    def setUp(self):
        super().setUp()
        self.browser = Browser(self.folder / "profile")
        self.addCleanup(self.browser.close)
        self.starter("cases/good.json", title=TITLE, labels=["mine"])

    def open_report(self, code, fragment=""):
        self.shell("machgate run cases", code)
        self.url = (self.folder / "machgate-out/index.html").as_uri()
        self.browser.open(self.url + fragment)

    def shown(self, **controls):
        for name, value in controls.items():
            self.browser.value(f"c = document.getElementById('{name}'); c.value = {json.dumps(value)};"
                               "c.dispatchEvent(new Event('input', {bubbles: true}))")
        return self.browser.value("[...document.querySelectorAll('.check')].filter(c => c.offsetParent).length")

    def assert_quiet(self):
        """No console message, no exception, and no request but for the page and its inline images."""
        self.browser.value("1")
        noise = ("Runtime.consoleAPICalled", "Runtime.exceptionThrown", "Log.entryAdded")
        self.assertEqual([event for event in self.browser.events if event.get("method") in noise], [])
        urls = [event["params"]["request"]["url"] for event in self.browser.events if event.get("method") == "Network.requestWillBeSent"]
        self.assertEqual({url for url in urls if not url.startswith("data:")}, {self.url})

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
                         ["FAILED", "Findings", "Failures"])
        self.assertIn(TITLE, value("document.querySelector('#findings').innerText"))
        self.assertIn(TITLE, value("document.querySelector(document.querySelector('#findings a').hash).innerText"))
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


if __name__ == "__main__":
    unittest.main()
