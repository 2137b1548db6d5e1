"""An assignment played without a window, and the orders that a strategy can send in it."""

import sys
from collections.abc import Callable
from functools import lru_cache
from typing import Final, TypeAlias

from floorsim.model.clock import CLOSING_BELL, SECOND, Time
from floorsim.model.commands import PLAIN, Amend, Call, Cancel, Command, CustomerOrder, Desk, Enter, Report, Terms
from floorsim.model.events import Event, Phase
from floorsim.model.exchange import Exchange
from floorsim.model.playing import Pace
from floorsim.model.prices import BUY, ROUND_LOT, Price, round_down, tick_at
from floorsim.model.rulebooks import DQUOTE_CUTOFF
from floorsim.model.simulation.presets import Story
from floorsim.model.training.assignments.assignment import Assignment
from floorsim.model.training.assignments.feed import AssignmentFeed, midpoint
from floorsim.model.training.assignments.recorder import TallyRecorder
from floorsim.model.training.assignments.tally import MAX_MOVES, CustomerTally, Tally
from floorsim.model.work import STRIDE, Work, finish

TURN: Final = 5 * SECOND  # how often a strategy looks at the market
_FAR: Final = 200  # steps: it stands for "no limit" where an order must have one


class HeadlessRun(TallyRecorder):
    """An assignment's market from its start on, with no timeline."""

    def __init__(self, assignment: Assignment, news: tuple[Story, ...] = ()) -> None:
        exchange, feed = finish(_market_at_start(assignment))
        self._feed, self.preset = feed.copy(), assignment.preset
        self._feed.set_news(news)
        super().__init__(assignment, exchange.branch())
        self.reaction = self._feed.reaction

    @property
    def over(self) -> bool:
        return self._feed.next_time(self.exchange) is None

    def advance(self, time: Time | None = None, budget: int = sys.maxsize) -> Pace:
        """Play the market's commands due by that time (None: by any time), but no more than `budget` of them."""
        for _ in range(budget):
            if (due := self._feed.next_time(self.exchange)) is not None and time is not None and due > time:
                return Pace.ARRIVED
            if (command := self._feed.next(self.exchange)) is None:
                return Pace.ENDED
            self.apply(command, mine=False)
        return Pace.BEHIND

    def act(self, command: Command) -> list[Event]:
        return self.apply(self.permitted(command), mine=True)

    def _observe(self, command: Command, events: list[Event], mine: bool) -> None:
        self._feed.observe(self.exchange, command, events, mine)


@lru_cache(maxsize=8)
def _kept_market(assignment: Assignment) -> tuple[Exchange, AssignmentFeed]:
    return Exchange(assignment.setup), AssignmentFeed(assignment)


def _market_at_start(assignment: Assignment) -> Work[tuple[Exchange, AssignmentFeed]]:
    """It is played once and kept, so branch it."""
    exchange, feed = _kept_market(assignment)
    while (due := feed.next_time(exchange)) is not None and due <= assignment.sitting.begin:
        if (command := feed.next(exchange)) is not None:
            exchange.apply(command)
        if exchange.count % STRIDE == 0:
            yield 0.0
    return exchange, feed


class WorkedOrder:
    """One customer's order, as a strategy has it: the facts that its broker can see, and the orders to send."""

    def __init__(self, run: HeadlessRun, account: str) -> None:
        self._run, self._account, self.step = run, account, run.preset.step
        self.side = self.customer.order.side

    @property
    def tally(self) -> Tally:
        return self._run.tally

    @property
    def customer(self) -> CustomerTally:
        return self._run.customer(self._account)

    @property
    def clock(self) -> Time:
        return self._run.exchange.clock

    @property
    def show(self) -> int:
        """As much as the customer allows, but not so much as to be noticed."""
        usual = max(5 * self._run.preset.size // 100, 1) * ROUND_LOT
        return min(usual, self.customer.order.show or usual)

    def quote(self) -> tuple[Price, Price]:
        """Our own side's best price, then the other side's."""
        near, far = self._run.exchange.best_prices()[:2][:: self.side]
        return near or self.within_limit(midpoint(self._run.exchange)), far or self.within_limit(
            midpoint(self._run.exchange)
        )

    @property
    def is_restricted(self) -> bool:
        """Whether it is a short sale in a short sale period, and so cannot hit a bid."""
        return self.customer.order.short and self._run.exchange.conditions.short_sale_period

    def is_safe(self, price: Price) -> bool:
        """Whether a purchase at this price would meet Rule 10b-18's price condition, as the Buyback panel shows."""
        return self._run.exchange.harbor().covers(price)

    def within_limit(self, price: Price) -> Price:
        side, limit = self.side, self.customer.order.limit
        signed_price = side * price if limit is None else min(side * price, side * limit)
        return max(side * round_down(signed_price), tick_at(0))

    def act(self, command: Command) -> None:
        if len(self._run.moves) < MAX_MOVES:
            self._run.act(command)

    def enter(self, size: int, price: Price | None, terms: Terms = PLAIN, desk: Desk = Desk.BROKER) -> str:
        id = f"s{len(self._run.moves) + 1}"
        account = None if self._run.assignment.is_released else self._account
        self.act(Enter(desk, id, self.side, size, price, terms._replace(customer=account)))
        return id

    def peg(self, discretion: Price | None = None) -> Terms:
        cap = self.within_limit(self.customer.arrival + self.side * _FAR * self.step)
        ceiling, floor = (cap, None) if self.side is BUY else (None, cap)
        return Terms(peg=True, display=self.show, ceiling=ceiling, floor=floor, discretion=discretion)

    def take(self, size: int, price: Price, terms: Terms = Terms(display=0), desk: Desk = Desk.BROKER) -> None:  # noqa: B008
        """Trade at once, as the Take button does. An e-Quote cannot be IOC, so what is left is cancelled."""
        if (size := min(size, self.customer.left)) > 0:
            taker = self._run.exchange.order(self.enter(size, self.within_limit(price), terms, desk))
            for command in self.customer.after_taking(taker) if taker else ():
                self.act(command)

    def keep(self, size: int, price: Price | None, terms: Terms) -> None:
        """Have just this order working: cut it down if it is too large, and replace it if it differs otherwise."""
        if standing := next(iter(self.customer.working), None):
            fields = ("ceiling", "floor", "discretion", "discretion_size")
            same = all(getattr(standing.terms, field) == getattr(terms, field) for field in fields)
            if same and 0 < size <= standing.left and standing.entered_price == price:
                if size < standing.left:
                    self.act(Amend(standing.id, (("size", size),)))
                return
            self.withdraw()
        if size > 0:
            self.enter(size, price, terms)

    def withdraw(self) -> None:
        for order in self.customer.working:
            self.act(Cancel(order.id))

    def join_the_close(self) -> None:
        price = self.within_limit(self.quote()[0] - self.side * 10 * self.step)
        close_only, order = self._run.exchange.rulebook.discretion_in_auctions, self.customer.order
        terms = Terms(display=ROUND_LOT, discretion=_FAR * self.step, close_only=close_only, limit=order.limit)
        self.enter(order.at_close, price, terms)


Strategy: TypeAlias = Callable[[WorkedOrder], None]


def last_moment(customer: CustomerTally) -> Time:
    """When a strategy takes its orders out, and sends any part for the close."""
    return min(customer.ends, DQUOTE_CUTOFF if customer.order.at_close else CLOSING_BELL) - SECOND


def play(assignment: Assignment, strategy: Strategy, *, to_the_end: bool = False) -> Tally:
    return finish(playing(assignment, strategy, to_the_end=to_the_end))


def playing(
    assignment: Assignment,
    strategy: Strategy,
    *,
    to_the_end: bool,
    bell: Time | None = None,
    news: tuple[Story, ...] = (),
) -> Work[Tally]:
    """A strategy's run. Whatever the strategy, it keeps to each customer's hours, and heeds and answers calls.

    In a class, a `bell` ends it early, with no warning, and the instructor's `news` moves its market.
    """
    yield from _market_at_start(assignment)
    run, ended = HeadlessRun(assignment, news), set[str]()
    calls = [time for time, command in assignment.timetable() if isinstance(command, CustomerOrder | Call)]
    time = assignment.sitting.begin
    while time < (bell or assignment.sitting.end) and run.advance(time) is not Pace.ENDED:
        yield assignment.elapsed(time)
        next_turn = time + TURN
        for customer in run.customers:
            job, last = WorkedOrder(run, customer.account), last_moment(customer)
            if customer.asked:
                job.act(Report(customer.account))
            if customer.account in ended:
                continue
            if time >= last:
                ended.add(customer.account)
                job.withdraw()
                if customer.order.at_close and not customer.cancelled:
                    job.join_the_close()
                continue
            next_turn = min(next_turn, last)
            if job.customer.left > 0 and job.clock >= (customer.order.not_before or 0):
                if run.exchange.phase is Phase.OPEN:
                    strategy(job)
                elif any(
                    order.price and customer.is_beyond_limit(order.cap or order.price) for order in customer.working
                ):
                    job.withdraw()
        finished = all(each.filled >= each.order.size and not each.working for each in run.customers)
        if finished and time > calls[-1] and not to_the_end:
            return run.tally
        time = next_turn
    run.advance(bell)
    return run.tally
