"""The book after a given count of commands, as one role may know it."""

from floorsim.model.blotter import Blotter
from floorsim.model.clock import Time
from floorsim.model.commands import Conditions, Desk, HaltKind, Setup, Whereabouts
from floorsim.model.events import (
    BLOCK,
    Allocated,
    Called,
    Event,
    Fill,
    Harbor,
    Imbalance,
    Moved,
    Phase,
    PhaseChanged,
    Placed,
    Published,
    Stayed,
    Trade,
)
from floorsim.model.exchange import Exchange
from floorsim.model.prices import BUY, Lot, Price, Side
from floorsim.model.reasons import Reason, Why
from floorsim.model.rulebooks import DQUOTES_IN_IMBALANCE, RULEBOOKS, AwayAnchors, Rulebook
from floorsim.model.session.replay import Replay
from floorsim.model.views import AuctionView, DepthRow, LastTick, OrderView, Placement, Quote
from floorsim.model.visibility import redaction
from floorsim.model.visibility.roles import Role, Seat
from floorsim.model.visibility.visible_book import VisibleBook, exchange_from


class BookView:
    """The `Exchange`'s queries, filtered. What the role may not know is left out, as if it were not there."""

    def __init__(self, replay: Replay, count: int, role: Role) -> None:
        self._replay, self.record, self.count, self.role = replay, replay.record, count, role

    @property
    def _exchange(self) -> Exchange:
        return self._replay.exchange(self.count)

    @property
    def _sees_dmm(self) -> bool:
        return self.role.seat in (Seat.DMM, Seat.INSTRUCTOR)

    # What everyone knows

    @property
    def setup(self) -> Setup:
        return self.record.setup

    @property
    def rulebook(self) -> Rulebook:
        return RULEBOOKS[self.setup.rulebook]

    @property
    def clock(self) -> Time:
        return self.record.times[self.count]

    @property
    def phase(self) -> Phase:
        return self._exchange.phase

    @property
    def unopened(self) -> bool:
        return self._exchange.unopened

    @property
    def halt(self) -> HaltKind | None:
        return self._exchange.halt

    @property
    def last_sale(self) -> Price | None:
        return self._exchange.last_sale

    @property
    def last_tick(self) -> LastTick | None:
        return self._exchange.last_tick

    @property
    def permitted_price(self) -> Price | None:
        return self._exchange.permitted_price

    @property
    def autoquote(self) -> bool:
        return self._exchange.autoquote

    @property
    def conditions(self) -> Conditions:
        return self._exchange.conditions

    @property
    def lrps(self) -> tuple[Price, Price] | None:
        return self._exchange.lrps

    def bbo(self) -> Quote:
        return self._exchange.bbo()

    def nbbo(self) -> Quote:
        return self._exchange.nbbo()

    def away_quotes(self) -> dict[str, Quote]:
        return self._exchange.away_quotes()

    def whereabouts(self, broker: str) -> Whereabouts:
        return self._exchange.whereabouts(broker)

    # The book

    def depth(self, side: Side, levels: int | None = None) -> list[DepthRow]:
        """Best first. Others' pegged shares count as ordinary, and only the reserve that the role knows of is there."""
        if self.role.sees_all:
            return self._exchange.depth(side, levels)
        orders = self._exchange.orders(Desk.BROKER) if self.role.owners else ()
        floor = (order for order in orders if order.side is side)
        return redaction.depth(self.role, self._exchange.depth(side), floor, self.setup.round_lot)[:levels]

    def order(self, id: str) -> OrderView | None:
        order = self._exchange.order(id)
        return order if order and self._sees(order) else None

    def orders(self, desk: Desk | None = None) -> list[OrderView]:
        """The open orders that the role sees in full. For BROKER or BLOCK it is cheap; the Book is long."""
        exchange = self._exchange
        if self.role.seat is Seat.PUBLIC:
            return []
        if desk:
            orders = exchange.orders(desk)
        else:
            orders = exchange.orders() if self._sees_dmm else exchange.orders(Desk.BROKER) + exchange.orders(Desk.BLOCK)
        return [order for order in orders if self._sees(order)]

    def stops(self) -> list[OrderView]:
        return self._exchange.stops() if self._sees_dmm else []

    def wheel(self, side: Side, price: Price) -> tuple[str, ...]:
        return tuple(owner for owner in self._exchange.wheel(side, price) if self.role.sees(owner))

    def ccs(self, side: Side) -> list[Lot]:
        return self._exchange.ccs(side) if self._sees_dmm else []

    def harbor(self, id: str = "") -> Harbor | None:
        """For this order, or the issuer's latest. It tells pegs from other bids, so a role needs an issuer's order."""
        if self.role.sees_all:
            return self._exchange.harbor(id)
        ids = [id] if id else reversed(self.record.mine.seen_by(self.role, self.count))
        order = next((order for order in map(self.order, ids) if order and order.terms.issuer), None)
        return self._exchange.harbor(order.id) if order else None

    def placement(self, id: str) -> Placement | None:
        """Why an order stands where it does and, for a peg, each better price that it passed over."""
        order = self.order(id)
        real = self._exchange.placement(id) if order else None
        if order is None or real is None or self.role.sees_all:
            return real
        if order.terms.peg and self.phase is Phase.OPEN:
            # If what the broker can see explains the price, it learns no more. If not, the price itself has told it.
            apparent = self.visible_exchange().placement(id)
            if apparent and apparent.price == real.price:
                return apparent
        passed = (reason for reason in real.passed_over if reason.kind is not Why.NO_ROUND_LOT_THERE)
        return Placement(real.price, self._reason(real.reason), tuple(map(self._reason, passed)))

    def _pegged_prices(self, side: Side) -> list[Price]:
        """Prices that a broker knows to be quoted by pegs alone, because a peg of its own would otherwise be there."""
        bid, offer = self.bbo()
        contra = (offer if side is BUY else bid) if self.rulebook.pegs_avoid_locking else None
        known = set()
        for order in self.orders(Desk.BROKER):
            terms = order.terms
            if order.side is not side or not (terms.peg and order.cap) or terms.peg_min or terms.peg_max:
                continue
            place = self._exchange.placement(order.id)
            for reason in place.passed_over if place else ():
                if reason.kind is Why.ONLY_PEGS_THERE and isinstance(price := reason.figures["best"], int):
                    locks = contra and side * (price - contra.price) >= 0
                    if side * (order.cap - price) >= 0 and not locks:
                        known.add(price)
        return sorted(known)

    def held_back(self, id: str) -> Reason | None:
        """Why a d-Quote is not taking the contra interest within its reach: of that interest, what the role can see."""
        order = self.order(id)
        if order is None or order.reach is None or self.phase is not Phase.OPEN:
            return None
        return (self._exchange if self.role.sees_all else self.visible_exchange()).held_back(id)

    def unrouted(self, id: str) -> Reason | None:
        """Why an order leaves alone another market's quote that it could pay. Those quotes are public."""
        return self._exchange.unrouted(id) if self.order(id) else None

    def visible_exchange(self, subject: str = "", *, pinned: bool = False) -> Exchange:
        """An Exchange built from only what the role can see."""
        book = VisibleBook(
            self.setup._replace(last_sale=self.last_sale),
            self.last_tick,
            self.conditions.short_sale_period,
            self.permitted_price,
            self.clock,
            self.lrps,
            self.autoquote,
            self.away_quotes(),
            self.orders(),
            {side: self.depth(side) for side in Side},
            {side: self._pegged_prices(side) for side in Side},
            {side: self.ccs(side) for side in Side},
        )
        return exchange_from(book, subject, pinned=pinned)

    # Auctions

    def published(self) -> Published | None:
        """The last imbalance that was published for the coming auction."""
        log = self.record.announcements
        for row in range(log.until(self.count) - 1, -1, -1):
            event = log.items[row]
            if isinstance(event, Published | PhaseChanged):
                return event if isinstance(event, Published) else None
        return None

    def imbalance(self) -> Imbalance | None:
        """As it is now for the DMM and the instructor; for others, as last published, if it has been."""
        if self._sees_dmm:
            return self._exchange.imbalance()
        return last.imbalance if (last := self.published()) else None

    def auction(self) -> AuctionView | None:
        """The next auction. The public and brokers get no curves and no obstacles, and the figures last published."""
        real = self._exchange.auction()
        if real is None or self.role.sees_all:
            return real
        if self._sees_dmm:
            if self.phase is not Phase.OPEN or self.clock >= DQUOTES_IN_IMBALANCE:
                return real
            # Until the close is at hand, discretion and excluded reserve are not yet auction interest.
            apparent = self.visible_exchange().auction()
            return apparent and apparent._replace(imbalance=real.imbalance, mandatory=real.mandatory)
        told = self.imbalance() or Imbalance(BUY, 0, 0, None, None)
        blank = real._replace(curves=(), market_buys=0, market_sells=0, obstacles={}, routed=0)
        return blank._replace(price=told.clearing_price, paired=told.paired, imbalance=told)

    def blotter(self) -> Blotter:
        return self._exchange.blotter(self.role.broker) if self.role.sees_all or self.role.broker else Blotter()

    # The filters

    def _sees(self, order: OrderView) -> bool:
        return self.role.sees(self.record.owner(order))

    def _sees_id(self, id: str) -> bool:
        order = self.record.exchange.order(id)
        return order is not None and self._sees(order)

    def _sees_fill(self, fill: Fill) -> bool:
        return self._sees_id(fill.id) if fill.owner == BLOCK else self.role.sees(fill.owner)

    def _witnessed(self, event: Event) -> bool:
        if isinstance(event, Called | Allocated):
            return self.role.sees(event.broker)
        id = getattr(event, "id", None)
        return self.role.sees_all or id is None or self._sees_id(id)

    def _trade(self, trade: Trade) -> Trade:
        return trade if self.role.sees_all else redaction.trade(self.role, self.rulebook, trade, self._sees_fill)

    def _fill(self, trade: Trade, fill: Fill) -> Fill:
        return fill if self.role.sees_all else redaction.own_fill(trade, fill, self._sees_fill)

    def _reason(self, reason: Reason) -> Reason:
        return reason if self.role.sees_all else redaction.reason(self.rulebook, reason)

    def _redacted(self, event: Event, count: int) -> Event:
        if self.role.sees_all:
            return event
        if isinstance(event, Trade):
            return self._trade(event)
        reason, record = event.reason, self.record
        if isinstance(event, Placed | Moved | Stayed) and (order := record.exchange.order(event.id)):
            track = record.tracks.get(order.id)
            best = record.chart.best_at(count, order.side, national=self.rulebook.away_anchors is not AwayAnchors.NONE)
            reason = redaction.beyond_cap(
                self.rulebook, reason, order, track.series["cap"].at(count) if track else 0, best
            )
        return event._replace(reason=self._reason(reason))
