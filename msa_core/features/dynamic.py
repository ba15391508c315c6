"""Dynamic features: how fast, and by how much, each band varies (Peeters and Rodet, section 2)."""

import numpy as np

from msa_core.arrays import Floats
from msa_core.features.banks import COMMON_MEL_BANDS
from msa_core.features.levels import log_power, relative
from msa_core.features.pooling import pooled
from msa_core.features.recording import Features

_WINDOWS_AT_ONCE = 128
_CLICK_SECONDS = 0.25  # left out at both ends, where a tone that is cut off clicks
_STATIONARY_SECONDS = 2.0
_STATIONARY_DB = 0.6  # noise strays by about half of this from one such stretch to the next


def modulation_spectra(
    levels: Floats, frame_rate: float, times: Floats, *, window: float, rates: Floats
) -> Floats:
    """The spectrum of each band's course around each time: (times, bands, len(rates)).

    `levels` is (frames, bands) and `window` is in seconds. Channel 0 is the mean level, and channel
    k the amplitude of the variation between `rates[k - 1]` and `rates[k]` Hz.
    """
    spectra = np.zeros((len(times), levels.shape[1], len(rates)), np.float32)
    if len(levels) == 0:
        return spectra
    width = max(2, round(window * frame_rate))
    taper = np.hanning(width + 2)[1:-1].astype(np.float32)
    taper /= taper.sum()
    frequencies = np.fft.rfftfreq(width, 1 / frame_rate)[:, None]
    channels = ((frequencies >= rates[:-1]) & (frequencies < rates[1:])).astype(np.float32)
    # Mirroring the ends keeps them from looking like an onset.
    padded = np.pad(levels.T, ((0, 0), (width // 2, width)), mode="symmetric")
    windows = np.lib.stride_tricks.sliding_window_view(padded, width, axis=1).swapaxes(0, 1)
    centres = np.clip(np.round(times * frame_rate).astype(int), 0, len(levels))
    for first in range(0, len(times), _WINDOWS_AT_ONCE):
        rows = slice(first, first + _WINDOWS_AT_ONCE)
        courses = windows[centres[rows]]
        means = courses @ taper
        variation = np.fft.rfft((courses - means[..., None]) * taper, norm="ortho")
        power = (variation.real**2 + variation.imag**2) @ channels
        spectra[rows, :, 0] = means
        spectra[rows, :, 1:] = 2 * np.sqrt(width * power)
    return spectra


def dynamic_features(features: Features, times: Floats, *, window: float, rates: Floats) -> Floats:
    """The modulation spectra of the mel bands' loudness: (times, bands, len(rates))."""
    loudness = relative(features.band("mel")[:, :COMMON_MEL_BANDS]) ** 0.25
    return modulation_spectra(loudness, features.frame_rate, times, window=window, rates=rates)


def is_stationary(features: Features) -> bool:
    """Whether the spectrum never changes, as in noise or a held tone, or has no time to.

    Methods that scale a piece to its own variation would find a form in such sound too.
    """
    end = features.frames / features.frame_rate
    edges = np.arange(_CLICK_SECONDS, end - _CLICK_SECONDS, _STATIONARY_SECONDS)
    if len(edges) < 3:
        return True
    if features.has_audio:
        power = features.band("mel")[:, :COMMON_MEL_BANDS]
    else:
        power = features.band("chroma") ** 2
    decibels = 10 / np.log(10) * log_power(pooled(power, features.frame_rate, edges), floor_db=-30)
    return bool(decibels.var(axis=0).mean() < _STATIONARY_DB**2)
