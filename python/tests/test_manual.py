"""The manual's examples are run as they are printed."""

import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
SLOW = ("dumps", "one-image", "model", "python")
BLOCK = re.compile(r"^```(sh|python|text)\n(.*?)^```", re.MULTILINE | re.DOTALL)


def script(page):
    """One shell script, in which a block of text must be among the last command's output."""
    lines = ["set -e", f'pradkit() {{ "{sys.executable}" -m pradkit "$@"; }}']
    for kind, text in BLOCK.findall(page.read_text()):
        if kind == "sh":
            lines.append(f"{{\n{text}}} > said.txt")
        elif kind == "python":
            lines.append(f"python <<'END'\n{text}END")
        else:
            lines.append(
                'while read -r line; do grep -qF -- "$line" said.txt || '
                f"{{ cat said.txt; echo \"lacks: $line\"; exit 1; }}; done <<'END'\n{text}END"
            )
    return "\n".join(lines)


@pytest.mark.parametrize(
    "page",
    [
        pytest.param(page, marks=[pytest.mark.slow] * (page.stem in SLOW))
        for page in PAGES
        if BLOCK.search(page.read_text())
    ],
    ids=lambda page: page.name,
)
def test_a_page_s_examples_run(page, tmp_path):
    (tmp_path / "samples").symlink_to(ROOT / "samples")
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    settings = os.environ | {"PATH": path, "MPLBACKEND": "agg"}
    subprocess.run(["bash", "-c", script(page)], cwd=tmp_path, env=settings, check=True)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_a_page_s_links_lead_somewhere(page):
    for name, anchor in re.findall(r"\]\(([^)#:]*)(?:#([^)]*))?\)", page.read_text()):
        target = page.parent / name if name else page
        assert target.exists()
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text(), re.MULTILINE)
            assert anchor in [
                re.sub(r"[^\w -]", "", text).lower().replace(" ", "-")
                for text in headings
            ]


def test_the_equations_files_exist():
    names = re.findall(r"`([\w/]+\.rs)`", (ROOT / "docs/equations.md").read_text())
    assert (
        names
        and [name for name in names if not (ROOT / "core/src" / name).exists()] == []
    )
