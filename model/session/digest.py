"""A running checksum of what happened. It covers outcomes alone, so that reworded or recited reasons leave it as it is.

Saved sessions hold this number: what goes into it must never change.
"""

from collections.abc import Iterable
from zlib import crc32

from floorsim.model.events import (
    Amended,
    BlockStep,
    Cancelled,
    Event,
    Indicated,
    Moved,
    NamedSetter,
    PhaseChanged,
    Placed,
    Published,
    Refilled,
    Rejected,
    Trade,
)


def extend(digest: int, count: int, events: Iterable[Event]) -> int:
    """The digest after the command of this count, given the one before it."""
    for event in events:
        if text := outcome(event):
            digest = crc32(f"{count} {text}\n".encode(), digest)
    return digest


def outcome(e: Event) -> str:
    """What came of it, without the reason. Empty if it changes nothing."""
    if type(e) is Placed:
        return f"placed {e.id} {e.price} {e.shown} {e.left}"
    if type(e) is Cancelled:
        return f"cancelled {e.id} {e.shares}"
    if type(e) is Moved:
        return f"moved {e.id} {e.price}"
    if type(e) is NamedSetter:
        return f"setter {e.id} {e.price} {e.shares}"
    if type(e) is Trade:
        return f"trade {e.venue} {e.price} {e.shares} " + " ".join([f"{fill.id}={fill.shares}" for fill in e.fills])
    if type(e) is Refilled:
        return f"refilled {e.id} {e.shown} {e.left}"
    if type(e) is Amended:
        return f"amended {e.id} {e.left}"
    if type(e) is Rejected:
        return "rejected"
    if type(e) is BlockStep:
        return f"step {e.id} {e.venue} {e.price} {e.sent} {e.filled}"
    if type(e) is PhaseChanged:
        return f"phase {e.phase}"
    if type(e) is Indicated:
        return f"indicated {e.low} {e.high}"
    if type(e) is Published:
        return f"published {e.imbalance.side * e.imbalance.shares} {e.imbalance.paired} {e.first} {e.times}"
    return ""
