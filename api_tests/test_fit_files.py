"""Files of data as labs and Monte Carlo codes save them. Each gives its numbers, or a message with the cause."""

import contextlib
import io
import itertools

import h5py
import numpy as np
import pandas
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from lwclient.readers import FileFormatError, read_data
from lwclient.readers.data import read_matrix
from lwclient.readers.frames import bytes_of

X, VALUES, ERRORS = [-1.5, 2, 3], [0.25, 0.5, 0.4], [0.01, 0.02, 0.02]
TIMES = np.arange(8) / 2
BINS = np.random.default_rng(0).normal(0.3 + 0.4 * np.exp(-TIMES), 0.003, (20, 8))


def headed(heading, columns=(X, VALUES, ERRORS)):
    mark = "," if "," in heading else " "
    return "\n".join([heading, *(mark.join(map(str, row)) for row in zip(*columns, strict=True))]).encode()


def text_of(rows, **options):
    np.savetxt(file := io.BytesIO(), rows, **options)
    return file.getvalue()


@pytest.mark.parametrize(
    "text",
    [
        "detuning (kHz),signal,error\n-1.5,0.25,0.01\n2,0.5,0.02\n",
        "Run of Monday\n\nDetuning [kHz];Signal;Fehler\n-1,5;0,25;0,01\n2;0,5;0,02\n",
        ",err,signal,δ (kHz)\n0,0.01,0.25,-1.5\n1,0.02,0.5,2\n",
        "# nu/kHz I dI\n -1.5D0 2.5D-1 1D-2\n 2 .5 .02\n",
        "frequency\tsignal\terror\nkHz\t\t\n-1.5\t0.25\t0.01\n2\t0.5\t0.02\n",
        "detuning (kHz),signal,error\n-1.5,0.25,0.01,laser unlocked; redo\n2,0.5,0.02,,T =,200\n",
        "detuning/kHz signal error\n-1.5 0.25 0.01 bad shot, redo\n2 0.5 0.02\n",
        "2024-09-10 scan 3\nall frequencies in kHz\n-1.5 0.25 0.01\n2 0.5 0.02\nend of the scan\n",
        "image,time,detuning (kHz),transfer,sem\nimg_1.fits,12:00:01,-1.5,0.25,0.01\nimg_2.fits,12:00:09,2,0.5,0.02\n",
        "detuning (kHz),mean,std,count\n-1.5,0.25,0.02,4\n2,0.5,0.06,9\n",
        "detuning (kHz),mean,std,sem\n-1.5,0.25,0.02,0.01\n2,0.5,0.06,0.02\n",
    ],
)
def test_data_are_read_however_they_were_saved(text):
    data = read_data(text.encode("utf-16"))
    assert (data.x, data.values, data.errors, data.unit) == ([-1.5, 2], [0.25, 0.5], approx([0.01, 0.02]), "kHz")


@pytest.mark.parametrize(
    ("heading", "axis", "unit"),
    [
        ("microwave detuning (kHz),transfer,error", "frequency", "kHz"),
        ("microwave detuning (kHz) transfer error", "frequency", "kHz"),
        ("rf frequency in MHz transferred fraction standard error", "frequency", "MHz"),
        ("detuning (kHz),N_transferred,dN", "frequency", "kHz"),
        ("detuning_MHz,transfer_mean,transfer_sem", "frequency", "MHz"),
        ("freqMHz,transferFraction,errBar", "frequency", "MHz"),
        ("Detuning (K Hz),transfer,error", "frequency", "kHz"),
        ("MHz detuning,P,+/-", "frequency", "MHz"),
        ("detuning/2π [Hz],I (1/Hz),dI (1/Hz)", "frequency", "Hz"),
        ("Delta/EF,ScaledTransfer,em_ScaledTransfer", "frequency", "E_F"),
        ("omega (rad/s),transfer (%),s.e.m. (%)", "frequency", "rad/s"),
        ("detuning (10 kHz),transfer,error", "frequency", "10 kHz"),
        ("z_um,density,error", "position", "um"),
        ("x (px),OD,std", "position", "px"),
        ("position [mm],n_2D (µm^-2),δn", "position", "mm"),
        ("tau/beta,G,dG", "time", "beta"),
        ("# iomega_n ImG error", "matsubara", None),
    ],
)
def test_headings_are_read_by_whole_words_with_a_unit_anywhere(heading, axis, unit):
    data = read_data(headed(heading))
    assert (data.x, data.values, data.errors, data.axis, data.unit) == (X, VALUES, ERRORS, axis, unit)


@pytest.mark.parametrize("third", ["atoms", "detuning error (kHz)", "sigma_x (um)", "shot"])
def test_no_column_is_the_error_bar_by_a_guess(third):
    data = read_data(headed(f"detuning (kHz),transfer,{third}"))
    assert (data.values, data.errors) == (VALUES, None) and f"not used: column 3 {third!r}" in data.notes[0]


def test_columns_are_chosen_by_name_or_number():
    text = headed("cyc,freq (MHz),c5,fraction95,noise", ([0, 1, 2], X, X, VALUES, ERRORS))
    for columns in (["freq", "fraction95", "noise"], [2, "Fraction95", "5"]):
        data = read_data(text, columns)
        assert (data.x, data.values, data.errors, data.unit) == (X, VALUES, ERRORS, "MHz")
    with pytest.raises(FileFormatError, match=r"no column is called 'c7'.* 3 'c5'"):
        read_data(text, ["freq", "c7"])


def test_missing_and_masked_cells_are_not_numbers():
    data = read_data(
        b"detuning,transfer,error,valid\n1,nan,.1,1\n2,--,.1,1\n3,4,,1\n4,5,.1,0\n5,#DIV/0!,.1,1\n6,7,.1,1"
    )
    assert np.isnan(data.values).tolist() == [True, True, False, True, True, False] and np.isnan(data.errors[2])


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("1\n3\n", "two columns"),
        ("1 2 3 4\n5 6 7 8\n", "--columns"),
        ("1,2,0.1\n3,4,-1\n", "line 2, column 3.* must be positive"),
        ("1,2,0.1\n3,4x,0.1\n", "line 2, column 2"),
        ("1x,2,0.1\n3,4,0.1\n", "line 1, column 1"),
        ("tau,G,variance\n1,2,0.1\n", "not an absolute standard deviation"),
        ("shot,detuning\n1,2\n2,3\n", "no column holds the values"),
        ("detuning,a,b\n1,2,0.1\n", "not plain which is the value"),
        ("1 -9 .1\n2 -6 .2\n3 -3 .5\n4 0 .2\n5 3 .1\n", "may number the shots"),
        ("2 40 4.0 1 PH\n0 .5 .1\n2 .4 .1\n", "channel is 'PH'"),
        ("3 40 4.0 1 P\n0 .5 .1\n2 .4 .1\n", "names 3 slices"),
    ],
)
def test_ambiguous_data_are_refused(text, words):
    with pytest.raises(FileFormatError, match=words):
        read_data(text.encode())


def test_a_dataframe_is_read_as_its_file_is():
    shots = pandas.DataFrame({"detuning (kHz)": [1.0, 1.0, 2.0, 2.0], "transfer": [0.1, 0.3, 0.5, 0.9]})
    data = read_data(bytes_of(shots.groupby("detuning (kHz)").agg(["mean", "sem"])))
    assert [*data.x, *data.values, *data.errors] == approx([1, 2, 0.2, 0.7, 0.1, 0.2]) and data.unit == "kHz"


def test_g_dat_gives_beta_the_bins_and_the_covariance():
    covariance = np.cov(BINS.T) / 20
    rows = np.transpose([TIMES, BINS.mean(axis=0), np.sqrt(np.diag(covariance))])
    data = read_data(
        b"          8         20  0.40000000000000000E+001          1 P\n" + text_of(rows) + text_of(covariance.ravel())
    )
    assert (
        (data.beta, data.bins) == (4, 20)
        and data.covariance == approx(covariance)
        and data.values == approx(rows[:, 1])
    )


def test_alfs_bins_of_all_momenta_are_the_same_in_text_and_in_hdf5():
    """A chain of four sites, whose momenta ALF lists as -pi/2, 0, pi/2 and pi. Each bin holds sign times G."""
    momenta, sign = np.pi * np.array([-0.5, 0, 0.5, 1]), 0.8
    green = sign * BINS[:, None] * np.cos(momenta / 3)[:, None]
    lines = []
    for each in green:
        lines += [f"{sign:.3E} 1 4 8 0.5E+000", "( 0.0E+000, 0.0E+000)"]
        for k, values in zip(momenta, each, strict=True):
            lines += [f"{k} 0.0", *(f"( {it}, 0.0E+000)" for it in values)]
    with h5py.File(file := io.BytesIO(), "w") as archive:
        archive["Green_tau/obser"] = np.stack([green, 0 * green], -1).transpose(0, 2, 1, 3)[:, None, None]
        archive["Green_tau/sign"] = np.full(20, sign)
        archive["Green_tau"].attrs.update(dtau=0.5, Channel="P")
        archive.create_group("Green_tau/lattice").attrs.update(a1=[1, 0], a2=[0, 1], L1=[4, 0], L2=[0, 1])
    for content in ("\n".join(lines).encode(), file.getvalue()):
        data = read_data(content)
        assert [it.momentum for it in data.curves] == approx([0, np.pi / 2, np.pi]) and data.beta == 3.5
        assert data.samples.reshape(20, 3, 8) == approx(green[:, 1:] / sign)


def test_smoqys_table_gives_its_slices_and_momenta():
    rows = [
        f"{i} 1 1 {t} {b} {a} 0.{t + 1} 0.0 0.01"
        for i, (t, b, a) in enumerate(itertools.product(range(3), range(4), range(4)))
    ]
    data = read_data("\n".join(["INDEX ORBITAL_ID_2 ORBITAL_ID_1 TAU K_2 K_1 MEAN_REAL MEAN_IMAG STD", *rows]).encode())
    assert (data.unit, data.values[-1], data.errors[-1]) == ("slice", 0.3, 0.01)
    assert [it.momentum for it in data.curves[:4]] == approx([0, np.pi / 2, np.pi, np.pi / 2])


def archived(kind, **arrays):
    file = io.BytesIO()
    if kind == "npz":
        np.savez(file, **arrays)
    else:
        with h5py.File(file, "w") as archive:
            archive.update({f"run/{name}": it for name, it in arrays.items()})
    return file.getvalue()


@pytest.mark.parametrize(
    ("content", "array", "x"),
    [
        (text_of(BINS), None, range(8)),
        (text_of(np.column_stack([range(20), BINS]), delimiter=","), None, range(8)),
        (text_of(np.vstack([TIMES, BINS])), None, TIMES),
        (text_of(np.vstack([TIMES, BINS]).T), None, TIMES),
        (text_of(BINS, header="tau = " + " ".join(map(str, TIMES))), None, TIMES),
        (archived("npz", G=BINS, other=BINS), "G", range(8)),
        (archived("npz", G=BINS.T, tau=TIMES), None, TIMES),
        (archived("hdf5", G=BINS, tau=TIMES, beta=4.0), "/run/G", TIMES),
    ],
    ids=range(8),
)
def test_raw_bins_are_known_in_any_layout(content, array, x):
    data = read_data(content, array=array, green=True)
    assert data.samples == approx(BINS) and data.x == approx(np.array(x))


@pytest.mark.parametrize("kind", ["npz", "hdf5"])
def test_the_arrays_beside_a_named_one_are_its_axis_errors_and_covariance(kind):
    content = archived(
        kind, tau=TIMES, G=BINS[0], G_err=BINS[1], cov=np.diag(BINS[1] ** 2), beta=4.0, bins=20, chi=BINS[2]
    )
    data = read_data(content, array="G" if kind == "npz" else "run/G")
    assert (data.x, data.values, data.errors) == (approx(TIMES), approx(BINS[0]), approx(BINS[1]))
    assert (data.beta, data.bins, data.covariance.shape) == (4, 20, (8, 8))
    with pytest.raises(FileFormatError, match=r"--array.*G_err' \(8,\)"):
        read_data(content)


def test_an_archive_opens_no_other_file(tmp_path):
    (other := tmp_path / "other.h5").write_bytes(archived("hdf5", G=BINS))
    with h5py.File(file := io.BytesIO(), "w") as archive:
        archive["linked"] = h5py.ExternalLink(str(other), "run/G")
        archive.create_dataset("stored", (20, 8), float, external=[(str(other), 0, 1280)])
    for name in ("linked", "stored"):
        with pytest.raises(FileFormatError, match="has no array"):
            read_data(file.getvalue(), array=name, green=True)


@pytest.mark.parametrize("order", [(0, 1), (0, 1, 2), (0, 1, 2, 3), (0, 2, 1, 3)])
def test_matsubara_columns_without_headings_are_told_by_their_signs(order):
    omega = np.pi * np.arange(1, 16, 2)
    green = 1 / (1j * omega - 2)
    columns = np.array([green.real, green.imag, 0 * omega + 1e-3, 0 * omega + 2e-3])
    data = read_data(text_of(np.vstack([omega, columns[list(order)]]).T), green=True)
    assert [it.part for it in data.curves] == ["real", "imaginary"] and data.values == approx(columns[:2].ravel())
    assert data.errors is None if len(order) == 2 else data.errors[-1] == 1e-3 * (len(order) - 2)


def test_a_covariance_may_be_a_square_a_column_or_a_list_of_entries():
    matrix = np.cov(BINS.T)
    entries = [(i, j, matrix[i, j]) for j in range(8) for i in range(8)]
    for content in (text_of(matrix), text_of(matrix.ravel()), text_of(entries), archived("npz", cov=matrix)):
        assert np.array(read_matrix(content)) == approx(matrix)


PIECES = ["tau", "G", "error", "detuning (kHz)", "k", "ImG", "1", "-2.5", "0,5", "nan", "3 4 1.0 1 P", *',;\t "#\n\n()']


@settings(max_examples=300, derandomize=True, deadline=None, database=None)
@given(
    st.lists(st.sampled_from(PIECES), max_size=25).map("".join), st.sampled_from(["", "\n1 2 3\n2 3 4"]), st.booleans()
)
def test_any_text_gives_points_or_a_clear_refusal(text, end, green):
    with contextlib.suppress(FileFormatError):
        data = read_data((text + end).encode(), green=green)
        assert len(data.x) == len(data.values) > 0
