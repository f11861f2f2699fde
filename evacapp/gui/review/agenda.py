"""All that is left to ask about a study, the weightiest first. Nothing here imports Qt."""

from collections.abc import Container, Hashable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

import shapely

from evacapp.assessment.screening import UNSTATED_TIMES
from evacapp.findings import Finding, Place
from evacapp.gui.backend.left_to_do import frame_key, plan_key
from evacapp.gui.backend.preview import Preview
from evacapp.gui.review.building_topics import STAIRS
from evacapp.gui.review.guesses import guess_questions, leading_reply
from evacapp.gui.review.question import Reply, ReviewQuestion, Subject
from evacapp.gui.review.sealed import sealed_questions
from evacapp.gui.review.survey import Survey
from evacapp.gui.review.topic import CHECK_PEOPLE, DRAW_DOOR, DRAW_EXIT, DRAW_STAIR, SHOW_DRAWING, SHOW_STUDY, Remedy
from evacapp.gui.review.wording import lacks_people, window_text
from evacapp.study.editing.draft_checks import confirm_floor, is_confirmed
from evacapp.study.editing.edits import Data, put
from evacapp.study.editing.places import as_list
from evacapp.study.editing.scenarios import as_in, scenario_table
from evacapp.study.io.checksums import REVISED
from evacapp.study.schema.simulation import Simulation
from evacapp.text.advice import remedy_of, without_remedy
from evacapp.text.message import joined, tr, tr_plural
from evacapp.text.wording import listed

NO_PEOPLE = "no-people"
"""The key of the error that nobody is in the building yet."""
_REREADING = tr("This can be answered once the plan has been read again, with no error.")
_PEOPLE = Remedy(tr("Add people"), "command", "add-people")
_FOR_ERRORS = {
    "no-exit": (DRAW_EXIT, SHOW_DRAWING),
    "not-a-plan": (SHOW_DRAWING,),
    "head-count": (_PEOPLE,),
    "too-many-people": (CHECK_PEOPLE,),
    "units-implausible": (SHOW_DRAWING,),
    **dict.fromkeys(("group-off-plan", "no-seats", "nothing-there", "person-off-plan"), (CHECK_PEOPLE,)),
    "no-way-out": (DRAW_DOOR, DRAW_STAIR, DRAW_EXIT),
}
_TIMES = {
    "detection": (
        tr("When is the fire detected?"),
        tr("The seconds from ignition to detection. Enter 0 if the time is counted from the alarm."),
    ),
    "pre_evacuation": (
        tr("How long until people set off?"),
        tr("The pre-movement time, from the alarm. Choose a standard's figure, or enter seconds."),
    ),
}


def agenda(
    stored: Data, preview: Preview, path: Path, *, split: Container[Hashable] = (), answered: Container[Hashable] = ()
) -> list[ReviewQuestion]:
    """The questions about a study. Each of the preview's reasons for screening is behind at least one of them.

    Groups whose keys are `split` are asked one by one. `answered` holds the subjects that the preview does not yet
    know to be answered.
    """
    errors = (each for each in preview.findings if each.severity == "error")
    questions = [_error(each, path) for each in errors]
    by_scenario: dict[str | None, list[Finding]] = {None: []}
    for finding in preview.screening:
        name = finding.values.get("scenario")
        by_scenario.setdefault(name if scenario_table(stored, name) else None, []).append(finding)
    surveys = {
        name: Survey(as_in(stored, name) if name else stored, preview.building, name, answered) for name in by_scenario
    }
    has_moved, is_surveyed = preview.frame != frame_key(stored), preview.surveyed == plan_key(stored)
    for name, findings in by_scenario.items():
        for each in _reasons(findings, surveys[name], preview, split):  # An answer must not go to where a place was.
            questions.append(_in_scenario(replace(each, waits=_REREADING) if has_moved and each.marks else each, name))
    for name, findings in by_scenario.items():
        floors = list(_floors(findings, surveys[name], questions, preview.checksums, is_surveyed=is_surveyed))
        questions += [_in_scenario(each, name) for each in floors]
    questions += _time_allowed(stored)
    return sorted(questions, key=lambda question: -question.weight)


def _in_scenario(question: ReviewQuestion, name: str | None) -> ReviewQuestion:
    if name is None:
        return question
    where = joined(filter(None, (question.where, tr("in scenario “{name}”", name=name))), " · ")
    return replace(question, where=where, scenario=name)


def _error(finding: Finding, path: Path) -> ReviewQuestion:
    place, text = finding.place or Place(), window_text(finding, path)
    point = None if place.x is None or place.y is None else shapely.Point(place.x, place.y)
    is_empty, title = lacks_people(finding), without_remedy(text)
    return ReviewQuestion(
        NO_PEOPLE if is_empty else text,
        "error",
        999 if is_empty else 1000,
        title,
        place.floor or "",
        remedy_of(text),
        (Subject(text, marks=((place.floor, point),)),) if finding.place else (),
        tuple(map(leading_reply, _FOR_ERRORS.get(finding.code, (SHOW_STUDY,)))),
    )


def _reasons(
    findings: Sequence[Finding], survey: Survey, preview: Preview, split: Container[Hashable]
) -> Iterator[ReviewQuestion]:
    sealed, guesses = [], []
    for finding in findings:
        if finding.code == "sealed-space":
            sealed.append(finding)
        elif "stairs" in finding.values:
            yield from _stairs(finding.values["stairs"], survey, preview.findings)
        elif finding.code in (*UNSTATED_TIMES, "flow-measured", "model-published"):
            key = finding.code, survey.scenario, finding.values.get("model")
            yield from [] if key in survey.answered else [_setting(key, finding)]
        elif finding.code != REVISED:  # Its floor is asked about.
            guesses.append(finding)
    yield from sealed_questions(sealed, survey, split)
    yield from guess_questions(guesses, survey, split)


def _stairs(names: Sequence[str], survey: Survey, notes: Sequence[Finding]) -> Iterator[ReviewQuestion]:
    """Each stair that was recognised in a drawing is asked about alone."""
    for place, table in enumerate(survey.data.get("stairs", ())):
        if (name := table.get("name")) in names and table.get("guessed"):
            key, stair = ("stair", survey.scenario, name), next((s for s in survey.stairs if s.name == name), None)
            subject = (
                Subject(key, survey.stair_title(stair), survey.stair_marks(stair)) if stair else Subject(key, name)
            )
            drafted = [each.statement for each in notes if each.values.get("stair") == name]
            text = [tr("As it was drafted: {words}", words=words) for words in drafted]
            yield ReviewQuestion(
                key,
                "reason",
                STAIRS.weight,
                tr("Can people escape by this stair?"),
                subject.title,
                joined([*text, STAIRS.advice], "\n\n"),
                (subject,),
                (
                    Reply(STAIRS.keep, partial(put, address=("stairs", place, "guessed"), value=None)),
                    Reply(tr("No, remove it"), partial(put, address=("stairs", place), value=None), is_safe=True),
                    Reply(tr("Change the stair…"), key="width", address=("stairs", place)),
                ),
                frozenset(survey.table_of(floor) or "" for floor, _ in subject.marks),
            )


def _setting(key: Hashable, finding: Finding) -> ReviewQuestion:
    ask = partial(ReviewQuestion, key, "reason", subjects=(Subject(key),))
    if time := UNSTATED_TIMES.get(finding.code):
        (title, text), groups = _TIMES[time], finding.values["groups"]
        where = tr("not stated for {names}", names=listed(groups, most=2)) if groups else tr("not stated")
        more = Reply(tr("A range, or times by place…"), key=time, address=("timeline",))
        return ask(20, title, where, text, replies=(more,), time=("timeline", time))
    if finding.code == "flow-measured":
        text = tr("Flows that were measured in laboratories are quicker than the values for design.")
        reply = Reply(tr("Use design flows"), partial(put, address=("simulation", "flow"), value="design"), True)
        return ask(26, tr("The flows are not design values"), text=text, replies=(reply,))
    name = finding.values["model"]
    text = tr("In its published form it holds no door to its capacity, so no verdict can rest on it.")
    reply = Reply(tr("Leave this model out"), partial(_leave_out, name), is_safe=True)
    return ask(25, tr("A model runs as published"), name, text, replies=(reply,))


def _leave_out(model: str, data: Data) -> None:
    """With no other model, the usual one runs."""
    try:
        models = Simulation.model_validate({"model": data.get("simulation", {}).get("model", model)}).model
    except ValueError:  # The error is listed first.
        return
    put(data, ("simulation", "model"), [name for name in models if name != model] or list(Simulation().model))


def _floors(
    findings: Sequence[Finding],
    survey: Survey,
    others: Sequence[ReviewQuestion],
    checksums: dict[str, str],
    *,
    is_surveyed: bool,
) -> Iterator[ReviewQuestion]:
    """A guess about the whole building is settled only when every floor is confirmed."""
    guesses = [finding for finding in findings if "confirm" in finding.values]
    is_all = any(not (finding.place and finding.place.floor) for finding in guesses)
    revised = {finding.values["table"] for finding in findings if finding.code == REVISED}
    named = revised | {finding.values["confirm"] for finding in guesses}
    for place, (name, table) in enumerate(zip(survey.tables, survey.data.get("floors", ()), strict=True)):
        if is_confirmed(table, checksums) or not (name in named or (is_all and "drawing" in table)):
            continue
        key, floor = ("floor", survey.scenario, name), survey.floor(name)
        waits = "" if is_surveyed else _REREADING
        if left := sum(name in question.blocks for question in others):
            waits = tr_plural(
                "{count} question on this floor comes first.", "{count} questions on this floor come first.", left
            )
        text = [tr("Compare the plan with the drawing: every wall, door and way out.")]
        if name in revised:
            text.append(tr("Stairs, corrections and people stay as they were. A new room holds nobody."))
        if floor:
            counts = {key: len(getattr(floor, key)) for key in ("rooms", "doors", "exits")}
            text.insert(
                0,
                tr(
                    "{area:,.0f m²}. Rooms: {rooms}, doors: {doors}, exits: {exits}.",
                    area=floor.walkable.area,
                    **counts,
                ),
            )
        yield ReviewQuestion(
            key,
            "reason",
            10,
            tr("Is “{floor}” read right?", floor=name),
            tr("its drawing has changed") if name in revised else "",
            joined(text, "\n\n"),
            subjects=(Subject(key, marks=((floor.name if floor else name, None),)),),
            replies=(
                Reply(tr("I have checked this floor"), partial(confirm_floor, ("floors", place), checksums)),
                leading_reply(SHOW_DRAWING),
            ),
            waits=waits,
        )


def _time_allowed(data: Data) -> Iterator[ReviewQuestion]:
    if data and not any(own.get("criteria") or own.get("fire") for own in (data, *as_list(data.get("scenarios")))):
        yield ReviewQuestion(
            "time-allowed",
            "step",
            15,
            tr("How much time is allowed?"),
            tr("for a verdict"),
            tr(
                "The seconds from ignition by which everybody must be safe. Without it there is a time, but no verdict."
            ),
            replies=(Reply(tr("A rule, or limits by place…"), key="time_limit", address=("criteria",)),),
            time=("criteria", "time_limit"),
        )
