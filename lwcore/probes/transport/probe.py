"""Transport as a probe. This module loads no numerical library."""

from typing import TYPE_CHECKING

from lwcore.declared.cost import GB, Cost
from lwcore.probes.probe import Probe
from lwcore.probes.transport import scope
from lwcore.probes.transport.declared import PART

if TYPE_CHECKING:
    from lwcore.probes.work import Work


def _work() -> "Work":
    from lwcore.probes.transport.work import WORK

    return WORK


TRANSPORT = Probe(PART, scope.check, _work, cost=lambda *_: Cost(8.0, 0.8 * GB))
