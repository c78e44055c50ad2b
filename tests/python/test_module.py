import enum
import math
import os
import signal
import threading
import unittest
import warnings
from types import SimpleNamespace
from unittest import mock

import vasco
from command import EXAMPLES


class Node:
    def __init__(self, name, label=None):
        self.name, self.label = name, label


def stock(tokens):
    net = vasco.Net()
    net.add_place("stock", tokens)
    net.add_place("boxes")
    net.add_transition("pack", {"stock": 3}, {"boxes": 1})
    return net


class Module(unittest.TestCase):
    def test_integers_of_any_size(self):
        many = 10**5000
        witness = vasco.reach(stock(3 * many), {"boxes": many}).witness
        self.assertEqual((witness.steps, witness.length), ((vasco.Repeat(many, ("pack",)),), many))
        self.assertEqual((witness.source, witness.final), ({"stock": 3 * many}, {"boxes": many}))

    def test_queries_and_certificates(self):
        net = stock(10)
        net.add_query("stuck", "deadlock")
        net.add_invariant("few", "boxes <= 3")
        stuck, few = vasco.reach_all(net, certificate=True)
        self.assertEqual((list(stuck.witness), few.verdict), (["pack"] * 3, "holds"))
        self.assertTrue(vasco.check(net, few.certificate))
        net.add_transition("order", {"boxes": 4}, {})
        net.add_transition("refill", {"stock": 2}, {"stock": 3})
        self.assertEqual(list(vasco.check(net, few.certificate).rejections), ["few"])

    def test_the_other_questions(self):
        pump = vasco.read(EXAMPLES / "pump.vas")
        self.assertEqual(vasco.bounds(pump), {"x": 2, "y": math.inf, "z": 2})
        [ideal] = vasco.ideals(pump, pump=1).ideals
        self.assertEqual((ideal.target, len(ideal.product[0].firings)), ((1, math.inf, 1), 4))
        self.assertIn("a", list(ideal.witness))
        short, long = (vasco.closure(stock(n), "deadlock") for n in (3, 6))
        self.assertEqual((str(long), long.separating_word(short)), ("pack? pack?", ["pack", "pack"]))
        self.assertEqual(vasco.dead_transitions(stock(2)), ["pack"])
        self.assertEqual(vasco.parse(pump.export("spec")[0]).places, pump.places)

    def test_bad_input(self):
        for call in (lambda: vasco.reach(stock(1), "stok = 1"), lambda: vasco.reach(stock(-1), "deadlock"),
                     lambda: vasco.reach(stock(1), {"none": 1}), lambda: vasco.read("missing.vas"),
                     lambda: vasco.reach(stock(1))):
            self.assertRaises(vasco.InputError, call)

    def test_another_thread_runs_meanwhile_and_can_cancel(self):
        cancel = vasco.Cancel()
        threading.Timer(0.2, cancel.cancel).start()
        answer = vasco.reach(vasco.read(EXAMPLES / "too-hard.vas"), settings=vasco.Settings(cancel=cancel))
        self.assertEqual((answer.verdict, answer.reason), ("unknown", "interrupted"))
        self.assertRaises(vasco.LimitReached, bool, answer)

    def test_ctrl_c(self):
        previous = signal.signal(signal.SIGINT, signal.default_int_handler)
        self.addCleanup(signal.signal, signal.SIGINT, previous)
        threading.Timer(0.2, os.kill, (os.getpid(), signal.SIGINT)).start()
        self.assertRaises(KeyboardInterrupt, vasco.reach, vasco.read(EXAMPLES / "too-hard.vas"))

    def test_a_pm4py_style_net(self):
        start, end, work, skip = Node("p"), Node("p"), Node("t1", "work"), Node("t2")
        arcs = [SimpleNamespace(source=a, target=b, weight=1, properties={})
                for t in (work, skip) for a, b in [(start, t), (t, end)]]
        foreign = SimpleNamespace(places={start, end}, transitions={work, skip}, arcs=arcs)
        net = vasco.from_pm4py(foreign, {start: 2}, {end: 2})
        self.assertEqual((vasco.reach(net).witness.length, str(vasco.closure(net))), (2, "work? work?"))

    def test_a_notebook_gets_drawings_with_names_as_text(self):
        net = vasco.parse('counters "<b>"\na: (1)\nsource (1)\ntarget (2)')
        for drawing in (net._repr_svg_(), vasco.reach(net)._repr_html_(), vasco.ideals(net)._repr_html_()):
            self.assertIn("&lt;b&gt;", drawing)
            self.assertNotIn("<b>", drawing)
        self.assertTrue(vasco.explain(net)._repr_html_().startswith("<iframe"))


class Checking(unittest.TestCase):
    def test_every_result_says_whether_it_was_checked(self):
        net = stock(10)
        net.add_query("many", "boxes >= 4")
        for check in (True, False):
            questions = [vasco.reach, vasco.bounds, vasco.ideals, vasco.closure, vasco.explain, vasco.count]
            results = [*(ask(net, check=check) for ask in questions), *vasco.reach_all(net, check=check),
                       vasco.dead_transitions(stock(2), check=check), vasco.analyse(net, "bounded", check=check),
                       vasco.sound(stock(3), check=check)]
            self.assertEqual([result.checked for result in results], [check] * len(results))

    def test_bounds_have_a_certificate(self):
        pump = vasco.read(EXAMPLES / "pump.vas")
        self.assertIsNone(vasco.bounds(pump).certificate)
        self.assertTrue(vasco.check(pump, vasco.bounds(pump, certificate=True).certificate))
        found = vasco.bounds(stock(10), ["2*boxes"], certificate=True)
        self.assertEqual(found, {"2*boxes": 6})
        self.assertTrue(vasco.check(stock(10), found.certificate, sums=["2*boxes"]))
        self.assertFalse(vasco.check(stock(12), found.certificate, sums=["2*boxes"]))

    def test_an_internal_fault_is_a_warning_at_the_callers_line(self):
        for name, ask in [("reach", lambda: vasco.reach(stock(3), "deadlock")),
                          ("analyse", lambda: vasco.sound(stock(3)))]:
            real = getattr(vasco._core, name)
            with mock.patch.object(vasco._core, name, lambda *words: (*real(*words)[:-1], ["a proof was rejected"])):
                with warnings.catch_warnings(record=True) as caught:
                    warnings.simplefilter("always")
                    self.assertTrue(ask())
            self.assertEqual([(w.category, w.filename) for w in caught], [(vasco.InternalFault, __file__)])


class Properties(unittest.TestCase):
    def test_a_workflow_with_a_fault(self):
        order = vasco.read(EXAMPLES / "order.net")
        finding = vasco.sound(order, certificate=True)
        self.assertEqual((bool(finding), finding.verdict, finding.final), (False, "unsound", {"end": 1}))
        fault = finding.faults[0]
        self.assertEqual((fault.kind, fault.witness.final), ("left-behind", {"end": 1, "parcel": 1}))
        self.assertEqual(len(list(fault.witness)), fault.witness.length)
        self.assertIn("left behind", str(finding))
        self.assertTrue(vasco.check(order, finding.certificate))
        self.assertEqual(vasco.explain(order).analysis["sound"].verdict, "violated")

    def test_a_final_marking_of_ones_own(self):
        finding = vasco.sound(stock(6), {"boxes": 2}, certificate=True)
        self.assertEqual(finding.verdict, "sound")
        self.assertEqual([departure.kind for departure in finding.departures], ["start", "end", "weights"])
        self.assertTrue(vasco.check(stock(6), finding.certificate, final={"boxes": 2}))
        self.assertFalse(vasco.check(stock(6), finding.certificate))
        self.assertRaises(vasco.InputError, vasco.sound, stock(6), {"crates": 2})

    def test_an_analysis(self):
        net = stock(3)
        net.add_transition("refill", {"boxes": 1}, {"stock": 4})
        analysis = vasco.analyse(net, certificate=True)
        self.assertEqual([name for name in analysis if analysis[name]], ["deadlock-free", "quasi-live", "live"])
        self.assertTrue(analysis.complete and vasco.check(net, analysis.certificate))
        self.assertTrue(analysis["bounded"].faults[0].loop)
        self.assertEqual(list(vasco.explain(net, properties="live").analysis), ["live"])
        self.assertRaisesRegex(vasco.InputError, "reversible", vasco.analyse, net, ["nice"])
        self.assertRaises(vasco.InputError, vasco.sound, net)

    def test_inhibitor_and_reset_arcs(self):
        net = vasco.Net()
        for name, tokens in [("start", 1), ("tank", 2), ("drained", 0), ("end", 0)]:
            net.add_place(name, tokens)
        net.add_transition("drain", {"start": 1}, {"drained": 1}, resets=["tank"])
        net.add_transition("finish", {"drained": 1}, {"end": 1}, inhibitors={"tank": 1})
        self.assertEqual(vasco.reach(net, "end = 1").witness.final, {"end": 1})
        self.assertEqual(vasco.bounds(net, "tank + end"), {"tank + end": 2})
        self.assertEqual(vasco.dead_transitions(net), [])
        self.assertEqual(str(vasco.closure(net, "end = 1")), "drain? finish?")
        self.assertEqual(len(vasco.ideals(net, "end = 1").ideals), 1)
        self.assertTrue(vasco.sound(net, {"end": 1}))
        self.assertTrue(vasco.explain(net, "end = 1", properties="terminating").checked)

    def test_in_place_of_pm4py(self):
        start, a, b, end = map(Node, ["start", "a", "b", "end"])
        left, right, join = Node("t", "approve"), Node("t", "reject"), Node("t3", "archive")
        pairs = [(start, left), (left, a), (start, right), (right, b), (a, join), (b, join), (join, end)]
        arcs = [SimpleNamespace(source=source, target=target, weight=1, properties={}) for source, target in pairs]
        net = SimpleNamespace(places={start, a, b, end}, transitions={left, right, join}, arcs=arcs)
        is_sound, diagnostics = vasco.check_soundness(net, {start: 1}, {end: 1})
        outputs = enum.Enum("Outputs", {"MESSAGES": "diagnostic_messages"})
        self.assertIs(is_sound, False)
        self.assertEqual(diagnostics["dead_tasks"], [join])
        [[step]] = diagnostics["locking_scenarios"]
        self.assertIn(step.label, "\n".join(diagnostics[outputs.MESSAGES]))
        arcs.append(SimpleNamespace(source=left, target=b, weight=1, properties={}))
        arcs.append(SimpleNamespace(source=right, target=a, weight=1, properties={}))
        self.assertIs(vasco.check_soundness(petri_net=net, initial_marking={start: 1}, final_marking={})[0], True)

    def test_an_open_verdict_is_neither_of_pm4pys(self):
        nodes = [Node(f"n{i}") for i in range(4001)]
        arcs = [SimpleNamespace(source=source, target=target) for source, target in zip(nodes, nodes[1:])]
        chain = SimpleNamespace(places=nodes[::2], transitions=nodes[1::2], arcs=arcs)
        cancel = vasco.Cancel()
        cancel.cancel()
        self.assertRaises(vasco.LimitReached, vasco.check_soundness, chain, {nodes[0]: 1}, {nodes[-1]: 1},
                          settings=vasco.Settings(cancel=cancel))


if __name__ == "__main__":
    unittest.main()
