"""How a class stands, in words."""

from typing import Final

from floorsim.gui.text import figures
from floorsim.gui.text.countdown import time_left
from floorsim.model.classroom.class_view import ClassState, ClassView
from floorsim.model.clock import Time
from floorsim.model.visibility.roles import Seat

NOT_ANSWERING: Final = "The host is not answering"
SEATS: Final = {Seat.BROKER: "a broker", Seat.DMM: "the DMM", Seat.PUBLIC: "an observer"}
_STATES: Final = {
    ClassState.RUNNING: ("Running", "good"),
    ClassState.PAUSED: ("Paused", "warning"),
    ClassState.FROZEN: ("Frozen for a question", "warning"),
    ClassState.OVER: ("The bell has rung", "muted"),
}


def state_in_words(view: ClassView) -> tuple[str, str]:
    """The words, and their colour."""
    words, tone = _STATES[view.state]
    return (f"{words} at {view.speed:g}×" if view.state is ClassState.RUNNING and view.speed != 1 else words), tone


def round_in_words(view: ClassView, clock: Time | None) -> str:
    """Such as "Round 1 of 2 · 4:30 to the bell". It may be empty."""
    parts = ["Exam"] if view.exam else []
    if view.rounds > 1:
        parts.append(f"Round {view.round} of {view.rounds}")
    if view.ends is not None and clock is not None and view.state is not ClassState.OVER:
        parts.append(
            f"{time_left(view.ends - clock)} to the bell" if clock <= view.ends else "The DMM has yet to close"
        )
    return "  ·  ".join(parts)


def headlines_in_words(view: ClassView, count: int) -> str:
    """The latest first, one to a line."""
    return "\n".join(f"{figures.clock(time)}  {text}" for time, text in reversed(view.headlines[-count:]))
