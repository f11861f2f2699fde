"""The questions about a building as a whole: its files, scale, storeys and stairs. Nothing here imports Qt."""

from evacapp.gui.review.topic import CHECK_PEOPLE, DRAW_DOOR, DRAW_STAIR, SHOW_DRAWING, SHOW_STUDY, Remedy, Topic
from evacapp.text.message import tr

SCALE = Topic(
    90,
    tr("Is the scale right?"),
    tr("A plan that is read too large has wide doors, and one that is read too small has short walks."),
    tr("The scale is right"),
    (
        Remedy(tr("Check it with the ruler"), "tool", "ruler"),
        Remedy(tr("Set it by a known length"), "tool", "scale"),
        Remedy(tr("Choose another unit…"), "command", "show-drawing"),
    ),
)
_HEIGHTS = Remedy(tr("Change a storey's height…"), "floor", "height")
STOREYS = Topic(
    86,
    tr("Are the storeys in order, and at the right heights?"),
    tr("They are listed from the lowest up. Their heights set the length of every stair."),
    tr("The storeys are right"),
    (_HEIGHTS, SHOW_STUDY),
)
STAIRS = Topic(
    76,
    tr("Can people escape by each marked stair?"),
    tr("Check its clear width, and the floors that it joins."),
    tr("Yes, as shown"),
    (
        Remedy(tr("Leave the stair out"), "omit", "", is_safe=True),
        Remedy(tr("Change the stair…"), "entry", "stairs.width"),
    ),
)
_TOPICS = {
    ("dxf-recovered", "dwg-converter-warned", "model-errors", "elements-unmeshed", "reference-replaced"): Topic(
        95,
        tr("Is anything missing from the plans?"),
        tr("The file could not be read as it was meant. If a wall is missing, draw it, or have the file made again."),
        tr("Nothing is missing"),
    ),
    ("model-revised",): Topic(
        94,
        tr("The model has changed. Do the people and exits still fit?"),
        tr("A new room holds nobody until people are put in it."),
        tr("They still fit"),
        (CHECK_PEOPLE,),
    ),
    (
        "units-guessed",
        "units-doubtful",
        "units-uncertain",
        "units-implausible",
        "scale-free",
        "size-implausible",
    ): SCALE,
    ("storeys-found", "height-guessed", "levels-read", "levels-doubtful", "ground-in-doubt"): STOREYS,
    ("storeys-doubtful", "floor-repeated"): Topic(
        85,
        tr("Is each storey counted once?"),
        tr("A plan of a typical floor stands for several storeys, and all their people use the stairs."),
        tr("The storeys are all there"),
        (Remedy(tr("Change how often it repeats…"), "floor", "repeat"), SHOW_STUDY),
    ),
    ("storeys-left-out", "storeys-bare", "roof-plan-ignored", "copy-ignored", "doors-off-floor"): Topic(
        84,
        tr("Is a storey missing?"),
        tr("People on a storey that is left out are not counted. If there are any, add the floor."),
        tr("No storey is missing"),
        (SHOW_STUDY,),
    ),
    ("alignment-doubtful", "storeys-separate", "landings-apart"): Topic(
        83,
        tr("Does this floor lie where it should, over the one below?"),
        tr("If it does not, the stairs join the wrong places."),
        tr("It lies right"),
        (Remedy(tr("Move the floor…"), "floor", "shift"),),
        "floor",
    ),
    ("several-plans", "plans-apart", "border-ignored"): Topic(
        82,
        tr("Is the right part of the sheet taken for this floor?"),
        tr("Separate plans on one sheet may be other storeys, or details."),
        remedies=(Remedy(tr("Pick out the floor's part"), "tool", "region"),),
    ),
    ("stair-guessed",): STAIRS,
    ("stair-assumed", "stair-blocked", "stair-steep", "stairs-clash", "stair-as-exit"): Topic(
        75,
        tr("Can this stair be walked as it is shown?"),
        tr("A stair that is counted and cannot be used makes the time too short."),
        tr("It can be walked"),
        STAIRS.remedies,
    ),
    ("landing-cut-off", "well-large"): Topic(
        74,
        tr("Is this landing in the right place?"),
        tr("Draw the doorway that joins it to its floor, or move it to where the stair begins."),
        remedies=(*STAIRS.remedies, DRAW_DOOR),
    ),
    ("stairs-drawn", "stairs-unjoined", "escalators-shut"): Topic(
        48,
        tr("Do people need the stairs that are not used?"),
        tr("They lead to no other storey in the study. Steps that are taken for level floor slow nobody."),
        tr("Leave them as they are"),
        (DRAW_STAIR,),
    ),
    ("layer-unmatched", "layer-twice", "layer-unknown"): Topic(
        66,
        tr("Has each layer the right role?"),
        tr("A role that was given to a layer has no effect. Correct it or remove it."),
        remedies=(SHOW_DRAWING, SHOW_STUDY),
    ),
    ("hint-unused",): Topic(
        65,
        tr("One of your corrections has no effect"),
        tr("Undo it if you have just made it. Otherwise move it or remove it in the floor's properties."),
        remedies=(Remedy(tr("Open the floor's properties"), "floor", "name"),),
    ),
    ("flow-too-high",): Topic(
        64, tr("A stated flow is more than crowds reach"), tr("Lower it, or remove it."), remedies=(SHOW_STUDY,)
    ),
    ("grid-cut",): Topic(
        63,
        tr("The grid cuts off floor that the plan joins"),
        tr("Shift the grid by 0.1 m each way, or widen the passage."),
        remedies=(Remedy(tr("Shift the grid…"), "table", "simulation.grid_shift"),),
    ),
    ("slope-misfit", "fire-height-unknown"): Topic(
        34,
        tr("How high is this slope?"),
        tr("Check its steps, and state which end is its top."),
        remedies=(Remedy(tr("Change the slope…"), "entry", "slopes.top"),),
    ),
    ("cfast-balcony",): Topic(
        33,
        tr("How high are these rooms in the fire's compartment?"),
        tr("On a balcony, heads are in smoke that is not counted. State the compartment's elevation under Fire."),
        remedies=(SHOW_STUDY,),
    ),
    ("lift-depth-unstated",): Topic(
        32,
        tr("How deep are the lift's cars?"),
        tr("A bed or a chair that does not fit cannot use the lift."),
        remedies=(Remedy(tr("State the depth…"), "entry", "lifts.depth"),),
    ),
    ("preparation-unstated",): Topic(
        31,
        tr("How long does it take to get each person ready?"),
        tr("In high-dependency wards it has been 331 s."),
        remedies=(Remedy(tr("State the time…"), "entry", "groups.preparation"),),
    ),
}
BUILDING_TOPICS = {code: topic for codes, topic in _TOPICS.items() for code in codes}
