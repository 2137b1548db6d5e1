"""SEC Rule 10b-18: an issuer's purchases against the safe harbor's four conditions, and the day's verdict.

The Exchange marks each purchase with the prices that it is compared with. The safe harbor is voluntary, so a purchase
is inside it or outside it, and nothing here is a violation. This is on the path of `floorsim run`: keep it light.
"""

from collections.abc import Iterable, Iterator, Sequence
from enum import StrEnum
from typing import Final, NamedTuple

from floorsim.model.clock import CLOSING_BELL, MINUTE, SECOND, Time, format_time
from floorsim.model.commands import DEFAULT_BROKER, Amend, Command, Conditions, Enter, Setup
from floorsim.model.events import Event, Harbor, Sale, Trade
from floorsim.model.exchange import Exchange
from floorsim.model.explain.commands import sentence
from floorsim.model.prices import DOLLAR, ROUND_LOT, Price
from floorsim.model.scenario.errors import counted, listed
from floorsim.model.views import OrderView

LIQUID_CUTOFF: Final = CLOSING_BELL - 10 * MINUTE
_OTHER_CUTOFF: Final = CLOSING_BELL - 30 * MINUTE
_LIQUID_ADTV: Final = 1_000_000 * DOLLAR
_LIQUID_FLOAT: Final = 150_000_000 * DOLLAR
_AUCTIONS: Final = {Sale.OPENING: "opening", Sale.CLOSING: "closing"}


class Condition(StrEnum):
    """The safe harbor's conditions, in the order of the rule's paragraphs (b)(1) to (b)(4)."""

    BROKER = "One broker"
    TIMING = "Timing"
    PRICE = "Price"
    VOLUME = "Volume"

    @property
    def paragraph(self) -> str:
        return "(b)(3)(i)" if self is Condition.PRICE else f"(b)({list(Condition).index(self) + 1})"


class Basis(StrEnum):
    """How a purchase came by its price, in words. The first three meet the price condition."""

    PEGGED = "Pegged to an independent bid: the case that the SEC staff's 2010 letter confirms."
    AT_THE_BID = "No higher than the highest independent bid."
    LAST_SALE = "Above the highest independent bid, but no higher than the last independent sale."
    DISCRETION = "Discretion took it above the safe price. The SEC staff's 2010 letter covers pegging, not discretion."
    QUOTE_PRICE = "The peg had nothing to join and stood alone at its quote price: footnote 3 of the NYSE's request."
    OWN_BID = "The peg stood at no independent bid: it had joined the issuer's or its own broker's, or pegging was off."
    TOOK_OFFER = "It took an offer above the safe price."
    AUCTION = "The auction's price was above the safe price."
    BID_ALONE = "The issuer's bid stood above every independent one."
    NO_REFERENCE = "There was no independent bid or sale to go by."


class Purchase(NamedTuple):
    """One order's shares in one trade."""

    time: Time
    id: str
    broker: str | None  # an order on the Book or in the facility names none
    shares: int
    price: Price
    harbor: Harbor
    basis: Basis
    auction: str  # "opening" or "closing", if it was in that trade
    played: int = 0  # how many commands had been, this one included
    missed: tuple[Condition, ...] = ()  # `assess` gives this and the reason
    reason: str = ""


class ConditionFinding(NamedTuple):
    """Whether the day met one condition."""

    condition: Condition
    met: bool | None  # None if it cannot be checked
    words: str

    @property
    def state(self) -> str:
        return "not checked" if self.met is None else "met" if self.met else "missed"


class BuybackDay(NamedTuple):
    """An issuer's purchases in one day, assessed."""

    purchases: tuple[Purchase, ...]
    findings: tuple[ConditionFinding, ...]

    @property
    def inside(self) -> bool:
        return not any(purchase.missed for purchase in self.purchases)

    @property
    def verdict(self) -> str:
        if not self.purchases:
            return "The issuer has bought nothing today."
        if self.inside:
            caveat = ", as far as can be checked" if any(finding.met is None for finding in self.findings) else ""
            return f"Today's purchases are inside the safe harbor{caveat}."
        missed = [finding.condition.lower() for finding in self.findings if finding.met is False]
        count = sum(bool(purchase.missed) for purchase in self.purchases)
        return (
            f"The whole day is outside the safe harbor: {counted(count, 'purchase')} missed the "
            f"{listed(missed, 'and')} {'conditions' if len(missed) > 1 else 'condition'}, and one is enough. "
            "The harbor is voluntary: only its protection is lost."
        )


def purchase_in(trade: Trade, time: Time, order: OrderView, *, first_print: bool = False) -> Purchase | None:
    """The order's part in a trade, if it is an issuer's purchase. Only the order's terms and quote price are read.

    `first_print`: nothing traded earlier in a day that began before the open, so this is the opening trade.
    """
    fills = [fill for fill in trade.fills if fill.id == order.id and fill.harbor]
    if not fills or (harbor := fills[0].harbor) is None:
        return None
    price, by_discretion = trade.price, any(fill.discretion_used is not None for fill in fills)
    if harbor.highest_safe_price is None:
        basis = Basis.NO_REFERENCE
    elif price <= (harbor.independent_bid or 0):
        passive = trade.aggressor is not order.side and trade.sale in (Sale.REGULAR, Sale.UNPRINTED)
        basis = Basis.PEGGED if order.terms.peg and passive and not by_discretion else Basis.AT_THE_BID
    elif harbor.covers(price):
        basis = Basis.LAST_SALE
    elif by_discretion:
        basis = Basis.DISCRETION
    elif trade.aggressor is None:
        basis = Basis.AUCTION
    elif trade.aggressor is order.side:
        basis = Basis.TOOK_OFFER
    elif order.terms.peg:
        basis = Basis.QUOTE_PRICE if price == order.entered_price else Basis.OWN_BID
    else:
        basis = Basis.BID_ALONE
    broker = order.broker or None
    auction = "opening" if first_print else _AUCTIONS.get(trade.sale, "")
    return Purchase(time, order.id, broker, sum(fill.shares for fill in fills), price, harbor, basis, auction)


class PurchaseFinder:
    """Finds an issuer's purchases. Give it each command's events, while the Exchange stands just after them."""

    def __init__(self, *, untraded: bool) -> None:
        """`untraded`: the day began before the open, and nothing has printed yet."""
        self.untraded = untraded

    def find(self, exchange: Exchange, events: Iterable[Event]) -> list[Purchase]:
        purchases = []
        for event in events:
            if type(event) is Trade:
                for order in map(exchange.order, dict.fromkeys(fill.id for fill in event.fills if fill.harbor)):
                    if order and (found := purchase_in(event, exchange.clock, order, first_print=self.untraded)):
                        purchases.append(found._replace(played=exchange.count))
                self.untraded = False
        return purchases


def buyback_day(setup: Setup, commands: Iterable[Command]) -> BuybackDay:
    exchange = Exchange(setup)
    finder = PurchaseFinder(untraded=setup.preopen)
    purchases = [purchase for command in commands for purchase in finder.find(exchange, exchange.apply(command))]
    return assess(purchases, exchange.conditions, setup.last_sale, setup.round_lot)


def buyback_summary(setup: Setup, commands: Sequence[Command]) -> Iterator[str]:
    """The verdict's lines, if the issuer bought. Only a scenario that names the issuer is played again to find out."""
    if any(map(_names_issuer, commands)) and (day := buyback_day(setup, commands)).purchases:
        yield f"Rule 10b-18. {day.verdict}"
        for finding in day.findings:
            yield f"  {finding.condition}, {finding.condition.paragraph}, {finding.state}: {finding.words}"


def _names_issuer(command: Command) -> bool:
    if type(command) is Enter:
        return command.terms.issuer
    return type(command) is Amend and ("issuer", True) in command.changes


def cutoff(conditions: Conditions, price: Price | None) -> Time:
    """From when purchases miss the timing condition: (b)(2). The price turns ADTV in shares into dollars."""
    liquid = (conditions.adtv or 0) * (price or 0) >= _LIQUID_ADTV and (conditions.float or 0) >= _LIQUID_FLOAT
    return LIQUID_CUTOFF if liquid else _OTHER_CUTOFF


def is_block(shares: int, price: Price, adtv: int, round_lot: int = ROUND_LOT) -> bool:
    """Whether it is a block under (a)(5): $200,000; or 5,000 shares and $50,000; or 20 round lots and 150% of ADTV."""
    cost, large_for_adtv = shares * price, shares >= 20 * round_lot and 2 * shares >= 3 * adtv
    return cost >= 200_000 * DOLLAR or (shares >= 5_000 and cost >= 50_000 * DOLLAR) or large_for_adtv


def assess(
    purchases: Sequence[Purchase], conditions: Conditions, price: Price | None = None, round_lot: int = ROUND_LOT
) -> BuybackDay:
    """Test each purchase against the conditions. `price` is yesterday's; without one, the first purchase's is used."""
    ends = cutoff(conditions, price or (purchases[0].price if purchases else None))
    limit = None if conditions.adtv is None else conditions.adtv // 4  # (b)(4)
    brokers = list({each.broker.casefold(): each.broker for each in purchases if each.broker}.values())
    one_block = len(purchases) == 1 and is_block(
        purchases[0].shares, purchases[0].price, conditions.adtv or 0, round_lot
    )
    assessed, total = [], 0
    for purchase in purchases:
        total += purchase.shares
        missed: dict[Condition, str] = {}
        if purchase.broker and purchase.broker.casefold() != brokers[0].casefold():
            missed[Condition.BROKER] = f"{sentence(_broker_name(brokers[0]))} had already bought for the issuer today."
        if purchase.auction:
            missed[Condition.TIMING] = f"It was in the {purchase.auction} trade."
        elif purchase.time >= ends:
            missed[Condition.TIMING] = f"It was in the last {(CLOSING_BELL - ends) // MINUTE} minutes."
        if not purchase.harbor.covers(purchase.price):
            missed[Condition.PRICE] = str(purchase.basis)
        if limit is not None and total > limit and not one_block:
            missed[Condition.VOLUME] = f"It brought the day to {total:,} shares, over the {limit:,} allowed."
        assessed.append(
            purchase._replace(missed=tuple(missed), reason=" ".join(missed.values()) or str(purchase.basis))
        )

    def finding(condition: Condition, words: str) -> ConditionFinding:
        if condition is Condition.VOLUME and limit is None:
            return ConditionFinding(condition, None, words)
        return ConditionFinding(condition, not any(condition in each.missed for each in assessed), words)

    findings = (
        finding(Condition.PRICE, _price_words(purchases)),
        finding(Condition.TIMING, _timing_words(assessed, ends)),
        finding(Condition.VOLUME, _volume_words(total, limit, one_block)),
        finding(Condition.BROKER, _broker_words(brokers)),
    )
    return BuybackDay(tuple(assessed), findings)


def _price_words(purchases: Sequence[Purchase]) -> str:
    above = sum(purchase.shares for purchase in purchases if not purchase.harbor.covers(purchase.price))
    if above:
        return f"{above:,} of {sum(purchase.shares for purchase in purchases):,} shares were above the safe price."
    return "Nothing bought above the safe price."


def _timing_words(assessed: Sequence[Purchase], ends: Time) -> str:
    rule = f"Not the opening trade, nor from {format_time(ends)[:5]}."
    if first := next((each for each in assessed if Condition.TIMING in each.missed), None):
        time = format_time(first.time - first.time % SECOND)
        return f"{rule} {first.id} bought {f'in the {first.auction} trade' if first.auction else f'at {time}'}."
    return rule


def _volume_words(total: int, limit: int | None, one_block: bool) -> str:
    if limit is None:
        return f"{total:,} shares bought. The limit is 25% of ADTV, which has not been given (set adtv=SHARES)."
    if one_block and total > limit:
        allowed = "allowed once a week, with nothing else that day"
        return f"{total:,} shares is over 25% of ADTV, but is one block: {allowed}."
    return f"{total:,} shares bought, of the {limit:,} that are 25% of ADTV."


def _broker_words(brokers: Sequence[str]) -> str:
    if len(brokers) > 1:
        return f"{sentence(listed(map(_broker_name, brokers), 'and'))} each bought for the issuer."
    return f"Only one may buy in a day{f': {_broker_name(brokers[0])}' if brokers else ''}."


def _broker_name(broker: str) -> str:
    return "you" if broker.casefold() == DEFAULT_BROKER else f"broker {broker}"
