"""The frequencies that the rows of a prior stand for, in the data's unit."""

import math
from dataclasses import dataclass

import numpy as np

from lwcore.numerics import cells
from lwcore.numerics.arrays import Floats
from lwcore.priors.codes import CODES
from lwcore.priors.request import EvenMesh, PriorRequest
from lwcore.priors.spectrum import Spectrum
from lwcore.priors.units import Units, mesh_factor
from lwcore.priors.window import Survey

MAX_OMEGA = 1e6  # in the solve's T
OMEGAMAXENT_POINTS = 9  # it fits a Gaussian to each end of the model
UNEVENNESS = 1e-2  # of a step: an even mesh that was printed with few digits
EVEN_CELLS = (800, 1600)  # the least and the most of a chosen even mesh; ALPS and ALF take minutes for more
EVEN_STEP = 0.15  # in the data's T: what a chosen even mesh aims at
GRADED_POINTS = 601


@dataclass(frozen=True)
class Mesh:
    omega: Floats
    low: float  # where the code's window begins: the first row, or for ALF one step below it
    edges: Floats
    first_gain: float = 1.0  # the first cell over the width with which the code counts its row

    @property
    def is_even(self) -> bool:
        even = np.linspace(self.omega[0], self.omega[-1], len(self.omega))
        return bool(np.abs(self.omega - even).max() <= UNEVENNESS * (even[1] - even[0]))

    @property
    def even_cells(self) -> int:
        """How many even cells are as fine as this mesh, within reason."""
        finest = math.ceil(np.ptp(self.omega) / np.diff(self.omega).min())
        return len(self.omega) - 1 if self.is_even else min(finest, max(EVEN_CELLS[1], len(self.omega)))


def mesh_for(request: PriorRequest, units: Units, spectrum: Spectrum) -> Mesh:
    """The user's mesh, or a chosen one. Raises ValueError for one that the code or the solver cannot take."""
    given = _chosen(request, units, spectrum) if request.omega is None else request.omega
    factor, is_alf = mesh_factor(request, units), request.format == "alf"
    if isinstance(given, EvenMesh):
        low = given.min * factor
        omega = np.linspace(low, given.max * factor, given.points + is_alf)[int(is_alf) :]
    else:
        omega = np.array(given) * factor
        low = float(omega[0] - is_alf * (omega[-1] - omega[0]) / (len(omega) - 1))
    _check_points(omega, request, units, spectrum.channel.max_points)
    mesh = Mesh(omega, low, cells.around(omega, whole_end_cells=is_alf))
    if is_alf and not mesh.is_even:
        raise ValueError("omega: ALF ignores the frequencies in the file and assumes even steps; give an even mesh")
    return _from_zero(mesh, is_alf) if request.is_one_sided else mesh


def _from_zero(mesh: Mesh, is_alf: bool) -> Mesh:
    """A mesh on omega >= 0 whose first row also holds the weight below its cell, as a Drude peak has much there."""
    if is_alf and abs(mesh.low) > UNEVENNESS * (mesh.omega[1] - mesh.omega[0]):
        raise ValueError("omega: in channel PH_C, ALF sets OM_st to 0; give min = 0, or a list that begins at one step")
    first, second = mesh.edges[:2]
    return Mesh(mesh.omega, 0.0 if is_alf else mesh.low, np.append(0.0, mesh.edges[1:]), second / (second - first))


def _check_points(omega: Floats, request: PriorRequest, units: Units, most: int) -> None:
    if np.abs(omega).max() > (limit := MAX_OMEGA * units.energy):
        raise ValueError(f"omega must be from {-limit:.4g} to {limit:.4g}{_in_unit(request)}")
    steps = np.diff(omega)
    worst = int(steps.argmin())
    if steps[worst] < (least := cells.SLIVER * units.energy):
        raise ValueError(
            f"omega must rise by at least {least:.2g}{_in_unit(request)} from point to point, "
            f"but {float(omega[worst])} is followed by {float(omega[worst + 1])}"
        )
    if len(omega) > most:
        raise ValueError(f"omega: the {request.channel} channel takes at most {most} points")
    if request.format == "omegamaxent" and len(omega) < OMEGAMAXENT_POINTS:
        raise ValueError(f"omega: omegamaxent needs at least {OMEGAMAXENT_POINTS} points")


def _in_unit(request: PriorRequest) -> str:
    return " E_F" if request.units == "fermi" else ""


def _chosen(request: PriorRequest, units: Units, spectrum: Spectrum) -> EvenMesh | list[float]:
    survey = Survey.of(spectrum)
    low, high = survey.sound_window(spectrum.beta / request.time_slices, spectrum.channel.is_normalised)
    blur = 4 * request.broadening  # leaves 3e-5 of a broadened peak outside
    limit = 0.9 * MAX_OMEGA * units.energy
    low, high = (
        _rounded_outwards(np.clip(x, -limit, limit)) for x in (low * units.energy - blur, high * units.energy + blur)
    )
    low = 0.0 if request.is_one_sided else low
    if CODES[request.format].has_even_mesh:
        count = int(np.clip(round((high - low) * units.beta / EVEN_STEP, -2), *EVEN_CELLS))
        return EvenMesh(min=low, max=high, points=count + (request.format != "alf"))
    inner = survey.graded_mesh(low / units.energy, high / units.energy, GRADED_POINTS)[1:-1] * units.energy
    return [low, *inner.tolist(), high]


def _rounded_outwards(value: float) -> float:
    """To two digits, which are easy to type into a code's settings."""
    power = math.floor(math.log10(abs(value))) - 1
    return math.copysign(float(f"{math.ceil(abs(value) / 10**power)}e{power}"), value)
