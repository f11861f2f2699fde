"""The `[simulation.sigma_paper]` table."""

from typing import Annotated, Literal

from pydantic import Field

from evacapp.study.fields import Number, Positive, Table, Whole

Weight = Annotated[Number, Field(ge=0, le=30)]


class SigmaPaperTable(Table):
    """The parameters of SIgMA.CA as published. The step lasts `time_step`, or else 0.4 m / `law`(`density`)."""

    k_s: Weight = 4.0
    k_p: Weight = 4.0
    k_w: Weight = 4.0
    sight: Annotated[Whole, Field(ge=1, le=100)] = 10
    time_step: Annotated[Number, Field(ge=0.01, le=60)] | None = None
    law: Literal["weidmann", "sfpe", "kholshchevnikov"] = "weidmann"
    density: Annotated[Positive, Field(le=6.25)] | None = None
