"""What follows the imaginary-time solution, in each phase."""

from collections.abc import Callable
from typing import Any, NamedTuple

from lwcore.model.certificate import Certificate
from lwcore.model.settings import Effort, Grid, Promise, Theory
from lwcore.phases.normal.imaginary.certificate import certify
from lwcore.phases.normal.imaginary.thermodynamics import Thermodynamics, thermodynamics
from lwcore.phases.normal.real.spectra import Spectra, solve_spectra
from lwcore.phases.normal.real.start import Seeds
from lwcore.phases.superfluid.imaginary import certificate, pressure
from lwcore.phases.superfluid.real import spectra


class Stages(NamedTuple):
    """Each takes the phase's state first."""

    thermodynamics: Callable[[Any, Theory, Effort], Thermodynamics]
    spectra: Callable[[Any, Seeds, Grid, Effort], Spectra]
    certify: Callable[[Any, Promise], Certificate]  # without spectra


STAGES = {
    "normal": Stages(thermodynamics, solve_spectra, certify),
    "superfluid": Stages(lambda state, *_: pressure.thermodynamics(state), spectra.solve_spectra, certificate.certify),
}
