"""A table of values as a smooth function of the gas, interpolated between solves on a fixed lattice.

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

SHIFTS = (0, 1, -1, 2, -2)  # of the nodes, where the range or the phase ends beside the point

Index = tuple[int, ...]


class Node(NamedTuple):
    values: np.ndarray
    phase: str


@dataclass(frozen=True)
class Surface:
    """Of one phase. Places are counted in steps of the lattice. `solve` gives None for a gas that has no result."""

    solve: Callable[[Sequence[Index]], list[Node | None]]
    orders: Sequence[int]  # the nodes along each axis
    phase: str = "normal"
    nodes: dict[Index, Node | None] = field(default_factory=dict)  # of every phase

    def at_nodes(self, indices: Sequence[Index]) -> list[Node | None]:
        if new := [index for index in dict.fromkeys(indices) if index not in self.nodes]:
            self.nodes.update(zip(new, self.solve(new), strict=True))
        return [self.nodes[index] for index in indices]

    def __call__(self, place: np.ndarray) -> np.ndarray | None:
        """None if no gases of this phase lie around the place."""
        for shift in _shifts(tuple(self.orders)):
            first = [math.floor(x) + 1 - n // 2 + step for x, n, step in zip(place, self.orders, shift, strict=True)]
            indices = list(itertools.product(*(range(it, it + n) for it, n in zip(first, self.orders, strict=True))))
            known = [self.nodes[it] for it in indices if it in self.nodes]
            if all(map(self.holds, known)) and all(map(self.holds, nodes := self.at_nodes(indices))):
                each = itertools.product(*map(_lagrange, place - first, self.orders))
                return np.tensordot(list(map(math.prod, each)), [it.values for it in nodes if it], 1)
        return None

    def holds(self, node: Node | None) -> bool:
        return node is not None and node.phase == self.phase


@functools.cache
def _shifts(orders: tuple[int, ...]) -> list[Index]:
    along = ([it for it in SHIFTS if abs(it) <= order // 2] for order in orders)
    return sorted(itertools.product(*along), key=lambda shift: sum(it**2 for it in shift))


def _lagrange(x: float, order: int) -> list[float]:
    """The weights of the nodes 0, 1, ..."""
    return [math.prod((x - j) / (i - j) for j in range(order) if j != i) for i in range(order)]
