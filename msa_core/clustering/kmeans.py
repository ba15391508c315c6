"""K-means, hard and fuzzy."""

import numpy as np

from msa_core.arrays import TINY, Floats, Ints
from msa_core.clustering.geometry import group_means, squared_distances, weighted_means

_MOST_ROUNDS = 50


def kmeans(points: Floats, count: int, *, restarts: int = 10, seed: int = 0) -> Ints:
    """The group of each point in the tightest of `restarts` runs.

    There are fewer than `count` groups if there are fewer distinct points.
    """
    random = np.random.default_rng(seed)
    runs = [_settle(points, _spread_centres(points, count, random)) for _ in range(restarts)]
    return min(runs, key=lambda run: run[1])[0]


def fuzzy_kmeans(points: Floats, centres: Floats, *, fuzziness: float) -> Floats:
    """Memberships (points, centres) whose rows sum to 1; a `fuzziness` near 1 makes them hard."""
    memberships = np.zeros((len(points), len(centres)))
    for _ in range(_MOST_ROUNDS):
        squares = squared_distances(points, centres) + TINY
        closeness = (squares.min(axis=1, keepdims=True) / squares) ** (1 / (fuzziness - 1))
        previous, memberships = memberships, closeness / closeness.sum(axis=1, keepdims=True)
        if np.abs(memberships - previous).max() < 1e-3:
            break
        centres = weighted_means(points, memberships**fuzziness)
    return memberships


def _spread_centres(points: Floats, count: int, random: np.random.Generator) -> Floats:
    """The k-means++ start: a point is drawn the likelier, the farther it is from those drawn."""
    chosen = [int(random.integers(len(points)))]
    squares = np.full(len(points), np.inf)
    while len(chosen) < count:
        squares = np.minimum(squares, ((points - points[chosen[-1]]) ** 2).sum(axis=1))
        if squares.max() <= TINY:
            break
        chosen.append(int(random.choice(len(points), p=squares / squares.sum())))
    return points[chosen]


def _settle(points: Floats, centres: Floats) -> tuple[Ints, float]:
    """Lloyd's rounds: the groups, and the sum of squared distances to their centres."""
    groups = np.full(len(points), -1)
    for _ in range(_MOST_ROUNDS):
        squares = squared_distances(points, centres)
        previous, groups = groups, squares.argmin(axis=1)
        if np.array_equal(groups, previous):
            break
        centres = group_means(points, groups)
    return groups, float(squares.min(axis=1).sum())
