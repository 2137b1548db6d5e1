"""Prices and sizes, as spreadsheets and vendors write them."""

import re
import unicodedata
from collections.abc import Iterable
from decimal import Decimal
from typing import Final

from floorsim.model.market.data.limits import Refused, Unreadable
from floorsim.model.prices import DOLLAR, MAX_PRICE, MAX_SHARES, Price
from floorsim.model.scenario.errors import quoted

MISSING: Final = frozenset({"", ".", "-", "--", "na", "n/a", "#n/a", "nan", "null", "none"})

_DRESSING: Final = re.compile(r"[\s$'’]|usd|us(?=\$)|(?:shares|shs|sh)$")
_PLAIN: Final = re.compile(r"[-+]?(?:\d{1,30}\.?\d{0,30}|\.\d{1,30})(?:e[-+]?\d{1,2})?", re.ASCII)
_EITHER: Final = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")  # 1,234 and 1.234 each have two readings
_GROUPED: Final = {mark: re.compile(rf"[-+]?[1-9]\d{{0,2}}(?:[{mark}]\d{{3}})+") for mark in ".,"}
_OTHER_MARK: Final = {".": ",", ",": "."}


def _bare(cell: str) -> str:
    return _DRESSING.sub("", unicodedata.normalize("NFKC", cell).casefold()).replace("−", "-")


def _mark_shown(text: str) -> str | None:
    """The decimal mark that a number gives away, if it does."""
    last = max(text.rfind("."), text.rfind(","))
    if last < 0 or _EITHER.fullmatch(text) or not any(map(str.isdigit, text)):
        return None
    return _OTHER_MARK[text[last]] if text.count(text[last]) > 1 else text[last]


def decimal_mark(cells: Iterable[str]) -> str | None:
    """The decimal mark that most of these cells show, or None if none shows one."""
    marks = [mark for cell in cells if (mark := _mark_shown(_bare(cell)))]
    return max(".,", key=marks.count) if marks else None


def number(cell: str, mark: str | None, what: str) -> Decimal | None:
    """The cell's value, or None if it has none. The file's decimal `mark` settles only what the cell leaves open."""
    text = _bare(cell)
    if text in MISSING:
        return None
    mark = _mark_shown(text) or mark or "."
    whole, point, fraction = text.partition(mark)
    if _GROUPED[_OTHER_MARK[mark]].fullmatch(whole):
        whole = whole.replace(_OTHER_MARK[mark], "")
    text = f"{whole}.{fraction}" if point else whole
    if not _PLAIN.fullmatch(text):
        raise Unreadable(f"{quoted(cell)} is not a {what}")
    return Decimal(text)


def price(cell: str, mark: str | None, unit: Price = DOLLAR) -> Price:
    """A price, of which the file counts in `unit`s. None at all is 0, as in TAQ."""
    if mark is None and "," in cell and _EITHER.fullmatch(_bare(cell)):
        raise Refused(
            f"the comma in the price {quoted(cell)} may mark decimals or thousands, and no other price shows which: "
            "save the prices with a decimal point"
        )
    value = number(cell, mark, "price")
    if value is None or (unit != DOLLAR and abs(value) >= 9_999_999_999):  # LOBSTER's empty level
        return 0
    if value < 0:
        raise Unreadable(f"the price {quoted(cell)} is negative")
    if value * unit > MAX_PRICE:
        raise Refused(f"the price {quoted(cell)} is over the limit of ${MAX_PRICE // DOLLAR:,}")
    return round(value * unit)


def size(cell: str, mark: str | None) -> int:
    """Whole shares or lots."""
    shares, whole = trade_size(cell, mark)
    if not whole:
        raise Unreadable(f"the size {quoted(cell)} is not a whole number")
    return shares


def trade_size(cell: str, mark: str | None) -> tuple[int, bool]:
    """The whole shares of a trade, and whether that is all of it: the tape also reports fractions of a share."""
    value = number(cell, mark, "size")
    if value is None:
        raise Unreadable("a size is missing")
    if value < 0:
        raise Unreadable(f"the size {quoted(cell)} is negative")
    if value > MAX_SHARES:
        raise Refused(f"the size {quoted(cell)} is over the limit of {MAX_SHARES:,} shares")
    return int(value), value == int(value)
