"""The segment of greatest fitness (equation 10), from a coarse grid and climbs from its best cells."""

from dataclasses import dataclass

import numpy as np

from msa_core.arrays import Floats, Ints
from msa_core.thumbnail.families import fitnesses

_CLIMBS = 48
_MOVES = np.array([(start, end) for start in (-1, 0, 1) for end in (-1, 0, 1)])


@dataclass(frozen=True, eq=False)
class Search:
    """The best segment in frames, and the fitness on the coarse `grid`, (starts, lengths)."""

    start: int
    length: int
    fitness: float
    grid: Floats
    starts: Ints
    lengths: Ints


def search(matrix: Floats, lengths: Ints, start_step: int) -> Search:
    """Try `lengths` (rising) at every `start_step` frames, then everything near the best of them.

    The first length must fit the matrix. No segment is shorter than it or longer than the last.
    """
    frames = len(matrix)
    known = np.full((frames, min(lengths[-1], frames) + 1), np.nan)

    def fitness(starts: Ints, sizes: Ints) -> Floats:
        """-1 for a segment that is not allowed. None is aligned twice."""
        allowed = (starts >= 0) & (starts + sizes <= frames)
        allowed &= (sizes >= lengths[0]) & (sizes <= lengths[-1])
        places = np.ravel_multi_index((starts[allowed], sizes[allowed]), known.shape)
        new = np.unique(places[np.isnan(known.flat[places])])
        known.flat[new] = fitnesses(matrix, *np.divmod(new, known.shape[1]))
        values = np.full(starts.shape, -1.0)
        values[allowed] = known.flat[places]
        return values

    starts, sizes = np.meshgrid(np.arange(0, frames, start_step), lengths, indexing="ij")
    grid = fitness(starts, sizes)
    best = np.argsort(-grid, axis=None, kind="stable")[: min(_CLIMBS, np.sum(grid >= 0))]
    edges = np.stack([starts.flat[best], starts.flat[best] + sizes.flat[best]], axis=1)
    heights = grid.flat[best]
    stride = int(np.diff(lengths).max(initial=start_step))
    while stride:
        near = edges[:, None] + stride * _MOVES
        values = fitness(near[..., 0], near[..., 1] - near[..., 0])
        higher = values.max(axis=1) > heights
        edges[higher] = near[higher, values.argmax(axis=1)[higher]]
        heights = values.max(axis=1)
        if not higher.any():
            stride //= 2
    start, end = edges[np.argmax(heights)]
    return Search(
        int(start), int(end - start), float(heights.max()), grid.clip(0), starts[:, 0], lengths
    )
