"""Turning edits of the table's rows into as few `[[groups]]` as will hold them. Nothing here imports Qt.

A group that is edited is cut into pieces, and pieces that are alike are put together again. Those that come from one
group are a *family*: "pupils", "pupils (1)" and so on. Different families are never joined, so a user's names last.
A group that the table has named after its use takes the name of its new use.
"""

import itertools
import json
import re
from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, field

from evacapp.findings import InputError
from evacapp.gui.titles import use_title
from evacapp.scenario.occupancy.schedule import OccupancyRow, Spot, group_of, shares_of
from evacapp.scenario.occupancy.survey import RoomSurvey
from evacapp.study.editing.edits import Data, is_floor_or_copy
from evacapp.study.schema.presets import LOADS
from evacapp.text.message import tr

SIZE_KEYS = ("count", "density", "load_factor")
_PLACE_KEYS = ("name", "floor", "room", "each_room")
_NUMBER = re.compile(r" \(\d+\)$")


@dataclass(frozen=True)
class RowEdit:
    """A change to one row. `None` leaves a thing as it is.

    `size` holds the keys that count its people, and is empty to remove them. An empty `profile` is the usual speed.
    """

    row: OccupancyRow
    size: Data | None = None
    profile: str | None = None


@dataclass
class _Piece:
    """People with the same `keys` in some spots: each spot by itself, or with one head count on each floor."""

    family: str
    keys: Data
    spots: list[Spot]
    shared_from: str = ""


@dataclass
class Regrouper:
    """Regroups a study's `data`, whose schedule is `rows`.

    New groups avoid the names that are `taken`. Those that are `named` elsewhere in the study are joined to no other.
    Afterwards, `parts` has the names of the groups that each edited group has become.
    """

    data: Data
    survey: RoomSurvey
    rows: Sequence[OccupancyRow]
    taken: Collection[str]
    named: Collection[str]
    parts: dict[str, list[str]] = field(default_factory=dict)

    def __post_init__(self) -> None:
        self._tables: dict[str, Data] = {table.get("name"): table for table in self.data.get("groups", ())}
        self._rows: dict[str, list[OccupancyRow]] = {}
        for row in (row for row in self.rows if row.group):
            self._rows.setdefault(row.name, []).append(row)

    def groups(self, edits: Sequence[RowEdit]) -> list[Data]:
        """The study's groups with the edits made."""
        by_key = {edit.row.key: edit for edit in edits if edit.row.name}
        touched = list(dict.fromkeys(name for *_, name in by_key))
        pieces = [piece for name in touched for piece in self._pieces(name, by_key)]
        pieces += [
            _Piece(_usual_name(edit.size), _changed({}, edit.size, edit.profile), [edit.row.spot])
            for edit in edits
            if edit.size and not edit.row.name
        ]
        pools: dict[tuple[str, str, str], _Piece] = {}
        for piece in pieces:
            pool = pools.setdefault(_kind(piece), _Piece(piece.family, piece.keys, [], piece.shared_from))
            pool.spots += piece.spots
        for name, rows in self._rows.items():
            own = _Piece(self._family(name), _keys(self._tables[name]), [row.spot for row in rows])
            if name not in touched and _kind(own) in pools and not any(row.is_shared for row in rows):
                pools[_kind(own)].spots += own.spots
                touched.append(name)
        made = [each for pool in pools.values() for each in self._laid_out(pool, touched)]
        return self._in_place(made, touched)

    def _family(self, name: str) -> str:
        return name if name in self.named else _NUMBER.sub("", name) or name

    def _pieces(self, name: str, edits: dict[tuple[str, str, str], RowEdit]) -> Iterator[_Piece]:
        keys, family, sharing = _keys(self._tables[name]), self._family(name), dict[object, list[OccupancyRow]]()
        is_unnamed = name != family == _usual_name(keys)
        for row in self._rows[name]:
            edit = edits.get(row.key, RowEdit(row))
            if edit.size is None and row.is_shared:
                sharing.setdefault((row.part, repr(_changed(keys, None, edit.profile))), []).append(row)
            elif edit.size != {}:
                own = _changed(keys, edit.size, edit.profile)
                yield _Piece(_usual_name(own) if is_unnamed else family, own, [row.spot])
        sizes = Counter(row.part for row in self._rows[name])
        for rows in sharing.values():
            own = _changed(keys, None, edits.get(rows[0].key, RowEdit(rows[0])).profile)
            if len(rows) == sizes[rows[0].part]:
                yield _Piece(family, own, [row.spot for row in rows], name)
            elif rows[0].is_drawn:
                message = tr(
                    'The rooms of group "{name}" share a head count that is drawn in each run, so they cannot be '
                    "parted. Change all of them, or give the group a plain count first.",
                    name=name,
                )
                raise InputError("study-invalid", message)
            else:
                for _, on_floor in itertools.groupby(rows, lambda row: row.floor):
                    yield from self._remainder(name, own, list(on_floor))

    def _remainder(self, name: str, keys: Data, rows: list[OccupancyRow]) -> Iterator[_Piece]:
        """Some of the rooms that shared a head count, each with the people that it had.

        A load factor is rounded up once for all of them. While that would give another number, the room that is most
        to blame is counted by itself.
        """
        group, family = group_of(keys | {"name": name}), self._family(name)
        while rows[1:]:
            spots, people = [row.spot for row in rows], [row.people or 0 for row in rows]
            own = keys | {"count": sum(people)} if "count" in keys else keys
            shares = shares_of(group, self.survey, spots, own.get("count"))
            if shares == people:
                yield from [_Piece(family, own, spots, name)] * any(people)
                return
            sign = 1 if sum(shares) < sum(people) else -1
            worst = max(rows, key=lambda row: sign * ((row.people or 0) - (row.area or 0) / (row.load_factor or 1)))
            rows.remove(worst)
            yield from self._remainder(name, keys, [worst])
        for row in (row for row in rows if row.people):
            is_same = shares_of(group, self.survey, [row.spot]) == [row.people]
            yield _Piece(family, keys if is_same else _changed(keys, {"count": row.people}, None), [row.spot])

    def _laid_out(self, pool: _Piece, touched: list[str]) -> Iterator[tuple[_Piece, Data]]:
        """Tables without names: a group's own if it has just these spots, or one for floors with the same rooms."""
        for name in touched:
            rows, table = self._rows[name], self._tables[name]
            if self._family(name) == pool.family and sorted(row.spot for row in rows) == sorted(pool.spots):
                is_parted = not pool.shared_from and any(row.is_shared for row in rows)
                place = {key: table[key] for key in _PLACE_KEYS[1:] if key in table}
                yield pool, place | ({"each_room": True} if is_parted else {}) | pool.keys
                return
        left = Counter(pool.spots)
        while left:
            alike: dict[tuple[str, ...], list[str]] = {}
            for floor, survey in (*self.survey.floors.items(), ("", None)):
                if rooms := tuple(room for room in (survey.rooms if survey else ()) if left[floor, room]):
                    alike.setdefault(rooms, []).append(floor)
                elif left[floor, ""]:
                    alike.setdefault(("",) * (1 if floor else 2), []).append(floor)  # Anywhere is no floor's like.
            for rooms, floors in alike.items():
                spots = list(dict.fromkeys(itertools.product(floors, rooms)))
                left -= Counter(spots)
                place = {"floor": _one_or_all(self._as_stated(floors))} if floors[0] else {}
                if rooms[0]:
                    place |= {"room": _one_or_all(rooms)} | ({} if pool.shared_from else {"each_room": True})
                yield _Piece(pool.family, pool.keys, spots), place | pool.keys

    def _as_stated(self, floors: list[str]) -> list[str]:
        """A repeated floor's own name stands for all its copies."""
        for name in (table.get("name") for table in self.data["floors"] if table.get("repeat", 1) != 1):
            copies = [floor for floor in self.survey.floors if is_floor_or_copy(self.data, floor, name)]
            if set(copies) <= set(floors):
                floors = list(dict.fromkeys(name if floor in copies else floor for floor in floors))
        return floors

    def _in_place(self, made: list[tuple[_Piece, Data]], touched: list[str]) -> list[Data]:
        """Each name stays with the table that has most of its people as they were. The other tables come last."""
        names: dict[int, str] = {}
        heirs: dict[str, list[int]] = {}
        for name in sorted(touched, key=lambda name: (len(name), name)):
            spots, keys = {row.spot for row in self._rows[name]}, _keys(self._tables[name])
            merit = {
                n: (_without(piece.keys, SIZE_KEYS) == _without(keys, SIZE_KEYS), piece.keys == keys, common)
                for n, (piece, _) in enumerate(made)
                if piece.family == self._family(name) and (common := len(spots.intersection(piece.spots)))
            }
            heirs[name] = sorted(merit, key=merit.__getitem__, reverse=True)
            names |= dict.fromkeys([n for n in heirs[name] if n not in names][:1], name)
        kept = {name: {"name": name} | made[n][1] for n, name in names.items()}
        groups = [
            kept.get(table.get("name"), table)
            for table in self.data.get("groups", ())
            if table.get("name") in kept or table.get("name") not in touched
        ]
        used = {*self.taken, *self._tables}
        for n, (piece, table) in enumerate(made):
            if n not in names:
                offers = (f"{piece.family[:190]} ({number})" for number in itertools.count(1))
                used.add(names.setdefault(n, next(name for name in offers if name not in used)))
                groups.append({"name": names[n]} | table)
        self.parts = {name: [names[n] for n in own] for name, own in heirs.items()}
        return groups


def _usual_name(keys: Data) -> str:
    return use_title(keys["load_factor"]) if keys.get("load_factor") in LOADS else tr("Occupants")


def _keys(table: Data) -> Data:
    """All but the name and the spots. Rooms that an area cuts are no spots, and stay."""
    return _without(table, [key for key in _PLACE_KEYS if key != "room" or "area" not in table])


def _without(table: Data, keys: Collection[str]) -> Data:
    return {key: value for key, value in table.items() if key not in keys}


def _kind(piece: _Piece) -> tuple[str, str, str]:
    return piece.family, json.dumps(piece.keys, sort_keys=True, default=str), piece.shared_from


def _changed(keys: Data, size: Data | None, profile: str | None) -> Data:
    """People who are counted keep their seats, and those of a load factor stand."""
    if size:
        keys = _without(keys, SIZE_KEYS if "count" in size else (*SIZE_KEYS, "seats")) | size
    if profile is not None:
        keys = _without(keys, ("profile", "speed")) | ({"profile": profile} if profile else {})
    return keys


def _one_or_all(names: Sequence[str]) -> str | list[str]:
    return list(names) if names[1:] else names[0]
