"""The three ways to name a gas. Units: hbar = k_B = T = 2m = 1."""

import math
from dataclasses import InitVar, dataclass, fields
from numbers import Real
from typing import Any, Literal

from lwcore.model import limits

Spin = Literal["up", "down"]
SPINS: tuple[Spin, Spin] = ("up", "down")
Mus = tuple[float, float]  # beta mu (up, down)


def binding_energy(inv_a: float) -> float:
    return 2 * max(inv_a, 0.0) ** 2


def half_difference(mus: Mus) -> float:
    """The Zeeman field h."""
    return (mus[0] - mus[1]) / 2


def polarization_of(densities: tuple[float, float]) -> float:
    return (densities[0] - densities[1]) / sum(densities)


def _checked_dimension(dimension: object) -> int:
    if isinstance(dimension, bool) or dimension not in limits.INV_A_IN:
        raise ValueError(f"dimension must be 2 or 3, not {dimension!r}")
    return int(dimension)


ALWAYS_BOUND = "in two dimensions any attraction binds a pair"


@dataclass(frozen=True)
class Gas:
    """A gas at given chemical potentials: one `beta_mu`, or (up, down). `inv_a` is 1/(a sqrt(2mT))."""

    beta_mu: float | tuple[float, float]
    inv_a: float = 0.0
    dimension: int = 3

    def __post_init__(self) -> None:
        object.__setattr__(self, "dimension", _checked_dimension(self.dimension))
        allowed = limits.INV_A_IN[self.dimension]
        if allowed.low > 0 and isinstance(self.inv_a, Real) and self.inv_a not in allowed:
            bound = limits.Range(binding_energy(allowed.low), binding_energy(allowed.high))
            given = f"beta_eb = {binding_energy(self.inv_a):.6g}" if self.inv_a > 0 else f"inv_a = {self.inv_a:g}"
            raise ValueError(f"{ALWAYS_BOUND}: beta_eb must be from {bound}, or inv_a from {allowed}, not {given}")
        object.__setattr__(self, "inv_a", allowed.check("inv_a", self.inv_a))
        if not isinstance(self.beta_mu, tuple | list):
            object.__setattr__(self, "beta_mu", limits.BETA_MU.check("beta_mu", self.beta_mu))
            return
        if len(self.beta_mu) != 2:
            raise ValueError(f"beta_mu must be one number or the two numbers (up, down), not {self.beta_mu!r}")
        both = tuple(limits.BETA_MU_MINORITY.check("beta_mu", mu) for mu in self.beta_mu)
        limits.BETA_MU.check("the larger beta_mu", max(both))
        object.__setattr__(self, "beta_mu", both)

    @classmethod
    def nearest(cls, mus: tuple[float, float], inv_a: float, dimension: int = 3) -> "Gas":
        """The gas in the supported range that is nearest to these values."""
        larger, smaller = limits.BETA_MU.clip(max(mus)), limits.BETA_MU_MINORITY.clip(min(mus))
        beta_mu = larger if mus[0] == mus[1] else (larger, smaller) if mus[0] > mus[1] else (smaller, larger)
        return cls(beta_mu, limits.INV_A_IN[dimension].clip(inv_a), dimension)

    @property
    def mus(self) -> tuple[float, float]:
        """(beta mu_up, beta mu_down), however the gas was named."""
        return self.beta_mu if isinstance(self.beta_mu, tuple) else (self.beta_mu, self.beta_mu)


def _spelled(gas: "GasAtDensity | GasAboveTc") -> str:
    """The gas in the caller's own terms, for messages."""
    first = fields(gas)[0].name
    polarized = f" and polarization = {gas.polarization:g}" if gas.polarization else ""
    return f"{first} = {getattr(gas, first):g} with {_coupling(gas.inv_kFa, gas.dimension)}{polarized}"


def _coupling(inv_kFa: float, dimension: int) -> str:
    if dimension == 3:
        return f"inv_kFa = {inv_kFa:g}"
    return f"ln_kFa = {0 - math.log(inv_kFa):g} (inv_kFa = {inv_kFa:.4g})"


@dataclass(frozen=True)
class GasAtDensity:
    """A gas at given T/T_F, 1/(k_F a) and (n_up - n_down)/(n_up + n_down), where k_F is that of the total density.

    In two dimensions `ln_kFa` may be given in place of `inv_kFa`, and is kept as that.
    """

    T_over_TF: float
    inv_kFa: float = 0.0
    polarization: float = 0.0
    dimension: int = 3
    ln_kFa: InitVar[float | None] = None
    spelled = property(_spelled)

    def __post_init__(self, ln_kFa: float | None) -> None:
        object.__setattr__(self, "dimension", _checked_dimension(self.dimension))
        if ln_kFa is not None:
            if self.dimension != 2 or self.inv_kFa:
                raise ValueError("ln_kFa goes with dimension 2, in place of inv_kFa")
            object.__setattr__(self, "inv_kFa", math.exp(-limits.LN_KFA.check("ln_kFa", ln_kFa)))
        object.__setattr__(self, "T_over_TF", limits.T_OVER_TF.check("T_over_TF", self.T_over_TF))
        object.__setattr__(self, "inv_kFa", limits.INV_KFA.check("inv_kFa", self.inv_kFa))
        object.__setattr__(self, "polarization", limits.POLARIZATION.check("polarization", self.polarization))
        if self.dimension == 2 and self.inv_kFa <= 0:
            raise ValueError(f"{ALWAYS_BOUND}: give ln_kFa, or a positive inv_kFa, not {self.inv_kFa:g}")
        if round(self.inv_a, 12) not in limits.INV_A_IN[self.dimension]:
            raise ValueError(f"{self.spelled} lies outside the supported range: {self._nearest_allowed()}")

    def _nearest_allowed(self) -> str:
        allowed, root = limits.INV_A_IN[self.dimension], self.T_over_TF**0.5
        edge = (self.inv_kFa / allowed.clip(self.inv_a)) ** 2
        name, low, high = "inv_kFa", allowed.low * root, allowed.high * root
        if self.dimension == 2:
            name, low, high = "ln_kFa", -math.log(high), -math.log(low)
        low, high = limits.inward(low, up=True), limits.inward(high, up=False)
        warmer = edge > self.T_over_TF
        return (
            f"at this {name}, T_over_TF must be at {'least' if warmer else 'most'} {limits.inward(edge, up=warmer):g}, "
            f"and at this T_over_TF, {name} must be from {low:g} to {high:g}"
        )

    @property
    def inv_a(self) -> float:
        return self.inv_kFa * self.T_over_TF**-0.5


@dataclass(frozen=True)
class GasAboveTc:
    """A gas at a multiple of the temperature of its own pairing instability."""

    T_over_Tc: float
    inv_kFa: float = 0.0
    polarization: float = 0.0
    dimension: int = 3
    spelled = property(_spelled)

    def __post_init__(self) -> None:
        if _checked_dimension(self.dimension) == 2:
            raise ValueError(
                "T_over_Tc makes no sense in two dimensions: soft pairs keep the self-consistent gas normal at every "
                "temperature, and make the t-matrix's density diverge at its instability; give T_over_TF"
            )
        object.__setattr__(self, "T_over_Tc", limits.T_OVER_TC.check("T_over_Tc", self.T_over_Tc))
        object.__setattr__(self, "inv_kFa", limits.INV_KFA.check("inv_kFa", self.inv_kFa))
        object.__setattr__(self, "polarization", limits.POLARIZATION.check("polarization", self.polarization))


AnyGas = Gas | GasAtDensity | GasAboveTc


def with_lab(gas: GasAtDensity, scales: dict[str, Any]) -> GasAtDensity:
    """The lab's scales are no field: two gases are equal whatever made them, and a changed copy has no stale ones."""
    object.__setattr__(gas, "_lab", scales)
    return gas


def lab_of(gas: AnyGas) -> dict[str, Any] | None:
    """The scales of the `Lab` that made it, if one did."""
    return getattr(gas, "_lab", None)
