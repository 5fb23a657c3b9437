"""A quench as it is asked for, and the range in which it is solved. This module loads no numerical library."""

import math
from dataclasses import dataclass
from typing import get_args

from lwcore.model.gas import AnyGas, Gas, GasAtDensity
from lwcore.model.limits import Range, inward
from lwcore.model.settings import Accuracy, one_of

BETA_MU = Range(-10, 10)
# These two count in the gas's own scale of energy, max(E_F, T).
COUPLING = Range(-2, 1)
LONGEST = {"draft": 16.0, "standard": 16.0, "fine": 8.0}  # at which a solve needs up to 1.8 GB
SHORTEST = 1e-9
SLACK = 1e-3  # a value on the edge of a range may have been rounded, or converted with a rounded k_F

STEP, REACH = 0.05, 7.0  # the trapezoidal rule on these momenta integrates f to 1e-16


def ideal_moment(beta_mu: float, power: int) -> float:
    """The integral of p^power f over both spins of the ideal gas: its density for 0, and its energy for 2."""
    momenta = (STEP * j for j in range(1, int(REACH / STEP)))
    return STEP / math.pi**2 * sum(p ** (2 + power) / (math.exp(p * p - beta_mu) + 1) for p in momenta)


def ideal_fermi_energy(beta_mu: float) -> float:
    return (3 * math.pi**2 * ideal_moment(beta_mu, 0)) ** (2 / 3)


@dataclass(frozen=True)
class Protocol:
    """A balanced ideal gas at `beta_mu` is switched to `inv_a` at t = 0, and followed to `t_max`."""

    beta_mu: float
    inv_a: float
    t_max: float

    @property
    def density(self) -> float:
        return ideal_moment(self.beta_mu, 0)

    @property
    def energy(self) -> float:
        """Per volume. The switch leaves it as it is, since the contact is then still zero."""
        return ideal_moment(self.beta_mu, 2)

    @property
    def k_F(self) -> float:
        return math.sqrt(ideal_fermi_energy(self.beta_mu))

    @property
    def scale(self) -> float:
        """max(E_F, T)."""
        return max(ideal_fermi_energy(self.beta_mu), 1.0)


def check(gas: AnyGas, t_max: float, accuracy: Accuracy = "standard") -> Protocol:
    """Raises ValueError for a quench that is not solved, with the range that is."""
    one_of("accuracy", accuracy, get_args(Accuracy))
    beta_mu, inv_a = _ideal_gas(gas)
    fermi_energy = ideal_fermi_energy(beta_mu)
    scale, k_F = max(fermi_energy, 1.0), math.sqrt(fermi_energy)
    if inv_a / math.sqrt(scale) / (1 + SLACK) not in COUPLING:
        low, high = (edge * math.sqrt(scale) for edge in (COUPLING.low, COUPLING.high))
        raise ValueError(
            f"a quench of this gas must end at an inv_a from {inward(low, up=True):g} to {inward(high, up=False):g}, "
            f"which is an inv_kFa from {inward(low / k_F, up=True):g} to {inward(high / k_F, up=False):g}; "
            f"inv_a = {inv_a:.4g} (inv_kFa = {inv_a / k_F:.4g}) was asked for"
        )
    longest = LONGEST[accuracy] / scale
    try:
        return Protocol(beta_mu, inv_a, Range(SHORTEST, longest * (1 + SLACK)).check("t_max", t_max))
    except ValueError:
        raise ValueError(
            f"t_max must be a number from {SHORTEST:g} to {inward(longest, up=False):g}, in units of 1/T, not "
            f"{t_max!r}. At the accuracy '{accuracy}' a quench is followed up to {LONGEST[accuracy]:g}/max(E_F, T), "
            f"here E_F t = {longest * fermi_energy:.3g}, since the cost grows as the fourth power of the time"
        ) from None


def _ideal_gas(gas: AnyGas) -> tuple[float, float]:
    """(beta_mu, inv_a)."""
    if not isinstance(gas, Gas | GasAtDensity):
        raise ValueError("a quench starts from an ideal gas, which has no T_c; name it by beta_mu or by T_over_TF")
    if gas.dimension != 3:
        raise ValueError("a quench is solved in three dimensions only")
    if gas.mus[0] != gas.mus[1] if isinstance(gas, Gas) else gas.polarization:
        raise ValueError("a quench is solved for a balanced gas only: give one beta_mu, or no polarization")
    if isinstance(gas, Gas):
        return BETA_MU.check("the beta_mu of a quench", gas.mus[0]), gas.inv_a

    low, high = BETA_MU.low, BETA_MU.high
    coldest, warmest = (1 / ideal_fermi_energy(edge) for edge in (high, low))
    if gas.T_over_TF not in Range(coldest * (1 - 1e-12), warmest * (1 + 1e-12)):
        raise ValueError(
            f"the T_over_TF of a quench must be from {inward(coldest, up=True):g} to {inward(warmest, up=False):g}, "
            f"not {gas.T_over_TF:g}"
        )
    while high - low > 1e-12:
        middle = (low + high) / 2
        low, high = (middle, high) if ideal_fermi_energy(middle) * gas.T_over_TF < 1 else (low, middle)
    return (low + high) / 2, gas.inv_a
