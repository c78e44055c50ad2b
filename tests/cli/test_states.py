"""The command `states`, graphs of markings, and the entry to the contest."""

import unittest

from command import EXAMPLES, ON_PATH, CommandTest

LOCKS = EXAMPLES / "two-locks.vas"
MODEL = """<pnml><net id="n" type="http://www.pnml.org/version-2009/grammar/ptnet"><page id="g">
<place id="p"><initialMarking><text>2</text></initialMarking></place><place id="q"/>
<transition id="t"/><arc id="a" source="p" target="t"/><arc id="b" source="t" target="q"/>
</page></net></pnml>"""
TOKENS = "<tokens-count><place>q</place></tokens-count>"
FORMULAS = {
    "ReachabilityCardinality": "<exists-path><finally><integer-le><integer-constant>3</integer-constant>"
                               f"{TOKENS}</integer-le></finally></exists-path>",
    "ReachabilityFireability": "<exists-path><finally><is-fireable><transition>t</transition></is-fireable>"
                               "</finally></exists-path>",
    "UpperBounds": "<place-bound><place>q</place></place-bound>",
}


class States(CommandTest):
    def test_counts_the_whole_net_whatever_its_target(self):
        self.assertEqual(sorted(self.vasco("states", LOCKS).stdout.splitlines()),
                         ["firings: 8", "markings: 6", "most tokens in a marking: 4", "most tokens in a place: 1"])
        lines = self.lines("states", EXAMPLES / "mutex.vas")
        self.assertEqual({line["id"]: line["count"] for line in lines},
                         dict.fromkeys(["markings", "firings", "most-in-a-place", "most-in-a-marking"], "ω"))

    def test_lists_all_deadlocks(self):
        self.assertEqual(self.vasco("states", LOCKS, "--deadlock", "--list", 10).stdout,
                         "deadlock: 1 marking\n  a_has_left = 1, b_has_right = 1\n")
        [line] = self.lines("states", LOCKS, "--deadlock", "--list", 10)
        self.assertEqual((line["count"], line["markings"]), ("1", [{"a_has_left": "1", "b_has_right": "1"}]))

    def test_marks_a_list_that_is_cut_short(self):
        result = self.vasco("states", EXAMPLES / "mutex.vas", "--target", "critical = 1", "--list", 2)
        lines = result.stdout.splitlines()
        self.assertEqual((lines[0], len(lines), lines[-1]), ("target: infinitely many markings", 4, "  …"))

    def test_a_limit_leaves_a_count_open(self):
        net = self.write("far.vas", f"a: (-2, 3)\nsource ({10**30}, 0)\n")
        result = self.vasco("states", net, "--mcc", "--timeout", 0.3, status=3)
        self.assertIn("STATE_SPACE STATES CANNOT_COMPUTE\n", result.stdout)

    def test_refuses_what_it_cannot_mean(self):
        for words in (["--mcc", "--deadlock"], ["--mcc", "--list", 1], ["--list", -1], ["--target", "nowhere = 1"]):
            self.assertEqual(self.vasco("states", LOCKS, *words, status=2).stdout, "")


class Graphs(CommandTest):
    def test_a_finite_net_has_its_reachability_graph(self):
        dot = self.vasco("draw", LOCKS, "--graph", "-o", "-").stdout
        self.assertEqual((dot.count(" -> m"), dot.count("fillcolor")), (1 + 8, 1))
        self.assertIn("more than 5 nodes",
                      self.vasco("draw", LOCKS, "--graph", "--nodes", 5, "-o", "-", status=2).stderr)

    def test_an_infinite_net_has_its_coverability_graph(self):
        net = self.write("grow.vas", "counters x\nup: (1)\nsource (0)\n")
        dot = self.vasco("draw", net, "--graph", "-o", "-").stdout
        for line in ('m0 [label="all zero"]', 'm1 [label="x = ω"]', 'm0 -> m1 [label="up"]', 'm1 -> m1 [label="up"]'):
            self.assertIn(line, dot)


class Contest(CommandTest):
    def examine(self, examination, status=0):
        limits = {"BK_TIME_CONFINEMENT": "100", "BK_MEMORY_CONFINEMENT": "4096"}
        result = self.call(EXAMPLES / "contest" / "BenchKit_head.sh", status=status,
                           env={**ON_PATH, **limits, "BK_EXAMINATION": examination})
        return sorted(line.split(" TECHNIQUES ")[0] for line in result.stdout.splitlines())

    def test_answers_the_nine_examinations(self):
        self.write("model.pnml", MODEL)
        for name, formula in FORMULAS.items():
            self.write(f"{name}.xml", f"<property-set><property><id>{name}</id><formula>{formula}</formula></property>"
                                      "</property-set>")
        for examination, value in [("ReachabilityCardinality", "FALSE"), ("ReachabilityFireability", "TRUE"),
                                   ("UpperBounds", "2"), ("ReachabilityDeadlock", "TRUE"), ("QuasiLiveness", "TRUE"),
                                   ("StableMarking", "FALSE"), ("OneSafe", "FALSE"), ("Liveness", "FALSE")]:
            self.assertEqual(self.examine(examination), [f"FORMULA {examination} {value}"])
        self.assertEqual(self.examine("StateSpace"),
                         ["STATE_SPACE MAX_TOKEN_IN_PLACE 2", "STATE_SPACE MAX_TOKEN_PER_MARKING 2",
                          "STATE_SPACE STATES 3", "STATE_SPACE TRANSITIONS 2"])

    def test_stays_out_of_temporal_logic(self):
        for examination in ("CTLCardinality", "CTLFireability", "LTLCardinality", "LTLFireability"):
            self.assertEqual(self.examine(examination), ["DO_NOT_COMPETE"])
        self.assertEqual(self.examine("Nonsense", status=2), [])

    def test_says_when_it_has_no_answer(self):
        self.write("model.pnml", "<pnml>")
        self.assertEqual(self.examine("StateSpace"), ["CANNOT_COMPUTE"])


if __name__ == "__main__":
    unittest.main()
