"""The cases of the keys for doses and for CFAST's output."""

from tests.fire.runs import Slice, write_run
from tests.fire.zone_runs import compartments, devices
from tests.keys.bases import FDS, STOREYS, WALKER, merged
from tests.keys.effects import changes, laxer, named, stricter

_TIMED = merged(WALKER, timeline={"detection": 30})
_GASES = merged(_TIMED, fire={"table": "gases.csv"}, criteria={"percentile": 50, "confidence": 50})


def write_dose_files(folder):
    rows = (f"ground,{time},50,1000,2,19,90\n" for time in (0, 900))
    (folder / "gases.csv").write_text("room,time,temperature,co,co2,o2,hcl\n" + "".join(rows))
    (folder / "bar.csv").write_text((folder / "gases.csv").read_text().replace("ground", "bar"))
    for name, pace in (("slow", 200), ("quick", 100)):
        rooms = {"ground": {"HGT": lambda t, pace=pace: 3.01 - t / pace, "ULT": 80}, "kitchen": {"ULT": 80}}
        (folder / f"{name}_compartments.csv").write_text(compartments(rooms | {"pantry": {}}))
    rooms = {"ground": {"HGT": lambda t: 3.01 - t / 200, "ULT": 80}, "bar": {"ULT": 80}}
    (folder / "rooms_compartments.csv").write_text(compartments(rooms))
    (folder / "slow_devices.csv").write_text(devices({"up": lambda t: t / 20}))
    (folder / "radiant").mkdir()
    write_run(folder / "radiant", Slice("INTEGRATED INTENSITY", lambda t: 1.7 + t / 20))


def _zoned(base=_TIMED, **table):
    tables = {"compartments": [table]} if table else {}
    return merged(base, fire={"cfast": "slow_compartments.csv", **tables})


def _fails(before, after):
    return (before.verdict, after.verdict) == ("met", "not met")


def _doses(result):
    return [round(dose.design, 4) for dose in result.outcomes[0].doses]


CASES = {
    "criteria.toxic_dose": (_GASES, 0.01, _fails),
    "criteria.heat_dose": (_GASES, 0.001, _fails),
    "criteria.fic": (_GASES, 0.05, _fails),
    "fire.dose_method": (_GASES, "iso-13571", changes(_doses)),
    "fire.clothing": (_GASES, "light", changes(_doses)),
    "fire.dose_replaces": (merged(_GASES, criteria={"toxic_dose": 0.3}, fire={"fed": 0.05}), ["fed"], laxer),
    "fire.clean_air": (
        merged(_GASES, criteria={"toxic_dose": 0.3}, fire={"table": "bar.csv"}),
        "ground",
        lambda before, after: (before.verdict, after.verdict) == ("inconclusive", "met"),
    ),
    "fire.intensity_ratio": (merged(FDS, fire={"fds": "radiant/room.smv"}), 2, stricter),
    "fire.cfast": (_zoned(), "quick_compartments.csv", stricter),
    "fire.cfast_devices": (_zoned(), "slow_devices.csv", named("cfast-target-unused")),
    "fire.compartments.name": (_zoned(name="pantry", rooms="bar"), "kitchen", stricter),
    "fire.compartments.rooms": (_zoned(name="kitchen", rooms="bar"), "lobby", stricter),
    "fire.compartments.floor": (
        _zoned(
            STOREYS | {"floors": [each | {"rooms": WALKER["floors"][0]["rooms"]} for each in STOREYS["floors"]]},
            name="kitchen",
            rooms="lobby",
            floor="ground",
        ),
        "first",
        changes(lambda result: [each.place for each in result.findings if each.code == "place-untenable"]),
    ),
    "fire.compartments.elevation": (_zoned(name="ground"), -0.5, stricter),
    "fire.compartments.unoccupied": (
        _TIMED | {"fire": {"cfast": "rooms_compartments.csv", "compartments": [{"name": "bar"}]}},
        True,
        laxer,
    ),
    "fire.compartments.targets": (
        merged(_zoned(name="ground"), fire={"cfast_devices": "slow_devices.csv"}),
        "up",
        stricter,
    ),
}
