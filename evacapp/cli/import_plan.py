"""`evacapp import`."""

import json
from pathlib import Path

from evacapp.cli.terminal import print_findings, print_table, say
from evacapp.findings import InputError
from evacapp.runtime.files import write_text
from evacapp.study.editing.draft import Draft, draft_study
from evacapp.text.message import figure, joined, tr


def import_drawing(plans: list[Path], output: Path | None, *, as_json: bool, force: bool) -> None:
    """Draft a study from some drawings, and write it with a picture of what was understood.

    With `as_json` and no output, nothing is written. Otherwise the study goes by default into this folder.
    """
    study = output or Path(f"{plans[0].stem}.toml")
    if study.suffix.lower() != ".toml":
        raise InputError("option-invalid", tr("{study}: the name of a study file must end in .toml.", study=study))
    draft = draft_study(*plans, study_path=study)
    preview = study.with_suffix(".png")
    if output or not as_json:
        from evacapp.report.import_preview import write_preview

        if study.is_file() and not force and study.read_bytes() != draft.text.encode():
            raise InputError(
                "file-exists", tr("{study}: this exists and would be lost. Name another, or add --force.", study=study)
            )
        write_text(study, draft.text)
        write_preview(draft.floors, draft.findings, preview, draft.built_stairs)
    if as_json:
        print(json.dumps(draft.as_json(), indent=2))
    else:
        _describe(draft)
        say(
            tr(
                "Wrote {study} and {preview}. Check the picture, then say in the study who is in the building.",
                study=study,
                preview=preview,
            )
        )


def _describe(draft: Draft) -> None:
    if scale := draft.tables[0].hints().scale:
        say(tr("A unit of the drawing is taken for {scale:.4g} m.", scale=scale))
    else:
        say(tr("The drawing's unit is {units}.", units=draft.units))
    rows = [
        (
            floor["name"],
            joined((figure(side, ".1f") for side in floor["size"]), " × "),
            figure(floor["walkable_area"], ",.0f"),
            *(len(floor[key]) for key in ("rooms", "doors", "exits")),
            floor["seats"],
        )
        for floor in draft.as_json()["floors"]
    ]
    print_table(
        (tr("floor"), tr("size, m"), tr("walkable, m²"), tr("rooms"), tr("doors"), tr("exits"), tr("seats")), rows
    )
    if stairs := [
        (
            each["name"],
            joined(each["floors"], ", ") if each["joined"] else tr("not joined"),
            figure(each["width"], ".2f"),
        )
        for each in draft.as_json()["stairs"]
    ]:
        print_table((tr("stair"), tr("floors"), tr("width, m")), stairs, left=2)
    print_findings(draft.findings)
