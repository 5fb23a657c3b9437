"""Seeded properties of the table and mesh readers. Work is counted in function calls and in bytes, never in seconds."""

import contextlib
import csv
import io
import subprocess
import sys
import tracemalloc
import zipfile

import numpy as np
import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from api_tests.harness import environment
from lwclient.readers import FileFormatError, read_mesh, read_table
from lwclient.readers.carried import marked_as_text, unmarked

seeded = settings(max_examples=100, derandomize=True, deadline=None, database=None)
PIECES = [
    "beta_mu",
    "inv_a",
    "T/TF",
    "omega",
    "note",
    "1",
    "-2.5",
    "0,5",
    "/",
    "*^",
    *',;\t "#\n\n\r=|{}[]()',
    "\0",
    "é",
]
HEADERS = ["", "beta_mu,inv_a\n", "note;beta_mu;inv_a;more\n", "n,omega\n"]
NUMBERS = st.floats(-50, 50).map(lambda x: x + 0.0)
TEXTS = st.text(alphabet="ab1 ,;\t|\"'#!%=-+@{}[]\né", max_size=8).map(str.strip)


def table_numbers(data, columns=None):
    return [x for row in read_table(data, columns, most_rows=5000).rows for x in row.request.values()]


READERS = (read_mesh, table_numbers, lambda data: table_numbers(data, "beta_mu,inv_a"))


@settings(seeded, max_examples=300)
@given(st.lists(st.sampled_from(PIECES), max_size=25).map("".join), st.sampled_from(HEADERS))
def test_any_text_gives_finite_numbers_or_a_clear_refusal(text, header):
    for numbers_in in READERS:
        with contextlib.suppress(FileFormatError):
            numbers = numbers_in((header + text).encode())
            assert numbers and np.isfinite(numbers).all()


@seeded
@given(
    st.lists(st.tuples(NUMBERS, TEXTS, NUMBERS, TEXTS), min_size=1, max_size=4),
    st.sampled_from(",;\t"),
    st.sampled_from(["\n", "\r\n"]),
    st.sampled_from(["utf-8", "utf-8-sig", "utf-16"]),
)
def test_what_a_csv_writer_wrote_is_read_back_exactly(rows, delimiter, ending, encoding):
    writer = csv.writer(text := io.StringIO(), delimiter=delimiter, lineterminator=ending)
    writer.writerows([("beta_mu", "left", "inv_a", "right"), *rows])
    table = read_table(text.getvalue().encode(encoding))
    assert [row.request for row in table.rows] == [{"beta_mu": row[0], "inv_a": row[2]} for row in rows]
    assert table.carried == {"left": [row[1] for row in rows], "right": [row[3] for row in rows]}


@seeded
@given(TEXTS)
def test_text_is_marked_so_that_it_is_no_formula_and_comes_back(text):
    marked = marked_as_text(text)
    assert unmarked(marked) == text and (not marked.startswith(tuple("=+-@")) or np.isfinite(float(marked)))


@seeded
@given(
    st.lists(NUMBERS, min_size=2, max_size=6, unique=True).map(sorted),
    st.sampled_from([("", "\n", ""), ("omega\r", "\r", "\r"), ("", " ", ""), ("{", ", ", "}"), ("w = [", "; ", "];")]),
)
def test_a_mesh_is_read_back_exactly(mesh, marks):
    before, between, after = marks
    assert read_mesh((before + between.join(map(repr, mesh)) + after).encode()) == mesh


def work(reader, data, traced=True):
    """The function calls and the most bytes that a reader takes."""
    calls = 0

    def count(*_):
        nonlocal calls
        calls += 1

    if traced:
        tracemalloc.start()
    sys.setprofile(count)
    try:
        with contextlib.suppress(FileFormatError):
            reader(data)
    finally:
        sys.setprofile(None)
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
    return np.array([calls, peak])


@settings(seeded, max_examples=10)
@given(st.lists(st.sampled_from(PIECES), min_size=1, max_size=5).map("".join), st.sampled_from(HEADERS))
def test_a_file_four_times_as_long_takes_no_more_than_in_proportion(motif, header):
    for reader in READERS:
        short, long = (work(reader, (header + motif * count).encode()) for count in (40, 160))
        assert (long <= 6 * short + [20_000, 200_000]).all()


def test_long_runs_of_one_motif_end_at_all():
    """A pattern that backtracks makes no calls. It would take a minute for each of these files."""
    motifs = ["\r", " ", "1", "#", '"', ',"', "{", "(", "1/", " #", "a ", "\t", "\n "]
    program = f"""
import contextlib
from lwclient.readers import *
for motif in {motifs!r}:
    for start, end in (("beta_mu,inv_a\\nx,0", "y"), ("", "]"), ("omega\\n1\\n", "")):
        for reader in (read_mesh, read_table):
            with contextlib.suppress(FileFormatError):
                reader((start + motif * (150_000 // len(motif)) + end).encode())
"""
    subprocess.run([sys.executable, "-c", program], env=environment(), check=True, timeout=120)


@pytest.mark.parametrize(
    "text", ["beta_mu,inv_a\n" + "0,0\n" * 10**6, "{" + "{0,0}," * 500_000 + "}"], ids=["CSV", "braces"]
)
def test_a_table_past_the_limit_is_refused_before_its_rows_are_read(text):
    with pytest.raises(FileFormatError, match="limit of"):
        table_numbers(text.encode())
    assert work(table_numbers, text.encode(), traced=False)[0] < 4 * text.count("0,0")  # to read a row takes a hundred


def workbook_with(rows):
    openpyxl.Workbook().save(empty := io.BytesIO())
    with (
        zipfile.ZipFile(empty) as source,
        zipfile.ZipFile(file := io.BytesIO(), "w", zipfile.ZIP_DEFLATED, compresslevel=1) as target,
    ):
        for name in source.namelist():
            content = source.read(name).replace(b"<sheetData />", b"<sheetData></sheetData>")
            target.writestr(name, content.replace(b"<sheetData>", b"<sheetData>" + rows))
    return file.getvalue()


@pytest.mark.parametrize(("count", "words"), [(2 * 10**6, "unpacks to more than"), (10**5, "100000 rows, but")])
def test_a_workbook_past_the_limit_is_refused_before_its_xml_is_parsed(monkeypatch, count, words):
    data = workbook_with(b"<row><c><v>0</v></c><c><v>0</v></c></row>" * count)
    monkeypatch.delattr(openpyxl, "load_workbook")
    with pytest.raises(FileFormatError, match=words):
        table_numbers(data)
