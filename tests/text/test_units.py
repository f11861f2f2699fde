"""US units in sentences, tables and charts. A foot is 0.3048 m and an inch 25.4 mm, exactly."""

import re
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest

import evacapp
from evacapp.report.compose import compose
from evacapp.report.document.blocks import Document, Figures, Table
from evacapp.report.document.csv_export import write_tables
from evacapp.report.document.figures import Bar, Bars, Chart, Mark, Overlay, Series
from evacapp.report.document.translation import in_current_language, kept_in_si
from evacapp.report.figures.fire_charts import ChartedPlace, condition_charts
from evacapp.report.wording import from_to, number
from evacapp.study.schema.distributions import Distribution
from evacapp.study.schema.fire import FireTable
from evacapp.text.conversions import US_UNITS
from evacapp.text.message import Message, always_si, figure, in_english, joined, tr, translated
from evacapp.text.units import measuring, with_unit

PACKAGE = Path(evacapp.__file__).parent
WIDTH = with_unit("Width", "m", fine=True)
SAME_UNITS = {"s", "min", "h", "%", "°", "people", "people/s", "MB"} | {
    "ppm",
    "kW",
    "MW",
    "kW/m²",
    "m²/kg",
    "g/mol",
    "kg",
    "N",
}
"""Those with no US form, and those of fire science and of the models, which US practice gives in SI too."""


def in_us(part):
    with measuring("us"):
        return in_current_language(part)


@pytest.mark.parametrize(
    ("message", "expected"),
    [
        (tr("It is {width:.2f m} wide.", width=1.1176), "It is 44.0 in wide."),
        (tr("{width:g m} wide, and was {old:g m}", width=1.1176, old=2.8575), "44 in wide, and was 112.5 in"),
        (tr("{width:g m} wide at {level:+.2f m}", width=0.9144, level=3.048), "36 in wide at +10.00 ft"),
        (tr("{width:.1f (m)} × {depth:.1f m}", width=3.048, depth=6.096), "10.0 × 20.0 ft"),
        (tr("({x:.1f (m)}, {y:.1f (m)})", x=3.048, y=-6.096), "(10.0 ft, -20.0 ft)"),
        (tr("The limit is {limit:g m}.", limit=76.2), "The limit is 250 ft."),
        (tr("The limit is {limit:g m}.", limit=45), "The limit is 147.6 ft."),
        (tr("{width:g m} wide; coordinates are in metres", width=0.3), "0.3 m wide; coordinates are in metres"),
        (figure(55.5, "g people/(m·min)"), "1.41 people/(in·min)"),
        (figure(0.4, "g m"), "1.31 ft"),
        (figure(929.0304, ",.0f m²"), "10,000 ft²"),
        (figure(1.016, ".2f m/s"), "200 ft/min"),
        (figure(2, ".2f people/m²"), "0.186 people/ft²"),
        (figure(1.3, ".2f people/(m·s)"), "23.8 people/(min·ft)"),
        (figure(60, "g °C"), "140 °F"),
        (figure(2.5, "g kW/m²"), "2.5 kW/m²"),
        (number(-3.048, 2, unit="m"), "−10.00 ft"),
        (
            Distribution(distribution="uniform", min=1.016, max=1.524).describe("m/s"),
            "uniform, 200–300 ft/min",
        ),
    ],
)
def test_a_sentence_is_converted_but_never_for_programs(message, expected):
    assert in_us(message) == expected
    with measuring("us"):
        assert in_english(translated(message)) == message


@pytest.mark.parametrize(
    "message", [tr("{low:g} to {high:g m}", low=2, high=3), from_to(number(2, 0), number(3, 0, unit="m"))]
)
def test_a_number_that_borrows_its_unit_keeps_the_sentence_in_si(message):
    assert in_us(message) == "2 to 3 m"


def test_every_unit_is_converted_or_the_same_in_both_systems():
    patterns = (
        r"\{\w+:[+z,]*(?:\.\d+)?[dfg] \(?([^{} ]+?)\)?\}",
        r'\b(?:figure|Number)\([^"\n]*, "[+z,]*(?:\.\d+)?[dfg] \(?([^{}" ]+?)\)?"',
        r'\bwith_unit\(tr\("[^"]*"\), "([^"]+)"',
        r'\bnumber\([^"\n]*unit="([^"]+)"',
    )
    texts = [path.read_text("utf-8") for kind in ("py", "toml", "json") for path in PACKAGE.rglob(f"*.{kind}")]
    found = {unit for text in texts for pattern in patterns for unit in re.findall(pattern, text)}
    found = {unit + ")" * (unit.count("(") - unit.count(")")) for unit in found}
    assert {"m", "m²", "mm", "°C"} < found
    assert found - US_UNITS.keys() - SAME_UNITS == set()


def test_a_fires_conditions_are_charted_against_their_limits_in_us_units():
    values = {"visibility": np.array([[30.48], [3.048]]), "temperature": np.array([[20.0], [100.0]])}
    history = SimpleNamespace(times=np.array([0.0, 100.0]), values=values)
    fire = FireTable(table="fire.csv", visibility=9.144, temperature=60)
    seen, heat = in_us(list(condition_charts(history, ChartedPlace("hall", 0, 50, 50, 40), fire)))
    assert [(each.y_label, each.marks[-1].label) for each in (seen, heat)] == [
        ("Visibility, ft", "limit 30 ft"),
        ("Temperature, °F", "limit 140 °F"),
    ]
    shown = [value for each in (seen, heat) for value in (*each.series[0].y, each.marks[-1].value)]
    assert shown == pytest.approx([100, 10, 30, 68, 212, 140])


def test_a_title_shows_si_until_its_numbers_are_converted():
    assert in_us(WIDTH) == "Width, m"


def test_a_table_is_converted_once_and_its_csv_too(tmp_path):
    steps = joined([number(177.8, 0), number(279.4, 0)], " / ")
    rows = [
        ("exit 2", number(1.1176, 2), steps, number(3)),
        ("b", from_to(number(0.9144, 2), number(1.2192, 2)), "–", ""),
    ]
    table = in_us(in_us(Table("Doors", ("Name", WIDTH, with_unit("Steps", "mm"), "People"), rows, "lrrr")))
    for shown in (table, in_current_language(table)):
        assert list(shown.header) == ["Name", "Width, in", "Steps, in", "People"]
        assert list(map(list, shown.rows)) == [["exit 2", "44.0", "7.0 / 11.0", "3.0"], ["b", "36.0 to 48.0", "–", ""]]
    write_tables(Document("", "", "", [], [table]), tmp_path)
    [path] = tmp_path.iterdir()
    assert path.read_text("utf-8-sig").splitlines()[:2] == [
        'Name,"Width, in","Steps, in",People',
        "exit 2,44.0,7.0 / 11.0,3.0",
    ]


@pytest.mark.parametrize("cell", ["1.20", tr("{a:.2f} each", a=1.2), tr("under 2")])
def test_a_column_with_a_cell_that_cannot_be_converted_stays_in_si(cell):
    table = in_us(Table("", (WIDTH,), [(number(1.1176, 2),), (cell,)]))
    assert (table.header[0], table.rows[0][0]) == ("Width, m", "1.12")


def test_a_row_is_converted_by_its_title():
    table = in_us(Table("", (), [(with_unit("Limit", "°C"), number(60, 0)), ("Runs", number(60, 0))]))
    assert list(map(list, table.rows)) == [["Limit, °F", "140"], ["Runs", "60"]]


def test_published_figures_stay_in_si():
    table = in_us(kept_in_si(Table("", (WIDTH, "Speed"), [(number(1.2), figure(1.3, "g m/s"))])))
    assert [*table.header, *table.rows[0]] == ["Width, m", "Speed", "1.2", "1.3 m/s"]


def test_a_chart_is_converted_once_along_each_titled_axis():
    band = Series("", np.array([0.9144, 1.1176]), np.array([0.0, 60.0]), "band", upper=np.array([100.0, 100.0]))
    marks = [Mark(figure(1.1176), 1.1176), Mark("limit", 60, "y")]
    chart = Chart("", WIDTH, with_unit("Heat", "°C"), [band], marks, y_range=(0, 100))
    bars = Bars("", with_unit("Walk", "m"), (), [Bar("", [3.048], 6.096)])
    chart, bars = in_us(in_us(Figures([chart, bars], ""))).figures
    [band] = chart.series
    assert (chart.x_label, chart.y_label, chart.marks[0].label, bars.x_label) == (
        "Width, in",
        "Heat, °F",
        "44",
        "Walk, ft",
    )
    assert [*band.x, *band.y, *band.upper, *chart.y_range] == pytest.approx([36, 44, 32, 140, 212, 212, 32, 212])
    assert [*(mark.value for mark in chart.marks), *bars.bars[0].parts, bars.bars[0].limit] == pytest.approx(
        [44, 140, 10, 20]
    )


STUDY = """
[[floors]]
name = "hall"
walkable = "POLYGON ((0 0, 9.144 0, 9.144 6.096, 0 6.096, 0 0))"
[[exits]]
name = "door"
line = [[0, "5 ft"], [0, "8 ft 8 in"]]
[[groups]]
name = "guests"
load_factor = "30 ft2"
speed = { distribution = "uniform", min = "200 ft/min", max = "300 ft/min" }
[[measures]]
name = "queue"
area = "POLYGON ((0 1, 2 1, 2 3, 0 3, 0 1)) m"
[checks]
travel_limit = "250 ft"
code = "ibc"
[[questions]]
ask = "sweep"
key = "exits.door.width"
values = ["36 in", "44 in"]
[criteria]
time_limit = "2 min"
[simulation]
runs = 4
[report]
units = "us"
"""
SI_LEFT = re.compile(r".{0,40}(?:(?:[\d,/] ?|\b(?:each|a) )(?:[cm]?m|m²|metres?)(?![\w'])|°C).{0,20}")
OF_THE_METHODS = ("0.4 m cells", "each metre of", "0.15 m on each", "0.2 m in a", "6.25 people/m²", "4 people/m²")
"""What the chapter on the method says in SI units."""


def texts_in(part):
    """Apart from what is kept in SI on purpose, and a map's unit, which is converted as its scale is drawn."""
    if isinstance(part, Overlay) or (isinstance(part, Message) and part.template == always_si("").template):
        return
    if isinstance(part, str):
        yield part
    elif isinstance(part, list | tuple):
        yield from (text for each in part for text in texts_in(each))
    elif type(part).__module__.startswith("evacapp.report.document"):
        yield from texts_in(list(vars(part).values()))


@pytest.mark.slow
def test_a_report_in_us_units_has_no_si_length_left(tmp_path):
    (path := tmp_path / "study.toml").write_text(STUDY, "utf-8")
    assessment = evacapp.assess(evacapp.load(path))
    with measuring("us"):
        document = compose(assessment)
        assert not re.search(r"\d (ft|in)\b", str(assessment.summary()))
    left = [found for text in texts_in([document.cover, document.body]) for found in SI_LEFT.findall(text)]
    assert [found for found in left if not any(words in found for words in OF_THE_METHODS)] == []
    cells = {
        (title, row[column])
        for block in document.body
        if isinstance(block, Table)
        for column, title in enumerate(block.header)
        for row in block.rows
    }
    assert {("Clear width, in", "44.0"), ("Walkable, ft²", "600"), ("width, in", "36")} <= cells
    assert any("The limit is 250 ft." in text for text in texts_in(document.body))
