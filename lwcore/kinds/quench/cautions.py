"""Where the theory of a quench differs from nature. This module loads no numerical library."""

from lwcore.declared.caution import Caution, Facts
from lwcore.phases import cautions
from lwcore.phases.cautions import bound_share

MANY_BOUND = 0.3


def _final_gas(quench: Facts) -> Facts:
    final = quench["equilibrium"]
    own = {"beta_mu": [final["beta_mu"]] * 2, "inv_a": final["inv_a"], "T_over_TF": final["T_over_TF"]}
    return {**quench, **own, "theory": "luttinger_ward"}


CAUTIONS = (
    Caution(
        "molecule_formation",
        "notes",
        f"a quench to a > 0 that ends with {MANY_BOUND:.0%} of its atoms bound, away from unitarity",
        "This gas is heading for an equilibrium with molecules. Most of them form in collisions of three atoms, which "
        "the theory treats only roughly, so the late approach to it is uncertain.",
        lambda quench: bound_share(gas := _final_gas(quench)) > MANY_BOUND and not cautions.is_near_unitarity(gas),
    ),
    *(it.of_part("In the final equilibrium", _final_gas) for it in cautions.CAUTIONS),
)
