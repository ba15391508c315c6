"""An annotated piece as the default segmenter sees it: as it is, and roughened several ways."""

from dataclasses import dataclass
from zlib import crc32

import numpy as np

from msa_core.arrays import Floats
from msa_core.features.recording import Features
from msa_core.features.silence import sounding_spans
from msa_core.naming import standard_name
from msa_core.segmenters.learned.cues import Cues
from msa_core.segmenters.learned.odds import windowed_cues
from msa_core.segmenters.learned.views import Views, beat_views
from msa_core.training.example import Example
from msa_core.training.learned.roughen import roughened
from msa_core.training.learned.strophic import strophic

_ROUGHENED_AUDIO, _ROUGHENED_CHROMA = 3, 1
_STROPHIC_CHROMA = 0.25  # the share of such pieces that also give a strophic take


@dataclass(frozen=True, eq=False)
class Take:
    """`edges` are the starts of the annotated sections and the end of the last, in its own time."""

    views: Views
    spans: list[tuple[float, float]]
    duration: float
    edges: Floats
    windows: list[tuple[slice, slice, Cues]]

    @property
    def inner_edges(self) -> Floats:
        """The annotated boundaries that are not the edges of silence, which need no learning."""
        away = np.abs(self.edges[:, None] - np.ravel(self.spans)).min(axis=1) > 1
        heard = np.searchsorted(np.ravel(self.spans), self.edges) % 2 == 1
        return self.edges[away & heard]

    def overlaps(self, edges: Floats) -> Floats:
        """The seconds that each span between `edges` shares with each annotated section."""
        shared = np.minimum.outer(edges[1:], self.edges[1:])
        return np.asarray((shared - np.maximum.outer(edges[:-1], self.edges[:-1])).clip(0))


@dataclass(frozen=True, eq=False)
class Lesson:
    """The first take is the piece as it is. `labels` is empty unless equal ones mean one part.

    `strophes` are takes of one part over and over, which teach only boundaries.
    """

    source: str
    takes: list[Take]
    strophes: list[Take]
    labels: tuple[str, ...]
    names: tuple[str, ...]

    @property
    def has_audio(self) -> bool:
        return bool(self.takes[0].views.sound)


def prepare(example: Example) -> Lesson | None:
    sections = example.reference.sections
    if example.load is None or len(sections) < 2:
        return None
    features = example.load()
    edges = np.array([each.start for each in sections] + [sections[-1].end])
    original = _take(features, edges)
    if original is None:
        return None
    takes = [original]
    random = np.random.default_rng(crc32(f"{example.source}/{example.piece}".encode()))
    for _ in range(_ROUGHENED_AUDIO if features.has_audio else _ROUGHENED_CHROMA):
        variant, new_times = roughened(features, random)
        if take := _take(variant, new_times(edges)):
            takes.append(take)
    strophes = []
    wanted = example.labels_are_parts and (features.has_audio or random.random() < _STROPHIC_CHROMA)
    if wanted and (cut := strophic(features, sections, random)) and (take := _take(*cut)):
        strophes.append(take)
    labels = tuple(each.label for each in sections) if example.labels_are_parts else ()
    return Lesson(
        example.source, takes, strophes, labels, tuple(map(standard_name, example.reference.names))
    )


def _take(features: Features, edges: Floats) -> Take | None:
    spans = sounding_spans(features)
    views = beat_views(features, spans)
    if not views.varies:
        return None
    return Take(views, spans, features.duration, edges, list(windowed_cues(views)))
