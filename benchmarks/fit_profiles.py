"""The time of many unitary profiles in one call, against the first's: python -m benchmarks.fit_profiles [--files N]

Each call begins with an empty folder of results, and with the solver's processes started. The clouds differ in their
atom number, and run from T/T_F = 0.6 down to 0.08, well into the superfluid.
"""

import argparse
import tempfile
import time
import warnings
from pathlib import Path

import numpy as np

from lwclient import Client
from lwcore import Lab

TRAP = {"atom": "6Li", "inv_kFa": 0, "trap_x_Hz": 800, "trap_y_Hz": 800, "trap_z_Hz": 25}
Z = np.linspace(-700, 700, 281)  # in micrometres


def write(client: Client, path: Path, T_over_TF: float, random: np.random.Generator) -> float:
    """Returns the cloud's temperature in nK."""
    atoms = round(random.uniform(1e5, 3e5))
    T_nK = T_over_TF * Lab(**TRAP, atom_number=atoms).fermi_temperature
    solve = client.solve(**TRAP, T_nK=T_nK, atom_number=atoms, phase="any", spectra=False, accuracy="draft")
    values = solve.evaluate("axial_density", r=abs(Z), axis="z")
    error = np.full(len(Z), 0.02 * values.max())
    np.savetxt(path, np.transpose([Z, random.normal(values, error), error]), header="z_um density error")
    return T_nK


def timed(paths: list[Path], folder: Path) -> tuple[float, np.ndarray]:
    with Client.local(folder, progress=False) as client:
        client.solve(T_over_TF=0.1, inv_kFa=-0.3, phase="any", spectra=False, accuracy="draft")
        began = time.perf_counter()
        table = client.fit(paths, signal="axial_density", axis="z", **TRAP).table()
        return time.perf_counter() - began, table[["T_nK", "T_nK_error"]].to_numpy().T


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--files", type=int, default=11)
    count, random = parser.parse_args().files, np.random.default_rng(0)
    warnings.simplefilter("ignore")
    with tempfile.TemporaryDirectory() as folder, Client.local(progress=False) as client:
        paths = [Path(folder, f"{index}.dat") for index in range(count)]
        truth = [write(client, *it, random) for it in zip(paths, np.geomspace(0.6, 0.08, count), strict=True)]
        first = timed(paths[:1], Path(folder, "one"))[0]
        whole, (found, errors) = timed(paths, Path(folder, "all"))
        began = time.perf_counter()
        with Client.local(Path(folder, "all"), progress=False) as again:
            again.fit(paths, signal="axial_density", axis="z", **TRAP)
        each = (time.perf_counter() - began) / count
    print(f"the first {first:.2f} s; all {count} {whole:.2f} s")
    print(f"each further file {each:.3f} s, timed with the solves stored: {each / first:.1%} of the first")
    print("(T - truth)/error:", np.round((found - truth) / errors, 1))


if __name__ == "__main__":
    main()
