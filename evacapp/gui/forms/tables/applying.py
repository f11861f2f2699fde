"""Which of a table's keys apply, given its others, and what they are while they are not stated."""

from pydantic import BaseModel
from pydantic_core import to_jsonable_python

from evacapp.gui.modelled import is_model
from evacapp.study.editing.edits import Data, value_at
from evacapp.study.editing.places import as_list, idle_keys
from evacapp.study.glossary import Address, table_at
from evacapp.study.labels import HELPS, offered_keys
from evacapp.study.schema.analyses import Measure, Question
from evacapp.study.schema.behaviour.errands import DEVICES, StopTable
from evacapp.study.schema.criteria import Criteria, LocalLimit
from evacapp.study.schema.fire import FireTable
from evacapp.study.schema.floors import ABOUT_A_DRAWING, ABOUT_A_MODEL, FloorTable
from evacapp.study.schema.mchs.fire_risk import ControlPointTable, FireRiskTable
from evacapp.study.schema.passages import GradientTable, LandingTable, SlopeTable, StairTable
from evacapp.study.schema.people import Group
from evacapp.study.schema.simulation import Simulation

ONE_OF: dict[type[BaseModel], tuple[tuple[str, ...], ...]] = {
    Group: (("room", "area", "positions", "file"), ("count", "density", "load_factor"), ("speed", "profile")),
    FloorTable: (("drawing", "walkable"),),
    FireTable: (("fds", "cfast", "table"),),
    StopTable: (("room", "point"),),
    LandingTable: (("line", "door"),),
    Measure: (("line", "area", "stair"),),
    ControlPointTable: (("door", "point"),),
    LocalLimit: (("room", "stair"),),
}
"""The sets of keys of which a table has one. The first of each is offered while it has none."""
BOOKKEEPING = (
    "anchors",
    "elements",
    "checksum",
    "path_levels",
    "accept",
    "reject",
    "door_names",
    "room_names",
    "former_line",
)
"""What the program writes for itself. It stays folded away though it is stated."""
_RECORDS = ("former_line", "path_levels", "door_names", "room_names", "shut")
"""What only an edit on the plan or an import gives a value. There is nothing to show until then."""
_SET_BY_A_MODEL = ("units", "scale", "anchors", "elevation", "height", "repeat")
_ABOUT_FDS = ("offset", "angle", "elevation", "fds_visibility_factor", "mass_extinction", "intensity_ratio")
_HELP = ("assisted_by", "device", "helpers")
_MODEL_TABLES = {"sigma_paper": "sigma-paper", "continuum": "continuum", "social_force": "social-force"}


def alternatives(table: type[BaseModel], name: str) -> tuple[str, ...]:
    """The set of keys of which a key is one, or only itself."""
    return next((names for names in ONE_OF.get(table, ()) if name in names), (name,))


def values_at(data: Data, address: Address) -> Data:
    """The keys that the table at an address states. A group also has those whom it helps."""
    values = dict(table) if isinstance(table := value_at(data, address), dict) else {}
    if table_at(address) is Group and "name" in values:
        helped = [group.get("name") for group in data["groups"] if group.get("assisted_by") == values["name"]]
        values |= {HELPS.name: helped} if helped else {}
    return values


def idle(data: Data, address: Address) -> set[str]:
    """The keys that do not apply to the table at an address, as it stands."""
    table, values = table_at(address), values_at(data, address)
    found = idle_keys(str(address[-2]), values) if table in (StairTable, SlopeTable) else set()
    found |= {name for name in _RECORDS if name in offered_keys(table) and name not in values}
    return found | {name for names, applies in _conditions(table, values, data) if not applies for name in names}


def _conditions(table: type[BaseModel], values: Data, data: Data) -> list[tuple[tuple[str, ...], object]]:
    """Some keys, each time with whether they apply."""
    has, is_helped = values.get, any(values.get(name) for name in _HELP)
    by_table: dict[type[BaseModel], list[tuple[tuple[str, ...], object]]] = {
        Group: [
            (("count", "density", "load_factor", "seats"), not has("file")),
            (("density", "load_factor"), not (has("seats") or has("positions"))),
            (("each_room",), has("room")),
            (("seats",), not has("positions")),
            (("preparation", "handover", "priority"), is_helped),
            (("itinerary", "arrives", "evacuates", "party_size", HELPS.name), not is_helped),
            (("fetches",), has(HELPS.name)),
            ((*_HELP, "itinerary", "via", "party_size"), not has(HELPS.name)),
            ((*_HELP, HELPS.name), not has("itinerary")),
            (("arrival_flow",), "arrives" in values),
            (("via",), not has("itinerary")),
            (("lift_share", "lift_wait"), data.get("lifts")),
            (("turn_back_visibility",), has("avoid_smoke")),
        ],
        FloorTable: [
            (("confirmed", *ABOUT_A_DRAWING), not has("walkable")),
            (ABOUT_A_MODEL, is_model(values)),
            (_SET_BY_A_MODEL, not is_model(values)),
        ],
        FireTable: [
            (_ABOUT_FDS, has("fds")),
            (("cfast_devices", "compartments"), has("cfast")),
            (("interpolate",), not has("fds")),
            (("small_rooms",), has("rule")),
        ],
        StairTable: [
            (("turn", "well", "landing_length", "widths"), has("kind") not in ("escalator", "walkway")),
            (("guessed",), False),
        ],
        StopTable: [(("at_once",), "wait" in values)],
        Measure: [(("floor",), not has("stair"))],
        LocalLimit: [(("floor",), not has("stair"))],
        Criteria: [(("platform_floors",), has("rule") == "nfpa130")],
        FireRiskTable: [(("fire_floor",), has("fire_room"))],
        Question: [
            (("exit",), has("ask") == "least-width"),
            (("group",), has("ask") == "least-staff"),
            (("key", "values"), has("ask") == "sweep"),
        ],
        Simulation: [((name,), model in as_list(has("model"))) for name, model in _MODEL_TABLES.items()],
    }
    return by_table.get(table, [])


def called_for(table: type[BaseModel], values: Data) -> set[str]:
    """Keys that are rare elsewhere, but usual in this table wherever they apply."""
    if table is Group:
        return {"fetches", "preparation", *(_HELP if any(values.get(name) for name in _HELP) else ())}
    return set(_MODEL_TABLES) if table is Simulation else set()


def defaults(table: type[BaseModel], values: Data) -> Data:
    """What each key is while it is not stated: by the table's preset, rule or device, or else by default."""
    keys = offered_keys(table)
    found = {name: to_jsonable_python(key.default, exclude_none=True) for name, key in keys.items()}
    if fill_in := getattr(table, "_from_preset", None) or getattr(table, "_from_rule", None):
        stated = {name: values[name] for name in ("name", "preset", "rule") if name in values}
        found |= {name: value for name, value in to_jsonable_python(fill_in(stated)).items() if name not in stated}
    if table is Group and (device := DEVICES.get(str(values.get("device")))):
        is_same_on_stairs = device.helpers == device.helpers_on_stairs
        found |= {"helpers": device.helpers if is_same_on_stairs else None, "preparation": device.preparation}
    if table is Group and not values.get("device"):
        found["helpers"] = 1 if values.get("assisted_by") else None
    if issubclass(table, GradientTable) and values.get("kind", "steps") in keys["kind"].choices:
        riser, tread = table.model_construct(name="", kind=values.get("kind", "steps")).gradient
        found |= {"riser": round(riser, 3), "tread": round(tread, 3)}
    return found | ({"width": None} if table is StairTable else {})
