"""What the command says about files that it reads in part, or that try to forge its output."""

import gzip
import unittest

from command import CommandTest

TIMED = "pl p (1)\ntr t [1,2] p -> q\ntr idle q -> q\n"


class Inputs(CommandTest):
    def test_an_answer_says_whether_it_carries_over(self):
        net = self.write("timed.net", TIMED)
        self.assertIn("--ignore time", self.vasco("reach", net, "--deadlock", status=2).stderr)
        asked = ["--ignore", "time,guards", "--target", "q = 1", "--target", "AG q < 2", "--deadlock"]
        answers = {line["id"]: (line["verdict"], line["ignored"], line["carries_over"])
                   for line in self.lines("reach", net, *asked)}
        self.assertEqual(answers, {"target": ("reachable", ["time"], False), "target2": ("holds", ["time"], True),
                                   "deadlock": ("unreachable", ["time"], False)})
        self.assertIn("may not hold", self.vasco("reach", net, "--ignore", "time", "--target", "q = 1").stdout)
        self.assertIn("plain net", self.vasco("bounds", net, "--ignore", "time").stderr)

    def test_an_id_is_one_field_of_one_contest_line(self):
        net = self.write("n.net", "pl p (1)\ntr t p -> p\n")
        query = "<property-set><property><id>{}</id><formula>{}</formula></property></property-set>"
        for command, formula in [("reach", "<exists-path><finally><false/></finally></exists-path>"),
                                 ("bounds", "<place-bound><place>p</place></place-bound>")]:
            queries = self.write("q.xml", query.format("q1 TRUE TECHNIQUES X", formula))
            self.assertEqual(self.vasco(command, net, queries, "--mcc").stdout.split()[1], "q1_TRUE_TECHNIQUES_X")
        queries = self.write("q.xml", query.format("q1 TRUE\nFORMULA q2", "<possibility><false/></possibility>"))
        self.assertEqual(self.vasco("reach", net, queries, "--mcc", status=2).stdout, "")
        net = self.write("n.net", "tr {t TRUE\nFORMULA u} p ->\n")
        self.assertEqual(len(self.vasco("reach", net, "--dead-transitions", "--mcc").stdout.splitlines()), 1)

    def test_a_target_replaces_every_kind_of_query(self):
        net = self.write("n.net", "pl p (1)\ntr t p -> q\n")
        formula = self.write("f", "EF q = 1 AND EF p = 1 : EF p = 2")
        self.assertEqual([line["id"] for line in self.lines("reach", net, formula, "--deadlock")], ["deadlock"])
        self.assertEqual(self.lines("reach", net, formula, "--query", "target")[0]["verdict"], "holds")

    def test_gzip_may_be_padded_with_zeros_only(self):
        packed = gzip.compress(b"pl p (1)\ntr t p -> q\n")
        for padding, status in [(b"\0" * 500, 0), (b"\0\0more", 2)]:
            (self.folder / "n.net.gz").write_bytes(packed + padding)
            self.vasco("reach", "n.net.gz", "--deadlock", status=status)


if __name__ == "__main__":
    unittest.main()
