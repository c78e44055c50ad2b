"""Counting and drawing markings from Python."""

import math
import unittest

import vasco
from command import EXAMPLES


class States(unittest.TestCase):
    def test_the_whole_state_space(self):
        space = vasco.states(vasco.read(EXAMPLES / "two-locks.vas"), listed=1)
        self.assertEqual(space, vasco.States(6, 8, 1, 4, ({"left": 1, "right": 1, "a_idle": 1, "b_idle": 1},)))
        self.assertEqual(vasco.states(vasco.read(EXAMPLES / "mutex.vas")).markings, math.inf)
        self.assertEqual(vasco.states(vasco.parse(f"a: (-1, 1)\nsource ({10**30}, 0)")).markings, 10**30 + 1)

    def test_the_markings_of_a_target(self):
        net = vasco.read(EXAMPLES / "two-locks.vas")
        deadlocks = vasco.count(net, "deadlock", listed=10)
        self.assertEqual((deadlocks.value, deadlocks.markings), (1, ({"a_has_left": 1, "b_has_right": 1},)))
        self.assertEqual(vasco.count(net).value, 1)
        self.assertRaises(vasco.InputError, vasco.count, net, "deadlock", listed=-1)

    def test_a_limit_gives_no_value(self):
        net = vasco.parse(f"a: (-2, 3)\nsource ({10**30}, 0)")
        self.assertIsNone(vasco.states(net, vasco.Settings(timeout=0.2)).markings)

    def test_the_graph(self):
        net = vasco.read(EXAMPLES / "two-locks.vas")
        self.assertIn('m0 -> m1 [label="a_first"]', vasco.graph_to_dot(net))
        self.assertRaises(vasco.InputError, vasco.graph_to_dot, net, most_nodes=5)


if __name__ == "__main__":
    unittest.main()
