"""A question with the class's answers, and the ranking, for the Class panel and the projector."""

from collections.abc import Sequence
from typing import Final

from PySide6.QtWidgets import QGridLayout, QWidget

from floorsim.gui.text import figures
from floorsim.gui.training.assignments.widgets import ProgressMeter
from floorsim.gui.training.learn.labels import wrapped_label
from floorsim.gui.widgets.controls import column, describe, label
from floorsim.gui.widgets.forms import container
from floorsim.gui.widgets.table import Column, Table
from floorsim.model.classroom.class_view import AnswerCount, QuestionView, RankingRow

_MOST_ANSWERS: Final = 6  # beyond these, the rarest wrong ones are counted together


def question_text(question: QuestionView) -> QWidget:
    facts = (wrapped_label(fact, "muted") for fact in question.facts)
    return container(column(*facts, wrapped_label(question.prompt, "sentence"), spacing=4))


def answer_counts(counts: Sequence[AnswerCount], bar_height: int = 8) -> QWidget:
    """A bar for each answer. The right one is ticked."""
    kept = sorted(counts, key=lambda each: (not each.right, -each.students))[:_MOST_ANSWERS]
    rows = [each for each in counts if each in kept and (each.right or each.students or len(counts) == len(kept))]
    if rest := sum(each.students for each in counts if each not in kept):
        rows.append(AnswerCount("Other answers", rest, False))
    grid, total = QGridLayout(), sum(each.students for each in rows)
    grid.setContentsMargins(0, 0, 0, 0)
    for line, each in enumerate(rows):
        words = wrapped_label(f"✓ {each.words}" if each.right else each.words, "good" if each.right else "")
        grid.addWidget(words, line, 0)
        grid.addWidget(ProgressMeter(each.words, bar_height).set(each.students / (total or 1)), line, 1)
        grid.addWidget(label(f"{each.students:,}", "strong"), line, 2)
    grid.setColumnStretch(0, 3)
    grid.setColumnStretch(1, 2)
    return container(grid, "The class's answers")


def ranking_table(mine: int) -> Table[RankingRow]:
    """`mine` is the number of the seat to pick out."""

    def colour(row: RankingRow) -> str | None:
        return "accent" if row.number == mine else None

    columns: list[Column[RankingRow]] = [
        Column("#", lambda row: str(row.place), "00", colour=colour),
        Column("Broker", lambda row: row.name, "Charlie", left=True, colour=colour),
        Column("Score", score, "*100", colour=colour),
        Column("vs par", against_par, "−0.00¢"),
        Column("Rounds", lambda row: ", ".join(map(figures.shares, row.rounds)), "100, 100", optional=True),
    ]
    return describe(Table("Ranking", columns, "No broker had a customer's order to work."), "Ranking")


def ranking_key(rows: Sequence[RankingRow]) -> str:
    return "Par scores 60, and + is a better price than par's." + " * had a breach." * any(row.breaches for row in rows)


def score(row: RankingRow) -> str:
    return f"{'*' if row.breaches else ''}{row.score:.0f}"


def against_par(row: RankingRow) -> str:
    cents = round(row.against_par, 2)
    return f"{'−' if cents > 0 else '+'}{abs(cents):.2f}¢" if cents else "level"
