"""The facts of one run of an assignment, from which it is scored. They are all things that its broker could see,
apart from each fill's `impact`, which only the debrief uses.
"""

from collections.abc import Sequence
from enum import StrEnum
from itertools import takewhile
from typing import Final, NamedTuple
from zlib import crc32

from floorsim.model.blotter import per_share
from floorsim.model.clock import MINUTE, SECOND, Time
from floorsim.model.commands import Amend, Cancel, Command, Conditions, CustomerOrder, Desk
from floorsim.model.prices import BUY, MAX_SHARES, SELL, Price, Side
from floorsim.model.simulation.reaction import NO_IMPACT, Impact
from floorsim.model.training.assignments.assignment import Assignment
from floorsim.model.training.buyback.conditions import Purchase
from floorsim.model.views import OrderView

MAX_MOVES: Final = 5_000
TAPE_TIME: Final = 30 * SECOND


class Move(NamedTuple):
    """One of the learner's commands, given after that many commands of anyone's."""

    after: int
    time: Time
    command: Command


class FillMethod(StrEnum):
    """How a fill came about."""

    PASSIVE = "resting"
    DISCRETION = "by discretion"
    TAKING = "taking"
    AUCTION = "in an auction"
    CLOSE = "in the close"


class FillFault(StrEnum):
    """Why a customer will not count a fill. The value is the breach's name."""

    LIMIT = "Limit"
    HOURS = "Hours"
    OVERFILLED = "Overfilled"
    CANCELLED = "After a cancel"


class CustomerFill(NamedTuple):
    """Shares traded for a customer. Here and below, `played` counts the commands so far, this one included."""

    played: int
    time: Time
    id: str
    shares: int
    price: Price
    method: FillMethod
    spent: Price  # per share: the discretion used, or for taking, how far from our own side's best price
    through: Price  # how far beyond the opposite quote
    taken: bool  # from the quote, by discretion or not. A block met in the facility is not
    impact: Impact = NO_IMPACT  # how far the learner's own orders had moved the price by then
    faults: tuple[FillFault, ...] = ()


class TimedAmount(NamedTuple):
    """A place on the timeline, with a number of shares or a length of time."""

    played: int = 0
    time: Time = 0
    amount: int = 0


class CustomerTally(NamedTuple):
    """What has happened since one customer's order arrived."""

    order: CustomerOrder  # as the calls have left it, with any leeway turned into a limit
    arrival: Price
    starts: Time  # its hours
    ends: Time
    last_price: Price  # what the rest would have cost when those hours ended
    fills: tuple[CustomerFill, ...] = ()
    filled: int = 0
    errors: tuple[CustomerFill, ...] = ()  # traded for it, but left in the error account
    working: tuple[OrderView, ...] = ()  # the open orders for it
    free: int = 0  # the shares that no order is working. Negative if too many are
    cancelled: bool = False
    asked: TimedAmount | None = None  # since when it has waited for a report
    longest_wait: TimedAmount = TimedAmount()  # for one
    most_shown: TimedAmount = TimedAmount()
    longest_idle: TimedAmount = TimedAmount()  # with shares to do and no order working
    volume: int = 0  # of everyone else's trades in its hours
    value: int = 0

    @property
    def account(self) -> str:
        return self.order.account

    @property
    def cost(self) -> int:
        return sum(fill.shares * fill.price for fill in self.fills)

    @property
    def vwap(self) -> Price | None:
        return per_share(self.value, self.volume)

    @property
    def average(self) -> Price | None:
        return per_share(self.cost, self.filled)

    @property
    def counted(self) -> int:
        """The shares done as asked."""
        order, good = self.order, [fill for fill in self.fills if not fill.faults]
        closed = sum(fill.shares for fill in good if fill.method is FillMethod.CLOSE) if order.at_close else 0
        return min(closed, order.at_close) + min(
            sum(fill.shares for fill in good) - closed, order.size - order.at_close
        )

    @property
    def left(self) -> int:
        """The shares still to trade, apart from any that are wanted in the close."""
        return 0 if self.cancelled else self.order.size - self.order.at_close - self.filled

    def take_allowance(self, clock: Time) -> int:
        """How many more shares the customer allows to be taken from the quote in this minute."""
        recent = takewhile(lambda fill: fill.time > clock - MINUTE, reversed(self.fills))
        burst = MAX_SHARES if self.order.burst is None else self.order.burst
        return burst - sum(fill.shares for fill in recent if fill.taken)

    def is_beyond_limit(self, price: Price) -> bool:
        return self.order.limit is not None and self.order.side * (price - self.order.limit) > 0

    def after_taking(self, taker: OrderView) -> list[Command]:
        """The commands that cancel the rest of an order that took the quote, and take its fills off the others."""
        commands: list[Command] = [Cancel(taker.id)] if taker.left else []
        side, others = self.order.side, [each for each in self.working if each.id != taker.id]
        if others and (spare := min(-self.free - taker.left, taker.filled)) > 0:
            # The most aggressive is reduced. One that stands back is there for the close, or for a block.
            first = max(others, key=lambda each: (each.terms.peg, each.desk is Desk.BROKER, side * (each.price or 0)))
            commands.append(
                Amend(first.id, (("size", first.left - spare),)) if first.left > spare else Cancel(first.id)
            )
        return commands


class Tally(NamedTuple):
    """What has happened since the assignment began."""

    assignment: Assignment
    customers: tuple[CustomerTally, ...]  # in order of arrival
    conditions: Conditions
    played: int
    clock: Time
    moves: Sequence[Move]
    working: tuple[OrderView, ...]  # the learner's open orders
    purchases: tuple[Purchase, ...]  # of a buyback
    wrong_side: tuple[TimedAmount, ...]  # each order entered on the other side, which only the first release allowed
    exposed: TimedAmount | None  # when the market first noticed the size on show, and that size
    quotes: Sequence[tuple[Time, Price, Price]]  # the NBBO, about once a second
    headlines: tuple[tuple[Time, str], ...]
    tape: tuple[int, int]  # everyone else's shares in the last TAPE_TIME: bought at the offer, and sold at the bid

    @property
    def filled(self) -> int:
        return sum(each.filled for each in self.customers)

    @property
    def size(self) -> int:
        return sum(each.order.size for each in self.customers)

    @property
    def fills(self) -> list[CustomerFill]:
        return sorted((fill for each in self.customers for fill in each.fills), key=lambda fill: fill.played)

    @property
    def average(self) -> Price | None:
        return per_share(sum(each.cost for each in self.customers), self.filled)

    @property
    def tape_leans(self) -> Side | None:
        """The side that has done nearly all of the taking lately, if the tape is busy too."""
        bought, sold = self.tape
        usual = self.assignment.preset.volume // (390 * MINUTE // TAPE_TIME)
        if abs(bought - sold) < usual or max(bought, sold) < 3 * min(bought, sold):
            return None
        return BUY if bought > sold else SELL

    def customer(self, account: str) -> CustomerTally:
        return next(each for each in self.customers if each.account == account)

    def outcome(self) -> int:
        """A checksum of how it came out. Hand-ins hold it, so what goes into it must never change."""
        parts = []
        for each in self.customers:
            fills = " ".join(f"{fill.played}:{fill.shares}@{fill.price}" for fill in each.fills)
            parts.append(f"{each.arrival} {self.played} {each.volume} {each.value} {fills}")
        return crc32("\n".join(parts).encode())
