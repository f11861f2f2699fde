"""The light and the dark theme."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QGuiApplication, QPalette
from PySide6.QtWidgets import QApplication

_COLOURS = {  # light, dark
    "window": ("#f2f3f5", "#2a2d32"),
    "base": ("#ffffff", "#1d1f23"),
    "text": ("#1c1e21", "#e6e7ea"),
    "faint": ("#70757d", "#999fa8"),
    "accent": ("#0067a5", "#4aa8e8"),
    "sheet": ("#e7e9ed", "#15161a"),
    "floor": ("#ffffff", "#2c3037"),
    "solid": ("#aeb3bb", "#5c626c"),
    "good": ("#00753a", "#4cc98a"),
    "bad": ("#b00020", "#ff7b86"),
    "doubt": ("#9a6700", "#e8b84a"),
    "plain": ("#555555", "#aaaaaa"),
    "door": ("#2f72cf", "#6fb0ff"),
    "stair": ("#6b2fa0", "#c79bf2"),
    "lift": ("#007fa3", "#4fd0dd"),
    "option": ("#b0208c", "#f58ad8"),
    "drawn": ("#d55e00", "#ff9a4d"),
}
ROLE_INKS = {
    "walls": "text",
    "obstacles": "text",
    "glazing": "accent",
    "openings": "accent",
    "doors": "door",
    "exits": "good",
    "stairs": "stair",
    "seats": "doubt",
}
"""The colour of a layer with each role. The others are faint."""


def is_dark() -> bool:
    """Whether the present theme is dark."""
    return QGuiApplication.palette().window().color().lightness() < 128


def colour(name: str, opacity: float = 1.0) -> QColor:
    """A colour of the theme, or one that is written out."""
    found = QColor(_COLOURS[name][is_dark()] if name in _COLOURS else name)
    found.setAlphaF(opacity)
    return found


def apply_theme(name: str) -> None:
    """Give the application the "light", the "dark" or the "system" theme."""
    dark = name == "dark" or (name == "system" and QGuiApplication.styleHints().colorScheme() == Qt.ColorScheme.Dark)
    own, role = {key: QColor(pair[dark]) for key, pair in _COLOURS.items()}, QPalette.ColorRole
    palette = QPalette(own["window"])
    for key, roles in {
        "base": (role.Base, role.ToolTipBase, role.HighlightedText),
        "window": (role.AlternateBase,),
        "text": (role.Text, role.WindowText, role.ButtonText, role.ToolTipText),
        "faint": (role.PlaceholderText,),
        "accent": (role.Highlight, role.Link, role.Accent),
    }.items():
        for each in roles:
            palette.setColor(each, own[key])
            if key == "text":
                palette.setColor(QPalette.ColorGroup.Disabled, each, own["solid"])
    if QApplication.style().name() != "fusion":
        QApplication.setStyle("fusion")
    QApplication.setPalette(palette)
    outlined = QPalette(palette)  # The style draws these parts' outlines darker than the window, which is too dark.
    outlined.setColor(role.Window, QColor(_COLOURS["solid"][0]) if dark else own["window"])
    for kind in ("QCheckBox", "QRadioButton", "QSlider"):  # not translated
        QApplication.setPalette(outlined, kind)  # type: ignore[arg-type]
