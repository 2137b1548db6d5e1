"""The e-Quote ticket: entering, previewing and amending."""

import pytest
from PySide6.QtCore import QLocale, QPoint, Qt
from PySide6.QtTest import QTest

from floorsim.gui.style import theme
from floorsim.gui.widgets.fields import PriceField, SharesField
from floorsim.model.client import starts
from floorsim.model.client.local import LocalClient
from floorsim.model.commands import DESK_TERMS, Desk, Terms
from floorsim.model.prices import BUY, SELL
from floorsim.model.scenario import parse_command
from floorsim.model.session.session import Session
from floorsim.model.visibility.roles import broker
from tests.gui.shell.helpers import PEG, P, click, press, type_into, wait_until_idle
from tests.gui.ticket.support import fill


@pytest.fixture
def ticket(window):
    return window.panel("ticket")


def test_a_typed_peg_is_previewed_entered_and_follows_the_nbb_to_its_ceiling(window, controller, ticket):
    assert controller.draft is None
    ticket.form.flags["use_discretion"].click()
    assert controller.draft.terms.discretion == P("0.01")
    fill(ticket, size="3k", display="200", price="19.98", bound="20,02", discretion="1c")
    assert ticket.preview.text().startswith("Will bid 20.00, showing 200 of 3,000, and can pay up to 20.01.")
    assert ticket.picture.ends() == [(P("19.98"), "Quote price"), (P("20.02"), "Ceiling")]
    assert controller.preview.order.price == P("20.00")
    press(window, "Return")
    assert controller.client.session.entries[-1].command == parse_command(
        "equote p1 buy 3000@19.98 peg ceiling=20.02 display=200 discretion=0.01"
    )
    assert (controller.selection.id, controller.draft) == ("p1", None)
    prices = []
    for _ in range(3):
        press(window, "A")
        prices.append(controller.selection.order.price)
    assert prices == [P("20.01"), P("20.02"), P("20.02")]
    assert controller.view.nbbo.bid.price == P("20.03")


def test_an_order_that_would_be_rejected_or_cannot_be_read_says_why_and_is_not_sent(window, controller, ticket):
    before = controller.view.length
    for texts, words in [
        ({"price": "20.04", "bound": "20.02"}, "Would be rejected."),
        ({"bound": "2o.05"}, 'Ceiling: "2o.05" is not a price'),
        ({"bound": "20.05", "size": ""}, "Give the number of shares."),
    ]:
        fill(ticket, **texts)
        press(window, "Return")
        assert ticket.preview.text().startswith(words)
        assert not ticket.send.isEnabled()
    assert controller.view.length == before


def test_a_sell_has_a_floor_and_its_own_range(controller, ticket):
    click(ticket.form.sides[SELL])
    assert ticket.form.numbers["bound"].accessibleName() == "Floor"
    click(ticket.send)
    order = controller.selection.order
    assert (order.side, order.entered_price, order.terms.floor, order.price) == (
        SELL,
        P("20.10"),
        P("20.00"),
        P("20.05"),
    )


def test_every_term_of_an_equote_has_a_field_where_the_rulebook_has_it(controller, ticket):
    lacking = {}
    for year in (2006, 2009, 2011):
        controller.set_rulebook(year)
        fields = {term: ticket.part(term) for term in DESK_TERMS[Desk.BROKER] - {"customer", "by_arrival", "short"}}
        assert all(field.toolTip() for field in fields.values())
        lacking[year] = {term for term, field in fields.items() if not field.isVisible()}
    assert lacking == {2006: {"mts", "close_only"}, 2009: set(), 2011: {"peg_max"}}


def test_every_field_reaches_the_order_and_a_switched_off_one_does_not(controller, ticket):
    controller.set_rulebook(2009)
    terms = Terms(
        "van dyke", True, P("20.02"), None, P("20.03"), 200, 9000, 300, P("0.02"), 1000, 400, 8000, True, 500,
        close_only=True, g=True, exclude=True, verbal=True, issuer=True,
    )  # fmt: skip
    order = parse_command("equote x buy 5000@19.99")._replace(terms=terms)
    ticket.ticket.start(order)
    assert ticket.ticket.order() == order._replace(id="p1")
    ticket.form.flags["peg"].click()
    ticket.form.flags["use_discretion"].click()
    kept = Terms("van dyke", limit=P("20.03"), display=300, g=True, exclude=True, verbal=True, issuer=True)
    assert ticket.ticket.order().terms == kept


def test_a_ladder_click_fills_the_ticket_with_an_order_that_can_be_sent(controller, ticket):
    controller.fill_ticket(BUY, P("20.09"))
    assert (controller.draft.side, controller.draft.price) == (BUY, P("20.09"))
    assert "at once" in ticket.preview.text()
    controller.fill_ticket(SELL, P("20.07"))
    assert (controller.draft.side, controller.draft.price, controller.draft.terms.floor) == (
        SELL,
        P("20.07"),
        P("20.02"),
    )


def test_the_ticket_names_the_broker_whose_view_it_is(controller, ticket):
    controller.set_role(broker("alpha"))
    click(ticket.send)
    assert controller.selection.order.owner == "alpha"


@pytest.mark.parametrize("locale", ["en_US", "de_DE"])
def test_fields_read_and_step_alike_in_any_locale(qtbot, locale):
    price, shares = PriceField("Price"), SharesField("Shares")
    for field, text, shown in ((price, "20,05", "20.06"), (price, "$0.9999", "1.00"), (shares, "5 050", "5,100")):
        qtbot.addWidget(field)
        field.setLocale(QLocale(locale))
        type_into(field, text)
        QTest.keyClick(field, Qt.Key.Key_Up)
        assert field.text() == shown
    type_into(price, "1,250")
    assert price.value() is None
    assert "ambiguous" in price.problem()


def test_a_block_order_is_left_to_the_block_ticket(controller, ticket, do):
    do("block k9 buy 20000@19.90 mtv=5000")
    controller.amend("k9")
    ticket.refresh()
    assert (ticket.send.text(), ticket.clear.text(), controller.draft) == ("Buy 5,000", "Clear", None)


def test_a_tall_ticket_unfolds_its_sections_and_keeps_its_preview_snug(make_window, qtbot):
    window = make_window(size=(1920, 1200))
    ticket = window.panel("ticket")
    assert [section.is_open for section in ticket.form.sections] == [True, True]
    line = ticket.preview.fontMetrics().lineSpacing()
    qtbot.waitUntil(lambda: 2 * line < ticket.picture.height() < 4 * line)
    click(ticket.form.sections[1].toggle)
    window.resize(1366, 768)
    qtbot.waitUntil(lambda: not ticket.form.sections[0].is_open)
    window.resize(1920, 1200)
    qtbot.waitUntil(lambda: ticket.form.sections[0].is_open)
    assert not ticket.form.sections[1].is_open


def test_a_new_session_drops_an_amendment_and_what_was_typed_before_it(controller, ticket, do):
    fill(ticket, size="700", price="19.50")
    do(PEG)
    controller.amend("p1")
    controller.load(LocalClient(starts.clean()))
    assert (ticket.send.text(), ticket.form.numbers["price"].text()) == ("Buy 5,000", "19.95")


@pytest.mark.parametrize("side", [BUY, SELL])
def test_a_disabled_ticket_still_shows_its_side(ticket, side):
    click(ticket.form.sides[side])
    ticket.setEnabled(False)
    lit = {
        each: button.grab().toImage().pixelColor(5, button.height() // 2) != theme.current().colour("panel")
        for each, button in ticket.form.sides.items()
    }
    assert lit == {BUY: side is BUY, SELL: side is SELL}


def test_the_preview_says_that_a_halt_holds_the_order_up(window, do):
    ticket = window.panel("ticket")
    ticket.form.flags["peg"].click()
    assert "cannot trade" not in ticket.preview.text()
    do("halt luld")
    assert ticket.preview.text().endswith("It cannot trade until the stock reopens.")


@pytest.mark.parametrize("route", ["ladder", "side", "blotter"])
def test_a_sent_order_leaves_no_special_terms_to_another_side_or_customer(controller, ticket, do, route):
    ticket.ticket.start(parse_command("equote e1 buy 500@19.99 discretion=0.01 minus exclude"))
    click(ticket.send)
    assert controller.view.order("e1").terms.minus
    if route == "ladder":
        controller.fill_ticket(SELL, P("20.07"))
    elif route == "side":
        click(ticket.form.new)
        click(ticket.form.sides[SELL])
    else:
        do("customer fund buy 3000")
        controller.customers_wanted.emit(("fund",))
    assert ticket.ticket.order().terms == Terms(customer="fund" if route == "blotter" else None)


def test_an_empty_book_asks_for_prices_and_does_not_scold(make_window):
    ticket = make_window(Session()).panel("ticket")
    assert ticket.preview.text() == "There is no market yet. Give a quote price and a ceiling."
    assert not ticket.send.isEnabled()


def test_in_a_tall_ticket_the_buttons_hold_still_just_under_the_preview(make_window):
    window = make_window(size=(1920, 1080))
    for dock in window.docks.by_name.values():
        dock.setVisible(dock is window.docks.by_name["ticket"])
    ticket, places = window.panel("ticket"), set()
    for size in ("", "3000"):
        fill(ticket, size=size)
        wait_until_idle()
        card, top = ticket.preview.parentWidget(), ticket.send.mapTo(ticket, QPoint()).y()
        assert 0 < top - card.mapTo(ticket, card.rect().bottomLeft()).y() < ticket.send.height()
        places.add(top)
    assert len(places) == 1


def test_a_broker_is_not_warned_of_a_limit_that_is_its_customers(controller, ticket, do):
    do("customer fund buy 3000 limit=20.37")
    controller.set_role(broker())
    assert ticket.ticket.order().terms.customer == "fund"
    assert ticket.preview.text().startswith("Will bid")
    assert ticket.notes.text() == ""


def test_the_suggestion_leaves_out_the_part_for_the_close_and_is_blank_once_all_is_done(controller, ticket, do):
    def suggested():
        ticket.ticket.show_order(None)
        ticket.ticket.clear()
        return ticket.form.numbers["size"].text(), ticket.ticket.draft.values["customer"]

    do("customer fund buy 3000 at-close=1000")
    assert suggested() == ("2,000", "fund")
    do("equote c1 buy 400@19.90 discretion=0.20 close-only customer=fund")
    assert suggested() == ("2,000", "fund")
    do("order x1 sell 2000@20.01", "equote e1 buy 2000@20.01 customer=fund")
    assert suggested() == ("", "fund")
    do("customer bank buy 500")
    assert suggested() == ("500", "bank")
    do("cancel c1", "order x2 sell 1500@20.01", "equote e2 buy 1500@20.01 customer=fund,bank")
    assert [each.wanted for each in controller.view.blotter.customers] == [0, 0]
    assert suggested() == ("", "")
    assert not ticket.send.isEnabled()
