"""The spans that a user means by "chorus", "verse 2", "singing" or "1:05-1:30"."""

import re
from collections.abc import Iterable, Sequence

from msa_core.drawing.lanes import by_name, family
from msa_core.errors import MsaError
from msa_core.results import Section, Structure

Choice = str | Section | tuple[float, float]

SINGING = "singing"
_TIME = r"\d+(?::[0-5]?\d){0,2}(?:\.\d+)?"
_SPAN = re.compile(rf"({_TIME}) ?[-\N{{EN DASH}}] ?({_TIME})?")


def regions_meant(
    choice: Choice, structure: Structure, singing: Sequence[Section], duration: float
) -> list[Section]:
    """At least one, in the order of time. The form's names come before those of other levels."""
    if not isinstance(choice, str):
        try:
            start, end = map(
                float, (choice.start, choice.end) if isinstance(choice, Section) else choice
            )
        except (TypeError, ValueError):
            raise MsaError(f"a part is a name, or a start and an end, not {choice!r}") from None
        return [_span(start, end, duration)]
    levels = (structure.form, structure.named_sections, structure.sections, structure.phrases)
    for level in (*levels, structure.pieces, singing):
        if found := [each for each in level if is_called(each, choice)]:
            return [_span(each.start, each.end, duration, each.label) for each in found]
    if times := _SPAN.fullmatch(" ".join(choice.split())):
        return [_span(_seconds(times[1]), _seconds(times[2]) if times[2] else duration, duration)]
    if _plain(choice) == SINGING:
        raise MsaError("found no singing in the recording")
    parts = structure.form or by_name(structure.sections, structure.names)
    known = dict.fromkeys(each.label for each in parts)
    raise MsaError(
        f"there is no part '{choice}'; give {SINGING}, a span such as 1:05-1:30, "
        f"or one of {', '.join(known)}"
    )


def listed(*texts: str) -> list[str]:
    """The parts in "intro, verse 2, chorus"."""
    return [each.strip() for text in texts for each in text.strip(", ").split(",")]


def merged(regions: Iterable[Section], gap: float = 0.0) -> tuple[tuple[float, float], ...]:
    """Sorted and disjoint spans that cover the regions, and any `gap` between them or less."""
    spans: list[tuple[float, float]] = []
    for each in sorted(regions, key=lambda region: region.start):
        if spans and each.start <= spans[-1][1] + gap:
            spans[-1] = spans[-1][0], max(spans[-1][1], each.end)
        else:
            spans.append((each.start, each.end))
    return tuple(spans)


def is_called(region: Section, name: str) -> bool:
    """Whether `name` is its label, with or without its number, whatever the case and spaces."""
    return _plain(name) in (_plain(region.label), _plain(family(region.label)))


def _plain(name: str) -> str:
    return re.sub(r"[\s_]", "", name.casefold())


def _seconds(text: str) -> float:
    return sum(float(part) * 60**place for place, part in enumerate(reversed(text.split(":"))))


def _span(start: float, end: float, duration: float, label: str = "") -> Section:
    name = label or f"{start:g}-{end:g}"
    if not 0 <= start < end:
        raise MsaError(f"the span {name} must end after it starts, at 0 s or later")
    if start >= duration:
        raise MsaError(f"{name} lies beyond the end of the audio, which lasts {duration:g} s")
    return Section(start, min(end, duration), name)
