"""Each prior against the rules of the code that reads it. The rules are restated here from that code's source."""

import json
from pathlib import Path

import numpy as np
import pytest

FORMATS = ["ana_cont", "triqs", "alps", "omegamaxent", "acflow", "alf", "json"]
BETA = 10.0
EVEN = {"min": -8, "max": 8, "points": 801}


@pytest.fixture(scope="module")
def post(server, unitary):
    def post(format, **request):
        body = {"format": format, "p": 1.0, "beta": BETA, "omega": EVEN, **request}
        return server.http.post(f"/v1/solves/{unitary['id']}/prior", json=body)

    return post


@pytest.fixture(scope="module")
def green(server, unitary):
    """-G(p = 1, tau) at tau/beta = 0.3, 0.5, 0.7, which a prior must give back through the code's own kernel."""

    def green(channel):
        quantity = "pair_green_tau" if channel == "pair" else "green_tau"
        body = {"quantity": quantity, "p": [1.0], "tau": (TAU / BETA).tolist()}
        return -np.array(server.http.post(f"/v1/solves/{unitary['id']}/evaluate", json=body).json()["values"][0])

    return green


TAU = BETA * np.array([0.3, 0.5, 0.7])


def columns(response):
    assert response.status_code == 200, response.text
    if response.headers["content-type"] == "application/json":
        return np.array(response.json()["omega"]), np.array(response.json()["model"])
    return np.loadtxt(response.text.splitlines(), unpack=True)


def fermionic_kernel(omega):
    return np.exp(-TAU[:, None] * omega - np.logaddexp(0, -BETA * omega))


def omega_coth(omega):
    return np.divide(omega, np.tanh(BETA * omega / 2), out=np.full_like(omega, 2 / BETA), where=omega != 0)


@pytest.mark.parametrize("channel", ["fermion", "pair"])
@pytest.mark.parametrize("format", FORMATS)
def test_the_codes_own_kernel_turns_the_model_back_into_the_green_function(post, green, format, channel):
    omega, model = columns(post(format, channel=channel, omega=EVEN | {"points": 3201}))
    if channel == "pair" and format in ("omegamaxent", "acflow", "alf"):  # these take bosons as A/omega
        model = model * omega_coth(omega)
    if format == "alf":  # XKER_p and XKER_pp hold 1/pi
        model = model / np.pi
    assert np.trapezoid(fermionic_kernel(omega) * model, omega) == pytest.approx(green(channel), rel=5e-3)


@pytest.mark.parametrize("format", ["ana_cont", "triqs"])
def test_python_codes_get_the_users_own_mesh_bit_for_bit_and_an_unnormalised_model(post, format):
    mesh = 0.3 * np.tan(np.linspace(-1.4, 1.4, 101))
    response = post(format, omega=mesh.tolist())
    omega, model = columns(response)
    assert np.array_equal(omega, mesh)
    assert np.trapezoid(model, omega) + float(response.headers["X-Weight-Outside"]) == pytest.approx(1, abs=1e-6)


def test_alps_gets_no_blank_line_and_a_positive_model_over_its_whole_window(post):
    """TabFunction, src/default_model.cpp: a line is a comment only if # comes first, and any other is a point."""
    lines = post("alps", omega={"min": -0.7, "max": 1 / 3, "points": 50}).text.split("\n")
    assert lines.pop() == ""
    rows = np.array([[float(word) for word in line.split()] for line in lines if line[:1] != "#"])
    assert rows.shape == (50, 2)
    assert rows[0, 0] <= -0.7 and rows[-1, 0] >= 1 / 3
    assert rows[:, 1].min() > 0


def test_acflow_gets_its_own_mesh_in_the_first_lines_split_by_spaces(post):
    """build_file_model, src/model.jl: line i is point i, to 1e-6."""
    response = post("acflow", omega={"min": -7, "max": 9, "points": 301})
    rows = np.array([[float(word) for word in line.split(" ")] for line in response.text.splitlines()])
    assert np.abs(rows[:, 0] - np.linspace(-7, 9, 301)).max() < 1e-6
    assert "model.inp" in response.headers["Content-Disposition"]


def test_alf_gets_ndis_rows_that_start_one_step_above_om_st(post):
    """Max_SAC.F90 and Set_default: row n stands for Om_st + n Dom, and channel P sums pi A to pi."""
    response = post("alf", omega={"min": -8, "max": 8, "points": 400})
    rows = np.array([[float(word) for word in line.split()] for line in response.text.splitlines()])
    assert rows[:, 0] == pytest.approx(-8 + 0.04 * np.arange(1, 401))
    assert rows[:, 1].sum() * 0.04 == pytest.approx(np.pi * (1 - float(response.headers["X-Weight-Outside"])), 1e-5)
    assert 'filename="Default"' in response.headers["Content-Disposition"]
    assert "even" in post("alf", omega=[-1, 0, 0.1, 1]).json()["error"]["message"]


def end_gaussian(omega, model):
    """Centre and C1 of exp(-(omega - centre)^2/C1) through three points."""
    curvature, slope, _ = np.polyfit(omega - omega[1], np.log(model), 2)
    return omega[1] - slope / (2 * curvature), -1 / curvature


OMEGAMAXENT_MESHES = [
    *({"min": -8, "max": 8, "points": points} for points in (9, 300, 801, 1000)),
    {"min": -0.3, "max": 0.1, "points": 77},
    {"min": -100, "max": 100, "points": 2001},
    np.sinh(np.linspace(-3, 3, 101)).tolist(),
]


@pytest.mark.parametrize("channel", ["fermion", "pair"])
@pytest.mark.parametrize("mesh", OMEGAMAXENT_MESHES)
def test_omegamaxent_can_continue_both_ends_by_a_gaussian(post, mesh, channel):
    """set_default_model, cpp/OmegaMaxEnt_data.cpp."""
    response = post("omegamaxent", omega=mesh, channel=channel)
    omega, model = columns(response)
    assert "#" not in response.text and model.min() > 0 and np.diff(omega).min() > 0
    assert (omega[0], omega[-1]) == ((mesh[0], mesh[-1]) if isinstance(mesh, list) else (mesh["min"], mesh["max"]))
    a, b, c = omega[:3]
    with np.errstate(divide="ignore"):
        assert (2 * a * c - a * b - b * c) / (a - 2 * b + c) < a  # or the file is taken for the code's own output
    assert model[1] > model[0] and model[-2] > model[-1]
    for end, ends in ((0, slice(None, 3)), (-1, slice(-3, None))):
        centre, spread = end_gaussian(omega[ends], model[ends])
        assert omega[0] < centre < omega[-1]
        assert 0 < (omega[end] - centre) ** 2 / spread < 700


@pytest.mark.parametrize("format", FORMATS)
def test_provenance_is_in_a_header_and_in_comments_where_they_are_allowed(post, unitary, format):
    response = post(format)
    provenance = json.loads(response.headers["X-Provenance"])
    assert (provenance["solve_id"], provenance["request"]) == (unitary["id"], unitary["request"])
    assert provenance["beta"] == BETA and provenance["solver_version"] and provenance["units"]
    assert (unitary["id"] in response.text) == (format in ("ana_cont", "triqs", "alps", "json"))
    assert "X-Warning" not in response.headers


@pytest.mark.parametrize("channel", ["fermion", "pair", "dos"])
@pytest.mark.parametrize("window", [(-500, 500), (0.01, 0.011), (-900, -800)], ids=["wide", "narrow", "far off"])
def test_huge_and_tiny_windows_give_a_finite_positive_model(post, channel, window):
    response = post("acflow", channel=channel, omega={"min": window[0], "max": window[1], "points": 41})
    _, model = columns(response)
    assert np.isfinite(model).all() and model.min() > 0
    lost = float(response.headers["X-Weight-Outside"])
    assert (lost < 5e-3) if window == (-500, 500) else (0.95 < lost <= 1 and "widen" in response.headers["X-Warning"])


def test_the_density_of_states_gives_back_the_density(post, unitary):
    omega, model = columns(post("json", channel="dos", p=None, omega={"min": -30, "max": 3, "points": 661}))
    occupied = np.trapezoid(model * np.exp(-np.logaddexp(0, BETA * omega)), omega)
    # n(p) = C/p^4 sits at omega = -p^2, so the window misses the momenta past p^2 = 300 T.
    tail = unitary["result"]["contact"] / (2 * np.pi**2 * np.sqrt(300))
    assert occupied + tail == pytest.approx(unitary["result"]["densities"][0], rel=1e-2)


def test_p_over_kF_stands_in_for_p(post, unitary):
    k_F = unitary["result"]["T_over_TF"] ** -0.5
    assert columns(post("json", p=None, p_over_kF=0.5))[1] == pytest.approx(columns(post("json", p=0.5 * k_F))[1])


@pytest.mark.parametrize(
    ("request_", "word"),
    [
        ({"p_over_kF": 1}, "either p or p_over_kF"),
        ({"p": None, "p_over_kF": 1000}, "p_over_kF"),
        ({"omega": [0, 2, 1]}, "2.0 is followed by 1.0"),
        ({"omega": {"min": 1, "max": -1, "points": 5}}, "min must lie below max"),
        ({"omega": {"min": -1, "max": 1, "points": 10**9}}, "points"),
        ({"beta": 0}, "beta"),
        ({"broadening": -1}, "broadening"),
        ({"channel": "pair", "kernel": "bosonic"}, "fermionic"),
        ({"colour": "red"}, "colour"),
    ],
)
def test_a_wrong_request_is_refused_by_name(post, request_, word):
    response = post("alps", **request_)
    assert response.status_code == 422 and word in response.json()["error"]["message"]


@pytest.mark.parametrize("name", ["model.nc", "model.NPZ", "model.xlsx", "model.h5", "model.png"])
def test_a_prior_is_not_written_under_a_name_that_promises_no_text(run, unitary, name):
    refused = run("prior", unitary["id"], "--format", "alps", "--p", "1", "-o", name)
    assert refused.code == 2 and "a prior is a text file" in refused.err and not Path(name).exists()


def test_the_vacuum_pair_of_a_dense_gas_is_refused_as_a_prior(server):
    solve = server.solve(beta_mu=1, inv_a=0, theory="virial")
    response = server.http.post(f"/v1/solves/{solve['id']}/prior", json={"channel": "pair", "p": 0, "omega": [-5, 5]})
    assert response.status_code == 422 and "not causal" in response.json()["error"]["message"]
