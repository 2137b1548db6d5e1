"""Openings, the manual trade, the close, and the imbalance before each."""

from floorsim.model.clock import DQUOTES_IN_IMBALANCE, MINUTE, OPENING_BELL
from floorsim.model.commands import PERCENT
from floorsim.model.prices import BUY, SELL
from tests.reference.allocation import Allocation, to_back
from tests.reference.market import LOT, by_time, distinct, on_tick, step


class Refused(Exception):
    """The command is rejected."""


def require(condition):
    if not condition:
        raise Refused


def is_for(order, auction):
    """`auction` is manual, electronic, exchange, resume or close."""
    if order.terms.on_open:
        return auction not in ("resume", "close")
    if order.terms.on_close:
        return auction == "close"
    return order.place not in ("facility", "parked")


def takes_part(order, auction):
    sits_out = (order.terms.verbal and auction == "exchange") or (order.terms.exclude and auction == "resume")
    return is_for(order, auction) and not sits_out


def interest(m, orders):
    """(order, limit, shares): a d-Quote's discretionary shares stand at their reach."""
    parts = []
    for o in orders:
        reaching = o.discretionary if m.year > 2006 and o.reach != o.price else 0
        parts += [(o, o.reach, reaching), (o, o.price, o.left - reaching)]
    return [part for part in parts if part[2]]


def willing(parts, side, price):
    return sum(n for o, p, n in parts if o.side == side and (p is None or (price and side * p >= side * price)))


def guaranteed(parts, side, price):
    return sum(n for o, p, n in parts if o.side == side and (p is None or (price and side * p > side * price)))


def matched(parts, price):
    return min(willing(parts, BUY, price), willing(parts, SELL, price))


def clears(parts, price):
    return all(guaranteed(parts, side, price) <= matched(parts, price) for side in (BUY, SELL))


def ticks(parts, reference):
    """Every tick from the lowest of the orders' prices and the reference to the highest."""
    prices = [p for _, p, _ in parts if p is not None]
    if reference is not None:
        prices += [reference] if on_tick(reference) else [step(SELL, reference), step(BUY, reference)]
    found = [min(prices)] if prices else []
    while found and found[-1] < max(prices):
        found.append(step(BUY, found[-1]))
    return found


def most_matched(parts, prices):
    volumes = [matched(parts, p) for p in prices]
    most = max(volumes, default=0)
    return [p for p, volume in zip(prices, volumes, strict=True) if volume == most > 0]


def nearest(prices, reference):
    return min(prices, key=lambda p: (abs(p - (reference or 0)), p), default=None)


def beyond(price, reference, percent):
    return None not in (price, reference) and abs(price - reference) * 100 * PERCENT > reference * percent


def auction_price(parts, reference):
    """None if nothing matches."""
    prices = most_matched(parts, ticks(parts, reference))
    clearing = [p for p in prices if clears(parts, p)]
    require(clearing or not prices)
    return nearest(clearing, reference)


def execute(m, parts, price):
    shares, safe_price, issuers = matched(parts, price), m.highest_safe_price(), {BUY: 0, SELL: 0}
    for side in (BUY, SELL):
        own = [(o, p, n) for o, p, n in parts if o.side == side]
        better, there = {}, {o: n for o, p, n in own if p == price}
        for o, p, n in own:
            if p is not None and side * p > side * price:
                better[o] = better.get(o, 0) + n
        first = Allocation(shares, distinct(o.owner for o in by_time(better)))
        for order in by_time(o for o, p, _ in own if p is None):
            first.give(order, order.left)
        first.at_one_price(better, {})

        wheel = m.wheels.get((side, price), [])
        last = Allocation(first.shares, distinct(wheel + [o.owner for o in by_time(there)]))
        shown = {
            o: min(n, o.shown if o.place == "book" else o.would_show) for o, n in there.items() if o.price == price
        }
        last.at_one_price(shown, {o: n - shown.get(o, 0) for o, n in there.items()})
        for owner in last.turns:
            to_back(wheel, owner)
        for o, n, is_shown in first.given + last.given:
            by_discretion = o.price is not None and side * price > side * o.price
            m.fill(o, n, price, safe_price, shown_first=is_shown and not by_discretion, by_discretion=by_discretion)
            issuers[side] += n if o.terms.issuer else 0
    m.last_sale = price
    if max(issuers.values()) < shares:
        m.independent_sale = price
    m.tidy()


def finish(m, auction):
    for order in [o for o in m.orders if o.place in ("market", "unseen") and is_for(o, auction)]:
        m.remove(order)
    m.tidy()
    if m.lrps and m.last_sale is not None:
        low, high = (max(100, m.last_sale + distance) for distance in m.lrp_distances)
        m.lrps = (low if on_tick(low) else step(SELL, low), high if on_tick(high) else step(BUY, high))
    m.phase, m.halt, m.changeover_began, m.indications = "open", None, None, []


def plain_auction(m, auction):
    parts = interest(m, [o for o in m.orders if takes_part(o, auction)])
    if price := auction_price(parts, m.last_sale):
        execute(m, parts, price)
    finish(m, auction)


def opening_reference(m):
    if m.phase == "preopen" and m.conditions.security != "listed" and m.conditions.reference is not None:
        return m.conditions.reference
    return m.last_sale


def absent(m, order):
    missing = m.whereabouts.get(order.owner, "return") != "return"
    return m.phase == "preopen" and missing and not order.terms.g


def check_indications(m, price):
    """Rules 15 and 123D(e)."""
    reference, suspendable = opening_reference(m), m.phase == "preopen" or m.halt == "market-wide"
    wide = m.conditions.volatile or m.halt == "market-wide"
    if suspendable and m.conditions.suspend_indications:
        return
    far = beyond(price, reference, (10 if wide else 5) * PERCENT)
    changed_over = m.changeover_began is not None and (m.halt != "equipment" or far)
    if not m.indications:
        require(not (far or changed_over or m.halt == "imbalance"))
        return
    first, (low, high, last) = m.indications[0][2], m.indications[-1]
    require(not changed_over or m.clock >= first + 3 * MINUTE)
    if m.halt == "luld":
        return
    require(price is None or low <= price <= high)
    if wide:
        require(m.clock >= first + MINUTE)
    elif beyond(price, reference, 5 * PERCENT):
        require(m.clock >= first + 3 * MINUTE and m.clock >= last + MINUTE)


def check_electronic(m, orders, price, shares):
    """Rule 123D(a)(1)(B)."""
    conditions = m.conditions
    require(not any(o.terms.verbal for o in orders))
    if conditions.suspend_limits and (m.phase == "preopen" or m.halt == "market-wide"):
        return
    if price is not None and m.halt in ("luld", "market-wide") and m.indications:
        require(m.indications[-1][0] <= price <= m.indications[-1][1])
    close = (m.phase == "preopen" and conditions.official_close) or m.last_sale
    require(not beyond(price, close, (8 if conditions.volatile else 4) * PERCENT))
    require(conditions.volatile or shares <= (500_000 if conditions.average_open > 100_000 else 150_000))


def open_stock(m, method):
    require(m.phase in ("preopen", "halted") and m.clock >= OPENING_BELL)
    require(m.changeover_began is None or m.clock >= m.changeover_began + MINUTE)
    orders = [o for o in m.orders if takes_part(o, method) and not absent(m, o)]
    parts = interest(m, orders)
    if method != "exchange":
        price = auction_price(parts, opening_reference(m))
        check_indications(m, price)
        if method == "electronic":
            check_electronic(m, orders, price, matched(parts, price) if price else 0)
    for order in [o for o in m.orders if absent(m, o)]:
        m.remove(order)
    m.tidy()
    if method == "exchange":
        exchange_opens(m, orders, parts)
    elif price:
        execute(m, parts, price)
    finish(m, method)


def exchange_opens(m, orders, parts):
    """Rule 123D(a)(3) to (6)."""
    reference = m.last_sale or opening_reference(m)
    every = ticks(parts, reference)
    inside = most_matched(parts, [p for p in every if not beyond(p, reference, m.conditions.opening_range)])
    price, cancelled = nearest(inside, reference), []
    if inside and matched(parts, price) >= LOT:
        price = nearest([p for p in inside if clears(parts, p)] or inside, reference)
        cancelled = [o for o in orders if o.price is not None and o.side * o.price > o.side * price]
    elif (anywhere := most_matched(parts, every)) and not set(anywhere) & set(inside):
        side = BUY if anywhere[0] > reference else SELL
        cancelled = [o for o in m.orders if o.side == side and o.place in ("book", "parked")]
    if inside:
        execute(m, parts, price)
    for order in cancelled:
        if order.left:
            m.remove(order)


def imbalance(m):
    """(shares to buy less shares to sell, paired, reference)."""
    if m.phase in ("preopen", "halted"):
        transferred = m.phase == "preopen" and m.conditions.security == "transfer"
        reference = opening_reference(m) if transferred else m.last_sale or opening_reference(m)
        if m.indications and not transferred:
            reference = min(max(reference or 0, m.indications[-1][0]), m.indications[-1][1])
        parts = interest(m, [o for o in m.orders if takes_part(o, "manual")])
        return willing(parts, BUY, reference) - willing(parts, SELL, reference), matched(parts, reference), reference
    late, price = m.clock >= DQUOTES_IN_IMBALANCE, m.last_sale
    parts = interest(m, [o for o in m.orders if o.terms.on_close or (late and o.reach is not None)])
    excess = sum(side * max(0, guaranteed(parts, side, price) - willing(parts, -side, price)) for side in (BUY, SELL))
    return excess, matched(parts, price), price
