import gzip
import json
import os
import pty
import re
import signal
import subprocess
import unittest

from command import BUILD, EXAMPLES, ON_PATH, ROOT, VASCO, CommandTest

FIGURE1, MUTEX, TOO_HARD = (EXAMPLES / f"{name}.vas" for name in ("figure1", "mutex", "too-hard"))


class Reach(CommandTest):
    def test_the_examples(self):
        for name, verdict in [("figure1", "reachable"), ("mutex", "unreachable"), ("broken-mutex", "reachable"),
                              ("producer-consumer", "reachable"), ("doubling", "reachable"), ("pump", "reachable")]:
            [answer] = self.lines("reach", EXAMPLES / f"{name}.vas", "--certificate", "c.json")
            self.assertEqual((answer["id"], answer["verdict"]), ("target", verdict))
            self.vasco("check", EXAMPLES / f"{name}.vas", "--certificate", "c.json")

    def test_a_witness_is_compressed_and_exact(self):
        self.write("n.vas", f"a: (3)\nsource (1)\ntarget ({3 * 2**100 + 1})")
        self.assertEqual(self.lines("reach", "n.vas")[0]["witness"],
                         {"source": {"x1": "1"}, "steps": [{"repeat": str(2**100), "steps": ["a"]}]})

    def test_an_invariant_is_printed_in_the_nets_names(self):
        result = self.vasco("reach", MUTEX, "--threads", 1, "--seed", 1)
        self.assertIn("critical + lock = 1", result.stdout)
        self.assertEqual(result.stderr, "")

    def test_standard_input_and_gzip(self):
        for data in (FIGURE1.read_bytes(), gzip.compress(FIGURE1.read_bytes())):
            self.assertEqual(self.lines("reach", "-", input=data)[0]["verdict"], "reachable")

    def test_everyday_questions(self):
        self.write("n.net", "pl p (1)\ntr go p -> q\ntr never q*2 -> p")
        self.assertEqual(self.vasco("reach", "n.net", "--dead-transitions").stdout, "can never fire: never\n")
        self.assertRegex(self.vasco("reach", "n.net", "--deadlock", "--mcc").stdout,
                         r"^FORMULA ReachabilityDeadlock TRUE TECHNIQUES \w+\n$")
        self.write("b.xml", "<property-set><property><id>B</id><formula><place-bound><place>p</place><place>q</place>"
                            "</place-bound></formula></property></property-set>")
        self.assertRegex(self.vasco("bounds", "n.net", "b.xml", "--mcc").stdout, r"^FORMULA B 1 TECHNIQUES")
        self.assertIn("vasco bounds", self.vasco("reach", "n.net", "b.xml", status=2).stderr)
        self.assertEqual({b["id"]: b["bound"] for b in self.lines("bounds", MUTEX)},
                         {"idle": "ω", "critical": "1", "lock": "1"})

    def test_bad_usage_and_input(self):
        self.write("bad.vas", "a: (1)\nb (2)")
        for words, message in [(["reach", "bad.vas"], "bad.vas:2: "), (["reach", "none.vas"], "none.vas: cannot open"),
                               (["raech", FIGURE1], "did you mean 'reach'"), (["reach"], "usage"),
                               (["reach", FIGURE1, "--timout", 1], "did you mean '--timeout'"),
                               (["reach", FIGURE1, "--memory", "lots"], "a size"),
                               (["reach", FIGURE1, "--threads", 0], "from 1"),
                               (["reach", FIGURE1, "--pump", 1], "take"),
                               (["reach", MUTEX, "--target", "lok = 1"], "did you mean 'lock'"),
                               (["reach", "bad.vas", "--certificate", "bad.vas"], "not overwritten"),
                               (["reach", FIGURE1, "--certificate", "no/c.json"], "cannot write"),
                               (["convert", MUTEX, "-o", "m.pnml"], "cannot state a source with a lower bound")]:
            result = self.vasco(*words, status=2)
            self.assertIn(message, result.stderr)
            self.assertEqual(result.stdout, "")

    def test_the_reference_lists_every_option(self):
        options = set(re.findall(r"--[a-z0-9-]+", self.vasco("manual").stdout.replace("\\", "")))
        self.assertGreater(len(options), 15)
        self.assertEqual(options - set(re.findall(r"--[a-z0-9-]+", (ROOT / "docs/commands.md").read_text())), set())
        self.call("bash", "-n", input=self.vasco("completions", "bash").stdout.encode())


class Limits(CommandTest):
    def test_timeout_and_memory(self):
        for limit, reason in [(["--timeout", 0.2], "timeout"), (["--memory", "30M"], "memory")]:
            [answer] = self.lines("reach", TOO_HARD, "--engine", "exhaust", *limit, status=3)
            self.assertEqual((answer["verdict"], answer["reason"]), ("unknown", reason))

    def test_waiting_for_input_counts(self):
        os.mkfifo(self.folder / "pipe")
        self.assertIn("timeout", self.vasco("reach", "pipe", "--timeout", 0.1, status=3).stderr)

    def test_ctrl_c_keeps_the_answers_so_far(self):
        hard = "p = 1 and rounds = 0 and z = 0 and total = 1000000000000000001"
        words = [VASCO, "reach", TOO_HARD, "--json", "--target", hard, "--target", "z = 1"]
        with subprocess.Popen(words, stdout=subprocess.PIPE) as process:
            self.assertEqual(json.loads(process.stdout.readline())["verdict"], "reachable")
            process.send_signal(signal.SIGINT)
            self.assertEqual(json.loads(process.stdout.readline())["reason"], "interrupted")
            self.assertEqual(process.wait(), 3)

    def test_a_part_is_never_shown_as_the_whole(self):
        for command in ("ideals", "closure"):
            self.assertTrue(self.lines(command, TOO_HARD, "--timeout", 0.1, status=3)[0]["partial"])
            self.assertIn("PARTIAL", self.vasco(command, TOO_HARD, "--timeout", 0.1, status=3).stdout)
        self.assertIn("no ideal", self.vasco("ideals", MUTEX).stdout)

    def on_terminal(self, *words, **environment):
        ours, theirs = pty.openpty()
        subprocess.run([VASCO, *map(str, words)], stdout=theirs, stderr=theirs, env={"TERM": "xterm", **environment})
        text = os.read(ours, 1 << 16).decode()
        os.close(ours)
        os.close(theirs)
        return text

    def test_progress_and_colour_only_on_a_terminal(self):
        self.assertRegex(self.on_terminal("reach", TOO_HARD, "--timeout", 1.6), r"\r1 s \| \d+ MB \| 0/1 settled \| ")
        self.assertIn("\x1b[1;", self.on_terminal("reach", FIGURE1))
        self.assertNotIn("\x1b", self.on_terminal("reach", FIGURE1, NO_COLOR="1"))
        self.assertEqual(self.vasco("reach", TOO_HARD, "--timeout", 1.3, status=3).stderr, "")
        self.assertIn("wall clock", self.vasco("reach", FIGURE1, "--stats").stderr)


class Certificates(CommandTest):
    def test_a_proof_for_one_problem_fails_for_another(self):
        self.vasco("reach", MUTEX, "--certificate", "c.json")
        self.write("m.vas", MUTEX.read_text().replace("(*, 0, 1)", "(*, 0, 2)"))
        self.assertIn("rejected: proof 0", self.vasco("check", "m.vas", "--certificate", "c.json", status=1).stdout)
        self.call(BUILD / "vasco_check_alone", MUTEX, "c.json")
        self.call(BUILD / "vasco_check_alone", "m.vas", "c.json", status=1)

    def test_z3_and_cvc5_confirm_each_kind_of_invariant(self):
        self.write("safe.vas", MUTEX.read_text().replace("(*, 0, 1)", "(3, 0, 1)"))
        self.write("parity.vas", "up: (2)\ndown: (-2)\nsource (1)\ntarget (0)")
        self.write("trap.spec", "vars a b rules a >= 2 -> a' = a-1, b' = b+1; init a = 3, b = 0 target a = 0")
        self.write("siphon.spec", "vars a b rules a >= 2 -> b' = b+1; init a = 1, b = 0 target b = 1")
        for net, engine in [(MUTEX, "equation"), (MUTEX, "backward"), ("safe.vas", "diagram"), ("safe.vas", "exhaust"),
                            ("parity.vas", "equation"), ("trap.spec", "equation"), ("siphon.spec", "equation"),
                            ("siphon.spec", "reduce"), ("parity.vas", "threshold"), (MUTEX, "pdr"),
                            ("trap.spec", "pdr"), (ROOT / "tests/check/version1/classes.vas", "threshold")]:
            self.vasco("reach", net, "--engine", engine, "--certificate", "c.json")
            self.vasco("check", net, "--certificate", "c.json", "--smt2", "o.smt2")
            for solver in (["z3"], ["cvc5", "--incremental"]):
                answers = self.call(*solver, "o.smt2").stdout.split()
                self.assertEqual(answers, ["unsat"] * self.read("o.smt2").count("(check-sat)"), (net, engine))
                self.assertGreaterEqual(len(answers), 2)

    def test_stored_files_of_version_1_still_open(self):
        stored = sorted((ROOT / "tests/check/version1").glob("*.json"))
        self.assertGreater(len(stored), 4)
        for certificate in stored:
            self.vasco("check", certificate.with_suffix(".vas"), "--certificate", certificate)


class Files(CommandTest):
    def test_convert_writes_the_queries_beside_the_net(self):
        for files in (["f.vas"], ["f.spec"], ["f.pnml", "f.xml"], ["f.lola", "f.formula"], ["g.net", "g.xml"]):
            self.vasco("convert", FIGURE1, "-o", files[0])
            self.assertEqual(self.lines("reach", *files)[0]["verdict"], "reachable")

    def test_drawings_keep_names_as_text(self):
        self.write("n.vas", 'counters "<b>&amp;\\"\\\\N"\n"x\\"];": (1)\nsource (0)\ntarget (*)')
        self.vasco("draw", "n.vas", "-o", "n.svg")
        self.assertIn(">&lt;b&gt;&amp;amp;&quot;\\N<", self.read("n.svg"))
        self.vasco("draw", "n.vas", "--sequence", 1, "-o", "s.svg")
        self.assertIn(">x&quot;];<", self.read("s.svg"))
        without_dot = self.vasco("draw", "n.vas", "-o", "n.svg", status=2, env={"PATH": "/none"})
        self.assertIn("apt install graphviz", without_dot.stderr)

    def test_the_tutorial_runs_and_prints_what_it_shows(self):
        blocks = re.findall(r"```(\w+)\n(.*?)```", (ROOT / "docs/tutorial.md").read_text(), re.S)
        output = ""
        for language, text in blocks:
            if language == "sh":
                output = self.call("bash", "-e", "-c", text, env=ON_PATH).stdout
            else:
                self.assertEqual(re.sub(r" \(\w+\)\n", "\n", output), re.sub(r" \(\w+\)\n", "\n", text))
        self.assertGreater(len(blocks), 6)
        self.assertTrue((self.folder / "lock.html").exists())


if __name__ == "__main__":
    unittest.main()
