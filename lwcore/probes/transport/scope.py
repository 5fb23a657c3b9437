"""Which gases have transport. This module loads no numerical library."""

from lwcore.model.errors import OutOfRangeError
from lwcore.model.gas import AnyGas, Gas
from lwcore.model.limits import Range
from lwcore.probes.probe import Options

# Beyond these the peaks grow too narrow for the certificate to see, or the lattices too large.
BETA_MU, INV_A = Range(-8, 12), Range(-4, 2)


def check(gas: AnyGas, options: Options) -> None:
    """Raises ValueError for a request that can have none. A gas named by its density must be solved to tell its mu."""
    if gas.dimension != 3:
        raise ValueError("transport is solved in three dimensions only")
    if (theory := options["theory"]) != "luttinger_ward":
        raise ValueError(f"transport needs the theory luttinger_ward, since {theory} does not conserve momentum")
    if gas.mus[0] != gas.mus[1] if isinstance(gas, Gas) else gas.polarization != 0:
        raise ValueError("transport is solved for a balanced gas only")
    if options["phase"] == "superfluid":
        raise ValueError("transport is solved in the normal phase only")
    if not options["spectra"]:
        raise ValueError("transport is made of the spectra; leave out spectra = false")
    if isinstance(gas, Gas) and (reason := _outside(gas.mus[0], gas.inv_a)):
        raise ValueError(reason)


def check_solved(phase: str, beta_mu: float, inv_a: float) -> None:
    if phase != "normal":
        raise OutOfRangeError("this gas is superfluid, and transport is solved in the normal phase only")
    if reason := _outside(beta_mu, inv_a):
        raise OutOfRangeError(reason)


def _outside(beta_mu: float, inv_a: float) -> str | None:
    if beta_mu in BETA_MU and inv_a in INV_A:
        return None
    return (
        f"transport is solved for beta_mu from {BETA_MU} and inv_a from {INV_A}, "
        f"but this gas has beta_mu = {beta_mu:.4g} and inv_a = {inv_a:.4g}"
    )
