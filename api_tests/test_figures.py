"""The paper's figures, with their curves held against what the captions say."""

import argparse
import contextlib
import io

import numpy as np
import pytest
from scipy.signal import find_peaks

from lwclient import commands
from lwclient.drawing import paper

NAMES = ["unitary_lines", "unitary_maps", "bec_lines", "bec_maps", "bec_dos"]


@pytest.fixture(scope="module")
def drawn(server, tmp_path_factory):
    """The folder that `lwspectra figures` filled, the figures that it saved there, and its remarks."""
    folder, figures, draw_figures = tmp_path_factory.mktemp("figures"), {}, paper.draw_figures
    parser = argparse.ArgumentParser()
    commands.register(parser.add_subparsers())
    args = parser.parse_args(["figures", "--accuracy", "draft", "--url", server.url, "-o", str(folder)])
    with pytest.MonkeyPatch.context() as patch, contextlib.redirect_stderr(io.StringIO()) as remarks:
        patch.setattr(paper, "draw_figures", lambda solves: figures.update(draw_figures(solves)) or figures.items())
        assert args.run(args) == 0
    return folder, figures, remarks.getvalue()


def curves(drawn, name, panel):
    """By label; the dashed pair self-energies have none."""
    lines = drawn[1][name].axes["abcd".index(panel)].lines
    return {line.get_label(): line.get_xydata().T for line in lines if not line.get_label().startswith("_")}


def peaks(curve, prominence=0.02):
    """Where a curve has maxima that stand out by this share of their own height."""
    x, y = curve
    return x[find_peaks(np.log(np.maximum(y, 1e-7 * y.max())), prominence=prominence)[0]]


def test_all_five_figures_are_saved(drawn):
    assert sorted(path.name for path in drawn[0].iterdir()) == sorted(f"{name}.png" for name in NAMES)


def test_the_virial_curve_outside_its_range_draws_no_warning(drawn):
    assert "warning" not in drawn[2]


def test_the_self_energy_has_one_peak_in_both_approximations_and_two_near_tc(drawn):
    *full, first, virial = curves(drawn, "unitary_lines", "a").values()
    assert (len(full), len(peaks(first)), len(peaks(virial)), len(peaks(full[-1]))) == (4, 1, 1, 2)


def test_the_fermion_spectrum_near_tc_has_two_peaks(drawn):
    assert len(peaks(list(curves(drawn, "unitary_lines", "b").values())[3])) == 2


@pytest.mark.parametrize("name", ["unitary_lines", "bec_lines"])
def test_the_keldysh_components_are_positive(drawn, name):
    for panel in "cd":
        assert all(y.min() >= -1e-9 and y.max() > 0 for _, y in curves(drawn, name, panel).values())


def test_the_bec_pair_spectrum_has_a_bound_state_between_a_continuum_and_a_downward_branch(drawn):
    below, bound, continuum = peaks(list(curves(drawn, "bec_lines", "d").values())[-1])
    assert below < -1 and abs(bound) < 0.5 and continuum > 1


def test_the_bec_density_of_states_has_a_gap_at_the_chemical_potential(drawn):
    for energy, dos in curves(drawn, "bec_dos", "a").values():
        assert np.interp(0, energy, dos) < 0.1 * np.interp(3, energy, dos)
