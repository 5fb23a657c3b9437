"""Which earlier solutions help a new solve, and with which weights."""

from collections.abc import Sequence

import numpy as np

from lwcore.imaginary.theories import Mus
from lwcore.solution import Solution

MU_REACH, COUPLING_REACH = 3.0, 1.5  # from further away, a seed saves nothing over a cold start
MOST_SEEDS = 3
MOST_LEVERAGE = 10.0  # of the extrapolation: the sum of the weights' sizes, which multiplies the seeds' own errors
ALIGNED = 1e-6


def useful_seeds(start: Sequence[Solution], mus: Mus, inv_a: float) -> list[tuple[float, Solution]]:
    """The nearest seed, and further ones at the same coupling and on a line in mu, with their Lagrange weights."""
    seeds = [seed for seed in start[:MOST_SEEDS] if seed.theory == "luttinger_ward"]
    if not seeds or seeds[0] is not start[0]:
        return []
    steps = np.array([seed.gas.mus for seed in seeds]) - mus
    if abs(steps[0]).max() > MU_REACH or abs(seeds[0].gas.inv_a - inv_a) > COUPLING_REACH:
        return []

    direction = steps[0] / (np.linalg.norm(steps[0]) + 1e-300)
    places: list[float] = []
    line: list[Solution] = []
    for seed, step in zip(seeds, steps, strict=True):
        place = float(step @ direction)
        on_line = abs(step - place * direction).max() < ALIGNED and abs(seed.gas.inv_a - inv_a) < ALIGNED
        if on_line and abs(step).max() < MU_REACH and all(abs(place - other) > ALIGNED for other in places):
            places.append(place)
            line.append(seed)
    while len(line) > 1 and line[0] is seeds[0]:
        weights = [float(np.prod([b / (b - a) for b in places if b != a])) for a in places]
        if sum(map(abs, weights)) <= MOST_LEVERAGE:
            return list(zip(weights, line, strict=True))
        places, line = places[:-1], line[:-1]
    return [(1.0, seeds[0])]
