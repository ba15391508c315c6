"""From a path family to the repeats that hold up, and their transpositions."""

from dataclasses import dataclass

import numpy as np

from msa_core.arrays import Floats, Ints

_SHIFTS = (0, 1, -1, 2, -2, 3, -3, 4, -4, 5, -5, 6)
_ROTATIONS = (np.arange(12) - np.array(_SHIFTS)[:, None]) % 12
_CHANCE_FLOOR = 0.3
_CHANCE_SPREAD, _TRANSPOSED_CHANCE_SPREAD = 0.6, 1.2  # over the root of the length in seconds
_CONVINCING_MARGIN = 0.1
_SHARED = 0.7  # of a repeat's usual similarity


@dataclass(frozen=True, eq=False)
class Match:
    """A repeat: its `times`, the excerpt's `own_times` that they answer, and how well each does."""

    times: Floats
    own_times: Floats
    similarities: Floats
    semitones: int


def matches(
    frames: Floats, rate: float, start: int, length: int, paths: tuple[Ints, ...]
) -> list[Match]:
    """The paths outside the segment that are like it in one key from end to end.

    The matrix lets every cell have its own key and always keeps a share of them, so it finds
    paths in anything. A path must beat what chance gives at its length, and one must do so clearly.
    """
    found, margins = [], []
    for path in paths:
        rows, columns = path[:, 0], start + path[:, 1]
        if np.mean((rows >= start) & (rows < start + length)) > 0.5:
            continue
        # A path that overruns its repeat bends near that end; one tempo may then fit better.
        lags, counts = np.unique(rows - columns, return_counts=True)
        straight = columns + lags[np.argmax(counts)]
        tries = [(each, _similarities(frames, each, columns)) for each in (rows, straight)]
        rows, cells = max(tries, key=lambda pair: pair[1].mean(axis=1).max())
        by_shift = cells.mean(axis=1)
        best = int(np.argmax(by_shift))
        spread = _TRANSPOSED_CHANCE_SPREAD if _SHIFTS[best] else _CHANCE_SPREAD
        chance = min(_CHANCE_FLOOR + spread / np.sqrt(length / rate), 1 - 2 * _CONVINCING_MARGIN)
        margins.append(by_shift[best] - chance)
        if margins[-1] > 0:
            times, own_times = (rows + 0.5) / rate, (columns + 0.5) / rate
            found.append(Match(times, own_times, cells[best], _SHIFTS[best]))
    return found if max(margins, default=0) >= _CONVINCING_MARGIN else []


def _similarities(frames: Floats, rows: Ints, columns: Ints) -> Floats:
    """(shifts, cells); 0 for a row outside the recording."""
    moved = frames[columns][:, :, _ROTATIONS]
    cells = np.einsum("nvp,nvsp->sn", frames.take(rows, axis=0, mode="clip"), moved)
    return np.asarray(cells * ((rows >= 0) & (rows < len(frames))))


def shared_span(
    repeats: list[Match], rate: float, start: int, length: int, shortest: int
) -> tuple[int, int]:
    """The part of a segment, `shortest` frames or more, that its repeats follow.

    For the sake of coverage, fitness lets a segment run on where only some of them do.
    """
    times = (start + np.arange(length) + 0.5) / rate
    gains = [
        np.interp(times, each.own_times, each.similarities) - _SHARED * np.median(each.similarities)
        for each in repeats
    ]
    totals = np.pad(np.sum(gains, axis=0).cumsum(), (1, 0))
    edges = np.arange(len(totals))
    sums = np.where(edges - edges[:, None] >= shortest, totals - totals[:, None], -np.inf)
    first, last = divmod(int(sums.argmax()), len(totals))
    return start + first, last - first
