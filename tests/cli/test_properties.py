import json
import re
import shlex
import unittest

from command import EXAMPLES, ROOT, CommandTest

ORDER = EXAMPLES / "order.net"
SEQUENCE = "PLACE i, a, o; MARKING i; TRANSITION s CONSUME i; PRODUCE a; TRANSITION t CONSUME a; PRODUCE o;"
RING = "PLACE a, b; MARKING a; TRANSITION s CONSUME a; PRODUCE b; TRANSITION t CONSUME b; PRODUCE a;"


class Properties(CommandTest):
    def verdicts(self, *words, **options):
        return {line["id"]: line["verdict"] for line in self.lines(*words, **options)}

    def test_analyse_reports_every_property_with_a_certificate(self):
        verdicts = self.verdicts("analyse", self.write("n.lola", RING), "--certificate", "c.json")
        self.assertEqual(verdicts, {"bounded": "holds", "safe": "holds", "deadlock-free": "holds",
                                    "quasi-live": "holds", "live": "holds", "reversible": "holds",
                                    "terminating": "violated", "stable-place": "violated"})
        claims = self.lines("check", "n.lola", "--certificate", "c.json")
        self.assertEqual([claim["status"] for claim in claims], ["proved"] * 8)
        self.vasco("check", self.write("other.lola", SEQUENCE), "--certificate", "c.json", status=1)

    def test_a_certificate_must_answer_what_is_asked(self):
        self.vasco("analyse", self.write("n.lola", RING), "--property", "safe", "--certificate", "c.json")
        self.vasco("check", "n.lola", "--property", "safe", "--certificate", "c.json")
        self.vasco("check", "n.lola", "--property", "live", "--certificate", "c.json", status=1)

    def test_the_contests_lines(self):
        self.write("n.lola", SEQUENCE)
        result = self.vasco("analyse", "n.lola", "--property", "live", "--property", "safe", "--mcc")
        self.assertEqual(sorted(re.findall(r"FORMULA (\w+ \w+)", result.stdout)), ["Liveness FALSE", "OneSafe TRUE"])

    def test_sound_gives_the_fault_by_ids(self):
        [answer] = self.lines("sound", ORDER, "--certificate", "c.json")
        self.assertEqual((answer["verdict"], answer["checked"], answer["final"]), ("unsound", True, {"end": "1"}))
        [fault] = answer["faults"]
        self.assertEqual((fault["kind"], fault["places"], fault["witness"]["steps"]),
                         ("left-behind", ["parcel"], ["pack", "decline", "cancel"]))
        self.vasco("check", ORDER, "--property", "sound", "--certificate", "c.json")

    def test_bad_questions_are_refused(self):
        self.write("n.lola", RING)
        self.assertIn("no final marking", self.vasco("sound", "n.lola", status=2).stderr)
        self.assertIn("quasi-live", self.vasco("analyse", "n.lola", "--property", "alive", status=2).stderr)
        self.assertIn("stubborn", self.vasco("analyse", "n.lola", "--method", "guess", status=2).stderr)
        self.assertIn("AG EF", self.vasco("analyse", "n.lola", self.write("q.formula", "EF a = 1"), status=2).stderr)

    def test_a_limit_leaves_a_property_open(self):
        result = self.vasco("analyse", self.write("n.lola", RING), "--property", "live", "--method", "walk", status=3)
        self.assertIn("live: unknown", result.stdout)

    def test_a_home_space_is_one_question_under_three_commands(self):
        self.write("n.lola", SEQUENCE)
        for formula, verdict, soundness in [("AGEF o = 1", "holds", "sound"), ("AGEF a = 1", "violated", "unsound"),
                                            ("AGEF (a = 1 OR o = 1)", "holds", "holds")]:
            self.write("q.formula", formula)
            for command, expected, flags in [("reach", verdict, []), ("analyse", verdict, []),
                                             ("sound", soundness, ["--property", "sound"])]:
                verdicts = self.verdicts(command, "n.lola", "q.formula", "--certificate", "c.json")
                self.assertEqual(verdicts.get("target") or verdicts["sound"], expected)
                self.vasco("check", "n.lola", "q.formula", *flags, "--certificate", "c.json")

    def test_a_deadlock_that_is_the_final_marking_says_so(self):
        self.assertIn("final marking", self.vasco("reach", self.write("n.lola", SEQUENCE), "--deadlock").stdout)

    def test_a_source_with_a_lower_bound_stands_for_all_sources(self):
        self.write("n.vas", "counters i o\nt: (-1, 1)\nsource (>=0, 0)\ntarget (0, 1)")
        verdicts = self.verdicts("analyse", "n.vas")
        self.assertEqual([verdicts[name] for name in ("bounded", "quasi-live", "terminating")],
                         ["violated", "holds", "holds"])
        self.assertIn("lower bound", self.vasco("sound", "n.vas", status=2).stderr)

    def test_a_coloured_net_speaks_of_its_coloured_nodes(self):
        net = EXAMPLES / "philosophers.pnml"
        verdicts = self.verdicts("analyse", net, "--certificate", "c.json")
        self.assertEqual([verdicts[name] for name in ("safe", "quasi-live", "bounded")], ["violated", "holds", "holds"])
        self.vasco("check", net, "--certificate", "c.json")

    def test_the_pages_reports_are_what_the_commands_print(self):
        examples = re.findall(r"```console\n\$ vasco (.*?)\n(.*?)```", (ROOT / "docs/properties.md").read_text(), re.S)
        self.assertGreater(len(examples), 1)
        for command, output in examples:
            words = [ROOT / word if word.startswith("examples/") else word for word in shlex.split(command)]
            self.assertEqual(self.vasco(*words, "--threads", 1, "--seed", 1).stdout, output)

    def test_the_pages_proofs_are_accepted(self):
        page = (ROOT / "docs/property-proofs.md").read_text()
        self.write("n.net", re.search(r"```net\n(.*?)```", page, re.S)[1])
        claims = [json.loads(text) for text in re.findall(r"```json\n(.*?)```", page, re.S)]
        self.assertGreater(len(claims), 4)
        for claim in claims:
            certificate = {"format": "vasco-certificate", "version": 2, "question": "analyse",
                           "claims": [claim], "proofs": []}
            self.vasco("check", "n.net", "--certificate", self.write("c.json", json.dumps(certificate)))


if __name__ == "__main__":
    unittest.main()
