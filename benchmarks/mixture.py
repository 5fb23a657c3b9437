"""Kinetic theory of atoms and molecules with their true collisions: what the ladder theory's transport is held against.

It shares nothing with lwcore. Boltzmann statistics, the first Sonine order, and hbar = T = 2m = 1. Two atoms scatter
with a, two molecules with 0.6 a in the s wave, and an atom and a molecule as the three-body equation of Skorniakov and
Ter-Martirosian says. Collisions that break a molecule are left out, so the coefficients are rather too large.
"""

import functools
from collections.abc import Callable

import numpy as np
from numpy.polynomial.legendre import leggauss, legval, legvander
from scipy.interpolate import CubicSpline

A_DD = 0.6  # in a; Petrov, Salomon and Shlyapnikov, PRL 93, 090404
WAVES = 5
SAMPLES = 400_000  # collisions of each kind; they leave about 0.5%
MASSES = {"up": 0.5, "down": 0.5, "molecule": 1.0}


def atom_molecule_waves(k: float) -> np.ndarray:
    """The amplitudes f_l/a at the relative momentum k a, on a ray of complex momenta that avoids every pole."""
    energy, (x, dx), (u, du) = 0.75 * k * k - 1, leggauss(32), leggauss(80)
    turn = np.exp(-0.5j * min(np.arctan(2 / k), 0.6)) * max(k, 1e-3) ** 0.5
    q, dq = turn * (1 + u) / (1 - u), turn * 2 * du / (1 - u) ** 2
    p = np.append(q, k)
    exchange = -8 / 3 / (p[:, None, None] ** 2 + p[:, None] ** 2 + np.multiply.outer(np.outer(p, p), x) - energy)
    born = np.moveaxis(exchange @ (legvander(x, WAVES - 1) * dx[:, None] / 2), -1, 0)
    between = np.append(dq * q * q * (1 + np.sqrt(0.75 * q * q - energy)) / (np.pi * (q * q - k * k)), 0)
    return np.array([np.linalg.solve(np.eye(len(p)) - it * between, it[:, -1])[-1] for it in born])


@functools.cache
def _waves() -> CubicSpline:
    momenta = np.geomspace(1e-2, 12, 60)
    return CubicSpline(momenta, [atom_molecule_waves(k) for k in momenta])


def _cross_sections(a: float) -> dict[tuple[str, str], Callable[[np.ndarray, np.ndarray], np.ndarray]]:
    """d sigma/d Omega of (k, cos theta). That of two molecules is over the whole sphere, and counts each pair once."""

    def mixed(k: np.ndarray, cosine: np.ndarray) -> np.ndarray:
        waves = _waves()(np.clip(k * a, 1e-2, 12)) * (2 * np.arange(WAVES) + 1)
        return abs(a * legval(cosine, waves.T, tensor=False)) ** 2

    return {
        ("up", "down"): lambda k, _: 1 / (a**-2 + k * k),
        ("up", "molecule"): mixed,
        ("down", "molecule"): mixed,
        ("molecule", "molecule"): lambda k, _: 1 / ((A_DD * a) ** -2 + k * k),
    }


def coefficients(inv_a: float, atoms: float, molecules: float) -> dict[str, float]:
    """The dc values, from the densities of the free atoms of both spins and of the molecules."""
    densities, names = {"up": atoms / 2, "down": atoms / 2, "molecule": molecules}, list(MASSES)
    random = np.random.default_rng(0)

    def trial(name: str, p: np.ndarray) -> np.ndarray:
        """For each species: the stress, the momentum, and the flux of kinetic energy less 5T/2."""
        mass, values = MASSES[name], np.zeros((3, len(names), len(p)))
        flux = p[:, 0] / mass * ((p * p).sum(1) / (2 * mass) - 2.5)
        values[:, names.index(name)] = p[:, 0] * p[:, 1] / mass, p[:, 0], flux
        return values.reshape(-1, len(p))

    matrix = np.zeros((9, 9))
    for (one, other), cross_section in _cross_sections(1 / inv_a).items():
        m, M = MASSES[one], MASSES[other]
        total, k, turned = (random.normal(size=(SAMPLES, 3)) * s**0.5 for s in (m + M, m * M / (m + M), 1))
        size = np.linalg.norm(k, axis=1)
        turned *= (size / np.linalg.norm(turned, axis=1))[:, None]
        rate = 4 * np.pi * cross_section(size, (k * turned).sum(1) / size**2) * size * (m + M) / (m * M)
        before, after = (
            trial(one, total * m / (m + M) + q) + trial(other, total * M / (m + M) - q) for q in (k, turned)
        )
        matrix += densities[one] * densities[other] * ((after - before) * rate) @ (after - before).T / (2 * SAMPLES)

    n, mass, none = np.array(list(densities.values())), np.array(list(MASSES.values())), np.zeros(3)
    enthalpy = np.array([2.5, 2.5, 2.5 - 2 * inv_a**2])
    sources = {
        "shear_viscosity": [n, none, none],
        "spin_conductivity": [none, n * [1, -1, 0], none],
        "thermal_conductivity": [none, n * (enthalpy - mass * (n @ enthalpy) / (n @ mass)), 2.5 * n / mass],
    }
    matrix[:3, 3:] = matrix[3:, :3] = 0  # by symmetry
    scale = np.outer(*2 * [np.diag(matrix) ** -0.5])
    inverse = np.linalg.pinv(matrix * scale, rcond=1e-10) * scale  # the total momentum does not relax
    return {name: float(np.ravel(it) @ inverse @ np.ravel(it)) for name, it in sources.items()}
