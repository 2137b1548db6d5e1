import shutil
from contextlib import redirect_stderr
from io import StringIO
from pathlib import Path

from PySide6.QtWidgets import QLineEdit

from floorsim.gui.shell.autosave import Autosave
from floorsim.gui.shell.crash import CrashHandler
from floorsim.model.client import starts
from floorsim.model.prices import SELL
from floorsim.model.storage.folders import journal_folder
from floorsim.model.storage.journal import SUFFIX
from tests.gui.shell.helpers import PEG, dialog, menu_item
from tests.paths import SAMPLES

_SAMPLES = SAMPLES / "market-data"


def opening(stage):
    stage.open(starts.opening())


def clean_book(stage):
    stage.open()


def example(stage):
    menu_item(stage.open(), "Examples", "Parity", "first in line").trigger()
    stage.settle()
    for _ in range(3):
        stage.window.controller.step()


def ticket_unfolded(stage):
    form = _ticket(stage, use_discretion=True, discretion="0.02", contra_min="500", mts="300", g=True).form
    for section in form.sections:
        if not section.is_open:
            section.toggle.click()


def ticket_close_only(stage):
    ticket = _ticket(stage, peg=True, use_discretion=True, close_only=True, price="19.99", discretion="0.08")
    stage.settle()
    ticket.send.click()
    stage.window.controller.amend_wanted.emit("e1")
    ticket.form.numbers["discretion"].setText("0.10")


def ticket_amending(stage):
    _ticket(stage)
    stage.do(f"{PEG} discretion=0.01")
    stage.window.controller.amend("p1")
    stage.window.panel("ticket").form.numbers["bound"].setText("20.04")


def ticket_asking(stage):
    _ticket(stage, use_discretion=True, discretion="3").send.click()
    return dialog(stage.window)


def ticket_for_customers(stage):
    ticket = _ticket(stage, use_discretion=True, discretion="0.05")
    stage.do("customer pension buy 3000 limit=20.03", "customer hedge buy 1000 limit=20.02")
    stage.window.controller.customers_wanted.emit(("pension", "hedge"))
    ticket.form.numbers["bound"].setText("20.02")


def ticket_rejecting(stage):
    _ticket(stage, price="20.04", bound="20.02")


def sell_under_2006_rules(stage):
    ticket = _ticket(stage, use_discretion=True, discretion="0.02")
    stage.window.controller.set_rulebook(2006)
    stage.settle()
    ticket.form.sides[SELL].click()


def fills(stage):
    stage.open(starts.opening()).show_panel("fills")


def tape_rewound(stage):
    window = stage.open(starts.opening())
    window.controller.client.session.bookmark("The ceiling holds")
    window.controller.seek(window.controller.view.position * 3 // 4)
    window.show_panel("tape")


def halt(stage):
    stage.open(starts.opening())
    stage.do("halt luld")


def both_columns(stage):
    halt(stage)
    for name in ("ticket", "auction"):
        stage.window.show_panel(name)


def menu(stage):
    shown = stage.open().menus["View"]
    shown.popup(stage.window.pos())
    return shown


def drop_down(stage):
    box = stage.open(starts.opening()).header.role
    box.showPopup()
    return box.view().window()


def about(stage):
    return _from_menu(stage, "Help", "About")


def keys(stage):
    return _from_menu(stage, "Help", "Keys")


def go_to_a_time(stage):
    shown = _from_menu(stage, "Timeline", "Go to a time")
    shown.findChild(QLineEdit).setText("15:45")
    return shown


def bookmark(stage):
    return _from_menu(stage, "Timeline", "bookmark…")


def save_changes(stage):
    stage.open()
    stage.do(PEG)
    stage.window.files.new()
    return dialog(stage.window)


def recovery(stage):
    journal_folder().mkdir(parents=True)
    for name in ("one", "other"):
        shutil.copy(_SAMPLES.parent / "journals/autosave-2.journal", journal_folder() / f"{name}{SUFFIX}")
    Autosave(stage.open()).offer_recovery()
    return dialog(stage.window)


def autosave_failing(stage):
    journal_folder().parent.mkdir(parents=True, exist_ok=True)
    journal_folder().touch()
    Autosave(stage.open())
    stage.do(PEG)


def changed_on_disk(stage):
    stage.open().files.save_to(path := stage.folder / "monday.floor")
    stage.settle()
    path.write_text(f"{path.read_text()}# A note")
    stage.window.files.save()
    return dialog(stage.window)


def crash_report(stage):
    with redirect_stderr(StringIO()):
        CrashHandler(stage.open().controller)(ValueError, ValueError("a fault"), None)
    stage.settle()
    return dialog(stage.window)


def unreadable_file(stage):
    (path := stage.folder / "monday.floor").write_text("equote p1 buy 5000@19.98 peg cieling=20.02\n")
    stage.open().files.open(path)
    stage.settle()
    return dialog(stage.window)


def file_dialog(stage):
    window = stage.open()
    (stage.folder / "Class of 2011").mkdir()
    for name in ("monday", "the close"):
        (stage.folder / f"{name}.floor").write_text(PEG)
    window.settings.set("folder", str(stage.folder))
    window.files.save_as()
    return dialog(window)


def import_choices(stage):
    return _import(stage, *_copies(stage, "monthly-quotes.csv", "monthly-trades.csv"))


def import_unknown_columns(stage):
    rows = "".join(f"09:30:{second:02},20.0{second % 4},20.0{second % 4 + 3},500,800\n" for second in range(30))
    (path := stage.folder / "desk.csv").write_text(f"Time,We pay,We sell,Wanted,For sale\n{rows}")
    return _import(stage, path)


def import_report(stage):
    shown = _import(stage, *_copies(stage, "wrds-quotes.csv", "wrds-trades.csv"))
    shown.go_button.click()
    return _idle(stage, shown)


def _ticket(stage, **terms):
    ticket = stage.open().show_panel("ticket")
    for name, value in terms.items():
        if value is True:
            ticket.form.flags[name].click()
        else:
            ticket.form.numbers[name].setText(value)
    return ticket


def _from_menu(stage, *path):
    menu_item(stage.open(starts.opening()), *path).trigger()
    return dialog(stage.window)


def _copies(stage, *names):
    return [Path(shutil.copy(_SAMPLES / name, stage.folder)) for name in names]


def _import(stage, *paths):
    stage.open().files.take(paths)
    return _idle(stage, dialog(stage.window))


def _idle(stage, shown):
    while shown.busy:
        stage.settle()
    return shown
