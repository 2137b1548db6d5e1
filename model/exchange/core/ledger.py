"""The log of finished orders. Saved states leave it out and share it, since a finished order never changes."""

from typing import Any, Final

from floorsim.model.exchange.core.order import Order
from floorsim.model.pages import PAGE_LENGTH, CompressedPage
from floorsim.model.views import Status

_MAX_DEPTH: Final = 8  # of logs inherited, before they are merged
_FIELDS: Final = 6  # to an entry


class Ledger:
    """The finished orders, by key. `now` is always a count of commands.

    The entries lie end to end in one list: an object for each would keep the garbage collector busy all day.
    """

    def __init__(self) -> None:
        self._fields: list[Any] = []
        self._starts: dict[str, int] = {}
        self._pages: dict[str, CompressedPage[dict[str, list[Any]]]] = {}  # for the entries that have been compressed
        self._inherited: list[tuple[Ledger, int]] = []  # other logs, each as far as the fork from it

    def add(self, order: Order, status: Status, now: int) -> None:
        if order.key not in self._starts and order.key not in self._pages:  # a replay finishes the same orders again
            self._starts[order.key] = len(self._fields)
            self._fields.extend((now, order.command, status, order.filled, order.cost, order.unsafe))

    def entry(self, key: str, now: int) -> list[Any] | None:
        """The order's fields, if it had finished before `now`."""
        if (key in self._starts or key in self._pages) and (entry := self._own_entry(key, now)):
            return entry
        for log, fork in self._inherited:
            if entry := log._own_entry(key, min(fork, now)):
                return entry
        return None

    def find(self, key: str, now: int) -> Order | None:
        """The order, if it had finished before `now`."""
        entry = self.entry(key, now)
        if entry is None:
            return None
        order = Order(entry[1], key, 0)
        order.left = 0
        order.status, order.filled, order.cost, order.unsafe = entry[2:]
        return order

    def fork(self, now: int) -> "Ledger":
        """A log with the same past and a future of its own."""
        ledger = Ledger()
        ledger._inherited = [(log, min(fork, now)) for log, fork in (*self._inherited, (self, now))]
        if len(ledger._inherited) > _MAX_DEPTH:
            merged = Ledger()
            for log, fork in ledger._inherited[1:]:
                for key in (*log._pages, *log._starts):
                    if entry := log._own_entry(key, fork):
                        merged._starts[key] = len(merged._fields)
                        merged._fields += entry
            ledger._inherited[1:] = [(merged, now)]
        return ledger

    def compress(self) -> None:
        """Keep the entries so far in a fraction of the room. They read as before, only more slowly."""
        keys = list(self._starts)
        for first in range(0, len(keys), PAGE_LENGTH):
            page = CompressedPage(entries := {key: self._fields_of(key) for key in keys[first : first + PAGE_LENGTH]})
            for key, entry in entries.items():
                self._pages[entry[1].id if entry[1].id == key else key] = page  # others keep the id in any case
        self._fields, self._starts = [], {}

    def _own_entry(self, key: str, now: int) -> list[Any] | None:
        entry = self._fields_of(key)
        return entry if entry and entry[0] < now else None

    def _fields_of(self, key: str) -> list[Any]:
        if (start := self._starts.get(key)) is not None:
            return self._fields[start : start + _FIELDS]
        return self._pages[key].read()[key] if key in self._pages else []
