"""Runs the built command in a folder of the test's own."""

import json
import os
import subprocess
import tempfile
import unittest
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ.get("VASCO_BUILD", ROOT / "build"))
VASCO = BUILD / "vasco"
EXAMPLES = ROOT / "examples"
ON_PATH = {**os.environ, "PATH": f"{BUILD}:{os.environ['PATH']}"}


class CommandTest(unittest.TestCase):
    def setUp(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)

    def write(self, name, text):
        (self.folder / name).write_text(text, encoding="utf-8")
        return name

    def read(self, name):
        return (self.folder / name).read_text(encoding="utf-8")

    def call(self, *words, status=0, **options):
        result = subprocess.run([str(word) for word in words], cwd=self.folder, capture_output=True, **options)
        result.stdout, result.stderr = result.stdout.decode(), result.stderr.decode()
        self.assertEqual(result.returncode, status, result.stdout + result.stderr)
        return result

    def vasco(self, *words, **options):
        return self.call(VASCO, *words, **options)

    def lines(self, *words, **options):
        return [json.loads(line) for line in self.vasco(*words, "--json", **options).stdout.splitlines()]
