"""What speaks for two sections being the same part."""

import numpy as np

from msa_core.arrays import Floats, Ints, unit_rows
from msa_core.segmenters.learned.stripes import diagonal_means, similarities
from msa_core.segmenters.learned.views import Views

PAIR_CUES = 55

_SLIPS = range(-2, 3)  # beats by which a boundary may be off


def section_means(values: Floats, sections: Ints) -> Floats:
    """The mean row in each of (sections, 2) half-open spans of rows."""
    return np.stack([values[low:high].mean(axis=0) for low, high in sections])


def pair_cues(views: Views, sections: Ints, cuts: Floats) -> Floats:
    """(sections, sections, cues), symmetric. `cuts` has the log-odds of each section's start."""
    matrices = similarities(views)
    fused = np.mean(list(matrices.values()), axis=0)
    matches = _matches(fused, sections)
    cues = [*matches, *_alignments(fused, sections), *_setting(matches[0], sections, cuts)]
    for vectors in (views.harmony["chroma"], views.harmony["bass"], views.loudness[:, None]):
        cues += _distances(vectors, sections)
    # Ready-made chroma has zeros where audio has the cues of its sound.
    heard = [np.ones_like(cues[0]), *_matches(matrices["chords"], sections)[:4]]
    for name in ("timbre", "texture"):
        heard += _distances(views.sound.get(name, views.loudness[:, None]), sections)
    cues += [cue * bool(views.sound) for cue in heard]
    return np.stack(cues, axis=2, dtype=np.float32)


def _both_ways(directed: Floats) -> list[Floats]:
    return [np.minimum(directed, directed.T), np.maximum(directed, directed.T)]


def _of_each(values: Floats) -> list[Floats]:
    return [np.minimum.outer(values, values), np.maximum.outer(values, values)]


def _matches(similarity: Floats, sections: Ints) -> list[Floats]:
    """How much of each section recurs in the other, and whether they start and end alike."""
    count = len(similarity)
    far = np.abs(np.subtract.outer(np.arange(count), np.arange(count))) >= 8
    cues = []
    for width, after, before in diagonal_means(similarity, 16):
        if width not in (4, 16):
            continue
        either = np.maximum(after, before) * far
        centre = either.mean()
        # The scale is that of a good repeat in this recording, however exactly it repeats.
        scale = max(np.sort(either.max(axis=1))[count * 4 // 5] - centre, 0.25)
        either = (either - centre) / scale
        best = np.stack([either[low:high].max(axis=0) for low, high in sections], axis=1)
        shortfall = best - best.max(axis=1, keepdims=True)
        for values in (best, shortfall, (shortfall > -0.25) * best, best * scale):
            cues += _both_ways(section_means(values, sections))
        for side, beats in ((after, sections[:, 0]), (before, sections[:, 1].clip(max=count - 1))):
            near = [side[np.ix_(beats, (beats + slip).clip(0, count - 1))] for slip in _SLIPS]
            cues.append((_both_ways(np.max(near, axis=0))[1] - centre) / scale)
    return cues


def _alignments(similarity: Floats, sections: Ints) -> list[Floats]:
    """The mean similarity beat for beat over the shorter section, with starts or ends together."""
    margin = _SLIPS[-1]
    # sums[i, j + margin] adds up the diagonal that leads to row i and column j.
    sums = np.pad(similarity, ((1, 0), (margin + 1, margin)))
    for row in range(1, len(sums)):
        sums[row, 1:] += sums[row - 1, :-1]
    lengths = sections[:, 1] - sections[:, 0]
    shorter = np.minimum.outer(lengths, lengths)
    means = []
    for rows in (sections[:, :1] + 0 * shorter, sections[:, 1:] - shorter):
        shifts = [rows.T + margin + slip for slip in _SLIPS]
        totals = [sums[rows + shorter, at + shorter] - sums[rows, at] for at in shifts]
        means.append(_both_ways(np.max(totals, axis=0))[1] / shorter)
    worse, better = np.minimum(*means), np.maximum(*means)
    np.fill_diagonal(better, 0)
    best = better.max(axis=1)
    return [worse, better, better / max(best.max(), 0.1), *_both_ways(better - best)]


def _distances(vectors: Floats, sections: Ints) -> list[Floats]:
    """Between the sections' means: as they are, and against the usual distance."""
    means = section_means(vectors, sections)
    distances = np.linalg.norm(means[:, None] - means, axis=2)
    return [distances, distances / (distances.mean() + 0.02)]


def _setting(likeness: Floats, sections: Ints, cuts: Floats) -> list[Floats]:
    """Lengths, places, and how alike the two sections' neighbours and other repeats are."""
    order = np.arange(len(sections))
    others = likeness * (order[:, None] != order)
    padded = np.pad(others, 1)
    adjacent = sections[:, 1, None] == sections[:, 0]
    cut = adjacent * cuts
    profiles = unit_rows(likeness - likeness.mean(axis=1, keepdims=True))
    via_third = np.minimum(others[:, None], others).max(axis=2)
    return [
        *_of_each(np.log(sections[:, 1] - sections[:, 0])),
        np.log1p(np.abs(np.subtract.outer(order, order))),
        np.maximum.outer(order == 0, order == 0),
        np.maximum.outer(order == order[-1], order == order[-1]),
        adjacent | adjacent.T,
        cut + cut.T,
        *_of_each(cuts),
        padded[:-2, :-2],
        padded[2:, 2:],
        profiles @ profiles.T,
        via_third,
        *_both_ways(others - others.max(axis=1, keepdims=True)),
    ]
