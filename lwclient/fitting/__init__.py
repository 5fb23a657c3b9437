"""The gas that describes a user's data. `fit.py` is the way in."""

from lwcore.requests.fields import in_group

# Those of a request that a fit takes. A temperature among them is its first guess.
FITTED_FIELDS = (
    *("T_over_TF", "inv_kFa", "ln_kFa", "polarization", "dimension", "accuracy", "theory", "phase", "trap"),
    *(it.name for it in in_group("lab", "solver", "grid")),
)
RF, GREEN, PROFILES = (
    ("rf", "rf_tail"),
    ("green_tau", "green_matsubara"),
    ("axial_density", "column_density", "density"),
)
SIGNALS = (*RF, *GREEN, *PROFILES)
