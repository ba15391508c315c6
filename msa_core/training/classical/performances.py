"""Labelled performances, and new ones that are spliced from them."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import islice, pairwise

import numpy as np

from msa_core.arrays import Floats
from msa_core.features.recording import Features
from msa_core.results.structure import Section

# The label of a part that shows each kind of form
_TELLING_PARTS = {
    "exposition": "sonata",
    "variation": "variations",
    "refrain": "rondo",
    "trio": "minuet",
    "strophe": "song",
}
_INTRODUCTION_SECONDS, _SLOWING = (8, 60), (1.5, 2.5)


@dataclass(frozen=True, eq=False)
class Performance:
    """`labels` has any of "form", "themes", "phrases", "keys" and "melody".

    `sources` names what it is made of, the main one first. It has `beats` only if other
    players' performances of its work have the same ones.
    """

    sources: tuple[str, ...]
    features: Features
    labels: Mapping[str, Sequence[Section]]
    beats: Floats | None = None

    @property
    def form(self) -> Sequence[Section]:
        return self.labels.get("form", ())

    @property
    def kind(self) -> str:
        return kind_of(self.form)

    def excerpt(self, start: float, end: float, slowing: float = 1.0) -> "Performance":
        rate, length = self.features.frame_rate, (end - start) * slowing
        rows = (start * rate + np.arange(round(length * rate)) / slowing).astype(int)
        bands = {
            name: each.take(rows, 0, mode="clip") for name, each in self.features.bands.items()
        }
        labels = {
            level: [
                Section((low - start) * slowing, (high - start) * slowing, each.label)
                for each in sections
                if (high := min(each.end, end)) - (low := max(each.start, start)) > 0.1
            ]
            for level, sections in self.labels.items()
        }
        return Performance(self.sources, Features(len(rows) / rate, rate, bands), labels)

    def named(self, part: str) -> "Performance":
        whole = [Section(0, self.features.duration, part)]
        return replace(self, labels={"themes": whole, **self.labels, "form": whole})


def kind_of(form: Sequence[Section]) -> str:
    names = [each.label for each in form]
    return next((kind for part, kind in _TELLING_PARTS.items() if part in names), "letters")


def spliced(*parts: Performance) -> Performance:
    """One after the other, with the levels that all of them have."""
    starts = np.cumsum([0, *(each.features.duration for each in parts)]).tolist()
    labels = {
        level: [
            Section(each.start + start, each.end + start, each.label)
            for part, start in zip(parts, starts, strict=False)
            for each in part.labels[level]
        ]
        for level in parts[0].labels
        if all(level in each.labels for each in parts)
    }
    first = parts[0].features
    bands = {name: np.vstack([each.features.bands[name] for each in parts]) for name in first.bands}
    sources = tuple(dict.fromkeys(name for each in parts[::-1] for name in each.sources))
    return Performance(sources, Features(starts[-1], first.frame_rate, bands), labels)


def variants(
    own: Performance, others: Iterator[Performance], random: np.random.Generator
) -> Iterator[Performance]:
    """What the corpus has too little of: repeats left out, slow introductions, and trios.

    An introduction or a trio is taken from the first of the `others` that suits.
    """
    if own.kind == "sonata":
        once = _without_repeats(own)
        if len(once.form) < len(own.form):
            yield once
        if own.form[0].label == "exposition" and random.random() < 0.3:
            for other in islice((each for each in others if each.kind == "letters"), 1):
                slowing = random.uniform(*_SLOWING)
                length = random.uniform(*_INTRODUCTION_SECONDS) / slowing
                start = random.uniform(0, max(other.features.duration - length, 0))
                slow = other.excerpt(start, start + length, slowing)
                yield spliced(slow.named("introduction"), once)
    elif _is_binary(own):
        if random.random() < 0.3:
            again = _without_repeats(own) if random.random() < 0.7 else own
            for trio in islice(
                (e for e in others if _is_binary(e) and e.sources != own.sources), 1
            ):
                yield spliced(own.named("minuet"), trio.named("trio"), again.named("minuet"))
        yield _without_repeats(own, keeps_first=random.random() < 0.3)


def _is_binary(performance: Performance) -> bool:
    return [each.label for each in performance.form] == list("AABB")


def _without_repeats(own: Performance, *, keeps_first: bool = False) -> Performance:
    """With the second playing of each part, or pair of parts, that is repeated."""
    names, dropped = [each.label for each in own.form], set()
    for index, pair in enumerate(pairwise(names)):
        if pair[0] == pair[1] and not (keeps_first and index == 0):
            dropped.add(index)
        if tuple(names[index + 2 : index + 4]) == pair:
            dropped |= {index, index + 1}
    kept = [each for index, each in enumerate(own.form) if index not in dropped]
    return spliced(*(own.excerpt(each.start, each.end) for each in kept))
