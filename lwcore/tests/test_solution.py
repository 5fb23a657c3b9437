"""Storage, tables and the checks on a solution's arguments."""

import json
from pathlib import Path

import numpy as np
import pytest

from lwcore import Gas, Solution, solve

CASES = [
    (2.5, 0.0),
    ((4.0, -6.0), 0.0),
    (-12.0, 1.0),
    (1.0, 0.0, "standard", "t_matrix"),
    (-12.0, 1.0, "standard", "virial"),
]


def stored_and_read(solution):
    arrays, attrs = solution.state()
    return Solution.from_state(arrays, json.loads(json.dumps(attrs, allow_nan=False)))


@pytest.mark.parametrize("case", CASES, ids=str)
def test_a_stored_solution_gives_the_same_numbers(solved, case):
    fresh, p, omega = solved(*case), [0, 1.3, 9], np.arange(-150, 150, 0.37)
    read = stored_and_read(fresh)
    assert json.dumps(read.summary(), allow_nan=False) == json.dumps(fresh.summary())
    assert np.array_equal(read.self_energy(p, omega, "down"), fresh.self_energy(p, omega, "down"))
    assert np.array_equal(read.pair_spectral(p, omega), fresh.pair_spectral(p, omega))
    # Its matrix products round differently with the number of threads.
    assert read.green_tau(p, [0, 0.5, 1]) == pytest.approx(fresh.green_tau(p, [0, 0.5, 1]), rel=1e-9)


def test_a_state_of_the_first_format_still_gives_the_numbers_it_was_stored_with():
    """Fails if the times, the momentum panels or the threshold tables change without a migration."""
    arrays = dict(np.load(Path(__file__).parent / "data" / "state_format_1.npz"))
    s = Solution.from_state(arrays, json.loads(arrays.pop("attrs").item()))
    values = s.spectral(0.3, 3.2, "down"), s.pair_spectral(0.3, 5.1), s.green_tau(1, 0.4), s.pair_green_tau(1, 0.4)
    got = s.thermal.densities[1], s.thermal.contact, *(value.item() for value in values)
    assert got == pytest.approx((0.0016785278, 0.0095414819, 2.4573278, 14.609493, -0.28868053, -8.3582799), rel=1e-6)


def test_a_stored_solution_is_a_seed(solved):
    assert solve(Gas(2.4), start=stored_and_read(solved(2.5))).warm_started


@pytest.mark.parametrize("case", CASES, ids=str)
def test_the_tables_keep_the_weight_of_every_peak(solved, case):
    solution = solved(*case)
    tables = solution.tables()
    assert all(np.isfinite(array).all() for array in vars(tables).values())
    step = tables.omega[1] - tables.omega[0]
    beyond = 8 * np.sqrt(2) * max(solution.densities) * 2 / 3 * 100**-1.5  # the omega^(-5/2) tail of A
    assert tables.spectral[:, :33].sum(axis=-1) * step == pytest.approx(1, abs=2 * beyond + 5e-4)


def test_the_dilute_density_of_states_is_the_free_one_averaged_over_cells(solved):
    edges = 12 + np.array([-1, -0.2, 0.3, 0.3001, 2, 50, 4000])
    want = np.diff(np.maximum(edges - 12, 0) ** 1.5) / (6 * np.pi**2) / np.diff(edges)
    assert solved(-12.0).cell_average("dos", None, edges) == pytest.approx(want, rel=1e-3, abs=1e-6)


def test_an_empty_axis_gives_an_empty_array(solved):
    assert solved(1.0).spectral([], [0.0, 1.0]).shape == (0, 2)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda s: s.spectral([-1], [0]), "p must lie from 0"),
        (lambda s: s.spectral([0], [np.nan]), "omega must lie"),
        (lambda s: s.spectral([0], [1j]), "real number"),
        (lambda s: s.spectral([[0]], [0]), "flat list"),
        (lambda s: s.spectral([0], [0], "left"), "spin must be"),
        (lambda s: s.green_tau([0], [1.5]), "tau must lie from 0 to 1"),
        (lambda s: s.pair_green_tau([0], [0]), "diverges"),
        (lambda s: s.green_matsubara([0], [0.5]), "whole numbers"),
        (lambda s: s.cell_average("spectral", [0], [1, 0]), "rising order"),
        (lambda s: s.cell_average("dos", [0], [0, 1]), "takes no momenta"),
        (lambda s: s.rf_ejection([0], width=-1), "width"),
    ],
)
def test_a_bad_argument_names_its_cause(solved, call, message):
    with pytest.raises(ValueError, match=message):
        call(solved(1.0))
