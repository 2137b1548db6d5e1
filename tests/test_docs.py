"""The docs' examples run, and their links lead somewhere. The Python ones are run with the public interface's tests."""

import os
import re
import shlex
import shutil
import subprocess
import sys
from datetime import date

import pytest

from floorsim.cli import main
from floorsim.model.clock import time_of_day
from floorsim.model.importers.reading import dates, numbers
from floorsim.model.scenario import ScenarioError, parse_price, parse_scenario, parse_shares, parse_time
from floorsim.model.scenario.syntax.numbers import parse_percent
from floorsim.model.training.assignments.reading import read_assignment
from tests.paths import ROOT

PAGES = {page: page.read_text(encoding="utf-8") for page in [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]}
FENCED = re.compile(r"^ *```(\w*) *\n(.*?)^ *```", re.MULTILINE | re.DOTALL)
USERS_FILES = {  # what the commands suppose that the reader has, and the sample that stands in for each
    "lesson.floor": "lesson-1.floor",
    "week3.floor": "assignment-1.floor",
    "autumn.course": "course-1.course",
    "inbox/ana.handin": "hand-ins/hand-in-1.handin",
}


def blocks(*kinds):
    for page, text in PAGES.items():
        for kind, block in FENCED.findall(text):
            if kind in kinds:
                yield page.name, block


def command_blocks():
    for page, block in blocks("sh", ""):
        if calls := [shlex.split(line, comments=True) for line in block.splitlines() if line.startswith("floorsim")]:
            yield pytest.param(calls, id=page)


def spellings(page, row):
    """What each cell of a table's row quotes."""
    (line,) = [line for line in PAGES[ROOT / "docs" / page].splitlines() if line.startswith(f"| {row} | `")]
    return [re.findall("`(.*?)`", cell) for cell in line.split("|")[2:-1]]


def test_every_example_is_of_a_kind_that_is_run():
    assert {kind for text in PAGES.values() for kind, _ in FENCED.findall(text)} <= {"floor", "sh", "pycon", "text", ""}
    assert {page for page, _ in blocks("pycon")} == {"python.md"}


@pytest.mark.parametrize("calls", list(command_blocks()))
def test_commands(calls, tmp_path):
    (tmp_path / "inbox").mkdir()
    for name, sample in USERS_FILES.items():
        shutil.copy(ROOT / "tests" / "samples" / sample, tmp_path / name)
    utf_8 = os.environ | {"LC_ALL": "C.UTF-8"}  # in any other locale Qt prints a warning
    for call in calls:
        words = [str(ROOT / word) if "/" in word else word for word in call]
        done = subprocess.run([sys.executable, "-m", *words], cwd=tmp_path, env=utf_8, capture_output=True, check=False)
        assert (done.returncode, done.stderr) == (0, b"")


@pytest.mark.parametrize("text", [pytest.param(block, id=page) for page, block in blocks("floor")])
def test_a_scenario_lesson_or_assignment_is_sound(text, tmp_path):
    (path := tmp_path / "example.floor").write_text(text, encoding="utf-8")
    assert main(["run", str(path)]) == 0
    if "assignment" in parse_scenario(text).settings:
        assert f"title {read_assignment(str(path)).title}\n" in text


def test_the_example_of_an_error():
    with pytest.raises(ScenarioError) as raised:
        parse_scenario("\n" * 6 + "equote p1 buy 500 peg cieling=20.05", "day.floor")
    assert ("scenario-language.md", f"{raised.value}\n") in blocks("text")


@pytest.mark.parametrize(
    ("row", "parse", "values"),
    [
        ("Shares", parse_shares, {5000}),
        ("A price", parse_price, {20_050_000, 1_250_500_000, 20_000}),
        ("A time", parse_time, {time_of_day(15, 45)}),
        ("A percentage", parse_percent, {5_000_000}),
    ],
)
def test_the_spellings_of_the_language(row, parse, values):
    accepted, refused = spellings("scenario-language.md", row)
    assert set(map(parse, accepted)) == values
    for text in refused:
        with pytest.raises(ScenarioError, match="ambiguous"):
            parse(text)


def test_the_spellings_of_market_data():
    (figures,), (days,) = spellings("importing.md", "Numbers"), spellings("importing.md", "Dates")
    assert {numbers.price(cell, None) for cell in figures} == {1_210_500_000, 20_050_000, 849_400, 20_060_000}
    assert {day for cell in days for day in dates.readings(cell)} == {date(2019, 3, 14)}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links(page):
    targets = re.findall(r"\]\((?!https?:|#)([^)#]+)", PAGES[page])
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_the_readme_lists_every_page():
    assert {f"docs/{page.name}" for page in ROOT.glob("docs/*.md")} <= set(
        re.findall(r"docs/[\w.-]+", PAGES[ROOT / "README.md"])
    )
