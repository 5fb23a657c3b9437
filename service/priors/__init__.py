"""Default models for the codes that reconstruct spectra from imaginary-time quantum Monte Carlo data."""

from service.priors.route import router

__all__ = ["router"]
