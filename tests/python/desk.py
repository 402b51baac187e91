"""A folder in which the command runs. PRADKIT names the command."""

import os
import subprocess
import tempfile
import unittest
from pathlib import Path

import numpy as np

PRADKIT = os.path.abspath(os.environ["PRADKIT"])
BEAM = "--source-distance 1cm --detector-distance 19cm --energy 14.7MeV"
COUNTS = np.random.default_rng(1).integers(60, 120, (20, 26))


class Desk(unittest.TestCase):
    def setUp(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)

    def run_command(self, arguments, result="image"):
        command = [PRADKIT, *arguments.split(), "--out", "out", "--no-plot"]
        done = subprocess.run(
            command, cwd=self.folder, capture_output=True, text=True, check=False
        )
        self.assertEqual(done.returncode, 0, done.stderr)
        return np.load(self.folder / "out" / f"{result}.npy")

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
