"""What `plot` draws, held against closed forms."""

import numpy as np
import pytest
from pytest import approx


@pytest.fixture(scope="module")
def dilute(solved):
    """Its rf line is far narrower than T, and lies at zero."""
    return solved(-7, accuracy="draft")


def test_a_square_pulse_makes_a_sharp_line_a_squared_sinc_and_is_named(dilute):
    duration = 0.05  # in 1/E_F, which is 87/T
    (axes,) = dilute.plot(quantity="rf_per_atom", pulse="square", duration=duration).axes
    omega, drawn = axes.lines[0].get_xydata().T
    expected = duration / (2 * np.pi) * np.sinc(omega * duration / (2 * np.pi)) ** 2
    assert drawn == approx(expected, abs=0.01 * expected.max())
    assert omega[0] < -2 * np.pi / duration and omega[-1] > 2 * np.pi / duration
    assert "pulse: square" in axes.get_title() and "= 0.05" in axes.get_title()


@pytest.mark.filterwarnings("ignore::lwcore.NarrowPeakWarning")
def test_a_map_is_dotted_below_its_floor_and_nothing_is_painted_over_it(solved):
    gas = solved(-0.5, accuracy="draft")
    figure = gas.plot("maps", units="thermal")
    pairs = figure.axes[3]
    q, omega = pairs.collections[0].get_offsets().data[::7].T
    values, floors = (np.diag(it) for it in (gas.pair_keldysh(q, omega), gas.pair_keldysh_floor(q, omega)))
    assert len(pairs.images) == 1 and len(q) > 5 and np.mean(values < floors) > 0.8
    assert "dotted: below the error floor" in figure.get_supxlabel()


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"kind": "dos", "pulse": "square", "duration": 1}, "nothing in this picture takes duration or pulse"),
        ({"kind": "rf", "pulse": "square"}, "go together"),
        ({"kind": "rf", "puls": "square"}, "takes puls"),
    ],
)
def test_an_option_that_would_change_nothing_is_refused(dilute, options, words):
    with pytest.raises(ValueError, match=words):
        dilute.plot(**options)
