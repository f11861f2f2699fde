"""The window in a made-up language, in which any English that is left stands out."""

import html
import re

import pytest
from PySide6.QtCore import QCoreApplication, QEvent
from PySide6.QtWidgets import (
    QAbstractButton,
    QComboBox,
    QDockWidget,
    QLabel,
    QListWidget,
    QTabBar,
    QTableWidget,
    QTreeWidgetItemIterator,
    QWidget,
)

from evacapp.gui.results.charts import ChartView
from evacapp.importers.drawing import METRES
from evacapp.study.glossary import keys_of
from evacapp.study.io.examples import examples
from evacapp.study.labels import offered_keys
from evacapp.study.schema.study import Study
from evacapp.text.languages import showing
from tests.cli.running import study_file
from tests.text.pseudo import english_in, pseudo_language

KEYS_ON_THE_KEYBOARD = {"Ctrl", "Shift", "Del"}
NAMES = ('"Room"', '"Зал"', '"ground"', '"низ"', '"door"', '"дверь"', '"people"', '"люди"')


def tables(table=Study, address=()):
    yield table, address
    for name, key in offered_keys(table).items():
        if key.table:
            yield from tables(key.table, (*address, name, *[0] * key.is_list))


@pytest.fixture
def foreign():
    with showing(pseudo_language()):
        yield


def texts_of(widget):
    yield widget.toolTip()
    yield from (text for action in widget.actions() for text in (action.text(), action.toolTip()))
    if isinstance(widget, QLabel | QAbstractButton):
        yield widget.text()
    elif isinstance(widget, QDockWidget):
        yield widget.windowTitle()
    elif isinstance(widget, QComboBox):
        yield from map(widget.itemText, range(widget.count()))
    elif isinstance(widget, QTabBar):
        yield from map(widget.tabText, range(widget.count()))
    elif isinstance(widget, QListWidget):
        yield from (widget.item(row).text() for row in range(widget.count()))
    elif isinstance(widget, QTableWidget):
        for column in range(widget.columnCount()):
            items = widget.horizontalHeaderItem(column), *(widget.item(row, column) for row in range(widget.rowCount()))
            yield from (item.text() for item in items if item)
    elif isinstance(widget, ChartView):
        yield from (widget.plotItem.titleLabel.text, *(widget.getAxis(side).labelText for side in ("left", "bottom")))


def texts_in(parent):
    """Without those of Qt's own parts, which Qt translates."""
    own = (each for each in parent.findChildren(QWidget) if not each.objectName().startswith(("qt_", "Scroll")))
    return {text for widget in own for text in texts_of(widget)}


def english_among(texts):
    """The texts that have Latin words, other than what is typed in a study file or on the keyboard."""
    choices = {str(each) for table, _ in tables() for key in keys_of(table).values() for each in key.choices}
    typed = {*choices, *METRES, *examples().values()}
    names = {"evacapp", "base", "sigma", "continuum", *KEYS_ON_THE_KEYBOARD, *examples()}
    plain = {html.unescape(re.sub(r"</?p>", "", text)) for text in texts}
    return sorted(text for text in plain - typed if english_in(text, allowed=names))


def test_the_menus_panels_and_forms_have_no_english(foreign, user):
    user.document.begin('[[floors]]\nname = "а"\n', user.folder / "a.toml", on_disk=True)
    window = user.window
    texts = {*texts_in(window), window.statusBar().currentMessage()}
    for _, address in tables():
        user.document.select(address)
        window.outline.adding.menu().aboutToShow.emit()
        texts |= {*texts_in(window.properties), *texts_of(window.outline.adding.menu())}
        QCoreApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    for each in QTreeWidgetItemIterator(window.outline.tree):
        texts |= {each.value().text(0), each.value().toolTip(0)}
    assert len(texts) > 400
    assert english_among(texts) == []


def test_the_results_have_no_english(foreign, user, tmp_path):
    path = study_file(tmp_path, *NAMES, "runs = 60", 'runs = 3\nmodel = ["sigma", "continuum"]')
    user.open(path)
    user.run()
    results, texts = user.window.results, texts_in(user.window)
    results.outcomes.selectRow(1)
    for page in range(results.pages.count()):
        results.pages.setCurrentIndex(page)
        user.settle()
        texts |= {*texts_in(results), *(legend.title for legend in results.playback.stages.legend.legends)}
    assert english_among(texts) == []
