import os
import signal
from functools import partial
from types import SimpleNamespace

import pytest
from PySide6.QtWidgets import QApplication, QLabel, QMenu

from floorsim.classroom.connection import LinkState
from floorsim.classroom.questions import PatientAsker
from floorsim.gui.classroom.attendance import Attendance
from floorsim.gui.classroom.bar import ClassBar
from floorsim.gui.classroom.console_dialogs import FreezeDialog
from floorsim.gui.classroom.projector import ProjectorView
from floorsim.gui.shell.crash import call_guarded
from floorsim.gui.text.order_words import NO_PREVIEW
from floorsim.model.client.remote import RemoteGroup
from floorsim.model.visibility.roles import INSTRUCTOR, PUBLIC
from tests.gui.gallery import SMALL, Stage, class_scenes, fit
from tests.gui.shell.helpers import answer, dialog, items, menu_item, type_into, wait_until_idle
from tests.gui.shell.test_accessibility import faults
from tests.gui.ticket.support import fill, send_as_typed

ANA, BROKER = "<b>Ana</b> & co", "b-ana-b-co"


def bar(window):
    return next(each for each in window.findChildren(ClassBar) if each.isVisible())


def exposed(window):
    QApplication.processEvents()
    return {name for name, dock in window.docks.by_name.items() if dock.is_exposed}


def misfits(widget):
    wait_until_idle()
    return fit.faults(widget, SMALL)


def words(widget):
    return " ".join(each.text() for each in widget.findChildren(QLabel) if each.isVisibleTo(widget))


def send_order(window, shares="700"):
    ticket = window.panel("ticket")
    ticket.ticket.clear()
    fill(ticket, size=shares, display="100")
    ticket.send.click()
    send_as_typed(window)


def change_seat(teacher, row, text):
    seats = teacher.show_panel("seats")
    seats.table.selectRow(row)
    seats.more.click()
    menu = QApplication.activePopupWidget()
    menu.close()
    items(menu)[text].trigger()


def use_every_menu_item(window):
    """All that is in sight can be used: a refused request would raise."""
    used = []
    for name in ("Edit", "View", "Market"):
        menus = [window.menus[name]] if window.menus[name].menuAction().isVisible() else []
        while menus:
            for text, action in items(menus.pop()).items():
                if isinstance(action.menu(), QMenu):
                    menus += [action.menu()] if action.isVisible() else []
                elif action.isVisible() and not any(word in text for word in ("theme", "mode", "screen", "Close")):
                    action.trigger()
                    QApplication.processEvents()
                    used.append(text)
    return used


def test_a_class_from_hosting_to_the_ranking(room, tmp_path):
    teacher = room.host("Class: ", "admits_all")
    ana = room.join(ANA)
    assert (bar(ana).state.text(), ana.controller.live) == ("Waiting to be admitted", None)
    seats, console = teacher.panel("seats"), teacher.panel("console")
    room.until(seats.admit.isVisible)
    seats.admit.click()
    room.until(lambda: ana.controller.live)
    assert exposed(ana) == {"ticket", "ladder", "price", "depth", "blotter", "why", "class"}
    assert [name for name, menu in ana.menus.items() if menu.menuAction().isVisible()] == [
        "File",
        "Edit",
        "View",
        "Class",
        "Help",
    ]
    assert not any(each.isVisible() for each in (ana.transport, ana.header.switch, ana.header.role, bar(ana).run))

    bar(teacher).run.click()
    room.until(lambda: ana.controller.running and ana.controller.view.blotter.customers)
    send_order(ana)
    assert ana.panel("why").sentence.text().startswith("Your p1")
    room.until(lambda: seats.table.texts()[0]["Working"] != "–" or seats.table.texts()[0]["Done"] != "0%")
    assert seats.table.texts()[0]["Name"] == ANA
    seats.table.selectRow(0)
    seats.look.click()
    assert teacher.controller.view.role.broker == BROKER
    seats.look.click()
    assert teacher.controller.view.role == INSTRUCTOR

    bar(teacher).projector.click()
    projector = teacher.findChild(ProjectorView)
    room.until(projector.book.isVisible)
    assert (projector.public.role, projector.public.my_orders) == (PUBLIC, {})
    assert room.address in words(projector) and room.code in words(projector)

    console.ask.click()
    [form] = [each for each in teacher.findChildren(FreezeDialog) if each.isVisible()]
    form.question.setCurrentRow(form.question.count() - 1)
    form.ask.click()
    assert form.problem.text()
    type_into(form.prompt, "Who goes first?")
    form.choices.setPlainText("The setter\nThe largest")
    form.right.setCurrentText("The setter")
    assert misfits(form) == []
    form.ask.click()
    mine = ana.panel("class")
    room.until(lambda: "Who goes first?" in words(mine))
    send_order(ana, "300")
    assert (ana.status.message.text(), len(ana.controller.view.my_orders)) == (
        "The market is frozen for a question.",
        1,
    )
    mine.page.form.choices[1].click()
    mine.page.send.click()
    room.until(lambda: "1 of 1 have answered" in words(projector))
    assert "✓" not in words(projector)
    teacher.panel("class").page.reveal.click()
    room.until(lambda: "Not so. The answer: The setter" in words(mine) and "✓ The setter" in words(projector))
    bar(teacher).run.click()

    console.bell.click()
    projector.close()
    answer(teacher, "Ring the bell")
    room.until(lambda: ana.controller.live.replays.path and teacher.controller.live.replays.path)
    assert not mine.page.ranking.isVisible()
    console.rank.click()
    room.until(mine.page.ranking.isVisible)
    assert [(row["#"], row["Broker"]) for row in mine.page.ranking.texts()] == [("1", ANA)]
    assert [faults(each) for each in (console, teacher.show_panel("seats"), mine, bar(teacher))] == [[]] * 4
    assert misfits(ana) == []
    mine.page.report.click()
    dialog(ana).selectFile(str(tmp_path / "mine.html"))
    dialog(ana).accept()
    room.until((tmp_path / "mine.html").exists)
    assert "&lt;b&gt;Ana" in (tmp_path / "mine.html").read_text(encoding="utf-8")
    console.save_reports(tmp_path)
    room.until(lambda: list(tmp_path.glob("class */class.csv")))

    mine.page.replay.click()
    room.until(lambda: ana.controller.live is None and ana.controller.selection.by_user)
    assert (ana.controller.view.role, ana.controller.selection.order.owner) == (INSTRUCTOR, BROKER)
    assert ana.transport.slider.isVisible()
    bar(teacher).run.click()  # the next round calls everyone back
    room.until(lambda: ana.controller.live and "Round 2" in bar(ana).about.text())
    assert not ana.controller.view.my_orders

    teacher.close()
    answer(teacher, "End the class")
    room.until(lambda: Attendance.of(ana.controller) is None)
    assert not teacher.isVisible()
    assert "no longer in the class" in dialog(ana).text()
    assert ana.controller.workspace == "explore"


def test_refusals_dropping_out_and_each_seats_controls(room):
    teacher, ana = room.host("Simulated day: "), room.window()
    wrong = room.code[:-1] + ("2" if room.code.endswith("3") else "3")
    for typed, said in [
        ((room.address, room.code, " "), "Your name is missing"),
        ((room.address, "123", "Ana"), "A code has"),
        ((room.address, wrong, "Ana"), "not the code of the class"),
    ]:
        form = room.try_to_join(ana, *typed)
        room.until(form.start.isEnabled)
        assert said in form.message.text()
        form.reject()
    ana.controller.show_workspace("lab")
    room.join("Ana", ana)
    send_order(ana)
    orders = list(ana.controller.view.my_orders)
    assert len(orders) == 1

    bar(ana).leave.click()
    answer(ana, "Leave")
    room.until(lambda: teacher.panel("seats").table.texts()[0]["Seat"] == "Offline")
    menu_item(ana, "Class", "Join").trigger()
    dialog(ana).start.click()  # it has kept what was typed
    room.until(lambda: ana.controller.live)
    assert list(ana.controller.view.my_orders) == orders

    room.process.process.kill()
    room.until(lambda: bar(ana).state.text() == "The host is not answering")
    assert "Why" in use_every_menu_item(ana)
    room.until(lambda: bar(ana).state.text() == bar(teacher).state.text() == "Paused")
    assert list(ana.controller.view.my_orders) == orders

    console = teacher.panel("console")
    console.deal.click()
    form = dialog(teacher)
    type_into(form.account, "fund")
    type_into(form.shares, "5k")
    assert misfits(form) == []
    form.add.click()
    console.headline.click()
    form = dialog(teacher)
    type_into(form.text, "<i>Profits</i> fall")
    assert not form.send.isEnabled()
    form.effect.setCurrentText("Bad news: the price falls")
    assert (misfits(form), faults(form)) == ([], [])
    form.send.click()
    room.until(lambda: "<i>Profits</i> fall" in words(ana.show_panel("class")))
    assert [each.order.size for each in ana.controller.view.blotter.customers] == [5000]
    assert {"Send a buyer", "Run or pause"} <= set(use_every_menu_item(teacher))

    for seat, workspace in (("the DMM", "dmm-seat"), ("an observer", "observer-seat")):
        change_seat(teacher, 0, f"Reseat as {seat}")
        room.until(lambda workspace=workspace: ana.controller.workspace == workspace)
        assert "Ticket" not in use_every_menu_item(ana)
    change_seat(teacher, 0, "Remove…")
    answer(teacher, "Remove")
    room.until(lambda: ana.controller.live is None)
    assert "removed" in dialog(ana).informativeText()


@pytest.mark.skipif(not hasattr(signal, "SIGSTOP"), reason="it stops the host with a signal")
def test_an_exam_outlasts_a_silent_host_and_the_instructors_window(room, monkeypatch):
    teacher = room.host("Assignment: ", "exam")
    ana = room.join("Peg")  # which is also a term of an order
    teacher.panel("console").ask.click()
    assert "each student has a different book" in words(dialog(teacher))
    dialog(teacher).reject()
    monkeypatch.setattr("floorsim.classroom.connection.WAIT", 0.05)
    os.kill(room.process.process.pid, signal.SIGSTOP)
    try:
        send_order(ana)
        assert "Do not send it again" in ana.status.message.text()
        assert not ana.panel("ticket").ticket.draft.typed  # it is not kept to be sent again
        send_order(ana)
        assert "was not sent" in ana.status.message.text()
        room.until(lambda: bar(ana).state.text() == "The host is not answering")
    finally:
        os.kill(room.process.process.pid, signal.SIGCONT)
    room.until(lambda: ana.controller.selection.by_user and bar(ana).state.text() == "Paused")
    [order] = ana.controller.view.my_orders.values()
    assert (order.owner, order.terms.peg) == ("me", True)

    room.process.stop = lambda: None  # the window dies, and with it the host, without ending the class
    teacher.controller.live.leave()
    room.process._stopping.set()
    room.process.process.kill()
    room.until(lambda: bar(ana).state.text() == "The host is not answering")
    menu_item(teacher, "Class", "Host").trigger()
    dialog(teacher).resume.click()
    room.until(lambda: teacher.controller.live and bar(ana).state.text() == "Paused")
    assert (teacher.panel("console").code.text(), list(ana.controller.view.my_orders)) == (room.code, [order.id])
    bar(teacher).projector.click()
    projector = teacher.findChild(ProjectorView)
    assert (projector.text.isVisible(), projector.book.isVisible()) == (True, False)


def test_the_projector_shows_a_whole_class_and_its_chart_in_large_type(dispose, tmp_path):
    stage = Stage(SMALL, tmp_path)
    projector = class_scenes.ranking(stage)
    dispose(stage.window)
    for width, height in ((1280, 720), (1920, 1080)):
        projector.resize(width, height)
        stage.settle()
        assert min(projector.ranking.arrangement()[0], projector._chart.plot.pens.theme.font_size) >= height // 32


@pytest.mark.parametrize("seat", ["broker", "instructor"])
def test_every_panel_draws_though_the_host_answers_no_question(dispose, tmp_path, seat):
    teacher, students = class_scenes._class()
    link = teacher if seat == "instructor" else students[0]
    client = link.client
    snapshot, asker = client.snapshot(), PatientAsker(SimpleNamespace(state=LinkState.SILENT), print)
    unanswered = snapshot._replace(ask=RemoteGroup(partial(asker.ask, snapshot, object())))
    client.snapshot = lambda: unanswered
    window = dispose(class_scenes._enter(Stage(SMALL, tmp_path), link).window)
    window.controller.select_trade(snapshot.tape[-1])
    for name, dock in window.docks.by_name.items():
        if dock.entry.can_open_in(window.controller.workspace):
            assert not call_guarded(partial(window.show_panel, name)).grab().isNull()
    assert ("ticket" in window.panel("orders").table.empty) == (seat == "broker")
    if seat == "broker":
        window.show_panel("ticket").ticket.clear()
        window.panel("ticket").ticket.edit("size", "100")
        assert window.panel("ticket").preview.text() == NO_PREVIEW
