"""The three rulebooks side by side."""

from itertools import pairwise

import pytest

from floorsim.cli import main
from floorsim.model.commands import Enter
from floorsim.model.rulebooks import RULEBOOKS
from floorsim.model.session import INSTRUCTOR, PUBLIC, Session, finish
from floorsim.model.session.compare import compare_rulebooks
from floorsim.model.session.outcome import first_difference, replay
from floorsim.model.session.provisions import point_behind
from tests.exchange.random_days import RandomDay
from tests.session.support import PEG, act, opened, played

LOCKED = """
order b1 buy 300@20.02
order s1 sell 300@20.04
equote p1 buy 1000@20.00 peg ceiling=20.10
away ARCA bid 500@20.04
"""


@pytest.mark.parametrize(
    ("text", "position", "words"),
    [
        (PEG, 4, "only the Exchange's own quotes"),
        ("equote d buy 900@20 discretion=0.02 mts=500", 1, "no minimum trade size"),
        ("equote p buy 900@20 peg ceiling=21 peg-max=500", 1, "minimum and a maximum"),
        ("order b buy 100@20.01\nequote d buy 900@20 discretion=0.05\norder s sell 100@20.03", 3, "active only while"),
        (
            "order s sell 900@20.02 display=100\nequote d buy 900@20 discretion=0.05 contra-min=500",
            2,
            "only the other side's displayed",
        ),
    ],
)
def test_the_first_difference_between_rulebooks_and_the_rule_behind_it(text, position, words):
    comparison = finish(compare_rulebooks(opened(text)))
    assert list(comparison.outcomes) == [2006, 2009, 2011]
    assert comparison.differences[0].scenes[2006].position == position
    assert words in comparison.differences[0].rules[0][2006].text


def test_rulebooks_that_agree():
    session = played("order b buy 100@20")
    act(session, "equote p buy 100 peg ceiling=21")
    assert finish(compare_rulebooks(session)).differences == ()


def test_the_compare_command(tmp_path, capsys):
    path = tmp_path / "peg.floor"
    path.write_text(PEG, encoding="utf-8")
    assert main(["compare", str(path)]) == 0
    out = capsys.readouterr().out
    assert out.startswith(f"{path}:8: the rulebooks first differ here, at 10:00:00\n    away ARCA bid 400@20.04\n")
    assert (out.count("p1 stands at 20.02."), out.count("p1 stands at 20.04.")) == (1, 2)
    assert "2006  A peg follows only the Exchange's own quotes. (Rule 70.26(x), rule text)" in out
    path.write_text("order b1 buy 100@20", encoding="utf-8")
    assert (main(["compare", str(path)]), "the rulebooks agree" in capsys.readouterr().out) == (0, True)
    assert main(["compare", str(tmp_path / "missing.floor")]) == 2
    assert "missing.floor" in capsys.readouterr().err


def test_when_all_three_part_at_once_each_step_between_them_has_its_rule():
    [(_, scenes, (following, locking))] = finish(compare_rulebooks(opened(LOCKED))).differences
    assert (list(scenes), list(following), list(locking)) == ([2006, 2009, 2011], [2006, 2009], [2009, 2011])
    assert (following[2006].citation.paragraph, locking[2011].citation.paragraph) == (
        "Rule 70.26(x)",
        "Rule 70.26(x)(A)",
    )


def test_two_that_agree_at_the_first_difference_are_followed_until_they_part(tmp_path, capsys):
    path = tmp_path / "peg.floor"
    path.write_text(PEG + "away BATS bid 100@20.09\naway ARCA bid 100@20.03\n", encoding="utf-8")
    assert main(["compare", str(path)]) == 0
    later = capsys.readouterr().out.split(f"{path}:15: 2009 and 2011, which agreed there, first differ here")[1]
    assert ("2011  A peg follows any market's quotes." in later, "\n2006  " in later) == (True, False)


def test_no_rule_is_named_to_one_who_cannot_see_the_order_that_it_acted_on():
    session = played(LOCKED)
    session.role = PUBLIC
    assert [each.rules for each in finish(compare_rulebooks(session)).differences] == [()]


def test_the_rule_named_is_nearly_always_one_that_alone_changes_the_outcome(monkeypatch):
    def part(entries, one, other):
        sessions = (finish(replay(day.setup._replace(rulebook=year), entries, INSTRUCTOR)) for year in (one, other))
        return finish(first_difference(*sessions)) is not None

    def matters(entries, field, year, other):
        monkeypatch.setitem(RULEBOOKS, 0, RULEBOOKS[year]._replace(**{field: getattr(RULEBOOKS[other], field)}))
        parted = part(entries, year, 0)
        monkeypatch.undo()
        return parted

    verdicts, fields = [], set()
    for seed in range(32):
        day = RandomDay(seed, whole_floor=seed % 2)
        session = Session(day.setup)
        for each in day.commands(40):  # without the terms that a rulebook simply refuses
            session.act(
                each._replace(terms=each.terms._replace(mts=None, peg_max=None)) if type(each) is Enter else each
            )
        for index, scenes, _ in finish(compare_rulebooks(session)).differences:
            entries = session.entries[: index + 1]
            for pair in (pair for pair in pairwise(scenes) if part(entries, *pair)):
                point = point_behind({year: scenes[year] for year in pair})
                fields.add(point and point.field)
                verdicts.append(bool(point) and any(matters(entries, point.field, *way) for way in (pair, pair[::-1])))
    assert len(fields) >= 4
    assert sum(verdicts) >= 0.95 * len(verdicts)
