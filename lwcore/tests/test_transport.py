"""Transport against sum rules, conservation, the virial expansion and Boltzmann's equation. The mass is 1/2."""

import json
import re

import numpy as np
import pytest
from pytest import approx
from scipy.integrate import quad

from lwcore import Gas, GasAtDensity, NarrowPeakWarning, Solution, SolverError, default_model, solve
from lwcore.model.settings import PROMISES
from lwcore.numerics import cells
from lwcore.numerics.quadrature import panel_rule
from lwcore.probes.transport import driven
from lwcore.probes.transport.channels import Channel
from lwcore.probes.transport.collisions import Collisions
from lwcore.probes.transport.curve import Curve, Tail
from lwcore.probes.transport.imaginary.response import Matsubara
from lwcore.probes.transport.resolution import fine_lattice
from lwcore.probes.transport.response import Response

OMEGA = np.geomspace(1e-7, 1e9, 6000)
# Chapman-Enskog with twelve Sonine polynomials, by |inv_a|: sigma_s, kappa, eta.
BOLTZMANN = {0: (0.076773, 0.71886, 0.094981), 1: (0.16801, 1.2654, 0.16866)}
CURRENTS = ("spin_conductivity", "thermal_conductivity", "shear_viscosity")


@pytest.fixture(scope="module")
def unitary():
    return solve(Gas(0.0), transport=True)


@pytest.fixture(scope="module", params=[0, -1])
def dilute(request):
    return solve(Gas(-6.5, request.param), transport=True)


def weight(values):
    return 2 / np.pi * np.trapezoid(OMEGA * values, np.log(OMEGA))


def virial(beta_mu, inv_a, omega):
    """K, sigma_s, kappa and eta to second order in the fugacity, without a bound state."""

    def k(energy):
        return np.sqrt(energy / 2)

    def rho(energy):
        return 2 * k(energy) / (k(energy) ** 2 + inv_a**2)

    def thermal(f):
        mean = quad(lambda x: 2 * x * np.exp(-x * x) * f(x * x), 0, 7)[0]
        return np.exp(2 * beta_mu) * (2 * np.pi) ** -1.5 * -np.expm1(-omega) / omega * mean

    def breaking(n):
        return 8 / (np.pi * omega**2) * thermal(lambda e: rho(e) * k(e + omega) ** n + k(e) ** n * rho(e + omega))

    contact, eta = thermal(lambda e: rho(e) * rho(e + omega)) / 2, breaking(5) / 15
    return contact, breaking(3) / 3, 10 * eta / 3 + inv_a**2 * contact / (18 * np.pi), eta


def test_the_unitary_gas_has_the_values_of_a_solver_that_resolves_every_peak_by_brute_force(unitary):
    omega = [0, 0.25, 1, 4, 16]
    assert unitary.certificate["met"] and unitary.transport.contact_resolved_above == 0
    assert unitary.shear_viscosity(omega) == approx([0.09725, 0.0885, 0.03882, 0.005909, 0.001846], rel=0.01)
    assert unitary.spin_conductivity(omega) == approx([0.07402, 0.07263, 0.0556, 0.01083, 0.001096], rel=0.01)
    assert unitary.thermal_conductivity(omega) == approx([0.5236, 0.4554, 0.1636, 0.02473, 0.00833], rel=0.01)
    assert unitary.contact_correlation(omega[1:]) == approx([0.0403, 0.03951, 0.02815, 0.004689], rel=0.01)
    assert not unitary.bulk_viscosity(omega).any()


def test_the_sum_rules_hold(unitary):
    tail = unitary.contact / (15 * np.pi * np.sqrt(OMEGA / 2))
    assert weight(unitary.spin_conductivity(OMEGA)) == approx(2 * unitary.density, rel=5e-3)
    assert weight(unitary.shear_viscosity(OMEGA) - tail) == approx(unitary.thermodynamics.pressure, rel=1e-2)
    assert weight(unitary.contact_correlation(OMEGA)) == approx(0.2787962, rel=5e-3)  # dC/d(1/a) along the adiabat


def test_the_last_computed_values_are_close_to_the_exact_tails_and_the_curves_end_on_them(unitary):
    omega, contact = np.array([64, 1e7]), unitary.contact
    for name, tail in {
        "shear_viscosity": contact / (15 * np.pi * np.sqrt(omega / 2)),
        "spin_conductivity": contact / (3 * np.pi * (omega / 2) ** 1.5),
        "contact_correlation": contact * np.sqrt(2) / omega**1.5,
    }.items():
        near, far = getattr(unitary, name)(omega) / tail
        assert near == approx(1, abs=0.02) and far == approx(1, abs=1e-5)


def test_the_conserved_current_takes_up_no_energy_on_either_axis(unitary):
    current, spin = Channel("current", 1, 2.0), Channel("spin", 1, 2.0, other=-1)
    lattice = fine_lattice(unitary.thermal, PROMISES["standard"])
    response, matsubara = Response(Collisions(unitary.propagators, lattice, 1.0), 1.0), Matsubara(unitary.thermal)
    assert abs(response.solve(current, 1e-4)[0]) < 1e-3 * response.solve(spin, 1e-4)[0]
    assert (abs(matsubara.susceptibilities(current)) < 1e-3 * matsubara.susceptibilities(spin)).all()


def test_a_dilute_gas_has_the_dc_values_of_boltzmanns_equation(dilute):
    found = [getattr(dilute, name)(0)[0] for name in CURRENTS]
    numbers = dilute.summary()["transport"]
    assert dilute.certificate["met"]
    assert found == approx(BOLTZMANN[abs(dilute.gas.inv_a)], rel=0.02)
    assert numbers["prandtl_number"] == approx(2 / 3, rel=0.02)
    assert numbers["spin_diffusivity_times_m"] == approx(found[0] / dilute.density / 2, rel=0.01)


@pytest.mark.parametrize("omega", [0.7, 3, 11, 50, 300])
def test_far_above_its_collision_rate_a_dilute_gas_has_the_virial_forms(dilute, omega):
    found = [getattr(dilute, name)(omega)[0] for name in ("contact_correlation", *CURRENTS)]
    assert found == approx(virial(-6.5, dilute.gas.inv_a, omega), rel=0.02)


def test_an_unresolved_bulk_viscosity_is_flagged_alone(dilute):
    numbers = dilute.summary()["transport"]
    assert numbers["contact_correlation"] is None and numbers["contact_resolved_above"] > 0
    assert numbers["bulk_viscosity"] == (None if dilute.gas.inv_a else 0)
    assert dilute.certificate["met"] and "dc bulk viscosity is not determined" in dilute.certificate["message"]
    with pytest.warns(NarrowPeakWarning, match="assumed shape"):
        assert dilute.contact_correlation(OMEGA).min() > 0


def test_a_drive_meets_the_closed_forms_of_a_relaxation():
    """K = 1/(1 + omega^2) relaxes as 1 - exp(-t), and has chi = 1/(1 - i omega)."""
    nodes, at = np.geomspace(0.05, 200, 10), np.array([0, 0.01, 0.7, 3, 40])
    curve = Curve(nodes, 1 / (1 + nodes**2), 1.0, Tail(1.0, 2.0, 0.0, 2.0))
    assert driven.after_step(curve, at) == approx(-np.expm1(-at), abs=5e-4)
    assert driven.susceptibility(curve, at) == approx(1 / (1 - 1j * at), rel=1e-3)


def test_the_contact_follows_a_step_as_the_root_of_time_and_ends_on_the_adiabat(unitary):
    early, late = unitary.contact_step_response([1e-5, 300])
    assert early == approx(4 * unitary.contact * np.sqrt(1e-5 / np.pi), rel=0.01)
    assert late == approx(0.2787962, rel=5e-3) == unitary.contact_amplitude(0)[0]
    assert unitary.contact_phase([0, 1e7]) == approx([0, np.pi / 4], abs=2e-3)


def test_a_correlator_in_time_has_the_area_of_its_sum_rule(unitary):
    x = np.linspace(0, 1, 2001)[1:]
    area = np.trapezoid(x * unitary.spin_conductivity_tau(x**2 / 2), x) * 2
    assert area == approx(-2 * unitary.density, rel=0.01)
    with pytest.raises(ValueError, match="diverges"):
        unitary.shear_viscosity_tau([0, 0.5])


@pytest.mark.parametrize(
    ("channel", "power"),
    [("shear_viscosity", 7), ("contact_correlation", 5), ("spin_conductivity", 5), ("thermal_conductivity", 9)],
)
@pytest.mark.parametrize("kernel", ["fermionic", "bosonic"])
def test_a_prior_in_fermi_units_gives_back_its_correlator(unitary, channel, power, kernel):
    prior = default_model(unitary, channel=channel, kernel=kernel, units="fermi")
    omega, beta = prior.omega, unitary.k_F**2
    factor = np.divide(omega, np.tanh(beta * omega / 2), out=np.full_like(omega, 2 / beta), where=omega != 0)
    terms = prior.model * np.exp(-np.logaddexp(0.3 * beta * omega, -0.7 * beta * omega))
    found = np.trapezoid(terms * (factor if kernel == "bosonic" else 1), omega)
    assert found == approx(-getattr(unitary, f"{channel}_tau")(0.3)[0] / unitary.k_F**power, rel=5e-3)
    assert prior.warnings == []


def test_the_correlators_at_matsubara_frequencies_are_the_transforms_of_those_in_time(unitary):
    n, (root, weights) = np.array([0, 1, -3]), panel_rule(np.geomspace(1e-5, 0.5**0.5, 40), 8)
    for name in (*CURRENTS, "contact_correlation"):
        waves = np.cos(2 * np.pi * np.outer(n, root**2)) - (name in ("shear_viscosity", "thermal_conductivity"))
        expected = 2 * waves @ (getattr(unitary, f"{name}_tau")(root**2) * 2 * root * weights)
        assert getattr(unitary, f"{name}_matsubara")(n) == approx(expected, rel=1e-3)
    assert unitary.spin_conductivity_matsubara(0, units="fermi") == approx(-2 / (3 * np.pi**2), rel=0.02)  # -n/m


# Each code's kernel on omega >= 0, over omega cosh(omega (tau - beta/2))/sinh(beta omega/2), as its source has it.
ONE_SIDED = {"ana_cont": 0.5, "alps": 0.5, "acflow": 1, "triqs": 1, "omegamaxent": 1, "json": 1, "alf": 1 / np.pi}


@pytest.mark.parametrize("format", ONE_SIDED)
@pytest.mark.parametrize("channel", ["shear_viscosity", "spin_conductivity"])
def test_a_prior_on_positive_frequencies_gives_back_its_correlator_with_the_codes_kernel(unitary, format, channel):
    prior, beta = default_model(unitary, format, channel=channel, kernel="symmetric", units="fermi"), unitary.k_F**2
    omega, tau, n = prior.omega + 1e-12, beta * np.array([0.05, 0.5]), np.array([0, 1, 9, 40])
    steps = omega[0] if format == "alf" else np.diff(cells.around(omega))
    weights = ONE_SIDED[format] * prior.model * steps
    kernel = omega * (np.exp(-np.outer(tau, omega)) + np.exp(np.outer(tau - beta, omega))) / -np.expm1(-beta * omega)
    assert -kernel @ weights == approx(getattr(unitary, f"{channel}_tau")(tau, units="fermi"), rel=0.01)
    assert prior.warnings == [] and prior.provenance["one_sided"] and (prior.omega[0] == 0) == (format != "alf")
    if format in ("ana_cont", "alps", "acflow"):
        Omega, data = 2 * np.pi * n / beta, getattr(unitary, f"{channel}_matsubara")(n, units="fermi")
        found = -2 * omega**2 / (omega**2 + Omega[:, None] ** 2) @ weights
        assert found == approx(data - prior.outside(Omega), abs=3e-3 * abs(found[0]))


@pytest.mark.parametrize("format", ONE_SIDED)
def test_a_mesh_without_negative_frequencies_gets_the_bosonic_kernel_and_loses_no_half(unitary, format):
    for kernel in (None, "bosonic"):
        mesh = {"min": 0, "max": 250, "points": 1500}
        prior = default_model(unitary, format, channel="spin_conductivity", kernel=kernel, units="fermi", omega=mesh)
        assert prior.provenance["kernel"] == "bosonic" and prior.weight_outside < 1e-6 and prior.warnings == []


def test_omegamaxent_is_told_a_grid_that_ends_where_an_even_model_falls_like_a_gaussian(unitary):
    """set_default_model_chi, cpp/OmegaMaxEnt_data.cpp."""
    prior = default_model(unitary, "omegamaxent", channel="spin_conductivity", kernel="symmetric", units="fermi")
    last = np.searchsorted(prior.omega, float(re.search(r"(\S+)\. Set the maximum", prior.usage)[1])) + np.arange(-2, 1)
    assert np.polyfit(prior.omega[last], np.log(prior.model[last]), 2)[0] < 0 > np.diff(prior.omega[-3:], 2)


def test_a_kernel_and_a_mesh_that_do_not_go_together_are_named(unitary):
    request = {"channel": "spin_conductivity", "units": "fermi"}
    assert default_model(unitary, "ana_cont", kernel="bosonic", **request).omega[0] == 0
    assert "both signs" in default_model(unitary, "alps", kernel="fermionic", omega=[0, 1, 9], **request).warnings[0]
    assert "begin the mesh there" in default_model(unitary, "acflow", omega=[0.1, 1, 9], **request).warnings[-1]
    with pytest.raises(ValueError, match="begin the mesh at 0"):
        default_model(unitary, "ana_cont", kernel="bosonic", omega=[-1, 0, 1], **request)
    with pytest.raises(ValueError, match="sets OM_st to 0"):
        default_model(unitary, "alf", omega=[0, 1, 2], **request)
    with pytest.raises(ValueError, match="not even"):
        default_model(unitary, "acflow", channel="pair", p=1, kernel="symmetric")


def test_the_unitary_gas_has_no_warning_and_a_note_on_its_bulk_viscosity(unitary):
    assert unitary.certificate["warnings"] == [] and "an eighth of the Drude fit" in unitary.certificate["notes"][-1]
    assert 0.131 / unitary.summary()["transport"]["zeta_kFa2_over_n"] == approx(8, abs=0.5)  # Enss's fit, in ChiPyLab


def test_a_prior_that_the_solve_lacks_is_refused(unitary, solved):
    with pytest.raises(ValueError, match="transport=True"):
        default_model(solved(1.0), channel="shear_viscosity")
    with pytest.raises(ValueError, match="zero at unitarity"):
        default_model(unitary, channel="bulk_viscosity")


def test_a_stored_transport_comes_back_exactly(unitary):
    arrays, attrs = unitary.state()
    back = Solution.from_state(arrays, json.loads(json.dumps(attrs, allow_nan=False)))
    assert back.summary() == unitary.summary()
    assert (back.thermal_conductivity(OMEGA) == unitary.thermal_conductivity(OMEGA)).all()


def test_it_reports_progress_and_stops_when_asked():
    def stop(stage, iteration, residual):
        if stage == "transport":
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        solve(Gas(0.0), "draft", transport=True, progress=stop)


@pytest.mark.parametrize(
    ("gas", "options", "reason"),
    [
        (Gas((0, -1)), {}, "balanced"),
        (Gas(0, 1, dimension=2), {}, "three dimensions"),
        (Gas(0), {"theory": "t_matrix"}, "does not conserve"),
        (Gas(0), {"spectra": False}, "spectra"),
        (Gas(4), {"phase": "superfluid"}, "normal phase"),
        (Gas(-12), {}, "beta_mu from -8"),
        (GasAtDensity(1000), {}, "beta_mu from -8"),
    ],
)
def test_a_gas_that_has_none_is_refused_with_the_reason(gas, options, reason):
    with pytest.raises((ValueError, SolverError), match=reason):
        solve(gas, transport=True, **options)


def test_a_hot_gas_claims_no_dc_contact_correlation_from_the_shoulder_of_its_narrow_peak():
    """Three lattices give 0.0017 to 0.0018 there, and the shoulder lies at 0.0015."""
    found = solve(Gas(-3.0), transport=True).summary()["transport"]["contact_correlation"]
    assert found is None or found == approx(0.00172, rel=0.1)
