"""How a line of history turned out, and the first command at which a role could tell it from another."""

from collections import Counter
from collections.abc import Callable, Collection, Iterator, Sequence
from itertools import groupby, zip_longest
from math import floor, inf
from operator import itemgetter
from typing import Any, NamedTuple

from floorsim.model.analysis.chunked import ChunkedTuple
from floorsim.model.clock import Time
from floorsim.model.commands import Command, Setup
from floorsim.model.events import Event, Fill, Trade
from floorsim.model.fills import lots_of
from floorsim.model.prices import BUY, Lot, Price, format_price
from floorsim.model.reasons import Reason
from floorsim.model.session.entries import Entry
from floorsim.model.session.session import Session
from floorsim.model.session.view import View
from floorsim.model.views import OrderView, Quote
from floorsim.model.visibility.chart_data import NO_PRICE, MarketHistory, OrderHistory
from floorsim.model.visibility.roles import Role
from floorsim.model.visibility.snapshot import Execution

# Copies of a record's logs, unfiltered. By kind and name: each item's count of commands, and the items.
Observations = dict[tuple[str, str], tuple[Sequence[int], Sequence[Any]]]


class OrderAtDivergence(NamedTuple):
    """One of the user's orders, just after that command."""

    order: OrderView
    fills: tuple[Lot, ...]  # from that command
    reasons: tuple[Reason, ...]  # why it stands there, and why it had no part in a trade


class Divergence(NamedTuple):
    """One line of history, just after the command at which it first differs from another."""

    position: int
    time: Time
    command: Command | None  # None if the role may not see it, or this line does not have it
    events: tuple[Event, ...]
    nbbo: Quote
    orders: dict[str, OrderAtDivergence]  # by id

    def describe_order(self, id: str) -> str:
        """What became of an order, in words to follow its id."""
        if id not in self.orders:
            return "is not there"
        order, fills, _ = self.orders[id]
        lots = ", ".join(f"{size:,} at {format_price(price)}" for size, price in fills)
        traded = f"{'bought' if order.side is BUY else 'sold'} {lots}, and " if lots else ""
        return traded + (f"stands at {format_price(order.price)}" if order.price else f"is {order.status}")


def differing_orders(lines: Collection[Divergence]) -> list[str]:
    ids = dict.fromkeys(id for line in lines for id in line.orders)
    return [id for id in ids if len({line.describe_order(id) for line in lines}) > 1]


def divergence_at(history: View, count: float) -> Divergence:
    """After that many commands. A count with a half stands for a command that only the other line has."""
    view, has_command = history.at(floor(count)), count == floor(count)
    events = tuple(view.events_after(view.count)) if has_command else ()
    trades = [event for event in events if isinstance(event, Trade)]
    orders = {}
    for order in view.my_orders():
        place = view.placement(order.id) if order.terms.peg or order.price != order.entered_price else None
        reasons = [place.reason] if place else []
        if order.closing_reach is not None:
            misses = [reason for _, reason in view.missed(order.id) if reason] if trades else []
            reasons += misses[:1] or filter(None, [view.held_back(order.id)])
        orders[order.id] = OrderAtDivergence(order, lots_of(trades, order.id), tuple(reasons))
    command = view.commands()[view.position - 1].command if has_command and view.position else None
    return Divergence(view.position, view.clock, command, events, view.nbbo(), orders)


def observe(view: View) -> Observations:
    """The quotes, the trades, the rejections, and the prices and fills of the user's orders."""
    record, role, count = view.record, view.role, view.count
    curves = {("market", name): series for name, series in record.chart.series.items() if name != "trades"}
    curves |= {("order", id): record.tracks[id].series["price"] for id in record.mine.seen_by(role, record.count)}
    curves = {key: series.truncated(count) for key, series in curves.items()}
    tape, refusals = record.tape.truncated(count), record.refusals.truncated(count)
    logs: Observations = {key: (series.counts, series.values) for key, series in curves.items()}
    logs["tape", ""] = tape.counts, ChunkedTuple(*((trade.price, trade.shares, trade.fills) for trade in tape.items))
    fills = [(fill.id, trade.price, fill.shares) for trade, fill in record.fills.seen_by(role, count)]
    logs["fills", ""] = [record.fills.counts[row] for row in record.fills.rows_of(role, count)], fills
    logs["rejections", ""] = refusals.counts, [owner for _, owner in refusals.items]
    return logs


def first_difference(
    one: Observations, other: Observations, role: Role, align: Callable[[int], float] = float
) -> float | None:
    """The count of `one`'s commands at which they differ. `align` turns a count of `other`'s into one of `one`'s."""
    found = []
    for key in one.keys() | other.keys():
        aligned = ((align(count), value) for count, value in _changes(other, key, role))
        for ours, theirs in zip_longest(_changes(one, key, role), aligned, fillvalue=(inf, None)):
            if ours != theirs:
                found.append(min(ours[0], theirs[0]))
                break
    return min(found, default=None)


def visible_shares(fills: Sequence[Fill], role: Role) -> dict[str, int]:
    """The shares of each order in a trade that the role sees."""
    return {id: sum(fill.shares for fill in fills if fill.id == id) for id, owner, *_ in fills if role.sees(owner)}


def _changes(observations: Observations, key: tuple[str, str], role: Role) -> Iterator[tuple[int, object]]:
    """Each change that the role could see in one log, with its count of commands."""
    kind, rows = key[0], zip(*observations.get(key, ((), ())), strict=True)
    if kind == "tape":
        yield from ((count, (price, shares, visible_shares(fills, role))) for count, (price, shares, fills) in rows)
    elif kind == "rejections":
        yield from ((count, None) for count, owner in rows if role.sees(owner))
    elif kind == "fills":  # the same shares at the same price are alike, at whichever steps of the allocation they came
        for count, fills in groupby(rows, itemgetter(0)):
            totals: Counter[tuple[str, Price]] = Counter()
            for _, (id, price, shares) in fills:
                totals[id, price] += shares
            yield count, totals
    else:
        previous = NO_PRICE
        for count, value in rows:
            if value != previous:
                yield count, value
            previous = value


class OrderOutcome(NamedTuple):
    """An order as it ended, with its prices and fills on the way."""

    order: OrderView
    history: OrderHistory


class HistoryOutcome(NamedTuple):
    """The end of a line of history, with its charts. It holds only what the role may know."""

    position: int
    time: Time
    history: MarketHistory
    orders: dict[str, OrderOutcome]  # the user's, by id
    fills: tuple[Execution, ...]  # each trade without its allocation, which would be slow to send


class HistoryCopy(NamedTuple):
    """The commands played so far, unfiltered, and what came of them, so that a worker need not replay them too."""

    setup: Setup
    entries: Sequence[Entry]
    role: Role
    outcome: HistoryOutcome
    observations: Observations


def copy_history(session: Session) -> HistoryCopy:
    """Up to the furthest position played."""
    view = session.view.at(session.record.count)
    entries = ChunkedTuple(*session.entries[: view.count])
    return HistoryCopy(view.setup, entries, view.role, outcome_of(view), observe(view))


def replay(setup: Setup, entries: Sequence[Entry], role: Role, progress: Callable[[float], None]) -> View:
    """Play these commands, whatever comes of them: the simulated market does not react."""
    session = Session(setup, entries=entries)
    session.role, session.record.for_comparison = role, True
    for fraction in session.catch_up(len(entries), len(entries)):
        progress(fraction)
    return session.view


def outcome_of(view: View) -> HistoryOutcome:
    histories = ((order, view.order_history(order.id)) for order in view.my_orders())
    orders = {order.id: OrderOutcome(order, history) for order, history in histories if history}
    fills = tuple(each._replace(trade=each.trade._replace(fills=(), laps=(), contest=())) for each in view.fills())
    return HistoryOutcome(view.position, view.clock, view.history(), orders, fills)
