"""The three accuracies beside the paper's scheme, on the five of its points where that scheme converges reliably.

    python -m benchmarks.error_and_time [--plot docs/figures/error_and_time.png]

The paper's scheme starts from its neighbouring solution; lwcore starts cold. Compilation is left out for both.
Lines are held against lwcore on a grid 1.5 times finer than `fine`; density and contact against the independent
imaginary-time values of the tests, which are themselves good to 2e-5.
"""

import argparse
import time

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.ticker import LogLocator, NullFormatter

from benchmarks.paper_scheme import PaperScheme
from lwcore import Gas, Grid, solve, warm_up
from lwcore.tests.test_reference import THERMODYNAMICS

# 1/a: (the paper scheme's untimed approach, the timed points)
CHAINS = {0: ((0, 0.5), (1, 1.5, 2, 2.5)), 2: ((-5, -4.5, -4.2), (-4,))}
PAPER = "paper's scheme"
ROWS = [0, 5, 10, 15]  # p = 0, 1, 2, 3 on the paper's grid


def measure() -> dict[str, np.ndarray]:
    """For each method, rows of (seconds, error of the Sigma lines, error of density or contact)."""
    paper, found = PaperScheme(), {name: [] for name in (PAPER, "draft", "standard", "fine")}
    columns = abs(paper.fermion_omega) < 20
    p, omega = paper.p[ROWS, 0], paper.fermion_omega[columns]
    for inv_a, (approach, points) in CHAINS.items():
        sigma = None
        for mu in approach:
            sigma = paper.solve(mu, inv_a, sigma).sigma
        for mu in points:
            gas, results = Gas(mu, inv_a), {}
            start = time.perf_counter()
            theirs = paper.solve(mu, inv_a, sigma)
            sigma = theirs.sigma
            results[PAPER] = time.perf_counter() - start, sigma[ROWS][:, columns], theirs.density, theirs.contact
            for accuracy in ("draft", "standard", "fine"):
                start = time.perf_counter()
                ours = solve(gas, accuracy)
                seconds = time.perf_counter() - start
                results[accuracy] = seconds, ours.self_energy(p, omega), ours.densities[0], ours.contact
            steps = {name: ours.certificate["grid"][name] / 1.5 for name in ("d_omega", "d_p")}
            best = solve(gas, "fine", ours, grid=Grid(**steps), tolerance=1e-6)
            true_density, true_contact = next(row[2:4] for row in THERMODYNAMICS if row[:2] == (mu, inv_a))
            lines = best.self_energy(p, omega)
            for name, (seconds, got, density, contact) in results.items():
                line_error = (abs(got - lines).max(axis=1) / abs(lines).max(axis=1)).max()
                number_error = max(abs(density / true_density - 1), abs(contact / true_contact - 1))
                found[name].append((seconds, line_error, number_error))
    return {name: np.array(rows) for name, rows in found.items()}


def plot(found: dict[str, np.ndarray], path: str) -> None:
    figure, axes = plt.subplots(1, 2, figsize=(8, 3.1), sharex=True, layout="constrained")
    for column, (ax, title) in enumerate(zip(axes, ("self-energy lines", "density and contact"), strict=True), 1):
        for (name, rows), marker in zip(found.items(), "s^ov", strict=True):
            ax.loglog(rows[:, 0], rows[:, column], marker, label=name)
        ax.set(xlabel="seconds for one gas", ylabel="relative error", title=title)
        ax.xaxis.set_major_locator(LogLocator(subs=(1, 3)))
        ax.xaxis.set_major_formatter("{x:g}")
        ax.xaxis.set_minor_formatter(NullFormatter())
        ax.grid(alpha=0.3)
    figure.legend(*axes[0].get_legend_handles_labels(), loc="outside right center", frameon=False)
    figure.savefig(path, dpi=110)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--plot", help="where to save the picture")
    args = parser.parse_args()
    warm_up()
    found = measure()
    print(f"{'':16}{'seconds':>9}{'speed':>8}{'lines':>10}{'n and C':>10}")
    for name, rows in found.items():
        seconds, (lines, numbers) = rows[:, 0].sum(), rows[:, 1:].max(axis=0)
        print(f"{name:16}{seconds:9.2f}{found[PAPER][:, 0].sum() / seconds:8.1f}{lines:10.1e}{numbers:10.1e}")
    if args.plot:
        plot(found, args.plot)


if __name__ == "__main__":
    main()
