"""Agglomerative clustering."""

import numpy as np

from msa_core.arrays import TINY, Floats, Ints


def complete_linkage(distances: Floats, count: int, *, within: float = TINY) -> Ints:
    """The group of each item, from a square matrix of distances.

    The two groups whose farthest members are nearest merge, until at most `count` are left and no
    two of them lie `within` that distance.
    """
    between = distances.astype(float)
    np.fill_diagonal(between, np.inf)
    groups = np.arange(len(between))
    for left in range(len(between), 1, -1):
        kept, merged = np.unravel_index(between.argmin(), between.shape)
        if left <= count and between[kept, merged] > within:
            break
        between[kept] = between[:, kept] = np.maximum(between[kept], between[merged])
        between[merged] = between[:, merged] = np.inf
        groups[groups == merged] = kept
    return groups
