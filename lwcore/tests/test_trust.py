"""Where a picture of a spectrum can be trusted, against finer and wider grids."""

import numpy as np
import pytest

from lwcore import GasAtDensity, Grid, solve

pytestmark = pytest.mark.filterwarnings("ignore::lwcore.NarrowPeakWarning")


@pytest.fixture(scope="module")
def weakly_coupled():
    gas = GasAtDensity(1, -2)
    return solve(gas), solve(gas, "fine", grid=Grid(d_omega=0.15, d_p=0.055))


def test_the_pairs_at_rest_have_no_ripples_below_their_threshold(weakly_coupled):
    got, want = (each.pair_keldysh(0, np.arange(-20, -0.5, 0.02))[0] for each in weakly_coupled)
    assert got == pytest.approx(want, rel=0.15)


def test_above_its_floor_a_spectrum_is_that_of_a_finer_grid(weakly_coupled):
    (standard, fine), p, omega = weakly_coupled, [0, 1, 3, 4], np.arange(-40, 30, 0.03)
    got, want, floor = (
        standard.pair_keldysh(p, omega),
        fine.pair_keldysh(p, omega),
        standard.pair_keldysh_floor(p, omega),
    )
    assert (abs(got / want - 1) > 0.2).any()  # there is noise to be found
    assert (abs(got - want) < want / 3)[got > floor].all()


def test_the_crest_of_a_broad_peak_is_far_above_the_floor(solved):
    omega = np.linspace(-30, 60, 601)
    assert solved(1.0).pair_keldysh_floor(0, omega).max() < 1e-3 * solved(1.0).pair_keldysh(0, omega).max()


def test_the_pairs_density_of_states_keeps_its_weight_where_the_tail_takes_over():
    gas, omega = GasAtDensity(0.25, 1), np.arange(5, 100, 1.0)
    standard, wide = solve(gas), solve(gas, grid=Grid(p_max=19, omega_max=260, d_omega=0.3))
    error, inside = (
        abs(standard.pair_dos(omega) / wide.pair_dos(omega) - 1),
        omega < standard.trust["pair"]["dos_omega_max"],
    )
    assert inside.sum() > 15
    assert error[inside].max() < 3e-3
    assert error.max() < 2e-2
