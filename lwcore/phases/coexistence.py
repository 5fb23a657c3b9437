"""Where a solution lies in the theory's first-order transition."""

from typing import Any

from lwcore.phases.normal.imaginary.state import TimeState
from lwcore.phases.normal.imaginary.theories import State
from lwcore.phases.superfluid.fold import fold_at


def other_phase(state: State) -> str | None:
    """The phase of a second solution at the same mu."""
    if not _has_fold(state):
        return None
    fold = fold_at(state.inv_a)
    if state.phase == "superfluid":
        return "normal" if state.mus[0] < fold.critical_mu else None
    return "superfluid" if state.mus[0] > fold.mu else None


def transition_facts(state: State) -> dict[str, Any]:
    """What cautions.py needs beyond the numbers of a result."""
    if not _has_fold(state):
        return {}
    return {"fold": fold_at(state.inv_a), "other_phase": other_phase(state), "gap": state.order_parameter}


def _has_fold(state: State) -> bool:
    self_consistent = isinstance(state, TimeState) and state.self_consistent
    return self_consistent and state.dimension == 3 and state.mus[0] == state.mus[1]
