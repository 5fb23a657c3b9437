"""A curve as a smooth function of the gas, interpolated between solves on a fixed lattice.

The lattice does not depend on the data, so later fits find their solves stored. Its wide steps keep the solver's noise
out of the slopes.
"""

import functools
import itertools
import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

ORDER = 4  # nodes along each parameter
SHIFTS = (0, 1, -1, 2, -2)  # of those nodes, where the range or the phase ends beside the point

Index = tuple[int, ...]


class Node(NamedTuple):
    values: np.ndarray
    phase: str


@dataclass(frozen=True)
class Surface:
    """Of one phase. Places are counted in steps of the lattice. `solve` gives None for a gas that has no result."""

    solve: Callable[[Sequence[Index]], list[Node | None]]
    phase: str = "normal"
    nodes: dict[Index, Node | None] = field(default_factory=dict)  # of every phase

    def at_nodes(self, indices: Sequence[Index]) -> list[Node | None]:
        new = [index for index in indices if index not in self.nodes]
        self.nodes.update(zip(new, self.solve(new), strict=True))
        return [self.nodes[index] for index in indices]

    def __call__(self, place: np.ndarray) -> tuple[np.ndarray, np.ndarray] | None:
        """The values, and their slopes (value, parameter); None if no gases of this phase lie around the place."""
        for shift in sorted(itertools.product(SHIFTS, repeat=len(place)), key=lambda shift: sum(np.square(shift))):
            first = [math.floor(x) - 1 + step for x, step in zip(place, shift, strict=True)]
            indices = list(itertools.product(*(range(start, start + ORDER) for start in first)))
            known = [self.nodes[it] for it in indices if it in self.nodes]
            if all(map(self.holds, known)) and all(map(self.holds, nodes := self.at_nodes(indices))):
                return _interpolated(np.array([node.values for node in nodes if node]), place - first)
        return None

    def holds(self, node: Node | None) -> bool:
        return node is not None and node.phase == self.phase


def _interpolated(values: np.ndarray, offsets: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    powers = np.arange(ORDER)
    to_weights = np.linalg.inv(np.vander(powers, increasing=True))
    weights = [x**powers @ to_weights for x in offsets]
    slopes = [powers * x ** np.maximum(powers - 1, 0) @ to_weights for x in offsets]

    def summed(along: int | None) -> np.ndarray:
        return functools.reduce(np.kron, (slopes[k] if k == along else it for k, it in enumerate(weights))) @ values

    return summed(None), np.column_stack([summed(k) for k in range(len(offsets))])
