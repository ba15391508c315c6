"""Corrections for what the training music lacks: stark changes of sound, and exact loops.

The networks see only standardised features, so to them a change from one drone to another is no
plainer than a drum fill in a song.
"""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from msa_core.arrays import Floats
from msa_core.segmenters.learned.beat_features import BeatFeatures
from msa_core.segmenters.learned.features import fisher_ratio
from msa_core.segmenters.learned.network import SECTIONS
from msa_core.segmenters.learned.stored_settings import DecoderSettings

_WIDTH = 16  # beats; over fewer, a change of chord can look as stark as a change of section
_STARK = 1.0
_LOOP_BEATS, _LONGEST_LOOP = (8, 12, 16), 11.0  # seconds; a longer loop may be a strophe
_EXACT = 0.8


def corrected(logits: Floats, beats: BeatFeatures, rules: DecoderSettings) -> Floats:
    """The (beats, outputs) logits, raised at stark changes of timbre and lowered inside loops."""
    if not beats.sound:
        return logits
    logits = logits.copy()
    contrast = rules.stark_gain * np.log(
        fisher_ratio(beats.sound["timbre"], _WIDTH) / _STARK + 1e-6
    )
    nearby = sliding_window_view(np.pad(contrast, _WIDTH // 2), _WIDTH + 1).max(axis=1)
    for peak in np.flatnonzero((contrast == nearby) & (contrast > 0)):
        # The networks know better which of the beats around the peak begins a bar.
        around = np.arange(peak - 2, peak + 3).clip(0, len(logits) - 1)
        beat = around[(logits[around, SECTIONS] + contrast[around]).argmax()]
        logits[beat] += contrast[peak]
    logits[:, SECTIONS] -= rules.loop_cost * _looping(beats)
    return logits


def _looping(beats: BeatFeatures) -> Floats:
    """By how much more than `_EXACT` the few bars from each beat copy those just before it."""
    count = len(beats)
    lags = [lag for lag in _LOOP_BEATS if 2 * lag < count and lag * beats.period <= _LONGEST_LOOP]
    if not lags:
        return np.zeros(count)
    likeness = np.zeros(count)
    for lag in lags:
        stripes = [
            np.convolve((rows[lag:] * rows[:-lag]).sum(axis=1), np.ones(lag) / lag, "valid")
            for rows in (beats.sound["texture"], beats.sound["pitch"])
        ]
        inner = slice(lag, count - lag + 1)
        likeness[inner] = np.maximum(likeness[inner], np.minimum(*stripes))
    # Where the whole recording is one loop, its turns are all the form that it has.
    return np.asarray(np.maximum(likeness - max(_EXACT, likeness[inner].min()), 0))
