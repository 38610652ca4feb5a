"""Headless Chromium, driven over the DevTools pipe."""

import json
import os
import shutil
import subprocess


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
        self.target = None
        self.new_tab()

    def new_tab(self):
        """Closes the tab in use, with all that was set for it. That is far quicker than a new browser."""
        earlier, self.session = self.target, {}
        self.target = self.call("Target.createTarget", url="about:blank")
        if earlier is not None:
            self.call("Target.closeTarget", **earlier)
        self.session = self.call("Target.attachToTarget", flatten=True, **self.target)
        for domain in ("Page", "Runtime", "Log", "Network"):
            self.call(f"{domain}.enable")
        self.events.clear()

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
