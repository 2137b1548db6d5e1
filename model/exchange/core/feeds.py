"""Quotes and prints that come from outside: other markets', and a replayed day's."""

from floorsim.model.commands import NO_QUOTE, Away, AwayTrade, Desk, Enter, ReplayQuote, ReplayTrade, SaleCondition
from floorsim.model.events import EXCHANGE, FACILITY, TRADE, Sale
from floorsim.model.exchange.auctions import recorded
from floorsim.model.exchange.core import replayed_quotes, trades, validation
from floorsim.model.exchange.core.incoming import Incoming
from floorsim.model.exchange.core.matching import execute
from floorsim.model.exchange.core.order import Order
from floorsim.model.exchange.state import State
from floorsim.model.prices import MAX_PRICE, MIN_PRICE, Price, Side
from floorsim.model.reasons import Why


def away_quote(state: State, command: Away) -> None:
    venue, bid, offer = command
    for lot in (bid, offer):
        if lot and lot != NO_QUOTE:
            validation.check_size(state, lot.size)
            validation.check_tick(state, lot.price)
    venue = _away_venue(state, venue)
    if bid:
        state.bids.away.update(venue, bid.price, bid.size)
    if offer:
        state.offers.away.update(venue, -offer.price, offer.size)


def away_trade(state: State, command: AwayTrade) -> None:
    _check_print(state, command)
    venue = _away_venue(state, command.venue)
    if command.condition is SaleCondition.TAPE_ONLY:
        trades.print_only(state, venue, command.price, command.size, None, Sale.LATE, state.reason(Why.TAPE_ONLY_PRINT))
        return
    sale = Sale.LATE if command.condition else Sale.REGULAR
    trades.print_only(state, venue, command.price, command.size, None, sale, state.reason(Why.AWAY_PRINT, venue=venue))
    state.independent_sale = command.price


def replay_quote(state: State, command: ReplayQuote) -> None:
    validation.check_not_closed(state, "quote")
    for lots in command:
        for lot in lots or ():
            validation.check_size(state, lot.size)
            validation.check_tick(state, lot.price)
    for book, lots in zip((state.bids, state.offers), command, strict=True):
        if lots is not None:
            replayed_quotes.replace(state, book, lots)


def replay_trade(state: State, command: ReplayTrade) -> None:
    """The print goes on the tape whole. A regular one also acts as an ISO, so that the orders here share in it."""
    _check_print(state, command)
    side, size, price, condition = command
    if condition is SaleCondition.TAPE_ONLY:
        trades.print_only(state, EXCHANGE, price, size, side, Sale.LATE, state.reason(Why.TAPE_ONLY_PRINT))
        return
    if command.is_auction and not state.is_closed:
        recorded.run(state, command)
        return
    late = condition is SaleCondition.SOLD_LAST
    for_the_issuer = _sweep(state, side, size, price) if side and not late and state.is_open else 0
    sale = Sale.LATE if late else Sale.AUCTION if side is None else Sale.REGULAR
    reason = state.rulebook.reasons[Why.SOLD_LAST_PRINT if late else Why.REPLAYED_PRINT]
    trades.print_only(state, EXCHANGE, price, size, side, sale, reason)
    state.last_sale = price
    trades.note_last_sale(state, price, size)
    if for_the_issuer < size:
        state.independent_sale = price


def _sweep(state: State, side: Side, size: int, price: Price) -> int:
    """Trade a print with the resting orders, and say how many of its shares went to the issuer's."""
    before, book = state.issuer_shares, state.books[side].contra
    quoted = replayed_quotes.before_a_print(state, book, book.side * price) if state.setup.quotes_stand else {}
    order = Order(Enter(Desk.PUBLIC, TRADE, side, size, price), "", state.next_seq())
    incoming = Incoming(state, order, order.quote_price, state.reason(Why.INCOMING), iso=True)
    incoming.sale = Sale.UNPRINTED
    execute(state, incoming)
    replayed_quotes.after_a_print(state, book, quoted)
    return state.issuer_shares - before


def _away_venue(state: State, name: str) -> str:
    """A trade's venue is all that tells it from one made here."""
    venue = name.upper()
    if venue in (EXCHANGE, FACILITY):
        raise state.refusal(Why.NOT_AN_AWAY_VENUE, venue=venue)
    return venue


def _check_print(state: State, command: AwayTrade | ReplayTrade) -> None:
    validation.check_size(state, command.size)
    if not 0 < command.price <= MAX_PRICE:
        raise state.refusal(Why.OFF_TICK, price=command.price, tick=MIN_PRICE)
