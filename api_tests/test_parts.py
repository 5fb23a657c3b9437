"""A probe costs its own code and one line: data/new_probe has both, and nothing else knows of it."""

import json
import subprocess
import sys
from pathlib import Path

import pytest
import xarray as xr

from api_tests.harness import environment

SCRIPT = """
import lwcore
from lwspectra.cli import main

def run(*words):
    assert main([*words, "--local", "-q"]) == 0, words

gas = "--T-over-TF 1 --inv-kFa 0 --no-spectra --accuracy draft --recoil 1 2".split()
open("points", "w").write("T/TF\\n1\\n")
run("sweep", "points", *gas[2:], "-o", "table.json")
key = __import__("json").load(open("table.json"))["rows"][0]["id"]
run("solve", *gas)
run("evaluate", key, "recoil_energy", "--kick", "3", "-o", "value.nc")
run("fetch", key, "-o", "stored.nc")
run("plot", key, "--kind", "recoil", "-o", "recoil.svg")
assert main(["solve", *gas, "--dimension", "2", "--inv-kFa", "1", "--local"]) == 2
assert main(["solve", *gas, "--trap", "harmonic", "--local"]) == 2

lwcore.solve(lwcore.Gas(-2), "draft", spectra=False, recoil=[3]).save("gas")
print("in the library:", lwcore.load("gas").dataset().recoil_energy.values)
"""


def test_a_new_probe_has_its_flag_check_numbers_quantity_arrays_and_picture_everywhere(tmp_path):
    settings = {"PYTHONPATH": str(Path(__file__).parent / "data" / "new_probe"), "LWSPECTRA_CACHE": str(tmp_path)}
    command = [sys.executable, "-c", SCRIPT]
    done = subprocess.run(command, env=environment(settings), cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    assert "a recoil needs three dimensions" in done.stderr and "a trapped cloud has no recoil" in done.stderr
    assert "top recoil 4 T" in " ".join(done.stdout.split()) and "in the library: [9.]" in done.stdout
    table = json.loads((tmp_path / "table.json").read_text())
    assert (table["rows"][0]["top_recoil"], table["units"]["top_recoil"]) == (4, "T")
    assert xr.load_dataset(tmp_path / "value.nc").recoil_energy.values == pytest.approx([9])
    assert xr.load_dataset(tmp_path / "stored.nc").recoil_energy.values == pytest.approx([1, 4])
    assert "E(k)/E_F" in (tmp_path / "recoil.svg").read_text()
