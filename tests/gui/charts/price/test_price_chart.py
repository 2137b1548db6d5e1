"""The price chart in the real window."""

from itertools import combinations

import numpy as np
import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from floorsim.gui.style import theme
from floorsim.model.client import starts
from floorsim.model.clock import MINUTE, SECOND
from floorsim.model.events import Phase
from floorsim.model.visibility.roles import INSTRUCTOR, PUBLIC, broker
from floorsim.model.work import finish
from tests.gui.charts.helpers import BOOK, PEG, act, point_at, price, read_out, right_click, wheel

LEFT = Qt.MouseButton.LeftButton


def chart(window):
    return window.panel("price")


def curve(window, name):
    """Each step of a curve as it is drawn: where it starts, and its height. None is a gap."""
    item = chart(window).layers.curves[name]
    xs, ys = item.getData() if item.isVisible() else ([], [])
    return [(x, None if np.isnan(y) else round(y, 4)) for x, y in zip(xs[::2], ys[::2], strict=True)]


def marks(item):
    return [(x, round(y, 4)) for x, y in zip(*item.getData(), strict=True)] if item.isVisible() else []


def drag(window, start, end, release=True):
    plot = chart(window).plot
    QTest.mousePress(plot.viewport(), LEFT, pos=point_at(plot, 5, start))
    QTest.mouseMove(plot.viewport(), point_at(plot, 5, end))
    if release:
        QTest.mouseRelease(plot.viewport(), LEFT, pos=point_at(plot, 5, end))


@pytest.fixture
def running(make_window):
    return make_window(starts.opening())


def play(window, duration):
    finish(window.controller.client.session.run(time=window.controller.view.clock + duration))
    window.controller.refresh()


def test_a_typed_peg_follows_the_nbb_and_falls_back_past_its_ceiling(window, type_peg):
    QTest.mouseClick(type_peg(window), LEFT)
    start = window.controller.view.position
    act(window, "away ARCA bid 300@20.02", "order b9 buy 200@20.01", "away ARCA bid 300@20.04")
    assert window.controller.selection.order.price == price("20.01")
    assert curve(window, "price") == [(start, 20.00), (start + 1, 20.02), (start + 3, 20.01)]
    assert curve(window, "nbb")[-2:] == [(start + 1, 20.02), (start + 3, 20.04)]
    assert curve(window, "nbo")[-1][1] == 20.05
    assert (curve(window, "cap"), curve(window, "quote_price")) == ([(start, 20.03)], [(start, 20.00)])
    band = chart(window).layers.band.rects
    assert [(bar.left(), bar.top(), round(bar.bottom(), 6)) for bar in band] == [
        (start, 20.00, 20.02),
        (start + 1, 20.02, 20.03),
        (start + 3, 20.01, 20.03),
    ]
    assert chart(window).plot.x_axis.title == "Step"


def test_fills_by_discretion_are_told_apart(pegged):
    act(pegged, "away ARCA bid 300@20.02", "order s2 sell 400@market", "order s3 sell 600@20.03")
    act(pegged, "away-trade ARCA 100@20.06")
    layers = chart(pegged).layers
    assert (marks(layers.fills), marks(layers.discretion_fills)) == ([(6, 20.02)], [(7, 20.03)])
    assert marks(layers.trades)[::2] == [(6, 20.02), (7, 20.03), (8, 20.06)]
    assert layers.fills.opts["symbol"] != layers.discretion_fills.opts["symbol"]
    assert "p1 filled 600 at 20.03 by discretion" in read_out(chart(pegged).plot, 7.02, 20.03)


@pytest.mark.parametrize("look", theme.NAMES)
def test_lines_and_marks_reach_the_screen_where_the_axes_say(pegged, look):
    pegged.set_theme(look)
    act(pegged, "away ARCA bid 300@20.02", "order s3 sell 600@20.04", "away ARCA offer 100@20.14", "cancel s1")
    act(pegged, "away-trade ARCA 100@20.10", "wait 1s")
    QApplication.processEvents()
    plot, colours = chart(pegged).plot, theme.current().colours
    screen = pegged.screen().grabWindow(pegged.winId()).toImage()

    def near(x, y):
        centre = plot.mapTo(pegged, point_at(plot, x, y))
        return {screen.pixelColor(centre + QPoint(0, down)).name() for down in (-1, 0, 1)}

    assert colours["sell"] in near(3.5, 20.08)
    assert colours["buy"] in near(2.5, 20.01)
    assert colours["good"] in near(6, 20.04)
    assert colours["text"] in near(9, 20.10)


def test_the_heat_map_holds_the_quoted_shares(pegged):
    heat = chart(pegged).layers.heat

    def colour(x, y):
        column, row = heat.item.transform().inverted()[0].map(x, y)
        return int(heat.item.image[int(row), int(column)]) - 127

    def colours(*shares):
        """From -127 for the deepest offer to 127 for the deepest bid."""
        return [np.sign(each) * np.ceil(min(abs(each) / heat.scale.top, 1) * 127) for each in shares]

    assert [colour(x, 20.01) for x in (0.5, 1.5, 3.5, 4.5)] == colours(0, 500, 500, 1000)
    assert [colour(4.5, y) for y in (20.00, 20.05, 20.08, 20.09)] == colours(200, 0, -600, -300)
    assert read_out(chart(pegged).plot, 3.5, 20.08) == [
        "ARCA bids 20.00 for 200 and offers 300 at 20.09.",
        "NBBO 20.01 × 20.08    NYSE 20.01 × 20.08",
        "600 offered at 20.08",
    ]
    right_click(chart(pegged).plot.viewport(), point_at(chart(pegged).plot, 2, 20.03))[
        "Hidden shares in place of depth"
    ].trigger()
    assert ([colour(4.5, 20.01)], heat.scale.top) == (colours(4500), 6000)
    pegged.controller.set_role(PUBLIC)
    assert ([colour(4.5, 20.01)], heat.scale.top) == (colours(1000), 1500)
    assert curve(pegged, "price") == curve(pegged, "cap") == []


def test_dragging_the_ceiling_amends_the_order_on_release(pegged):
    act(pegged, "away ARCA bid 300@20.06")
    drag(pegged, 20.05, 20.0685, release=False)
    assert (
        chart(pegged).plot.drag.hint().text
        == "Ceiling 20.07: p1 would bid 20.06, and can pay up to 20.07. Its discretion is cut off by the ceiling"
    )
    assert (pegged.controller.selection.order.cap, chart(pegged).plot.drag.hint().preview.order.cap) == (
        price("20.05"),
        price("20.07"),
    )
    QTest.mouseRelease(chart(pegged).plot.viewport(), LEFT)
    order = pegged.controller.selection.order
    assert (order.terms.ceiling, order.price, pegged.controller.draft) == (price("20.07"), price("20.06"), None)
    assert curve(pegged, "cap") == [(4, 20.05), (6, 20.07)]


@pytest.mark.parametrize(
    ("order", "start", "end", "term"),
    [
        ("buy 500@20.00 peg ceiling=20.05", 20.00, 20.02, "entered_price"),
        ("buy 500 peg limit=20.05", 20.05, 20.03, "cap"),
        ("sell 500@20.09 peg floor=20.04", 20.04, 20.06, "cap"),
        ("buy 500@20.01 discretion=0.02", 20.03, 20.05, "reach"),
        ("buy 500@20.03", 20.03, 20.05, "price"),
    ],
)
def test_every_kind_of_line_can_be_dragged(make_window, order, start, end, term):
    window = make_window(f"{BOOK}equote e1 {order}")
    drag(window, start, end)
    assert getattr(window.controller.selection.order, term) == price(end)


def test_a_rejected_drag_is_explained_and_the_line_goes_back(pegged, qtbot):
    drag(pegged, 20.00, 20.07, release=False)
    assert chart(pegged).plot.drag.hint().refused
    assert chart(pegged).plot.drag.hint().text.startswith("Would be rejected. Your quote price, 20.07, is above")
    with qtbot.waitSignal(pegged.controller.message_shown) as said:
        QTest.mouseRelease(chart(pegged).plot.viewport(), LEFT)
    assert said.args[1] == "error"
    assert "20.07" in said.args[0]
    assert curve(pegged, "quote_price") == [(4, 20.00)]


def test_escape_cancels_a_drag_and_a_click_amends_nothing(pegged):
    plot = chart(pegged).plot
    drag(pegged, 20.05, 20.07, release=False)
    QTest.keyClick(QApplication.focusWidget(), Qt.Key.Key_Escape)
    QTest.mouseRelease(plot.viewport(), LEFT)
    QTest.mouseClick(plot.viewport(), LEFT, pos=point_at(plot, 5, 20.05))
    assert (pegged.controller.view.length, pegged.controller.draft) == (4, None)


def test_a_ceiling_off_the_scale_is_dragged_by_its_label(make_window):
    window = make_window(BOOK + "equote p1 buy 500@20.00 peg ceiling=35.00")
    plot = chart(window).plot
    box = next(box for name, box in plot.label_boxes() if name.text == "Ceiling 35.00 ↑")
    assert plot.y_range[1] < 20.2
    QTest.mousePress(plot.viewport(), LEFT, pos=box.center().toPoint())
    QTest.mouseMove(plot.viewport(), point_at(plot, 5, 20.04))
    QTest.mouseRelease(plot.viewport(), LEFT)
    assert window.controller.selection.order.cap == price("20.04")


def test_it_is_right_after_a_rewind_and_a_fork(pegged):
    act(pegged, "away ARCA bid 300@20.03", "order s3 sell 600@20.04")
    assert marks(chart(pegged).layers.discretion_fills) == [(6, 20.04)]
    pegged.controller.seek(4)
    layers = chart(pegged).layers
    assert (curve(pegged, "price"), marks(layers.discretion_fills)) == ([(4, 20.01)], [])
    act(pegged, "away ARCA bid 300@20.04", "order s4 sell 200@20.04")
    assert curve(pegged, "price") == [(4, 20.01), (5, 20.04)]
    assert (marks(layers.fills), marks(layers.discretion_fills)) == ([(6, 20.04)], [])


def test_lrps_and_a_halt_are_drawn(pegged):
    act(pegged, "lrp 19.99 20.09", "halt news approval=governor", "wait 5m", "open manual")
    assert curve(pegged, "lrp_high")[:2] == [(0, None), (5, 20.09)]
    assert chart(pegged).plot.phases == [(6, 8, Phase.HALTED)]


def test_an_issuers_order_has_the_safe_price_and_its_unsafe_fills(make_window):
    window = make_window(PEG.rstrip() + " issuer\norder s3 sell 600@20.03")
    assert marks(chart(window).layers.unsafe_fills) == [(5, 20.03)]
    assert [guide.at for guide in chart(window).plot.guides] == [20.01]
    act(window, "away-trade ARCA 100@20.04")
    assert [guide.text for guide in chart(window).plot.guides] == ["10b-18 safe price 20.04"]


@pytest.mark.parametrize("stub", ["bid 100@0.01", "offer 100@199999.90", "bid 100@0.01 offer 100@199999.90"])
def test_a_stub_quote_does_not_wreck_the_scale(make_window, stub):
    window = make_window(f"last-sale 160.02\naway ARCA bid 100@160.00 offer 100@160.05\naway ARCA {stub}")
    low, high = chart(window).plot.y_range
    assert 159.9 < low < 160.00 < 160.05 < high < 160.15


def test_a_paused_market_keeps_its_history_and_goes_on_a_step_an_action_by_hand(running):
    plot, controller = chart(running).plot, running.controller
    before, paused, start = curve(running, "nbb"), controller.view.clock / SECOND, controller.view.position
    bid = controller.view.nbbo.bid.price / 1e6
    act(running, f"away ARCA bid 100@{bid + 0.01:.2f}")
    act(running, "away ARCA bid 100@0.50")
    pace = chart(running).lens.stretch.pace
    assert (plot.x_axis.title, plot.x_end) == ("Time", paused)
    assert plot.x_pixel(paused + pace) - plot.x_pixel(paused) > 15
    *history, up, down = curve(running, "nbb")
    assert history[-5:] == before[-5:]
    assert [*up, *down] == pytest.approx([paused + pace, bid + 0.01, paused + 2 * pace, bid], abs=1e-6)
    assert read_out(plot, paused + 1.5 * pace, bid)[0] == f"ARCA bids {bid + 0.01:.2f} for 100."
    right_click(plot.viewport(), point_at(plot, paused + 1.5 * pace, bid))["Go back to this step"].trigger()
    assert controller.view.position == start + 1


@pytest.mark.parametrize("role", [INSTRUCTOR, broker()])
def test_each_press_of_a_hand_control_is_one_step_however_many_commands_it_takes(running, role):
    running.controller.set_role(role)
    plot, controller = chart(running).plot, running.controller
    paused, ends, bids = controller.view.clock / SECOND, [controller.view.position], []
    for _ in range(8):
        QTest.keyClick(running, "A")
        ends.append(controller.view.position)
        bids.append(controller.view.nbbo.bid.price / 1e6)
    times = chart(running).lens.stretch
    steps = [paused + number * times.pace for number in range(1, 9)]
    assert ends[-1] - ends[0] > 24
    assert times.now == pytest.approx(steps[-1])
    assert (paused - times.left) / (times.now - times.left) == pytest.approx(2 / 3)
    nbb = curve(running, "nbb")
    assert [[bid for x, bid in nbb if x < step + 1e-6][-1] for step in steps] == bids
    climb = [((x - paused) / times.pace, bid) for x, bid in curve(running, "price") if x > paused]
    assert [(round(step, 6), bid) for step, bid in climb] == [each for each in enumerate(bids, 1) if each[1] <= 20.01]
    assert len(climb) > 1
    assert read_out(plot, steps[3] + times.pace / 2, 20.00)[0] == "Move the NBB up."
    right_click(plot.viewport(), point_at(plot, steps[3] + times.pace / 2, 20.00))["Go back to this step"].trigger()
    assert controller.view.position == ends[4]
    running.controller.seek(ends[4] - 1)
    assert chart(running).lens.stretch.hand_steps == (*ends[:4], ends[4] - 1)


def test_many_steps_by_hand_narrow_to_leave_half_of_the_chart_to_the_day(running):
    paused = running.controller.view.clock / SECOND
    for _ in range(20):
        act(running, "away CHX bid 100@0.50")
    times = chart(running).lens.stretch
    assert paused == pytest.approx((times.left + times.now) / 2)


def test_with_no_clock_the_chart_widens_to_hold_the_presses(window):
    for _ in range(10):
        QTest.keyClick(window, "A")
    assert window.controller.view.position > 40
    assert chart(window).lens.stretch.left == 0


def test_steps_by_hand_close_up_when_the_clock_moves_again(running):
    paused = running.controller.view.clock / SECOND
    QTest.keyClick(running, "A")
    at, bid = curve(running, "nbb")[-1]
    assert at > paused
    play(running, 5 * SECOND)
    assert (paused, bid) in curve(running, "nbb")
    assert curve(running, "nbb")[-1][1] == running.controller.view.nbbo.bid.price / 1e6


def test_labels_at_one_price_cover_neither_each_other_nor_the_latest_moves(pegged):
    act(pegged, "away ARCA bid 300@20.05 offer 300@20.06")
    plot = chart(pegged).plot
    boxes = {name.text.split()[0]: box for name, box in plot.label_boxes()}
    assert boxes.keys() == {"p1", "Ceiling", "Quote", "Discretion", "NBB", "NBO"}
    assert not any(one.intersects(other) for one, other in combinations(boxes.values(), 2))
    assert min(box.left() for box in boxes.values()) >= plot.x_pixel(pegged.controller.view.position)
    assert boxes["p1"].center().y() == pytest.approx(plot.y_pixel(20.05))
    assert boxes["Ceiling"].bottom() <= boxes["p1"].top()


def test_a_label_that_is_off_its_line_drags_it_by_as_much_as_the_pointer_moves(pegged):
    act(pegged, "away ARCA bid 300@20.05")
    plot = chart(pegged).plot
    start = next(box for name, box in plot.label_boxes() if name.text.startswith("Ceiling")).center().toPoint()
    QTest.mousePress(plot.viewport(), LEFT, pos=start)
    QTest.mouseMove(plot.viewport(), start + point_at(plot, 5, 20.03) - point_at(plot, 5, 20.05))
    QTest.mouseRelease(plot.viewport(), LEFT)
    assert pegged.controller.selection.order.cap == price("20.03")


def test_it_follows_the_present_until_panned_and_can_go_back(running):
    panel, plot = chart(running), chart(running).plot
    panel.spans.setCurrentText("1 min")
    now = running.controller.view.clock / SECOND
    assert plot.x_range[0] == pytest.approx(now - 60)
    wheel(plot.viewport(), plot.area.center().toPoint(), 1)
    assert plot.x_range[0] == pytest.approx(now - 48)
    QTest.mousePress(plot.viewport(), LEFT, pos=QPoint(50, 6))
    QTest.mouseMove(plot.viewport(), QPoint(250, 6))
    QTest.mouseRelease(plot.viewport(), LEFT)
    panned = plot.x_range
    play(running, MINUTE)
    assert plot.x_range == panned
    assert panned[0] < now - 55
    QTest.mouseClick(panel.follow, LEFT)
    assert plot.x_range[0] == pytest.approx(running.controller.view.clock / SECOND - 60)
    panel.spans.setCurrentText("Whole day")
    assert plot.x_range[0] == running.controller.view.ask.time_at(1) / SECOND


def test_the_keyboard_pans_and_zooms(running):
    plot = chart(running).plot
    plot.setFocus()
    left, right = plot.x_range
    QTest.keyClick(plot, Qt.Key.Key_Up)
    assert plot.x_range[1] - plot.x_range[0] == pytest.approx((right - left) * 0.8)
    QTest.keyClick(plot, Qt.Key.Key_Left)
    QTest.keyClick(plot, Qt.Key.Key_End)
    assert plot.x_range == (left, right)
    QTest.keyClick(plot, Qt.Key.Key_Left)
    panned = plot.x_range
    play(running, 5 * SECOND)
    assert plot.x_range == panned != (left, right)


def test_a_right_click_goes_back_to_that_moment(pegged):
    plot = chart(pegged).plot
    right_click(plot.viewport(), point_at(plot, 2.5, 20.03))["Go back to step 2"].trigger()
    assert pegged.controller.view.position == 2


def test_the_words_for_steps_by_hand_keep_clear_of_a_time_at_the_left_edge(make_window, monkeypatch):
    window = make_window("at 09:30:00\naway ARCA bid 100@20.00 offer 100@20.05\n" + "wait 1s\n" * 50, at_end=False)
    window.controller.seek(2)
    act(window, "order b buy 100@20.01")
    plot, drawn = window.panel("price").plot, {}
    plot.grab()
    monkeypatch.setattr(plot.pens.small, "draw", lambda painter, x, y, text, *_: drawn.update({text: x}))
    plot.grab()
    [(middle, time)] = plot.x_labels
    assert drawn["By hand: a step for each action"] > middle + plot.pens.small.width(time) / 2


def test_the_show_menu_turns_layers_on_and_off(pegged):
    def choose(text):
        right_click(chart(pegged).plot.viewport(), point_at(chart(pegged).plot, 2, 20.03))[text].trigger()

    assert (curve(pegged, "bid"), chart(pegged).layers.heat.item.isVisible()) == ([], True)
    for text in ("The NYSE's best bid and offer", "Depth", "Trades"):
        choose(text)
    assert (curve(pegged, "bid")[-1][1], chart(pegged).layers.heat.item.isVisible()) == (20.01, False)
    keys = ["NBB", "NBO", "NYSE", "p1", "Fill", "By discretion", "Discretion"]
    assert [key.text for key in chart(pegged).legend.keys] == keys
    pegged.controller.set_role(PUBLIC)
    actions = right_click(chart(pegged).plot.viewport(), point_at(chart(pegged).plot, 2, 20.03))
    assert not actions["Hidden shares in place of depth"].isVisible()


def test_a_peg_at_its_ceiling_has_both_labels_on_that_line(make_window):
    window = make_window(PEG + "order b2 buy 100@20.05\norder b3 buy 100@20.06")
    window.controller.select("p1")
    boxes = {name.text.split()[0]: box for name, box in window.panel("price").plot.label_boxes()}
    assert boxes["Ceiling"].top() == boxes["p1"].top() > boxes["NBB"].top()
