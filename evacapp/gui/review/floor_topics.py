"""The questions about what is on a floor: its exits, walls, doors, spaces and seats. Nothing here imports Qt."""

from evacapp.gui.review.topic import (
    CHECK_PEOPLE,
    DRAW_DOOR,
    DRAW_EXIT,
    DRAW_STAIR,
    DRAW_WALL,
    SHOW_DRAWING,
    Remedy,
    Topic,
)
from evacapp.text.message import tr

NOBODY = tr("Nobody is there")
_SHUT = Remedy(tr("No, keep shut"), "point", "reject", is_safe=True)
_FLOOR = Remedy(tr("People are there: it is floor"), "point", "inside")
_OBSTACLE = Remedy(tr("Draw an obstacle"), "tool", "obstacle")
_WALLS = Remedy(tr("No, they are walls"), "layers", "walls", is_safe=True)
_SOLID = Remedy(tr("No, they are obstacles"), "layers", "obstacles", is_safe=True)

EXITS = Topic(
    80,
    tr("Is each marked door a final exit?"),
    tr("Whoever passes one counts as safe. It must not be locked, and must lead away from the building."),
    tr("Yes, a final exit"),
    (_SHUT,),
    "floor",
)
_TOPICS = {
    ("exit-guessed", "exits-guessed", "exit-below-ground", "exit-indoors"): EXITS,
    ("exit-revolving",): Topic(
        81,
        tr("Is a revolving door the only way out?"),
        tr("Half of its width counts. Codes allow one for few people, or for none."),
        tr("It is the only way out"),
        (DRAW_EXIT, _SHUT),
    ),
    ("exit-repeated",): Topic(
        81,
        tr("Does every copy of this floor have an exit to the ground?"),
        tr("If not, make the storey that has the exit a floor of its own. If so, give each its own exit."),
        remedies=(Remedy(tr("Change how often it repeats…"), "floor", "repeat"),),
    ),
    ("outdoor-route",): Topic(
        78,
        tr("Can people escape across this outdoor floor?"),
        tr("If it leads to no safe place, shut the doors onto it in the Drawing panel."),
        tr("Yes, a way of escape"),
        (SHOW_DRAWING,),
    ),
    ("layers-unknown", "layers-doubtful", "layers-hidden"): Topic(
        68,
        tr("Can people walk over the lines on these layers?"),
        tr("The Drawing panel lights up each layer, and gives each its own role."),
        tr("Yes, they are no obstacle"),
        (_WALLS, SHOW_DRAWING),
    ),
    ("layers-guessed",): Topic(
        67,
        tr("Are the right layers taken for walls?"),
        tr("Compare the walls on the plan with the drawing."),
        tr("The walls are right"),
        (SHOW_DRAWING,),
    ),
    ("doors-through-walls", "doors-without-swing", "door-walled-up", "door-above-floor"): Topic(
        62,
        tr("Can people pass each marked door?"),
        tr("Each is taken to be open, although it is not drawn as a usual door in a gap of the wall."),
        tr("Yes, they can pass"),
        (_SHUT,),
    ),
    ("door-cut-through",): Topic(
        62,
        tr("Is this door open or shut?"),
        tr("Something that you drew stands across it. Shut the door, or move that, or draw the doorway through it."),
        remedies=(DRAW_DOOR, SHOW_DRAWING),
    ),
    ("doors-bypassed", "door-bypassed", "doors-outside", "walls-open", "lines-dropped"): Topic(
        60,
        tr("Is a wall missing here?"),
        tr("People can walk round a door, or through a gap, and so may skip a queue."),
        tr("No wall is missing"),
        (DRAW_WALL,),
    ),
    ("elements-unread",): Topic(
        58,
        tr("Must people walk round the elements that are left out?"),
        tr("People now walk through them."),
        tr("They are no obstacle"),
        (_OBSTACLE,),
    ),
    (
        *("void-guessed", "outdoors-guessed", "porch-guessed", "voids-marked", "lifts-guessed"),
        *("spaces-left-out", "yard-left-out", "roofed-outside", "islands-ignored"),
    ): Topic(
        54,
        tr("Is anybody in the space that is left out?"),
        tr("It is taken for a shaft, a void or open air. Nobody starts there, and nobody walks through it."),
        NOBODY,
        (_FLOOR,),
        leaves_out=True,
    ),
    ("floor-left-out", "rooms-reduced"): Topic(
        53,
        tr("Is anybody on the floor that does not count?"),
        tr("It is blocked, too low or on another level. If people are there, give their room a head count."),
        NOBODY,
        (CHECK_PEOPLE, DRAW_STAIR),
        "floor",
        leaves_out=True,
    ),
    ("yard-guessed", "yard-possible", "porch-possible"): Topic(
        52,
        tr("Is this space open air?"),
        tr("It is kept as floor: people cross it, and a group that names no room is spread over it too."),
        tr("Keep it as floor"),
        (Remedy(tr("It is open air: leave it out"), "point", "outside"),),
        leaves_out=True,
    ),
    ("void-possible",): Topic(
        51,
        tr("Is there a hole in the floor here?"),
        tr("A label tells of a void or a shaft, but people walk across it."),
        tr("It is floor"),
        (Remedy(tr("Mark the void"), "tool", "void"),),
    ),
    ("furniture-ignored", "seats-unread"): Topic(
        46,
        tr("Can people walk over the furniture?"),
        tr("Loose furniture is usually left out. Fixed counters, shelves and rows of seats narrow the way."),
        tr("Yes, it is loose"),
        (_SOLID, SHOW_DRAWING),
    ),
    ("seats-found", "rows-cramped", "rake-found"): Topic(
        45,
        tr("Are the seats and tiers read right?"),
        tr("Fixed rows are left only along their gangways. Loose chairs are walked over."),
        remedies=(Remedy(tr("Draw a row of seats"), "tool", "seats"),),
    ),
    ("exits-possible", "exit-marks-indoors", "doors-to-yards", "doors-to-roofs"): Topic(
        38,
        tr("Is there another exit here?"),
        tr("It does not count as one now. It is an exit only if whoever passes it is safe."),
        tr("No, it is no exit"),
        (Remedy(tr("It is a final exit"), "point", "accept"),),
        is_keeping_safe=True,
    ),
    ("swings-unused", "arcs-unused", "outer-doors-shut"): Topic(
        36,
        tr("Is there a door in this wall?"),
        tr("Something like a door is drawn, but the wall is kept shut."),
        tr("No, keep it shut"),
        (DRAW_DOOR,),
        is_keeping_safe=True,
    ),
}
FLOOR_TOPICS = {code: topic for codes, topic in _TOPICS.items() for code in codes}
