"""What follows the imaginary-time solution, in each phase."""

from collections.abc import Callable
from typing import Any, NamedTuple

from lwcore.imaginary.certificate import certify
from lwcore.imaginary.thermodynamics import Thermodynamics, thermodynamics
from lwcore.model.certificate import Certificate
from lwcore.model.settings import Effort, Grid, Promise, Theory
from lwcore.real.spectra import Spectra, solve_spectra
from lwcore.real.start import Seeds
from lwcore.superfluid.imaginary import certificate, pressure
from lwcore.superfluid.real import spectra


class Stages(NamedTuple):
    """Each takes the phase's state first."""

    thermodynamics: Callable[[Any, Theory, Effort], Thermodynamics]
    spectra: Callable[[Any, Seeds, Grid, Effort], Spectra]
    certify: Callable[[Any, Promise], Certificate]  # without spectra


STAGES = {
    "normal": Stages(thermodynamics, solve_spectra, certify),
    "superfluid": Stages(lambda state, *_: pressure.thermodynamics(state), spectra.solve_spectra, certificate.certify),
}
