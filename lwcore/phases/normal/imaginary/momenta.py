"""The momenta of the imaginary-time equations, and the convolution of two functions on them."""

import functools
from collections.abc import Callable

import numpy as np

from lwcore.numerics.arrays import Floats
from lwcore.numerics.panels import Bilinear, Panels
from lwcore.space import Space

SOFT_EDGES = (0, 0.012, 0.045, 0.15, 0.45)  # graded, for the 1/(gap + q^2) peak of the pairs near T_c
TAIL_EDGES = (16, 32, 100, 400, 2000)  # the C/p^4 tail enters Sigma as 1/p_max^2
TAIL_START = 32.0  # past this edge the occupations follow their power laws, and the fits only add noise
# For the largest beta mu that each set of panels resolves: where the panels of its Fermi sea end, how many they are,
# and the momentum from which they narrow. They are about 2/k_F wide, for f has poles pi/(2 k_F) off the real p axis.
FERMI_SEAS = {3.5: (1 + 4.55**0.5, 3, None), 12.0: (1 + 15.6**0.5, 9, None), 21.0: (5.8, 12, 2.0), 33.0: (6.8, 16, 2.0)}
DEGENERACIES = tuple(FERMI_SEAS)


class Momenta:
    """Nodes `p`, with `measure` for the integral over all momenta; `slow` are those below `tail_start`."""

    def __init__(self, space: Space, edges: Floats, unit: float = 1.0) -> None:
        self.space, self.panels, self.unit = space, Panels(unit * edges), unit
        self.p = self.panels.nodes
        self.measure = self.panels.weights * space.shell(self.p)
        self.tail_start = unit * TAIL_START
        self.slow = slice(int(np.searchsorted(self.p, self.tail_start)))

    def interpolation(self, p: Floats) -> Floats:
        return self.panels.interpolation(p)

    @functools.cached_property
    def convolve(self) -> Callable[[Floats, Floats], Floats]:
        """convolve(f, g) is the integral over p of f(p, tau) g(|q - p|, tau), shape (q, tau).

        The smaller momentum is always the outer variable, so a narrow function stays resolved beside a wide one.
        """
        return Bilinear(self.space.radial.shell_weights(self.panels, q) for q in self.p)


def momenta_for(space: Space, beta_mu: float, staggered: bool = False) -> Momenta:
    """Panels fine enough for a Fermi edge at this chemical potential; `staggered` ones end in their middles."""
    return _momenta(space, degeneracy_for(beta_mu + space.radial.DEPTH), staggered)


def degeneracy_for(beta_mu: float) -> float:
    return next((top for top in DEGENERACIES if beta_mu <= top), DEGENERACIES[-1])


@functools.cache
def _momenta(space: Space, top: float, staggered: bool) -> Momenta:
    return Momenta(space, panel_edges(top, staggered))


def panel_edges(top: float, staggered: bool) -> Floats:
    last, count, narrowing = FERMI_SEAS[top]
    fermi_sea = np.linspace(SOFT_EDGES[-1], last, count + 1)[1:]
    if narrowing:
        fermi_sea = (
            np.sqrt(np.linspace((SOFT_EDGES[-1] + narrowing) ** 2, (last + narrowing) ** 2, count + 1))[1:] - narrowing
        )
    beyond = np.geomspace(last, TAIL_EDGES[0], 4)[1:-1]
    inner = np.concatenate([SOFT_EDGES[1:], fermi_sea, beyond, TAIL_EDGES[:1]])
    if staggered:
        inner = np.append(np.sqrt(inner[1:] * inner[:-1]), 1.15 * inner[-1])
    return np.concatenate([[0], inner, TAIL_EDGES[1:]])
