"""The tables that change no run: what the engineer adds to the PDF, and the record of reviewing an import."""

from typing import Annotated, Literal

from pydantic import Field

from evacapp.study.schema.fields import Name, Point, StudyTable
from evacapp.study.schema.sources import ConfirmationTable, OwnReferences

Short = Annotated[str, Field(max_length=200)]


ChapterKey = Literal[
    "summary",
    "aims",
    "building",
    "occupants",
    "scenarios",
    "criteria",
    "warnings",
    "results",
    "fire-risk",
    "comparisons",
    "design",
    "checks",
    "method",
    "conclusions",
]
OptionalPart = Literal[
    "aims",
    "building",
    "occupants",
    "scenarios",
    "comparisons",
    "design",
    "checks",
    "building-details",
    "occupancy",
    "settings",
    "notes",
    "result-details",
    "charts",
    "travel",
    "hand-calculations",
    "lift-calculations",
    "record",
]
"""The chapters and appendices that hold no verdict, nothing that qualifies one, no warning and no limit of use."""


class ReportSection(StudyTable):
    """The engineer's own text and picture, `after` a chapter or as an appendix. With no title, it has no heading."""

    title: Short = ""
    text: str = ""
    picture: str = ""
    caption: Annotated[str, Field(max_length=1000)] = ""
    after: Literal[ChapterKey, "appendix"] = "aims"


class ReportTable(StudyTable):
    """The cover and the engineer's own texts for the report.

    `logo` is a PNG or JPEG file. In the three texts, a blank line begins a new paragraph.
    """

    project: Short = ""
    address: Short = ""
    client: Short = ""
    author: Short = ""
    checker: Short = ""
    revision: Short = ""
    logo: str = ""
    template: str = ""
    paper: Literal["A4", "Letter"] = "A4"  # not translated
    language: Short = ""
    units: Literal["si", "us"] = "si"
    aims: str = ""
    reasons: str = ""
    conclusions: str = ""
    attach_drawings: bool = False
    omit: tuple[OptionalPart, ...] = ()
    sections: tuple[ReportSection, ...] = ()
    references: OwnReferences = ()
    confirmations: tuple[ConfirmationTable, ...] = ()


class DoubtTable(StudyTable):
    """A guess that was made in drafting the study. `about` is its finding's code, and `text` its statement."""

    about: Name
    text: str
    floor: Name | None = None
    stair: Name | None = None
    points: tuple[Point, ...] = ()
    remedy: str = ""


class AnswerTable(StudyTable):
    """A guess that the engineer has let stand. It is known by its point, or else by the `mark` of its message."""

    about: Name
    floor: Name | None = None
    at: Point | None = None
    mark: Short = ""


class ReviewTable(StudyTable):
    """What is still to be asked about an import, and what has been answered."""

    doubts: tuple[DoubtTable, ...] = ()
    answers: tuple[AnswerTable, ...] = ()
