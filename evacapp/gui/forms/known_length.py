"""Asking for the true length of a line that was drawn on the plan, and scaling the drawings by it."""

from contextlib import suppress

from PySide6.QtWidgets import QCheckBox, QLineEdit, QWidget

from evacapp.gui.forms.fields import parse_quantity
from evacapp.gui.open_study import OpenStudy
from evacapp.gui.plan.drafting.rescaling import rescale
from evacapp.gui.widgets import configure, is_accepted, label, stack
from evacapp.importers.drawing import METRES
from evacapp.study.editing.edits import Data
from evacapp.study.glossary import Address
from evacapp.text.message import tr
from evacapp.text.quantities import FieldUnit

_UNIT = FieldUnit("m")
_SHORTEST, _LONGEST = 0.01, 2000
"""In metres. Anything longer was typed in millimetres."""


def _stated_scale(table: Data) -> float | None:
    with suppress(KeyError, TypeError, ZeroDivisionError):
        return float(table["scale"]["length"] / table["scale"]["drawn"] if "scale" in table else METRES[table["units"]])
    return None


def ask_scale(parent: QWidget, document: OpenStudy, floor: Address, measured: float) -> str:
    """Set the scale from a line that now measures so much (m) on a floor. Returns what to say in the status bar."""
    shown, this = document.preview.scales, document.get(floor)
    if this.get("name") not in shown:
        return tr("Only a drawing that is made of lines can be scaled, and this floor has none.")
    tables = [table for table in document.data["floors"] if table.get("name") in shown]
    scales = {table["name"]: _stated_scale(table) or shown[table["name"]] for table in tables}
    own = {table["name"]: scales[table["name"]] for table in tables if table.get("drawing") == this.get("drawing")}
    measured *= scales[this["name"]] / shown[this["name"]]  # The last picture stays while a scale is refused.
    box, every = QLineEdit(), configure(QCheckBox(tr("Change the other drawings in proportion")), checked=True)
    about = tr(
        "This line now measures {length:,.3f m}. Type its true length, in {unit}.", length=measured, unit=_UNIT.label
    )
    content = stack(label(about, wrap=True), box, *[every] * (len(own) < len(scales)))
    if not is_accepted(parent, tr("Scale from a known length"), content):
        return ""
    length = parse_quantity(_UNIT, box.text().strip())
    if not isinstance(length, int | float) or not _SHORTEST <= length <= _LONGEST:
        return tr(
            "The scale is unchanged. A length is a number from {least:g m} to {most:,g m}.",
            least=_SHORTEST,
            most=_LONGEST,
        )
    chosen = scales if every.isChecked() else own
    document.edit(tr("set the scale"), lambda data: rescale(data, chosen, measured=measured, length=length))
    return tr("The scale is set. Check the doors and the stairs again.")
