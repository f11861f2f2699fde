"""How a kind of finding is put to the engineer, and what can be done about it. Nothing here imports Qt."""

from dataclasses import dataclass
from typing import Literal

from evacapp.text.message import tr


@dataclass(frozen=True)
class Remedy:
    """Something to do about a finding. One that `is_safe` errs towards a longer time.

    | kind | `value` |
    |---|---|
    | point | the list of its floor that takes its point |
    | layers | the role that its layers are given |
    | floor | the key of its floor to go to |
    | entry | "list.key": a key of the entry that it names |
    | omit | nothing: the model's stair that it names is left out |
    | table | "table.key" |
    | tool | the name of a drawing tool |
    | command | the name of a command of the window |
    """

    title: str
    kind: Literal["point", "layers", "floor", "entry", "omit", "table", "tool", "command"]
    value: str
    is_safe: bool = False


@dataclass(frozen=True)
class Topic:
    """The question for a kind of finding. Its `weight` grows with how much a wrong guess could shorten the time.

    `keep` is the answer that lets a guess stand. Like findings are asked `together` for the whole building, or for each
    floor. Where the guess `leaves_out` floor, a large or a named space is asked about alone.
    """

    weight: int
    title: str
    advice: str
    keep: str = tr("That is right")
    remedies: tuple[Remedy, ...] = ()
    together: Literal["building", "floor"] = "building"
    leaves_out: bool = False
    is_keeping_safe: bool = False


CHECK_PEOPLE = Remedy(tr("Check the people"), "command", "add-people")
DRAW_DOOR = Remedy(tr("Draw the doorway"), "tool", "opening")
DRAW_EXIT = Remedy(tr("Draw an exit"), "tool", "exit")
DRAW_STAIR = Remedy(tr("Draw a stair"), "tool", "stair")
DRAW_WALL = Remedy(tr("Draw the missing wall"), "tool", "wall")
SHOW_DRAWING = Remedy(tr("Open the Drawing panel"), "command", "show-drawing")
SHOW_STUDY = Remedy(tr("Open the Study panel"), "command", "show-study")
