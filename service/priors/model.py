"""From a solution and a request to the two columns of a prior, in the user's energy unit."""

from dataclasses import dataclass

import numpy as np

from lwcore import Solution
from service.priors.codes import CODES
from service.priors.omegamaxent import with_gaussian_ends
from service.priors.request import MAX_MOMENTUM, EvenMesh, Kernel, PriorRequest
from service.priors.spectrum import Spectrum

MUCH_WEIGHT = 0.05  # the omega^(-5/2) tail of A alone leaves a few per cent outside a usual window
SMALLEST_FLOOR = 1e-100  # positive, and its square does not underflow
EXP_OVERFLOWS = 700.0
FORMULAS = {
    "spectral": "A(p, omega)",
    "dos": "g(omega), the density of states of one spin",
    "pair_keldysh": "A_pair(p, omega) coth(omega/2T)",
    "pair_over_omega": "A_pair(p, omega)/omega",
}


@dataclass(frozen=True)
class Model:
    omega: np.ndarray
    values: np.ndarray
    p: float | None
    kernel: Kernel
    formula: str
    weight_outside: float
    usage: str
    warnings: list[str]


def default_model(solution: Solution, request: PriorRequest, k_F: float) -> Model:
    """Raises ValueError for a momentum out of range."""
    kernel = request.kernel or (CODES[request.format].pair_kernel if request.channel == "pair" else "fermionic")
    pair_quantity = "pair_keldysh" if kernel == "fermionic" else "pair_over_omega"
    quantity = {"fermion": "spectral", "dos": "dos", "pair": pair_quantity}[request.channel]
    spectrum = Spectrum(solution, quantity, _momentum(request, k_F), request.spin)

    beta, omega = request.beta, request.mesh
    edges = beta * _cell_edges(omega, whole_end_cells=request.format == "alf")
    averages = spectrum.broadened(edges, beta * request.broadening)
    if request.channel == "fermion":
        outside = float(np.clip(1 - averages @ np.diff(edges), 0, 1))
    else:
        outside = spectrum.share_of_green_outside(edges[0], edges[-1])
    warnings = _window_warnings(request, outside, edges)

    # A window that misses the spectrum altogether still gets a positive model.
    peak = averages.max() if averages.max() > SMALLEST_FLOOR else 1 / (edges[-1] - edges[0])
    floor = max(request.floor, SMALLEST_FLOOR) * peak
    if request.format == "omegamaxent":
        omega, values = with_gaussian_ends(omega, averages, floor)
        if np.trapezoid(values, beta * omega) < (1 - MUCH_WEIGHT) * averages @ np.diff(edges):
            warnings.append("the taper that OmegaMaxEnt needs at the ends of the window removes much weight there")
    else:
        values = np.maximum(averages, floor)

    # A spectrum is a density in omega, so it gains one factor of beta, and A/omega gains two. ALF's kernels hold 1/pi.
    values = values * beta ** (2 if kernel == "bosonic" else 1) * (np.pi if request.format == "alf" else 1)
    formula = ("pi " if request.format == "alf" else "") + FORMULAS[quantity]
    return Model(omega, values, spectrum.p, kernel, formula, outside, _usage(request, kernel), warnings)


def _momentum(request: PriorRequest, k_F: float) -> float | None:
    if request.channel == "dos":
        return None
    if request.p_over_kF is None:
        return request.p
    if request.p_over_kF * k_F > MAX_MOMENTUM:
        raise ValueError(f"p_over_kF must be from 0 to {MAX_MOMENTUM / k_F:.4g} for this gas")
    return request.p_over_kF * k_F


def _cell_edges(omega: np.ndarray, whole_end_cells: bool) -> np.ndarray:
    """Cells that make the code's own sum over the mesh exact: the trapezoid rule, or for ALF the rectangle rule."""
    middles = (omega[1:] + omega[:-1]) / 2
    if whole_end_cells:
        return np.concatenate([[2 * omega[0] - middles[0]], middles, [2 * omega[-1] - middles[-1]]])
    return np.concatenate([omega[:1], middles, omega[-1:]])


def _window_warnings(request: PriorRequest, outside: float, edges: np.ndarray) -> list[str]:
    warnings = []
    if outside > MUCH_WEIGHT:
        whole = "the spectral weight" if request.channel == "fermion" else "G(beta/2)"
        warnings.append(f"{outside:.1%} of {whole} lies outside the window; widen omega, or check its unit and beta")
    if request.format == "alf" and edges[0] < -EXP_OVERFLOWS:
        warnings.append(f"the model is sound, but ALF's own kernels overflow below beta omega = {-EXP_OVERFLOWS:g}")
    return warnings


def _usage(request: PriorRequest, kernel: Kernel) -> str:
    code, mesh = CODES[request.format], request.mesh
    low, high = float(mesh[0]), float(mesh[-1])
    if request.format == "alf":
        low = request.omega.min if isinstance(request.omega, EvenMesh) else low - (high - low) / (len(mesh) - 1)
    sentences = [code.usage.format(low=low, high=high, points=len(mesh), beta=request.beta)]
    if kernel in code.kernel_usage:
        sentences.append(code.kernel_usage[kernel])
    if request.channel == "pair" and kernel == "fermionic":
        sentences.append("Give the pairs' G(tau), not G(i omega_n), to the fermionic time kernel.")
    return " ".join(sentences)
