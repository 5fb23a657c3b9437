import math

import pytest
from pytest import approx
from scipy import constants

from lwcore import Lab
from lwcore.model.confined_pair import confined_binding
from lwcore.model.feshbach import scattering_length
from lwcore.requests.fields import gas_of, normalised

# Zuern et al., PRL 110, 135301 (2013): the field, and a of the mixtures 1-2, 1-3 and 2-3.
LITHIUM = {
    560: (131.8, -100.3, -144.8),
    650: (810.9, 3455.9, 519.2),
    690: (1423.1, -647677.4, 1177.0),
    780: (6402.4, -4088.8, 9420.9),
    810: (17148.3, -3530.1, -1365372.0),
    832: (2324337.4, -3272.7, -16432.3),
    1000: (-4134.6, -2535.9, -3454.6),
    1200: (-2857.9, -2316.0, -2632.3),
}


@pytest.mark.parametrize("field", LITHIUM)
def test_lithium_has_its_published_scattering_lengths(field):
    found = [1 / scattering_length("6Li", mixture, field) for mixture in ("1-2", "1-3", "2-3")]
    assert found == approx([1 / length for length in LITHIUM[field]], rel=1.1e-3, abs=2e-9)


def test_potassium_has_its_poles_and_zeros():
    assert Lab("40K", B_G=202.15, mixture="1-2", EF_kHz=10).gas(100).inv_kFa == 0
    assert scattering_length("40K", "1-2", 209.06) == approx(0, abs=1e-9)
    assert scattering_length("40K", "1-3", 202.15) == approx(222, abs=0.5)


@pytest.mark.parametrize(
    ("given", "words"),
    [
        ({"atom": "40K", "B_G": 202, "mixture": "2-3"}, "1-2 and 1-3, not 2-3"),
        ({"atom": "40K", "B_G": 832, "mixture": "1-2"}, "from 172 to 232"),
        ({"atom": "6Li", "B_G": 0, "mixture": "1-2"}, "from 560 to 1200"),
        ({"atom": "6Li", "B_G": 832, "mixture": "2-1"}, "mixture must be"),
        ({"mass_u": 6, "B_G": 832, "mixture": "1-2"}, "needs the atom"),
        ({"atom": "6Li", "B_G": 832, "mixture": "1-2", "dimension": 2}, "trap_z_Hz"),
    ],
)
def test_a_field_that_is_not_covered_is_refused(given, words):
    with pytest.raises(ValueError, match=words):
        Lab(EF_kHz=10, **given)


def test_a_confined_pair_has_its_three_known_limits():
    assert confined_binding(0) == approx(0.244, abs=5e-4)
    assert confined_binding(-5) == approx(0.905 / math.pi * math.exp(-5 * math.sqrt(2 * math.pi)), rel=1e-3)
    assert confined_binding(30) == approx(30**2 + 0.5, abs=1e-3)  # the free molecule, counted from hbar omega/2


def test_a_plane_has_the_binding_energy_of_its_oscillator_length():
    l_z = math.sqrt(constants.hbar / (6.0151228874 * constants.atomic_mass * 2 * math.pi * 40e3))
    a_a0 = -l_z / 2 / constants.value("Bohr radius")
    scales = Lab("6Li", a_a0=a_a0, atom_number=1e4, trap_x_Hz=20, trap_y_Hz=20, trap_z_Hz=40e3, dimension=2).scales(50)
    assert scales["Eb_kHz"] == approx(40 * 0.905 / math.pi * math.exp(-2 * math.sqrt(2 * math.pi)), rel=3e-3)
    assert (scales["a_a0"], scales["EF_kHz"], len(scales["radii_um"])) == (a_a0, approx(2), 2)


def test_a_box_is_the_gas_of_its_density():
    assert Lab("6Li", inv_kFa=0, atom_number=1e5, volume_um3=2e5).gas(99) == Lab("6Li", inv_kFa=0, n_per_um3=0.5).gas(
        99
    )
    flat = {"Eb_kHz": 1, "dimension": 2}
    assert Lab("6Li", atom_number=1e4, area_um2=5e3, **flat).gas(99) == Lab("6Li", n_per_um2=2, **flat).gas(99)


def test_T_over_TF_stands_in_for_the_temperature_up_to_the_end_of_its_range():
    request = normalised({"T_over_TF": 0.3, "atom": "6Li", "EF_kHz": 12, "a_a0": -8000})
    assert request["T_nK"] == approx(0.3 * constants.h * 12e3 / constants.k * 1e9)
    assert Lab.of(request).gas(T_over_TF=0.3).inv_kFa == approx(-0.625, abs=1e-3)
    for E_F in range(1, 20):
        coldest = normalised({"T_over_TF": 0.02, "atom": "6Li", "EF_kHz": E_F, "inv_kFa": 0})
        assert gas_of(coldest).T_over_TF == approx(0.02)
