"""The text of a drafted study."""

from pathlib import Path
from typing import Any

import tomlkit

from evacapp.building import Floor
from evacapp.study.assembly.anchors import anchors_of
from evacapp.study.editing.offered_groups import offered_groups, rooms_in_no_group
from evacapp.study.schema.floors import FloorTable
from evacapp.text.message import joined, tr
from evacapp.text.wording import listed, point_text

_STAIR = """\
# [[stairs]]
# name = "stair A"
# width = 1.2
# landings = [
#     {{ floor = {0}, line = [[0.0, 0.0], [1.2, 0.0]] }},
#     {{ floor = {1}, line = [[0.0, 0.0], [1.2, 0.0]] }},
# ]
"""  # not translated
_SHAPED_STAIR = """\
# [[stairs]]
# name = "stair B"
# width = 1.2
# floors = [{0}]
# shape = "dog-leg"
# start = [0.0, 0.0]
# direction = 90
"""  # not translated
_EXAMPLES = """\
# [[exits]]
# name = "side door"{floor}
# line = [[0.0, 0.0], [1.2, 0.0]]

# [[groups]]
# name = "occupants"{floor}
# count = {count}{seats}
# pre_evacuation = {{ distribution = "uniform", min = 30, max = 90 }}

# [criteria]
# time_limit = 300
"""  # not translated


def _toml(value: Any) -> str:
    if isinstance(value, dict):
        return f"{{ {', '.join(f'{key} = {_toml(each)}' for key, each in value.items())} }}"
    return tomlkit.item(value).as_string()


def _comment(text: str) -> str:
    return f"# {' '.join(text.split())}"


def study_text(
    plan: Path,
    tables: tuple[FloorTable, ...],
    floors: tuple[Floor, ...],
    stairs: list[dict[str, Any]],
    *,
    needs_stairs: bool,
) -> str:
    """The study file, with comments that say what to check and what to add."""
    title = " ".join("".join(letter if letter.isprintable() else " " for letter in plan.stem).split())
    title = title or tr("Study")
    lines = [
        _comment(tr("Drafted from the drawing. Lengths are in metres and times in seconds.")),
        "format = 1",
        f"title = {_toml(title)}",
    ]
    for table, floor in zip(tables, floors, strict=True):
        lines += ["", *_floor_text(table, floor)]
    for keys in stairs:
        lines += ["", *_stair_text(keys)]
    lines.append("")
    if needs_stairs:
        advice = tr("A stair has a landing on each floor that it serves: the line across which people step onto it.")
        lines += [_comment(advice), _STAIR.format(*(_toml(floor.name) for floor in floors))]
        advice = tr("Or it has a shape, which climbs from the middle of its lowest riser in a direction, in degrees.")
        lines += [_comment(advice), _SHAPED_STAIR.format(", ".join(_toml(floor.name) for floor in floors))]
    seats = len(floors[0].seats)
    examples = _EXAMPLES.format(
        floor=f"\n# floor = {_toml(floors[0].name)}" * (len(floors) > 1),
        count=seats or max(1, round(floors[0].walkable.area / 10)),
        seats="\n# seats = true" * bool(seats),
    )
    advice = tr("An exit that the drawing does not show. The length of its line is its clear width.")
    return "\n".join([*lines, _comment(advice), examples])


def _stair_text(keys: dict[str, Any]) -> list[str]:
    lines = ["[[stairs]]"]
    for key, value in keys.items():
        if key in ("path", "landings"):
            lines += [f"{key} = [", *(f"    {_toml(entry)}," for entry in value), "]"]
        else:
            advice = f"  {_comment(tr('remove this line once you have checked the stair'))}" * (key == "guessed")
            lines.append(f"{key} = {_toml(value)}{advice}")
    return lines


def _floor_text(table: FloorTable, floor: Floor) -> list[str]:
    stated = table.model_dump(mode="json", exclude_defaults=True)
    elements, rejected = stated.pop("elements", ()), stated.pop("reject", ())
    lines = ["[[floors]]", *(f"{key} = {_toml(value)}" for key, value in stated.items() if key != "layers")]
    if roles := [f"{role} = {_toml(list(names))}" for role, names in table.layers if names]:
        lines.append(f"layers = {{ {', '.join(roles)} }}")
    advice = tr("true once you have checked the preview and the findings")
    lines.append(f"confirmed = false  {_comment(advice)}")  # not translated
    choices = (
        (
            "reject",
            tr("These doors are taken for exits. Uncomment any that is not one."),
            [door for door in floor.exits if door.guessed],
        ),
        ("accept", tr("These openings are kept shut. Uncomment any that is an exit."), floor.openings),
    )
    for key, advice, doors in choices:
        chosen = [f"    {point_text(point)}," for point in rejected if key == "reject"]
        if doors or chosen:
            lines += [*[_comment(advice)] * bool(doors), f"{key} = [", *chosen]
            for door in doors:
                label = tr("{name}, {width:.2f m}", name=door.name, width=door.width)
                lines.append(f"    # {point_text(door.line.centroid.coords[0])},  {_comment(label)}")
            lines.append("]")
    if elements:
        lines.append(_comment(tr("These keep the names when the model is revised, and show what has changed.")))
        lines += ["elements = [", *(f"    {_toml(each)}," for each in elements), "]"]
    elif anchors := anchors_of(floor, turn=table.turn, shift=table.shift):
        lines.append(_comment(tr("These keep the numbered names in their places when the drawing is revised.")))
        lines.append(
            f"anchors = {{ {', '.join(f'{_toml(name)} = {point_text(at)}' for name, at in anchors.items())} }}"
        )
    return lines


def offered_groups_text(floors: tuple[Floor, ...]) -> str:
    """The groups that a model suggests, commented out."""
    text = ""
    if groups := offered_groups(floors):
        advice = tr("From the occupancies and uses of the model's spaces. Check each, and uncomment it.")
        if empty := rooms_in_no_group(floors, groups):
            advice = joined([advice, tr("These rooms are in none: {names}.", names=listed(empty, most=200))])
        text += "\n".join(["", _comment(advice), *(line for group in groups for line in _group_text(group))])
    return text


def _group_text(keys: dict[str, Any]) -> list[str]:
    return ["# [[groups]]", *(f"# {key} = {_toml(value)}" for key, value in keys.items()), ""]
