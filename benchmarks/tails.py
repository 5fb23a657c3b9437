"""How good the tails are: standard solves against solves with twice the window. Largest relative differences.

python -m benchmarks.tails
"""

import numpy as np

from lwcore import Gas, Grid, Solution, solve

GASES = [Gas(-5), Gas(0), Gas(2.5), Gas((8, -2)), Gas(-4, 2), Gas(-8.5, 3)]


def on_shell(solution: Solution, momenta: np.ndarray) -> np.ndarray:
    return np.array([solution.self_energy(p, p**2 - solution.gas.mus[0])[0, 0] for p in momenta])


QUANTITIES = {
    "on-shell Sigma, p up to 6.9": lambda s: on_shell(s, np.arange(4, 7, 0.58)),
    "on-shell Sigma, p from 7 to 13": lambda s: on_shell(s, np.arange(7, 13.1, 0.5)),
    "dos, omega from -20 to 150": lambda s: s.dos(np.arange(-20, 151, 5.0)),
    "dos, omega from -200 to -20": lambda s: s.dos(np.arange(-200, -19, 5.0)),
    "pair_dos, omega from -10 to 15": lambda s: s.pair_dos(np.arange(-9.5, 15, 3.0)),
    "pair_dos, omega from 15 to 150": lambda s: s.pair_dos(np.arange(15, 151, 5.0)),
    "pair_dos, omega from -200 to -10": lambda s: s.pair_dos(np.arange(-200, -9, 5.0)),
    "rf_ejection, omega up to 50": lambda s: s.rf_ejection(np.arange(2, 51, 4.0)),
    "rf_ejection, omega from 50 to 300": lambda s: s.rf_ejection(np.arange(50, 301, 10.0)),
}

if __name__ == "__main__":
    pairs = [(solve(gas), solve(gas, grid=Grid(p_max=20, omega_max=300))) for gas in GASES]
    for name, quantity in QUANTITIES.items():
        print(f"{name:36}{max(abs(quantity(narrow) / quantity(wide) - 1).max() for narrow, wide in pairs):7.1%}")
