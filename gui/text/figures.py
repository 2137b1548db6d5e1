"""Figures as the window prints them, the same in every locale."""

from collections.abc import Collection
from functools import lru_cache
from typing import Final

from floorsim.model.clock import SECOND, Time, format_time
from floorsim.model.prices import Price, format_price

NONE: Final = "–"


@lru_cache(maxsize=1_000)
def price(value: Price | None) -> str:
    return NONE if value is None else format_price(value)


def shares(value: int | None) -> str:
    return NONE if value is None else f"{value:,}"


def price_span(prices: Collection[Price]) -> str:
    """The lowest to the highest, as "20.01 to 20.03", or the one price."""
    low, high = min(prices), max(prices)
    return price(low) if low == high else f"{price(low)} to {price(high)}"


def average(cost: int, filled: int) -> str:
    """An average price, to a hundredth of a cent."""
    if not filled:
        return NONE
    dollars, fraction = divmod((cost + 50 * filled) // (100 * filled), 10_000)
    return f"{dollars}.{fraction:04}"


def clock(time: Time) -> str:
    """A time of day, to the second."""
    return format_time(time - time % SECOND)
