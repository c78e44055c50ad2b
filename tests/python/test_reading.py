import unittest
from types import SimpleNamespace

import vasco

CAPACITY = """<pnml><net><place id="p" initialMarking="1"/><place id="q" capacity="2"/><transition id="t"/>
<arc source="p" target="t"/><arc source="t" target="q"/></net></pnml>"""


class Node:
    """As pm4py's places and transitions are."""

    def __init__(self, name, **properties):
        self.name, self.label, self.properties = name, name, properties


def delay(kind, priority):
    return SimpleNamespace(get_distribution_type=lambda: kind, get_priority=lambda: priority, get_weight=lambda: 1.0)


def choice(arctype="normal", **properties):
    """`work` leads from start to end, with one more arc from `flag`. `skip` only empties start."""
    start, flag, end, work, skip = Node("start"), Node("flag"), Node("end"), Node("work", **properties), Node("skip")
    arcs = [SimpleNamespace(source=a, target=b, weight=1, properties={})
            for a, b in [(start, work), (work, end), (start, skip)]]
    arcs.append(SimpleNamespace(source=flag, target=work, weight=3, properties={"arctype": arctype}))
    net = SimpleNamespace(places=[start, flag, end], transitions=[work, skip], arcs=arcs)
    return net, {start: 1, flag: 2}, {end: 1}


class Reading(unittest.TestCase):
    def test_a_marking_leaves_the_added_places_free(self):
        net = vasco.parse(CAPACITY)
        self.assertTrue(vasco.reach(net, {"p": 1}) and vasco.reach(net, {"q": 1, "q_room": 1}))
        self.assertFalse(vasco.reach(net, {"q": 1, "q_room": 0}) or vasco.reach(net, {"q": 2}))

    def test_ignoring_says_what_carries_over(self):
        text = "pl p (1)\ntr t [1,2] p -> q"
        self.assertRaisesRegex(vasco.InputError, "time interval", vasco.parse, text)
        net = vasco.parse(text, ignore=["time", "guards"])
        self.assertEqual(net.ignored, ["time"])
        self.assertEqual([vasco.reach(net, target).carries_over for target in ("q = 1", "AG q < 2")], [False, True])

    def test_pm4py_guards_priorities_and_delays_are_refused_unless_ignored(self):
        for kinds, properties in [("guards", {"guard": "x > 1"}),
                                  ("priorities", {"stochastic_distribution": delay("IMMEDIATE", 2)}),
                                  ("time,priorities", {"stochastic_distribution": delay("UNIFORM", 0)})]:
            self.assertRaisesRegex(vasco.InputError, f"ignore='{kinds}'", vasco.from_pm4py, *choice(**properties))
            self.assertEqual(vasco.from_pm4py(*choice(**properties), ignore=kinds).ignored, kinds.split(","))
        harmless = choice(guard="true", stochastic_distribution=delay("IMMEDIATE", 0))
        self.assertEqual(vasco.from_pm4py(*harmless).ignored, [])

    def test_pm4py_inhibitor_and_reset_arcs(self):
        self.assertTrue(vasco.reach(vasco.from_pm4py(*choice("reset"))))
        self.assertFalse(vasco.reach(vasco.from_pm4py(*choice("inhibitor")), "end = 1"))
        self.assertRaisesRegex(vasco.InputError, "transfer", vasco.from_pm4py, *choice("transfer"))


if __name__ == "__main__":
    unittest.main()
