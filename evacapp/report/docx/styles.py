"""A file's styles and lists. A template's own are used, and those that it lacks are added from `styles.xml`."""

import itertools
from collections.abc import Iterator
from pathlib import Path

from docx.document import Document as WordFile
from docx.opc.constants import CONTENT_TYPE, RELATIONSHIP_TYPE
from docx.opc.packuri import PackURI
from docx.oxml import parse_xml
from docx.oxml.ns import qn
from docx.parts.numbering import NumberingPart

from evacapp.report.docx.elements import TWIPS, Element, value_of, w

_ID, _TYPE, _VALUE = qn("w:styleId"), qn("w:type"), qn("w:val")


class StyleSheet:
    """`ids` gives the file's id for each style of `styles.xml`.

    Styles are matched by name, since Word translates their ids: in Russian, "heading 1" has the id "1".
    """

    def __init__(self, file: WordFile, language: str) -> None:
        self._styles, self._lists = file.styles.element, _lists_of(file)
        self.ids: dict[str, str] = {}
        ours = parse_xml(Path(__file__).with_name("styles.xml").read_bytes())
        if not self._styles.xpath("w:style | w:docDefaults"):
            next(ours.iter(qn("w:lang"))).set(_VALUE, language)
            self._styles.insert(0, ours.find(qn("w:docDefaults")))
        made = {
            key: style
            for key, style in [(each.get(_ID), each) for each in ours.findall(qn("w:style"))]
            if self._adopt(style)
        }
        for style in made.values():
            for link in style.xpath("w:basedOn | w:next"):
                link.set(_VALUE, self.ids[link.get(_VALUE)])
        if made.keys() >= {"Heading1", "Heading2"}:
            self._number(("Heading1", "decimal", "%1", 640), ("Heading2", "decimal", "%1.%2", 760))
        if not self.list_of("ListBullet"):
            self._number(("ListBullet", "bullet", "•", 280))
        self._references = self._define(_level(0, "decimal", "[%1]", 480))

    def list_of(self, style: str) -> tuple[str, str] | None:
        """The list and the level by which a style numbers its paragraphs, if it shows a number or a bullet."""
        number, level = (self._inherited(self.ids[style], f"pPr/numPr/{tag}") for tag in ("numId", "ilvl"))
        if number is None or (definition := self._definition(number)) is None:
            return None
        levels = {each.get(qn("w:ilvl")): each for each in definition.findall(qn("w:lvl"))}
        level = next((key for key, each in levels.items() if value_of(each, "pStyle") == self.ids[style]), level or "0")
        if level not in levels:
            return (number, level) if value_of(definition, "numStyleLink") else None
        # LibreOffice puts even plain headings in a list, whose numbers are empty.
        is_shown = value_of(levels[level], "lvlText") and value_of(levels[level], "numFmt") != "none"
        return (number, level) if is_shown else None

    def restarted(self, number: str) -> str:
        """A list that looks like the given one, and begins at 1."""
        return self._instance(self._definition(number).get(qn("w:abstractNumId")), restart=True)

    def reference_list(self) -> str:
        """A new list that is numbered from [1]."""
        return self._instance(self._references, restart=True)

    def size(self, style: str) -> float:
        """The size of a style's letters, in points."""
        size = self._inherited(self.ids[style], "rPr/sz") or value_of(self._styles, "docDefaults/rPrDefault/rPr/sz")
        return int(size) / 2 if size and size.isdecimal() and int(size) else 10.0

    def tab_stops(self, style: str) -> list[str]:
        """The places of a style's tab stops, in twips."""
        return [place for each in self._lineage(self.ids[style]) for place in each.xpath("w:pPr/w:tabs/w:tab/@w:pos")]

    def lead_to(self, style: str, width: float) -> None:
        """Give a style of the contents a dotted line to the right margin, unless it has tab stops."""
        if not self.tab_stops(style):
            stops = next(self._lineage(self.ids[style])).get_or_add_pPr().get_or_add_tabs()
            stops.append(w("tab", val="right", leader="dot", pos=round(width * TWIPS)))

    def _adopt(self, style: Element) -> bool:
        """Find the file's style for one of ours, or else add ours and return True."""
        key, theirs = style.get(_ID), self._styles.findall(qn("w:style"))
        alike = [each for each in theirs if each.get(_TYPE) == style.get(_TYPE) and each.get(_ID)]
        by_name = {(value_of(each, "name") or "").casefold(): each for each in alike}
        names = [value_of(style, "name") or "", *filter(None, (value_of(style, "aliases") or "").split(","))]
        found = [by_name[name.casefold()] for name in names if name.casefold() in by_name]
        found += [each for each in alike if style.get(qn("w:default")) and each.get(qn("w:default")) in ("1", "true")]
        if found:
            self.ids[key] = found[0].get(_ID)
            return False
        taken = {each.get(_ID) for each in theirs}
        self.ids[key] = next(new for n in itertools.count() if (new := f"{key}{n or ''}") not in taken)
        style.set(_ID, self.ids[key])
        for aliases in style.findall(qn("w:aliases")):
            style.remove(aliases)
        self._styles.append(style)
        return True

    def _lineage(self, key: str | None) -> Iterator[Element]:
        styles = {each.get(_ID): each for each in self._styles.findall(qn("w:style"))}
        while (style := styles.pop(key, None)) is not None:
            yield style
            key = value_of(style, "basedOn")

    def _inherited(self, key: str, path: str) -> str | None:
        return next(filter(None, (value_of(style, path) for style in self._lineage(key))), None)

    def _definition(self, number: str) -> Element:
        lists = {each.get(qn("w:numId")): value_of(each, "abstractNumId") for each in self._lists.findall(qn("w:num"))}
        definitions = {each.get(qn("w:abstractNumId")): each for each in self._lists.findall(qn("w:abstractNum"))}
        return definitions.get(lists.get(number))

    def _number(self, *levels: tuple[str, str, str, int]) -> None:
        """Make styles the levels of a new list. Each comes with its kind of number, its pattern and its indent."""
        made = [_level(depth, *level[1:], self.ids[level[0]]) for depth, level in enumerate(levels)]
        number = self._instance(self._define(*made))
        for depth, (style, *_) in enumerate(levels):
            numbering = next(self._lineage(self.ids[style])).get_or_add_pPr().get_or_add_numPr()
            numbering[:] = numbered(number, depth)

    def _define(self, *levels: Element) -> str:
        key = self._unused("abstractNum", "abstractNumId")
        before = self._lists.xpath("w:numPicBullet | w:abstractNum")
        self._lists.insert(
            len(before), w("abstractNum", w("multiLevelType", val="multilevel"), *levels, abstractNumId=key)
        )
        return key

    def _instance(self, definition: str, *, restart: bool = False) -> str:
        key = self._unused("num", "numId")
        overrides = [w("lvlOverride", w("startOverride", val=1), ilvl=0)] if restart else []
        before = self._lists.xpath("w:numPicBullet | w:abstractNum | w:num")
        self._lists.insert(len(before), w("num", w("abstractNumId", val=definition), *overrides, numId=key))
        return key

    def _unused(self, tag: str, attribute: str) -> str:
        taken = set(self._lists.xpath(f"w:{tag}/@w:{attribute}"))
        return next(key for key in map(str, itertools.count(1)) if key not in taken)


def numbered(number: str, level: int | str = 0) -> Element:
    """The property that puts a paragraph in a list. The list "0" is none."""
    return w("numPr", w("ilvl", val=level), w("numId", val=number))


def _level(depth: int, kind: str, pattern: str, indent: int, style: str = "") -> Element:
    return w(
        "lvl",
        w("start", val=1),
        w("numFmt", val=kind),
        *([w("pStyle", val=style)] if style else []),
        w("lvlText", val=pattern),
        w("lvlJc", val="left"),
        w("pPr", w("ind", left=indent, hanging=indent)),
        ilvl=depth,
    )


def _lists_of(file: WordFile) -> Element:
    """python-docx cannot make the part for a file that has had no list."""
    if not any(each.reltype == RELATIONSHIP_TYPE.NUMBERING for each in file.part.rels.values()):
        part = NumberingPart(
            PackURI("/word/numbering.xml"), CONTENT_TYPE.WML_NUMBERING, w("numbering"), file.part.package
        )
        file.part.relate_to(part, RELATIONSHIP_TYPE.NUMBERING)
    return file.part.numbering_part.element
