"""Putting blocks and figures into the current language and units, whatever their messages were made in."""

import re
from collections.abc import Callable
from dataclasses import fields, replace
from typing import Any, TypeVar

from evacapp.report.document import blocks, figures
from evacapp.report.document.converting import converted_bars, converted_chart, converted_table
from evacapp.report.wording import Number
from evacapp.text.languages import current_language
from evacapp.text.message import Message, always_si, bare_number, translated
from evacapp.text.units import current_units

Part = TypeVar("Part")  # not translated
_STRAIGHT_QUOTES = re.compile(r'"([^"]*)"')
_CURLY = r"“\1”"
_CONVERTERS: dict[type, Callable[[Any], Any]] = {
    blocks.Table: converted_table,
    figures.Chart: converted_chart,
    figures.Bars: converted_bars,
}


def in_current_language(part: Part, words: Callable[[str], str] = str) -> Part:
    """A copy of a document, a block, a figure or a sequence of them, in the current units too.

    Each text goes through `words` first. Floors and arrays are shared. Doing it again converts nothing further.
    """
    return _copied(part, lambda own: _translated(own, words))


def kept_in_si(part: Part) -> Part:
    """A copy that stays in SI units in any report, for figures that are set against published ones."""
    return _copied(part, lambda own: always_si(own) if isinstance(own, Message) and not bare_number(own) else own)


def with_curly_quotes(text: Any) -> Any:
    """A message with “ ” for the straight quotation marks of its own templates, and not for those in a user's text.

    A template that the current language translates is left alone, since the translation has that language's marks.
    """
    if isinstance(text, tuple):
        return tuple(map(with_curly_quotes, text))
    if not isinstance(text, Message):
        return text
    template, plural, catalogue = text.template, text.plural, current_language().catalogue
    if template and (catalogue.ngettext(template, plural, 1) if plural else catalogue.gettext(template)) == template:
        template, plural = _STRAIGHT_QUOTES.sub(_CURLY, template), plural and _STRAIGHT_QUOTES.sub(_CURLY, plural)
    return Message(template, {name: with_curly_quotes(each) for name, each in text.values.items()}, plural)


def _translated(part: Any, words: Callable[[str], str]) -> Any:
    if isinstance(part, str):
        return Number(*part.given) if isinstance(part, Number) else translated(words(part))
    return _CONVERTERS[type(part)](part) if current_units() != "si" and type(part) in _CONVERTERS else part


def _copied(part: Any, change: Callable[[Any], Any]) -> Any:
    if type(part) in (list, tuple):
        return type(part)(_copied(each, change) for each in part)
    if type(part).__module__ in (blocks.__name__, figures.__name__):
        part = replace(part, **{each.name: _copied(getattr(part, each.name), change) for each in fields(part)})
    return change(part)
