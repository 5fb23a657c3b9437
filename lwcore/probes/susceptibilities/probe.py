"""Susceptibilities as a probe. This module loads no numerical library."""

from typing import TYPE_CHECKING

from lwcore.declared.cost import USUAL
from lwcore.model.gas import AnyGas
from lwcore.probes.probe import Options, Probe
from lwcore.probes.susceptibilities.declared import PART

if TYPE_CHECKING:
    from lwcore.probes.work import Work


def _check(gas: AnyGas, options: Options) -> None:
    if options["phase"] == "superfluid":
        raise ValueError("susceptibilities are solved for the normal gas only")


def _work() -> "Work":
    from lwcore.probes.susceptibilities.work import WORK

    return WORK


SUSCEPTIBILITIES = Probe(PART, _check, _work, cost=lambda *_: USUAL)
