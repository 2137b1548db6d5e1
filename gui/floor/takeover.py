"""Taking the simulated DMM's place: the market stops just short of each of its duties, for the user to do it."""

from PySide6.QtCore import QObject

from floorsim.gui import figures
from floorsim.gui.controller import Controller, Lock
from floorsim.gui.floor.outlook import WAYS
from floorsim.model.clock import Time
from floorsim.model.commands import At, Close, Command, Desk, Enter, Indicate, Open, Resume
from floorsim.model.session import Origin


class Takeover(QObject):
    """The market cannot be asked what it will do next. So a duty is played, and then stepped back over."""

    def __init__(self, controller: Controller) -> None:
        super().__init__(controller)
        self._controller = controller
        self.wanted = False
        self._history: tuple[object, ...] = ()
        self._checked = 0  # the position up to which duties have been looked for
        self._held: tuple[int, Command] | None = None
        controller.submitted.connect(self._note_action)

    @staticmethod
    def of(controller: Controller) -> "Takeover":
        return controller.findChild(Takeover) or Takeover(controller)

    @property
    def possible(self) -> bool:
        controller = self._controller
        return controller.session.market is not None and not controller.locked & (Lock.MARKET | Lock.REWIND)

    @property
    def on(self) -> bool:
        return self.wanted and self.possible

    @property
    def turn(self) -> str | None:
        """While the market is held for the user: what the simulated DMM would do."""
        held = self._held
        return _in_words(held[1]) if self.on and held and held[0] == self._controller.view.position else None

    def set_wanted(self, wanted: bool) -> None:
        self.wanted, self._history = wanted, ()
        self.check()
        self._controller.refresh()

    def check(self) -> bool:
        """Stop short of the first duty that has been played since the last look. True if there was one."""
        controller, view = self._controller, self._controller.view
        history = controller.session, controller.session.epoch
        if history != self._history or not self.on:
            self._history, self._checked, self._held = history, view.position, None
            return False
        commands, start = view.commands(), self._checked
        self._checked = max(start, view.position)
        for row in range(start, view.position):
            _, _, command, origin = commands[row]
            if command and origin is Origin.MARKET and _is_duty(command):
                self._checked, self._held = row + 1, (row, command)
                controller.seek(row)
                controller.say(f"Your turn as the DMM. The simulated one would {self.turn}.", "warning")
                return True
        return False

    def _note_action(self, commands: object, rejections: object) -> None:
        """In place of the usual word about acting in the past, which the user did not know it was."""
        if self._held and not rejections and self._controller.view.position == self._held[0] + 1:
            self._controller.say(
                "Done, in the simulated DMM's place. Timeline ▸ Return to has what it would have done."
            )

    def move_clock(self, time: Time) -> None:
        """Play whatever is due before a time, then put the clock there: the DMM's next move is still the user's."""
        controller = self._controller

        def arrive(_: object = None) -> None:
            if not self.check():
                controller.submit(At(time), label=f"move the clock to {figures.clock(time)}")

        if controller.timed and time > controller.view.clock:
            controller.rewrite("Running ahead", controller.session.run(time=time - 1), arrive)
        else:
            arrive()


def _is_duty(command: Command) -> bool:
    if isinstance(command, Enter):  # the orders with which it offsets an imbalance, not its everyday quotes
        return command.desk is Desk.DMM and command.id.startswith("x")
    return isinstance(command, Indicate | Open | Resume | Close)


def _in_words(duty: Command) -> str:
    match duty:
        case Enter(_, _, side, size, price):
            return f"{side.word} {size:,} at {figures.price(price)} to offset"
        case Indicate(low, high):
            return f"indicate {figures.price(low)} to {figures.price(high)}"
        case Open(method):
            return f"open {WAYS[Open(method)].lower()}"
    return "resume" if isinstance(duty, Resume) else "close"
