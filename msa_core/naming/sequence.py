"""Naming sections one by one: unlike a group's name, these may differ between repeats."""

import numpy as np

from msa_core.arrays import Floats
from msa_core.naming.ngram import EDGE, SYMBOLS, NGram
from msa_core.naming.vocabulary import PART_NAMES


def best_sequence(evidence: Floats, ngram: NGram, *, weight: float) -> list[str]:
    """Viterbi's path through (sections, PART_NAMES) log scores plus `weight` times the N-gram."""
    table = weight * ngram.log_probabilities
    histories = len(table)
    scores = np.full(histories, -np.inf)
    scores[-1] = 0
    forgotten = []
    for row in evidence:
        options = (scores[:, None] + table + np.r_[row, -np.inf]).reshape(SYMBOLS, histories)
        forgotten.append(options.argmax(axis=0))
        scores = options.max(axis=0)
    history = int(np.argmax(scores + table[:, EDGE]))
    names = []
    for oldest in reversed(forgotten):
        names.append(PART_NAMES[history % SYMBOLS])
        history = (int(oldest[history]) * histories + history) // SYMBOLS
    return names[::-1]
