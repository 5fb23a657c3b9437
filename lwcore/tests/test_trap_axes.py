import warnings

import numpy as np
import pytest
from pytest import approx
from scipy import constants

from lwcore import GasAtDensity, Lab, RoundTrapWarning, cloud

MASS = 6.0151228874 * constants.atomic_mass
HZ = {"x": 90.0, "y": 250.0, "z": 20.0}


def solved(T_nK, frequencies, **others):
    trap = {f"trap_{axis}_Hz": it for axis, it in zip("xyz", frequencies, strict=False)}
    return cloud(Lab("6Li", **{"atom_number": 2e5, "inv_kFa": 0.0} | trap | others).gas(T_nK), "draft", spectra=False)


def gaussian(r, axis, T_nK):
    """Normalised, per um: a Boltzmann gas along one axis."""
    width = 1e6 * np.sqrt(constants.k * T_nK * 1e-9 / MASS) / (2 * np.pi * HZ[axis])
    return np.exp(-0.5 * (np.asarray(r) / width) ** 2) / np.sqrt(2 * np.pi) / width


@pytest.fixture(scope="module")
def cigar():
    return solved(300, (800, 800, 25))


@pytest.fixture(scope="module")
def hot():
    return solved(6000, HZ.values())


@pytest.mark.parametrize("axes", ["xyz", "xzy", "yxz", "yzx", "zxy", "zyx"])
def test_a_hot_cloud_is_a_gaussian_with_the_width_of_each_axis(hot, axes):
    axis, sight, third = axes
    r = np.array([0, 1, 2]) * 0.4 / gaussian(0, axis, 6000)
    axial = 1e5 * gaussian(r, axis, 6000)
    column = axial * gaussian(0, third, 6000)
    assert hot.axial_density(r, axis=axis, units="lab") == approx(axial, rel=2e-3)
    assert hot.column_density(r, axis=axis, line_of_sight=sight, units="lab") == approx(column, rel=2e-3)
    assert hot.density(r, axis=axis, units="lab") == approx(column * gaussian(0, sight, 6000), rel=2e-3)


def test_so_is_one_in_two_dimensions():
    planar = solved(1e5, (HZ["x"], HZ["y"]), dimension=2, inv_kFa=1.0)
    r = np.array([0, 300, 700])
    line = 1e5 * gaussian(r, "y", 1e5)
    assert planar.column_density(r, axis="y", units="lab") == approx(line, rel=3e-3)
    assert planar.column_density(r, line_of_sight="x", units="lab") == approx(line, rel=3e-3)
    assert planar.density(r, axis="y", units="lab") == approx(line * gaussian(0, "x", 1e5), rel=3e-3)
    with pytest.raises(ValueError, match="what a camera sees along z is density"):
        planar.column_density(r, axis="x", line_of_sight="z")


def test_a_cigar_holds_its_atoms_along_z_and_looks_different_from_the_side(cigar):
    z = np.linspace(0, 1200, 601)
    assert 2 * np.trapezoid(cigar.axial_density(z, axis="z", units="lab"), z) == approx(1e5, rel=2e-3)
    side, end = cigar.column_density(0, axis="z", units="lab"), cigar.column_density(0, line_of_sight="z", units="lab")
    assert end / side == approx(800 / 25)


def test_without_an_axis_it_is_the_round_trap_of_the_mean_frequency_and_says_so(cigar):
    with warnings.catch_warnings(action="error"):
        expected = solved(300, [(800 * 800 * 25) ** (1 / 3)] * 3).axial_density([0, 20], units="lab")
    with pytest.warns(RoundTrapWarning, match="round trap of the mean frequency"):
        assert cigar.axial_density([0, 20], units="lab") == approx(expected)
    assert "round trap of the mean frequency" in cigar.certificate["notes"][-1]


def test_an_orientation_that_does_not_fix_the_profile_is_refused(hot):
    for options, words in (
        ({"axis": "x"}, "give line_of_sight too, y or z"),
        ({"line_of_sight": "y"}, "give axis too, x or z"),
        ({"axis": "y", "line_of_sight": "y"}, "cannot be y"),
    ):
        with pytest.raises(ValueError, match=words):
            hot.column_density(0, **options)
    with pytest.raises(ValueError, match="shape of its trap is not known"):
        cloud(GasAtDensity(20), "draft", spectra=False).density(0, axis="z")
