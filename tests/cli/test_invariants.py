"""Inductive invariants, from the answer to the certificate, the SMT solvers and the page."""

import re
import unittest

from command import ROOT, CommandTest

PAGE = (ROOT / "docs/loops.md").read_text(encoding="utf-8")
PRODUCT, RUN, INVARIANT = re.findall(r"```text\n(.*?)```", PAGE, re.S)
ONE_MORE = PRODUCT.replace("1000000000000000000)", "1000000000000000001)")
PARITY = "a: p -> q (3, 0)\nb: q -> p (1, 2)\nc: q -> q (-2, 2)\nsource p (0, 0)\ntarget q (7, 3)"


class Invariants(CommandTest):
    def test_the_manual_shows_what_is_printed(self):
        self.assertIn(RUN.strip(), self.vasco("reach", self.write("a.vas", PRODUCT), "--engine", "equation").stdout)
        printed = self.vasco("reach", self.write("b.vas", ONE_MORE), "--engine", "klmst").stdout
        for line in INVARIANT.splitlines():
            self.assertIn(line, printed)

    def test_smt_solvers_confirm_them_and_refuse_them_for_another_net(self):
        for net, other in [(ONE_MORE, ONE_MORE.replace("(0, -1, 1, 1)", "(0, -1, 1, 2)")),
                           (PARITY, PARITY.replace("(1, 2)", "(1, 3)"))]:
            self.vasco("reach", self.write("n.vas", net), "--engine", "leap", "--certificate", "c.json")
            self.vasco("check", "n.vas", "--certificate", "c.json", "--smt2", "o.smt2")
            for solver in (["z3"], ["cvc5", "--incremental"]):
                answers = self.call(*solver, "o.smt2").stdout.split()
                self.assertEqual(answers, ["unsat"] * (net.count("->") + 2))
            self.vasco("check", self.write("other.vas", other), "--certificate", "c.json", status=1)

    def test_the_page_has_the_leap_and_its_invariant(self):
        self.vasco("explain", self.write("n.vas", ONE_MORE), "-o", "page.html")
        self.assertIn('"texts": ["invariant"', self.read("page.html"))
        self.assertIn("in state q", self.read("page.html"))


if __name__ == "__main__":
    unittest.main()
