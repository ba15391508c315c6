"""An annotation of the reference, in the time of another performance."""

import re
from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise, product
from typing import TypeVar

from msa_core.drawing.lanes import family
from msa_core.results.alignment import Alignment, Run
from msa_core.results.annotation import Annotation
from msa_core.results.structure import Section, Structure

Item = TypeVar("Item")

_COARSEST_FIRST = ("pieces", "form", "sections", "phrases")
_NEAR = 3.0  # A run that ends so near a boundary ends at it.
_LONGEST_RING = 8.0  # of the last chord, or of the silence before the first
_ALIKE = 15.0  # for so long the music before or after two boundaries may be the same
_AGREEMENT = 1.5
_LONGEST_ENDING = 10.0  # A first ending that the reference lacks belongs to the part before it.
_INSTANT_REACH, _SAME_INSTANT = 0.5, 0.2
_TONICS = ("C", "Db", "D", "Eb", "E", "F", "F#", "G", "Ab", "A", "Bb", "B")
_MINOR_TONICS = ("C", "C#", "D", "Eb", "E", "F", "F#", "G", "G#", "A", "Bb", "B")
_SIGNS = {"#": 1, "\N{MUSIC SHARP SIGN}": 1, "b": -1, "\N{MUSIC FLAT SIGN}": -1}
_KEY = re.compile(rf"([A-Ga-g])([{''.join(_SIGNS)}]?)([ :]?(?:(m|(?i:min|minor))|(?i:maj|major))?)")


@dataclass(frozen=True)
class Playing:
    """One playing of section number `index`, or of `covered` seconds of it, by the other."""

    index: int
    start: float
    end: float
    covered: float
    semitones: int

    @property
    def length(self) -> float:
        return self.end - self.start

    @property
    def tempo(self) -> float:
        """As a share of the reference's."""
        return self.covered / self.length


@dataclass
class _Span:
    """A run whose ends can be moved. `first` and `last` are the reference's times."""

    run: Run
    first: float
    last: float
    start: float
    end: float

    def place(self, time: float) -> float:
        if time <= self.first or time >= self.last:
            return self.start if time <= self.first else self.end
        return min(max(_placed(self.run, time), self.start), self.end)


def carry_annotation(alignment: Alignment, annotation: Annotation) -> Annotation:
    """Every level, and all that is known of each section. What the other lacks is left out."""
    old = annotation.structure
    found = playings(alignment, old)

    def moved(level: str) -> tuple[Section, ...]:
        return tuple(
            Section(e.start, e.end, getattr(old, level)[e.index].label) for e in found[level]
        )

    def of_each(values: Sequence[Item], level: str = "sections") -> tuple[Item, ...]:
        return tuple(values[each.index] for each in found[level] if values)

    keys = zip(of_each(old.keys), found["sections"], strict=False)
    structure = Structure(
        moved("sections"),
        names=of_each(old.names),
        confidences=of_each(old.confidences and (1.0, *old.confidences))[1:],
        phrases=moved("phrases"),
        form=moved("form"),
        pieces=moved("pieces"),
        transpositions=of_each(old.transpositions),
        keys=tuple(_transposed_key(key, each.semitones) for key, each in keys),
        kinds=of_each(old.kinds, "pieces") if old.pieces else old.kinds,
    )
    return Annotation(
        structure,
        annotation.annotator,
        of_each(annotation.alternatives),
        of_each(annotation.phrase_alternatives, "phrases"),
    )


def playings(alignment: Alignment, structure: Structure) -> dict[str, list[Playing]]:
    """For each level, by the name of its field, its sections as the other plays them."""
    levels: list[tuple[Section, ...]] = [getattr(structure, name) for name in _COARSEST_FIRST]
    spans = _fitted_spans(
        alignment, [sorted({t for s in e for t in (s.start, s.end)}) for e in levels]
    )
    found, parted = {}, set[int]()
    for name, sections in zip(_COARSEST_FIRST, levels, strict=True):
        level: list[Playing] = []
        for number, span in enumerate(spans):
            new = list(_within(span, sections))
            if level and new and level[-1].end == span.start == new[0].start:
                # Levels stay nested: what a coarser one parts, no finer one joins.
                if number not in parted and _is_one(level[-1], new[0], sections, name):
                    before = level.pop()
                    covered = before.covered + new[0].covered
                    new[0] = replace(before, end=new[0].end, covered=covered)
                else:
                    parted.add(number)
            level += new
        found[name] = level
    return found


def carry_instants(alignment: Alignment, times: Sequence[float]) -> list[tuple[int, float]]:
    """The index of each of the rising `times` that the other plays, and when, in its order."""
    runs = alignment.runs
    joints = ((one.other[-1] + after.other[0]) / 2 for one, after in pairwise(runs))
    found: list[tuple[int, float]] = []
    for run, (start, end) in zip(
        runs, pairwise([0, *joints, alignment.other_duration]), strict=True
    ):
        first = bisect_left(times, run.reference[0] - _INSTANT_REACH)
        last = bisect_right(times, run.reference[-1] + _INSTANT_REACH)
        placed = ((index, _placed(run, times[index])) for index in range(first, last))
        new = [(index, max(t, 0.0)) for index, t in placed if start - _SAME_INSTANT <= t <= end]
        while found and new and new[0][1] - found[-1][1] < _SAME_INSTANT:
            found.pop()  # Both sides of a jump have the instant at which it is made.
        found += new
    return found


def _placed(run: Run, time: float) -> float:
    """Beyond its ends a run goes on at its mean tempo."""
    inside = min(max(time, run.reference[0]), run.reference[-1])
    slope = (run.other[-1] - run.other[0]) / (run.reference[-1] - run.reference[0])
    return run.to_other(inside)[0] + slope * (time - inside)


def _fitted_spans(alignment: Alignment, levels: list[list[float]]) -> list[_Span]:
    """The runs, with their ends moved to the boundaries that they nearly meet.

    Players repeat and cut at boundaries, and without this each jump would leave a sliver.
    """
    spans = [
        _Span(e, e.reference[0], e.reference[-1], e.other[0], e.other[-1]) for e in alignment.runs
    ]
    for span in spans:
        first, last = (_nearest(levels, time) for time in (span.first, span.last))
        if first < last and span.end - span.start > 2 * _NEAR:
            span.first, span.last = first, last
            span.start = max(_placed(span.run, first), 0)
            span.end = min(_placed(span.run, last), alignment.other_duration)
    for before, after in pairwise(spans):
        if after.start - before.end > _LONGEST_ENDING:
            continue
        if jump := _jump_between_boundaries(before, after, levels):
            before.last, after.first = jump
            after.start = _placed(after.run, after.first)
        before.end = after.start = min(max(after.start, before.start), after.end)
    if spans[0].first == 0 and spans[0].start < _NEAR:
        spans[0].start = 0.0
    closing, duration = spans[-1], alignment.other_duration
    if max(alignment.reference_duration - closing.last, duration - closing.end) < _NEAR:
        closing.end = duration
    return spans


def _near(boundaries: list[float], time: float, reach: float) -> list[float]:
    found = boundaries[
        bisect_left(boundaries, time - reach) : bisect_right(boundaries, time + reach)
    ]
    return sorted(found, key=lambda each: abs(each - time))


def _nearest(levels: list[list[float]], time: float) -> float:
    ends = sorted(each for level in levels for each in level[:1] + level[-1:])
    near = [each for level in levels for each in _near(level, time, _NEAR)]
    return [*near, *_near(ends[:1] + ends[-1:], time, _LONGEST_RING), time][0]


def _jump_between_boundaries(
    before: _Span, after: _Span, levels: list[list[float]]
) -> tuple[float, float] | None:
    """Where two parts begin or end alike, a jump may be found early or late in both runs."""
    for level in levels:
        lasts = _near(level, before.run.reference[-1], _ALIKE)
        for last, first in product(lasts, _near(level, after.run.reference[0], _ALIKE)):
            agree = abs(_placed(before.run, last) - _placed(after.run, first)) < _AGREEMENT
            if agree and last != first and before.first < last and first < after.last:
                return last, first
    return None


def _within(span: _Span, sections: Sequence[Section]) -> Iterator[Playing]:
    for index, section in enumerate(sections):
        covered = min(section.end, span.last) - max(section.start, span.first)
        if covered > 0 and (end := span.place(section.end)) > (start := span.place(section.start)):
            yield Playing(index, start, end, covered, span.run.semitones)


def _is_one(before: Playing, after: Playing, sections: Sequence[Section], level: str) -> bool:
    """Whether the two sides of a jump are one part with a cut or a small repeat in it."""
    one, other = sections[before.index], sections[after.index]
    if level == "pieces":
        return before.index == after.index
    shares = before.covered / one.duration + after.covered / other.duration
    return family(one.label) == family(other.label) and shares < 1.5


def _transposed_key(key: str, semitones: int) -> str:
    """The mode stays as it was written: "F# minor", "F#m" or "F#:min"."""
    if semitones % 12 == 0 or not (found := _KEY.fullmatch(key)):
        return key
    letter, sign, mode, minor = found.groups("")
    pitch = _TONICS.index(letter.upper()) + _SIGNS.get(sign, 0) + semitones
    tonic = (_MINOR_TONICS if minor or letter.islower() else _TONICS)[pitch % 12]
    return (tonic.lower() if letter.islower() else tonic) + mode
