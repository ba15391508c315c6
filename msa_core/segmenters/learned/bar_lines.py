"""Sections and phrases begin on bar lines."""

from dataclasses import dataclass

import numpy as np

from msa_core.arrays import Floats, Ints

_MOVE_COST = 0.5  # in logits, for each beat by which a boundary moves
_BINDING = 1e3


@dataclass(frozen=True, eq=False)
class BarLines:
    """The rising indices of the beats that open bars, and what a boundary elsewhere costs."""

    openings: Ints
    off_bar_cost: float

    @classmethod
    def among(cls, beats: Floats, bars: Floats, off_bar_cost: float | None) -> "BarLines":
        """From their times. Without a cost, no boundary may lie off the bars."""
        cost = _BINDING if off_bar_cost is None else off_bar_cost
        return cls(np.flatnonzero(np.isin(beats, bars, assume_unique=True)), cost)

    @property
    def is_binding(self) -> bool:
        return self.off_bar_cost == _BINDING

    def drawn_in(self, logits: Floats) -> Floats:
        """The logits of a boundary, where each bar line also stands for the beats nearest to it."""
        drawn = logits - self.off_bar_cost * (len(self.openings) > 1)
        sources = self.sources(logits)
        moved = logits[sources] - _MOVE_COST * np.abs(sources - np.arange(len(logits)))
        drawn[self.openings] = moved[self.openings]
        return drawn

    def sources(self, logits: Floats) -> Ints:
        """For each beat, the one where a boundary on it was heard: itself, but for a bar line."""
        beats = np.arange(len(logits))
        if not self.off_bar_cost or len(self.openings) < 2:
            return beats
        # Halfway between two bar lines, the likelier one wins.
        leaning = np.sign(np.diff(logits[self.openings].round(3))) / 4
        middles = (self.openings[1:] + self.openings[:-1]) / 2 - leaning
        nearest = self.openings[np.searchsorted(middles, beats)]
        order = np.lexsort(((_MOVE_COST * np.abs(beats - nearest) - logits).round(3), nearest))
        beats[self.openings] = order[np.searchsorted(nearest[order], self.openings)]
        return beats


NO_BAR_LINES = BarLines(np.zeros(0, int), 0.0)
