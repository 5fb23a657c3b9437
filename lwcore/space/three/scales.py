"""The Fermi scales of a gas with the densities (up, down)."""

import math


def fermi_momentum(densities: tuple[float, float]) -> float:
    return float((3 * math.pi**2 * sum(densities)) ** (1 / 3))


def polarization(densities: tuple[float, float]) -> float:
    return (densities[0] - densities[1]) / sum(densities)


def densities_at(T_over_TF: float, polarization: float) -> tuple[float, float]:
    total = T_over_TF**-1.5 / (3 * math.pi**2)
    return total * (1 + polarization) / 2, total * (1 - polarization) / 2
