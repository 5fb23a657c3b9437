"""Tables and meshes, as spreadsheets, pandas, numpy, Mathematica, MATLAB and Fortran save them."""

import datetime
import io

import numpy as np
import openpyxl
import pandas as pd
import pytest

from lwclient.readers import FileFormatError, read_mesh, read_sweep_table, read_table

CLEAN = "T_over_TF,inv_kFa\n0.25,-0.5\n1.5,0.1\n"
POINTS = [{"T_over_TF": 0.25, "inv_kFa": -0.5}, {"T_over_TF": 1.5, "inv_kFa": 0.1}]
MESH = [-1.5, -0.25, 0.0, 0.125, 2.0]


def savetxt(values, **options):
    file = io.BytesIO()
    np.savetxt(file, values, **options)
    return file.getvalue()


def xlsx(*sheets):
    book, file = openpyxl.Workbook(), io.BytesIO()
    for index, rows in enumerate(sheets):
        sheet = book.create_sheet() if index else book.active
        for row in rows:
            sheet.append(row)
    book.save(file)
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
    "xlsx": xlsx([["Scan of T/TF"], [], [None, "T/TF", "1/kFa", "accuracy"], [None, 0.25, "-0.5"], [None, 1.5, 0.1]]),
    "xlsx, on the second sheet": xlsx([], [["T/TF", "1/kFa"], *ROWS]),
    "xlsx, pasted into one column": xlsx([[line] for line in CLEAN.split()]),
    "Mathematica's Export": '"T/TF","1/kFa"\n"1/4",-1/2\n1.5`15.9,1.*^-1\n',
    "Mathematica's Put": '(* Created by Put *)\n{{"T/T_F [-]", "1/kFa"}, {1/4, \n -(1/2)}, {3/2, 0.1`}}\n',
    "rows in braces": "T/TF,1/kFa\n{0.25, -0.5}\n{1.5, 1.*10^-1}\n",
    "MATLAB": "% T/TF 1/kFa\npoints = [0.25 -0.5; 1.5 0.1];\n",
    "a line of units": "T/TF\t1/kFa\n[-]\t[-]\n0.25\t-0.5\n1.5\t0.1\n",
    "units behind spaces": CLEAN.replace(",", "  ").replace("T_over_TF  inv_kFa", "T (T_F)  1/(k_F a) [-]"),
    "own columns under a title": "Scan of T/TF and 1/kFa\nrun,T/TF,a,1/kFa,2024,c\nx,0.25,,-0.5\ny,1.5,b,0.1,3,d e\n",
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
        ("beta_mu,inv_a,acuracy\n1,0,x\n", ["line 1", "column 3", "'acuracy'", "resembles accuracy"]),
        ("T/T_F [K],1/(k_F a) [-]\n1,0\n", ["column 1", "'T/T_F [K]'", "resembles T_over_TF"]),
        ("T/T_F [K],1/(k_F a) [m]\n1,0\n", ["column 1", "'T/T_F [K]'", "resembles T_over_TF"]),
        ("T/TF,-1/kFa\n1,1\n", ["column 2", "'-1/kFa'"]),
        ("T-Tc,1/kFa\n1,1\n", ["column 1", "'T-Tc'"]),
        ("beta_mu,inv_a,note\n1,0,cold, dense\n", ["line 2", "column 4", "double quotes"]),
        ("beta_mu,note\n1 2,x\n", ["line 2", "'1 2'"]),
        ("beta_mu inv_a note\n1 2.5 0 cold\n", ["line 2", "column 4", "header ends"]),
        ('beta_mu,inv_a,note\n1,0,"\n2,0,"\n', ["line 3", "inside a quote"]),
        ("run,beta_mu,inv_a\n#3,1,0\n", ["line 2", "a row or a comment"]),
        ("x,2,0\nrun,beta_mu,inv_a\ny,1,0\n", ["line 1", "above the header"]),
        ("id,beta_mu,inv_a,T/TF,1/kFa\nx,1,0,0.32,0\n", ["column 4", "add a column named_by"]),
        ("beta_mu,inv_a\n1/0,0\n", ["line 2", "'1/0'"]),
        ("beta_mu,inv_a\n{{1, 0}, {2, {0, 1}}}", ["line 2", "beside the rows"]),
        ("beta_mu,inv_a\n{{1, 0},\n{2, 0}", ["brackets do not match"]),
        (xlsx([["T/TF", "1/kFa"], [datetime.date(2024, 1, 2), 0]]), ["line 2", "column 1", "a date"]),
        (xlsx([["T/TF", "1/kFa", "polarization"], [1, 0, "=1/2"]]), ["line 2", "column 3", "no value yet"]),
        (xlsx([["T/TF", "1/kFa"], [1]]), ["line 2", "column 2", "unitarity"]),
        ("beta_mu,inv_a,1/a\n1,0,0\n", ["line 1", "column 3", "already"]),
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
        ("1,0\n2,0\n", ["line 1", "no header", "--columns"]),
        ("beta_mu,inv_a\n", ["no rows"]),
        ("\n \n", ["empty"]),
        (b"PK\x03\x04\x14\x00", ["xlsx", "CSV"]),
    ],
    ids=lambda value: "xlsx" if isinstance(value, bytes) else None,
)
def test_a_wrong_or_ambiguous_table_is_refused_with_its_place(content, words):
    with pytest.raises(FileFormatError) as refusal:
        requests(content)
    assert [word for word in words if word not in str(refusal.value)] == []


HEADINGS = {
    "T_over_TF": [
        "ToTF",
        "T (T_F)",
        "T [T_F]",
        "T/T_F [-]",
        "T in units of T_F",
        "T_TF",
        "$T/T_\\mathrm{F}$",
        "k_BT/E_F",
    ],
    "inv_kFa": ["(kFa)^-1", "(k_F a)^{-1}", "(kFa)\u207b\u00b9", "1/(k_F a) [-]", "kFa_inv", "x1_kFa", "1/(a k_F)"],
    "inv_a": ["1/kTa", "1/(k_T a)", "(kTa)**-1"],
    "beta_mu": ["\u03bc/T", "mu (T)", "mu/k_BT"],
}


@pytest.mark.parametrize(("field", "heading"), [(field, it) for field, names in HEADINGS.items() for it in names])
def test_a_column_is_known_by_the_names_that_people_give_it(field, heading):
    (pair,) = [pair for pair in (("T_over_TF", "inv_kFa"), ("beta_mu", "inv_a")) if field in pair]
    assert requests(",".join(pair).replace(field, heading) + "\n1,2\n") == [dict(zip(pair, (1, 2), strict=True))]


@pytest.mark.parametrize(
    "name", ["acuracy", "theroy", "polarizaton", "pol", "max_iter", "tolerence", "mixng", "imbalance"]
)
def test_a_slip_for_a_real_column_is_refused(name):
    with pytest.raises(FileFormatError, match=f"'{name}': unknown column, which resembles"):
        requests(f"T/TF,1/kFa,{name}\n1,0,1\n")


def test_the_users_own_columns_are_carried_as_they_stand():
    names = ["kFa", "T/T*", "dT/TF", "t_max", "omega", "B (G)", "theta", "timing", "date", "T (nK)", "N", "Größe"]
    texts = ["run #3", "wow !", 'a "b", c', "two\nlines", "007", "1,5", "=1+1", "", "1/2", "accuracy", "1.50", "\u03b2"]
    frame = pd.DataFrame([[0.25, -0.5, *texts, "x", 0.4]], columns=["T/TF", "1/kFa", *names, "id", "contact"])
    expected = dict(zip(["index", *names, "your_id", "your_contact"], ["0", *texts, "x", "0.4"], strict=True))
    frame.to_excel(book := io.BytesIO())
    for content in (frame.to_csv(), frame.to_csv(sep=";"), frame.to_csv(sep="\t"), book.getvalue()):
        table = read_table(as_bytes(content))
        assert [row.request for row in table.rows] == POINTS[:1]
        assert table.carried == {name: [text] for name, text in expected.items()}


def test_text_behind_spaces_is_carried_whole():
    table = read_table(b'T/TF 1/kFa note\n0.25 -0.5 near T_c\n1.5 0.1 "no #2" # a comment\n')
    assert table.carried == {"note": ["near T_c", "no #2"]}


def test_a_guessed_code_page_and_what_was_left_unread_are_mentioned():
    assert "Windows-1252" in read_table("T/TF,1/kFa,who\n1,0,Jörg\n".encode("cp1252")).notes[0]
    assert read_table("T/TF,1/kFa,who\n1,0,Jörg ".encode() + b"\xe9").carried == {"who": ["Jörg é"]}
    assert "line 2" in read_table(b"run,T/TF,1/kFa\n# 1,1,0\nb,2,0\n").notes[0]
    assert "only 'Sheet' was read" in read_table(xlsx([["T/TF", "1/kFa"], *ROWS], [["other"]])).notes[0]


@pytest.mark.parametrize(
    "content",
    [
        savetxt(ROWS),
        "Var1,Var2\n0.25,-0.5\n1.5,0.1",
        "{{1/4, -1/2}, {1.5, 1.*^-1}}",
        "[0.25 -0.5\n1.5 0.1]",
        CLEAN,
        xlsx(ROWS),
    ],
    ids=["savetxt", "writetable", "Mathematica", "MATLAB", "with the same header", "xlsx"],
)
@pytest.mark.parametrize("columns", ["T/TF,1/kFa", ["T/TF", "1/kFa"]])
def test_an_option_names_the_columns_of_a_table_without_a_header(content, columns):
    assert [row.request for row in read_sweep_table(as_bytes(content), columns)] == POINTS


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("1/kFa,T/TF\n0,1\n", "differs"),
        ("nan,nan\n1,0\n", "'nan'"),
        ("1.0e+03 *\n1 0\n", "line 1"),
        ("1,0,0\n", "column 3"),
    ],
)
def test_given_columns_do_not_hide_a_fault_in_the_file(content, words):
    with pytest.raises(FileFormatError, match=words):
        read_sweep_table(content.encode(), "T/TF,1/kFa")


SAME_MESH = {
    "a column without values": "index,omega,weight\n" + "".join(f"{n},{x},\n" for n, x in enumerate(MESH)),
    "pandas": pd.DataFrame({"w": 1, "omega": MESH}).to_csv(),
    "xlsx": xlsx([["index", "omega", "weight"], *enumerate(MESH)]),
    "Mathematica": "{-3/2, -1/4, 0,\n 1.25*^-1, 2}",
    "MATLAB": "omega = [-1.5 -0.25 0 0.125 2];",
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


@pytest.mark.parametrize(
    ("above", "unit"),
    [
        *((it, "E_F") for it in ("omega/EF", "\u03c9/\u03b5_F", "w [E_F]", "omega_over_EF", "omega_EF", "nu/E_F")),
        *(
            (it, "E_F")
            for it in ("# omega in units of E_F", "Mesh in Fermi units\nomega", "omega\n(E_F)", "# unit: EF")
        ),
        *((it, "T") for it in ("omega/T", "beta*omega", "\u0127\u03c9/k_BT", "omega (T)")),
        *((it, "E_F") for it in ("(omega-mu)/EF", "omega/eF [-]")),
        ("omega/t", "t"),
        ("Omega (eV)", "eV"),
        *((it, None) for it in ("omega", "omega [-]", "# made in May at T/E_F = 0.16, beta = 6/E_F", "w(i)")),
    ],
)
def test_a_mesh_keeps_the_unit_that_its_file_names(above, unit):
    assert read_mesh(f"{above}\n-1\n0\n".encode()).named_unit == unit


@pytest.mark.parametrize(
    ("header", "unit"), [("A [1/eV],omega/EF", "E_F"), ("# p/EF  omega", None), ("# A(omega)  omega [T]", "T")]
)
def test_only_the_unit_of_the_meshs_own_column_counts(header, unit):
    assert read_mesh(f"{header}\n5 -1\n4 0\n".encode()).named_unit == unit


def test_a_comma_between_headed_columns_is_no_decimal_mark():
    assert read_mesh(b"index,omega,weight\n0,1\n1,2\n") == [1, 2]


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
        ("index omega weight\n0 -1\n1 2\n", ["line 1", "names 3 columns", "has 2"]),
        ("n,x\n0,-1.5\n1,0.5\n", ["headed 'n, x'", "several columns"]),
        ("omega/T,omega/EF\n1.0,2.0\n3.0,4.0\n", ["columns 1 and 2", "give the number"]),
        ("n,omega\n0,-1.5\n1,\n", ["line 3", "column 2 (omega)", "a number is needed"]),
        ("omega\n1\n", ["two points"]),
    ],
)
def test_a_wrong_or_ambiguous_mesh_is_refused_with_its_place(content, words):
    with pytest.raises(FileFormatError) as refusal:
        read_mesh(content.encode())
    assert [word for word in words if word not in str(refusal.value)] == []
