"""Small models whose every measure is known, and ways to read them."""

import shapely

import evacapp
from evacapp.study.assembly.building import assemble
from evacapp.study.editing.draft import draft_study
from floorplans.model import Model

HEIGHT = 3.4
"""Of a storey: 20 risers of 0.17 m."""
STAIR_START = (2.0, 7.4)


def walls(model, name, box=(0, 0, 12, 8), *, height=HEIGHT - 0.2, **more):
    """Walls 0.2 m thick round a box, which is their inner face. They run anticlockwise: the inside is on the left."""
    left, bottom, right, top = box
    lines = {
        "south": ((left - 0.2, bottom - 0.1), (right + 0.2, bottom - 0.1)),
        "east": ((right + 0.1, bottom), (right + 0.1, top)),
        "north": ((right + 0.2, top + 0.1), (left - 0.2, top + 0.1)),
        "west": ((left - 0.1, top), (left - 0.1, bottom)),
    }
    for side, line in lines.items():
        model.wall(f"{name}/{side}", *line, height=height, **more)


def hall(*, exit_at=(6, 0), exit_width=1.2, **options):
    """One room of 12 by 8 m, with an exit in its south wall."""
    model = Model(**options)
    model.storey("Ground", 0)
    model.slab("floor", (-0.2, -0.2, 12.2, 8.2))
    walls(model, "ground")
    model.roof("roof", (-0.2, -0.2, 12.2, 8.2), top=HEIGHT)
    if exit_at:
        model.door("front", "ground/south", exit_at, width=exit_width, swing=-1)
    return model


def two_storeys(*, stair=None, roof=True, **options):
    """Two such rooms, and a straight stair 1.2 m wide that climbs east along the north wall."""
    model = Model(**options)
    model.storey("Ground", 0)
    model.slab("floor", (-0.2, -0.2, 12.2, 8.2))
    walls(model, "ground")
    model.door("front", "ground/south", (6, 0), width=1.2, swing=-1)
    well = (stair or (lambda made: made.stair("stair", STAIR_START, 0, rise=HEIGHT, risers=20)))(model)
    model.storey("First", HEIGHT)
    model.slab("upper floor", (-0.2, -0.2, 12.2, 8.2), holes=shapely.get_parts(well).tolist())
    walls(model, "first")
    if roof:
        model.roof("roof", (-0.2, -0.2, 12.2, 8.2), top=HEIGHT)
    return model


def unfilled(door):
    """Leave only the opening of a door."""
    door.file.remove(door.FillsVoids[0])
    door.file.remove(door)


def drafted(model, folder, name="model.ifc"):
    return draft_study(model.save(folder / name), study_path=folder / "study.toml")


def study_of(folder, text):
    (folder / "study.toml").write_text(text, "utf-8")
    return evacapp.load(folder / "study.toml")


def built(folder, text):
    """The building and the findings of a study's text."""
    return assemble(study_of(folder, text))


def floor_table(more="", name="Ground"):
    return f'[[floors]]\nname = "{name}"\ndrawing = "model.ifc"\n{more}\n'


def finding(findings, code):
    """The only finding with a code."""
    [found] = [each for each in findings if each.code == code]
    return found


def codes(findings):
    return {each.code for each in findings}


def middles(doors):
    return sorted(tuple(round(at, 1) for at in door.line.centroid.coords[0]) for door in doors)
