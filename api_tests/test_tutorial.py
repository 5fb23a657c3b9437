"""The commands of docs/tutorial.md and the Python of docs/client.md, run as they are printed."""

import ast
import json
import os
import re
import subprocess
import sys
from pathlib import Path

import nbformat
import numpy as np
import pandas as pd
import pytest
import xarray as xr
from nbclient import NotebookClient

from api_tests.harness import environment

DOCS = Path(__file__).parents[1] / "docs"


def run_blocks(page, language, interpreter, server, folder):
    blocks = re.findall(rf"^```{language}\n(.*?)^```", (DOCS / page).read_text(), re.MULTILINE | re.DOTALL)
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    settings = environment({"LWSPECTRA_URL": server.url, "PATH": path})
    run = subprocess.run(
        [*interpreter, "-c", "".join(blocks)], env=settings, cwd=folder, capture_output=True, text=True
    )
    assert run.returncode == 0, run.stderr
    return run.stdout


def test_the_tutorials_commands_lead_to_a_prior_and_to_a_fit(server, tmp_path):
    printed = run_blocks("tutorial.md", "sh", ["bash", "-eu"], server, tmp_path)
    temperatures = [float(each) for each in re.findall(r"^T/T_F +(\S+)$", printed, re.MULTILINE)]
    # The second lies half way between two printed values, and the seed of its search decides which it gets.
    assert [temperatures[0], temperatures[-1]] == pytest.approx([0.1601, 180 / 575.91], abs=6e-5)
    assert "the theory describes the data" in printed
    T_nK, error = map(float, re.search(r"T_nK +(\S+) \+- (\S+)", printed).groups())
    assert abs(T_nK - 200) < 2 * error < 30
    assert (tmp_path / "unitary.png").read_bytes().startswith(b"\x89PNG")
    assert xr.load_dataset(tmp_path / "unitary.nc").omega.attrs["units"] == "E_F"
    assert list(pd.read_csv(tmp_path / "results.csv").T_over_TF) == pytest.approx([0.3, 0.5, 0.5], rel=1e-3)
    assert np.loadtxt(tmp_path / "pair_p1.5.dat").shape == (2001, 2)
    omega, model = np.loadtxt(tmp_path / "model.dat", unpack=True)
    lost = json.loads((tmp_path / "model.dat.provenance.json").read_text())["weight_outside"]
    assert lost < 0.01 and np.trapezoid(model, omega) == pytest.approx(1 - lost, abs=1e-5)


def test_the_tutorials_python_runs(server, tmp_path):
    printed = run_blocks("tutorial.md", "python", [sys.executable], server, tmp_path)
    assert 0 < float(re.search(r"n\(k_F\) = (\S+)", printed)[1]) < 0.5  # mu lies below E_F


def test_the_readmes_paths_run(server, tmp_path):
    assert run_blocks("../README.md", "python", [sys.executable], server, tmp_path).startswith("0.088")
    assert run_blocks("../README.md", "sh", ["bash", "-eu"], server, tmp_path) == "model.dat\n"


def test_the_client_pages_python_runs(server, tmp_path):
    assert "superfluid above beta mu = 2.6" in run_blocks("client.md", "python", [sys.executable], server, tmp_path)


def test_the_notebook_runs_and_shows_tables_a_picture_and_the_true_temperature(server, tmp_path):
    notebook = nbformat.read(DOCS.parent / "examples" / "tour.ipynb", as_version=4)
    NotebookClient(notebook).execute(cwd=tmp_path, env=environment({"LWSPECTRA_URL": server.url}))
    shown = [it["data"] for cell in notebook.cells for it in cell.get("outputs", []) if "data" in it]
    assert "E_F/h (kHz)" in shown[0]["text/html"] and "image/png" in shown[1]
    T_nK, error = ast.literal_eval(shown[-1]["text/plain"])
    assert abs(T_nK - 200) < 3 * error < 60


def test_every_link_between_the_pages_leads_somewhere():
    def anchors(page):
        headings = re.findall(r"^#+ (.*)", page.read_text(encoding="utf-8"), re.MULTILINE)
        return {"", *(re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings)}

    broken = []
    for page in (DOCS.parent / "README.md", *DOCS.glob("*.md")):
        for name, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8")):
            target = page.parent / name if name else page
            if not target.exists() or (anchor and anchor not in anchors(target)):
                broken.append(f"{page.name}: {name}#{anchor}")
    assert broken == []
