"""The time of a trapped cloud, in uniform solves: python -m benchmarks.trap_costs [--core]

It is held against the uniform gas at its centre, named by density as the cloud is, and named by its mu.
"""

import argparse
import time
import warnings
from collections.abc import Callable
from functools import partial

from lwcore import Gas, GasAtDensity, TheoryWarning, cloud, solve

NORMAL = [
    GasAtDensity(0.21),
    GasAtDensity(0.35),
    GasAtDensity(1.0),
    GasAtDensity(0.15, -1.0),
    GasAtDensity(0.4, 1.0),
    GasAtDensity(0.2, 0.0, 0.6),
    GasAtDensity(0.3, ln_kFa=1.0, dimension=2),
]
WITH_CORE = [GasAtDensity(0.1)]


def seconds(call: Callable[[], object], repeats: int) -> float:
    """The least, so that no table that is built once counts."""
    times = []
    for _ in range(repeats):
        began = time.process_time()
        call()
        times.append(time.process_time() - began)
    return min(times)


def row(gas: GasAtDensity, spectra: bool, phase: str) -> str:
    options = {"spectra": spectra, "phase": phase}
    found = cloud(gas, spectra=False, phase=phase)
    by_mu = Gas(found.beta_mu, found.inv_a, gas.dimension)
    centre = solve(by_mu, **options)
    by_density = GasAtDensity(centre.T_over_TF, found.inv_a / centre.k_F, centre.polarization, gas.dimension)
    own = seconds(partial(cloud, gas, **options), 1)
    uniform = [seconds(partial(solve, each, **options), 2) for each in (by_density, by_mu)]
    return f"{own:6.2f} s, {own / uniform[0]:4.1f} by density, {own / uniform[1]:4.1f} by mu"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--core", action="store_true", help="a cloud with a superfluid core instead")
    core = parser.parse_args().core
    warnings.simplefilter("ignore", TheoryWarning)
    for gas in WITH_CORE if core else NORMAL:
        whole, thermal = (row(gas, spectra, "any" if core else "normal") for spectra in (True, False))
        print(f"{gas.dimension}D {gas.spelled}\n    with spectra {whole}; without {thermal}", flush=True)


if __name__ == "__main__":
    main()
