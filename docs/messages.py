"""Gather the program's messages for translators: `python -m docs.messages ru` starts or updates `ru.po`."""

import ast
import re
import sys
import tomllib
from collections.abc import Iterator
from pathlib import Path

from babel.messages import Catalog, pofile

import evacapp
from evacapp.gui.titles import title_templates
from evacapp.results.verification_record import SHIPPED
from evacapp.study.io.examples import examples
from evacapp.text.conversions import US_UNITS, conversion
from evacapp.text.languages import CATALOGUES

PACKAGE = Path(evacapp.__file__).parent
_UNIT = re.compile(r"\{\w+:[^{} ]* ([^(\s{}][^\s{}]*)\}")


def _templates() -> Iterator[tuple[str, str | tuple[str, str]]]:
    """Each template that is written out in the source, with its file."""
    for path in sorted(PACKAGE.rglob("*.py")):
        name = path.relative_to(PACKAGE).as_posix()
        for node in ast.walk(ast.parse(path.read_bytes())):
            match node:
                case ast.Call(ast.Name("tr" | "tr_noop"), [ast.Constant(str(template)), *_]) if template:
                    yield name, template
                case ast.Call(ast.Name("tr_plural"), [ast.Constant(str(one)), ast.Constant(str(many)), *_]):
                    yield name, (one, many)


def all_messages() -> Catalog:
    """The templates in the source, the units in them and in the verification record, and the glossary's texts."""
    catalogue = Catalog(project="evacapp", charset="utf-8")
    for path, message in _templates():
        catalogue.add(message, locations=[(path, None)])
        for unit in _UNIT.findall(str(message)):
            catalogue.add(unit, auto_comments=["a unit"])
    converted = (conversion(unit, fine, "us").unit for unit in US_UNITS for fine in (False, True))
    for unit in (*_UNIT.findall(SHIPPED.read_text("utf-8")), *US_UNITS, *converted):
        catalogue.add(unit, auto_comments=["a unit"])
    for table in tomllib.loads((PACKAGE / "study" / "glossary.toml").read_text("utf-8")).values():
        for text in table.values():
            for part in filter(None, re.fullmatch(r"(?:\[(.*?)\] )?(.*)", text).groups()):
                catalogue.add(part, locations=[("study/glossary.toml", None)])
    for title in title_templates():
        catalogue.add(title, locations=[("gui/titles.py", None)])
    for title in filter(str.isascii, examples().values()):
        catalogue.add(title, locations=[("study/io/examples.py", None)])
    return catalogue


def update(path: Path) -> None:
    """Add the new messages to a catalogue, and keep its translations."""
    catalogue = Catalog(locale=path.stem, project="evacapp", charset="utf-8", fuzzy=False)
    if path.exists():
        with path.open("rb") as file:
            catalogue = pofile.read_po(file, locale=path.stem)
    catalogue.update(all_messages(), no_fuzzy_matching=True)
    path.parent.mkdir(exist_ok=True)
    with path.open("wb") as file:
        pofile.write_po(file, catalogue, width=120, ignore_obsolete=True, include_lineno=False)


if __name__ == "__main__":
    for code in sys.argv[1:]:
        update(CATALOGUES / f"{code}.po")
