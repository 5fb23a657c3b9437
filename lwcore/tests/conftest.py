import functools

import pytest

from lwcore import Gas, solve


@pytest.fixture(scope="session")
def solved():
    """solved(beta_mu, inv_a, ...) solves each gas once for all tests."""

    @functools.cache
    def once(beta_mu, inv_a=0.0, accuracy="standard", theory="luttinger_ward"):
        return solve(Gas(beta_mu, inv_a), accuracy, theory=theory)

    return once
