"""The ways for a window to get the client of an attempt at an assignment."""

from floorsim.model.client.interface import Client
from floorsim.model.client.local import LocalClient
from floorsim.model.training.assignments.assignment import Assignment
from floorsim.model.training.assignments.attempt import THE_END, begin, migrated_moves
from floorsim.model.training.assignments.handin import HandIn
from floorsim.model.training.assignments.tries import named_learner, next_try, resumed_try, tries_in
from floorsim.model.training.lessons.progress import Progress
from floorsim.model.visibility.requests import NotAllowed
from floorsim.model.work import Work


def begin_attempt(assignment: Assignment, progress: Progress) -> Work[LocalClient]:
    assignment = assignment._replace(skips_cutoff=False)  # a new try after one that 3.0 saved
    return LocalClient((yield from begin(assignment, tries=next_try(progress, assignment))))


def resume_attempt(opened: Client, progress: Progress) -> Work[LocalClient]:
    """Turn a plain session, from an assignment's file or a saved or recovered attempt, into an attempt."""
    assignment, moves, (count, clock) = yield from opened.assignment.saved_attempt()
    if not count:  # an instructor's file
        return (yield from begin_attempt(assignment.set_for(named_learner(progress)), progress))
    tries = resumed_try(progress, assignment, tries_in(opened.snapshot().settings), clock)
    attempt = yield from begin(assignment, moves, (count, clock), tries)
    if opened.snapshot().unsaved:  # so that the autosave carries its journal over
        attempt.history.edits += 1
    return LocalClient(attempt)


def replay_hand_in(hand_in: HandIn) -> Work[LocalClient]:
    """The finished attempt that a hand-in records. Raises NotAllowed."""
    attempt = yield from begin(hand_in.assignment, (yield from migrated_moves(hand_in)), THE_END)
    if hand_in.is_misplaced(attempt.tally):
        raise NotAllowed("Its orders do not fit the market that its seed gives.")
    return LocalClient(attempt)
