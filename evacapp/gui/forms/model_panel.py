"""What the Drawing panel offers for an IFC model, in place of its unit and layers."""

from PySide6.QtWidgets import QCheckBox, QWidget

from evacapp.gui.modelled import (
    add_offered_groups,
    has_solid_furniture,
    model_floors,
    set_solid_furniture,
    unnamed_rooms,
)
from evacapp.gui.open_study import OpenStudy
from evacapp.gui.widgets import button, configure, stack, tell, tip
from evacapp.text.message import joined, tr, tr_plural
from evacapp.text.wording import listed


class ModelPanel(QWidget):
    """The settings that hold for all the floors of a model."""

    def __init__(self, document: OpenStudy) -> None:
        super().__init__()
        self._document = document
        self.furniture = configure(
            QCheckBox(tr("Furniture is an obstacle")), toolTip=tip(tr("On every floor. Otherwise it is walked over."))
        )
        about = tr("Add groups from the model's spaces, by the occupancy that each states, its seats or its use")
        self.groups = button("add", about, self.add_groups, tr("Add groups from the spaces"))
        self.setLayout(stack(self.furniture, self.groups))
        self.furniture.clicked.connect(self._set_furniture)
        document.changed.connect(lambda: self.furniture.setChecked(has_solid_furniture(document.data)))

    def _set_furniture(self, is_solid: bool) -> None:
        self._document.edit(tr("change the furniture"), lambda data: set_solid_furniture(data, is_solid))

    def add_groups(self) -> None:
        """Add the groups that the model's spaces suggest, and name the rooms that are left empty."""
        document, building = self._document, self._document.preview.building
        if building is None or not model_floors(document.data):
            tell(self.window(), tr("This needs an IFC model that has been read. Click rooms with the Fill tool."))
            return
        before = document.data.get("groups", ())
        document.edit(tr("add groups"), lambda data: add_offered_groups(data, building.floors))
        if count := len(document.data.get("groups", ())) - len(before):
            words = [tr_plural("{count} group was added. Check it.", "{count} groups were added. Check each.", count)]
        else:
            words = [tr("No group was added: no empty room states its occupancy, has seats or tells its use.")]
        if empty := unnamed_rooms(document.data, building.floors):
            words.append(tr("These rooms are in none: {names}.", names=listed(empty, most=30)))
        if count and (others := [str(group.get("name")) for group in before if "room" not in group]):
            words.append(tr("These groups name no room, and may be the same people: {names}.", names=listed(others)))
        tell(self.window(), joined(words, "\n\n"))
