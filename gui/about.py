"""About floorsim, and the list of keys."""

from html import escape
from importlib.metadata import version

from PySide6.QtCore import Qt, qVersion
from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QLabel, QMainWindow, QTextBrowser, QWidget

from floorsim.gui import theme
from floorsim.gui.icons import application_icon
from floorsim.gui.widgets import column, describe, label, row

_ABOUT = (
    "A simulator of the NYSE floor broker's electronic tools: e-Quotes, pegging and discretion.",
    "No rulebook here is a whole historical market. Each dates Rule 70 only, and all three borrow the same later "
    "allocation, auctions, CCS and block facility. Every citation says whether it is the rule's text, our reading of "
    "it, or assumed from public summaries. floorsim is for teaching, and is not affiliated with the NYSE.",
)
_LICENCES = (
    "This program uses Qt {qt} and Qt for Python (PySide6), copyright The Qt Company Ltd. and other contributors, "
    "under the GNU Lesser General Public License, version 3 (www.gnu.org/licenses/lgpl-3.0). They are separate "
    "libraries, which you may replace; their source is at download.qt.io. Charts are drawn with pyqtgraph (MIT), and "
    "text is set in IBM Plex Sans (SIL Open Font License)."
)


def show_about(parent: QWidget) -> None:
    picture = QLabel()
    picture.setPixmap(application_icon().pixmap(56))
    _show(
        parent,
        "About floorsim",
        _beside(picture, label(f"floorsim {version('floorsim')}", "heading")),
        *(label(text, wrap=True) for text in _ABOUT),
        label(_LICENCES.format(qt=qVersion()), "caption", wrap=True),
    )


def show_keys(window: QMainWindow) -> None:
    """Every menu item that has a key, read from the menus themselves."""
    colours, rows = theme.current().colours, []
    for action in window.findChildren(QAction):
        if keys := action.shortcut().toString(QKeySequence.SequenceFormat.NativeText):
            name = escape(action.text().replace("&", "").rstrip("…"))
            rows.append(
                f"<tr><td align=right style='color:{colours['accent']}'>{escape(keys)}</td><td>{name}</td></tr>"
            )
    text = describe(QTextBrowser(), "Keys")
    text.setHtml(f"<table cellpadding=3 cellspacing=0>{''.join(rows)}</table>")
    text.setMinimumHeight(420)
    note = label("Single keys work when you are not typing in a field. Esc leaves the field.", "muted", wrap=True)
    _show(window, "Keys", note, text)


def _beside(*widgets: QWidget) -> QWidget:
    holder = QWidget()
    holder.setLayout(row(*widgets, None, spacing=14))
    return holder


def _show(parent: QWidget, title: str, *parts: QWidget) -> None:
    dialog = QDialog(parent)
    dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    dialog.setWindowTitle(title)
    buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Close)
    buttons.rejected.connect(dialog.reject)
    layout = column(*parts, buttons, spacing=12)
    layout.setContentsMargins(20, 18, 20, 16)
    dialog.setLayout(layout)
    dialog.setMinimumWidth(theme.current().px(500))
    dialog.open()
