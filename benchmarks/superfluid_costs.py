"""What a superfluid costs at `standard`, against the normal unitary gas at beta mu = 2.5; and the peak memory.
Then what a polarized one costs, against the balanced one at the same mean mu.

python -m benchmarks.superfluid_costs
"""

import resource
import warnings
from functools import partial

from benchmarks.solver_costs import fastest
from lwcore import Gas, TheoryWarning, solve

REQUIRED = [(2.7, 0), (5, 0), (9, 0), (10, -3), (10, -1.2), (1.5, 1), (-8.4, 3), (10, 3)]
POLARIZED = [(3.2, 1.5, 0), (4, 3.5, 0), (4, 4.35, 0), (7, 7.2, 0), (10, 2.5, -2), (-2, 11.5, 2)]  # mu, h, inv_a
BEYOND = [(26, -9), (30, -4), (-35.6, 6), (30, 6)]

if __name__ == "__main__":
    warnings.simplefilter("ignore", TheoryWarning)
    print(f"{'beta_mu, inv_a':16}{'seconds':>8}{'ratio':>7}{'without spectra':>17}{'peak MB':>9}")
    for mu, inv_a in REQUIRED + BEYOND:
        paired = partial(solve, Gas(mu, inv_a), phase="superfluid")
        normal, whole, thermal = fastest(partial(solve, Gas(2.5)), paired, partial(paired, spectra=False), repeats=2)
        megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
        print(
            f"{f'{mu}, {inv_a}':16}{whole:8.2f}{whole / normal:7.1f}{thermal / normal:17.1f}{megabytes:9.0f}",
            flush=True,
        )
    print(f"{'mu, h, inv_a':16}{'seconds':>8}{'ratio':>7}{'without spectra':>17}{'peak MB':>9}")
    for mu, field, inv_a in POLARIZED:
        both = [partial(solve, Gas(mus, inv_a), phase="superfluid") for mus in (mu, (mu + field, mu - field))]
        seconds = fastest(*both, *(partial(each, spectra=False) for each in both), repeats=2)
        megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
        ratios = f"{seconds[1] / seconds[0]:7.1f}{seconds[3] / seconds[2]:17.1f}"
        print(f"{f'{mu}, {field}, {inv_a}':16}{seconds[1]:8.2f}{ratios}{megabytes:9.0f}", flush=True)
