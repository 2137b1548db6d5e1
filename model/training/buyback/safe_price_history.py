"""Rule 10b-18 over a session's timeline: the highest safe price as it moved, and each purchase as it was made."""

from bisect import bisect_right
from typing import Final, NamedTuple

from floorsim.model.clock import Time
from floorsim.model.prices import Price
from floorsim.model.session.session import Session
from floorsim.model.training.buyback.conditions import BuybackDay, Purchase, PurchaseFinder, assess

_LATEST_CHANGES: Final = 600


class SafePrice(NamedTuple):
    """The highest safe price, from when that many commands had been played."""

    played: int
    time: Time
    price: Price | None


class SafePriceHistory:
    """A session keeps neither safe prices nor purchases, so this replays its commands on an Exchange of its own."""

    def __init__(self, session: Session) -> None:
        record, count = session.record, session.cursor.count
        self._session, self._epoch = session, session.cursor.epoch
        self._start = 0
        if session.history.timed:  # a whole day is long, so start with the issuer's first order to trade, or now
            bought = next((fill.id for _, fill in record.fills.items if fill.harbor), None)
            self._start = min(count, record.tracks[bought].entered - 1 if bought else record.count)
        self._exchange = (session.exchange if self._start == count else record.exchange_at(self._start)).branch()
        untraded = session.setup.preopen and not record.tape.until(self._start)
        self._finder = PurchaseFinder(untraded=untraded)
        self._purchases: list[Purchase] = []  # those of the orders that the role sees
        self._changes: list[SafePrice] = []
        self._day: tuple[object, BuybackDay] | None = None  # with what it was worked out from
        self._record_price()

    def is_outdated(self) -> bool:
        return self._session.cursor.epoch != self._epoch or self._session.cursor.count < self._start

    def catch_up(self, budget: int) -> tuple[BuybackDay, list[SafePrice]] | None:
        """Replay up to this many commands. If that reaches the session's position, the day and the latest prices."""
        session, exchange, count = self._session, self._exchange, self._session.cursor.count
        for command, _, _ in session.entries[exchange.count : min(count, exchange.count + budget)]:
            found = self._finder.find(exchange, exchange.apply(command))
            self._purchases += [purchase for purchase in found if session.view.order(purchase.id)]
            self._record_price()
        if exchange.count < count:
            return None
        bought = bisect_right(self._purchases, count, key=lambda each: each.played)
        conditions = session.exchange.conditions
        if self._day is None or self._day[0] != (bought, conditions):
            day = assess(self._purchases[:bought], conditions, session.setup.last_sale, session.setup.round_lot)
            self._day = (bought, conditions), day
        end = bisect_right(self._changes, count, key=lambda each: each.played)
        return self._day[1], self._changes[max(end - _LATEST_CHANGES, 0) : end]

    def _record_price(self) -> None:
        price = self._exchange.harbor().highest_safe_price
        if not self._changes or price != self._changes[-1].price:
            self._changes.append(SafePrice(self._exchange.count, self._exchange.clock, price))
