"""Themes: named colours, fonts and the style sheet, from resources/themes.

The style sheet covers ordinary widgets, and `set_role` picks a variant. Code that paints asks `theme.current()` for
`.colour("buy")` and `.font()`, and asks again in `Panel.restyle` or on `theme.signals.changed`.

The colours:
    window, panel, raised, hover, field   backgrounds, from the gaps between panels to an input's inside
    border, grid                          lines, strong and slight
    text, muted, faint                    text, from the important to the disabled
    selection, on_colour                  a selected row's background; text on a solid colour

Each of these means one thing, in every panel:
    buy, sell             a side: blue and orange, which the colour-blind can tell apart. Never by colour alone.
    mine                  the selected order: its price, range and discretion
    pegged, away          pegged shares; other markets
    accent                where to look or act: focus, links, a lesson's ring, and what would happen
    good                  a fill, and whatever is right, safe or working
    warning, error        it needs attention; it is refused, halted or a breach
    part1, part2, part3   nothing but what the legend beside them says
"""

import os
import sys
import tomllib
from collections.abc import Mapping
from functools import cache
from importlib.resources import files
from pathlib import Path
from string import Template
from typing import Final, NamedTuple

from PySide6.QtCore import QObject, Qt, Signal
from PySide6.QtGui import QColor, QFont, QFontDatabase, QPalette
from PySide6.QtWidgets import QApplication

from floorsim.model.prices import BUY, Side

NAMES: Final = ("dark", "light", "projector")
RESOURCES: Final = Path(str(files("floorsim.resources")))
_FOLDER: Final = RESOURCES / "themes"

if sys.platform == "win32":  # off screen, where exports are drawn, Qt would have no font for a character ours lacks
    os.environ.setdefault("QT_QPA_FONTDIR", os.path.expandvars(r"%WINDIR%\Fonts"))


_parsed: Final = cache(QColor.fromString)


class Theme(NamedTuple):
    """The colours and type size of one file in resources/themes."""

    name: str
    title: str
    dark: bool
    font_size: int  # in pixels
    colours: Mapping[str, str]  # as #rrggbb

    def colour(self, name: str, alpha: float = 1.0) -> QColor:
        colour = QColor(_parsed(self.colours[name]))
        colour.setAlphaF(alpha)
        return colour

    def side(self, side: Side, alpha: float = 1.0) -> QColor:
        return self.colour("buy" if side is BUY else "sell", alpha)

    def tint(self, name: str, strength: float, background: str = "panel") -> QColor:
        """The opaque colour that a translucent one makes over a background."""
        over, under = self.colour(name), self.colour(background)
        channels = QColor.redF, QColor.greenF, QColor.blueF
        return QColor.fromRgbF(*(part(under) + (part(over) - part(under)) * strength for part in channels))

    def font(self, scale: float = 1.0, bold: bool = False, mono: bool = False) -> QFont:
        """The window's typeface, whose digits are all one width, or a fixed-pitch one for scenario text."""
        font = QFont([_fixed_family() if mono else _bundled_family()])
        font.setPixelSize(round(self.font_size * scale))
        font.setWeight(QFont.Weight.DemiBold if bold else QFont.Weight.Normal)
        font.setHintingPreference(QFont.HintingPreference.PreferVerticalHinting)
        return font

    def px(self, pixels: float) -> int:
        """Scale a length that is meant for 13-pixel type to this theme's type size."""
        return round(pixels * self.font_size / 13)


class _ThemeSignals(QObject):
    changed = Signal()


signals: Final = _ThemeSignals()
_applied: str | None = None


@cache
def load(name: str) -> Theme:
    return Theme(name, **tomllib.loads((_FOLDER / f"{name}.toml").read_text(encoding="utf-8")))


def current() -> Theme:
    return load(_applied or NAMES[0])


def is_projector() -> bool:
    return current().name == "projector"


def apply(name: str) -> None:
    """Apply a theme's font, palette and style sheet."""
    global _applied
    app = QApplication.instance()
    assert isinstance(app, QApplication)
    if name == _applied:
        return
    if _applied is None:
        app.setStyle("Fusion")
    _applied, theme = name, load(name)
    app.setStyleSheet("")  # a sheet pins the fonts and palettes of the widgets that it has already styled
    app.setFont(theme.font())
    for widget in app.allWidgets():  # even then, Qt leaves the old size on some viewports and tab bars
        if widget.font().pixelSize() != theme.font_size and not widget.testAttribute(Qt.WidgetAttribute.WA_SetFont):
            widget.setFont(QFont())
    app.setPalette(_palette(theme))
    app.setStyleSheet(_style_sheet(theme))
    app.setFont(theme.font())  # again: a new sheet brings back the system's fonts for tables and menus
    signals.changed.emit()


@cache
def _bundled_family() -> str:
    for path in sorted((RESOURCES / "fonts").glob("*.ttf")):
        QFontDatabase.addApplicationFontFromData(path.read_bytes())  # given a path, Qt on Linux finds no bold face
    return "IBM Plex Sans Var"


@cache
def _fixed_family() -> str:
    preferred = ("IBM Plex Mono", "Cascadia Mono", "Consolas", "Menlo", "DejaVu Sans Mono")
    system = QFontDatabase.systemFont(QFontDatabase.SystemFont.FixedFont).family()
    return next(filter(QFontDatabase.hasFamily, preferred), system)


def _style_sheet(theme: Theme) -> str:
    return Template((_FOLDER / "style.qss").read_text(encoding="utf-8")).substitute(
        theme.colours,
        folder=_FOLDER.as_posix(),
        shade="dark" if theme.dark else "light",
        stripe=theme.tint("raised", 0.45).name(),
        base=theme.font_size,
        half=theme.font_size // 2 + 1,
        arrow=theme.px(11),
        arrow_room=theme.px(11) + 7,
        prose=theme.px(380),
        small=theme.px(11.5),
        big=theme.px(14.5),
        sentence=theme.px(16),
        large=theme.px(17),
    )


def _palette(theme: Theme) -> QPalette:
    role = QPalette.ColorRole
    text_roles = (role.WindowText, role.Text, role.ButtonText, role.ToolTipText, role.HighlightedText, role.BrightText)
    palette = QPalette(theme.colour("raised"), theme.colour("panel"))
    roles_by_colour = {
        "text": text_roles,
        "panel": (role.Window, role.Base),
        "raised": (role.Button, role.AlternateBase, role.ToolTipBase),
        "border": (role.Mid, role.Dark, role.Light, role.Midlight),
        "selection": (role.Highlight,),
        "accent": (role.Link, role.LinkVisited, role.Accent),
        "faint": (role.PlaceholderText,),
    }
    for name, roles in roles_by_colour.items():
        for each in roles:
            palette.setColor(each, theme.colour(name))
    for each in text_roles:
        palette.setColor(QPalette.ColorGroup.Disabled, each, theme.colour("faint"))
    return palette
