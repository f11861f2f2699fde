"""Expanding blocks. Each is flattened once, and its copies are made by arithmetic on arrays."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import shapely
from ezdxf.lldxf.const import DXFError
from ezdxf.xclip import XClip

from evacapp.findings import Finding
from evacapp.importers.drawing import METRES, Array, Drawing, DrawingText, Layer, Strokes
from evacapp.importers.dxf.curves import CURVES
from evacapp.importers.dxf.limits import MOST_POINTS, check_blocks, copies, too_large
from evacapp.importers.dxf.references import DrawingSource, References, is_reference
from evacapp.importers.dxf.texts import printable, read_text
from evacapp.importers.recognition.layers.names import role_by_name
from evacapp.text.advice import advised
from evacapp.text.message import tr, tr_plural
from evacapp.text.wording import listed

_FARTHEST = 1e12
_ANNOTATION = frozenset({
    "ACAD_TABLE", "ARC_DIMENSION", "ATTDEF", "DIMENSION", "LARGE_RADIAL_DIMENSION", "LEADER", "LIGHT", "MLEADER",
    "MULTILEADER", "OLE2FRAME", "POINT", "RAY", "SHAPE", "TOLERANCE", "VIEWPORT", "WIPEOUT", "XLINE",
})  # fmt: skip
_BROKEN = (DXFError, ArithmeticError, AttributeError, IndexError, TypeError, ValueError)
_SOLID_LINE, _DASHED, _BY_LAYER, _BY_BLOCK = range(4)
_STROKE = np.dtype(
    [("points", "i8"), ("layer", "i4"), ("symbol", "i4"), ("fill", "i4"), ("width", "f8"), ("dash", "i1")]
)


@dataclass(frozen=True)
class _Content:
    """What a block holds. Layer 0 is index 0, and stands for the layer that the block is placed on."""

    points: Array
    strokes: Array
    texts: list[DrawingText]
    names: list[str]
    parents: Array


def _joined(contents: list[_Content]) -> _Content:
    """The contents as one, renumbering their symbols and fills in place."""
    symbols = fills = 0
    for content in contents:
        symbol, fill = content.strokes["symbol"], content.strokes["fill"]
        symbol[symbol >= 0] += symbols
        content.parents[content.parents >= 0] += symbols
        fill[fill >= 0] += fills
        symbols, fills = symbols + len(content.names), max(fills, fill.max(initial=-1) + 1)
    return _Content(
        np.concatenate([content.points for content in contents]),
        np.concatenate([content.strokes for content in contents]),
        [text for content in contents for text in content.texts],
        [name for content in contents for name in content.names],
        np.concatenate([content.parents for content in contents]),
    )


def _clipped(content: _Content, boundary: Any) -> _Content:
    """The part of a block that its clipping boundary (XCLIP) shows. A fill that is cut keeps only its outline."""
    owners = np.repeat(np.arange(len(content.strokes)), content.strokes["points"])
    lines = shapely.linestrings(content.points, indices=owners)
    whole = shapely.covers(boundary, lines)
    lines[~whole] = shapely.intersection(lines[~whole], boundary)
    pieces, source = shapely.get_parts(lines, return_index=True)
    drawn = shapely.length(pieces) > 0
    strokes = content.strokes[source[drawn]]
    strokes["points"] = shapely.get_num_coordinates(pieces[drawn])
    strokes["fill"][np.isin(strokes["fill"], content.strokes["fill"][~whole])] = -1
    texts = [text for text in content.texts if shapely.contains_xy(boundary, text.x, text.y)]
    return replace(content, points=shapely.get_coordinates(pieces[drawn]), strokes=strokes, texts=texts)


class _Tables:
    """One file's layers and dashed line types, and those of its blocks that have been flattened."""

    def __init__(self, source: DrawingSource) -> None:
        self.source = source
        self.layers = {layer.dxf.name.casefold(): layer for layer in source.document.layers}
        self.dashed_types = {
            kind.dxf.name.casefold()
            for kind in source.document.linetypes
            if any(tag.code == 49 and tag.value < 0 for tag in kind.pattern_tags.tags)
        }
        self.blocks: dict[str, _Content] = {}


class _Expansion:
    """One pass over a drawing, which gathers its layers and what could not be read. `file` is the one being read."""

    def __init__(self, source: DrawingSource, references: References) -> None:
        self.path, self.references = source.path, references
        self.host = self.file = _Tables(source)
        self.layers: list[Layer] = []
        self.frozen: list[bool] = []
        self.dashed_layers: list[bool] = []
        self.indices: dict[str, int] = {}
        self.missing: set[str] = set()
        self.misscaled: set[str] = set()
        self.unread: dict[int, Counter[str]] = defaultdict(Counter)
        self.points_held = 0
        self.layer("0")

    def layer(self, name: str) -> int:
        """A reference's layers are named after it, and the drawing's own settings for them come first."""
        own = name.casefold()
        if self.file is not self.host and name != "0":
            name = f"{self.file.source.name}|{name}"
        if (key := name.casefold()) not in self.indices:
            tables = self.host if key in self.host.layers else self.file
            entry = tables.layers.get(key if tables is self.host else own)
            self.indices[key] = len(self.layers)
            self.frozen.append(entry is not None and entry.is_frozen())
            self.layers.append(Layer(printable(name), self.frozen[-1] or (entry is not None and entry.is_off())))
            self.dashed_layers.append(entry is not None and entry.dxf.linetype.casefold() in tables.dashed_types)
        return self.indices[key]

    def dash(self, entity: Any) -> int:
        kind = entity.dxf.linetype.casefold()
        return {"bylayer": _BY_LAYER, "byblock": _BY_BLOCK}.get(kind, int(kind in self.file.dashed_types))

    def hold(self, points: int) -> None:
        self.points_held += points
        if self.points_held > MOST_POINTS:
            raise too_large(
                tr(
                    "{path}: with its blocks expanded it is over the limit of {limit:,} points.",
                    path=self.path,
                    limit=MOST_POINTS,
                )
            )

    def flatten(self, entities: Iterable[Any]) -> _Content:
        points: list[Any] = [np.empty((0, 2))]
        strokes: list[tuple[int, int, int, int, float, int]] = []
        texts, placed = [], []
        for entity in entities:
            kind = entity.dxftype()
            if kind in _ANNOTATION:
                continue
            layer = 0
            try:
                layer = self.layer(_layer_name(entity))
                if kind in CURVES:
                    first = len(strokes)
                    for curve in () if entity.dxf.invisible else CURVES[kind](entity):
                        if len(curve.points) > 1:
                            self.hold(len(curve.points))
                            # Only the loops of a hatch make holes in one another.
                            fill = first if kind in ("HATCH", "MPOLYGON") else len(strokes) if curve.filled else -1
                            points.append(curve.points)
                            strokes.append((len(curve.points), layer, -1, fill, curve.width, self.dash(entity)))
                elif kind in ("TEXT", "MTEXT"):
                    texts.append(read_text(entity, layer))
                elif kind == "INSERT":
                    placed += [] if entity.dxf.invisible else self.place(entity, layer)
                    texts += [self.attribute(attribute, layer) for attribute in entity.attribs]
                else:
                    self.unread[layer][kind] += 1
            except _BROKEN:
                self.unread[layer][kind] += 1
        table = np.array(strokes, dtype=_STROKE)
        return _joined(
            [_Content(np.concatenate(points), table, list(filter(None, texts)), [], np.empty(0, int)), *placed]
        )

    def attribute(self, attribute: Any, layer: int) -> DrawingText | None:
        return read_text(attribute, layer if self.frozen[layer] else self.layer(attribute.dxf.layer) or layer)

    def referenced(self, other: DrawingSource, block: Any) -> _Content:
        """Another file's model space, with its base point ($INSBASE) on that of the block which stands for it."""
        outer, self.file = self.file, _Tables(other)
        try:
            content = self.flatten(other.document.modelspace())
        finally:
            self.file = outer
        dx, dy = np.subtract(block.base_point.vec2, other.document.header.get("$INSBASE", (0, 0))[:2])
        texts = [replace(text, x=text.x + dx, y=text.y + dy) for text in content.texts]
        return replace(content, points=np.add(content.points, (dx, dy)), texts=texts)

    def place(self, insert: Any, layer: int) -> list[_Content]:
        block, source = insert.block(), self.file.source
        if block is not None and not self.references.is_shown(source, block):
            return []
        other = self.references.follow(source, block) if block is not None and is_reference(block) else None
        if block is None or (is_reference(block) and not other):
            if not self.frozen[layer]:
                self.missing.add(printable(insert.dxf.name))
            return []
        if block.name not in self.file.blocks:
            self.file.blocks[block.name] = self.referenced(other, block) if other else self.flatten(block)
        content = self.file.blocks[block.name]
        if other and other.unit and source.unit and not self.frozen[layer]:
            size = abs(insert.dxf.xscale) * METRES[source.unit] / METRES[other.unit]
            if abs(size - 1) > 0.01:
                self.misscaled.add(other.path.name)
        clip = XClip(insert) if insert.has_extension_dict else None
        if clip and clip.has_clipping_path and clip.is_clipping_enabled and len(content.strokes):
            content = _clipped(content, shapely.make_valid(shapely.Polygon(clip.get_block_clipping_path().vertices)))
        rows, columns = copies(insert)
        self.hold(rows * columns * len(content.points))
        matrix = np.array(list(insert.matrix44().rows()))
        linear, scale = matrix[:2, :2], abs(matrix[0, 0] * matrix[1, 1] - matrix[0, 1] * matrix[1, 0]) ** 0.5
        strokes = content.strokes.copy()
        strokes["symbol"] += 1
        strokes["width"] *= scale
        strokes["layer"][(strokes["layer"] == 0) | self.frozen[layer]] = layer
        strokes["dash"][strokes["dash"] == _BY_BLOCK] = self.dash(insert)
        names, parents = [printable(block.name), *content.names], np.append(-1, content.parents + 1)
        placed = []
        for origin in _origins(insert, matrix[3, :2], rows, columns):
            texts = []
            for text in content.texts:
                x, y = np.array([text.x, text.y]) @ linear + origin
                shown_on = layer if self.frozen[layer] else text.layer or layer
                texts.append(DrawingText(text.words, x, y, text.height * scale, shown_on, text.tag))
            placed.append(_Content(content.points @ linear + origin, strokes.copy(), texts, names, parents.copy()))
        return placed


def _layer_name(entity: Any) -> str:
    """Objects of a kind that the library does not know keep their layer among their raw tags."""
    if entity.dxf.is_supported("layer"):
        return entity.dxf.layer
    return entity.graphic_properties().get("layer", "0")


def _origins(insert: Any, first: Array, rows: int, columns: int) -> list[Array]:
    """Where each copy of an array stands. Its spacing turns with the block but is not scaled."""
    if rows * columns == 1:
        return [first]
    axes = insert.ucs()
    across, up = np.array(axes.ux.vec2) * insert.dxf.column_spacing, np.array(axes.uy.vec2) * insert.dxf.row_spacing
    return [first + row * up + column * across for row in range(rows) for column in range(columns)]


def expand(source: DrawingSource, references: References) -> Drawing:
    """Expand the model space into strokes and texts. Dimensions and other annotation are left out."""
    check_blocks(source, references)
    expansion = _Expansion(source, references)
    with np.errstate(all="ignore"):
        content = expansion.flatten(source.document.modelspace())
    table = content.strokes
    owners = np.repeat(np.arange(len(table)), table["points"])
    wild = np.zeros(len(table), bool)
    wild[owners[~(abs(content.points) < _FARTHEST).all(axis=1)]] = True
    wild |= ~(table["width"] < _FARTHEST)
    for layer in table["layer"][wild]:
        expansion.unread[layer][tr("lines with impossible coordinates")] += 1
    points = np.where(wild[owners, None], 0.0, content.points)
    lines = shapely.linestrings(points, indices=owners) if len(table) else np.empty(0, object)
    dashed = np.where(
        table["dash"] == _BY_LAYER, np.array(expansion.dashed_layers)[table["layer"]], table["dash"] == _DASHED
    )
    strokes = Strokes(lines, table["layer"], table["symbol"], table["fill"], table["width"], dashed)
    return Drawing(
        path=source.path,
        strokes=strokes[shapely.length(lines) > 0].with_facets_joined(),
        texts=tuple(content.texts),
        layers=tuple(expansion.layers),
        symbol_names=tuple(content.names),
        symbol_parents=content.parents,
        header_unit=source.unit,
        findings=(*source.findings, *references.findings, *_what_is_missing(expansion)),
    )


def _what_is_missing(expansion: _Expansion) -> list[Finding]:
    findings = []
    if names := sorted(expansion.missing):
        message = advised(
            tr_plural(
                "{file} refers to {count:,} external drawing or block that it does not contain: {names}. Any walls in "
                "there are missing.",
                "{file} refers to {count:,} external drawings or blocks that it does not contain: {names}. Any walls "
                "in there are missing.",
                len(names),
                file=expansion.path.name,
                names=listed(names),
            ),
            tr(
                "Put each referenced file in the drawing's folder, or bind the references in a CAD program (XREF, "
                "Bind) and save again."
            ),
        )
        findings.append(Finding("reference-missing", "warning", message, None, {"names": names, "unread": True}, True))
    if names := sorted(expansion.misscaled):
        message = advised(
            tr(
                "By the units that the files state, these external references of {file} are not placed at full size: "
                "{names}.",
                file=expansion.path.name,
                names=listed(names),
            ),
            tr("Check on the plan that their walls are where they belong."),
        )
        findings.append(Finding("reference-scaled", "warning", message, None, {"names": names}, True))
    shown = {
        expansion.layers[at].name: kinds for at, kinds in expansion.unread.items() if not expansion.layers[at].hidden
    }
    if shown:
        kinds = sum(shown.values(), Counter())
        walls = any(role_by_name(name) in ("walls", "glazing", "obstacles") for name in shown)
        message = advised(
            tr_plural(
                "{count:,} object in {file} could not be read ({kinds}), on {names}.",
                "{count:,} objects in {file} could not be read ({kinds}), on {names}.",
                kinds.total(),
                file=expansion.path.name,
                kinds=listed(sorted(kinds), quoted=False),
                names=listed(sorted(shown)),
            ),
            tr("If any is a wall, explode it into lines in a CAD program."),
        )
        values = {"kinds": dict(kinds), "layers": sorted(shown), "unread": walls}
        findings.append(Finding("entities-unread", "warning", message, None, values, True))
    return findings
