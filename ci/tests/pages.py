"""What tests of the reports do with a page in a browser."""

import json
import tempfile
import time

from browser import Browser
from sandbox import Sandboxed


class Pages(Sandboxed):
    @classmethod
    def setUpClass(cls):
        super().setUpClass()
        profile = tempfile.TemporaryDirectory(ignore_cleanup_errors=True)
        cls.addClassCleanup(profile.cleanup)
        cls.browser = Browser(profile.name)
        cls.addClassCleanup(cls.browser.close)

    def setUp(self):
        super().setUp()
        self.browser.new_tab()

    def open_report(self, code, options=""):
        self.shell(f"machgate run cases {options}", code)
        self.url = (self.folder / "machgate-out/index.html").as_uri()
        self.browser.open(self.url)

    def shown(self, **controls):
        for name, value in controls.items():
            self.browser.value(f"c = document.getElementById('{name}'); c.value = {json.dumps(value)};"
                               "c.dispatchEvent(new Event('input', {bubbles: true}))")
        return self.browser.value("[...document.querySelectorAll('.check')].filter(c => !c.closest('[hidden]')).length")

    def screen(self, width, height):
        self.browser.call("Emulation.setDeviceMetricsOverride", width=width, height=height, deviceScaleFactor=1, mobile=False)

    def each(self, selector, of):
        return self.browser.value(f"[...document.querySelectorAll({json.dumps(selector)})].map(e => {of})")

    def box(self, selector):
        return self.each(selector, "e.getBoundingClientRect().toJSON()")[0]

    def until(self, condition):
        """For what a page does in answer to an event."""
        for _ in range(500):
            if self.browser.value(condition):
                return
            time.sleep(0.01)
        self.fail(condition)

    def click(self, selector):
        """With the mouse, so that it must be on the screen, and counts as the user's act."""
        self.browser.value(f"document.querySelector({json.dumps(selector)}).scrollIntoView({{block: 'center'}})")
        box = self.each(selector, "e.getClientRects()[0].toJSON()")[0]
        for kind in ("mousePressed", "mouseReleased"):
            self.browser.call("Input.dispatchMouseEvent", type=kind, x=box["x"] + 4, y=box["y"] + 8, button="left", clickCount=1)

    def assert_quiet(self):
        """No console message, no exception, and no request but for the page and its inline images."""
        self.browser.value("1")
        noise = ("Runtime.consoleAPICalled", "Runtime.exceptionThrown", "Log.entryAdded")
        self.assertEqual([event for event in self.browser.events if event.get("method") in noise], [])
        urls = [event["params"]["request"]["url"] for event in self.browser.events if event.get("method") == "Network.requestWillBeSent"]
        self.assertEqual({url for url in urls if not url.startswith("data:")}, {self.url})
