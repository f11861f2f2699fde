"""What the Drawing panel says and offers for an IFC model, in place of its unit and layers."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator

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
from evacapp.text.message import joined, tr, tr_plural, translated
from evacapp.text.wording import listed

_LEFT_OUT: dict[str, Callable[[int], str]] = {
    code: wording
    for codes, wording in {
        ("storeys-left-out", "storeys-bare"): lambda n: tr_plural("{count:,} storey", "{count:,} storeys", n),
        ("spaces-left-out", "floor-left-out"): lambda n: tr_plural("{count:,} space", "{count:,} spaces", n),
        ("yard-left-out",): lambda n: tr_plural("{count:,} yard or terrace", "{count:,} yards and terraces", n),
        ("shafts-left-out",): lambda n: tr_plural("{count:,} shaft", "{count:,} shafts", n),
        ("stairs-unjoined",): lambda n: tr_plural("{count:,} stair", "{count:,} stairs", n),
        ("escalators-shut",): lambda n: tr_plural("{count:,} escalator", "{count:,} escalators", n),
        ("elements-unmeshed", "elements-unread"): lambda n: tr_plural("{count:,} element", "{count:,} elements", n),
        ("furniture-ignored",): lambda n: tr_plural("{count:,} piece of furniture", "{count:,} pieces of furniture", n),
    }.items()
    for code in codes
}
"""The words for a number of things, by the code of the finding that tells of it."""


def model_summary(building: Building, findings: Iterable[Finding]) -> Iterator[str]:
    """What was read of a model, and what was left out of it."""
    rooms, doors, exits, seats = (
        sum(len(getattr(floor, key)) for floor in building.floors) for key in ("rooms", "doors", "exits", "seats")
    )
    read = [
        tr_plural("{count:,} floor", "{count:,} floors", len(building.floors)),
        tr_plural("{count:,} space", "{count:,} spaces", rooms),
        tr_plural("{count:,} door", "{count:,} doors", doors),
        tr_plural("{count:,} exit", "{count:,} exits", exits),
        tr_plural("{count:,} stair or ramp", "{count:,} stairs and ramps", len(building.stairs)),
        *[tr_plural("{count:,} seat", "{count:,} seats", seats)] * bool(seats),
    ]
    yield tr("Read from the model: {kinds}.", kinds=joined(read, ", "))
    lost: Counter[Callable[[int], str]] = Counter()
    for finding in (each for each in findings if each.code in _LEFT_OUT):
        named = finding.values.get("storeys") or [finding]
        lost[_LEFT_OUT[finding.code]] += finding.values.get("count", len(named))
    kinds = joined([wording(count) for wording, count in lost.items()], ", ")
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
