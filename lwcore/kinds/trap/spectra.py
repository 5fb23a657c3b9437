"""Solves the spectra of as many shells as the cloud's rf spectrum needs."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from lwcore.kinds.trap import rf
from lwcore.kinds.trap.certificate import averaged
from lwcore.kinds.trap.isotherm import Isotherm
from lwcore.kinds.trap.ladder import Ladder
from lwcore.kinds.trap.line import Line
from lwcore.kinds.trap.profile import Profile
from lwcore.kinds.trap.shell_line import shell_line
from lwcore.kinds.trap.shells import mean_mu, scale
from lwcore.kinds.trap.sums import place_of
from lwcore.model.certificate import Certificate
from lwcore.model.settings import Accuracy
from lwcore.solution import Solution

MOST_SHELLS, FEWEST = 32, 4
# The shells that hold the outermost few atoms are solved one accuracy lower, which allows them 5 to 10 times the error.
FEW = 0.1
LOWER: dict[Accuracy, Accuracy] = {"fine": "standard", "standard": "draft", "draft": "draft"}
CROWDED = 0.4  # shells whose ln P differs by less
EXTRAPOLATED = 0.1  # the error of a line outside the last shell, as a share of its weight


@dataclass(frozen=True)
class Rung:
    shell: Solution
    lines: list[Line]  # one for each species


def solve_lines(isotherm: Isotherm, profile: Profile, goal: float) -> tuple[list[Line], Certificate]:
    """One line for each species. The certificate averages the shells' errors over the atoms, and adds `rf_error`."""
    lines, certificate = _solved(isotherm, profile, goal, FEW)
    shells_missed = set(certificate.missed) - {"rf_error"}
    return _solved(isotherm, profile, goal, 0.0) if shells_missed else (lines, certificate)


def _solved(isotherm: Isotherm, profile: Profile, goal: float, few: float) -> tuple[list[Line], Certificate]:
    species = range(2 if isotherm.field else 1)
    contents = [profile.contents(k) for k in range(len(profile.layers))]
    atoms = [(mu, held[:, species] / profile.totals[: len(species)]) for mu, held in contents]

    def outside(mu: float) -> float:
        """The largest share of a species that lies further out."""
        return float(np.vstack([shares[mus < mu] for mus, shares in atoms]).sum(axis=0).max())

    def solved(shell: Solution) -> Rung:
        lowered = outside(mean_mu(shell)) < few and shell.phase == "normal"
        full = isotherm.shells.with_spectra(shell, LOWER[isotherm.accuracy] if lowered else isotherm.accuracy)
        return Rung(full, [shell_line(full, each) for each in species])

    first = [_thinned(isotherm.layers[0], lambda mu: EXTRAPOLATED * outside(mu) < goal / 2), *isotherm.layers[1:]]
    layers = [[solved(shell) for shell in shells[::-1]][::-1] for shells in first]
    while True:
        ladders = [Ladder(np.array([mean_mu(it.shell) for it in rungs]), k > 0) for k, rungs in enumerate(layers)]
        shares = [ladder.summed(*held) for ladder, held in zip(ladders, atoms, strict=True)]
        frames = [
            [
                rf.best_frame(ladders[k], [it.lines[s] for it in rungs], shares[k][:, s])
                for k, rungs in enumerate(layers)
            ]
            for s in species
        ]
        worst = max((np.concatenate([errors for _, errors in each]) for each in frames), key=np.sum)
        error = float(worst.sum()) + EXTRAPOLATED * outside(ladders[0].mus[0])
        if error <= goal or sum(map(len, layers)) >= MOST_SHELLS:
            break
        k, mu = place_of(ladders, int(worst.argmax()))
        known, room = min(isotherm.layers[k], key=lambda it: abs(mean_mu(it) - mu)), abs(ladders[k].mus - mu).min()
        shell = known if abs(mean_mu(known) - mu) < room / 3 else isotherm.add(k, mu)
        layers[k] = sorted([*layers[k], solved(shell)], key=lambda it: mean_mu(it.shell))

    lines = [rf.summed(profile, s, [(ladders[k], it[0]) for k, it in enumerate(frames[s])]) for s in species]
    shells = [it.shell for rungs in layers for it in rungs]
    own = averaged(shells, ladders, profile, isotherm.accuracy)
    details = {"shells_with_spectra": len(shells), "rf_sum_rule": max(abs(line.total - 1) for line in lines)}
    return lines, Certificate(own.errors | {"rf_error": error}, own.limits | {"rf_error": goal}, details)


def _thinned(shells: list[Solution], far_enough: Callable[[float], bool]) -> list[Solution]:
    """The normal shells to start from: not those that crowd together, nor those past the first that is far enough."""
    kept = [shells[-1]]
    for left, shell in reversed(list(enumerate(shells[:-1]))):
        if len(kept) >= FEWEST and far_enough(mean_mu(kept[0])):
            break
        if mean_mu(kept[0]) - mean_mu(shell) > CROWDED * scale(shell) or len(kept) + left < FEWEST:
            kept.insert(0, shell)
    return kept
