"""The best path through a few states, by Viterbi's algorithm."""

import numpy as np
from numpy.typing import DTypeLike

from msa_core.arrays import Floats, Ints


def best_states(
    gains: Floats, costs: Floats, scales: Floats | None = None, *, precision: DTypeLike = np.float32
) -> Ints:
    """The state at each step that gathers the most of `gains`, (steps, states).

    Entering a step costs `costs[to, from]`, times that step's value in `scales` if given.
    """
    totals = np.array(gains, precision)
    costs = costs.astype(precision)
    states, previous = np.arange(len(costs)), np.zeros(totals.shape, np.int16)
    for step in range(1, len(totals)):
        scaled = costs if scales is None or scales[step] == 1 else costs * scales[step]
        options = totals[step - 1] - scaled
        previous[step] = chosen = options.argmax(axis=1)
        best = options[states, chosen]
        totals[step] += best - best[best.argmax()]  # kept near zero, for single precision
    path = [int(totals[-1].argmax())]
    for step in range(len(totals) - 1, 0, -1):
        path.append(previous.item(step, path[-1]))
    return np.array(path[::-1])
