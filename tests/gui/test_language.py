"""The window in Russian, and in a made-up language in which any English that is left stands out."""

import html
import os
import re
import subprocess
import sys

import pytest
from PySide6.QtCore import QCoreApplication, QEvent, QSettings
from PySide6.QtGui import QAction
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

from evacapp.findings import InputError
from evacapp.gui.forms.fields import parse_quantity, parse_value
from evacapp.gui.occupancy.cells import AREA, PEOPLE, ROOM, heading
from evacapp.gui.occupancy.sheets import column_headed
from evacapp.gui.results.charts import ChartView
from evacapp.gui.review.wording import in_form_words, window_text
from evacapp.importers.drawing import METRES
from evacapp.study.glossary import keys_of
from evacapp.study.io.examples import examples
from evacapp.study.io.study_file import parse_study
from evacapp.study.labels import offered_keys
from evacapp.study.schema.study import Study
from evacapp.text.languages import current_language, language_named, showing
from evacapp.text.message import figure, tr
from evacapp.text.quantities import FieldUnit
from evacapp.text.units import measuring
from tests.cli.running import run, study_file
from tests.text.pseudo import english_in, pseudo_language

KEYS_ON_THE_KEYBOARD = {"Ctrl", "Shift", "Del"}
PROPER_NAMES = {"English", "ASET", "IBC", "Continuum Crowds"}
NAMES = ('"Room"', '"Зал"', '"ground"', '"низ"', '"door"', '"дверь"', '"people"', '"люди"')


def tables(table=Study, address=()):
    yield table, address
    for name, key in offered_keys(table).items():
        if key.table:
            yield from tables(key.table, (*address, name, *[0] * key.is_list))


@pytest.fixture(params=["made up", "ru"])
def foreign(request):
    with showing(language_named("ru") if request.param == "ru" else pseudo_language()):
        yield


@pytest.fixture
def russian():
    with showing(language_named("ru")):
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
    typed = {*choices, *METRES}
    names = {"evacapp", "base", "sigma", "continuum", *PROPER_NAMES, *KEYS_ON_THE_KEYBOARD, *examples()}
    plain = {html.unescape(re.sub(r"</?p>", "", text)) for text in texts}
    translations = {text for source, text in current_language().catalogue._catalog.items() if source}
    kept = {word for text in translations if re.search("[а-я]", text) for word in english_in(text)}  # ASET, and keys.
    found = {text: english_in(text, allowed=names) for text in plain - typed - translations}
    return sorted(text for text, words in found.items() if words - (kept if re.search("[а-я]", text) else set()))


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
    assert not (left := english_among(texts)), "\n".join(left)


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
    assert not (left := english_among(texts)), "\n".join(left)
    header = results.outcomes.horizontalHeader()
    assert header.sectionSize(0) >= header.sectionSizeHint(0)
    assert results.findChild(ChartView).getAxis("left").tickStrings([0.5], 1, 0.5) == ["0,5"]


def test_the_occupancy_table_has_room_for_its_headings(russian, user):
    view = user.window.occupancy.view
    for column in range(view.table.columnCount()):
        assert view.columnWidth(column) > view.fontMetrics().horizontalAdvance(heading(column))


@pytest.mark.parametrize(
    ("typed", "value"),
    [
        *(("0,178", 0.178), ("1,2", 1.2), (",5", 0.5), ("−3,5", -3.5), ("1 200", 1200), ("1\xa0200,5", 1200.5)),
        *((text, text) for text in ("1,200", "100,200,300", "12 34", "1,2,3")),
    ],
)
def test_a_number_is_read_as_a_russian_types_it_unless_it_reads_in_two_ways(typed, value):
    assert parse_value(typed) == value


@pytest.mark.parametrize(("value", "form"), [(0.178, ".3f"), (1200, ",d"), (86400.5, ",.1f"), (1.25, ".2f m")])
def test_a_number_that_is_shown_can_be_typed_back(russian, value, form):
    assert parse_quantity(FieldUnit("m"), figure(value, form)) == value


def test_inches_are_inches(russian):
    with measuring("us"):
        assert tr("{width:.2f m}", width=1.1176) == "44,0 дюйм"
        assert parse_quantity(FieldUnit("m", fine=True), "44 дюйм") == pytest.approx(1.1176)


@pytest.mark.parametrize(("typed", "seconds"), [("90 с", 90), ("1,5 мин", 90), ("2 минуты", 120), ("30,5 сек", 30.5)])
def test_a_time_may_have_a_russian_unit(typed, seconds):
    assert parse_quantity(FieldUnit("s"), typed) == seconds


def test_the_headings_of_a_russian_room_schedule_are_known():
    headings = "Наименование", "Площадь, м²", "Кол-во людей, чел."
    assert [column_headed(each) for each in headings] == [ROOM, AREA, PEOPLE]


def test_the_menu_keeps_the_language_for_the_next_start(user):
    [action] = [each for each in user.window.findChildren(QAction) if each.text() == "Русский"]
    action.trigger()
    assert not english_in(user.told(), allowed=["evacapp"])
    assert user.window.settings.value("language") == "ru"


_LAUNCH = """
from PySide6.QtWidgets import QApplication, QDialogButtonBox
from evacapp.gui.launch import launch

def look():
    [window] = [each for each in QApplication.topLevelWidgets() if hasattr(each, "menus")]
    buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
    print(ascii([window.menuBar().actions()[0].text(), buttons.buttons()[0].text().replace("&", "")]))
    window.close()

QApplication.exec = staticmethod(look)
launch(None)
"""


@pytest.mark.skipif(sys.platform != "linux", reason="the locale and the settings' folder are set by the environment")
@pytest.mark.parametrize(("locale", "chosen"), [("ru_RU.UTF-8", None), ("en_GB.UTF-8", "ru")])
def test_the_window_starts_in_the_chosen_language_or_else_the_system_s(tmp_path, locale, chosen):
    if chosen:
        QSettings(str(tmp_path / "evacapp/settings.ini"), QSettings.Format.IniFormat).setValue("language", chosen)
    environment = {"LC_ALL": locale, "LANGUAGE": "", "EVACAPP_LANGUAGE": "", "XDG_CONFIG_HOME": str(tmp_path)}
    done = subprocess.run([sys.executable, "-c", _LAUNCH], env=os.environ | environment, capture_output=True, text=True)
    assert done.stdout.strip() == ascii(["&Файл", "Отмена"]), done.stderr


def test_results_that_were_stored_in_english_open_in_russian(russian, user, tmp_path):
    path = study_file(tmp_path, *NAMES, "runs = 60", "runs = 3")
    with showing(language_named("en")):
        run("assess", path, "--no-report", "--jobs", 1, "-o", tmp_path)
    (tmp_path / "results.evac").rename(path.with_suffix(".evac"))
    user.open(path)
    user.wait(lambda: user.document.assessment)
    assert not user.document.is_stale
    assert not (left := english_among(texts_in(user.window.results))), "\n".join(left)
    user.select("groups", 0)
    user.type("count", "1 200")
    assert user.document.get(("groups", 0, "count")) == 1200


@pytest.mark.parametrize("fault", [("count = 50", "count = 50\nspeed = -1"), ("runs = 60", "seed = 0.5")])
def test_a_fault_is_placed_by_the_labels_of_the_forms(russian, tmp_path, fault):
    path = study_file(tmp_path, *NAMES, *fault)
    with pytest.raises(InputError) as refusal:
        parse_study(path.read_text("utf-8"), path=path)
    assert not english_in(window_text(refusal.value.finding, path))


def test_a_name_in_russian_quotes_is_not_taken_for_a_key(russian):
    assert in_form_words("«time_limit»") == "«time_limit»"
