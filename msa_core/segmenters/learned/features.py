"""The boundary network's input at each beat. Most of it is standardised over the recording, so
that it means the same for any front end, mix or style of playing."""

from dataclasses import dataclass, replace
from functools import partial
from itertools import pairwise, product
from typing import NamedTuple

import numpy as np

from msa_core.arrays import TINY, Floats, Ints, either_side, near_diagonal, rectified, standardised
from msa_core.segmenters.learned import inputs
from msa_core.segmenters.learned.beat_features import REGISTERS, BeatFeatures
from msa_core.segmenters.learned.inputs import Columns, prefixed, stacked
from msa_core.segmenters.learned.similarity import (
    Matrices,
    diagonal_means,
    similarities,
    widest_means,
)
from msa_core.segmenters.learned.singing import voice_features
from msa_core.threads import in_parallel

_WINDOW, _MARGIN = 900, 100  # beats; the features of a window cost its length squared
_USUAL_PERIOD = 0.5
_PLACE_SCALE = 2  # brings the inputs that are not standardised to about the same size
_USUAL_RUBATO = 0.02
_LEAST_SPREAD = 0.02
_BARS_EITHER_SIDE = 4
_SHORTEST_LAG = 4  # beats; nearer than this, a match is a held chord and no repeat
_WEAK_REPEAT = 0.05  # of the usual strength; it keeps weaker repeats from counting in full

_NEIGHBOURS = 6
_NEIGHBOUR_WIDTH, _NEAREST_NEIGHBOUR = 16, 8  # beats
# In standard deviations of the similarity
_NO_MATCH, _EVEN_MATCH, _BEST_LEAD = -9, 2, 10
_NEIGHBOUR_SHARPNESS = 2


@dataclass(frozen=True, eq=False)
class Neighbours:
    """The other `beats` most like each beat, and their `weights`: (2, beats, neighbours) each.

    The first plane goes by what follows the beat, the second by what leads up to it.
    """

    beats: Ints
    weights: Floats


@dataclass(frozen=True, eq=False)
class BoundaryFeatures:
    """(beats, inputs) from the harmony, the singing, and the sound where there is audio."""

    harmony: Floats
    harmony_neighbours: Neighbours
    voice: Floats
    sound: Floats | None = None
    sound_neighbours: Neighbours | None = None

    @property
    def neighbours(self) -> Neighbours:
        return self.sound_neighbours or self.harmony_neighbours

    def without_sound(self) -> "BoundaryFeatures":
        return replace(self, sound=None, sound_neighbours=None)


class Window(NamedTuple):
    """Some `beats` of the recording, the part of them that is `counted`, and their features."""

    beats: slice
    counted: slice
    features: BoundaryFeatures


def boundary_windows(beats: BeatFeatures, known: Matrices | None = None) -> list[Window]:
    """Overlapping windows that cover the recording. `known` are its `similarities`."""
    place, voice = _place(beats), voice_features(beats)
    count = max(1, -(-(len(beats) - 2 * _MARGIN) // (_WINDOW - 2 * _MARGIN)))
    count = 1 if beats.fits_whole or known else count
    edges = np.linspace(_MARGIN, len(beats) - _MARGIN, count + 1).astype(int)
    edges[0], edges[-1] = 0, len(beats)

    def window(span: tuple[int, int]) -> Window:
        low, high = span
        rows = slice(max(low - _MARGIN, 0), high + _MARGIN)
        counted = slice(low - rows.start, high - rows.start)
        features = _boundary_features(beats, rows, place[rows], voice[rows], known)
        return Window(rows, counted, features)

    return in_parallel(window, list(pairwise(edges)))


def _boundary_features(
    whole: BeatFeatures, rows: slice, place: Floats, voice: Floats, known: Matrices | None
) -> BoundaryFeatures:
    beats = whole.rows(rows)
    # The recording's own opening and ending are compared too, where the window lacks them.
    order, reach = np.arange(len(whole)), inputs.STRIPE_WIDTHS[-1]
    opening, ending = order[: rows.start][:reach], order[rows.stop :][-reach:]
    inside = slice(len(opening), len(opening) + len(beats))
    wider = known or similarities(whole.rows(np.r_[opening, order[rows], ending]))
    matrices = {name: matrix[inside, inside] for name, matrix in wider.items()}

    def repeats(name: str) -> Columns:
        stripes = _stripes(matrices[name], slips=beats.unsure)
        return prefixed(name, stripes | _like_the_ends(wider[name][inside]))

    columns: Columns = {}
    jobs = [*(partial(repeats, name) for name in matrices), partial(_changes, beats)]
    for found in in_parallel(lambda job: job(), jobs):
        columns |= found
    harmony = np.hstack([_scaled(stacked(columns, inputs.HARMONY_INPUTS)), place])
    nearest = partial(_neighbours, slips=beats.unsure)
    if not beats.sound:
        return BoundaryFeatures(harmony, nearest(matrices["chords"]), voice)
    sound = _scaled(stacked(columns, inputs.SOUND_INPUTS))
    fused = (matrices["chords"] + matrices["texture"] + matrices["pitch"]) / 3
    harmony_neighbours, neighbours = in_parallel(nearest, [matrices["chords"], fused])
    return BoundaryFeatures(harmony, harmony_neighbours, voice, sound, neighbours)


def _changes(beats: BeatFeatures) -> Columns:
    """How the harmony, and the sound if there is audio, change at each beat."""
    columns = _levels(("loudness",), beats.loudness[:, None])
    for name in ("chroma", "bass"):
        columns |= prefixed(name, _novelty(beats.harmony[name]))
        columns |= prefixed(f"{name} novelty 2", _in_bars(columns[f"{name} novelty 2"]))
    if not beats.sound:
        return columns
    for name, vectors in beats.sound.items():
        columns |= prefixed(name, _novelty(vectors))
    for name, width in product(("timbre", "slow"), inputs.CONTRAST_WIDTHS):
        columns[f"{name} contrast {width}"] = fisher_ratio(beats.sound[name], width)
    columns |= _levels(REGISTERS, beats.levels["level"])
    for register, attack in zip(REGISTERS, beats.levels["attack"].T, strict=True):
        columns |= {f"{register} attack": attack} | prefixed(f"{register} attack", _in_bars(attack))
    return columns | {"downbeat": beats.levels["downbeat"][:, 0]}


def fisher_ratio(vectors: Floats, width: int) -> Floats:
    """The change of the mean unit vector at each beat, over the spread on both sides."""
    before, after = either_side(vectors, width)
    spread = 2 - (before**2 + after**2).sum(axis=1)
    return np.asarray(((after - before) ** 2).sum(axis=1) / (spread + _LEAST_SPREAD))


def _place(beats: BeatFeatures) -> Floats:
    """Nearness to the start and to the end of the whole recording, and the pace of the beats."""
    order = np.arange(len(beats))
    columns = {
        f"near {edge} {reach}": np.exp(-gone / reach)
        for edge, gone in (("start", order), ("end", order[::-1]))
        for reach in inputs.EDGE_BEATS
    }
    columns["log period"] = np.full(len(beats), np.log2(beats.period / _USUAL_PERIOD))
    columns["free time"] = np.full(len(beats), not beats.steady)
    columns["rubato"] = np.full(len(beats), np.tanh(beats.rubato / _USUAL_RUBATO / 2))
    columns["progress"] = 2 * order / len(beats) - 1
    columns["near either end"] = np.cos(2 * np.pi * order / len(beats))
    return _PLACE_SCALE * stacked(columns, inputs.PLACE_INPUTS)


def _scaled(values: Floats) -> Floats:
    return np.asarray(np.arcsinh(standardised(values)))


def _novelty(vectors: Floats) -> Columns:
    """Checkerboard novelty at each width: for dot products, the distance between two means."""
    columns = {}
    for width in inputs.NOVELTY_WIDTHS:
        before, after = either_side(vectors, width)
        columns[f"novelty {width}"] = _row_norms(after - before)
    return columns


def _levels(names: tuple[str, ...], levels: Floats) -> Columns:
    """The named levels, and how they rise."""
    kinds = {"level": levels}
    for width in inputs.RISE_WIDTHS:
        before, after = either_side(levels, width)
        kinds[f"rise {width}"] = after - before
    return {
        f"{name} {kind}": values[:, column]
        for kind, values in kinds.items()
        for column, name in enumerate(names)
    }


def _in_bars(values: Floats) -> Columns:
    """The values at the same place in the bars around, which stand for the downbeat."""
    columns = {}
    for metre in inputs.METRES:
        reach = _BARS_EITHER_SIDE * metre
        comb = np.zeros(2 * reach + 1)
        comb[::metre] = 1
        sums = np.convolve(values - values.mean(), comb)
        columns[f"in bars of {metre}"] = sums[reach:][: len(values)]
    return columns


def _stripes(similarity: Floats, *, slips: bool) -> Columns:
    """Whether what follows a beat and what precedes it recur, and at the same other places."""
    count = len(similarity)
    order = np.arange(count)
    near, ones = near_diagonal(count, _SHORTEST_LAG), np.ones(count, np.float32)
    # In the flattened matrix, where each row's past and its future begin
    halves = np.column_stack([order * count, order * count + order]).ravel()
    rises: dict[int, Floats] = {}
    columns: Columns = {}
    for width, after, before in diagonal_means(similarity, inputs.STRIPE_WIDTHS[-1], slips=slips):
        if width > 1:
            rises[width] = rise = after - before
        if width not in inputs.STRIPE_WIDTHS:
            continue
        threshold = sum(_mean_and_spread(after[::3]))
        found, repeats = {}, []
        for side, means in (("after", after), ("before", before)):
            strong = rectified(means - threshold)
            strong *= strong
            strong[near] = 0
            repeats.append(strong)
            total = strong @ ones
            peaks = np.sqrt(np.sqrt(np.maximum.reduceat(strong.ravel(), halves)))
            found[f"{side} in past"], found[f"{side} in future"] = peaks[::2], peaks[1::2]
            found[f"{side} in all"] = np.sqrt(total)
            damped = total + _WEAK_REPEAT * total.mean() + TINY
            for step in inputs.stripe_steps(width):
                found[f"{side} edge {step}"] = np.vecdot(strong, rises[step]) / damped
        later, earlier = np.minimum(order + width, count - 1), np.maximum(order - width, 0)
        norms = [np.maximum(_row_norms(each), TINY) for each in repeats]
        found |= {
            "agreement": np.vecdot(*repeats) / norms[0] / norms[1],
            "begins": rise.max(axis=1),
            "ends": rise.min(axis=1),
            "repeats next": after[order, later],
            "repeats last": after[order, earlier],
            "repeated last": before[order, earlier],
        }
        columns |= prefixed(f"stripe {width}", found)
    return columns


def _like_the_ends(similarity: Floats) -> Columns:
    """A strophe begins as the piece begins, and ends as it ends."""
    reach = inputs.STRIPE_WIDTHS[-1]
    columns = {}
    for width, after, _ in diagonal_means(similarity[:, :reach], reach):
        columns[f"stripe {width} as opening"] = after[:, 0]
    for width, _, before in diagonal_means(similarity[:, -reach - 1 :], reach):
        columns[f"stripe {width} as ending"] = before[:, -1]
    return columns


def _row_norms(matrix: Floats) -> Floats:
    return np.asarray(np.sqrt(np.vecdot(matrix, matrix)))


def _mean_and_spread(matrix: Floats) -> tuple[float, float]:
    """Of all its cells. Dot products take a third of the time of `mean` and `std`."""
    mean = float((matrix @ np.ones(matrix.shape[1], np.float32)).sum()) / matrix.size
    centred = matrix - mean
    return mean, (float(np.vecdot(centred, centred).sum()) / matrix.size) ** 0.5


def _neighbours(similarity: Floats, *, slips: bool) -> Neighbours:
    after, before = widest_means(similarity, _NEIGHBOUR_WIDTH, slips=slips)
    rows = np.arange(len(similarity))
    beats = np.zeros((2, len(rows), _NEIGHBOURS), np.int16)
    scores = np.zeros(beats.shape, np.float32)
    for plane, side in enumerate((after, before)):
        mean, spread = _mean_and_spread(side)
        left = side - mean
        left *= 1 / (spread + 1e-3)
        left[near_diagonal(len(rows), _NEAREST_NEIGHBOUR)] = _NO_MATCH
        for rank in range(_NEIGHBOURS):
            beats[plane, :, rank] = best = left.argmax(axis=1)
            scores[plane, :, rank] = left[rows, best]
            left[rows, best] = _NO_MATCH
    # A beat with no good neighbour gets weights that sum to nearly nothing.
    shares = np.exp(_NEIGHBOUR_SHARPNESS * np.minimum(scores - _EVEN_MATCH, _BEST_LEAD))
    return Neighbours(beats, shares / (1 + shares.sum(axis=2, keepdims=True)))
