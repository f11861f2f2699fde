"""Hebrew and Arabic for a page that sets letters from left to right: their order, and the joining of Arabic letters.

The order is that of Unicode's bidirectional algorithm for text without embedding codes. Joined letters are Unicode's
presentation forms. `is_beyond_shaping` tells of the text for which that is not enough.
"""

import itertools
import re
import unicodedata
from functools import cache

from evacapp.text.advice import parts_of
from evacapp.text.message import without_placeholders

_RIGHT_TO_LEFT = re.compile("[\u0590-\u08ff\ufb1d-\ufdff\ufe70-\ufefc\U00010800-\U00010fff\U0001e800-\U0001efff]")
_EMBEDDING = re.compile("[\u202a-\u202e\u2066-\u2069]")
_UNSEEN = re.compile("[\u061c\u200c-\u200f\u202a-\u202e\u2066-\u2069]")
_KINDS = {"L": "L", "R": "R", "AL": "A", "EN": "e", "AN": "a", "ES": "+", "CS": ",", "ET": "%", "NSM": "m", "BN": "m"}
"""A letter for each bidirectional class, so that the rules are patterns. Any other class is neutral: "n"."""
_MIRRORED = str.maketrans("()[]{}<>«»‹›≤≥", ")(][}{><»«›‹≥≤")
_BRACKETS = {")": "(", "]": "[", "}": "{"}
_LEFT_TO_RIGHT_MARK = "\u200e"
_JOINERS = "\u0640\u200d"
_LAM_ALEF = re.compile("\u0644[\u0622\u0623\u0625\u0627]|.", re.DOTALL)


def has_right_to_left(text: str) -> bool:
    """Whether any of a text is in a script that runs from right to left."""
    return bool(_RIGHT_TO_LEFT.search(text))


def set_apart(text: str) -> str:
    """A sentence of the program's with an unseen mark at its start and after each right-to-left name in it.

    Without those, a number that follows such a name would be printed before it, and a list of names backwards.
    """
    parts = list(parts_of(text)) if has_right_to_left(text) else []
    if not any(re.search(r"\w", without_placeholders(part.template)) for part in parts):
        return text
    values = (value if isinstance(value, tuple) else (value,) for part in parts for value in part.values.values())
    names = {each for each in itertools.chain(*values) if type(each) is str and has_right_to_left(each)}
    pattern = "|".join(map(re.escape, sorted(names, key=len, reverse=True))) or "$"
    return _LEFT_TO_RIGHT_MARK + re.sub(pattern, lambda found: found[0] + _LEFT_TO_RIGHT_MARK, text)


def reads_right_to_left(text: str) -> bool:
    """Whether a paragraph does so as a whole: its first letter and most others do, and it is not the program's."""
    letters = re.sub("[^LRA]", "", _kinds(set_apart(text))) if has_right_to_left(text) else "L"
    return not letters.startswith("L") and 2 * letters.count("L") < len(letters)


def is_beyond_shaping(text: str) -> bool:
    """Whether right-to-left text has vowel marks, embedding codes, or letters whose joined forms are not known."""
    letters = [each for each in _RIGHT_TO_LEFT.findall(text) if each.isalpha() or unicodedata.combining(each)]
    unknown = (each for each in letters if not ("א" <= each <= "ײ" or each in _forms() or each in _JOINERS))
    return any(each < "\ufb50" or each > "\ufefc" for each in unknown) or bool(letters and _EMBEDDING.search(text))


def levels(text: str, right_to_left: bool) -> list[int]:
    """Each character's depth of embedding in a paragraph of one direction. Odd depths run from right to left."""
    base = "R" if right_to_left else "L"
    kinds = re.sub(r"(.)m+", lambda found: found[1] * len(found[0]), base + _kinds(text))
    kinds = re.sub(r"A[^LRA]*", lambda found: found[0].replace("e", "a"), kinds).replace("A", "R")
    kinds = re.sub(r"(?<=a),(?=a)", "a", re.sub(r"(?<=e)[+,](?=e)", "e", kinds))
    kinds = re.sub(r"[+,%]", "n", re.sub(r"%*e[e%]*", lambda found: "e" * len(found[0]), kinds))
    kinds = re.sub(r"L[^LR]*", lambda found: found[0].replace("e", "L"), kinds)
    sides = _with_brackets(" " + text, re.sub("[ea]", "R", kinds), base) + base
    sides = re.sub(
        r"(?<=(.))n+(?=(.))", lambda found: (found[1] if found[1] == found[2] else base) * len(found[0]), sides
    )
    depths = {"L": 2 * right_to_left, "R": 1}
    return [2 if kind in "ea" else depths[side] for kind, side in zip(kinds[1:], sides[1:-1], strict=True)]


def as_printed(line: str, right_to_left: bool) -> str:
    """One line's characters from left to right, with Arabic letters joined."""
    line = joined_letters(line)
    placed = [
        (depth, character.translate(_MIRRORED) if depth % 2 else character)
        for character, depth in zip(line, levels(line, right_to_left), strict=True)
    ]
    for least in (2, 1):
        groups = itertools.groupby(placed, lambda each: each[0] >= least)  # noqa: B023
        placed = [each for is_deep, group in groups for each in list(group)[:: -1 if is_deep else 1]]
    return _UNSEEN.sub("", "".join(character for _, character in placed))


def joined_letters(text: str) -> str:
    """The text in its own order, with each Arabic letter in the form that its neighbours give it."""
    units, forms = _LAM_ALEF.findall(text), _forms()
    places = [place for place, unit in enumerate(units) if not unicodedata.combining(unit[0])]
    joins = [
        (units[one] in _JOINERS or "initial" in forms.get(units[one], ()))
        and (units[other] in _JOINERS or "final" in forms.get(units[other], ()))
        for one, other in itertools.pairwise(places)
    ]
    for place, behind, ahead in zip(places, [False, *joins], [*joins, False], strict=False):
        form = (("isolated", "initial"), ("final", "medial"))[behind][ahead]
        units[place] = forms.get(units[place], {}).get(form, units[place])
    return "".join(units)


def _kinds(text: str) -> str:
    return "".join(_KINDS.get(unicodedata.bidirectional(character), "n") for character in text)


def _with_brackets(text: str, sides: str, base: str) -> str:
    """Both brackets of a pair take one direction, from what they hold and what stands before them."""
    opened: list[int] = []
    pairs, resolved = [], list(sides)
    for place, character in enumerate(text):
        if character in _BRACKETS.values():
            opened = [*opened[-62:], place]
        elif matching := [first for first in opened if text[first] == _BRACKETS.get(character)]:
            pairs.append((matching[-1], place))
            del opened[opened.index(matching[-1]) :]
    for first, last in sorted(pairs):
        if held := set(resolved[first:last]) - {"n"}:
            before = next(side for side in reversed(resolved[:first]) if side != "n")
            resolved[first] = resolved[last] = base if base in held else before
    return "".join(resolved)


@cache
def _forms() -> dict[str, dict[str, str]]:
    """The isolated, initial, medial and final forms of each Arabic letter, and of lam with alef."""
    forms: dict[str, dict[str, str]] = {}
    for character in map(chr, (*range(0xFB50, 0xFBEA), *range(0xFBFC, 0xFC00), *range(0xFE80, 0xFEFD))):
        if parts := unicodedata.decomposition(character).split():
            forms.setdefault("".join(chr(int(code, 16)) for code in parts[1:]), {})[parts[0].strip("<>")] = character
    return forms
