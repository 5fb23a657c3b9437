"""A solved gas: its numbers, and its spectra at any momentum and frequency. Units: hbar = k_B = T = 2m = 1."""

import copy
from dataclasses import asdict, dataclass, field
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import expit

from lwcore import limits
from lwcore.imaginary.theories import State
from lwcore.imaginary.thermodynamics import Thermodynamics
from lwcore.model.gas import SPINS, Gas
from lwcore.model.settings import Theory
from lwcore.numerics.arrays import Complexes, Floats
from lwcore.observables import arguments, cell_averages, peaks, rf
from lwcore.real.integrals import over_momentum
from lwcore.real.propagator import Propagator, Samples, sample
from lwcore.space.three import scales
from lwcore.stored import packing
from lwcore.stored.tables import Tables, tabulate

POLARON_SHARE = 0.15  # the largest n_minority/n_majority that still counts as a gas of polarons
RECORD = ("theory", "densities", "contact", "thouless", "certificate", "iterations", "warm_started", "Tc_over_TF")


@dataclass(frozen=True, eq=False)
class Solution:
    """Functions of two axes return the shape (len(first), len(second)); a number counts as an axis of one."""

    thermal: State = field(repr=False)  # internal: the imaginary-time solution
    propagators: list[Propagator] = field(repr=False)  # internal: the fermions, then the pairs
    theory: Theory
    densities: tuple[float, float]  # up, down
    contact: float
    thouless: float  # 1/G_pair(0, 0): negative in the normal phase, zero at T_c
    thermodynamics: Thermodynamics
    certificate: dict[str, Any]
    iterations: int
    warm_started: bool
    Tc_over_TF: float | None

    # Numbers

    @property
    def gas(self) -> Gas:
        return Gas.nearest(self.thermal.mus, self.thermal.inv_a)

    @property
    def accuracy(self) -> str:
        return str(self.certificate["accuracy"])

    @property
    def density(self) -> float:
        return sum(self.densities)

    @property
    def k_F(self) -> float:
        return scales.fermi_momentum(self.densities)

    @property
    def T_over_TF(self) -> float:
        return self.k_F**-2

    def summary(self) -> dict[str, Any]:
        """Every number of the result, fit for JSON."""
        k_F, energy_unit = self.k_F, self.density * self.k_F**2
        numbers = {
            "inv_a": self.thermal.inv_a,
            "contact": self.contact,
            "T_over_TF": self.T_over_TF,
            "inv_kFa": self.thermal.inv_a / k_F,
            "polarization": scales.polarization(self.densities),
            "k_F": k_F,
            "contact_over_kF4": self.contact / k_F**4,
            "thouless": self.thouless,
            "pressure_over_nEF": self.thermodynamics.pressure / energy_unit,
            "energy_over_nEF": self.thermodynamics.energy / energy_unit,
            "entropy_per_particle": self.thermodynamics.entropy / self.density,
            **({} if self.Tc_over_TF is None else {"Tc_over_TF": self.Tc_over_TF}),
        }
        lists = {"beta_mu": list(self.thermal.mus), "densities": list(self.densities)}
        record = {"iterations": self.iterations, "certificate": copy.deepcopy(self.certificate)}
        return lists | {name: float(value) for name, value in numbers.items()} | record

    # Real frequency

    def self_energy(self, p: ArrayLike, omega: ArrayLike, spin: str = "up") -> Complexes:
        return self._sample(self._fermion(spin), p, omega).self_energy

    def spectral(self, p: ArrayLike, omega: ArrayLike, spin: str = "up") -> Floats:
        """A = -Im G/pi. A peak narrower than the spacing of `omega` needs `cell_average`."""
        return self._sample(self._fermion(spin), p, omega).spectrum

    def pair_self_energy(self, q: ArrayLike, omega: ArrayLike) -> Complexes:
        return self._sample(self.propagators[-1], q, omega).self_energy

    def pair_spectral(self, q: ArrayLike, omega: ArrayLike) -> Floats:
        return self._sample(self.propagators[-1], q, omega).spectrum

    def pair_keldysh(self, q: ArrayLike, omega: ArrayLike) -> Floats:
        """A_pair coth(omega/2), which is positive and regular at omega = 0."""
        nudged = arguments.frequencies(omega)
        nudged[abs(nudged) < 1e-30] = 1e-30
        return self.pair_spectral(q, nudged) / np.tanh(nudged / 2)

    def dos(self, omega: ArrayLike, spin: str = "up") -> Floats:
        return over_momentum(self._fermion(spin), arguments.frequencies(omega))

    def pair_dos(self, omega: ArrayLike) -> Floats:
        return over_momentum(self.propagators[-1], arguments.frequencies(omega))

    def cell_average(self, quantity: str, p: ArrayLike | None, edges: ArrayLike, spin: str = "up") -> Floats:
        """A spectrum averaged between each two `edges`, shape (p, cells); (cells,) for a density of states."""
        known = (*cell_averages.FACTORS, *cell_averages.DENSITIES_OF_STATES)
        if quantity not in known:
            raise ValueError(f"quantity must be one of {', '.join(known)}, not {quantity!r}")
        if (p is None) != (quantity in cell_averages.DENSITIES_OF_STATES):
            raise ValueError(f"{quantity} {'needs' if p is None else 'takes no'} momenta p")
        g = self.propagators[-1] if quantity.startswith("pair") else self._fermion(spin)
        if p is None:
            return cell_averages.density_of_states(g, arguments.cell_edges(edges))
        return cell_averages.at_momenta(g, quantity, arguments.momenta(p), arguments.cell_edges(edges))

    # Imaginary time

    def green_tau(self, p: ArrayLike, tau: ArrayLike, spin: str = "up") -> Floats:
        """G(p, tau), which is negative; tau = 0 and 1 are the limits from inside."""
        times = arguments.axis("tau", tau, limits.TIME)
        return -np.maximum(self.thermal.green_tau(arguments.momenta(p), times, arguments.species(spin)), 0)

    def pair_green_tau(self, q: ArrayLike, tau: ArrayLike) -> Floats:
        times = arguments.axis("tau", tau, limits.TIME)
        if (times == 0).any():
            raise ValueError("tau must be above 0 for pairs, whose propagator diverges as 1/sqrt(tau)")
        return -np.maximum(self.thermal.pair_green_tau(arguments.momenta(q), times), 0)

    def green_matsubara(self, p: ArrayLike, n: ArrayLike, spin: str = "up") -> Complexes:
        """G(p, i (2n + 1) pi)."""
        omega = (2 * arguments.matsubara_indices(n) + 1) * np.pi
        upper = self.thermal.green_matsubara(arguments.momenta(p), 1j * abs(omega), arguments.species(spin))
        return np.where(omega > 0, upper, upper.conj())

    def pair_green_matsubara(self, q: ArrayLike, n: ArrayLike) -> Complexes:
        """G_pair(q, 2 pi i n)."""
        omega = 2 * arguments.matsubara_indices(n) * np.pi
        upper = self.thermal.pair_green_matsubara(arguments.momenta(q), 1j * abs(omega))
        return np.where(omega >= 0, upper, upper.conj())

    # What experiments measure

    def occupation(self, p: ArrayLike, spin: str = "up") -> Floats:
        """The momentum distribution n(p)."""
        return -self.green_tau(p, 1.0, spin)[:, 0]

    def photoemission(self, p: ArrayLike, omega: ArrayLike, spin: str = "up") -> Floats:
        """f(omega) A(p, omega)."""
        return self.spectral(p, omega, spin) * expit(-arguments.frequencies(omega))

    def rf_ejection(self, omega: ArrayLike, spin: str = "up", width: float = 0.0) -> Floats:
        """`width` is the standard deviation of a Gaussian instrumental line."""
        return rf.ejection(
            self._fermion(spin), arguments.frequencies(omega), limits.INSTRUMENTAL_WIDTH.check("width", width)
        )

    def rf_injection(self, p: ArrayLike, omega: ArrayLike, spin: str = "up", width: float = 0.0) -> Floats:
        axes = arguments.momenta(p), arguments.frequencies(omega)
        return rf.injection(self._fermion(spin), *axes, limits.INSTRUMENTAL_WIDTH.check("width", width))

    def peaks(self, p: ArrayLike, spin: str = "up") -> dict[str, Floats]:
        """`position`, `width` (full, at half maximum) and `weight` of the highest peak of A at each momentum."""
        g = self._fermion(spin)
        found = np.array([peaks.main_peak(g, momentum) for momentum in arguments.momenta(p)]).reshape(-1, 3)
        return dict(zip(("position", "width", "weight"), found.T, strict=True))

    def polaron(self) -> dict[str, Any]:
        """`spin`, `energy`, `residue`, `effective_mass` (over the bare one) and `width` of the minority at rest."""
        share = min(self.densities) / max(self.densities)
        if share > POLARON_SHARE:
            raise ValueError(f"a polaron needs n_minority/n_majority up to {POLARON_SHARE:g}; this gas has {share:.3g}")
        spin = SPINS[int(np.argmin(self.densities))]
        return {"spin": spin, **peaks.polaron(self._fermion(spin))}

    # Storage

    def tables(self) -> Tables:
        return tabulate(self.propagators)

    def state(self) -> tuple[packing.Arrays, dict[str, Any]]:
        """Real arrays and JSON values, from which `from_state` restores this solution exactly."""
        arrays, attrs = packing.pack(self.thermal, self.propagators)
        return arrays, attrs | {name: getattr(self, name) for name in RECORD} | {
            "thermodynamics": asdict(self.thermodynamics)
        }

    @classmethod
    def from_state(cls, arrays: packing.Arrays, attrs: dict[str, Any]) -> "Solution":
        thermal, propagators = packing.unpack(arrays, attrs)
        record: dict[str, Any] = {name: attrs[name] for name in RECORD}
        record["densities"] = tuple(record["densities"])
        return cls(thermal, propagators, thermodynamics=Thermodynamics(**attrs["thermodynamics"]), **record)

    def _fermion(self, spin: str) -> Propagator:
        return self.propagators[:-1][arguments.species(spin)]

    @staticmethod
    def _sample(g: Propagator, p: ArrayLike, omega: ArrayLike) -> Samples:
        return sample(g, arguments.momenta(p)[:, None], arguments.frequencies(omega))
