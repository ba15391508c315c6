"""The grouping perceptron's input: what speaks for two sections being the same part."""

import numpy as np

from msa_core.arrays import Floats, Ints, median, near_diagonal, unit_rows
from msa_core.segmenters.learned.beat_features import BeatFeatures, section_means
from msa_core.segmenters.learned.inputs import MATCH_WIDTHS, PAIR_INPUTS, Columns, prefixed, stacked
from msa_core.segmenters.learned.similarity import Matrices, diagonal_means
from msa_core.threads import side_by_side

_SLIPS = range(-2, 3)  # beats by which a boundary may be off
_SHORTEST_LAG = 8
_WEAKEST_REPEAT = 0.25
_NEARLY_BEST = 0.25
_WARP_COST = 0.3  # of similarity, for a step off the diagonal


def pair_features(
    beats: BeatFeatures, matrices: Matrices, sections: Ints, start_logits: Floats, singing: Columns
) -> Floats:
    """(sections, sections, `PAIR_INPUTS`), symmetric. `singing` is their `pair_singing`."""
    shape = (len(sections), len(sections))
    columns, of_sound = side_by_side(
        lambda: _of_any_music(beats, matrices, sections, start_logits),
        lambda: _of_audio(beats, matrices, sections) if beats.sound else None,
    )
    # Ready-made chroma has zeros where audio has the features of its sound.
    of_sound = of_sound or dict.fromkeys(PAIR_INPUTS, np.zeros(shape))
    return stacked(of_sound | columns | singing, PAIR_INPUTS)


def _of_any_music(
    beats: BeatFeatures, matrices: Matrices, sections: Ints, start_logits: Floats
) -> Columns:
    shape = (len(sections), len(sections))
    fused = np.asarray(sum(matrices.values())) / len(matrices)
    columns = _matches(fused, sections, slips=beats.unsure)
    columns |= prefixed("alignment", _alignments(fused, sections))
    columns |= _context(columns["match 4 best least"], sections, start_logits)
    columns |= prefixed("chords warped", _warped(matrices["chords"], sections))
    loudness = beats.loudness[:, None]
    for name in ("chroma", "bass", "loudness"):
        columns |= prefixed(name, _distances(beats.harmony.get(name, loudness), sections))
    # Where all is one loop of chords, they say nothing of which parts are the same.
    uniform = median(columns["chords warped score least"].ravel())
    columns |= {"chords uniform": np.full(shape, uniform), "unsure": np.full(shape, beats.unsure)}
    return columns


def _of_audio(beats: BeatFeatures, matrices: Matrices, sections: Ints) -> Columns:
    columns: Columns = {"has sound": np.ones((len(sections), len(sections)))}
    columns |= prefixed("chords", _matches(matrices["chords"], sections, slips=beats.unsure))
    columns |= prefixed("pitch warped", _warped(matrices["pitch"], sections))
    for name in ("timbre", "texture", "dynamics", "slow", "level", "top"):
        columns |= prefixed(name, _distances((beats.sound | beats.levels)[name], sections))
    return columns


def pair_singing(singing: Columns, members: Ints) -> Columns:
    """The inputs for the pairs among `members`, from every section's `section_singing`."""
    columns = {"singing present": _of_each(singing["singing present"][members])["most"]}
    for name in ("sung", "sung relative"):
        columns |= prefixed(name, _of_each(singing[name][members]))
        columns[f"{name} difference"] = columns[f"{name} most"] - columns[f"{name} least"]
    return columns


def _both_ways(directed: Floats) -> Columns:
    return {"least": np.minimum(directed, directed.T), "most": np.maximum(directed, directed.T)}


def _of_each(values: Floats) -> Columns:
    return {"least": np.minimum.outer(values, values), "most": np.maximum.outer(values, values)}


def _matches(similarity: Floats, sections: Ints, *, slips: bool) -> Columns:
    """How much of each section recurs in the other, and whether they start and end alike."""
    count = len(similarity)
    columns: Columns = {}
    for width, after, before in diagonal_means(similarity, MATCH_WIDTHS[-1], slips=slips):
        if width not in MATCH_WIDTHS:
            continue
        either = np.maximum(after, before)
        either[near_diagonal(count, _SHORTEST_LAG)] = 0
        centre = either.mean()
        # The scale is that of a good repeat in this recording, however exactly it repeats.
        scale = max(np.sort(either.max(axis=1))[count * 4 // 5] - centre, _WEAKEST_REPEAT)
        best = np.stack([either[low:high].max(axis=0) for low, high in sections], axis=1)
        best = (best - centre) / scale
        shortfall = best - best.max(axis=1, keepdims=True)
        by_beat = {
            "best": best,
            "shortfall": shortfall,
            "if nearly best": (shortfall > -_NEARLY_BEST) * best,
            "unscaled": best * scale,
        }
        for name, values in by_beat.items():
            means = section_means(values, sections)
            columns |= prefixed(f"match {width} {name}", _both_ways(means))
        firsts, lasts = sections[:, 0], sections[:, 1].clip(max=count - 1)
        for name, side, edges in (("starts", after, firsts), ("ends", before, lasts)):
            near = [side[np.ix_(edges, (edges + slip).clip(0, count - 1))] for slip in _SLIPS]
            alike = _both_ways(np.max(near, axis=0))["most"]
            columns[f"match {width} {name}"] = (alike - centre) / scale
    return columns


def _alignments(similarity: Floats, sections: Ints) -> Columns:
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
        means.append(_both_ways(np.max(totals, axis=0))["most"] / shorter)
    worse, better = np.minimum(*means), np.maximum(*means)
    np.fill_diagonal(better, 0)
    best = better.max(axis=1)
    columns = {"worse": worse, "better": better, "relative": better / max(best.max(), 0.1)}
    return columns | prefixed("shortfall", _both_ways(better - best))


def _warped(similarity: Floats, sections: Ints) -> Columns:
    """How well all of each section fits around the middle of the other, with time warping.

    As in the thumbnail's path families, the other may be slower or up to twice as quick.
    """
    count, lengths = len(similarity), sections[:, 1] - sections[:, 0]
    order = np.arange(count)
    apart = similarity.copy()
    apart[near_diagonal(count, _SHORTEST_LAG)] = 0
    totals = np.zeros((len(sections), count + 2), np.float32)
    for step in range(lengths.max()):
        going = np.flatnonzero(lengths > step)
        so_far = totals[going]
        aside = np.maximum(so_far[:, :-2], so_far[:, 2:]) - np.float32(_WARP_COST)
        totals[going, 2:] = apart[sections[going, 0] + step] + np.maximum(so_far[:, 1:-1], aside)
    means = totals[:, 2:] / lengths[:, None]
    by_middle = np.take_along_axis(means, np.minimum(order + lengths[:, None] // 2, count - 1), 1)
    scores = np.maximum.reduceat(by_middle, sections[:, 0], axis=1)
    usual, spread = means.mean(axis=1, keepdims=True), means.std(axis=1, keepdims=True)
    return {
        **prefixed("score", _both_ways(scores)),
        **prefixed("shortfall", _both_ways(scores - scores.max(axis=1, keepdims=True))),
        **prefixed("standing", _both_ways((scores - usual) / (spread + 0.02))),
    }


def _distances(vectors: Floats, sections: Ints) -> Columns:
    """Between the sections' means: as they are, and against the usual distance."""
    means = section_means(vectors, sections)
    distances = np.linalg.norm(means[:, None] - means, axis=2)
    return {"distance": distances, "relative distance": distances / (distances.mean() + 0.02)}


def _context(match: Floats, sections: Ints, start_logits: Floats) -> Columns:
    """Lengths, places, and how alike the sections beside the two, and their repeats, are."""
    order = np.arange(len(sections))
    others = match * (order[:, None] != order)
    padded = np.pad(others, 1)
    adjacent = sections[:, 1, None] == sections[:, 0]
    between = adjacent * start_logits
    profiles = unit_rows(match - match.mean(axis=1, keepdims=True))
    return {
        **prefixed("log length", _of_each(np.log(sections[:, 1] - sections[:, 0]))),
        "sections apart": np.log1p(np.abs(np.subtract.outer(order, order))),
        "has first": np.maximum.outer(order == 0, order == 0),
        "has last": np.maximum.outer(order == order[-1], order == order[-1]),
        "adjacent": adjacent | adjacent.T,
        "logit between": between + between.T,
        **prefixed("start logit", _of_each(start_logits)),
        "previous match": padded[:-2, :-2],
        "next match": padded[2:, 2:],
        "same repeats": profiles @ profiles.T,
        "match through third": np.minimum(others[:, None], others).max(axis=2),
        **prefixed("match shortfall", _both_ways(others - others.max(axis=1, keepdims=True))),
    }
