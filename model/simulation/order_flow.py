"""Draws one minute of intents for the public, the other venues, the DMM and the rival brokers.

The order of the draws is part of what a seed means: changing it needs a new GENERATOR_VERSION.
"""

import re
from collections.abc import Iterator
from functools import lru_cache
from typing import Final

from floorsim.model.clock import MINUTE, SECOND
from floorsim.model.commands import PLAIN, Approval, Desk, Enter, Halt, HaltKind, Terms
from floorsim.model.prices import BUY, MIN_PRICE, ROUND_LOT, SELL, Lot, Price, Side, round_down
from floorsim.model.simulation.fair_value import CLOSING_MINUTE, CUTOFF_MINUTE, OPENING_MINUTE, minute_values
from floorsim.model.simulation.intents import (
    AwayTradeIntent,
    CancelIntent,
    CcsIntent,
    Intent,
    MarketableIntent,
    RecentreLrpsIntent,
    Requote,
)
from floorsim.model.simulation.news import is_under_way, stories
from floorsim.model.simulation.presets import RIVALS, VENUES, Preset, Story
from floorsim.model.simulation.random_stream import RandomStream, weighted

# Time is divided into slots, and every intent is due in one.
SLOTS_PER_SECOND: Final = 4
SLOTS_PER_MINUTE: Final = 60 * SLOTS_PER_SECOND
MAX_ORDER_MINUTES: Final = 8  # every order that is not for an auction is cancelled within this
_END_OF_DAY: Final = 24 * 60 * SLOTS_PER_MINUTE

MARKET_ID: Final = re.compile(r"[a-z]\d{4}n\d+")  # o1004n17: the 17th order of 10:04

# Arrivals a minute, at a normal pace.
_LIMIT_ORDER_RATE: Final = 100
_MARKETABLE_ORDER_RATE: Final = 14
_AWAY_QUOTE_RATE: Final = 20  # for each venue
_AWAY_TRADE_RATE: Final = 24

_AWAY_QUOTES_PER_LOCK: Final = 250

_SIDES: Final = (BUY, SELL)
_LOTS: Final = weighted({1: 30, 2: 24, 3: 15, 4: 8, 5: 11, 8: 4, 10: 5, 15: 2, 25: 1})
_AWAY_QUOTE_LOTS: Final = weighted({1: 5, 2: 6, 3: 5, 4: 3, 5: 3, 7: 2, 10: 1})
_AWAY_TRADE_LOTS: Final = weighted({1: 24, 2: 8, 3: 4, 5: 3, 10: 1})
_TICKS_BACK: Final = weighted({0: 30, 1: 21, 2: 13, 3: 9, 4: 6, 5: 4, 6: 3, 7: 3, 8: 2, 9: 2, 10: 1, 11: 1, 12: 1})
_AWAY_TICKS_BACK: Final = weighted({0: 4, 1: 4, 2: 2, 3: 1})
_RESTING_SECONDS: Final = weighted({3: 2, 8: 3, 20: 4, 45: 3, 90: 2})  # for an order near the quote
_IOC: Final = Terms(ioc=True)
_ON_OPEN: Final = Terms(on_open=True)
_ON_CLOSE: Final = Terms(on_close=True)


# A day keeps its commands, in which the same few prices and quotes recur.
_shared_price: Final = lru_cache(2_000)(int)
_shared_lot: Final = lru_cache(2_000)(Lot)


def behind(side: Side, value: Price, distance: Price) -> Price:
    """The best price for this side that is at least `distance` less aggressive than `value`."""
    return _shared_price(max(side * round_down(side * value - distance), MIN_PRICE))


class OrderFlow:
    """One minute's intents. A `slot` argument counts from the start of that minute."""

    def __init__(self, preset: Preset, seed: int, minute: int) -> None:
        self.preset, self.seed, self.minute = preset, seed, minute
        self.step = preset.step
        coming = [minute_values(preset, seed, minute + ahead) for ahead in range(MAX_ORDER_MINUTES + 2)]
        self.values = [value for path in coming for value in path.values]  # by the second, until no order is left
        self.random = RandomStream(preset.name, seed, "flow", minute)
        self.intents: list[tuple[int, Intent]] = []  # with its slot of the day: a cancel may fall in a later minute
        self.lifetimes: list[tuple[int, int, Enter]] = []  # each order, after the slots of its entry and its cancel
        self._paces = coming[0].paces
        self._first_slot = minute * SLOTS_PER_MINUTE
        self._id_infix = f"{minute // 60:02}{minute % 60:02}n"
        self._order_count = 0
        self._order_sizes = [self._shares(lots) for lots in _LOTS]
        self._away_quote_sizes = [self._shares(lots) for lots in _AWAY_QUOTE_LOTS]

    def draw(self) -> None:
        for slot in self._arrivals(_LIMIT_ORDER_RATE):
            self._draw_limit_order(slot)
        for venue in VENUES:
            self._draw_away_quotes(venue)
        if self.minute >= OPENING_MINUTE - 2:
            self._draw_dmm_interest()
            for broker in RIVALS:
                if self.random.chance(20 + self.preset.pace // 5):
                    self._draw_equote(broker, self._random_slot())
        if self.minute >= OPENING_MINUTE:
            for slot in self._arrivals(_MARKETABLE_ORDER_RATE):
                self._draw_marketable_order(slot)
            for slot in self._arrivals(_AWAY_TRADE_RATE):
                self._draw_away_trade(slot)
            self._draw_informed_orders()
            self._draw_large_orders()
        self._draw_for_auctions()
        for _ in range(self.preset.stops):
            self._draw_stop_order(self._random_slot())
        for story in stories(self.preset, self.seed):
            if story.halts:
                self._draw_halt(story)
            elif not story.headline and is_under_way(story, self.minute * MINUTE, (self.minute + 1) * MINUTE):
                self._draw_informed_run(story)

    def _new_order(self, desk: Desk, side: Side, size: int, price: Price | None, terms: Terms = PLAIN) -> Enter:
        self._order_count += 1
        return Enter(desk, f"{desk[0]}{self._id_infix}{self._order_count}", side, size, price, terms)

    def _add(self, slot: int, intent: Intent) -> None:
        self.intents.append((self._first_slot + slot, intent))

    def _add_auction_order(self, slot: int, order: Enter) -> None:
        """Add an order that is never cancelled."""
        self._add(slot, order)
        self.lifetimes.append((self._first_slot + slot, _END_OF_DAY, order))

    def _shares(self, lots: int) -> int:
        """The shares in this many lots, scaled by the preset's size to whole round lots, one at least."""
        return ((lots * self.preset.size + 50) // 100 or 1) * ROUND_LOT

    def _value_at(self, slot: int) -> Price:
        return self.values[slot // SLOTS_PER_SECOND]

    def _random_slot(self) -> int:
        return self.random.between(0, SLOTS_PER_MINUTE - 1)

    def _add_resting_order(self, slot: int, order: Enter, seconds: int) -> None:
        """Add an order, and its cancel this many seconds later."""
        entered = self._first_slot + slot
        cancelled = entered + (seconds * SLOTS_PER_SECOND - slot % SLOTS_PER_SECOND if seconds else 1)
        self.intents += (entered, order), (cancelled, CancelIntent(order))
        self.lifetimes.append((entered, cancelled, order))

    def _arrivals(self, rate: int) -> Iterator[int]:
        """Random slots, `rate` of them on average at a normal pace, bunched where the pace is high."""
        fraction = self.random.fraction
        until_next = int(fraction() * 600_000)  # the mean gap: 60 seconds at 100% of 100%
        for second, pace in enumerate(self._paces):
            until_next -= rate * pace * self.preset.pace
            while until_next < 0:
                yield second * SLOTS_PER_SECOND + int(fraction() * SLOTS_PER_SECOND)
                until_next += int(fraction() * 1_200_000)

    def _seconds_until_stale(self, slot: int, side: Side, price: Price, at_most: int) -> int:
        """How long an order rests before the fair value comes so near its price that its owner cancels it."""
        second = slot // SLOTS_PER_SECOND
        coming = self.values[second : second + at_most]
        limit = side * price + self.preset.half_spread // 3
        if (min(coming) if side is BUY else -max(coming)) >= limit:
            return at_most
        return next(waited for waited, value in enumerate(coming) if side * value < limit)

    def _aggressor_side(self, slot: int) -> Side:
        """The side of an order that crosses the spread: more often the way that the price is about to go."""
        rising = self._value_at(slot + 10 * SLOTS_PER_SECOND) > self._value_at(slot)
        return BUY if self.random.chance(66 if rising else 34) else SELL

    def _draw_limit_order(self, slot: int) -> None:
        random, terms = self.random, PLAIN
        side, size = random.pick(_SIDES), random.pick(self._order_sizes)
        ticks_back = random.pick(_TICKS_BACK) * max(100, self.preset.volatility * 2 // 3) // 100
        seconds = random.pick(_RESTING_SECONDS) + random.between(0, 6 + 8 * ticks_back)
        percentile = random.fraction() * 100
        if percentile < 5:  # far from the market, and patient
            ticks_back, seconds = min(random.between(6, 60), random.between(6, 60)), random.between(200, 470)
        elif percentile < 10:  # with reserve
            size, terms = size * random.between(3, 6), Terms(display=min(size, 3 * ROUND_LOT))
        elif percentile < 13:  # an odd lot
            size = random.between(5, 99)
        price = behind(side, self._value_at(slot), self.preset.half_spread + ticks_back * self.step)
        seconds = self._seconds_until_stale(slot, side, price, seconds)
        if random.fraction() < 0.35:  # slow to cancel, and so apt to be picked off
            seconds += random.between(1, 4)
        self._add_resting_order(slot, self._new_order(Desk.PUBLIC, side, size, price, terms), seconds)

    def _draw_marketable_order(self, slot: int) -> None:
        random = self.random
        side, size = self._aggressor_side(slot), random.pick(self._order_sizes)
        if random.chance(6):
            size = random.between(5, 99)
        if random.chance(45):
            order = self._new_order(Desk.PUBLIC, side, size, None)
        else:  # some try inside the spread, where only discretion and hidden orders can meet them
            price = behind(side, self._value_at(slot), -self.preset.half_spread - random.between(0, 2) * self.step)
            order = self._new_order(Desk.PUBLIC, side, size, price, _IOC)
        self._add(slot, MarketableIntent(order))

    def _draw_informed_orders(self) -> None:
        """Draw the orders that take the stale quotes after each move in the fair value."""
        preset, last_value = self.preset, self.values[0]
        least = max(preset.half_spread + self.step // 4, preset.scale * 9 // 10, preset.scale * 50 // preset.pace)
        for second, value in enumerate(self.values[:60]):
            if abs(value - last_value) >= least:
                side = BUY if value > last_value else SELL
                size = self._shares(self.random.between(3, 14))
                order = self._new_order(Desk.PUBLIC, side, size, behind(side, value, -self.step // 2), _IOC)
                self._add(second * SLOTS_PER_SECOND + 1, MarketableIntent(order))
                last_value = value

    def _draw_stop_order(self, slot: int) -> None:
        """Draw a holder's order to sell at the market once the price has fallen some way."""
        random = self.random
        terms = Terms(stop=behind(BUY, self._value_at(slot), random.between(6, 30) * self.preset.scale))
        order = self._new_order(Desk.PUBLIC, SELL, self._shares(random.between(2, 12)), None, terms)
        self._add_resting_order(slot, order, random.between(120, 420))

    def _draw_informed_run(self, story: Story) -> None:
        """Draw the trades of someone who knows where the price is going: one side of the quote, time after time."""
        random, side = self.random, BUY if story.move > 0 else SELL
        first = story.time // SECOND - self.minute * 60
        for second in range(max(first, 0), min(first + story.lasts // SECOND, 60)):
            slot, size = second * SLOTS_PER_SECOND + 2, self._shares(random.between(2, 7))
            if random.chance(15):
                price = behind(side, self._value_at(slot), -self.preset.half_spread - self.step)
                self._add(slot, MarketableIntent(self._new_order(Desk.PUBLIC, side, size, price, _IOC)))
            elif random.chance(75):
                self._add(slot, AwayTradeIntent(random.pick(VENUES), size, side))

    def _draw_halt(self, story: Story) -> None:
        """Draw a scripted halt, and the orders for its reopening."""
        minutes_halted = self.minute - story.time // MINUTE
        if minutes_halted == 0:
            self._add(story.time % MINUTE * SLOTS_PER_SECOND // SECOND, Halt(HaltKind.NEWS, Approval.GOVERNOR))
        elif 0 < minutes_halted <= 4:
            self._draw_auction_orders(_ON_OPEN, 25, self.values[60], percent_buyers=60 if story.move > 0 else 40)

    def _draw_large_orders(self) -> None:
        """Draw the occasional sweep, and the occasional block order, which a second may come to meet."""
        random = self.random
        if random.chance(self.preset.volatility // 20):
            slot = self._random_slot()
            size = self._shares(random.between(25, 90) * random.pick((1, 1, 1, 1, 1, 3)))
            self._add(slot, MarketableIntent(self._new_order(Desk.PUBLIC, self._aggressor_side(slot), size, None)))
        if random.chance(12):
            slot, first_side = self._random_slot() // 2, random.pick(_SIDES)
            price = behind(first_side, self._value_at(slot), 0)
            for side in (first_side, first_side.opposite)[: random.between(1, 2)]:
                order = self._new_order(Desk.BLOCK, side, random.between(2, 6) * 5000, price, Terms(mtv=10_000))
                seconds = self._seconds_until_stale(slot, side, price - side * 4 * self.step, random.between(60, 300))
                self._add_resting_order(slot, order, seconds)
                slot += random.between(20, 110)

    def _draw_away_trade(self, slot: int) -> None:
        random = self.random
        aggressor = None if random.chance(12) else self._aggressor_side(slot)
        self._add(slot, AwayTradeIntent(random.pick(VENUES), self._shares(random.pick(_AWAY_TRADE_LOTS)), aggressor))

    def _draw_away_quotes(self, venue: str) -> None:
        """Draw a venue's quotes: at random times, and at once when the fair value reaches its bid or offer."""
        random, sizes = self.random, self._away_quote_sizes
        half_spread = self.preset.half_spread * (1 if self.minute >= OPENING_MINUTE else 4)
        slot_by_second = {slot // SLOTS_PER_SECOND: slot for slot in self._arrivals(_AWAY_QUOTE_RATE)}
        slot_by_second.setdefault(0, random.between(0, SLOTS_PER_SECOND - 1))
        bid = offer = 0
        for second, value in enumerate(self.values[:60]):
            if second in slot_by_second or not bid < value < offer:
                bid = behind(BUY, value, half_spread + random.pick(_AWAY_TICKS_BACK) * self.step)
                offer = behind(SELL, value, half_spread + random.pick(_AWAY_TICKS_BACK) * self.step)
                may_lock = random.fraction() * _AWAY_QUOTES_PER_LOCK < 1
                if may_lock:  # the venue is late, and thinks the market a whole spread higher or lower
                    shift = random.pick(_SIDES) * (offer - bid)
                    bid, offer = behind(BUY, bid + shift, 0), behind(SELL, offer + shift, 0)
                quote = Requote(
                    venue, _shared_lot(random.pick(sizes), bid), _shared_lot(random.pick(sizes), offer), may_lock
                )
                self._add(slot_by_second.get(second, second * SLOTS_PER_SECOND), quote)

    def _draw_dmm_interest(self) -> None:
        """Draw the DMM's bids and offers near the quote, its CCS behind them, and its LRPs: Rule 104."""
        random, half_spread = self.random, self.preset.half_spread
        for side in _SIDES:
            second = 0
            while second < 60:
                slot = second * SLOTS_PER_SECOND
                price = behind(side, self._value_at(slot), half_spread + random.between(0, 2) * self.step)
                seconds = self._seconds_until_stale(slot, side, price, min(random.between(8, 25), 60 - second))
                order = self._new_order(Desk.DMM, side, self._shares(random.between(2, 6)), price)
                self._add_resting_order(slot, order, seconds)
                second += max(1, seconds)
            # An order beyond the LRP, so that a sweep meets the LRP and not an empty book.
            price = behind(side, self.values[0], self.preset.lrp_distance + random.between(8, 20) * self.step)
            seconds = self._seconds_until_stale(0, side, price, 61)
            self._add_resting_order(0, self._new_order(Desk.DMM, side, self._shares(10), price), seconds)
            for second in (random.between(0, 9), random.between(30, 39)):
                lots = []
                for ticks_back in (2, 5):
                    price = behind(side, self.values[second], half_spread + ticks_back * self.step)
                    lots.append(_shared_lot(self._shares(random.between(3, 6) * ticks_back), price))
                self._add(second * SLOTS_PER_SECOND, CcsIntent(side, tuple(lots)))
        for second in (0, 30):
            self._add(second * SLOTS_PER_SECOND, RecentreLrpsIntent())

    def _draw_equote(self, broker: str, slot: int) -> None:
        """Draw a rival's plain e-Quote, peg, d-Quote or pegged d-Quote."""
        random = self.random
        side, value = random.pick(_SIDES), self._value_at(slot)
        size, seconds = self._shares(random.between(2, 10) * 5), random.between(60, 300)
        terms = Terms(broker, display=random.between(1, 4) * ROUND_LOT)
        price = behind(side, value, self.preset.half_spread + random.between(0, 2) * self.step)
        if random.chance(40):
            terms = terms._replace(
                discretion=random.between(1, 2) * self.step,
                discretion_size=max(ROUND_LOT, size // 300 * ROUND_LOT),
                mts=2 * ROUND_LOT if random.chance(25) else None,
            )
        if random.chance(55):
            cap = behind(side, value, -random.between(2, 8) * self.step)
            price = behind(side, price, random.between(5, 12) * self.step)
            terms = terms._replace(peg=True, ceiling=cap) if side is BUY else terms._replace(peg=True, floor=cap)
        seconds = self._seconds_until_stale(slot, side, price, seconds) + random.between(0, 4)
        self._add_resting_order(slot, self._new_order(Desk.BROKER, side, size, price, terms), seconds)

    def _draw_for_auctions(self) -> None:
        """Draw the orders for the opening, for a reopening after news, and for the close."""
        preset, minute, next_value = self.preset, self.minute, self.values[60]
        if minute < OPENING_MINUTE:
            opening_value = minute_values(preset, self.seed, OPENING_MINUTE).values[0]
            count = 2 if minute < OPENING_MINUTE - 15 else 5
            self._draw_auction_orders(_ON_OPEN, count, opening_value, percent_buyers=62 if preset.gap > 0 else 50)
        if preset.news:
            minutes_halted = minute - preset.news.time // MINUTE
            if minutes_halted == 0:
                self._add(0, Halt(HaltKind.NEWS, Approval.GOVERNOR))
            elif 0 < minutes_halted <= 4:
                self._draw_auction_orders(_ON_OPEN, 25, next_value, percent_buyers=60 if preset.news.move > 0 else 40)
        if CUTOFF_MINUTE - 7 <= minute < CUTOFF_MINUTE:
            self._draw_auction_orders(_ON_CLOSE, 14, next_value, percent_buyers=50)
            if preset.closing_imbalance and minute >= CUTOFF_MINUTE - 6:
                size = self._shares(preset.closing_imbalance // (6 * ROUND_LOT))
                self._add_auction_order(self._random_slot(), self._new_order(Desk.PUBLIC, BUY, size, None, _ON_CLOSE))
        if CUTOFF_MINUTE <= minute < CLOSING_MINUTE:
            # Of these, only the ones that offset a mandatory imbalance will be sent: Rule 123C.
            self._draw_auction_orders(_ON_CLOSE, 10, next_value, percent_buyers=50)
        if CLOSING_MINUTE - 5 <= minute < CLOSING_MINUTE:
            self._draw_closing_dquote(SELL if preset.closing_imbalance else self.random.pick((BUY, SELL)))

    def _draw_auction_orders(self, terms: Terms, count: int, value: Price, percent_buyers: int) -> None:
        random = self.random
        for _ in range(count):
            side = BUY if random.chance(percent_buyers) else SELL
            price = None if random.chance(40) else behind(side, value, random.normal(7 * self.step))
            size = self._shares(random.pick((2, 3, 5, 5, 10, 10, 15, 20, 30, 50)))
            slot = max(1, self._random_slot())  # never exactly at a cut-off
            self._add_auction_order(slot, self._new_order(Desk.PUBLIC, side, size, price, terms))

    def _draw_closing_dquote(self, side: Side) -> None:
        """Draw a rival's d-Quote whose discretion stops short of the quote, so that it trades only in the close."""
        random = self.random
        slot = random.between(0, 45 * SLOTS_PER_SECOND)
        price = behind(side, self._value_at(slot), 30 * self.step)
        terms = Terms(random.pick(RIVALS), display=ROUND_LOT, discretion=random.between(20, 26) * self.step)
        size = self._shares(random.between(3, 12) * 10)
        self._add_auction_order(slot, self._new_order(Desk.BROKER, side, size, price, terms))
