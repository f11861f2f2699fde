"""A scenario's changes in a few words each, for the window and for the report."""

from collections.abc import Callable

from evacapp.study.editing.scenario_changes import UNSAID_KEYS, WALL_KEYS, ScenarioChange
from evacapp.text.message import joined, tr

_USES = {"exits": tr("now an exit"), "doors": tr("now a door"), "refuges": tr("now a refuge")}


def change_words(change: ScenarioChange, title: str, key_words: Callable[[ScenarioChange, str], str]) -> str:
    """Such as "exit 1: moved by 2.00 m". `title` is that of its table, and `key_words` tells of any other key."""
    name = change.name or (tr("a doorway") if change.is_of_a_doorway else title)
    name = tr("{name} ({floor})", name=name, floor=change.floor) if change.floor else name
    if change.kind == "lost":
        return tr("{name} lost", name=name)
    if change.kind == "removed":
        return tr("{name} removed", name=name)
    if change.kind == "added" and change.is_of_a_doorway and change.line is not None:
        width = change.now.get("width")
        width = width if isinstance(width, int | float) else change.line.length
        return tr("{name} added, {width:.2f m} wide", name=name, width=width)
    if change.now.get("shut") and not change.was.get("shut"):
        return tr("{name} shut", name=name)
    keys, parts = [key for key in change.keys if key not in UNSAID_KEYS], []
    if change.is_of_a_doorway:  # Its opening follows its place and its width.
        parts += [_USES[change.table]] * bool(change.was_in)
        parts += [tr("moved by {shift:.2f m}", shift=change.shift)] * bool(change.shift)
        said = ["floor", *["line"] * bool(change.shift or "width" in keys)]
        keys = [key for key in keys if key not in said]
    elif change.table == "floors" and change.kind == "changed":
        if is_walled := bool(set(keys) & set(WALL_KEYS)):
            parts.append(tr("walls changed"))
        said = [*WALL_KEYS, *["rooms"] * is_walled]  # Rooms follow their walls.
        keys = [key for key in keys if key not in said]
    words = joined([*parts, *filter(None, (key_words(change, key) for key in keys))], ", ")
    if change.kind == "added":
        return tr("{name} added: {changes}", name=name, changes=words) if words else tr("{name} added", name=name)
    return tr("{name}: {changes}", name=name, changes=words) if words else tr("{name} changed", name=name)
