"""A folder in which the command runs. PRADKIT names the command."""

import json
import os
import subprocess
import tempfile
import unittest
from pathlib import Path

import numpy as np

PRADKIT = os.path.abspath(os.environ["PRADKIT"])
BEAM = "--source-distance 1cm --detector-distance 19cm --energy 14.7MeV"
AT = "--source-distance 1cm --detector-distance 19cm"
CASES = Path(__file__).resolve().parents[1] / "cases"
PICTURE = 1000 + 10 * np.arange(32) + np.arange(24)[:, None] ** 2
COUNTS = np.random.default_rng(1).integers(60, 120, (20, 26))


def reference(name):
    """One of other people's files. Without them, the test is skipped."""
    if not os.environ.get("PRADKIT_REFERENCE_DATA"):
        raise unittest.SkipTest("PRADKIT_REFERENCE_DATA is not set")
    return Path(os.environ["PRADKIT_REFERENCE_DATA"]).resolve() / name


class Desk(unittest.TestCase):
    def setUp(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)

    def say(self, arguments, statuses=(0,)):
        """What the command prints."""
        done = subprocess.run(
            [PRADKIT, *arguments.split()],
            cwd=self.folder,
            capture_output=True,
            text=True,
            check=False,
        )
        self.assertIn(done.returncode, statuses, done.stderr)
        return done.stdout + done.stderr

    def summary(self, name):
        return json.loads((self.folder / name / "summary.json").read_text())

    def load(self, name):
        return np.load(self.folder / name)

    def run_command(self, arguments, result="image"):
        self.say(f"{arguments} --out out --no-plot")
        return self.load(f"out/{result}.npy")

    def refuses(self, arguments, cause):
        """The refusal must come within a gigabyte of address space and a few seconds."""
        line = f"ulimit -v 1000000; exec '{PRADKIT}' {arguments}"
        done = subprocess.run(
            ["sh", "-c", line],
            cwd=self.folder,
            capture_output=True,
            text=True,
            check=False,
            timeout=60,
        )
        self.assertEqual(done.returncode, 2, done.stdout + done.stderr)
        self.assertIn(cause, done.stderr)


class Cases(Desk):
    """A desk that has the files of tests/cases. Most dumps there hold the ramp, which is
    By = 10 T (1 + x / 1 mm) in a box of 1 × 0.8 × 0.5 mm, and most images hold `PICTURE`."""

    def setUp(self):
        super().setUp()
        for path in CASES.iterdir():
            (self.folder / path.name).symlink_to(path)

    def link(self, name):
        (self.folder / name).symlink_to(reference(name))

    def said(self, key="warnings"):
        summary = self.summary("out")
        return " ".join(summary.get(key) or summary["inputs"].get(key, []))
