"""Functions of t - t' alone, as rows of a matrix in (t, t'). Rows always end with the square on the diagonal."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from lwcore.kinds.quench.mesh import BLOCK, SINGLE
from lwcore.numerics.arrays import Complexes

THETA = np.heaviside(np.subtract.outer(np.arange(BLOCK), np.arange(BLOCK)), 0.5).astype(np.float32)  # of that square


def as_rows(f: Complexes, hermitian: bool = False) -> Complexes:
    """From f(..., lag) to the last rows (..., BLOCK, t'). For t' > t they are zero, or conj f(t' - t).

    Earlier rows are the last columns of these.
    """
    ahead = f[..., 1:BLOCK].conj() * hermitian
    line = np.concatenate([f[..., ::-1], ahead], axis=-1).astype(SINGLE)
    return sliding_window_view(line, f.shape[-1], axis=-1)[..., ::-1, :]


def inverse(f: Complexes) -> Complexes:
    """The retarded function of the lag whose matrix is the inverse of f's."""
    result = np.zeros_like(f)
    result[0] = 1 / f[0]
    for lag in range(1, len(f)):
        result[lag] = -(f[lag:0:-1] @ result[:lag]) / f[0]
    return result


def adjoint(matrices: Complexes) -> Complexes:
    return matrices.conj().swapaxes(-1, -2)


def retarded(rows: Complexes) -> Complexes:
    """Multiplies by theta(t - t'), in place. Its 1/2 on the diagonal makes a matrix product the trapezoidal rule."""
    rows[..., -BLOCK:] *= THETA
    return rows


def hermitian(rows: Complexes) -> Complexes:
    """Fills in t' > t from t' < t, in place."""
    square = rows[..., -BLOCK:] * THETA
    rows[..., -BLOCK:] = square + adjoint(square)
    return rows


def equal_times(rows: Complexes) -> Complexes:
    """A view of the diagonal, shape (..., BLOCK)."""
    return np.einsum("...ii->...i", rows[..., -BLOCK:])
