"""A trap or a box that is too tight for the local density, or for the dimension that is solved."""

import warnings

import pytest

from lwcore import Lab, TheoryWarning, cloud, solve

NK_PER_KHZ = 47.99


def warned(lab, T_nK):
    with warnings.catch_warnings(record=True, action="always") as raised:
        solved = (cloud if lab.trap_x_Hz else solve)(lab.gas(T_nK), "draft", spectra=False)
    said = [str(it.message) for it in raised if it.category is TheoryWarning]
    assert said == solved.certificate["warnings"] and solved.certificate["met"]
    return said


@pytest.mark.parametrize(
    ("atoms", "frequencies", "T_nK", "words"),
    [
        (2e5, (800, 800, 25), 300, None),
        (3e4, (30, 30, 8000), 120, "along one axis: f_z = 8 kHz, against mu/h = 3.89 kHz"),
        (3e4, (8000, 30, 30), 3000, None),  # k_B T spans eight levels
        (500, (9000, 9000, 10), 300, "f_x = 9 kHz and f_y = 9 kHz, against"),
        (100, (1000, 1000, 1000), 110, "so few atoms"),
        (1e4, (20, 30), 100, None),
        (200, (2000, 5), 50, "close to one dimension"),
    ],
)
def test_a_cloud_warns_of_each_axis_whose_levels_it_does_not_span(atoms, frequencies, T_nK, words):
    trap = {f"trap_{axis}_Hz": it for axis, it in zip("xyz", frequencies, strict=False)}
    coupling = {"inv_kFa": 0} if len(trap) == 3 else {"Eb_kHz": 0.5, "dimension": 2}
    said = warned(Lab("6Li", atom_number=atoms, **trap, **coupling), T_nK)
    assert [words in it for it in said] == [True] * bool(words)


@pytest.mark.parametrize(
    ("E_F", "T", "E_b", "words"),
    [
        (3, 1.5, 1, None),
        (25, 7, 2, "gas is not two-dimensional"),
        (3, 10, 1, "gas is not two-dimensional"),
        (3, 3, 25, "pairs are not two-dimensional"),
    ],
)
def test_a_plane_of_20_khz_warns_once_an_energy_reaches_that(E_F, T, E_b, words):
    said = warned(Lab("6Li", EF_kHz=E_F, Eb_kHz=E_b, trap_z_Hz=20e3, dimension=2), T * NK_PER_KHZ)
    assert [words in it for it in said] == [True] * bool(words)


def test_a_box_of_few_atoms_is_not_uniform():
    few, many = (Lab("6Li", inv_kFa=0, atom_number=atoms, volume_um3=2 * atoms) for atoms in (1e3, 1e5))
    assert "avoid about 23%" in warned(few, 150)[0] and warned(many, 150) == []  # 9 pi/(4 k_F L)
