"""What a user already knows of a piece (the experiments of Paulus and Klapuri, section III-C)."""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass
from itertools import pairwise
from math import isfinite
from typing import SupportsFloat

from msa_core.errors import MsaError
from msa_core.results.structure import Boundary

Times = Iterable[SupportsFloat | Boundary]


@dataclass(frozen=True, init=False)
class Hints:
    """Times are inner boundaries in seconds, rising.

    `candidates` may become boundaries, beside those that the method finds. `boundaries`, if given,
    are the result's boundaries exactly. `groups` has one label for each section between them.
    `pieces` are the starts of an album's tracks, with or without the first, and `titles` has one
    label for each of those. Alone, `titles` name the pieces and give their number. Each may
    be given as a list or a one-dimensional array, and is kept as a tuple.
    """

    candidates: tuple[float, ...]
    boundaries: tuple[float, ...] | None
    groups: tuple[str, ...] | None
    pieces: tuple[float, ...] | None
    titles: tuple[str, ...] | None

    def __init__(
        self,
        candidates: Times | None = (),
        boundaries: Times | None = None,
        groups: Iterable[object] | None = None,
        pieces: Times | None = None,
        titles: Iterable[object] | None = None,
    ) -> None:
        vars(self).update(
            candidates=() if candidates is None else _seconds("candidates", candidates),
            boundaries=None if boundaries is None else _seconds("boundaries", boundaries),
            groups=None if groups is None else _labels("groups", groups, "section"),
            pieces=None if pieces is None else _seconds("pieces", pieces),
            titles=None if titles is None else _labels("titles", titles, "piece"),
        )


def _seconds(name: str, times: Times) -> tuple[float, ...]:
    if not isinstance(times, str | bytes) and getattr(times, "ndim", 1) == 1:
        with suppress(TypeError, ValueError):
            return tuple(each.time if isinstance(each, Boundary) else float(each) for each in times)
    raise MsaError(f"{name} must be a list or a one-dimensional array of times in seconds")


def _labels(name: str, labels: Iterable[object], of: str) -> tuple[str, ...]:
    if not isinstance(labels, Iterable) or getattr(labels, "ndim", 1) != 1:
        raise MsaError(f"{name} must be a list or a one-dimensional array, with one label a {of}")
    return tuple(map(str, labels))


def check_hints(hints: Hints, duration: float) -> None:
    """Raise `MsaError` unless the hints fit each other and audio of this duration."""
    if hints.pieces is not None or hints.titles is not None:
        raise MsaError("this method takes a recording as one piece; 'segmenter' takes track starts")
    if hints.candidates and hints.boundaries is not None:
        raise MsaError(
            "give candidates or boundaries, not both: given boundaries are all there are"
        )
    _check_times("candidate", hints.candidates, duration)
    _check_times("boundary", hints.boundaries or (), duration)
    if hints.groups is None:
        return
    if hints.boundaries is None:
        raise MsaError("groups need the boundaries between their sections as well")
    if len(hints.groups) != len(hints.boundaries) + 1:
        raise MsaError(
            f"{len(hints.boundaries)} boundaries make {len(hints.boundaries) + 1} sections, "
            f"but {len(hints.groups)} group labels were given"
        )


def check_starts(hints: Hints, duration: float) -> None:
    """Raise `MsaError` unless the pieces and their titles fit each other and this duration."""
    starts = hints.pieces or ()
    _check_times("track start", starts[starts[:1] == (0,) :], duration)
    if hints.pieces is not None and hints.titles is not None and len(hints.titles) != len(starts):
        raise MsaError(f"{len(starts)} track starts need as many titles, not {len(hints.titles)}")


def _check_times(kind: str, times: tuple[float, ...], duration: float) -> None:
    for time in times:
        if not (isfinite(time) and 0 < time < duration):
            raise MsaError(
                f"the {kind} at {time:g} s is not inside the audio, which lasts {duration:g} s"
            )
    for earlier, later in pairwise(times):
        if later <= earlier:
            raise MsaError(f"{kind} times must rise, but {later:g} s follows {earlier:g} s")
