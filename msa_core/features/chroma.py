"""Pitch-class profiles, (frames, 12) from C. All are magnitudes and are not normalised."""

import numpy as np

from msa_core.arrays import Floats, Ints, rectified
from msa_core.features.banks import PITCHES, SALIENCE_PITCHES
from msa_core.features.levels import relative
from msa_core.features.recording import Features
from msa_core.threads import one_blas_thread

_BASS_EXPONENT = 0.3


def _folding(pitches: Ints) -> Floats:
    return np.asarray(pitches[:, None] % 12 == np.arange(12), np.float32)


def salience_chroma(features: Features) -> Floats:
    """Octave sums of the pitch saliences from 80 to 640 Hz (Paulus and Klapuri, section II-B)."""
    if not features.has_audio:
        return features.band("chroma")
    return np.asarray(relative(features.band("salience")) @ _folding(SALIENCE_PITCHES))


def pitch_peaks(features: Features) -> Floats:
    """How far each semitone of the "pitch" bank stands above its neighbours, (frames, 72)."""
    magnitudes = np.sqrt(np.sqrt(relative(features.band("pitch"))))
    near = np.abs(PITCHES[:, None] - PITCHES) <= 3
    magnitudes -= magnitudes @ (near / near.sum(axis=0)).astype(np.float32)
    return rectified(magnitudes)


def _register(*, centre: float, spread: float) -> Floats:
    weights = np.exp(-0.5 * ((PITCHES - centre) / spread) ** 2).astype(np.float32)
    return np.asarray(weights[:, None] * _folding(PITCHES))


# (72, 12) maps from pitch peaks to pitch classes
TREBLE = _register(centre=70, spread=14)
TENOR = _register(centre=56, spread=7)
BASS = _register(centre=44, spread=7)


@one_blas_thread
def chroma(features: Features) -> Floats:
    """The harmony above the bass, from the "pitch" bank or as it was given."""
    return pitch_peaks(features) @ TREBLE if features.has_audio else features.band("chroma")


def bass_chroma(features: Features) -> Floats:
    """The bass line, from the "low" bank or as it was given.

    Without that bank it comes from the "pitch" bank, which confuses the classes below 110 Hz.
    """
    if "low" in features.bands:
        return np.asarray(relative(features.band("low")) ** _BASS_EXPONENT)
    return pitch_peaks(features) @ BASS if features.has_audio else features.band("bass")


def transposed(profiles: Floats, semitones: int) -> Floats:
    """Rows of one or more pitch-class profiles, side by side, moved up."""
    return np.roll(profiles.reshape(len(profiles), -1, 12), semitones, 2).reshape(profiles.shape)
