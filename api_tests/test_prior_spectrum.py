"""A prior's arithmetic, held against spectra whose cell averages are known in closed form."""

import numpy as np
import pytest
from scipy.special import ndtr, voigt_profile

from service.priors.model import default_model
from service.priors.request import PriorRequest


class Lorentzian:
    """A line of unit weight."""

    def __init__(self, centre, half_width):
        self.centre, self.half_width = centre, half_width

    def cell_average(self, quantity, p, edges, spin):
        return np.diff(np.arctan((edges - self.centre) / self.half_width))[None] / np.pi / np.diff(edges)


class Flat:
    def cell_average(self, quantity, p, edges, spin):
        return np.ones(len(edges) - 1)


def model_of(spectrum, **request):
    return default_model(spectrum, PriorRequest(**{"p": 0.0, **request}), k_F=1.0)


def even(low, high, points):
    return {"min": low, "max": high, "points": points}


def test_a_peak_between_the_points_of_an_uneven_mesh_keeps_its_weight():
    model = model_of(Lorentzian(3.7, 1e-9), omega=[-1.0, 0.0, 0.2, 0.5, 2.0], beta=10.0)
    assert np.trapezoid(model.values, model.omega) == pytest.approx(1, abs=1e-6)
    assert model.omega[model.values.argmax()] == 0.5  # 3.7 T is 0.37, in the cell from 0.35 to 1.25


def test_the_weight_outside_is_that_of_the_lorentzian_tails():
    model = model_of(Lorentzian(0, 1), omega=even(-0.5, 0.5, 11), beta=2.0)
    assert model.weight_outside == pytest.approx(0.5)  # arctan(1) = pi/4
    assert "50.0% of the spectral weight" in model.warnings[0]


def test_a_broadened_lorentzian_is_a_voigt_profile_up_to_the_ends_of_the_window():
    model = model_of(Lorentzian(1, 0.4), omega=even(-1, 1, 2001), beta=2.0, broadening=0.3)
    assert model.values == pytest.approx(voigt_profile(model.omega - 0.5, 0.3, 0.2), rel=2e-3)


@pytest.mark.parametrize("sigma", [1e-12, 1e-4, 0.02, 0.3, 50.0])
def test_a_broadened_pole_is_a_gaussian_whatever_its_width_is_to_the_cells(sigma):
    model = model_of(Lorentzian(0.33, 1e-12), omega=even(-10, 10, 201), broadening=sigma, floor=0.0)
    edges = np.concatenate([[-10], np.linspace(-9.95, 9.95, 200), [10]])
    expected = np.diff(ndtr((edges - 0.33) / sigma)) / np.diff(edges)
    assert model.values == pytest.approx(expected, abs=0.01 * expected.max())


@pytest.mark.parametrize(("channel", "tolerance"), [("pair", 1e-5), ("dos", 1e-3)])
def test_a_flat_spectrum_loses_the_gudermannian_share_of_its_green_function(channel, tolerance):
    model = model_of(Flat(), channel=channel, omega=even(-1.1, 3, 50))
    inside = (np.arctan(np.sinh(3 / 2)) + np.arctan(np.sinh(1.1 / 2))) / np.pi  # of 1/(2 cosh(omega/2))
    assert model.weight_outside == pytest.approx(1 - inside, abs=tolerance)


def test_the_floor_is_a_share_of_the_peak():
    model = model_of(Lorentzian(0, 1e-9), omega=even(-5, 5, 101), beta=7.0, floor=1e-4)
    assert model.values.min() == pytest.approx(1e-4 * model.values.max())
