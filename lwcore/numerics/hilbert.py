"""The discrete Hilbert transform of band-limited rows."""

import numpy as np
from scipy import fft

from lwcore.numerics.arrays import Floats


class Hilbert:
    def __init__(self, columns: int) -> None:
        self.columns, self.period = columns, fft.next_fast_len(2 * columns, real=True)
        lag = np.fft.fftfreq(self.period, 1 / self.period).round()
        self.kernel = fft.rfft(np.divide(2 / np.pi, lag, out=np.zeros_like(lag), where=lag % 2 == 1))

    def __call__(self, rows: Floats) -> Floats:
        product = fft.rfft(rows, self.period)
        product *= self.kernel
        return fft.irfft(product, self.period, overwrite_x=True)[..., : self.columns]
