"""Which of the fit excerpts is the chorus.

Fitness does not tell a chorus from a verse, and on real recordings it leans to short excerpts that
match by chance. So the excerpts near the best are ranked by a linear score of the cues below.
`python -m host_tests.benchmarks.thumbnail fit CORPUS` gives the weights, from folds 0 and 1 of 5
of the McGill Billboard annotations.
"""

from dataclasses import dataclass

import numpy as np

from msa_core.arrays import Floats
from msa_core.thumbnail.families import PathFamily, path_family
from msa_core.thumbnail.search import Search

WEIGHTS = {
    "log fitness": 1.6,
    "match": 10.5,
    "log length": 0.9,
    "log length squared": -1.9,
    "log count": -2.7,
    "first entry": 4.6,
    "last exit": 8.2,
    "mean place": 15.1,
    "own place": -5.9,
    "own place squared": -29.8,
}

_LOWEST_SHARE, _HIGHEST_SHARE = 0.5, 0.97
_MOST_CANDIDATES = 400
_USUAL_LENGTH = 20.0
_OPENING = 40.0  # seconds in which a chorus seldom comes


@dataclass(frozen=True, eq=False)
class Candidate:
    """A segment in frames, its family, and the median score of the paths that are not itself."""

    start: int
    length: int
    family: PathFamily
    match: float


def candidate(matrix: Floats, start: int, length: int) -> Candidate:
    family = path_family(matrix, start, length)
    cells = np.concatenate(family.paths)
    others = cells[(cells[:, 0] < start) | (cells[:, 0] >= start + length)]
    scores = matrix[others[:, 0], start + others[:, 1]]
    return Candidate(start, length, family, float(np.median(scores)) if len(scores) else 0.0)


def candidates(matrix: Floats, found: Search) -> list[Candidate]:
    """The best segment, then by falling fitness the grid's peaks in start that come near it.

    The more exactly the best one recurs, the less of its lead is chance, and the nearer they must.
    """
    best = candidate(matrix, found.start, found.length)
    least = found.fitness * np.clip(best.match, _LOWEST_SHARE, _HIGHEST_SHARE)
    around = np.pad(found.grid, ((1, 1), (0, 0)))
    is_peak = (found.grid > least) & (found.grid > around[:-2]) & (found.grid >= around[2:])
    peaks = np.argwhere(is_peak)[np.argsort(-found.grid[is_peak], kind="stable")]
    return [best] + [
        candidate(matrix, int(found.starts[row]), int(found.lengths[column]))
        for row, column in peaks[:_MOST_CANDIDATES]
    ]


def cues(each: Candidate, frames: int, rate: float) -> list[float]:
    """One value for each of `WEIGHTS`. Places are shares of the recording, from its middle."""
    spans = np.array([(path[0, 0], path[-1, 0] + 1) for path in each.family.paths])
    log_length = np.log(each.length / rate / _USUAL_LENGTH)
    own_place = (each.start + each.length / 2) / frames - 0.5
    return [
        np.log(max(each.family.fitness, 1e-3)),
        each.match,
        log_length,
        log_length**2,
        np.log(len(spans)),
        min(spans[0, 0] / rate / _OPENING, 1),
        spans[-1, 1] / frames - 0.5,
        spans.mean() / frames - 0.5,
        own_place,
        own_place**2,
    ]


def likeliest_first(choices: list[Candidate], frames: int, rate: float) -> list[Candidate]:
    scores = np.array([cues(each, frames, rate) for each in choices]) @ list(WEIGHTS.values())
    return [choices[index] for index in np.argsort(-scores, kind="stable")]
