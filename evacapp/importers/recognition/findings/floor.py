"""All the findings of one imported floor, in order."""

from dataclasses import replace

import shapely

from evacapp.building import Door, Floor
from evacapp.findings import Finding, Place
from evacapp.importers.recognition.doors.classification import Way
from evacapp.importers.recognition.findings.doors import door_findings, exit_findings
from evacapp.importers.recognition.findings.envelope import envelope_findings
from evacapp.importers.recognition.findings.layers import layer_findings, sheet_findings, size_findings, stroke_findings
from evacapp.importers.recognition.findings.spaces import hint_findings, seat_findings, space_findings
from evacapp.importers.recognition.seats.rows import Seating
from evacapp.importers.recognition.sheet import Sheet
from evacapp.importers.recognition.storeys import StoreyPlan


def check_floor(
    floor: Floor,
    sheet: Sheet,
    doors: dict[Way, Door],
    plans: list[StoreyPlan],
    others: list[StoreyPlan],
    seating: Seating,
) -> list[Finding]:
    """List all that was guessed, mended or left out in importing a floor.

    `doors` are the floor's doors, exits and openings; `others` the islands of the sheet that are no part of it.
    """
    shapely.prepare(floor.outline)
    findings = [
        *sheet.read.findings,
        *size_findings(floor),
        *layer_findings(sheet, floor),
        *stroke_findings(sheet, floor),
        *sheet_findings(sheet, floor, plans, others),
        *exit_findings(sheet, doors),
        *envelope_findings(sheet, floor),
        *door_findings(sheet, floor, doors),
        *space_findings(sheet, floor),
        *seat_findings(sheet, seating),
        *hint_findings(sheet, floor),
    ]
    return [replace(finding, place=replace(finding.place or Place(), floor=floor.name)) for finding in findings]
