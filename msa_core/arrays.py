"""Array types and the small normalisations that every method needs."""

from typing import Any

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

Floats = NDArray[np.floating[Any]]
Ints = NDArray[np.integer[Any]]
Bools = NDArray[np.bool_]

TINY = 1e-9


def standardised(values: Floats) -> Floats:
    """Each column with zero mean and unit variance; a constant column becomes zero."""
    if len(values) == 0:
        return values
    centred = values - values.mean(axis=0)
    spread = centred.std(axis=0)
    # Rounding noise in a constant column must not be blown up to unit variance.
    varies = spread > 1e-5 * np.abs(values).max(axis=0) + TINY
    return np.asarray(centred * varies / np.maximum(spread, TINY), dtype=values.dtype)


def unit_rows(values: Floats) -> Floats:
    """Each row scaled to Euclidean length one; a zero row stays zero."""
    return np.asarray(values / np.maximum(np.linalg.norm(values, axis=-1, keepdims=True), TINY))


def rectified(values: Floats) -> Floats:
    """The values, changed in place, with zero for the negative ones."""
    return values.clip(0, np.inf, out=values)  # three times as fast as `maximum`


def percentile(values: Floats, percent: float) -> Floats:
    """Along the first axis, as numpy's, whose first call spends longer on importing `numpy.ma`."""
    below, share = divmod((len(values) - 1) * percent / 100, 1)
    ordered = np.sort(values, axis=0)
    low, high = ordered[int(below)], ordered[int(below) + (share > 0)]
    return np.asarray(low + share * (high - low))


def median(values: Floats) -> Floats:
    return percentile(values, 50)


def either_side(values: Floats, width: int) -> tuple[Floats, Floats]:
    """The mean of the `width` rows before each row, and of the `width` rows from it."""
    rows = np.arange(-width, len(values) + width) % (2 * len(values))
    mirrored = values.take(np.minimum(rows, 2 * len(values) - 1 - rows), axis=0)
    means = _window_sums(mirrored, width) / float(width)
    return means[: len(values)], means[width : width + len(values)]


def moving_average(values: Floats, width: int) -> Floats:
    """Centred mean over `width` rows, of as many as there are near the ends."""
    width = max(width, 1)
    count, before = len(values), width // 2
    padded = np.zeros((count + width - 1, *values.shape[1:]), values.dtype)
    padded[before : before + count] = values
    first = np.arange(count) - before
    counts = np.minimum(first + width, count) - np.maximum(first, 0)
    means = _window_sums(padded, width)
    means /= counts.astype(values.dtype).reshape(-1, *[1] * (values.ndim - 1))
    return means


def _window_sums(values: Floats, width: int) -> Floats:
    """The sum of every `width` consecutive rows, built up by doubling.

    A running sum is slower, and its rounding would depend on all that came before.
    """
    sums, size = values, 1
    for digit in f"{width:b}"[1:]:
        sums, size = sums[:-size] + sums[size:], 2 * size
        if digit == "1":
            sums = sums[:-1]
            sums += values[size:]
            size += 1
    return sums


def moving_median(curve: Floats, width: int) -> Floats:
    """The centred median over `width` elements, made odd, with the curve mirrored at its ends."""
    if len(curve) == 0:
        return curve
    windows = sliding_window_view(np.pad(curve, width // 2, mode="symmetric"), width | 1)
    return np.asarray(np.partition(windows, width // 2, axis=1)[:, width // 2])


def along_diagonals(matrix: Floats, width: int) -> Floats:
    """The mean of the `width` cells before each cell on its diagonal, with zeros beyond the edges.

    The result has `width` more rows and columns, so that it also has the mean from each cell on.
    """
    sums = np.pad(matrix, ((width + 1, width - 1),) * 2)
    for row in range(1, len(sums)):
        sums[row, 1:] += sums[row - 1, :-1]
    return np.asarray((sums[width:, width:] - sums[:-width, :-width]) / width)


def near_diagonal(count: int, lag: int) -> tuple[Ints, Ints]:
    """An index of the cells of a square matrix that lie less than `lag` from its diagonal."""
    rows = np.arange(count)[:, None]
    return rows, (rows + np.arange(1 - lag, lag)).clip(0, count - 1)


def runs_of(flags: Bools) -> Ints:
    """(runs, 2): the half-open spans in which `flags` hold."""
    return np.flatnonzero(np.diff(np.r_[False, flags, False])).reshape(-1, 2)
