"""What an annotation file can say of a recording, beyond one structure."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from msa_core.results.structure import Structure

Alternatives = tuple[tuple[str, ...], ...]


@dataclass(frozen=True)
class Annotation:
    """One annotator's, or one system's, account of a recording.

    Its sections are sorted, but may leave gaps or overlap. `alternatives` is empty, or lists for
    each section the other labels that would be as right; `phrase_alternatives` likewise.
    """

    structure: Structure
    annotator: str = ""
    alternatives: Alternatives = ()
    phrase_alternatives: Alternatives = ()


@dataclass(frozen=True)
class Document:
    """The content of an annotation file.

    `metadata` holds the title, the artist and the like. `unread` names what else the file held.
    """

    annotations: tuple[Annotation, ...]
    metadata: Mapping[str, str] = field(default_factory=dict)
    duration: float | None = None
    sample_rate: int | None = None
    unread: tuple[str, ...] = ()

    @property
    def end(self) -> float:
        """The end of the recording if it is known, else of the last thing annotated."""
        structures = [annotation.structure for annotation in self.annotations]
        ends = [part.end for each in structures for part in each.sections + each.phrases]
        return max([self.duration or 0.0, *ends])
