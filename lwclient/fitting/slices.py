"""The axis of a Green's function: its slices of imaginary time, or its Matsubara frequencies."""

import math
from dataclasses import replace

import numpy as np

from lwclient.errors import InvalidRequestError
from lwclient.fitting.covariance import FEWEST_BINS
from lwclient.fitting.sample import noted, subset
from lwclient.readers.points import Curve, Data
from lwclient.readers.roles import are_odd_multiples
from lwcore.declared.scale import TYPED_BETA

ROUNDED = 1e-5  # how far the sum of two printed values may miss 1


def is_on_matsubara_axis(data: Data, beta: float | None) -> bool:
    """Without a heading, by the frequencies: the middles of slices are odd multiples too, but they end at beta."""
    if data.axis == "matsubara" or (np.iscomplexobj(data.values) and data.axis != "time"):
        return True
    kept = np.isfinite(data.x) & np.isfinite(data.values)
    x, values = data.x[kept], data.values[kept]
    if data.axis in ("time", "position") or data.unit or not are_odd_multiples(x.tolist()):
        return False
    lowest = abs(x).min()
    if beta and abs((x.max() + lowest) / beta - 1) < TYPED_BETA:
        return False
    falls_as_im_g = abs(x * values).max() < 1.2 and (values[x > 0] < 0).all()
    return bool(falls_as_im_g or (beta and abs(lowest * beta / math.pi - 1) < 5 * TYPED_BETA))


def as_bins(data: Data, momenta: int) -> Data:
    """An axis that is run through several times: once for each momentum, or without error bars once for each bin."""
    if len(data.curves) > 1 or not np.isfinite(data.x).all():
        return data
    points, counts = np.unique(data.x, return_counts=True)
    if len(set(counts)) > 1 or counts[0] == 1:
        return data
    rows = np.argsort(data.x, kind="stable").reshape(len(points), -1).T
    if counts[0] == momenta:
        return replace(data, curves=data.curves * momenta, which=np.argsort(rows.ravel()) // len(points))
    if data.errors is not None or data.covariance is not None or counts[0] < FEWEST_BINS or np.isnan(data.values).any():
        return data
    samples, note = data.values[rows], f"each point comes {counts[0]} times without an error bar: those are the bins"
    errors = samples.std(axis=0, ddof=1) / math.sqrt(len(samples))
    which = np.zeros(len(points), int)
    return replace(
        noted(data, note),
        x=points,
        values=samples.mean(axis=0),
        errors=errors,
        samples=samples,
        bins=len(samples),
        which=which,
    )


def on_time_axis(data: Data, step: float | None) -> Data:
    """With its times in the unit of its beta."""
    data = replace(data, values=data.values.real, samples=None if data.samples is None else data.samples.real)
    data = replace(data, errors=None if data.errors is None else data.errors.real)
    x, beta = data.x, 1.0 if data.unit == "beta" else data.beta
    if step or data.unit == "slice":
        x = x - np.nanmin(x) * (np.nanmin(x) == 1 and data.unit == "slice")
        slices = np.nanmax(x) + (not _obeys_sum_rule(data))
        beta = beta or (slices * step if step else 1.0)
        x = x * (step or beta / slices)
        reason = (
            "" if step else " (G(0) + G(beta) = 1 says that the last is beta)" if slices == np.nanmax(data.x) else ""
        )
        data = noted(
            data,
            f"the slices lie at tau = {np.nanmin(x):g} to {np.nanmax(x):g}, of beta = {beta:g}{reason}"
            + "; --dtau gives another step" * (not step),
        )
    if beta is None:
        raise InvalidRequestError("G(tau) needs beta, in the unit of its times; or head their column tau/beta")
    if np.nanmin(x) < 0 or np.nanmax(x) > beta * (1 + TYPED_BETA):
        raise InvalidRequestError(
            f"tau runs from {np.nanmin(x):g} to {np.nanmax(x):g}, but must lie from 0 to beta = {beta:g}; "
            "if these number the slices, give --dtau"
        )
    return replace(data, x=x, beta=beta, axis="time", unit=None)


def _ends(data: Data, curve: int) -> list[int]:
    own = np.flatnonzero((data.which == curve) & np.isfinite(data.x))
    own = own if len(own) else np.zeros(1, int)
    return [own[data.x[own].argmin()], own[data.x[own].argmax()]]


def _miss(data: Data, ends: list[int]) -> float:
    """Of G(0) + G(beta) = 1, or another whole number for a sum over spins or orbitals."""
    return abs((found := abs(data.values[ends].sum())) - max(np.rint(found), 1))


def _spans_beta(data: Data, ends: list[int]) -> bool:
    return bool(data.x[ends[0]] == 0 and data.x[ends[1]] >= (data.beta or 1) * (1 - TYPED_BETA))


def _obeys_sum_rule(data: Data) -> bool:
    ends = _ends(data, data.which[0])
    if data.samples is not None:
        error = data.samples[:, ends].sum(axis=1).std() / math.sqrt(len(data.samples))
    else:
        error = 0 if data.errors is None else np.nansum(data.errors[ends] ** 2) ** 0.5
    return _miss(data, ends) < 4 * error + ROUNDED


def flavours(data: Data) -> int:
    """The number of spins or orbitals that G is summed over, where its ends tell."""
    ends = _ends(data, data.which[0])
    return round(abs(data.values[ends].sum())) or 1 if _spans_beta(data, ends) and _obeys_sum_rule(data) else 1


def without_twin_ends(data: Data) -> Data:
    """Where the sum rule holds far within the errors, both ends are one measurement."""
    kept = np.ones(len(data.x), bool)
    for ends in (_ends(data, curve) for curve in np.unique(data.which)):
        kept[ends[1]] = not (_spans_beta(data, ends) and _miss(data, ends) < 0.02 * data.errors[ends[1]])
    return subset(data, kept, *["G(beta) follows from G(0), and counts once"] * (not kept.all()))


def on_matsubara_axis(data: Data) -> Data:
    """With its positive frequencies in the unit of 1/beta, and a curve for each part."""
    data = _in_parts(data)
    x, beta = data.x, data.beta
    finite = x[np.isfinite(x)]
    if data.unit in ("index", "slice") or (
        (finite == np.rint(finite)).all() and not are_odd_multiples(finite.tolist())
    ):
        if not beta:
            raise InvalidRequestError("numbered Matsubara frequencies need beta, which gives G its unit")
        x = (2 * x + 1) * math.pi / beta
        data = noted(data, "the axis is the index n of omega_n = (2n + 1) pi/beta")
    elif not beta:
        if not are_odd_multiples(finite.tolist()):
            raise InvalidRequestError("Matsubara frequencies that do not begin with pi/beta, 3 pi/beta, ... need beta")
        beta = math.pi / abs(finite).min()
        data = noted(data, f"the lowest frequency gives beta = {beta:.6g}")
    n = x * beta / (2 * math.pi) - 0.5
    if (abs(n - np.rint(n)) > np.minimum(5 * TYPED_BETA * abs(n + 0.5), 0.3)).any():
        own = (
            f"; they are those of beta = {math.pi / abs(finite).min():.5g}"
            if are_odd_multiples(finite.tolist())
            else ""
        )
        raise InvalidRequestError(f"the frequencies are not the fermions' (2n + 1) pi/beta of beta = {beta:g}{own}")
    data = replace(data, x=(2 * np.rint(n) + 1) * math.pi / beta, beta=beta, axis="matsubara", unit=None)
    mirrored = (data.x < 0) & np.isin(-data.x, data.x)
    return subset(
        data, ~mirrored, *["the negative frequencies repeat the positive ones, and are left out"] * bool(mirrored.any())
    )


def _in_parts(data: Data) -> Data:
    if not np.iscomplexobj(data.values):
        unnamed = ["the values are taken for Im G; head their column Re G if they are that"] * (not data.curves[0].part)
        return replace(
            noted(data, *unnamed), curves=tuple(it._replace(part=it.part or "imaginary") for it in data.curves)
        )

    def split(given: np.ndarray) -> np.ndarray:
        return np.concatenate([given.real, given.imag], axis=-1)

    samples = None if data.samples is None else split(data.samples)
    if samples is not None:
        errors = samples.std(axis=0, ddof=1) / math.sqrt(len(samples))
    else:
        errors = None if data.errors is None else split(data.errors * (1 if np.iscomplexobj(data.errors) else 1 + 1j))
    return replace(
        data,
        x=np.tile(data.x, 2),
        values=split(data.values),
        errors=errors,
        samples=samples,
        curves=tuple(Curve(it.momentum, part) for it in data.curves for part in ("real", "imaginary")),
        which=np.append(2 * data.which, 2 * data.which + 1),
    )
