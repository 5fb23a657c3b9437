"""The figure of docs/quench.md: python examples/quench.py FOLDER"""

import sys
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np

from lwcore import GasAtDensity, quench
from lwcore.kinds.quench.two_body import early_contact

T_OVER_TF, DURATION = 0.2, 6.0


def contact(path: Path) -> None:
    figure, axes = plt.subplots(figsize=(7.5, 4.4), layout="constrained")
    t = np.linspace(0, DURATION, 400)  # in 1/E_F
    for inv_kFa in (1, 0, -1):
        gas = quench(GasAtDensity(T_OVER_TF, inv_kFa), DURATION * T_OVER_TF)
        final, early = gas.equilibrium, t[t < 1.2]
        (line,) = axes.plot(t, gas.contact(t * T_OVER_TF) / gas.k_F**4)
        law = early_contact(gas.density, gas.gas.inv_a, early * T_OVER_TF) / gas.k_F**4
        axes.plot(early, law, ":", color=line.get_color())
        axes.plot([DURATION / 2, DURATION], [final["contact_over_kF4"]] * 2, "k--", linewidth=1)
        label = f"  $1/k_F a$ = {inv_kFa}\n  final $T/T_F$ = {final['T_over_TF']:.2f}"
        axes.text(DURATION, final["contact_over_kF4"], label, color=line.get_color(), va="center")
    styles = {"-": "Kadanoff-Baym", ":": "early law", "--": "equilibrium"}
    axes.legend([plt.Line2D([], [], color="k", linestyle=it) for it in styles], styles.values(), loc=(0.62, 0.42))
    axes.set(xlim=(0, DURATION), ylim=(0, 0.34), xlabel="$E_F t/\\hbar$", ylabel="$C/k_F^4$")
    axes.set_title(f"an ideal gas at $T/T_F$ = {T_OVER_TF}, switched to three couplings")
    axes.grid(alpha=0.3)
    figure.savefig(path, dpi=110)


if __name__ == "__main__":
    contact(Path(sys.argv[1], "quench.png"))
