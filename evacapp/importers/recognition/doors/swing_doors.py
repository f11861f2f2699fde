"""From swings to doorways: which end of each arc is the closed leaf, and which leaves make a pair."""

from collections import Counter
from dataclasses import dataclass, replace

import numpy as np
from scipy.spatial import KDTree

from evacapp.importers.drawing import Array
from evacapp.importers.recognition.doors.doorways import NARROWEST_DOOR, Doorway, runs_through
from evacapp.importers.recognition.doors.screens import in_screen
from evacapp.importers.recognition.doors.swings import Swing, leaf_misfit
from evacapp.importers.segments import Segments, crossings, directions, in_frame, lengths, nearest_on

LEAF_RADII = (0.25, 2.6)
_MEETING = 0.15
_JAMB_REACH = 0.25
_FRAME_REACH = 0.45
_SCREEN_LEAF = 0.68


@dataclass(frozen=True, eq=False)
class SwingDoors:
    """The doorways that a drawing's swings make.

    `drawn` marks the segments that are leaves and arcs, and so no obstacle. `unused` swings fit no wall.
    """

    doorways: list[Doorway]
    drawn: Array
    unused: list[Swing]


def swing_doors(swings: list[Swing], segments: Segments, loose: Segments, roles: Array, layers: Array) -> SwingDoors:
    """Hang swings on walls as doorways.

    `segments` are those of walls, glazing and doors, and `loose` those of unknown role.
    `roles` and `layers` are by stroke.
    """
    is_wall = np.isin(roles[segments.owner], ("walls", "glazing", "openings"))
    parts = [_parts(swing, segments, roles) for swing in swings]
    any_part = np.zeros(len(segments), bool)
    for arc, leaves in parts:
        any_part[np.concatenate([arc, *leaves])] = True
    built, walls, frames = segments[is_wall], segments[is_wall & ~any_part], segments[~any_part]
    fittings = segments[~is_wall & ~any_part]
    screens = Segments(np.concatenate([loose.ends, fittings.ends]), np.append(loose.owner, fittings.owner))
    partners = _partners(swings)
    closed = [_closed_tip(swing, partners[index], walls) for index, swing in enumerate(swings)]
    shut = np.reshape([(swing.hinge, swing.tips[tip]) for swing, tip in zip(swings, closed, strict=True)], (-1, 2, 2))
    hinges = KDTree(shut[:, 0])
    revolves = hinges.query_ball_point(shut[:, 0], _MEETING, return_length=True) > 2
    doorways, unused, drawn = [], [], np.zeros(len(segments), bool)
    hung = []
    for index, swing in enumerate(swings):
        pair = [other for other, tip in partners[index][closed[index]] if closed[other] == tip][:1]
        if pair and pair[0] < index and (index, closed[index]) == partners[pair[0]][closed[pair[0]]][0]:
            continue
        role = roles[swing.stroke]
        ends = np.array([swing.hinge, swings[pair[0]].hinge if pair else swing.tips[closed[index]]])
        sure = role in ("doors", "exits")
        beside = hinges.query_ball_point(swing.hinge, 3 * LEAF_RADII[1]) if sure or pair else []
        posts = shut[[other for other in beside if other not in (index, *pair) and not revolves[other]]].reshape(-1, 2)
        doorway = _hung(ends, walls, frames if sure else walls, posts, _FRAME_REACH if sure or pair else _JAMB_REACH)
        if doorway is None and role != "glazing" and swing.has_leaf[1 - closed[index]] and swing.radius > _SCREEN_LEAF:
            doorway = in_screen(ends, walls, screens)
        hung.append((index, pair, doorway))
    proven = _layers_of_doors([(swings[index], doorway) for index, _, doorway in hung], layers)
    for index, pair, doorway in hung:
        swing, role = swings[index], roles[swings[index].stroke]
        sure = role in ("doors", "exits")
        among_doors = layers[swing.stroke] in proven and swing.has_leaf[1 - closed[index]]
        if doorway is None or not (sure or among_doors or _looks_like_a_door(swing, closed[index], doorway, role)):
            unused += [swing] * bool(sure and swing.radius >= NARROWEST_DOOR)
            continue
        glazed = role != "exits" and _is_glazed(doorway, built, roles, panes=1 if role == "glazing" else 2)
        swept = swing.hinge + 0.8 * (swing.tips.mean(axis=0) - swing.hinge)
        doorways.append(replace(doorway, swept=swept, leaves=1 + len(pair), marked=role == "exits", glazed=glazed))
        for leaf in (index, *pair):
            arc, leaves = parts[leaf]
            drawn[np.concatenate([arc, leaves[1 - closed[leaf]]])] = True
    if sum(doorway.glazed for doorway in doorways) >= max(3, 0.7 * len(doorways)):
        # A plan has more doors than that, so the lines across them are thresholds.
        doorways = [replace(each, glazed=each.glazed and _is_glazed(each, built, roles, panes=3)) for each in doorways]
    return SwingDoors(sorted(doorways, key=lambda doorway: -doorway.leaves), drawn, unused)


def _layers_of_doors(hung: list[tuple[Swing, Doorway | None]], layers: Array) -> set[int]:
    """The layers on which most leaves of a door's size, and at least three, hang in gaps of the walls."""
    leaves = [(swing, doorway) for swing, doorway in hung if any(swing.has_leaf) and swing.radius >= NARROWEST_DOOR]
    drawn = Counter(layers[swing.stroke] for swing, _ in leaves)
    in_gaps = Counter(layers[swing.stroke] for swing, doorway in leaves if doorway and not doorway.unbroken)
    return {layer for layer, count in in_gaps.items() if count >= max(3, drawn[layer] / 2)}


def _looks_like_a_door(swing: Swing, closed: int, doorway: Doorway, role: str) -> bool:
    """On a layer that says nothing, an arc needs an open leaf, or must be a quarter circle in a gap of the wall.

    Only one that is drawn among the walls opens a wall that has no gap.
    """
    if swing.has_leaf[1 - closed]:
        return bool(role) or not doorway.unbroken
    return not doorway.unbroken and abs(np.degrees(swing.sweep) - 90) < 10 and swing.radius < 1.35


def _is_glazed(doorway: Doorway, walls: Segments, roles: Array, *, panes: int) -> bool:
    """Whether more lies across it than a threshold: so many lines on layers of windows, or three that fill the gap."""
    near, local = doorway.surroundings(walls, 0.1)
    crossing, at = crossings(local, doorway.span / 4)
    across = (abs(at) < 0.45) & (abs(directions(local[crossing])[:, 0]) > 0.999)
    glass = across & (roles[walls.owner[near[crossing]]] == "glazing")
    fitting = across & (lengths(local[crossing]) < doorway.span + 0.3)
    return len(np.unique(at[glass].round(2))) >= panes or len(np.unique(at[fitting].round(2))) >= 3


def _parts(swing: Swing, segments: Segments, roles: Array) -> tuple[Array, list[Array]]:
    """The segments of the arc, and those of a leaf at each tip. A wall is a leaf only if the arc is on a wall layer."""
    near = segments.near(swing.hinge, (1.1 + swing.roughness) * swing.radius)
    ends, owner = segments.ends[near], segments.owner[near]
    radii = np.hypot(*(np.concatenate([ends, ends.mean(axis=1, keepdims=True)], axis=1) - swing.hinge).T)
    arc = near[(owner == swing.stroke) & (abs(radii / swing.radius - 1) < 0.08 + swing.roughness).all(axis=0)]
    eligible = (roles[owner] != "walls") | (roles[swing.stroke] == "walls")
    misfits = [leaf_misfit(ends, swing.hinge, tip) for tip in swing.tips]
    leaves = []
    for tip, misfit, rival in zip(swing.tips, misfits, misfits[::-1], strict=True):
        leaf = eligible & (misfit < rival)
        if leaf.any():
            local = in_frame(ends, swing.hinge, directions(np.array([swing.hinge, tip])))
            edge = (abs(local[:, :, 1]) < 0.09) & (abs(local[:, :, 0] - swing.radius) < 0.09)
            leaf |= eligible & edge.all(axis=1)
        leaves.append(near[leaf])
    return arc, leaves


def _partners(swings: list[Swing]) -> list[list[list[tuple[int, int]]]]:
    """For each tip of each swing, the swings and tips that meet it head on, as the leaves of a double door do."""
    partners: list[list[list[tuple[int, int]]]] = [[[], []] for _ in swings]
    tips = np.array([swing.tips for swing in swings]).reshape(-1, 2)
    for first, second in sorted(KDTree(tips).query_pairs(_MEETING)):
        (one, tip), (other, other_tip) = divmod(first, 2), divmod(second, 2)
        apart = np.hypot(*(swings[one].hinge - swings[other].hinge))
        if apart > 0.93 * (swings[one].radius + swings[other].radius):
            partners[one][tip].append((other, other_tip))
            partners[other][other_tip].append((one, tip))
    return partners


def _closed_tip(swing: Swing, partners: list[list[tuple[int, int]]], walls: Segments) -> int:
    """A closed leaf meets its partner or a jamb, lies in a gap, has wall in line on both sides, and is not drawn."""
    ends = walls.ends[walls.near(swing.hinge, swing.radius + 0.6)]
    scores = []
    for tip, partner, has_leaf in zip(swing.tips, partners, swing.has_leaf, strict=True):
        local = in_frame(ends, swing.hinge, directions(np.array([swing.hinge, tip])))
        latch, before, beyond = (
            nearest_on(local, np.array([along, 0.0]))[0] for along in (swing.radius, -0.3, swing.radius + 0.3)
        )
        gap = not (abs(crossings(local, swing.radius / 2)[1]) < _JAMB_REACH).any()
        latched = latch < _JAMB_REACH
        score = 4 * bool(partner) + 2 * latched + 2 * (gap and (latched or bool(partner))) - 2.5 * has_leaf
        scores.append(score + (before < _MEETING) + (beyond < _MEETING) - min(latch, 1.0))
    return int(scores[1] > scores[0])


def _hung(ends: Array, walls: Segments, frames: Segments, posts: Array, reach: float) -> Doorway | None:
    """The doorway in line with its wall and no wider than the gap, or None if it lacks a jamb.

    `posts` are the ends of the other doors' closed leaves, which are all the jambs that a bank of doors may show.
    """
    near = walls.ends[walls.near(ends.mean(axis=0), lengths(ends) / 2 + 0.6)]
    along, span = directions(ends), lengths(ends)
    in_line = near[(abs(directions(near) @ along) > np.cos(np.radians(9))) & (lengths(near) > 0.3)]
    if len(in_line):
        wall = directions(in_line[lengths(in_line).argmax()])
        if runs_through(in_frame(in_line, ends.mean(axis=0), along), span):
            along = wall * np.sign(wall @ along)
    centre = ends[0] + along * span / 2
    local = in_frame(near, centre, along)
    unbroken = runs_through(local, span)
    low, high = -span / 2, span / 2
    if not unbroken:
        beside = local[~crossings(local)[0]].reshape(-1, 2)
        intruding = beside[(abs(beside[:, 1]) < _MEETING) & (abs(beside[:, 0]) > span / 4), 0]
        low, high = intruding[intruding < 0].max(initial=low), intruding[intruding > 0].min(initial=high)
    ends = centre + np.outer([low, high], along)

    def jamb(end: Array) -> Array | None:
        found = (
            walls.nearest(end, reach),
            frames.nearest(end, _MEETING),
            *posts[np.hypot(*(posts - end).T) < _MEETING],
        )
        return next((point for point in found if point is not None), None)

    jambs = [jamb(end) for end in ends]
    if high - low < NARROWEST_DOOR or jambs[0] is None or jambs[1] is None:
        return None
    return Doorway("swing", ends, np.array(jambs), unbroken=unbroken)
