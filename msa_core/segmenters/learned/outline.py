"""Where the sections and phrases lie, before anything is known of what they are."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from msa_core.arrays import Bools, Floats, Ints
from msa_core.segmenters.learned.borders import LONGEST, cuts_within
from msa_core.segmenters.learned.network import BLOCKS, SECTIONS, Weights, sigmoid
from msa_core.segmenters.learned.settings import Settings
from msa_core.segmenters.learned.views import Views

# Added to the log-odds of a boundary, which are low because one boundary spreads over some beats
_USUAL_GAIN = 1.0
_DETAIL_RANGE = 10.0
_PHRASE_GAIN = 3.0
_CANDIDATE_GAIN = 2.0
_UNLIKELY = -4.0
_PRIOR_WEIGHT = 0.35
_SHORTEST_PHRASE = 2.0
_LONG_PHRASE, _OVERLONG_COST = 20, 0.6  # beats, and the price of each one more


@dataclass(frozen=True, eq=False)
class Outline:
    """`edges` run from 0 to the duration. `sounding` is false for the sections that are silence.

    The sounding ones each have a half-open span of `beats` and `cuts`, the log-odds of their start.
    """

    edges: Floats
    sounding: Bools
    beats: Ints
    cuts: Floats


@dataclass(frozen=True, eq=False)
class Evidence:
    """A recording's beats, its sounding spans and the (beats, 2) log-odds of a boundary."""

    views: Views
    spans: Sequence[tuple[float, float]]
    duration: float
    odds: Floats

    def boundaries(
        self, lengths: Weights, settings: Settings, candidates: Sequence[float] = ()
    ) -> list[float]:
        """The inner boundaries: the edges of silence, and the best cuts between them."""
        gains = self._tempered(SECTIONS) + _USUAL_GAIN + _DETAIL_RANGE * (settings.detail - 0.5)
        times = self.views.times.copy()
        suggested = self.views.nearest(np.array(candidates))
        for beat, time in zip(suggested, candidates, strict=True):
            if abs(times[beat] - time) <= self.views.period:
                gains[beat] += _CANDIDATE_GAIN
                times[beat] = time
        prior, shortest = self._prior(lengths), settings.minimum_length
        found = {edge for span in self.spans for edge in span}
        for start, end in self.spans:
            found.update(cuts_within(start, end, gains, times, prior, shortest=shortest))
        return sorted(found - {0, self.duration})

    def phrase_boundaries(self, start: float, end: float, lengths: Weights) -> list[float]:
        """The cuts inside one section, into phrases of about half a section's usual length."""
        beats = np.arange(LONGEST + 1)
        prior = 2 * self._prior(lengths)[np.minimum(2 * beats, LONGEST)]
        prior -= _OVERLONG_COST * np.maximum(beats - _LONG_PHRASE, 0)
        gains, times = self._tempered(BLOCKS) + _PHRASE_GAIN, self.views.times
        return cuts_within(start, end, gains, times, prior, shortest=_SHORTEST_PHRASE)

    def outline(self, boundaries: Sequence[float]) -> Outline:
        edges = np.array([0, *boundaries, self.duration])
        starts, ends = np.array(self.spans).T
        heard = [
            np.sum(ends.clip(low, high) - starts.clip(low, high)) for low, high in pairwise(edges)
        ]
        sounding = np.array(heard) >= np.minimum(np.diff(edges) / 2, 2.0)
        middles = self.views.times + self.views.period / 2
        firsts = np.searchsorted(middles, edges[:-1][sounding]).clip(max=len(middles) - 1)
        lasts = np.maximum(np.searchsorted(middles, edges[1:][sounding]), firsts + 1)
        cuts = np.where(firsts > 0, self.odds[firsts, SECTIONS].clip(-5, 3), 0)
        return Outline(edges, sounding, np.column_stack([firsts, lasts]), cuts)

    def confidences(self, outline: Outline) -> tuple[float, ...]:
        """The chance of a boundary within a beat of each inner edge; 1 beside silence."""
        chances = np.convolve(sigmoid(self.odds[:, SECTIONS]), np.ones(3))[1:-1].clip(0, 1)
        nearby = chances[self.views.nearest(outline.edges[1:-1])]
        return tuple(
            np.where(outline.sounding[1:] & outline.sounding[:-1], nearby, 1).round(3).tolist()
        )

    def _tempered(self, output: int) -> Floats:
        """The odds with the lowest drawn together, so that more detail can always be had."""
        odds = self.odds[:, output]
        return np.asarray(
            np.maximum(odds, _UNLIKELY) - 0.5 * np.log1p(np.maximum(_UNLIKELY - odds, 0))
        )

    def _prior(self, lengths: Weights) -> Floats:
        return _PRIOR_WEIGHT * lengths["steady" if self.views.steady else "free"]
