"""Takes the negative ringing out of the widths that are served.

A cold superfluid has sharp edges, at twice the gap and where a quasiparticle can emit a phonon. The convolutions keep
only times up to a cut, so the edges ring. The loop is left alone with that, since it stays exact before the cut. But a
spectrum must be positive. So the eigenvalues are clipped, and what that adds at early times is taken back, in turn.
"""

import numpy as np
from scipy import fft
from scipy.ndimage import correlate1d

from lwcore.numerics.arrays import Floats
from lwcore.phases.superfluid.real.positivity import positive

MOST_ROUNDS = 12  # of the Douglas-Rachford iteration; the peak of Sigma at p = 0 needs about ten
SETTLED = 2e-4  # a line is left alone once a round moves it by less than this share of its height
KEPT = 0.08  # the times that stay as they were, as a share of the served mesh's band
# This positive filter comes last. It keeps the spline positive between the nodes, and removes the alternation from
# node to node, whose Hilbert transform has no end.
SMOOTHING = np.array([1, 4, 6, 4, 1]) / 16
SHARPENING = np.array([-1, 9, -35, 70, -35, 9, -1]) / 16  # its inverse for slow changes, up to the eighth order


def without_ringing(widths: Floats) -> Floats:
    """Shape (entry, p, omega). The edges lie in the inner half of the frequencies; further out, clipping does."""
    sharpened, quarter = correlate1d(widths, SHARPENING), widths.shape[-1] // 4
    inner = sharpened[..., quarter:-quarter]
    count = fft.next_fast_len(inner.shape[-1], real=True)
    early = np.exp(-((np.arange(count) / count / KEPT) ** 2))
    change, rows = np.zeros_like(inner), np.arange(inner.shape[1])
    for _ in range(MOST_ROUNDS):
        lines, before = inner[:, rows], change[:, rows]
        clipped = _clipped(lines + before) - lines
        after = clipped - fft.idct(fft.dct(2 * clipped - before, n=count) * early)[..., : inner.shape[-1]]
        change[:, rows] = after
        rows = rows[abs(after - before).max(axis=(0, 2)) > SETTLED * lines[:-1].max(axis=2).min(axis=0)]
    inner += change
    return correlate1d(_clipped(sharpened), SMOOTHING)


def _clipped(widths: Floats) -> Floats:
    """Unless the gas is polarized, the matrix at -omega is that at omega with its diagonal swapped."""
    if len(widths) == 3:
        up, mirrored_down, w_12 = positive(widths[0], widths[1, :, ::-1], widths[2])
        return np.array([up, mirrored_down[:, ::-1], w_12])
    (w_11, w_12), half, out = widths, widths.shape[-1] // 2, np.empty_like(widths)
    out[0, :, half:], out[0, :, half::-1], out[1, :, half:] = positive(
        w_11[:, half:], w_11[:, half::-1], w_12[:, half:]
    )
    out[1, :, :half] = np.copysign(out[1, :, :half:-1], w_12[:, :half])
    return out
