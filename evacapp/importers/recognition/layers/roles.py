"""The role of each layer and stroke: as the study says, else by name, else by how its lines meet doors and walls."""

import difflib
import re
from dataclasses import dataclass

import numpy as np
import shapely

from evacapp.findings import Finding
from evacapp.importers.drawing import Array, Drawing
from evacapp.importers.hints import LayerPatterns
from evacapp.importers.recognition.doors.doorways import NARROWEST_DOOR
from evacapp.importers.recognition.doors.swings import Swing
from evacapp.importers.recognition.layers.mixed import hatch_outlines
from evacapp.importers.recognition.layers.names import Role, names_cut, names_view, own_name, role_by_name
from evacapp.importers.segments import Segments, crossings, directions, in_frame, lengths, segments_of
from evacapp.importers.shapes import members
from evacapp.text.advice import advised
from evacapp.text.message import tr
from evacapp.text.wording import listed

_LARGEST_SYMBOL = 500
_SHORTEST_PARTITION = 1.5
# The roles of layers on which a block's own name counts for more, by what the block's name says.
_OVERRULED: dict[Role, tuple[Role | None, ...]] = {
    "doors": (None, "glazing", "openings", "furniture"),
    "glazing": (None, "doors", "openings"),
    "seats": (None, "furniture"),
    "exits": (None,),
    "furniture": (None,),
    "stairs": (None,),
    "walls": (None,),
}


@dataclass(frozen=True)
class LayerRole:
    """A layer's `role`, which is None where nothing is known, and the `reason` for it as the window shows it."""

    name: str
    role: Role | None
    reason: str
    stated: bool = False


def _matches(pattern: str, name: str) -> bool:
    expression = re.escape(re.sub(r"\*+", "*", pattern.casefold())).replace(r"\*", ".*?").replace(r"\?", ".")
    return any(re.fullmatch(expression, text.casefold()) for text in (name, own_name(name)))


def _is_exact(pattern: str) -> bool:
    return "*" not in pattern and "?" not in pattern


def named_roles(drawing: Drawing, patterns: LayerPatterns) -> list[LayerRole]:
    """Give each layer the role that the study or its name says.

    Of several patterns the exact or else the longest wins. Only an exact name brings back a hidden layer. Once the
    study names layers for exits or seats, no other layer is taken for those.
    """
    stated_roles = {role for role, _ in patterns}
    roles = []
    for layer in drawing.layers:
        matching = [
            (_is_exact(pattern), len(pattern), role)
            for role, pattern in patterns
            if _matches(pattern, layer.name) and (_is_exact(pattern) or not layer.hidden)
        ]
        named = role_by_name(layer.name)
        if matching:
            roles.append(LayerRole(layer.name, max(matching)[2], tr("the study says so"), stated=True))
        elif layer.hidden:
            roles.append(LayerRole(layer.name, "ignore", tr("it is frozen or switched off")))
        elif named in ("exits", "seats") and named in stated_roles:
            roles.append(LayerRole(layer.name, "ignore", tr("the study names other layers for {named}", named=named)))
        else:
            roles.append(
                LayerRole(layer.name, named, tr("its name says so") if named else tr("nothing shows what it is"))
            )
    return roles


def set_aside(drawing: Drawing, layers: list[LayerRole]) -> Array:
    """Which layers are left out for their names alone, and neither by the study nor for being hidden."""
    pairs = zip(layers, drawing.layers, strict=True)
    return np.array([layer.role == "ignore" and not (layer.stated or drawn.hidden) for layer, drawn in pairs], bool)


def unmatched_patterns(drawing: Drawing, patterns: LayerPatterns) -> list[Finding]:
    """Warn of the study's layer patterns that match no layer, or that stand under two roles.

    A misspelt wall layer leaves walls unread, which no confirmation of the drawing puts right.
    """
    names = {own_name(layer.name).casefold(): own_name(layer.name) for layer in drawing.layers}
    findings = []
    for role, pattern in patterns:
        if not any(_matches(pattern, layer.name) for layer in drawing.layers):
            nearest = difflib.get_close_matches(pattern.casefold().replace("*", ""), names, n=1)
            advice = (
                tr('Did you mean "{name}"?', name=names[nearest[0]])
                if nearest
                else tr("It has {names}.", names=listed(sorted(names.values())))
            )
            message = advised(
                tr(
                    'The study names the layer "{pattern}", which matches no layer in use in {file}.',
                    pattern=pattern,
                    file=drawing.path.name,
                ),
                tr("See layers.{role}. {advice}", role=role, advice=advice),
            )
            unread = role in ("walls", "glazing", "obstacles", "seats")
            values = {"role": role, "pattern": pattern, "unread": unread}
            findings.append(Finding("layer-unmatched", "warning", message, values=values, unconfirmed=unread))
        if (winner := max(other for other, same in patterns if same.casefold() == pattern.casefold())) != role:
            message = advised(
                tr('The study gives the layer "{pattern}" two roles, and one overrides the other.', pattern=pattern),
                tr(
                    "It is under layers.{role} and under layers.{winner}, which wins. Keep one of them.",
                    role=role,
                    winner=winner,
                ),
            )
            findings.append(Finding("layer-twice", "warning", message, unconfirmed=True))
    return findings


def stroke_roles(drawing: Drawing, layers: list[LayerRole]) -> Array:
    """The role of each stroke, or "" where none is known. A block called DOOR is a door on a layer of windows too."""
    strokes = drawing.strokes
    roles = np.array([layer.role or "" for layer in layers], dtype="U9")[strokes.layer]
    by_block = _block_roles(drawing)[strokes.symbol]
    for role, overruled in _OVERRULED.items():
        yields = [
            layer.role in overruled or (layer.role == "walls" and role_by_name(layer.name) is None) for layer in layers
        ]
        roles[(by_block == role) & np.array(yields)[strokes.layer]] = role
    roles[strokes.dashed & np.isin(roles, ("", "furniture", "rooms"))] = "ignore"
    return roles


def _block_roles(drawing: Drawing) -> Array:
    """For each placed block the role that its name, or that of a block round it, gives. The last item is for none."""
    parents = drawing.symbol_parents
    sizes = np.bincount(drawing.strokes.symbol[drawing.strokes.symbol >= 0], minlength=len(parents))
    for symbol in np.flatnonzero(parents >= 0)[::-1]:
        sizes[parents[symbol]] += sizes[symbol]
    roles = [""] * (len(parents) + 1)
    for symbol, name in enumerate(drawing.symbol_names):
        named = role_by_name(name) if sizes[symbol] <= _LARGEST_SYMBOL else None
        inherited = roles[parents[symbol]]
        roles[symbol] = inherited if inherited == "doors" or named not in _OVERRULED else named
    return np.array(roles, dtype="U9")


def guess_barriers(drawing: Drawing, roles: Array, swings: list[Swing]) -> dict[int, tuple[Role, str]]:
    """Which layers of unknown role are walls or windows, with the reason. Lengths are in metres."""
    strokes = drawing.strokes
    unknown = roles == ""
    loose = segments_of(strokes.lines[unknown], strokes.layer[unknown])
    walls = segments_of(strokes.lines[np.isin(roles, ("walls", "glazing"))])
    hung = [swing for swing in swings if any(swing.has_leaf) or roles[swing.stroke] == "doors"]
    hung = [swing for swing in hung if swing.radius >= NARROWEST_DOOR] or hung
    guesses: dict[int, tuple[Role, str]] = {}
    for layer in _layers_that_bear_doors(loose, walls, hung):
        guesses[layer] = ("walls", tr("doors hang on its lines"))
    for layer in list(guesses):
        guesses |= dict.fromkeys(
            hatch_outlines(strokes, layer, loose), ("walls", tr("it outlines the walls' hatching"))
        )
    if not guesses and not (roles == "walls").any():
        drawn = shapely.length(strokes.lines)
        outlines = np.bincount(strokes.layer, drawn * (roles == "rooms"), minlength=1)
        if outlines.max() > drawn[unknown].sum():
            return {int(outlines.argmax()): ("walls", tr("it outlines the rooms, and no layer is named for walls"))}
        names = {index: drawing.layers[index].name for index in np.unique(strokes.layer[unknown]).tolist()}
        likeliest = (
            [index for index, name in names.items() if names_cut(name)]
            or [index for index, name in names.items() if not names_view(name)]
            or list(names)
        )
        return dict.fromkeys(likeliest, ("walls", tr("no layer is named for walls")))
    walls = segments_of(strokes.lines[np.isin(roles, ("walls", "glazing")) | np.isin(strokes.layer, list(guesses))])
    doors = [swing for swing in hung if any(swing.has_leaf) and swing.radius >= NARROWEST_DOOR]
    hinges = shapely.points(np.reshape([swing.hinge for swing in doors], (-1, 2)))
    door_layers = strokes.layer[[swing.stroke for swing in doors]]
    for group in members(loose.owner):
        layer = int(loose.owner[group[0]])
        if layer not in guesses and _share_in_wall_gaps(loose[group], walls, hinges[door_layers != layer]) > 0.4:
            guesses[layer] = ("glazing", tr("its lines fill gaps in the walls"))
    return guesses


def partitions(drawing: Drawing, roles: Array) -> Array:
    """The strokes of unknown role that are drawn as a wall is: two long lines close together, off a known wall.

    Treads and tiles come in longer series, a sill or a skirting runs beside its wall, and a handrail may be outside.
    """
    strokes, unknown = drawing.strokes, np.flatnonzero(roles == "")
    loose, walls = (
        segments_of(strokes.lines[unknown], unknown),
        segments_of(strokes.lines[np.isin(roles, ("walls", "glazing"))]),
    )
    loose = loose[lengths(loose.ends) > _SHORTEST_PARTITION]
    if not len(loose):
        return np.empty(0, int)
    tips = shapely.points(loose.ends.reshape(-1, 2))
    found = []
    for index in np.unique(walls.tree.query(tips, "dwithin", 0.03)[0] // 2):
        ends = loose.ends[index]
        _, beside = _parallels(ends, walls)
        near, offsets = _parallels(ends, loose)
        apart = np.unique(offsets.round(2))
        if not len(beside) and len(apart) == 2 and 0.05 < np.ptp(apart) < 0.32 and _is_indoors(ends, walls):
            owners = np.unique(loose.owner[near])
            if shapely.length(strokes.lines[owners]).sum() < 1.5 * lengths(loose.ends[near]).sum():
                found += owners.tolist()
    return np.unique(found).astype(int)


def _is_indoors(ends: Array, walls: Segments) -> bool:
    """Whether there is a wall in nearly every direction from the middle of a line.

    Between two views of a sheet there is too, but one sees out both ways.
    """
    along = directions(ends)
    middle, turns = ends.mean(axis=0), np.arctan2(along[1], along[0]) + np.linspace(0, 2 * np.pi, 16, endpoint=False)
    rays = shapely.linestrings([[middle, middle + 60 * np.array([np.cos(turn), np.sin(turn)])] for turn in turns])
    is_open = ~np.isin(np.arange(16), walls.tree.query(rays, "intersects")[0])
    return bool(is_open.sum() <= 3 and not (is_open[:8] & is_open[8:]).any())


def _parallels(ends: Array, others: Segments) -> tuple[Array, Array]:
    """The segments that run beside the middle of a line, within 0.7 m, and how far to its left each is."""
    near = others.near(ends.mean(axis=0), 0.7)
    local = in_frame(others.ends[near], ends.mean(axis=0), directions(ends))
    crossing, offsets = crossings(local)
    parallel = (abs(directions(local[crossing])[:, 0]) > 0.9995) & (abs(offsets) < 0.7)
    return near[crossing][parallel], offsets[parallel]


def _layers_that_bear_doors(loose: Segments, walls: Segments, swings: list[Swing]) -> list[int]:
    """Layers with lines that reach beyond the swings of doors which hang on no wall known so far."""
    bearers = []
    for swing in swings:
        if walls.nearest(swing.hinge, 0.25) is None:
            near = loose[loose.close_to(swing.hinge, 0.25)]
            beyond = np.hypot(*(near.ends - swing.hinge).T).max(axis=0) > 1.2 * swing.radius
            bearers.append(set(near.owner[beyond].tolist()))
    chosen = []
    while bearers := [layers for layers in bearers if layers]:
        counts = np.bincount([layer for layers in bearers for layer in layers])
        if counts.max() < 0.15 * len(swings):
            break
        chosen.append(int(counts.argmax()))
        bearers = [layers for layers in bearers if chosen[-1] not in layers]
    return chosen


def _share_in_wall_gaps(layer: Segments, walls: Segments, hinges: Array) -> float:
    """The share of a layer's length, in a sample, that runs from one wall to the next in line with them.

    A line that starts at one of the `hinges` of other layers' doors is a threshold, and does not count.
    """
    sample = layer.ends[:: 1 + len(layer) // 300]
    filling = 0.0
    for ends in sample[(lengths(sample) > 0.3) & (lengths(sample) < 8)]:
        if lengths(ends) < 2.2 and shapely.dwithin(hinges, shapely.multipoints(ends), 0.1).any():
            continue
        if walls.nearest(ends.mean(axis=0), 0.01) is None and all(walls.nearest(end, 0.2) is not None for end in ends):
            half = lengths(ends) / 2
            local = in_frame(walls.ends[walls.near(ends.mean(axis=0), half + 0.5)], ends.mean(axis=0), directions(ends))
            in_line = (abs(local[:, :, 1]).max(axis=1) < 0.35) & (abs(directions(local)[:, 0]) > 0.99)
            across = (local[:, :, 0].min(axis=1) < 0) & (local[:, :, 0].max(axis=1) > 0)
            filling += 2 * half * (in_line.any() and not (in_line & across).any())
    return filling / lengths(sample).sum()
