"""Anderson acceleration of the paper's mixing, x <- x + alpha (F(x) - x)."""

import numpy as np

from lwcore.numerics.arrays import Floats

DEPTH = 10  # sweeps remembered; more did not shorten any solve
GRAM_CUTOFF = 1e-13  # directions weaker than this in the normalised Gram matrix are round-off


class Anderson:
    """Mixes the combination of earlier iterates that has the smallest residual, measured with `weight`."""

    def __init__(self, weight: Floats, mixing: float) -> None:
        self.weight = weight.ravel()
        self.mixing = mixing
        self.residual_steps = np.empty((DEPTH, weight.size))
        self.mixed_steps = np.empty((DEPTH, weight.size))
        self.gram = np.empty((DEPTH, DEPTH))
        self.steps = 0
        self.last: tuple[Floats, Floats] | None = None

    def next(self, old: Floats, new: Floats) -> Floats:
        """The next iterate, given that a sweep turned `old` into `new`."""
        change = (new - old).ravel()
        residual, mixed = change * self.weight, old.ravel() + self.mixing * change
        last, self.last = self.last, (residual, mixed)
        if last is None:
            return mixed.reshape(old.shape)

        slot, kept = self.steps % DEPTH, min(self.steps + 1, DEPTH)
        self.steps += 1
        np.subtract(residual, last[0], out=self.residual_steps[slot])
        np.subtract(mixed, last[1], out=self.mixed_steps[slot])
        steps = self.residual_steps[:kept]
        self.gram[slot, :kept] = self.gram[:kept, slot] = steps @ steps[slot]

        norms = np.sqrt(self.gram.diagonal()[:kept]) + 1e-150
        gram = self.gram[:kept, :kept] / np.outer(norms, norms)
        shares = np.linalg.lstsq(gram, steps @ residual / norms, rcond=GRAM_CUTOFF)[0] / norms
        return (mixed - shares @ self.mixed_steps[:kept]).reshape(old.shape)
