"""Reading recordings, aligning them to the reference, and measuring their sections."""

import os
import sys
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import NamedTuple

from tqdm import tqdm

from msa_core.alignment.carrying import Playing, playings
from msa_core.alignment.method import DifferentMusic, align
from msa_core.alignment.notes import BANKS, Notes, notes_of
from msa_core.arrays import Floats
from msa_core.errors import MsaError, MsaWarning
from msa_core.results import Alignment, Structure
from msa_host.audio import open_audio

_LOOSE_SCORE = 0.27
_BAR = "{desc} {percentage:3.0f}%|{bar}| {elapsed}<{remaining}"


@dataclass(frozen=True)
class Performance:
    path: Path
    name: str
    duration: float
    sample_rate: int


@dataclass(frozen=True)
class Aligned(Performance):
    """`back` has this one as its reference, so it also places a repeat that this one leaves out."""

    alignment: Alignment
    back: Alignment | None


class Heard(NamedTuple):
    """Notes are large, and are kept apart so that only two recordings' are held at a time."""

    performance: Performance
    notes: Notes


@dataclass(frozen=True)
class Study:
    """`structure` is the reference's, whose sections are compared. It may have a form too."""

    reference: Performance
    others: tuple[Aligned, ...]
    structure: Structure

    @property
    def performances(self) -> tuple[Performance, ...]:
        return (self.reference, *self.others)

    def playings(self) -> list[list[Playing]]:
        """For each of `performances`, the sections in the order in which it plays them."""
        sections = enumerate(self.structure.sections)
        own = [Playing(index, e.start, e.end, e.duration, 0) for index, e in sections]
        return [own, *(playings(e.alignment, self.structure)["sections"] for e in self.others)]


def names_of(paths: Sequence[Path]) -> list[str]:
    """As short as tells them apart: stems, or else with their extensions or their folders."""
    full = [Path(os.path.abspath(path)) for path in paths]
    for names in (
        [path.stem for path in full],
        [f"{path.parent.name} {path.stem}" for path in full],
        [path.name.replace(".", " ") for path in full],
    ):
        if len({name.casefold() for name in names}) == len(names):
            return names
    return [f"{number} {path.stem}" for number, path in enumerate(full, start=1)]


def hear(path: Path, name: str = "") -> Heard:
    with open_audio(path) as stream, _bar(f"reading {path.name}", stream.stated_duration) as bar:

        def blocks() -> Iterator[Floats]:
            for block in stream.blocks():
                yield block
                bar(len(block) / stream.sample_rate)

        notes = notes_of(replace(stream, blocks=blocks).features(BANKS))
    rate = round(stream.sample_rate)
    return Heard(Performance(path, name or path.stem, notes.duration, rate), notes)


def align_to(reference: Heard, other: Heard, *, both_ways: bool = False) -> Aligned:
    first, second = reference.performance, other.performance
    back = None
    with _bar(f"aligning {second.path.name}", 1 + both_ways) as bar:
        try:
            alignment = align(reference.notes, other.notes, bar)
        except DifferentMusic as error:
            raise MsaError(f"cannot align {second.path} with {first.path}: {error}") from None
        with suppress(DifferentMusic):
            back = align(other.notes, reference.notes, bar) if both_ways else None
    if max(run.score for run in alignment.runs) < _LOOSE_SCORE:
        doubt = f"{second.path} is only loosely like {first.path}; it may be a variation on it"
        warnings.warn(doubt, MsaWarning, stacklevel=2)
    return Aligned(second.path, second.name, second.duration, second.sample_rate, alignment, back)


@contextmanager
def _bar(title: str, total: float) -> Iterator[Callable[[float], object]]:
    """Yields a function that is told of each further amount done."""
    is_shown = sys.stderr is not None and sys.stderr.isatty() and total > 0
    with tqdm(desc=title, total=total, leave=False, bar_format=_BAR, disable=not is_shown) as bar:
        yield lambda amount: bar.update(min(amount, total - bar.n))
