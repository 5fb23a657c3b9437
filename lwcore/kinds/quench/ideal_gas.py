"""The ideal gas from which a quench starts: its n(p) = f, in momentum and in space."""

import numpy as np
from scipy.special import expit

from lwcore.kinds.quench.mesh import ATOMS, Mesh, fade
from lwcore.numerics.arrays import Floats
from lwcore.numerics.quadrature import panel_rule
from lwcore.space import THREE

EMPTY = 36.0  # so far above mu, or above 0, f is below the round-off of its sum
WALL = (0.6, 1.0)  # over this part of the way to the mesh's wall, f(r) fades out


def fermi(beta_mu: float, p: Floats) -> Floats:
    return expit(beta_mu - p * p)


def in_space(beta_mu: float, r: Floats) -> Floats:
    """The Fourier transform of f. At r = 0 it is the density of one spin."""
    top = np.sqrt(max(beta_mu, 0) + EMPTY)
    p, widths = panel_rule(np.linspace(0, top, int(top * (top + r.max()) / 6) + 2), 12)
    return np.sinc(np.outer(r, p) / np.pi) @ (widths * THREE.shell(p) * fermi(beta_mu, p))


def on_mesh(beta_mu: float, mesh: Mesh) -> Floats:
    """f without what the mesh would alias. So a Fermi edge that is sharper than d_p still holds the right density."""
    inside = in_space(beta_mu, mesh.r) * fade(mesh.r * mesh.d_p / np.pi, WALL)
    return mesh.to_momenta(inside, ATOMS).real.astype(float)
