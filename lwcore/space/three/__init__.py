"""Three dimensions."""

from lwcore.space.three import guesses, high_momenta, radial, short_times, tails, thresholds, vacuum, virial, widths

__all__ = ["guesses", "high_momenta", "radial", "short_times", "tails", "thresholds", "vacuum", "virial", "widths"]
