"""Grading: each market is drawn afresh from the instructor's own terms, and only the learner's orders are replayed."""

import os
from collections.abc import Callable, Iterable, Sequence
from functools import cache, partial
from itertools import zip_longest
from pathlib import Path
from typing import NamedTuple

from floorsim.model.exchange import ENGINE_VERSION
from floorsim.model.scenario import ScenarioError, print_line
from floorsim.model.scenario.errors import quoted
from floorsim.model.training.assignments.assignment import Assignment
from floorsim.model.training.assignments.attempt import migrated_moves, play_to
from floorsim.model.training.assignments.debrief import Debrief, debrief
from floorsim.model.training.assignments.handin import HAND_IN_SUFFIX, HandIn, read_hand_in
from floorsim.model.training.assignments.reading import shipped_assignments
from floorsim.model.training.assignments.strategies.headless import HeadlessRun
from floorsim.model.training.assignments.strategies.par import play_strategies
from floorsim.model.training.assignments.tally import Tally
from floorsim.model.training.assignments.tries import seen_in_words
from floorsim.model.training.courses.coursework import Coursework, is_coursework, read_coursework
from floorsim.model.training.courses.pack import Pack
from floorsim.model.training.grading.copies import fingerprint, likeness
from floorsim.model.training.lessons.progress import name_key
from floorsim.model.visibility.requests import NotAllowed
from floorsim.model.work import finish


class GradedFile(NamedTuple):
    """One row of the class table: a day of an assignment, a course's lessons and drills, or a file that is refused."""

    path: Path
    note: str
    hand_in: HandIn | None = None
    debrief: Debrief | None = None
    coursework: Coursework | None = None
    report: str = ""  # the file's name, once written
    average: int | None = None  # of the learner's scores on the assignment's days

    @property
    def is_graded(self) -> bool:
        return bool(self.debrief or self.coursework)

    @property
    def learner(self) -> str:
        return work.learner if (work := self.hand_in or self.coursework) else ""

    @property
    def title(self) -> str:
        return self.hand_in.assignment.title if self.hand_in else "Lessons and drills" if self.coursework else ""

    @property
    def title_and_day(self) -> str:
        sitting = self.hand_in and self.hand_in.assignment.sitting
        return f"{self.title}, day {sitting.day}" if sitting and sitting.days > 1 else self.title

    @property
    def tries(self) -> tuple[int, str] | tuple[None, None]:
        """The number of tries, and how much of the day had been seen before this one."""
        if self.hand_in and self.hand_in.tries:
            return self.hand_in.tries.number, seen_in_words(self.hand_in.assignment, self.hand_in.tries)
        return None, None


def grade_files(
    paths: Sequence[Path],
    given: Sequence[Assignment],
    progress: Callable[[float], None] = lambda fraction: None,
    pack: Pack | None = None,
) -> list[GradedFile]:
    """Grade against the pack's assignments, those `given`, and any shipped one whose title they do not take."""
    given = [*given, *(pack.assignments if pack else ())]
    titles = {each.title.casefold() for each in given}
    shipped = [each for each in shipped_assignments() if each.title.casefold() not in titles]
    shipped_first = [each for each in shipped_assignments("released") if each.title.casefold() not in titles]
    rows, graded = [row for path in paths for row in _read(path, pack)], list[GradedFile]()
    baselines = cache(partial(play_strategies, progress=lambda part: progress((len(graded) + part) / len(rows))))
    for row in rows:
        try:
            if hand_in := row.hand_in:
                known = [*given, *(shipped_first if hand_in.assignment.is_released else shipped)]
                tally = _replay(hand_in, HeadlessRun(_as_set(hand_in.assignment, known)))
                result = debrief(hand_in.as_worked(tally), baselines(tally.assignment), hand_in.replay_note(tally))
            graded.append(row._replace(note=result.note, debrief=result) if hand_in else row)
        except NotAllowed as error:
            graded.append(row._replace(note=str(error)))
        progress(len(graded) / len(rows))
    return [
        row._replace(note=" ".join(filter(None, (row.note, note))), average=_average(row, graded))
        for row, note in zip(graded, _notes(graded, pack), strict=True)
    ]


def course_named(paths: Iterable[Path], packs: Sequence[Pack]) -> Pack | None:
    """The first of the packs for which any of the files is handed in."""
    for path in paths if packs else ():
        for pack in packs:
            if _read(path, pack)[0].coursework:
                return pack
    return None


def _read(path: Path, pack: Pack | None) -> list[GradedFile]:
    """A file's rows, yet to be graded."""
    try:
        if not is_coursework(path):
            return [GradedFile(path, "", read_hand_in(path))]
        work = read_coursework(path)
    except ScenarioError as error:
        return [GradedFile(path, f"Line {error.line}: {error.message}" if error.line else error.message)]
    if not pack or name_key(pack.title) != name_key(work.course):
        return [GradedFile(path, f"It is for the course {quoted(work.course)}. Grade again with that course's file.")]
    return [GradedFile(path, "", coursework=work), *(GradedFile(path, "", each) for each in work.assignments)]


def _average(graded: GradedFile, everyone: Sequence[GradedFile]) -> int | None:
    """The learner's score over all of the assignment's days. A day that was not handed in counts as nothing."""
    if not graded.debrief:
        return None
    own, best = graded.debrief.tally.assignment, dict[int, int]()
    for other in everyone:
        if other.debrief and other.title == graded.title and name_key(other.learner) == name_key(graded.learner):
            day = other.debrief.tally.assignment.sitting.day
            if other.debrief.tally.assignment.as_up_to_3_0().set_for("") == own.as_up_to_3_0().on_day(day).set_for(""):
                best[day] = max(best.get(day, 0), other.debrief.score.total)
    return round(sum(best.values()) / own.sitting.days)


def _notes(rows: Sequence[GradedFile], pack: Pack | None) -> list[str]:
    """For each row, whether it was handed in twice, is like another learner's, or has a name not on the roster."""
    names = [name_key(row.learner) for row in rows]
    prints = [row.debrief and fingerprint(row.debrief.tally) for row in rows]
    works = [(row.title.casefold(), row.hand_in and row.hand_in.assignment.sitting.day) for row in rows]
    roster = set(map(name_key, pack.roster if pack else ()))

    def compared(one: int, other: int) -> str:
        if one == other or works[one] != works[other] or not (rows[one].is_graded and rows[other].is_graded):
            return ""
        if names[one] == names[other]:
            return f"This learner also handed it in as {rows[other].path.name}."
        own, theirs = prints[one], prints[other]
        return f"{alike} as {rows[other].learner}." if own and theirs and (alike := likeness(own, theirs)) else ""

    notes = []
    for one, row in enumerate(rows):
        stranger = "Not on the roster. " if row.learner and roster and names[one] not in roster else ""
        notes.append(
            f"{stranger}{next(filter(None, (compared(one, other) for other in range(len(rows)))), '')}".strip()
        )
    return notes


def _as_set(worked: Assignment, known: Sequence[Assignment]) -> Assignment:
    """The instructor's own copy of the assignment, or NotAllowed if the terms worked were any others."""
    namesakes = [
        (_as_released(each) if worked.is_released else each).on_day(worked.sitting.day).set_for(worked.learner)
        for each in known
        if each.title.casefold() == worked.title.casefold()
    ]
    if found := next((each for each in namesakes if each.terms() == worked.terms()), None):
        return found.as_up_to_3_0() if worked.skips_cutoff else found
    remedy = "If you set it yourself, grade again with your assignment's file."
    if not namesakes:
        raise NotAllowed(f"{quoted(worked.title)} is not an assignment that came with floorsim. {remedy}")
    differing = next(pair for pair in zip_longest(namesakes[0].terms(), worked.terms()) if pair[0] != pair[1])
    ours, theirs = (print_line(line).split() if line else [] for line in differing)
    has = " ".join(word for word in theirs if word not in ours) or "nothing"
    lacks = " ".join(word for word in ours if word not in theirs) or "nothing"
    raise NotAllowed(f"It is not the assignment that was set: it has {has} in place of {lacks}. {remedy}")


def _as_released(assignment: Assignment) -> Assignment:
    """In the first release all shared one day, and no line said so."""
    return assignment._replace(sitting=assignment.sitting._replace(same_day=False), is_released=True)


def _replay(hand_in: HandIn, run: HeadlessRun) -> Tally:
    """Make the learner's moves again. Under the same engine, each must find its place and give the same outcome."""
    late = False
    for after, time, command in finish(migrated_moves(hand_in)):
        finish(play_to(run, after, time))
        late = run.over
        try:
            run.act(command)
        except NotAllowed as error:
            raise NotAllowed(f"{quoted(print_line(command))} cannot be the learner's. {error}") from None
    run.advance()
    changed = hand_in.mark.engine == ENGINE_VERSION and not hand_in.replays_as(run.tally)
    if late or changed or hand_in.is_misplaced(run.tally):
        raise NotAllowed("It does not replay as it was worked: it was edited, or made by another floorsim.")
    return run.tally


def find_hand_ins(paths: Iterable[Path]) -> list[Path]:
    """The files to grade. A folder stands for the hand-ins in it and below it, and a file named twice counts once."""
    found: dict[str, Path] = {}
    for path in paths:
        below = path.rglob("[!.]*") if path.is_dir() else []
        named = (each for each in below if each.name.lower().removesuffix(".txt").endswith(HAND_IN_SUFFIX))
        for each in sorted(filter(Path.is_file, named)) or [path]:
            found.setdefault(os.path.realpath(each), each)
    return list(found.values())
