"""Compressing the earlier part of a day changes nothing that can be read of it."""

import random

from floorsim.model import pages
from floorsim.model.session import record
from floorsim.model.session.series import logs, tracks
from floorsim.model.session.session import Session
from floorsim.model.visibility.roles import INSTRUCTOR, broker
from floorsim.model.work import finish
from tests.model.session.support import act

ORDERS = 60


def readings(session):
    found = []
    for session.role in (broker(), INSTRUCTOR):
        view = session.view
        for order in view.my_orders():
            found.append((order, list(view.story(order.id)), view.order_history(order.id)))
        found += [list(rows) for rows in (view.tape(), view.fills(), view.rejections())]
        found += [(played.time, played.command) for played in view.commands()]
    return found


def busy_day(compact):
    session, draw = Session.simulated("volatile", 1), random.Random(1)
    session.record.compact = compact
    session.advance(None, 200)
    for number in range(ORDERS):
        side, terms = draw.choice(["buy", "sell"]), draw.choice(["", "discretion=0.02", "peg"])
        act(session, f"equote o{number} {side} 300@{20 + draw.randrange(-5, 6) / 100:.2f} {terms}")
        session.advance(None, 5)
        act(session, f"cancel o{number - 3}", f"cancel o{draw.randrange(ORDERS)}")  # some of them finished long ago
    found, archived = readings(session), len(session.record.tracks) - len(session.record.tracks.live)
    session.seek(session.view.position - 150)
    found += readings(session)
    act(session, "cancel o1")  # a fork
    session.advance(None, 50)
    found += readings(session)
    finish(session.undo())
    return found + readings(session), archived


def test_archived_orders_read_the_same_in_the_present_the_past_and_a_fork(monkeypatch):
    monkeypatch.setattr(record, "CHECKPOINT_INTERVAL", 100)
    plain, archived = busy_day(compact=False)
    assert not archived
    monkeypatch.setattr(tracks, "UNARCHIVED", 2)
    monkeypatch.setattr(tracks, "ARCHIVE_PAGE", 4)
    monkeypatch.setattr(pages, "PAGE_LENGTH", 4)
    monkeypatch.setattr(logs, "PAGE_LENGTH", 4)
    compressed, archived = busy_day(compact=True)
    assert archived > ORDERS / 3
    assert compressed == plain


def test_a_fork_adds_nothing_to_a_finished_orders_story_in_an_earlier_view():
    session = Session()
    act(session, "equote a buy 100@20.00", "cancel a", "equote b buy 100@20.00")
    before = session.view
    story = list(before.story("a"))
    session.seek(2)
    act(session, "cancel a")
    assert list(before.story("a")) == story
    assert len(session.view.story("a")) == len(story) + 1
