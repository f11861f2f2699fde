"""The editor of a list of what is left out."""

from collections.abc import Mapping
from typing import Any

from PySide6.QtWidgets import QCheckBox

from evacapp.gui.forms.fields import KeyEditor
from evacapp.gui.widgets import caption, stack
from evacapp.study.editing.places import as_list


class OmissionsField(KeyEditor):
    """A check box for each thing that may be left out, which is ticked while it is kept."""

    is_wide = True

    def __init__(self, titles: Mapping[str, str]) -> None:
        super().__init__()
        self.boxes = {name: QCheckBox(caption(title)) for name, title in titles.items()}
        for box in self.boxes.values():
            box.clicked.connect(self._commit)
        self.setLayout(stack(*self.boxes.values()))
        self.setFocusProxy(next(iter(self.boxes.values())))

    def show_value(self, value: Any, default: Any) -> None:
        for name, box in self.boxes.items():
            box.setChecked(name not in as_list(value))

    def _commit(self) -> None:
        self.edited.emit([name for name, box in self.boxes.items() if not box.isChecked()] or None)
