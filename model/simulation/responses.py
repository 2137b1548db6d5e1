"""What the simulated traders do about the user's impact: they reprice, back away from it, and step ahead of size."""

from typing import Final

from floorsim.model.clock import MINUTE, SECOND, Time
from floorsim.model.commands import Cancel, Desk, Enter, Terms
from floorsim.model.events import Phase
from floorsim.model.exchange import Exchange
from floorsim.model.prices import BUY, ROUND_LOT, SELL, Lot, Price, Side, tick_at
from floorsim.model.simulation.intent_commands import is_simulated
from floorsim.model.simulation.intents import CcsIntent, Intent, MarketableIntent, Requote, StepAheadIntent
from floorsim.model.simulation.order_flow import behind
from floorsim.model.simulation.presets import RIVALS, Preset
from floorsim.model.simulation.reaction import Impact, Reaction

_STEP_AHEAD_SECONDS: Final = 10  # how often a rival steps ahead, and how long it stays


def shift(impact: Impact, side: Side) -> Price:
    """How far one side's traders have moved their prices. Those who face a large shown size go half as far again."""
    return sum(impact) + (impact.showing // 2 if side * impact.showing < 0 else 0)


def price_changes(impact: Impact, drawn: Price, value: Price, preset: Preset) -> tuple[Price, Price]:
    """By how many whole ticks the bids and the offers that were `drawn` at one value must change, at this one."""
    bids, offers = (
        behind(side, value + shift(impact, side), preset.half_spread) - behind(side, drawn, preset.half_spread)
        for side in (BUY, SELL)
    )
    return bids, offers


def repriced(intent: Intent, changes: tuple[Price, Price]) -> Intent:
    """The intent as it would have been drawn, had the fair value included the user's impact."""

    def moved(side: Side, price: Price) -> Price:
        return behind(side, price + changes[side is SELL], 0)

    def lot(side: Side, lot: Lot) -> Lot:
        return Lot(lot.size, moved(side, lot.price))

    def order(order: Enter) -> Enter:
        side, terms = order.side, order.terms
        if terms.peg:
            ceiling, floor = (cap and moved(side, cap) for cap in (terms.ceiling, terms.floor))
            terms = terms._replace(ceiling=ceiling, floor=floor)
        return Enter(order.desk, order.id, side, order.size, order.price and moved(side, order.price), terms)

    if type(intent) is Enter:
        return order(intent)
    if type(intent) is Requote:
        return Requote(intent.venue, lot(BUY, intent.bid), lot(SELL, intent.offer), intent.may_lock)
    if type(intent) is MarketableIntent:
        return MarketableIntent(order(intent.order))
    if type(intent) is CcsIntent:
        return CcsIntent(intent.side, tuple(lot(intent.side, each) for each in intent.lots))
    return intent


def backing_away(exchange: Exchange, reaction: Reaction, side: Side, value: Price) -> list[Intent]:
    """The cancels of one side's orders that the user's impact has made too generous."""
    stale = side * (value + shift(reaction.impact, side)) - reaction.preset.half_spread // 3
    return [
        Cancel(order.id)
        for row in exchange.depth(side, 8)
        if side * row.price > stale
        for order in exchange.orders_at(side, row.price)
        if is_simulated(order) and order.id not in reaction.ids and not order.terms.peg
    ]


def stepping_ahead(exchange: Exchange, reaction: Reaction, value: Price) -> list[Intent]:
    """A rival's e-Quote a tick ahead of the user's large shown size, in place of the last one."""
    second = exchange.clock // SECOND
    if second % _STEP_AHEAD_SECONDS:
        return []
    intents: list[Intent] = []
    if reaction.exposed and exchange.phase is Phase.OPEN:
        side, price = reaction.exposed
        price, far = behind(side, price, -tick_at(price)), exchange.best_prices()[side is BUY]
        if side * price < side * far and side * price <= side * (value + shift(reaction.impact, side)):
            size = max(reaction.preset.size // 10, 1) * ROUND_LOT
            terms = Terms(RIVALS[second // _STEP_AHEAD_SECONDS % len(RIVALS)])
            intents.append(StepAheadIntent(Enter(Desk.BROKER, _rival_id(exchange.clock), side, size, price, terms)))
    last = _rival_id(exchange.clock - _STEP_AHEAD_SECONDS * SECOND)
    return [Cancel(last), *intents] if exchange.is_open(last) and last not in reaction.ids else intents


def _rival_id(time: Time) -> str:
    hours, minutes = divmod(time // MINUTE, 60)
    return f"r{hours:02}{minutes:02}n{time // SECOND % 60}"
