"""The log-odds of a boundary at each beat of a recording of any length."""

from collections.abc import Iterable, Sequence
from itertools import pairwise

import numpy as np

from msa_core.arrays import Floats
from msa_core.segmenters.learned.cues import Cues, boundary_cues, place_cues
from msa_core.segmenters.learned.extremes import corrected
from msa_core.segmenters.learned.network import Weights, boundary_logits
from msa_core.segmenters.learned.views import Views
from msa_core.threads import in_parallel

_WINDOW = 900  # beats; the cues of a window cost its length squared
_MARGIN = 100

Window = tuple[slice, slice, Cues]  # its beats, the part of it that counts, and its cues


def windowed_cues(views: Views) -> list[Window]:
    """Overlapping windows that cover the recording."""
    place = place_cues(views)
    count = max(1, -(-(len(views) - 2 * _MARGIN) // (_WINDOW - 2 * _MARGIN)))
    edges = np.linspace(_MARGIN, len(views) - _MARGIN, count + 1).astype(int)
    edges[0], edges[-1] = 0, len(views)

    def window(span: tuple[int, int]) -> Window:
        low, high = span
        beats = slice(max(low - _MARGIN, 0), high + _MARGIN)
        counted = slice(low - beats.start, high - beats.start)
        return beats, counted, boundary_cues(views.rows(beats), place[beats])

    return in_parallel(window, list(pairwise(edges)))


def boundary_odds(views: Views, windows: Iterable[Window], networks: Sequence[Weights]) -> Floats:
    """(beats, 2): the mean over the networks, corrected at the extremes."""
    means = [
        np.mean([boundary_logits(weights, cues) for weights in networks], axis=0)[counted]
        for _, counted, cues in windows
    ]
    return corrected(np.vstack(means), views)
