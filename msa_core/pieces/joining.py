"""The structures of the pieces as one structure of the recording."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from functools import partial
from string import digits
from typing import TypeVar

from msa_core.features.recording import Features
from msa_core.models import Models
from msa_core.pieces.finding import find_pieces
from msa_core.pieces.interrupting import interrupted
from msa_core.pieces.piece import Piece
from msa_core.results.structure import SILENCE, Section, Structure, lettered
from msa_core.segmenters.hints import Hints, check_hints
from msa_core.threads import side_by_side

Item = TypeVar("Item")


def segment_by_piece(
    features: Features,
    segment: Callable[[Features, Hints], Structure],
    *,
    count: int,
    hints: Hints,
    model: Models,
    meanwhile: Callable[[], object] | None = None,
) -> Structure:
    """Apply `segment` to each piece alone. The other arguments are those of `find_pieces`.

    Pieces share no letter, unless `hints.groups` say so, and the gaps between them are silence,
    speech or applause. `meanwhile` is called while another thread finds the pieces.
    """
    of_sections = Hints(hints.candidates, hints.boundaries, hints.groups)
    check_hints(of_sections, features.duration)
    find = partial(find_pieces, features, count=count, hints=hints, model=model)
    pieces = side_by_side(meanwhile, find)[1] if meanwhile else find()
    if len(pieces) < 2 and not any(each.interruptions for each in pieces):
        return replace(segment(features, of_sections), pieces=tuple(each.span for each in pieces))
    parts = [
        interrupted(
            _with_gaps(segment(piece.alone(features), piece.own_hints(hints)), piece),
            piece.interruptions,
        )
        for piece in pieces
    ]
    sections = _chained(lettered_apart([part.sections for part in parts]))
    if hints.groups:
        pairs = zip(sections, lettered(hints.groups), strict=True)
        sections = tuple(replace(section, label=label) for section, label in pairs)
    whole = Structure(
        sections,
        _chained(part.names for part in parts),
        _chained((1.0, *part.confidences) for part in parts)[1:],
        _relabelled(_chained(part.phrases for part in parts), sections),
        _chained(lettered_apart([part.form for part in parts])),
        tuple(piece.span for piece in pieces),
        _chained(part.transpositions for part in parts),
        _chained(part.keys for part in parts),
        _chained(part.kinds for part in parts),
        _chained(part.boundary_curve for part in parts),
    )
    return whole if hints.boundaries is None else _exactly_at(hints.boundaries, whole)


def lettered_apart(pieces: Sequence[Sequence[Section]]) -> list[list[Section]]:
    """Each piece's letters go on from the last one's. Labels that are words stay as they are."""
    keys = [
        (index, each.label)
        for index, sections in enumerate(pieces)
        for each in sections
        if each.label.isupper()
    ]
    letters = dict(zip(keys, lettered(keys), strict=True))
    return [
        [replace(each, label=letters.get((index, each.label), each.label)) for each in sections]
        for index, sections in enumerate(pieces)
    ]


def _with_gaps(own: Structure, piece: Piece) -> Structure:
    """A piece's structure in the recording's time, with silence to the ends of its span."""
    span = piece.span
    before = piece.start > span.start and own.sections[0].label != SILENCE
    after = piece.end < span.end and own.sections[-1].label != SILENCE

    def padded(values: tuple[Item, ...], gap: Item) -> tuple[Item, ...]:
        return (gap,) * before + values + (gap,) * after

    def level(sections: tuple[Section, ...]) -> tuple[Section, ...]:
        if not sections:
            return ()
        starts = [piece.start + each.start for each in sections] + [piece.end] * after
        edges = [span.start, *starts[not before :], span.end]
        labels = padded(tuple(each.label for each in sections), SILENCE)
        return tuple(map(Section, edges, edges[1:], labels))

    return Structure(
        level(own.sections),
        padded(own.names, SILENCE),
        padded(own.confidences, 1.0),
        level(own.phrases),
        level(own.form),
        transpositions=own.transpositions and padded(own.transpositions, 0),
        keys=own.keys and padded(own.keys, ""),
        kinds=own.kinds,
        boundary_curve=tuple(
            (min(piece.start + time, piece.end), chance)
            for time, chance in ((0.0, 0.0), *own.boundary_curve)
        ),
    )


def _chained(parts: Iterable[Iterable[Item]]) -> tuple[Item, ...]:
    return tuple(each for part in parts for each in part)


def _relabelled(phrases: Sequence[Section], sections: Sequence[Section]) -> tuple[Section, ...]:
    """Each phrase with its section's letter before its own number."""
    letters = {each.start: each.label for each in sections}
    result, letter = [], ""
    for phrase in phrases:
        letter = letters.get(phrase.start, letter)
        number = phrase.label[len(phrase.label.rstrip(digits)) :]
        result.append(replace(phrase, label=letter + number))
    return tuple(result)


def _exactly_at(boundaries: Sequence[float], structure: Structure) -> Structure:
    """Undo the rounding of given times on their way to a piece's time and back."""
    exact = dict(zip((each.time for each in structure.boundaries), boundaries, strict=True))

    def level(sections: tuple[Section, ...]) -> tuple[Section, ...]:
        return tuple(
            Section(exact.get(each.start, each.start), exact.get(each.end, each.end), each.label)
            for each in sections
        )

    sections, phrases, form = map(level, (structure.sections, structure.phrases, structure.form))
    return replace(structure, sections=sections, phrases=phrases, form=form)
