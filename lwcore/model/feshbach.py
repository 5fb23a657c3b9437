"""The scattering length at a magnetic field: a(B) = P(B) (B - B_zero)/(B - B_pole), in Bohr radii and gauss.

Hyperfine states count from the lowest. For 40K, 1, 2 and 3 are m_F = -9/2, -7/2 and -5/2 of F = 9/2.
"""

import math
from dataclasses import dataclass

from lwcore.model.limits import Range

MIXTURES = ("1-2", "1-3", "2-3")
MIDDLE, SPAN = 800.0, 400.0  # P is a polynomial in (B - MIDDLE)/SPAN
REACH = 30.0  # a single pole is taken to hold this far from a resonance of 40K, which is about four widths


@dataclass(frozen=True)
class Resonance:
    fields: Range
    pole: float
    zero: float
    background: tuple[float, ...]  # the coefficients of P, from the constant up

    def length(self, B_G: float) -> float:
        background = sum(it * ((B_G - MIDDLE) / SPAN) ** power for power, it in enumerate(self.background))
        return background * (B_G - self.zero) / (B_G - self.pole) if self.pole != B_G else math.inf


def _single_pole(background: float, width: float, pole: float) -> Resonance:
    """a = a_bg (1 - width/(B - B_pole))."""
    return Resonance(Range(round(pole - REACH), round(pole + REACH)), pole, pole + width, (background,))


# Least-squares fits to the table of Zuern et al., PRL 110, 135301 (2013). Each is within 0.11% of it, or within 0.07 a0
# beside a zero, or within 2e-9/a0 in 1/a beside a pole. The range ends above the narrow resonance of 1-2 at 543 G.
_LITHIUM = Range(560, 1200)
RESONANCES = {
    "6Li": {
        "1-2": Resonance(_LITHIUM, 832.1781, 527.6327, (-1339.31, -306.42, 108.87, -31.82, 5.2)),
        "1-3": Resonance(_LITHIUM, 689.6801, 568.0749, (-1751.48, -172.38, 77.97, -34.85, 10.61)),
        "2-3": Resonance(_LITHIUM, 809.7591, 588.7944, (-1480.8, -283.81, 118.17, -46.28, 12.17)),
    },
    # As the Thywissen group in Toronto uses them, in its repository thywissen-lab-uoft/PCO.
    "40K": {"1-2": _single_pole(166.98, 6.91, 202.15), "1-3": _single_pole(167.3, 7.2, 224.2)},
}


def scattering_length(atom: str, mixture: str, B_G: float) -> float:
    """In Bohr radii; infinite on resonance. Raises ValueError for a mixture or a field that is not covered."""
    known = RESONANCES[atom]
    if mixture not in known:
        raise ValueError(
            f"a(B) of {atom} is known for the mixtures {' and '.join(known)}, not {mixture}; give a_a0 in place of B_G"
        )
    if B_G not in (fields := known[mixture].fields):
        raise ValueError(
            f"a(B) of the {mixture} mixture of {atom} is known for B_G from {fields}, not {B_G:g}; "
            "give a_a0 in its place"
        )
    return known[mixture].length(B_G)
