"""The notes that sound, in slow frames of one length. Keys and classical form are heard in them."""

from dataclasses import dataclass

import numpy as np

from msa_core.arrays import TINY, Floats
from msa_core.features.banks import HOP, PITCHES, RATE
from msa_core.features.chroma import TENOR, TREBLE
from msa_core.features.pooling import pooled
from msa_core.features.recording import Features

HOPS = 16  # of the spectrum, in a frame
FRAME = HOPS * HOP / RATE  # 0.37 s
_FAINT = 0.15  # of the usual length of a profile, or of one note's: less is not raised to unity
_DOUBTFUL, _MASKING = 0.1, 0.8  # a note's chance, and how far it keeps higher ones from the bass
_DEPTH = np.exp(-np.arange(len(PITCHES)) / 40)[:, None] * (PITCHES[:, None] % 12 == np.arange(12))


@dataclass(frozen=True, eq=False)
class Harmony:
    """Frame k runs from k * `FRAME` seconds.

    `treble`, `tenor`, `bass` and `attacks` (the notes that begin) are (frames, 12) from C. Their
    rows have zero mean, and unit length unless they are faint. `notes` is the chance of each of
    the `PITCHES`, and has no columns for ready-made chroma.
    """

    treble: Floats
    tenor: Floats
    bass: Floats
    attacks: Floats
    notes: Floats

    @classmethod
    def of_notes(cls, halves: Floats) -> "Harmony":
        """From the chance of each note in each half of a frame."""
        early, late = halves[::2], halves[1::2]
        notes, either = (early + late) / 2, np.maximum(early, late)
        unmasked = np.cumprod(1 - _MASKING * either * (either > _DOUBTFUL), axis=1)
        either[:, 1:] *= unmasked[:, :-1]
        rises = np.diff(halves, axis=0, prepend=halves[:1]).clip(0) @ TREBLE
        classes = notes @ TREBLE, notes @ TENOR, either @ _DEPTH, rises[::2] + rises[1::2]
        treble, tenor, bass, attacks = (_profiles(each, least=1) for each in classes)
        return cls(treble, tenor, bass, attacks, notes)

    @classmethod
    def of_chroma(cls, features: Features) -> "Harmony":
        high, low = (
            quarters(np.sqrt(features.band(name)), features.frame_rate, frame_count(features))
            for name in ("chroma", "bass")
        )
        rises = np.diff(high, axis=0, prepend=high[:1]).clip(0)
        treble, bass, attacks = (_profiles(framed(each), least=TINY) for each in (high, low, rises))
        return cls(treble, treble, bass, attacks, treble[:, :0])

    def __len__(self) -> int:
        return len(self.treble)

    def rows(self, first: int, last: int) -> "Harmony":
        return Harmony(*(values[first:last] for values in vars(self).values()))


def frame_count(features: Features) -> int:
    return int(features.frames / features.frame_rate / FRAME)


def quarters(values: Floats, frame_rate: float, count: int) -> Floats:
    """Rows at any rate as their means over each quarter of `count` frames."""
    return pooled(values, frame_rate, FRAME / 4 * np.arange(4 * count + 1))


def framed(quartered: Floats) -> Floats:
    return np.asarray(quartered.reshape(len(quartered) // 4, 4, quartered.shape[1]).mean(axis=1))


def _profiles(classes: Floats, *, least: float) -> Floats:
    centred = classes - classes.mean(axis=1, keepdims=True)
    lengths = np.linalg.norm(centred, axis=1, keepdims=True)
    usual = max(np.sum(lengths**2) / (lengths.sum() + TINY), least)
    return np.asarray(centred / np.maximum(lengths, _FAINT * usual), np.float32)
