"""The times (j + 1/2) dt, the momenta that this step resolves, and the sine transforms between them and space."""

import functools
import math
from dataclasses import dataclass

import numpy as np
from scipy.special import erfc

from lwcore.numerics.arrays import Complexes, Floats
from lwcore.space import THREE

SINGLE = np.complex64  # its round-off lies far below the error of the time step
BLOCK = 8  # times that are solved together: more need more sweeps, and fewer make slow matrix products

# Over these spans of momenta, in units of `Mesh.p_max`, a function fades out.
Span = tuple[float, float]
ATOMS = (0.75, 1.0)
PAIRS = (0.95, 1.2)  # twice as heavy, so a warm gas has them at higher momenta
FREE = (1.05, 1.4)  # free propagators reach further; past sqrt(2), three energies would alias to zero and heat the gas
FOLD = 1.6  # the radii mirror a product about this momentum

# A particle fades out before it is back from the wall, or it would heat the gas. These are the middle and the width of
# that fade, as shares of its way there and back. Any kink in it would leave ripples in n(p).
RETURN = (0.62, 0.12)


def fade(x: Floats, span: Span) -> Floats:
    return np.cos(np.pi / 2 * np.clip((x - span[0]) / (span[1] - span[0]), 0, 1)) ** 2


@dataclass(frozen=True)
class Mesh:
    dt: float
    steps: int  # a multiple of BLOCK
    d_p: float  # which puts a wall at r = pi/d_p

    @property
    def t(self) -> Floats:
        return self.lags + self.dt / 2

    @property
    def lags(self) -> Floats:
        return self.dt * np.arange(self.steps)

    @property
    def p_max(self) -> float:
        """Here the phase of two atoms, 2 p^2 dt, reaches pi in one step."""
        return math.sqrt(np.pi / (2 * self.dt))

    @property
    def r(self) -> Floats:
        return self._transforms[0]

    def momenta(self, span: Span) -> Floats:
        return self.d_p * np.arange(math.ceil(span[1] * self.p_max / self.d_p))

    def measure(self, span: Span) -> Floats:
        """The weights of d^3p/(2 pi)^3."""
        p = self.momenta(span)
        return THREE.shell(p) * self.d_p * fade(p / self.p_max, span)

    def window(self, span: Span, mass: float) -> Floats:
        """What enters a convolution, shape (p, lag), of a particle with the energy p^2/mass."""
        p = self.momenta(span)
        gone = np.minimum(np.outer(p / mass, self.lags) * self.d_p / np.pi, 1.2)  # subnormal numbers would be slow
        return fade(p / self.p_max, span)[:, None] * erfc((gone - RETURN[0]) / RETURN[1]) / 2

    def to_space(self, f: Complexes) -> Complexes:
        """The first axis goes from the momenta of any span to the radii."""
        return _applied(self._transforms[1][:, : len(f)], f)

    def to_momenta(self, f: Complexes, span: Span) -> Complexes:
        return _applied(self._transforms[2][: len(self.momenta(span))], f)

    @functools.cached_property
    def _transforms(self) -> tuple[Floats, Floats, Floats]:
        p = self.momenta(FREE)
        r, outward, inward = THREE.radial.transforms(p, math.ceil(FOLD * self.p_max / self.d_p), taps=0)
        return r, (outward * p * self.d_p).astype(np.float32), inward.astype(np.float32)


def _applied(matrix: Floats, f: Complexes) -> Complexes:
    """A real matrix takes real and imaginary parts in one product."""
    parts = np.ascontiguousarray(f, SINGLE).reshape(len(f), -1).view(np.float32)
    return (matrix @ parts).view(SINGLE).reshape(-1, *f.shape[1:])
