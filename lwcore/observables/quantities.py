"""All that can be evaluated on a uniform gas, each declared once. The probes bring their own.

The methods of `Solution`, the schema of `evaluate`, the labels of the stored arrays, and the units and labels of the
client, the command line, the plots and the page follow from QUANTITIES. docs/quantities.md defines each.
"""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from lwcore.declared.axes import OMEGA, SPIN, TAU, WIDTH, Axis, N, P, Q
from lwcore.declared.quantity import Quantity
from lwcore.model.units import DENSITY, DENSITY_OF_STATES, ENERGY, ONE, PAIR_PROPAGATOR, PER_ENERGY, Unit
from lwcore.numerics.arrays import Floats
from lwcore.observables import imaginary_time, peaks, rf, self_energy, spectra, windows
from lwcore.observables.pulses import pulsed
from lwcore.observables.solved import species
from lwcore.observables.spectra import KELDYSH, OCCUPIED, OVER_OMEGA, WHOLE, Weighted
from lwcore.observables.superfluid import SUPERFLUID

SPECTRA = {"spectra": True}

# What the real-frequency quantities of each particle share.
FERMIONS: dict[str, Any] = {"options": (SPIN,), "needs": SPECTRA, "window": "trust_window"}
PAIRS: dict[str, Any] = {"needs": SPECTRA, "window": "pair_trust_window"}


def _spectrum(name: str, label: str, symbol: str, of: Weighted, unit: Unit, particle: dict[str, Any]) -> list[Quantity]:
    """A spectrum over momentum and frequency, and its error floor."""
    shared = {"axes": (P if particle is FERMIONS else Q, OMEGA), "unit": unit, **particle}
    return [
        Quantity(name, label, symbol, of.at_points, over_cells=of.over_cells, floor=f"{name}_floor", **shared),
        Quantity(f"{name}_floor", f"error floor of the {label}", f"δ[{symbol}]", of.floor, **shared),
    ]


def _in_time(name: str, label: str, symbol: str, axes: tuple[Axis, ...], **shared: Any) -> list[Quantity]:
    """A propagator in imaginary time, and its error floor."""
    floor = f"{name}_floor"
    return [
        Quantity(name, label, symbol, getattr(imaginary_time, name), axes, floor=floor, **shared),
        Quantity(floor, f"error floor of the {label}", f"δ[{symbol}]", getattr(imaginary_time, floor), axes, **shared),
    ]


def _per_atom(function: Callable[..., Floats]) -> Callable[..., Floats]:
    return lambda s, omega, spin, width: function(s, omega, spin, width) / s.densities[species(spin)]


_EJECTION = Quantity(
    "rf_ejection",
    "rf ejection spectrum",
    "I(ω)",
    rf.ejection,
    (OMEGA,),
    (SPIN, WIDTH),
    DENSITY_OF_STATES,
    SPECTRA,
    over_cells=rf.ejection_over_cells,
    window="trust_window",
    bounds=windows.RF_BOUNDS,
)
_INJECTION = replace(
    _EJECTION,
    name="rf_injection",
    label="rf injection spectrum",
    symbol="I(p, ω)",
    function=rf.injection,
    axes=(P, OMEGA),
    unit=PER_ENERGY,
    over_cells=rf.injection_over_cells,
    bounds=windows.INJECTION_BOUNDS,
)
_PER_ATOM = replace(
    _EJECTION,
    name="rf_per_atom",
    label="rf ejection spectrum of one atom",
    function=_per_atom(rf.ejection),
    unit=PER_ENERGY,
    over_cells=_per_atom(rf.ejection_over_cells),
)

QUANTITIES = (
    *_spectrum("spectral", "fermion spectral function", "A(p, ω)", WHOLE, PER_ENERGY, FERMIONS),
    *_spectrum("photoemission", "photoemission spectrum", "f(ω) A(p, ω)", OCCUPIED, PER_ENERGY, FERMIONS),
    *_spectrum("pair_spectral", "pair spectral function", "A_{p}", WHOLE, PAIR_PROPAGATOR, PAIRS),
    *_spectrum("pair_keldysh", "pair Keldysh spectrum", "A_{p} coth(ω/2T)", KELDYSH, PAIR_PROPAGATOR, PAIRS),
    *_spectrum("pair_over_omega", "pair spectrum over frequency", "(A_{p}/ω)", OVER_OMEGA, Unit(density=-1), PAIRS),
    Quantity(
        "self_energy",
        "fermion self-energy",
        "Σ",
        spectra.self_energy,
        (P, OMEGA),
        unit=ENERGY,
        is_complex=True,
        **FERMIONS,
    ),
    Quantity(
        "pair_self_energy",
        "pair self-energy",
        "Σ_{p}",
        spectra.self_energy,
        (Q, OMEGA),
        unit=DENSITY_OF_STATES,
        is_complex=True,
        **PAIRS,
    ),
    Quantity(
        "dos",
        "fermion density of states",
        "g(ω)",
        spectra.dos,
        (OMEGA,),
        unit=DENSITY_OF_STATES,
        over_cells=spectra.dos_over_cells,
        bounds=windows.DOS_BOUNDS,
        **FERMIONS,
    ),
    Quantity(
        "pair_dos",
        "pair density of states",
        "g_{p}(ω)",
        spectra.dos,
        (OMEGA,),
        unit=ENERGY,
        over_cells=spectra.dos_over_cells,
        bounds=windows.DOS_BOUNDS,
        **PAIRS,
    ),
    *map(pulsed, (_EJECTION, _INJECTION, _PER_ATOM)),
    Quantity("occupation", "momentum distribution", "n(p)", imaginary_time.occupation, (P,), (SPIN,)),
    *_in_time("green_tau", "fermion propagator in imaginary time", "G(p, τ)", (P, TAU), options=(SPIN,)),
    Quantity(
        "local_green_tau", "local fermion propagator", "G(τ)", imaginary_time.local_green_tau, (TAU,), (SPIN,), DENSITY
    ),
    *_in_time(
        "pair_green_tau", "pair propagator in imaginary time", "G_{p}(q, τ)", (Q, TAU), unit=Unit(energy=2, density=-1)
    ),
    Quantity(
        "green_matsubara",
        "fermion propagator at Matsubara frequencies",
        "G(p, iω_{n})",
        imaginary_time.green_matsubara,
        (P, N),
        (SPIN,),
        PER_ENERGY,
        is_complex=True,
    ),
    Quantity(
        "pair_green_matsubara",
        "pair propagator at Matsubara frequencies",
        "G_{p}(q, iω_{n})",
        imaginary_time.pair_green_matsubara,
        (Q, N),
        unit=PAIR_PROPAGATOR,
        is_complex=True,
    ),
    Quantity(
        "self_energy_tau",
        "fermion self-energy in imaginary time",
        "Σ(p, τ)",
        self_energy.at_times,
        (P, TAU),
        (SPIN,),
        Unit(energy=2),
    ),
    Quantity(
        "self_energy_matsubara",
        "fermion self-energy at Matsubara frequencies",
        "Σ(p, iω_{n})",
        self_energy.at_frequencies,
        (P, N),
        (SPIN,),
        ENERGY,
        is_complex=True,
    ),
    Quantity(
        "peaks",
        "main peak of the fermion spectral function",
        "peak",
        peaks.peaks,
        (P,),
        parts={"position": ENERGY, "width": ENERGY, "weight": ONE},
        **FERMIONS,
    ),
    Quantity(
        "polaron",
        "quasiparticle of the minority at rest",
        "polaron",
        peaks.polaron,
        needs=SPECTRA,
        parts={"energy": ENERGY, "residue": ONE, "effective_mass": ONE, "width": ENERGY},
    ),
    Quantity(
        "trust_window",
        "window of the fermions' grid",
        "window",
        windows.window,
        (),
        (SPIN,),
        ONE,
        SPECTRA,
        parts=windows.PARTS,
    ),
    Quantity(
        "pair_trust_window",
        "window of the pairs' grid",
        "window",
        windows.window,
        needs=SPECTRA,
        parts=windows.PAIR_PARTS,
    ),
    *SUPERFLUID,
)
