"""A singer for an example that marks only where one would sing, and the sections heard then.

Nobody sings in the training audio, and ready-made chroma has no sound to hear a voice in.
"""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from msa_core.arrays import Floats, moving_average
from msa_core.nn import sigmoid
from msa_core.results.structure import SILENCE
from msa_core.training.noise import wander

SINGING_RATE = 5.0

_SUNG_SHARE = 0.3  # of a section, for it to count as sung
_SHORTEST_BREAK, _LONGEST_TAIL = 7.0, 30.0  # seconds
_SUNG_NAMES = ("verse", "pre-chorus", "chorus", "bridge")


class Annotated(NamedTuple):
    """`edges` are one more than the `labels`. `names` is empty where there are none."""

    edges: Floats
    labels: tuple[str, ...]
    names: tuple[str, ...]


def with_early_end(
    sung: Floats, edges: Floats, cuts: Floats, random: np.random.Generator
) -> Floats:
    """The (n, 2) `sung` spans with the singer leaving the last lines to the band.

    That happens at one of the `cuts`, inside a section. The spans stay if there is no such place.
    """
    left, inside = sung.max() - cuts, np.abs(cuts[:, None] - edges).min(axis=1)
    cuts = cuts[(np.minimum(left, inside) > _SHORTEST_BREAK) & (left < _LONGEST_TAIL)]
    if not len(cuts):
        return sung
    cut = random.choice(cuts)
    return np.asarray(np.minimum(sung[sung[:, 0] < cut], cut))


def as_sung(annotated: Annotated, sung: Floats, cuts: Floats) -> Annotated:
    """The sections as a listener has them who follows the singer.

    A long break in the singing is one section, even if the chords of a chorus go on through it.
    It begins and ends at one of the `cuts`. A sung intro or outro has the name of its part.
    """
    edges = _cut_at_breaks(annotated.edges, sung, cuts)
    within = np.searchsorted(annotated.edges[1:-1], edges[:-1], "right")
    heard = edges[:, None].clip(*sung.T).sum(axis=1)
    is_sung = np.diff(heard) > _SUNG_SHARE * np.diff(edges)
    sung_names = _sung_names(annotated) if annotated.names else ["sung"] * len(annotated.labels)
    starts: list[float] = []
    labels: list[str] = []
    names: list[str] = []
    for index, old in enumerate(within):
        label, name = annotated.labels[old], sung_names[old]
        if SILENCE in (label, name):
            name = SILENCE
        elif not is_sung[index]:
            earlier, later = is_sung[:index].any(), is_sung[index:].any()
            name = "intro" if not earlier else "instrumental" if later else "outro"
            if names and names[-1] == name and not is_sung[index - 1]:
                continue
        starts.append(edges[index])
        labels.append(f"{label} {name}")
        names.append(name)
    return Annotated(np.r_[starts, edges[-1]], tuple(labels), tuple(names) * bool(annotated.names))


def _cut_at_breaks(edges: Floats, sung: Floats, cuts: Floats) -> Floats:
    breaks = np.r_[edges[0], sung.ravel(), edges[-1]].reshape(-1, 2)
    added: list[float] = []
    for start, end in breaks[np.diff(breaks)[:, 0] > _SHORTEST_BREAK]:
        for time in (start, end):
            cut = cuts[np.abs(cuts - time).argmin()]
            if np.abs(np.r_[edges, added] - cut).min() > _SHORTEST_BREAK:
                added.append(cut)
    return np.sort(np.r_[edges, [each for each in added if edges[0] < each < edges[-1]]])


def _sung_names(annotated: Annotated) -> Sequence[str]:
    pairs = list(zip(annotated.labels, annotated.names, strict=True))
    counts = Counter(pair for pair in pairs if pair[1] in _SUNG_NAMES)
    usual = {label: name for (label, name), _ in reversed(counts.most_common())}
    kept = (*_SUNG_NAMES, SILENCE)
    return [name if name in kept else usual.get(label, name) for label, name in pairs]


def detected_singing(sung: Floats, edges: Floats, random: np.random.Generator) -> Floats:
    """What the detector might make of singing in the (n, 2) `sung` spans, at `SINGING_RATE`.

    A long span is a line of a chart, which the singer enters early or late and leaves early.
    """
    times = np.arange(int(edges[-1] * SINGING_RATE) + 2) / SINGING_RATE
    active = np.zeros(len(times))
    pickup, rest = random.normal(-0.1, 0.5), random.uniform(0.3, 1.6)
    for start, end in sung:
        if end - start > 3:
            start += pickup + random.normal(0, 0.4)
            end += pickup - min(random.exponential(rest), (end - start) / 2)
        active[(times >= start) & (times < end)] = 1
    active *= wander(random, len(times), SINGING_RATE) > random.uniform(-1.8, -0.8)  # breaths
    by_section = random.standard_normal(len(edges) + 1)[np.searchsorted(edges, times)]
    logits = (
        random.uniform(1.3, 3.5) * (2 * moving_average(active, 3) - 1)
        + random.normal(0, 0.7)
        + random.uniform(0.2, 1.2) * by_section
        + random.uniform(0.5, 1.4) * wander(random, len(times), 5 * SINGING_RATE)
        + random.uniform(0.5, 1.4) * wander(random, len(times), SINGING_RATE)
    )
    return sigmoid(logits)
