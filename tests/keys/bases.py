"""Small studies, and the files that they name, in which one key or another matters."""

import numpy as np
from PIL import Image
from shapely import box, union_all

from floorplans.model import Model
from tests.fire.runs import Slice, smoke, write_run
from tests.importers import drawings
from tests.report.word_files import firm_template


def merged(base, **tables):
    """A study with keys added to the first entry of some lists, or to some tables."""
    study = dict(base)
    for name, keys in tables.items():
        if isinstance(keys, list):
            study[name] = keys
        elif isinstance(base.get(name), list):
            study[name] = [base[name][0] | keys, *base[name][1:]]
        else:
            study[name] = base.get(name, {}) | keys
    return study


OUTLINE, WEST_END, MIDDLE = box(0, 0, 12, 6), box(0, 0, 4, 6), box(5, 0, 8, 6)
EAST, WEST, ACROSS, GAP = [[12, 2], [12, 4]], [[0, 2], [0, 4]], [[6, 0], [6, 6]], [[6, 2], [6, 4]]
NARROW_EAST = [[12, 2], [12, 2.8]]
ROOMS = [{"name": "bar", "area": WEST_END}, {"name": "lobby", "area": box(8, 0, 12, 6)}]

HALL = {
    "floors": [{"name": "ground", "walkable": OUTLINE, "rooms": ROOMS}],
    "exits": [{"name": "east", "line": EAST}],
    "groups": [{"name": "guests", "count": 40, "room": "bar"}],
    "criteria": {"time_limit": 300},
    "checks": {"hand_calculation": False},
    "simulation": {"runs": 2},
}
TWO_EXITS = merged(HALL, exits=[{"name": "west", "line": WEST}, {"name": "east", "line": EAST}])
WALKER = merged(HALL, groups=[{"name": "guest", "positions": [[1, 3]]}])
DIVIDED = merged(HALL, floors={"walls": [ACROSS], "doorways": [GAP]}, doors=[{"name": "inner", "line": GAP}])
SHELTER = merged(HALL, refuges=[{"name": "lobby door", "line": WEST, "capacity": 50}], groups={"exit": "lobby door"})
SLOPED = merged(WALKER, slopes=[{"name": "aisle", "area": MIDDLE}])
PERIODIC = merged(
    TWO_EXITS,
    absorbers=[{"name": "ring", "lines": [[[12, 4.5], [12, 6]]], "emitter": WEST_END}],
    simulation={"model": "sigma-paper", "time_cap": 30},
    groups={"room": "lobby"},
)
PROFILED = merged(WALKER, groups={"profile": "guest"}, profiles=[{"name": "guest"}])

_LANDINGS = [{"floor": "first", "line": WEST}, {"floor": "ground", "line": WEST}]
STOREYS = merged(
    HALL,
    floors=[
        {"name": "ground", "walkable": OUTLINE, "rooms": ROOMS, "height": 3},
        {"name": "first", "walkable": OUTLINE, "rooms": ROOMS},
    ],
    exits={"floor": "ground"},
    stairs=[{"name": "stair", "width": 2, "landings": _LANDINGS}],
    groups={"floor": "first"},
)
TOWER = merged(
    STOREYS,
    floors=[{"name": "upper", "walkable": OUTLINE, "rooms": ROOMS, "elevation": 3, "height": 3, "repeat": 2}],
    exits=[],
    stairs={"landings": [{"floor": "upper", "line": WEST}], "exit_width": 2, "exit_drop": 3},
    groups={"floor": "upper"},
)
TWO_FLOORS = merged(STOREYS, exits=[*STOREYS["exits"], {"name": "bridge", "line": EAST, "floor": "first"}])
CLIMB = merged(STOREYS, exits={"floor": "first"}, groups={"floor": "ground"})

OFFICE = merged(
    HALL,
    floors=[{"name": "ground", "drawing": "office.dxf"}],
    exits=[],
    groups=[{"name": "staff", "count": 60, "room": "Hall"}],
)
UNNAMED = merged(OFFICE, floors={"drawing": "extras.dxf"})
MODELLED = merged(OFFICE, floors={"drawing": "split.ifc", "storey": "low"}, groups={"room": [], "count": 3})
EXIT_ID, ROOM_ID = "0" * 21 + "1", "0" * 21 + "2"

_ROOM = {
    "floors": [{"name": "ground", "walkable": box(0, 0, 8, 4)}],
    "exits": [{"name": "door", "line": [[8, 1], [8, 2.2]]}],
}
FDS = merged(HALL | _ROOM, groups=[{"name": "guest", "positions": [[1, 2.2]]}], fire={"fds": "sloping/room.smv"})
TABLE = merged(WALKER, fire={"table": "fire.csv"}, timeline={"detection": 30})


def with_model(model, base=HALL, **parameters):
    return merged(base, simulation={"model": model, "runs": 1, model.replace("-", "_"): parameters})


def write_files(folder):
    drawings.office(folder / "office.dxf")
    drawings.office(folder / "turned.dxf", drawings.Style(turn=30))
    _office_with_extras(folder / "extras.dxf")
    _office_with_yard(folder / "yard.dxf")
    _split_levels(folder / "split.ifc")
    bare = drawings.new_sheet()
    drawings.rectangle(bare, (0, 0, 30, 20), "A-WALL")
    bare.add_line((0, 8), (0, 12), **drawings.on("EXIT"))
    drawings.save(bare, folder / "bare.dxf", drawings.Style(unit="m", header="m"))
    (folder / "few.csv").write_text("x,y\n1,3\n")
    (folder / "late.csv").write_text("x,y,pre_evacuation\n1,3,60\n")
    header = "room,time,extinction,temperature,radiation,fed,fic\n"
    for name, last in (("fire.csv", 1000), ("fast.csv", 500)):
        shares = np.linspace(0, 1, 101)
        rows = [f"ground,{s * last:g},{s * 1.5:g},{20 + s * 45:g},{s * 3:g},{s * 0.4:g},{s * 0.4:g}\n" for s in shares]
        (folder / name).write_text(header + "".join(rows))
    z, y, x = np.meshgrid(np.arange(13), np.arange(5), np.arange(9), indexing="ij")
    runs = {
        "sloping": Slice(smoke().quantity, lambda t: t * (1 + x + y + z) / 5000, extent=(0, 8, 0, 4, 0, 12)),
        "even": Slice(smoke().quantity, lambda t: t / 50),
        "visibility": Slice("SOOT VISIBILITY", lambda t: 30 - t / 12),
        "density": Slice("SOOT DENSITY", lambda t: t * 3e-7),
    }
    for name, piece in runs.items():
        (folder / name).mkdir()
        write_run(folder / name, piece)
    Image.new("RGB", (8, 8), "navy").save(folder / "logo.png")
    firm_template().save(folder / "firm.docx")


def _office_with_extras(path):
    """Each layer whose name says nothing holds something that has a meaning once it is given a role."""
    space = drawings.new_sheet()
    drawings.draw_office(space, drawings.Style())
    drawings.draw_outlines(space, union_all([box(7, 7.4, 13, 7.6)]), "A-ANNO-BAFFLE")
    drawings.rectangle(space, (6.5, 8.5, 13.5, 8.7), "A-WALL-PART")
    space.query('TEXT[text=="Office A"]')[0].dxf.layer = "A-ANNO-DIMS"
    space.add_line((18, 0.1), (18, 3.65), **drawings.on("A-WALL"))
    space.add_line((2, 12), (3.8, 12), **drawings.on("A-ANNO-MARK"))
    drawings.draw_door(space, ((5, 12), (6.8, 12), 1, 2), layer="A-ANNO-SWING")
    drawings.draw_door(space, ((15, 12), (16.8, 12), 1, 2))
    for n in range(10):
        drawings.rectangle(space, (1 + 0.5 * n, 9, 1.48 + 0.5 * n, 9.45), "A-ANNO-BOXES")
        space.add_line((16 + 0.1 * n, 8), (16 + 0.1 * n, 9.2), **drawings.on("A-ANNO-LINES"))  # Too close for treads.
    drawings.save(space, path)


def _split_levels(path):
    """Three halls side by side, each with an exit: two levels of the storey "low", and one of the storey "high"."""
    model = Model()
    for storey, elevation, base, left, right in (
        ("low", 0, 0, 0, 10),
        ("low", 0, 0.6, 12, 20),
        ("high", -0.6, 0, 22, 28),
    ):
        model.storey(storey, elevation)
        outline, corners = (left, 0, right, 6), [(left, 0), (right, 0), (right, 6), (left, 6), (left, 0)]
        model.slab(f"slab {left}", outline, top=base)
        model.roof(f"roof {left}", outline, top=base + 3)
        for side in range(4):
            model.wall(f"wall {left} {side}", corners[side], corners[side + 1], base=base)
        door = model.door(f"door {left}", f"wall {left} 0", (left + 2, 0))
        if not left:
            occupancy = {"Pset_SpaceOccupancyRequirements": {"OccupancyNumber": 20}}
            hall = model.space("hall", (0.1, 0.1, 9.9, 5.9), properties=occupancy)
            door.GlobalId, hall.GlobalId = EXIT_ID, ROOM_ID
    model.save(path)


def _office_with_yard(path):
    space = drawings.new_sheet()
    drawings.draw_office(space, drawings.Style())
    drawings.draw_walls(
        space, drawings.Style(), walls=[((0, 12), (0, 18)), ((0, 18), (20, 18)), ((20, 18), (20, 12))], gaps=[]
    )
    space.add_text("Courtyard", height=0.25, **drawings.on("A-AREA-IDEN")).set_placement((10, 15))
    drawings.save(space, path)
