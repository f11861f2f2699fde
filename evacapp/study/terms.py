"""What a report calls those keys of a study that its warnings speak of."""

from evacapp.text.message import tr

_TERMS = {
    "absorbers": tr("absorbers"),
    "alarm": tr("alarm time"),
    "angle": tr("rotation of the fire's data"),
    "anchors": tr("names of things in the drawing"),
    "cfast_devices": tr("file of CFAST's devices"),
    "choice": tr("choice of route"),
    "clean_air": tr("list of places with clean air"),
    "clothing": tr("clothing"),
    "small_rooms": tr("list of small rooms"),
    "compartments": tr("matching of CFAST's compartments"),
    "count": tr("number of people"),
    "density": tr("occupant density"),
    "detection": tr("detection time"),
    "doors": tr("doors"),
    "doorways": tr("doorways"),
    "dose_method": tr("method for the toxic dose"),
    "elevation": tr("elevation"),
    "exit": tr("assigned exit"),
    "exit_shares": tr("split between the exits"),
    "exit_width": tr("exit width"),
    "exits": tr("exits"),
    "fds_visibility_factor": tr("visibility factor of the FDS run"),
    "fed": tr("limit on FED"),
    "fic": tr("limit on FIC"),
    "filled": tr("solid areas"),
    "floors": tr("floors"),
    "groups": tr("groups"),
    "height": tr("height"),
    "intensity_ratio": tr("ratio of integrated intensity to radiant flux"),
    "interpolate": tr("interpolation between rows"),
    "landings": tr("landings"),
    "leaves": tr("number of leaves"),
    "lift_share": tr("share who take a lift"),
    "lift_wait": tr("longest wait for a lift"),
    "lifts": tr("lifts"),
    "limits": tr("local time limits"),
    "mass_extinction": tr("mass extinction coefficient"),
    "max_flow": tr("maximum flow"),
    "measures": tr("measuring lines and areas"),
    "obstacles": tr("obstacles"),
    "offset": tr("offset of the fire's data"),
    "percentile": tr("percentile"),
    "places": tr("times by place"),
    "platforms": tr("platforms"),
    "pre_evacuation": tr("pre-movement time"),
    "profile": tr("occupant profile"),
    "profiles": tr("occupant profiles"),
    "queue_limit": tr("limit on queueing"),
    "radiation": tr("limit on radiant flux"),
    "refuges": tr("refuges"),
    "removed_stairs": tr("stairs that are left out"),
    "rooms": tr("rooms"),
    "safety_factor": tr("safety factor"),
    "seat_rows": tr("rows of seats"),
    "slopes": tr("slopes"),
    "slows": tr("slowing by smoke"),
    "speed": tr("walking speed"),
    "stairs": tr("stairs"),
    "temperature": tr("limit on temperature"),
    "time_limit": tr("ASET"),
    "visibility": tr("limit on visibility"),
    "visibility_factor": tr("visibility factor"),
    "voids": tr("voids"),
    "walled_up": tr("doorways that are walled up"),
    "walls": tr("walls"),
    "width": tr("width"),
}


def term(key: str) -> str:
    """A key in the trade's words, with no article. A rarer one is spelt out."""
    return _TERMS.get(key) or key.replace("_", " ")


def swept_term(key: str) -> str:
    """What a sweep over a key such as `groups.pupils.count` or `timeline.detection` varies, with its article."""
    _, *name, last = key.split(".")
    if name:
        return tr('the {setting} of "{name}"', setting=term(last), name=".".join(name))
    return tr("the {setting}", setting=term(last))
