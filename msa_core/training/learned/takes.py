"""An annotated piece as the default segmenter sees it: as it is, and roughened several ways."""

from dataclasses import dataclass
from zlib import crc32

import numpy as np

from msa_core.arrays import Floats
from msa_core.features.recording import Features
from msa_core.features.silence import sounding_spans
from msa_core.naming import standard_name
from msa_core.segmenters.learned.odds import Window, windowed_cues
from msa_core.segmenters.learned.views import Views, beat_views
from msa_core.training.example import Example
from msa_core.training.learned.collage import collage
from msa_core.training.learned.roughen import roughened

_ROUGHENED_AUDIO, _ROUGHENED_CHROMA = 3, 1
_AUDIO_COLLAGES, _CHROMA_COLLAGES = 4, 1


@dataclass(frozen=True, eq=False)
class Take:
    """`edges` are the starts of the annotated sections and the end of the last, in its own time.

    `labels` is empty unless equal ones mean one part, and `names` where there are none.
    """

    views: Views
    spans: list[tuple[float, float]]
    duration: float
    edges: Floats
    labels: tuple[str, ...]
    names: tuple[str, ...]
    windows: list[Window]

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
class Lesson:
    """The first take is the piece as it is. `collages` rearrange its sections."""

    source: str
    takes: list[Take]
    collages: list[Take]


def prepare(example: Example) -> Lesson | None:
    sections = example.reference.sections
    if example.load is None or len(sections) < 2:
        return None
    features = example.load()
    edges = np.array([each.start for each in sections] + [sections[-1].end])
    labels = tuple(each.label for each in sections) if example.labels_are_parts else ()
    names = tuple(map(standard_name, example.reference.names))
    takes = takes_of(features, edges, labels, names)
    if not takes:
        return None
    random = np.random.default_rng(crc32(f"{example.source}/{example.piece}".encode()))
    for _ in range(_ROUGHENED_AUDIO if features.has_audio else _ROUGHENED_CHROMA):
        variant, new_times = roughened(features, random)
        takes += takes_of(variant, new_times(edges), labels, names)
    collages = []
    for _ in range(bool(labels) * (_AUDIO_COLLAGES if features.has_audio else _CHROMA_COLLAGES)):
        if pasted := collage(features, sections, random):
            collages += takes_of(*pasted, ())
    return Lesson(example.source, takes, collages)


def takes_of(
    features: Features, edges: Floats, labels: tuple[str, ...], names: tuple[str, ...]
) -> list[Take]:
    """The take of these features, or none if they have no form to learn from."""
    spans = sounding_spans(features)
    views = beat_views(features, spans)
    if not views.varies:
        return []
    return [Take(views, spans, features.duration, edges, labels, names, windowed_cues(views))]
