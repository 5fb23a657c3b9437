"""Integrates products of two propagators, at the frequencies e + W/2 and e - W/2, against the splines of a lattice.

    G+ G-*        G+ x- + x+ G-*        -i pi (G+ x- - x+ G-*)        x = the occupied or the empty spectrum

These hold every narrow peak of the response, and all that multiplies them is smooth. The cells are cut wherever one of
the two propagators has short panels, so the poles may be of any width, and pinch.
"""

import math

import numpy as np

from lwcore.numerics.arrays import Complexes, Floats, Integers
from lwcore.numerics.kernels import inner_kernel, kernel
from lwcore.numerics.splines import TAPS, spline_weights

NODES = (0.5 - 0.15**0.5, 0.5, 0.5 + 0.15**0.5)  # of the three-point Gauss rule
WEIGHTS = (5 / 18, 8 / 18, 5 / 18)
LEAST_WIDTH = 1e-30
TERMS = 13
BY_WIDTH, PINCHED, BY_VERTEX, RETARDED, GREEN, SPECTRA = slice(4), slice(4, 8), slice(8, 10), 10, 11, 12


@inner_kernel
def _line(edges: Floats, powers: Floats, panel: int, omega: float, sign: float) -> tuple[complex, float, float, float]:
    """G, Re 1/G, and the occupied and the empty width."""
    x = (2 * omega - edges[panel] - edges[panel + 1]) / (edges[panel + 1] - edges[panel])
    real = occupied = empty = 0.0
    for k in range(powers.shape[1] - 1, -1, -1):
        real = real * x + powers[panel, k, 0]
        occupied = occupied * x + powers[panel, k, 1]
        empty = empty * x + powers[panel, k, 2]
    occupied, empty = max(occupied, 0.0), max(empty, LEAST_WIDTH)
    imag = np.pi * (empty + sign * occupied)
    norm = 1 / (real * real + imag * imag)
    return complex(real * norm, -imag * norm), real, occupied, empty


@kernel
def integrate_products(
    edges: Floats, powers: Floats, starts: Integers, cuts: Floats, cut_starts: Integers, sign: float,
    first: float, step: float, half: float, tilt: float, values: Complexes, out: Complexes,
) -> None:  # fmt: skip
    """Add to out[row, node, term], for nodes at first + step node and half = W/2. The terms are

    0 to 3  the response of the occupied, then of the empty spectrum, to the occupied and to the empty width
    4 to 7  that to the balanced and to the tilted width of dyson.py, times `pinch`; `tilt` is 1 or 0
    8, 9    their response to a real vertex
    10, 11  G+ G-, and G+
    12      the occupied spectrum at +, with the empty one as its imaginary part

    `pinch` is 1/G+ - 1/G-*, with the two widths of a pair added, so that it has no zero at e = 0.
    """
    flat, sums = values.view(np.float64), out.view(np.float64)
    for row in range(len(out)):
        up = down = starts[row]
        up_cut = down_cut = cut_starts[row]
        for cell in range(2, out.shape[1] - 3):
            low = origin = first + step * cell
            while low < origin + step:
                while cuts[up_cut] - half <= low:
                    up_cut += 1
                while cuts[down_cut] + half <= low:
                    down_cut += 1
                high = min(origin + step, min(cuts[up_cut] - half, cuts[down_cut] + half))
                for point in range(3):
                    omega = low + (high - low) * NODES[point]
                    while edges[up + 1] < omega + half:
                        up += 1
                    while edges[down + 1] < omega - half:
                        down += 1
                    plus, plus_real, plus_occupied, plus_empty = _line(edges, powers, up, omega + half, sign)
                    minus, minus_real, minus_occupied, minus_empty = _line(edges, powers, down, omega - half, sign)
                    plus_norm, minus_norm = plus.real**2 + plus.imag**2, minus.real**2 + minus.imag**2
                    left, right = plus * minus_norm, minus.conjugate() * plus_norm
                    both = plus * minus.conjugate()
                    full = -1j * np.pi * (left * minus_occupied - right * plus_occupied)
                    free = -1j * np.pi * (left * minus_empty - right * plus_empty)
                    widths = plus_occupied + plus_empty + minus_occupied + minus_empty
                    pinch = complex(plus_real - minus_real, np.pi * widths)
                    values[0], values[1], values[2], values[3] = both + sign * full, full, sign * free, both + free
                    share = tilt / (1 + math.exp(min(omega, 700.0)))
                    for term in range(0, 4, 2):
                        values[4 + term] = (share * values[term] + (1 - share) * values[term + 1]) * pinch
                        values[5 + term] = (values[term] - values[term + 1]) * pinch
                    values[8] = left * minus_occupied + right * plus_occupied
                    values[9] = left * minus_empty + right * plus_empty
                    values[10] = plus * minus
                    values[11], values[12] = plus, complex(plus_norm * plus_occupied, plus_norm * plus_empty)
                    along, size = spline_weights((omega - origin) / step), (high - low) * WEIGHTS[point]
                    for j in range(TAPS):
                        node, weight = np.uint64(cell - 2 + j), along[j] * size
                        for term in range(2 * TERMS):
                            sums[row, node, term] += weight * flat[term]
                low = high
