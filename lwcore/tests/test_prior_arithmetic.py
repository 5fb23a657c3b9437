"""A prior's arithmetic, held against spectra whose cell averages are known in closed form."""

import numpy as np
import pytest
from scipy.special import ndtr, voigt_profile

from lwcore import Gas, default_model


class StandIn:
    """What a prior reads of a solution, with E_F = 4 T."""

    gas, theory, spectra, dimension, k_F = Gas(0.0), "luttinger_ward", True, 3, 2.0
    density = 8 / (3 * np.pi**2)

    @property
    def certificate(self):
        return {"met": True}

    def green_tau(self, p, times, spin="up"):
        edges = np.linspace(-300, 300, 60_001)
        omega, weights = edges[1:] - 0.005, 0.01 * self.cell_average("", p, edges, spin).ravel()
        return -np.exp(-np.outer(times, omega) - np.logaddexp(0, -omega)) @ weights

    pair_green_tau = green_tau

    def local_green_tau(self, times, spin):
        return self.green_tau(None, times)

    def summary(self):
        return dict.fromkeys(("beta_mu", "inv_a", "T_over_TF", "inv_kFa", "polarization"))


class Lorentzian(StandIn):
    """A line of unit weight."""

    def __init__(self, centre, half_width):
        self.centre, self.half_width = centre, half_width

    def cell_average(self, quantity, p, edges, spin):
        return np.diff(np.arctan((edges - self.centre) / self.half_width))[None] / np.pi / np.diff(edges)


class Flat(StandIn):
    def cell_average(self, quantity, p, edges, spin):
        return np.ones(len(edges) - 1)


def model_of(spectrum, format="json", **request):
    return default_model(spectrum, format, **{"p": 0.0, **request})


def even(low, high, points):
    return {"min": low, "max": high, "points": points}


def test_a_peak_between_the_points_of_an_uneven_mesh_keeps_its_weight():
    model = model_of(Lorentzian(3.7, 1e-9), omega=[-1.0, 0.0, 0.2, 0.5, 2.0], beta=10.0)
    assert np.trapezoid(model.model, model.omega) == pytest.approx(1, abs=1e-6)
    assert model.omega[model.model.argmax()] == 0.5  # 3.7 T is 0.37, in the cell from 0.35 to 1.25


def test_the_weight_outside_is_that_of_the_lorentzian_tails():
    model = model_of(Lorentzian(0, 1), omega=even(-0.5, 0.5, 11), beta=2.0)
    assert model.weight_outside == pytest.approx(0.5)  # arctan(1) = pi/4
    assert "50.0% of the spectral weight" in model.warnings[0]


def test_a_broadened_lorentzian_is_a_voigt_profile_up_to_the_ends_of_the_window():
    model = model_of(Lorentzian(1, 0.4), omega=even(-1, 1, 2001), beta=2.0, broadening=0.3)
    assert model.model == pytest.approx(voigt_profile(model.omega - 0.5, 0.3, 0.2), rel=2e-3)


@pytest.mark.parametrize("sigma", [1e-12, 1e-4, 0.02, 0.3, 50.0])
def test_a_broadened_pole_is_a_gaussian_whatever_its_width_is_to_the_cells(sigma):
    model = model_of(Lorentzian(0.33, 1e-12), omega=even(-10, 10, 201), broadening=sigma, floor=0.0)
    edges = np.concatenate([[-10], np.linspace(-9.95, 9.95, 200), [10]])
    expected = np.diff(ndtr((edges - 0.33) / sigma)) / np.diff(edges)
    assert model.model == pytest.approx(expected, abs=0.01 * expected.max())


@pytest.mark.parametrize(("channel", "tolerance"), [("pair", 1e-5), ("dos", 1e-3)])
def test_a_flat_spectrum_loses_the_gudermannian_share_of_its_green_function(channel, tolerance):
    model = model_of(Flat(), channel=channel, omega=even(-1.1, 3, 50))
    inside = (np.arctan(np.sinh(3 / 2)) + np.arctan(np.sinh(1.1 / 2))) / np.pi  # of 1/(2 cosh(omega/2))
    assert model.weight_outside == pytest.approx(1 - inside, abs=tolerance)


def test_the_floor_is_a_share_of_the_peak():
    model = model_of(Lorentzian(0, 1e-9), omega=even(-5, 5, 101), beta=7.0, floor=1e-4)
    assert model.model.min() == pytest.approx(1e-4 * model.model.max())


def test_the_earliest_time_is_where_the_lost_exponential_tail_is_a_thousandth():
    """A flat spectrum has -G = pi/sin(pi tau), of which exp(-W tau)/tau lies above W."""
    model = model_of(Flat(), channel="dos", omega=even(-30, 60, 181))
    for tau, reach in ((model.tau_min, 60), (1 - model.provenance["tau_max"], 30)):
        assert np.exp(-reach * tau) / tau * np.sin(np.pi * tau) / np.pi == pytest.approx(1e-3, rel=0.02)


def test_a_window_that_misses_the_spectrum_supports_no_time():
    assert model_of(Flat(), channel="dos", omega=even(5, 6, 11)).tau_min is None


def test_the_datas_beta_replaces_the_solves_in_the_coth_of_a_pair():
    """Here A coth(omega/2) is 1 in thermal units, and a pair spectrum is in E_F/k_F^3."""
    model = model_of(Flat(), channel="pair", units="fermi", beta=10.0, omega=even(-2, 2, 4000))
    assert model.model == pytest.approx(2 * np.tanh(2 * model.omega) / np.tanh(5 * model.omega), rel=1e-4)


@pytest.mark.parametrize(("half_width", "warns"), [(0.005, True), (0.03, True), (0.15, False), (3, False)])
@pytest.mark.parametrize("centre", [0.3, 0.35])
def test_a_peak_narrower_than_the_step_draws_a_warning_only_for_codes_that_spoil_it(centre, half_width, warns):
    for format in ("triqs", "alps", "omegamaxent", "alf", "ana_cont"):
        warnings = model_of(Lorentzian(centre, half_width), format, omega=even(-20, 20, 401)).warnings
        assert any("does not resolve" in it for it in warnings) == (warns and format != "ana_cont")


def test_a_spectrum_that_contradicts_its_own_green_function_draws_a_warning():
    line = Lorentzian(0, 1e-9)
    line.green_tau = lambda p, times, spin: np.full(len(times), -0.4)  # a line at zero has -1/2
    assert "misses the solve's own G(p, tau) by 25%" in model_of(line, omega=even(-5, 5, 101)).warnings[0]


def test_a_mesh_that_moves_a_line_by_a_temperature_draws_a_warning():
    (warning,) = model_of(Lorentzian(5, 1e-9), omega=even(-12, 12, 7), floor=0.0).warnings
    assert f"misses G(beta/2) by {np.cosh(2.5) / np.cosh(2) - 1:.0%}" in warning


@pytest.mark.parametrize(
    ("unit", "request_", "factor"),
    [
        ("E_F", {"units": "fermi"}, 1),
        ("E_F", {"beta": 4.001}, 1),
        ("E_F", {"fermi_energy": 3.0, "fermi_momentum": 1.0}, 3),
        ("E_F", {"units": "thermal"}, 4),
        ("T", {"units": "fermi", "beta": 5.0}, 0.2),
        ("T", {}, 1),
        ("t", {"hopping": 0.5, "filling": 0.01}, 0.5),
        ("eV", {"beta": 10.0}, 1),
    ],
)
def test_a_mesh_in_a_named_unit_is_converted(unit, request_, factor):
    model = model_of(Lorentzian(0, 1), omega=[-1, 0, 2], omega_unit=unit, **request_)
    assert model.omega == pytest.approx([-factor, 0, 2 * factor], rel=1e-12)


@pytest.mark.parametrize(
    ("request_", "words"),
    [
        ({"omega_unit": "E_F"}, "--units fermi"),
        ({"omega_unit": "E_F", "beta": 6.0}, "--units fermi"),
        ({"omega_unit": "kHz"}, "'kHz'"),
        ({"omega_unit": "t", "units": "fermi"}, "hopping"),
        ({"fermi_energy": 1.0}, "fermi_energy and fermi_momentum go together"),
        ({"units": "fermi", "hopping": 1.0, "filling": 0.1}, "in one way"),
        ({"spacing": 1.0}, "spacing goes with"),
        ({"units": "fermi", "p": 26.0}, "p must be from 0 to 25 "),
        ({"units": "fermi", "omega": [0, 3e5]}, r"to 2.5e\+05 E_F"),
        ({"units": "fermi", "broadening": 300.0}, "from 0 to 250$"),
        ({"units": "fermi", "beta": 1e5}, "T/T_F = 1e-05, but the solve is at 0.25"),
        ({"channel": "gap"}, "fermion, pair, dos, self_energy"),
    ],
)
def test_a_refusal_speaks_in_the_users_units(request_, words):
    with pytest.raises(ValueError, match=words):
        model_of(Lorentzian(0, 1), **{"omega": [-1, 0, 2], **request_})
