"""Made-up pieces, for what annotated music lacks."""

from functools import cache
from string import ascii_uppercase

import numpy as np

from msa_core.features.front_end import extract
from msa_core.models import Models
from msa_core.synthetic import song
from msa_core.training.segmenter.augment import random_form
from msa_core.training.segmenter.dataset import Variant, variants_of

_RATE = 11_025
_PARTS = 5
_FIRST_SEED = 1000  # so that the tests' and the demonstration's songs are not learnt


@cache
def song_variants(number: int) -> list[Variant]:
    """A synthetic song, which teaches that short, plainly unlike sections are two parts.

    In annotated music, two short sections between the same others are nearly always one part.
    """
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
    features = extract(samples, _RATE, banks=("pitch",))
    return variants_of(features, edges, tuple(form), (), Models.shipped())


@cache
def drone_variants(number: int) -> list[Variant]:
    """Held tones, which teach that two parts may differ less from each other than from a third."""
    random = np.random.default_rng(_FIRST_SEED + number)
    times = np.arange(int(random.uniform(12, 35) * _RATE)) / _RATE
    drones = []
    for _ in range(_PARTS):
        partials = 55 * 2 ** (random.uniform(1, 3.5) + random.uniform(0, 2, random.integers(2, 6)))
        drones.append(np.sin(2 * np.pi * np.outer(times, partials)).sum(axis=1))
    form = random_form(random, _PARTS)
    form = [part for at, part in enumerate(form) if form[at - 1 : at] != [part]]
    samples = np.concatenate([drones[part] for part in form])
    samples += random.normal(0, 10 ** random.uniform(-2.5, -1), len(samples))
    features = extract(0.1 * samples, _RATE, banks=("pitch",))
    edges = np.arange(len(form) + 1) * len(times) / _RATE
    return variants_of(features, edges, tuple(map(str, form)), (), Models.shipped())
