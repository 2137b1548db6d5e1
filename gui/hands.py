"""Moving the market by hand, for the user. A control that cannot act says why."""

from collections.abc import Sequence
from typing import Final

from floorsim.gui import figures
from floorsim.gui.controller import Controller, Lock
from floorsim.model.commands import Command, Desk
from floorsim.model.exchange import Exchange
from floorsim.model.market import by_hand
from floorsim.model.prices import BUY, SELL, Price, Side

QUOTES: Final = {BUY: "bid", SELL: "offer"}
_BEST: Final = {BUY: "NBB", SELL: "NBO"}
_NO_LOWER: Final = "no price is lower"


class Hands:
    def __init__(self, controller: Controller) -> None:
        self._controller = controller

    def move_best(self, side: Side, up: bool) -> None:
        what, before = f"move the {_BEST[side]} {'up' if up else 'down'}", self.best(side)
        if up == (side is BUY):
            obstacle = self._holder(side.opposite, "is in the way") or _NO_LOWER
        elif before is None:
            obstacle = f"there is no {QUOTES[side]}"
        else:
            obstacle = self._holder(side, "holds it there") or _NO_LOWER
        done = self._do(what, by_hand.move_best(self._exchange, side, up), obstacle)
        if done and self.best(side) == before and (holder := self._holder(side, "holds it there")):
            self._controller.say(f"The others moved, but not the {_BEST[side]}: {holder}.", "warning")

    def send(self, side: Side, size: int) -> None:
        self._do(f"send a {'buyer' if side is BUY else 'seller'} of {size:,}", by_hand.send(self._exchange, side, size))

    def lock(self) -> None:
        bid, offer = self.best(BUY), self.best(SELL)
        if offer is None:
            obstacle = "there is no offer for another market to bid"
        elif bid and bid >= offer:
            obstacle = f"it is {'locked' if bid == offer else 'crossed'} already"
        else:
            obstacle = "every other market is on the offer, and none would lock itself"
        self._do("lock the market", by_hand.lock(self._exchange), obstacle)

    def move_venue(self, venue: str, side: Side, up: bool) -> None:
        what = f"move {venue}'s {QUOTES[side]} {'up' if up else 'down'}"
        self._do(what, by_hand.move_venue(self._exchange, venue, side, up), _NO_LOWER)

    def pull_venue(self, venue: str, side: Side) -> None:
        self._do(f"pull {venue}'s {QUOTES[side]}", by_hand.pull_venue(self._exchange, venue, side), "it has none")

    def add_order(self, side: Side, price: Price, size: int) -> None:
        what = f"add a public {QUOTES[side]} of {size:,} at {figures.price(price)}"
        self._do(what, by_hand.add_order(self._exchange, side, price, size))

    def pull_order(self, side: Side, price: Price) -> None:
        obstacle = f"the Exchange has none at {figures.price(price)}"
        self._do(f"pull a public {QUOTES[side]}", by_hand.pull_order(self._exchange, side, price), obstacle)

    def best(self, side: Side) -> Price | None:
        lot = self._controller.view.nbbo()[side is SELL]
        return lot.price if lot else None

    @property
    def _exchange(self) -> Exchange:
        return self._controller.session.exchange

    def _holder(self, side: Side, verb: str) -> str:
        """The user's e-Quote at the best price, which no hand control cancels."""
        price = self.best(side)
        for order in self._controller.view.my_orders():
            if price and order.desk is Desk.BROKER and order.shown and (order.side, order.price) == (side, price):
                return f"your {QUOTES[side]} {order.id} at {figures.price(price)} {verb}. Amend or cancel it first"
        return ""

    def _do(self, what: str, commands: Sequence[Command], obstacle: str = "") -> bool:
        """Whether it was done. `obstacle` is the reason, if there are no commands."""
        controller = self._controller
        if Lock.MARKET in controller.locked:
            controller.say("The market is out of your hands during this exercise.", "warning")
        elif commands:
            return not controller.submit(*commands, label=what)
        else:
            controller.say(f"Cannot {what}: {obstacle}.", "warning")
        return False
