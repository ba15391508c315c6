"""An annotated example as the default segmenter sees it: as it is, and augmented several ways."""

from dataclasses import dataclass, field, replace
from zlib import crc32

import numpy as np

from msa_core.arrays import Floats
from msa_core.beats import beat_grid
from msa_core.features.recording import Features
from msa_core.features.silence import sounding_spans
from msa_core.models import Models
from msa_core.naming import standard_name
from msa_core.segmenters.learned.beat_features import BeatFeatures, beat_features, with_singing
from msa_core.segmenters.learned.features import Window, boundary_windows
from msa_core.segmenters.learned.model import Model
from msa_core.segmenters.learned.singing import voice_features
from msa_core.training.examples import Example
from msa_core.training.segmenter.augment import augmented, collage
from msa_core.training.segmenter.singer import (
    SINGING_RATE,
    Annotated,
    as_sung,
    detected_singing,
    with_early_end,
)
from msa_core.voice import FRAME_RATE, singing_probability

_AUGMENTED_AUDIO, _AUGMENTED_CHROMA = 3, 1
_AUDIO_COLLAGES, _CHROMA_COLLAGES = 4, 1

_EARLY_END_SHARE = 0.25


@dataclass(frozen=True, eq=False)
class Variant:
    """`edges` are the starts of the annotated sections and the end of the last, in its own time.

    `labels` is empty unless equal ones mean one part, and `names` where there are none. `sung`
    has the (n, 2) spans of annotated singing, and `bars` the times of the tracked bar lines.
    """

    beats: BeatFeatures
    spans: list[tuple[float, float]]
    duration: float
    edges: Floats
    labels: tuple[str, ...]
    names: tuple[str, ...]
    windows: list[Window]
    bars: Floats
    sung: Floats = field(default_factory=lambda: np.zeros((0, 2)))

    def hearing(self, probability: Floats, rate: float) -> "Variant":
        """With this curve, of `rate` values a second, as its singing."""
        beats = with_singing(self.beats, probability, rate)
        voice = voice_features(beats)
        windows = [
            each._replace(features=replace(each.features, voice=voice[each.beats]))
            for each in self.windows
        ]
        return replace(self, beats=beats, windows=windows)

    def with_singer(self, random: np.random.Generator) -> "Variant":
        """As if a singer were heard in the `sung` spans, with the sections that this makes."""
        # A chart's spans are its lines, which start on bar lines.
        sung, cuts = self.sung, self.bars if len(self.bars) else self.sung.ravel()
        annotated = Annotated(self.edges, self.labels, self.names)
        if self.labels:
            if random.random() < _EARLY_END_SHARE:
                sung = with_early_end(sung, self.edges, cuts, random)
            annotated = as_sung(annotated, sung, cuts)
        heard = self.hearing(detected_singing(sung, annotated.edges, random), SINGING_RATE)
        return replace(heard, edges=annotated.edges, labels=annotated.labels, names=annotated.names)

    @property
    def is_song(self) -> bool:
        return bool(set(self.names) & {"verse", "chorus"})

    @property
    def inner_edges(self) -> Floats:
        """The annotated boundaries that are not the edges of silence, which need no learning."""
        away = np.abs(self.edges[:, None] - np.ravel(self.spans)).min(axis=1) > 1
        heard = np.searchsorted(np.ravel(self.spans), self.edges) % 2 == 1
        return np.asarray(self.edges[away & heard])

    def overlaps(self, edges: Floats) -> Floats:
        """The seconds that each span between `edges` shares with each annotated section."""
        shared = np.minimum.outer(edges[1:], self.edges[1:])
        return np.asarray((shared - np.maximum.outer(edges[:-1], self.edges[:-1])).clip(0))


@dataclass(frozen=True, eq=False)
class AugmentedExample:
    """The first variant is the recording as it is. `collages` rearrange its sections."""

    source: str
    variants: list[Variant]
    collages: list[Variant]


def prepare(example: Example, models: Models, *, augment: bool = True) -> AugmentedExample | None:
    """`models` find the beats and the singing."""
    sections = example.reference.sections
    if example.load is None or len(sections) < 2:
        return None
    features = example.load()
    edges = np.array([each.start for each in sections] + [sections[-1].end])
    labels = tuple(each.label for each in sections) if example.labels_are_parts else ()
    names = tuple(map(standard_name, example.reference.names))
    sung = np.array(example.sung).reshape(-1, 2)
    heard = singing_probability(features, models) if "voice" in features.bands else np.zeros(1)
    variants = [
        replace(each.hearing(heard, FRAME_RATE), sung=sung)
        for each in variants_of(features, edges, labels, names, models)
    ]
    if not variants:
        return None
    if not augment:
        return AugmentedExample(example.source, variants, [])
    random = np.random.default_rng(crc32(f"{example.source}/{example.name}".encode()))
    for _ in range(_AUGMENTED_AUDIO if features.has_audio else _AUGMENTED_CHROMA):
        variant, new_times = augmented(features, edges, beat_grid(features, models).times, random)
        times = np.arange(variant.duration * FRAME_RATE) / FRAME_RATE
        moved = np.interp(times, new_times(np.arange(len(heard)) / FRAME_RATE), heard)
        for each in variants_of(variant, new_times(edges), labels, names, models):
            variants.append(replace(each.hearing(moved, FRAME_RATE), sung=new_times(sung)))
    collages = []
    for _ in range(bool(labels) * (_AUDIO_COLLAGES if features.has_audio else _CHROMA_COLLAGES)):
        if pasted := collage(features, sections, random):
            bands, new_edges, chosen = pasted
            new_names = tuple(names[sections.index(each)] for each in chosen if names)
            new_labels = tuple(each.label for each in chosen)
            collages += variants_of(bands, new_edges, new_labels, new_names, models)
    return AugmentedExample(example.source, variants, collages)


def variants_of(
    features: Features,
    edges: Floats,
    labels: tuple[str, ...],
    names: tuple[str, ...],
    models: Models,
) -> list[Variant]:
    """The variant of these features, or none if they have no form to learn from."""
    spans, grid = sounding_spans(features), beat_grid(features, models)
    beats = beat_features(features, grid, spans, models.get(Model).features)
    if not beats.varies:
        return []
    windows, bars = boundary_windows(beats), grid.times[grid.places == 1]
    return [Variant(beats, spans, features.duration, edges, labels, names, windows, bars)]
