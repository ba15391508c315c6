"""Pitch-class profiles, (frames, 12) from C. All are magnitudes and are not normalised."""

import numpy as np

from msa_core.arrays import Floats, Ints
from msa_core.features.banks import PITCHES, SALIENCE_PITCHES
from msa_core.features.levels import relative
from msa_core.features.recording import Features


def _folding(pitches: Ints) -> Floats:
    return np.asarray(pitches[:, None] % 12 == np.arange(12), np.float32)


def salience_chroma(features: Features) -> Floats:
    """Octave sums of the pitch saliences from 80 to 640 Hz (Paulus and Klapuri, section II-B)."""
    if not features.has_audio:
        return features.band("chroma")
    return np.asarray(relative(features.band("salience")) @ _folding(SALIENCE_PITCHES))


def chroma(features: Features) -> Floats:
    """The harmony above the bass, from the "pitch" bank or as it was given."""
    if not features.has_audio:
        return features.band("chroma")
    return _register(features, centre=70, spread=14)


def bass_chroma(features: Features) -> Floats:
    """The bass line, from the "pitch" bank or as it was given."""
    if not features.has_audio:
        return features.band("bass")
    return _register(features, centre=44, spread=7)


def _register(features: Features, *, centre: float, spread: float) -> Floats:
    """Fold the semitones around a MIDI pitch, keeping what stands above its neighbours."""
    magnitudes = relative(features.band("pitch")) ** 0.25
    near = np.abs(PITCHES[:, None] - PITCHES) <= 3
    peaks = np.maximum(magnitudes - magnitudes @ (near / near.sum(axis=0)).astype(np.float32), 0)
    weights = np.exp(-0.5 * ((PITCHES - centre) / spread) ** 2).astype(np.float32)
    return np.asarray(peaks @ (weights[:, None] * _folding(PITCHES)))
