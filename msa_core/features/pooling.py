"""From frames to a coarser time grid."""

import numpy as np

from msa_core.arrays import Floats


def pooled(values: Floats, frame_rate: float, edges: Floats) -> Floats:
    """The mean of (frames, dimensions) between consecutive `edges`: (len(edges) - 1, dimensions).

    Frames that an edge cuts count in proportion, and time outside the frames counts as zero.
    """
    if len(values) == 0 or len(edges) < 2:
        return np.zeros((max(len(edges) - 1, 0), values.shape[1]), values.dtype)
    places = np.clip(edges * frame_rate + 0.5, 0, len(values))
    whole = np.minimum(places.astype(int), len(values) - 1)
    sums = np.add.reduceat(values[: whole[-1] + 1], whole, axis=0)[:-1]
    sums[whole[1:] == whole[:-1]] = 0  # reduceat gives one frame for an empty span
    sums += np.diff(values[whole] * (places - whole).astype(values.dtype)[:, None], axis=0)
    return np.asarray(sums / np.maximum(np.diff(edges) * frame_rate, 1e-9)[:, None], values.dtype)
