"""Putting blocks and figures into the current language, whatever language their messages were made in."""

from collections.abc import Callable
from dataclasses import fields, replace
from typing import Any, TypeVar

from evacapp.report.document import blocks, figures
from evacapp.report.wording import Number
from evacapp.text.message import translated

Part = TypeVar("Part")  # not translated


def in_current_language(part: Part, words: Callable[[str], str] = str) -> Part:
    """A copy of a document, a block, a figure or a sequence of them. Floors and arrays are shared.

    Each text goes through `words` first.
    """
    return _translated(part, words)


def _translated(part: Any, words: Callable[[str], str]) -> Any:
    if isinstance(part, str):
        return Number(*part.given) if isinstance(part, Number) else translated(words(part))
    if type(part) in (list, tuple):
        return type(part)(_translated(each, words) for each in part)
    if type(part).__module__ in (blocks.__name__, figures.__name__):
        return replace(part, **{each.name: _translated(getattr(part, each.name), words) for each in fields(part)})
    return part
