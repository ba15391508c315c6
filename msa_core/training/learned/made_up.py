"""Synthetic songs, which teach the grouping that short, plainly unlike sections are two parts.

In annotated music, two short sections with the same neighbours are nearly always one part.
"""

from functools import cache
from string import ascii_uppercase

import numpy as np

from msa_core.features.front_end import extract
from msa_core.synthetic import song
from msa_core.training.learned.collage import random_form
from msa_core.training.learned.takes import Take, takes_of

_RATE = 11_025
_PARTS = 5
_FIRST_SEED = 1000  # so that the tests' and the demonstration's songs are not learnt


@cache
def made_up_takes(number: int) -> list[Take]:
    random = np.random.default_rng(number)
    letters = random.permutation(list(ascii_uppercase[:12]))[:_PARTS].tolist()
    form = "".join(letters[part] for part in random_form(random, _PARTS))
    if random.random() < 0.6:
        bars = dict.fromkeys(letters, int(random.choice([4, 8])))
    else:
        bars = {letter: int(random.choice([4, 6, 8, 12])) for letter in letters}
    tempo, seed = random.uniform(80, 150), _FIRST_SEED + number
    samples, truth = song(form, tempo=tempo, rate=_RATE, bars=bars, seed=seed)
    edges = np.array([0, *(each.end for each in truth.sections)])
    return takes_of(extract(samples, _RATE, banks=("pitch",)), edges, tuple(form), ())
