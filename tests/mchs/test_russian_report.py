"""A report made with the real Russian catalogue holds no English sentence."""

import re

import pytest

import evacapp
from evacapp.report.compose import compose
from evacapp.report.document.translation import in_current_language
from evacapp.text.languages import language_named, showing
from evacapp.text.message import tr, translated
from evacapp.text.works import WORKS
from tests.studies import study_from

OUTLINE = "POLYGON ((0 0, 12 0, 12 8, 0 8, 0 0))"
STUDY = {
    "title": "Поликлиника",
    "floors": [
        {"name": name, "elevation": z, "walkable": OUTLINE, "rooms": [{"name": room, "area": OUTLINE}]}
        for name, z, room in (("Первый", 0, "Вестибюль"), ("Второй", 3.3, "Зал"))
    ],
    "stairs": [
        {
            "name": "Л1",
            "width": 1.2,
            "shape": "dog-leg",
            "start": [6, 4],
            "direction": 0,
            "floors": ["Первый", "Второй"],
        }
    ],
    "exits": [{"name": "Выход", "floor": "Первый", "line": [[12, 1], [12, 2.4]]}],
    "refuges": [{"name": "ПБЗ", "floor": "Второй", "line": [[12, 1], [12, 2.2]], "capacity": 2}],
    "groups": [{"name": "Посетители", "floor": "Второй", "count": 20, "profile": {"M0-3": 18, "M3": 1, "M4": 1}}],
    "timeline": {"detection": 0, "pre_evacuation": "mchs1140-assembly"},
    "criteria": {"rule": "mchs-1140"},
    "fire": {"rule": "mchs-1140", "table": "пожар.csv", "interpolate": True, "small_rooms": "Вестибюль"},
    "fire_risk": {"use": "hospital", "fire_room": "Вестибюль", "control_points": [{"name": "Т1", "door": "Выход"}]},
    "scenarios": [{"name": "Закрыты"}, {"name": "Открыты", "fire_risk": {"doors_shut_in": "Закрыты"}}],
    "simulation": {"runs": 3},
    "report": {"language": "ru"},
}
FIRE = "room,time,visibility,temperature\nВестибюль,0,30,20\nВестибюль,400,5,90\n"
ENGLISH = re.compile(r"\b(?i:the|of|is|are|in|at|to|by|on|for|with|not|or|from)\b|[a-z]{3,} [a-z]{3,}")


@pytest.fixture(scope="module")
def texts(tmp_path_factory):
    (folder := tmp_path_factory.mktemp("russian")).joinpath("пожар.csv").write_text(FIRE, encoding="utf-8")
    document, found = compose(evacapp.assess(study_from(STUDY).located(folder / "study.toml"))), []
    with showing(language_named("ru")):
        in_current_language([document.cover, document.body], lambda text: found.append(text) or text)
    return found


def test_no_english_sentence(texts):
    """The works that are cited keep their own language."""
    with showing(language_named("ru")):
        cited = {translated(work.entry) for work in WORKS.values()}
    own = [text for text in texts if text not in cited and not text.isidentifier()]
    assert len(own) > 1000
    assert {text for text in own if ENGLISH.search(text)} == set()


def test_a_list_of_numbers_is_parted_by_semicolons_beside_decimal_commas():
    assert tr("{a:g}", a=(0.295, 0.4)) == "0.295, 0.4"
    with showing(language_named("ru")):
        assert (tr("{a:g}", a=(0.295, 0.4)), tr("{a}", a=(1, 2))) == ("0,295; 0,4", "1, 2")
