"""An estimate of the BKT transition of the plane gas, which these theories do not see."""

BKT_BOUND = 1 / 8  # Nelson and Kosterlitz's, on T_BKT/T_F
BKT_WEAK = 0.42  # T_BKT/T_F over 1/(k_F a), in weak coupling


def bkt_temperature(inv_kFa: float) -> float:
    """In T_F, of a balanced gas. Polarization only lowers it."""
    return min(BKT_BOUND, BKT_WEAK * inv_kFa)
