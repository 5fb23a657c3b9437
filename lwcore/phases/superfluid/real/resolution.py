"""Chooses the mesh of a superfluid. Frequencies count from mu, so that -omega is a node with omega."""

import math
from dataclasses import replace

from lwcore.model.errors import OutOfRangeError
from lwcore.model.gas import binding_energy
from lwcore.model.settings import Grid, Promise
from lwcore.phases.normal.real.mesh import Mesh
from lwcore.phases.normal.real.resolution import PAIR_REACH, on_a_rung, within_memory
from lwcore.phases.normal.real.species import lowest_trusted
from lwcore.phases.superfluid.imaginary.state import PairedState

THERMAL_STEP = 0.3  # resolves the thermal factors; in a cold gas nothing is left where they bend
STEPS_IN_EF, STEPS_IN_GAP = 50, 23
SPEED, LEAST_SPEED = 0.9, 2.4  # how fast lasting structure moves: in k_F, but less among molecules; and when thermal
FINEST_MOMENTUM = 0.4  # over k_F; the thermal length of a Fermi sea asks for no more
BANDS = 0.6, 0.6
MARGIN = 12  # steps, within which the contour fades the spectra out
COARSER = 2.0
LEAST_WINDOW = 10.0  # past twice the gap or mu, without which the tails have nothing to be matched to


def choose_mesh(state: PairedState, promise: Promise, grid: Grid) -> Mesh:
    """It scales with the gas, so a cold one costs no more than a warm one."""
    k_F, bound = state.k_F, binding_energy(state.inv_a)
    step = max(THERMAL_STEP, min(k_F**2 / STEPS_IN_EF, state.order_parameter / STEPS_IN_GAP))
    d_omega = grid.d_omega or on_a_rung(step * promise.step)
    d_p = max(
        step / max(SPEED * k_F**2 / math.hypot(k_F, max(state.inv_a, 0)), LEAST_SPEED), FINEST_MOMENTUM / max(k_F, 4)
    )
    reach = promise.reach**2 * (60 + 7.3 * k_F**2 + 1.4 * bound + abs(state.field))
    omega_max = grid.omega_max or on_a_rung(reach)
    p_max = grid.p_max or math.ceil(2 * PAIR_REACH * math.sqrt(max(omega_max + min(state.mu, 0), 1))) / 2
    d_p = grid.d_p or on_a_rung(d_p * promise.step)
    mesh = within_memory(Mesh(d_omega, omega_max, d_p, p_max, *BANDS, MARGIN * d_omega), grid)
    needed = 2 * max(state.order_parameter, abs(state.mu)) + abs(state.field) + LEAST_WINDOW
    if lowest_trusted(coarsened(mesh)) < needed:
        raise OutOfRangeError(
            f"this grid is too small for this superfluid, whose spectra begin only near omega = {needed:.0f}; "
            f"leave omega_max and p_max to the solver, which takes about {reach:.0f} and {PAIR_REACH * reach**0.5:.0f}"
        )
    return mesh


def coarsened(mesh: Mesh) -> Mesh:
    """The mesh for the first sweeps."""
    return replace(mesh, d_omega=COARSER * mesh.d_omega, d_p=COARSER * mesh.d_p)
