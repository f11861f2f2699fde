"""What the Drawing panel says and offers for an IFC model, in place of its unit and layers."""

from collections import Counter
from collections.abc import Iterable, Iterator

from PySide6.QtWidgets import QCheckBox, QWidget

from evacapp.building import Building
from evacapp.findings import Finding
from evacapp.gui.modelled import (
    add_offered_groups,
    has_solid_furniture,
    lacking_floor,
    model_floors,
    set_solid_furniture,
    unnamed_rooms,
)
from evacapp.gui.open_study import OpenStudy
from evacapp.gui.widgets import button, configure, label, stack, tell, tip
from evacapp.study.editing.edits import append
from evacapp.text.message import joined, tr, tr_noop, tr_plural, translated
from evacapp.text.wording import listed

_LEFT_OUT = {
    "storeys-left-out": tr_noop("storeys: {count:,}"),
    "storeys-bare": tr_noop("storeys: {count:,}"),
    "spaces-left-out": tr_noop("spaces: {count:,}"),
    "floor-left-out": tr_noop("raised or sunken floors: {count:,}"),
    "yard-left-out": tr_noop("yards and terraces: {count:,}"),
    "shafts-left-out": tr_noop("shafts: {count:,}"),
    "stairs-unjoined": tr_noop("stairs: {count:,}"),
    "escalators-shut": tr_noop("escalators: {count:,}"),
    "elements-unmeshed": tr_noop("other elements: {count:,}"),
    "elements-unread": tr_noop("other elements: {count:,}"),
    "furniture-ignored": tr_noop("pieces of furniture: {count:,}"),
}
"""What is counted, by the code of the finding that tells of it."""


def model_summary(building: Building, findings: Iterable[Finding]) -> Iterator[str]:
    """What was read of a model, and what was left out of it."""
    keys = ("rooms", "doors", "exits", "openings", "seats")
    counts = {key: sum(len(getattr(floor, key)) for floor in building.floors) for key in keys}
    yield tr(
        "Read: floors: {floors}, spaces: {rooms:,}, doors: {doors:,}, exits: {exits}, openings kept shut: {openings}, "
        "stairs and ramps: {stairs}, seats: {seats:,}.",
        floors=len(building.floors),
        stairs=len(building.stairs),
        **counts,
    )
    lost: Counter[str] = Counter()
    for finding in (each for each in findings if each.code in _LEFT_OUT):
        named = finding.values.get("storeys") or finding.values.get("elements") or [finding]
        lost[_LEFT_OUT[finding.code]] += finding.values.get("count", len(named))
    kinds = joined([tr(template, count=count) for template, count in lost.items()], ", ")
    yield tr("Left out: {kinds}.", kinds=kinds) if lost else tr("No storey, space or stair was left out.")


class ModelPanel(QWidget):
    """What was read of a model, and the choices that hold for all its floors."""

    def __init__(self, document: OpenStudy) -> None:
        super().__init__()
        self._document = document
        self.furniture = configure(
            QCheckBox(tr("Furniture is an obstacle")), toolTip=tip(tr("On every floor. Otherwise it is walked over."))
        )
        about = tr("Add groups from the model's spaces, by the occupancy that each states, its seats or its use")
        self.groups = button("add", about, self.add_groups, tr("Add groups from the spaces"))
        self.summary = label(wrap=True)
        about = tr("Add a floor that the model has and the study lacks")
        self.storey = button("add", about, self._add_floor, tr("Add the missing floor"))
        self.setLayout(stack(self.summary, self.furniture, self.storey, self.groups))
        document.previewed.connect(self._describe)
        self.furniture.clicked.connect(self._set_furniture)
        document.changed.connect(lambda: self.furniture.setChecked(has_solid_furniture(document.data)))

    def _describe(self) -> None:
        data, preview = self._document.data, self._document.preview
        lines = (
            model_summary(preview.building, preview.floor_findings) if preview.building and model_floors(data) else ()
        )
        self.summary.setText(translated(joined(lines, "\n")))
        self.storey.setVisible(bool(lacking_floor(data, preview.floor_findings)))

    def _add_floor(self) -> None:
        if table := lacking_floor(self._document.stored, self._document.preview.floor_findings):
            self._document.edit_base(
                tr("add {name}", name=table["name"]), lambda data: append(data, ("floors",), table)
            )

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
