"""Which superfluids can be solved. This module loads no numerical library."""

from lwcore.model.gas import AnyGas


def obstacle(gas: AnyGas, theory: str) -> str | None:
    """Why this gas cannot be solved as a superfluid, if it cannot."""
    if gas.dimension != 3:
        return "The superfluid is solved in three dimensions only: in two, no condensate survives at T > 0"
    if theory != "luttinger_ward":
        return f"The superfluid is solved in the theory luttinger_ward only, not in {theory}"
    return None


def check(gas: AnyGas, theory: str, phase: str) -> None:
    if phase == "superfluid" and (reason := obstacle(gas, theory)):
        raise ValueError(reason)
