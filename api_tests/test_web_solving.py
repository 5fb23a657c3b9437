"""Choosing a gas on the page, watching it, and being told why there is no answer."""

# ruff: noqa: RUF001

import re

import numpy as np
import pytest
from playwright.sync_api import expect
from pytest import approx

from api_tests.browser import Tab, chromium, needs_browser, number
from api_tests.harness import Api, slow_request, until

pytestmark = needs_browser

# At unitarity, from a separate imaginary-time solver.
TC_OVER_TF, BETA_MU_C, BETA_MU_AT_QUARTER_TF = 0.15049, 2.6578, 1.46707
MARKUP = "<img src=x onerror=alert(1)><b>bold</b>"


@pytest.fixture(scope="module")
def browser():
    with chromium() as browser:
        yield browser


@pytest.fixture(scope="module")
def tab(browser, server, unitary):
    with Tab(browser, server.url) as tab:
        yield tab.open()


def critical_value(tab):
    return number(tab["#status-problem"].text_content().rpartition("= ")[2].removesuffix("."))


def expect_title(tab, title):
    expect(tab["#status-title"]).to_have_text(title)


def test_the_page_opens_on_a_solved_gas(tab):
    assert tab.drawn().numbers()["T/TF"] == approx([0.2], rel=1e-3)


def test_a_gas_in_lab_units_is_drawn_in_khz_with_its_conversion(tab):
    tab.enter("in lab units", T_nK=200, size=12, lab_coupling=0)
    expect(tab["#conversion"]).to_contain_text("E_F = h x 12 kHz = k_B x 575.91 nK")
    in_khz = tab.drawn().curve("rf")
    assert tab.labels("rf") == {"ω (kHz)", "I(ω) (μm−3 kHz−1)"}
    tab.page.get_by_role("radio", name="Fermi units").check()
    omega, rf = tab.drawn().curve("rf")
    assert in_khz[0][in_khz[1].argmax()] == approx(12 * omega[rf.argmax()], rel=0.02)


def test_a_gas_typed_by_density_is_solved_certified_and_given_in_the_other_units(tab):
    tab.enter("by density", temperature="0,25", inv_kFa="−0")
    expect_title(tab, "T/TF = 0.25, 1/kFa = 0")
    expect(tab["#status-text"]).to_contain_text("The accuracy 'draft' is met.")
    assert tab.drawn().numbers()["μ/EF"] == approx([0.25 * BETA_MU_AT_QUARTER_TF], rel=2e-3)
    expect(tab["#certificates tr"].filter(has_text="sum rule").locator(".met")).to_be_visible()
    tab.page.get_by_label("by chemical potential").check()
    assert float(tab["#gas [name=beta_mu]"].input_value()) == approx(BETA_MU_AT_QUARTER_TF, rel=2e-3)


def test_the_diagram_shows_tc_and_takes_clicks_on_stored_solves_and_on_new_gases(tab, unitary):
    tab["#gas [name=accuracy]"].select_option("draft")
    tab.page.wait_for_function("() => document.getElementById('diagram').data?.some(({name}) => name === 'Tc')")
    line = tab["#diagram"].evaluate("plot => plot.data.find(({name}) => name === 'Tc')")
    assert np.interp(0, line["x"], line["y"]) == approx(TC_OVER_TF, rel=1e-3)

    tab.page.mouse.click(*tab.place("diagram", -1.5, np.log10(2.2)))
    expect_title(tab, re.compile(r"1/kFa = −1\.[45]"))
    numbers = tab.drawn().numbers()
    assert numbers["T/TF"] + numbers["1/kFa"] == approx([2.2, -1.5], rel=0.02)
    clicked = tab["#status-title"].text_content()

    tab.open(solve=unitary["id"])
    expect_title(tab, "βμ = 1, 1/kTa = 0")
    x, y = tab.place("diagram", -1.5, np.log10(2.2))
    tab.page.mouse.click(x + 3, y + 3)
    expect_title(tab, clicked)
    tab.page.go_back()
    expect_title(tab, "βμ = 1, 1/kTa = 0")


def test_a_click_counts_though_the_pointer_is_reported_free_between_press_and_release(tab, server):
    """Chromium then takes back the pointer's capture."""
    stored = server.solve(T_over_TF=2.2, inv_kFa=-1.5, phase="any", spectra=False)
    other = server.solve(beta_mu=-3, inv_a=0, spectra=False)
    tab.open(solve=stored["id"]).drawn().open(solve=other["id"])
    expect_title(tab, "βμ = −3, 1/kTa = 0")
    x, y = tab.place("diagram", -1.5, np.log10(2.2))
    devtools = tab.context.new_cdp_session(tab.page)
    for kind, button in [("mousePressed", "left"), ("mouseMoved", "none"), ("mouseReleased", "left")]:
        devtools.send("Input.dispatchMouseEvent", {"type": kind, "x": x, "y": y, "button": button, "clickCount": 1})
    expect_title(tab, "T/TF = 2.2, 1/kFa = −1.5")


def test_a_list_that_comes_late_keeps_the_dot_of_a_gas_solved_since(tab, server):
    held, listing = [], "**/v1/solves?status=succeeded*"
    tab.page.route(listing, lambda route: held.append((route, route.fetch())), times=1)
    tab.page.evaluate("document.dispatchEvent(new Event('visibilitychange'))")  # at which the page asks for it
    until(lambda: tab.page.evaluate("true") and held)
    new, other = (server.solve(T_over_TF=it, inv_kFa=-1.2, spectra=False)["id"] for it in (1.3, 1.1))
    tab.open(solve=new).drawn().open(solve=other)
    expect_title(tab, "T/TF = 1.1, 1/kFa = −1.2")
    with tab.page.expect_request_finished(lambda request: request == held[0][0].request):
        held[0][0].fulfill(response=held[0][1])
    assert tab.drawn()[f"#stored [data-id='{new}']"].is_visible()
    tab["#gas [name=spectra]"].check()


def test_a_superfluid_gas_is_explained_and_a_normal_one_nearby_is_offered(tab):
    tab.enter("by density", temperature=0.1, inv_kFa=0, phase="normal")
    expect(tab["#status-problem"]).to_contain_text("This gas is superfluid")
    expect(tab["#results"]).to_be_hidden()
    assert critical_value(tab) == approx(TC_OVER_TF, rel=2e-3)

    tab.enter("by chemical potential", beta_mu=4, coupling=0, phase="normal")
    expect(tab["#status-problem"]).to_contain_text("It is normal only below βμ = ")
    assert critical_value(tab) == approx(BETA_MU_C, abs=5e-3)
    tab["#retry"].click()
    assert TC_OVER_TF < tab.drawn().numbers()["T/TF"][0] < 1.05 * TC_OVER_TF


@pytest.mark.parametrize(
    ("typed", "words"),
    [("7", "from -9 to 6"), ("1,250", "may be a decimal mark"), (MARKUP, f"“{MARKUP}” is not a number")],
)
def test_a_refused_value_is_explained_at_its_field(tab, typed, words):
    tab.enter("by chemical potential", beta_mu=1, coupling=typed)
    expect(tab["#gas-problem"]).to_contain_text(words)
    expect(tab["#gas [name=coupling]"]).to_be_focused()
    expect(tab["#gas [name=coupling]"]).to_have_attribute("aria-invalid", "true")
    expect(tab["main :is(img, b)"]).to_have_count(0)


def test_a_link_to_no_solve_is_explained(tab):
    tab.open(solve="0" * 32, compare=MARKUP)
    expect(tab["#status-problem"]).to_contain_text("This server has no such solve")
    expect(tab["#comparison .notice"]).to_be_visible()
    expect(tab["main :is(img, b)"]).to_have_count(0)


def test_a_missed_accuracy_is_said_above_the_plots(tab, server):
    coarse = server.solve(beta_mu=1, inv_a=0, accuracy="fine", grid={"d_omega": 2, "d_p": 0.5})
    tab.open(solve=coarse["id"])
    expect(tab["#status-text .missed"]).to_contain_text("NOT met")
    expect(tab["#certificates td.missed"].first).to_be_visible()


def test_the_residual_is_seen_to_fall_and_the_solve_can_be_cancelled(tab, server):
    solve_id = server.submit(slow_request())
    try:
        tab.open(solve=solve_id)
        falling = "() => document.getElementById('residual').data?.some(({y}) => y.length > 2 && y.at(-1) < y[0])"
        tab.page.wait_for_function(falling)
        expect(tab["#status-progress"]).to_contain_text("residual")
        tab.button("Cancel").click()
        expect(tab["#status-problem"]).to_contain_text("The solve was cancelled")
        assert server.get(solve_id)["status"] == "cancelled"
        tab.button("Solve it again").click()
        expect(tab["#status-text"]).to_contain_text("Solving")
    finally:
        server.cancel(solve_id)


def test_on_a_narrow_screen_the_keyboard_alone_chooses_a_gas_and_moves_the_cut(browser, server):
    with Tab(browser, server.url, width=340, height=700) as tab:
        keyboard = tab.open().page.keyboard

        def tab_to(selector):
            for _ in range(40):
                keyboard.press("Tab")
                if tab.page.evaluate("selector => document.activeElement.matches(selector)", selector):
                    return
            pytest.fail(f"the Tab key does not reach {selector}")

        expect(tab["#diagram .nsewdrag"]).to_be_attached()
        tab_to("[name=accuracy]")
        keyboard.press("ArrowUp")
        tab_to("#diagram")
        for key in ("ArrowUp", "ArrowUp", "ArrowLeft", "Enter"):
            keyboard.press(key)
        expect_title(tab, "T/TF = 0.242, 1/kFa = −0.1")
        before = tab.drawn().curve("fermion-cut")
        tab_to("#fermion-slider")
        keyboard.press("Home")
        omega, spectral = tab.drawn().curve("fermion-cut")
        assert omega[spectral.argmax()] < -0.5 < before[0][before[1].argmax()]

        assert tab.page.evaluate("document.documentElement.scrollWidth") == 340
        assert min(tab[f"#{plot} .nsewdrag"].bounding_box()["width"] for plot in ("fermion-map", "rf")) > 150


def test_on_a_phone_the_spectrum_begins_on_the_first_screen_and_the_residuals_come_after_it(tab, request):
    tab.page.set_viewport_size({"width": 390, "height": 844})
    request.addfinalizer(lambda: tab.page.set_viewport_size({"width": 1400, "height": 1000}))
    tab["details[open]"].evaluate_all("all => all.forEach(it => it.open = false)")
    tab["#gas [name=spectra]"].check()
    tab["#solver-settings input"].evaluate_all("all => all.forEach(it => it.value = '')")
    tab.enter("by density", temperature=0.31, inv_kFa=0.07, polarization="")  # a search, which starts anew for each mu
    expect_title(tab, "T/TF = 0.31, 1/kFa = 0.07")
    spectrum = tab.drawn()["#fermion-map"].bounding_box()
    assert 0 < spectrum["y"] < 844 - spectrum["height"] and spectrum["y"] + tab.page.evaluate("scrollY") < 844
    expect(tab["#residual .nsewdrag"]).to_be_visible()
    assert tab["#residual"].bounding_box()["y"] > tab["#certificates"].bounding_box()["y"]
    assert all((np.diff(y) <= 0).all() for _, y, _ in tab.traces("residual"))


def test_a_server_with_keys_asks_for_one_and_lets_a_user_cancel_only_their_own_jobs(browser, guarded):
    stored, bob = guarded.solve(beta_mu=-2, inv_a=0), Api(guarded.url, guarded.keys["bob"])
    with Tab(browser, guarded.url) as tab:
        tab.open(solve=stored["id"])
        for key, answer in [("wrong", "unknown or revoked"), ("“pasted”", "no spaces or special letters")]:
            tab["[name=key]"].fill(key)
            tab.button("Use this key").click()
            expect(tab["#key-problem"]).to_contain_text(answer)
        tab["[name=key]"].fill(f" {guarded.keys['bob']} ")
        tab.button("Use this key").click()

        tab.drawn().page.get_by_label("curl").check()
        call = tab.copied("Copy")
        assert "$LWSPECTRA_API_KEY" in call
        assert guarded.keys["bob"] not in call + tab.copied("Copy link") + tab.page.content()

        alices, bobs = guarded.submit(slow_request()), bob.submit(slow_request())
        try:
            cancel = tab["#queue"].get_by_role("button", name="Cancel")
            expect(tab[f"#queue [data-id='{alices}']"]).to_contain_text("alice")
            expect(cancel).to_have_count(1)
            cancel.click()
            assert guarded.get(bobs, wait=30)["status"] == "cancelled"
            assert guarded.get(alices)["status"] != "cancelled"
        finally:
            guarded.cancel(alices)
            bob.cancel(bobs)

        tab.button("Sign out bob").click()
        expect(tab["#key-dialog"]).to_be_visible()
