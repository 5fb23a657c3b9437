"""The two-dimensional gas through the API, the client, the command line, the priors and the page."""

import io
import math
import re

import numpy as np
import pandas as pd
import pytest
from playwright.sync_api import expect
from pytest import approx

from api_tests.browser import Tab, chromium, needs_browser
from lwclient import InvalidRequestError, PriorWarning, TheoryWarning
from lwclient.readers import FileFormatError, read_sweep_table

PLANE = {"dimension": 2, "accuracy": "draft"}
COLD = {"T_over_TF": 0.12, "ln_kFa": 1.1, **PLANE}  # just below T_F/8
CONTACT_OVER_KF4 = 0.151  # at T/T_F = 0.15 and ln(k_F a) = 1.2, from a separate imaginary-time solver


@pytest.fixture(scope="module")
def dilute(client):
    return client.solve(beta_mu=-7, beta_eb=1, **PLANE)


@pytest.fixture(scope="module")
def cold(client):
    with pytest.warns(TheoryWarning, match="BKT"):
        return client.solve(**COLD)


@pytest.mark.parametrize(
    ("gas", "reason"),
    [
        ({"beta_mu": 0, "inv_a": -1, **PLANE}, "any attraction binds a pair, so inv_a must be from 0.1 to 3, not -1"),
        ({"beta_mu": 0, "beta_eb": 100, **PLANE}, "beta_eb must be from 0.02 to 18, not 100"),
        ({"T_over_TF": 1, "inv_kFa": 0, **PLANE}, "give ln_kFa, or a positive inv_kFa"),
        ({"T_over_TF": 1, "ln_kFa": 5, **PLANE}, "ln_kFa = 5 (inv_kFa = 0.006738) lies outside"),
        ({"T_over_TF": 1, "ln_kFa": 1, "inv_kFa": 1, **PLANE}, "exactly one of inv_kFa and ln_kFa"),
        ({"T_over_Tc": 2, "ln_kFa": 1, **PLANE}, "T_over_Tc makes no sense in two dimensions"),
        ({"T_over_TF": 1, "ln_kFa": 1}, "ln_kFa needs dimension 2"),
    ],
)
def test_a_request_that_makes_no_sense_in_its_dimension_is_refused_with_the_reason(client, gas, reason):
    with pytest.raises(InvalidRequestError, match=re.escape(reason)):
        client.submit(**gas)


def test_a_gas_by_density_has_the_numbers_of_two_dimensions(client):
    solve = client.solve(T_over_TF=0.15, ln_kFa=1.2, spectra=False, **PLANE)
    assert solve.id == client.submit(T_over_TF=0.15, inv_kFa=math.exp(-1.2), spectra=False, **PLANE).id
    result = solve.result
    assert [result["ln_kFa"], result["beta_eb"]] == approx([1.2, 2 * math.exp(-2.4) / 0.15], rel=2e-3)
    assert result["contact_over_kF4"] == approx(CONTACT_OVER_KF4, rel=0.01)
    anomaly = result["pressure_over_nEF"] - result["energy_over_nEF"]
    assert result["scale_anomaly_over_nEF"] == approx(anomaly, rel=2e-3)


def test_fermi_units_and_priors_count_areas(dilute):
    """Free fermions have the flat density of states 1/(4 pi), and k_F^2 = 2 pi n."""
    assert dilute.evaluate("dos", omega=[10 / dilute.k_F**2], units="fermi") == approx([1 / (4 * np.pi)], rel=0.01)
    edges = np.array([-30, -1, 1, 60]) / dilute.k_F**2
    rf = dilute.evaluate("rf_ejection", omega_edges=edges, units="fermi")
    assert rf @ np.diff(edges) == approx(1 / (4 * np.pi), rel=0.01)
    assert [dilute.dataset(units).dos.units for units in ("thermal", "fermi")] == ["(2mT)/T", "k_F^2/E_F"]
    prior = dilute.prior(channel="dos", hopping=2, filling=1e-4)
    assert prior.provenance["fermi_momentum"] == approx(math.sqrt(2 * np.pi * 1e-4))
    assert prior.provenance["gas"]["dimension"] == 2
    assert np.median(prior.model[prior.omega > prior.omega[-1] / 2]) == approx(1 / (4 * np.pi * 2), rel=0.01)


def test_seeds_filters_and_tables_keep_the_dimensions_apart(client):
    table = b"dimension;mu/T;1/a;T/TF;ln(k_F a_2D);accuracy;spectra\n" + b"".join(
        row + b";draft;no\n" for row in (b"3;-5;2,0625;;", b"2;-5;2,0625;;", b"2;-5,1;2,0625;;", b"2;;;3;0,25")
    )
    sweep = client.sweep([row.request for row in read_sweep_table(table)])
    rows = sweep.table()
    assert [(row["dimension"], row["status"]) for row in rows] == [(it, "succeeded") for it in (3, 2, 2, 2)]
    assert [rows[0]["beta_eb"], rows[1]["beta_eb"], rows[3]["ln_kFa"]] == [None, 2 * 2.0625**2, 0.25]
    for row in rows:
        assert not row["warm_start"] or client.get(row["warm_start"]).result["dimension"] == row["dimension"]
    later = client.solve(beta_mu=-5.05, inv_a=2.0625, spectra=False, **PLANE)
    assert later.result["warm_start"] in (rows[1]["id"], rows[2]["id"])

    def listed(**filters):
        return {solve.id for solve in client.solves(**filters)}

    ids = [row["id"] for row in rows]
    assert listed(inv_a_min=2.0625, inv_a_max=2.0625) == {ids[0]}
    assert listed(inv_a_min=2.0625, inv_a_max=2.0625, dimension=2) == {*ids[1:3], later.id}
    assert listed(ln_kFa_min=0.25, ln_kFa_max=0.25) == {ids[3]}
    assert listed(dimension=3) & {*ids} == {ids[0]}
    assert sweep.dataset("fermi").density_up.values == approx([1 / (6 * np.pi**2), *[1 / (4 * np.pi)] * 3], rel=2e-3)

    assert [client.submit(**row.request).id for row in read_sweep_table(sweep.csv().encode())] == ids
    edited = pd.read_csv(io.StringIO(sweep.csv()))
    edited.loc[3, "ln_kFa"] = 0.5
    with pytest.raises(FileFormatError, match="ln_kFa and inv_kFa name different couplings"):
        read_sweep_table(edited.to_csv(index=False).encode())


def test_the_arrays_of_a_mixed_sweep_name_the_unit_of_each_dimension(client, dilute, unitary):
    data = client.sweep([dilute.request, unitary["request"]]).dataset("fermi", arrays=["dos"], omega=[0, 1])
    assert data.dos.units == "k_F^2/E_F where dimension = 2; k_F^3/E_F where dimension = 3"


def test_the_warning_below_the_bkt_estimate_reaches_sweeps_priors_commands_and_plots(client, cold, run, tmp_path):
    with pytest.warns(TheoryWarning, match="1 of 1 points"):
        assert "BKT" in client.sweep([COLD]).table()[0]["theory_warning"]
    with pytest.warns(PriorWarning, match="BKT"):
        cold.prior(p_over_kF=1, units="fermi")
    flags = ("--dimension", "2", "--T-over-TF", "0.12", "--ln-kFa", "1.1", "--accuracy", "draft")
    assert re.search(r"dimension +2\n.*ln\(k_F a\) +1\.(1|09).*warning +T/T_F", run("solve", *flags).out, re.DOTALL)
    heading, row = run("list", "--ln-kFa", "1.1", "1.1").out.splitlines()
    assert ("ln_kFa" in heading, "inv_kFa" in heading, cold.id in row) == (True, False, True)
    assert run("plot", cold.id, "--kind", "dos", "-o", "dos.svg").code == 0
    drawn = (tmp_path / "dos.svg").read_text()
    assert all(text in drawn for text in (r"\ln(k_Fa)", "BKT", "E_F/k_F^2"))


@needs_browser
def test_the_page_solves_and_draws_a_gas_in_two_dimensions(server, client, cold, unitary):
    with chromium() as browser, Tab(browser, server.url) as tab:
        tab.open().enter("by density", dimension="2", temperature=0.12, inv_kFa=1.1)
        expect(tab["#status-title"]).to_have_text("2D, T/TF = 0.12, ln(kFa) = 1.1")
        expect(tab["#status .caution"]).to_contain_text("BKT")
        assert tab.view()["solve"] == cold.id
        numbers = tab.drawn().numbers()
        expect(tab["#call"]).to_contain_text("client.solve(ln_kFa=1.1, T_over_TF=0.12")
        assert numbers["n/kF2"] + numbers["Eb/EF"] == approx([1 / (2 * np.pi), 2 * math.exp(-2.2)], rel=2e-3)
        lines = tab["#diagram"].evaluate("plot => Object.fromEntries(plot.data.map((it) => [it.name, [it.x, it.y]]))")
        assert "Tc" not in lines
        assert np.interp(0, *lines["BKT"]) == 1 / 8
        assert len(lines["stored"][0]) == len(list(client.solves(dimension=2, status="succeeded", kind="uniform")))

        tab.open(solve=unitary["id"]).drawn()
        expect(tab["#gas [name=dimension]"]).to_have_value("3")
        expect(tab["#gas [name=inv_kFa_name]"]).to_have_value("inv_kFa")
        expect(tab["#diagram .xtitle"]).to_contain_text("1/k")
