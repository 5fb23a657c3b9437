"""How far the spectra of a superfluid can be trusted. As in the normal phase, with the anomalous entries added."""

import numpy as np
from scipy.ndimage import gaussian_filter1d

from lwcore.model.certificate import Certificate
from lwcore.model.errors import ConvergenceError
from lwcore.model.settings import Promise
from lwcore.numerics.arrays import Floats
from lwcore.numerics.time_basis import decay
from lwcore.phases.normal.real.certificate import MOMENTA, TIMES, green_errors, pair_error
from lwcore.phases.normal.real.integrals import frequency_measure
from lwcore.phases.superfluid.imaginary.state import PairedState
from lwcore.phases.superfluid.real.propagator import Nambu

AROUND_FERMI_MOMENTUM = np.array([0.8, 0.9, 1, 1.4])
LINE_REACH = 30.0  # in the state's unit of energy, beyond twice the least energy of a fermion
SAMPLES_IN_A_CELL = 2
COLDEST_GAP = 12.0  # beyond it G(1/2) drowns in the noise of the imaginary times, and the times move towards the ends
BLURS = (0, 0.5, 1, 1.5, 2, 3)  # the widths, in steps of the mesh, of the Gaussians that lines may be averaged over
MARGIN = 0.7  # the narrowest is taken that leaves this share of the limit: a change only estimates the error


def certify(
    state: PairedState, served: list[Nambu], blurred: list[Nambu], residual: float, promise: Promise
) -> Certificate:
    """Beside the errors of the normal phase:

    anomalous_mismatch  F(p, tau) from A_12, against the imaginary-time solution
    line_resolution     the narrowest Gaussian that the self-energies must be averaged over for `line_change` to hold
    """
    momenta = np.append(MOMENTA * state.unit, AROUND_FERMI_MOMENTUM * state.k_F)
    each = zip(served, blurred, strict=True)
    changes = np.max([_line_changes(state, g, other, momenta) for g, other in each], axis=0)
    blur = next((k for k, change in enumerate(changes) if change <= MARGIN * promise.lines), -1)
    spins = [_fermion_errors(state, g, momenta, species) for species, g in enumerate(served[:-1])]
    integrals = {name: float(np.max([errors[name] for errors in spins])) for name in spins[0]}
    first = 2 * np.pi * np.ceil(state.unit**2)
    integrals["pair_mismatch"] = pair_error(state, served[-1], momenta[1:], _times(state), first, is_normal=False)
    errors = {"residual": residual, **integrals, "line_change": float(changes[blur])}
    if not np.isfinite(list(errors.values())).all():
        raise ConvergenceError("the spectra are not finite; try a finer grid")
    limits = {
        "residual": promise.lines / 10,
        **dict.fromkeys(integrals, promise.integrals),
        "line_change": promise.lines,
    }
    resolution = BLURS[blur] * blurred[0].d_omega
    proviso = (
        "The self-energies have edges that the grid rounds: its limit on lines holds for their averages over a "
        f"Gaussian of the width {resolution:.2g} T."
    )
    return Certificate(errors, limits, {"line_resolution": resolution}, proviso if resolution else "")


def _times(state: PairedState) -> Floats:
    share = min(COLDEST_GAP / (np.hypot(state.order_parameter, min(state.mu, 0)) + abs(state.field)), 1)
    return np.union1d(share * TIMES[TIMES <= 0.5], 1 - share * (1 - TIMES[TIMES >= 0.5]))


def _fermion_errors(state: PairedState, g: Nambu, momenta: Floats, species: int) -> dict[str, float]:
    times, measures = _times(state), [frequency_measure(g, p) for p in momenta]
    sum_rule, green = map(float, green_errors(state, measures, momenta, times, species))
    got = [m.weight * g.anomalous_share(m) @ decay(times, 1 - times, m.omega) for m in measures]
    want = state.anomalous_green_tau(momenta, times, species)
    anomalous = float(abs(got - want).max() / abs(want).max())
    return {"sum_rule": sum_rule, "green_mismatch": green, "anomalous_mismatch": anomalous}


def _line_changes(state: PairedState, g: Nambu, blurred: Nambu, momenta: Floats) -> list[float]:
    """Of both entries, against the size of the line 11, for each of the BLURS."""
    reach = LINE_REACH * state.unit**2 + 2 * np.hypot(state.order_parameter, min(state.mu, 0)) + abs(g.field)
    reach = min(reach, -g.window.omega_low)
    omega = np.arange(-reach, reach, blurred.d_omega / SAMPLES_IN_A_CELL)
    own, other = (each.lines(momenta, omega) for each in (g, blurred))
    lines = np.array([own[0], *(own - other)])
    found = []
    for blur in BLURS:
        sizes = abs(gaussian_filter1d(lines, blur * SAMPLES_IN_A_CELL) if blur else lines).max(axis=-1)
        found.append(float((sizes[1:] / sizes[0]).max()))
    return found
