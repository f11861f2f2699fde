"""Which inputs the evacuation time varies with, worked out from the runs that were made."""

import numpy as np

from evacapp.text.message import tr

FEWEST_RUNS = 50
DRIVER_TITLES = {
    "flow": tr("Flow at doors and stairs"),
    "detection": tr("Detection"),
    "alarm": tr("Alarm"),
    "head_count": tr("Head count"),
    "pre_evacuation": tr("Pre-movement"),
    "preparation": tr("Preparing those who are helped"),
    "rest": tr("The rest: places, speeds, gaps"),
}
_COLUMNS = {
    "flow": ("flow_factor",),
    "head_count": ("people",),
    "detection": ("detection",),
    "alarm": ("alarm",),
    "pre_evacuation": ("last_wait", "mean_wait", "first_wait"),
    "preparation": ("preparation",),
}


def variance_shares(rows: dict[str, np.ndarray]) -> dict[str, float]:
    """Each input's share of the variance of the evacuation time, by the keys of `DRIVER_TITLES`, the largest first.

    A share is what a cubic in that input adds to a least-squares fit, less what so many terms would add by chance.
    The inputs are drawn independently, so their order matters little; what they do jointly counts to the rest. There
    are none with too few runs, an unfinished one, or times that do not vary.
    """
    times = rows["time"]
    if "flow_factor" not in rows or len(times) < FEWEST_RUNS or not np.isfinite(times).all() or np.ptp(times) < 1e-9:
        return {}
    terms, unexplained, shares = [np.ones(len(times))], 1.0, {}
    for name, columns in _COLUMNS.items():
        varied = [rows[column] for column in columns if column in rows and rows[column].std() > 1e-6]
        terms += [((values - values.mean()) / values.std()) ** power for values in varied for power in (1, 2, 3)]
        fitted, _, rank, _ = np.linalg.lstsq(basis := np.column_stack(terms), times)
        left = min(float(np.sum((times - basis @ fitted) ** 2) / (len(times) - rank) / times.var(ddof=1)), unexplained)
        if varied:
            shares[name], unexplained = unexplained - left, left
    return dict(sorted((shares | {"rest": unexplained}).items(), key=lambda entry: -entry[1]))
