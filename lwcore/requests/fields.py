"""The fields of a request for a solve, each declared once, and what a request means to `solve`.

The HTTP schema, the command line's flags, the headers of tables and the page's form follow from FIELDS and FORMS.
This module loads no numerical library.
"""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, Literal

from lwcore.model import limits
from lwcore.model.gas import ALWAYS_BOUND, AnyGas, Gas, GasAboveTc, GasAtDensity, binding_energy
from lwcore.model.lab import MASSES, RANGES, gas_in_lab
from lwcore.model.limits import Range
from lwcore.model.settings import Grid

Request = dict[str, Any]

NESTED = ("grid", "quench")
DIGITS = 12  # two numbers that agree this far are one question: 0.1 + 0.2 is 0.3


@dataclass(frozen=True)
class Field:
    """A field of the groups `gas` and `lab` names the gas. One of NESTED stands in an object of that name.

    Any other goes to the solver by its name.
    """

    name: str
    type: type  # float, int, bool or str
    group: Literal["gas", "lab", "method", "solver", "grid", "quench"]
    label: str  # as on the page, where k_{F}^{3} has a subscript and a superscript
    help: str
    allowed: Range | None = None
    choices: Mapping[Any, str] = field(default_factory=dict)  # each with its label
    default: Any = None
    # The id is a hash of the normal spelling. It writes out the defaults of format version 1, and drops all later ones.
    spelled_out: bool = False
    aliases: tuple[str, ...] = ()  # other headings in a table
    each_spin: Range | None = None  # if it may also be [up, down]: the range of either
    becomes: tuple[str, Callable[[float], float]] | None = None  # if it is only another way to give a field
    dimensions: tuple[int, ...] = (3, 2)  # in which it makes sense
    if_asked: bool = False  # a sweep's table has its column only if a point gives it

    @property
    def key(self) -> str:
        """Its name in the object that holds it."""
        return self.name.removeprefix(f"{self.group}_")


@dataclass(frozen=True)
class Form:
    """One way to name a gas: by its key in FORMS, exactly one of the couplings, and any of the optional fields."""

    gas: Callable[..., AnyGas]
    label: str
    couplings: tuple[str, ...]
    optional: tuple[str, ...] = ()
    one_of: tuple[str, ...] = ()  # those among the optional fields of which the gas needs exactly one


def _in_lab(name: str, label: str, help: str, *aliases: str, **others: Any) -> Field:
    return Field(
        name, float, "lab", label, help, **{"allowed": RANGES.get(name), **others}, aliases=aliases, if_asked=True
    )


_LAB_FIELDS = (
    _in_lab("T_nK", "T (nK)", "the temperature in nK", "temperature (nK)"),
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
        "the scattering length in Bohr radii; inf at unitarity, or in JSON inv_kFa = 0 in its place",
        *("a/a0", "a (bohr)", "a_s (a0)", "a_s/a0", "a (a_B)", "a_3D (a0)", "scattering length (a0)"),
        dimensions=(3,),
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
    _in_lab("atom_number", "N↑ + N↓", "the atoms of both spins in a trapped cloud", "N", "atoms", "N atoms"),
    *(
        _in_lab(
            f"trap_{axis}_Hz",
            f"f_{{{axis}}} (Hz)",
            f"the trap's frequency along {axis}, omega/2 pi",
            *(f"{name} (Hz)" for name in (f"nu_{axis}", f"\N{GREEK SMALL LETTER NU}_{axis}", f"omega_{axis}/2pi")),
            dimensions=(3,) if axis == "z" else (3, 2),
        )
        for axis in "xyz"
    ),
)
_FIELDS = (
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
    Field(
        "trap",
        str,
        "method",
        "trap",
        "a cloud in the local-density approximation; T_F, k_F and the polarization are then the whole cloud's",
        choices={"none": "none", "harmonic": "harmonic"},
        default="none",
        if_asked=True,
    ),
    Field(
        "transport",
        bool,
        "method",
        "transport",
        "also the viscosities, and spin and heat conduction, of a balanced normal gas",
        default=False,
        if_asked=True,
    ),
    Field(
        "susceptibilities",
        bool,
        "method",
        "susceptibilities",
        "put those of a normal gas into the result, and into a sweep's table",
        default=False,
        if_asked=True,
    ),
    Field("d_omega", float, "grid", "d_omega", "the step in frequency, in T", limits.D_OMEGA),
    Field("omega_max", float, "grid", "omega_max", "the reach in frequency, in T", limits.OMEGA_MAX),
    Field("d_p", float, "grid", "d_p", "the step in momentum, in sqrt(2mT)", limits.D_P),
    Field("p_max", float, "grid", "p_max", "the reach in momentum, in sqrt(2mT)", limits.P_MAX),
    Field("mixing", float, "solver", "mixing", "the share of each new iterate", limits.MIXING),
    Field("tolerance", float, "solver", "tolerance", "the residual at which to stop", limits.TOLERANCE),
    Field("max_iterations", int, "solver", "max_iterations", "of all stages together", limits.MAX_ITERATIONS),
    *_LAB_FIELDS,
    *(
        Field(
            f"quench_{key}",
            float,
            "quench",
            label,
            f"switch the interaction of an ideal gas on, and follow it {until}",
            limits.T_MAX,
            if_asked=True,
        )
        for key, label, until in (
            ("t_max", "quench to t T", "up to this time, in hbar/T"),
            ("t_max_EF", "quench to t E_{F}", "up to this time, in hbar/E_F"),
            ("t_max_us", "quench to t (μs)", "for so many microseconds, if it is given in lab units"),
        )
    ),
)
FIELDS = {it.name: it for it in _FIELDS}

FORMS = {
    "beta_mu": Form(Gas, "by chemical potential", ("inv_a", "beta_eb")),
    "T_over_TF": Form(GasAtDensity, "by density", ("inv_kFa", "ln_kFa"), ("polarization",)),
    "T_over_Tc": Form(GasAboveTc, "by density", ("inv_kFa", "ln_kFa"), ("polarization",)),
    "T_nK": Form(
        gas_in_lab,
        "in lab units",
        ("a_a0", "Eb_kHz", "inv_kFa", "ln_kFa"),
        ("polarization", *(it.name for it in _LAB_FIELDS if it.name not in ("T_nK", "a_a0", "Eb_kHz"))),
        ("EF_kHz", "n_per_um3", "n_per_cm3", "n_per_um2", "atom_number"),
    ),
}


LISTED = ("beta_mu", "inv_a", "T_over_TF", "inv_kFa", "ln_kFa", "polarization")  # a listing takes ranges of these


def in_group(*groups: str) -> list[Field]:
    return [it for it in FIELDS.values() if it.group in groups]


def forms_with(name: str) -> list[str]:
    """The forms in which a field stands beside the key; none for a key, or for a field that goes with any gas."""
    return [key for key, form in FORMS.items() if name in form.couplings + form.optional]


def flat(request: Mapping[str, Any]) -> dict[str, Any]:
    """The values by the names of FIELDS."""
    inner = {it.name: request[it.group][it.key] for it in in_group(*NESTED) if it.key in request.get(it.group, {})}
    return {name: value for name, value in request.items() if name not in NESTED} | inner


def nested(values: Mapping[str, Any]) -> Request:
    """The inverse of `flat`."""
    request: Request = {}
    for name, value in values.items():
        it = FIELDS[name]
        (request.setdefault(it.group, {}) if it.group in NESTED else request)[it.key] = value
    return request


def with_finite_coupling(request: Mapping[str, Any]) -> Request:
    """JSON has no infinity, so an infinite scattering length goes as inv_kFa = 0."""
    if "inv_kFa" in request or not isinstance(length := request.get("a_a0"), float) or not math.isinf(length):
        return dict(request)
    return {name: value for name, value in request.items() if name != "a_a0"} | {"inv_kFa": 0.0}


def kind_of(request: Mapping[str, Any]) -> str:
    return "quench" if "quench" in request else "cloud" if "trap" in request else "uniform"


def explained(it: Field) -> str:
    """Its help, with the forms that it belongs to and its default."""
    forms = f"; goes with {' or '.join(forms_with(it.name))}" if forms_with(it.name) else ""
    return it.help + forms + ("" if it.default is None else f"; default {str(it.default).lower()}")


def rounded(value: float) -> float:
    return float(f"{value:.{DIGITS}g}") if abs(value) >= 10**-DIGITS or math.isnan(value) else 0.0


def dimension_of(request: Mapping[str, Any]) -> int:
    return request.get("dimension", FIELDS["dimension"].default)


def usual_couplings(request: Request) -> dict[str, float]:
    """A normalised request's coupling as two dimensions spell it, without the rounding of the way there and back."""
    if dimension_of(request) != 2:
        return {}
    if "inv_a" in request:
        return {"beta_eb": round(binding_energy(request["inv_a"]), DIGITS - 3)}
    return {"ln_kFa": round(-math.log(request["inv_kFa"]), DIGITS - 3) + 0.0} if "inv_kFa" in request else {}


def check_binding(given: Mapping[str, Any]) -> None:
    """Refuses a coupling that two dimensions lack with their own range, which is narrower than the field's."""
    if dimension_of(given) != 2:
        return
    inv_a = limits.INV_A_IN[2]
    beta_eb = Range(rounded(binding_energy(inv_a.low)), rounded(binding_energy(inv_a.high)))
    for name, allowed in {"inv_a": inv_a, "beta_eb": beta_eb}.items():
        if isinstance(value := given.get(name), int | float) and value not in allowed:
            reason = f"{ALWAYS_BOUND}, so" if value <= 0 else "in two dimensions"
            raise ValueError(f"{reason} {name} must be from {allowed}, not {value!r}")


def form_of(given: Mapping[str, Any]) -> str:
    """The key of the one form in which these fields name a gas, or a ValueError that says what is amiss."""
    keys = [name for name in FORMS if name in given]
    if len(keys) != 1:
        *others, last = FORMS
        found = f", not {' and '.join(keys)}" if keys else ""
        raise ValueError(f"give exactly one of {', '.join(others)} and {last}{found}")
    key, form = keys[0], FORMS[keys[0]]
    dimension = dimension_of(given)
    couplings = tuple(name for name in form.couplings if dimension in FIELDS[name].dimensions)
    if strays := [name for name in given if forms_with(name) and key not in forms_with(name)]:
        takes = (
            "; with lab units, give T_nK"
            if FIELDS[strays[0]].group == "lab"
            else f", which takes {' or '.join(couplings + form.optional[:1])}"
        )
        raise ValueError(f"{strays[0]} does not go with {key}{takes}")
    if foreign := [name for name in form.couplings if name in given and name not in couplings]:
        raise ValueError(
            f"{foreign[0]} needs dimension {FIELDS[foreign[0]].dimensions[0]}; "
            f"in {dimension} dimensions give {' or '.join(couplings)}"
        )
    if sum(name in given for name in couplings) != 1:
        choice = f"exactly one of {' and '.join(couplings)}" if couplings[1:] else couplings[0]
        at_unitarity = " (inv_kFa is 0 at unitarity)" if key == "T_nK" else " (0 at unitarity)"
        raise ValueError(f"{key} needs {choice}" + at_unitarity * (dimension == 3))
    return key


def normalised(given: Mapping[str, Any]) -> Request:
    """The one spelling of a request whose values have been checked and rounded."""
    key = form_of(given)
    values = flat(given)
    if "atom_number" in values and values.setdefault("trap", "harmonic") != "harmonic":
        raise ValueError("atom_number is that of a trapped cloud; a uniform gas takes its density, or EF_kHz")
    if dimension_of(values) == 2 and values.get("phase") == "any":  # there is no other
        del values["phase"]
    if "quench" in given:
        if len(given["quench"]) != 1:
            raise ValueError(f"a quench needs exactly one of {', '.join(it.key for it in in_group('quench'))}")
        values = {name: it for name, it in values.items() if (name, it) not in (("phase", "any"), ("spectra", False))}
    for it in FIELDS.values():
        if it.becomes and it.name in values:
            if it.becomes[0] in values:
                raise ValueError(f"give only one of {it.name} and {it.becomes[0]}")
            values[it.becomes[0]] = rounded(it.becomes[1](values.pop(it.name)))
    request: Request = {}
    for name, it in FIELDS.items():
        value = values.get(name, it.default)
        if value != it.default or (it.spelled_out and key in (forms_with(name) or FORMS)):
            request[name] = value
    return nested(request)


def gas_of(request: Request) -> AnyGas:
    named = {it.name: request[it.name] for it in in_group("gas", "lab") if it.name in request}
    return FORMS[form_of(request)].gas(**named)


def options_of(request: Request) -> dict[str, Any]:
    """The keyword arguments of `solve`."""
    options = {it.name: request[it.name] for it in in_group("method", "solver") if it.name in request}
    for name in ("trap", "susceptibilities"):  # these choose the function, and what goes into the result
        options.pop(name, None)
    return options | ({"grid": Grid(**request["grid"])} if "grid" in request else {})
