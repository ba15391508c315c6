"""The enhanced, transposition-invariant, thresholded similarity matrix (section 2.2)."""

import numpy as np

from msa_core.arrays import Floats, moving_average, unit_rows
from msa_core.features.chroma import bass_chroma, chroma
from msa_core.features.pooling import pooled
from msa_core.features.recording import Features
from msa_core.thumbnail.settings import Settings

_BASS_WEIGHT = 0.5
_SILENT = 0.02  # of the usual level of the chroma
_STEADY = 0.1  # a frame that differs less than this from the usual profile counts for less
_THRESHOLD_SAMPLE = 400
_TOLERANCE = 8  # times as far from identical as the close repeats are, a cell is no repeat
_STRICTEST = 0.7


def harmony(features: Features, rate: float) -> Floats:
    """Chroma above and in the bass at `rate` Hz, (frames, 2, 12); zero in silence.

    Each frame has length 1 at most, and holds only what sets it apart from the recording's usual
    profile, so that neither a shared key nor a drone looks like a repeat.
    """
    edges = np.arange(int(min(features.duration, features.frames / features.frame_rate) * rate) + 1)
    both = np.hstack([chroma(features), bass_chroma(features)])
    frames = pooled(both, features.frame_rate, edges / rate).reshape(-1, 2, 12)
    levels = frames.sum(axis=(1, 2), dtype=float)
    sounding = levels * levels.sum() > _SILENT * (levels @ levels)
    if not sounding.any():
        return np.zeros_like(frames)
    frames = unit_rows(frames - frames.mean(axis=2, keepdims=True))
    frames -= frames[sounding].mean(axis=0)
    frames[~sounding] = 0
    frames[:, 1] *= _BASS_WEIGHT
    lengths = np.linalg.norm(frames, axis=(1, 2), keepdims=True)
    return np.asarray(frames / np.maximum(lengths, _STEADY))


def smoothed(frames: Floats) -> Floats:
    """`harmony` under a three-point triangle, each frame as long as it was."""
    blurred = frames + 3 * moving_average(frames, 3)
    directions = unit_rows(blurred.reshape(len(frames), -1)).reshape(frames.shape)
    return np.asarray(directions * np.linalg.norm(frames, axis=(1, 2), keepdims=True))


def enhanced(rows: Floats, columns: Floats, span: int, tempi: tuple[float, ...]) -> Floats:
    """The mean similarity over `span` cells of a path, at its best tempo and transposition."""
    margin = ((span // 2, (span - 1) // 2), (0, 0))
    shifted = [np.roll(columns, shift, axis=2).reshape(len(columns), -1) for shift in range(12)]
    keys = [np.pad(key, margin).T for key in shifted]
    result = np.full((len(rows), len(columns)), -np.inf, np.float32)
    for tempo in tempi:
        # Resampling the rows turns paths of this slope into diagonals.
        centres = np.arange(int(len(rows) / tempo) + 2)
        stretched = pooled(rows.reshape(len(rows), -1), 1, (centres - 0.5) * tempo)
        stretched = np.pad(stretched, margin)
        best = _diagonal_sums(stretched @ keys[0], span)
        for key in keys[1:]:
            np.maximum(best, _diagonal_sums(stretched @ key, span), out=best)
        nearest = np.minimum(np.round(np.arange(len(rows)) / tempo).astype(int), len(best) - 1)
        np.maximum(result, best[nearest], out=result)
    return np.asarray(np.minimum(result / span, 1))


def _diagonal_sums(cells: Floats, span: int) -> Floats:
    """Sums of `span` cells down each diagonal, by doubling."""
    if span == 1:
        return cells
    half = span // 2
    halves = _diagonal_sums(cells, half)
    sums = halves[:-half, :-half] + halves[half:, half:]
    return np.asarray(sums[:-1, :-1] + cells[span - 1 :, span - 1 :] if span % 2 else sums)


def _threshold(similarities: Floats, frames: Floats, rate: float, settings: Settings) -> float:
    """The similarity that the top `kept_share` of the cells outside silence reach.

    It is raised where much of the music recurs almost exactly: beside such repeats a loose
    likeness is chance, and would drag the thumbnail past the edges of its part.
    """
    sounding = np.flatnonzero(frames.any(axis=(1, 2)))
    rows = sounding[:: 1 + len(sounding) // _THRESHOLD_SAMPLE]
    if len(rows) == 0:
        return settings.least_similarity
    cells = similarities[np.ix_(rows, sounding)]
    relative = np.quantile(cells, 1 - settings.kept_share)
    is_apart = np.abs(rows[:, None] - sounding) > 2 * settings.path_frames(rate)
    close = np.quantile(cells.max(axis=1, where=is_apart, initial=0), 0.75)
    strict = min(1 - _TOLERANCE * (1 - close), _STRICTEST)
    return float(np.clip(max(relative, strict), settings.least_similarity, 0.95))


def thresholded(similarities: Floats, threshold: float, penalty: float, first: int = 0) -> Floats:
    """Scores from 0 to 1 above the threshold and `penalty` below. Column 0 is frame `first`."""
    scores = (similarities.astype(float) - threshold) / (1 - threshold)
    scores[scores < 0] = penalty
    np.fill_diagonal(scores[first:], 1)
    return np.asarray(scores)


def score_matrix(frames: Floats, rate: float, settings: Settings) -> tuple[Floats, float]:
    """The paper's matrix S of `smoothed` frames, and the threshold that it was cut at."""
    similarities = enhanced(frames, frames, settings.path_frames(rate), settings.tempi)
    threshold = _threshold(similarities, frames, rate, settings)
    return thresholded(similarities, threshold, settings.penalty), threshold
