"""Dynamic time warping (Paulus and Klapuri, equations 12 and 13). Importing this loads numba."""

import numpy as np

from msa_core.arrays import Floats, Ints
from msa_core.kernels import kernel


def stripe_distance(distances: Floats) -> float:
    """The cheapest path from corner to corner of a matrix, over the length of its longer side."""
    rows, columns = distances.shape
    return float(stripe_distances(distances, np.array([[0, rows]]), np.array([[0, columns]]))[0])


def stripe_distances(distances: Floats, first: Ints, second: Ints) -> Floats:
    """`stripe_distance` of many blocks of one matrix, none of them empty.

    `first` and `second` are (pairs, 2): the start and end of each block's rows, and of its
    columns. Blocks with the same two starts share one alignment table.
    """
    order = np.lexsort((first[:, 1], second[:, 0], first[:, 0]))
    blocks = np.ascontiguousarray(np.hstack([first, second])[order], np.int64)
    costs = np.empty(len(blocks))
    costs[order] = _path_costs(np.ascontiguousarray(distances, np.float32), blocks)
    return np.asarray(costs / np.maximum(first[:, 1] - first[:, 0], second[:, 1] - second[:, 0]))


@kernel
def _path_costs(distances: Floats, blocks: Ints) -> Floats:
    """`blocks` are rows of (top, bottom, left, right), sorted by top, left and bottom."""
    costs = np.empty(len(blocks))
    table_row = np.empty(distances.shape[1], np.float32)
    block = 0
    while block < len(blocks):
        top, left = blocks[block, 0], blocks[block, 2]
        last, right = block, left
        while last < len(blocks) and blocks[last, 0] == top and blocks[last, 2] == left:
            right = max(right, blocks[last, 3])
            last += 1
        table_row[: right - left] = np.inf
        for row in range(top, blocks[last - 1, 1]):
            local = distances[row, left:right]
            diagonal = np.float32(0 if row == top else np.inf)
            cost = np.float32(np.inf)
            for column in range(len(local)):
                above = table_row[column]
                cost = local[column] + min(cost, min(above, diagonal))
                table_row[column] = cost
                diagonal = above
            while block < last and blocks[block, 1] == row + 1:
                costs[block] = table_row[blocks[block, 3] - left - 1]
                block += 1
    return costs
