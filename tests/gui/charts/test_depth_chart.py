"""The depth chart in the real window."""

import pytest
from PySide6.QtCore import QRectF, Qt
from PySide6.QtTest import QTest

from floorsim.gui.charts.depth import KINDS
from floorsim.model.prices import BUY, SELL
from floorsim.model.session.session import Session
from floorsim.model.visibility.roles import PUBLIC
from tests.gui.charts.helpers import act, point_at, price, read_out, right_click


def plot(window):
    return window.panel("depth").plot


def stack(window, side, at):
    """From the bottom up, where each kind of shares begins and ends, as it is drawn over that price."""
    found = {}
    for kind in KINDS:
        bars = plot(window).stacks[side, kind]
        for left, low, right, high in map(QRectF.getCoords, bars.rects):
            if bars.isVisible() and left < at < right and high > low:
                found[kind] = low, high
    return found


def test_a_typed_peg_is_stacked_where_it_stands_and_moves_with_the_nbb(window, type_peg):
    QTest.mouseClick(type_peg(window), Qt.MouseButton.LeftButton)
    assert stack(window, BUY, 20.00) == {
        "ordinary": (0, 500),
        "pegged": (500, 1000),
        "away": (1000, 1300),
        "reserve": (1300, 5800),
    }
    act(window, "away ARCA bid 300@20.02")
    assert stack(window, BUY, 20.03) == {}
    assert stack(window, BUY, 20.02) == {"pegged": (0, 500), "away": (500, 800), "reserve": (800, 5300)}
    assert stack(window, BUY, 19.99)["ordinary"] == (0, 1300)
    assert stack(window, SELL, 20.06) == {"ordinary": (0, 1300), "away": (1300, 1800)}
    assert plot(window).peg_range == (20.00, 20.03)
    assert [guide[:2] for guide in plot(window).guides] == [(20.02, "p1"), (20.03, "Ceiling"), (20.00, "Quote price")]


def test_the_read_out_sums_the_shares_at_that_price_or_better(pegged):
    assert read_out(plot(pegged), 20.00, 100) == [
        "5,700 bid at or above 20.00",
        "500 ordinary, 500 pegged, 200 away, 4,500 reserve",
        "Bid away: ARCA 200",
    ]
    assert read_out(plot(pegged), 20.04, 100) == ["No shares at 20.04"]


def test_the_public_sees_no_pegs_and_no_reserve(pegged):
    pegged.controller.set_role(PUBLIC)
    assert stack(pegged, BUY, 20.01) == {"ordinary": (0, 1000)}
    assert (plot(pegged).peg_range, plot(pegged).guides) == (None, [])


def test_the_scale_is_steady(window, do):
    before = plot(window).x_range, plot(window).y_range
    do("order x1 buy 100@20.00", "cancel s4")
    assert (plot(window).x_range, plot(window).y_range) == before


@pytest.mark.parametrize("huge", ["order x1 buy 2000000@19.98", "equote x1 buy 2000000@20.00 display=100"])
def test_one_huge_order_does_not_flatten_the_rest(window, do, huge):
    do(huge)
    assert plot(window).totals[BUY] > 2_000_000
    assert plot(window).totals[SELL] > plot(window).y_range[1] / 5


def test_a_stub_quote_stays_off_the_axis(window, do):
    do("away CHX bid 100@0.01 offer 100@199999.90")
    assert 19.9 < plot(window).x_range[0] < plot(window).x_range[1] < 20.15


def test_an_empty_book_says_so(make_window):
    window = make_window(Session())
    assert plot(window).notice
    act(window, "order s1 sell 100@0.8013")
    assert not plot(window).notice
    assert stack(window, SELL, 0.8013) == {"ordinary": (0, 100)}


def test_a_right_click_acts_on_the_price(pegged):
    right_click(plot(pegged).viewport(), point_at(plot(pegged), 20.03, 100))["Move p1's ceiling to 20.03"].trigger()
    assert pegged.controller.selection.order.cap == price("20.03")


@pytest.mark.parametrize("size", [5_000, 250_000])
def test_one_large_reserve_leaves_the_quoted_shares_readable(pegged, size):
    act(pegged, f"amend p1 size={size}")
    plot = pegged.panel("depth").plot
    assert plot.y_range[1] <= 3_000 < plot.totals[BUY]
