"""Making an edit of things one step of the open study, which shows on the plan at once."""

from collections.abc import Callable, Iterable
from typing import Any

from PySide6.QtCore import QEventLoop, QTimer

from evacapp.building import Building
from evacapp.findings import InputError
from evacapp.gui.open_study import OpenStudy
from evacapp.gui.things import KnownBuilding, Thing, thing_at
from evacapp.study.editing.edits import Data
from evacapp.study.editing.things.doorways import set_door_width
from evacapp.study.editing.things.fittings import set_landing_width
from evacapp.study.editing.things.lookup import door_of, shaft_of
from evacapp.study.editing.things.names import rename_thing
from evacapp.study.editing.things.works import PlanPendingError, Works
from evacapp.study.glossary import Address
from evacapp.text.message import joined, tr

Change = Callable[[Works], list[Thing] | Address | None]
"""An edit. It may return a list of things to pick, or the address of a table to select."""
_PATIENCE = 20_000
"""The longest (ms) that an edit waits for the building."""


def edit_things(document: OpenStudy, label: str, change: Change, *, everywhere: bool = False) -> bool:
    """Make an edit as one step, and say whether it could be made. `document.said` tells why not, or what else it did.

    With `everywhere` it is made to the study itself, whichever scenario is being edited.
    """

    def make(works: Works) -> None:
        def apply(data: Data) -> Address | None:
            works.data = data
            chosen = change(works)
            picked.extend([chosen] if isinstance(chosen, list) else [])
            if document.buildings.of(document.data):
                document.buildings.foreseen = KnownBuilding(works.building, works.is_exact)
            return None if isinstance(chosen, list) else chosen

        picked: list[list[Thing]] = []
        works.scenario = None if everywhere else works.scenario
        document.said.connect(keep := lambda words, _: works.note(words))  # Picking would wipe it off the card.
        try:
            (document.edit_base if everywhere else document.edit)(label, apply)
        finally:
            document.said.disconnect(keep)
            document.buildings.foreseen = None
        for things in picked:
            document.pick(things)
        document.said.emit(joined(works.notes) if works.notes else "", False)

    return attempt(document, make)


def attempt(document: OpenStudy, act: Callable[[Works], object]) -> bool:
    """Do something with the study and its building as they now are, and say whether it could be done.

    It waits for the building if it needs that and no edit has foreseen it, so that it never works from an old one.
    """
    try:
        try:
            act(_works(document, exact=False))
        except PlanPendingError:
            act(_works(document, exact=True))
    except InputError as error:
        document.said.emit(error.finding.message, True)
        return False
    return True


def _works(document: OpenStudy, *, exact: bool) -> Works:
    def is_ready() -> bool:
        known = document.buildings.of(document.data)
        return document.is_current or (known is not None and (known.is_exact or not exact))

    waiting, patience = QEventLoop(), QTimer(singleShot=True, interval=_PATIENCE)
    patience.timeout.connect(waiting.quit)
    patience.start()
    document.previewed.connect(waiting.quit)
    while not is_ready() and patience.isActive():
        waiting.exec(QEventLoop.ProcessEventsFlag.ExcludeUserInputEvents)
    document.previewed.disconnect(waiting.quit)
    return works_now(document)


def works_now(document: OpenStudy) -> Works:
    """The study and its building as far as that is known, to be read and not changed."""
    known = document.buildings.of(document.data)
    building = known.building if known else document.preview.building or Building(())
    return Works(document.data, building, document.scenario, is_exact=known is not None and known.is_exact)


def set_width(document: OpenStudy, doors: Iterable[Thing | Address], width: Any) -> bool:
    """Give doorways, or the doors onto stairs, a clear width (m) and openings to suit. Each is a thing or its table.

    It is False, and nothing is done, if any is no door of the building: there is then only a key to set.
    """
    building, doors = document.preview.building, list(doors)
    is_built = not document.is_current or document.buildings.of(document.data) is not None

    def as_thing(each: Thing | Address) -> Thing | None:
        return each if isinstance(each, Thing) else thing_at(document.data, building, each, document.floor)

    things = [thing for thing in map(as_thing, doors) if thing and door_of(building, thing)]
    landings = [at for at in doors if isinstance(at, tuple) and at[::2] == ("stairs", "landings") and len(at) == 4]
    landings = [at for at in landings if (of := as_thing(at[:2])) and shaft_of(building, of) and is_built]
    if width is None or not doors or len(things) + len(landings) < len(doors):
        return False

    def change(works: Works) -> None:
        for thing in things:
            set_door_width(works, thing, width)
        was_exact = works.is_exact
        for address in landings:
            works.is_exact = was_exact
            set_landing_width(works, address, width)

    if not edit_things(document, tr("set the width"), change):
        document.changed.emit()  # Whoever shows what was typed puts the true width back.
    return True


def set_name(document: OpenStudy, address: Address, name: str) -> bool:
    """Rename the doorway that a table states, in every scenario. It is False, and nothing is done, for any other."""
    building = document.preview.building
    thing = thing_at(document.data, building, address, document.floor) if len(address) == 2 else None
    if thing is None or door_of(building, thing) is None:
        return False
    if not edit_things(document, tr("rename"), lambda works: [rename_thing(works, thing, name)], everywhere=True):
        document.changed.emit()
    return True
