"""The propagators of the virial theory, which need no grid: vacuum pairs, and Sigma to first order in the fugacity."""

from lwcore.model.gas import Mus
from lwcore.numerics.kernels import inner_kernel
from lwcore.phases.normal.real.propagator import Propagator, without_grid
from lwcore.phases.normal.real.statistics import FERMION
from lwcore.space import Space, compiled


@inner_kernel
def _virial_parts(g: Propagator, p: float, omega: float) -> tuple[float, float]:
    if g.is_pair:
        vacuum = compiled.pair_sigma(g.medium, omega + g.mu - p * p / 2, 0.0)
        return vacuum.real, -vacuum.imag
    real, width = compiled.virial_parts(g.medium, p, omega + g.mu - p * p)
    return g.medium.density * real, g.medium.density * width


class VirialPropagator(Propagator):
    __slots__ = ()
    parts = _virial_parts


def virial_propagators(space: Space, mus: Mus, inv_a: float) -> list[Propagator]:
    """The fermions and then the pairs."""

    def propagator(mu: float, density: float, is_pair: bool) -> Propagator:
        medium = space.medium(inv_a, density, 1.0, 0.0, 0.0, 1.0, 0.0)
        return VirialPropagator(*without_grid(medium, mu, 0.0, FERMION, is_pair))

    fermions = [propagator(mus[s], space.boltzmann_density(mus[-1 - s]), False) for s in range(len(set(mus)))]
    return [*fermions, propagator(sum(mus), 0.0, True)]
