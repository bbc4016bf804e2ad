"""Drives headless Chromium through its DevTools pipe."""
# mypy: allow-untyped-defs, allow-untyped-calls, no-check-untyped-defs

import base64
import json
import os
import subprocess
import tempfile
from pathlib import Path

FLAGS = ["--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking",
         "--disable-component-update", "--disable-sync", "--remote-debugging-pipe"]


class Browser:
    def __init__(self, chromium, width=1280, height=800):
        self._profile = tempfile.TemporaryDirectory(ignore_cleanup_errors=True)
        flags = [*FLAGS, f"--user-data-dir={self._profile.name}"] + ["--no-sandbox"] * (os.geteuid() == 0)
        # Chromium reads commands from descriptor 3, and answers on 4.
        self._process = subprocess.Popen(
            ["sh", "-c", 'exec "$@" 3<&0 4>&1 </dev/null >/dev/null 2>&1', "sh", chromium, *flags],
            stdin=subprocess.PIPE, stdout=subprocess.PIPE)
        self._unread = b""
        self._session = {}
        self._serial = 0
        self.faults = []  # Uncaught exceptions, and requests for anything but the page.
        target = self.call("Target.createTarget", url="about:blank")
        self._session = self.call("Target.attachToTarget", flatten=True, **target)
        for domain in "Page", "Runtime", "Network":
            self.call(f"{domain}.enable")
        self.resize(width, height)

    def close(self):
        self._session = {}
        self.call("Browser.close")
        self._process.communicate(timeout=30)
        self._profile.cleanup()

    def resize(self, width, height):
        self.call("Emulation.setDeviceMetricsOverride", width=width, height=height, deviceScaleFactor=1,
                  mobile=False)

    def open(self, path):
        self._send("Page.navigate", url=Path(path).resolve().as_uri())
        while self._receive().get("method") != "Page.loadEventFired":
            pass

    def evaluate(self, expression):
        answer = self.call("Runtime.evaluate", expression=expression, returnByValue=True, awaitPromise=True)
        assert "exceptionDetails" not in answer, answer
        return answer["result"].get("value")

    def texts(self, selector):
        nodes = f"document.querySelectorAll({json.dumps(selector)})"
        return self.evaluate(f"[...{nodes}].map(n => n.textContent)")

    def click(self, selector, text="", nth=0):
        """Presses the mouse in the middle of a matching element that holds the text."""
        x, y = self.evaluate(f"""{{
            const node = [...document.querySelectorAll({json.dumps(selector)})]
                .filter(n => n.textContent.includes({json.dumps(text)}))[{nth}];
            const box = node.getBoundingClientRect();
            [box.x + box.width / 2, box.y + box.height / 2] }}""")
        for action in "mousePressed", "mouseReleased":
            self.call("Input.dispatchMouseEvent", type=action, x=x, y=y, button="left", clickCount=1)

    def type(self, selector, text):
        node = f"document.querySelector({json.dumps(selector)})"
        self.evaluate(f"{node}.focus(); {node}.select()")
        self.call("Input.insertText", text=text)

    def press(self, key):
        self.call("Input.dispatchKeyEvent", type="keyDown", key=key)

    def scroll(self, right, down):
        """Scrolls the diagram to these fractions of its extent, and waits until it is drawn."""
        self.evaluate(f"""{{
            const n = document.getElementById("scroller");
            n.scrollTo(n.scrollWidth * {right}, n.scrollHeight * {down});
            new Promise(done => requestAnimationFrame(() => requestAnimationFrame(done))) }}""")

    def screenshot(self, path):
        Path(path).write_bytes(base64.b64decode(self.call("Page.captureScreenshot")["data"]))

    def call(self, method, **parameters):
        self._send(method, **parameters)
        while (message := self._receive()).get("id") != self._serial:
            pass
        assert "error" not in message, message
        return message["result"]

    def _send(self, method, **parameters):
        self._serial += 1
        command = {"id": self._serial, "method": method, "params": parameters} | self._session
        self._process.stdin.write(json.dumps(command).encode() + b"\0")
        self._process.stdin.flush()

    def _receive(self):
        while b"\0" not in self._unread:
            more = self._process.stdout.read1()
            assert more, "Chromium has ended"
            self._unread += more
        text, self._unread = self._unread.split(b"\0", 1)
        message = json.loads(text)
        is_request = message.get("method") == "Network.requestWillBeSent"
        if message.get("method") == "Runtime.exceptionThrown" or (
                is_request and message["params"]["request"]["url"].split(":")[0] not in ("file", "data")):
            self.faults.append(message["params"])
        return message
