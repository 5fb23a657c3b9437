"""The three ways to name a gas. Units: hbar = k_B = T = 2m = 1."""

from dataclasses import dataclass, fields
from typing import Literal

from lwcore import limits

Spin = Literal["up", "down"]
SPINS: tuple[Spin, Spin] = ("up", "down")
Mus = tuple[float, float]  # beta mu (up, down)


def binding_energy(inv_a: float) -> float:
    return 2 * max(inv_a, 0.0) ** 2


def polarization_of(densities: tuple[float, float]) -> float:
    return (densities[0] - densities[1]) / sum(densities)


@dataclass(frozen=True)
class Gas:
    """A gas at given chemical potentials: one `beta_mu`, or (up, down). `inv_a` is 1/(a sqrt(2mT))."""

    beta_mu: float | tuple[float, float]
    inv_a: float = 0.0
    dimension = 3

    def __post_init__(self) -> None:
        object.__setattr__(self, "inv_a", limits.INV_A.check("inv_a", self.inv_a))
        if not isinstance(self.beta_mu, tuple | list):
            object.__setattr__(self, "beta_mu", limits.BETA_MU.check("beta_mu", self.beta_mu))
            return
        if len(self.beta_mu) != 2:
            raise ValueError(f"beta_mu must be one number or the two numbers (up, down), not {self.beta_mu!r}")
        both = tuple(limits.BETA_MU_MINORITY.check("beta_mu", mu) for mu in self.beta_mu)
        limits.BETA_MU.check("the larger beta_mu", max(both))
        object.__setattr__(self, "beta_mu", both)

    @classmethod
    def nearest(cls, mus: tuple[float, float], inv_a: float) -> "Gas":
        """The gas in the supported range that is nearest to these values."""
        larger, smaller = limits.BETA_MU.clip(max(mus)), limits.BETA_MU_MINORITY.clip(min(mus))
        beta_mu = larger if mus[0] == mus[1] else (larger, smaller) if mus[0] > mus[1] else (smaller, larger)
        return cls(beta_mu, limits.INV_A.clip(inv_a))

    @property
    def mus(self) -> tuple[float, float]:
        """(beta mu_up, beta mu_down), however the gas was named."""
        return self.beta_mu if isinstance(self.beta_mu, tuple) else (self.beta_mu, self.beta_mu)


def _spelled(gas: "GasAtDensity | GasAboveTc") -> str:
    """The gas in the caller's own terms, for messages."""
    first = fields(gas)[0].name
    polarized = f" and polarization = {gas.polarization:g}" if gas.polarization else ""
    return f"{first} = {getattr(gas, first):g} with inv_kFa = {gas.inv_kFa:g}{polarized}"


@dataclass(frozen=True)
class GasAtDensity:
    """A gas at given T/T_F, 1/(k_F a) and (n_up - n_down)/(n_up + n_down), with k_F^3 = 3 pi^2 (n_up + n_down)."""

    T_over_TF: float
    inv_kFa: float = 0.0
    polarization: float = 0.0
    dimension = 3
    spelled = property(_spelled)

    def __post_init__(self) -> None:
        object.__setattr__(self, "T_over_TF", limits.T_OVER_TF.check("T_over_TF", self.T_over_TF))
        object.__setattr__(self, "inv_kFa", limits.INV_KFA.check("inv_kFa", self.inv_kFa))
        object.__setattr__(self, "polarization", limits.POLARIZATION.check("polarization", self.polarization))
        if round(self.inv_a, 12) not in limits.INV_A:
            coldest = limits.inward((self.inv_kFa / limits.INV_A.clip(self.inv_a)) ** 2, up=True)
            low = limits.inward(limits.INV_A.low * self.T_over_TF**0.5, up=True)
            high = limits.inward(limits.INV_A.high * self.T_over_TF**0.5, up=False)
            raise ValueError(
                f"{self.spelled} lies outside the supported range: "
                f"at this inv_kFa, T_over_TF must be at least {coldest:g}, "
                f"and at this T_over_TF, inv_kFa must be from {low:g} to {high:g}"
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
    dimension = 3
    spelled = property(_spelled)

    def __post_init__(self) -> None:
        object.__setattr__(self, "T_over_Tc", limits.T_OVER_TC.check("T_over_Tc", self.T_over_Tc))
        object.__setattr__(self, "inv_kFa", limits.INV_KFA.check("inv_kFa", self.inv_kFa))
        object.__setattr__(self, "polarization", limits.POLARIZATION.check("polarization", self.polarization))


AnyGas = Gas | GasAtDensity | GasAboveTc
