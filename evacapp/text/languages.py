"""The languages that text can be shown in, and which of them is current.

Each is a gettext catalogue, `catalogues/CODE.po`. `EVACAPP_LANGUAGE` names the one that the program starts in.
"""

import gettext
import io
import os
import re
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path

CATALOGUES = Path(__file__).with_name("catalogues")


@dataclass(frozen=True, eq=False)
class Language:
    """`marks` turn English decimal points and thousands marks into this language's, by `str.translate`."""

    code: str
    catalogue: gettext.NullTranslations
    marks: dict[int, str] = field(default_factory=dict)


ENGLISH = Language("en", gettext.NullTranslations())
_chosen: ContextVar[Language | None] = ContextVar("language", default=None)


def available_languages() -> list[str]:
    """Their codes, with English first."""
    return [ENGLISH.code, *sorted(path.stem for path in CATALOGUES.glob("*.po"))]


def language_title(code: str) -> str:
    """A language's name in that language, such as "Русский"."""
    from babel import Locale

    return (Locale.parse(code).display_name or code).capitalize()


def read_language(path: Path) -> Language:
    """From a .po file that is named by its language's code. What it does not translate stays English."""
    from babel import numbers
    from babel.messages import mofile, pofile

    with path.open("rb") as file:
        mofile.write_mo(compiled := io.BytesIO(), pofile.read_po(file, locale=path.stem))
    marks = {".": numbers.get_decimal_symbol(path.stem), ",": numbers.get_group_symbol(path.stem)}
    return Language(path.stem, gettext.GNUTranslations(io.BytesIO(compiled.getvalue())), str.maketrans(marks))


@cache
def language_named(code: str) -> Language:
    """The language of a code such as "ru", "ru-RU" or "ru_RU.UTF-8"; English, for one that has no catalogue."""
    first, *rest = re.split(r"[-_.@]", code.strip().casefold())
    known = {each.casefold(): each for each in available_languages()[1:]}
    found = next((known[each] for each in (*(f"{first}_{part}" for part in rest), first) if each in known), None)
    return read_language(CATALOGUES / f"{found}.po") if found else ENGLISH


def current_language() -> Language:
    """The one chosen by the innermost `showing` block of this thread, or else the program's."""
    return _chosen.get() or language_named(os.environ.get("EVACAPP_LANGUAGE", ENGLISH.code))


@contextmanager
def showing(language: Language) -> Iterator[None]:
    """Make and translate messages in a language, within the block."""
    token = _chosen.set(language)
    try:
        yield
    finally:
        _chosen.reset(token)
