"""Other ways to read a drawing's layers, for when their names mislead."""

from dataclasses import replace

import numpy as np

from evacapp.importers.drawing import Array, Drawing
from evacapp.importers.recognition.doors.swings import Swing, find_swings
from evacapp.importers.recognition.layers.names import Role
from evacapp.importers.recognition.layers.roles import LayerRole, set_aside
from evacapp.importers.recognition.walls.pairs import paired_length
from evacapp.importers.segments import segments_of
from evacapp.text.message import tr

Reading = dict[int, Role]
"""Roles that are tried for some layers, by their numbers."""
_LEAST_WALLS = 20.0


def door_like(swings: list[Swing]) -> list[Swing]:
    """The swings (m) that have a leaf of a door's width, standing well open."""
    return [swing for swing in swings if any(swing.has_leaf) and 0.58 <= swing.radius <= 1.35 and swing.sweep > 0.7]


def layers_of_swings(drawing: Drawing, layers: list[LayerRole], swings: list[Swing]) -> list[int]:
    """The layers that a name rules out, though each holds more door swings than all the layers in use."""
    strokes = drawing.strokes
    aside = door_like(find_swings(strokes.lines, set_aside(drawing, layers)[strokes.layer]))
    counts = np.bincount(strokes.layer[[swing.stroke for swing in aside]], minlength=len(layers))
    return [int(layer) for layer in np.flatnonzero(counts > max(1, len(door_like(swings))))]


def other_readings(drawing: Drawing, layers: list[LayerRole], roles: Array) -> list[Reading]:
    """Up to three readings in which a layer with many pairs of lines (m) is walls, whatever it is called."""
    strokes = drawing.strokes
    paired = {}
    for index in np.unique(strokes.layer[roles != "walls"]).tolist():
        if not (layers[index].stated or drawing.layers[index].hidden or layers[index].role == "walls"):
            own = (strokes.layer == index) & ~strokes.dashed & (roles != "stairs")
            paired[index] = paired_length(segments_of(strokes.lines[own]))
    likeliest = sorted((index for index in paired if paired[index] > _LEAST_WALLS), key=lambda index: -paired[index])
    return [{index: "walls"} for index in likeliest[:3]]


def as_read(layers: list[LayerRole], reading: Reading) -> list[LayerRole]:
    """The layers with the roles of a reading."""
    reason = tr("with it, more doors hang on walls and more rooms reach an exit")
    return [
        replace(layer, role=reading[index], reason=reason) if index in reading else layer
        for index, layer in enumerate(layers)
    ]
