"""A class's reports, which are those that grading gives."""

import zlib
from collections import Counter
from collections.abc import Sequence
from pathlib import Path
from statistics import mean
from tempfile import TemporaryDirectory
from typing import Final

from floorsim.model.classroom.results import RoundResult, for_each
from floorsim.model.classroom.seats import Member
from floorsim.model.training.assignments.debrief import Debrief
from floorsim.model.training.assignments.handin import make_hand_in
from floorsim.model.training.assignments.report import report
from floorsim.model.training.grading.hand_ins import GradedFile
from floorsim.model.training.grading.results import write_results
from floorsim.model.training.lessons.progress import name_key
from floorsim.model.work import Work

_EXAM: Final = "Exam", "Each worked its own copy of the same day, once, on the instructor's clock."
_ONE_FLOOR: Final = "Class", "Everyone traded in one book. Each is scored against par for the orders that it was dealt."


def own_report(results: Sequence[RoundResult], student: Member) -> Work[str]:
    debriefs = yield from for_each(results, [student], RoundResult.debrief)
    return report(student.name, _by_round(debriefs[student]))


def class_reports(results: Sequence[RoundResult], students: Sequence[Member], exam: bool) -> Work[dict[str, bytes]]:
    """The files that `floorsim grade` writes, compressed. A round is a day, and a seat stands in for a hand-in."""
    debriefs = yield from for_each(results, students, RoundResult.debrief)
    names, rows = Counter(name_key(student.name) for student in debriefs), list[GradedFile]()
    for student, by_round in debriefs.items():
        # Grading takes "Ana Perez" and "Pérez, Ana" for one learner, but here they are two seats.
        name = student.name if names[name_key(student.name)] == 1 else f"{student.name} (seat {student.number})"
        own = _by_round(by_round)
        average = round(mean(each.score.total for each in own))
        for each in own:
            # Only its name and terms are read. The commands and fills of a whole class would fill the memory.
            work = make_hand_in(each.tally._replace(moves=(), customers=()), student.broker)._replace(
                learner=name, tries=None
            )
            rows.append(GradedFile(Path(student.broker), "", work, each, average=average))
    with TemporaryDirectory() as folder:
        write_results(rows, Path(folder), None, *(_EXAM if exam else _ONE_FLOOR))
        return {path.name: zlib.compress(path.read_bytes()) for path in sorted(Path(folder).iterdir())}


def _by_round(debriefs: Sequence[Debrief | None]) -> list[Debrief]:
    """Each as one of several days, and without its seed, which stays on the host."""
    numbered = []
    for number, each in enumerate(debriefs, 1):
        if each:
            terms = each.tally.assignment
            terms = terms._replace(sitting=terms.sitting._replace(seed=0, day=number, days=len(debriefs)))
            numbered.append(each._replace(tally=each.tally._replace(assignment=terms)))
    return numbered
