"""Passing on what a draft found, where a study is made straight from a drawing."""

from collections.abc import Sequence
from dataclasses import replace

from evacapp.findings import Finding, Place
from evacapp.study.assembly.edited_floors import copy_names
from evacapp.study.schema.floors import FloorTable
from evacapp.study.schema.study import Study

_SAID_LATER = frozenset({"stair-guessed", "exit-upstairs", "no-exit"})
"""The codes of what the study's own checks say in other words."""


def with_draft_findings(study: Study, findings: list[Finding]) -> list[Finding]:
    """The findings of a study's assembly, after those of its draft that they lack.

    The draft's come first, since they are about whole storeys. Its word on drawn stairs replaces theirs.
    """
    if not study.draft_findings:
        return findings
    drafted = {(each.code, each.message) for each in study.draft_findings}
    unjoined = {each.place.floor for each in study.draft_findings if each.code == "stairs-unjoined" and each.place}
    kept = [
        each
        for each in findings
        if each.code != "stairs-drawn" or (each.code, each.message) in drafted or _floor_of(each) not in unjoined
    ]
    tables = {table.name: table for table in study.floors}
    new = unsaid(study.draft_findings, kept)
    return [*(in_study(each, tables.get(_floor_of(each) or "", study.floors[0])) for each in new), *kept]


def unsaid(drafted: Sequence[Finding], findings: Sequence[Finding]) -> list[Finding]:
    """Those of a draft's findings that are not among its study's, and that no later check will raise."""
    said = {(each.code, each.message) for each in findings}
    return [each for each in drafted if (each.code, each.message) not in said and each.code not in _SAID_LATER]


def _floor_of(finding: Finding) -> str | None:
    return (finding.place or Place()).floor


def in_study(finding: Finding, table: FloorTable) -> Finding:
    """A finding is placed on the lowest copy of a repeated floor, and is settled by confirming that floor."""
    if finding.place and finding.place.floor:
        finding = replace(finding, place=replace(finding.place, floor=copy_names(table)[0]))
    if finding.unconfirmed and finding.code != "sealed-space":
        finding = replace(finding, values={**finding.values, "confirm": table.name})
    return finding
