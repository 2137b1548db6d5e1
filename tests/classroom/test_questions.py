"""Which of a window's questions reach the host."""

from concurrent.futures import Future
from types import SimpleNamespace

from floorsim.classroom.link import LinkState
from floorsim.classroom.questions import PatientAsker
from floorsim.model.client.local import LocalClient
from floorsim.model.session.session import Session
from floorsim.model.visibility.roles import broker
from tests.classroom.support import commands


class CountingLink:
    """It answers each question with its number. An answer's lifetime ends when the test says."""

    state = LinkState.CONNECTED

    def __init__(self):
        self.asked, self.lifetimes = 0, []

    def start(self, work):
        future = Future()
        if work.__name__ == "sleep":
            self.lifetimes.append(future)
        else:
            self.asked += 1
            future.set_result(self.asked)
        work.close()
        return future


def test_a_preview_is_asked_again_when_a_best_price_or_an_own_order_changes_or_it_has_grown_old():
    session, link, woken = Session(), CountingLink(), []
    client, asker = LocalClient(session, broker("ana")), PatientAsker(link, lambda: woken.append(True))

    def preview_after(line, by=session.act, order="equote p buy 100@20"):
        by(*commands(line))
        return asker.ask(client.snapshot(), object(), "preview", *commands(order))

    assert preview_after("order a buy 100@19.90") == 1
    assert preview_after("order b buy 100@19.80") == 1
    assert preview_after("order c buy 100@19.95") == 2
    assert preview_after("equote own buy 100@19", lambda command: client.submit([command])) == 3
    assert preview_after("wait 1s") == 3
    assert not woken
    link.lifetimes[-1].set_result(None)
    assert woken  # so the window catches up even if the market has stopped
    assert preview_after("wait 1s") == 4
    assert preview_after("wait 1s", order="equote p buy 200@20") == 5


def test_a_chart_moves_on_though_every_answer_is_late(monkeypatch):
    monkeypatch.setattr("floorsim.classroom.questions.PATIENCE", 0)
    waiting, snapshot = [], LocalClient(Session(), broker("ana")).snapshot()

    def start(work):
        work.close()
        waiting.append(Future())
        return waiting[-1]

    asker = PatientAsker(SimpleNamespace(state=LinkState.CONNECTED, start=start), lambda: None)
    for until in range(3):
        asker.ask(snapshot, object(), "history", 0, until, 100)
    [question] = waiting
    question.set_result("the first span")
    assert asker.ask(snapshot, object(), "history", 0, 3, 100) == "the first span"
