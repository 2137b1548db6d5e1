"""A window's questions to a distant host. They are asked while it draws, so none may keep it waiting."""

import asyncio
from array import array
from collections.abc import Callable
from concurrent.futures import Future, wait
from contextlib import suppress
from time import monotonic
from typing import Any, Final

from floorsim.classroom.limits import TokenBucket
from floorsim.classroom.link import HostLink, LinkState
from floorsim.model.client.wire.messages import ASK, NewRows, RemoteCall
from floorsim.model.commands import Whereabouts
from floorsim.model.prices import Lot
from floorsim.model.visibility.chart_data import NO_PRICE, PHASES, Heat, MarketHistory, Points
from floorsim.model.visibility.roles import Seat
from floorsim.model.visibility.rows import Rows
from floorsim.model.visibility.snapshot import Preview, Snapshot

PATIENCE: Final = 0.25  # seconds: the longest that questions may hold up the window at a stretch
_KEPT: Final = 500  # answers
_MAX_LATE: Final = 30  # questions that the host has yet to answer
_CHARTS: Final = "history", "order_history", "heat"
# Seconds for which an answer serves while the market runs. The two charts would be nearly all of a class's traffic,
# and the rest, for each of which the host builds a book, nearly all of its work.
_LIFETIMES: Final = {"history": 0.5, "heat": 2.0, "preview": 2.0, "placement": 2.0, "held_back": 2.0}
_SPOT: Final = 200  # points. A history of no more is about one spot, as for a tooltip
_LISTS: Final = "commands", "events", "depth", "orders", "wheel_at", "ccs", "customer_log", "story", "missed"


class PatientAsker:
    """It gives the host's answer if that comes soon enough, or else the last to the same question, or a blank."""

    def __init__(self, link: HostLink, on_late_answer: Callable[[], object]) -> None:
        self._link, self._on_late_answer = link, on_late_answer
        self._patience = TokenBucket(0.5, PATIENCE)
        self._epoch: int | None = None
        self._answers: dict[object, tuple[object, Any]] = {}  # by the question, each with the moment that it is of
        self._resting: dict[object, tuple[object, Future[None]]] = {}  # not to be asked again yet, and on what grounds
        self._late: dict[object, tuple[object, object, Future[Any]]] = {}  # one a chart, with its key and moment

    def ask(self, snapshot: Snapshot, moment: object, method: str, /, *args: Any, **kwargs: Any) -> Any:
        """While `moment` is the same, a question is put only once."""
        if method == "story_types":  # so that the two always agree
            return [type(row.event) for row in self.ask(snapshot, moment, "story", *args, **kwargs)]
        if _is_plain_from(snapshot, method, args):
            return _blank(snapshot, method)
        if _is_settled(snapshot, method, args):
            moment = self  # the answer stands for the whole epoch
        if snapshot.epoch != self._epoch:
            self._epoch, self._answers, self._late = snapshot.epoch, {}, {}
        self._collect()
        key, like = _keys(method, args, kwargs)
        is_new = self._answers.get(key, (None,))[0] is not moment and (like or key) not in self._late
        if is_new and not self._serves_yet(like or key, snapshot, moment, method, args):
            self._put(
                key, like or key, moment, RemoteCall(ASK, method, args, kwargs, position=snapshot.position), snapshot
            )
        if key not in self._answers:
            return self._answers[like][1] if like in self._answers else _blank(snapshot, method)
        if like:
            self._answers[like] = self._answers[key]
        return self._answers[key][1]

    def _serves_yet(self, key: object, snapshot: Snapshot, moment: object, method: str, args: tuple[Any, ...]) -> bool:
        """Whether the last answer will do. Another span of a chart at one moment is the user's wish, and will not."""
        if method not in _LIFETIMES:
            return False
        if method in _CHARTS and (len(args) < 3 or (method == "history" and (args[2] or 0) <= _SPOT)):
            return False
        grounds = None if method in _CHARTS else _grounds(snapshot)
        self._resting = {each: rest for each, rest in self._resting.items() if not rest[1].done()}
        earlier, rest = self._resting.get(key, (None, None))
        if rest and earlier == grounds and key in self._answers:
            if serves := self._answers[key][0] is not moment:
                rest.add_done_callback(lambda _: self._on_late_answer())
            return serves
        if self._link.state is LinkState.CONNECTED:
            with suppress(ConnectionError):
                self._resting[key] = grounds, self._link.start(asyncio.sleep(_LIFETIMES[method]))
        return False

    def _put(self, key: object, kind: object, moment: object, call: RemoteCall, snapshot: Snapshot) -> None:
        if self._link.state is not LinkState.CONNECTED or len(self._late) >= _MAX_LATE:
            return
        last = self._answers.get(key, (None, None))[1]
        try:
            answer = self._link.start(self._fetch(call, list(last) if isinstance(last, Rows) else [], snapshot))
        except ConnectionError:
            return
        if not self._late and self._patience.has(0):  # one that is late already would be answered first
            started = monotonic()
            wait([answer], self._patience.left)
            self._patience.overdraw(monotonic() - started)
        self._late[kind] = key, moment, answer
        self._collect()
        if kind in self._late:
            answer.add_done_callback(lambda _: self._on_late_answer())

    def _collect(self) -> None:
        """A chart's late answer serves for any span, since by then the window wants a later one."""
        for kind, (key, moment, answer) in list(self._late.items()):
            if answer.done():
                del self._late[kind]
                if not (answer.cancelled() or answer.exception()):
                    self._answers.pop(key, None)
                    self._answers[kind] = self._answers[key] = moment, answer.result()
        while len(self._answers) > _KEPT:
            del self._answers[next(iter(self._answers))]

    async def _fetch(self, call: RemoteCall, held: list[Any], snapshot: Snapshot) -> Any:
        try:
            while isinstance(answer := await self._link.call(call._replace(rows_held=len(held))), NewRows):
                held += answer.rows
                if len(held) >= answer.length:
                    return Rows(answer.length, held.__getitem__)
        except (ValueError, RuntimeError):  # refused, as an observer's preview is
            return _blank(snapshot, call.method)
        return answer


def _is_plain_from(snapshot: Snapshot, method: str, args: tuple[Any, ...]) -> bool:
    """Whether the blank answer is the right one. Every frame asks these."""
    match method, args:
        case "ccs", _:
            return snapshot.role.seat in (Seat.BROKER, Seat.PUBLIC)
        case "customer_log", _:
            return not snapshot.blotter.customers
        case "follows", (id,):
            return id in snapshot.my_orders
        case "position_at", (time,):
            return snapshot.position == snapshot.length and time >= snapshot.clock
    return False


def _is_settled(snapshot: Snapshot, method: str, args: tuple[Any, ...]) -> bool:
    """Whether it is about a part of the timeline that cannot change."""
    match method, args:
        case "time_at", (position,):
            return bool(position <= snapshot.length)
        case "position_at", (time,):
            return bool(time < snapshot.clock)
    return False


def _grounds(snapshot: Snapshot) -> object:
    """What an answer about an order mostly rests on. When any of it changes, the question is put again at once."""
    prices = [lot and lot.price for lot in (*snapshot.nbbo, *snapshot.bbo)]
    own = snapshot.edits, snapshot.equotes, snapshot.blocks, snapshot.blotter
    return prices, own, snapshot.phase, snapshot.conditions, snapshot.length - snapshot.position


def _keys(method: str, args: tuple[Any, ...], kwargs: dict[str, Any]) -> tuple[object, object]:
    """The question's key, and for a chart that of any span of the same chart, which is better than a blank."""
    chart = (method, repr(([arg for arg in args if isinstance(arg, str)], args[-1:], kwargs)), "any span")
    return (method, repr((args, kwargs))), chart if method in _CHARTS else None


def _blank(snapshot: Snapshot, method: str) -> Any:
    """An answer that claims no more than the snapshot has."""

    def points(value: Lot | int | None) -> Points:
        number = value.price if isinstance(value, Lot) else value or NO_PRICE
        return Points(array("q", [snapshot.position]), array("q", [snapshot.clock]), array("q", [number]), array("q"))

    match method:
        case "history":
            quotes, lrps = map(points, (*snapshot.nbbo, *snapshot.bbo)), map(points, snapshot.lrps or (None, None))
            no_trades = Points(*(array("q") for _ in Points._fields))
            return MarketHistory._make([*quotes, no_trades, points(PHASES.index(snapshot.phase)), *lrps])
        case "heat":
            return Heat(array("q"), array("q"), array("q", [0]), array("q"), array("q"))
        case "position_of" | "position_at":
            return snapshot.position
        case "time_at":
            return snapshot.clock
        case "preview":
            return Preview(estimate=True)
    others = {"whereabouts": Whereabouts.PRESENT, "follows": True, "terms_before": {}}
    return [] if method in _LISTS else others.get(method)
