"""The window's views and panels: where each stands, and how one leads to another."""

from collections.abc import Sequence
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDockWidget, QMainWindow, QStackedWidget, QTabWidget, QWidget

from evacapp.findings import Place
from evacapp.gui.cards.card import ThingCard
from evacapp.gui.forms.drawing_panel import DrawingPanel
from evacapp.gui.forms.outline import Outline
from evacapp.gui.forms.properties import Properties
from evacapp.gui.occupancy.panel import OccupancyPanel
from evacapp.gui.open_study import OpenStudy
from evacapp.gui.options.bar import ScenarioStrip
from evacapp.gui.plan.drafting.tools import Tool
from evacapp.gui.plan.editor import PlanEditor
from evacapp.gui.plan.picking.commands import SelectionCommands
from evacapp.gui.results.panel import ResultsPanel
from evacapp.gui.review.panel import ReviewPanel
from evacapp.gui.shell.problems import Problems
from evacapp.gui.shell.start_page import StartPage
from evacapp.gui.things import Mark
from evacapp.gui.view3d.building_view import BuildingView
from evacapp.gui.widgets import panel, refuse, stack
from evacapp.gui.worker import Worker
from evacapp.study.glossary import Address
from evacapp.text.message import tr


class Workspace(QMainWindow):
    """The views of the open study in `tabs`, and its panels in `docks`. `pages` has the start page before them."""

    def __init__(self) -> None:
        super().__init__()
        self.document = document = OpenStudy(self)
        self.file_worker = Worker(self)
        self.start, self.editor, self.building = StartPage(), PlanEditor(document), BuildingView(document)
        self.occupancy, self.results = OccupancyPanel(document), ResultsPanel(document, self.file_worker)
        self.outline, self.properties = Outline(document), Properties(document)
        self.problems, self.drawing = Problems(document), DrawingPanel(document, self.editor)
        self.review, self.strip = ReviewPanel(document), ScenarioStrip(document)
        self.card = ThingCard(document, lambda: self.selection.delete())
        self._put_away: list[QDockWidget] = []
        self._add_views()
        self._add_panels()
        self.selection: SelectionCommands = SelectionCommands(
            document, self.editor.picker, lambda: self.outline.addresses, (self.editor, self.building)
        )
        self._link_panels()

    def _add_views(self) -> None:
        self.plan_page = stack(self.editor, across=True)
        self.tabs, self.pages = QTabWidget(documentMode=True), QStackedWidget()
        self.tabs.addTab(panel(self.plan_page), tr("Plan"))
        self.tabs.addTab(self.building, tr("3D"))
        self.tabs.addTab(self.occupancy, tr("Occupancy"))
        self.tabs.addTab(self.results, tr("Results"))
        self.pages.addWidget(self.start)
        self.pages.addWidget(panel(stack(self.strip, self.tabs, grow=1)))
        self.pages.setMinimumSize(600, 460)  # The views that need more are shown with fewer panels.
        self.setCentralWidget(self.pages)

    def _add_panels(self) -> None:
        self.docks, area = dict[str, QDockWidget](), Qt.DockWidgetArea
        self.properties.put_under(self.card)
        for name, title, widget, side in (
            ("study", tr("Study"), self.outline, area.LeftDockWidgetArea),
            ("review", tr("Review"), self.review, area.LeftDockWidgetArea),
            ("drawing", tr("Drawing"), self.drawing, area.LeftDockWidgetArea),
            ("properties", tr("Properties"), self.properties, area.RightDockWidgetArea),
            ("problems", tr("Problems"), self.problems, area.BottomDockWidgetArea),
        ):
            dock = self.docks[name] = QDockWidget(title, self)
            dock.setObjectName(name.title())  # Saved layouts know it by this name.
            dock.setWidget(widget)
            self.addDockWidget(side, dock)
        self.tabifyDockWidget(self.docks["review"], self.docks["drawing"])
        self.tabifyDockWidget(self.docks["drawing"], self.docks["study"])
        self.setTabPosition(area.LeftDockWidgetArea, QTabWidget.TabPosition.North)
        self.setCorner(Qt.Corner.BottomLeftCorner, area.LeftDockWidgetArea)
        self.setCorner(Qt.Corner.BottomRightCorner, area.RightDockWidgetArea)

    def _link_panels(self) -> None:
        say = self.statusBar().showMessage
        for signal, slot in (
            (self.document.warned, partial(refuse, self)),
            (self.document.said, lambda words, _: say(words)),
            (self.editor.hinted, say),
            (self.occupancy.hinted, say),
            (self.editor.picker.picked, partial(self.show_dock, "properties")),
            (self.selection.typed, self.card.take_key),
            (self.properties.typed, self.card.take_key),
            (self.card.keys_changed, self.properties.leave_out),
            (self.properties.wants_tool, self.use_tool),
            (self.outline.wants_tool, self.use_tool),
            (self.outline.wants_key, self.go_to),
            (self.outline.wants_place, self.show_place),
            (self.outline.wants_removal, self.selection.delete),
            (self.outline.addresses_changed, self.properties.edit_together),
            (self.outline.tree.itemClicked, self.docks["properties"].show),
            (self.review.chosen, self._show_marks),
            (self.review.marked, self.editor.show_marks),
            (self.review.standing.clicked, self.show_review),
            (self.review.wants_key, self.go_to),
            (self.review.wants_tool, self.use_tool),
            (self.docks["review"].visibilityChanged, lambda: self.review.mark()),
            (self.problems.chosen, self.show_place),
            (self.problems.counted, self.docks["problems"].setWindowTitle),
            (self.tabs.currentChanged, self._make_room),
        ):
            signal.connect(slot)

    @property
    def view(self) -> QWidget:
        """The widget that an exported picture shows."""
        if self.building.isVisible():
            return self.building.scene.viewport
        if self.results.isVisible():
            return self.results  # Its heading names the scenario, and says if the results are out of date.
        return self.editor.canvas if self.editor.isVisible() else self.tabs.currentWidget()

    def fit(self) -> None:
        """Fit the building into the view that is in front."""
        if self.results.playback.isVisible():
            stages = self.results.playback.stages
            (stages.main.scene if stages.main.scene and stages.main.scene.isVisible() else stages).fit()
        elif self.building.isVisible():
            self.building.scene.fit()
        elif self.editor.isVisible():
            self.editor.fit()

    def zoom(self, factor: float) -> None:
        """Zoom the view that is in front."""
        if self.results.playback.isVisible():
            self.results.playback.stages.main.view.zoom(factor)
        elif self.building.isVisible():
            self.building.scene.zoom(factor)
        elif self.editor.isVisible():
            self.editor.canvas.zoom(factor)

    def _make_room(self) -> None:
        """The results, which list their own warnings, take the whole window. The occupancy table takes the form."""
        view = self.tabs.currentWidget()
        self.statusBar().clearMessage()
        self.strip.is_wanted = view is not self.results
        self.strip.refresh()
        self.docks["problems"].setVisible(view is not self.results)
        self.docks["properties"].setVisible(view not in (self.results, self.occupancy))
        if view is self.results:
            shown = (self.docks[name] for name in ("review", "drawing", "study") if not self.docks[name].isHidden())
            self._put_away = sorted(shown, key=lambda dock: not dock.visibleRegion().isEmpty())
            for dock in self._put_away:
                dock.hide()
        else:
            for dock in self._put_away:  # The one that was in front is the last.
                dock.show()
                dock.raise_()
            self._put_away = []

    def show_dock(self, name: str) -> None:
        """Bring a panel to the front, and leave the results, which do not say what scenario is being edited."""
        if self.tabs.currentWidget() is self.results:
            self.tabs.setCurrentIndex(0)
        self.docks[name].show()
        self.docks[name].raise_()

    def show_place(self, place: Place) -> None:
        self.tabs.setCurrentIndex(0)
        self.editor.show_place(place)

    def show_review(self) -> None:
        self.show_dock("review")
        self.review.start()

    def _show_marks(self, marks: Sequence[Mark]) -> None:
        if marks:
            self.tabs.setCurrentIndex(0)
        self.editor.show_marks(marks)

    def use_tool(self, tool: Tool) -> None:
        self.tabs.setCurrentIndex(0)
        self.editor.drafter.use(tool)
        if tool.name == "region":
            self.editor.fit(sheet=True)

    def go_to(self, address: Address, key: str) -> None:
        """Select a table, and put the cursor in one of its keys."""
        self.document.select(address)
        self.show_dock("properties")
        if not self.review.is_in_front:
            self.show_dock("study")
        self.properties.focus(key)
