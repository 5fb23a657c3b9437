# Written by `make stubs` from the declarations of the quantities and the probes.

from typing import Any, Literal, TypedDict

import numpy as np
from numpy.typing import ArrayLike, NDArray

from lwcore.declared.scale import Units

class Probing(TypedDict, total=False):
    transport: bool
    susceptibilities: bool

class SolutionMethods:
    @property
    def transport(self) -> Any: ...
    def spectral(
        self,
        p: ArrayLike,
        omega: ArrayLike | None = None,
        spin: Literal["up", "down"] = "up",
        *,
        omega_edges: ArrayLike | None = None,
        units: Units = "thermal",
    ) -> NDArray[np.float64]:
        """The fermion spectral function; in 1/T | 1/E_F | 1/kHz.

        p: momentum; in sqrt(2mT) | k_F | 1/um
        omega: frequency; in T | E_F | kHz
        omega_edges: edges of the cells to average a spectrum over; in T | E_F | kHz
        spin: spin of the fermions
        units: thermal | fermi | lab, for the arguments and the values. Volumes are given here for 3D
        """

    def spectral_floor(
        self,
        p: ArrayLike,
        omega: ArrayLike,
        spin: Literal["up", "down"] = "up",
        *,
        units: Units = "thermal",
    ) -> NDArray[np.float64]:
        """The error floor of the fermion spectral function; in 1/T | 1/E_F | 1/kHz.

        p: momentum; in sqrt(2mT) | k_F | 1/um
        omega: frequency; in T | E_F | kHz
        spin: spin of the fermions
        units: thermal | fermi | lab, for the arguments and the values. Volumes are given here for 3D
        """

    def photoemission(
        self,
        p: ArrayLike,
        omega: ArrayLike | None = None,
        spin: Literal["up", "down"] = "up",
        *,
        omega_edges: ArrayLike | None = None,
        units: Units = "thermal",
    ) -> NDArray[np.float64]:
        """The photoemission spectrum; in 1/T | 1/E_F | 1/kHz.

        p: momentum; in sqrt(2mT) | k_F | 1/um
        omega: frequency; in T | E_F | kHz
        omega_edges: edges of the cells to average a spectrum over; in T | E_F | kHz
        spin: spin of the fermions
        units: thermal | fermi | lab, for the arguments and the values. Volumes are given here for 3D
        """

    def photoemission_floor(
        self,
        p: ArrayLike,
        omega: ArrayLike,
        spin: Literal["up", "down"] = "up",
        *,
        units: Units = "thermal",
    ) -> NDArray[np.float64]:
        """The error floor of the photoemission spectrum; in 1/T | 1/E_F | 1/kHz.

        p: momentum; in sqrt(2mT) | k_F | 1/um
        omega: frequency; in T | E_F | kHz
        spin: spin of the fermions
        units: thermal | fermi | lab, for the arguments and the values. Volumes are given here for 3D
        """

    def pair_spectral(
        self,
        q: ArrayLike,
        omega: ArrayLike | None = None,
        *,
        omega_edges: ArrayLike | None = None,
        units: Units = "thermal",
    ) -> NDArray[np.float64]:
        """The pair spectral function; in T/(2mT)^(3/2) | E_F/k_F^3 | um^3 kHz.

        q: momentum; in sqrt(2mT) | k_F | 1/um
        omega: frequency; in T | E_F | kHz
        omega_edges: edges of the cells to average a spectrum over; in T | E_F | kHz
        units: thermal | fermi | lab, for the arguments and the values. Volumes are given here for 3D
        """

    def pair_spectral_floor(
        self,
        q: ArrayLike,
        omega: ArrayLike,
        *,
        units: Units = "thermal",
    ) -> NDArray[np.float64]:
        """The error floor of the pair spectral function; in T/(2mT)^(3/2) | E_F/k_F^3 | um^3 kHz.

        q: momentum; in sqrt(2mT) | k_F | 1/um
        omega: frequency; in T | E_F | kHz
        units: thermal | fermi | lab, for the arguments and the values. Volumes are given here for 3D
        """

    def pair_keldysh(
        self,
        q: ArrayLike,
        omega: ArrayLike | None = None,
        *,
        omega_edges: ArrayLike | None = None,
        units: Units = "thermal",
    ) -> NDArray[np.float64]:
        """The pair Keldysh spectrum; in T/(2mT)^(3/2) | E_F/k_F^3 | um^3 kHz.

        q: momentum; in sqrt(2mT) | k_F | 1/um
        omega: frequency; in T | E_F | kHz
        omega_edges: edges of the cells to average a spectrum over; in T | E_F | kHz
        units: thermal | fermi | lab, for the arguments and the values. Volumes are given here for 3D
        """

    def pair_keldysh_floor(
        self,
        q: ArrayLike,
        omega: ArrayLike,
        *,
        units: Units = "thermal",
    ) -> NDArray[np.float64]:
        """The error floor of the pair Keldysh spectrum; in T/(2mT)^(3/2) | E_F/k_F^3 | um^3 kHz.

        q: momentum; in sqrt(2mT) | k_F | 1/um
        omega: frequency; in T | E_F | kHz
        units: thermal | fermi | lab, for the arguments and the values. Volumes are given here for 3D
        """

    def pair_over_omega(
        self,
        q: ArrayLike,
        omega: ArrayLike | None = None,
        *,
        omega_edges: ArrayLike | None = None,
        units: Units = "thermal",
    ) -> NDArray[np.float64]:
        """The pair spectrum over frequency; in 1/(2mT)^(3/2) | 1/k_F^3 | um^3.

        q: momentum; in sqrt(2mT) | k_F | 1/um
        omega: frequency; in T | E_F | kHz
        omega_edges: edges of the cells to average a spectrum over; in T | E_F | kHz
        units: thermal | fermi | lab, for the arguments and the values. Volumes are given here for 3D
        """

    def pair_over_omega_floor(
        self,
        q: ArrayLike,
        omega: ArrayLike,
        *,
        units: Units = "thermal",
    ) -> NDArray[np.float64]:
        """The error floor of the pair spectrum over frequency; in 1/(2mT)^(3/2) | 1/k_F^3 | um^3.

        q: momentum; in sqrt(2mT) | k_F | 1/um
        omega: frequency; in T | E_F | kHz
        units: thermal | fermi | lab, for the arguments and the values. Volumes are given here for 3D
        """

    def self_energy(
        self,
        p: ArrayLike,
        omega: ArrayLike,
        spin: Literal["up", "down"] = "up",
        *,
        units: Units = "thermal",
    ) -> NDArray[np.complex128]:
        """The fermion self-energy; in T | E_F | kHz.

        p: momentum; in sqrt(2mT) | k_F | 1/um
        omega: frequency; in T | E_F | kHz
        spin: spin of the fermions
        units: thermal | fermi | lab, for the arguments and the values. Volumes are given here for 3D
        """

    def pair_self_energy(
        self,
        q: ArrayLike,
        omega: ArrayLike,
        *,
        units: Units = "thermal",
    ) -> NDArray[np.complex128]:
        """The pair self-energy; in (2mT)^(3/2)/T | k_F^3/E_F | 1/um^3/kHz.

        q: momentum; in sqrt(2mT) | k_F | 1/um
        omega: frequency; in T | E_F | kHz
        units: thermal | fermi | lab, for the arguments and the values. Volumes are given here for 3D
        """

    def dos(
        self,
        omega: ArrayLike | None = None,
        spin: Literal["up", "down"] = "up",
        *,
        omega_edges: ArrayLike | None = None,
        units: Units = "thermal",
    ) -> NDArray[np.float64]:
        """The fermion density of states; in (2mT)^(3/2)/T | k_F^3/E_F | 1/um^3/kHz.

        omega: frequency; in T | E_F | kHz
        omega_edges: edges of the cells to average a spectrum over; in T | E_F | kHz
        spin: spin of the fermions
        units: thermal | fermi | lab, for the arguments and the values. Volumes are given here for 3D
        """

    def pair_dos(
        self,
        omega: ArrayLike | None = None,
        *,
        omega_edges: ArrayLike | None = None,
        units: Units = "thermal",
    ) -> NDArray[np.float64]:
        """The pair density of states; in T | E_F | kHz.

        omega: frequency; in T | E_F | kHz
        omega_edges: edges of the cells to average a spectrum over; in T | E_F | kHz
        units: thermal | fermi | lab, for the arguments and the values. Volumes are given here for 3D
        """

    def rf_ejection(
        self,
        omega: ArrayLike | None = None,
        spin: Literal["up", "down"] = "up",
        width: float = 0.0,
        *,
        omega_edges: ArrayLike | None = None,
        pulse: Literal["none", "square", "blackman", "gaussian"] = "none",
        duration: float = 0.0,
        units: Units = "thermal",
    ) -> NDArray[np.float64]:
        """The rf ejection spectrum; in (2mT)^(3/2)/T | k_F^3/E_F | 1/um^3/kHz.

        omega: frequency; in T | E_F | kHz
        omega_edges: edges of the cells to average a spectrum over; in T | E_F | kHz
        spin: spin of the fermions
        width: standard deviation of a Gaussian instrumental line; in T | E_F | kHz
        pulse: shape of the rf pulse
        duration: length of the rf pulse; of a Gaussian, the full width at half its Rabi frequency; in 1/T |
        1/E_F | us
        units: thermal | fermi | lab, for the arguments and the values. Volumes are given here for 3D
        """

    def rf_injection(
        self,
        p: ArrayLike,
        omega: ArrayLike | None = None,
        spin: Literal["up", "down"] = "up",
        width: float = 0.0,
        *,
        omega_edges: ArrayLike | None = None,
        pulse: Literal["none", "square", "blackman", "gaussian"] = "none",
        duration: float = 0.0,
        units: Units = "thermal",
    ) -> NDArray[np.float64]:
        """The rf injection spectrum; in 1/T | 1/E_F | 1/kHz.

        p: momentum; in sqrt(2mT) | k_F | 1/um
        omega: frequency; in T | E_F | kHz
        omega_edges: edges of the cells to average a spectrum over; in T | E_F | kHz
        spin: spin of the fermions
        width: standard deviation of a Gaussian instrumental line; in T | E_F | kHz
        pulse: shape of the rf pulse
        duration: length of the rf pulse; of a Gaussian, the full width at half its Rabi frequency; in 1/T |
        1/E_F | us
        units: thermal | fermi | lab, for the arguments and the values. Volumes are given here for 3D
        """

    def rf_per_atom(
        self,
        omega: ArrayLike | None = None,
        spin: Literal["up", "down"] = "up",
        width: float = 0.0,
        *,
        omega_edges: ArrayLike | None = None,
        pulse: Literal["none", "square", "blackman", "gaussian"] = "none",
        duration: float = 0.0,
        units: Units = "thermal",
    ) -> NDArray[np.float64]:
        """The rf ejection spectrum of one atom; in 1/T | 1/E_F | 1/kHz.

        omega: frequency; in T | E_F | kHz
        omega_edges: edges of the cells to average a spectrum over; in T | E_F | kHz
        spin: spin of the fermions
        width: standard deviation of a Gaussian instrumental line; in T | E_F | kHz
        pulse: shape of the rf pulse
        duration: length of the rf pulse; of a Gaussian, the full width at half its Rabi frequency; in 1/T |
        1/E_F | us
        units: thermal | fermi | lab, for the arguments and the values. Volumes are given here for 3D
        """

    def occupation(
        self,
        p: ArrayLike,
        spin: Literal["up", "down"] = "up",
        *,
        units: Units = "thermal",
    ) -> NDArray[np.float64]:
        """The momentum distribution.

        p: momentum; in sqrt(2mT) | k_F | 1/um
        spin: spin of the fermions
        units: thermal | fermi | lab, for the arguments and the values. Volumes are given here for 3D
        """

    def green_tau(
        self,
        p: ArrayLike,
        tau: ArrayLike,
        spin: Literal["up", "down"] = "up",
        *,
        units: Units = "thermal",
    ) -> NDArray[np.float64]:
        """The fermion propagator in imaginary time.

        p: momentum; in sqrt(2mT) | k_F | 1/um
        tau: imaginary time; in 1/T | 1/E_F | 1/kHz
        spin: spin of the fermions
        units: thermal | fermi | lab, for the arguments and the values. Volumes are given here for 3D
        """

    def green_tau_floor(
        self,
        p: ArrayLike,
        tau: ArrayLike,
        spin: Literal["up", "down"] = "up",
        *,
        units: Units = "thermal",
    ) -> NDArray[np.float64]:
        """The error floor of the fermion propagator in imaginary time.

        p: momentum; in sqrt(2mT) | k_F | 1/um
        tau: imaginary time; in 1/T | 1/E_F | 1/kHz
        spin: spin of the fermions
        units: thermal | fermi | lab, for the arguments and the values. Volumes are given here for 3D
        """

    def local_green_tau(
        self,
        tau: ArrayLike,
        spin: Literal["up", "down"] = "up",
        *,
        units: Units = "thermal",
    ) -> NDArray[np.float64]:
        """The local fermion propagator; in (2mT)^(3/2) | k_F^3 | 1/um^3.

        tau: imaginary time; in 1/T | 1/E_F | 1/kHz
        spin: spin of the fermions
        units: thermal | fermi | lab, for the arguments and the values. Volumes are given here for 3D
        """

    def pair_green_tau(
        self,
        q: ArrayLike,
        tau: ArrayLike,
        *,
        units: Units = "thermal",
    ) -> NDArray[np.float64]:
        """The pair propagator in imaginary time; in T^2/(2mT)^(3/2) | E_F^2/k_F^3 | um^3 kHz^2.

        q: momentum; in sqrt(2mT) | k_F | 1/um
        tau: imaginary time; in 1/T | 1/E_F | 1/kHz
        units: thermal | fermi | lab, for the arguments and the values. Volumes are given here for 3D
        """

    def pair_green_tau_floor(
        self,
        q: ArrayLike,
        tau: ArrayLike,
        *,
        units: Units = "thermal",
    ) -> NDArray[np.float64]:
        """The error floor of the pair propagator in imaginary time; in T^2/(2mT)^(3/2) | E_F^2/k_F^3 | um^3 kHz^2.

        q: momentum; in sqrt(2mT) | k_F | 1/um
        tau: imaginary time; in 1/T | 1/E_F | 1/kHz
        units: thermal | fermi | lab, for the arguments and the values. Volumes are given here for 3D
        """

    def green_matsubara(
        self,
        p: ArrayLike,
        n: ArrayLike,
        spin: Literal["up", "down"] = "up",
        *,
        units: Units = "thermal",
    ) -> NDArray[np.complex128]:
        """The fermion propagator at Matsubara frequencies; in 1/T | 1/E_F | 1/kHz.

        p: momentum; in sqrt(2mT) | k_F | 1/um
        n: Matsubara index
        spin: spin of the fermions
        units: thermal | fermi | lab, for the arguments and the values. Volumes are given here for 3D
        """

    def pair_green_matsubara(
        self,
        q: ArrayLike,
        n: ArrayLike,
        *,
        units: Units = "thermal",
    ) -> NDArray[np.complex128]:
        """The pair propagator at Matsubara frequencies; in T/(2mT)^(3/2) | E_F/k_F^3 | um^3 kHz.

        q: momentum; in sqrt(2mT) | k_F | 1/um
        n: Matsubara index
        units: thermal | fermi | lab, for the arguments and the values. Volumes are given here for 3D
        """

    def self_energy_tau(
        self,
        p: ArrayLike,
        tau: ArrayLike,
        spin: Literal["up", "down"] = "up",
        *,
        units: Units = "thermal",
    ) -> NDArray[np.float64]:
        """The fermion self-energy in imaginary time; in T^2 | E_F^2 | kHz^2.

        p: momentum; in sqrt(2mT) | k_F | 1/um
        tau: imaginary time; in 1/T | 1/E_F | 1/kHz
        spin: spin of the fermions
        units: thermal | fermi | lab, for the arguments and the values. Volumes are given here for 3D
        """

    def self_energy_matsubara(
        self,
        p: ArrayLike,
        n: ArrayLike,
        spin: Literal["up", "down"] = "up",
        *,
        units: Units = "thermal",
    ) -> NDArray[np.complex128]:
        """The fermion self-energy at Matsubara frequencies; in T | E_F | kHz.

        p: momentum; in sqrt(2mT) | k_F | 1/um
        n: Matsubara index
        spin: spin of the fermions
        units: thermal | fermi | lab, for the arguments and the values. Volumes are given here for 3D
        """

    def peaks(
        self,
        p: ArrayLike,
        spin: Literal["up", "down"] = "up",
        *,
        units: Units = "thermal",
    ) -> dict[str, Any]:
        """The main peak of the fermion spectral function.

        p: momentum; in sqrt(2mT) | k_F | 1/um
        spin: spin of the fermions
        units: thermal | fermi | lab, for the arguments and the values. Volumes are given here for 3D
        gives position; in T | E_F | kHz
        gives width; in T | E_F | kHz
        gives weight
        """

    def polaron(
        self,
        *,
        units: Units = "thermal",
    ) -> dict[str, Any]:
        """The quasiparticle of the minority at rest.

        units: thermal | fermi | lab, for the arguments and the values. Volumes are given here for 3D
        gives energy; in T | E_F | kHz
        gives residue
        gives effective_mass
        gives width; in T | E_F | kHz
        """

    def trust_window(
        self,
        spin: Literal["up", "down"] = "up",
        *,
        units: Units = "thermal",
    ) -> dict[str, Any]:
        """The window of the fermions' grid.

        spin: spin of the fermions
        units: thermal | fermi | lab, for the arguments and the values. Volumes are given here for 3D
        gives p_max; in sqrt(2mT) | k_F | 1/um
        gives omega_min; in T | E_F | kHz
        gives omega_max; in T | E_F | kHz
        gives dos_omega_min; in T | E_F | kHz
        gives dos_omega_max; in T | E_F | kHz
        gives rf_omega_min; in T | E_F | kHz
        gives rf_omega_max; in T | E_F | kHz
        gives injection_omega_min; in T | E_F | kHz
        gives injection_omega_max; in T | E_F | kHz
        gives floor; in 1/T | 1/E_F | 1/kHz
        """

    def pair_trust_window(
        self,
        *,
        units: Units = "thermal",
    ) -> dict[str, Any]:
        """The window of the pairs' grid.

        units: thermal | fermi | lab, for the arguments and the values. Volumes are given here for 3D
        gives p_max; in sqrt(2mT) | k_F | 1/um
        gives omega_min; in T | E_F | kHz
        gives omega_max; in T | E_F | kHz
        gives dos_omega_min; in T | E_F | kHz
        gives dos_omega_max; in T | E_F | kHz
        gives floor; in T/(2mT)^(3/2) | E_F/k_F^3 | um^3 kHz
        """

    def anomalous_green_tau(
        self,
        p: ArrayLike,
        tau: ArrayLike,
        *,
        units: Units = "thermal",
    ) -> NDArray[np.float64]:
        """The anomalous propagator in imaginary time.

        p: momentum; in sqrt(2mT) | k_F | 1/um
        tau: imaginary time; in 1/T | 1/E_F | 1/kHz
        units: thermal | fermi | lab, for the arguments and the values. Volumes are given here for 3D
        """

    def anomalous_green_matsubara(
        self,
        p: ArrayLike,
        n: ArrayLike,
        *,
        units: Units = "thermal",
    ) -> NDArray[np.complex128]:
        """The anomalous propagator at Matsubara frequencies; in 1/T | 1/E_F | 1/kHz.

        p: momentum; in sqrt(2mT) | k_F | 1/um
        n: Matsubara index
        units: thermal | fermi | lab, for the arguments and the values. Volumes are given here for 3D
        """

    def anomalous_spectral(
        self,
        p: ArrayLike,
        omega: ArrayLike | None = None,
        *,
        omega_edges: ArrayLike | None = None,
        units: Units = "thermal",
    ) -> NDArray[np.float64]:
        """The anomalous spectral function; in 1/T | 1/E_F | 1/kHz.

        p: momentum; in sqrt(2mT) | k_F | 1/um
        omega: frequency; in T | E_F | kHz
        omega_edges: edges of the cells to average a spectrum over; in T | E_F | kHz
        units: thermal | fermi | lab, for the arguments and the values. Volumes are given here for 3D
        """

    def anomalous_self_energy(
        self,
        p: ArrayLike,
        omega: ArrayLike,
        *,
        units: Units = "thermal",
    ) -> NDArray[np.complex128]:
        """The anomalous self-energy; in T | E_F | kHz.

        p: momentum; in sqrt(2mT) | k_F | 1/um
        omega: frequency; in T | E_F | kHz
        units: thermal | fermi | lab, for the arguments and the values. Volumes are given here for 3D
        """

    def anomalous_pair_self_energy(
        self,
        q: ArrayLike,
        omega: ArrayLike,
        *,
        units: Units = "thermal",
    ) -> NDArray[np.complex128]:
        """The anomalous pair self-energy; in (2mT)^(3/2)/T | k_F^3/E_F | 1/um^3/kHz.

        q: momentum; in sqrt(2mT) | k_F | 1/um
        omega: frequency; in T | E_F | kHz
        units: thermal | fermi | lab, for the arguments and the values. Volumes are given here for 3D
        """

    def quasiparticles(
        self,
        p: ArrayLike,
        spin: Literal["up", "down"] = "up",
        *,
        units: Units = "thermal",
    ) -> dict[str, Any]:
        """The Bogoliubov quasiparticle.

        p: momentum; in sqrt(2mT) | k_F | 1/um
        spin: spin of the fermions
        units: thermal | fermi | lab, for the arguments and the values. Volumes are given here for 3D
        gives energy; in T | E_F | kHz
        gives width; in T | E_F | kHz
        gives width_is_bound
        gives weight
        gives mirrored_weight
        """

    def goldstone_mode(
        self,
        q: ArrayLike,
        *,
        units: Units = "thermal",
    ) -> dict[str, Any]:
        """The Goldstone mode.

        q: momentum; in sqrt(2mT) | k_F | 1/um
        units: thermal | fermi | lab, for the arguments and the values. Volumes are given here for 3D
        gives energy; in T | E_F | kHz
        gives width; in T | E_F | kHz
        gives width_is_bound
        gives weight; in T^2/(2mT)^(3/2) | E_F^2/k_F^3 | um^3 kHz^2
        gives mirrored_weight; in T^2/(2mT)^(3/2) | E_F^2/k_F^3 | um^3 kHz^2
        """

    def shear_viscosity(
        self,
        omega: ArrayLike,
        *,
        units: Units = "thermal",
    ) -> NDArray[np.float64]:
        """The shear viscosity; in (2mT)^(3/2) | k_F^3 | 1/um^3.

        omega: frequency; in T | E_F | kHz
        units: thermal | fermi | lab, for the arguments and the values. Volumes are given here for 3D
        """

    def shear_viscosity_tau(
        self,
        tau: ArrayLike,
        *,
        units: Units = "thermal",
    ) -> NDArray[np.float64]:
        """The correlator of the shear stress in imaginary time; in (2mT)^(3/2) T^2 | k_F^3 E_F^2 | kHz^2/um^3.

        tau: imaginary time; in 1/T | 1/E_F | 1/kHz
        units: thermal | fermi | lab, for the arguments and the values. Volumes are given here for 3D
        """

    def shear_viscosity_matsubara(
        self,
        n: ArrayLike,
        *,
        units: Units = "thermal",
    ) -> NDArray[np.float64]:
        """The correlator of the shear stress at Matsubara frequencies, less its value at n = 0; in (2mT)^(3/2) T |
        k_F^3 E_F | kHz/um^3.

        n: Matsubara index
        units: thermal | fermi | lab, for the arguments and the values. Volumes are given here for 3D
        """

    def bulk_viscosity(
        self,
        omega: ArrayLike,
        *,
        units: Units = "thermal",
    ) -> NDArray[np.float64]:
        """The bulk viscosity; in (2mT)^(3/2) | k_F^3 | 1/um^3.

        omega: frequency; in T | E_F | kHz
        units: thermal | fermi | lab, for the arguments and the values. Volumes are given here for 3D
        """

    def bulk_viscosity_tau(
        self,
        tau: ArrayLike,
        *,
        units: Units = "thermal",
    ) -> NDArray[np.float64]:
        """The correlator of the pressure in imaginary time; in (2mT)^(3/2) T^2 | k_F^3 E_F^2 | kHz^2/um^3.

        tau: imaginary time; in 1/T | 1/E_F | 1/kHz
        units: thermal | fermi | lab, for the arguments and the values. Volumes are given here for 3D
        """

    def bulk_viscosity_matsubara(
        self,
        n: ArrayLike,
        *,
        units: Units = "thermal",
    ) -> NDArray[np.float64]:
        """The correlator of the pressure at Matsubara frequencies; in (2mT)^(3/2) T | k_F^3 E_F | kHz/um^3.

        n: Matsubara index
        units: thermal | fermi | lab, for the arguments and the values. Volumes are given here for 3D
        """

    def contact_correlation(
        self,
        omega: ArrayLike,
        *,
        units: Units = "thermal",
    ) -> NDArray[np.float64]:
        """The contact correlation; in (2mT)^(3/2)/T | k_F^3/E_F | 1/um^3/kHz.

        omega: frequency; in T | E_F | kHz
        units: thermal | fermi | lab, for the arguments and the values. Volumes are given here for 3D
        """

    def contact_correlation_tau(
        self,
        tau: ArrayLike,
        *,
        units: Units = "thermal",
    ) -> NDArray[np.float64]:
        """The correlator of the contact in imaginary time; in (2mT)^(3/2) T | k_F^3 E_F | kHz/um^3.

        tau: imaginary time; in 1/T | 1/E_F | 1/kHz
        units: thermal | fermi | lab, for the arguments and the values. Volumes are given here for 3D
        """

    def contact_correlation_matsubara(
        self,
        n: ArrayLike,
        *,
        units: Units = "thermal",
    ) -> NDArray[np.float64]:
        """The correlator of the contact at Matsubara frequencies; in (2mT)^(3/2) | k_F^3 | 1/um^3.

        n: Matsubara index
        units: thermal | fermi | lab, for the arguments and the values. Volumes are given here for 3D
        """

    def spin_conductivity(
        self,
        omega: ArrayLike,
        *,
        units: Units = "thermal",
    ) -> NDArray[np.float64]:
        """The spin conductivity; in sqrt(2mT) | k_F | 1/um.

        omega: frequency; in T | E_F | kHz
        units: thermal | fermi | lab, for the arguments and the values. Volumes are given here for 3D
        """

    def spin_conductivity_tau(
        self,
        tau: ArrayLike,
        *,
        units: Units = "thermal",
    ) -> NDArray[np.float64]:
        """The correlator of the spin current in imaginary time; in sqrt(2mT) T^2 | k_F E_F^2 | kHz^2/um.

        tau: imaginary time; in 1/T | 1/E_F | 1/kHz
        units: thermal | fermi | lab, for the arguments and the values. Volumes are given here for 3D
        """

    def spin_conductivity_matsubara(
        self,
        n: ArrayLike,
        *,
        units: Units = "thermal",
    ) -> NDArray[np.float64]:
        """The correlator of the spin current at Matsubara frequencies; in sqrt(2mT) T | k_F E_F | kHz/um.

        n: Matsubara index
        units: thermal | fermi | lab, for the arguments and the values. Volumes are given here for 3D
        """

    def thermal_conductivity(
        self,
        omega: ArrayLike,
        *,
        units: Units = "thermal",
    ) -> NDArray[np.float64]:
        """The thermal conductivity; in sqrt(2mT) T | k_F E_F | 1/um/us.

        omega: frequency; in T | E_F | kHz
        units: thermal | fermi | lab, for the arguments and the values. Volumes are given here for 3D
        """

    def thermal_conductivity_tau(
        self,
        tau: ArrayLike,
        *,
        units: Units = "thermal",
    ) -> NDArray[np.float64]:
        """The correlator of the heat current in imaginary time; in sqrt(2mT) T^4 | k_F E_F^4 | kHz^3/um/us.

        tau: imaginary time; in 1/T | 1/E_F | 1/kHz
        units: thermal | fermi | lab, for the arguments and the values. Volumes are given here for 3D
        """

    def thermal_conductivity_matsubara(
        self,
        n: ArrayLike,
        *,
        units: Units = "thermal",
    ) -> NDArray[np.float64]:
        """The correlator of the heat current at Matsubara frequencies, less its value at n = 0; in sqrt(2mT) T^3 |
        k_F E_F^3 | kHz^2/um/us.

        n: Matsubara index
        units: thermal | fermi | lab, for the arguments and the values. Volumes are given here for 3D
        """

    def contact_step_response(
        self,
        t: ArrayLike,
        *,
        units: Units = "thermal",
    ) -> NDArray[np.float64]:
        """The change of the contact after a small step of 1/a; in (2mT)^(3/2) | k_F^3 | 1/um^3.

        t: time; in 1/T | 1/E_F | us
        units: thermal | fermi | lab, for the arguments and the values. Volumes are given here for 3D
        """

    def contact_amplitude(
        self,
        omega: ArrayLike,
        *,
        units: Units = "thermal",
    ) -> NDArray[np.float64]:
        """The amplitude of the contact under a modulation of 1/a; in (2mT)^(3/2) | k_F^3 | 1/um^3.

        omega: frequency; in T | E_F | kHz
        units: thermal | fermi | lab, for the arguments and the values. Volumes are given here for 3D
        """

    def contact_phase(
        self,
        omega: ArrayLike,
        *,
        units: Units = "thermal",
    ) -> NDArray[np.float64]:
        """The phase by which the contact lags a modulation of 1/a.

        omega: frequency; in T | E_F | kHz
        units: thermal | fermi | lab, for the arguments and the values. Volumes are given here for 3D
        """

    def susceptibilities(
        self,
        *,
        units: Units = "thermal",
    ) -> dict[str, Any]:
        """The second derivatives of the equation of state.

        units: thermal | fermi | lab, for the arguments and the values. Volumes are given here for 3D
        gives compressibility; in (2mT)^(3/2)/T | k_F^3/E_F | 1/um^3/kHz
        gives spin_susceptibility; in (2mT)^(3/2)/T | k_F^3/E_F | 1/um^3/kHz
        gives contact_isothermal; in (2mT)^(3/2) | k_F^3 | 1/um^3
        gives contact_adiabatic; in (2mT)^(3/2) | k_F^3 | 1/um^3
        gives heat_capacity_per_particle
        gives sound_speed; in T/sqrt(2mT) | E_F/k_F | um/us
        gives compressibility_over_ideal
        gives spin_susceptibility_over_ideal
        gives heat_capacity_per_particle_over_ideal
        gives sound_speed_over_ideal
        gives compressibility_over_kappa0
        gives spin_susceptibility_over_chi0
        gives sound_speed_over_vF
        gives heat_capacity_error
        gives susceptibilities_error
        """

class CloudMethods:
    def density(
        self,
        r: ArrayLike,
        spin: Literal["up", "down"] = "up",
        *,
        axis: Literal["mean", "x", "y", "z"] = "mean",
        units: Units = "thermal",
    ) -> NDArray[np.float64]:
        """The density of one spin; in (2mT)^(3/2) | k_F^3 | 1/um^3.

        r: distance from the centre of the trap; in R_F | um
        spin: spin of the fermions
        axis: axis of the trap along which r runs; mean is the round trap of the mean frequency
        units: thermal | fermi | lab, for the arguments and the values. Volumes are given here for 3D
        """

    def column_density(
        self,
        r: ArrayLike,
        spin: Literal["up", "down"] = "up",
        *,
        axis: Literal["mean", "x", "y", "z"] = "mean",
        line_of_sight: Literal["mean", "x", "y", "z"] = "mean",
        units: Units = "thermal",
    ) -> NDArray[np.float64]:
        """The density of one spin, integrated along the line of sight; in (2mT)^(3/2) R_F | k_F^3 R_F | 1/um^2.

        r: distance from the centre of the trap; in R_F | um
        spin: spin of the fermions
        axis: axis of the trap along which r runs; mean is the round trap of the mean frequency
        line_of_sight: axis of the trap along which the camera looks
        units: thermal | fermi | lab, for the arguments and the values. Volumes are given here for 3D
        """

    def axial_density(
        self,
        r: ArrayLike,
        spin: Literal["up", "down"] = "up",
        *,
        axis: Literal["mean", "x", "y", "z"] = "mean",
        units: Units = "thermal",
    ) -> NDArray[np.float64]:
        """The density of one spin, integrated over two axes; in (2mT)^(3/2) R_F^2 | k_F^3 R_F^2 | 1/um.

        r: distance from the centre of the trap; in R_F | um
        spin: spin of the fermions
        axis: axis of the trap along which r runs; mean is the round trap of the mean frequency
        units: thermal | fermi | lab, for the arguments and the values. Volumes are given here for 3D
        """

    def occupation(
        self,
        p: ArrayLike,
        spin: Literal["up", "down"] = "up",
        *,
        units: Units = "thermal",
    ) -> NDArray[np.float64]:
        """The momentum distribution of one atom; in 1/(2mT)^(3/2) | 1/k_F^3 | um^3.

        p: momentum; in sqrt(2mT) | k_F | 1/um
        spin: spin of the fermions
        units: thermal | fermi | lab, for the arguments and the values. Volumes are given here for 3D
        """

    def rf_ejection(
        self,
        omega: ArrayLike | None = None,
        spin: Literal["up", "down"] = "up",
        width: float = 0.0,
        *,
        omega_edges: ArrayLike | None = None,
        pulse: Literal["none", "square", "blackman", "gaussian"] = "none",
        duration: float = 0.0,
        units: Units = "thermal",
    ) -> NDArray[np.float64]:
        """The rf ejection spectrum of one atom; in 1/T | 1/E_F | 1/kHz.

        omega: frequency; in T | E_F | kHz
        omega_edges: edges of the cells to average a spectrum over; in T | E_F | kHz
        spin: spin of the fermions
        width: standard deviation of a Gaussian instrumental line; in T | E_F | kHz
        pulse: shape of the rf pulse
        duration: length of the rf pulse; of a Gaussian, the full width at half its Rabi frequency; in 1/T |
        1/E_F | us
        units: thermal | fermi | lab, for the arguments and the values. Volumes are given here for 3D
        """

    def rf_per_atom(
        self,
        omega: ArrayLike | None = None,
        spin: Literal["up", "down"] = "up",
        width: float = 0.0,
        *,
        omega_edges: ArrayLike | None = None,
        pulse: Literal["none", "square", "blackman", "gaussian"] = "none",
        duration: float = 0.0,
        units: Units = "thermal",
    ) -> NDArray[np.float64]:
        """The rf ejection spectrum of one atom; in 1/T | 1/E_F | 1/kHz.

        omega: frequency; in T | E_F | kHz
        omega_edges: edges of the cells to average a spectrum over; in T | E_F | kHz
        spin: spin of the fermions
        width: standard deviation of a Gaussian instrumental line; in T | E_F | kHz
        pulse: shape of the rf pulse
        duration: length of the rf pulse; of a Gaussian, the full width at half its Rabi frequency; in 1/T |
        1/E_F | us
        units: thermal | fermi | lab, for the arguments and the values. Volumes are given here for 3D
        """

class QuenchMethods:
    def contact(
        self,
        t: ArrayLike,
        *,
        units: Units = "thermal",
    ) -> NDArray[np.float64]:
        """The contact; in (2mT)^2 | k_F^4 | 1/um^4.

        t: time; in 1/T | 1/E_F | us
        units: thermal | fermi | lab, for the arguments and the values. Volumes are given here for 3D
        """

    def occupation(
        self,
        p: ArrayLike,
        t: ArrayLike,
        spin: Literal["up", "down"] = "up",
        *,
        units: Units = "thermal",
    ) -> NDArray[np.float64]:
        """The momentum distribution.

        p: momentum; in sqrt(2mT) | k_F | 1/um
        t: time; in 1/T | 1/E_F | us
        spin: spin of the fermions
        units: thermal | fermi | lab, for the arguments and the values. Volumes are given here for 3D
        """

    def kinetic_energy(
        self,
        t: ArrayLike,
        *,
        units: Units = "thermal",
    ) -> NDArray[np.float64]:
        """The kinetic energy per atom, without that of the tail C/p^4; in T | E_F | kHz.

        t: time; in 1/T | 1/E_F | us
        units: thermal | fermi | lab, for the arguments and the values. Volumes are given here for 3D
        """

    def interaction_energy(
        self,
        t: ArrayLike,
        *,
        units: Units = "thermal",
    ) -> NDArray[np.float64]:
        """The interaction energy per atom, with the kinetic energy of the tail C/p^4; in T | E_F | kHz.

        t: time; in 1/T | 1/E_F | us
        units: thermal | fermi | lab, for the arguments and the values. Volumes are given here for 3D
        """
