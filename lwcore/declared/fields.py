"""The fields that every kind of solve shares, and the forms in which they name a gas."""

import math
from typing import Any

from lwcore.declared.field import Field, Form
from lwcore.model import limits
from lwcore.model.feshbach import MIXTURES
from lwcore.model.gas import Gas, GasAboveTc, GasAtDensity
from lwcore.model.lab import MASSES, RANGES, TRAP_AXES, gas_in_lab
from lwcore.model.limits import Range


def _in_lab(name: str, label: str, help: str, *aliases: str, **others: Any) -> Field:
    return Field(
        name, float, "lab", label, help, **{"allowed": RANGES.get(name), **others}, aliases=aliases, if_asked=True
    )


_LAB_FIELDS = (
    _in_lab("T_nK", "T (nK)", "the temperature in nK; T_over_TF may stand in its place", "temperature (nK)"),
    Field(
        "atom",
        str,
        "lab",
        "atom",
        "the isotope",
        choices={it: it for it in MASSES},
        aliases=("isotope", "species"),
        if_asked=True,
    ),
    _in_lab("mass_u", "mass (u)", "in place of atom, the mass in u", "m (u)", "mass (amu)", "m (amu)"),
    _in_lab(
        "a_a0",
        "a (a_{0})",
        "the scattering length in Bohr radii; inf at unitarity, or in JSON inv_kFa = 0 in its place. "
        "In two dimensions it gives the binding energy, with trap_z_Hz",
        *("a/a0", "a (bohr)", "a_s (a0)", "a_s/a0", "a (a_B)", "a_3D (a0)", "scattering length (a0)"),
    ),
    _in_lab("Eb_kHz", "E_{b}/h (kHz)", "the binding energy over h, in two dimensions", "E_b (kHz)", dimensions=(2,)),
    _in_lab("EF_kHz", "E_{F}/h (kHz)", "the Fermi energy of the total density, over h"),
    _in_lab(
        "n_per_um3",
        "n↑ + n↓ (1/μm^{3})",
        "the atoms of both spins in a cubic micrometre",
        *(f"{n} ({unit})" for n in ("n", "density") for unit in ("1/um^3", "um^-3", "1/μm^3", "μm^-3")),
        dimensions=(3,),
    ),
    _in_lab(
        "n_per_cm3",
        "n↑ + n↓ (1/cm^{3})",
        "the same in a cubic centimetre",
        *(f"{n} ({unit})" for n in ("n", "density") for unit in ("1/cm^3", "cm^-3")),
        allowed=Range(1e3, 1e18),
        becomes=("n_per_um3", lambda density: density / 1e12),
        dimensions=(3,),
    ),
    _in_lab(
        "n_per_um2",
        "n↑ + n↓ (1/μm^{2})",
        "the atoms of both spins on a square micrometre",
        *(f"{n} ({unit})" for n in ("n", "density") for unit in ("1/um^2", "um^-2", "1/μm^2", "μm^-2")),
        dimensions=(2,),
    ),
    _in_lab("atom_number", "N↑ + N↓", "the atoms of both spins in a trap or a box", "N", "atoms", "N atoms"),
    *(
        _in_lab(
            f"trap_{axis}_Hz",
            f"f_{{{axis}}} (Hz)",
            f"the trap's frequency along {axis}, omega/2 pi" + "; in two dimensions, the tight one" * (axis == "z"),
            *(f"{name} (Hz)" for name in (f"nu_{axis}", f"\N{GREEK SMALL LETTER NU}_{axis}", f"omega_{axis}/2pi")),
        )
        for axis in TRAP_AXES
    ),
    _in_lab(
        "B_G",
        "B (G)",
        "the magnetic field in gauss, which with the atom and the mixture gives the scattering length",
        *("field (G)", "B field (G)", "magnetic field (G)", "Feshbach field (G)"),
    ),
    Field(
        "mixture",
        str,
        "lab",
        "mixture",
        "the two hyperfine states for B_G, counted from the lowest; up is the first",
        choices={it: it for it in MIXTURES},
        aliases=("spin mixture",),
        if_asked=True,
    ),
    _in_lab(
        "volume_um3",
        "V (μm^{3})",
        "the volume of a box that holds atom_number",
        "V (um^3)",
        "volume (um^3)",
        dimensions=(3,),
    ),
    _in_lab(
        "area_um2", "A (μm^{2})", "likewise its area, in two dimensions", "A (um^2)", "area (um^2)", dimensions=(2,)
    ),
)
_LAB_COUPLINGS = ("B_G", "a_a0", "Eb_kHz")
COMMON_FIELDS = (
    Field(
        "beta_mu",
        float,
        "gas",
        "βμ",
        "mu/T; for a polarized gas two values, up and down",
        limits.BETA_MU,
        aliases=("mu/T", "mu/kBT"),
        each_spin=limits.BETA_MU_MINORITY,
    ),
    Field(
        "inv_a",
        float,
        "gas",
        "1/k_{T}a",
        "1/(a sqrt(2mT)); 0 is unitarity; positive in two dimensions",
        limits.INV_A,
        aliases=("1/a",),
    ),
    Field(
        "beta_eb",
        float,
        "gas",
        "βE_{b}",
        "E_b/T = 2 inv_a^2, for a > 0",
        Range(0, 2 * limits.INV_A.high**2),
        aliases=("Eb/T", "Eb/kBT"),
        becomes=("inv_a", lambda beta_eb: math.sqrt(beta_eb / 2)),
    ),
    Field("T_over_TF", float, "gas", "T/T_{F}", "T/T_F", limits.T_OVER_TF, aliases=("T/TF", "T/EF", "kBT/EF")),
    Field("T_over_Tc", float, "gas", "T/T_{c}", "T/T_c", limits.T_OVER_TC, aliases=("T/Tc",), dimensions=(3,)),
    Field(
        "inv_kFa",
        float,
        "gas",
        "1/k_{F}a",
        "1/(k_F a); 0 is unitarity; positive in two dimensions",
        limits.INV_KFA,
        aliases=("1/kFa", "1/akF", "1/kFas"),
    ),
    Field(
        "ln_kFa",
        float,
        "gas",
        "ln(k_{F}a)",
        "ln(k_F a_2D), in two dimensions, where E_b = 1/(m a_2D^2)",
        limits.LN_KFA,
        aliases=("ln(kFa2D)", "ln(kFa2)"),
        becomes=("inv_kFa", lambda ln_kFa: math.exp(-ln_kFa)),
        dimensions=(2,),
    ),
    Field(
        "polarization",
        float,
        "gas",
        "polarization",
        "(n_up - n_down)/n",
        limits.POLARIZATION,
        default=0.0,
        spelled_out=True,
        aliases=("polarisation",),
    ),
    Field(
        "dimension", int, "gas", "dimension", "of space", choices={3: "3", 2: "2"}, default=3, aliases=("dimensions",)
    ),
    Field(
        "accuracy",
        str,
        "method",
        "accuracy",
        "the errors that the certificate allows",
        choices={"draft": "draft", "standard": "standard", "fine": "fine"},
        default="standard",
        spelled_out=True,
    ),
    Field(
        "theory",
        str,
        "method",
        "theory",
        "self-consistent, the first iteration, or first order in the fugacity",
        choices={"luttinger_ward": "Luttinger\N{EN DASH}Ward", "t_matrix": "T-matrix", "virial": "Virial"},
        default="luttinger_ward",
        spelled_out=True,
    ),
    Field(
        "phase",
        str,
        "method",
        "phase",
        "the phase to solve for; any is the normal one wherever that exists, and the superfluid otherwise",
        choices={it: it for it in ("normal", "superfluid", "any")},
        default="normal",
    ),
    Field(
        "spectra",
        bool,
        "method",
        "spectra",
        "without them a solve is quicker, and gives thermodynamics, n(p) and G(tau) alone",
        default=True,
    ),
    Field("d_omega", float, "grid", "d_omega", "the step in frequency, in T", limits.D_OMEGA),
    Field("omega_max", float, "grid", "omega_max", "the reach in frequency, in T", limits.OMEGA_MAX),
    Field("d_p", float, "grid", "d_p", "the step in momentum, in sqrt(2mT)", limits.D_P),
    Field("p_max", float, "grid", "p_max", "the reach in momentum, in sqrt(2mT)", limits.P_MAX),
    Field("mixing", float, "solver", "mixing", "the share of each new iterate", limits.MIXING),
    Field("tolerance", float, "solver", "tolerance", "the residual at which to stop", limits.TOLERANCE),
    Field("max_iterations", int, "solver", "max_iterations", "of all stages together", limits.MAX_ITERATIONS),
    *_LAB_FIELDS,
)

FORMS = {
    "beta_mu": Form(Gas, "by chemical potential", ("inv_a", "beta_eb")),
    "T_over_TF": Form(GasAtDensity, "by density", ("inv_kFa", "ln_kFa"), ("polarization",)),
    "T_over_Tc": Form(GasAboveTc, "by density", ("inv_kFa", "ln_kFa"), ("polarization",)),
    "T_nK": Form(
        gas_in_lab,
        "in lab units",
        (*_LAB_COUPLINGS, "inv_kFa", "ln_kFa"),
        ("polarization", *(it.name for it in _LAB_FIELDS if it.name not in ("T_nK", *_LAB_COUPLINGS))),
        ("EF_kHz", "n_per_um3", "n_per_cm3", "n_per_um2", "atom_number"),
    ),
}
