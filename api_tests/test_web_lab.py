"""A lab's numbers in the page's form, its cloud along the real axes, and its data dropped on the page."""

# ruff: noqa: RUF001

import numpy as np
import pytest
from playwright.sync_api import expect
from pytest import approx

from api_tests.browser import PATIENCE, Tab, chromium, needs_browser

pytestmark = needs_browser

NK_PER_KHZ, RECOIL = 47.9924, 0.840185  # h/k_B; and of 6Li, hbar^2/2m over h, in kHz um^2
MARKUP = "<b>counts</b>"
DROP = """([name, text]) => {
    const dataTransfer = new DataTransfer();
    dataTransfer.items.add(new File([text], name));
    document.querySelector("main").dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true }));
}"""


@pytest.fixture(scope="module")
def tab(server):
    with chromium() as browser, Tab(browser, server.url) as tab:
        yield tab


def solved(tab, server, title, sized_by="E_F/h (kHz)", dimension="3", **fields):
    tab.open(solve=server.solve(beta_mu=-3, inv_a=0, spectra=False)["id"])
    expect(tab["#status-title"]).to_contain_text("βμ = −3")
    tab["#gas [name=dimension]"].select_option(dimension)
    tab.page.get_by_label("in lab units", exact=True).check()
    tab["#gas [name=size_name]"].select_option(label=sized_by)
    tab.enter("in lab units", **fields)
    expect(tab["#status-title"]).to_contain_text(title)
    return server.get(tab.drawn().view()["solve"])["result"]


def test_a_box_in_a_magnetic_field_is_solved_at_a_share_of_tf(tab, server):
    fields = {"T_nK_name": "T_over_TF", "T_nK": 2, "lab_coupling_name": "B_G", "lab_coupling": 689.68, "mixture": "1-3"}
    result = solved(tab, server, "mixture = 1-3", "box: N↑+N↓", size=4e5, volume_um3=1e6, **fields)
    E_F = RECOIL * (3 * np.pi**2 * 0.4) ** (2 / 3)
    assert result["lab"]["T_nK"] == approx(2 * E_F * NK_PER_KHZ, rel=1e-4)
    assert result["inv_kFa"] == approx(0, abs=0.02)  # the resonance of Zuern et al., PRL 110, 135301
    expect(tab["#gas [name=T_nK]"]).to_have_value("2")
    expect(tab["#gas [name=trap_x_Hz]"]).to_be_hidden()
    tab.page.go_back()
    expect(tab["#status-title"]).to_contain_text("βμ = −3")
    tab.page.go_forward()
    expect(tab["#gas [name=T_nK_name]"]).to_have_value("T_nK")
    expect(tab["#gas [name=volume_um3]"]).to_be_visible()
    expect(tab["#gas [name=mixture]"]).to_have_value("1-3")


def test_a_plane_at_unitarity_binds_by_its_confinement(tab, server):
    fields = {"T_nK": 500, "lab_coupling_name": "a_a0", "lab_coupling": "inf", "trap_z_Hz": 30000, "size": 5}
    result = solved(tab, server, "2D", dimension="2", **fields)
    assert result["lab"]["Eb_kHz"] == approx(0.244 * 30, rel=0.2)  # Petrov and Shlyapnikov, PRA 64, 012706


def test_a_cigar_is_drawn_along_its_axes_and_the_round_trap_is_called_so(tab, server):
    """So hot a cloud is a Gaussian, with sigma^2 = k_B T/(m omega^2) along each axis."""
    fields = {"T_nK": 20000, "lab_coupling": 0, "size": 2e5, "trap_x_Hz": 800, "trap_y_Hz": 800, "trap_z_Hz": 25}
    solved(tab, server, "In a trap", "trap: N↑+N↓", **fields)
    x, z = (np.sqrt(2 * RECOIL * 20000 / NK_PER_KHZ) / f for f in (0.8, 0.025))

    def holds(label, width, others):
        along, values = tab.drawn().curve("profile")
        top = 1e5 / np.prod(np.sqrt(2 * np.pi) * np.array([width, *others]))
        assert values == approx(top * np.exp(-((along / width) ** 2) / 2), abs=5e-3 * top)
        assert label in tab.labels("profile") and along[-1] > 3 * width

    holds("z (μm)", z, [x, x])
    tab["[data-view=profile]"].select_option("axial_density")
    holds("z (μm)", z, [])
    exec(tab["#call"].text_content(), script := {})
    assert np.array([script["r"], script["axial_density"]]) == approx(
        np.array(tab.curve("profile")), rel=1e-3, abs=1e-3
    )
    script["client"].close()
    tab["[data-view=profile]"].select_option("column_density")
    tab["[data-view=axis]"].select_option("x")
    for sight, other in (("z", x), ("y", z)):
        tab["[data-view=line_of_sight]"].select_option(sight)
        holds("x (μm)", x, [other])
    expect(tab["#results .caution:visible"].filter(has_text="This is the round")).to_have_count(0)
    tab["[data-view=axis]"].select_option("mean")
    holds("r (μm)", mean := (x * x * z) ** (1 / 3), [mean])
    expect(tab["#results .caution"].first).to_contain_text("round trap of the mean frequency")


def test_a_dropped_spectrum_gives_its_temperature_and_its_words_stay_text(tab, client):
    solve = client.solve(T_nK=262, atom="6Li", EF_kHz=10, inv_kFa=0, accuracy="draft")
    detunings = np.linspace(-10, 30, 33)
    line = 400 * solve.evaluate("rf_per_atom", omega=detunings, pulse="square", duration=200)
    counts = np.random.default_rng(0).normal(line, 0.5)
    rows = "".join(f"{x};{y};0.5\n".replace(".", ",") for x, y in zip(detunings, counts, strict=True))
    tab.open(solve=client.solve(**solve.request | {"spectra": False}).id)
    expect(tab["#gas [name=T_nK]"]).to_have_value("262")
    tab["#gas [name=T_nK]"].fill("")
    tab["#gas [name=phase]"].select_option("normal")

    tab.page.evaluate(DROP, ["profile.csv", "z (um),density,error\n" + "".join(f"{z},1,0.1\n" for z in range(9))])
    expect(tab["#fit-problem"]).to_contain_text("“signal” axial_density")

    tab["#fit-form [name=pulse]"].select_option("square")
    tab["#fit-form [name=duration]"].fill("200")
    tab["#fit-form [name=free][value=amplitude]"].check()
    tab.page.evaluate(DROP, [f"{MARKUP}.csv", f"detuning (kHz);{MARKUP};error\n{rows}"])
    expect(tab["#fit-state"]).to_contain_text("The theory describes the data.", timeout=3 * PATIENCE)
    value, error = map(float, tab["#fit-numbers tr"].filter(has_text="nK").locator("td").first.inner_text().split("±"))
    assert value == approx(262, abs=3 * error) and error < 20
    expect(tab["#fit-title"]).to_have_text(f"Fit of {MARKUP}.csv")
    expect(tab["#fit-notes"]).to_contain_text(f"column 2 '{MARKUP}' the value")
    expect(tab["#fit-curve .ytitle"]).to_have_text(MARKUP)
    expect(tab["main b"]).to_have_count(0)

    expect(tab["#fit-residuals .point"]).to_have_count(33)
    (x, values, _), (fine, curve, _) = tab.traces("fit-curve")
    assert values == approx(counts) and np.interp(x, fine, curve) == approx(line, abs=1)
    assert tab.curve("fit-residuals")[1] == approx((counts - np.interp(x, fine, curve)) / 0.5)
