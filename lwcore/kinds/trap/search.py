"""From the name of a cloud to its shells, or to the reason why it has none."""

import math
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy.optimize import brentq, root_scalar
from scipy.special import expit

from lwcore.kinds.trap.isotherm import Isotherm
from lwcore.kinds.trap.profile import Profile, atoms_at, sphere
from lwcore.kinds.trap.shells import Shells
from lwcore.kinds.trap.sums import converge
from lwcore.model import limits
from lwcore.model.errors import (
    ConvergenceError,
    NoSuperfluidError,
    OutOfRangeError,
    PhaseSeparatedError,
    SolverError,
    SuperfluidError,
)
from lwcore.model.gas import GasAtDensity, Mus, polarization_of
from lwcore.model.settings import Accuracy
from lwcore.numerics.quadrature import panel_rule
from lwcore.phases.normal.search.estimate import estimate_mus
from lwcore.phases.normal.search.roots import Plane
from lwcore.phases.superfluid.scope import obstacle
from lwcore.space import SPACES, Space

COARSE, NEAR = 1.5, 0.1  # shells this many times as far apart serve until the polarization is missed by less than this
MOST_STEPS, MOST_MOVE = 25, 6.0  # of the search for the field, and of one step in ln sinh of it
FIELD_SHARE = 0.25  # of the allowed error, for the miss of the polarization
MOST_CORE_MOVE, MOST_RETREATS = 2.0, 3  # the same with a core; and how often a step into separation is halved
TINY = 1e-4
SMALL_MOVE = 1.0  # of the field; the shells then move with it, on a straight line along which they are extrapolated
SLOPES = 0.02, 5.0  # of the miss in that variable, which is near 1 in a warm gas
CERTAIN = 0.5  # a centre this far past the instability stays there, however the last digits of the field turn out


class Found(NamedTuple):
    isotherm: Isotherm
    profile: Profile
    error: float  # of the sums, with the miss of the polarization


def find(gas: GasAtDensity, shells: Shells, accuracy: Accuracy, phase: str, goal: float) -> Found:
    """`goal` is the error that the sums may have."""
    atoms, inv_a = atoms_at(gas.dimension, gas.T_over_TF), limits.INV_A_IN[gas.dimension].clip(gas.inv_a)
    up, down = _guess(SPACES[gas.dimension], gas)
    may_condense = phase != "normal" and not obstacle(gas, shells.options["theory"])
    try:
        if Plane(gas.polarization).balanced:
            isotherm = Isotherm(shells, inv_a, 0.0, accuracy)
            _filled(isotherm, atoms, up, may_condense)
            found = Found(isotherm, *converge(isotherm, atoms, goal))
        else:
            first = Isotherm(shells, inv_a, (up - down) / 2, "draft", COARSE)
            found = _polarized(gas, first, (up + down) / 2, accuracy, goal, may_condense)
        if found.profile.centre <= found.isotherm.critical or found.profile.layers[1:]:
            found.isotherm.require_dilute_edge()
    except OutOfRangeError as error:
        raise OutOfRangeError(f"the cloud at {gas.spelled} lies outside the supported range: {error}") from error
    except PhaseSeparatedError as error:
        raise PhaseSeparatedError(f"the cloud at {gas.spelled} has a shell in which {error}") from error
    if found.profile.centre > found.isotherm.critical and not found.profile.layers[1:]:
        raise _superfluid(gas, found.isotherm)
    if phase == "superfluid" and not found.profile.layers[1:]:
        raise NoSuperfluidError(f"the cloud at {gas.spelled} is normal even at its centre")
    return found


def _filled(isotherm: Isotherm, atoms: float, guess: float, may_condense: bool) -> Profile:
    profile = isotherm.fill(atoms, guess)
    if not (may_condense and profile.centre > isotherm.critical):
        return profile
    isotherm.fill_core(atoms, profile.centre)
    return isotherm.profile(atoms)


def _miss(gas: GasAtDensity, profile: Profile) -> float:
    """The logarithm of (N_majority/N_minority - 1) against its goal."""
    numbers, goal = profile.totals[:2], 2 * abs(gas.polarization) / (1 - abs(gas.polarization))
    return math.log(max(max(numbers) / min(numbers) - 1, 1e-300) / goal) * _damping(gas)


def _damping(gas: GasAtDensity) -> float:
    """A tiny polarization counts with its absolute error."""
    return min(1, abs(gas.polarization) / TINY)


def _guess(space: Space, gas: GasAtDensity) -> Mus:
    """The mu that would give the ideal cloud's central densities. Attraction makes the true ones higher."""

    def central_density(share: float) -> float:
        def excess(mu: float) -> float:
            # Position and momentum together are 2d oscillators, of the energy x^2.
            x, widths = panel_rule(np.linspace(0, math.sqrt(max(mu, 0) + 30), 40), 6)
            atoms = widths * sphere(2 * space.dimension, x) @ expit(mu - x**2) / (2 * math.pi) ** space.dimension
            return math.log(atoms / (share * atoms_at(space.dimension, gas.T_over_TF)))

        mu = brentq(excess, -200, 2 / gas.T_over_TF + 1)
        p, widths = panel_rule(np.linspace(0, math.sqrt(max(mu, 0) + 30), 40), 6)
        return float(widths * space.shell(p) @ expit(mu - p**2))

    densities = central_density((1 + gas.polarization) / 2), central_density((1 - gas.polarization) / 2)
    return estimate_mus(space, space.fermi_momentum(sum(densities)) ** -2, gas.inv_a, polarization_of(densities))


def _polarized(
    gas: GasAtDensity, isotherm: Isotherm, centre: float, accuracy: Accuracy, goal: float, may_condense: bool
) -> Found:
    """The secant method for the field, in which the shells of each step are a cloud of the right size."""
    atoms, plane = atoms_at(gas.dimension, gas.T_over_TF), Plane(gas.polarization)
    damping = _damping(gas)
    slope, last, tilt, solved, retreats = 1.0, None, None, 0.0, 0
    for _ in range(MOST_STEPS):
        try:
            profile = _filled(isotherm, atoms, centre, may_condense)
        except PhaseSeparatedError:
            if (retreats := retreats + 1) > MOST_RETREATS:
                raise
            isotherm, tilt = (
                replace(isotherm, field=(solved + isotherm.field) / 2, critical=math.inf, layers=[[]]),
                None,
            )
            continue
        coarse, error, solved = isotherm.coarseness > 1, math.inf, isotherm.field
        if not coarse:
            profile, error = converge(isotherm, atoms, (1 - FIELD_SHARE) * goal)
        x, miss = plane.place((isotherm.field, -isotherm.field))[1], _miss(gas, profile)
        past = not may_condense and profile.centre - isotherm.critical > CERTAIN
        if abs(miss) < (NEAR if past else 0 if coarse else FIELD_SHARE * goal):
            return Found(isotherm, profile, error + abs(miss))
        if last and abs(x - last[0]) > 1e-3:
            slope = float(np.clip((miss - last[1]) / (x - last[0]) / damping, *SLOPES))
        most = MOST_CORE_MOVE if profile.layers[1:] else MOST_MOVE
        field = plane.mus(np.array([0, x - np.clip(miss / damping / slope, -most, most)]))[0]
        field = math.copysign(min(abs(field), -limits.BETA_MU_MINORITY.low / 2 + 10), field)
        if field == isotherm.field:
            raise OutOfRangeError("its minority is too rare; lower the polarization, or bind the pairs less")
        tilt = tilt or -polarization_of(profile.totals[:2])  # of mu against the field, which keeps the pressure
        shift = tilt * (field - isotherm.field)
        centre, last = min(profile.centre, isotherm.critical) + shift, (x, miss)
        if coarse and abs(miss) < NEAR * damping:
            isotherm, last, tilt = Isotherm(isotherm.shells, isotherm.inv_a, field, accuracy), None, None
        elif abs(field - isotherm.field) < SMALL_MOVE:
            isotherm = isotherm.moved(field, shift)
        else:
            isotherm, tilt = replace(isotherm, field=field, critical=math.inf, layers=[[]]), None
    raise ConvergenceError("the search for the chemical potentials of the polarized cloud did not converge")


def _superfluid(gas: GasAtDensity, isotherm: Isotherm) -> SuperfluidError:
    message, Tc_over_TF = f"the centre of the cloud at {gas.spelled} is superfluid", None
    if not isotherm.field:
        with suppress(SolverError, ValueError):
            Tc_over_TF = _critical_temperature(gas, isotherm)
    if Tc_over_TF:
        message += f": its normal phase ends at the trap's T/T_F = {Tc_over_TF:.3f}"
    advice = obstacle(gas, isotherm.shells.options["theory"]) or 'Ask for "phase": "any" to solve it with its core'
    return SuperfluidError(f"{message}. {advice}", Tc_over_TF=Tc_over_TF)


def _critical_temperature(gas: GasAtDensity, known: Isotherm) -> float | None:
    """The trap's T/T_F at which the centre of a balanced cloud of this 1/(k_F a) reaches its instability."""

    def at_instability(isotherm: Isotherm) -> float:
        atoms = replace(isotherm.profile(1.0), centre=isotherm.critical).totals.atoms
        return (atoms_at(gas.dimension, 1.0) / atoms) ** (1 / gas.dimension)

    def excess(ln_T: float) -> float:
        inv_a = gas.inv_kFa * math.exp(-ln_T / 2)
        isotherm = Isotherm(known.shells, inv_a, 0.0, "draft")
        isotherm.fill(atoms_at(gas.dimension, 1e-3), SPACES[gas.dimension].guesses.critical_mu(inv_a, 0.0) + 1.5)
        return math.log(at_instability(isotherm)) - ln_T

    first = math.log(at_instability(known))
    if gas.inv_kFa == 0:
        return math.exp(first)
    found = root_scalar(excess, x0=first, x1=first + 0.1, xtol=2e-3, maxiter=8)
    return math.exp(found.root) if found.converged else None
