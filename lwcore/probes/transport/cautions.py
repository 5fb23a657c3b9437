"""Where the transport of the ladder theory differs from nature. This module loads no numerical library.

The ladder holds a molecule's collisions with an atom in the first Born approximation, which overstates them, and next
to nothing of those with another molecule. `python -m benchmarks.transport_molecules` holds the dc values against a
kinetic theory with the true collisions, and docs/theory.md has its table.
"""

import math
from collections.abc import Callable

from lwcore.declared.caution import Caution, Facts
from lwcore.phases.cautions import bound_share

A_DD = 0.6  # the scattering length of two molecules, in a
COLLISION_ENERGY = 3.7  # in T: the mean that counts in a viscosity, with a cross section that falls
MOSTLY_BOUND, ALL_BOUND = 0.85, 0.95  # with more free atoms, these carry much of the stress; and of the heat
VISCOUS_EXCESS, THERMAL_EXCESS = 1.1, 1.35  # over the molecules' value; both are then 25% above the mixture's
SOME_BOUND = 0.1  # from here on, collisions of atoms with molecules lower a coefficient 20% too much
DEEP = 1.2  # inv_a from which molecules are bound by 3 T, and are particles to kinetic theory
SHALLOW = 0.5  # inv_a below which they are not worth the name
DEGENERATE = 0.4  # T/T_F below which Boltzmann's statistics make no comparison


def molecular_viscosity(inv_a: float) -> float:
    """Of a dilute gas of bosons of mass 1, with the cross section 8 pi/(a_dd^-2 + k^2)."""
    return 5 * ((inv_a / A_DD) ** 2 + COLLISION_ENERGY) / (128 * math.sqrt(math.pi))


def _excess(name: str, over_viscosity: float, share: float, excess: float) -> Callable[[Facts], dict[str, float]]:
    def applies(gas: Facts) -> dict[str, float]:
        if "transport" not in gas or gas["inv_a"] < SHALLOW or bound_share(gas) < share:
            return {}
        true = over_viscosity * molecular_viscosity(gas["inv_a"])
        ratio = gas["transport"][name] / true
        return {"true": true, "ratio": ratio} if ratio > excess else {}

    return applies


def _is_mixture(gas: Facts) -> bool:
    return "transport" in gas and gas["T_over_TF"] > DEGENERATE and bound_share(gas) > SOME_BOUND


CAUTIONS = (
    Caution(
        "molecular_viscosity",
        "warnings",
        f"transport with {MOSTLY_BOUND:.0%} of the atoms bound, and η over {VISCOUS_EXCESS} times that of molecules",
        "The dc shear viscosity, and all that is made of it, is too large: the theory lacks the collisions of "
        "molecules with each other (a_dd = 0.6 a). These would hold it to about {true:.2g} in thermal units, and it is "
        "{ratio:.1f} times that.",
        _excess("shear_viscosity", 1.0, MOSTLY_BOUND, VISCOUS_EXCESS),
    ),
    Caution(
        "molecular_heat_conduction",
        "warnings",
        f"transport with {ALL_BOUND:.0%} of the atoms bound, and κ over {THERMAL_EXCESS} times that of molecules",
        "The dc thermal conductivity, and all that is made of it, is too large: collisions of molecules with each "
        "other would hold it to about {true:.2g} in thermal units, and it is {ratio:.1f} times that.",
        _excess("thermal_conductivity", 15 / 4, ALL_BOUND, THERMAL_EXCESS),
    ),
    Caution(
        "atoms_among_molecules",
        "warnings",
        f"transport from `inv_a` = {DEEP} on, above T/T_F = {DEGENERATE}, with {SOME_BOUND:.0%} of the atoms bound",
        "The dc spin conductivity and diffusivity are too small, by a factor of up to 3: the theory overstates the "
        "collisions of atoms with molecules. With less than 90% of the atoms bound, so are the shear viscosity and the "
        "thermal conductivity, by up to 2.",
        lambda gas: _is_mixture(gas) and gas["inv_a"] >= DEEP,
    ),
    Caution(
        "shallow_molecules",
        "notes",
        f"the same for `inv_a` from {SHALLOW} to {DEEP}",
        "The theory overstates the collisions of atoms with molecules. By an estimate that is rough for such shallow "
        "ones, the dc shear viscosity and the spin and thermal conductivities are up to 2 times too small.",
        lambda gas: _is_mixture(gas) and SHALLOW < gas["inv_a"] < DEEP,
    ),
    Caution(
        "bulk_viscosity",
        "notes",
        "transport whose dc bulk viscosity is resolved",
        "The dc bulk viscosity and contact correlation are not settled: at unitarity and beta_mu = 0 they are an "
        "eighth of the Drude fit that labs use, whose peak has twice the weight and less than a third of the width.",
        lambda gas: "transport" in gas and gas["transport"]["contact_correlation"] is not None,
    ),
)
