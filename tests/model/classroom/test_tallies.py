import random

import pytest

from floorsim.model import pages
from floorsim.model.classroom.plan import ClassPlan
from floorsim.model.commands import Cancel, CustomerOrder, Enter
from floorsim.model.exchange import Exchange
from floorsim.model.prices import BUY, CENT, format_price
from floorsim.model.session import record
from floorsim.model.training.assignments.recorder import TallyRecorder
from tests.model.classroom.school import School

NAMES = "ana", "ben", "cy"


def trade(school, turns, draw):
    for number in turns:
        school.play(1)
        for name in NAMES:
            side = school.customers(name)[0].order.side
            price = format_price(school.room.session.exchange.last_sale + side * draw.randrange(-3, 3) * CENT)
            terms = draw.choice(["", "display=100", "discretion=0.02"])
            school.send(name, f"equote o{number} {side.word} 300@{price} {terms}", f"cancel o{number - 2}")


def fail_after_applying(school, monkeypatch):
    """A fault in the host, once a sweep has been carried out, so that the host must take it back."""
    side = school.customers("ana")[0].order.side
    with monkeypatch.context() as patch, pytest.raises(ZeroDivisionError):
        patch.setattr(record.digest, "extend", lambda *_: 1 / 0)
        school.send("ana", f"equote o40 {side.word} 2000@market")


def test_a_seats_tally_is_what_a_learners_own_recorder_would_make_of_the_floor(monkeypatch):
    monkeypatch.setattr(pages, "PAGE_LENGTH", 8)
    monkeypatch.setattr(record, "CHECKPOINT_INTERVAL", 50)
    school, draw = School(ClassPlan(preset="volatile", seed=3), *NAMES), random.Random(1)
    school.console.deal(CustomerOrder("pension", BUY, 3_000), both_sides=True)
    trade(school, range(40), draw)
    fail_after_applying(school, monkeypatch)
    trade(school, range(40, 60), draw)
    session = school.room.session
    for name in NAMES:
        seat, exchange, whole = school.room.round.main.tallies.of(name), Exchange(session.setup), None
        for command, _, _ in session.entries:
            mine = isinstance(command, Enter | Cancel) and command.id.startswith(f"{name}:")
            if whole:
                whole.apply(command, mine=mine)
                continue
            exchange.apply(command)
            if isinstance(command, CustomerOrder) and command.broker == name:
                whole = TallyRecorder(seat.assignment, exchange, name)
                whole._reacts = False
        tally = seat.tally
        assert tally._replace(moves=tuple(tally.moves), quotes=tuple(tally.quotes)) == whole.tally
        assert tally.filled and tally.customers[0].volume
