"""From the name of a gas to its chemical potentials, or to the reason why it has no solution."""
