"""Events as plain data for JSON. The keys are the events' own field names, and prices and times are exact text."""

import re
from enum import Enum
from typing import Any, Final

from floorsim.model.clock import format_time
from floorsim.model.events import Event
from floorsim.model.prices import Side, format_price
from floorsim.model.reasons import PERCENT_FIGURES, PRICE_FIGURES, TIME_FIGURES, Reason
from floorsim.model.scenario.explain import explain
from floorsim.model.scenario.numbers import format_percent

_PRICES: Final = PRICE_FIGURES | {"old", "discretion_used", "independent_bid", "independent_sale", "clearing_price"}
_TIMES: Final = TIME_FIGURES | {"first", "last"}


def event_as_json(event: Event) -> dict[str, Any]:
    kind = re.sub(r"(?<=.)(?=[A-Z])", "_", type(event).__name__).lower()
    return {"event": kind, **_plain("", event), "text": explain(event)}


def _plain(name: str, value: Any) -> Any:
    if isinstance(value, Reason):
        return {
            "kind": value.kind.name.lower(),
            "rule": value.citation.paragraph,
            "standing": str(value.citation.standing),
            "figures": {name: _plain(name, figure) for name, figure in value.figures.items()},
        }
    if isinstance(value, tuple):
        if fields := getattr(value, "_fields", None):
            return {name: _plain(name, field) for name, field in zip(fields, value, strict=True)}
        return [_plain("", each) for each in value]
    if value is None or isinstance(value, bool):
        return value
    if isinstance(value, str):
        return str(value)
    if name in ("side", "aggressor"):
        return Side(value).word
    if isinstance(value, Enum):
        return value.name.lower()
    if name in _PRICES:
        return format_price(value)
    if name in _TIMES:
        return format_time(value)
    return format_percent(value) if name in PERCENT_FIGURES else value
