"""The superfluid in real frequency: sum rules, the fixed point, and the modes."""

import pickle

import numpy as np
import pytest
from scipy.ndimage import gaussian_filter1d
from scipy.special import expit

from lwcore import Gas, Grid, NarrowPeakWarning, OutOfRangeError, Solution, solve
from lwcore.numerics.quadrature import panel_rule
from lwcore.phases.normal.real.convolution import convolution_on
from lwcore.phases.normal.real.integrals import frequency_measure
from lwcore.phases.normal.real.mesh import Mesh
from lwcore.phases.normal.real.statistics import BOSON, FERMION
from lwcore.phases.superfluid.real.contour import Contour
from lwcore.space import THREE

EVERYWHERE = np.sinh(np.linspace(-14, 14, 4001))


@pytest.fixture(scope="module")
def cold():
    return solve(Gas(9), phase="superfluid")


@pytest.fixture(scope="module")
def warm():
    return solve(Gas(3.5), phase="superfluid")


def centres(edges):
    return (edges[1:] + edges[:-1]) / 2


@pytest.mark.parametrize("sign", [FERMION, BOSON])
@pytest.mark.parametrize("step", [0.3, 2.0])
def test_the_contour_takes_an_undamped_pole_to_its_oscillation(sign, step):
    mesh = Mesh(step, 200 * step, 0.2, 8, 0.6, 0.6, 12 * step)
    convolution, energy = convolution_on(THREE, mesh, 0), 0.37
    contour = Contour(mesh, sign, convolution)
    empty, occupied = contour(1 / (contour.nodes[None] - energy))
    t = 2 * np.pi / step * np.arange(empty.shape[1]) / convolution.period
    wave, filling = np.exp(-1j * (energy - mesh.energy[0]) * t), 1 / (np.exp(energy) + sign)
    kept = t < mesh.t_cut
    assert occupied[0, kept] == pytest.approx(filling * wave[kept], abs=2e-5)
    assert empty[0, kept] == pytest.approx((1 - sign * filling) * wave[kept], abs=2e-5)


def test_the_spectra_are_certified_with_the_anomalous_propagator(cold, warm):
    for s in (cold, warm):
        assert s.certificate["met"]
        assert 0 < s.certificate["anomalous_mismatch"] < s.certificate["limits"]["anomalous_mismatch"]
    assert f"{cold.certificate['line_resolution']:.2g} T" in cold.certificate["message"]


def test_a_grid_that_is_too_small_is_flagged_or_refused():
    with pytest.raises(OutOfRangeError, match="leave omega_max and p_max to the solver"):
        solve(Gas(-35, 6), "draft", phase="superfluid", grid=Grid(omega_max=60))
    s = solve(Gas(9), phase="superfluid", grid=Grid(1.5, 90, 0.4, 9))
    assert not s.certificate["met"]


def test_the_spectral_matrix_obeys_its_sum_rules(cold):
    p, edges = cold.k_F * np.array([0, 0.45, 0.9, 1.5]), np.union1d(EVERYWHERE, np.linspace(-80, 80, 8001))
    a_11, a_12 = (each(p, omega_edges=edges) * np.diff(edges) for each in (cold.spectral, cold.anomalous_spectral))
    assert a_11.sum(axis=1) == pytest.approx(1, abs=2e-3)
    assert a_12.sum(axis=1) == pytest.approx(0, abs=1e-4)
    assert a_12 @ centres(edges) == pytest.approx(cold.gap, rel=0.01)
    assert a_11 @ expit(-centres(edges)) == pytest.approx(cold.occupation(p), rel=2e-3)


def test_points_that_miss_a_bogoliubov_pole_warn(cold):
    for spectrum in (cold.spectral, cold.anomalous_spectral):
        with pytest.warns(NarrowPeakWarning, match="omega_edges"):
            spectrum([0.9 * cold.k_F], np.linspace(-30, 30, 61))


def test_the_matrices_are_positive_on_the_grid_and_off_it(cold):
    rng = np.random.default_rng(1)
    p, omega = rng.uniform(0, 4.5, 60) ** 2, np.append(rng.uniform(0, 60, 900), rng.uniform(60, 900, 100))
    for g in cold.propagators:
        up, down = g.sample(p[:, None], omega), g.sample(p[:, None], -omega)
        mirrored = g.sign * down.spectrum
        assert (up.spectrum >= 0).all()
        assert up.mirrored_spectrum == pytest.approx(mirrored, rel=1e-6)
        assert (up.anomalous_spectrum**2 <= up.spectrum * mirrored * (1 + 1e-9)).all()


def test_the_spectra_are_the_fixed_point_by_plain_summation(warm):
    """At rest there is no angle to sum over. The weights are the inverse integrator's, which the loop never uses."""
    step, (k, dk) = 0.08, panel_rule(np.arange(0, 7.6, 0.25), 5)
    omega = step * np.arange(-607, 608)

    def weights(g, momentum, empty, occupied):
        m = frequency_measure(g, momentum, omega)
        right = (m.omega - omega[m.cell]) / step

        def on_nodes(w):
            return np.bincount(m.cell, w * (1 - right), len(omega)) + np.bincount(m.cell + 1, w * right, len(omega))

        shares = 1, g.anomalous_share(m)
        return np.array([[on_nodes(m.weight * it * h(m.omega)) for h in (empty, occupied)] for it in shares])

    fermions, pairs = (
        np.fft.rfft([weights(g, momentum, *factors) for momentum in k], 3 * len(omega))
        for g, factors in zip(
            warm.propagators,
            [(expit, lambda x: expit(-x)), (lambda x: -1 / np.expm1(-x), lambda x: 1 / np.expm1(x))],
            strict=True,
        )
    )
    mirrored = np.exp(-2j * np.pi * np.arange(fermions.shape[-1]) * (len(omega) - 1) / (3 * len(omega)))
    products = {
        ("pair_self_energy", "anomalous_pair_self_energy"): fermions[:, :, 0] ** 2 - fermions[:, :, 1] ** 2,
        ("self_energy", "anomalous_self_energy"): (pairs * fermions[:, :, ::-1].conj()).sum(axis=2) * mirrored,
    }
    for names, product in products.items():
        summed = np.fft.irfft(np.tensordot(dk * k**2 / (2 * np.pi**2), product, 1), 3 * len(omega))
        summed = summed[:, len(omega) // 2 :][:, : len(omega)] * np.pi / step * np.array([[1], [-1]])
        served = np.array([-getattr(warm, name)([0.0], omega)[0].imag for name in names])
        blur = warm.certificate["line_resolution"] / step
        want, got = (gaussian_filter1d(lines, blur)[:, abs(omega) < 25] for lines in (summed, served))
        assert abs(got - want).max() < 0.01 * abs(want).max()


def test_the_modes_meet_the_continuation_of_an_independent_solver(cold):
    """At T/T_F = 0.01 it has 0.465 E_F at 0.90 k_F for a gap of 0.459 E_F, the weights 0.39 and 0.40, and 0.436 v_F."""
    energy, momentum = cold.least_quasiparticle
    assert (energy / cold.gap, momentum / cold.k_F) == pytest.approx((0.465 / 0.459, 0.90), abs=6e-3)
    bottom = cold.quasiparticles([momentum])
    assert (bottom["weight"][0], bottom["mirrored_weight"][0]) == pytest.approx((0.39, 0.40), abs=0.01)
    q = np.array([0.01, 0.05]) * cold.k_F
    assert cold.goldstone_mode(q)["energy"] / (2 * cold.k_F * q) == pytest.approx(0.436, abs=3e-3)


def test_a_width_is_a_bound_only_where_the_grid_cannot_resolve_it(cold, warm):
    assert cold.goldstone_mode([0.1 * cold.k_F])["width_is_bound"][0] == 1
    assert warm.goldstone_mode([0.3 * warm.k_F])["width_is_bound"][0] == 0
    assert np.isnan(cold.goldstone_mode([1.7 * cold.k_F])["energy"][0])
    fast = cold.quasiparticles([2 * cold.k_F])
    assert fast["width_is_bound"][0] == 0
    assert fast["width"][0] == pytest.approx(cold.peaks([2 * cold.k_F])["width"][0], rel=0.01)


def test_a_damped_mode_lies_at_the_top_of_its_peak(warm):
    q, omega = np.array([0.05, 0.4, 0.8]) * warm.k_F, np.linspace(0, 8, 4001)
    tops = omega[(warm.pair_spectral(q, omega) - warm.pair_spectral(q, -omega)).argmax(axis=1)]
    assert warm.goldstone_mode(q)["energy"] == pytest.approx(tops, abs=3e-3)


def test_the_density_of_states_has_a_gap_and_holds_the_density(cold):
    least = cold.least_quasiparticle[0]
    inside, edge = cold.dos(omega_edges=least * np.array([-0.8, 0.8, 0.99, 1.1]))[[0, 2]]
    assert inside < 1e-3 * edge
    edges = np.union1d(-np.geomspace(1e9, 30, 100), np.linspace(-30, 30, 301))
    occupied = cold.dos(omega_edges=edges) * np.diff(edges) @ expit(-centres(edges))
    assert occupied == pytest.approx(cold.densities[0], rel=2e-3)


def test_rf_has_its_sum_rule_and_the_tail_of_the_whole_contact(cold):
    edges = np.array([-1e3, 0, 10, 30, 100, 1e3, 1e5, 1e9])
    assert cold.rf_ejection(omega_edges=edges) @ np.diff(edges) == pytest.approx(cold.densities[0], rel=2e-3)
    assert cold.rf_ejection([1e5])[0] * 1e5**1.5 == pytest.approx(cold.contact / (4 * np.pi**2 * 0.5**0.5), rel=5e-3)


def test_a_gaussian_line_keeps_the_weight_of_undamped_branches(cold):
    edges = np.linspace(-20, 60, 81)
    sharp, broad = (cold.rf_ejection(omega_edges=edges, width=width) for width in (0, 1.5))
    assert broad[:70] == pytest.approx(gaussian_filter1d(sharp, 1.5)[:70], abs=0.02 * broad.max())


def test_what_diverges_for_pairs_at_rest_is_refused(cold):
    for ask in (
        lambda: cold.pair_keldysh([0], omega_edges=[-1, 1]),
        lambda: cold.pair_spectral([0], omega_edges=[0, 1]),
        lambda: cold.pair_green_tau([0], [0.5]),
        lambda: cold.pair_green_matsubara([0], [0]),
        lambda: cold.goldstone_mode([0]),
    ):
        with pytest.raises(ValueError, match="give momenta"):
            ask()
    # The two poles' weights differ by a finite amount, so a cell that holds both has a limit.
    at_rest, slow = cold.pair_spectral([0, 0.05], omega_edges=[-1, 1])[:, 0]
    assert at_rest == pytest.approx(slow, rel=0.02)


def test_the_tables_hold_every_entry_and_every_pole(cold):
    tables = cold.tables()
    assert all(np.isfinite(values).all() for values in vars(tables).values())
    edges, rows = np.append(tables.omega - 0.125, tables.omega[-1] + 0.125), [1, 20, 36]
    for name in ("anomalous_spectral", "pair_spectral"):
        want = getattr(cold, name)(tables.p[rows], omega_edges=edges)
        assert getattr(tables, name)[rows] == pytest.approx(want, abs=1e-3 * want.max())


def test_a_stored_or_pickled_superfluid_gives_the_same_numbers(warm):
    for read in (Solution.from_state(*warm.state()), pickle.loads(pickle.dumps(warm))):
        assert read.summary() == warm.summary()
        for name in ("anomalous_self_energy", "anomalous_pair_self_energy", "pair_spectral", "anomalous_green_tau"):
            assert np.array_equal(getattr(read, name)([0.3, 2], [0.2, 0.9]), getattr(warm, name)([0.3, 2], [0.2, 0.9]))


def test_a_normal_gas_names_the_request_that_has_anomalous_spectra(solved):
    with pytest.raises(ValueError, match='"phase": "superfluid"'):
        solved(2.5).anomalous_spectral([0], [0])
