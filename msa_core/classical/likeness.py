"""How alike the frames of a movement are, and what follows from that for each frame and lag."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from msa_core.arrays import Floats, Ints, along_diagonals, moving_average, unit_rows
from msa_core.features.harmony import Harmony
from msa_core.nn import sigmoid

RUN = 8  # frames that are compared at once, at one tempo
SHORTEST_LAG = 12
_KEY_FRAMES, _KEY_SHARE = 54, 0.6  # without most of its key, one chord is less like the next
_BASS_WEIGHT = 0.6
_LAG_STEP = 1.02
_REPEATED, _DOUBT = 0.52, 0.05  # the likeness of two runs that are the same music


@dataclass(frozen=True, eq=False)
class Likeness:
    """Unit vectors a frame. `chords` is (frames, 2, 12), and can be transposed; `notes` cannot."""

    chords: Floats
    notes: Floats

    @classmethod
    def of(cls, harmony: Harmony) -> "Likeness":
        chords = _without_key(np.hstack([harmony.treble, _BASS_WEIGHT * harmony.bass]))
        notes = unit_rows(np.hstack([0.6 * chords, _without_key(unit_rows(harmony.notes))]))
        return cls(chords.reshape(-1, 2, 12), notes)

    def __len__(self) -> int:
        return len(self.notes)

    @cached_property
    def frames(self) -> Floats:
        """(frames, frames), in the same key and register."""
        return np.asarray(self.notes @ self.notes.T)

    @cached_property
    def runs(self) -> Floats:
        """The mean of `frames` over the `RUN` cells down the diagonal from each."""
        return along_diagonals(self.frames, RUN)[RUN:, RUN:]

    @cached_property
    def lags(self) -> Ints:
        """In frames, up to half the length, in steps that grow with the lag."""
        count = np.log(max(len(self) / 2 / SHORTEST_LAG, 1)) / np.log(_LAG_STEP) + 2
        return np.unique(np.round(SHORTEST_LAG * _LAG_STEP ** np.arange(count)).astype(int))

    @cached_property
    def repeated(self) -> Floats:
        """(frames, lags): the chance that the run at a frame comes again about so much later."""
        count, reach = len(self), self.lags[-1] + 1
        wide = np.zeros((count + 1, count + reach), np.float32)
        wide[RUN // 2 : count, RUN // 2 : count] = self.runs[: -RUN // 2, : -RUN // 2]
        by_lag = wide.ravel()[: count * (count + reach + 1)].reshape(count, -1)[:, :reach]
        best = np.pad(np.maximum.reduceat(by_lag, self.lags, axis=1), ((0, 0), (1, 1)))
        best = np.maximum(np.maximum(best[:, :-2], best[:, 2:]) - 0.03, best[:, 1:-1])
        best[: RUN // 2] = best[RUN // 2 : RUN // 2 + 1]
        return sigmoid((best - _REPEATED) / _DOUBT)

    @cached_property
    def played_twice(self) -> Floats:
        """(frames, lags): the share of the span of that length from each frame that is repeated."""
        totals = np.pad(self.repeated.cumsum(axis=0), ((1, 0), (0, 0)))
        ends = np.minimum(np.arange(len(self))[:, None] + self.lags, len(self))
        return np.asarray((np.take_along_axis(totals, ends, axis=0) - totals[:-1]) / self.lags)


def _without_key(values: Floats) -> Floats:
    return np.asarray(unit_rows(values - _KEY_SHARE * moving_average(values, _KEY_FRAMES)), "f4")
