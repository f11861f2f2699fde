"""The editor of a distribution, which shows it as a curve."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from pydantic import ValidationError
from PySide6.QtCore import QEvent, QPointF, Qt
from PySide6.QtGui import QPainter, QPolygonF
from PySide6.QtWidgets import QFormLayout, QWidget

from evacapp.gui.forms.fields import KeyEditor, LineField, format_value, number_field, parse_quantity, parse_value
from evacapp.gui.theme import colour
from evacapp.gui.titles import delay_titles
from evacapp.gui.widgets import Choice, configure, label, stack, tip
from evacapp.study.editing.places import as_list
from evacapp.study.schema.distributions import Distribution
from evacapp.study.schema.presets import DELAYS
from evacapp.text.message import figure, joined, tr
from evacapp.text.quantities import NO_UNIT, FieldUnit

_FORMS: dict[str, Callable[[float], dict[str, Any]]] = {
    "uniform": lambda m: {"distribution": "uniform", "min": 0.75 * m, "max": 1.25 * m},
    "normal": lambda m: {"distribution": "normal", "mean": m, "sd": 0.2 * m, "min": 0.4 * m, "max": 1.6 * m},
    "lognormal-p1": lambda m: {"distribution": "lognormal", "p1": 0.5 * m, "p99": 2 * m, "max": 3 * m},
    "lognormal-mean": lambda m: {"distribution": "lognormal", "mean": m, "sd": 0.3 * m, "max": 3 * m},
    "lognormal-mu": lambda m: {
        "distribution": "lognormal",
        "mu": np.log(m),
        "sigma": 0.3,
        "offset": 0,
        "max": 3 * m,
    },
    "tabulated": lambda m: {"distribution": "tabulated", "points": [[0.5 * m, 0], [m, 0.5], [2 * m, 1]]},
}
"""Each form, with figures about a middle value to start from."""
_ONE = "constant"
_TITLES = {
    _ONE: tr("One value"),
    "uniform": tr("Uniform"),
    "normal": tr("Normal"),
    "lognormal-p1": tr("Log-normal, by percentiles"),
    "lognormal-mean": tr("Log-normal, by mean"),
    "lognormal-mu": tr("Log-normal, by μ and σ"),
    "tabulated": tr("Tabulated"),
}
_PARTS = {
    "mean": tr("Mean"),
    "sd": tr("Std. deviation"),
    "p1": tr("1st percentile"),
    "p99": tr("99th percentile"),
    "mu": tr("μ of the log"),
    "sigma": tr("σ of the log"),
    "offset": tr("Offset"),
    "points": tr("Value: share"),
    "min": tr("Minimum"),
    "max": tr("Maximum"),
}


def _read_points(unit: FieldUnit, text: str) -> list[list[Any]]:
    pairs = ([each.strip() for each in pair.split(":")] for pair in text.split(";") if pair.strip())
    return [[parse_quantity(unit, value), *map(parse_value, rest)] for value, *rest in pairs]


def _write_points(unit: FieldUnit, points: Any) -> str:
    pairs = ([*map(unit.in_full, pair[:1]), *pair[1:]] for pair in map(as_list, as_list(points)))
    return "; ".join(": ".join(map(format_value, pair)) for pair in pairs)


def _form_of(value: Any) -> str:
    if isinstance(value, str) and value in DELAYS:
        return value
    if not isinstance(value, dict) or value.get("distribution") == "constant":
        return _ONE
    by = next((key for key in ("p1", "mu") if key in value), "mean")
    kind = str(value.get("distribution"))
    return str(value.get("preset") or (f"lognormal-{by}" if kind.startswith("log") else kind))


class DistributionCurve(QWidget):
    """A small plot of a distribution's density."""

    def __init__(self, unit: FieldUnit) -> None:
        super().__init__()
        self._unit = unit
        self.setFixedHeight(50)
        self.shares = np.zeros(0)
        self._ends = 0.0, 0.0

    def show_distribution(self, distribution: Distribution | None) -> None:
        self.setVisible(distribution is not None and distribution.value is None)
        if distribution is not None and distribution.value is None:
            values = distribution.quantile(np.linspace(0.001, 0.999, 4000))
            self.shares = np.histogram(values, 40)[0].astype(float)
            self._ends = self._unit.shown(values[0]), self._unit.shown(values[-1])
            self.setToolTip(tip(joined([distribution.describe(self._unit.unit), distribution.source])))
        self.update()

    def paintEvent(self, _: QEvent) -> None:
        floor = self.height() - self.fontMetrics().height()
        x, y = (
            np.linspace(2, self.width() - 2, len(self.shares)),
            floor - (floor - 4) * self.shares / self.shares.max(initial=1),
        )
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(colour("accent"))
            painter.setBrush(colour("accent", 0.25))
            painter.drawPolygon(QPolygonF([QPointF(2, floor), *map(QPointF, x, y), QPointF(self.width() - 2, floor)]))
            painter.setPen(colour("faint"))
            for end, side in zip(self._ends, (Qt.AlignmentFlag.AlignLeft, Qt.AlignmentFlag.AlignRight), strict=True):
                painter.drawText(
                    self.rect(), side | Qt.AlignmentFlag.AlignBottom, figure(end, ",.0f" if end > 9 else ".2f")
                )


class DistributionEditor(KeyEditor):
    """The editor of a key that holds one value, a distribution or a preset.

    `usual` is the value to start from where there is none. With `presets`, the pre-movement times are offered.
    """

    def __init__(self, usual: float, unit: FieldUnit, *, presets: bool) -> None:
        super().__init__()
        self._value: Any = None
        self._usual, self._unit, self.is_wide = usual, unit, presets
        about = tr("One value, a distribution or a preset") if presets else tr("One value, or a distribution")
        self.form = Choice(about, _TITLES | ({_ONE: tr("One value, or a preset…")} | delay_titles() if presets else {}))
        self.curve, self.one, self._preset = DistributionCurve(unit), number_field(unit), label(faint=True, wrap=True)
        for place, (_, source) in enumerate(DELAYS.values() if presets else (), len(_TITLES)):
            self.form.setItemData(place, tip(source), Qt.ItemDataRole.ToolTipRole)
        self.parts: dict[str, LineField] = {}
        self._table = configure(QFormLayout(), verticalSpacing=2, horizontalSpacing=4)
        self._table.setRowWrapPolicy(QFormLayout.RowWrapPolicy.WrapLongRows)  # Else ft/min is cut off.
        line = stack(self.one, self.form, across=True, grow=1 if presets else None)
        self.one.setMaximumWidth(110 if presets else 2**16)
        self.setLayout(stack(line, self._preset, self._table, self.curve))
        self.setFocusProxy(self.one)
        self.one.edited.connect(self.edited)
        self.form.activated.connect(self._choose)

    def show_value(self, value: Any, default: Any) -> None:
        self._value = value = default if value is None and _form_of(default) != _ONE else value
        form = _form_of(value)
        try:
            whole = Distribution.model_validate(default if value is None else value)
        except ValidationError:
            whole = None
        stated, preset = value if isinstance(value, dict) else {}, DELAYS[form][0] if form in DELAYS else {}
        keys = {*stated, *(_FORMS[form](1) if form in _FORMS else ())}
        keys |= {"min", "max"} if keys & {"sd", "sigma", "p1"} else set()
        keys |= {*preset, *(("min", "max") if preset.keys() & {"sigma", "p1"} else ())}
        self.form.choose(form)
        is_arrow = form == _ONE and not self.is_wide
        self.form.setMinimumWidth(24)
        self.form.setMaximumWidth(24 if is_arrow else 2**16)
        self._preset.setText(self.form.currentText())
        self._preset.setVisible(bool(preset))
        self.one.setVisible(form == _ONE or "value" in preset)
        self.setFocusProxy(self.form if self.one.isHidden() else self.one)
        self.one.empty = self.empty
        self.one.show_value(stated.get("value") if stated or preset else value, whole.value if whole else None)
        for key in (key for key in _PARTS if key in keys or key in self.parts):
            self._table.setRowVisible(line := self._part(key), key in keys)
            line.show_value(stated.get(key), preset.get(key))
        self.curve.show_distribution(whole)
        self._usual = whole.at(0.5) or self._usual if whole else self._usual

    def _part(self, key: str) -> LineField:
        """The box of one of the distribution's figures, which is made when it is first needed."""
        if key not in self.parts:
            unit = NO_UNIT if key in ("mu", "sigma") else self._unit
            points = partial(_read_points, unit), partial(_write_points, unit)
            line = LineField(*points) if key == "points" else number_field(unit)
            line.edited.connect(lambda value: self._set(key, value))
            row = sum(each in self.parts for each in list(_PARTS)[: list(_PARTS).index(key)])
            self._table.insertRow(row, label(_PARTS[key], faint=True), line)
            self.parts[key] = line
        return self.parts[key]

    def _set(self, key: str, value: Any) -> None:
        table = self._value if isinstance(self._value, dict) else {"preset": self._value}
        self.edited.emit({name: each for name, each in (table | {key: value}).items() if each is not None})

    def _choose(self) -> None:
        def rounded(value: Any) -> Any:
            if isinstance(value, list):
                return list(map(rounded, value))
            return value if isinstance(value, str) else round(float(value)) if value > 20 else round(float(value), 2)

        form = self.form.value
        if form != _form_of(self._value):
            made = {key: rounded(value) for key, value in _FORMS[form](self._usual).items()} if form in _FORMS else None
            self.edited.emit(made or (rounded(self._usual) if form == _ONE else form))
