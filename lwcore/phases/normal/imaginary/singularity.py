"""The form in which G_pair and Sigma diverge at tau = 0. It is taken out before a fit, and put back in closed form."""

import functools

from lwcore.numerics.arrays import Complexes, Floats
from lwcore.numerics.time_basis import TimeBasis, time_basis
from lwcore.space import Space


class Singularity:
    """Keeps its values at the basis' own times and frequencies."""

    def __init__(self, space: Space, inv_a: float, basis: TimeBasis) -> None:
        self.forms, self.inv_a, self.basis = space.short_times, inv_a, basis
        self._own = {id(basis.tau): self.forms.pair_in_time(basis.tau, inv_a)}
        self._own |= {id(z): self.forms.pair_in_frequency(z, inv_a) for z in (basis.fermionic, basis.bosonic)}

    def in_time(self, tau: Floats) -> Floats:
        own = self._own.get(id(tau))
        return self.forms.pair_in_time(tau, self.inv_a) if own is None else own

    def in_frequency(self, frequencies: Complexes) -> Complexes:
        own = self._own.get(id(frequencies))
        return self.forms.pair_in_frequency(frequencies, self.inv_a) if own is None else own


def singularity(space: Space, inv_a: float, basis: TimeBasis | None = None) -> Singularity:
    return _singularity(space, space.vacuum.ultraviolet(inv_a), basis or time_basis())


_singularity = functools.lru_cache(maxsize=8)(Singularity)
