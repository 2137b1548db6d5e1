"""The window's one client, and all else that its panels share.

Read:   `view` (an immutable snapshot, with `view.ask` for costly questions), `selection`, `draft` with `preview`,
        `running`, `timed`, `locked`, `workspace`, `live`.
Act:    `submit`, `select`, `select_trade`, `fill_ticket`, `amend`, `seek`, `set_running`, `set_role`,
        `confirm_discard` and `load`, `lock`.
Tell:   `show_message`, `alert`, `show_workspace`, `show_panel`, `highlight`,
        `citation_clicked.emit`, `price_clicked.emit`.
Wait:   `jobs` for any long work, and `rewrite` for long work that moves or changes the session.

After a request made on `client` directly, call `refresh`.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from enum import Flag, auto
from pathlib import Path
from time import perf_counter
from typing import Final, Protocol, TypeVar

from PySide6.QtCore import QObject, Signal

from floorsim.gui.controller.jobs import Job, JobRunner
from floorsim.gui.controller.playback import Playback
from floorsim.gui.controller.previews import PreviewCache, TimedPreview
from floorsim.gui.controller.selection import FLOOR_DESKS, Selection
from floorsim.gui.text.command_words import action_label, in_a_sentence
from floorsim.gui.text.order_words import outcome
from floorsim.model.client.interface import Client, Receipt
from floorsim.model.client.opening import simulated_day
from floorsim.model.clock import Time
from floorsim.model.commands import Amend, Command, Desk, Enter
from floorsim.model.events import Rejected
from floorsim.model.explain.events import explain
from floorsim.model.playing import Pace, Until, Watch
from floorsim.model.prices import Price, Side
from floorsim.model.reasons import Why
from floorsim.model.scenario.syntax.session_lines import MarketOptions
from floorsim.model.ticket.slips import Allowance
from floorsim.model.visibility.requests import NotAllowed
from floorsim.model.visibility.roles import Role, Seat
from floorsim.model.visibility.snapshot import Preview, Print, Snapshot
from floorsim.model.work import SHORT, Work

_T = TypeVar("_T")
_SLOW_REFRESH: Final = 0.25  # seconds between frames during long work


class Lock(Flag):
    """What a drill can take out of the user's hands."""

    REWIND = auto()  # the timeline, undo and reset
    MARKET = auto()  # the hand controls and the command line
    ROLE = auto()
    RULEBOOK = auto()


class LiveMarket(Protocol):
    """A class's market. Its host has the clock, and nobody may change its past."""

    @property
    def seat(self) -> Seat | None: ...
    def set_running(self, running: bool) -> None: ...
    def set_speed(self, speed: float) -> None: ...
    def look_through(self, role: Role) -> None: ...


class Controller(QObject):
    """It has a client, a job runner, a selection and a playback, and tells the panels when to redraw."""

    changed = Signal()  # anything at all, at most once a frame: `Panel` listens for you
    session_replaced = Signal()
    draft_changed = Signal()
    submitting = Signal(object)  # the user's commands, just before they are applied
    submitted = Signal(object, object)  # the user's commands, and their rejections
    citation_clicked = Signal(object)  # a Citation
    price_clicked = Signal(object, object)  # a Side or None, and a Price
    order_menu_opening = Signal(object, str)  # a QMenu to add to, and the order's id
    trade_menu_opening = Signal(object, object)  # a QMenu to add to, and the Print
    ticket_filled = Signal(object, object)
    discard_wanted = Signal(object)
    amend_wanted = Signal(str)
    workspace_wanted = Signal(str)
    workspace_leaving = Signal()  # before its layout is stored
    workspace_changed = Signal()  # before the new one's layout is applied
    customers_wanted = Signal(object)  # the accounts for which the ticket is to start an order
    panel_wanted = Signal(str)
    highlight_wanted = Signal(object)
    message_shown = Signal(str, str)
    alerted = Signal(str, str)
    stalling = Signal(str)  # the window is about to be held up for a moment, and should say so before it is

    def __init__(self, client: Client) -> None:
        super().__init__()
        self.client = client
        self.jobs = JobRunner(self)
        self.selection = Selection(self, lambda: self.view)
        self.playback = Playback(self, client, self._watch)
        self.path: Path | None = None  # the file that Save writes
        self.exercise = False  # the session is a page of a lesson or a drill
        self.live: LiveMarket | None = None  # the session is a class's
        self.workspace = "explore"  # a name for `registry.workspace`
        self.task_allowance: Callable[[], Allowance] | None = None  # what a lesson's customer still allows
        self.captioned = False  # a demonstration's bar has the narration and the step, so no panel repeats them
        self.locked = Lock(0)
        self.pause_on: frozenset[Until] = frozenset()
        self.draft: Enter | Amend | None = None  # what a ticket is about to send, for the ladder to show
        self.prices_in_play: tuple[Price, ...] = ()  # a question's likely answers, for the ladder to keep in sight
        self.playing_frame = False  # this `changed` comes from the running market alone
        self.loads = 0  # how many times the client has been replaced
        self._previews = PreviewCache()
        self._rewriting: Job | None = None
        self._drawing = self._draw_again = False
        self.jobs.failed.connect(self.alerted)
        self.playback.advanced.connect(self._play_frame)
        self.playback.stopped.connect(self._say_why_stopped)
        self.refresh()

    # Reading

    @property
    def view(self) -> Snapshot:
        return self.client.snapshot()

    @property
    def epoch(self) -> tuple[int, int]:
        """A key that changes when the session is replaced, its past is rewritten, or the role changes."""
        return self.loads, self.view.epoch

    @property
    def running(self) -> bool:
        return self.playback.running

    @property
    def is_rewriting(self) -> bool:
        """Whether long work is moving or changing the session."""
        return self._rewriting is not None and self._rewriting.active

    @property
    def timed(self) -> bool:
        """Whether the clock paces the session. If not, a chart's axis is one step a command."""
        return self.playback.timed

    @property
    def has_ticket(self) -> bool:
        """In a class, only a broker has one."""
        return self.live is None or self.live.seat is Seat.BROKER

    @property
    def may_act_as_dmm(self) -> bool:
        return Lock.MARKET not in self.locked or (self.live is not None and self.live.seat is Seat.DMM)

    @property
    def preview(self) -> Preview | None:
        """What would come of the draft."""
        return self.preview_of(self.draft).preview if self.draft else None

    def preview_of(self, command: Enter | Amend) -> TimedPreview:
        return self._previews.get(command, self.view, self.playback.speed if self.running else 0, self.playing_frame)

    # Redrawing

    def refresh(self) -> None:
        """Have the visible panels redraw."""
        if self._drawing:
            self._draw_again = True
            return
        self._drawing = self._draw_again = True
        try:
            self.selection.revalidate()
            while self._draw_again:
                self._draw_again = False
                self._drawn_view, self._drawn_playback, self._drawn_at = (
                    self.view,
                    self._playback_state(),
                    perf_counter(),
                )
                self.changed.emit()
        finally:
            self._drawing = False
        self.defer_work()

    def defer_work(self) -> None:
        """Let the window paint what the user has just done before the market or any long work goes on."""
        self.playback.defer()
        for job in self.jobs.active:
            job.defer()

    @contextmanager
    def updates_blocked(self) -> Iterator[None]:
        """Emit `changed` only at the end. A listener may open a panel, which is unsafe while Qt moves the docks."""
        drawing, self._drawing = self._drawing, True
        try:
            yield
        finally:
            self._drawing = drawing
        self.refresh()

    def _playback_state(self) -> tuple[bool, float | None]:
        return self.running, self.playback.actual_speed

    def _play_frame(self) -> None:
        if self.view is not self._drawn_view or self._playback_state() != self._drawn_playback:
            self.playing_frame = self.running
            try:
                self.refresh()
            finally:
                self.playing_frame = False

    # The session

    def load(
        self,
        client: Client,
        path: Path | None = None,
        *,
        run: bool = False,
        exercise: bool = False,
        live: LiveMarket | None = None,
    ) -> None:
        """Replace the session, without asking: `confirm_discard` asks."""
        self._stop_rewriting()
        if self.live:  # the speed was the host's
            self.playback.speed = 1.0
        self.client, self.path, self.locked, self.exercise = client, path, Lock(0), exercise
        self.draft, self.prices_in_play, self._previews = None, (), PreviewCache()
        self.task_allowance, self.live = None, live
        self.loads += 1
        self.playback.set_client(client)
        self.selection.automatic = self.has_ticket
        self.selection.reset()
        self.session_replaced.emit()
        self.selection.order_changed.emit()
        if live:
            self.refresh()
        else:
            self.set_running(run)

    @property
    def customers_an_hour(self) -> int | None:
        """A simulated day that is started at the Desk brings customers' orders."""
        return 12 if self.workspace == "desk" else None

    def simulate(self, preset: str, seed: int) -> None:
        """Start a simulated day of the same stock and rulebook, once any unsaved work is saved or given up."""

        def start() -> None:
            self.stalling.emit("Starting the day")
            setup, market = self.view.setup, self.view.market
            stock = market.options if market else MarketOptions()
            stock = stock._replace(headlines=None, informed=None, customers=self.customers_an_hour)
            self.load(simulated_day(preset, seed, setup.rulebook, setup.symbol if market else "", stock), run=True)

        self.confirm_discard(start)

    def confirm_discard(self, then: Callable[[], object]) -> None:
        """Call `then`, which may `load`, once any unsaved work is saved or given up. If the user cancels, never."""
        self.discard_wanted.emit(then)

    def shut_down(self) -> None:
        self.playback.stop()
        self.jobs.cancel_all()

    def lock(self, locked: Lock) -> None:
        """Disable these controls until the next `load`, or `lock(Lock(0))`."""
        self.locked = locked
        self.refresh()

    def set_role(self, role: Role) -> None:
        (self.live.look_through if self.live else self.client.controls.set_role)(role)
        if self.selection.order is None:
            self.selection.by_user = False
        self.refresh()

    def set_rulebook(self, year: int) -> None:
        done = f"The same commands, under the {year} rules."
        work = self.client.controls.set_rulebook(year)
        self.rewrite(f"Replaying under the {year} rules", work, lambda _: self.show_message(done))

    # The selection and the draft

    def select(self, id: str | None) -> None:
        """Select any order that the role sees. One that is not the user's gets its story and lines by replay."""
        view, selection = self.view, self.selection
        order = view.order(id) if id else None
        if order and order.id == selection.id and selection.by_user and view.ask.follows(order.id):
            selection.picked.emit(order.id)
            return
        selection.set_order(order.id if order else id)
        if order and not view.ask.follows(order.id):
            self.jobs.run(f"Tracing {order.id}", self.client.follow(order.id), lambda _: self.refresh())
        self.refresh()

    def select_trade(self, trade: Print | None) -> None:
        self.selection.set_trade(trade)
        self.refresh()

    def set_draft(self, draft: Enter | Amend | None) -> None:
        if draft != self.draft:
            self.draft = draft
            self.draft_changed.emit()
            self.defer_work()

    def set_prices_in_play(self, prices: tuple[Price, ...]) -> None:
        """They last until the next `load`."""
        if prices != self.prices_in_play:
            self.prices_in_play = prices
            self.refresh()

    # Acting

    def submit(self, *commands: Command, label: str = "") -> list[Rejected]:
        """Apply the user's commands as one action to undo. A new e-Quote or block order becomes the selected one."""
        if not commands:
            return []
        self._stop_rewriting()
        self.submitting.emit(commands)
        try:
            receipt = self.client.submit(commands, label or action_label(commands[0]))
        except TimeoutError as unanswered:  # they are on their way to a class's host, so no ticket may keep them
            self.show_message(str(unanswered), "warning")
            return []
        except NotAllowed as refusal:
            self._show_refusal(refusal)
            reason = self.view.rulebook.reason(Why.WRONG_PHASE, action="order", phase="here")
            return [Rejected(getattr(commands[0], "id", None), reason)]
        self.show_receipt(receipt, label)
        return list(receipt.rejections)

    def show_receipt(self, receipt: Receipt, label: str = "") -> None:
        applied, rejections, forked = receipt
        last = applied[-1]
        if rejections:
            self.show_message(explain(rejections[0]), "error")
        elif forked:
            self.show_message(
                "You acted in the past, so this is a new line of history. Timeline ▸ Return to has the original."
            )
        else:
            self.show_message(f"Done: {label}." if label else outcome(self.view, last))
        if isinstance(last, Enter) and last.desk in FLOOR_DESKS and self.view.ask.story(last.id):
            order = self.view.order(last.id)
            self.selection.set_order(order.id if order else last.id)
        with self.updates_blocked():
            self.submitted.emit(tuple(applied), rejections)

    def fill_ticket(self, side: Side | None, price: Price) -> None:
        """Start an order at this price. No side keeps the ticket's."""
        self.show_panel("ticket")
        self.ticket_filled.emit(side, price)

    def amend(self, id: str) -> None:
        """Open an order in its ticket."""
        self.select(id)
        order = self.selection.order
        self.show_panel("block" if order and order.desk is Desk.BLOCK else "ticket")
        self.amend_wanted.emit(id)

    # Moving in time

    def set_running(self, running: bool) -> None:
        if self.live:
            self.live.set_running(running)
            return
        self.playback.stop()
        if running:
            self._stop_rewriting()
            self.playback.start()
        self.refresh()

    def set_speed(self, speed: float) -> None:
        if self.live:
            self.live.set_speed(speed)
            return
        self.playback.speed = speed
        self.playback.resync()
        self.refresh()

    def set_pause_on(self, kind: Until, on: bool) -> None:
        self.pause_on = self.pause_on | {kind} if on else self.pause_on - {kind}
        self.refresh()

    def step(self) -> None:
        self._pause()
        if not self.client.controls.step():
            self._say_why_stopped(Pace.ENDED)
        elif (played := self.view.ask.played(self.view.position)) and played.command:
            self.show_message(f"Played: {in_a_sentence(played.command)}")
        self.refresh()

    def seek(self, position: int) -> None:
        """Pause, and go to a position."""
        if Lock.REWIND not in self.locked:
            self._pause()
            self.client.seek(position)
        self.refresh()

    def go_to_time(self, time: Time) -> None:
        """Go back by seeking, or forward by playing at full speed."""
        self._pause()
        self.client.seek_time(time)
        self.rewrite("Running ahead", self.client.controls.run(time=time), self._say_why_stopped)

    def jump(self, back: bool = False) -> None:
        """Go to the selected order's next or previous move or fill."""
        self._pause()
        order = self.selection.order
        if not self.selection.id:
            self.show_message("Select an order first.", "warning")
        elif self.client.jump(self.selection.id, back=back):
            pass
        elif back or not order or not order.left:
            self.show_message(f"{self.selection.id} has no {'earlier' if back else 'later'} move or fill.")
        else:
            self.run_until(Until.MOVES, Until.FILLS)
        self.refresh()

    def run_until(self, *kinds: Until) -> None:
        """Play at full speed until the selected order does one of these things."""
        self.rewrite(
            "Running ahead", self.client.controls.run(Watch.of(*kinds, id=self.selection.id)), self._say_why_stopped
        )

    def undo(self) -> None:
        if label := self.view.undo_label:
            self.rewrite("Undoing", self.client.controls.undo(), lambda _: self.show_message(f"Undone: {label}"))

    def redo(self) -> None:
        if label := self.view.redo_label:
            self.rewrite("Redoing", self.client.controls.redo(), lambda _: self.show_message(f"Redone: {label}"))

    def reset(self) -> None:
        """Start the same seed or scenario again, without the user's commands. It can be undone."""
        self._pause()
        self.stalling.emit("Going back to the start")
        try:
            self.client.controls.reset()
            self.show_message("Back at the start, with none of your commands. Undo brings them back.")
        except NotAllowed as refusal:
            self._show_refusal(refusal)
        self.refresh()

    def _watch(self) -> Watch | None:
        return Watch(self.pause_on, self.selection.id) if self.pause_on else None

    def _pause(self) -> None:
        self.playback.stop()
        self._stop_rewriting()

    def _say_why_stopped(self, pace: Pace) -> None:
        if pace is Pace.WATCHED:
            story = self.view.ask.story(self.selection.id) if self.selection.id else ()
            just_now = story and story[-1].position == self.view.position
            self.show_message(f"Paused. {explain(story[-1].event).splitlines()[0] if just_now else ''}")
        elif pace is Pace.ENDED:
            self.show_message("There is nothing more to play. Move the market by hand, or start a simulated one.")

    # Long work

    def rewrite(self, title: str, work: Work[_T], done: Callable[[_T], object] | None = None) -> None:
        """Pause, and run work that moves or changes the session. Any other move or action cancels it."""
        self._pause()
        if self.client.controls.command_count() > SHORT:  # the first step cuts the record back, and cannot be divided
            self.stalling.emit(title)
        self._rewriting = job = self.jobs.run(title, work, done, self._show_refusal, (NotAllowed,))
        job.progressed.connect(self._slow_frame)
        job.ended.connect(self.refresh)
        self.refresh()

    def _slow_frame(self) -> None:
        if perf_counter() - self._drawn_at > _SLOW_REFRESH or self.view.epoch != self._drawn_view.epoch:
            self.refresh()

    def _stop_rewriting(self) -> None:
        job, self._rewriting = self._rewriting, None
        if job:
            job.cancel()

    # Telling the user

    def show_message(self, text: str, tone: str = "") -> None:
        """Show a passing message in the status bar. The tone is "good", "warning", "error" or none."""
        self.message_shown.emit(text, tone)

    def _show_refusal(self, refusal: Exception) -> None:
        self.show_message(str(refusal), "error")

    def alert(self, headline: str, detail: str = "") -> None:
        """Show a message that the user must dismiss."""
        self.alerted.emit(headline, detail)

    def show_workspace(self, name: str) -> None:
        self.workspace_wanted.emit(name)

    def show_panel(self, name: str) -> None:
        self.panel_wanted.emit(name)

    def highlight(self, *names: str) -> None:
        """Ring these panels ("ladder") or parts ("ticket.ceiling"), and no others."""
        self.highlight_wanted.emit(names)
