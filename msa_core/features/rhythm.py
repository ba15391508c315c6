"""The rhythmogram (Jensen 2007, as used by Paulus and Klapuri, section II-B)."""

import numpy as np

from msa_core.arrays import Floats, moving_average
from msa_core.features.pooling import pooled
from msa_core.features.recording import Features

LONGEST_LAG = 2.0


def rhythmogram(features: Features, edges: Floats, window: int) -> Floats:
    """The accent signal's autocorrelation over `window` frames of a grid: (len(edges) - 1, lags).

    The lags run from 0 to 2 s, one a frame of the front end.
    """
    accents = features.onsets - features.onsets.mean()
    lags = round(LONGEST_LAG * features.frame_rate) + 1
    padded = np.pad(accents, lags)
    columns = []
    for lag in range(lags):
        # Each product is dated midway between its two frames, so that no lag shifts a boundary.
        earlier = padded[lags - lag // 2 :]
        products = earlier[: len(accents)] * earlier[lag : lag + len(accents)]
        columns.append(pooled(products[:, None], features.frame_rate, edges))
    return moving_average(np.hstack(columns), window)
