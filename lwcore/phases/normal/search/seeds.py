"""Which earlier solutions help a new solve, and with which weights."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from lwcore.model.gas import AnyGas, Gas, Mus
from lwcore.model.settings import Theory
from lwcore.phases.normal.imaginary.state import TimeState
from lwcore.phases.normal.imaginary.theories import State
from lwcore.phases.normal.real.propagator import Propagator
from lwcore.phases.normal.search.estimate import estimate_gas

MU_REACH, COUPLING_REACH = 3.0, 1.5  # from further away, a seed saves nothing over a cold start
MOST_SEEDS = 3
MOST_LEVERAGE = 10.0  # of the extrapolation: the sum of the weights' sizes, which multiplies the seeds' own errors
ALIGNED = 1e-6


class Seed(NamedTuple):
    state: State
    fermions: list[Propagator]  # none, if it was solved without spectra


@dataclass(frozen=True)
class Starts:
    """The seeds of one gas, nearest first, as each of the two stages needs them."""

    gas: AnyGas
    seeds: list[tuple[TimeState, list[Propagator]]]

    @classmethod
    def useful(cls, gas: AnyGas, theory: Theory, given: list[Seed]) -> "Starts":
        """Only the self-consistent normal gas has seeds, and the first seed decides whether any is near enough."""
        seeds = [
            (state, fermions)
            for state, fermions in given[:MOST_SEEDS]
            if type(state) is TimeState and state.self_consistent and state.dimension == gas.dimension
        ]
        if theory != "luttinger_ward" or not seeds or seeds[0][0] is not given[0].state:
            return cls(gas, [])
        near = estimate_gas(gas)
        return cls(gas, seeds if _weights([seeds[0][0]], near.mus, near.inv_a) else [])

    def for_time(self) -> list[tuple[float, TimeState]]:
        states = [state for state, _ in self.seeds]
        if not isinstance(self.gas, Gas):  # its mu are not known yet
            return [(1.0, state) for state in states[:1]]
        return [(weight, states[k]) for weight, k in _weights(states, self.gas.mus, self.gas.inv_a)]

    def for_spectra(self, found: State) -> list[tuple[float, list[Propagator]]]:
        seeds = [seed for seed in self.seeds if seed[1]]
        return [(weight, seeds[k][1]) for weight, k in _weights([state for state, _ in seeds], found.mus, found.inv_a)]


def _weights(seeds: list[TimeState], mus: Mus, inv_a: float) -> list[tuple[float, int]]:
    """The first seed, and further ones at the same coupling and on a line in mu: their Lagrange weights and places."""
    steps = np.array([seed.mus for seed in seeds]).reshape(-1, 2) - mus
    if not seeds or abs(steps[0]).max() > MU_REACH or abs(seeds[0].inv_a - inv_a) > COUPLING_REACH:
        return []

    direction = steps[0] / (np.linalg.norm(steps[0]) + 1e-300)
    places: list[float] = []
    line: list[int] = []
    for index, (seed, step) in enumerate(zip(seeds, steps, strict=True)):
        place = float(step @ direction)
        on_line = abs(step - place * direction).max() < ALIGNED and abs(seed.inv_a - inv_a) < ALIGNED
        if on_line and abs(step).max() < MU_REACH and all(abs(place - other) > ALIGNED for other in places):
            places.append(place)
            line.append(index)
    while len(line) > 1 and line[0] == 0:
        weights = [float(np.prod([b / (b - a) for b in places if b != a])) for a in places]
        if sum(map(abs, weights)) <= MOST_LEVERAGE:
            return list(zip(weights, line, strict=True))
        places, line = places[:-1], line[:-1]
    return [(1.0, 0)]
