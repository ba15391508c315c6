"""The default segmenter from end to end."""

from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np

from msa_core.arrays import Floats
from msa_core.features.recording import Features
from msa_core.features.silence import sounding_spans
from msa_core.naming import OTHER
from msa_core.naming.namer import Namer
from msa_core.naming.ngram import NGram
from msa_core.naming.sequence import best_sequence
from msa_core.results.structure import SILENCE, Section, Structure, lettered, sections_between
from msa_core.segmenters.checked_hints import check_hints
from msa_core.segmenters.hints import Hints
from msa_core.segmenters.learned.grouping import linked_groups, panel_cues, panel_odds
from msa_core.segmenters.learned.model import Model
from msa_core.segmenters.learned.network import perceptron
from msa_core.segmenters.learned.odds import boundary_odds, windowed_cues
from msa_core.segmenters.learned.outline import Evidence, Outline
from msa_core.segmenters.learned.roles import role_cues
from msa_core.segmenters.learned.settings import Settings
from msa_core.segmenters.learned.views import Views, beat_views

_NGRAM_WEIGHT = 0.15
_DEFAULTS, _NO_HINTS = Settings(), Hints()


def segment(
    features: Features,
    *,
    settings: Settings = _DEFAULTS,
    hints: Hints = _NO_HINTS,
    model: Path | None = None,
) -> Structure:
    """Sections with letters, names, confidences and phrases, from audio or ready-made chroma."""
    check_hints(hints, features.duration)
    learnt, ngram = Model.load(model), Namer.load(model).ngram
    spans = sounding_spans(features)
    views = beat_views(features, spans)
    if not views.varies:
        return _formless(spans, features.duration, hints)
    odds = boundary_odds(views, windowed_cues(views), learnt.boundaries)
    evidence = Evidence(views, spans, features.duration, odds)
    boundaries: Sequence[float] | None = hints.boundaries
    if boundaries is None:
        boundaries = evidence.boundaries(learnt.lengths, settings, hints.candidates)
    outline = evidence.outline(boundaries)
    if not outline.sounding.any():
        return _formless(spans, features.duration, hints)
    panels = panel_cues(views, outline.beats, outline.cuts)
    same = panel_odds(panels, len(outline.beats), learnt.pairs)
    labels = hints.groups or part_labels(outline, same, most=settings.maximum_types)
    sections = sections_between(boundaries, lettered(labels), features.duration)
    return Structure(
        sections,
        _names(views, outline, sections, same, learnt, ngram),
        evidence.confidences(outline),
        tuple(phrase for each in sections for phrase in _phrases(evidence, each, learnt)),
    )


def part_labels(outline: Outline, same: Floats, *, most: int = 0) -> list[str]:
    """A letter for each section, given the odds that pairs of the sounding ones are one part."""
    groups = linked_groups(same, outline.beats, most=most)
    return lettered(_with_silence(outline, iter(map(str, groups))))


def _with_silence(outline: Outline, labels: Iterator[str]) -> list[str]:
    return [next(labels) if sounding else SILENCE for sounding in outline.sounding]


def _names(
    views: Views,
    outline: Outline,
    sections: Sequence[Section],
    same: Floats,
    learnt: Model,
    ngram: NGram,
) -> tuple[str, ...]:
    labels = np.array([each.label for each in sections])[outline.sounding]
    groups = np.unique(labels, return_inverse=True)[1]
    scores = perceptron(learnt.names, role_cues(views, outline.beats, groups, np.nan_to_num(same)))
    names = best_sequence(scores, ngram, weight=_NGRAM_WEIGHT)
    return tuple(_with_silence(outline, iter(names)))


def _phrases(evidence: Evidence, section: Section, learnt: Model) -> list[Section]:
    """The phrases of a section A are A1, A2, ..."""
    if section.label == SILENCE:
        return [section]
    cuts = evidence.phrase_boundaries(section.start, section.end, learnt.lengths)
    spans = zip([section.start, *cuts], [*cuts, section.end], strict=True)
    return [Section(*span, f"{section.label}{number}") for number, span in enumerate(spans, 1)]


def _formless(spans: Sequence[tuple[float, float]], duration: float, hints: Hints) -> Structure:
    """Audio too short or too even to have a form: one part, and any silence around it."""
    boundaries: Sequence[float] | None = hints.boundaries
    if boundaries is None:
        boundaries = sorted({edge for span in spans for edge in span} - {0, duration})
    edges = np.array([0, *boundaries, duration])
    sounding = np.searchsorted(np.ravel(spans), (edges[1:] + edges[:-1]) / 2) % 2
    labels = lettered(hints.groups or ["A" if each else SILENCE for each in sounding])
    sections = sections_between(boundaries, labels, duration)
    names = tuple(SILENCE if each.label == SILENCE else OTHER for each in sections)
    return Structure(sections, names, (1.0,) * len(boundaries), sections)
