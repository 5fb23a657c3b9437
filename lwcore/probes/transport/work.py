"""What transport hands to `solve`, to a solution and to the priors."""

from lwcore.probes.transport.priors import CHANNELS
from lwcore.probes.transport.quantities import QUANTITIES
from lwcore.probes.transport.result import Transport
from lwcore.probes.transport.scope import check_solved
from lwcore.probes.transport.solve import solve_transport
from lwcore.probes.work import Work

WORK = Work(
    solve_transport,
    Transport.from_state,
    QUANTITIES,
    CHANNELS,
    admit=lambda state: check_solved(state.phase, state.mus[0], state.inv_a),
)
