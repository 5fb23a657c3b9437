"""The uniform gases that a cloud is made of."""

import warnings
from collections.abc import Sequence
from typing import Any, cast

import numpy as np

from lwcore.model.errors import TheoryWarning
from lwcore.model.gas import Gas
from lwcore.model.settings import Accuracy, Phase, Progress
from lwcore.phases.normal.search.seeds import MOST_SEEDS
from lwcore.solution import Solution
from lwcore.solver import solve


def mean_mu(shell: Solution) -> float:
    return sum(shell.thermal.mus) / 2


def scale(shell: Solution) -> float:
    """P/n, the change of mu in which the pressure grows by a factor e."""
    return shell.thermodynamics.pressure / shell.density


class Shells:
    """Solves them, each from its nearest neighbours, and counts their sweeps. `options` are those of `solve`."""

    def __init__(self, dimension: int, options: dict[str, Any], progress: Progress | None) -> None:
        self.dimension, self.options, self.progress = dimension, options, progress
        self.known: list[Solution] = []
        self.sweeps = 0

    def thermal(self, mu: float, field: float, inv_a: float, phase: Phase, accuracy: Accuracy) -> Solution:
        """The gas at mu +- field, without spectra."""
        gas = Gas((mu + field, mu - field) if field else mu, inv_a, self.dimension)
        self.known.append(self._solved(gas, phase, accuracy, self._nearest(gas, phase, spectra=False), spectra=False))
        return self.known[-1]

    def with_spectra(self, shell: Solution, accuracy: Accuracy) -> Solution:
        for known in self.known:
            if known.spectra and (known.gas, known.phase, known.accuracy) == (shell.gas, shell.phase, accuracy):
                return known
        phase = cast(Phase, shell.phase)
        seeds = [shell, *self._nearest(shell.gas, phase, spectra=True)[:1]]
        self.known.append(self._solved(shell.gas, phase, accuracy, seeds, spectra=True))
        return self.known[-1]

    def _nearest(self, gas: Gas, phase: Phase, spectra: bool) -> list[Solution]:
        def distance(known: Solution) -> float:
            return abs(np.subtract(known.thermal.mus, gas.mus)).max() + 3 * abs(known.thermal.inv_a - gas.inv_a)

        alike = [known for known in reversed(self.known) if known.phase == phase and known.spectra == spectra]
        return sorted(alike, key=distance)[:MOST_SEEDS]

    def _solved(self, gas: Gas, phase: Phase, accuracy: Accuracy, seeds: Sequence[Solution], spectra: bool) -> Solution:
        before = self.sweeps

        def report(stage: str, sweeps: int, residual: float) -> None:
            self.sweeps = max(self.sweeps, before + sweeps)
            if self.progress:
                self.progress(stage, self.sweeps, residual)

        with warnings.catch_warnings(action="ignore", category=TheoryWarning):  # the cloud speaks for its centre
            return solve(gas, accuracy, seeds, phase=phase, spectra=spectra, progress=report, **self.options)
