"""A cloud has the cautions of the uniform gas at its centre. This module loads no numerical library."""

from lwcore.declared.caution import Facts
from lwcore.phases.cautions import CAUTIONS


def _centre(cloud: Facts) -> Facts:
    """A cloud's numbers do not tell the polarization there."""
    T_over_TF = cloud["central_T_over_TF"]
    return {**cloud, "T_over_TF": T_over_TF, "inv_kFa": cloud["inv_a"] * T_over_TF**0.5, "polarization": 0.0}


AT_THE_CENTRE = tuple(it.of_part("At the centre", _centre) for it in CAUTIONS)
