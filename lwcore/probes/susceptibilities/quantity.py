"""The susceptibilities as a quantity of a solution."""

from lwcore.declared.quantity import Quantity
from lwcore.model.settings import PROMISES, Effort, Progress
from lwcore.numerics.kernels import serial_blas
from lwcore.observables.solved import Solved
from lwcore.probes.susceptibilities.declared import PARTS
from lwcore.probes.susceptibilities.responses import susceptibilities


def susceptibilities_of(solution: Solved, progress: Progress | None = None) -> dict[str, float]:
    with serial_blas():
        return susceptibilities(solution.thermal, solution.theory, Effort(PROMISES["standard"], progress=progress))


SUSCEPTIBILITIES = Quantity(
    "susceptibilities",
    "second derivatives of the equation of state",
    "susceptibilities",
    susceptibilities_of,
    needs={"phase": "normal"},
    parts={name: unit for name, (_, unit) in PARTS.items()},
)
