"""A rondo: the opening returns as it was, at least twice."""

from itertools import pairwise

import numpy as np

from msa_core.classical.alignment import Path
from msa_core.classical.movement import Movement, Reading, Span, cue_peaks, frames, peak_near
from msa_core.classical.repeats import Repeat
from msa_core.classical.returns import OPENING, SHORTEST_PART, Returns

_LIKE_OPENING, _MOST_RETURNS = 0.5, 16
_LEAST_RETURN, _MOST_LOST = 2.5, 4.0  # of an alignment's gain
_MERE_MOTTO, _LONGEST_REFRAIN = 0.05, 0.3  # of the movement
_NEW_ENDING = frames(3), frames(6)  # a return often closes anew: how much later, give or take


def read_rondo(movement: Movement, repeats: list[Repeat]) -> Reading | None:
    count = len(movement)
    if count < 5 * SHORTEST_PART:
        return None
    paths = _returns(movement)
    late = [each for each in paths if each.columns[0] > 0.2 * count]
    if not late or len(spans := _refrains(movement, repeats, paths, late)) < 2:
        return None
    parts = [
        Span(at, name, group)
        for low, high in spans
        for at, name, group in ((low, "refrain", "refrain"), (high, "episode", ""))
    ]
    tail = parts.pop().start
    parts += [Span(tail, "coda", "coda")] * (count - tail > 1.5 * SHORTEST_PART)
    episodes = [later[0] - earlier[1] for earlier, later in pairwise(spans)]
    gains = [
        max((e.gains.sum() for e in paths if low - 3 <= e.columns[0] < high), default=0)
        for low, high in spans[1:]
    ]
    evidence = {
        "length": np.log(count / 400),
        "refrains": min(len(spans), 4) - 2,
        "three refrains": float(len(spans) > 2),
        "refrain's share": sum(end - start for start, end in spans) / count * 3,
        "shortest episode": np.log(min(episodes) / 50),
        "longest episode": max(episodes) / count * 3,
        "two full returns": 3 * min(sorted([0, *gains])[-2] / 10, 1),
        "full return after the first episode": 3 * min(gains[0] / 10, 1) * (len(spans) > 2),
        "last refrain": spans[-1][1] / count * 2,
        "longest repeat": max((e.length for e in repeats), default=0) / count * 5,
    }
    return Reading(tuple(parts), evidence, far_fetched=spans[0][1] < _MERE_MOTTO * count)


def _returns(movement: Movement) -> list[Path]:
    """From the opening to each place where it is heard again, in order."""
    returns = Returns(movement, [])
    openings, paths = returns.openings(), []
    for peak in np.sort(cue_peaks(openings, OPENING // 2)[:_MOST_RETURNS]):
        if openings[peak] > _LIKE_OPENING and peak > SHORTEST_PART:
            paths.append(
                _unbroken(returns.path(peak - 3 + int(returns.gains[peak - 3 : peak + 2].argmax())))
            )
    return [each for each in paths if each.gains.sum() > _LEAST_RETURN]


def _unbroken(path: Path) -> Path:
    """Up to its first long mismatch. It could go on across two episodes to the next refrain."""
    totals = path.gains.cumsum()
    lost = np.maximum.accumulate(totals) - totals > _MOST_LOST
    return path.part(slice(int(totals[: lost.argmax() or None].argmax()) + 1))


def _refrains(
    movement: Movement, repeats: list[Repeat], paths: list[Path], late: list[Path]
) -> list[list[int]]:
    """The first is as long as its longest return. One that ends between repeat signs fills them."""
    cues, (later, reach) = movement.starts, _NEW_ENDING
    length = min(max(int(each.rows[-1]) for each in late), int(_LONGEST_REFRAIN * len(movement)))
    found = [(0, length), *((e.column_at(0), e.column_at(min(length, e.rows[-1]))) for e in paths)]
    spans: list[list[int]] = []
    for low, high in found:
        start = peak_near(cues, low, 2) if spans else 0
        end = max(peak_near(cues, high + later, reach), start + SHORTEST_PART // 2)
        for each in repeats:
            if each.start - 3 <= start < each.end - SHORTEST_PART // 2 and high < each.end + reach:
                start, end = min(start, each.start), each.end
        if spans and start < spans[-1][1] + SHORTEST_PART:
            spans[-1][1] = max(spans[-1][1], end)
        else:
            spans.append([start, end])
    return spans
