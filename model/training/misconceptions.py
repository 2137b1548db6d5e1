"""The things that newcomers believe, each as a rule that predicts an answer.

A wrong answer is put down to a misconception only if that rule would have given the very same answer. Many are worked
out by running the market again without the term that the learner overlooked.
"""

from collections.abc import Callable, Iterator, Sequence
from typing import Any, Final, NamedTuple, TypeAlias

from floorsim.model.commands import Amend, At, Away, AwayTrade, Command, Desk, Enter
from floorsim.model.events import Phase
from floorsim.model.exchange.views import OrderView
from floorsim.model.prices import BUY, ROUND_LOT, SELL, Price, Side
from floorsim.model.reasons import Why
from floorsim.model.rulebooks import RULEBOOKS
from floorsim.model.scenario.figures import Figures
from floorsim.model.scenario.lesson_lines import Ask
from floorsim.model.training.subjects import ACCEPTED, INSIDE, NO, OUTSIDE, REFUSED, YES, Answer, measure, most_of
from floorsim.model.training.trial import Trial

Predictor: TypeAlias = Callable[[Ask, Trial], Iterator[Answer]]  # it yields nothing where it has no opinion

_QUOTES: Final = {"nbb": BUY, "best-bid": BUY, "nbo": SELL, "best-offer": SELL}
_SHARING: Final = ("fills", "most", "trades")


class Misconception(NamedTuple):
    """The belief and the truth are written for a buyer, with {ceiling} and the like mirrored for a seller."""

    key: str
    belief: str
    truth: str
    predict: Predictor


# Pegs


def _peg(ask: Ask, trial: Trial) -> OrderView | None:
    order = trial.order(ask.ids[0]) if ask.subject == "price" else None
    return order if order and order.terms.peg and order.left else None


def _passed_over(trial: Trial, order: OrderView, *kinds: Why) -> list[Any]:
    placement = trial.after.placement(order.id)
    reasons = (placement.reason, *placement.passed_over) if placement else ()
    return [reason.figures["best"] for reason in reasons if reason.kind in kinds and reason.figures["best"]]


def _joins(*kinds: Why) -> Predictor:
    """It expects the peg at a price that was passed over for one of these reasons."""

    def predict(ask: Ask, trial: Trial) -> Iterator[Answer]:
        if order := _peg(ask, trial):
            yield from _passed_over(trial, order, *kinds)

    return predict


def _stops_at_cap(ask: Ask, trial: Trial) -> Iterator[Answer]:
    if (order := _peg(ask, trial)) and _passed_over(trial, order, Why.ABOVE_CEILING, Why.BELOW_FLOOR):
        yield order.cap


def _stays(ask: Ask, trial: Trial) -> Iterator[Answer]:
    if (order := _peg(ask, trial)) and (old := trial.before.order(order.id)) and trial.after.phase is Phase.OPEN:
        yield old.price


def _frozen_by_halt(ask: Ask, trial: Trial) -> Iterator[Answer]:
    if (order := _peg(ask, trial)) and (old := trial.before.order(order.id)) and trial.after.phase is Phase.HALTED:
        yield old.price


def _goes_home(ask: Ask, trial: Trial) -> Iterator[Answer]:
    if order := _peg(ask, trial):
        yield order.entered_price


def _gives_up(ask: Ask, trial: Trial) -> Iterator[Answer]:
    if _peg(ask, trial):
        yield None


# Sharing a trade


def _queue(ask: Ask, trial: Trial) -> tuple[list[OrderView], int]:
    """The orders that stood at the price of the only trade, in time order, and the shares that they shared."""
    if ask.subject not in _SHARING or len({trade.price for trade in trial.trades}) != 1:
        return [], 0
    trade, side = trial.trades[0], trial.entry(ask.ids[0]).side
    shares = sum(each.shares for each in trial.trades)
    return trial.before.orders_at(side, trade.price) if trade.aggressor is side.opposite else [], shares


def _sharing(share: Callable[[Sequence[OrderView], int], list[int]]) -> Predictor:
    def predict(ask: Ask, trial: Trial) -> Iterator[Answer]:
        orders, shares = _queue(ask, trial)
        if len(orders) > 1 and (parts := share(orders, shares)):
            gets = {order.id.casefold(): got for order, got in zip(orders, parts, strict=True)}
            asked = [gets.get(id.casefold(), 0) for id in ask.ids]
            answers = {"fills": asked[0], "trades": YES if asked[0] else NO}
            yield most_of(trial, ask.ids, asked) if ask.subject == "most" else answers[ask.subject]

    return predict


def _in_time(orders: Sequence[OrderView], shares: int) -> list[int]:
    gets: list[int] = []
    for order in orders:
        gets.append(min(order.left, shares - sum(gets)))
    return gets


def _by_size(orders: Sequence[OrderView], shares: int) -> list[int]:
    total = sum(order.left for order in orders)
    return [(shares * order.left // total + ROUND_LOT // 2) // ROUND_LOT * ROUND_LOT for order in orders]


def _by_order(orders: Sequence[OrderView], shares: int) -> list[int]:
    shared_seat = len({order.owner for order in orders}) < len(orders)
    return [shares // len(orders)] * len(orders) if shared_seat else []


def _without_setter(orders: Sequence[OrderView], shares: int) -> list[int]:
    return [shares // len(orders)] * len(orders) if any(order.priority for order in orders) else []


def _only_shown(ask: Ask, trial: Trial) -> Iterator[Answer]:
    order = trial.before.order(ask.ids[0]) if ask.subject == "fills" else None
    if order and 0 < order.shown < trial.filled(order.id):
        yield order.shown


def _no_refill(ask: Ask, trial: Trial) -> Iterator[Answer]:
    if ask.subject == "shown" and (order := trial.before.order(ask.ids[0])):
        yield max(order.shown - trial.filled(order.id), 0)


# Discretion and auctions


def _dquote(ask: Ask, trial: Trial) -> OrderView | None:
    """The d-Quote whose price is asked, as it stood before an ordinary trade."""
    if ask.subject != "trade-price" or not trial.trades or trial.trades[0].aggressor is None:
        return None
    ids = ask.ids or [fill.id for fill in trial.trades[0].fills]
    return next((order for id in ids if (order := trial.before.order(id)) and order.reach), None)


def _full_range(ask: Ask, trial: Trial) -> Iterator[Answer]:
    if order := _dquote(ask, trial):
        yield order.reach


def _no_contest(ask: Ask, trial: Trial) -> Iterator[Answer]:
    if _dquote(ask, trial) and trial.trades[0].reason.kind is Why.CONTEST_RAISED:
        yield trial.trades[0].reason.figures["base"]


def _matches_rival(ask: Ask, trial: Trial) -> Iterator[Answer]:
    if (order := _dquote(ask, trial)) and trial.trades[0].reason.kind is Why.CONTEST_RAISED:
        rivals = trial.before.orders(Desk.BROKER)
        yield from (each.reach for each in rivals if each.side is order.side and each.reach and each.id != order.id)


def _full_reach(ask: Ask, trial: Trial) -> Iterator[Answer]:
    order = trial.order(ask.ids[0]) if ask.subject == "reach" else None
    if order and order.price and order.terms.discretion and order.reach:
        yield order.price + order.side * order.terms.discretion


def _fixed_reach(ask: Ask, trial: Trial) -> Iterator[Answer]:
    order = trial.before.order(ask.ids[0]) if ask.subject == "reach" else None
    if order and order.terms.peg and order.terms.discretion and order.entered_price:
        yield from (order.reach, order.entered_price + order.side * order.terms.discretion)


def _in_auction(price: Callable[[Ask, Trial], Price | None]) -> Predictor:
    def predict(ask: Ask, trial: Trial) -> Iterator[Answer]:
        if ask.subject == "trade-price" and trial.trades and trial.trades[0].aggressor is None:
            yield from filter(None, [price(ask, trial)])

    return predict


def _own_limit(ask: Ask, trial: Trial) -> Iterator[Answer]:
    if ask.subject == "trade-price" and ask.ids and not (order := trial.entry(ask.ids[0])).terms.peg:
        yield from filter(None, [order.price])


def _terms_bind_everywhere(ask: Ask, trial: Trial) -> Iterator[Answer]:
    if ask.subject in ("fills", "trades"):
        terms, fills = trial.entry(ask.ids[0]).terms, trial.fills(ask.ids[0])
        if (terms.mts or terms.contra_min) and fills and not any(fill.discretion_used for _, fill in fills):
            yield 0 if ask.subject == "fills" else NO


def _everything_counts(ask: Ask, trial: Trial) -> Iterator[Answer]:
    if ask.subject == "imbalance":
        yield abs(sum(order.side * order.left for order in trial.after.orders()))


def _refused_for(*kinds: Why) -> Predictor:
    def predict(ask: Ask, trial: Trial) -> Iterator[Answer]:
        if ask.subject == "accepted" and any(event.reason.kind in kinds for event in trial.results[-1]):
            yield ACCEPTED

    return predict


def _one_cutoff(ask: Ask, trial: Trial) -> Iterator[Answer]:
    late = any(isinstance(command, At) for command in trial.scene + trial.coming) and trial.after.phase is Phase.OPEN
    if ask.subject == "accepted" and late and isinstance(trial.coming[-1], Enter):
        yield REFUSED


# Quotes and buybacks


def _any_order_quotes(ask: Ask, trial: Trial) -> Iterator[Answer]:
    if side := _QUOTES.get(ask.subject):
        national = ask.subject.startswith("nb")
        rows = (row for row in trial.after.depth(side) if row.ordinary or row.pegged or row.reserve or national)
        yield from [row.price for row in rows][:1]


def _wrong_side(ask: Ask, trial: Trial) -> Iterator[Answer]:
    order = trial.coming[-1]
    if ask.subject == "trade-price" and isinstance(order, Enter) and order.price is None and not order.terms.peg:
        own = trial.before.nbbo()[order.side is SELL]
        yield from filter(None, [own and own.price, trial.before.last_sale])


def _safe(part: Callable[[Trial], Price | None]) -> Predictor:
    def predict(ask: Ask, trial: Trial) -> Iterator[Answer]:
        if ask.subject == "safe-price":
            yield part(trial)

    return predict


def _last_sale_caps(ask: Ask, trial: Trial) -> Iterator[Answer]:
    yield from _safe(lambda trial: trial.after.harbor().independent_sale)(ask, trial)
    if ask.subject == "harbor" and (fills := trial.fills(ask.ids[0])):
        under = (price <= ((fill.harbor and fill.harbor.independent_sale) or 0) for price, fill in fills)
        yield INSIDE if all(under) else OUTSIDE


def _pegs_are_safe(ask: Ask, trial: Trial) -> Iterator[Answer]:
    if ask.subject == "harbor" and trial.entry(ask.ids[0]).terms.peg and trial.fills(ask.ids[0]):
        yield INSIDE


# The same market, without something


def _rerun(change: Callable[[Command], Command | None], subjects: Sequence[str] = ()) -> Predictor:
    def predict(ask: Ask, trial: Trial) -> Iterator[Answer]:
        if (not subjects or ask.subject in subjects) and (other := trial.altered(change)):
            yield measure(ask, other)

    return predict


def _without(*names: str, subjects: Sequence[str] = ()) -> Predictor:
    def change(command: Command) -> Command:
        if isinstance(command, Enter):
            defaults = type(command.terms)._field_defaults
            return command._replace(terms=command.terms._replace(**{name: defaults[name] for name in names}))
        if isinstance(command, Amend):
            return command._replace(changes=tuple(each for each in command.changes if each[0] not in names))
        return command

    return _rerun(change, subjects)


def _no_hidden(command: Command) -> Command | None:
    return None if isinstance(command, Enter) and command.terms.display == 0 else command


def _under(year: int) -> Predictor:
    def predict(ask: Ask, trial: Trial) -> Iterator[Answer]:
        if year != trial.setup.rulebook:
            other = trial.under(year)
            if all(other.order(id) for id in ask.ids):  # a rejected order is no answer
                yield measure(ask, other)

    return predict


_TRADING: Final = (*_SHARING, "trade-price")
_M: Final = Misconception

# The most telling first: an answer that two of them predict is put down to the earlier one.
# fmt: off
MISCONCEPTIONS: Final = (
    _M("stops-at-cap", "A peg stops at its {ceiling}",
       "The {ceiling} only limits which {bid}s it may join. With no one to join there, it has no reason to be there.",
       _stops_at_cap),
    _M("ignores-cap", "A peg follows the {NBB} anywhere",
       "It follows only within its range, from the quote price to the {ceiling}.",
       _joins(Why.ABOVE_CEILING, Why.BELOW_FLOOR, Why.AT_QUOTE_PRICE)),
    _M("ignores-peg-size", "A peg joins any {bid}, however large or small",
       "It passes over a price that fails its size test.", _joins(Why.TOO_FEW_SHARES, Why.TOO_MANY_SHARES)),
    _M("joins-a-lock", "A peg joins a {bid} that locks the market",
       "Under the 2011 rules it passes over any price that would meet the Exchange's best {offer}.",
       _joins(Why.WOULD_LOCK)),
    _M("pegs-to-anything", "A peg follows any order at all",
       "It follows only a round lot that a non-pegging order shows.",
       _joins(Why.ONLY_PEGS_THERE, Why.NO_ROUND_LOT_THERE, Why.JOINS_BEST_ANCHOR)),
    _M("halt-freezes", "A halt leaves a peg where it was",
       "Pegging needs a live quote. Until trading resumes, the order stands at its quote price.", _frozen_by_halt),
    _M("time-priority", "Time priority decides",
       "On this floor, coming first does not get you filled first. Participants at one price take turns.",
       _sharing(_in_time)),
    _M("no-setter", "Everyone at a price shares equally",
       "The order that set the price takes its 15% before the turns begin.", _sharing(_without_setter)),
    _M("seat-per-order", "Each order gets its own turn",
       "Turns go to participants. A broker has one seat, and all public orders share one.", _sharing(_by_order)),
    _M("pro-rata", "A bigger order gets a bigger share",
       "Each turn is 100 shares, whatever the size of the order.", _sharing(_by_size)),
    _M("full-range", "Discretion always pays its full range",
       "The range is the most that it may use. It uses the least that gets the shares.", _full_range),
    _M("no-contest", "A d-Quote always trades at the {seller}'s limit",
       "That holds only while no rival wants the same shares.", _no_contest),
    _M("matches-rival", "Matching a rival's reach is enough",
       "At that price you would have to share. It takes one cent more to win.", _matches_rival),
    _M("reach-past-cap", "Discretion can pass the {ceiling}",
       "The {ceiling} and the limit bind the discretion as well as the peg.", _full_reach),
    _M("fixed-reach", "Discretion stays where it was entered",
       "It is measured from wherever the peg stands now.", _fixed_reach),
    _M("own-limit", "An order trades at the price written on it",
       "That price is where it waits. An auction has one price for all, and discretion goes to meet the other side.",
       _own_limit),
    _M("opens-at-last-sale", "An auction trades at the last sale",
       "It moves as far from there as it must to match the most shares.",
       _in_auction(lambda ask, trial: trial.before.last_sale)),
    _M("only-shown-trades", "Only the shown shares can trade",
       "Reserve trades too, as soon as the shown shares at that price are gone.", _only_shown),
    _M("no-refill", "Shown shares stay used up", "They are topped up from the reserve after each trade.", _no_refill),
    _M("reserve-is-equal", "Hidden shares rank with shown ones",
       "Every shown share at a price trades before any hidden one.", _without("display", subjects=_SHARING)),
    _M("terms-bind-everywhere", "A size condition guards every fill",
       "It guards only the use of discretion. At its own price, a d-Quote is a firm {bid}.", _terms_bind_everywhere),
    _M("ignores-size-terms", "A d-Quote takes anything within reach",
       "It uses discretion only when its size conditions are met.", _without("mts", "contra_min", "contra_max")),
    _M("endless-discretion", "Discretion covers the whole order",
       "It covers only the shares that you gave it. The rest is a plain e-Quote.", _without("discretion_size")),
    _M("ignores-mtv", "A block order takes whatever is there",
       "It does nothing until enough shares are there to meet its minimum triggering volume.", _without("mtv")),
    _M("hidden-does-not-count", "What is not shown does not count",
       "The Exchange's systems count undisplayed shares, though no one can see them.", _rerun(_no_hidden, _TRADING)),
    _M("g-on-parity", "A G-Quote takes its turn like any other",
       "A member's own order yields to everyone else at its price.", _without("g")),
    _M("any-order-quotes", "Any order makes a quote",
       "A price is quoted only when at least 100 shares show there.", _any_order_quotes),
    _M("wrong-side", "A market order gets the last sale, or the price on its own side",
       "It must trade with someone who is waiting: a seller gets the bid, and a buyer pays the offer.", _wrong_side),
    _M("pegs-are-safe", "A pegged buyback is always inside the safe harbor",
       "It is safe while it stands on an independent bid. Discretion, or its own quote price, can take it higher.",
       _pegs_are_safe),
    _M("last-sale-caps", "The issuer may never pay more than the last sale",
       "It may pay the higher of the last independent sale and the highest independent bid.", _last_sale_caps),
    _M("bid-caps", "The issuer may never pay more than the best bid",
       "It may pay the higher of the last independent sale and the highest independent bid.",
       _safe(lambda trial: trial.after.harbor().independent_bid)),
    _M("own-bid-counts", "The issuer's own bid counts", "Only bids and sales that are independent of the issuer count.",
       _without("issuer", subjects=("safe-price",))),
    _M("only-the-exchange", "Only the Exchange's own prices count",
       "Other markets' quotes are part of the national market, and the Exchange must respect them.",
       _rerun(lambda command: None if isinstance(command, Away | AwayTrade) else command)),
    _M("no-discretion", "A d-Quote counts only at the price that it shows",
       "Unseen, it stands ready at every price out to its reach.",
       _without("discretion", subjects=(*_TRADING, "imbalance"))),
    _M("all-orders-count", "The imbalance is all the buys less all the sells",
       "It counts only the shares that would trade in the auction at the reference price.", _everything_counts),
    _M("opens-at-will", "The DMM may open whenever orders match",
       "A large move needs an indication first, and time for the market to answer it.",
       _refused_for(Why.NEEDS_INDICATION, Why.WAIT_AFTER_FIRST_INDICATION, Why.WAIT_AFTER_LAST_INDICATION,
                    Why.OUTSIDE_INDICATION, Why.HALT_NEEDS_INDICATION)),
    _M("until-the-bell", "Orders can be entered and cancelled until the bell",
       "The close has cut-offs: 15:45 for on-close orders, and 15:59:50 for d-Quotes and pegs.",
       _refused_for(Why.ON_CLOSE_TOO_LATE, Why.ON_CLOSE_NEEDS_ERROR, Why.ON_CLOSE_FROZEN, Why.DQUOTE_TOO_LATE)),
    _M("one-cutoff", "Nothing can join the close after 15:45",
       "An order that offsets a mandatory imbalance can, and so can a d-Quote on either side.", _one_cutoff),
    *(_M(f"rules-of-{year}", f"The {year} rules apply", f"That is the answer under the {year} rules.", _under(year))
      for year in sorted(RULEBOOKS, reverse=True)),
    _M("stays", "A peg keeps the price that it has",
       "It looks again after every change, and moves back as readily as forward.", _stays),
    _M("goes-home", "A peg waits at its quote price",
       "The quote price is its last resort. It joins the best {bid} that it can find in its range.", _goes_home),
    _M("gives-up", "A peg with nothing to follow leaves the market",
       "It stays in the market, at another {bid} in its range or at its quote price.", _gives_up),
)
# fmt: on
BY_KEY: Final = {misconception.key: misconception for misconception in MISCONCEPTIONS}


def behind(given: Answer, ask: Ask, trial: Trial) -> Misconception | None:
    """The known misconception that predicts this wrong answer, in words for the side that was asked about."""
    side: Side = trial.entry(ask.ids[0]).side if ask.ids else _QUOTES.get(ask.subject, BUY)
    words = Figures({"side": side})
    for each in MISCONCEPTIONS:
        if given in each.predict(ask, trial):
            return each._replace(belief=each.belief.format_map(words), truth=each.truth.format_map(words))
    return None
