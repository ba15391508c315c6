"""Optimal path families and their fitness (Mueller, Grosche and Jiang 2011, section 3).

A matrix is (frames, frames), at most 1 everywhere and 1 on its diagonal. A segment is the
`length` columns from `start`. The paper leaves the recursion out; ours gives the values of the
first author's libfmp, in which a path is not charged for a poor match to the first column.
"""

from dataclasses import dataclass

import numpy as np

from msa_core.arrays import Floats, Ints
from msa_core.kernels import kernel


@dataclass(frozen=True, eq=False)
class PathFamily:
    """Each path is (cells, 2): a row of the matrix, and a column counted within the segment."""

    fitness: float
    paths: tuple[Ints, ...]


def fitnesses(matrix: Floats, starts: Ints, lengths: Ints) -> Floats:
    """The fitness of each segment (equation 9)."""
    return _solve(matrix, starts, lengths)[0]


def path_family(matrix: Floats, start: int, length: int) -> PathFamily:
    """The best family over one segment (equation 4). Only its columns are read."""
    values, columns = _solve(matrix, np.array([start]), np.array([length]))
    rows = np.flatnonzero(columns >= 0)
    cells = np.stack([rows, columns[rows]], axis=1)
    paths = np.split(cells, np.flatnonzero(cells[:, 1] == 0)[1:])
    return PathFamily(float(values[0]), tuple(path for path in paths if len(path)))


def _solve(matrix: Floats, starts: Ints, lengths: Ints) -> tuple[Floats, Ints]:
    # The kernel checks no index.
    if (starts < 0).any() or (lengths < 1).any() or (starts + lengths > matrix.shape[1]).any():
        raise ValueError("a segment lies outside the matrix")
    values = np.zeros(len(starts))
    columns = np.zeros(len(matrix), np.int64)
    totals = np.empty((len(matrix) + 2) * (int(lengths.max(initial=0)) + 1))
    scores = np.ascontiguousarray(matrix, np.float64)
    _align(scores, starts.astype(np.int64), lengths.astype(np.int64), totals, values, columns)
    return values, columns


@kernel
def _align(
    scores: Floats, starts: Ints, lengths: Ints, space: Floats, values: Floats, columns: Ints
) -> None:
    """Fill `values`, and leave in `columns` each row's place on the last family, or -1.

    `totals[n + 2, m + 1]` is the best score of a family whose open path ends in cell (n, m), and
    `totals[n + 2, 0]` that of one whose paths all ended before row n.
    """
    frames = len(scores)
    for index in range(len(starts)):
        start, length = starts[index], lengths[index]
        totals = space[: (frames + 2) * (length + 1)].reshape(frames + 2, length + 1)
        totals[:2] = -np.inf
        between = 0.0
        for row in range(frames):
            cells = scores[row, start : start + length]
            older, old, new = totals[row], totals[row + 1], totals[row + 2]
            between = max(between, old[length])
            new[0] = between
            new[1] = between + cells[0]
            # With views in place of index arithmetic, the compiler vectorises this loop.
            into, gains, straight, steep = new[2:], cells[1:], old[1:], older[1:]
            for column in range(len(into)):
                reached = straight[column] if straight[column] > old[column] else old[column]
                into[column] = gains[column] + (
                    steep[column] if steep[column] > reached else reached
                )

        columns[:] = -1
        path_cells = covered = 0
        row = frames + 1
        while row >= 2:
            if totals[row, length] < totals[row, 0] or (
                totals[row, length] == totals[row, 0] and row <= frames
            ):
                row -= 1
                continue
            last, column = row, length
            while column > 1:
                columns[row - 2] = column - 1
                path_cells += 1
                both = totals[row - 1, column - 1]
                slower = totals[row - 2, column - 1] if row > 4 else -np.inf
                faster = totals[row - 1, column - 2] if column > 2 else -np.inf
                if faster > max(both, slower):
                    row, column = row - 1, column - 2
                else:
                    row, column = row - (2 if slower > both else 1), column - 1
            columns[row - 2] = 0
            path_cells += 1
            covered += last - row + 1
            row -= 1

        total = max(between, totals[frames + 1, length])
        score = (total - length) / max(path_cells, 1)  # equation 6
        coverage = (covered - length) / frames  # equation 7
        if score > 0 and coverage > 0:
            values[index] = 2 * score * coverage / (score + coverage)  # equation 8
