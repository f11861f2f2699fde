"""The drawing tools, in their groups: what each is called, and what it asks for."""

from evacapp.gui.plan.drafting import making, settings
from evacapp.gui.plan.drafting.settings import PLATFORM_HEIGHT, STAIR_WIDTH
from evacapp.gui.plan.drafting.strokes import Stroke, Tool
from evacapp.gui.titles import key_name
from evacapp.study.editing.edits import Data, append, put
from evacapp.study.glossary import Address
from evacapp.text.message import tr

__all__ = [
    "DOOR",
    "ESCALATOR",
    "EXIT",
    "GROUPS",
    "ITINERARY",
    "OUTLINE",
    "PLATFORM_HEIGHT",
    "RULER",
    "SCALE",
    "SELECT",
    "STAIR",
    "STAIR_WIDTH",
    "TOOLS",
    "Tool",  # not translated
    "key_tool",
]

_CORNERS = tr("Click its corners and then double-click; two corners make a rectangle. Or type 6x4 after the first.")
_ON_A_WALL = tr("Click on a wall to place one. Or click one jamb and then the other, or drag between them.")
SELECT = Tool(
    "select",
    tr("Select"),
    "V",
    "",
    tr("Click a thing to select it, then drag it or its corners. Drag the plan to pan; the wheel zooms."),
)
RULER = Tool(
    "ruler",
    tr("Measure a distance"),
    "M",
    "line",
    tr("Click two points. A door is about {width:g m} wide: if not, change the unit or the scale.", width=0.9),
)
SCALE = Tool(
    "scale",
    tr("Scale from a known length"),
    "K",
    "line",
    tr("Click the two ends of something whose length you know, the longer the better. Then type that length."),
)
DOOR = Tool(
    "door", tr("Door"), "D", "line", _ON_A_WALL, making.door_in("doors", tr("door")), settings=settings.OF_A_DOOR
)
EXIT = Tool(
    "exit", tr("Exit"), "E", "line", _ON_A_WALL, making.door_in("exits", tr("exit")), settings=settings.OF_AN_EXIT
)
STAIR = Tool(
    "stair",
    tr("Stair"),
    "T",
    "rectangle",
    tr("Click a stair of the drawing, or draw a footprint from a corner at its foot. Then choose its floors."),
    settings=settings.OF_A_STAIR,
)
ESCALATOR = Tool(
    "escalator",
    tr("Escalator"),
    "Shift+T",  # not translated: the key
    "rectangle",
    tr("Also for a ramp between floors, or a moving walkway. Draw its footprint from a corner at its foot."),
    settings=settings.OF_AN_ESCALATOR,
)
ITINERARY = Tool(
    "itinerary",
    tr("Stop of an itinerary"),
    "I",
    "point",
    tr("Click each place that the group's people go to before they leave. Esc ends."),
    making.stop,
    repeats=True,
    settings=settings.OF_A_STOP,
)
OUTLINE = Tool("outline", tr("Floor outline"), "L", "polygon", _CORNERS, making.outline)
_BUILDING = (
    OUTLINE,
    Tool(
        "wall",
        tr("Wall"),
        "W",
        "polyline",
        tr("Click along it, or type lengths such as 4.5 or 4.5<30. Double-click to end. Shift keeps it square."),
        making.listed_in("walls"),
        repeats=True,
    ),
    DOOR,
    Tool(
        "opening", tr("Opening"), "O", "line", tr("Click its two ends on a wall."), making.listed_in("doorways"), True
    ),
    Tool("obstacle", tr("Obstacle"), "B", "polygon", _CORNERS, making.listed_in("obstacles"), repeats=True),
    Tool("zone", tr("Named zone"), "Z", "polygon", _CORNERS, making.zone),
    Tool(
        "slope",
        tr("Ramp or stepped aisle"),
        "A",
        "polygon",
        _CORNERS,
        making.slope,
        then=tr("Now click its upper end."),
        settings=settings.OF_A_SLOPE,
    ),
    Tool("platform", tr("Platform"), "H", "polygon", _CORNERS, making.platform, settings=settings.OF_A_PLATFORM),
    Tool(
        "seats",
        tr("Row of seats"),
        "R",
        "line",
        tr("Click the two ends of its middle line."),
        making.listed_in("seat_rows"),
        repeats=True,
    ),
)
_LIFT = Tool(
    "lift",
    tr("Lift"),
    "U",
    "line",
    tr("Click the two jambs of its doors, on the wall of the lobby. It stops on every floor that lies there."),
    making.lift,
    then=tr("There is floor on both sides of that wall. Now click in the lobby, where people wait for it."),
    settings=settings.OF_A_LIFT,
    in_doubt=making.has_two_sides,
)
_PEOPLE = (
    Tool(
        "fill",
        tr("Fill a room with people"),
        "F",
        "point",
        tr("Click inside a room."),
        making.fill,
        repeats=True,
        settings=settings.OF_PEOPLE,
    ),
    Tool("people", tr("People in an area"), "P", "polygon", _CORNERS, making.people, settings=settings.OF_PEOPLE),
    ITINERARY,
)
_COUNT = Tool("count", tr("Measuring line"), "C", "line", tr("Click its two ends."), making.measuring_line)
_MARKS = (
    SCALE,
    Tool(
        "region",
        tr("This storey's region"),
        "G",
        "box",
        tr("Click two opposite corners round this storey's plan."),
        making.region,
    ),
    Tool(
        "yard",
        tr("Mark a yard"),
        "Y",
        "point",
        tr("Click in a space that is in the open air."),
        making.marker("outside"),
    ),
    Tool(
        "void",
        tr("Mark a void"),
        "X",
        "point",
        tr("Click in a shaft, a balcony or another space that nobody is in."),
        making.marker("voids"),
    ),
)
GROUPS: dict[str, tuple[Tool, ...]] = {
    "": (SELECT,),
    tr("Building"): _BUILDING,
    tr("Ways out"): (EXIT, STAIR, ESCALATOR, _LIFT),
    tr("People"): _PEOPLE,
    tr("Measure"): (RULER, _COUNT),
    tr("Drawing"): _MARKS,
}
TOOLS = tuple(tool for group in GROUPS.values() for tool in group)


def key_tool(address: Address, form: str, *, adds: bool) -> Tool:
    """A tool that sets one key of a form, or adds to its list."""

    def make(data: Data, stroke: Stroke) -> None:
        (append if adds else put)(data, address, stroke.value)
        if address[-3:-2] == ("itinerary",):
            put(data, (*address[:-1], "room"), None)

    hints = {
        "point": tr("Click on the plan to give the point. Esc ends."),
        "line": tr("Click on the plan to give the line. Esc ends."),
        "polyline": tr("Click on the plan to give the polyline. Esc ends."),
        "polygon": _CORNERS,
    }
    return Tool("pick", tr("Draw {key}", key=key_name(str(address[-1]))), "", form, hints[form], make, repeats=adds)
