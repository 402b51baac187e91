"""Programs that were written for a release, in Python and for the shell."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

RELEASED = Path(__file__).parents[2] / "tests/released"
PROGRAMS = sorted([*RELEASED.rglob("*.py"), *RELEASED.rglob("*.sh")])


@pytest.mark.parametrize(
    "program", PROGRAMS, ids=lambda path: str(path.relative_to(RELEASED))
)
def test_it_still_runs(program, tmp_path):
    command = tmp_path / "pradkit"
    command.write_text(f'#!/bin/sh\nexec "{sys.executable}" -m pradkit "$@"\n')
    command.chmod(0o755)
    settings = os.environ | {"PATH": f"{tmp_path}{os.pathsep}{os.environ['PATH']}"}
    runner = sys.executable if program.suffix == ".py" else "bash"
    subprocess.run(
        [runner, program], cwd=tmp_path, env=settings, check=True, timeout=300
    )
