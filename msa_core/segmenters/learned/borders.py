"""From the odds of a boundary at each beat to the best set of boundaries."""

import numpy as np

from msa_core.arrays import Floats

LONGEST = 192  # beats that the length prior covers; longer sections cost what this length does


def best_borders(
    gains: Floats, times: Floats, length_scores: Floats, *, shortest: float
) -> list[int]:
    """The first beats of the sections with the most gain, starting with 0.

    A boundary at beat k earns gains[k], and a section of n beats earns length_scores[n]. `times`
    has one more entry, the end. No section is under `shortest` seconds unless the whole is.
    """
    count = len(gains)
    by_start = length_scores[np.minimum(np.arange(count, 0, -1), LONGEST)]
    latest = np.searchsorted(times, times - max(shortest, 1e-6), side="right")
    totals = np.full(count + 1, -np.inf)
    totals[0] = 0
    previous = np.zeros(count + 1, int)
    for end in np.flatnonzero(latest).tolist():
        options = totals[: latest[end]] + by_start[count - end : count - end + latest[end]]
        previous[end] = best = options.argmax()
        totals[end] = options[best] + (gains[end] if end < count else 0)
    borders = [int(previous[count])]
    while borders[-1]:
        borders.append(int(previous[borders[-1]]))
    return borders[::-1]


def cuts_within(
    start: float, end: float, gains: Floats, times: Floats, lengths: Floats, *, shortest: float
) -> list[float]:
    """The times of the best boundaries strictly between `start` and `end`."""
    # The beat that the span starts on may fall a little to either side of its start.
    low = max(int(np.searchsorted(times, start + 0.25)) - 1, 0)
    high = int(np.searchsorted(times, end - 0.25))
    if high - low < 2:
        return []
    edges = np.r_[start, times[low + 1 : high], end]
    borders = best_borders(gains[low:high], edges, lengths, shortest=shortest)
    return [float(edges[border]) for border in borders[1:]]
