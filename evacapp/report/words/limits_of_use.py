"""The limits of use, for the report and the manual alike. `python -m docs.limits` writes the manual's page."""

from typing import NamedTuple

from evacapp.text.message import tr


class Limits(NamedTuple):
    """The limits of one topic. A report has the `main` ones in its main text, and the `further` ones in an appendix."""

    title: str
    main: tuple[str, ...]
    further: tuple[str, ...] = ()


EVERY_STUDY = Limits(
    tr("Every study"),
    (
        tr("A result is no better than its inputs. The pre-movement time often outweighs the travel time."),
        tr(
            "“Criterion met” speaks of the stated criterion alone. It does not say that a building complies with a "
            "code."
        ),
        tr(
            "People walk to a way out and keep going, unless they are stated to do otherwise. Nobody searches, falls, "
            "pushes or is crushed, so the densities say nothing of crowd pressure."
        ),
        tr(
            "Drills in a theatre found {theatre:g people/(m·s)} at doors, which is less than the handbook's flow. The "
            "scatter of flows rests on three drills, none of which measured a stair's capacity.",
            theatre=0.96,
        ),
    ),
    (
        tr(
            "The density of a queue is capped, at {most:g people/m²} on the grid. At a narrow gate a simulated queue "
            "stands at about {simulated:g people/m²} where a real one stood at {real:g people/m²}, so it reaches "
            "farther back. IMO's test of congestion by density therefore says nothing here, and the time spent "
            "queueing is the better measure.",
            most=6.25,
            simulated=4,
            real=7,
        ),
        tr(
            "Queues are calm, and people are served about as they came. A crowd that pushes has less order, and clogs "
            "a door for longer."
        ),
        tr(
            "The share that each stream gets at a merge is approximate, so the time to clear one room is less sure "
            "than the total."
        ),
        tr(
            "Two crowds that meet in a door of {width:g m} or less can lock it. The run then counts as jammed.",
            width=0.7,
        ),
    ),
)
SIZES = Limits(
    tr("Wheelchairs and slow walkers"),
    (
        tr(
            "What a wheelchair or a slow person costs at a door and in a queue is estimated from footprint and speed. "
            "The room that a wheelchair needs to turn is not checked."
        ),
    ),
)
STAIRS = Limits(
    tr("Stairs"),
    (),
    (
        tr(
            "A stair's turns cost only the length of its middle line. Tapered treads and long climbs rest on estimates."
        ),
        tr("A route is chosen by its length, with no extra cost for climbing. Only a long climb tires anybody."),
    ),
)
QUICKEST = Limits(
    tr("The quickest way out"),
    (tr("People who choose the quickest way out know every queue in the building, which favours a short time."),),
)
OTHER_MODELS = Limits(
    tr("The other models"),
    (
        tr(
            "A verdict should rest on SIgMA.CA for engineering. The other models are second opinions, and any model "
            "that is run as published is for screening only."
        ),
    ),
    (
        tr(
            "In Continuum Crowds everybody knows every queue, and there are no stop-and-go waves. Both favour a short "
            "time. It keeps no order in a queue."
        ),
        tr("In Continuum Crowds and the social-force model, a side door gets more than its share of a merge."),
        tr(
            "In about one cluttered doorway in a hundred, Continuum Crowds leaves somebody stuck at a slit. The run "
            "then counts as jammed."
        ),
    ),
)
DOSES = Limits(
    tr("Doses"),
    (
        tr(
            "A dose of 1 incapacitates half of all people, and 0.3 about 11 %; the old, the ill and children need a "
            "lower limit. No dose is counted in a refuge or a lift car, so these, and the shaft, must be shown to stay "
            "tenable by other means."
        ),
    ),
    (
        tr("Doses are verified against hand calculations, and not validated against a drill."),
        tr(
            "Nobody stops or slows for their dose. Everybody breathes at the same height, as an adult in light work, "
            "even in a bed or a wheelchair."
        ),
        tr("Only those who evacuate are counted, and so not firefighters."),
        tr(
            "The heat dose is for dry air. Saturated air burns the airways from {temperature:g °C}, so where there is "
            "steam the limit on temperature is still needed.",
            temperature=60,
        ),
        tr(
            "Near harsh air people are looked at every 0.25 s or more often, so nobody crosses a cell unseen. The time "
            "spent in one hot place may be out by that much, either way. Elsewhere they are looked at every 2 s at "
            "most."
        ),
        tr(
            "Data of over 300 frames and 2 million values have neighbouring frames merged, each as its worst, so that "
            "doses err high. A doorway with no data of its own gives the dose of the worse of its rooms."
        ),
    ),
)
LIFTS = Limits(
    tr("Lifts"),
    (
        tr(
            "Lifts are verified against Klote's calculation, and not validated against a drill. They keep their power "
            "and stay free of smoke. The share of people who choose them is the engineer's judgement."
        ),
    ),
    (
        tr("Nobody changes from one lift to another, or rides away from the discharge floor."),
        tr("Helpers go back by the stairs."),
        tr("On their way to a lift, and while they wait, people neither follow others nor turn back from smoke."),
    ),
)
HELPERS = Limits(
    tr("Assisted escape"),
    (
        tr(
            "Assisted escape is verified against hand calculations, and not validated against a drill. The length of a "
            "bed or a stretcher is not checked at corners or on landings. Helpers never tire, and do not turn back "
            "from smoke."
        ),
    ),
    (
        tr(
            "A device is one body of its width and area, which takes longer over doors and more room in a queue. "
            "Others can pass it wherever two people can."
        ),
        tr(
            "A device's figures are means. Unless its speed and preparation are given as distributions, the spread of "
            "the result is narrower than life."
        ),
        tr(
            "A device moves at its own speed, whatever its helpers' is. Going up stairs takes a third longer than "
            "going down; no trials give that figure."
        ),
        tr("Helpers take the shortest way. The last few steps to a patient are timed at their free speed."),
        tr("On the way to a patient, helpers do not follow others."),
        tr("A journey to a refuge ends at its line, and nobody walks on past it."),
        tr("The SFPE and MChS hand calculations are left out of a scenario that has helpers or stops."),
    ),
)
STOPS = Limits(
    tr("Stops on the way"),
    (tr("Itineraries are not validated against a drill. A warden's sweep makes nobody start sooner."),),
    (
        tr(
            "On the way to a stop people take the shortest way, and neither follow others nor turn back from smoke. "
            "The members of a party share their start and speed there, but do not wait for each other."
        ),
    ),
)
BELTS = Limits(
    tr("Escalators and walkways"),
    (tr("No measured evacuation by escalator has been compared. Nobody falls or hesitates when one stops or starts."),),
    (
        tr("Everybody on a belt stands, or everybody walks. Nobody overtakes."),
        tr(
            "Ways are chosen by their length and queues, and not by a belt's speed. A walkway that is a detour is "
            "not taken."
        ),
        tr(
            "Those who avoid smoke see it on a stair only once they are on it, so a running escalator takes them "
            "through."
        ),
        tr(
            "The SFPE and MChS calculations take each belt as it runs at ignition, and do not choose by the queues, so "
            "at a bank they can be far too long. MChS takes escalators as stairs, and gates and revolving doors as "
            "open doors, so there it is far too short."
        ),
    ),
)
STATIONS = Limits(
    tr("NFPA 130"),
    (
        tr(
            "The simulation is slower than NFPA 130 wherever people climb: the standard has one flow for both "
            "directions, on the whole width."
        ),
    ),
    (
        tr(
            "NFPA 130's calculation counts only the people on the platforms. It takes corridors as concourse, and "
            "ignores their widths."
        ),
    ),
)
PARTIES = Limits(
    tr("Parties"),
    (tr("The rules by which parties keep together are the program's own, and no experiment validates them."),),
    (
        tr(
            "Strangers always let a member by, even in single file, and it takes them no time. Some still get between "
            "members: more so in SIgMA.CA, where nobody gives up a turn that they have taken at a door."
        ),
        tr(
            "Only parties move up past slow walkers in this way. A party can still be kept behind a knot of them, most "
            "of all in Continuum Crowds, which overtakes poorly."
        ),
        tr(
            "Nobody goes back for a member, or gathers a party before leaving. Members who sit in different rows, or "
            "on either side of the divide between two stairs, aisles or doors, may go separately and arrive far apart."
        ),
    ),
)
FOLLOWING = Limits(
    tr("Following others"),
    (),
    (
        tr(
            "Followers copy the exit, and not the stair or door on the way to it. They know where others are heading, "
            "and the way there."
        ),
    ),
)
SIGHT = Limits(
    tr("What people see"),
    (),
    (tr("Seats, furniture and voids block sight as walls do. Every door counts as shut until somebody is at it."),),
)
SMOKE = Limits(
    tr("Turning back from smoke"),
    (tr("Turning back from smoke can turn “not met” into “met”, and no experiment validates it."),),
    (
        tr(
            "People know every other way out, though not the smoke on it. They judge smoke alone, and not heat or "
            "flame. Nobody warns anybody else, and nobody stays in a room rather than enter smoke."
        ),
        tr(
            "A way round needs a door, a stair or a narrow opening to avoid. Of two open corridors to one exit, people "
            "keep to the shorter."
        ),
        tr(
            "Smoke is taken at its thickest between two frames of the fire's data, so sparse times turn people back "
            "early. Where the data say nothing, people see none. Extinction is capped at {most:g /m}.",
            most=11,
        ),
    ),
)
