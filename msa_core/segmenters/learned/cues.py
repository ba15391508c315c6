"""What speaks for a boundary at each beat. Most cues are standardised over the recording, so
that they mean the same for any front end, mix or style of playing."""

from dataclasses import dataclass

import numpy as np

from msa_core.arrays import TINY, Floats, Ints, moving_average, standardised, unit_rows
from msa_core.segmenters.learned.stripes import diagonal_means, similarities
from msa_core.segmenters.learned.views import Views

HARMONY_CUES, SOUND_CUES = 104, 198

_WIDTHS = (1, 2, 4, 8, 16, 32)
_TWINS = 6


@dataclass(frozen=True, eq=False)
class Twins:
    """For each beat, the other `beats` most like it and their `weights`: (2, beats, twins) each.

    The first plane goes by what follows the beat, the second by what leads up to it.
    """

    beats: Ints
    weights: Floats


@dataclass(frozen=True, eq=False)
class Cues:
    """(beats, cues) from the harmony alone, and from the sound where there is audio."""

    harmony: Floats
    harmony_twins: Twins
    sound: Floats | None
    sound_twins: Twins | None

    @property
    def twins(self) -> Twins:
        return self.sound_twins or self.harmony_twins

    def without_sound(self) -> "Cues":
        return Cues(self.harmony, self.harmony_twins, None, None)


def boundary_cues(views: Views, place: Floats) -> Cues:
    """`place` is `place_cues` of these beats in the whole recording."""
    matrices = similarities(views)
    distance = np.abs(np.subtract.outer(*[np.arange(len(views), dtype=np.int32)] * 2))
    chroma, bass = views.harmony["chroma"], views.harmony["bass"]
    harmony = _scaled(
        _change(chroma) + _change(bass) + _stripes(matrices["chords"], distance),
        _steps(views.loudness[:, None]),
        _in_the_bar(_change(chroma)[1:2] + _change(bass)[1:2]),
    )
    harmony = np.hstack([harmony, place])
    harmony_twins = _twins(matrices["chords"], distance)
    if not views.sound:
        return Cues(harmony, harmony_twins, None, None)
    attacks = list(views.levels["attack"].T)
    sound = _scaled(
        *[_change(vectors) for vectors in views.sound.values()],
        _stripes(matrices["texture"], distance) + _stripes(matrices["pitch"], distance),
        _steps(views.levels["level"]),
        attacks + _in_the_bar(attacks),
    )
    fused = (matrices["chords"] + matrices["texture"] + matrices["pitch"]) / 3
    return Cues(harmony, harmony_twins, sound, _twins(fused, distance))


def place_cues(views: Views) -> Floats:
    """Nearness to the start and to the end, and the pace of the beats."""
    beats = np.arange(len(views))
    edges = [np.exp(-gone / reach) for gone in (beats, beats[::-1]) for reach in (2, 10, 40)]
    pace = [np.full(len(beats), value) for value in (np.log2(views.period / 0.5), not views.steady)]
    return np.asarray(2 * np.stack(edges + pace, axis=1), np.float32)


def _scaled(*groups: list[Floats]) -> Floats:
    columns = np.stack([cue for group in groups for cue in group], axis=1, dtype=np.float32)
    return np.asarray(np.arcsinh(standardised(columns)))


def either_side(values: Floats, width: int) -> tuple[Floats, Floats]:
    """The mean of the `width` rows before each row, and of the `width` rows from it."""
    padded = np.pad(values, ((width, width), (0, 0)), mode="symmetric")
    means = moving_average(padded, width)[width // 2 :]
    return means[: len(values)], means[width : width + len(values)]


def _change(vectors: Floats) -> list[Floats]:
    """Checkerboard novelty at each width: for dot products, the distance between two means."""
    sides = (either_side(vectors, width) for width in _WIDTHS)
    return [np.linalg.norm(after - before, axis=1) for before, after in sides]


def _steps(levels: Floats) -> list[Floats]:
    """The levels, and how they rise."""
    sides = (either_side(levels, width) for width in (1, 4, 16))
    return [*levels.T, *(rise for before, after in sides for rise in (after - before).T)]


def _in_the_bar(cues: list[Floats]) -> list[Floats]:
    """Each cue at the same place in the neighbouring bars, in four and in three: the downbeat."""
    means = []
    for cue in cues:
        for metre in (4, 3):
            comb = np.zeros(8 * metre + 1)
            comb[::metre] = 1
            means.append(np.convolve(cue - cue.mean(), comb)[4 * metre :][: len(cue)])
    return means


def _stripes(similarity: Floats, distance: Ints) -> list[Floats]:
    """Whether what follows a beat and what precedes it recur, and at the same other places."""
    count = len(similarity)
    beats = np.arange(count)
    apart = (distance >= 4).astype(np.float32)
    past = np.tril(apart)
    future = apart - past
    rises: dict[int, Floats] = {}
    cues = []
    for width, after, before in diagonal_means(similarity, _WIDTHS[-1]):
        if width < 2:
            continue
        rises[width] = rise = after - before
        if width < 4:
            continue
        sample = after[::3]
        threshold = sample.mean() + sample.std()
        repeats = []
        for side in (after, before):
            excess = np.maximum(side - threshold, 0)
            excess *= excess
            strong = excess * apart
            repeats.append(strong)
            total = strong.sum(axis=1)
            cues += [np.sqrt(np.sqrt((excess * part).max(axis=1))) for part in (past, future)]
            cues.append(np.sqrt(total))
            for step in sorted({2, max(width // 4, 2), width}):
                cues.append(_row_dots(strong, rises[step]) / (total + 0.05 * total.mean() + TINY))
        cues.append(_row_dots(unit_rows(repeats[0]), unit_rows(repeats[1])))
        cues += [rise.max(axis=1), rise.min(axis=1)]
        later, earlier = np.minimum(beats + width, count - 1), np.maximum(beats - width, 0)
        cues += [after[beats, later], after[beats, earlier], before[beats, earlier]]
        # A strophe begins as the piece begins, and ends as it ends.
        cues += [after[:, 0], before[:, -1]]
    return cues


def _row_dots(first: Floats, second: Floats) -> Floats:
    return np.asarray(np.einsum("ij,ij->i", first, second))


def _twins(similarity: Floats, distance: Ints) -> Twins:
    *_, (_, after, before) = diagonal_means(similarity, 16)
    rows = np.arange(len(similarity))
    beats = np.zeros((2, len(rows), _TWINS), np.int16)
    scores = np.zeros(beats.shape, np.float32)
    for plane, side in enumerate((after, before)):
        left = np.where(distance >= 8, (side - side.mean()) / (side.std() + 1e-3), -9)
        for rank in range(_TWINS):
            beats[plane, :, rank] = best = left.argmax(axis=1)
            scores[plane, :, rank] = left[rows, best]
            left[rows, best] = -9
    # A beat with no good twin gets weights that sum to nearly nothing.
    odds = np.exp(2 * np.minimum(scores - 2, 10))
    return Twins(beats, odds / (1 + odds.sum(axis=2, keepdims=True)))
