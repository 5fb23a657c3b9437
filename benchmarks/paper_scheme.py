"""The paper's scheme as printed, on its own grid: the fixed yardstick for speed and accuracy.

Linear inverse integration in p^2, O(N^2) convolution sums (numba, vectorised, threaded), Kramers-Kronig with an
omega^(-1/2) tail, and plain mixing. Where the paper is silent, this is one plain reading of it. Balanced gas only.
"""

from dataclasses import dataclass

import numba
import numpy as np
from scipy.special import expit

MASS = 0.5


@numba.njit(parallel=True, fastmath=True, cache=True)
def correlate(outer: np.ndarray, principal: np.ndarray) -> np.ndarray:
    """out[k, j] = sum over cells c and i of outer[c, i + j] (F(p_k + q_c, i) - F(|p_k - q_c|, i)); outer is padded."""
    cells, n = outer.shape[0], principal.shape[1]
    out = np.zeros((cells + 1, n))
    for k in numba.prange(1, cells + 1):
        for c in range(cells):
            span = principal[min(k + c, cells - 1)] - principal[k - c - 1 if k > c else c - k]
            for j in range(n):
                row, total = outer[c, j : j + n], 0.0
                for i in range(n):
                    total += row[i] * span[i]
                out[k, j] += total
    return out


@dataclass(frozen=True)
class PaperResult:
    sigma: np.ndarray
    density: float  # of one species
    contact: float
    iterations: int


def x_log_x(x: np.ndarray) -> np.ndarray:
    return x * np.log(np.maximum(abs(x), 1e-300))


class PaperScheme:
    def __init__(self, d_p: float = 0.2, d_omega: float = 0.5) -> None:
        self.step, self.half = d_omega, round(100 / d_omega)
        self.p = (d_p * np.arange(round(10 / d_p) + 1))[:, None]
        index = np.arange(-self.half, self.half + 1)
        # The offsets keep the Bose pole off the grid.
        self.fermion_omega, self.pair_omega = (index + 0.25) * d_omega, (index + 0.5) * d_omega
        lag = (index[None] - index[:, None]).astype(float)
        self.kramers_kronig = (x_log_x(lag + 1) - 2 * x_log_x(lag) + x_log_x(lag - 1)).T / np.pi

    def cells(self, inverse: np.ndarray) -> np.ndarray:
        """The integral of p A over each cell in momentum."""
        logarithm = np.log(inverse[1:] / inverse[:-1])
        return -(np.diff(self.p**2, axis=0) / 2 * logarithm / np.diff(inverse, axis=0)).imag / np.pi

    def principal(self, inverse: np.ndarray) -> np.ndarray:
        """The same integral from zero to the middle of each cell."""
        left, middle = inverse[:-1], (inverse[1:] + inverse[:-1]) / 2
        first_half = -(np.diff(self.p**2, axis=0) / 4 * np.log(middle / left) / (middle - left)).imag / np.pi
        whole = self.cells(inverse)
        return np.cumsum(whole, 0) - whole + first_half

    def fold(self, outer: np.ndarray, principal: np.ndarray) -> np.ndarray:
        out = correlate(np.pad(outer, ((0, 0), (self.half, self.half))), np.ascontiguousarray(principal))
        out[1:] *= -np.pi * self.step / (4 * np.pi**2 * self.p[1:])
        out[0] = (4 * out[1] - out[2]) / 3
        return out

    def solve(self, mu: float, inv_a: float, sigma: np.ndarray | None = None) -> PaperResult:
        p, e, w, mixing, tolerance = self.p, self.fermion_omega, self.pair_omega, 0.5, 1e-4
        fermi, bose = expit(-e), 1 / np.expm1(w)
        vacuum = MASS / (4 * np.pi) * np.sqrt(-MASS * (w + 2 * mu - p**2 / 2 + 1e-8j))
        sigma = np.full((len(p), len(e)), -1e-8j) if sigma is None else sigma
        top = e[-1] + self.step / 2
        tail = (2 / np.pi * np.arctanh(np.sqrt(e / top + 0j)) / np.sqrt(e + 0j)).real * np.sqrt(e[-1])
        iterations, change = 0, np.inf
        while change >= tolerance and iterations < 199:
            inverse = e + mu - p**2 - sigma
            fermions, principal = self.cells(inverse), self.principal(inverse)
            medium = (self.fold(fermions, (principal * (1 - 2 * fermi))[:, ::-1]) - vacuum.imag) * (w < 80) * (p < 8)
            pair = MASS / (4 * np.pi) * inv_a - vacuum - medium @ self.kramers_kronig - 1j * medium
            pairs = self.cells(pair.real + 1j * np.sign(w) * np.maximum(pair.imag * np.sign(w), 1e-12))
            imag = np.minimum(self.fold(pairs, principal * fermi) + self.fold(pairs * bose, principal), -1e-8)
            new = imag @ self.kramers_kronig + imag[:, -40:-39] * tail * np.sqrt(e[-40] / e[-1]) + 1j * imag
            iterations, change = iterations + 1, abs(new - sigma)[:20].max() / abs(new[:20]).max()
            sigma = mixing * new + (1 - mixing) * sigma
        middle = (p[1:] + p[:-1]) / 2
        contact = MASS**2 * (middle * pairs * bose).sum() * self.step / (2 * np.pi**2)
        density = ((middle * fermions * fermi).sum() * self.step + contact / p[-1, 0]) / (2 * np.pi**2)
        return PaperResult(sigma, density, contact, iterations)
