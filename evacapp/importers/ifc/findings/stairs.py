"""The findings of a model's stairs: what was read of each, and which are not used."""

import itertools
from collections.abc import Iterator, Sequence

import numpy as np
import shapely
from scipy.spatial import KDTree

from evacapp.building import Stair
from evacapp.findings import Finding, Place
from evacapp.importers.ifc.findings.model import element_titles, finding_of_elements
from evacapp.importers.ifc.floors import rounded
from evacapp.importers.ifc.source.properties import whole_of
from evacapp.importers.ifc.stairs.runs import StairRun
from evacapp.importers.ifc.structure import ModelStructure
from evacapp.text.advice import advised
from evacapp.text.message import tr
from evacapp.text.wording import listed, look_at

_HIGHEST_RISER, _SHORTEST_GOING = 0.23, 0.2


def stair_findings(stair: Stair, runs: Sequence[StairRun]) -> Iterator[Finding]:
    """What was read of a stair, and what is odd about it."""
    place = Place(stair.landings[0].floor, *stair.landings[0].door.line.centroid.coords[0])
    floors = [landing.floor for landing in stair.landings]
    values = {"name": stair.name, "width": stair.width, "floors": listed(floors, most=12)}
    if not any(run.rise for run in runs):
        message = tr('"{name}" is the level way from the top of a rake: it joins {floors}.', **values)
    elif stair.exit_width is None:
        message = advised(
            tr('"{name}" ({width:.2f m}) joins {floors}.', **values),
            tr("Check its width, and whether it is protected."),
        )
    else:
        message = tr('"{name}" ({width:.2f m}) is taken for a way out from {floors} to the ground outside.', **values)
    yield Finding("stair-guessed", "info" if stair.exit_width is None else "warning", message, place, unconfirmed=True)
    if blocked := list(dict.fromkeys(each for run in runs for each in run.blockers)):
        message = advised(
            tr(
                '"{name}" runs into {elements}, and is taken to pass.',
                name=stair.name,
                elements=element_titles(blocked),
            ),
            tr("If it cannot be walked, list it under ignore in layers."),
        )
        yield Finding("stair-blocked", "warning", message, place, unconfirmed=True)
    if any(run.forks for run in runs):
        message = tr(
            '"{name}" forks, and only its wider branch counts, which errs on the safe side.',
            name=stair.name,
        )
        yield Finding("stair-forks", "warning", message, place)
    if stair.kind == "steps" and (stair.riser > _HIGHEST_RISER or stair.tread < _SHORTEST_GOING):
        message = advised(
            tr(
                '"{name}" is modelled with risers of {riser:.3f m} and a going of {going:.3f m}, which no escape '
                "stair has.",
                name=stair.name,
                riser=stair.riser,
                going=stair.tread,
            ),
            tr("If the model is only a sketch of it, state its riser and tread."),
        )
        yield Finding("stair-steep", "warning", message, place, unconfirmed=True)


def unused_stair_findings(structure: ModelStructure, used: Sequence[StairRun]) -> Iterator[Finding]:
    """Name the stairs that rise by a storey's half or more, and that no stair of the building is made from."""
    walked = [np.array(run.path)[:, :3] for run in used]
    tree = KDTree(
        np.vstack([np.empty((0, 3)), *(np.linspace(a, b, 8) for path in walked for a, b in itertools.pairwise(path))])
    )
    lost, serving, rakes = {}, set(), [rake for level in structure.levels for rake in level.rakes]
    for solid in structure.site.by_role["stair"]:
        centre, reach = solid.box.mean(axis=0), np.linalg.norm(np.ptp(solid.box, axis=0)) / 2
        near = tree.data[tree.query_ball_point(centre, reach + 0.5)]
        is_used = ((near > solid.box[0] - (0.1, 0.1, -0.3)) & (near < solid.box[1] + (0.1, 0.1, 0.3))).all(axis=1).any()
        whole = whole_of(solid.element) or solid.element
        if is_used:
            serving.add(whole)
        elif solid.top - solid.bottom > 1.2 and not any(
            rake.holds(shapely.Point(centre[:2]), centre[2]) for rake in rakes
        ):
            lost[whole] = centre[:2]
    lost = {whole: point for whole, point in lost.items() if whole not in serving}
    if lost:
        message = advised(
            tr(
                "These stairs are not used, since they do not lead from one floor to another, or to the ground: "
                "{elements}.",
                elements=element_titles(list(lost)),
            ),
            look_at(lost.values()),
            tr("If people use one, state it under [[stairs]]."),
        )
        yield finding_of_elements("stairs-unjoined", message, list(lost), points=[rounded(at) for at in lost.values()])
