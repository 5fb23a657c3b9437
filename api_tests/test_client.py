"""The Python client against the real service, and on this machine alone."""

import numpy as np
import pandas as pd
import pytest
import xarray as xr

import lwclient
from api_tests.harness import new_request, slow_request
from lwclient import Client

T_OVER_TF = {1: 0.3199, 2: 0.1961}  # at unitarity, by beta mu: Haussmann, Rantner, Cerrito and Zwerger (2007)


@pytest.fixture(scope="module")
def client(either):
    return either.client


@pytest.fixture(scope="module")
def solve(client):
    return client.solve(beta_mu=np.float64(1), inv_a=np.int64(0), accuracy="draft")


@pytest.fixture(scope="module")
def sweep(client):
    return client.sweep(vary={"beta_mu": np.array([1, 3, 2])}, inv_a=0, accuracy="draft")


def test_a_solve_gives_the_published_temperature(solve, client):
    assert solve.result["T_over_TF"] == pytest.approx(T_OVER_TF[1], rel=3e-3)
    assert solve.mu_over_EF == pytest.approx([T_OVER_TF[1]] * 2, rel=3e-3)
    assert solve.id in [found.id for found in client.solves(status="succeeded", beta_mu_min=1, beta_mu_max=1)]


def test_the_dataset_is_the_one_that_xarray_opens_where_it_is_stored(solve, client):
    (place,) = (
        client.folder.glob(f"store/solves/{solve.id}/*/dataset.zarr") if solve.is_local else [f"{solve.url}/zarr"]
    )
    xr.testing.assert_identical(solve.dataset(), xr.open_zarr(place).load())


def test_fermi_units_keep_the_sum_rule_and_make_the_density_a_constant(solve):
    data = solve.dataset("fermi")
    assert data.spectral.sel(spin="up").isel(p=0).integrate("omega") == pytest.approx(1, abs=5e-3)
    assert data.omega.attrs["units"] == "E_F"
    p = np.concatenate([np.linspace(0, 3, 121), np.linspace(3.1, 8, 50)])
    inside = np.trapezoid(p**2 * solve.evaluate("occupation", p=p, units="fermi"), p)
    assert inside + solve.result["contact_over_kF4"] / 8 == pytest.approx(1 / 3, rel=5e-3)


def test_fermi_units_keep_both_dyson_equations(solve):
    p, omega = np.array([0.5, 1.0]), np.array([-0.7, 0.3, 2.0])
    sigma = solve.evaluate("self_energy", p=p, omega=omega, units="fermi")
    green = 1 / (omega + solve.mu_over_EF[0] - p[:, None] ** 2 - sigma)
    assert solve.evaluate("spectral", omega=omega, p=p, units="fermi") == pytest.approx(-green.imag / np.pi)
    pair = -1 / solve.evaluate("pair_self_energy", p=p, omega=omega, units="fermi")
    assert solve.evaluate("pair_spectral", p=p, omega=omega, units="fermi") == pytest.approx(-pair.imag / np.pi)


def test_fermi_units_keep_the_limits_of_the_imaginary_axis(solve):
    beta = 1 / solve.result["T_over_TF"]
    assert solve.evaluate("green_tau", p=1, tau=[0, beta], units="fermi").sum() == pytest.approx(-1, abs=3e-3)
    green = solve.evaluate("green_matsubara", p=1, n=500, units="fermi")
    assert green * 1j * 1001 * np.pi / beta == pytest.approx(1, abs=1e-2)


def test_the_rf_spectrum_has_the_contact_tail_in_fermi_units(solve):
    """I = C omega^(-3/2)/(4 pi^2 sqrt(m)), with m = 1/2."""
    tail = solve.result["contact_over_kF4"] * 200**-1.5 * np.sqrt(2) / (4 * np.pi**2)
    assert solve.evaluate("rf_ejection", omega=200, units="fermi") == pytest.approx(tail, rel=0.05)


def test_occupied_and_empty_spectra_add_up_to_the_whole(solve):
    p, energy = 0.8, np.array([-1.0, 0.2, 1.5])
    probe = energy - p**2 + solve.mu_over_EF[0]
    empty = solve.evaluate("rf_injection", p=p, omega=probe, units="fermi")
    occupied = solve.evaluate("photoemission", p=p, omega=energy, units="fermi")
    assert empty + occupied == pytest.approx(solve.evaluate("spectral", p=p, omega=energy, units="fermi"))


def test_a_fast_fermion_peaks_at_its_free_energy(solve):
    peaks = solve.evaluate("peaks", p=[4.0, 5.0], units="fermi")
    assert peaks["position"] + solve.mu_over_EF[0] == pytest.approx([16, 25], rel=0.02)


def test_a_sweep_is_one_dataset_in_the_order_given_with_gaps_for_failed_points(sweep, solve):
    data = sweep.dataset()
    assert list(data.error_code.values) == ["", "superfluid", ""]
    assert data.T_over_TF.values[[0, 2]] == pytest.approx(list(T_OVER_TF.values()), rel=3e-3)
    assert data.spectral.dims == ("point", "spin", "p", "omega")
    assert np.array_equal(data.spectral[0], solve.array("spectral"))
    assert data.spectral[1].isnull().all() and data.spectral[2].notnull().all()


def test_a_sweep_in_fermi_units_puts_all_points_on_one_grid(sweep):
    data = sweep.dataset("fermi", arrays=["spectral"], p=[1], omega=np.linspace(-30, 60, 181)).isel(point=[0, 2])
    assert data.spectral.integrate("omega").values == pytest.approx(np.ones((2, 2, 1)), abs=1e-2)
    assert data.density_up.values == pytest.approx([1 / (6 * np.pi**2)] * 2)


def test_a_superfluid_point_raises_with_the_critical_value(sweep):
    with pytest.raises(lwclient.SuperfluidError) as failure:
        sweep[1].wait()
    assert failure.value.beta_mu_c == pytest.approx(2.6578, abs=0.02)  # where the published normal branch ends


def test_server_errors_are_typed_and_carry_the_servers_words(client, solve):
    with pytest.raises(lwclient.InvalidRequestError, match=r"inv_a.*-9 to 6"):
        client.solve(beta_mu=1, inv_a=7)
    with pytest.raises(lwclient.InvalidRequestError, match="beta_mu"):
        client.solve(beta_mu=float("nan"), inv_a=0)
    with pytest.raises(lwclient.NotFoundError):
        client.get("0" * 32)
    with pytest.warns(lwclient.PriorWarning, match="outside the window"):
        solve.prior(p=0, omega=[0, 0.1])


def test_a_timeout_leaves_the_solve_running_until_it_is_cancelled(client):
    solve = client.submit(**slow_request())
    with pytest.raises(TimeoutError):
        solve.wait(timeout=0.1)
    with pytest.raises(lwclient.NotReadyError):
        solve.dataset()
    with pytest.raises(lwclient.CancelledError):
        solve.cancel().wait()


def test_a_value_out_of_range_is_traced_to_its_cell_and_nothing_is_submitted(client):
    with pytest.raises(lwclient.InvalidRequestError, match=r"line 4, column 2 \(1/a\), value '7,5'"):
        client.sweep(b"Scan\nbeta_mu;1/a\n-7,123;0\n1;7,5\n")
    assert list(client.solves(beta_mu_min=-7.124, beta_mu_max=-7.122)) == []


def test_a_wrong_key_is_refused(guarded):
    with pytest.raises(lwclient.UnauthorizedError):
        next(Client(guarded.url, api_key="wrong").solves())
    assert list(Client(guarded.url, api_key=guarded.keys["bob"]).solves(owner="nobody")) == []


def test_a_result_shows_itself_in_a_line_and_in_a_table_and_is_drawn_and_saved_in_one_call(solve, tmp_path):
    assert repr(solve) == f"<Solve {solve.id}: T/T_F = 0.3199, 1/(k_F a) = 0, normal, draft accuracy met>"
    assert "(2mT)^2</td>" in solve._repr_html_()
    figure = solve.plot(quantity="occupation")
    assert figure.axes[0].lines[0].get_ydata()[0] == pytest.approx(solve.evaluate("occupation", p=0))
    assert figure._repr_png_().startswith(b"\x89PNG")
    with pytest.raises(lwclient.InvalidRequestError, match='"transport": true'):
        solve.plot("transport")
    solve.save(tmp_path / "gas.nc", units="fermi")
    xr.testing.assert_equal(xr.load_dataset(tmp_path / "gas.nc"), solve.dataset("fermi"))


def test_a_data_frame_is_a_table_and_its_own_columns_stay_text(client, sweep):
    frame = pd.DataFrame({"mu/T": [1, 2], "1/a": 0.0, "max_iterations": np.nan, "run": ["<b>a</b>", None]})
    found = client.sweep(frame, accuracy="draft")
    assert found.record["solves"] == sweep.record["solves"][::2]
    assert [row["run"] for row in found.table()] == ["<b>a</b>", ""]
    assert "&lt;b&gt;a" in found._repr_html_() and repr(found) == f"<Sweep {found.id}: 2 succeeded>"
    assert client.sweep(pd.DataFrame(found.table())).record["solves"] == found.record["solves"]


def test_a_deleted_solve_is_gone_until_it_is_asked_for_again(client):
    solve = client.solve(**(request := new_request(spectra=False)))
    solve.delete()
    with pytest.raises(lwclient.NotFoundError, match="deleted"):
        client.get(solve.id)
    assert client.solve(**request).result["contact"] == pytest.approx(solve.result["contact"], rel=1e-3)
