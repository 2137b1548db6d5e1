"""Who gets each fill of an order for customers. What none of them will take goes to the broker's error account."""

from collections.abc import Mapping, Sequence

from floorsim.model.blotter import ERROR_ACCOUNT, TIME_TO_ACT, Blotter, CustomerView, ErrorAccount, Served
from floorsim.model.events import BLOCK, Allocated, Sale, Trade
from floorsim.model.exchange.customers import calls
from floorsim.model.exchange.state import State
from floorsim.model.prices import BUY, SELL, Price, Side
from floorsim.model.reasons import Reason, Why


def share_out(shares: int, rooms: Sequence[int], by_arrival: bool) -> list[int]:
    """As many of the shares as the rooms hold: to each in turn, or pro rata with the odd shares to the earliest."""
    shares, total = min(shares, sum(rooms)), sum(rooms)
    if by_arrival:
        return [min(room, max(shares - sum(rooms[:place]), 0)) for place, room in enumerate(rooms)]
    parts = [shares * room // total if room else 0 for room in rooms]
    for place in [place for place, room in enumerate(rooms) if parts[place] < room][: shares - sum(parts)]:
        parts[place] += 1
    return parts


def allocate(state: State) -> None:
    """Follow the command's trades with their allocations, and keep each customer's VWAP."""
    for trade in [event for event in state.events if isinstance(event, Trade)]:
        filled: dict[tuple[str, Side], int] = {}
        for fill in trade.fills:
            served = state.served.get(fill.id.casefold())
            if served and fill.owner in (served.broker, BLOCK):
                filled[fill.id, fill.side] = filled.get((fill.id, fill.side), 0) + fill.shares
        _add_to_vwaps(state, trade, filled)
        for (id, side), shares in filled.items():
            _allocate_fill(state, id, side, shares, trade.price)
    for key in [key for key in state.served if key not in state.orders]:
        del state.served[key]


def _allocate_fill(state: State, id: str, side: Side, shares: int, price: Price) -> None:
    served = state.served[id.casefold()]
    customers = _in_order_of_arrival(state, served)
    rooms = [_room(state, each, price) for each in customers]
    parts = [0] * len(rooms)
    # Shares that a customer's own orders are working come last, or those orders would overfill it.
    unworked = [max(room - _working_alone(state, each), 0) for each, room in zip(customers, rooms, strict=True)]
    for limits in (unworked, rooms):
        left = [limit - part for limit, part in zip(limits, parts, strict=True)]
        more = share_out(shares - sum(parts), left, served.by_arrival)
        parts = [part + extra for part, extra in zip(parts, more, strict=True)]
    rule = (
        Why.ALLOCATED if len(rooms) == 1 else Why.ALLOCATED_BY_ARRIVAL if served.by_arrival else Why.ALLOCATED_PRO_RATA
    )
    for customer, part in zip(customers, parts, strict=True):
        if part:
            calls.store(state, customer._replace(done=customer.done + part, cost=customer.cost + part * price))
            state.events.append(Allocated(customer.account, served.broker, id, side, part, price, state.reason(rule)))
    if rest := shares - sum(parts):
        _, position, paid = state.errors.get(served.broker) or ErrorAccount(served.broker)
        state.errors[served.broker] = ErrorAccount(served.broker, position + side * rest, paid + side * rest * price)
        reason = _why_in_error(state, customers, price)
        state.events.append(Allocated(ERROR_ACCOUNT, served.broker, id, side, rest, price, reason))


def _in_order_of_arrival(state: State, served: Served) -> list[CustomerView]:
    return [
        each for (broker, key), each in state.customers.items() if broker == served.broker and key in served.accounts
    ]


def _room(state: State, customer: CustomerView, price: Price) -> int:
    """How many shares it will take at this price."""
    if _cancel_is_in_force(state, customer) or _is_beyond_limit(state, customer, price):
        return 0
    return customer.order.size - customer.done


def _cancel_is_in_force(state: State, customer: CustomerView) -> bool:
    return customer.cancelled is not None and state.clock > customer.cancelled + TIME_TO_ACT


def _is_beyond_limit(state: State, customer: CustomerView, price: Price) -> bool:
    limits = [customer.order.limit, *(limit for until, limit in customer.old_limits if state.clock <= until)]
    return all(limit is not None and customer.order.side * (price - limit) > 0 for limit in limits)


def _why_in_error(state: State, customers: list[CustomerView], price: Price) -> Reason:
    for each in customers:
        if _cancel_is_in_force(state, each):
            return state.reason(Why.FILLED_AFTER_A_CANCEL, account=each.account, time=each.cancelled)
        if _is_beyond_limit(state, each, price):
            return state.reason(Why.FILLED_BEYOND_A_LIMIT, account=each.account, limit=each.order.limit)
    return state.reason(Why.OVERFILLED if customers else Why.FOR_THE_ERROR_ACCOUNT)


def _working_alone(state: State, customer: CustomerView) -> int:
    alone = customer.order.broker.casefold(), (customer.account.casefold(),)
    keys = [key for key, served in state.served.items() if (served.broker, served.accounts) == alone]
    return sum(state.orders[key].left for key in keys if key in state.orders)


def _add_to_vwaps(state: State, trade: Trade, filled: Mapping[tuple[str, Side], int]) -> None:
    """A broker's own fills are left out, so that it cannot move its customers' benchmark."""
    printed = 0 if trade.sale is Sale.UNPRINTED else trade.shares
    own: dict[str, dict[Side, int]] = {}
    for (id, side), shares in filled.items():
        own.setdefault(state.served[id.casefold()].broker, {BUY: 0, SELL: 0})[side] += shares
    for key, customer in state.customers.items():
        start, end = customer.hours
        if customer.cancelled is None and start <= state.clock <= end:
            others = printed - max(own[key[0]].values()) if key[0] in own else printed
            volume, value = customer.volume + others, customer.value + others * trade.price
            state.customers[key] = customer._replace(volume=volume, value=value)


def with_working(state: State, broker: str | None, sizes: Mapping[str, int]) -> list[CustomerView]:
    """A broker's customers, or everyone's, each with its share of the open orders.

    `sizes` stands in for the orders that are about to be entered.
    """
    working = {key: 0 for key in state.customers if broker is None or key[0] == broker}
    arrival = {key: place for place, key in enumerate(working)}
    orders = [item for item in state.served.items() if broker is None or item[1].broker == broker]
    for key, served in sorted(orders, key=lambda item: len(item[1].accounts)):
        shares = sizes[key] if key in sizes else state.orders[key].left
        named = [(served.broker, account) for account in served.accounts]
        keys = sorted([each for each in named if each in working], key=lambda each: arrival[each])
        rooms = [max(state.customers[each].wanted - working[each], 0) for each in keys]
        parts = share_out(shares, rooms, served.by_arrival)
        for each, part in zip(keys, parts, strict=True):
            working[each] += part
        if keys:
            working[keys[-1]] += shares - sum(parts)
    return [state.customers[key]._replace(working=shares) for key, shares in working.items()]


def blotter(state: State, broker: str | None) -> Blotter:
    errors = [each for each in state.errors.values() if broker is None or each.broker == broker]
    return Blotter(tuple(with_working(state, broker, {})), tuple(errors))
