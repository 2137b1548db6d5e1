"""The log of finished orders. Snapshots leave it out and share it, since a finished order never changes."""

from typing import Final

from floorsim.model.exchange.order import Order

_MAX_DEPTH: Final = 8


class Ledger:
    def __init__(self) -> None:
        self.orders: dict[str, Order] = {}
        self._inherited: list[tuple[dict[str, Order], int]] = []

    def find(self, key: str, now: int) -> Order | None:
        """The order, if it had finished before command number `now`."""
        order = self.orders.get(key)
        if order is not None and order.ended < now:
            return order
        for orders, fork in self._inherited:
            order = orders.get(key)
            if order is not None and order.ended < fork and order.ended < now:
                return order
        return None

    def fork(self, now: int) -> "Ledger":
        """A log with the same past and a future of its own."""
        ledger = Ledger()
        logs = [(orders, min(fork, now)) for orders, fork in (*self._inherited, (self.orders, now))]
        if len(logs) > _MAX_DEPTH:
            recent = {key: order for orders, fork in logs[1:] for key, order in orders.items() if order.ended < fork}
            logs = [logs[0], (recent, now)]
        ledger._inherited = logs
        return ledger
