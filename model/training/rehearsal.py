"""A lesson played with no learner, for `floorsim run`: the market answers, and each task gets its own solution."""

from collections.abc import Iterator
from typing import NamedTuple

from floorsim.model.scenario import Line, Narration, Scenario
from floorsim.model.scenario.lesson_lines import LESSON_TYPES, Ask, Require, Task
from floorsim.model.training.lesson import Lesson, Page
from floorsim.model.training.questions import Question
from floorsim.model.training.tasks import judge


class Fault(NamedTuple):
    line: int
    cause: str


def faults(lesson: Lesson) -> Iterator[Fault]:
    """Tasks that their own solutions do not achieve, or that are achieved by doing nothing."""
    for page in lesson.pages:
        if isinstance(page.challenge, Task):
            attempt = judge(page, page.solution)
            if attempt.objection:
                yield Fault(page.line, f"the solution does not do the task: {attempt.objection}")
            numbers = (number for number, line in page.after.lines if isinstance(line, Require))
            for number, check in zip(numbers, attempt.checks, strict=False):
                if not check.met:
                    yield Fault(number, f'the solution does not meet "{check.caption}": {check.found}')
            if judge(page, ()).passed:
                yield Fault(page.line, "the task is achieved by doing nothing")


def markets(lesson: Lesson) -> Iterator[Scenario]:
    """Each of the lesson's markets as a plain scenario, with its questions, answers and checks as narration."""
    groups: list[list[Page]] = []
    for page in lesson.pages:
        groups += [[]] if page.fresh else []
        groups[-1].append(page)
    for pages in groups:
        lines = [(1, Narration(f"Goal: {lesson.goal}"))] if pages is groups[0] else []
        numbered = [*lines, *(line for page in pages for line in _told(page))]
        items = [(number, line) for number, line in numbered if type(line) not in LESSON_TYPES]
        yield Scenario(lesson.name, pages[0].setup, [line for _, line in items], [number for number, _ in items], {})


def _told(page: Page) -> Iterator[tuple[int, Line]]:
    if page.heading:
        yield page.line, Narration(f"## {page.heading}")
    yield from page.before.lines
    if isinstance(page.challenge, Ask):
        question = Question(page)
        yield page.line, Narration(f"Question: {' '.join(question.coming())} {question.prompt}")
        yield page.line, Narration(f"Answer: {question.in_words(question.answer)}.")
        yield from page.after.lines
    elif page.challenge:
        yield page.line, Narration(f"Task: {page.challenge.side.word} {page.challenge.size:,}. The solution:")
        yield from ((page.line, command) for command in page.solution)
        checks = iter(judge(page, page.solution).checks)
        for number, line in page.after.lines:
            check = next(checks, None) if isinstance(line, Require) else None
            yield (
                number,
                Narration(f"{'Met' if check.met else 'NOT MET'}: {check.caption}. {check.found}") if check else line,
            )
