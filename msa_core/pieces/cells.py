"""The music with its gaps cut out, in cells of two seconds, and how alike any two cells are."""

from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import as_strided, sliding_window_view

from msa_core.arrays import Floats, Ints, moving_average, unit_rows
from msa_core.pieces.blocks import BLOCK, BLOCKS_A_CELL, Blocks, rhythm_of
from msa_core.pieces.gaps import levels_around, tonality

CELL = BLOCKS_A_CELL * BLOCK
LAGS = 240  # cells; eight minutes reach from an exposition to its recapitulation
UNLIKE = -0.2  # the least likeness, which pairs that are not compared have too

_SPAN = 4  # cells that are compared at once
_STEPS = 4  # a cell, at which a repeat may be offset
_ROWS = 128


@dataclass(frozen=True, eq=False)
class Cells:
    """Every array but `kept` and `likeness` has one row a cell.

    `kept` lists the recording's blocks that are not in a gap. `gap` has the seconds that were cut
    out near the cell's start. `curves` are its level, flux, tonality and pulse, and `views` its
    timbre, flux by register, key, notes and rhythm. `likeness[kind, cell, lag]` compares the music
    around a cell with that `lag` cells later: by chords, by notes, by sound and by rhythm.
    """

    kept: Ints
    gap: Floats
    curves: Floats
    views: tuple[Floats, ...]
    likeness: Floats
    has_audio: bool

    def __len__(self) -> int:
        return len(self.gap)

    @classmethod
    def of(cls, blocks: Blocks, gaps: Ints) -> "Cells | None":
        """None if there are not two cells of music."""
        music = np.searchsorted(gaps.ravel(), np.arange(len(blocks)), side="right") % 2 == 0
        count = int(music.sum()) // BLOCKS_A_CELL
        if count < 2:
            return None
        kept = np.flatnonzero(music)[: count * BLOCKS_A_CELL]

        def means(values: Floats, steps: int = 1) -> Floats:
            rows = values[kept].reshape(count * steps, BLOCKS_A_CELL // steps, -1)
            return np.asarray(rows.mean(axis=1))

        cut = np.diff(kept, prepend=kept[0] - 1) - 1
        nearest = (np.arange(len(kept)) + BLOCKS_A_CELL // 2) // BLOCKS_A_CELL
        gap = np.bincount(nearest, cut * BLOCK)[:count].astype(np.float32)
        timbre, flux = means(blocks.timbre), means(blocks.flux)
        notes, moving = (means(blocks.peaks.clip(0), steps) for steps in (1, _STEPS))
        rhythm, pulse = rhythm_of(blocks.accents[kept])
        level = means(levels_around(blocks.level).max(axis=1))
        curves = np.hstack([level, means(blocks.accents.mean(axis=1)), pulse])
        curves = np.hstack([curves, means(tonality(blocks).mean(axis=1))])
        views = (timbre, flux, means(blocks.chroma), unit_rows(notes), rhythm)
        likeness = [
            _repeats(means(blocks.chroma, _STEPS)),
            _repeats(unit_rows(moving - 0.8 * moving_average(moving, _SPAN * _STEPS))),
            _nearness(moving_average(np.hstack([timbre, flux]), 3)) * blocks.has_audio,
            _lagged(rhythm, rhythm, LAGS),
        ]
        stacked = np.stack(likeness)
        stacked.clip(UNLIKE, np.inf, out=stacked)
        stacked[:, :, : _SPAN + 1] = UNLIKE
        stacked[:, np.arange(LAGS) >= count - np.arange(count)[:, None]] = UNLIKE
        return cls(kept, gap, curves, views, stacked, blocks.has_audio)

    def place(self, seconds: Floats) -> Floats:
        """Times of the recording, in cells."""
        return np.asarray(np.searchsorted(self.kept, seconds / BLOCK) / BLOCKS_A_CELL)


def _lagged(rows: Floats, later: Floats, lags: int, *, stride: int = 1) -> Floats:
    """`rows[i] @ later[i * stride + lag]`, (rows, lags), and zero past the end."""
    result = np.zeros((len(rows), lags), np.float32)
    for first in range(0, len(rows), _ROWS):
        some = np.ascontiguousarray(rows[first : first + _ROWS])
        products = np.zeros((len(some), len(some) * stride + lags), np.float32)
        others = np.ascontiguousarray(later[first * stride :][: products.shape[1]])
        products[:, : len(others)] = some @ others.T
        down, along = products.strides
        result[first : first + _ROWS] = as_strided(
            products, (len(some), lags), (down + stride * along, along)
        )
    return result


def _repeats(steps: Floats) -> Floats:
    """The mean cosine of two sequences of `_SPAN` cells, at the best offset within the cell."""
    padded = np.pad(steps, ((0, _STEPS - 1), (0, 0)))
    stacks = sliding_window_view(padded.ravel(), _STEPS * steps.shape[1])[:: steps.shape[1]]
    products = _lagged(stacks[::_STEPS], stacks, LAGS * _STEPS, stride=_STEPS)
    best = np.full((len(products), LAGS), -np.inf, np.float32)
    for step in range(_STEPS):  # one at a time, which for hours of music saves much memory
        padded = np.pad(products[:, step::_STEPS], ((_SPAN // 2, _SPAN // 2), (0, 0)), mode="edge")
        sums = sum(padded[offset : offset + len(products)] for offset in range(_SPAN))
        np.maximum(best, sums, out=best)
    return np.asarray(best / (_SPAN * _STEPS))


def _nearness(rows: Floats) -> Floats:
    """About 1 for equal rows, falling with the logarithm of their distance."""
    squares = (rows**2).sum(axis=1, keepdims=True)
    ones = np.ones_like(squares)
    distances = _lagged(
        np.hstack([squares, ones, -2 * rows]), np.hstack([ones, squares, rows]), LAGS
    )
    return np.asarray(np.log(distances.clip(0) + 0.002) / -6)
