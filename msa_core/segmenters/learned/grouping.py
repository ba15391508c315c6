"""Which sections are the same part."""

from collections.abc import Iterable, Iterator

import numpy as np

from msa_core.arrays import Floats, Ints, unit_rows
from msa_core.segmenters.learned.network import Weights, perceptron, sigmoid
from msa_core.segmenters.learned.pairs import pair_cues, section_means
from msa_core.segmenters.learned.views import Views
from msa_core.threads import in_parallel

_PANEL_BEATS, _PANEL_SECTIONS = 1000, 100
_GUEST_BEATS = 300
_LONGEST_COMPARED = 256  # beats
_LIKELY = 0.45  # for pairwise F it pays to link somewhat below even odds
_UNCOMPARED = 0.01  # how much a pair that was never compared counts, as two different parts


def panel_odds(panels: Iterable[tuple[Ints, Floats]], count: int, weights: Weights) -> Floats:
    """The probability that each pair of sections is one part; NaN where they were not compared."""
    same = np.full((count, count), np.nan)
    for members, cues in panels:
        same[np.ix_(members, members)] = sigmoid(perceptron(weights, cues)[..., 0])
    np.fill_diagonal(same, 1)
    return same


def panel_cues(views: Views, sections: Ints, cuts: Floats) -> list[tuple[Ints, Floats]]:
    """Sets of sections that are compared with each other, and the cues of their pairs."""
    lengths = np.minimum(sections[:, 1] - sections[:, 0], _LONGEST_COMPARED)

    def with_cues(members: Ints) -> tuple[Ints, Floats]:
        beats = np.concatenate(
            [sections[member, 0] + np.arange(lengths[member]) for member in members]
        )
        ends = np.cumsum(lengths[members])
        packed = np.column_stack([ends - lengths[members], ends])
        return members, pair_cues(views.rows(beats), packed, cuts[members])

    return in_parallel(with_cues, list(_panels(views, sections, lengths)))


def _panels(views: Views, sections: Ints, lengths: Ints) -> Iterator[Ints]:
    """A song is one set. A longer recording is taken a stretch at a time, each with the earlier
    sections most like its own as guests, so that the cost grows only in step with the length.
    """
    vectors = [views.harmony["chords"], *views.sound.values()]
    sketches = unit_rows(np.hstack([section_means(values, sections) for values in vectors]))
    first = 0
    while first < len(sections):
        room = _PANEL_BEATS - (_GUEST_BEATS if first else 0)
        fitting = int(np.searchsorted(np.cumsum(lengths[first:]), room, side="right"))
        members = np.arange(first, first + min(fitting, _PANEL_SECTIONS))
        if first:
            likeness = sketches[members] @ sketches[:first].T
            guests = likeness.argmax(axis=1)[np.argsort(-likeness.max(axis=1), kind="stable")]
            guests = np.array(list(dict.fromkeys(guests)))
            members = np.r_[np.sort(guests[np.cumsum(lengths[guests]) <= _GUEST_BEATS]), members]
        yield members
        first = int(members[-1]) + 1


def linked_groups(same: Floats, sections: Ints, *, most: int = 0) -> Ints:
    """Average linkage by length while links are likely, then on to `most` groups (0: any)."""
    lengths = sections[:, 1] - sections[:, 0]
    pairs = np.outer(lengths, lengths) * np.where(np.isnan(same), _UNCOMPARED, 1)
    agreeing = pairs * np.nan_to_num(same)
    means = agreeing / pairs
    np.fill_diagonal(means, -1)
    groups = np.arange(len(same))
    for count in range(len(same), 1, -1):
        kept, gone = divmod(int(means.argmax()), len(same))
        if means[kept, gone] < _LIKELY and not 0 < most < count:
            break
        for totals in (pairs, agreeing):
            totals[kept] += totals[gone]
            totals[:, kept] = totals[kept]
        groups[groups == gone] = kept
        means[gone] = means[:, gone] = -1
        means[kept] = means[:, kept] = np.where(means[kept] < 0, -1, agreeing[kept] / pairs[kept])
    return groups
