"""The shells of a cloud at one coupling and one difference of the chemical potentials, laid out to hold its atoms."""

import dataclasses
import math
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from lwcore.kinds.trap.ladder import TURN, Ladder
from lwcore.kinds.trap.profile import Layer, Profile
from lwcore.kinds.trap.shells import Shells, mean_mu, scale
from lwcore.model import limits
from lwcore.model.errors import ConvergenceError, OutOfRangeError, SuperfluidError
from lwcore.model.gas import binding_energy
from lwcore.model.settings import Accuracy, Phase
from lwcore.solution import Solution

# Steps and distances in the normal phase are changes of ln P.
STEP, GROWTH = 0.55, 0.25  # between shells: at the centre, and what is added for each unit of depth
DEPTH, DILUTE = 8.0, -4.0  # the last shell lies this deep, and has a beta mu below this
LEAST_DEPTH = 2.0  # will do at the end of the range of mu, where the gas is Boltzmann's
CLOSE = 0.2  # a new innermost shell takes the place of one that lies nearer than this
ARRIVED = 0.01  # the innermost shell lies this near the centre, or the instability; nearer to that it is not certified
CORE_STEP, CORE_SHELLS, THINNEST_CORE = 0.7, 4, 0.06  # in the core's coordinate; their least number, and span in mu
MOST_MOVES = 60
# Outside the last shell the gas counts as Boltzmann's. That errs by its share of the atoms times its fugacity.
LEAST_DILUTION = 9.0  # minus the logarithm of that product
TOO_DILUTE = (
    f"its edge needs a beta_mu below {limits.BETA_MU.low:g}, or {limits.BETA_MU_MINORITY.low:g} for the minority; "
    "make it less hot, less polarized or less bound"
)
PHASES: tuple[Phase, Phase] = ("normal", "superfluid")


@dataclass
class Isotherm:
    """`layers` holds the normal shells and then those of a core, each by rising mu."""

    shells: Shells
    inv_a: float
    field: float  # half the difference of the mu
    accuracy: Accuracy
    coarseness: float = 1.0  # of the spacing
    critical: float = math.inf  # the mean mu at which the normal phase ends, once it has been met
    layers: list[list[Solution]] = dataclasses.field(default_factory=lambda: [[]])

    def profile(self, atoms: float) -> Profile:
        layers = tuple(Layer(self.ladder(k), np.array([_row(it) for it in each])) for k, each in enumerate(self.layers))
        return Profile(self.shells.dimension, 0.0, layers).holding(atoms)

    def ladder(self, layer: int) -> Ladder:
        return Ladder(np.array([mean_mu(shell) for shell in self.layers[layer]]), is_core=layer > 0)

    def add(self, layer: int, mu: float) -> Solution:
        shell = self.shells.thermal(mu, self.field, self.inv_a, PHASES[layer], self.accuracy)
        self.layers[layer] = sorted([*self.layers[layer], shell], key=mean_mu)
        return shell

    def moved(self, field: float, shift: float) -> "Isotherm":
        """The same shells at a field that differs little, and with their mu shifted, as far as they exist there."""
        new = replace(self, field=field, critical=math.inf, layers=[[]])
        with suppress(SuperfluidError):
            for mu in self.ladder(0).mus + shift:
                if new._lowest <= mu <= new._highest:
                    new.add(0, float(mu))
        return new

    def fill(self, atoms: float, guess: float) -> Profile:
        """Lays out the normal shells, from about this centre on. The centre that is found may lie past `critical`."""
        if not self.layers[0]:
            try:
                self._end_at(guess)
            except (ConvergenceError, OutOfRangeError):  # the guess may lie where no gas can be solved
                self._end_at(min(guess, -binding_energy(self.inv_a) / 2, -abs(self.field)) - 1)
        for _ in range(MOST_MOVES):
            self._reach_out()
            top, profile = self.layers[0][-1], self.profile(atoms)
            distance = (min(profile.centre, self.critical) - mean_mu(top)) / scale(top)
            if abs(distance) < 2 * ARRIVED * self.coarseness**4:
                return profile
            self._require_in_range(profile.centre, mean_mu(top))
            self._end_at(mean_mu(top) + scale(top) * min(distance, 1.5 * STEP * self.coarseness))
        raise ConvergenceError("the search for the chemical potential at the centre of the cloud did not converge")

    def fill_core(self, atoms: float, centre: float) -> None:
        """Adds the superfluid, from the end of the normal phase to the centre, of which a guess is given."""
        if self.critical + THINNEST_CORE > self._highest:
            self._require_in_range(math.inf, self._highest)
        self.layers[1:] = [[]]
        self.add(1, self.critical)
        least, most = self._height(self.critical + THINNEST_CORE), self._height(self._highest)
        goal = self._height(centre)
        for _ in range(MOST_MOVES):
            top = self._height(mean_mu(self.layers[1][-1]))
            goal = max(min(goal, top + CORE_STEP, most), least)
            self.layers[1] = [it for it in self.layers[1] if self._height(mean_mu(it)) < goal - CLOSE * min(goal, 1)]
            shell, centre = (
                self.add(1, min(self.critical + TURN * math.expm1(goal), self._highest)),
                self.profile(atoms).centre,
            )
            top, goal = goal, max(self._height(centre), least)
            while abs(goal - top) < CLOSE and len(self.layers[1]) < CORE_SHELLS:
                ladder = self.ladder(1)
                self.add(1, ladder.middle(int(np.diff(ladder.coordinate(ladder.mus)).argmax())))
                goal = max(self._height(self.profile(atoms).centre), least)
            if abs(goal - top) < 2 * ARRIVED:
                return
            self._require_in_range(centre, mean_mu(shell))
        raise ConvergenceError("the search for the chemical potential in the superfluid core did not converge")

    def require_dilute_edge(self) -> None:
        """The range of mu may have ended the shells too soon."""
        mus = self.layers[0][0].thermal.mus
        if self._depth - max(*mus, sum(mus) + binding_energy(self.inv_a)) < LEAST_DILUTION:
            raise OutOfRangeError(TOO_DILUTE)

    @property
    def _depth(self) -> float:
        return math.log(self.layers[0][-1].thermodynamics.pressure / self.layers[0][0].thermodynamics.pressure)

    def _height(self, mu: float) -> float:
        """The core's coordinate, counted from its boundary."""
        return math.log1p(max(mu - self.critical, 0) / TURN)

    def _end_at(self, mu: float) -> None:
        """Makes the shell at this mu the innermost normal one, or that just short of the instability."""
        margin = ARRIVED * (scale(self.layers[0][-1]) if self.layers[0] else max(1, 0.4 * (mu + abs(self.field))))
        try:
            top = self.add(0, min(max(mu, self._lowest + LEAST_DEPTH), self._highest, self.critical - margin))
        except SuperfluidError as error:
            if error.beta_mu_c is None or error.beta_mu_c >= self.critical:
                raise
            self.critical = error.beta_mu_c
            if self.critical < self._lowest + LEAST_DEPTH:
                raise OutOfRangeError(TOO_DILUTE) from None
            self._end_at(mu)
            return
        self.layers[0] = [*(it for it in self.layers[0] if mean_mu(it) < mean_mu(top) - CLOSE * scale(top)), top]

    def _reach_out(self) -> None:
        while True:
            shells = self.layers[0]
            last, depth = shells[0], self._depth
            step = self.coarseness * (STEP + GROWTH * min(depth, DEPTH)) * scale(last)
            if depth > DEPTH and (self.coarseness > 1 or max(last.thermal.mus) < DILUTE):
                return
            if mean_mu(last) - self._lowest < step / 2 and len(shells) > 2:
                return
            self.add(0, max(mean_mu(last) - step, self._lowest))

    @property
    def _lowest(self) -> float:
        return max(limits.BETA_MU.low - abs(self.field), limits.BETA_MU_MINORITY.low + abs(self.field)) + 1e-9

    @property
    def _highest(self) -> float:
        return limits.BETA_MU.high - abs(self.field) - 1e-9

    def _require_in_range(self, centre: float, top: float) -> None:
        if centre > top > self._highest - 1e-6:
            raise OutOfRangeError(f"its centre needs a beta_mu above {limits.BETA_MU.high:g}; raise T_over_TF")
        if centre < top < self._lowest + LEAST_DEPTH + 1e-9:
            raise OutOfRangeError(TOO_DILUTE)


def _row(shell: Solution) -> list[float]:
    found = shell.thermodynamics
    return [*np.log([*shell.densities, shell.contact]), found.energy / shell.density, found.entropy / shell.density]
