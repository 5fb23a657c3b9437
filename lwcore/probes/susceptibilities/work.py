"""The susceptibilities as numbers of a result, and as a quantity of any normal solution."""

from dataclasses import dataclass
from typing import Any

from lwcore.declared.quantity import Quantity
from lwcore.model.certificate import Certificate
from lwcore.model.settings import PROMISES, Effort, Progress
from lwcore.numerics.arrays import Floats
from lwcore.numerics.kernels import serial_blas
from lwcore.observables.solved import Solved
from lwcore.probes.susceptibilities.declared import SUSCEPTIBILITIES
from lwcore.probes.susceptibilities.responses import susceptibilities
from lwcore.probes.work import Subject, Work


@dataclass(frozen=True)
class Susceptibilities:
    values: dict[str, float]

    def summary(self) -> dict[str, Any]:
        return dict(self.values)

    @property
    def stored_axes(self) -> dict[str, Floats]:
        return {}

    def state(self) -> tuple[dict[str, Floats], dict[str, Any]]:
        return {}, self.summary()


def _of(gas: Solved | Subject, progress: Progress | None = None) -> dict[str, float]:
    with serial_blas():
        return susceptibilities(gas.thermal, gas.theory, Effort(PROMISES["standard"], progress=progress))


def _run(subject: Subject, certificate: Certificate) -> tuple[Susceptibilities | None, Certificate]:
    is_normal = subject.thermal.phase == "normal"
    return Susceptibilities(_of(subject, subject.effort.progress)) if is_normal else None, certificate


QUANTITY = Quantity(
    "susceptibilities",
    "second derivatives of the equation of state",
    "susceptibilities",
    _of,
    needs={"phase": "normal"},
    parts={name: unit for name, (_, unit) in SUSCEPTIBILITIES.items()},
)
WORK = Work(_run, lambda _, values: Susceptibilities(values), (QUANTITY,))
