"""The client of a session in this process. It authorises each request, and filters each snapshot."""

from collections.abc import Sequence
from typing import Final

from floorsim.model.client.assignment import AssignmentRequests
from floorsim.model.client.controls import Controls
from floorsim.model.client.demonstration import DemonstrationRequests
from floorsim.model.client.explore import ExploreRequests
from floorsim.model.client.interface import Receipt
from floorsim.model.client.lesson import LessonRequests
from floorsim.model.clock import Time
from floorsim.model.commands import Command, Desk
from floorsim.model.prices import Side
from floorsim.model.session.cursor import Cursor
from floorsim.model.session.record import Record
from floorsim.model.session.session import Session
from floorsim.model.visibility.requests import NotAllowed, Request, authorise, id_prefix
from floorsim.model.visibility.roles import INSTRUCTOR, Role
from floorsim.model.visibility.snapshot import Snapshot
from floorsim.model.work import Work

DEPTH_LEVELS: Final = 60  # a side, in a snapshot: more than the ladder or the depth chart has room for


class LocalClient:
    """A `Client`. Someone alone at the machine is the instructor, whose cursor is the session's own."""

    def __init__(self, session: Session, participant: Role = INSTRUCTOR, *, shared: bool = False) -> None:
        """In a `shared` market even the instructor has a cursor of its own, and cannot undo."""
        self.session, self.participant = session, participant
        self._alone = participant.sees_all and not shared
        self._id_prefix = id_prefix(participant)
        self.cursor = session.cursor if self._alone else Cursor(session.history, participant, session.cursor)
        self._assignment = AssignmentRequests(session)
        self.submissions = 0
        self._brokers: tuple[Record, int, dict[str | None, None]] = session.record, 0, {}  # and of how many orders
        self._snapshot: tuple[int, Snapshot] | None = None  # with the history's revision

    def snapshot(self) -> Snapshot:
        revision = self.session.history.revision
        if self._snapshot is None or self._snapshot[0] != revision:
            orders = {order.id: order for order in self.cursor.view().my_orders()}
            self._snapshot = revision, self.outline()._replace(my_orders=orders)
        return self._snapshot[1]

    def submit(self, commands: Sequence[Command], label: str = "") -> Receipt:
        session, participant = self.session, self.participant
        allowed = [authorise(Request(participant, command), session.view.order_owner) for command in commands]
        if not self._alone and session.rewound:
            raise NotAllowed("The instructor has gone back in time. Wait for the market to reach the present.")
        forks = len(session.history.forks)
        self.submissions += 1
        rejections = session.act(*allowed, label=label)
        if not self._alone:
            session.clear_undo()  # undoing the instructor's earlier actions would take this one back too
            self.cursor.move_to(self.cursor.end)
        return Receipt(allowed, rejections, len(session.history.forks) > forks)

    def new_id(self, prefix: str) -> str:
        return self.session.history.new_id(self._id_prefix + prefix)

    def seek(self, position: int) -> None:
        self.cursor.seek(position)

    def seek_time(self, time: Time) -> None:
        self.cursor.seek_time(time)

    def jump(self, id: str, back: bool = False) -> bool:
        return self.cursor.jump(id, back=back)

    def follow(self, id: str) -> Work[None]:
        return self.cursor.follow(id)

    @property
    def controls(self) -> Controls:
        return Controls(self._instructors_session())

    @property
    def explore(self) -> ExploreRequests:
        return ExploreRequests(self._instructors_session())

    @property
    def assignment(self) -> AssignmentRequests:
        self._instructors_session()
        return self._assignment

    @property
    def lesson(self) -> LessonRequests:
        return LessonRequests(self._instructors_session())

    @property
    def demonstration(self) -> DemonstrationRequests:
        return DemonstrationRequests(self._instructors_session())

    def _instructors_session(self) -> Session:
        if not self.participant.sees_all:
            raise NotAllowed("Only the instructor can do that.")
        return self.session

    def outline(self) -> Snapshot:
        """A snapshot without `my_orders`, the one part whose cost grows through the day."""
        session, history, view = self.session, self.session.history, self.cursor.view()
        snapshot = Snapshot(
            role=view.role,
            epoch=self.cursor.epoch,
            position=view.position,
            length=view.length,
            ask=view,
            setup=view.setup,
            clock=view.clock,
            phase=view.phase,
            unopened=view.unopened,
            halt=view.halt,
            last_sale=view.last_sale,
            last_tick=view.last_tick,
            permitted_price=view.permitted_price,
            autoquote=view.autoquote,
            conditions=view.conditions,
            lrps=view.lrps,
            bbo=view.bbo(),
            nbbo=view.nbbo(),
            away_quotes=view.away_quotes(),
            depth={side: tuple(view.depth(side, DEPTH_LEVELS)) for side in Side},
            equotes=tuple(view.orders(Desk.BROKER)),
            blocks=tuple(view.orders(Desk.BLOCK)),
            stops=tuple(view.stops()),
            my_orders={},
            blotter=view.blotter(),
            tape=view.tape(),
            fills=view.fills(),
            announcements=view.announcements(),
            timed=history.timed,
            has_next=view.position < view.length,
            market=history.market and history.market._replace(seed=0),
            narration=view.narration(),
            remarks=view.remarks(),
            edits=self.submissions,
        )
        if not self.participant.sees_all:
            return snapshot
        return snapshot._replace(
            has_next=session.next_time is not None,
            market=history.market,
            edits=history.edits,
            brokers=self._broker_names(),
            settings=history.settings,
            bookmarks=tuple(view.bookmarks()),
            forks=tuple(fork.label for fork in history.forks),
            undo_label=session.undo_label,
            redo_label=session.redo_label,
            unsaved=history.unsaved,
            taken_over=history.taken_over,
        )

    def _broker_names(self) -> tuple[str, ...]:
        record = self.session.record
        _, read, names = self._brokers if self._brokers[0] is record else (record, 0, {})
        tracks = (record.tracks[id] for id in record.mine.items[read:])
        names |= dict.fromkeys(track.owner for track in tracks if track.desk is Desk.BROKER)
        self._brokers = record, len(record.mine.items), names
        return tuple(name for name in dict.fromkeys([*names, *sorted(self.session.exchange.brokers())]) if name)
