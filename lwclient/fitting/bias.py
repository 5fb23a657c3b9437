"""How far a profile's temperature lies from the truth, because the theory's equation of state is not nature's.

`python -m benchmarks.thermometer` measures it, by fits to profiles made from the equation of state of Ku, Sommer, Cheuk
and Zwierlein, Science 335, 563 (2012).
"""

import numpy as np

from lwclient.fitting.family import is_plain
from lwclient.fitting.model import Model

NEAR_UNITARITY = 0.05  # in 1/(k_F a)
SOURCE = "the theory's bias"
# By the signal, and whether the amplitude is free. For clouds of rising temperature: the T/T_F that the fit finds, and
# its T and its atom number over the true ones, less 1.
MEASURED = {
    ("axial_density", False): (
        " 0.082  0.095  0.111  0.133  0.157  0.182  0.204  0.237  0.265  0.316  0.365  0.412  0.506  0.706  1.002",
        " 0.368  0.189  0.107  0.060  0.044  0.037  0.021  0.052  0.060  0.056  0.044  0.030  0.013  0.009  0.002",
        "-0.002 -0.001  0.000  0.000  0.000  0.000 -0.002  0.001  0.003  0.004  0.004  0.003  0.001  0.001  0.000",
    ),
    ("axial_density", True): (
        " 0.058  0.078  0.099  0.126  0.152  0.171  0.198  0.238  0.255  0.292  0.330  0.375  0.478  0.814  1.033",
        "-0.014 -0.001  0.012  0.026  0.028  0.013  0.011  0.056  0.040  0.024  0.016  0.015  0.015 -0.014 -0.002",
        " 0.079  0.072  0.061  0.043  0.039  0.107  0.068 -0.007  0.061  0.162  0.247  0.266  0.198 -0.391 -0.097",
    ),
    ("column_density", False): (
        " 0.079  0.106  0.132  0.156  0.182  0.203  0.235  0.266  0.320  0.371  0.417  0.509  0.707  1.003",
        "-0.018  0.050  0.050  0.040  0.038  0.015  0.043  0.065  0.072  0.064  0.047  0.020  0.011  0.003",
        "-0.026 -0.017 -0.007 -0.004 -0.003 -0.006  0.000  0.005  0.011  0.014  0.012  0.005  0.003  0.001",
    ),
    ("column_density", True): (
        " 0.059  0.079  0.099  0.126  0.153  0.172  0.262  0.252  0.266  0.300  0.333  0.374  0.474  0.864  1.045",
        " 0.004  0.009  0.014  0.023  0.029  0.017  0.181  0.092  0.065  0.037  0.019  0.014  0.015 -0.023 -0.003",
        " 0.080  0.075  0.065  0.046  0.033  0.098 -0.264 -0.075  0.006  0.114  0.227  0.278  0.231 -0.504 -0.132",
    ),
}


def of_thermometer(model: Model, T_over_TF: float) -> tuple[float | None, str]:
    """The bias of T at a fitted T/T_F, and a sentence. Where several clouds give that T/T_F, it is the largest."""
    family = model.family
    if not is_plain(family.shared) or abs(family.coupling) > NEAR_UNITARITY or "coupling" in model.free:
        return None, f"{SOURCE} is not in the errors; it is known only for the balanced unitary gas in three dimensions"
    rows = MEASURED[model.name, {"amplitude", "scale"} <= model.free]
    fitted, *biases = (np.array(row.split(), float) for row in rows)
    if T_over_TF < fitted[0]:
        return None, f"{SOURCE} is not in the errors. The measured gas never looks colder than T/T_F = {fitted[0]:.2g}"
    shares = (min(T_over_TF, fitted[-1]) - fitted[:-1]) / np.diff(fitted)
    found = [(it[:-1] + shares * np.diff(it))[(shares >= 0) & (shares <= 1)] for it in biases]
    of_T, of_N = (float(it[abs(it).argmax()]) for it in found)
    return of_T, (
        f"{SOURCE} is not in the errors: on profiles of the measured unitary gas, such a fit gives T {of_T:+.1%} and "
        f"the atom number {of_N:+.1%} off the truth"
    )
