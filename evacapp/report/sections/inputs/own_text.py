"""What the engineer writes: the aims, and sections of their own with their pictures."""

from collections.abc import Iterator

from evacapp.report.document.blocks import Block, Heading, Picture, Text
from evacapp.report.own_pictures import read_picture
from evacapp.results.assessment import Assessment
from evacapp.study.schema.study import Study
from evacapp.text.message import tr


def aims(assessment: Assessment) -> Iterator[Block]:
    """The chapter of the study's subject, aims and reasons, if it states any."""
    study = assessment.study
    parts = {
        tr("Subject"): study.description,
        tr("Aims"): study.report.aims,
        tr("Reasons for the choices made"): study.report.reasons,
    }
    stated = {title: text for title, text in parts.items() if text}
    if stated:
        yield Heading(tr("Subject and aims") if len(stated) > 1 else next(iter(stated)))
    for title, text in stated.items():
        if len(stated) > 1:
            yield Heading(title, 3)
        yield Text(text)


def own_sections(study: Study) -> dict[str, list[Block]]:
    """The blocks of the engineer's sections, by where they go. One with no title continues what is before it."""
    found: dict[str, list[Block]] = {}
    for section in study.report.sections:
        blocks = found.setdefault(section.after, [])
        blocks += [Heading(section.title)] if section.title else []
        blocks += [Text(section.text)] if section.text else []
        if image := read_picture(study, section):
            blocks.append(Picture(image, section.caption or section.title))
    return found
