"""The drawing's scale, judged from the sizes of what is drawn, since headers are often wrong."""

from collections.abc import Iterator
from dataclasses import dataclass

from evacapp.findings import Finding, InputError
from evacapp.importers.drawing import METRES, Drawing, Unit
from evacapp.importers.hints import Hints
from evacapp.importers.recognition.scale.evidence import LEAVES, clues, free_scale, score
from evacapp.importers.recognition.scale.sizes import Sizes
from evacapp.text.advice import advised
from evacapp.text.message import tr, tr_noop

PLAN_SIZES = (1.5, 3000.0)
_UNIT_WORDS: dict[Unit, str] = {
    "mm": tr_noop("millimetres"),
    "cm": tr_noop("centimetres"),
    "m": tr_noop("metres"),
    "in": tr_noop("inches"),
    "ft": tr_noop("feet"),
}
# Log-likelihoods: how seldom each unit, or none, is used; how much a header counts for; and a lead that is safe.
_RARITY: dict[Unit | None, float] = {"mm": 0.0, "m": 0.0, "cm": 0.7, "in": 1.0, "ft": 2.0, None: 6.0}
_TRUST_IN_HEADER = 3.0
_CLEAR_LEAD = 3.0


@dataclass(frozen=True)
class Scale:
    """The `metres` that a unit of the drawing stands for. `unit` is None where that is no real unit."""

    metres: float
    unit: Unit | None = None

    @property
    def words(self) -> str:
        """Its name in a sentence."""
        return tr(_UNIT_WORDS[self.unit]) if self.unit else tr("units of {metres:.4g m}", metres=self.metres)

    @property
    def setting(self) -> str:
        """The line of a study that states it."""
        if self.unit:
            return f'units = "{self.unit}"'  # not translated
        return f"scale = {{ drawn = 1, length = {self.metres:.4g} }}"  # not translated


def choose_scale(drawing: Drawing, sizes: Sizes, hints: Hints) -> tuple[Scale, list[Finding]]:
    """The stated scale, or else the likeliest. It is unconfirmed unless the header and the sizes clearly agree."""
    ranked = _ranked(sizes, drawing.header_unit)
    scale = Scale(hints.scale) if hints.scale else Scale(METRES[hints.units], hints.units) if hints.units else ranked[0]
    if sizes.extent and not _is_possible(sizes, scale):
        raise _implausible(drawing, sizes, scale, ranked[0])
    values = {"units": scale.unit, "scale": scale.metres, "header": drawing.header_unit, "likeliest": ranked[0].unit}
    return scale, [
        Finding(code, "warning", message, values=values, unconfirmed=True)
        for code, message in _doubts(drawing, sizes, scale, ranked)
    ]


def _is_possible(sizes: Sizes, scale: Scale) -> bool:
    return PLAN_SIZES[0] <= sizes.extent * scale.metres <= PLAN_SIZES[1]


def _is_like(one: Scale, other: Scale) -> bool:
    return 0.8 < one.metres / other.metres < 1.25


def _ranked(sizes: Sizes, header: Unit | None) -> list[Scale]:
    """The scales that make a plan of a possible size, the likeliest first."""
    scales = [Scale(metres, unit) for unit, metres in METRES.items()]
    if (free := free_scale(sizes)) and not any(_is_like(Scale(free), scale) for scale in scales):
        scales.append(Scale(free))

    def likelihood(scale: Scale) -> float:
        in_header = header is not None and scale.unit == header
        return score(sizes, scale.metres) - _RARITY[scale.unit] + _TRUST_IN_HEADER * in_header

    return sorted([scale for scale in scales if _is_possible(sizes, scale)] or scales, key=likelihood, reverse=True)


def _doubts(drawing: Drawing, sizes: Sizes, scale: Scale, ranked: list[Scale]) -> Iterator[tuple[str, str]]:
    """The code and message of each reason to check the scale."""
    own, best = clues(sizes, scale.metres), clues(sizes, ranked[0].metres)
    if not _is_like(scale, ranked[0]) and best:
        message = advised(
            tr(
                "{file} is read in {units}, as the study says, but {evidence} suggests {likelier}.",
                file=drawing.path.name,
                units=scale.words,
                evidence=tr(next((clue for clue in best if clue not in own), best[0])),
                likelier=ranked[0].words,
            ),
            tr("Check a known length; the other reading is {setting}.", setting=ranked[0].setting),
        )
        yield "units-doubtful", message
        return
    if scale.unit is None:
        message = advised(
            tr(
                "{file} is drawn to no unit. It is read in {units}, which makes it about {size:.0f m} across, and "
                "every width depends on that.",
                file=drawing.path.name,
                units=scale.words,
                size=sizes.extent * scale.metres,
            ),
            tr("Check a known length on the preview, and give it under scale."),
        )
        yield "scale-free", message
        return
    if scale.unit != drawing.header_unit or not (LEAVES in own or len(own) > 1):
        yield "units-guessed", _guess(drawing, sizes, scale, own)
    rivals = [other for other in ranked if other != scale and other.unit]
    rival = max(rivals, key=lambda other: score(sizes, other.metres), default=None)
    if rival and score(sizes, scale.metres) - score(sizes, rival.metres) < _CLEAR_LEAD:
        message = advised(
            tr(
                "The sizes in {file} hardly decide its unit: it is about {size:.0f m} across in {units}, as it is "
                "read, and {other:.0f m} in {rival}.",
                file=drawing.path.name,
                size=sizes.extent * scale.metres,
                units=scale.words,
                other=sizes.extent * rival.metres,
                rival=rival.words,
            ),
            tr(
                "Check a known length, and correct units or scale; the other reading is {setting}.",
                setting=rival.setting,
            ),
        )
        yield "units-uncertain", message


def _guess(drawing: Drawing, sizes: Sizes, scale: Scale, evidence: list[str]) -> str:
    header = drawing.header_unit
    if header is None and evidence:
        template = tr_noop("{file} is read in {units}, which fits {evidence}; its header states no unit.")
    elif header is None:
        template = tr_noop(
            "{file} is read in {units}, which makes it about {size:.0f m} across; its header states no unit."
        )
    elif header == scale.unit:
        template = tr_noop(
            "{file} is read in {units}, as its header says, which makes it about {size:.0f m} across; little else in "
            "it bears that out."
        )
    elif evidence:
        template = tr_noop("{file} is read in {units}, which fits {evidence}; its header says {header}.")
    else:
        template = tr_noop(
            "{file} is read in {units}, which makes it about {size:.0f m} across; its header says {header}."
        )
    guess = tr(
        template,
        file=drawing.path.name,
        units=scale.words,
        evidence=tr(evidence[0]) if evidence else None,
        size=sizes.extent * scale.metres,
        header=tr(_UNIT_WORDS[header]) if header else None,
    )
    return advised(guess, tr("Check a known length on the preview."))


def _implausible(drawing: Drawing, sizes: Sizes, scale: Scale, likeliest: Scale) -> InputError:
    remedy = (
        tr("Its sizes suggest {setting}.", setting=likeliest.setting)
        if scale != likeliest
        else tr("Check that it is a floor plan.")
    )
    message = tr(
        "{path}: read in {units}, the plan is {across:,.3g m} across, outside the limits of {smallest:g} to "
        "{largest:,g m}. {remedy}",
        path=drawing.path,
        units=scale.words,
        across=sizes.extent * scale.metres,
        smallest=PLAN_SIZES[0],
        largest=PLAN_SIZES[1],
        remedy=remedy,
    )
    return InputError("units-implausible", message)
