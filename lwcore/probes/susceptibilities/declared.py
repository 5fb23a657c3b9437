"""The field and the numbers of the susceptibilities. This module loads no numerical library."""

from lwcore.declared.caution import Caution
from lwcore.declared.field import Field
from lwcore.declared.number import Number
from lwcore.declared.part import Part
from lwcore.model.units import DENSITY_OF_STATES, ONE, Unit
from lwcore.phases.cautions import is_near_unitarity, is_self_consistent

CONTACT_SLOPE, SPEED = Unit(momentum=3), Unit(momentum=-1, time=-1)

SUSCEPTIBILITIES = {
    "compressibility": ("compressibility, dn/dmu", DENSITY_OF_STATES),
    "spin_susceptibility": ("spin susceptibility, d(n_up - n_down)/dh", DENSITY_OF_STATES),
    "contact_isothermal": ("dC/d(1/a) at fixed mu and T", CONTACT_SLOPE),
    "contact_adiabatic": ("dC/d(1/a) at fixed densities and entropy", CONTACT_SLOPE),
    "heat_capacity_per_particle": ("heat capacity at fixed volume, per particle", ONE),
    "sound_speed": ("adiabatic sound speed", SPEED),
    "compressibility_over_ideal": ("compressibility over the ideal gas's at the same n and T", ONE),
    "spin_susceptibility_over_ideal": ("spin susceptibility over the ideal gas's at the same n and T", ONE),
    "heat_capacity_per_particle_over_ideal": ("heat capacity over the ideal gas's at the same n and T", ONE),
    "sound_speed_over_ideal": ("sound speed over the ideal gas's at the same n and T", ONE),
    "compressibility_over_kappa0": ("compressibility over the ideal gas's at T = 0", ONE),
    "spin_susceptibility_over_chi0": ("spin susceptibility over the ideal gas's at T = 0", ONE),
    "sound_speed_over_vF": ("sound speed over the Fermi velocity", ONE),
    "heat_capacity_error": ("relative error of the heat capacity", ONE),
    "susceptibilities_error": ("largest relative error of the other susceptibilities", ONE),
}
# Those on the page, with their symbols.
SHOWN = {
    "heat_capacity_per_particle": "C_{V}/N",
    "compressibility_over_kappa0": "κ/κ_{0}",
    "spin_susceptibility_over_chi0": "χ/χ_{0}",
    "sound_speed_over_vF": "c/v_{F}",
}

FIELDS = (
    Field(
        "susceptibilities",
        bool,
        "method",
        "susceptibilities",
        "put those of a normal gas into the result, and into a sweep's table",
        default=False,
        if_asked=True,
    ),
)
NUMBERS = (
    Number("susceptibilities", "those of a normal gas, if they were asked for", type=dict, column=False),
    *(
        Number(
            name,
            label,
            None,
            name,
            SHOWN.get(name, ""),
            unit,
            counted_in="k_B" * (name == "heat_capacity_per_particle"),
            at=("susceptibilities", name),
            asked_by="susceptibilities",
        )
        for name, (label, unit) in SUSCEPTIBILITIES.items()
    ),
)
DEGENERATE = 0.5  # T/T_F; above it the heat capacity is within 7% of the measured one
HEAT_CAPACITY = Caution(
    "heat_capacity",
    "notes",
    f"susceptibilities near unitarity, below T/T_F = {DEGENERATE:g}",
    "At unitarity the theory's heat capacity lies up to 27% below the measured one, most of all towards T_c.",
    lambda gas: (
        "susceptibilities" in gas
        and is_self_consistent(gas)
        and is_near_unitarity(gas)
        and gas["T_over_TF"] < DEGENERATE
    ),
)
PART = Part(
    "susceptibilities",
    FIELDS,
    NUMBERS,
    main_columns=("compressibility_over_kappa0",),
    cautions=(HEAT_CAPACITY,),
    place=1,
)
