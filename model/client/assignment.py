"""The requests behind the Assignment and Buyback panels."""

from floorsim.model.clock import Time
from floorsim.model.commands import At
from floorsim.model.events import Harbor
from floorsim.model.scenario import ScenarioError
from floorsim.model.scenario.syntax.session_lines import Origin
from floorsim.model.session.session import Session
from floorsim.model.training.assignments.assignment import Assignment
from floorsim.model.training.assignments.attempt import Attempt
from floorsim.model.training.assignments.reading import assignment_from
from floorsim.model.training.assignments.tally import Move, Tally
from floorsim.model.training.buyback.conditions import BuybackDay
from floorsim.model.training.buyback.safe_price_history import SafePrice, SafePriceHistory
from floorsim.model.visibility.requests import NotAllowed
from floorsim.model.work import Work


class AssignmentRequests:
    """Each public method is a request."""

    def __init__(self, session: Session) -> None:
        self._session = session
        self._attempt = session if isinstance(session, Attempt) else None
        self._safe_prices: SafePriceHistory | None = None

    def current(self) -> Assignment | None:
        """The assignment being worked, if the session is an attempt."""
        return self._attempt.assignment if self._attempt else None

    def is_over(self) -> bool:
        return self._attempt is not None and self._attempt.over

    def tally(self) -> Tally:
        if self._attempt is None:
            raise NotAllowed("No assignment is being worked.")
        return self._attempt.tally

    def saved_attempt(self) -> Work[tuple[Assignment, list[Move], tuple[int, Time]]]:
        """`begin`'s arguments, from an assignment's file or an attempt that was saved. Raises ScenarioError."""
        session, market = self._session, self._session.history.market
        given = [
            line for entry in session.entries if entry.origin is Origin.FILE for line in (entry.command, *entry.remarks)
        ]
        lines, released = [*session.settings, *session.preamble, *given], market is not None and not market.reacts
        assignment = assignment_from(session.setup, lines, "", released=released)
        count = len(session.entries)
        if given or not count:  # an instructor's file
            return assignment, [], (0, 0)
        if market and not released and market.seed != assignment.seed:
            raise ScenarioError("Its name or its day has been changed since it was saved.")
        if session.entries[0].command == At((earlier := assignment.as_up_to_3_0()).market_begins):
            assignment = earlier
        yield from session.catch_up(count, count)
        played = enumerate(zip(session.record.times, session.entries, strict=False))
        moves = [Move(after, time, entry.command) for after, (time, entry) in played if entry.origin is Origin.USER]
        return assignment, moves, (count, session.view.clock)

    def harbor(self) -> Harbor | None:
        """The safe price's two parts, if the role may see them. A broker with a buyback may, even before any order."""
        if self._attempt and any(each.order.issuer for each in self._attempt.tally.customers):
            return self._session.exchange.harbor()
        return self._session.view.harbor()

    def buyback(self, budget: int) -> tuple[BuybackDay, list[SafePrice]] | None:
        """The issuer's day so far and the safe price's latest changes. None until enough calls have caught up."""
        if self._safe_prices is None or self._safe_prices.is_outdated():
            self._safe_prices = SafePriceHistory(self._session)
        return self._safe_prices.catch_up(budget)
