"""Compression that does not depend on how loud the master is."""

import numpy as np

from msa_core.arrays import Floats


def relative(power: Floats) -> Floats:
    """Band values (frames, bands) over the mean band value of the louder frames.

    Weighting each frame by its own level makes the reference deaf to any amount of silence.
    """
    totals = power.mean(axis=1, dtype=float)
    weights = np.sqrt(totals)
    if not weights.any():
        return np.zeros_like(power)
    return np.asarray(power / power.dtype.type(max(weights @ totals / weights.sum(), 1e-30)))


def log_power(power: Floats, *, floor_db: float = -60.0) -> Floats:
    """Natural logarithm of band power, zero at `floor_db` below the recording's usual level."""
    return np.asarray(np.log1p(relative(power) * 10 ** (-floor_db / 10)))
