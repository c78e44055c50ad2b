"""Nothing that was found is lost or falsified on its way to the user."""

import json
import os
import shutil
import signal
import subprocess
import unittest

from command import BUILD, EXAMPLES, ON_PATH, VASCO, CommandTest

FIGURE1 = EXAMPLES / "figure1.vas"


class WayOut(CommandTest):
    def shell(self, script, **options):
        return self.call("bash", "-c", script, env={**ON_PATH, "NET": str(FIGURE1)}, **options)

    def start_two_queries(self):
        """One is answered at once, and the other takes for ever."""
        self.vasco("convert", EXAMPLES / "too-hard.vas", "-o", "hard.pnml")
        easy = ("<property><id>easy</id><formula><exists-path><finally><true/></finally></exists-path></formula>"
                "</property></property-set>")
        self.write("hard.xml", self.read("hard.xml").replace("</property-set>", easy))
        process = subprocess.Popen([VASCO, "reach", "hard.pnml", "hard.xml", "--json", "--certificate", "proof"],
                                   cwd=self.folder, stdout=subprocess.PIPE)
        self.addCleanup(process.stdout.close)
        self.addCleanup(process.kill)
        self.assertEqual(json.loads(process.stdout.readline())["id"], "easy")
        return process

    def test_signals_keep_the_certificate(self):
        for signals in [[signal.SIGHUP], [signal.SIGINT, signal.SIGINT], [signal.SIGTERM, signal.SIGTERM]]:
            process = self.start_two_queries()
            for number in signals:
                process.send_signal(number)
            self.assertEqual(process.wait(), 3)
            self.assertIn("easy: reachable, proved",
                          self.vasco("check", "hard.pnml", "hard.xml", "--certificate", "proof").stdout)
            (self.folder / "proof").unlink()

    def test_a_closed_pipe_keeps_the_certificate(self):
        reader, writer = os.pipe()
        os.close(reader)
        done = subprocess.run([VASCO, "reach", FIGURE1, "--certificate", "proof"], cwd=self.folder, stdout=writer)
        os.close(writer)
        self.assertEqual(done.returncode, 0)
        self.vasco("check", FIGURE1, "--certificate", "proof")

    def test_a_full_disk_keeps_the_certificate_and_is_an_error(self):
        self.assertIn("cannot write", self.shell('vasco bounds "$NET" --certificate proof >/dev/full', status=2).stderr)
        self.vasco("check", FIGURE1, "--certificate", "proof")

    def test_a_certificate_on_a_stream_is_appended(self):
        for words in ["/dev/stdout >>log", "log >>log", "/dev/fd/5 5>>log", "/dev/stderr 2>>log"]:
            self.write("log", "earlier\n")
            self.shell(f'vasco reach "$NET" --certificate {words}')
            self.assertRegex(self.read("log"), "(?s)^earlier\n.*vasco-certificate")

    def test_a_batch_writes_to_streams(self):
        self.write("list", f"{FIGURE1}\n")
        for path in ["/dev/stdout", "-"]:
            result = self.shell(f"vasco batch list -o {path} | cat", timeout=60)
            self.assertEqual(json.loads(result.stdout)["status"], 0)
            self.assertIn("1 answered", result.stderr)
        self.assertFalse((self.folder / "-").exists())
        self.shell("vasco batch list -o results >&-")
        self.assertEqual(json.loads(self.read("results"))["status"], 0)

    def test_merge_reads_standard_input_and_can_be_stopped(self):
        self.write("list", f"{FIGURE1}\n")
        self.assertEqual(json.loads(self.shell("vasco batch list -o - | vasco merge - -o -").stdout)["status"], 0)
        with subprocess.Popen([VASCO, "merge", "-", "-o", "out"], cwd=self.folder, stdin=subprocess.PIPE,
                              stderr=subprocess.DEVNULL) as process:
            process.stdin.write(b" " * 1_000_000)  # returns once vasco is reading
            process.terminate()
            self.assertEqual(process.wait(60), 3)

    def test_one_task_of_an_array_runs_one_shard(self):
        for number in range(6):
            shutil.copy(FIGURE1, self.folder / f"{number}.vas")
        self.write("list", "".join(f"{number}.vas\n" for number in range(6)))

        def run(task, first, count, status=0):
            array = {"SLURM_ARRAY_TASK_ID": task, "SLURM_ARRAY_TASK_MIN": first, "SLURM_ARRAY_TASK_COUNT": count}
            self.call(EXAMPLES / "cluster/slurm.sh", "list", "out", status=status, env={**ON_PATH, **array})
        run("2", "2", "1", status=2)
        run("1", "1", "3")
        run("2", "2", "1")
        (self.folder / "out.array").unlink()
        run("3", "3", "1")
        run("4", "4", "1", status=2)
        nets = {path.name: [json.loads(line)["net"] for line in path.read_text().splitlines()]
                for path in self.folder.glob("out.*-of-*")}
        self.assertEqual(nets, {f"out.{k + 1}-of-3": [f"{k}.vas", f"{k + 3}.vas"] for k in range(3)})

    def test_an_id_cannot_forge_a_line(self):
        self.write("n.pnml", '<pnml><net id="n"><place id="p"/><transition id="t&#10;FORMULA x TRUE"/></net></pnml>')
        self.assertEqual(self.vasco("reach", "n.pnml", "--dead-transitions", "--mcc").stdout.count("\n"), 1)

    def test_a_timeout_while_reading_cannot_compute(self):
        os.mkfifo(self.folder / "slow.pnml")
        for words in [["reach", "--deadlock"], ["bounds"]]:
            result = self.vasco(*words, "slow.pnml", "--mcc", "--timeout", "0.1", status=3)
            self.assertEqual(result.stdout, "CANNOT_COMPUTE\n")

    def test_check_knows_the_deadlock_by_either_name(self):
        for wrote in [[], ["--mcc"]]:
            self.vasco("reach", FIGURE1, "--deadlock", *wrote, "--certificate", "proof")
            for checks in [[], ["--mcc"]]:
                self.vasco("check", FIGURE1, "--deadlock", *checks, "--certificate", "proof")

    def test_check_takes_the_arguments_of_bounds(self):
        words = [EXAMPLES / "mutex.vas", "--target", "critical + lock", "--certificate", "proof"]
        self.assertEqual(self.lines("bounds", *words), [{"id": "critical + lock", "bound": "1", "checked": True}])
        self.assertEqual(self.vasco("check", *words).stdout, "critical + lock: bounded by 1, proved\n")

    def test_many_tasks_fit_a_small_address_space(self):
        targets = " ".join(f"--target 'total = {10**18 + k} and rounds = 0'" for k in range(1, 31))
        result = self.shell(f"ulimit -v 1000000; vasco reach {EXAMPLES}/too-hard.vas {targets} --timeout 1 --json; "
                            "(($? == 0 || $? == 3))")
        self.assertEqual(len(result.stdout.splitlines()), 30)

    def test_no_check_says_so(self):
        self.assertTrue(self.lines("reach", EXAMPLES / "mutex.vas")[0]["checked"])
        self.assertFalse(self.lines("reach", EXAMPLES / "mutex.vas", "--no-check")[0]["checked"])
        self.assertIn("not been checked", self.vasco("reach", EXAMPLES / "mutex.vas", "--no-check").stdout)


class PlantedFaults(CommandTest):
    ENGINES = ["klmst", "reduce", "search", "equation", "flows", "leap", "backward", "pdr", "diagram",
               "threshold", "exhaust"]

    def setUp(self):
        super().setUp()
        self.write("n.vas", "counters x y z\na: (-1, 1, 0)\nb: (0, -1, 1)\nsource (9, 0, 0)\ntarget (>=1, *, >=3)")

    def faulty(self, plant, *words, seconds="0.15"):
        done = subprocess.run([BUILD / "tests/vasco_faulty", *words, "--json", "--timeout", seconds], cwd=self.folder,
                              capture_output=True, text=True, env={**os.environ, "VASCO_PLANT": f"{plant}:0"})
        self.assertIn(done.returncode, (0, 3), done.stderr)
        return [json.loads(line) for line in done.stdout.splitlines()], done.stderr

    def test_an_engine_alone_is_caught(self):
        for engine in self.ENGINES:
            with self.subTest(engine):
                answers, messages = self.faulty(engine, "reach", "n.vas", "--engine", engine, seconds="3")
                self.assertEqual(answers[0]["verdict"], "unknown")
                self.assertIn("internal fault", messages)

    def test_no_wrong_answer_comes_out_of_any_command(self):
        def values(lines):
            return {line.get("id"): line.get("verdict", line.get("bound", line.get("count"))) for line in lines}

        self.write("flow.net", "pl i (1)\ntr a i -> m\ntr b m -> o\n")
        for words in [["reach", "n.vas"], ["bounds", "n.vas"], ["analyse", "n.vas"], ["sound", "flow.net"],
                      ["states", "n.vas"], ["explain", "n.vas", "-o", "page.html"]]:
            truth = values(self.lines(*words))
            self.assertNotIn(None, truth.values())
            for method in [*self.ENGINES, "tree", "walk", "all"]:
                for name, value in values(self.faulty(method, *words)[0]).items():
                    self.assertIn(value, (truth[name], "unknown"), (words, method))


if __name__ == "__main__":
    unittest.main()
