"""rf through a pulse, against the Fourier transform of the pulse itself."""

import numpy as np
import pytest
from pytest import approx

from lwcore.numerics.quadrature import panel_rule
from lwcore.observables import pulses

ENVELOPES = {
    "square": (0.5, np.ones_like),
    "blackman": (0.5, lambda t: 0.42 + 0.5 * np.cos(2 * np.pi * t) + 0.08 * np.cos(4 * np.pi * t)),
    "gaussian": (4.0, lambda t: 0.5 ** (4 * t**2)),
}


def line_shape(pulse, omega, duration):
    """First order in the Rabi frequency, normalised by Parseval's theorem."""
    end, envelope = ENVELOPES[pulse]
    t, weights = panel_rule(np.linspace(-end, end, 200), 8)
    amplitude = np.cos(np.outer(omega * duration, t)) @ (weights * envelope(t))
    return duration * amplitude**2 / (2 * np.pi * weights @ envelope(t) ** 2)


@pytest.mark.parametrize("pulse", ENVELOPES)
@pytest.mark.parametrize(("place", "duration"), [(0.0, 0.3), (7.77, 5.0), (-31.3, 200.0)])
def test_a_sharp_line_anywhere_takes_the_shape_of_the_pulse(pulse, place, duration):
    def needle(edges):
        return np.diff(edges > place) / np.diff(edges)

    edges = place + np.linspace(-25, 25, 41) / duration
    omega, weights = panel_rule(edges, 6)
    want = line_shape(pulse, omega - place, duration)
    assert pulses.at_points(needle, omega, pulse, duration) == approx(want, abs=1e-3 * want.max())
    averages = (want * weights).reshape(-1, 6).sum(axis=1) / np.diff(edges)
    assert pulses.over_cells(needle, edges, pulse, duration) == approx(averages, abs=1e-3 * want.max())


def test_a_gaussian_pulse_is_a_gaussian_line_of_the_inverse_width(solved):
    solution, omega, duration = solved(2.5), np.linspace(-5, 25, 31), 1.5
    width = 1 / (np.sqrt(2) * duration / np.sqrt(8 * np.log(2)))
    for method, axes in ((solution.rf_ejection, ()), (solution.rf_injection, ([0, 2],))):
        want = method(*axes, omega, width=width)
        assert method(*axes, omega, pulse="gaussian", duration=duration) == approx(want, abs=1e-3 * want.max())


def test_a_long_pulse_leaves_the_line_of_one_atom_as_it_is(solved):
    solution, omega = solved(2.5), np.linspace(-5, 25, 61)
    want = solution.rf_ejection(omega) / solution.densities[0]
    assert solution.rf_per_atom(omega) == approx(want)
    assert solution.rf_per_atom(omega, pulse="blackman", duration=300) == approx(want, abs=2e-3 * want.max())


def test_a_dilute_gas_shows_the_square_pulse_alone(solved):
    omega = np.linspace(-8, 8, 81)
    found = solved(-12.0).rf_per_atom(omega, pulse="square", duration=2)
    assert found == approx(line_shape("square", omega, 2), abs=5e-4)


@pytest.mark.parametrize("half", [{"pulse": "square"}, {"duration": 1}])
def test_a_pulse_and_its_duration_go_together(solved, half):
    with pytest.raises(ValueError, match="go together"):
        solved(2.5).rf_per_atom([0], **half)
