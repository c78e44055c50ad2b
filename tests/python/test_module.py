import math
import os
import signal
import threading
import unittest
from types import SimpleNamespace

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


if __name__ == "__main__":
    unittest.main()
