"""Tables as labs keep them: their own units, more columns than a gas needs, remarks, and a bad row."""

import io
import json
import re

import pandas as pd
import pytest
from pytest import approx

from lwclient import InvalidRequestError
from lwclient.readers import FileFormatError, read_table

LITHIUM = {"atom": "6Li"}
QUICK = ("--accuracy", "draft", "--no-spectra")
NK_PER_KHZ, A0_IN_NM = 47.99243, 0.05291772


def read(text, columns=None, carry=(), **base):
    table = read_table(text.encode(), columns, base=base, carry=carry)
    return table.rows[0].request, list(table.carried)


@pytest.mark.parametrize(
    ("heading", "field", "value"),
    [
        *((it, "T_nK", 2000) for it in ("T (μK)", "T_uK", "Temp [µK]", "T/uK", "temperature in uK", "(uK) T", "uK_T")),
        ("T (kHz)", "T_nK", 2 * NK_PER_KHZ),
        *((it, "EF_kHz", 2e-3) for it in ("E_F (Hz)", "EF/h [Hz]", "Fermi energy, Hz", "$E_\\mathrm{F}$ (Hz)")),
        ("EF_MHz", "EF_kHz", 2000),
        ("T_F (uK)", "EF_kHz", 2000 / NK_PER_KHZ),
        ("a (nm)", "a_a0", 2 / A0_IN_NM),
        *((it, "a_a0", 2000) for it in ("a (1000 a0)", "a_s [10^3 a_B]", "a (10³ a₀)")),
        *((it, "B_G", 2) for it in ("B (G)", "B_gauss", "Bfield [G]", "Magnetic field (Gauss)")),
        ("B (mT)", "B_G", 20),
        *((it, "n_per_um3", 2) for it in ("n (10^12 cm^-3)", "n (10¹² cm⁻³)", "density [1e18/m^3]")),
    ],
)
def test_a_unit_is_understood_wherever_it_stands(heading, field, value):
    role = {"B_G": "a_a0", "n_per_um3": "EF_kHz"}.get(field, field)
    request, carried = read("T_nK;EF_kHz;a_a0\n2;2;2\n".replace(role, heading))
    assert (request[field], len(request), carried) == (approx(value, rel=1e-6), 3, [])


def test_units_may_stand_in_a_line_of_their_own():
    request, _ = read("T\tE F\ta\tshot\nuK\t[kHz]\ta0\t\n0.2\t12\t-8000\t7\n")
    assert request == {"T_nK": 200, "EF_kHz": 12, "a_a0": -8000}
    assert read("T (uK),EF_kHz,a (a0)\nuK,(kHz),-\n0.2,12,-8000\n")[0] == request
    with pytest.raises(FileFormatError, match="line 2"):
        read("T (uK),EF_kHz,a (a0)\nnK,-,-\n200,12,-8000\n")


@pytest.mark.parametrize("heading", ["E_F", "EF/hbar (kHz)", "EF (eV)", "E_F (rad/s)"])
def test_an_energy_without_a_known_unit_is_not_guessed(heading):
    with pytest.raises(FileFormatError, match=r"resembles EF_kHz.*--columns"):
        read(f"T (nK),{heading},a (a0)\n1,2,3\n")


@pytest.mark.parametrize(
    ("header", "base", "fields", "carried"),
    [
        ("T/TF,Edot", {"inv_kFa": 0}, "T_over_TF", "Edot"),
        ("T (nK),E_F (kHz),a (a0),mu,bg", {}, "T_nK EF_kHz a_a0", "mu bg"),
        ("T (nK),E_F (kHz),bg", {"inv_kFa": 0}, "T_nK EF_kHz", "bg"),
        ("T/TF,EF_kHz,a_a0", LITHIUM, "T_over_TF EF_kHz a_a0", ""),
        ("T/TF,EF_kHz,1/kFa", LITHIUM, "T_over_TF EF_kHz inv_kFa", ""),
        ("T/TF,EF/kHz,a/a0", {"inv_kFa": 0}, "T_over_TF", "EF/kHz a/a0"),
        ("T_nK,EF_kHz,B/G", {"a_a0": 900}, "T_nK EF_kHz", "B/G"),
        ("T_nK,EF_kHz,B/G,a/nm,TF/nK,N", {}, "T_nK EF_kHz a_a0", "B/G TF/nK N"),
        ("T_nK,B_G,N,V/um3", {}, "T_nK B_G atom_number volume_um3", ""),
        ("T_nK,B_G,N,fx/Hz,fy/Hz,fz/kHz", {}, "T_nK B_G atom_number trap_x_Hz trap_y_Hz trap_z_Hz", ""),
        ("T_nK,B_G,EF_kHz,fz/kHz", {"dimension": 2}, "T_nK B_G EF_kHz trap_z_Hz", ""),
        ("B_G,shot", {"T_nK": 200, "EF_kHz": 12}, "B_G", "shot"),
    ],
)
def test_a_column_counts_only_where_the_gas_needs_it(header, base, fields, carried):
    request, own = read(f"{header}\n{re.sub('[^,]+', '1', header)}\n", **base)
    assert (list(request), own) == (fields.split(), carried.split())


@pytest.mark.parametrize("cell", ["1-3", "13", "|1>|3>", "1–3", "03-Jan", "1. Mrz", "2024-03-01"])  # noqa: RUF001
def test_a_mixture_is_known_even_after_a_spreadsheet_has_made_a_date_of_it(cell):
    assert read(f"T (nK),E_F (kHz),B (G),mixture\n200,12,690,{cell}\n")[0]["mixture"] == "1-3"


def test_a_flag_chooses_among_columns_or_says_what_they_hold():
    two = "T/TF,betamu,polarization\n0.5,0.3,0.1\n"
    with pytest.raises(FileFormatError, match="--columns 'T/TF' or --columns 'betamu'"):
        read(two, inv_kFa=0)
    for columns in ("T/TF", "T_over_TF", "T/TF,mu,polarization"):
        assert read(two, columns, inv_kFa=0)[0] == {"T_over_TF": 0.5, "polarization": 0.1}
    assert read(two, "betamu") == ({"beta_mu": 0.3}, ["your_T/TF", "your_polarization"])
    named = read("run 7\nTemp,EF,field\n0.2,0.012,750\n", "Temp=T (uK),EF=E_F (MHz),field=B_G")
    assert named == ({"T_nK": 200, "EF_kHz": 12, "B_G": 750}, [])
    assert read("T/TF,1/kFa,phase,tol\n1,0,0.3,1\n", carry=["phase", "tol"])[1] == ["your_phase", "tol"]
    with pytest.raises(FileFormatError, match="no column 'tmp'"):
        read(two, "tmp=T/TF")


@pytest.mark.parametrize("mark", [",", ";", "\t", " ", ",,,"])
def test_a_remark_in_the_margin_is_carried(mark):
    table = read_table(f"T/TF,1/kFa\n0.5,0\n0.7,0{mark}laser unlocked\n".replace(",", mark[0]).encode())
    assert [row.request["T_over_TF"] for row in table.rows] == [0.5, 0.7]
    assert table.carried == {"remark": ["", "laser unlocked"]}


def test_a_remark_between_rows_is_passed_over_and_mentioned():
    table = read_table(b"Temperature (nK)  Fermi energy (kHz)  a (a0)\n90 12 900\nlaser relocked here\n95 12 900\n")
    assert [row.request["T_nK"] for row in table.rows] == [90, 95] and "line 3" in table.notes[0]


@pytest.mark.parametrize(
    "rows",
    [
        "name,T/TF,1/kFa,note\nrun 3, 4,0.5,0,bad",
        "T/TF,1/kFa\n0,7,0,bad",
        "T/TF,1/kFa,note\n1,5,0,bad",
        "T/TF;1/kFa\n1;0;0,5",
    ],
)
def test_a_number_that_was_split_is_no_remark(rows):
    with pytest.raises(FileFormatError, match="header ends"):
        read(rows)


def test_the_command_says_how_it_read_a_table_of_fields_and_takes_its_results_back(run, tmp_path):
    (log := tmp_path / "log.csv").write_text("T/TF,E_F (Hz),B (G)\n0.9,12000,750\n0.9,12000,900\n")
    assert "needs the mixture" in run("sweep", str(log), "--atom", "6Li").err
    done = run("sweep", str(log), "--atom", "6Li", "--mixture", "1-2", *QUICK, "-o", "first.csv")
    assert "'T/TF' is T_over_TF; 'E_F (Hz)' is EF_kHz, converted from Hz; 'B (G)' is B_G" in done.err
    rows = pd.read_csv("first.csv")
    assert list(rows.lab_a_a0) == approx([3515.7, -7739.0], rel=1e-3)  # Zuern et al., PRL 110, 135301 (2013)
    assert list(rows.T_nK) == approx([0.9 * 12 * NK_PER_KHZ] * 2)
    assert run("sweep", "first.csv", "-o", "second.csv").code == 0
    assert list(pd.read_csv("second.csv").id) == list(rows.id)


def test_a_bad_row_can_fail_alone(client):
    table, quick = b"T/TF,1/kFa,shot\n0.01,0,a\n0.5,0,b\nnan,0,c\n0.5,,d\n", {"accuracy": "draft", "spectra": False}
    with pytest.raises(FileFormatError, match=r"line 4.*--keep-going"):
        client.sweep(table, **quick)
    with pytest.raises(InvalidRequestError, match=r"(?s)line 2.*--keep-going"):
        client.sweep(table[:33], **quick)
    sweep = client.sweep(table, keep_going=True, **quick)
    rows = pd.read_csv(io.StringIO(client.get_sweep(sweep.id).csv()))
    assert list(rows.status) == ["failed", "succeeded", "failed", "failed"] and list(rows.shot) == list("abcd")
    assert (rows.T_over_TF[0], rows.error_code[0], sweep.record["lost"]) == (0.01, "invalid_request", 0)
    assert list(sweep.dataset().contact.notnull()) == [False, True, False, False]
    with pytest.raises(InvalidRequestError, match=r"from 0\.02"):
        sweep[0]


def test_a_table_sent_over_http_takes_the_same_options(server, client):
    table = "T/TF,βμ,1/kFa,phase,accuracy,spectra\n0.5,1,0,7,draft,no\n0.01,1,0,8,draft,no\n".encode()
    options = {"columns": "T/TF", "carry": "phase", "keep_going": True}
    sent = server.http.post("/v1/sweeps", params=options, content=table, headers={"Content-Type": "text/csv"})
    assert json.loads(sent.headers["X-Columns"])["T/TF"] == "T_over_TF"
    assert [row["status"] for row in client.get_sweep(sent.json()["id"]).wait().table()] == ["succeeded", "failed"]


def test_no_invalid_point_spoils_the_table(server, client):
    good = {"T_over_TF": 0.5, "inv_kFa": 0, "accuracy": "draft", "spectra": False}
    bad = [7, {}, {"\ud800": 1}, good | {"atom": ["x"]}, {"T_nK": 10**400}, good | {"dimension": 2, "inv_kFa": -1}]
    sent = server.http.post("/v1/sweeps", content=json.dumps({"points": [good, *bad], "keep_going": True}))
    sweep = client.get_sweep(sent.json()["id"]).wait()
    assert list(sweep.dataset().status) == ["succeeded"] + ["failed"] * len(bad)
    assert len(sweep.csv().splitlines()) == len(bad) + 2
