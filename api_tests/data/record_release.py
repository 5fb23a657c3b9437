"""Records a release's data folder and its answers, for test_released_store.py.

Run it in a checkout of that release, with that checkout on PYTHONPATH: python record_release.py OUTPUT.tar.xz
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


def answers_of(server, solve):
    def posted(route, bodies, field):
        return [[body, server.http.post(solve["links"][route], json=body).json()[field]] for body in bodies]

    dataset = xr.open_zarr(server.url + solve["links"]["zarr"], chunks=None).drop_vars("spin")
    return {
        "arrays": {name: hashlib.sha256(dataset[name].values.tobytes()).hexdigest() for name in dataset.variables},
        "evaluate": posted("evaluate", EVALUATIONS, "values"),
        "prior": posted("prior", PRIORS, "model"),
    }


def main(output):
    with tempfile.TemporaryDirectory() as folder:
        data = Path(folder) / "data"
        server = Server(data, "--workers", 1)
        try:
            sweep = server.ready().ended_sweep(server.sweep(points=POINTS))
            server.http.delete(f"/v1/solves/{sweep['solves'][-1]}").raise_for_status()
            listing = server.http.get("/v1/solves").json()["items"]
            recorded = {
                "listing": listing,
                "sweep": server.ended_sweep(sweep),
                "table": server.http.get(sweep["links"]["table"]).json()["rows"],
                "solves": {solve["id"]: answers_of(server, solve) for solve in listing},
            }
        finally:
            server.program.stop()
        (data / "answers.json").write_text(json.dumps(recorded))
        with tarfile.open(output, "w:xz") as archive:
            for name in ("store", "broker/appendonlydir", "answers.json"):
                archive.add(data / name, name)


if __name__ == "__main__":
    main(sys.argv[1])
