"""People's colours, which mean the same on both sides."""

from collections.abc import Callable, Sequence

import numpy as np

from evacapp.grid.frame import Frame
from evacapp.gui.backend.replaying.played import Trajectories
from evacapp.gui.plan.canvas import CanvasLegend
from evacapp.gui.plan.floor_drawing import category_colours, category_legend, scale_legend
from evacapp.gui.results.playing.interpolation import Throng
from evacapp.report.document.figures import Overlay
from evacapp.text.message import tr

COLOURINGS = {"group": tr("By group"), "speed": tr("By speed"), "exit": tr("By exit"), None: tr("No people")}
Inking = Callable[[Throng], np.ndarray]
"""Gives the RGBA colour of each of some people."""
_SPEEDS = Overlay(Frame((0, 0), 0, (0, 0)), np.zeros(0), tr("m/s"), (0.0, 1.6), less_is_worse=True)


def colouring_of(mode: str, runs: Sequence[tuple[Sequence[str], Trajectories]]) -> tuple[list[Inking], CanvasLegend]:
    """How to colour the people of some runs, each given with the names of its groups; and one legend for all."""
    if mode == "speed":
        return [lambda throng: _SPEEDS.colours(throng.speed)] * len(runs), scale_legend(tr("Speed"), _SPEEDS)
    own = [groups if mode == "group" else run.ways_out for groups, run in runs]
    names = list(dict.fromkeys(name for each in own for name in each))

    def inking(run: Trajectories, kinds: Sequence[str]) -> Inking:
        inks = category_colours(np.array([*map(names.index, kinds), -1]))  # The last is for those who take no exit.
        return lambda throng: inks[throng.group if mode == "group" else run.way_out[throng.person]]

    legend = category_legend(tr("Group") if mode == "group" else tr("Exit"), names)
    return [inking(run, kinds) for (_, run), kinds in zip(runs, own, strict=True)], legend
