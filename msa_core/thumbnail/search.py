"""The segment of greatest fitness (equation 10), by climbing from a coarse grid."""

from dataclasses import dataclass

import numpy as np

from msa_core.arrays import Floats, Ints
from msa_core.thumbnail.families import fitnesses

_CLIMBS = 64
_SHORT_LENGTHS = 8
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
    # Short segments have narrow peaks and cost little, so they get a grid twice as dense.
    step = max(start_step // 2, 1)
    fitness(*np.meshgrid(np.arange(0, frames, step), lengths[0] + step * np.arange(_SHORT_LENGTHS)))
    tried = np.argwhere(known >= 0)
    best = tried[np.argsort(-known[known >= 0], kind="stable")[:_CLIMBS]]
    # Long first strides cross valleys, but can leap off a narrow peak.
    for stride in (int(np.diff(lengths).max(initial=start_step)), 1):
        edges, heights = best.cumsum(axis=1), known[best[:, 0], best[:, 1]]
        while stride:
            near = edges[:, None] + stride * _MOVES
            values = fitness(near[..., 0], near[..., 1] - near[..., 0])
            higher = values.max(axis=1) > heights
            edges[higher] = near[higher, values.argmax(axis=1)[higher]]
            heights = values.max(axis=1)
            if not higher.any():
                stride //= 2
    start, length = divmod(int(np.nanargmax(known)), known.shape[1])
    return Search(start, length, float(known[start, length]), grid.clip(0), starts[:, 0], lengths)
