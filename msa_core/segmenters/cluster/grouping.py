"""Phase 2: the four ways to sort sections into types (section 3.2)."""

import numpy as np

from msa_core.arrays import Floats, Ints
from msa_core.clustering.geometry import embedded, principal_components
from msa_core.clustering.kmeans import kmeans
from msa_core.clustering.linkage import complete_linkage
from msa_core.clustering.validity import davies_bouldin_index, dunn_index
from msa_core.segmenters.cluster.settings import Settings
from msa_core.segmenters.two_phases import majorities
from msa_core.similarity.matrices import euclidean_distances

_LANDMARKS = 32  # aligning every pair would make the time grow with the square of the length
_MOST_ALIGNED_FRAMES = 256
_VOTING_DIMENSIONS = 40


def group_sections(vectors: Floats, sections: list[slice], settings: Settings) -> Ints:
    """The type of each section, which is a run of the frames' `vectors`."""
    if settings.grouping == "dtw":
        points = _aligned_points([vectors[frames] for frames in sections])
    else:
        points = np.array([vectors[frames].mean(axis=0) for frames in sections], float)
    voters = (
        principal_components(vectors, _VOTING_DIMENSIONS)
        if settings.grouping == "voting"
        else points
    )

    def grouped(count: int) -> Ints:
        if settings.grouping == "agglomerative":
            return complete_linkage(euclidean_distances(points), count)
        groups = kmeans(voters, count, restarts=settings.restarts, seed=settings.seed)
        return majorities(groups, sections) if settings.grouping == "voting" else groups

    if settings.types:
        return grouped(settings.types)
    # Both indices favour the extremes: every section alone, or one odd ending against the rest.
    most = max(2, min(settings.most_types, 2 * len(sections) // 3))
    fewest = max(2, min(settings.fewest_types, len(sections) // 3, most))
    tried = [grouped(count) for count in range(fewest, most + 1)]
    return max(tried, key=lambda groups: _validity(points, groups, settings.index))


def _validity(points: Floats, groups: Ints, index: str) -> float:
    if (groups == groups[0]).all():
        return -np.inf
    return dunn_index(points, groups) if index == "dunn" else -davies_bouldin_index(points, groups)


def _aligned_points(sections: list[Floats]) -> Floats:
    """A point a section, as far from the others as it costs to align them."""
    # Imported here because it loads numba, which the other groupings can do without.
    from msa_core.similarity.alignment import stripe_distance

    thinned = [frames[:: 1 + len(frames) // _MOST_ALIGNED_FRAMES] for frames in sections]
    landmarks = np.linspace(0, len(sections) - 1, min(len(sections), _LANDMARKS)).round()
    costs = [
        [stripe_distance(euclidean_distances(frames, thinned[int(mark)])) for mark in landmarks]
        for frames in thinned
    ]
    return embedded(np.array(costs), landmarks.astype(int))
