"""A file of data, dropped on the page."""

import numpy as np
from playwright.sync_api import expect
from pytest import approx

from api_tests.browser import PATIENCE, Tab, chromium, needs_browser

pytestmark = needs_browser

MARKUP = "<b>counts</b>"
DROP = """([name, text]) => {
    const dataTransfer = new DataTransfer();
    dataTransfer.items.add(new File([text], name));
    document.querySelector("main").dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true }));
}"""


def test_a_dropped_spectrum_gives_its_temperature_and_its_words_stay_text(server, client):
    solve = client.solve(T_nK=262, atom="6Li", EF_kHz=10, inv_kFa=0, accuracy="draft")
    detunings = np.linspace(-10, 30, 33)
    line = 400 * solve.evaluate("rf_per_atom", omega=detunings, pulse="square", duration=200)
    counts = np.random.default_rng(0).normal(line, 0.5)
    rows = "".join(f"{x};{y};0.5\n".replace(".", ",") for x, y in zip(detunings, counts, strict=True))
    with chromium() as browser, Tab(browser, server.url) as tab:
        tab.open(solve=solve.id)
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
        value, error = map(
            float, tab["#fit-numbers tr"].filter(has_text="nK").locator("td").first.inner_text().split("±")
        )
        assert value == approx(262, abs=3 * error) and error < 20
        expect(tab["#fit-title"]).to_have_text(f"Fit of {MARKUP}.csv")
        expect(tab["#fit-notes"]).to_contain_text(f"column 2 '{MARKUP}' the value")
        expect(tab["#fit-curve .ytitle"]).to_have_text(MARKUP)
        expect(tab["main b"]).to_have_count(0)

        expect(tab["#fit-residuals .point"]).to_have_count(33)
        (x, values, _), (fine, curve, _) = tab.traces("fit-curve")
        assert values == approx(counts) and np.interp(x, fine, curve) == approx(line, abs=1)
        assert tab.curve("fit-residuals")[1] == approx((counts - np.interp(x, fine, curve)) / 0.5)
        tab.button("Show the best gas").click()
        expect(tab["#status-title"]).not_to_contain_text("T = 262 nK")
