"""Two dimensions. Here inv_a is 1/a_2D, so that beta E_b = 2 inv_a^2 as in three."""

from lwcore.space.two import guesses, high_momenta, radial, short_times, tails, thresholds, vacuum, virial, widths

__all__ = ["guesses", "high_momenta", "radial", "short_times", "tails", "thresholds", "vacuum", "virial", "widths"]
