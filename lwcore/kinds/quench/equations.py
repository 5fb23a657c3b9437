"""One sweep through the Kadanoff-Baym equations, for one block of times t and all earlier t'.

    G = 1/(1/G_0 - Sigma) = -i theta R      L = f u u^+ + G S G^+
    dPi = -i theta (R * R - R_0 * R_0 - 2 R * L)
    Gamma = 1/(1/Gamma_0 - dPi)             P = Gamma (L * L) Gamma^+
    Sigma = Gamma * conj L - i theta P * conj R      S = P * conj(R - L)

L and P are the occupied parts of atoms and pairs, f is the ideal gas's n(p), and * convolves momenta. Arrays have the
shape (momentum or radius, t, t'). The retarded ones hold weights of the integral over t', and the others plain values.
"""

from typing import NamedTuple

from lwcore.kinds.quench.ideal_gas import on_mesh
from lwcore.kinds.quench.lags import as_rows, equal_times, hermitian, retarded
from lwcore.kinds.quench.lost_tail import false_gain, lost_scattering
from lwcore.kinds.quench.mesh import ATOMS, PAIRS, Mesh
from lwcore.kinds.quench.particles import AtomRows, Atoms, Pairs, SelfEnergy
from lwcore.numerics.arrays import Complexes, Floats


class Swept(NamedTuple):
    atoms: AtomRows
    pairs: tuple[Complexes, Complexes]  # Gamma and P
    contact: Floats
    sigma: SelfEnergy  # the new one


class Equations:
    def __init__(self, beta_mu: float, inv_a: float, mesh: Mesh) -> None:
        self.ideal, self.weight, self.pair_measure = on_mesh(beta_mu, mesh), -1j * mesh.dt, mesh.measure(PAIRS)
        self.atoms, self.pairs = Atoms(mesh, self.ideal), Pairs(mesh, inv_a)
        self.density = 2 * float(mesh.measure(ATOMS) @ self.ideal)
        self.lost_scattering = lost_scattering(inv_a, mesh.dt)
        self.false_source = self.density * false_gain(self.atoms.motion.p, inv_a, mesh.dt)[:, None] / mesh.dt
        self.free_bubble = as_rows(self.pairs.motion.in_momenta(self.atoms.motion.free_in_space**2))  # R_0 * R_0

    def sweep(self, sigma: SelfEnergy) -> Swept:
        atom, pair = self.atoms.motion, self.pairs.motion

        atoms = self.atoms.next_rows(sigma)
        R, L = atom.propagator_in_space(atoms.spectral), atom.occupied_in_space(atoms.occupied)

        bubble = retarded(self.weight * (pair.in_momenta(R * (R - 2 * L)) - self.free_bubble[..., -R.shape[-1] :]))
        equal_times(bubble)[:] += self.density * self.lost_scattering
        pairs = self.pairs.next_rows(SelfEnergy(bubble, hermitian(pair.in_momenta(L * L))))
        contact = self.pair_measure @ equal_times(pairs[1]).real / 4
        Gamma, P = pair.propagator_in_space(pairs[0]), pair.occupied_in_space(pairs[1])

        holes, breaking = L.conj(), P * R.conj()
        Sigma = atom.in_momenta(Gamma * holes + retarded(self.weight * breaking))
        equal_times(Sigma)[:] += 4 * contact * self.lost_scattering
        S = hermitian(atom.in_momenta(breaking - P * holes))
        equal_times(S)[:] -= contact * self.false_source
        return Swept(atoms, pairs, contact, SelfEnergy(Sigma, S))

    def accept(self, swept: Swept) -> None:
        """These rows become the past."""
        self.atoms.accept(swept.atoms)
        self.pairs.dyson.accept(*swept.pairs)
