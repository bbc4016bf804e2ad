"""The page, in a browser: test_page.py CHROMIUM."""
# mypy: allow-untyped-defs, allow-untyped-calls, no-check-untyped-defs

import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

from browser import Browser
from script import Script, relay

HOSTILE = "</script><img src=x onerror=\"document.title='run'\"><!-- & ' @DATA@"


class Page(unittest.TestCase):
    @classmethod
    def setUpClass(cls):
        cls.browser = Browser(sys.argv[1])
        cls.addClassCleanup(cls.browser.close)

    def tearDown(self):
        self.assertEqual(self.browser.faults, [])

    def open(self, script, name="trace.json"):
        with tempfile.TemporaryDirectory() as folder:
            page = Path(folder, "page.html")
            subprocess.run(["recant-trace", script.write(Path(folder, name)), "-o", page], check=True)
            self.browser.open(page)

    def heads(self):
        return self.browser.texts(".head title")

    def labels(self, selector=""):
        return [text for text in self.browser.texts(f"#canvas {selector} .label") if text]

    def test_undone_work_is_grey_and_the_reach_is_marked(self):
        self.open(relay())
        self.assertEqual(self.heads(), ["a_main a", "b_main b", "c_main c", "d_main d"])
        self.assertEqual(self.labels(".undone"),
                         ["Order", "forced t1", "Relay", "forced t1", "prints “shipped”"])
        colours = self.browser.evaluate("[...document.querySelectorAll('.send .label')]"
                                        ".map(n => getComputedStyle(n).fill)")
        ink, grey = "rgb(31, 38, 48)", "rgb(131, 140, 151)"
        self.assertEqual(colours, [ink, grey, grey, ink])
        self.assertEqual(len(self.browser.texts(".band.reach")), 3)
        self.assertIn("Its rollback reached 3 actors", self.browser.texts("#details h3"))

    def test_an_undone_event_tells_its_rollback_and_the_messages_between(self):
        self.open(relay())
        self.browser.click(".label", "prints “shipped”")
        self.assertEqual(self.browser.texts("#details h3")[0], "Undone by the rollback of t1")
        self.assertEqual(self.browser.texts("#details li"), [
            "a_main a calls rollback t1: out of stock" "src/a.cpp:12",
            "a_main a calls check t1" "src/a.cpp:10",
            "a_main a sends Order to b_main b" "src/a.cpp:11",
            "b_main b receives Order from a_main a" "src/a.cpp:20",
            "b_main b sends Relay to c_main c" "src/a.cpp:21",
            "c_main c receives Relay from b_main b" "src/a.cpp:30",
            "c_main c prints “shipped”"])
        self.browser.press("ArrowUp")
        self.assertIn("Its send stands, so it went back to the mailbox.", self.browser.texts("#details p"))
        self.browser.click("#details li", "sends Order")
        self.assertEqual(self.browser.texts("#details h2"), ["a_main a sends Order to b_main b"])

    def test_filters(self):
        self.open(relay())
        self.browser.type("#actors", "b_main, D")
        self.assertEqual(self.heads(), ["b_main b", "d_main d"])
        self.assertIn("Relay to c_main c", self.labels())
        self.browser.click(".head", "d_main")
        self.assertEqual(self.labels(), ["starts", "Innocent to c_main c"])
        self.browser.click(".head", "d_main")
        self.browser.click("button", "Show only t1")
        self.assertEqual(self.labels(".send"), ["Order", "Relay"])
        self.browser.click("#notifications")
        self.assertEqual(self.labels(".notify"), ["roll(t1)", "roll(t1)"])
        self.browser.type("#checkpoint", "t9")
        self.assertEqual(self.labels(), ["No event to show."])

    def test_each_run_has_its_own_diagram(self):
        script, second = relay(), Script()
        second.start("a")
        script.elements += [{"name": "recant_finished"}, *second.elements]
        self.open(script)
        self.assertEqual(len(self.heads()), 4)
        self.browser.evaluate("document.getElementById('run').focus()")
        self.browser.call("Input.dispatchKeyEvent", type="char", text="2")
        self.assertEqual(self.heads(), ["a_main a"])

    def test_users_text_stays_text(self):
        script = Script()
        script.add("start", "a", function=HOSTILE)
        script.add("check", "a", checkpoint="a:1", attempt=0)
        script.deliver("a", "a", HOSTILE)
        script.add("rollback", "a", checkpoint="a:1", reason=HOSTILE)
        script.elements[-1]["args"] |= {"file": HOSTILE, "line": 1}
        self.open(script, "<i>&amp;@STYLE@")
        self.assertEqual(self.browser.texts("#details h2"), [f"{HOSTILE} a calls rollback t1: {HOSTILE}"])
        self.assertEqual(self.browser.texts("#details > code"), [f"{HOSTILE}:1"])
        self.assertEqual(self.labels(".send"), [HOSTILE[:59] + "…"])
        self.assertEqual(self.browser.texts("h1"), ["<i>&amp;@STYLE@"])
        self.assertEqual(self.browser.texts("img"), [])

    def test_an_empty_trace_opens(self):
        self.open(Script())
        self.assertEqual(self.labels(), ["No event to show."])

    def test_a_large_trace_draws_only_what_is_in_sight(self):
        script = Script()
        script.start(*(f"w{number}" for number in range(400)))
        for round in range(10_000):
            owner, other, checkpoint = f"w{round % 400}", f"w{(round * 7 + 1) % 400}", f"c{round}"
            script.check(owner, checkpoint)
            script.deliver(owner, other, "Ask", forces=[checkpoint])
            script.send(other, owner, "Answer")
            script.rollback(owner, checkpoint, f"round {round}")
            script.pass_roll(owner, other, checkpoint)
        self.assertGreater(len(script.elements), 100_000)
        self.open(script)
        for place in 0, 0.5, 1:
            self.browser.scroll(place, place)
            self.assertLess(self.browser.evaluate("document.querySelectorAll('#canvas *').length"), 3000)
        self.assertEqual(self.heads()[-1], "w_main w399")
        self.browser.click(".label", "round 9999")
        self.assertEqual(self.browser.texts("#position"), ["Rollback 10000 of 10000"])
        self.browser.click("#previous")
        self.assertEqual(self.browser.texts("#details h2"), ["w_main w398 calls rollback t9999: round 9998"])


if __name__ == "__main__":
    unittest.main(argv=sys.argv[:1])
