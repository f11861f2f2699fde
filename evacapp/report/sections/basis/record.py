"""Who answers for a report, and what it was made from."""

from collections.abc import Iterator

from evacapp.report.document.blocks import Block, Heading, Signatures, Table, Text
from evacapp.report.wording import program_name
from evacapp.results.assessment import Assessment
from evacapp.text.message import tr


def signatures(assessment: Assessment) -> Iterator[Block]:
    """The chapter to sign in."""
    stated = assessment.study.report
    yield Heading(tr("Signatures"), room=200)
    yield Signatures([(tr("Prepared by"), stated.author), (tr("Checked by"), stated.checker), (tr("Accepted by"), "")])


def earlier_release(assessment: Assessment) -> Iterator[Block]:
    """A notice for results whose sentences were stored as plain English, without their templates and values."""
    if assessment.is_of_first_release:
        yield Text(
            tr(
                "These results were stored by an earlier release of the program. The sentences that were stored with "
                "them, such as the warnings and the reasons for the verdicts, stay in English and in SI units, and in "
                "that release's words. What that release did not calculate or check is not in this report."
            )
        )


def record(assessment: Assessment) -> Iterator[Block]:
    """The appendix that ties the report to its program and its inputs."""
    yield Heading(tr("Record of the calculation"), room=260, appendix=True)
    rows = [
        (tr("Program"), program_name(assessment.version)),
        (tr("Calculated"), assessment.created.replace("T", " ")),
        (tr("Seed of the random numbers"), str(assessment.study.simulation.seed)),
        (tr("SHA-256 of all inputs"), assessment.inputs),
        *((tr("SHA-256 of {file}", file=name), digest) for name, digest in assessment.files.items()),
    ]
    yield Table(tr("What this report was made from"), (), rows)
    if assessment.study.report.attach_drawings:
        yield Text(
            tr(
                "The PDF that the program writes has the drawings and the inputs attached, and the calculation can be "
                "repeated from that file alone; a Word file, or a PDF made from one, has no attachments."
            )
        )
    else:
        yield Text(
            tr(
                "The PDF that the program writes has the inputs attached, without the drawings, and the calculation "
                "can be repeated from that file alone; a Word file, or a PDF made from one, has no attachments."
            )
        )
