"""The release, and the version of the solver's numbers."""

__version__ = "0.3.0"
SOLVER_VERSION = "2"  # raise it by hand whenever the numbers change
