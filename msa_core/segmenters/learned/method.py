"""The default segmenter from end to end."""

import warnings
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from msa_core.arrays import Floats, Ints
from msa_core.beats import beat_grid
from msa_core.errors import MsaWarning
from msa_core.features.harmony import Harmony
from msa_core.features.recording import Features
from msa_core.features.silence import sounding_spans
from msa_core.keys import KeyModel, Tonality, harmony_of, section_keys
from msa_core.limits import LONGEST_LIKELY_PIECE
from msa_core.models import ModelChoice, Models
from msa_core.naming import OTHER
from msa_core.naming.namer import Namer
from msa_core.naming.ngram import NGram
from msa_core.pieces import segment_by_piece
from msa_core.results.structure import SILENCE, Section, Structure, lettered, sections_between
from msa_core.segmenters.hints import Hints
from msa_core.segmenters.learned.decoding import Decoder, Outline
from msa_core.segmenters.learned.form import large_parts, song_form, with_phrases
from msa_core.segmenters.learned.genre import classical_logit, is_song
from msa_core.segmenters.learned.grouping import (
    comparisons,
    likely,
    linked_groups,
    same_part,
    transpositions,
)
from msa_core.segmenters.learned.listening import Heard, listen
from msa_core.segmenters.learned.model import Model
from msa_core.segmenters.learned.naming import naming_features, section_names
from msa_core.segmenters.learned.network import NAMES
from msa_core.segmenters.learned.settings import Settings
from msa_core.threads import one_blas_thread, side_by_side

_DEFAULTS, _NO_HINTS = Settings(), Hints()


@one_blas_thread
def segment(
    features: Features,
    *,
    settings: Settings = _DEFAULTS,
    hints: Hints = _NO_HINTS,
    model: ModelChoice = None,
) -> Structure:
    """The structure of one recording, from audio or ready-made chroma.

    `features` need the "mel" and "pitch" banks, and singing is heard if they have "voice" too.
    `hints` fix or suggest boundaries, groups and track starts. `model` is a file from `msa train`.
    The result has lettered sections with their names, confidences, transpositions, keys, phrases
    and form, in seconds, and the pieces, of which each is analysed alone and has a kind.
    """
    models = Models.of(model)
    alone = partial(_segment_piece, settings=settings, models=models)
    # Most recordings are one piece, whose beats need not wait until that is known.
    may_be_one = features.duration < LONGEST_LIKELY_PIECE and settings.pieces < 2
    tracking = partial(beat_grid, features, models) if may_be_one and not hints.pieces else None
    return segment_by_piece(
        features, alone, count=settings.pieces, hints=hints, model=models, meanwhile=tracking
    )


def _segment_piece(
    features: Features, hints: Hints, *, settings: Settings, models: Models
) -> Structure:
    spans = sounding_spans(features)
    heard, tonal = side_by_side(
        partial(listen, features, spans, models), partial(_harmony_and_keys, features, models)
    )
    if heard is None:
        structure, tonality = _formless(spans, features.duration, hints), None
    else:
        harmony, tonality = tonal
        style, stored = settings.style, heard.decoder.stored
        movement, logit = None, classical_logit(features, harmony, heard.decoder, style, models)
        if tonality and logit is not None:
            from msa_core.segmenters.learned.classical import Classical  # a song never loads it

            movement = Classical.read(
                features, harmony, tonality, heard.decoder, style, logit, hints.candidates, models
            )
        if movement and (stored.cuts_classical_form or not stored.names_classical_form):
            structure = movement.structure(settings, hints)
        else:
            structure = _on_beats(heard, hints, settings, models)
            structure = movement.renamed(structure) if movement else structure
    if settings.style not in ("auto", "song", structure.kind) and spans:
        problem = f"the music cannot be read in the style '{settings.style}', so it has letters"
        warnings.warn(problem, MsaWarning, stacklevel=1)
    return replace(structure, keys=section_keys(tonality, structure.sections))


def _harmony_and_keys(features: Features, models: Models) -> tuple[Harmony, Tonality | None]:
    harmony = harmony_of(features, models)
    return harmony, models.get(KeyModel).tonality(harmony) if len(harmony) else None


def _on_beats(heard: Heard, hints: Hints, settings: Settings, models: Models) -> Structure:
    """From the bottom up: boundaries, groups, names, and then the form."""
    learnt, ngram = models.get(Model), models.get(Namer).ngram
    decoder, beats, matrices = heard.decoder, heard.decoder.beats, heard.matrices
    boundaries: Sequence[float] | None = hints.boundaries
    if boundaries is None:
        boundaries = decoder.boundaries(settings, hints.candidates)
    outline = decoder.outline(boundaries)
    if not outline.sounding.any():
        return _formless(decoder.spans, decoder.duration, hints)
    compared = comparisons(beats, outline.beats, outline.start_logits, matrices)
    same = same_part(compared, len(outline.beats), learnt.pairs)
    labels = hints.groups or part_labels(decoder, outline, same, most=settings.maximum_types)
    sections = sections_between(boundaries, lettered(labels), decoder.duration)
    as_song = is_song(beats) if settings.style == "auto" else settings.style == "song"
    return _described(decoder, outline, sections, np.nan_to_num(same), as_song, learnt, ngram)


def part_labels(decoder: Decoder, outline: Outline, same: Floats, *, most: int = 0) -> list[str]:
    """A letter for each section, given the chance that pairs of the sounding ones are one part."""
    groups = linked_groups(
        same, outline.beats, above=likely(decoder.beats, decoder.stored), most=most
    )
    return lettered(_with_silence(outline, iter(map(str, groups))))


def _with_silence(outline: Outline, labels: Iterator[str]) -> list[str]:
    return [next(labels) if sounding else SILENCE for sounding in outline.sounding]


def _described(
    decoder: Decoder,
    outline: Outline,
    sections: tuple[Section, ...],
    same: Floats,
    as_song: bool,
    learnt: Model,
    ngram: NGram,
) -> Structure:
    """The lettered sections with all that follows from them."""
    beats, sounding = decoder.beats, outline.sounding
    labels = np.array([each.label for each in sections])[sounding]
    groups = np.unique(labels, return_inverse=True)[1]
    if as_song:
        names = _with_silence(outline, iter(_names(decoder, outline, groups, same, learnt, ngram)))
        form = song_form(sections, names)
    else:
        names = [OTHER if each else SILENCE for each in sounding]
        form = large_parts(sections, sounding, same, outline.start_logits)
    semitones = np.zeros(len(sections), int)
    semitones[sounding] = transpositions(beats, outline.beats, groups)
    return Structure(
        sections,
        tuple(names),
        decoder.confidences(outline),
        with_phrases(sections, decoder.phrase_boundaries),
        form,
        transpositions=tuple(semitones.tolist()),
        kinds=("song" if as_song else "letters",),
        boundary_curve=decoder.curve,
    )


def _names(
    decoder: Decoder, outline: Outline, groups: Ints, same: Floats, learnt: Model, ngram: NGram
) -> list[str]:
    beats, sections = decoder.beats, outline.beats
    logits = learnt.names(naming_features(beats, sections, groups, same))
    return section_names(
        beats, sections, groups, logits, decoder.logits[:, NAMES], ngram, learnt.decoder
    )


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
    confidences, semitones = (1.0,) * len(boundaries), (0,) * len(sections)
    levels = Structure(sections, names, confidences, sections, sections)
    return replace(levels, transpositions=semitones, kinds=("letters",) * bool(sections))
