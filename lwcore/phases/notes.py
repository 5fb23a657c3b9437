"""What a result should say about the theory's faults around and below T_c."""

from lwcore.phases.normal.imaginary.state import TimeState
from lwcore.phases.normal.imaginary.theories import State
from lwcore.phases.superfluid.fold import fold_at
from lwcore.phases.superfluid.imaginary.certificate import entropy_error
from lwcore.phases.superfluid.imaginary.state import PairedState

SEPARATION = 0.15  # T/T_F; the tricritical point of the real gas lies at about half of this at unitarity
FIRST_ORDER = "The theory's transition is weakly first order, unlike the real one:"


def other_phase(state: State) -> str | None:
    """The phase of a second solution at the same mu."""
    if not _has_fold(state):
        return None
    fold = fold_at(state.inv_a)
    if state.phase == "superfluid":
        return "normal" if state.mus[0] < fold.critical_mu else None
    return "superfluid" if state.mus[0] > fold.mu else None


def notes(state: State) -> list[str]:
    if state.dimension == 3 and state.mus[0] != state.mus[1] and state.k_F**-2 < SEPARATION:
        return [
            "At this temperature a real polarized gas may separate into a superfluid and a normal phase, which the "
            "theory does not test for."
        ]
    if not _has_fold(state):
        return []
    fold, found = fold_at(state.inv_a), _faults(state) if isinstance(state, PairedState) else []
    warmest, coldest = 1 / fold.least_fermi_energy, 1 / fold.critical_fermi_energy
    if other := other_phase(state):
        found.append(
            f"{FIRST_ORDER} at this inv_a both phases exist from beta_mu = {fold.mu:.3f} to {fold.critical_mu:.3f}. "
            f'Ask for "phase": "{other}" to get the other one at this mu.'
        )
    elif coldest < state.k_F**-2 < warmest:
        found.append(f"{FIRST_ORDER} at this inv_a both phases exist from T/T_F = {coldest:.4f} to {warmest:.4f}.")
    if 0 < state.order_parameter < fold.delta:
        found.append("Here n falls as mu rises: this is the unstable middle branch, which no request by mu returns.")
    return found


def _faults(state: PairedState) -> list[str]:
    return [
        f"This theory of the superfluid breaks dP/dmu = n: here dP/dmu is {state.pressure_slope:.2f} n, so its "
        "pressure and energy are less to be trusted than its density, contact and gap.",
        "The velocity of its Goldstone mode is not the speed of sound.",
        f"Its entropy per particle is a small difference, with an absolute error of {entropy_error(state):.0e}.",
    ]


def _has_fold(state: State) -> bool:
    self_consistent = isinstance(state, TimeState) and state.self_consistent
    return self_consistent and state.dimension == 3 and state.mus[0] == state.mus[1]
