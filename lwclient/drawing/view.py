"""A solve as seen in one picture: in which units, of which spin, and over which frequencies and momenta."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from lwclient.solve import Solve
from lwclient.units import Units, unit_of

RHO_0 = 1 / (4 * np.pi**2)  # m k_F/(2 pi^2) in Fermi units: the ideal gas's density of states at T = 0


@dataclass(frozen=True)
class Quantity:
    """Labels in TeX, with k_T = sqrt(2mT). In Fermi units the values are divided by this power of rho_0."""

    symbol: str
    thermal_unit: str
    fermi_unit: str
    rho_0_power: int = 0

    def label(self, units: Units) -> str:
        return f"${self.symbol}{self.fermi_unit if units == 'fermi' else self.thermal_unit}$"


QUANTITIES = {
    "self_energy": Quantity(r"-\mathrm{Im}\,\Sigma_\sigma", "/T", r"/\varepsilon_F"),
    "spectral": Quantity(r"A_\sigma", r"\,T", r"\,\varepsilon_F"),
    "pair_self_energy": Quantity(r"-\mathrm{Im}\,\Sigma_p", r"\,T/k_T^3", r"/\rho_0", 1),
    "pair_keldysh": Quantity(r"A_p\,\coth(\omega/2T)", r"\,k_T^3/T", r"\,\rho_0", -1),
    "dos": Quantity(r"g_\sigma", r"\,T/k_T^3", r"/\rho_0", 1),
    "pair_dos": Quantity(r"g_p", "/T", r"/\varepsilon_F"),
    "rf_ejection": Quantity("I", r"\,T/k_T^3", r"\,\varepsilon_F/k_F^3"),
    "occupation": Quantity(r"n_\sigma(p)", "", ""),
}


@dataclass(frozen=True)
class View:
    """The windows and `p_max` are in `units`. Fermi units are the solve's own, unless another `k_F` is given."""

    solve: Solve
    units: Units
    window: tuple[float, float]
    pair_window: tuple[float, float]
    p_max: float
    spin: str = "up"
    k_F: float | None = None

    @classmethod
    def of(
        cls, solve: Solve, units: Units, spin: str, window: Sequence[float] | None = None, p_max: float | None = None
    ) -> Self:
        """Unless told otherwise, wide enough for the band, the molecule's branch and the thermal or Fermi scale."""
        result = solve.result
        scale = max(solve.k_F**2, 1.5)
        binding = 2 * max(result["inv_a"], 0) ** 2
        mu, both_mu = result["beta_mu"][spin == "down"], sum(result["beta_mu"])
        energy = unit_of("omega", units, solve.k_F)

        def around(onset: float, above: float) -> tuple[float, float]:
            if window:
                return window[0], window[1]
            return (onset - 1.5 * binding - 3 * scale) / energy, (onset + binding + above * scale) / energy

        p_max = p_max or 2 * scale**0.5 / unit_of("p", units, solve.k_F)
        return cls(solve, units, around(-mu, 5), around(-both_mu, 5), p_max, spin)

    def unit(self, name: str) -> float:
        """The size in thermal units of one unit of this quantity or axis."""
        return unit_of(name, self.units, self.k_F or self.solve.k_F)

    def window_of(self, quantity: str) -> tuple[float, float]:
        return self.pair_window if quantity.startswith("pair") else self.window

    def values(self, quantity: str, **axes: ArrayLike) -> Any:
        """What QUANTITIES labels: of a self-energy, minus its imaginary part."""
        spin = None if quantity.startswith("pair") else self.spin
        thermal: dict[str, Any] = {name: np.asarray(points) * self.unit(name) for name, points in axes.items()}
        values = self.solve.evaluate(quantity, spin=spin, **thermal) / self.unit(quantity)
        if np.iscomplexobj(values):
            values = -values.imag
        return values / RHO_0 ** QUANTITIES[quantity].rho_0_power if self.units == "fermi" else values

    def cells(self, quantity: str, count: int, **axes: ArrayLike) -> tuple[np.ndarray, np.ndarray]:
        """The middles of `count` cells across the window, and the values. Spectra are averaged: no peak slips by."""
        edges = np.linspace(*self.window_of(quantity), count + 1)
        middles = (edges[1:] + edges[:-1]) / 2
        frequencies = {"omega": middles} if quantity.endswith("self_energy") else {"omega_edges": edges}
        return middles, self.values(quantity, **axes, **frequencies)

    def frequency_label(self, quantity: str) -> str:
        symbol = r"\varepsilon" if quantity in ("self_energy", "spectral", "dos") else r"\omega"
        return rf"${symbol}/\varepsilon_F$" if self.units == "fermi" else f"${symbol}/T$"

    def momentum_label(self, quantity: str) -> str:
        return f"${'q' if quantity.startswith('pair') else 'p'}/k_{'F' if self.units == 'fermi' else 'T'}$"
