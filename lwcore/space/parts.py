"""What a dimension supplies to the equations. Its compiled tails are listed apart, in compiled.py."""

from typing import NamedTuple, Protocol

from lwcore.model.gas import Mus
from lwcore.numerics.arrays import Complexes, Floats
from lwcore.numerics.panels import Panels
from lwcore.space.free_bubble import FreeBubble
from lwcore.space.medium import Medium


class Vacuum(Protocol):
    """Two fermions alone. The argument s is their energy above the threshold of the continuum."""

    def coupling(self, inv_a: float) -> float:
        """The constant in 1/G_pair = coupling - Sigma_pair."""

    def coupling_slope(self, inv_a: float) -> float:
        """Its derivative. The pressure's is 4 C times this."""

    def inv_a_at(self, coupling: float) -> float:
        """Its inverse."""

    def ultraviolet(self, inv_a: float) -> float:
        """One inv_a for all gases that have the same forms at short times and high energies, and so can share them."""

    def pair_sigma(self, s: Complexes) -> Complexes:
        """Sigma_pair, for Im s >= 0."""

    def pair_decay(self, tau: Floats, inv_a: float) -> Floats:
        """The integral of A_pair(s) exp(-s tau), bound state included."""

    def beth_uhlenbeck(self, inv_a: float) -> float:
        """Their partition function less the free one: exp(beta E_b), plus the continuum's part."""


class Radial(Protocol):
    """Convolutions of functions that depend on |p| alone."""

    MIRROR: float  # the sign with which p f(p) dp, spread onto a negative momentum, returns to the positive one
    DEPTH: float  # added to beta mu to choose the panels of momenta, so it is part of the stored format

    def shell_weights(self, panels: Panels, q: float) -> Floats:
        """W[j, k], the integral over p of l_j(p) l_k(|q - p|) where p < |q - p|, for the panels' polynomials l.
        Its shape is (panel of j, panel of k, j within it, k within it)."""

    def transforms(self, p: Floats, radii: int, taps: int) -> tuple[Floats, Floats, Floats]:
        """Radii r up to pi/dp, and two matrices. The first (r, p) takes the integrals of p f(p) times each node's
        B-spline of order `taps` to f(r); the second (p, r) takes f(r) to f(p)."""

    def even_rule(self, reach: float) -> tuple[Floats, Floats]:
        """Nodes about 1 apart from 0 to `reach`, and weights that are exact for the measure times an even function
        without frequencies above 2 pi."""


class ShortTimes(Protocol):
    """The singularities at tau -> 0, which no fit can hold, and their transforms to Matsubara frequency."""

    def pair_in_time(self, tau: Floats, inv_a: float) -> Floats:
        """A function that diverges as -G_pair(tau) does. -Sigma(tau) is a multiple of it there."""

    def pair_in_frequency(self, frequencies: Complexes, inv_a: float) -> Complexes:
        """Minus its integral with exp(i omega tau) over 0 < tau < 1."""

    @property
    def free_bubble(self) -> FreeBubble:
        """free_bubble(s, terms) is Sigma_pair of two propagators whose product is the sum of c exp(-(s + shift) tau)
        over terms {shift: c}, and its excess over the term {0: 1}. Here s = q^2/2 - mu_up - mu_down - i Omega_n."""


class HighMomenta(Protocol):
    """What the momenta beyond `start` add to the integrals over all momenta."""

    def density_beyond(self, start: float, offset: float) -> float:
        """For n(p) = 1/(p^2 + offset)^2."""

    def pair_occupation(self, q: Floats, inv_a: float) -> Floats:
        """The shape in which the pairs' occupation falls."""

    def pairs_beyond(self, start: float, inv_a: float) -> float:
        """For that shape."""

    def pressure_beyond(self, start: float, p: Floats, summand: Floats, inv_a: float) -> float:
        """For the summand of the pressure, which is given at two momenta below `start`."""


class Widths(Protocol):
    """The series in which -Im Sigma and -Im Sigma_pair go on above the grid. Energy is omega + mu.

    The last term of each series is matched to the grid; the coefficients of the others are known.
    """

    def fermion_shapes(self, energy: Floats, inv_a: float) -> Floats:
        """Shape (terms, energy)."""

    def fermion_coefficients(self, p: Floats, medium: Medium) -> Floats:
        """Shape (p, terms - 1)."""

    def pair_shapes(self, energy: Floats, inv_a: float) -> Floats: ...

    def pair_coefficients(self, threshold: Floats, medium: Medium) -> Floats: ...


class Thresholds(Protocol):
    """Pairs near the threshold of their continuum have the vacuum's form with a `scale` of their own, in place of
    inv_a, and a strength c:  1/G_pair = c [coupling(scale) - pair_sigma(omega - threshold)]."""

    def fit(self, depth: Complexes, step: float, upper: Complexes, lower: Complexes) -> tuple[Complexes, Complexes]:
        """(scale, c) from 1/G_pair at `depth` below the threshold, and at `step` further down."""

    def residue(self, scale: Complexes) -> Complexes:
        """Of the bound state, at 2 scale^2 below the threshold, for c = 1; zero where nothing is bound."""

    def continuum_decay(self, tau: Complexes, scale: Floats) -> Complexes:
        """`Vacuum.pair_decay` without the bound state, for Re tau >= 0."""


class Virial(Protocol):
    def sigma_table(self, p: Floats, energies: Complexes, inv_a: float) -> Complexes:
        """Sigma/n to first order in the fugacity, at energies off the real axis, shape (p, energies)."""


class Steps(NamedTuple):
    """Four fields of a `Mesh`, and the last momentum whose bare energy lies in its window."""

    d_omega: float
    d_p: float
    t_band: float
    r_band: float
    shell: float


class Guesses(Protocol):
    """Rules of thumb. They start the searches and choose the first grid; no number of a result depends on them."""

    PROVISO: str  # what the grid of `steps` leaves unresolved, for the certificate's message

    def critical_temperature(self, inv_kFa: float, polarization: float) -> float:
        """T_c/T_F."""

    def critical_mu(self, inv_a: float, field: float) -> float:
        """The mean beta mu at the instability, where the two differ by twice `field`."""

    def polaron_energy(self, inv_kFa: float) -> float:
        """Of one atom in a cold Fermi sea of the other spin, above -E_b; in that sea's own k_F and E_F."""

    def ideal_mu(self, phase_space_density: float) -> float:
        """beta mu of one ideal species, at this density times the thermal volume."""

    def steps(self, density: float, mus: Mus, inv_a: float, gap: float, self_consistent: bool) -> Steps:
        """A mesh that is likely to meet standard accuracy."""
