"""The button that says which customers an order is for, and chooses them."""

from functools import partial

from PySide6.QtWidgets import QMenu, QPushButton, QSizePolicy

from floorsim.gui.text import figures
from floorsim.gui.ticket.draft import Draft
from floorsim.gui.ticket.ticket import Ticket
from floorsim.gui.widgets.controls import describe
from floorsim.model.blotter import ERROR_ACCOUNT
from floorsim.model.ticket.customers import Account, named


class CustomerButton(QPushButton):
    """Its menu picks one customer, adds others on the same side, and says how several share the fills."""

    def __init__(self, ticket: Ticket) -> None:
        super().__init__()
        self._ticket, self._menu = ticket, QMenu(self)
        describe(self, "For", "The customers who get this order's fills. It takes their limit.")
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.setProperty("menu", True)
        self.setMenu(self._menu)
        self._menu.aboutToShow.connect(self._fill_menu)

    def draw(self, draft: Draft) -> None:
        names = str(draft.values["customer"]).replace("&", "&&").split(",")
        sharing = "" if len(names) == 1 else ", by arrival" if draft.value("by_arrival") else ", pro rata"
        who = " and ".join(names) if len(names) <= 2 else f"{len(names)} customers"
        self.setText(f"For {'the error account' if who == ERROR_ACCOUNT else who or 'no customer'}{sharing}")

    def _fill_menu(self) -> None:
        ticket, menu = self._ticket, self._menu
        draft, accounts = ticket.draft, ticket.accounts()
        chosen = named(accounts, str(draft.values["customer"]))
        same_side = [each for each in accounts if each.allowance.side is draft.side]
        menu.clear()
        for each in same_side if draft.working else accounts:
            action = menu.addAction(_in_words(each), partial(ticket.set_customers, [each.name]))
            action.setCheckable(True)
            action.setChecked(each in chosen)
        menu.addAction("No customer", partial(ticket.set_customers, []))
        menu.addSeparator()
        names = [each.name for each in chosen]
        for each in same_side:
            if chosen and each not in chosen and ERROR_ACCOUNT not in (each.name, *names):
                text = f"Add {each.name}".replace("&", "&&")
                menu.addAction(text, partial(ticket.set_customers, [*names, each.name]))
        if len(chosen) > 1:
            by_arrival = bool(draft.value("by_arrival"))
            text = "Share fills pro rata" if by_arrival else "Share fills by arrival"
            menu.addAction(text, partial(ticket.edit, "by_arrival", not by_arrival))


def _in_words(account: Account) -> str:
    side, limit, free, _ = account.allowance
    name = "The error account" if account.name == ERROR_ACCOUNT else account.name.replace("&", "&&")
    return f"{name}: {max(free, 0):,} free to {side.word}{f', limit {figures.price(limit)}' if limit else ''}"
