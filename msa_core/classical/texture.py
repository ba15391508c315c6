"""How the music is laid out in level, register and figuration, and where that changes."""

import numpy as np

from msa_core.arrays import TINY, Floats, either_side, moving_average, standardised, unit_rows
from msa_core.features.banks import COMMON_MEL_BANDS, PITCHES
from msa_core.features.harmony import HOPS, Harmony, framed, quarters
from msa_core.features.levels import log_power, relative
from msa_core.features.recording import Features

BANKS = ("mel", "pitch")
COUNT = 36  # of the inputs
ATTACKS = slice(7, 12)  # of them

_REGISTER_EDGES = (0, 3, 7, 12, 19)  # of the mel bands
_CHANGE_WIDTHS = (3, 8, 24)  # frames
_HANDS = (0, 30)  # the lowest semitone of each, above the bank's first
_NOTE_VALUES = (3, 4, 5, 6, 7, 8, 10, 12, 14, 16, 19, 22, 26, 30, 35, 41)  # hops: 0.07 to 1 s


def texture_inputs(features: Features, harmony: Harmony) -> Floats:
    """(frames, `COUNT`)"""
    layout, notes = _layout(features, harmony), unit_rows(harmony.notes)
    ranges = unit_rows(harmony.notes.reshape(len(harmony), len(PITCHES) // 4, 4).sum(axis=2))
    onsets = _onsets(features, len(harmony))
    changes = [
        scale * np.linalg.norm(np.subtract(*either_side(values, width)), axis=1)
        for values, scale in (
            (layout, 0.4),
            (harmony.treble, 1.5),
            (ranges, 2.5),
            (notes, 2.5),
            *((_figuration(each), 1) for each in onsets.T),
        )
        for width in _CHANGE_WIDTHS
    ]
    peaks = onsets > np.maximum(np.roll(onsets, 1, 0), np.roll(onsets, -1, 0)).clip(0.5)
    rates = peaks.reshape(len(harmony), HOPS, -1).sum(axis=1, dtype=np.float32)
    return np.column_stack([layout.clip(-4, 4), *changes, rates])


def _layout(features: Features, harmony: Harmony) -> Floats:
    """The level of each register, the attacks, and how many notes sound and how high."""
    count, notes = len(harmony), harmony.notes
    mel, pitch = (quarters(features.band(name), features.frame_rate, count) for name in BANKS)
    mel = log_power(mel[:, :COMMON_MEL_BANDS], floor_db=-45)
    registers = np.add.reduceat(mel, _REGISTER_EDGES, axis=1)
    level = mel.mean(axis=1).reshape(count, 4)
    pitch = np.sqrt(np.sqrt(relative(pitch)))
    rises = np.add.reduceat(np.diff(pitch, axis=0, prepend=pitch[:1]).clip(0), (0, 24, 48), axis=1)
    new = np.diff(notes, axis=0, prepend=notes[:1]).clip(0).sum(axis=1)
    weights = notes**2 + 0.05 * moving_average(notes**2, 9) + TINY  # a rest keeps the register
    below = weights.cumsum(axis=1) / weights.sum(axis=1, keepdims=True)
    columns = [framed(registers), level.min(axis=1), level[:, -1] - level[:, 0]]
    columns += [np.sqrt(framed(rises)), np.sqrt(rises.sum(axis=1).reshape(count, 4).max(axis=1))]
    columns += [np.sqrt(new), np.sqrt(notes.sum(axis=1))]
    columns += [(below < share).sum(axis=1) for share in (0.1, 0.5, 0.9)]
    return standardised(np.column_stack(columns).astype(np.float32))


def _onsets(features: Features, count: int) -> Floats:
    """(hops, hands): the strength of attacks, as against those around."""
    heard = np.sqrt(np.sqrt(relative(features.band("pitch")[: HOPS * count])))
    rises = np.zeros((HOPS * count, len(_HANDS)), np.float32)
    rises[2 : len(heard)] = np.add.reduceat((heard[2:] - heard[:-2]).clip(0), _HANDS, axis=1)
    rises -= moving_average(rises, HOPS)
    spread = np.sqrt(moving_average(rises**2, 2 * HOPS).clip(0)) + 0.05 * rises.std(axis=0)
    return np.asarray(rises / (spread + TINY))


def _figuration(onsets: Floats) -> Floats:
    """(frames, `_NOTE_VALUES`): how strongly attacks follow each other at each distance."""
    count, reach = len(onsets), _NOTE_VALUES[-1]
    padded = np.pad(onsets, reach)
    pairs = [
        padded[reach - lag // 2 :][:count] * padded[reach - lag // 2 + lag :][:count]
        for lag in _NOTE_VALUES
    ]
    return np.asarray(np.reshape(pairs, (len(pairs), -1, HOPS)).mean(axis=2).T)
