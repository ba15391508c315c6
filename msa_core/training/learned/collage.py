"""Plain forms pasted together from the sections of annotated pieces.

Pop corpora have few strophic or very short pieces, and no repeats as exact as a sequencer's.
"""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from msa_core.arrays import Floats
from msa_core.features.recording import Features
from msa_core.results.structure import SILENCE, Section

_SHORTEST, _LONGEST = 7.0, 50.0
_EXACT_SHARE = 0.5


def random_form(random: np.random.Generator, parts: int) -> list[int]:
    """Each part once, or a short cycle of parts over and over; perhaps with one section changed."""
    if random.random() < 0.3:
        form = random.permutation(parts)[:5].tolist()
    else:
        cycle = random.integers(parts, size=random.integers(1, 5)).tolist()
        form = (cycle * 7)[: random.integers(3, 8)]
    if random.random() < 0.4:
        form[random.integers(len(form))] = int(random.integers(parts))
    return list(form)


def collage(
    features: Features, sections: Sequence[Section], random: np.random.Generator
) -> tuple[Features, Floats, tuple[str, ...]] | None:
    """The features, edges and labels of a new form; None if the piece has no usable section."""
    parts = defaultdict(list)
    for section in sections:
        if section.label != SILENCE and _SHORTEST <= section.duration <= _LONGEST:
            parts[section.label].append(section)
    if not parts:
        return None
    exact = random.random() < _EXACT_SHARE
    families = []
    for part in parts.values():
        model = part[random.integers(len(part))]
        alike = [other for other in part if abs(other.duration / model.duration - 1) < 0.05]
        families.append([model] if exact else alike)
    form, rate = random_form(random, len(families)), features.frame_rate
    chosen = [
        families[part][form[:place].count(part) % len(families[part])]
        for place, part in enumerate(form)
    ]
    frames = [np.arange(round(each.start * rate), round(each.end * rate)) for each in chosen]
    order = np.concatenate(frames).clip(max=features.frames - 1)
    bands = {name: values[order] for name, values in features.bands.items()}
    edges = np.cumsum([0, *map(len, frames)]) / rate
    return Features(float(edges[-1]), rate, bands), edges, tuple(each.label for each in chosen)
