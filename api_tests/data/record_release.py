"""Records a release's data folder and its answers, for test_released_store.py.

Run it in a checkout of that release, with that checkout on PYTHONPATH: python record_release.py OUTPUT.tar.xz
With `kinds` after that, it records one solve of each later kind.
"""

import hashlib
import json
import sys
import tarfile
import tempfile
from pathlib import Path

import xarray as xr

from api_tests.harness import Server

POINTS = [
    {"beta_mu": 1, "inv_a": 0, "accuracy": "draft"},
    {"T_over_TF": 3, "inv_kFa": 0.5, "polarization": 0.3, "theory": "virial"},
    {"beta_mu": -2, "inv_a": 0, "accuracy": "draft"},  # deleted afterwards
]
P, OMEGA, EDGES = [0, 0.7, 2.5], [-6, -1.3, 0.4, 5], [-9, -2, 0.5, 7]
MAPS = ("spectral", "self_energy", "photoemission", "rf_injection", "pair_spectral", "pair_self_energy")
EVALUATIONS = [
    *({"quantity": name, "p": P, "omega": OMEGA} for name in MAPS),
    *({"quantity": name, "omega": OMEGA} for name in ("dos", "pair_dos", "rf_ejection")),
    *({"quantity": name, "p": P, "tau": [0.2, 1]} for name in ("green_tau", "pair_green_tau")),
    *({"quantity": name, "p": P, "n": [0, 3]} for name in ("green_matsubara", "pair_green_matsubara")),
    *({"quantity": name, "p": P, "spin": "down"} for name in ("occupation", "peaks")),
    {"quantity": "spectral", "p": P, "omega_edges": EDGES},
]
MESH = {"beta": 4, "omega": {"min": -5, "max": 5, "points": 21}}
PRIORS = [{"p": 1.0, **MESH}, {"channel": "pair", "p_over_kF": 0.5, **MESH}, {"channel": "dos", **MESH}]
BOX = {"atom": "6Li", "T_nK": 300, "EF_kHz": 12, "inv_kFa": 0, "accuracy": "draft"}
KINDS = [
    ({**BOX, "transport": True, "susceptibilities": True}, {"quantity": "shear_viscosity", "omega": [0, 1]}),
    ({"T_over_TF": 0.1, "inv_kFa": 0, "phase": "any", "accuracy": "draft"}, {"quantity": "quasiparticles", "p": [2]}),
    ({**BOX, "T_nK": 600, "trap": "harmonic"}, {"quantity": "rf_per_atom", "omega": [0.5, 2]}),
    ({**BOX, "quench": {"t_max_us": 5}}, {"quantity": "contact", "t": [0.1]}),
    ({"beta_mu": 0, "beta_eb": 1, "dimension": 2, "spectra": False}, {"quantity": "green_tau", "p": P, "tau": [0.2]}),
    (POINTS[-1], {}),
]


def answers_of_kind(server, solve, own):
    bodies = [own, {"quantity": "occupation", "p": P} | ({"t": [0.1]} if "t" in own else {})]
    values = [[body, server.http.post(solve["links"]["evaluate"], json=body).json()["values"]] for body in bodies]
    dataset = xr.open_zarr(server.url + solve["links"]["zarr"], chunks=None).drop_vars("spin", errors="ignore")
    arrays = {name: hashlib.sha256(dataset[name].values.tobytes()).hexdigest() for name in dataset.variables}
    return {"arrays": arrays, "evaluate": values}


def answers_of(server, solve):
    def posted(route, bodies, field):
        return [[body, server.http.post(solve["links"][route], json=body).json()[field]] for body in bodies]

    dataset = xr.open_zarr(server.url + solve["links"]["zarr"], chunks=None).drop_vars("spin")
    return {
        "arrays": {name: hashlib.sha256(dataset[name].values.tobytes()).hexdigest() for name in dataset.variables},
        "evaluate": posted("evaluate", EVALUATIONS, "values"),
        "prior": posted("prior", PRIORS, "model"),
    }


def main(output, kinds=False):
    with tempfile.TemporaryDirectory() as folder:
        data = Path(folder) / "data"
        server = Server(data, "--workers", 1)
        try:
            sweep = server.ready().ended_sweep(server.sweep(points=[it for it, _ in KINDS] if kinds else POINTS))
            own = dict(zip(sweep["solves"], (it for _, it in KINDS), strict=False))
            server.http.delete(f"/v1/solves/{sweep['solves'][-1]}").raise_for_status()
            listing = server.http.get("/v1/solves").json()["items"]
            recorded = {
                "listing": listing,
                "sweep": server.ended_sweep(sweep),
                "table": server.http.get(sweep["links"]["table"]).json()["rows"],
                "solves": {
                    it["id"]: answers_of_kind(server, it, own[it["id"]]) if kinds else answers_of(server, it)
                    for it in listing
                },
            }
        finally:
            server.program.stop()
        (data / "answers.json").write_text(json.dumps(recorded))
        with tarfile.open(output, "w:xz") as archive:
            for name in ("store", "broker/appendonlydir", "answers.json"):
                archive.add(data / name, name)


if __name__ == "__main__":
    main(*sys.argv[1:])
