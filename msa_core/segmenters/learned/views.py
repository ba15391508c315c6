"""The recording beat by beat, seen in several ways. Silence is left out."""

from dataclasses import dataclass

import numpy as np

from msa_core.arrays import Floats, Ints, moving_average, standardised, unit_rows
from msa_core.features.banks import COMMON_MEL_BANDS
from msa_core.features.chroma import BASS, TREBLE, pitch_peaks
from msa_core.features.levels import log_power
from msa_core.features.pooling import pooled
from msa_core.features.recording import Features
from msa_core.features.silence import frame_power

_LEAD = 0.03  # a beat's window opens this early, so that it holds its own attack
_LEAST_VARIATION = 0.08
_REGISTERS = (0, 3, 8, 18, COMMON_MEL_BANDS)


@dataclass(frozen=True, eq=False)
class Views:
    """Every array has one row a beat.

    `harmony` and `sound` hold unit vectors whose dot products are similarities; `sound` and
    `levels` are empty for ready-made chroma. `loudness` is in natural-log units of power.
    """

    times: Floats
    period: float
    steady: bool
    loudness: Floats
    harmony: dict[str, Floats]
    sound: dict[str, Floats]
    levels: dict[str, Floats]

    def __len__(self) -> int:
        return len(self.times)

    def rows(self, beats: slice | Ints) -> "Views":
        def cut(arrays: dict[str, Floats]) -> dict[str, Floats]:
            return {name: values[beats] for name, values in arrays.items()}

        return Views(
            self.times[beats],
            self.period,
            self.steady,
            self.loudness[beats],
            cut(self.harmony),
            cut(self.sound),
            cut(self.levels),
        )

    @property
    def varies(self) -> bool:
        """False for a held tone or noise, where standardised cues would only magnify chance."""
        values = self.levels.get("level", self.harmony["chroma"])
        return len(self) > 8 and moving_average(values, 4).std(axis=0).max() > _LEAST_VARIATION

    def nearest(self, times: Floats) -> Ints:
        """The beat nearest to each time."""
        return np.searchsorted((self.times[1:] + self.times[:-1]) / 2, times)


def beat_views(features: Features, spans: list[tuple[float, float]]) -> Views:
    """The views of the beats that lie mostly inside the sounding `spans`."""
    beats = features.beats
    middles = (beats.times[:-1] + beats.times[1:]) / 2
    kept = np.searchsorted(np.ravel(spans), middles) % 2 == 1

    def patches(values: Floats, parts: int) -> Floats:
        """(beats, parts, dimensions)"""
        means = pooled(values, features.frame_rate, beats.subdivided(parts) - _LEAD)
        return np.asarray(means.reshape(len(kept), parts, values.shape[1])[kept])

    sound: dict[str, Floats] = {}
    levels: dict[str, Floats] = {}
    treble: Floats
    bass: Floats
    if features.has_audio:
        pitch = patches(pitch_peaks(features), 2)
        treble, bass = pitch @ TREBLE, pitch @ BASS
        mel = patches(log_power(features.band("mel")[:, :COMMON_MEL_BANDS], floor_db=-40), 4)
        spectrum = mel.mean(axis=1)
        sound = {
            "texture": _directions(mel - 0.85 * moving_average(spectrum, 9)[:, None]),
            "pitch": _directions(pitch),
            "timbre": unit_rows(standardised(spectrum @ _cosines(COMMON_MEL_BANDS, 14))),
        }
        before = np.concatenate([mel[:1, 0], mel[:-1, -1]])
        levels = {"level": _by_register(spectrum), "attack": _by_register(mel[:, 0] - before)}
    else:
        treble, bass = (patches(np.sqrt(features.band(name)), 2) for name in ("chroma", "bass"))
    harmony = {
        "chroma": _profiles(treble.mean(axis=1)),
        "bass": _profiles(bass.mean(axis=1)),
        "chords": _directions(np.concatenate([_profiles(treble), 0.7 * _profiles(bass)], axis=2)),
    }
    loudness = np.log(patches(frame_power(features)[:, None], 1)[:, 0, 0] + 1e-3)
    times = beats.times[:-1][kept]
    return Views(times, beats.period, beats.steady, loudness, harmony, sound, levels)


def _directions(patches: Floats) -> Floats:
    """Each beat's patch as a unit vector from the recording's mean patch."""
    flat = patches.reshape(len(patches), patches.shape[1] * patches.shape[2])
    return unit_rows(flat - flat.sum(axis=0) / max(len(flat), 1))


def _profiles(classes: Floats) -> Floats:
    """Pitch-class profiles whose dot product is their correlation, in any key."""
    return unit_rows(classes - classes.mean(axis=-1, keepdims=True))


def _cosines(bands: int, count: int) -> Floats:
    return np.cos(np.pi * np.outer(np.arange(bands) + 0.5, range(count)) / bands, dtype=np.float32)


def _by_register(bands: Floats) -> Floats:
    sums = np.add.reduceat(bands, _REGISTERS[:-1], axis=1)
    return np.asarray(sums / np.diff(_REGISTERS), np.float32)
