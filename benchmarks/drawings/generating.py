"""Whole buildings by seed. Every third seed is held out: it may use styles of its own, and is never tuned on."""

from functools import partial
from pathlib import Path
from random import Random
from typing import Any

import shapely

from benchmarks.drawings import views
from benchmarks.drawings.buildings import Building, Storey, annex_by_lot, building_by_lot
from benchmarks.drawings.pen import Pen
from benchmarks.drawings.sheets import View, add_to_truth, write_sheet
from benchmarks.drawings.styles import Style, style_by_lot


def generate(out: Path, seeds: range) -> None:
    """Write each seed's drawings and their truth to `tuning` or `held-out` in a folder."""
    for seed in seeds:
        held_out = seed % 3 == 2
        folder = out / ("held-out" if held_out else "tuning")
        add_to_truth(folder, _write_building(folder, seed, held_out=held_out))


def _write_building(folder: Path, seed: int, *, held_out: bool) -> list[dict[str, Any]]:
    lot, name = Random(f"building {seed}"), f"seed-{seed:03}"
    style, building = style_by_lot(lot, held_out=held_out), building_by_lot(lot)
    annex = annex_by_lot(lot, building.storeys[0]) if lot.random() < 0.15 else None
    plans = [_plan(building, level, None if level else annex, style) for level in range(len(building.storeys))]
    others = []
    if "services" in style.extras:
        others.append(View(style.word("services"), plans[0].extent, partial(_services, building), style.turn))
    front = shapely.box(-2, -0.5, building.axes[-1] + 2, len(plans) * views.HEIGHT + 1.5)
    for kind, draw in (("section", views.draw_section), ("elevation", views.draw_elevation)):
        if kind in style.extras:
            others.append(View(style.word(kind), front, partial(draw, building=building)))
    shapes = [stair.shape for stair, _, _ in building.storeys[0].stairs]
    about = {"building": name, "stair_shapes": shapes, "detached_wing": annex is not None}
    sheets = {name: plans + others}
    if style.arrangement == "files" and len(plans) > 1:
        sheets = {f"{name}-level-{level}": [plan, *others * (level == 0)] for level, plan in enumerate(plans)}
    return [write_sheet(folder / f"{stem}.dxf", shown, style, lot) | about for stem, shown in sheets.items()]


def _plan(building: Building, level: int, annex: Storey | None, style: Style) -> View:
    storey = building.storeys[level]

    def draw(pen: Pen) -> views.Marked:
        marked = views.draw_plan(pen, building, storey, level)
        if annex:
            marked["exits"] += views.draw_plan(pen, building, annex, level)["exits"]
        views.draw_setting_out(pen, building, storey)
        return marked

    taken = [storey.outline.buffer(0.3), *([annex.outline.buffer(0.3)] if annex else [])]
    taken += [shapely.Point(door.middle).buffer(3 if door.porch else 1.2) for door in storey.openings if door.is_exit]
    if {"dimensions", "grid"} & set(style.extras):
        left, bottom, right, top = storey.outline.bounds
        taken.append(shapely.box(left - 4.5, bottom - 4.5, right + 1, top + 1))
    return View(style.word(level), shapely.union_all(taken), draw, style.turn)


def _services(building: Building, pen: Pen) -> None:
    views.draw_plan(pen, building, building.storeys[0], 0, services=True)
