"""Compare rulebooks: the session under 2006, 2009 and 2011 at once."""

from typing import Final

from floorsim.gui.controller import Controller, Lock
from floorsim.gui.explore.parts import Busy, Hint, holder, outline
from floorsim.gui.explore.side_by_side import Branch, SideBySide, moment
from floorsim.gui.panel import Panel
from floorsim.gui.widgets import button, column, label, row
from floorsim.model.rulebooks import RULEBOOKS
from floorsim.model.scenario import print_command
from floorsim.model.session.compare import Comparison, compare_rulebooks

_AT_ONCE: Final = 2_000  # steps: a paused session this short is compared again at every change


class ComparePanel(Panel):
    interval = 0.5

    def __init__(self, controller: Controller) -> None:
        super().__init__(controller)
        self.comparison: Comparison | None = None
        self._history: tuple[object, ...] = ()
        self._length: int | None = None  # of the session, when it was last asked
        self.headline, self.detail = label(role="heading", wrap=True), label(role="muted", wrap=True)
        self.again = button("Compare up to now", self.compare, "The session has gone on since this comparison.")
        self.sides = SideBySide(controller, len(RULEBOOKS))
        self.hint, self.busy = Hint(), Busy(controller, self.invalidate)
        self._answer = holder(self.detail, self.sides)
        top = row(self.headline, self.again)
        top.setStretch(0, 1)
        body = column(top, self._answer, self.hint, self.busy, spacing=2)
        body.setStretch(1, 1)
        body.setStretch(2, 1)
        self.set_body(body, margin=12)
        self.setFocusProxy(self.sides.order)

    def compare(self) -> None:
        controller = self.controller
        self._forget_if_changed()
        self._length = controller.view.length
        if self._length and not self._locked:
            self.busy.run("Playing it under each rulebook", compare_rulebooks(controller.session), self._show)
        self.invalidate()

    def bring_up_to_date(self) -> None:
        self.refresh()
        if not self.busy.active and (self.comparison is None or self._length != self.controller.view.length):
            self.compare()

    @property
    def _locked(self) -> bool:
        return bool(self.controller.locked & (Lock.REWIND | Lock.RULEBOOK))

    def _forget_if_changed(self) -> None:
        session = self.controller.session
        if (history := (session, session.epoch, self._locked)) != self._history:
            self._history, self.comparison, self._length = history, None, None
            self.sides.forget()
            self.busy.cancel()

    def restyle(self) -> None:
        outline(self)
        self.sides.redraw()

    def redraw(self) -> None:
        self._forget_if_changed()
        length, shown = self.controller.view.length, self.comparison is not None
        if length != self._length and length <= _AT_ONCE and not self.controller.running:
            self.compare()
            return
        for widget in (self.headline, self._answer):
            widget.setVisible(shown)
        self.again.setVisible(shown and length != self._length and not self.busy.active)
        self.hint.setVisible(not shown)
        what = "The same commands are played under 2006, 2009 and 2011, to find the first difference and its rule."
        if self._locked:
            self.hint.tell("Not during an exercise", "The rulebooks can be compared once it is over.")
        elif not length:
            self.hint.tell("Nothing to compare yet", f"Enter an order, run the market or open an example. {what}")
        else:
            self.hint.tell("Three rulebooks, one session", what, "Compare", None if self.busy.active else self.compare)

    def _show(self, comparison: Comparison) -> None:
        controller = self.controller
        if self._history[:2] != (controller.session, controller.session.epoch):
            return  # it is of another past, or another view
        self.comparison, first, own = comparison, comparison.first, controller.view.setup.rulebook
        branches = [
            Branch(
                f"{year} rules{' (this session)' if year == own else ''}",
                outcome,
                first.scenes[year] if first else None,
                first.rule.get(year) if first else None,
            )
            for year, outcome in comparison.outcomes.items()
        ]
        if first:
            scene = first.scenes[own]
            self.headline.setText(f"The rulebooks first differ at {moment(controller, scene.position)}")
            self.detail.setText(print_command(scene.command) if scene.command else "This view cannot see the command.")
        else:
            self.headline.setText("The rulebooks agree so far")
            self.detail.setText(
                "They differ on pegging to other markets, locked markets, size tests and when discretion is active. "
                "Try a peg with a better bid on another market."
            )
        self.sides.show_branches(branches, first.scenes[own].position if first else 0, controller.selected)
        self.invalidate()
