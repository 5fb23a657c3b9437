"""The 2x2 propagators of a superfluid at any momentum and real frequency.

    inverse = [[a, -Phi], [-Phi, m]],    det = a m - Phi^2,    G_11 = m/det,    G_12 = Phi/det

For fermions a = omega + mu - p^2 - Sigma, m = -conj a(-omega) of the other spin, and Phi = Delta + Sigma_12. For pairs
a = coupling - Pi_11, m = conj a(-omega) and Phi = Pi_12. With the positive matrix W = Im inverse/F, the spectra are
A = F G W G^+/pi. As a `Propagator`, a `Nambu` is G_11, so all that is made of a normal gas's spectra is made of it too.
Each spin of a polarized gas is the entry 11 of a matrix of its own; that of the other spin has Phi(-z).
"""

import math
from typing import TYPE_CHECKING, Any, NamedTuple, cast

import numpy as np

from lwcore.numerics.arrays import Complexes, Floats
from lwcore.numerics.kernels import by_class, inline_kernel, inner_kernel, kernel
from lwcore.numerics.splines import resample
from lwcore.phases.normal.real.paths import Measure
from lwcore.phases.normal.real.propagator import (
    HANDOVER,
    PAIR_WING,
    Propagator,
    grid_and_tails,
    inverse_bare,
    on_spline,
)
from lwcore.phases.normal.real.statistics import spectral_factor, spectral_factors
from lwcore.phases.normal.real.trust import width_noise
from lwcore.phases.superfluid.real.positivity import positive

UNDAMPED = 1e-30  # added to both eigenvalues, it stands for i0
SERVED_NODES = 2  # for each node of the loop's mesh: a positive edge is sharper than one that rings
AT_REST = 1e-4  # in d_p, stands for p = 0; below it the static determinant of the pairs would be round-off

Parts = tuple[float, float]
Inverse = tuple[complex, complex, complex, float, float, float]  # a, m and Phi, and the entries 11, 22 and 12 of W


@inner_kernel
def _anomalous(g: Propagator, p: float, omega: float) -> tuple[float, float]:
    """Re Sigma_12 and its width. Past the window, both fall as a power; Sigma_12 is even, and so is Pi_12."""
    last, edge = g.window.p_last - HANDOVER, -g.window.omega_low
    scale = min(last / max(p, 1e-300), 1.0) ** 2
    inside = min(abs(omega) * scale, edge)
    real, width = on_spline(g, min(p, last), inside + g.d_omega * (g.real.shape[1] // 2))
    # The pairs' occupied wing is a difference of terms with both entries, which have to fall in step.
    ratio = (edge - g.mu) / (max(abs(omega) * scale, edge) - g.mu)
    fall = (scale * ratio) ** ((PAIR_WING - 0.5) / 2) if g.is_pair else scale * ratio * ratio
    return fall * real, fall * width * (1.0 if g.is_pair or omega > 0 else -1.0)


@inner_kernel
def _polarized_anomalous(g: "PolarizedNambu", p: float, omega: float) -> tuple[float, float]:
    """The same without a symmetry. Far out, Sigma_12 is that of a balanced gas at omega + h."""
    last, edge = g.window.p_last - HANDOVER, -g.window.omega_low
    mu, field = (g.mu + g.other.mu) / 2, (g.mu - g.other.mu) / 2
    scale = min(last / max(p, 1e-300), 1.0) ** 2
    scaled = (omega + field) * scale - field
    inside = min(max(scaled, -edge), edge)
    real, width = on_spline(g, min(p, last), inside + g.d_omega * (g.real.shape[1] // 2))
    ratio = 1.0 if inside == scaled else (abs(inside + field) - mu) / (abs(scaled + field) - mu)
    return scale * ratio * ratio * real, scale * ratio * ratio * width


@inner_kernel
def _balanced_inverse(g: Propagator, p: float, omega: float) -> Inverse:
    p = max(p, AT_REST * g.d_p)
    real_11 = real_22 = w_11 = w_22 = 0.0
    for side in range(2):
        real_22, w_22 = real_11, w_11
        real_11, w_11 = grid_and_tails(g, p, omega * (2 * side - 1))
    return _assembled(
        g, p, omega, (real_11, w_11), (real_22 - inverse_bare(g, p, -omega), w_22), _anomalous(g, p, omega)
    )


@inner_kernel
def _polarized_inverse(g: "PolarizedNambu", p: float, omega: float) -> Inverse:
    real_22, w_22 = grid_and_tails(g.other, p, -omega)
    mirrored = real_22 - inverse_bare(g.other, p, -omega), w_22
    return _assembled(g, p, omega, grid_and_tails(g, p, omega), mirrored, _polarized_anomalous(g, p, omega))


@inline_kernel
def _assembled(g: Propagator, p: float, omega: float, own: Parts, mirrored: Parts, anomalous: Parts) -> Inverse:
    """From the real part and the width of Sigma(omega), of the partner's -a(-omega), and of Sigma_12."""
    (real_11, w_11), (real_22, w_22), (real_12, w_12) = own, mirrored, anomalous
    if (p > g.window.p_last - HANDOVER) | (abs(omega) > -g.window.omega_low):  # the diagonal has the better tails
        w_12 = math.copysign(min(abs(w_12), math.sqrt(w_11 * w_22)), w_12)
    w_11, w_22, w_12 = positive(w_11, w_22, w_12)
    w_11, w_22, factor = w_11 + UNDAMPED, w_22 + UNDAMPED, spectral_factor(omega, g.boost, g.sign)
    a = complex(inverse_bare(g, p, omega) - real_11, factor * w_11)
    m = complex(g.sign * real_22, factor * w_22)
    return a, m, complex(real_12 + (0.0 if g.is_pair else g.coupling), -factor * w_12), w_11, w_22, w_12


_inverse = by_class("inverse")


@inner_kernel
def _denominator(g: Propagator, p: float, omega: float) -> tuple[complex, float]:
    """All entries share the zeros of det, and its numerator has no pole that could hide one of them."""
    a, m, phi, w_11, w_22, w_12 = _inverse(g, p, omega)
    both = m.real * phi.real + m.imag * phi.imag
    return a * m - phi * phi, w_11 * (m.real**2 + m.imag**2) + w_22 * (phi.real**2 + phi.imag**2) + 2 * w_12 * both


@kernel
def _sample(g: Propagator, values: Floats) -> None:
    """Each row begins with p and omega, and then holds the first seven fields of a `Matrix`."""
    for k in range(len(values)):
        p, omega, row = values[k, 0], values[k, 1], values[k]
        a, m, phi, row[6], row[7], row[8] = _inverse(g, p, omega)
        row[0], row[1], row[2], row[3], row[4], row[5] = a.real, a.imag, m.real, m.imag, phi.real, phi.imag
        row[9] = spectral_factor(omega, g.boost, g.sign)


class Matrix(NamedTuple):
    """The inverse propagator at some points. It answers as the `Samples` of the entry 11 do."""

    a: Complexes
    m: Complexes
    phi: Complexes
    width: Floats  # W_11
    w_22: Floats
    w_12: Floats
    factor: Floats  # F(omega)
    inverse_bare: Floats

    @property
    def denominator(self) -> Complexes:
        return self.a * self.m - self.phi**2

    @property
    def inverse(self) -> Complexes:
        return self.denominator / self.m

    @property
    def self_energy(self) -> Complexes:
        return self.inverse_bare - self.a

    @property
    def spectrum(self) -> Floats:
        return self._between((self.m, self.phi), (self.m, self.phi))

    @property
    def anomalous_spectrum(self) -> Floats:
        return self._between((self.m, self.phi), (self.phi, self.a))

    @property
    def mirrored_spectrum(self) -> Floats:
        return self._between((self.phi, self.a), (self.phi, self.a))

    def floor(self, noise: Floats, mirrored_noise: Floats) -> Floats:
        """What this much noise in W_11 and in W_22 makes of the spectrum."""
        blur = abs(self.factor) * (noise * abs(self.m) + mirrored_noise * abs(self.a))
        height = noise * abs(self.m) ** 2 + mirrored_noise * abs(self.phi) ** 2
        return abs(self.factor) * height / (np.pi * np.maximum(abs(self.denominator), blur) ** 2 + 1e-300)

    def overlap(self, u: tuple[Complexes, Complexes], v: tuple[Complexes, Complexes]) -> Floats:
        """Re u W v^+."""
        first, second = u[0] * self.width + u[1] * self.w_12, u[0] * self.w_12 + u[1] * self.w_22
        return (first * v[0].conj() + second * v[1].conj()).real

    def _between(self, u: tuple[Complexes, Complexes], v: tuple[Complexes, Complexes]) -> Floats:
        """An entry of the spectrum, from two rows of det G."""
        return self.factor * self.overlap(u, v) / (np.pi * abs(self.denominator) ** 2 + 1e-300)


class Nambu(Propagator):
    """Each row of its splines holds the entry 11, and then the entry 12."""

    __slots__ = ()
    denominator, inverse = _denominator, _balanced_inverse

    @property
    def is_paired(self) -> bool:
        return True

    @property
    def partner(self) -> "Nambu":
        return self

    @property
    def field(self) -> float:
        """h for the spin up, and -h for the spin down. The two branches lie at about -field +- E(p)."""
        return (self.mu - self.partner.mu) / 2

    @classmethod
    def of(cls, g: Propagator, delta: float) -> "Nambu":
        """The pairs are made gapless once more, after their splines have been rounded."""
        own = cls(*g)
        if not g.is_pair:
            return own._replace(coupling=delta)
        pi_11, pi_12 = own.lines(np.zeros(1), np.zeros(1)).real.ravel()
        return own._replace(coupling=float(pi_11 - pi_12))

    def sample(self, p: Floats, omega: Floats) -> Matrix:  # type: ignore[override]
        values = np.empty((*np.broadcast(p, omega).shape, 10))
        values[..., 0], values[..., 1] = p, omega
        _sample(self, values.reshape(-1, 10))
        bare = np.full(values.shape[:-1], self.coupling) if self.is_pair else omega + self.mu - p**2
        return Matrix._make(
            [*np.moveaxis(values.view(complex)[..., :3], -1, 0), *np.moveaxis(values[..., 6:], -1, 0), bare]
        )

    def width_bound(self, p: float, omega: float) -> float:
        """The grid's noise in the full width of a pole of unit weight. Only the widths along its eigenvector count."""
        pole = self.sample(np.array(p), np.array(omega))

        def along(line: Matrix) -> Floats:
            return line.overlap((pole.m, pole.phi), (pole.m, pole.phi)) / (abs(pole.m) ** 2 + abs(pole.phi) ** 2)

        return float(2 * abs(pole.factor) * width_noise(self, p, np.array(omega), along))

    def anomalous_share(self, measure: Measure) -> Floats:
        """A_12/A_11 at its points, which stays smooth across their common poles."""
        points = self.sample(measure.p, measure.omega)._replace(factor=np.ones(1))
        return points.anomalous_spectrum / (points.spectrum + 1e-300)

    def lines(self, p: Floats, omega: Floats) -> Complexes:
        """Both entries of the self-energy, shape (entry, p, omega), as the splines alone have them: unclipped."""
        places = p / self.d_p, (omega - self.omega_first) / self.d_omega
        real, width = ([resample(entry, *places) for entry in np.hsplit(part, 2)] for part in (self.real, self.width))
        return real - 1j * spectral_factors(omega, 0.0, self.sign) * width

    def resolution(self, p: float) -> float:
        """That of the loop's mesh. The sharp edges of both self-energies move no faster than a pair."""
        return math.hypot(SERVED_NODES * self.d_omega, p * self.d_p)

    def branches(self, p: float) -> list[float]:
        """The partner's fastest one has its mirror image about omega = 0."""
        own = super().branches(p)
        return [*own, self.mu + self.partner.mu - own[1 if self.is_pair else -1]]


if TYPE_CHECKING:

    class _WithOther(Nambu):
        other: Nambu
else:
    _WithOther = NamedTuple("_WithOther", [*Propagator.__annotations__.items(), ("other", Nambu)])


class PolarizedNambu(_WithOther, Nambu):  # type: ignore[misc]
    """One spin of a polarized gas. Its one more field holds the other spin, since kernels can read only fields."""

    __slots__ = ()
    inverse = _polarized_inverse

    @property
    def partner(self) -> Nambu:
        return _beside(self.other, Nambu._make(self[:-1]))


def _beside(own: Nambu, other: Nambu) -> Nambu:
    made: Any = PolarizedNambu
    return cast(Nambu, made(*own, other))


def joined(spins: list[Nambu]) -> list[Nambu]:
    """The fermions of a gas, each with its partner. A balanced gas has one."""
    if len(spins) == 1:
        return spins
    return [_beside(*spins), _beside(*spins[::-1])]
