"""The study that is open: its text, its history, and what is known of it."""

import copy
import tomllib
from collections.abc import Callable, Iterable
from dataclasses import replace
from pathlib import Path
from typing import Any

from PySide6.QtCore import QFileSystemWatcher, QObject, QTimer, Signal
from PySide6.QtGui import QUndoCommand, QUndoStack

from evacapp.building import Stair
from evacapp.findings import Finding, InputError
from evacapp.gui.backend.preview import Preview, build_preview
from evacapp.gui.modelled import model_stairs
from evacapp.gui.things import KnownBuildings, Thing, address_of, as_built, still_picked, thing_at
from evacapp.gui.titles import key_name
from evacapp.gui.worker import Request, Worker
from evacapp.results.assessment import Assessment
from evacapp.runtime.files import locate, write_text
from evacapp.study.editing.edits import FILE_KEYS, Data, move_files, put, rewritten, tables_in, unused_name, value_at
from evacapp.study.editing.scenario_changes import ScenarioChange, add_scenario, changes_of, is_as_the_study
from evacapp.study.editing.scenarios import as_in, carry_over, moved_address, overriding, scenario_table, with_edit
from evacapp.study.glossary import Address
from evacapp.study.io.quantities import as_written, for_editing
from evacapp.text.conversions import UnitSystem, choose_units, current_units
from evacapp.text.message import tr, tr_noop, translated
from evacapp.text.wording import listed


class _Change(QUndoCommand):
    """A step is undone and redone in the scenario that it was made in, so that it can be seen."""

    def __init__(self, document: "OpenStudy", label: str, text: str) -> None:
        super().__init__(label)
        self._document, self._folder, self._texts = document, document.path.parent, (document.text, text)
        self._scenario = document.scenario

    def undo(self) -> None:
        self._document.show_text(self._texts[0], self._folder)
        self._document.edit_scenario(self._scenario)

    def redo(self) -> None:
        self._document.edit_scenario(self._scenario)
        self._document.show_text(self._texts[1], self._folder)


class OpenStudy(QObject):
    """The study that is open. Its text is what counts, and may be invalid while it is being edited.

    `stored` is what the text holds, with each quantity such as "44 in" as an SI number that remembers its text.
    `data` is the study as it stands in the `scenario` that is being edited, or in
    none, and `edit` changes that. `preview` follows a moment later. `path` is where the study is or would be saved.
    `selection` is the address of the table that is being worked on, and `things` are what is picked in the building.
    `warned` carries a finding about an edit that was refused, or that did more than it said.
    `said` carries words about an edit of things, and whether it was refused. `floor` is the one that the plan shows.
    """

    changed = Signal()
    previewed = Signal()
    selected = Signal()
    assessed = Signal()
    units_changed = Signal()
    warned = Signal(object)
    said = Signal(str, bool)

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.path, self.text, self.on_disk = Path("study.toml"), "", False
        self.stored: Data = {}
        self.data: Data = {}
        self.scenario: str | None = None
        self.things: tuple[Thing, ...] = ()
        self.selection: Address = ()
        self.floor, self.buildings = "", KnownBuildings()
        self.preview, self.is_current = Preview(), False
        self.assessment: Assessment | None = None
        self._changes: tuple[tuple[object, ...], list[ScenarioChange]] | None = None
        self.history, self.worker = QUndoStack(self), Worker(self)
        self._watcher, self._soon = QFileSystemWatcher(self), QTimer(self, singleShot=True)
        self._watcher.fileChanged.connect(self.buildings.clear)
        self._watcher.fileChanged.connect(lambda: self.refresh_preview(700))
        self._soon.timeout.connect(self._request_preview)

    def begin(self, text: str, path: Path, *, on_disk: bool) -> None:
        """Take up another study's text, with no history and no results."""
        self.worker.cancel()
        self.path, self.on_disk, self.preview, self.selection, self.scenario = path, on_disk, Preview(), (), None
        self.things = ()
        self.history.clear()
        self.buildings.clear()
        if not on_disk:
            self.history.resetClean()
        self.set_assessment(None)
        self.show_text(text, path.parent)
        self.previewed.emit()
        self.selected.emit()

    @property
    def model_stairs(self) -> dict[str, Stair]:
        """By name, the stairs that come from an IFC model."""
        return model_stairs(self.data, self.preview.building)

    @property
    def units(self) -> UnitSystem:
        """The system that the study asks for, and that the window follows."""
        return "us" if value_at(self.stored, ("report", "units")) == "us" else "si"

    @property
    def is_modified(self) -> bool:
        return bool(self.text) and not self.history.isClean()

    @property
    def is_stale(self) -> bool:
        """Whether the study or its files have changed since its results."""
        return self.assessment is not None and self.is_current and self.assessment.inputs != self.preview.inputs

    @property
    def error(self) -> Finding | None:
        return next((finding for finding in self.preview.findings if finding.severity == "error"), None)

    def get(self, address: Address) -> Any:
        return value_at(self.data, address)

    def set(self, address: Address, value: Any) -> None:
        """Set one key as a step that can be undone. `None` removes it."""
        key = next(step for step in reversed(address) if isinstance(step, str))
        template = tr_noop("remove {key}") if value is None else tr_noop("set {key}")
        self.edit(tr(template, key=key_name(key)), lambda data: put(data, address, value))

    @property
    def scenario_table(self) -> Data:
        """The table of the scenario that is being edited, or an empty one."""
        return scenario_table(self.stored, self.scenario)

    @property
    def options(self) -> list[str]:
        """The scenarios that can be edited. A first one with no changes stands for the study itself."""
        tables = self.stored.get("scenarios", [])
        is_base = bool(tables) and is_as_the_study(tables[0]) and tables[0].get("name") != self.scenario
        return [str(table["name"]) for table in tables[is_base:] if "name" in table]

    @property
    def changes(self) -> list[ScenarioChange]:
        """What the scenario that is being edited changes."""
        base = self.buildings.of(self.stored) if self.scenario is not None else None
        inputs = self.stored, self.scenario, base.building if base else None
        if not self._changes or any(now is not was for now, was in zip(inputs, self._changes[0], strict=True)):
            self._changes = inputs, list(changes_of(*inputs))
        return list(self._changes[1])

    def edit(self, label: str, change: Callable[[Data], Address | None]) -> None:
        """Make one step that can be undone. `change` alters the data, and may return what to select."""
        if self.scenario is None:
            self.edit_base(label, change)
            return
        data = copy.deepcopy(self.data)
        address = change(data)
        try:
            self._store(label, with_edit(self.stored, self.scenario, data))
        except InputError as error:
            self.warned.emit(error.finding)
            self.changed.emit()
            return
        if address is not None:
            self.select(moved_address(address, data, self.data))

    def edit_base(self, label: str, change: Callable[[Data], Address | None]) -> None:
        """The same, but `change` is given the study as it is stored, whichever scenario is being edited."""
        data = copy.deepcopy(self.stored)
        address = change(data)
        dropped, unreached = carry_over(self.stored, data), overriding(self.stored, data)
        self._store(label, data)
        if address is not None:
            self.select(address)
        if unreached:
            words = tr("This does not hold in {scenarios}, where another value is stated.", scenarios=listed(unreached))
            self.said.emit(words, False)
        if dropped:
            words = tr(
                "The changes that {scenarios} made to {names} have gone with it. Undo brings all back.",
                scenarios=listed(sorted({scenario for scenario, _ in dropped})),
                names=listed(sorted({name for _, name in dropped})),
            )
            self.warned.emit(Finding("scenario-changes-dropped", "warning", words))

    def _store(self, label: str, data: Data) -> None:
        if data != self.stored:
            self.history.push(_Change(self, label, rewritten(self.text, as_written(data))))

    def add_scenario(self, name: str = "", **keys: Any) -> None:
        """Add a scenario with some keys, and start to edit it."""
        name = translated(name) or unused_name(self.stored, "scenarios", tr("option"))
        self.edit_base(tr("add a scenario"), lambda data: add_scenario(data, name, keys))

    def select(self, address: Address, things: Iterable[Thing] = ()) -> None:
        """Select a table, and with it any things of the building. Selecting a scenario starts to edit it."""
        own = thing_at(self.data, self.preview.building, address, self.floor)
        self.selection, self.things = address, tuple(things) or ((own,) if own else ())
        if address[:1] == ("scenarios",) and address[1:]:
            self.edit_scenario(self.get((*address[:2], "name")))
        self.selected.emit()

    def pick(self, things: Iterable[Thing]) -> None:
        """Select things of the building, and the table of the last one if it has a table."""
        things = [as_built(self.data, self.preview.building, thing) for thing in things]
        self.select((address_of(self.data, things[-1]) if things else None) or (), things)

    def _follow_building(self) -> tuple[bool, bool]:
        """Show the building of the present data if it is known. Say if that, and what is selected, have changed."""
        shown, picked = self.preview.building, (self.selection, self.things)
        if (known := self.buildings.take_up(self.data)) and known.building is not shown:
            self.preview = replace(self.preview, building=known.building)
        self.selection, self.things = still_picked(self.data, self.preview.building, *picked, self.floor)
        return self.preview.building is not shown, (self.selection, self.things) != picked

    def edit_scenario(self, name: str | None) -> None:
        """From now on, show a scenario and make every edit in it. With `None`, edits are to the study itself."""
        if (name := name if name in self.options else None) != self.scenario:
            self.scenario, (address, before) = name, (self.selection, self.data)
            now = as_in(self.stored, name)
            self.selection = address if address[:1] == ("scenarios",) else _same_entry(address, before, now)
            self.show_text(self.text, self.path.parent)

    def show_text(self, text: str, folder: Path) -> None:
        """Make a text the study's own. Its file names are relative to `folder`."""
        names = [table.get("name") for table in self.stored.get("scenarios", ())]
        self.stored = for_editing(tomllib.loads(text))
        is_switched = self.units != current_units()
        choose_units(self.units)
        move_files(self.stored, folder, self.path.parent)
        self.text = text if folder == self.path.parent else rewritten(text, as_written(self.stored))
        if not self.scenario_table:  # It was renamed or removed.
            now = [table.get("name") for table in self.stored.get("scenarios", ())]
            self.scenario = dict(zip(names, now, strict=True)).get(self.scenario) if len(now) == len(names) else None
        self.data = as_in(self.stored, self.scenario)
        while (
            any(isinstance(step, int) for step in self.selection) and self.get(_to_last_entry(self.selection)) is None
        ):
            self.selection = _to_last_entry(self.selection)[:-1]
        self.refresh_preview()
        is_rebuilt, is_reselected = self._follow_building()
        for signal in [self.units_changed] * is_switched + [self.changed]:
            signal.emit()
        for signal in [self.previewed] * (is_rebuilt or is_switched) + [self.selected] * is_reselected:
            signal.emit()

    def save(self, path: Path) -> None:
        data = copy.deepcopy(self.stored)
        move_files(data, self.path.parent, path.parent)
        write_text(path, text := rewritten(self.text, as_written(data)))
        self.path, self.on_disk = path, True
        self.history.setClean()
        self.show_text(text, path.parent)

    def set_assessment(self, assessment: Assessment | None) -> None:
        self.assessment = assessment
        self.assessed.emit()

    def refresh_preview(self, delay: int = 10) -> None:
        """Build the preview again after a delay (ms)."""
        self.is_current = False
        self._soon.start(delay)

    def _request_preview(self) -> None:
        text, scenario, data = self.text, self.scenario, self.data

        def show(preview: Preview, *, whole: bool = True) -> None:
            self.is_current = whole and (text, scenario) == (self.text, self.scenario) and not self._soon.isActive()
            if preview.building is None and not preview.layers:  # The last picture stays while a mistake is mended.
                preview = replace(self.preview, findings=preview.findings, inputs=preview.inputs)
            plans = replace(self.preview, layers=preview.layers, scales=preview.scales, building=preview.building)
            self.preview = preview if whole or self.preview.building is None else plans
            if preview.building and not whole:
                self.buildings.keep(data, preview.building)
            _, is_reselected = self._follow_building()
            self._watch()
            for signal in [self.previewed] + [self.selected] * is_reselected:
                signal.emit()

        def fail(finding: Finding) -> None:
            show(Preview(findings=(finding,)))

        self.worker.abandon(build_preview)
        self.worker.ask(
            Request(build_preview, (text, self.path, scenario), show, fail, lambda part: show(part, whole=False))
        )
        self._watch()

    def _watch(self) -> None:
        """The files that the study names, and the external references that were last read with them."""
        names = {
            table[key] for _, table in tables_in(self.data) for key in FILE_KEYS if isinstance(table.get(key), str)
        }
        paths = [locate(self.path.parent, name) for name in names.union(self.preview.files)]
        for path in self._watcher.files():
            self._watcher.removePath(path)
        for each in filter(Path.is_file, paths):
            self._watcher.addPath(str(each))


def _same_entry(address: Address, before: Data, now: Data) -> Address:
    """The address that an entry of a list has `now`, by its name; or that of the list, if it is gone."""
    if len(address) < 2 or not isinstance(address[1], int):
        return address
    names, name = (
        [entry.get("name") for entry in now.get(str(address[0]), ())],
        value_at(before, (*address[:2], "name")),
    )
    if names[address[1] : address[1] + 1] == [name]:
        return address
    return (address[0], names.index(name), *address[2:]) if name in names else address[:1]


def _to_last_entry(address: Address) -> Address:
    return address[: max(place for place, step in enumerate(address) if isinstance(step, int)) + 1]
