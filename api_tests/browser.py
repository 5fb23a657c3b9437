"""Headless Chromium for the tests of the web page, and the page as a user meets it."""

import csv
import json
import os
import shutil
from contextlib import contextmanager
from pathlib import Path
from urllib.parse import parse_qsl, urlencode, urlsplit

import numpy as np
import pytest
from playwright.sync_api import expect, sync_playwright

CHOSEN = os.environ.get("LWSPECTRA_CHROMIUM")
NAMES = [CHOSEN] if CHOSEN else ["chromium", "chromium-browser", "google-chrome"]
PATH = next(filter(None, map(shutil.which, NAMES)), None)
MISSING = f"no browser was found ({', '.join(NAMES)}); install Chromium, or set LWSPECTRA_CHROMIUM to its path"
FLAGS = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
]
PATIENCE = 60_000  # ms; only a failing test waits this long
TIMES_TEN = "\N{MULTIPLICATION SIGN}10"

expect.set_options(timeout=PATIENCE)


needs_browser = pytest.mark.skipif(
    not PATH and not os.environ.get("LWSPECTRA_REQUIRE_BROWSER"), reason=f"the web page was NOT tested: {MISSING}"
)


@contextmanager
def chromium():
    assert PATH, MISSING
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=PATH, args=FLAGS)
        yield browser
        browser.close()


def number(text):
    """Of a number as the page sets it."""
    return float(text.replace("\N{MINUS SIGN}", "-").replace(TIMES_TEN, "e"))


class Tab:
    """A browser tab with a profile of its own. Leaving it checks that nothing went wrong unseen."""

    def __init__(self, browser, url, width=1400, height=1000, **options):
        self.url, self.faults = url, []
        self.context = browser.new_context(viewport={"width": width, "height": height}, **options)
        self.context.grant_permissions(["clipboard-read", "clipboard-write"])
        self.context.set_default_timeout(PATIENCE)
        self.page = self.context.new_page()
        self.page.on("pageerror", lambda error: self.faults.append(error.stack))
        self.page.on("console", self._note_violation)
        self.page.on("request", self._note_stranger)

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.context.close()
        assert self.faults == []

    def _note_violation(self, message):
        if "Content Security Policy" in message.text:
            self.faults.append(message.text)

    def _note_stranger(self, request):
        if not request.url.removeprefix("blob:").startswith((f"{self.url}/", "data:")):
            self.faults.append(f"asked for {request.url}")

    def __getitem__(self, selector):
        return self.page.locator(selector)

    def button(self, name):
        return self.page.get_by_role("button", name=name, exact=True)

    def open(self, **view):
        self.page.goto(f"{self.url}/#{urlencode(view)}")
        self.page.evaluate("new Promise(requestAnimationFrame)")  # by then the page has heard of a new fragment
        return self

    def enter(self, by, **fields):
        """Fill the form for a gas, and press Solve."""
        self.page.get_by_label(by, exact=True).check()
        for name, value in {"accuracy": "draft", **fields}.items():
            field = self[f"#gas [name={name}]"]
            if field.evaluate("field => field.tagName") == "SELECT":
                field.select_option(value)
            else:
                field.fill(str(value))
        self.button("Solve").click()

    def set(self, name, value):
        self[f"[data-view={name}]"].fill(str(value))
        self.page.keyboard.press("Enter")

    def drawn(self, solves=1):
        """Wait until every plot shows what the view asks for."""
        expect(self["#results"]).to_be_visible()
        expect(self["#certificates table"]).to_have_count(solves)
        self.page.wait_for_function("() => !document.querySelector('#results [aria-busy=true]')", polling=30)
        return self

    def traces(self, plot):
        """The x, y and (of a map) values that were handed to Plotly."""
        script = "plot => JSON.stringify(plot.data.map(({x, y, customdata}) => [x, y, customdata ?? []]))"
        return [[np.array(part) for part in trace] for trace in json.loads(self[f"#{plot}"].evaluate(script))]

    def curve(self, plot, index=0):
        return self.traces(plot)[index][:2]

    def labels(self, plot):
        texts = self[f"#{plot} :is(.xtitle, .ytitle, .cbtitle text)"].all_text_contents()
        return {text.replace("\N{ZERO WIDTH SPACE}", "") for text in texts}

    def numbers(self):
        """The table of main numbers, by symbol."""
        script = (
            "rows => rows.map(row => [row.cells[0].lastChild, ...row.querySelectorAll('td')].map(n => n.textContent))"
        )
        return {symbol: [*map(number, values)] for symbol, *values in self["#numbers tbody tr"].evaluate_all(script)}

    def place(self, plot, x, y):
        """The pixel of a point in a plot's axes; on a log axis, give its logarithm."""
        area = self[f"#{plot} .nsewdrag"]
        self[f"#{plot}"].scroll_into_view_if_needed()
        (left, right), (bottom, top) = self[f"#{plot}"].evaluate("p => [p.layout.xaxis.range, p.layout.yaxis.range]")
        box = area.bounding_box()
        return (
            box["x"] + box["width"] * (x - left) / (right - left),
            box["y"] + box["height"] * (top - y) / (top - bottom),
        )

    def copied(self, button):
        self.page.evaluate("navigator.clipboard.writeText('')")
        self.button(button).click()
        return self.page.wait_for_function("() => navigator.clipboard.readText()").json_value()

    def view(self):
        return dict(parse_qsl(urlsplit(self.copied("Copy link")).fragment))

    def download(self, button):
        """The suggested name and the path of the file."""
        with self.page.expect_download() as saving:
            self.button(button).click()
        return saving.value.suggested_filename, Path(saving.value.path())

    def downloaded_table(self, button):
        with self.download(button)[1].open(newline="") as file:
            rows = list(csv.DictReader(file))
        return {name: np.array([row[name] for row in rows], str if name == "solve" else float) for name in rows[0]}
