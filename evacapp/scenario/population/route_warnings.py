"""Where the route that a group is sent by is no way out for some of its people."""

from collections.abc import Iterator

import numpy as np

from evacapp.findings import Finding
from evacapp.grid.cells import Grid
from evacapp.scenario.population.destinations import Destination
from evacapp.scenario.routing.routes import Goal, Routes
from evacapp.study.schema.people import Group
from evacapp.text.advice import advised
from evacapp.text.message import tr, tr_noop


def going_back(grid: Grid, group: Group, way: Destination, cells: np.ndarray) -> Iterator[Finding]:
    """Name a stated door that those in some `cells` are already past."""
    if len(cells):
        place = grid.place(cells[len(cells) // 2])
        message = advised(
            tr(
                'Some of group "{group}" start on the side that {destination} leads to, as at {place}, and go round '
                "to pass through it.",
                group=group.name,
                destination=way.title,
                place=place,
            ),
            tr("Check which way it opens, or put them in a group with a route of their own."),
        )
        yield Finding("route-goes-back", "warning", message, place)


def diverted(
    routes: Routes, group: Group, cells: np.ndarray, way: Destination, legs: list[Goal], key: tuple[bool, float]
) -> Iterator[Finding]:
    """Name a stated exit, stair or door that some who are sent to it cannot use."""
    is_lost = ~routes.reaches(legs[0])[cells] | (len(legs) == 1 and bool(way.doors))
    if not (way.stated and is_lost.any()):
        return
    place = routes.grid.place(cells[is_lost][0])
    if key[0]:
        code, template = (
            "route-unreachable",
            tr_noop(
                'Some of group "{group}" have no way from {place} by {destination} that is wide enough and leads out, '
                "so they go another way."
            ),
        )
    else:
        code, template = (
            "route-not-step-free",
            tr_noop(
                'People of group "{group}" who cannot use stairs have no step-free way of their width from {place} to '
                "{destination}, so they go to another exit or a refuge."
            ),
        )
    message = advised(
        tr(template, group=group.name, place=place, destination=way.title),
        tr("Put them in a group with a route of their own."),
    )
    yield Finding(code, "warning", message, place)
