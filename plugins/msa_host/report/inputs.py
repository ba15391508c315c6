"""What a report is made from."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path

from msa_core.evaluation import Scores, agreement
from msa_core.results.annotation import Annotation
from msa_core.results.novelty import Novelty
from msa_core.results.structure import Structure
from msa_core.results.thumbnail import Thumbnail


@dataclass(frozen=True)
class SystemResult:
    """One segmenter on one song: its `structure`, or else its `error`."""

    name: str
    structure: Structure | None = None
    seconds: float | None = None
    error: str | None = None
    scores: Mapping[str, float] = field(default_factory=dict)


@dataclass(frozen=True)
class SongReport:
    """`audio`, `novelty` and `thumbnail` appear only in the report of a single song."""

    name: str
    duration: float
    systems: Sequence[SystemResult]
    references: Sequence[Annotation] = ()
    audio: Path | None = None
    novelty: Novelty | None = None
    thumbnail: Thumbnail | None = None

    @cached_property
    def ceiling(self) -> Scores | None:
        """The annotators' agreement, if there are several."""
        return agreement(self.references)

    @property
    def structures(self) -> list[Structure]:
        """Those of the references, then of the systems that did not fail."""
        found = [result.structure for result in self.systems if result.structure]
        return [*(reference.structure for reference in self.references), *found]

    @cached_property
    def span(self) -> float:
        """The length of the time axis: annotations may run past the audio."""
        ends = [section.end for each in self.structures for section in each.sections]
        return max([self.duration, *ends]) or 1.0

    def result_of(self, system: str) -> SystemResult | None:
        return next((result for result in self.systems if result.name == system), None)


def system_names(songs: Sequence[SongReport]) -> list[str]:
    return list(dict.fromkeys(result.name for song in songs for result in song.systems))
