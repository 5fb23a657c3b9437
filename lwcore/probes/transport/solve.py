"""From a solved gas to its certified transport."""

from contextlib import suppress
from dataclasses import replace

import numpy as np
from scipy.optimize import brentq

from lwcore.model.certificate import Certificate
from lwcore.model.errors import SolverError
from lwcore.model.settings import PROMISES
from lwcore.phases.normal.imaginary.state import TimeState
from lwcore.probes.transport.channels import CONTACT, Channel, channels
from lwcore.probes.transport.curve import Curve, Tail
from lwcore.probes.transport.imaginary.response import MATSUBARA, Matsubara
from lwcore.probes.transport.result import Transport
from lwcore.probes.transport.sampling import STAGE
from lwcore.probes.transport.spectra import Spectra
from lwcore.probes.transport.statics import statics_of
from lwcore.probes.transport.sum_rules import missed_sum_rules, tails
from lwcore.probes.work import Subject

ERRORS = ("transport_moments", "transport_sum_rules", "transport_dc")
LIMITS = {
    PROMISES[accuracy]: dict(zip(ERRORS, limits, strict=True))
    for accuracy, limits in {
        "draft": (0.05, 0.05, 0.1),
        "standard": (0.02, 0.02, 0.03),
        "fine": (0.01, 0.02, 0.015),
    }.items()
}
BULK_DC = 0.1  # the error up to which the contact's dc value counts as resolved
LEAKY = 0.05  # below this frequency an excess of weight is the leak's
BOUND = 1.0  # past this inv_a, the breaking of molecules has structure that falls between the frequencies
DISSOCIATION = (
    "From the molecules' binding energy to 2.5 times that, the thermal conductivity can be off by 5 to 10%, which the "
    "certificate does not measure."
)
MISSING = 0.01  # a share of the contact's first moment that is not the lattice's error, but a peak that it missed


def solve_transport(subject: Subject, certificate: Certificate) -> tuple[Transport, Certificate]:
    """Its errors are added to the `certificate` of the spectra."""
    state, effort = subject.thermal, subject.effort
    assert isinstance(state, TimeState)
    limits, statics = LIMITS[effort.promise], statics_of(state, subject.thermodynamics, effort)
    sources = channels(statics.entropy / statics.density, statics.contact_per_energy)
    contact, *currents = sources
    shapes = {it: tails(statics)[it.name] for it in sources}

    effort.report(STAGE, 1.0)
    matsubara = Matsubara(state)
    chi = {it.name: matsubara.susceptibilities(it) for it in sources}
    first_moment = statics.contact_adiabatic - chi[CONTACT][0]

    spectra = Spectra(state, subject.propagators, sources, effort)
    flat = [it for it in currents if spectra.slow[it].limit.error < 1]  # no lattice would help the others
    if rough := [it for it in flat if spectra.slow[it].error > limits["transport_dc"]]:
        spectra.refine(rough)
    errors = {it.name: spectra.slow[it].error for it in sources}
    found, resolved_above = _curves(spectra, shapes, contact, first_moment)
    curves = {it.name: curve for it, curve in found.items()}
    errors[CONTACT] = 1.0 if resolved_above else errors[CONTACT]

    steps = [np.diff(curves[name].moments(MATSUBARA)) / -np.diff(chi[name]) - 1 for name in curves]
    measured = (
        np.abs([*np.ravel(steps), _missing(curves[CONTACT], first_moment)]).max(),
        np.abs(list(missed_sum_rules(curves, statics).values())).max(),
        max(errors[it.name] for it in currents),
    )
    transport = Transport(curves, errors, resolved_above, statics)
    own = dict(zip(ERRORS, map(float, measured), strict=True))
    provisos = certificate.proviso, transport.unresolved * bool(resolved_above), DISSOCIATION * (state.inv_a > BOUND)
    proviso = " ".join(filter(None, provisos))
    return transport, replace(
        certificate, errors=certificate.errors | own, limits=certificate.limits | limits, proviso=proviso
    )


def _curves(
    spectra: Spectra, shapes: dict[Channel, Tail], contact: Channel, first_moment: float
) -> tuple[dict[Channel, Curve], float]:
    """And the frequency below which that of the contact has an assumed shape."""
    if spectra.slow[contact].error <= BULK_DC and spectra.is_positive(contact):
        with suppress(SolverError):  # a frequency that was added may still lie in the leak
            curves = spectra.curves(shapes, {})
            if abs(_missing(curves[contact], first_moment)) < MISSING:
                return curves, 0.0
    curves = spectra.curves(shapes, {contact: spectra.agreement(contact)[1]})
    curve = _with_peak(curves[contact], first_moment)
    return curves | {contact: curve}, float(max(spectra.agreement(contact)[0], curve.omega[0]))


def _missing(curve: Curve, first_moment: float) -> float:
    return float(1 - curve.moments(MATSUBARA[:1])[0] / first_moment)


def _with_peak(curve: Curve, first_moment: float) -> Curve:
    """Below its lowest frequency the curve becomes the Lorentzian that holds the weight which it lacks."""
    while _missing(curve, first_moment) < -MISSING / 2 and curve.omega[1] < LEAKY:
        curve = Curve(curve.omega[1:], curve.values[1:], float(curve.values[1]), curve.tail)
    if _missing(curve, first_moment) < MISSING / 2:
        return curve

    def raised(log_factor: float) -> Curve:
        return replace(curve, dc=curve.dc * float(np.exp(log_factor)))

    return raised(brentq(lambda it: _missing(raised(it), first_moment), 0, 30, xtol=1e-4))
