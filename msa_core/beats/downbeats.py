"""How much each beat sounds like the first of a bar, beyond what the network hears around it."""

import numpy as np

from msa_core.arrays import (
    Floats,
    along_diagonals,
    moving_average,
    near_diagonal,
    standardised,
    unit_rows,
)
from msa_core.features.chroma import BASS, TREBLE, pitch_peaks
from msa_core.features.pooling import pooled
from msa_core.features.recording import Features

_LEAD = 0.03  # seconds: a beat's window holds its own attack
_CONTEXT = 24  # beats that must be alike for a repeat
_NEAREST_REPEAT = 12  # beats
_REPEATS = 4
_UNLIKE, _ALIKE = 0.3, 0.6
_BLOCK = 1200  # beats among which repeats are sought


def beat_notes(features: Features, times: Floats) -> Floats:
    """(beats, 2, pitches): the notes in each half of each beat."""
    edges = np.r_[times, 2 * times[-1] - times[-2]]
    halves = np.interp(np.arange(2 * len(times) + 1) / 2, np.arange(len(edges)), edges)
    notes = pooled(pitch_peaks(features), features.frame_rate, halves - _LEAD)
    return notes.reshape(len(times), 2, -1)


def chord_changes(notes: Floats) -> Floats:
    """How much the harmony changes at each beat, in standard deviations of the beats around."""
    chords = notes.sum(axis=1) @ (TREBLE + BASS)
    padded = np.pad(unit_rows(chords), ((2, 1), (0, 0)), mode="edge")
    pairs = unit_rows(padded[1:] + padded[:-1])
    change = np.linalg.norm(pairs[2:] - pairs[:-2], axis=1)
    return standardised(change - moving_average(change, 12)).clip(-3, 3)


def agreed(values: Floats, notes: Floats) -> Floats:
    """Each beat's value, averaged with those at the same place in the repeats of its passage."""
    blocks = np.array_split(np.arange(len(values)), -(-len(values) // _BLOCK))
    return np.concatenate([_agreed(values[block], notes[block]) for block in blocks])


def _agreed(values: Floats, notes: Floats) -> Floats:
    count = len(values)
    flat = notes.reshape(count, -1)
    flat = unit_rows(flat - moving_average(flat, 16))
    likeness = along_diagonals(flat @ flat.T, _CONTEXT)[_CONTEXT // 2 :, _CONTEXT // 2 :][
        :count, :count
    ]
    beats = np.arange(count)
    likeness[near_diagonal(count, _NEAREST_REPEAT)] = 0
    totals, weights = values.astype(float), np.ones(count)
    for _ in range(_REPEATS):
        best = likeness.argmax(axis=1)
        weight = np.interp(likeness[beats, best], [_UNLIKE, _ALIKE], [0, 1])
        totals, weights = totals + weight * values[best], weights + weight
        likeness[beats[:, None], (best[:, None] + np.arange(-3, 4)).clip(0, count - 1)] = 0
    return np.asarray(totals / weights)
