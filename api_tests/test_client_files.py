"""Tables and meshes, as spreadsheets, numpy.savetxt and Fortran save them."""

import io

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from lwclient.readers import FileFormatError, read_mesh, read_sweep_table

CLEAN = "T_over_TF,inv_kFa\n0.25,-0.5\n1.5,0.1\n"
POINTS = [{"T_over_TF": 0.25, "inv_kFa": -0.5}, {"T_over_TF": 1.5, "inv_kFa": 0.1}]
MESH = [-1.5, -0.25, 0.0, 0.125, 2.0]


def savetxt(values, **options):
    file = io.BytesIO()
    np.savetxt(file, values, **options)
    return file.getvalue()


def as_bytes(content):
    return content if isinstance(content, bytes) else content.encode()


def requests(content):
    return [row.request for row in read_sweep_table(as_bytes(content))]


ROWS = [[0.25, -0.5], [1.5, 0.1]]
SAME_TABLE = {
    "clean": CLEAN,
    **{name: CLEAN.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32")},
    "code page": "Größen\nT/TF;1/kFa\n0,25;\u20130,5\n1,5;0,1\n".encode("cp1252"),
    "CRLF": CLEAN.replace("\n", "\r\n"),
    "CR": CLEAN.replace("\n", "\r"),
    "tabs": CLEAN.replace(",", "\t"),
    "aligned by tabs": "T/TF\t\t1/kFa\n0.25\t\t-0.5\n1.5\t0.1\n",
    "spaces": CLEAN.replace(",", "   "),
    "semicolons and decimal commas": CLEAN.replace(",", ";").replace(".", ","),
    "tabs and decimal commas": CLEAN.replace(",", "\t").replace(".", ","),
    "spaces and decimal commas": CLEAN.replace(",", " ").replace(".", ","),
    "quoted decimal commas": '"T/TF","1/kFa"\n"0,25","-0,5"\n"1,5","0,1"\n',
    "title": "Scan of T/TF, run 2\n\n" + CLEAN,
    "title in a padded row": "sep=;\nT/TF scan;;\n;;\nT/TF;1/kFa;\n0,250;-0,500;\n;;\n1,500;0,100;\n",
    "comments": "# inv_a = 0 was last week\n# T/TF 1/kFa\n# T/TF is the temperature\n0.25 -0.5 # BCS\n#9 9\n1.5 0.1",
    "letter case and spellings": "t/T_f, 1/(k_F a)\n0.25, \u22120.5\n1.5, +.1\n",
    "savetxt": savetxt(ROWS, header="T/TF 1/kFa"),
    "savetxt, commas in the header only": savetxt(ROWS, header="T/TF,1/kFa"),
    "savetxt, commas in the rows only": savetxt(ROWS, header="T/TF 1/kFa", delimiter=","),
    "Fortran": " ! T/TF  1/kFa\n   2.5D-01  -5.0d-01\n   0.15E+01  1.0D-001\n",
    "two files joined": "T/TF,1/kFa\n0.25,-0.5\n\ufeffT/TF,1/kFa\n1.5,0.1\n",
    "an empty first column": ",T/TF,1/kFa\n,0.25,-0.5\n,1.5,0.1\n",
}


@pytest.mark.parametrize("content", SAME_TABLE.values(), ids=SAME_TABLE)
def test_a_table_gives_the_same_points_however_it_was_saved(content):
    assert requests(content) == POINTS


def test_one_table_can_name_gases_in_every_way_and_set_the_solver():
    table = (
        "βμ;beta_mu_up;beta_mu_down;1/a;beta Eb;T/Tc;1/kFa;Theory;max_iterations;d_omega\n"
        "-3,5;;;;8;;;;;\n"
        ";3;0,5;0;;;;T-matrix;5,0E+01;\n"
        ";;;;;1,1;0;;;0,25\n"
    )
    assert requests(table) == [
        {"beta_mu": -3.5, "beta_eb": 8},
        {"beta_mu": [3, 0.5], "inv_a": 0, "theory": "t_matrix", "max_iterations": 50},
        {"T_over_Tc": 1.1, "inv_kFa": 0, "grid": {"d_omega": 0.25}},
    ]


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("beta_mu,inv_a,remark\n1,0,x\n", ["line 1", "column 3", "'remark'", "unknown column"]),
        ("beta_mu,inv_a,1/a\n1,0,0\n", ["line 1", "column 3", "already"]),
        (",beta_mu,inv_a\n0,1,0\n", ["line 2", "column 1", "no name"]),
        ("title\n\nbeta_mu,inv_a\n1,0\n2,O.5\n", ["line 5", "column 2 (inv_a)", "'O.5'"]),
        ("beta_mu,inv_a\n1,nan\n", ["line 2", "'nan'"]),
        ("beta_mu,inv_a\n1,1e999\n", ["line 2", "too large"]),
        ("beta_mu,inv_a\n1,1_0\n", ["line 2", "'1_0'"]),
        ("beta_mu,inv_a\n1,2-100\n", ["line 2", "'2-100'"]),
        ("beta_mu,inv_a\n1,0\n#N/A,0\n", ["line 3", "'#N/A'"]),
        ("beta_mu,inv_a\n1,0\n2,\n", ["line 3", "column 2", "unitarity"]),
        ("beta_mu,inv_a\n1,5,0\n", ["line 2", "column 3", "decimal commas"]),
        ("beta_mu;inv_a\n1,5\n", ["line 2", "'1,5'", "1 of the header's 2"]),
        ("beta_mu;inv_a\n1,5;0.5\n", ["line 2", "'1,5'", "'0.5'"]),
        ("T/TF\t1/kFa\n1,250\t0\n", ["line 2", "'1,250'", "thousands"]),
        ("beta_mu,1/kFa\n1,0\n", ["line 2", "column 2", "does not go with beta_mu"]),
        ("beta_mu,inv_a,accuracy\n1,0,best\n", ["line 2", "'best'", "draft, standard, fine"]),
        ("accuracy = fine\nbeta_mu,inv_a\n1,0\n", ["line 1", "not applied"]),
        ("2,0\nbeta_mu,inv_a\n1,0\n", ["line 1", "above the header"]),
        ("# beta_mu inv_a\n1 0\n# T/TF 1/kFa\n1 0\n", ["line 3", "header differs"]),
        ("1,0\n2,0\n", ["line 1", "no header"]),
        ("beta_mu,inv_a\n", ["no rows"]),
        ("\n \n", ["empty"]),
        (b"PK\x03\x04\x14\x00", ["xlsx", "CSV"]),
    ],
)
def test_a_wrong_or_ambiguous_table_is_refused_with_its_place(content, words):
    with pytest.raises(FileFormatError) as refusal:
        requests(content)
    assert [word for word in words if word not in str(refusal.value)] == []


SAME_MESH = {
    "savetxt": savetxt(MESH),
    "savetxt, one row": savetxt([MESH], delimiter=","),
    "savetxt, two named columns": savetxt(np.transpose([np.ones(5), MESH]), header="A omega"),
    "spreadsheet": "Mesh of run 7\r\nOmega (eV)\r\n\u22121,5\r\n-0,25\r\n\r\n0\r\n0,125\r\n2\r\n".encode("utf-16"),
    "semicolons": "omega;note\n-1,5;first\n-0,25;\n0;\n0,125;\n2;last\n",
    "Fortran, wrapped": " -1.5D+00 -2.5D-01  0.0D+00\n  1.25D-01  2.0D+00\n",
}


@pytest.mark.parametrize("content", SAME_MESH.values(), ids=SAME_MESH)
def test_a_mesh_gives_the_same_frequencies_however_it_was_saved(content):
    assert read_mesh(as_bytes(content)) == MESH


def test_fortran_drops_the_letter_of_a_long_exponent():
    assert read_mesh(b"-1.0\n0.1234-100\n1.0\n") == [-1, 0.1234e-100, 1]


def test_a_column_of_a_mesh_file_can_be_chosen_by_number():
    assert read_mesh(savetxt(np.transpose([np.arange(5), MESH])), column=2) == MESH


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("-8.O\n0\n1\n", ["line 1", "'-8.O'"]),
        ("omega\nn/a\n0\n1\n", ["line 2", "'n/a'"]),
        ("NaN\n0\n1\n", ["line 1", "'NaN'"]),
        ("0\n1\n1\n", ["line 3", "must rise"]),
        ("-1 0.5\n0 0.5\n1 0.5\n", ["line 1", "column 2", "several columns"]),
        ("omega\n1\n", ["two points"]),
    ],
)
def test_a_wrong_or_ambiguous_mesh_is_refused_with_its_place(content, words):
    with pytest.raises(FileFormatError) as refusal:
        read_mesh(content.encode())
    assert [word for word in words if word not in str(refusal.value)] == []


PIECES = ["beta_mu", "inv_a", "T/TF", "omega", "1", "-2.5", "0,5", *',;\t "#\n\n\r=|', "\0", "é"]


@settings(max_examples=300, derandomize=True, deadline=None, database=None)
@given(st.lists(st.sampled_from(PIECES), max_size=25).map("".join), st.sampled_from(["", "beta_mu,inv_a\n"]))
def test_any_text_gives_finite_numbers_or_a_clear_refusal(text, header):
    for numbers_in in (read_mesh, lambda data: [x for row in read_sweep_table(data) for x in row.request.values()]):
        try:
            numbers = numbers_in((header + text).encode())
        except FileFormatError:
            continue
        assert numbers and np.isfinite(numbers).all()
