import json
import shutil
import subprocess
import time
import unittest

from command import EXAMPLES, ON_PATH, VASCO, CommandTest

LIMIT = ["--timeout", "1.5"]


class Batch(CommandTest):
    def setUp(self):
        super().setUp()
        for name in ("figure1", "mutex", "too-hard", "pump"):
            shutil.copy(EXAMPLES / f"{name}.vas", self.folder)
        self.vasco("convert", "figure1.vas", "-o", "with space.pnml")
        self.write("list", "# a comment\nfigure1.vas\nmutex.vas\ntoo-hard.vas\n\nwith space.pnml\twith space.xml\r\n"
                           "missing.vas\npump.vas")
        self.expected = [("figure1.vas", 0, ["reachable"]), ("mutex.vas", 0, ["unreachable"]),
                         ("too-hard.vas", 3, ["unknown"]), ("with space.pnml", 0, ["reachable"]),
                         ("missing.vas", 2, []), ("pump.vas", 0, ["reachable"])]

    def results(self, name):
        records = map(json.loads, self.read(name).splitlines())
        return [(r["net"], r["status"], [answer["verdict"] for answer in r["answers"]]) for r in records]

    def test_a_whole_batch(self):
        self.vasco("batch", "list", "-o", "out", *LIMIT, status=2)
        self.assertEqual(self.results("out"), self.expected)

    def test_resumes_after_a_kill_in_the_middle_of_a_line(self):
        self.write("out", "")
        with subprocess.Popen([VASCO, "batch", "list", "-o", "out", *LIMIT], cwd=self.folder) as process:
            while self.read("out").count("\n") < 2:
                time.sleep(0.01)
            self.assertIn("another batch", self.vasco("batch", "list", "-o", "out", status=2).stderr)
            process.kill()
        done = self.read("out")
        self.write("out", done + '{"net": "too-ha')
        self.vasco("batch", "list", "-o", "out", *LIMIT, status=2)
        self.assertTrue(self.read("out").startswith(done))
        self.assertEqual(self.results("out"), self.expected)

    def test_shards_under_gnu_parallel(self):
        self.call(EXAMPLES / "cluster/parallel.sh", "list", "out", 2, *LIMIT, status=1,
                  env={**ON_PATH, "HOME": str(self.folder)})
        self.assertEqual(len(self.results("out.2-of-2")), 3)
        self.assertEqual(self.results("out"), self.expected)

    def test_the_job_array_script_maps_tasks_to_shards(self):
        for task, status in [(0, 2), (1, 0)]:
            array = {"SLURM_ARRAY_TASK_ID": str(task), "SLURM_ARRAY_TASK_MIN": "0", "SLURM_ARRAY_TASK_COUNT": "2"}
            self.call(EXAMPLES / "cluster/slurm.sh", "list", "out", *LIMIT, status=status, env={**ON_PATH, **array})
        self.vasco("merge", "out.2-of-2", "out.1-of-2", "-o", "out")
        self.assertEqual(self.results("out"), self.expected)

    def test_asks_each_question(self):
        shutil.copy(EXAMPLES / "order.net", self.folder)
        self.write("flows", "order.net\n" + self.write("plain.net", "pl i (1)\ntr work i -> end"))
        for number, (words, key, expected) in enumerate([
                (["--ask", "sound"], "verdict", [["unsound"], ["sound"]]),
                (["--property", "safe", "--property", "safe"], "verdict", [["holds"], ["holds"]]),
                (["--ask", "bounds", "--target", "2*end"], "bound", [["2"], ["2"]]),
                (["--ask", "states"], "count", [["1", "2", "5", "6"], ["1", "1", "1", "2"]])]):
            self.vasco("batch", "flows", "-o", number, *words)
            records = map(json.loads, self.read(str(number)).splitlines())
            self.assertEqual([sorted(answer[key] for answer in record["answers"]) for record in records], expected)
        for words in (["--ask", "ideals"], ["--ask", "sound", "--shortest"], ["--property", "nice"]):
            self.vasco("batch", "flows", "-o", "none", *words, status=2)
        self.assertFalse((self.folder / "none").exists())

    def test_never_mixes_two_questions(self):
        self.write("one", "mutex.vas")
        questions = [[], ["--deadlock"], ["--ask", "bounds"], ["--property", "safe"],
                     ["--property", "safe", "--property", "bounded"]]
        for number, words in enumerate(questions):
            self.vasco("batch", "one", "-o", number, *words)
        for number, words in enumerate(questions):
            before = self.read(str(number))
            self.assertIn("a file of its own", self.vasco("batch", "one", "-o", number, *questions[number - 1],
                                                          status=2).stderr)
            self.assertIn("cannot be merged", self.vasco("merge", number, (number + 1) % 5, "-o", "x", status=2).stderr)
            self.vasco("batch", "one", "-o", number, *words, "--timeout", 9)
            self.assertEqual(self.read(str(number)), before)
        self.vasco("batch", "one", "-o", 4, "--ask", "analyse", "--property", "bounded", "--property", "safe")

    def test_results_of_version_0_1_resume_and_merge(self):
        old = ('{"net": "figure1.vas", "queries": null, "line": 1, "status": 0, "seconds": 0.01, "answers": '
               '[{"id": "target", "verdict": "reachable", "engine": "equation", "seconds": 0.001}]}\n')
        self.write("two", "figure1.vas\nmutex.vas")
        self.vasco("batch", "two", "-o", self.write("old", old), "--ask", "bounds", status=2)
        self.vasco("batch", "two", "-o", self.write("out", old))
        self.vasco("merge", "old", "out", "-o", "both")
        self.assertTrue(self.read("both").startswith(old))
        self.assertEqual(self.results("both"), self.expected[:2])

    def test_leaves_other_files_alone(self):
        self.write("notes", "precious")
        self.assertIn("left as it is", self.vasco("batch", "list", "-o", "notes", status=2).stderr)
        self.assertEqual(self.read("notes"), "precious")


if __name__ == "__main__":
    unittest.main()
