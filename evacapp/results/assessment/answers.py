"""The answers to design questions, with the values that were tried."""

from dataclasses import dataclass, field

from evacapp.results.judgement import (
    PlaceMargin,
    Verdict,
)


@dataclass(frozen=True)
class TriedValue:
    """One value that a design question tried: the worst scenario's time at the percentile, and the least margin.

    `doses` has the worst scenario's at the percentile, for each that has a limit. The margin is worked from the ASET
    and the RSET of a `place` in a `scenario`, with its `safety_factor` and `required_margin`. Older results lack these.
    """

    value: float
    time: float | None
    margin: float | None
    verdict: Verdict | None
    in_full: bool
    doses: dict[str, float] = field(default_factory=dict, hash=False)
    scenario: str = ""
    place: PlaceMargin | None = None
    safety_factor: float = 1.0
    required_margin: float = 0.0


@dataclass(frozen=True)
class Answer:
    """The answer to a design question.

    `value` is what a search found and a full ensemble confirmed, in the terms of `axis`.
    """

    title: str
    axis: str
    value: float | None
    words: str
    probes: tuple[TriedValue, ...]
