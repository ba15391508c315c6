"""Every segment between two border candidates, and what each pair adds to the fitness."""

from dataclasses import dataclass

import numpy as np

from msa_core.arrays import Floats, Ints

_SUREST = 1e-6  # keeps the logarithms finite


@dataclass(frozen=True, eq=False)
class Graph:
    """`segments` are (start, end) indices into `borders`, sorted.

    `together[i, j]` and `apart[i, j]`, for i up to j, are the terms W l of equations 1 to 3 for
    segments in one group and in two, divided by the sum of all weights.
    """

    borders: Ints
    segments: Ints
    together: Floats
    apart: Floats

    @classmethod
    def of(cls, borders: Ints, segments: Ints, probabilities: Floats, ratio: float) -> "Graph":
        """`probabilities` has one element for each of the segments' `possible_pairs`."""
        first, second = possible_pairs(segments).T
        lengths = np.diff(borders[segments])[:, 0]
        together, apart = np.zeros((2, len(segments), len(segments)))
        terms = pair_terms(lengths[first], lengths[second], probabilities, ratio)
        together[first, second], apart[first, second] = np.array(terms) / np.ptp(borders) ** 2
        return cls(borders, segments, together, apart)


def possible_segments(borders: int, *, required: bool = False) -> Ints:
    """(segments, 2) pairs of border indices; only neighbours if every border is `required`."""
    segments = np.column_stack(np.triu_indices(borders, 1))
    return np.asarray(segments[np.diff(segments)[:, 0] == 1]) if required else segments


def possible_pairs(segments: Ints) -> Ints:
    """(pairs, 2) indices of each segment with itself, and with each that starts after its end."""
    return np.argwhere((segments[:, 1:] <= segments[:, 0]) | np.eye(len(segments), dtype=bool))


def pair_terms(
    first: Ints, second: Ints, probabilities: Floats, ratio: float
) -> tuple[Floats, Floats]:
    """W l for pairs of segments of these lengths, if they are in one group and if in two.

    Lengths further apart than `ratio` forbid one group (section II-F). The pair still pays for
    sounding alike, or the search would cut repeats to unequal lengths to escape that price.
    """
    weights = first * second
    probabilities = probabilities.clip(_SUREST, 1 - _SUREST)
    allowed = np.maximum(first, second) <= ratio * np.minimum(first, second)
    together = np.where(allowed, weights * np.log(probabilities), -np.inf)
    return together, weights * np.log1p(-probabilities)
