"""What NFPA 130's own calculation and checks find against a station, as it stands beside the simulation's verdict."""

from collections.abc import Iterator, Sequence

from evacapp.findings import Finding
from evacapp.results.judgement import Qualification, in_quotes
from evacapp.text.message import tr


def station_qualifications(findings: Sequence[Finding]) -> Iterator[Qualification]:
    """A sentence for each kind of fault among an outcome's findings, which names the platforms."""

    def platforms(code: str) -> str:
        places = (each.place for each in findings if each.code == code)
        return in_quotes(place.floor for place in places if place and place.floor)

    sentences = {
        "nfpa130-exceeded": tr(
            "NFPA 130's own calculation is not met for {platforms}. The verdict rests on the simulation alone.",
            platforms=platforms("nfpa130-exceeded"),
        ),
        "nfpa130-not-calculated": tr(
            "NFPA 130's own calculation could not be made for {platforms}.",
            platforms=platforms("nfpa130-not-calculated"),
        ),
        "platform-too-long": tr(
            "The walk to a way off {platforms} is longer than NFPA 130 allows.",
            platforms=platforms("platform-too-long"),
        ),
        "escalators-over-half": tr(
            "Escalators give more of the capacity off {platforms} than NFPA 130 allows.",
            platforms=platforms("escalators-over-half"),
        ),
    }
    found = {each.code for each in findings}
    return (Qualification(code, 0, sentence) for code, sentence in sentences.items() if code in found)
