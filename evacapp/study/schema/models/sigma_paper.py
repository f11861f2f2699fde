"""The `[simulation.sigma_paper]` table."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from evacapp.study.schema.fields import Number, Positive, StudyTable, Whole
from evacapp.text.message import tr

Weight = Annotated[Number, Field(ge=0, le=30)]


class SigmaPaperTable(StudyTable):
    """The parameters of SIgMA.CA as published. The step lasts `time_step`, or else 0.4 m / `law`(`density`).

    `density` (people/m²) is by default that of the occupied floors at the start. `activity` sets the free speed of
    Kholshchevnikov's law.
    """

    k_s: Weight = 4.0
    k_p: Weight = 4.0
    k_w: Weight = 4.0
    sight: Annotated[Whole, Field(ge=1, le=100)] = 10
    time_step: Annotated[Number, Field(ge=0.01, le=60)] | None = None
    law: Literal["weidmann", "sfpe", "kholshchevnikov"] = "weidmann"
    activity: Literal["calm", "active", "highly-active"] = "active"
    density: Annotated[Positive, Field(le=6.25)] | None = None

    @model_validator(mode="after")
    def _has_one_time_scale(self) -> Self:
        if self.time_step is not None and (self.density is not None or self.law != "weidmann"):
            raise ValueError(tr("time_step replaces law and density; keep either it or them"))
        if self.activity != "active" and self.law != "kholshchevnikov":
            raise ValueError(tr('activity needs law = "kholshchevnikov"'))
        return self
