"""Similarity matrices of the views, and their means along the diagonals."""

from collections.abc import Iterator

import numpy as np

from msa_core.arrays import Floats
from msa_core.segmenters.learned.views import Views


def diagonal_means(similarity: Floats, widest: int) -> Iterator[tuple[int, Floats, Floats]]:
    """For widths 1, 2, 4, ... `widest`: the width, and the matrices `after` and `before`.

    after[i, j] compares the `width` beats from i with those from j, and before[i, j] the `width`
    beats up to i with those up to j. Beyond the recording the similarity is zero.
    """
    count = len(similarity)
    means = np.pad(similarity, widest)
    width = 1
    while True:
        inside = slice(widest, widest + count)
        earlier = slice(widest - width, widest - width + count)
        yield width, means[inside, inside], means[earlier, earlier]
        if width == widest:
            return
        means = means[:-width, :-width] + means[width:, width:]
        means *= 0.5
        width *= 2


def chord_similarity(views: Views) -> Floats:
    """Harmonic similarity, in which a passage also matches itself a tone or semitone away."""
    chords = views.harmony["chords"]
    similarity = chords @ chords.T
    profiles = np.stack([views.harmony["chroma"], 0.7 * views.harmony["bass"]], axis=1)
    profiles /= np.float32(np.sqrt(1.49))
    flat = profiles.reshape(len(chords), -1)
    # Keys are compared over 16 beats either side; a chord alone matches any like chord.
    own_key = flat @ flat.T
    best = _around(own_key) + np.float32(0.1)
    usual = own_key.mean()
    for semitones in (1, 2, 3):
        upward = flat @ np.roll(profiles, semitones, axis=2).reshape(flat.shape).T
        fit, centred = _around(upward), (upward - usual) / max(1 - usual, 0.1)
        for moved, moved_fit in ((centred, fit), (centred.T, fit.T)):
            np.copyto(similarity, moved, where=moved_fit > np.maximum(best, 0.45))
            np.maximum(best, moved_fit, out=best)
    return np.asarray(similarity)


def _around(similarity: Floats) -> Floats:
    *_, (_, after, before) = diagonal_means(similarity, 16)
    return np.asarray(np.maximum(after, before))


def similarities(views: Views) -> dict[str, Floats]:
    """One (beats, beats) matrix for each view in which repeats show as stripes."""
    matrices = {"chords": chord_similarity(views)}
    for name in ("texture", "pitch"):
        if name in views.sound:
            matrices[name] = views.sound[name] @ views.sound[name].T
    return matrices
