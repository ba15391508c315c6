"""Phase 1: boundaries at the peaks of a smoothed novelty curve (section 3.1)."""

import numpy as np

from msa_core.arrays import TINY, Floats, moving_average
from msa_core.segmenters.cluster.settings import Settings
from msa_core.similarity.matrices import euclidean_distances
from msa_core.similarity.novelty import checkerboard_novelty, pick_peaks

_USUAL_PEAK = 0.9  # the quantile that counts as 1; the maximum is too often the last chord


def novelty_score(vectors: Floats, beat_period: float, settings: Settings) -> Floats:
    """The novelty at the start of each frame, after the low-pass filter."""
    size = min(round(settings.kernel / beat_period), 2 * len(vectors))
    curve = checkerboard_novelty(vectors, size, euclidean_distances)
    low_pass = np.hanning(settings.low_pass_beats + 2)[1:-1]
    curve = np.convolve(curve, low_pass)[len(low_pass) // 2 :][: len(curve)]
    return np.asarray(curve / max(np.quantile(curve, _USUAL_PEAK), TINY))


def pick_boundaries(curve: Floats, times: Floats, candidates: Floats, settings: Settings) -> Floats:
    """Every peak, unless a higher one is near or the curve around it is low.

    A candidate counts as a peak, and takes the place of those closest to it.
    """
    peaks = times[pick_peaks(curve)]
    clear = (np.abs(peaks[:, None] - candidates) > settings.peak_distance / 2).all(axis=1)
    peaks = np.union1d(peaks[clear], candidates)
    heights = np.interp(peaks, times, curve)
    levels = np.interp(peaks, times, moving_average(curve, settings.level_beats))
    firsts = np.searchsorted(peaks, peaks - settings.peak_distance)
    lasts = np.searchsorted(peaks, peaks + settings.peak_distance, side="right")
    highest = [
        first + heights[first:last].argmax() for first, last in zip(firsts, lasts, strict=True)
    ]
    return np.asarray(peaks[(np.arange(len(peaks)) == highest) & (levels >= settings.threshold)])
