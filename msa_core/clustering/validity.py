"""Indices that say how well a grouping into two or more groups fits its points."""

import numpy as np

from msa_core.arrays import TINY, Floats, Ints
from msa_core.clustering.geometry import group_means, squared_distances


def dunn_index(points: Floats, groups: Ints) -> float:
    """The narrowest gap between two groups over the widest span of one. Higher is better."""
    distances = np.sqrt(squared_distances(points, points))
    together = groups[:, None] == groups
    return float(distances[~together].min() / (distances[together].max() + TINY))


def davies_bouldin_index(points: Floats, groups: Ints) -> float:
    """How far each group overlaps its worst neighbour, on average. Lower is better."""
    numbers = np.unique(groups, return_inverse=True)[1]
    centres = group_means(points, numbers)
    strays = np.linalg.norm(points - centres[numbers], axis=1)
    scatter = np.bincount(numbers, strays) / np.bincount(numbers)
    gaps = np.sqrt(squared_distances(centres, centres)) + TINY
    np.fill_diagonal(gaps, np.inf)
    return float(((scatter[:, None] + scatter) / gaps).max(axis=1).mean())
