"""Does a Luttinger-Ward prior help a maximum-entropy reconstruction? A trial with the real ana_cont.

The data are synthetic: G(k_F, tau) of one solution, plus Gaussian noise. The service's prior comes from a different
temperature, so it does not contain the answer; but it comes from the same theory as the data, which no QMC run does.

    pip install cython setuptools wheel && pip install --no-deps --no-build-isolation ana-cont
    lwspectra serve &
    python examples/reconstruct_with_ana_cont.py -o reconstruction.png
"""

import argparse
import contextlib
import io
import json
import warnings
from pathlib import Path

import numpy as np
from ana_cont.continuation import AnalyticContinuationProblem
from matplotlib.figure import Figure

from lwclient import Client, Solve

if not hasattr(np, "trapz"):  # ana_cont 1.1.2 uses the name that numpy has dropped
    np.trapz = np.trapezoid

# Energies are in E_F. The mesh is fine where the peaks are, and reaches far into the tails.
OMEGA = np.sinh(np.linspace(np.arcsinh(-15), np.arcsinh(60), 301))
TIME_SLICES = 101


def reconstruct(tau: np.ndarray, green: np.ndarray, noise: float, model: np.ndarray) -> np.ndarray:
    """The spectrum that ana_cont finds for green = -G(tau) > 0, with alpha from its recommended chi2kink rule."""
    beta = tau[-1]
    problem = AnalyticContinuationProblem(tau, OMEGA, green, kernel_mode="time_fermionic", beta=beta)
    with contextlib.redirect_stdout(io.StringIO()), warnings.catch_warnings():
        warnings.simplefilter("ignore")  # it overflows on its way, at values of alpha that it then discards
        best, _ = problem.solve(
            method="maxent_svd",
            alpha_determination="chi2kink",
            model=model / beta,
            stdev=np.full_like(tau, noise),
            verbose=False,
        )
    return best.A_opt


def default_models(truth: np.ndarray, guide: Solve, beta: float) -> dict[str, np.ndarray]:
    """The Gaussian is given the true mean and variance on the mesh, which is more than a user knows."""
    weight = np.trapezoid(truth, OMEGA)
    mean = np.trapezoid(OMEGA * truth, OMEGA) / weight
    variance = np.trapezoid((OMEGA - mean) ** 2 * truth, OMEGA) / weight
    gaussian = np.exp(-((OMEGA - mean) ** 2) / (2 * variance)) + 1e-8
    prior = guide.prior("ana_cont", omega=OMEGA, p_over_kF=1, units="fermi", beta=beta)
    return {
        "flat": np.full_like(OMEGA, 1 / np.ptp(OMEGA)),
        "Gaussian": gaussian / np.trapezoid(gaussian, OMEGA),
        "lwspectra": prior.model,
    }


def distance(spectrum: np.ndarray, truth: np.ndarray) -> float:
    """The integral of |A - A_true|: 0 is perfect, and 2 is no overlap at all."""
    return float(np.trapezoid(np.abs(spectrum - truth), OMEGA))


def draw(truth: np.ndarray, models: dict[str, np.ndarray], spectra: dict[str, list[np.ndarray]], title: str) -> Figure:
    figure = Figure(figsize=(11, 3.8), layout="constrained")
    figure.suptitle(title)
    for axes, (name, model) in zip(figure.subplots(1, len(models), sharey=True), models.items(), strict=True):
        axes.fill_between(OMEGA, truth, color="0.85", label="true spectrum")
        axes.plot(OMEGA, model, "k--", linewidth=1, label="prior")
        curves = axes.plot(OMEGA, np.transpose(spectra[name]), color="C3", linewidth=0.8, alpha=0.7)
        curves[0].set_label("one for each seed")
        error = np.mean([distance(spectrum, truth) for spectrum in spectra[name]])
        axes.set(xlim=(-3, 4), ylim=(0, 1.6 * truth.max()), xlabel=r"$\omega/E_F$")
        axes.set_title(f"{name} prior: mean error {error:.3f}")
    figure.axes[0].set_ylabel(r"$A(k_F, \omega)\,E_F$")
    figure.axes[0].legend(frameon=False, loc="upper right")
    return figure


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--beta-mu", type=float, default=2.5, help="of the unitary gas that gives the data")
    parser.add_argument("--prior-beta-mu", type=float, default=1.5, help="of the one that gives the prior")
    parser.add_argument("--noise", type=float, default=1e-3, help="standard deviation on each time slice")
    parser.add_argument("--seeds", type=int, default=8)
    parser.add_argument("--accuracy", default="standard")
    parser.add_argument("--json", action="store_true")
    parser.add_argument("-o", "--output", type=Path, default=Path("reconstruction.png"))
    args = parser.parse_args()

    client = Client()
    source, guide = (
        client.solve(beta_mu=beta_mu, inv_a=0, accuracy=args.accuracy) for beta_mu in (args.beta_mu, args.prior_beta_mu)
    )
    beta = 1 / source.result["T_over_TF"]
    tau = np.linspace(0, beta, TIME_SLICES)
    green = -source.evaluate("green_tau", p=1, tau=tau, units="fermi")
    truth = source.evaluate("spectral", p=1, omega=OMEGA, units="fermi")
    data = [green + np.random.default_rng(seed).normal(0, args.noise, len(tau)) for seed in range(args.seeds)]

    models = default_models(truth, guide, beta)
    spectra = {name: [reconstruct(tau, noisy, args.noise, model) for noisy in data] for name, model in models.items()}
    errors = {name: [distance(spectrum, truth) for spectrum in found] for name, found in spectra.items()}
    title = (
        f"Synthetic data: unitary gas at T/T_F = {1 / beta:.3f}, noise {args.noise:g}; "
        f"lwspectra prior from T/T_F = {guide.result['T_over_TF']:.3f}"
    )
    draw(truth, models, spectra, title).savefig(args.output, dpi=100)

    if args.json:
        print(json.dumps(errors))
        return
    print(f"{title}\nIntegral of |A - A_true|\n{'prior':<10} {'alone':>6} {'mean':>6}  each seed")
    for name, values in errors.items():
        each = " ".join(f"{value:.3f}" for value in values)
        print(f"{name:<10} {distance(models[name], truth):6.3f} {np.mean(values):6.3f}  {each}")


if __name__ == "__main__":
    main()
