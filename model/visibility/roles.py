"""Who is looking, and which commands each can tell have happened: Rules 70(e) and 70.25(a)(viii)."""

from array import array
from bisect import bisect_left, bisect_right
from enum import StrEnum
from typing import Final, NamedTuple

from floorsim.model.commands import DEFAULT_BROKER
from floorsim.model.events import BOOK, DMM

EVERYONE: Final = "Everyone"  # like BOOK and DMM, no broker's name: those are in lower case


class Seat(StrEnum):
    """The kinds of role."""

    PUBLIC = "public"
    BROKER = "broker"
    DMM = "dmm"
    INSTRUCTOR = "instructor"


class Role(NamedTuple):
    """A participant, or a point of view: one of PUBLIC, MARKET_MAKER, INSTRUCTOR and `broker(name)`."""

    seat: Seat
    broker: str | None = None

    @property
    def sees_all(self) -> bool:
        return self.seat is Seat.INSTRUCTOR

    @property
    def owners(self) -> tuple[str, ...]:
        """Whose orders it sees in full."""
        if self.broker is not None:
            return (self.broker,)
        return (DMM, BOOK) if self.seat is Seat.DMM else ()

    def sees(self, owner: str | None) -> bool:
        return self.seat is Seat.INSTRUCTOR or owner in self.owners


PUBLIC: Final = Role(Seat.PUBLIC)
MARKET_MAKER: Final = Role(Seat.DMM)
INSTRUCTOR: Final = Role(Seat.INSTRUCTOR)


def broker(name: str = DEFAULT_BROKER) -> Role:
    return Role(Seat.BROKER, name.casefold())


class Witnesses:
    """For each command, who could tell that it happened. A role counts positions in those commands alone."""

    def __init__(self) -> None:
        self._seen: dict[str, array[int]] = {EVERYONE: array("i")}
        self.public = self._seen[EVERYONE]

    def add(self, count: int, owner: str) -> None:
        self._seen.setdefault(owner, array("i")).append(count)

    def truncated(self, count: int) -> "Witnesses":
        witnesses = Witnesses()
        witnesses._seen = {owner: seen[: bisect_right(seen, count)] for owner, seen in self._seen.items()}
        witnesses.public = witnesses._seen[EVERYONE]
        return witnesses

    def position(self, role: Role, count: int) -> int:
        """How many of the first `count` commands the role witnessed."""
        if role.sees_all:
            return count
        position = bisect_right(self.public, count)
        for owner in role.owners:
            position += bisect_right(self._seen.get(owner, ()), count)
        return position

    def unseen_by_the_public(self, role: Role) -> "list[array[int]]":
        """The counts of the other commands that the role witnessed, in a list for each of its owners."""
        return [self._seen[owner] for owner in role.owners if owner in self._seen]

    def count(self, role: Role, position: int, recorded: int) -> int:
        """The fewest commands that bring the role to this position; more than `recorded` if none do."""
        if role.sees_all:
            return min(max(position, 0), recorded + 1)
        return bisect_left(range(recorded + 1), position, key=lambda count: self.position(role, count))
