"""The part of a page that scrolls, so that the buttons beneath it stay in sight; and narration to put on it."""

from collections.abc import Iterator
from itertools import pairwise

from PySide6.QtCore import QSize, Qt
from PySide6.QtWidgets import QFrame, QLayout, QScrollArea, QSizePolicy, QWidget

from floorsim.gui.markdown import MarkdownView


class Sheet(QScrollArea):
    """Tab stops on it, and then the arrow keys scroll it. Page Up and Page Down do so from anything on it."""

    def __init__(self, name: str, layout: QLayout | None = None) -> None:
        super().__init__()
        self.setAccessibleName(name)
        self.setWidgetResizable(True)
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setStyleSheet(
            "QScrollArea { border-top: 1px solid transparent; border-bottom: 1px solid transparent }"
            "QScrollArea:focus { border-color: palette(link) }"
        )
        if layout:
            self.fill(layout)

    def fill(self, layout: QLayout) -> QWidget:
        """Show this in place of what was there."""
        body = QWidget()
        layout.setContentsMargins(0, 0, 2, 0)  # clear of the scroll bar
        body.setLayout(layout)
        if old := self.takeWidget():
            old.deleteLater()  # one of its buttons may have brought this about
        self.setWidget(body)
        for first, second in pairwise([self, *_controls(body)]):  # Qt puts new controls last in the whole window
            QWidget.setTabOrder(first, second)
        return body


def _controls(body: QWidget) -> Iterator[QWidget]:
    each = body.nextInFocusChain()
    while each and each is not body and body.isAncestorOf(each):
        if each.focusPolicy() is not Qt.FocusPolicy.NoFocus and not each.focusProxy():
            yield each
        each = each.nextInFocusChain()


class Passage(MarkdownView):
    """Narration at its full height: the sheet scrolls, and not the paragraph."""

    def __init__(self, markdown: str) -> None:
        super().__init__("Narration")
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.set_markdown(markdown)

    def minimumSizeHint(self) -> QSize:
        return QSize(60, self.sizeHint().height())
