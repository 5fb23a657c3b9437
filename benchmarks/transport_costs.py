"""A solve with transport against the same without, and the peak memory: python -m benchmarks.transport_costs"""

import resource
import time

from lwcore import Gas, solve

GASES = ((0, 0), (2.5, 0), (-3, 0), (2, -1), (6.6, -2), (-5, -2), (-0.5, 1), (-5, 0.5), (-5, 1.5), (-1.4, 1.5))
REPEATS = 3  # of the short solve, of which the middle one counts


def seconds(gas: Gas, transport: bool) -> float:
    start = time.perf_counter()
    solve(gas, transport=transport)
    return time.perf_counter() - start


def main() -> None:
    solve(Gas(0.0), "draft", transport=True)
    print("beta_mu  inv_a  without  with  ratio")
    for beta_mu, inv_a in GASES:
        gas = Gas(beta_mu, inv_a)
        without, with_it = sorted(seconds(gas, False) for _ in range(REPEATS))[REPEATS // 2], seconds(gas, True)
        print(f"{beta_mu:7g} {inv_a:6g} {without:8.2f} {with_it:5.1f} {with_it / without:6.0f}", flush=True)
    print(f"peak memory: {resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024:.0f} MB")


if __name__ == "__main__":
    main()
