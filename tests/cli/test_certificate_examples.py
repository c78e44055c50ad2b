"""The examples of docs/certificates.md are proofs."""

import json
import re
import unittest

from command import ROOT, CommandTest

PAGE = (ROOT / "docs/certificates.md").read_text(encoding="utf-8")
LOCK = re.search(r"```text\n(counters free busy.*?)```", PAGE, re.S)[1]
EXAMPLES = [json.loads(text) for text in re.findall(r"```json\n(.*?)```", PAGE, re.S)]


class Examples(CommandTest):
    def check(self, net, question, claim, proofs, status):
        self.write("n.vas", net)
        self.write("c.json", json.dumps({"format": "vasco-certificate", "version": 2, "question": question,
                                         "claims": [claim], "proofs": proofs}))
        target = ["--target", "x2"] if question == "bounds" else []
        self.vasco("check", "n.vas", *target, "--certificate", "c.json", status=status)

    def test_each_rule_refutes_the_lock_but_not_one_with_two_tokens(self):
        proofs = [example for example in EXAMPLES if example.get("rule", "…") != "…"]
        self.assertGreaterEqual(len(proofs), 6)
        for proof in proofs:
            for net, status in [(LOCK, 0), (LOCK.replace("source (1", "source (2"), 1)]:
                with self.subTest(rule=proof["rule"]):
                    claim = {"id": "target", "verdict": "unreachable"}
                    self.check(net, "reach", claim, [{"ids": ["target"], **proof}], status)

    def test_the_pump(self):
        pump = {"id": "x2", **next(example for example in EXAMPLES if "loops" in example)}
        self.check("a: (1, 1)\nb: (-1, 0)\nsource (0, 0)", "bounds", pump, [], 0)
        self.check("a: (1, 1)\nb: (-1, -1)\nsource (0, 0)", "bounds", pump, [], 1)


if __name__ == "__main__":
    unittest.main()
