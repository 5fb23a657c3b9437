"""Default models for the codes that reconstruct spectra from imaginary-time quantum Monte Carlo data.

`channels` says what can be a prior, `codes` what each reader expects, and `model` puts the two together.
"""

from lwcore.priors.files import DefaultModel
from lwcore.priors.model import default_model

__all__ = ["DefaultModel", "default_model"]
