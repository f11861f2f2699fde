"""How a group heeds others and smoke, in words."""

from evacapp.scenario.case import Case
from evacapp.study.schema.people import Group
from evacapp.text.advice import advised
from evacapp.text.message import joined, tr


def conduct_words(group: Group) -> str:
    """For the report's table of people. It is empty for a group that states none of it."""
    parts, shares = list[str](), group.party_shares
    if len(shares) == 1:
        parts.append(tr("in parties of {size}", size=next(iter(shares))))
    elif shares:
        sizes = (
            tr("{share:.3g} % in parties of {size}", share=100 * share, size=size)
            if size > 1
            else tr("{share:.3g} % alone", share=100 * share)
            for size, share in shares.items()
        )
        parts.append(joined(sizes, ", "))
    if group.follow_others:
        parts.append(tr("{share:.3g} % follow others", share=100 * group.follow_others))
    if group.avoid_smoke:
        parts.append(
            tr(
                "{share:.3g} % avoid smoke, and turn back at a visibility of {length:g m}",
                share=100 * group.avoid_smoke,
                length=group.turn_back_visibility,
            )
        )
    return joined(parts, "; ")


def who_turns_back(case: Case) -> str:
    """What to add to the warning that somebody is in a place for too long."""
    if case.visible_smoke is None or not len(case.visible_smoke.smoky):
        return advised(tr("Nobody turns back from it."), tr("To route people away, shut its door at a time."))
    return advised(
        tr("Only those who avoid smoke turn back, and only from thick smoke that they see and have a way round."),
        tr("To route everybody away, shut its door at a time."),
    )
