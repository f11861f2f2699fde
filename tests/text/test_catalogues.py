"""Every shipped language translates every message, and keeps its placeholders."""

import re

import pytest
from babel.messages import Catalog, Message, pofile

from docs.messages import all_messages
from evacapp.text.languages import CATALOGUES, available_languages, read_language, showing
from evacapp.text.message import tr_plural

PLACEHOLDER = re.compile(r"\{\w+(?::[^{}]*)?\}")


def is_faulty(message):
    """A plural's forms may differ over showing the count, but no value may be lost or change its format or unit."""
    english, forms = (each if message.pluralizable else (each,) for each in (message.id, message.string))
    wanted = set(PLACEHOLDER.findall(english[-1]))
    optional = {each for text in english for each in PLACEHOLDER.findall(text) if each.startswith("{count")}
    optional |= {"{count}", "{count:,}"} if message.pluralizable else set()
    shown = [set(PLACEHOLDER.findall(form)) for form in forms]
    return message.fuzzy or not all(forms) or not all(wanted <= each <= wanted | optional for each in shown)


def test_each_language_is_whole():
    assert "ru" in available_languages()
    wanted = all_messages()
    for code in available_languages()[1:]:
        with (CATALOGUES / f"{code}.po").open("rb") as file:
            catalogue = pofile.read_po(file, locale=code)
        missing = [each.id for each in wanted if each.id and each.id not in catalogue]
        assert not missing, f"run python -m docs.messages {code}, and translate what it adds"
        assert not [each.id for each in catalogue if each.id and is_faulty(each)]


@pytest.mark.parametrize(
    ("russian", "faulty"),
    [("Ширина {width:.2f m}", False), ("", True), ("Ширина", True), ("{width:.2f} м", True), ("{w:.2f m}", True)],
)
def test_a_gap_or_a_changed_placeholder_is_found(russian, faulty):
    assert is_faulty(Message("{width:.2f m} wide", russian)) == faulty


@pytest.mark.parametrize(("count", "form"), [(1, 0), (2, 2), (21, 2)])
def test_a_plural_that_shows_no_number_is_singular_for_one_alone(count, form, tmp_path):
    catalogue = Catalog(locale="ru", charset="utf-8", fuzzy=False)
    catalogue.add(("Floor {names}", "Floors {names}"), forms := ("Этаж {names}", "Этажа {names}", "Этажи {names}"))
    with (tmp_path / "ru.po").open("wb") as file:
        pofile.write_po(file, catalogue)
    with showing(read_language(tmp_path / "ru.po")):
        assert tr_plural("Floor {names}", "Floors {names}", count, names="…") == forms[form].format(names="…")
