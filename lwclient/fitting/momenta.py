"""The momentum of each curve of a Green's function, in k_F."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from lwclient.errors import InvalidRequestError
from lwclient.fitting.sample import noted, subset
from lwclient.readers.points import Curve, Data

NEAR = 0.02  # in k_F: a given momentum chooses those of the file that lie so near


def with_momenta(data: Data, given: Sequence[float], k_F: float | None, p_max: float | None) -> Data:
    """`given` names the file's curves in their order. Where the file itself tells p/k_F, it chooses among them."""
    if any(it < 0 for it in given):
        raise InvalidRequestError("G needs its momentum: give p_over_kF, which is 0 or more")
    data = _of_one_size(data)
    parts, own = len({it.part for it in data.curves}), [it.momentum for it in data.curves]
    size = 1.0 if data.momentum_unit == "k_F" else k_F
    if size and None not in own:
        momenta = np.array(own, float) / size
        if lacking := [it for it in given if abs(momenta - it).min() > NEAR]:
            raise InvalidRequestError(f"the file has no momentum {lacking[0]:g} k_F, but {spelled(momenta)}")
        kept = np.array([not given or abs(it - np.array(given)).min() <= NEAR for it in momenta])
    elif len(given) * parts == len(own):
        momenta, kept = np.repeat(given, parts), np.ones(len(own), bool)
    else:
        raise InvalidRequestError(_lack(own, parts, len(given), k_F))
    kept &= momenta <= (p_max or np.inf)
    curves = tuple(Curve(float(p), it.part) for p, it, keep in zip(momenta, data.curves, kept, strict=True) if keep)
    data = subset(data, kept[data.which])
    return replace(data, curves=curves, which=(np.cumsum(kept) - 1)[data.which], momentum_unit="k_F")


def spelled(momenta: Sequence[float | None] | np.ndarray) -> str:
    found = list(dict.fromkeys(f"{it:.4g}" for it in momenta))
    return ", ".join(found[:12]) + ", ..." * (len(found) > 12)


def _lack(own: list[float | None], parts: int, count: int, k_F: float | None) -> str:
    curves = len(own) // parts
    if None not in own:
        return (
            f"the file has {curves} momenta in its own unit: {spelled(own)}. "
            "Give k_F in that unit with --kF, or p_over_kF for each in this order"
        )
    if curves == 1 and not count:
        return "G needs its momentum: give p_over_kF, which is 0 or more" + "; the file names none for kF" * bool(k_F)
    return f"the file has {curves} curve(s), but p_over_kF names {count} momenta; give one for each, in their order"


def _of_one_size(data: Data) -> Data:
    """Momenta that differ only in direction are averaged. Their noise may be the same, so their error bars are too."""
    if any(it.momentum is None for it in data.curves) or data.samples is not None or data.covariance is not None:
        return data
    keys = [Curve(round(it.momentum or 0.0, 6), it.part) for it in data.curves]
    if len(curves := {it: index for index, it in enumerate(dict.fromkeys(keys))}) == len(keys):
        return data
    data = subset(data, np.isfinite(data.x) & np.isfinite(data.values))
    which = np.array([curves[it] for it in keys])[data.which]
    points, group, counts = np.unique(np.column_stack([which, data.x]), axis=0, return_inverse=True, return_counts=True)
    return replace(
        noted(data, "momenta of one size are averaged, and so are their error bars"),
        x=points[:, 1],
        values=np.bincount(group, data.values) / counts,
        errors=None if data.errors is None else np.bincount(group, data.errors) / counts,
        curves=tuple(curves),
        which=points[:, 0].astype(int),
    )
