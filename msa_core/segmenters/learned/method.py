"""The default segmenter from end to end."""

import warnings
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from msa_core.arrays import Bools, Floats, Ints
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
from msa_core.pieces import segment_by_piece
from msa_core.results.structure import SILENCE, Structure, lettered, sections_between
from msa_core.segmenters.hints import Hints
from msa_core.segmenters.learned.decoding import Decoder, Outline
from msa_core.segmenters.learned.form import large_parts, song_form, with_phrases
from msa_core.segmenters.learned.genre import classical_logit, is_song, is_uneven_pop
from msa_core.segmenters.learned.grouping import (
    likely,
    linked_groups,
    transpositions,
)
from msa_core.segmenters.learned.listening import Heard, listen
from msa_core.segmenters.learned.model import Model
from msa_core.segmenters.learned.naming import naming_features, parts_by_name, section_names
from msa_core.segmenters.learned.review import Draft, best_draft
from msa_core.segmenters.learned.settings import Settings
from msa_core.segmenters.learned.stored_settings import NEVER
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
            if style == "auto" and is_uneven_pop(features, heard.decoder, models):
                settings = replace(settings, style="song")
            structure = on_beats(heard, hints, settings, models)
            structure = movement.renamed(structure) if movement else structure
    if settings.style not in ("auto", "song", structure.kind) and spans:
        problem = f"the music cannot be read in the style '{settings.style}', so it has letters"
        warnings.warn(problem, MsaWarning, stacklevel=1)
    return replace(structure, keys=section_keys(tonality, structure.sections))


def _harmony_and_keys(features: Features, models: Models) -> tuple[Harmony, Tonality | None]:
    harmony = harmony_of(features, models)
    return harmony, models.get(KeyModel).tonality(harmony) if len(harmony) else None


def on_beats(heard: Heard, hints: Hints, settings: Settings, models: Models) -> Structure:
    """From the bottom up: boundaries, groups, names, and then the form."""
    learnt, ngram = models.get(Model), models.get(Namer).ngram
    decoder, beats, matrices = heard.decoder, heard.decoder.beats, heard.matrices
    if hints.boundaries is None:
        draft = best_draft(decoder, learnt, settings, hints.candidates, matrices)
    else:
        draft = Draft.of(decoder, hints.boundaries, matrices)
    outline = draft.outline
    if not outline.sounding.any():
        return _formless(decoder.spans, decoder.duration, hints)
    same = draft.same(learnt.pairs)
    labels = hints.groups or part_labels(decoder, outline, same, most=settings.maximum_types)
    same, sounding = np.nan_to_num(same), outline.sounding
    as_song = is_song(beats) if settings.style == "auto" else settings.style == "song"
    names = [OTHER] * len(outline.beats)
    if as_song:
        is_fixed = bool(hints.groups or settings.maximum_types)
        rules = replace(decoder.stored, departure_cost=NEVER) if is_fixed else decoder.stored
        groups = _groups(labels, sounding)
        logits = learnt.names(naming_features(beats, outline.beats, groups, same, outline.names))
        names = section_names(beats, outline.beats, groups, logits, outline.names, ngram, rules)
        if rules.departure_cost < NEVER:
            parts = parts_by_name(beats, outline.beats, groups, names, rules)
            labels = _with_silence(outline, iter(parts))
    sections = sections_between(draft.boundaries, lettered(labels), decoder.duration)
    names = _with_silence(outline, iter(names))
    semitones = np.zeros(len(sections), int)
    semitones[sounding] = transpositions(beats, outline.beats, _groups(labels, sounding))
    return Structure(
        sections,
        tuple(names),
        decoder.confidences(outline),
        with_phrases(sections, decoder.phrase_boundaries),
        song_form(sections, names)
        if as_song
        else large_parts(sections, sounding, same, outline.start_logits),
        transpositions=tuple(semitones.tolist()),
        kinds=("song" if as_song else "letters",),
        boundary_curve=decoder.curve,
    )


def part_labels(decoder: Decoder, outline: Outline, same: Floats, *, most: int = 0) -> list[str]:
    """A letter for each section, given the chance that pairs of the sounding ones are one part."""
    groups = linked_groups(
        same, outline.beats, above=likely(decoder.beats, decoder.stored), most=most
    )
    return lettered(_with_silence(outline, iter(map(str, groups))))


def _with_silence(outline: Outline, labels: Iterator[str]) -> list[str]:
    return [next(labels) if sounding else SILENCE for sounding in outline.sounding]


def _groups(labels: Sequence[str], sounding: Bools) -> Ints:
    """Equal numbers for the sounding sections with equal labels."""
    return np.array([labels.index(label) for label in labels])[sounding]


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
