"""Which sections are the same part, and in which key each returns."""

from collections.abc import Iterable, Iterator

import numpy as np

from msa_core.arrays import Floats, Ints, unit_rows
from msa_core.clustering.linkage import average_linkage
from msa_core.features.chroma import transposed
from msa_core.nn import Network, sigmoid
from msa_core.segmenters.learned.beat_features import BeatFeatures, section_means
from msa_core.segmenters.learned.genre import is_song
from msa_core.segmenters.learned.pair_features import pair_features, pair_singing
from msa_core.segmenters.learned.similarity import (
    Matrices,
    key_fit,
    progressions,
    similarities,
)
from msa_core.segmenters.learned.singing import section_singing
from msa_core.segmenters.learned.stored_settings import DecoderSettings
from msa_core.threads import in_parallel

_SET_BEATS, _SET_SECTIONS = 1000, 100
_EARLIER_BEATS = 300
_SKETCHED = ("texture", "pitch", "timbre")
_LONGEST_COMPARED = 256  # beats
_OWN_KEY_LEAD, _PLAIN_FIT = 0.07, 0.7  # of similarity; after a plain fit no other key is tried
_UNCOMPARED = 0.01  # how much a pair that was never compared counts, as two different parts


def same_part(compared: Iterable[tuple[Ints, Floats]], count: int, network: Network) -> Floats:
    """The probability that each pair of sections is one part; NaN where they were not compared."""
    same = np.full((count, count), np.nan)
    for members, features in compared:
        same[np.ix_(members, members)] = sigmoid(network(features)[..., 0])
    np.fill_diagonal(same, 1)
    return same


def comparisons(
    beats: BeatFeatures, sections: Ints, start_logits: Floats, known: Matrices | None = None
) -> list[tuple[Ints, Floats]]:
    """Sets of sections that are compared with each other, and the features of their pairs.

    `known` are the `similarities` of all the beats.
    """
    lengths = np.minimum(sections[:, 1] - sections[:, 0], _LONGEST_COMPARED)
    singing = section_singing(beats, sections)

    def with_features(members: Ints) -> tuple[Ints, Floats]:
        rows = np.concatenate(
            [sections[member, 0] + np.arange(lengths[member]) for member in members]
        )
        ends = np.cumsum(lengths[members])
        packed = np.column_stack([ends - lengths[members], ends])
        sung = pair_singing(singing, members)
        chosen, is_whole = beats.rows(rows), np.array_equal(rows, np.arange(len(beats)))
        matrices = known if known and is_whole else similarities(chosen)
        return members, pair_features(chosen, matrices, packed, start_logits[members], sung)

    return in_parallel(with_features, list(_compared_sets(beats, sections, lengths)))


def _compared_sets(beats: BeatFeatures, sections: Ints, lengths: Ints) -> Iterator[Ints]:
    """A song is one set. A longer recording is taken a stretch at a time, each with the earlier
    sections most like its own as well, so that the cost grows only in step with the length.
    """
    vectors = [beats.harmony["chords"], *(beats.sound[name] for name in _SKETCHED if beats.sound)]
    sketches = unit_rows(np.hstack([section_means(values, sections) for values in vectors]))
    first = 0
    while first < len(sections):
        room = _SET_BEATS - (_EARLIER_BEATS if first else 0)
        room = lengths.sum() if beats.fits_whole and not first else room
        fitting = int(np.searchsorted(np.cumsum(lengths[first:]), room, side="right"))
        members = np.arange(first, first + min(fitting, _SET_SECTIONS))
        if first:
            likeness = sketches[members] @ sketches[:first].T
            earlier = likeness.argmax(axis=1)[np.argsort(-likeness.max(axis=1), kind="stable")]
            earlier = np.array(list(dict.fromkeys(earlier)))
            members = np.r_[
                np.sort(earlier[np.cumsum(lengths[earlier]) <= _EARLIER_BEATS]), members
            ]
        yield members
        first = int(members[-1]) + 1


def likely(beats: BeatFeatures, settings: DecoderSettings) -> float:
    """The chance of being one part above which two sections of this piece are linked."""
    return settings.link_in_song if is_song(beats) else settings.link_in_other


def linked_groups(same: Floats, sections: Ints, *, above: float, most: int = 0) -> Ints:
    """Average linkage by length while links are `above`, then on to `most` groups (0: any)."""
    lengths = sections[:, 1] - sections[:, 0]
    pairs = np.outer(lengths, lengths) * np.where(np.isnan(same), _UNCOMPARED, 1)
    return average_linkage(np.nan_to_num(same), pairs, above=above, most=most)


def transpositions(beats: BeatFeatures, sections: Ints, groups: Ints) -> list[int]:
    """The semitones, -5 to 6, by which each section lies above the first of its group."""
    steps = progressions(beats)
    rows = [steps[low:high][:_LONGEST_COMPARED] for low, high in sections]
    firsts = (groups[:, None] == groups).argmax(axis=1)
    return [
        0 if first == section else _semitones(rows[first], rows[section], slips=beats.unsure)
        for section, first in enumerate(firsts)
    ]


def _semitones(first: Floats, later: Floats, *, slips: bool) -> int:
    def fit(semitones: int) -> float:
        matches = key_fit(later @ transposed(first, semitones).T, slips=slips)
        return float(matches.max(axis=int(len(later) <= len(first))).mean())

    fits = {0: fit(0) + _OWN_KEY_LEAD}
    if fits[0] < _PLAIN_FIT:
        fits |= {semitones: fit(semitones) for semitones in range(-5, 7) if semitones}
    return max(fits, key=fits.__getitem__)
