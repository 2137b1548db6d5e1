"""A member's client. It can look back, but nothing that it does moves or rewrites the market that the others share."""

from collections.abc import Callable, Sequence
from typing import Final

from floorsim.model.classroom.seats import MAX_COMMANDS, MAX_NAME, MAX_OPEN_ORDERS
from floorsim.model.client.interface import Receipt
from floorsim.model.client.local import LocalClient
from floorsim.model.commands import Command, Enter
from floorsim.model.scenario import ScenarioError
from floorsim.model.session.entries import Splice
from floorsim.model.session.record import RECENT
from floorsim.model.session.session import Session
from floorsim.model.visibility.requests import NotAllowed
from floorsim.model.visibility.roles import Role
from floorsim.model.visibility.snapshot import Snapshot

# All that the instructor may use of a `Client`'s groups. The rest would rewrite the past, or name the host's files.
CLASS_CONTROLS: Final = {
    "controls": frozenset({
        "clock", "command_count", "dmm_duty", "move_best", "move_venue", "pull_venue", "add_order", "pull_order",
        "send", "lock",
    }),
    "assignment": frozenset({"current", "is_over", "harbor"}),
}  # fmt: skip
_MAX_LABEL: Final = 200  # characters
_MAX_PREFIXES: Final = 50  # the history remembers each


class SeatClient(LocalClient):
    """A `Client` with a cursor of its own, even for the instructor."""

    def __init__(self, session: Session, participant: Role, check_open: Callable[[], None]) -> None:
        """`check_open` raises NotAllowed while the class takes no orders."""
        super().__init__(session, participant, shared=True)
        self._check_open = check_open
        if session.history.timed:  # the heat map has the clock's samples, and each costs as much as a command
            session.record.samples_left = [0, 0]
        self._entered: list[str] = []  # its orders, less those that it has found to be finished
        self._prefixes: set[str] = set()

    def submit(self, commands: Sequence[Command], label: str = "") -> Receipt:
        self._check_open()
        if len(commands) > MAX_COMMANDS:
            raise NotAllowed(f"Send at most {MAX_COMMANDS} commands at once.")
        if not self.participant.sees_all:
            self._check_room(sum(type(command) is Enter for command in commands))
        start, length = self.session.cursor.count, len(self.session.entries)
        try:
            receipt = super().submit(commands, label[:_MAX_LABEL])
        except ScenarioError as error:
            raise NotAllowed(error.cause) from None
        except Exception:
            self._take_back(start, len(self.session.entries) - length)
            raise
        if len(actions := self.session.history.actions) > RECENT:  # they would keep compressed entries in memory
            actions.clear()
        self._entered += (command.id for command in receipt.commands if type(command) is Enter)
        return receipt

    def new_id(self, prefix: str) -> str:
        if len(prefix) > MAX_NAME or len(self._prefixes | {prefix}) > _MAX_PREFIXES:
            raise NotAllowed("Start the id with fewer or more usual letters.")
        self._prefixes.add(prefix)
        return super().new_id(prefix)

    def _check_room(self, wanted: int) -> None:
        if wanted and len(self._entered) + wanted > MAX_OPEN_ORDERS:
            orders = map(self.session.exchange.order, dict.fromkeys(self._entered))
            self._entered = [order.id for order in orders if order and order.left]
            if len(self._entered) + wanted > MAX_OPEN_ORDERS:
                raise NotAllowed(f"A seat may have {MAX_OPEN_ORDERS} open orders. Cancel some first.")

    def _take_back(self, start: int, added: int) -> None:
        """After a fault part of the way through a command, put the market back as it was, so that it can go on."""
        if added:
            session, history = self.session, self.session.history
            history.record = history.record.truncated(start)
            history.splice(Splice("", session.setup, start, added, (), start, start), start)
            session.cursor.move_to(start)
            session.clear_undo()

    def outline(self) -> Snapshot:
        snapshot = super().outline()
        return snapshot._replace(has_next=snapshot.position < snapshot.length, forks=(), unsaved=False)
