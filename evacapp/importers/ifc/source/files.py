"""Opening an IFC file or its zip, mended of what some exporters get wrong."""

import re
import zipfile
import zlib
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from graphlib import CycleError, TopologicalSorter
from pathlib import Path
from typing import Any

from shapely.errors import GEOSException

from evacapp.findings import InputError
from evacapp.text.message import tr

LARGEST_MODEL = 500 * 2**20
MOST_ELEMENTS = 200_000
_SCHEMA = re.compile(r"FILE_SCHEMA\s*\(\s*\(\s*'([^']*)'", re.I)
_SCHEMAS = {"IFC2X": "IFC2X3", "IFC4X3": "IFC4X3_ADD2", "IFC4": "IFC4"}
"""The schema that each family is read by. Their drafts and addenda differ in nothing that is used here."""
_ERROR = re.compile(r"^\[error\](?: \[.*?\])* (.*)", re.M)
_ENTITY = re.compile(r"^#\d+ *=", re.M)
_STAR = re.compile(r"\*(?<=[(,]\*)(?=[,)])")
_BEYOND_ASCII = re.compile(r"[^\x00-\x7f]+")


def parse_model(path: Path) -> tuple[Any, list[str]]:
    """The entities of a file as ifcopenshell holds them, and the errors that it passed over."""
    try:
        import ifcopenshell
    except ImportError as error:
        message = tr(
            '{path}: IFC models need ifcopenshell. In the folder of the source, run: pip install ".[ifc]"', path=path
        )
        raise InputError("ifc-support-missing", message) from error
    text = _mended(path, _contents(path).decode("utf-8-sig", "replace"))
    ifcopenshell.get_log()
    try:
        model = ifcopenshell.file.from_string(text)
    except (ifcopenshell.Error, RuntimeError) as error:
        raise damaged(path, str(error)) from error
    errors = _ERROR.findall(ifcopenshell.get_log())
    if errors and len(model.entity_names()) < 0.98 * len(_ENTITY.findall(text)):
        raise damaged(path, errors[0])
    if not model.by_type("IfcProject"):
        raise damaged(path, tr("it has no project"))
    if (count := len(model.by_type("IfcElement"))) > MOST_ELEMENTS:
        message = tr(
            "{path}: it has {count:,} elements, and the limit is {limit:,}. Export the architecture alone, without "
            "services and reinforcement.",
            path=path,
            count=count,
            limit=MOST_ELEMENTS,
        )
        raise InputError("model-too-large", message)
    _refuse_circles(path, model)
    return model, errors


def _refuse_circles(path: Path, model: Any) -> None:
    """ifcopenshell crashes or hangs on something that is placed in itself, or is a part of itself."""
    above: dict[int, list[int]] = defaultdict(list)
    for placement in model.by_type("IfcLocalPlacement"):
        above[placement.id()] += [parent.id() for parent in [placement.get_argument(0)] if parent]
    for relation in model.by_type("IfcRelAggregates"):
        whole, parts = relation.RelatingObject, relation.RelatedObjects or ()
        if not all(each.is_a("IfcObjectDefinition") for each in (whole, *parts) if each):
            raise damaged(path, tr("entity #{number} joins things that are no objects", number=relation.id()))
        for part in parts if whole else ():
            above[part.id()].append(whole.id())
    try:
        TopologicalSorter(above).prepare()
    except CycleError as error:
        raise damaged(path, tr("entity #{number} lies within itself", number=error.args[1][0])) from error


def damaged(path: Path, reason: str) -> InputError:
    """The error for a file that begins as a model, but cannot be read as one."""
    message = tr("{path}: the model is damaged ({reason}). Export it again.", path=path, reason=reason[:200])
    return InputError("model-damaged", message)


@contextmanager
def refusing_damage(path: Path) -> Iterator[None]:
    """ifcopenshell checks no attribute against the schema, so one of the wrong kind shows only where it is used."""
    try:
        yield
    except (AttributeError, TypeError, AssertionError, IndexError, RuntimeError, GEOSException) as error:
        message = tr(
            "{path}: the model could not be read ({reason}). Check it with an IFC validator, and export it again.",
            path=path,
            reason=repr(error)[:200],
        )
        raise InputError("model-damaged", message) from error


def _contents(path: Path) -> bytes:
    if not zipfile.is_zipfile(path):
        return path.read_bytes()
    try:
        with zipfile.ZipFile(path) as archive:
            models = [each for each in archive.infolist() if each.filename.lower().endswith(".ifc")]
            models = [each for each in models if not each.filename.startswith("__MACOSX/")]
            if len(models) != 1:
                message = tr(
                    "{path}: this archive holds {count} .ifc files. Unpack it, and open the architect's model.",
                    path=path,
                    count=len(models),
                )
                raise InputError("not-a-model", message)
            if models[0].file_size > LARGEST_MODEL:
                message = tr(
                    "{path}: unpacked it is over the limit of {limit:.0f MB}. Export the architecture alone.",
                    path=path,
                    limit=LARGEST_MODEL / 2**20,
                )
                raise InputError("model-too-large", message)
            return archive.read(models[0])
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, NotImplementedError) as error:
        raise damaged(path, str(error)) from error


def _mended(path: Path, text: str) -> str:
    """The parser drops letters that are not escaped, and the shapes of entities that have `*` for `$`."""
    if "ISO-10303-21" not in text[:2000] or (stated := _SCHEMA.search(text)) is None:
        message = tr("{path}: this is no IFC model. Export one as .ifc or .ifczip; ifcXML is not read.", path=path)
        raise InputError("not-a-model", message)
    if "END-ISO-10303-21" not in text[-10_000:]:
        raise damaged(path, tr("it is cut short"))
    schema = next((own for family, own in _SCHEMAS.items() if stated[1].upper().startswith(family)), None)
    if schema is None:
        message = tr(
            '{path}: its schema is "{schema}". Export it as IFC2X3, IFC4 or IFC4X3.', path=path, schema=stated[1][:40]
        )
        raise InputError("not-a-model", message)
    text = _STAR.sub("$", text[: stated.start(1)] + schema + text[stated.end(1) :])
    return text if text.isascii() else _BEYOND_ASCII.sub(_escaped, text)


def _escaped(letters: re.Match[str]) -> str:
    return f"\\X4\\{letters[0].encode('utf-32-be').hex().upper()}\\X0\\"
