"""The fermions' Green's function at one momentum or several, in imaginary time or on the Matsubara axis.

It is compared in thermal units, so the data's unit of energy enters only through beta.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import ClassVar

import numpy as np
from scipy.linalg import block_diag

from lwclient.errors import InvalidRequestError
from lwclient.fitting.covariance import MOST_CORRELATED
from lwclient.fitting.declared import FREE, HELD
from lwclient.fitting.family import Family, Parameters
from lwclient.fitting.model import Model, instrument
from lwclient.fitting.momenta import spelled, with_momenta
from lwclient.fitting.options import Options, checked, listed
from lwclient.fitting.sample import noted, sample_of, usable
from lwclient.fitting.slices import as_bins, flavours, on_matsubara_axis, on_time_axis, without_twin_ends
from lwclient.readers.points import Curve, Data
from lwclient.solve import Solve
from lwcore.declared.scale import TYPED_BETA

PARABOLIC = 1.0  # in inverse lattice spacings: there 2 - 2 cos k is 8% below k^2
MOST_CURVES, MOST_SLICES = 200, 20_000


@dataclass(frozen=True)
class Green:
    spectra: ClassVar[bool] = False
    unit: ClassVar[str] = ""

    is_matsubara: bool
    beta: float
    curves: Sequence[Curve]  # with their momenta in k_F
    spin: str
    sign: int

    @property
    def labels(self) -> tuple[str, str]:
        momenta = {it.momentum for it in self.curves}
        p = f"p = {self.curves[0].momentum:g} k_F" if len(momenta) == 1 else "p"
        axis, argument = ("ω_n", "iω_n") if self.is_matsubara else ("τ/β" if self.beta == 1 else "τ", "τ")
        return axis, f"{'-' * (self.sign < 0)}G({p}, {argument})"

    def table(self, solve: Solve, data: Data) -> np.ndarray:
        return self.exact(solve, {}, data.x, data.which)

    def curve(self, table: np.ndarray, given: Parameters, data: Data) -> np.ndarray:
        return table

    def guesses(self, table: np.ndarray, given: Parameters, data: Data) -> list[Parameters]:
        return [given]

    def exact(self, solve: Solve, given: Parameters, x: np.ndarray, which: np.ndarray) -> np.ndarray:
        momenta, row = np.unique([it.momentum or 0.0 for it in self.curves], return_inverse=True)
        at = {"p": momenta * solve.k_F, "units": "thermal", "spin": self.spin}
        if not self.is_matsubara:
            times, column = np.unique(np.minimum(x / self.beta, 1), return_inverse=True)
            return self.sign * solve.evaluate("green_tau", tau=times, **at)[row[which], column]
        n = np.maximum(np.round(abs(x) * self.beta / (2 * math.pi) - 0.5, 9), 0)
        indices = np.union1d(np.floor(n), np.ceil(n)).astype(int)
        scaled = (2 * indices + 1) * solve.evaluate("green_matsubara", n=indices, **at)  # smooth, for a line to draw
        found = np.array([np.interp(it, indices, scaled[k]) for it, k in zip(n, row[which], strict=True)]) / (2 * n + 1)
        is_real = np.array([it.part == "real" for it in self.curves])[which]
        return self.sign * self.beta * np.where(is_real, found.real, np.sign(x) * found.imag)


def model(name: str, files: Sequence[Data], options: Options) -> Model:
    free = (options.names("free", FREE[name]) | {"temperature"}) - options.names("hold", HELD[name])
    beta, step, k_F, p_max = (options.number(it, positive=True) for it in ("beta", "dtau", "kF", "max_p_over_kF"))
    momenta = [checked("p_over_kF", it) for it in listed(options.left.pop("p_over_kF", []))]
    amplitude, spin = options.number("amplitude"), options.choice("spin", ("up", "down")) or "up"
    family = Family.of(options.left, free)
    if family.is_trapped:
        raise InvalidRequestError("a trapped cloud has no G(tau); fit a uniform gas")

    is_matsubara, found = name == "green_matsubara", []
    for index, data in enumerate(files):
        if beta and data.beta and abs(beta / data.beta - 1) > TYPED_BETA:
            raise InvalidRequestError(f"beta is given as {beta:g}, but the file has {data.beta:g}")
        own = momenta[index : index + 1] if len(momenta) == len(files) > 1 else momenta
        data = as_bins(replace(data, beta=data.beta or beta), len(own))
        data = on_matsubara_axis(data) if is_matsubara else on_time_axis(data, step)
        found.append(with_momenta(data, own, k_F, p_max))
    if not (found := [it for it in found if len(it.x)]):
        raise InvalidRequestError("no momentum is left to fit")
    data = _joined([usable(it) for it in found])
    data = noted(data, *[f"the momenta are {spelled([it.momentum for it in data.curves])} k_F"] * (len(momenta) != 1))
    if amplitude is None and not is_matsubara and (amplitude := flavours(found[0])) > 1:
        data = noted(
            data, f"G(0) + G(beta) = {amplitude}, so G is summed over spins or orbitals: that is its amplitude"
        )
    if len(data.curves) > MOST_CURVES:
        raise InvalidRequestError(
            f"the data pass the limit of {MOST_CURVES} curves; take fewer momenta with --max-p-over-kF"
        )
    if data.samples is None and data.covariance is None and data.errors is not None and not is_matsubara:
        data = noted(
            without_twin_ends(data),
            "the slices count as independent; those of a QMC run are not, so give their covariance or the bins",
        )
    signed = data.values[[data.curves[it].part != "real" for it in data.which]]
    signal = Green(is_matsubara, float(data.beta or 1), data.curves, spin, -1 if signed.sum() > 0 else 1)
    start = instrument(amplitude)
    return Model(
        name, signal, family, sample_of(data, MOST_SLICES), frozenset(free), start, doubts=_doubts(files, data, k_F)
    )


def _joined(files: Sequence[Data]) -> Data:
    """Equally many bins are taken for those of one run, so that their momenta may be correlated."""
    if len(files) == 1:
        return files[0]
    if any(abs((it.beta or 1) / (files[0].beta or 1) - 1) > TYPED_BETA for it in files):
        raise InvalidRequestError("the files differ in beta, so they are not of one gas")
    if len({it.errors is None for it in files}) > 1:
        raise InvalidRequestError("some of the files have error bars and some have none")
    counts, first = (
        {None if it.samples is None else len(it.samples) for it in files},
        np.cumsum([0, *(len(it.curves) for it in files)]),
    )
    are_bins = len(counts) == 1 and None not in counts
    is_correlated = not are_bins and any(it.samples is not None or it.covariance is not None for it in files)
    if is_correlated and sum(len(it.x) for it in files) > MOST_CORRELATED:
        raise InvalidRequestError(f"the data pass the limit of {MOST_CORRELATED} points; take fewer momenta")
    apart = ["the files count as independent; the momenta of one run are not, which only their bins can tell"] * (
        not are_bins
    )
    return replace(
        files[0],
        x=np.concatenate([it.x for it in files]),
        values=np.concatenate([it.values for it in files]),
        errors=None if files[0].errors is None else np.concatenate([it.errors for it in files]),
        which=np.concatenate([it.which + start for it, start in zip(files, first, strict=False)]),
        curves=tuple(curve for it in files for curve in it.curves),
        samples=np.hstack([it.samples for it in files]) if are_bins else None,
        covariance=block_diag(*map(_covariance, files)) if is_correlated else None,
        bins=min((it.bins for it in files if it.bins), default=None),
        notes=tuple(dict.fromkeys([*(note for it in files for note in it.notes), *apart])),
    )


def _covariance(data: Data) -> np.ndarray:
    if data.samples is not None:
        return np.cov(data.samples.T) / len(data.samples)
    return np.diag(data.errors**2) if data.covariance is None else data.covariance


def _doubts(files: Sequence[Data], data: Data, k_F: float | None) -> tuple[str, ...]:
    largest = (k_F or 0) * max(it.momentum or 0 for it in data.curves)
    text = (
        f"the momenta reach {largest:.3g} over the lattice's spacing, where its band is no longer the gas's parabola; "
        f"--max-p-over-kF {PARABOLIC / (k_F or 1):.2g} leaves those out"
    )
    return (text,) * (largest > PARABOLIC and any(it.momentum_unit == "lattice" for it in files))
