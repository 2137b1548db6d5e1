"""The docs' commands run, and their links lead somewhere. Their scenarios are run with the cases."""

import re
import shlex
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[1]
PAGES = {page: page.read_text(encoding="utf-8") for page in [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]}


def command_blocks():
    for page, text in PAGES.items():
        for block in re.findall(r"^```sh\n(.*?)^```", text, re.MULTILINE | re.DOTALL):
            if calls := [
                shlex.split(line, comments=True) for line in block.splitlines() if line.startswith("floorsim")
            ]:
                yield pytest.param(calls, id=page.name)


@pytest.mark.parametrize("calls", list(command_blocks()))
def test_commands(calls, tmp_path):
    for call in calls:
        words = [str(ROOT / word) if "/" in word else word for word in call]
        done = subprocess.run([sys.executable, "-m", *words], cwd=tmp_path, capture_output=True, check=False)
        assert (done.returncode, done.stderr) == (0, b"")


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links(page):
    targets = re.findall(r"\]\((?!https?:|#)([^)#]+)", PAGES[page])
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_the_readme_lists_every_page():
    assert {f"docs/{page.name}" for page in ROOT.glob("docs/*.md")} <= set(
        re.findall(r"docs/[\w.-]+", PAGES[ROOT / "README.md"])
    )
