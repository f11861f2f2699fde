"""An ensemble as a message: all that another machine needs to do its runs."""

import threading
from dataclasses import dataclass
from functools import lru_cache

from evacapp.assessment.reducing import Reduction
from evacapp.assessment.storage import unpacked
from evacapp.ensemble.tally import Tally
from evacapp.ensemble.threads import run_batch
from evacapp.ensemble.trial import Trial
from evacapp.findings import InputError
from evacapp.models.case import Workshop
from evacapp.models.catalogue import prepare
from evacapp.models.stock import Stock
from evacapp.runtime.kernel import code_stamp
from evacapp.study.schema import Scenario, Study

_PREPARING = threading.Lock()


@dataclass(frozen=True, eq=False)
class Order:
    """`variant` is `study` as it stands in this ensemble, whose head counts are multiplied by `scale`."""

    stamp: str
    study: Study
    stock: Stock
    scenario: Scenario
    variant: Study
    scale: float
    model: str


def do_runs(order: bytes, first: int, end: int) -> Tally:
    with _PREPARING:
        trial, reducer = _prepared(order)
    return run_batch(trial, reducer, range(first, end))


@lru_cache(maxsize=2)
def _prepared(data: bytes) -> tuple[Trial, Reduction]:
    order = unpacked(data, Order, name="the order that a worker got")
    if order.stamp != code_stamp():
        message = f"a worker has {code_stamp()}, and this computer {order.stamp}. Install the same on both."
        raise InputError("cluster-differs", message)
    case = Workshop(order.study, stock=order.stock).case(order.scenario, order.variant, scale=order.scale)
    return Trial(case, prepare(order.model, case)), Reduction(case)
