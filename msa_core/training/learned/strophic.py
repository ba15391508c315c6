"""Strophic pieces cut from annotated ones. Pop corpora have few, and folk song has many."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from msa_core.arrays import Floats
from msa_core.features.recording import Features
from msa_core.results.structure import SILENCE, Section

_SHORTEST, _LONGEST = 10.0, 60.0


def strophic(
    features: Features, sections: Sequence[Section], random: np.random.Generator
) -> tuple[Features, Floats] | None:
    """Occurrences of one part end to end, and their edges; None if no part recurs at one length."""
    parts = defaultdict(list)
    for section in sections:
        if section.label != SILENCE and _SHORTEST <= section.duration <= _LONGEST:
            parts[section.label].append(section)
    families = [
        [other for other in part if abs(other.duration / section.duration - 1) < 0.05]
        for part in parts.values()
        for section in part
    ]
    families = [family for family in families if len(family) > 1]
    if not families:
        return None
    family, rate = families[random.integers(len(families))], features.frame_rate
    strophes = [family[number % len(family)] for number in range(random.integers(3, 7))]
    frames = [np.arange(round(each.start * rate), round(each.end * rate)) for each in strophes]
    order = np.concatenate(frames).clip(max=features.frames - 1)
    bands = {name: values[order] for name, values in features.bands.items()}
    edges = np.cumsum([0, *map(len, frames)]) / rate
    return Features(float(edges[-1]), rate, bands), edges
