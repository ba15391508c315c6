"""Bubble token passing (Paulus and Klapuri, section II-G and figure 8).

A state is a segment with a group. Two things make it quick and change no result: groups without
a name are opened in order, as their numbers mean nothing, and since no term of the fitness is
positive, a token already less fit than a finished description is dropped.
"""

from typing import NamedTuple

import numpy as np

from msa_core.arrays import Floats, Ints
from msa_core.kernels import kernel
from msa_core.naming import OTHER, PART_NAMES
from msa_core.naming.ngram import NGram
from msa_core.segmenters.fitness.graph import Graph
from msa_core.segmenters.fitness.settings import Settings

MOST_GROUPS = 16

_MOST_ITERATIONS = 10_000
_PARENT, _SEGMENT, _GROUP, _HISTORY, _DEPTH, _OPENED = range(6)


class Description(NamedTuple):
    """A path through the graph: indices of its segments, and the group of each."""

    segments: Ints
    groups: Ints
    fitness: float


def best_description(graph: Graph, settings: Settings, ngram: NGram | None = None) -> Description:
    """The fittest description found.

    With an `ngram` the fitness is equation 22, and a group's number is its name's index in
    `PART_NAMES`; every group beyond them is another use of the catch-all.
    """
    named = PART_NAMES.index(OTHER) if ngram else 0
    # Where every border must be used, there may be no other way than a group for each segment.
    fixed = len(graph.segments) < len(graph.borders)
    groups = named + (len(graph.segments) if fixed else MOST_GROUPS)
    covered = ((graph.borders - graph.borders[0]) / np.ptp(graph.borders)) ** 2
    path, fitness = _pass_tokens(
        np.searchsorted(graph.segments[:, 0], np.arange(len(graph.borders) + 1)),
        np.ascontiguousarray(graph.segments[:, 1]),
        graph.together,
        graph.apart,
        ngram.log_probabilities if ngram else np.zeros((1, 1)),
        float(settings.naming_weight) * covered,
        ngram.catch_all_cost if ngram else 0.0,
        (groups, named, int(settings.alpha), int(settings.beta), int(settings.patience)),
    )
    return Description(path[:, 0], path[:, 1], fitness)


@kernel
def _pass_tokens(
    leaving: Ints,
    ends: Ints,
    together: Floats,
    apart: Floats,
    names: Floats,
    name_weights: Floats,
    catch_all_cost: float,
    sizes: tuple[int, int, int, int, int],
) -> tuple[Ints, float]:
    """Segments `leaving[b]` to `leaving[b + 1]` start at border b.

    A token that waits in a state is (rank, acoustic fitness, names' log-likelihood, parent). It
    gets a row in `trail` only when it is passed on, for its children to point to.
    """
    groups, named, alpha, beta, patience = sizes
    histories, symbols = names.shape
    waiting = np.empty((len(ends) * groups, alpha, 4))
    counts = np.zeros(len(waiting), np.int64)
    trail = np.array([[-1, -1, -1, histories - 1, 0, named]])
    scores: Floats = np.zeros((1, 2))
    path = np.empty((len(leaving), 2), np.int64)
    gains = np.empty(groups)
    best, best_parent, best_segment, best_group = -np.inf, 0, 0, 0
    first, unchanged = 0, 0
    for _ in range(_MOST_ITERATIONS):
        unchanged += best > -np.inf
        for token in range(first, len(trail)):
            acoustic, likelihood = scores[token - first]
            history, opened = trail[token, _HISTORY], trail[token, _OPENED]
            depth = _trace(trail, token, path)
            border = ends[trail[token, _SEGMENT]] if depth else 0
            for segment in range(leaving[border], leaving[border + 1]):
                # Equation 16 for every group at once.
                alone = acoustic + together[segment, segment]
                if alone <= best:
                    continue
                gains[: min(opened + 1, groups)] = 0
                for step in range(depth):
                    earlier = path[step, 0]
                    alone += 2 * apart[earlier, segment]
                    gains[path[step, 1]] += together[earlier, segment] - apart[earlier, segment]
                finished = ends[segment] == len(leaving) - 2
                for group in range(min(opened + 1, groups)):
                    fitness = alone + 2 * gains[group]
                    if fitness <= best:
                        continue
                    symbol = min(group, named)
                    total = likelihood + names[history, symbol]
                    if group == opened:
                        total -= catch_all_cost
                    if finished:
                        total += names[(history * symbols + symbol) % histories, symbols - 1]
                    rank = fitness + name_weights[ends[segment]] * total / (depth + 1 + finished)
                    state = segment * groups + group
                    if finished and rank > best:
                        best, best_parent, best_segment, best_group = rank, token, segment, group
                        unchanged = 0
                    elif not finished and (counts[state] < alpha or rank > waiting[state, -1, 0]):
                        counts[state] = min(counts[state] + 1, alpha)
                        _insert(waiting[state], counts[state], (rank, fitness, total, float(token)))
        if unchanged >= patience or not counts.any():
            break
        first = len(trail)
        released, scores = _release(waiting, counts, trail, best, beta, groups, named, names)
        trail = np.concatenate((trail, released))
    depth = _trace(trail, best_parent, path)
    path[depth, 0], path[depth, 1] = best_segment, best_group
    return path[: depth + 1], best


@kernel
def _trace(trail: Ints, token: int, path: Ints) -> int:
    """Write a token's segments and groups into `path`, and return how many there are."""
    depth = int(trail[token, _DEPTH])
    for step in range(depth - 1, -1, -1):
        path[step, 0], path[step, 1] = trail[token, _SEGMENT], trail[token, _GROUP]
        token = trail[token, _PARENT]
    return depth


@kernel
def _insert(queue: Floats, count: int, token: tuple[float, float, float, float]) -> None:
    """Sort a token into the first `count` rows, best first, in place of the last of them."""
    place = count - 1
    while place > 0 and queue[place - 1, 0] < token[0]:
        for field in range(4):
            queue[place, field] = queue[place - 1, field]
        place -= 1
    for field in range(4):
        queue[place, field] = token[field]


@kernel
def _release(
    waiting: Floats,
    counts: Ints,
    trail: Ints,
    best: float,
    beta: int,
    groups: int,
    named: int,
    names: Floats,
) -> tuple[Ints, Floats]:
    """Take the `beta` best tokens out of every state: their rows for the trail, and scores."""
    rows = np.empty((np.minimum(counts, beta).sum(), 6), np.int64)
    scores = np.empty((len(rows), 2))
    taken = 0
    for state in range(len(counts)):
        segment, group = divmod(state, groups)
        queue, kept, limit = waiting[state], 0, taken + beta
        for place in range(counts[state]):
            if queue[place, 1] <= best:
                continue
            if taken == limit:
                for field in range(4):
                    queue[kept, field] = queue[place, field]
                kept += 1
                continue
            parent = int(queue[place, 3])
            history = trail[parent, _HISTORY] * names.shape[1] + min(group, named)
            rows[taken, _PARENT], rows[taken, _SEGMENT] = parent, segment
            rows[taken, _GROUP], rows[taken, _HISTORY] = group, history % len(names)
            rows[taken, _DEPTH] = trail[parent, _DEPTH] + 1
            rows[taken, _OPENED] = max(trail[parent, _OPENED], group + 1)
            scores[taken, 0], scores[taken, 1] = queue[place, 1], queue[place, 2]
            taken += 1
        counts[state] = kept
    return rows[:taken], scores
