"""The form that all readers produce and all writers consume: one row a section."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import TypeVar

from msa_core.naming import CLASSICAL_NAMES, PART_NAMES
from msa_core.results.annotation import Alternatives, Annotation
from msa_core.results.structure import Section

Item = TypeVar("Item")

# The fields of a `Track`, and of a `Structure`, that hold sections.
LEVELS = ("sections", "phrases", "form", "pieces")
# The annotator of a result of ours begins with this.
OUR_RESULT = "msa-vamp:"
# Gaps and overlaps up to one step of a time written as m:ss.s come from rounding.
ROUNDING = 0.1 + 1e-6
# A part and what tells its playings apart: "verse 2", the phrase "A2" or "F minor (-3)".
_PLAYING = re.compile(
    rf"({'|'.join((*PART_NAMES, *CLASSICAL_NAMES))}) \d+|([A-Z]{{1,2}})\d+|(.+) \([-+]\d\d?\)"
)


@dataclass(frozen=True)
class Row:
    """A section, or an instant if `end` is None. `confidence` belongs to its start.

    `kind` is a piece's kind of form. With `is_track`, the label is a title even if it is "End".
    `tags` are those of a track's audio file.
    """

    start: float
    end: float | None
    label: str
    place: str = ""
    name: str = ""
    confidence: float | None = None
    alternatives: tuple[str, ...] = ()
    transposition: int | None = None
    is_track: bool = field(default=False, kw_only=True)
    tags: tuple[tuple[str, str], ...] = field(default=(), kw_only=True)
    key: str = ""
    kind: str = ""


@dataclass
class Track:
    """One annotator's rows, as the file has them."""

    annotator: str = ""
    sections: list[Row] = field(default_factory=list)
    phrases: list[Row] = field(default_factory=list)
    form: list[Row] = field(default_factory=list)
    pieces: list[Row] = field(default_factory=list)
    by_plugin: bool = field(default=False, kw_only=True)

    def level(self, name: str) -> list[Row]:
        """The rows of one of `LEVELS`."""
        rows: list[Row] = getattr(self, name)
        return rows


@dataclass
class Sheet:
    """A file's content before it is checked; most fields are those of `Document`.

    Where the tracks are a program's layers and not annotators, `ranked` has them again, with the
    levels of one annotation joined and the likeliest first. Its first `annotators` are used.

    `doubt` is set if the times may be lengths, and gives the warnings that are due if they are
    starts. The last end is the recording's if it misses that by `slack` seconds at most.
    `recording` is the audio file that the text names.
    """

    tracks: list[Track]
    metadata: dict[str, str] = field(default_factory=dict)
    duration: float | None = None
    sample_rate: float | None = None
    unread: list[str] = field(default_factory=list)
    ranked: list[Track] = field(default_factory=list)
    annotators: int = 1
    doubt: Callable[[], None] | None = None
    slack: float = 0.0
    recording: Path | None = None

    def rows(self) -> Iterator[Row]:
        return (row for track in self.tracks for level in LEVELS for row in track.level(level))

    @property
    def latest(self) -> float:
        """The last time of any row."""
        return max((max(row.start, row.end or 0.0) for row in self.rows()), default=0.0)


@dataclass(frozen=True)
class Entry:
    """A checked section with all that is known of it, for a writer."""

    start: float
    end: float
    label: str
    name: str
    confidence: float | None
    alternatives: tuple[str, ...]
    transposition: int | None
    key: str
    kind: str


def section_entries(annotation: Annotation) -> list[Entry]:
    structure = annotation.structure
    confidences = [None, *structure.confidences] if structure.confidences else []
    return _entries(
        structure.sections,
        annotation.alternatives,
        structure.names,
        confidences,
        structure.transpositions,
        structure.keys,
    )


def phrase_entries(annotation: Annotation) -> list[Entry]:
    return _entries(annotation.structure.phrases, annotation.phrase_alternatives)


def level_entries(annotation: Annotation) -> dict[str, list[Entry]]:
    """The sections, and each other of `LEVELS` that is not empty."""
    others = {
        "phrases": phrase_entries(annotation),
        "form": _entries(annotation.structure.form),
        "pieces": _entries(annotation.structure.pieces, kinds=annotation.structure.kinds),
    }
    return {"sections": section_entries(annotation)} | {k: v for k, v in others.items() if v}


def _entries(
    sections: Sequence[Section],
    alternatives: Alternatives = (),
    names: Sequence[str] = (),
    confidences: Sequence[float | None] = (),
    transpositions: Sequence[int] = (),
    keys: Sequence[str] = (),
    kinds: Sequence[str] = (),
) -> list[Entry]:
    return [
        Entry(
            float(section.start),
            float(section.end),
            section.label,
            _at(names, index) or "",
            None if (sure := _at(confidences, index)) is None else float(sure),
            _at(alternatives, index) or (),
            None if (semitones := _at(transpositions, index)) is None else int(semitones),
            _at(keys, index) or "",
            _at(kinds, index) or "",
        )
        for index, section in enumerate(sections)
    ]


def _at(values: Sequence[Item], index: int) -> Item | None:
    return values[index] if index < len(values) else None


def part_numbers(entries: Sequence[Entry], first: int) -> dict[str, int]:
    """By label, its part's number in order of appearance. Hosts take their colours from these."""
    parts = {entry.label: _part_of(entry.label) for entry in entries}
    numbers = {part: n for n, part in enumerate(dict.fromkeys(parts.values()), start=first)}
    return {label: numbers[part] for label, part in parts.items()}


def _part_of(label: str) -> str:
    found = _PLAYING.fullmatch(label)
    return "".join(found.groups("")) if found else label
