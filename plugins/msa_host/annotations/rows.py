"""The form that all readers produce and all writers consume: one row a section."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import zip_longest

from msa_core.results.annotation import Alternatives, Annotation
from msa_core.results.structure import Section


@dataclass(frozen=True)
class Row:
    """A section, or an instant if `end` is None. `confidence` belongs to its start."""

    start: float
    end: float | None
    label: str
    place: str = ""
    name: str = ""
    confidence: float | None = None
    alternatives: tuple[str, ...] = ()


@dataclass
class Track:
    """One annotator's rows, as the file has them."""

    annotator: str = ""
    sections: list[Row] = field(default_factory=list)
    phrases: list[Row] = field(default_factory=list)


@dataclass
class Sheet:
    """A file's content before it is checked; the other fields are those of `Document`."""

    tracks: list[Track]
    metadata: dict[str, str] = field(default_factory=dict)
    duration: float | None = None
    sample_rate: float | None = None
    unread: list[str] = field(default_factory=list)


@dataclass(frozen=True)
class Entry:
    """A checked section with all that is known of it, for a writer."""

    start: float
    end: float
    label: str
    name: str
    confidence: float | None
    alternatives: tuple[str, ...]


def section_entries(annotation: Annotation) -> list[Entry]:
    structure = annotation.structure
    confidences = [None, *structure.confidences] if structure.confidences else []
    return _entries(structure.sections, annotation.alternatives, structure.names, confidences)


def phrase_entries(annotation: Annotation) -> list[Entry]:
    return _entries(annotation.structure.phrases, annotation.phrase_alternatives, (), ())


def _entries(
    sections: Sequence[Section],
    alternatives: Alternatives,
    names: Sequence[str],
    confidences: Sequence[float | None],
) -> list[Entry]:
    return [
        Entry(
            float(section.start),
            float(section.end),
            section.label,
            name or "",
            None if confidence is None else float(confidence),
            others or (),
        )
        for section, name, confidence, others in zip_longest(
            sections, names, confidences, alternatives
        )
    ]


def part_numbers(entries: Sequence[Entry]) -> dict[str, int]:
    """1, 2, ... for the labels in order of first appearance: hosts take colours from these."""
    labels = dict.fromkeys(entry.label for entry in entries)
    return {label: number for number, label in enumerate(labels, start=1)}
