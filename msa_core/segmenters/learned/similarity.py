"""Similarity matrices of the beats, and their means along the diagonals."""

from collections import deque
from collections.abc import Iterator

import numpy as np

from msa_core.arrays import Floats, moving_average, unit_rows
from msa_core.features.chroma import transposed
from msa_core.segmenters.learned.beat_features import BASS_WEIGHT, BeatFeatures

_KEY_BEATS = 16  # keys are compared over so many either side; a chord alone matches any like chord
_OWN_KEY_LEAD = 0.1  # how much better another key must fit
_LEAST_FIT = 0.45  # in another key; below it the fit is chance
_LEAST_RANGE = 0.1
# Without this share of the scale around it, any passage would match all others in some key.
_SCALE_SHARE, _SCALE_BEATS = 0.8, 33
_SLIP_COST = 0.05  # of similarity, where a repeat gains or loses a beat
_SHORTEST_RIGID = 4  # beats


def diagonal_means(
    similarity: Floats, widest: int, *, slips: bool = False
) -> Iterator[tuple[int, Floats, Floats]]:
    """For widths 1, 2, 4, ... `widest`: the width, and the matrices `after` and `before`.

    after[i, j] compares the `width` beats from i with those from j, and before[i, j] the `width`
    beats up to i with those up to j. Beyond the recording the similarity is zero. With `slips`
    the second half of a span may lie a beat off the first, and so may each half's.
    """
    rows, columns = similarity.shape
    # The padded matrix is kept flat, in which form numpy adds it twice as fast.
    means, row = np.pad(similarity, widest).ravel(), columns + 2 * widest

    def cut(corner: int) -> Floats:
        return means[corner * (row + 1) :][: rows * row].reshape(rows, row)[:, :columns]

    width = 1
    while True:
        yield width, cut(widest), cut(widest - width)
        if width == widest:
            return
        shift = width * (row + 1)
        second = means[shift:]
        if slips and width >= _SHORTEST_RIGID:
            beside = np.maximum(means[shift - 1 : -1], means[shift - row : -row])
            beside -= np.float32(_SLIP_COST)
            second = np.maximum(beside, second, out=beside)
        means = means[:-shift] + second
        means *= 0.5
        width *= 2


def widest_means(similarity: Floats, width: int, *, slips: bool) -> tuple[Floats, Floats]:
    """The last `after` and `before` of `diagonal_means`, without holding on to the others."""
    return deque(diagonal_means(similarity, width, slips=slips), maxlen=1)[0][1:]


Matrices = dict[str, Floats]


def similarities(beats: BeatFeatures) -> Matrices:
    """One (beats, beats) matrix for each feature in which repeats show as stripes."""
    matrices = {"chords": _any_key(beats) if beats.settings.any_key else _near_keys(beats)}
    for name in ("texture", "pitch"):
        if name in beats.sound:
            matrices[name] = beats.sound[name] @ beats.sound[name].T
    return matrices


def progressions(beats: BeatFeatures) -> Floats:
    """Unit vectors, (beats, 24), of the treble and bass against their surroundings."""
    profiles = _treble_and_bass(beats)
    return unit_rows(profiles - _SCALE_SHARE * moving_average(profiles, _SCALE_BEATS))


def _treble_and_bass(beats: BeatFeatures) -> Floats:
    return np.hstack([beats.harmony["chroma"], BASS_WEIGHT * beats.harmony["bass"]])


def _any_key(beats: BeatFeatures) -> Floats:
    """Harmonic similarity, in which a passage also matches itself in any other key."""
    chords, steps = beats.harmony["chords"], progressions(beats)
    similarity = chords @ chords.T
    best = key_fit(steps @ steps.T, slips=beats.unsure) + np.float32(_OWN_KEY_LEAD)
    best.clip(_LEAST_FIT, np.inf, out=best)
    for semitones in range(1, 7):
        upward = steps @ transposed(steps, semitones).T
        fit = key_fit(upward, slips=beats.unsure)
        np.copyto(similarity, upward, where=fit > best)
        np.maximum(best, fit, out=best)
    # The keys below are the transposes of those above.
    return np.where(best < best.T, similarity.T, similarity)


def _near_keys(beats: BeatFeatures) -> Floats:
    """Harmonic similarity, in which a passage also matches itself up to three semitones away."""
    chords = beats.harmony["chords"]
    similarity = chords @ chords.T
    profiles = _treble_and_bass(beats) / np.float32(np.sqrt(1 + BASS_WEIGHT**2))
    own_key = profiles @ profiles.T
    best = key_fit(own_key) + np.float32(_OWN_KEY_LEAD)
    usual = own_key.mean()
    for semitones in (1, 2, 3):
        upward = profiles @ transposed(profiles, semitones).T
        fit, centred = key_fit(upward), (upward - usual) / max(1 - usual, _LEAST_RANGE)
        for moved, moved_fit in ((centred, fit), (centred.T, fit.T)):
            np.copyto(similarity, moved, where=moved_fit > np.maximum(best, _LEAST_FIT))
            np.maximum(best, moved_fit, out=best)
    return np.asarray(similarity)


def key_fit(similarity: Floats, *, slips: bool = False) -> Floats:
    """The better of the mean similarities before and after each pair of beats."""
    return np.asarray(np.maximum(*widest_means(similarity, _KEY_BEATS, slips=slips)))
