"""Sections one above another where they all fit, and otherwise behind tabs, so that a panel need not scroll."""

from collections.abc import Mapping

from PySide6.QtCore import QEvent, Qt
from PySide6.QtWidgets import QSizePolicy, QTabBar, QWidget

from floorsim.gui.widgets import column, describe


class Folding(QWidget):
    def __init__(self, name: str, sections: Mapping[str, QWidget]) -> None:
        super().__init__()
        self._sections = list(sections.values())
        self.tabs = describe(QTabBar(), name)
        self.tabs.setExpanding(False)
        self.tabs.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        for title in sections:
            self.tabs.addTab(title)
        self.tabs.hide()
        self.tabs.currentChanged.connect(lambda: self._fold(True))
        self.box = column(self.tabs, *self._sections)
        self.box.setSizeConstraint(self.box.SizeConstraint.SetNoConstraint)
        self.setLayout(self.box)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)

    def hasHeightForWidth(self) -> bool:
        """Its height decides what it shows, and not the other way round."""
        return False

    def event(self, event: QEvent) -> bool:
        if event.type() is QEvent.Type.Resize:
            self._fold(not self._fits())
        elif event.type() is QEvent.Type.LayoutRequest and not self._fits():
            self._fold(True)  # shorter words do not unfold it, or it would come and go as they change
        return super().event(event)

    def _least(self, section: QWidget) -> int:
        layout = section.layout()
        assert layout
        return max(layout.totalMinimumHeightForWidth(self.width()), layout.totalMinimumSize().height())

    def _fits(self) -> bool:
        gaps = self.box.spacing() * (len(self._sections) - 1)
        return sum(map(self._least, self._sections)) + gaps <= self.height()

    def _fold(self, folded: bool) -> None:
        self.tabs.setVisible(folded)
        for index, section in enumerate(self._sections):
            section.setVisible(not folded or index == self.tabs.currentIndex())
        self.setMinimumHeight(
            self.tabs.sizeHint().height() + self.box.spacing() + max(map(self._least, self._sections))
        )
