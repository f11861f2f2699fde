"""Which level of a model each floor of a study stands for."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from evacapp.findings import InputError, Place
from evacapp.importers.hints import Hints
from evacapp.importers.ifc.levels import ModelLevel
from evacapp.importers.ifc.source.properties import attribute
from evacapp.importers.reader import StoreySource
from evacapp.importers.recognition.rooms.labels import unique_names
from evacapp.text.message import tr
from evacapp.text.wording import name_key, suggestion


def _storey_id(level: ModelLevel) -> str | None:
    return attribute(level.storey, "GlobalId")


def level_names(levels: Sequence[ModelLevel]) -> dict[ModelLevel, str]:
    """Each level has the name of its storey. Of several in a storey, all but the nearest add their height above it."""
    names = []
    for level in levels:
        nearest = min(
            (each for each in levels if _storey_id(each) == _storey_id(level)), key=lambda each: abs(each.above_storey)
        )
        name = level.storey_name
        names.append(name if level is nearest or not name else f"{name} {level.above_storey:+.2f}")
    return dict(zip(levels, unique_names([name or None for name in names], "level"), strict=True))


def level_hints(level: ModelLevel, levels: Sequence[ModelLevel], hints: Hints) -> Hints:
    """The hints that pick out a level among all of its model."""
    shares_storey = Counter(map(_storey_id, levels))[_storey_id(level)] > 1
    return replace(hints, storey=_storey_id(level), level=level.above_storey if shares_storey else None)


def chosen_levels(sources: Sequence[StoreySource], levels: Sequence[ModelLevel]) -> dict[ModelLevel, StoreySource]:
    """The level of each floor: by its `storey` and `level`, or else by its name."""
    chosen: dict[ModelLevel, StoreySource] = {}
    for source in sources:
        level = _level_of(source, levels)
        if level in chosen:
            message = tr(
                'floors "{one}" and "{other}" are the same level of {path}. Give each its own storey or level.',
                one=chosen[level].name,
                other=source.name,
                path=source.path,
            )
            raise InputError("storey-twice", message, Place(source.name))
        chosen[level] = source
    return chosen


def _level_of(source: StoreySource, levels: Sequence[ModelLevel]) -> ModelLevel:
    hints, names = source.hints, level_names(levels)
    wanted = hints.storey or source.name
    own = [each for each in levels if _storey_id(each) == wanted or name_key(each.storey_name) == name_key(wanted)]
    own = own or [each for each in levels if name_key(each.storey_name) == name_key(source.name) and _is_id(wanted)]
    own = own or [each for each in levels if name_key(names[each]) == name_key(wanted)]
    if not own and hints.storey is None and (hints.level is not None or len(levels) == 1):
        own = list(levels)
    if hints.level is not None:
        own = [each for each in own if abs(each.above_storey - hints.level) < 0.4]
    if not own:
        message = tr(
            'floor "{floor}": {path} has no floor in a storey "{storey}", or none at that level. State storey = "…". '
            "{hint}",
            floor=source.name,
            path=source.path,
            storey=wanted,
            hint=suggestion(source.name if _is_id(wanted) else wanted, names.values()),
        )
        raise InputError("storey-unknown", message, Place(source.name))
    return min(own, key=lambda each: abs(each.above_storey - (hints.level or 0.0)))


def _is_id(text: str) -> bool:
    """Some programs give a storey a new `GlobalId` at each export. It is then found by its floor's name."""
    return len(text) == 22 and " " not in text
