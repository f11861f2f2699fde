"""The results of parties, of following others and of avoiding smoke."""

from collections.abc import Iterator

from evacapp.report.document.blocks import Table
from evacapp.report.wording import number
from evacapp.results.assessment import Outcome
from evacapp.text.message import joined, tr


def conduct_tables(outcome: Outcome) -> Iterator[Table]:
    """One table, if anybody in an outcome is in a party, follows others or avoids smoke."""
    labels = {
        "parties": tr("Parties of two or more"),
        "party_gap": tr("Longest gap within a party at the exit, s"),
        "parties_split": tr("Parties that left by more than one exit"),
        "followed": tr("People who followed others to another exit"),
        "turned_back": tr("People who turned from smoke"),
        "no_usable_way": tr("People who at some time saw no usable way"),
    }
    notes = {
        "parties": tr(
            "A party has its latest member's start and its slowest member's speed. Slowing down for those behind "
            "counts as queueing."
        ),
        "followed": tr("Followers heed those in sight within {reach:g m}, and change exit twice at most.", reach=5),
        "turned_back": tr(
            "A way is usable while the visibility, 3 / extinction, exceeds half the distance to its door. Only those "
            "who avoid smoke are counted, and their longer walk counts as queueing."
        ),
    }
    rows = [
        (label, *(number(float(value)) for value in (values.mean(), values.min(), values.max())))
        for name, label in labels.items()
        if (values := outcome.rows.get(name)) is not None
    ]
    if rows:
        header = (tr("In a run"), tr("Mean"), tr("Minimum"), tr("Maximum"))
        note = joined(text for name, text in notes.items() if name in outcome.rows)
        yield Table(tr("Parties, following and smoke"), header, rows, "lrrr", note)


def conduct_in_hand_calculations(outcomes: list[Outcome]) -> str:
    """What the hand methods make of the conduct in some outcomes; empty if there is none."""
    notes = {
        "parties": tr(
            "For parties they take the mean speed of the slowest member, but each person's own start and route, so "
            "they may be too quick."
        ),
        "followed": tr("Nobody follows others in them."),
        "turned_back": tr("Nobody turns from smoke in them."),
    }
    return joined(text for name, text in notes.items() if any(name in outcome.rows for outcome in outcomes))
