"""Where the opening returns as it was, and the minuet with trio, in which all of it does."""

from collections.abc import Sequence

import numpy as np

from msa_core.arrays import Floats, Ints
from msa_core.classical.alignment import Alignment, Costs, Path
from msa_core.classical.movement import Movement, Reading, Span, frames, peak_near
from msa_core.classical.repeats import Repeat, played_once

_EVEN_LIKENESS = 0.47
_COSTS = Costs(bend=0.15)
OPENING = frames(6)
SHORTEST_PART = frames(7)
_LEAST_TRIO = 0.12


class Returns:
    """Where the opening is heard again, in the movement without its `repeats`."""

    def __init__(self, movement: Movement, repeats: list[Repeat]) -> None:
        self.movement, self.repeats = movement, repeats
        self.kept = played_once(len(movement), repeats)
        self.cues = movement.starts[self.kept]
        # Backwards, so that the totals of the last row say what follows from each return
        columns = self.kept[::-1]
        self._gains = movement.likeness.frames[np.ix_(columns[len(columns) // 2 :], columns)]
        self._gains -= _EVEN_LIKENESS
        lags = np.arange(len(self._gains))[:, None] + len(columns) // 2 - np.arange(len(columns))
        self._gains[lags < SHORTEST_PART] = -1
        self._alignment = Alignment(self._gains[:, None], _COSTS)
        self.gains: Floats = self._alignment.totals[-4:, 0, ::-1].max(axis=0)

    def __len__(self) -> int:
        return len(self.kept)

    def path(self, column: int) -> Path:
        """The alignment of the opening with the music from that frame."""
        totals, across = self._alignment.totals, len(self) - 1 - column
        row = max(len(totals) - 4, 0) + int(totals[-4:, 0, across].argmax())
        found = self._alignment.path_to(row, 0, across)
        rows, columns = len(totals) - 1 - found.rows, len(self) - 1 - found.columns
        return Path(rows[::-1], found.layers, columns[::-1], found.gains[::-1])

    def openings(self) -> Floats:
        """For each frame, the gain of just the first seconds there."""
        gains = self.movement.likeness.runs[:4].max(axis=0) + np.roll(
            self.movement.likeness.runs[8:12].max(axis=0), -8
        )
        return np.asarray(gains[self.kept] / 2)

    def spans(self, starts: list[tuple[int, str]]) -> tuple[Span, ...]:
        """In the movement's own frames. A part that starts with a repeat has both playings."""
        firsts = {each.again + shift: each.start for each in self.repeats for shift in range(6)}
        places = [int(self.kept[start]) for start, _ in starts]
        placed = {firsts.get(at, at): name for at, (_, name) in zip(places, starts, strict=True)}
        first, *others = (Span(start, name, name) for start, name in sorted(placed.items()))
        return (first._replace(start=0), *others)

    def themes(self, parts: Sequence[Span], cuts: Sequence[int]) -> tuple[Span, ...]:
        """The parts, cut at their repeat signs and at `cuts`. Their likeness will group them."""
        starts = [each.start for each in parts]
        signs = [at for each in self.repeats for at in (each.start, each.again, each.end)]
        for at in (*signs, *cuts):
            starts += [at] * all(abs(at - e) > OPENING // 2 for e in (*starts, len(self.movement)))
        names = [parts[sum(each.start <= at for each in parts) - 1].name for at in sorted(starts)]
        return tuple(Span(at, name, "") for at, name in zip(sorted(starts), names, strict=True))

    def repeated_share(self, start: int, end: int) -> float:
        places: Ints = self.kept[start:end]
        counts = [np.sum((places >= each.again) & (places < each.end)) for each in self.repeats]
        return float(sum(counts) / max(len(places), 1))


def read_minuet(returns: Returns) -> Reading | None:
    """A part, another, and the first again. With no repeat signs this is plain ternary form."""
    count = len(returns)
    if count < 3 * SHORTEST_PART:
        return None
    low, high = int(0.45 * count), count - SHORTEST_PART
    path = returns.path(low + int(returns.gains[low:high].argmax()))
    again = peak_near(returns.cues, path.column_at(0), 2)
    trio = peak_near(returns.cues, int(path.rows[-1]), frames(3))
    if trio < SHORTEST_PART or again - trio < max(SHORTEST_PART, _LEAST_TRIO * count):
        return None
    starts = [(0, "minuet"), (trio, "trio"), (again, "minuet")]
    coda = peak_near(returns.cues, path.column_at(trio), frames(2))
    if count - coda > SHORTEST_PART and coda > again:
        starts.append((coda, "coda"))
    evidence = {
        "length": np.log(min(trio, frames(40)) / frames(25)) * 2,
        "returned": min(path.gains.sum() / trio, 0.3) * 5,
        "returned share": trio / count * 5,
        "coda": (count - coda) / count * 5,
        "repeats in the minuet": 2 * returns.repeated_share(0, trio),
        "repeats in the trio": 2 * returns.repeated_share(trio, again),
        "opening in the trio": 3 * returns.openings()[trio + 4 : again - 8].max(initial=0),
    }
    # The da capo is cut where the minuet is, whether or not it takes the repeats.
    signs = [int(np.searchsorted(returns.kept, each.end)) for each in returns.repeats]
    cuts = [path.column_at(each) for each in signs if SHORTEST_PART < each < trio - SHORTEST_PART]
    cuts = [int(returns.kept[peak_near(returns.cues, each, 2)]) for each in cuts if each < coda]
    parts = returns.spans(starts)
    return Reading(parts, evidence, returns.themes(parts, cuts))
