"""Quantities that a study writes with their units. A foot is 0.3048 m and an inch 25.4 mm, exactly."""

import copy
import tomllib
from pathlib import Path

import pytest

from evacapp.cli.design import with_questions
from evacapp.findings import InputError
from evacapp.study.editing.edits import rewritten
from evacapp.study.io.quantities import as_written, for_editing, swept_unit
from evacapp.study.io.study_file import changed, parse_study, patched
from evacapp.text.advice import remedy_of, without_remedy
from evacapp.text.quantities import FieldUnit, QuantityError, read_quantity
from evacapp.text.units import measuring

STUDY = """
[[floors]]
name = "hall"
walkable = "POLYGON ((0 0, 9 0, 9 9, 0 9, 0 0))"
[[exits]]
name = "44 in"
line = [[0, {ten}], [0, {twenty}]]
width = {width}
[[groups]]
name = "guests"
load_factor = {load}
speed = {{ distribution = "uniform", min = {slow}, max = 1.5 }}
pre_evacuation = {{ distribution = "tabulated", points = [[0, 0], [{time}, 1]] }}
[timeline]
detection = {time}
[[scenarios]]
name = "narrow"
exits = [{{ name = "44 in", width = {narrow} }}]
[[questions]]
ask = "sweep"
key = "groups.guests.speed.min"
values = [{slow}, 1.2]
"""
VALUES = {
    "ten": ('"10 ft"', 3.048),
    "twenty": ('"20 ft"', 6.096),
    "width": ('"44 in"', 1.1176),
    "load": ('"100 ft²"', 9.290304),
    "slow": ('"200 ft/min"', 1.016),
    "time": ('"2 min"', 120.0),
    "narrow": ("'''2'-8\"'''", 0.8128),
}
WRITTEN = {name: text for name, (text, _) in VALUES.items()}


def study_with(**values):
    return parse_study(STUDY.format(**WRITTEN | values), path=Path("study.toml"))


@pytest.mark.parametrize(
    ("unit", "value", "texts"),
    [
        (
            "m",
            1.1176,
            ["44 in", "44in", '44"', "3 ft 8 in", "3ft8in", "3'-8\"", "3' 8''", "3′8″", "111,76 cm", "44 IN."],
        ),
        ("m", 0.9652, ["3 ft 2 in", "3ft2in", "3'2\""]),
        ("m", 1.1303, ["44 1/2 in", "44½ in", "3'-8 1/2\"", "44-1/2 in"]),
        ("m", -1.1176, ["-3 ft 8 in", "−44 in"]),
        ("m", 1.1, ["1100 mm", "1.100 m", "1,1 м"]),
        ("s", 150, ["2 min 30 s", "2.5 min", "150 s"]),
        ("m/s", 1.016, ["200 ft/min", "200 fpm"]),
        ("m² a person", 9.290304, ["100 ft2", "100 ft²", "100 sq ft", "100 ft^2/person", "100 ft² a person"]),
        ("people/m²", 2, ["0.18580608 people/ft²", "2 p/m2"]),
        ("people/s", 0.5, ["30 people/min"]),
        ("°C", 60, ["140 °F", "140F", "60 °C"]),
        ("°C", -40, ["-40 °F"]),
    ],
)
def test_a_quantity_is_read_exactly(unit, value, texts):
    assert [read_quantity(text, unit) for text in texts] == [value] * len(texts)


@pytest.mark.parametrize(
    "text",
    ["3 ft 8", "3'8", "8 in 3 ft", "3 ft 14 in", "1 200 mm", "1,200,000 mm", "1.2.3 m", "1/0 in", "3-4 ft", "2 m2"],
)
def test_what_may_be_misread_is_refused(text):
    with pytest.raises(QuantityError):
        read_quantity(text, "m")


def test_a_study_with_units_is_the_study_with_si_numbers():
    study, plain = study_with(), study_with(**{name: value for name, (_, value) in VALUES.items()})
    assert study.model_dump_json() == plain.model_dump_json()
    assert study.exits[0].name == "44 in"
    assert patched(study, study.scenarios[0]).exits[0].width == 0.8128
    assert changed(study, "simulation", time_cap="1 h").simulation.time_cap == 3600


@pytest.mark.parametrize(
    ("values", "words"),
    [
        (
            {"width": '"44 s"'},
            'line 8: exits "44 in", width: “44 s” is another kind of quantity. Give it in one of: m,',
        ),
        ({"width": '"2 cubits"'}, "width: “cubits” is no known unit. Use one of: m, cm, mm, ft, in, yd."),
        ({"width": '"1,200 mm"'}, "width: “1,200” may be 1200 or 1.200. Write one of those."),
        ({"time": '"2 m"'}, "timeline, detection: “2 m” is another kind of quantity. Give it in one of: s, min, h."),
        ({"width": '"4 in"'}, "(it is 0.1016). These numbers are in m."),
        *(({"width": text}, "Put a number and its unit in quotes") for text in ("44 in", '44"', '"3\'-8""')),
        ({"narrow": '"1 kg"'}, 'scenarios "narrow", exits "44 in", width: “1 kg” is another kind'),
    ],
)
def test_a_refusal_names_the_place_and_the_remedy(values, words):
    with pytest.raises(InputError) as refusal:
        study_with(**values)
    assert words in str(refusal.value)


IN_FEET = "POLYGON ((0 0, 30 0, 30 22.5, -1e1 22.5, 0 0)) ft"
IN_METRES = "POLYGON ((0 0, 9.144 0, 9.144 6.858, -3.048 6.858, 0 0))"
OUTLINED = '[[floors]]\nname = "hall"\nwalkable = "{0}"\nvoids = ["{0}"]\n[[groups]]\nname = "all"\n{1}\n'


def outlined(outline, rest="count = 1"):
    return parse_study(OUTLINED.format(outline, rest), path=Path("study.toml"))


def test_an_outline_may_be_followed_by_its_unit():
    assert outlined(IN_FEET).model_dump_json() == outlined(IN_METRES).model_dump_json()
    text = OUTLINED.format(IN_FEET, "count = 1")
    data = copy.deepcopy(for_editing(tomllib.loads(text)))
    assert data["floors"][0]["walkable"] == IN_METRES
    assert rewritten(text, as_written(data)) == text
    for unit in ("s", "ft 3 in", "ft2"):
        with pytest.raises(InputError, match=f"walkable: “{unit}” is no known unit"):
            outlined(f"{IN_METRES} {unit}")


@pytest.mark.parametrize(
    ("outline", "rest", "taken", "place"),
    [
        (IN_FEET, "load_factor = 15", "15 m² a person", 'groups "all", load_factor'),
        (IN_METRES, 'density = 0.14\n[report]\nunits = "us"', "0.14 people/m²", 'groups "all", density'),
        (IN_METRES, 'count = 1\nspeed = "200 fpm"\n[checks]\ntravel_limit = 250', "250 m", "checks, travel_limit"),
        (IN_FEET, '[[exits]]\nname = "a"\nline = [[0, 5], [0, 8.67]]', "coordinates in metres", 'exits "a", line'),
        ("POLYGON ((0 0, 30 0, 0 20, 0 0))", 'load_factor = "15 sf"', "coordinates in metres", '"hall", walkable'),
    ],
)
def test_a_bare_number_in_a_us_study_is_warned_of(outline, rest, taken, place):
    [doubt] = outlined(outline, rest if "exits" not in rest else f"count = 1\n{rest}").draft_findings
    assert without_remedy(doubt.message).endswith(f"are taken as SI: {taken}.")
    assert place in remedy_of(doubt.message)


@pytest.mark.parametrize(
    ("outline", "rest"),
    [
        ("POLYGON ((0 0, 30 0, 0 20, 0 0))", 'load_factor = 15\ndetection = "2 min"'),
        (IN_FEET, 'load_factor = "15 m²"\nspeed = 1.2\n[[exits]]\nname = "a"\nline = [[0, 1.524], [0, 2.642]]'),
    ],
)
def test_what_is_plainly_si_is_not_warned_of(outline, rest):
    assert outlined(outline, rest).draft_findings == ()


def test_a_sweep_on_the_command_line_takes_units():
    def swept(values):
        asked = {"most_people": False, "widths": [], "sweeps": [f"exits.44 in.width={values}"], "scenario": None}
        return with_questions(study_with(), **asked).questions[-1].values

    assert swept("36in,3 ft 8 in,1.2") == (0.9144, 1.1176, 1.2)
    with pytest.raises(InputError, match="another kind of quantity"):
        swept("36 s")


def test_a_sweep_has_its_keys_unit():
    paths = "exits.no. 1.width", "stairs.a.widths.ground", "timeline.detection.max", "groups.a.speed.mu", "nothing.x"
    assert [(unit.unit, unit.fine) for unit in map(swept_unit, paths)] == [("m", True)] * 2 + [("s", False)] + [
        ("", False)
    ] * 2


def test_editing_works_on_numbers_and_keeps_what_was_written():
    text = STUDY.format(**WRITTEN)
    data = copy.deepcopy(for_editing(tomllib.loads(text)))
    assert rewritten(text, as_written(data)) == text
    data["exits"][0]["line"][1][1] += 1
    data["timeline"]["alarm"] = data["exits"][0]["width"]
    after = tomllib.loads(rewritten(text, as_written(data)))
    assert after["exits"][0] == {"name": "44 in", "line": [[0, "10 ft"], [0, 7.096]], "width": "44 in"}
    assert after["timeline"] == {"detection": "2 min", "alarm": 1.1176}


def test_a_field_takes_a_bare_number_in_the_unit_that_it_shows():
    width = FieldUnit("m", fine=True)
    assert (width.label, width.shown(1.1176), width.typed(44), width.typed("44 in")) == ("m", 1.1176, 44, 1.1176)
    with measuring("us"):
        assert (width.label, width.shown(1.1176), width.shown(1.2), width.typed(44).text) == ("in", 44, 47.2, "44 in")
        assert [width.typed(given) for given in (44.0, "044", "44.", "1117.6 mm")] == [1.1176] * 4
        units = ("m", "m²", "m² a person", "m/s", "m/s²", "people/m²", "°C")
        assert [(own := FieldUnit(unit)).shown(own.typed(120)) for unit in units] == [120] * len(units)
