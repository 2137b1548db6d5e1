"""Quotes, depth and the next auction, read from the working state into the values of model/views.py."""

from itertools import islice

from floorsim.model.commands import Close, Method, Open, Resume
from floorsim.model.events import Phase, Sale
from floorsim.model.exchange.auctions import call, imbalance_feed, indications, opening
from floorsim.model.exchange.auctions.call import Auction
from floorsim.model.exchange.core.book import BookSide
from floorsim.model.exchange.core.order import NO_PRICE
from floorsim.model.exchange.rules import manual_trade
from floorsim.model.exchange.state import State
from floorsim.model.prices import Lot
from floorsim.model.reasons import Reason
from floorsim.model.views import AuctionView, DepthRow


def exchange_best(book: BookSide) -> Lot | None:
    return None if book.best == NO_PRICE else Lot(book.levels[book.best].shown, abs(book.best))


def national_best(book: BookSide) -> Lot | None:
    signed_price = book.national_best
    if signed_price == NO_PRICE:
        return None
    own = book.levels[signed_price].shown if signed_price == book.best else 0
    return Lot(own + book.away.sizes.get(signed_price, 0), abs(signed_price))


def depth(book: BookSide, levels: int | None) -> list[DepthRow]:
    away, rows = book.away.sizes, []
    for price in sorted({*islice(reversed(book.prices), levels), *away}, reverse=True)[:levels]:
        if level := book.levels.get(price):
            unpegged, reserve = level.shown - level.pegged, level.left - level.shown
            rows.append(DepthRow(abs(price), unpegged, level.pegged, reserve, away.get(price, 0)))
        else:
            rows.append(DepthRow(abs(price), 0, 0, 0, away[price]))
    return rows


def next_auction(state: State) -> AuctionView | None:
    if state.is_closed:
        return None
    is_opening = state.phase.awaits_opening
    sale = opening.sale_of(state) if is_opening else Sale.MANUAL if state.phase is Phase.SLOW else Sale.CLOSING
    if sale is Sale.MANUAL:
        routes, interest = manual_trade.plan(state)
    else:
        routes, interest = [], Auction(state, call.interest(state, sale), sale)
    reference = indications.reference_price(state)
    obstacles: dict[Open | Resume | Close, tuple[Reason, ...]]
    if is_opening:
        obstacles = {Open(method): tuple(opening.obstacles(state, method, interest)) for method in Method}
    else:
        obstacle = interest.obstacle(reference)
        obstacles = {Resume() if sale is Sale.MANUAL else Close(): (obstacle,) if obstacle else ()}
    price = interest.clearing_price(reference)
    return AuctionView(
        sale=sale,
        curves=interest.curves.points,
        market_buys=interest.curves.market_buys,
        market_sells=interest.curves.market_sells,
        reference=reference,
        price=price,
        paired=interest.matched(price) if price else 0,
        imbalance=imbalance_feed.imbalance(state, interest),
        mandatory=state.mandatory,
        indication=state.indications[-1] if state.indications else None,
        allowed=indications.applicable_range(state) if is_opening else None,
        obstacles=obstacles,
        routed=sum(fill.shares for fill in routes),
    )
