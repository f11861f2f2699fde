"""The slices of an FDS run that show a gas or a radiant flux and are not read."""

import re
from collections.abc import Iterator

import numpy as np

from evacapp.findings import InputError
from evacapp.fire.dose_rates import GASES, PAINFUL_FLUX
from evacapp.fire.fds.quantities import Constants, meaning_of
from evacapp.fire.fds.slices import Plane
from evacapp.fire.fds.smokeview import FdsRun, Slice
from evacapp.fire.tenability import Unread
from evacapp.text.advice import advised
from evacapp.text.message import tr

_FORMULA = re.compile(r"(HCN|HCL|HBR|HF|SO2|NO2?) .*(FRAC|DENSITY)")  # not translated


def unread_slices(name: str, run: FdsRun, used: list[Plane], constants: Constants) -> Iterator[Unread]:
    """One for each condition of which a slice that is not `used` shows enough to add to a dose.

    A gas that is read anywhere is left out, since a dose is unknown already wherever that is lacking.
    """
    done, read = {plane.meaning.condition for plane in used} - {"radiation"}, {plane.slice for plane in used}
    for piece in (piece for piece in run.slices if piece not in read):
        meaning, label = meaning_of(piece.quantity, piece.unit), piece.quantity.upper()
        if meaning:
            condition = meaning.condition
        elif formula := _FORMULA.match(label):
            condition = formula[1].lower()
        else:
            condition = "radiation" if "HEAT FLUX" in label else ""  # not translated
        if condition in done or condition not in (*GASES, "radiation", "fic"):
            continue
        most = meaning.convert(_peak(piece), constants) if meaning else _peak(piece)
        if most >= PAINFUL_FLUX if condition == "radiation" else most > 0:
            done.add(condition)
            words = advised(
                tr(
                    "{name} shows {quantity} in a slice that is not read, and none here.",
                    name=name,
                    quantity=piece.quantity,
                ),
                tr(
                    "Ask FDS for a level slice at head height: of a gas under FDS's own name for it, or of INTEGRATED "
                    "INTENSITY for radiation."
                ),
            )
            yield Unread(condition, 0.0, words)


def _peak(piece: Slice) -> np.ndarray:
    """A slice that is lost or damaged may have held anything."""
    try:
        return np.array(piece.peak() if piece.path.is_file() else np.inf)
    except InputError:
        return np.array(np.inf)
