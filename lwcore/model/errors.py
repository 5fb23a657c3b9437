"""The ways in which a solve can fail. Each has a `code` that outside programs can rely on."""


class SolverError(RuntimeError):
    """A valid question that has no answer."""

    code = "solver_failed"

    @property
    def details(self) -> dict[str, float]:
        """Numbers that go with the message."""
        return {}


class TheoryWarning(UserWarning):
    """The equations are solved, but the real gas is known to differ from them here."""


class ConvergenceError(SolverError):
    """The iteration did not reach a causal fixed point."""

    code = "not_converged"


class OutOfRangeError(SolverError):
    """A gas named by its density turns out to lie outside the supported range of mu and 1/a."""

    code = "out_of_range"


class SuperfluidError(SolverError):
    """The gas lies past the pairing instability, where the normal-phase equations have no solution."""

    code = "superfluid"

    def __init__(self, message: str, beta_mu_c: float | None = None, Tc_over_TF: float | None = None) -> None:
        super().__init__(message)
        self.beta_mu_c = beta_mu_c
        self.Tc_over_TF = Tc_over_TF

    @property
    def details(self) -> dict[str, float]:
        critical = {"beta_mu_c": self.beta_mu_c, "Tc_over_TF": self.Tc_over_TF}
        return {name: value for name, value in critical.items() if value is not None}


class PhaseSeparatedError(SolverError):
    """No uniform gas is stable here: the normal phase has ended, and so has the polarized superfluid."""

    code = "phase_separated"


class NoSuperfluidError(SolverError):
    """A superfluid was asked for where only the normal gas exists."""

    code = "not_superfluid"

    def __str__(self) -> str:
        return f'there is no such superfluid: {self.args[0]}. Ask for "phase": "normal" or "any"'
