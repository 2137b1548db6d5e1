"""Checking each command against a `Watch`."""

from collections.abc import Iterable

from floorsim.model.events import Event, Moved, Placed, Stayed, Trade
from floorsim.model.exchange import Exchange
from floorsim.model.fills import orders_in
from floorsim.model.playing import Until, Watch
from floorsim.model.reasons import Why
from floorsim.model.session.record import Record
from floorsim.model.visibility.roles import Role


def kind_of(event: Event) -> Until | None:
    return Until.MOVES if type(event) is Moved else Until.FILLS if type(event) is Trade else None


class Watcher:
    """Tests each command for the things in a `Watch`."""

    def __init__(self, watch: Watch, role: Role, record: Record, exchange: Exchange) -> None:
        self._kinds, self._id = watch.kinds, watch.id and watch.id.casefold()
        self._role, self._record = role, record
        self._locked = _locked(exchange)

    def is_triggered(self, count: int, events: list[Event], exchange: Exchange) -> bool:
        if Until.LOCKS in self._kinds:
            was, self._locked = self._locked, _locked(exchange)
            if self._locked and not was:
                return True
        if any(kind_of(event) in self._kinds and self._watched(event, exchange) for event in events):
            return True
        return Until.REACHES_CAP in self._kinds and any(
            self._watched(event, exchange) and _at_cap(event, exchange)
            for event in (*events, *self._stays(count))
            if isinstance(event, Moved | Placed | Stayed)
        )

    def _watched(self, event: Event, exchange: Exchange) -> bool:
        for id in orders_in(event):
            track = self._record.tracks.get(id)
            if id.casefold() == self._id or (self._id is None and track and track.mine):
                order = exchange.order(id)
                if order and self._role.sees(self._record.owner(order)):
                    return True
        return False

    def _stays(self, count: int) -> Iterable[Event]:
        for track in self._record.tracks.unarchived_at(count - 1):
            if not track.is_finished_by(count - 1):
                yield from track.story.items[track.story.until(count - 1) : track.story.until(count)]


def _locked(exchange: Exchange) -> bool:
    bid, offer = exchange.nbbo()
    return bool(bid and offer and bid.price >= offer.price)


def _at_cap(event: Moved | Placed | Stayed, exchange: Exchange) -> bool:
    order = exchange.order(event.id)
    if not order or not order.terms.peg:
        return False
    return event.reason.kind in (Why.ABOVE_CEILING, Why.BELOW_FLOOR) or (event.price == order.cap is not None)
