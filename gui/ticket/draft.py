"""All that a ticket holds, as one immutable value. Its captions, marks and order are worked out from it."""

from collections.abc import Callable, Mapping
from functools import lru_cache
from typing import Any, Final, NamedTuple

from floorsim.gui.text import figures
from floorsim.model.commands import DEFAULT_BROKER, DESK_TERMS, PLAIN, Desk, Enter
from floorsim.model.prices import BUY, SELL, Price, Side
from floorsim.model.scenario import ScenarioError, parse_price, parse_shares
from floorsim.model.scenario.syntax.words import parse_name, tidy_name
from floorsim.model.ticket.orders import bound_name, bound_of, terms_of, with_terms

# Each field has its term's name, but for "bound" (ceiling or floor), "tick" (minus or plus), and two switches.
PRICES: Final = {"price": "Price", "bound": "Ceiling", "limit": "Limit", "discretion": "How far", "stop": "Stop"}
SHARES: Final = {
    "size": "Shares",
    "display": "Show",
    "discretion_size": "For shares",
    "peg_min": "Peg min",
    "peg_max": "Peg max",
    "mts": "Min trade",
    "contra_min": "Contra min",
    "contra_max": "Contra max",
    "mtv": "Min. volume",
}
FLAGS: Final = {
    "market": "Market",
    "peg": "Peg",
    "use_discretion": "Discretion",
    "close_only": "Close only",
    "count_away": "Count away",
    "g": "G-Quote",
    "exclude": "Hide from DMM",
    "verbal": "Verbal",
    "issuer": "Issuer buyback",
    "restricted": "Restricted",
    "tick": "Buy minus",
    "short": "Short sale",
    "by_arrival": "By arrival",
}
_CAPTIONS: Final = PRICES | SHARES | FLAGS | {"broker": "Broker", "customer": "For"}
_DISCRETION_TERMS: Final = "discretion discretion_size close_only mts contra_min contra_max count_away"
_SWITCHES: Final = dict.fromkeys(("bound", "peg_min", "peg_max"), "peg") | dict.fromkeys(
    _DISCRETION_TERMS.split(), "use_discretion"
)
_NEED_A_PRICE: Final = frozenset({"price", "limit", "use_discretion"})
_TERMS: Final = {"bound": "ceiling", "use_discretion": "discretion", "tick": "minus"}
_ALIASES: Final = {"ceiling": "bound", "floor": "bound", "shares": "size", "show": "display", "quote_price": "price"}
_ALIASES.update(minus="tick", plus="tick", by_arrival="customer")
_BASIC: Final = "size", "display", "price", "bound", "market", "peg", "broker", "customer"
_UNTICKS: Final = {"market": ("peg",), "tick": ("peg",), "peg": ("market", "tick")}


def field_name(term: str) -> str:
    """The field for a term, as a scenario or a lesson spells it."""
    term = term.replace("-", "_")
    return _ALIASES.get(term, term)


class Draft(NamedTuple):
    """A new order as typed so far, or a working order with the user's changes to it."""

    desk: Desk
    side: Side
    values: Mapping[str, str | bool]  # by field: its text, or whether it is ticked
    working: Enter | None = None  # as the Exchange has it
    typed: bool = False  # the user has written in it since it was last sent
    suggested: bool = False  # the two prices are the ticket's own, and follow the market
    lacking: frozenset[str] = frozenset()  # the fields whose terms the rulebook does not have, or that offer nothing
    only: frozenset[str] | None = None  # the fields that a lesson needs

    @staticmethod
    def of(order: Enter, *, working: bool = False) -> "Draft":
        """The draft of an order. With no size it is unfinished, so that its missing price does not mean the market."""
        return Draft(order.desk, order.side, _values_of(order), order if working else None)

    @property
    def id(self) -> str:
        """The working order's. Empty for a new order."""
        return self.working.id if self.working else ""

    @property
    def is_stop(self) -> bool:
        """Whether it is a waiting stop order, which has its stop price in place of a price."""
        return bool(self.working and self.working.terms.stop and self.working.price is None)

    def with_values(self, **values: str | bool) -> "Draft":
        return self._replace(values={**self.values, **values})

    def with_order(self, order: Enter) -> "Draft":
        """With this order's terms, as if the user had typed them."""
        return self._replace(values=_values_of(order), typed=True, suggested=False)

    def with_range(self, start: Price, end: Price) -> "Draft":
        return self.with_values(price=figures.price(start), bound=figures.price(end))

    def without_sent_terms(self) -> "Draft":
        """Without the discretion, limit and special terms left by the last order sent, unless the user has typed."""
        if self.typed:
            return self
        blank = _values_of(Enter(self.desk, "", self.side, 0, None))
        return self._replace(values={**blank, **{name: self.values[name] for name in _BASIC}})

    def edited(self, name: str, value: str | bool) -> "Draft":
        """After the user has changed one field. Neither a market order nor a tick-sensitive one can peg."""
        values = {name: value} | dict.fromkeys(_UNTICKS.get(name, ()) if value else (), False)
        suggested = self.suggested and name not in ("price", "bound")
        return self.with_values(**values)._replace(typed=True, suggested=suggested)

    def rebased(self, order: Enter) -> tuple["Draft", list[str]]:
        """On the working order as it now is, and the fields in which a new term has replaced what was typed."""
        assert self.working
        old, new, typed = _values_of(self.working), _values_of(order), self.changed()
        moved = {name: value for name, value in new.items() if value != old[name]}
        if "size" in typed:  # which every fill changes
            moved.pop("size", None)
        draft = self.with_values(**moved)._replace(working=order)
        return draft, [name for name in moved if name in typed and self.value(name) != draft.value(name)]

    # How it is drawn

    def differs_only_in_shares_left(self, other: "Draft") -> bool:
        """Whether both are of a working order, and the same but for its size, which neither has changed."""
        if not (self.working and other.working):
            return False
        unchanged = (self.number("size"), other.number("size")) == (self.working.size, other.working.size)
        resized = other.working._replace(size=self.working.size)
        return unchanged and self == other.with_values(size=self.values["size"])._replace(working=resized)

    def caption(self, name: str) -> str:
        if name == "bound":
            return bound_name(self.side).title()
        if name == "tick" and self.side is SELL:
            return "Sell plus"
        if name == "price" and self.desk is Desk.BLOCK:
            return "Limit"
        if name == "price" and self.value("peg"):
            return "Quote price"
        return "Shares left" if name == "size" and self.working else _CAPTIONS[name]

    def has(self, name: str) -> bool:
        """Whether this kind of order has the field, under this rulebook."""
        if name == "market":
            return self.desk is not Desk.BLOCK and not self.is_stop
        if (name == "short" and self.side is BUY) or (name == "stop" and not self.is_stop):
            return False
        if name == "price":
            return not self.is_stop
        return name not in self.lacking and _TERMS.get(name, name) in {"size", *DESK_TERMS[self.desk]}

    def applies(self, name: str) -> bool:
        """Whether the field is part of the order as the boxes are ticked. If not, what it holds is not sent."""
        if not self.has(name) or (name in _NEED_A_PRICE and self.value("market")):
            return False
        switch = _SWITCHES.get(name)
        if switch is None or self.value(switch):
            return True
        sent = _values_of(self.working) if self.working else {}
        return bool(sent.get(name)) and not sent[switch]  # as a d-Quote from a file may have a ceiling and no peg

    def shows(self, name: str) -> bool:
        """Whether the field is in sight. One that would be sent always is."""
        if self.only is None or name in ("size", "price", "customer") or self.is_set(name):
            return self.has(name)
        needed = {*self.only, *(_SWITCHES.get(each) for each in self.only)}
        if "use_discretion" in needed or self.value("use_discretion"):
            needed.add("discretion")
        if "peg" in needed or self.value("peg"):
            needed.add("bound")
        return self.has(name) and name in needed

    def is_set(self, name: str) -> bool:
        return self.applies(name) and self.values[name] not in ("", False, DEFAULT_BROKER)

    def changed(self) -> list[str]:
        """The fields that differ from the working order's."""
        if self.working is None:
            return []
        sent = self._replace(values=_values_of(self.working))
        return [name for name in self.values if self.value(name) != sent.value(name)]

    # What it means

    def value(self, name: str) -> object:
        """What a field holds for the order, or its text if that cannot be read."""
        try:
            return self._read(name)
        except ScenarioError:
            return self.values[name]

    def number(self, name: str) -> int | None:
        value = self.value(name)
        return value if isinstance(value, int) else None

    def order(self, new_id: str) -> Enter:
        """The order as typed. Raises ScenarioError if it is unfinished, or a field cannot be read."""
        terms: dict[str, Any] = {name: self._read(name) for name in self.values}
        terms[bound_name(self.side)] = terms.pop("bound")
        if terms["size"] is None:
            raise ScenarioError("Give the number of shares.")
        terms["minus" if self.side is BUY else "plus"] = terms.pop("tick")
        terms["by_arrival"] &= "," in (terms["customer"] or "")
        if self.is_stop and terms["stop"] is None:
            raise ScenarioError("Give a stop price.")
        if not terms.pop("market") and not terms["peg"] and terms["price"] is None and not self.is_stop:
            choice = ", or tick Market" if self.shows("market") else ""
            raise ScenarioError(f"Give a {self.caption('price').lower()}{choice}.")
        if terms.pop("use_discretion") and terms["discretion"] is None:
            raise ScenarioError("Give the amount of discretion, such as 0.02.")
        return with_terms(self.working or Enter(self.desk, new_id, self.side, 0, None), **terms)

    def _read(self, name: str) -> int | str | bool | None:
        value = self.values[name]
        if isinstance(value, bool):
            return value and self.applies(name)
        if name == "broker":
            return parse_name(tidy_name(value) or PLAIN.broker, "a broker's name")
        if name == "customer":
            return value or None
        if not value.strip() or not self.applies(name):
            return None
        parse: Callable[[str], int] = parse_price if name in PRICES else parse_shares
        try:
            return parse(value)
        except ScenarioError as error:
            caption = "Discretion" if name == "discretion" else self.caption(name)
            raise ScenarioError(f"{caption}: {error.message}") from None


@lru_cache(maxsize=16)
def _values_of(order: Enter) -> Mapping[str, str | bool]:
    terms: dict[str, Any] = terms_of(order) | {"bound": bound_of(order), "size": order.size or None}
    terms["use_discretion"] = order.terms.discretion is not None
    terms["market"] = bool(order.size) and order.price is None and not order.terms.peg and order.desk is not Desk.BLOCK
    terms["tick"], terms["customer"] = order.terms.minus or order.terms.plus, order.terms.customer or ""
    values: dict[str, str | bool] = {name: terms[name] for name in (*FLAGS, "broker", "customer")}
    for names, text in ((PRICES, figures.price), (SHARES, figures.shares)):
        values |= {name: "" if terms[name] is None else text(terms[name]) for name in names}
    return values
