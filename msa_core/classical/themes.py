"""The themes of an exposition, and the same cuts in its recapitulation.

An exposition is cut wherever some theme is likely to begin, and the cuts are named afterwards. So
two performances are cut alike even where it is a toss-up which cut starts the second theme.
"""

import numpy as np

from msa_core.arrays import Floats
from msa_core.classical.alignment import Path
from msa_core.classical.movement import SECTION, Span, cue_peaks, frames, peak_near
from msa_core.classical.pointing import nearby
from msa_core.naming import THEMES
from msa_core.nn import sigmoid

SHORTEST_THEME = frames(4)

_FIRST, _TRANSITION, _SECOND, _CLOSING = THEMES
_PRESENT = {_TRANSITION: 0.8, _SECOND: 1.0, _CLOSING: 0.8}  # how often an exposition has each
_APART = frames(5.2)
_CUE_BIAS, _LEAST_CUT, _LEAST_NAME = 1.0, 0.35, 0.03


def exposition_themes(chances: dict[str, Floats], cues: Floats, start: int, end: int) -> list[Span]:
    """From the `chances` that each later theme starts at a frame, and the logits of any start."""
    places = np.arange(len(cues))
    inside = (places >= start + SHORTEST_THEME) & (places < end - SHORTEST_THEME)
    likely = {
        name: nearby(each * inside / max(each[inside].sum(), 1e-6))
        for name, each in chances.items()
    }
    worths = inside * (
        sum(_PRESENT[name] * likely[name] for name in likely) + sigmoid(cues + _CUE_BIAS)
    )
    peaks = [each for each in cue_peaks(worths, _APART).tolist() if inside[each]]
    cuts = sorted(each for each in peaks if each == peaks[0] or worths[each] > _LEAST_CUT)
    names = {start: _FIRST}
    if cuts:
        second = max(cuts, key=likely[_SECOND].__getitem__)
        index, names[second] = cuts.index(second), _SECOND
        for name, side in ((_TRANSITION, cuts[:index]), (_CLOSING, cuts[index + 1 :])):
            if side and likely[name][best := max(side, key=likely[name].__getitem__)] > _LEAST_NAME:
                names[best] = name
    themes: list[Span] = []
    for number, frame in enumerate([start, *cuts]):
        name = names.get(frame) or themes[-1].name
        themes.append(Span(frame, name, name if frame in names else f"{name}, part {number}"))
    return themes


def returned_themes(
    themes: list[Span], path: Path, cues: Floats, start: int, end: int
) -> list[Span]:
    """The exposition's cuts between `start` and `end`. Where it is rewritten, the cues decide."""
    result = [themes[0]._replace(start=start)]
    for index, theme in enumerate(themes[1:], start=1):
        low, high = result[-1].start + SHORTEST_THEME, end - (len(themes) - index) * SHORTEST_THEME
        if low > high:
            continue
        nearest = int(np.abs(path.rows - theme.start - 1).argmin())
        distance = int(theme.start - path.rows[nearest])
        frame = int(np.clip(path.columns[nearest] + distance, low, high))
        frame = peak_near(cues[:, SECTION], frame, min(2 + abs(distance), frames(8)))
        result.append(theme._replace(start=int(np.clip(frame, low, high))))
    return result
