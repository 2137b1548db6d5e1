"""The controls that the floor's forms share."""

from collections.abc import Callable
from typing import Final

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import (
    QButtonGroup,
    QCheckBox,
    QComboBox,
    QLayout,
    QLineEdit,
    QScrollArea,
    QSizePolicy,
    QTabWidget,
    QWidget,
)

from floorsim.gui.controller import Controller, Lock
from floorsim.gui.fields import NumberField
from floorsim.gui.panel import Panel
from floorsim.gui.widgets import button, choice, column, describe, label, row, tooltip
from floorsim.model.commands import Approval
from floorsim.model.prices import BUY, SELL, Price, Side, round_down
from floorsim.model.scenario import ScenarioError
from floorsim.model.session import MARKET_MAKER, Seat, View

_APPROVALS: Final = (
    ("Governor", Approval.GOVERNOR),
    ("Two Officials", Approval.TWO_OFFICIALS),
    ("No approval", None),
)


class SidePicker(QWidget):
    changed = Signal()

    def __init__(self, of: str) -> None:
        super().__init__()
        self.buttons = {
            side: button(side.word.title(), self.changed.emit, f"Make {of} a {side.word}.", side.word) for side in Side
        }
        group = QButtonGroup(self)
        for each in self.buttons.values():
            each.setCheckable(True)
            group.addButton(each)
        self.set_side(BUY)
        self.setLayout(row(*self.buttons.values(), spacing=3))

    @property
    def side(self) -> Side:
        return BUY if self.buttons[BUY].isChecked() else SELL

    def set_side(self, side: Side) -> None:
        self.buttons[side].setChecked(True)


class DmmOnly(QWidget):
    """Stands in for what the present role may not see."""

    def __init__(self, controller: Controller, text: str) -> None:
        super().__init__()
        self._controller = controller
        self.switch = button(
            "View as the DMM", lambda: controller.set_role(MARKET_MAKER), "Look through the DMM's eyes, and act for it."
        )
        self.setLayout(column(label(text, "muted", wrap=True), row(self.switch, None)))

    def redraw(self) -> None:
        self.setVisible(not at_the_post(self._controller.view))
        self.switch.setEnabled(Lock.ROLE not in self._controller.locked)


def at_the_post(view: View) -> bool:
    """Whether the role sees what the DMM does."""
    return view.role.seat in (Seat.DMM, Seat.INSTRUCTOR)


def market_price(view: View) -> Price | None:
    """Where a blank price field steps from."""
    price = view.last_sale or next((lot.price for lot in view.nbbo() if lot), None)
    return price and round_down(price)


def approval_choice(name: str, tip: str) -> QComboBox:
    return choice(name, _APPROVALS, tip)


def approval(box: QComboBox) -> Approval | None:
    return _APPROVALS[box.currentIndex()][1]


def tick(text: str, tip: str) -> QCheckBox:
    box = describe(QCheckBox(text), text, tip)
    box.setFocusPolicy(Qt.FocusPolicy.TabFocus)
    return box


def on_enter(act: Callable[[], object], *fields: QLineEdit) -> None:
    for field in fields:
        field.returnPressed.connect(act)


def yielding(*widgets: QWidget) -> None:
    """Let them share a narrow row evenly, whatever their words."""
    for widget in widgets:
        widget.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)


def holder(layout: QLayout, name: str = "") -> QWidget:
    made = QWidget()
    made.setObjectName(name)
    made.setLayout(layout)
    return made


def optional(field: NumberField) -> int | None:
    if problem := field.problem():
        raise ScenarioError(problem)
    return field.value()


def needed(field: NumberField) -> int:
    if (value := optional(field)) is None:
        raise ScenarioError(f"{field.accessibleName()} is missing.")
    return value


def scrolled(widget: QWidget, least: int) -> QScrollArea:
    """It scrolls up and down when it has too little room, so that what lies around it holds still."""
    area = QScrollArea()
    area.setWidgetResizable(True)
    area.setAccessibleName(widget.accessibleName())
    area.setFocusPolicy(Qt.FocusPolicy.TabFocus)
    area.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
    area.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
    area.setMinimumHeight(least)
    area.setWidget(widget)
    return area


def tabs(name: str, *pages: tuple[str, str, QWidget]) -> QTabWidget:
    """Each page is its title, its tooltip and itself."""
    made = describe(QTabWidget(), name)
    made.tabBar().setAccessibleName(name)
    made.setUsesScrollButtons(False)
    for title, tip, page in pages:
        if layout := page.layout():
            layout.setContentsMargins(0, 6, 0, 0)
        made.setTabToolTip(made.addTab(page, title), tooltip(tip))
    return made


class TabbedPanel(Panel):
    tabs: QTabWidget

    def part(self, name: str) -> QWidget | None:
        """Turns to the page that holds it."""
        widget = super().part(name)
        for place in range(self.tabs.count()):
            if widget and (page := self.tabs.widget(place)) and page.isAncestorOf(widget):
                self.tabs.setCurrentIndex(place)
        return widget

    def heightForWidth(self, width: int) -> int:
        """Qt would ask for the preferred height of the tallest page, and the dock would scroll for nothing."""
        return self.minimumSizeHint().height()
