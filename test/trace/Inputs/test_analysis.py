"""The stages of recant-trace, on traces written by hand."""
# mypy: allow-untyped-defs, allow-untyped-calls, no-check-untyped-defs

import tempfile
import unittest
from pathlib import Path

from recant_trace import mermaid
from recant_trace.analysis import analyse
from recant_trace.reader import TraceError, read
from script import Script, relay


class Case(unittest.TestCase):
    def setUp(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.path = Path(folder.name, "trace.json")

    def load(self, *scripts):
        for node, script in enumerate(scripts):
            script.write(f"{self.path}.node{node}" if node else self.path)
        return analyse(read(str(self.path)), "")

    def assert_refused(self, message, *scripts):
        with self.assertRaisesRegex(TraceError, message):
            self.load(*scripts)


def tell(trace, event):
    return f"{trace.actors[event.actor].id} {event.kind} {event.label}"


def undone(trace):
    """Each undone event, with the checkpoint whose rollback undid it."""
    return [(tell(trace, event), trace.checkpoints[trace.events[event.undone_by].checkpoint].name)
            for event in trace.events if event.undone_by is not None and event.kind != "forced"]


class Undoing(Case):
    def test_a_send_that_stands_is_not_undone_with_its_receive(self):
        self.assertEqual([text for text, _ in undone(self.load(relay()))], [
            "a send Order", "b receive Order", "b send Relay", "c receive Relay", "c receive Innocent",
            "c print prints “shipped”"])

    def test_work_belongs_to_the_first_rollback_that_reaches_it(self):
        script = Script()
        script.check("a", "outer")
        script.send("a", "b", "One")
        script.check("a", "inner")
        script.send("a", "b", "Two")
        script.rollback("a", "inner")
        script.send("a", "b", "Three")
        script.rollback("a", "outer")
        self.assertEqual(undone(self.load(script)), [
            ("a send One", "t1"), ("a check check t2", "t1"), ("a send Two", "t2"), ("a send Three", "t1")])

    def test_a_roll_before_the_check_undoes_a_commit(self):
        script = Script()
        script.check("a", "a:1")
        script.check("b", "b:1")
        script.deliver("a", "b", "Offer", forces=["a:1"])
        script.add("commit", "b", checkpoint="b:1", delayed=True)
        script.rollback("a", "a:1")
        script.pass_roll("a", "b", "a:1")
        script.rollback("b", "b:1")
        self.assertEqual(undone(self.load(script)), [
            ("a send Offer", "t1"), ("b receive Offer", "t1"), ("b commit commit t2, delayed", "t1")])

    def test_checkpoints_forced_by_one_receive_go_together(self):
        script = Script()
        script.check("a", "a:1")
        script.check("a", "a:2")
        script.deliver("a", "b", "Both", forces=["a:1", "a:2"])
        script.rollback("a", "a:2")
        script.pass_roll("a", "b", "a:2")
        trace = self.load(script)
        self.assertEqual([trace.events[each.until].kind for each in trace.events if each.kind == "forced"],
                         ["roll", "roll"])

    def test_a_child_outlives_its_first_receive_but_not_its_spawn(self):
        script = Script()
        script.check("a", "a:1")
        script.start("b", parent="a")
        script.add("forced", "b", checkpoint="a:1")
        script.check("c", "c:1")
        script.deliver("c", "b", "Hello", forces=["c:1"])
        script.add("roll", "b", checkpoint="c:1")
        script.add("roll", "b", checkpoint="a:1")
        trace = self.load(script)
        self.assertEqual(undone(trace), [("b start starts", "t1"), ("b receive Hello", "t2")])
        self.assertEqual([each.label for each in trace.events[-2:]],
                         ["rolls back to t2", "is deleted with t1"])


class Nodes(Case):
    def test_causes_come_first_although_the_clocks_differ(self):
        late, early = Script(0, 2, now=10**6), Script(1, 2)
        late.start("a")
        late.start("b", parent="a")
        early.add("print", "b", text="up")
        late.check("a", "a:1")
        early.receive("b", late.send("a", "b", "Ping"), forces=["a:1"])
        late.receive("a", early.send("b", "a", "Pong"))
        late.rollback("a", "a:1")
        late.add("notify", "a", to="b", notice="roll", checkpoint="a:1")
        early.add("notified", "b", **{"from": "a"}, notice="roll", checkpoint="a:1")
        early.add("roll", "b", checkpoint="a:1")
        trace = self.load(late, early)
        order = [tell(trace, event) for event in trace.events]
        for cause, effect in [("b start starts", "b print prints “up”"), ("a send Ping", "b receive Ping"),
                              ("b send Pong", "a receive Pong"),
                              ("a notify roll(t1)", "b notified roll(t1)")]:
            self.assertLess(order.index(cause), order.index(effect))
        self.assertEqual(len(undone(trace)), 4)
        self.assertEqual([actor.node for actor in trace.actors], [0, 1])

    def test_a_missing_part_draws_a_warning(self):
        script = Script(0, 2)
        script.receive("a", Script().send("b", "a", "Orphan"), forces=["b:1"])
        script.add("roll", "a", checkpoint="b:1")
        trace = self.load(script)
        self.assertRegex(trace.warnings[0], r"trace.json.node1 is missing")
        self.assertEqual(undone(trace), [("a receive Orphan", "t1")])

    def test_parts_that_do_not_belong_together_are_refused(self):
        self.assert_refused("name the file of node 0", Script(1, 2))
        self.assert_refused("not a part of the same trace", Script(0, 2), Script(1, 3))
        left, right = Script(0, 2), Script(1, 2)
        messages = left.send("a", "b", "Egg"), right.send("b", "a", "Hen")
        right.receive("b", messages[0])
        left.receive("a", messages[1])
        for script in left, right:
            script.elements[1:] = reversed(script.elements[1:])
        self.assert_refused("contradict each other", left, right)


class Reading(Case):
    def test_a_trace_cut_at_any_byte_keeps_every_whole_event(self):
        script = Script()
        script.start("a")
        script.add("print", "a", text="€ [] {}")
        script.send("a", "a", "Self")
        whole = Path(script.write(self.path)).read_bytes().replace(b"\\u20ac", "€".encode())
        for length in range(whole.index(b",\n"), whole.index(b"recant_finished")):
            self.path.write_bytes(whole[:length])
            trace = self.load()
            self.assertEqual(len(trace.events), whole[:length].count(b"}}") - 1)
            self.assertEqual(trace.warnings, ["the run had not finished where the trace ends"])

    def test_later_kinds_and_arguments_are_ignored(self):
        script = Script()
        script.add("migrate", "a")
        script.add("end", "a", error="", colour=["red"])
        self.assertEqual([event.label for event in self.load(script).events], ["ends"])

    def test_a_newer_version_is_refused(self):
        self.assert_refused("format version 2, and this recant-trace reads only up to version 1",
                            Script(version=2))

    def test_what_is_no_trace_is_refused(self):
        for content, message in [
                (b"", "is empty"), (b"\x7fELF\xff\x00", "no JSON array"),
                (b'{"traceEvents": []}', "no JSON array"), (b"[section]\nkey=1\n", "line 1 is no JSON"),
                (b"[]", "no header"), (b'[1, {"name": "recant_trace"}]', "no header"),
                (b'[{"name": "recant_trace"}]', "'args' is missing")]:
            with self.subTest(content):
                self.path.write_bytes(content)
                self.assert_refused(message)

    def test_damage_is_not_taken_for_the_end(self):
        self.path.write_text(Path(relay().write(self.path)).read_text().replace('"Relay"', '"Relay', 1))
        self.assert_refused("line 13 is no JSON")
        script = Script()
        script.add("send", "a", to="b", message="a:1", type=7)
        self.assert_refused("'type' is missing or wrong", script)


class Mermaid(Case):
    def test_users_text_stays_text(self):
        script = Script()
        script.rollback("a", "a:1", '<b>&"x";#1;\nend %%{init}%% $$x$$ style wrap:')
        self.assertEqual(mermaid.render(self.load(script)).splitlines()[2],
                         "  Note over a0: rollback t1: #60;b#62;#38;#34;x#34;#59;#35;1#59;#10;end "
                         "#37;#37;#123;init#125;#37;#37; #36;#36;x#36;#36; #115;tyle wrap#58;")


if __name__ == "__main__":
    unittest.main()
