"""The sections within a reading's parts, and how alike two of them are."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from msa_core.arrays import Floats, along_diagonals
from msa_core.classical.likeness import RUN
from msa_core.classical.movement import (
    PHRASE,
    SECTION,
    Movement,
    Reading,
    Span,
    cue_peaks,
    frames,
    peak_near,
)
from msa_core.features.chroma import transposed
from msa_core.naming import THEMES
from msa_core.nn import sigmoid

# The logit at which a span is cut further. Those with these names are meant to stay whole.
_LEAST_CUE, _DETAIL_RANGE = -2.2, 14.0
_WHOLE = dict.fromkeys(("theme", "variation", "verse"), 2.0) | dict.fromkeys(THEMES, 0.0)
_WHOLE |= dict.fromkeys(("introduction", "development", "coda"), -1.3)
_MAIN_THEMES = ("first theme", "second theme")
_LITTLE_DETAIL, _LEAST_DETAIL = 0.4, 0.2  # below these go the lesser themes, and then all
_SHORTEST_SECTION, _SHORTEST_PHRASE = frames(9), frames(3)
_LARGEST_SECTION, _NEVER_TOO_LONG, _LONGEST_IN_DETAIL = 0.31, frames(20), frames(14)
_PHRASE_CUE = -2.5
_SAME_LENGTH = 0.15  # the natural logarithm of a ratio
_SAME_MUSIC, _DOUBT = 0.5, 0.05
_OWN_KEY_LEAD = 0.04
_LONGEST_COMPARED = frames(150)


def section_spans(movement: Movement, reading: Reading, detail: float) -> list[Span]:
    """The themes or else the parts, cut further where the cues are clear. Returns are cut alike."""
    spans: Sequence[Span] = (detail >= _LEAST_DETAIL and reading.themes) or reading.parts
    if detail < _LITTLE_DETAIL:
        spans = [each for each in spans if each.name not in THEMES or each.group in _MAIN_THEMES]
    cues, count = movement.cues[:, SECTION], len(movement)
    longest = max(_LARGEST_SECTION * count, _NEVER_TOO_LONG)
    longest = float(np.interp(detail, (0.5, 1), (longest, _LONGEST_IN_DETAIL)))
    apart = round(_SHORTEST_SECTION * 2 ** min(1 - 2 * detail, 0))
    models: dict[str, tuple[int, list[int]]] = {}
    result = []
    for span, end in zip(spans, [*(each.start for each in spans[1:]), count], strict=True):
        if (length := end - span.start) <= 0:
            continue
        cuts = []
        least = _WHOLE.get(span.name, _LEAST_CUE) - _DETAIL_RANGE * (detail - 0.5)
        first_length, offsets = models.get(span.group, (0, []))
        if first_length and abs(np.log(length / first_length)) < _SAME_LENGTH:
            places = [span.start + round(each * length / first_length) for each in offsets]
            cuts = [peak_near(cues, each, 3) for each in places]
        elif not first_length or offsets or span.name not in _WHOLE:
            peaks = span.start + cue_peaks(cues[span.start : end], apart)
            cuts = sorted(peaks[cues[peaks] > least].tolist())
        while long := [e for e in pairwise([span.start, *cuts, end]) if e[1] - e[0] > longest]:
            cuts = sorted([*cuts, best_cut(cues, *long[0])])
        if span.group:
            models.setdefault(span.group, (length, [each - span.start for each in cuts]))
        is_modelled = bool(span.group) and len(cuts) == len(models[span.group][1])
        for index, start in enumerate([span.start, *cuts]):
            result.append(Span(start, span.name, f"{span.group} {index}" if is_modelled else ""))
    return result


def best_cut(cues: Floats, start: int, end: int) -> int:
    """Where to part a span in two. A cut near either end would leave it almost as long."""
    shares = (np.arange(1, end - start) / (end - start)).astype(float)
    return start + 1 + int(np.argmax(cues[start + 1 : end] + 4 * np.log(shares * (1 - shares))))


def phrase_starts(movement: Movement, start: int, end: int) -> list[int]:
    """Those strictly inside a section."""
    cues = movement.cues[:, PHRASE]
    peaks = start + cue_peaks(cues[start:end], _SHORTEST_PHRASE)
    return sorted(peaks[cues[peaks] > _PHRASE_CUE].tolist())


def compared(chords: Floats, one: slice, other: slice) -> tuple[float, int]:
    """The chance that two spans are the same music, and the semitones from one up to the other."""
    first, later = (chords[each][:_LONGEST_COMPARED] for each in (one, other))
    if not (len(first) and len(later)):
        return 0.0, 0
    profile, target = first[:, 0].sum(axis=0), later[:, 0].sum(axis=0)
    likeliest = np.argsort([-np.roll(profile, each) @ target for each in range(12)], kind="stable")
    fits = {}
    for semitones in dict.fromkeys([0, 5, *likeliest[:2].tolist()]):
        block = transposed(first, semitones).reshape(-1, 24) @ later.reshape(-1, 24).T
        fits[semitones] = _fit(block) + _OWN_KEY_LEAD * (semitones == 0)
    best = max(fits, key=fits.__getitem__)
    return float(sigmoid(np.array((fits[best] - _SAME_MUSIC) / _DOUBT))), (best + 5) % 12 - 5


def _fit(block: Floats) -> float:
    """The mean of each run's best match at about its place, in the span where that is worse."""
    if min(block.shape) < RUN // 2:
        return 0.0
    length = RUN if min(block.shape) >= 1.5 * RUN else RUN // 2
    runs = along_diagonals(block, length)[length : 1 - length, length : 1 - length]
    rows, columns = np.ogrid[: len(runs), : runs.shape[1]]
    surplus, slack = runs.shape[1] - len(runs), 2 + 0.04 * max(runs.shape)
    near = (columns - rows > min(surplus, 0) - slack) & (columns - rows < max(surplus, 0) + slack)
    runs = np.where(near, runs, -1)
    return float(min(runs.max(axis=0).mean(), runs.max(axis=1).mean()))
