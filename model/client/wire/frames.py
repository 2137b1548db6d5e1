"""A participant's snapshots as a stream of changes. Nothing is written while nothing that it may know has changed."""

from collections.abc import Sequence
from copy import copy
from typing import Any, Final, NamedTuple

from floorsim.model.client.codec import encoded
from floorsim.model.client.local import DEPTH_LEVELS, LocalClient
from floorsim.model.client.wire.public_market import LOGS, ORDER_LISTS, PLAIN_FIELDS, PublicMarket
from floorsim.model.commands import Desk
from floorsim.model.pages import PagedList
from floorsim.model.prices import Side
from floorsim.model.session.view import View
from floorsim.model.views import DepthRow, OrderView
from floorsim.model.visibility import redaction
from floorsim.model.visibility.roles import Seat
from floorsim.model.visibility.rows import Rows
from floorsim.model.visibility.snapshot import Print, Snapshot

PAGE: Final = 200  # rows of a log in one message, so that a latecomer's backlog holds up nobody
BACKLOG: Final = 2_000  # the latest trades, fills and orders that a latecomer is sent. A large class makes 100 a second


class SnapshotChange(NamedTuple):
    """What has changed since the last frame."""

    afresh: bool  # forget all earlier frames
    fields: dict[str, Any]  # a snapshot's, with ids in place of orders and lengths in place of logs
    orders: list[OrderView]
    rows: dict[str, list[Any]]  # of each log, and the ids of "my_orders"
    whole: bool  # if not, more rows follow at once


class FrameWriter:
    """The host's end. It remembers what it has written."""

    def __init__(self, client: LocalClient, public: PublicMarket) -> None:
        self.client, self.public = client, public
        self._epoch: int | None = None
        self._forget()

    def _forget(self) -> None:
        self._fields: dict[str, Any] = {}
        self._held = dict.fromkeys((*LOGS, "my_orders"), 0)
        self._open: dict[str, OrderView] = {}  # as last written
        self._count = 0
        self._skipped = dict.fromkeys(self._held, 0)  # rows from before the backlog
        self._old_orders: list[str] = []  # those among them that were still open

    def write(self) -> SnapshotChange | None:
        cursor = self.client.cursor
        if afresh := cursor.epoch != self._epoch:
            self._epoch = cursor.epoch
            self._forget()
        shares = self.client.participant.seat in (Seat.BROKER, Seat.PUBLIC) and cursor.count == cursor.end
        view, fields, listed = self._from_public() if shares else self._from_snapshot()
        if afresh:
            self._skip_to_backlog(view)
        logs, rows = self._logs(view), {}
        settled = 0 if view.count < self._count else min(self._fields.get("my_orders", 0), self._held["my_orders"])
        for name, log in logs.items():
            fields[name] = len(log)
            if len(log) > (held := self._held[name]):
                rows[name] = list(log[held : held + PAGE])
                self._held[name] += len(rows[name])
        doubtful = logs["my_orders"][settled : self._held["my_orders"]]
        orders = self._changed_orders(view, listed, doubtful, self.client.cursor.view() if shares else view)
        last = self._fields
        changed = {name: value for name, value in fields.items() if last.get(name, self) != value}
        self._fields, self._count = fields, view.count
        whole = all(fields[name] <= held for name, held in self._held.items())
        return SnapshotChange(afresh, changed, orders, rows, whole) if changed or orders or rows else None

    def _skip_to_backlog(self, view: View) -> None:
        ids = view.my_order_ids()
        for name, log in ("tape", view.tape()), ("fills", view.fills()), ("my_orders", ids):
            self._skipped[name] = max(len(log) - BACKLOG, 0)
        if first := self._skipped["my_orders"]:
            self._old_orders = view.my_open_ids(entered_before=ids[first])

    def _logs(self, view: View) -> dict[str, Sequence[Any]]:
        """As the reader has them."""

        def tail(name: str, log: Sequence[Any], head: Sequence[Any] = ()) -> Sequence[Any]:
            shift = self._skipped[name] - len(head)
            return Rows(max(len(log) - shift, 0), lambda row: head[row] if row < len(head) else log[row + shift])

        return {
            "tape": tail("tape", self._tape(view)),
            "fills": tail("fills", view.fills()),
            "announcements": view.announcements(),
            "my_orders": tail("my_orders", view.my_order_ids(), self._old_orders),
        }

    def _from_snapshot(self) -> tuple[View, dict[str, Any], list[OrderView]]:
        outline = self.client.outline()
        fields = {name: getattr(outline, name) for name in PLAIN_FIELDS} | {"public_depth": False}
        fields |= {name: tuple(order.id for order in getattr(outline, name)) for name in ORDER_LISTS}
        return self.client.cursor.view(), fields, [*outline.equotes, *outline.blocks, *outline.stops]

    def _from_public(self) -> tuple[View, dict[str, Any], list[OrderView]]:
        """The same for a broker or an observer in the present, at a small part of the cost."""
        moment, role = self.public.moment(), self.client.participant
        cursor, own = self.client.cursor, moment.orders[role.broker]
        view = View(cursor.history, cursor.replay, moment.commands, moment.commands, role, role)
        position = view.position
        personal = {
            "role": role,
            "epoch": self._epoch,
            "position": position,
            "length": position,
            "edits": self.client.submissions,
            "blotter": moment.blotters[role.broker],
            "public_depth": True,
            "equotes": tuple([order.id for order in own if order.desk is Desk.BROKER]),
            "blocks": tuple([order.id for order in own if order.desk is Desk.BLOCK]),
            "stops": (),
        }
        return view, moment.fields | personal, own

    def _tape(self, view: View) -> Sequence[Print]:
        tape, log, role = view.tape(), view.record.tape, view.role
        if self.client.participant.seat not in (Seat.BROKER, Seat.PUBLIC):
            return tape

        def row(number: int) -> Any:
            trade: Any = self.public.trade(number, log.items[number], role.broker) or encoded(tape[number].trade)
            return Print(view.position_of(count := log.counts[number]), view.record.times[count], trade)

        return Rows(len(tape), row)

    def _changed_orders(
        self, view: View, listed: list[OrderView], doubtful: Sequence[str], lookup: View
    ) -> list[OrderView]:
        """Only an order that is new, or was open at the last frame, can have changed: unless time has gone back."""
        now = {order.id: order for order in listed}
        for id in (*self._open, *doubtful):
            if id not in now and (order := lookup.order(id)):
                now[id] = order
        changed = [order for id, order in now.items() if self._open.get(id) != order]
        self._open = {id: order for id, order in now.items() if order.left}
        return changed


class FrameReader:
    """The client's end. It makes a snapshot, with no `ask`, of each whole frame.

    Older rows are compressed, and older finished orders forgotten: the window goes through its orders at every frame.
    """

    def __init__(self) -> None:
        self.snapshot: Snapshot | None = None
        self._epoch = -1
        self._fields: dict[str, Any] = {}
        self._orders: dict[str, OrderView] = {}
        self._logs: dict[str, PagedList[Any]] = {}
        self._my_ids: list[str] = []
        self._forgotten = self._kept = 0  # orders, when some were last forgotten

    def read(self, frame: SnapshotChange) -> None:
        if frame.afresh:
            self._epoch = max(self._epoch + 1, frame.fields["epoch"])  # another host may count from 0 again
            self._fields, self._orders, self._logs = {}, {}, {name: PagedList() for name in LOGS}
            self._my_ids, self._forgotten, self._kept = [], 0, 0
        self._fields |= frame.fields
        self._orders.update((order.id, order) for order in frame.orders)
        for name in frame.rows.keys() & LOGS:
            log = self._logs[name] = copy(self._logs[name])  # another thread reads the earlier snapshots
            log += frame.rows[name]
            log.compress(len(log) - PAGE)
        self._my_ids += frame.rows.get("my_orders", ())
        if len(self._my_ids) >= self._kept + 2 * BACKLOG:
            self._forget_old_orders()
        if frame.whole:
            self.snapshot = self._snapshot()

    def _forget_old_orders(self) -> None:
        old, latest = self._my_ids[:-BACKLOG], dict.fromkeys(self._my_ids[-BACKLOG:])
        self._orders = {id: order for id, order in self._orders.items() if order.left or id in latest}
        still_open = [id for id in old if id in self._orders]
        self._my_ids, self._kept = [*still_open, *latest], len(still_open)
        self._forgotten += len(old) - len(still_open)

    def _snapshot(self) -> Snapshot:
        fields: dict[str, Any] = self._fields | {"epoch": self._epoch, "ask": None}
        orders = self._orders
        fields |= {name: Rows(fields[name], self._logs[name].__getitem__) for name in LOGS}
        fields |= {name: tuple(orders[id] for id in fields[name]) for name in ORDER_LISTS}
        fields["my_orders"] = {id: orders[id] for id in self._my_ids[: max(fields["my_orders"] - self._forgotten, 0)]}
        public_depth = fields.pop("public_depth")
        snapshot = Snapshot(**fields)
        if not public_depth:
            return snapshot
        return snapshot._replace(depth={side: _with_own_orders(snapshot, side) for side in Side})


def _with_own_orders(snapshot: Snapshot, side: Side) -> tuple[DepthRow, ...]:
    """A broker's depth, from the public's."""
    own = [order for order in snapshot.equotes if order.side is side]
    rows = {order.price: DepthRow(order.price, 0, 0, 0, 0) for order in own if order.price}
    rows |= {row.price: row for row in snapshot.depth[side]}
    best_first = sorted(rows.values(), key=lambda row: -side * row.price)
    return tuple(redaction.depth(snapshot.role, best_first, own, snapshot.setup.round_lot)[:DEPTH_LEVELS])
