"""From the logits of a boundary at each beat to the best sections and phrases."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np

from msa_core.arrays import Bools, Floats, Ints, either_side
from msa_core.nn import sigmoid, softmax
from msa_core.segmenters.learned.bar_lines import NO_BAR_LINES, BarLines
from msa_core.segmenters.learned.beat_features import BeatFeatures, section_means
from msa_core.segmenters.learned.network import BLOCKS, NAMES, SECTIONS
from msa_core.segmenters.learned.settings import Settings
from msa_core.segmenters.learned.singing import presence
from msa_core.segmenters.learned.stored_settings import DecoderSettings

LONGEST = 192  # beats that the length prior covers; longer sections cost what this length does

_BIASES = np.arange(-6, 8, 1 / 3)  # that are tried, for more or fewer sections
_NAME_BEATS = 8
_DETAIL_RANGE = 10.0  # of the bias, where the detail moves that
_DETAIL_OCTAVES = 3.0  # by which the number of sections doubles, from no detail to all
_MOST_OCTAVES = np.log2(3)
_CANDIDATE_GAIN = 2.0
_ENDS_AT_ONCE = 16
_UNLIKELY = -4.0
_SHORTEST_PHRASE = 2.0
_LONG_PHRASE = 20  # beats


@dataclass(frozen=True, eq=False)
class Outline:
    """`edges` run from 0 to the duration. `sounding` is false for the sections that are silence.

    The sounding ones each have a half-open span of `beats`, the logit of their start, and the
    boundary networks' chances of their `names`.
    """

    edges: Floats
    sounding: Bools
    beats: Ints
    start_logits: Floats
    names: Floats


@dataclass(frozen=True, eq=False)
class Decoder:
    """A recording's beats, its sounding spans and the network's (beats, outputs) logits.

    `lengths` and `stored` are the model's length priors and settings.
    """

    beats: BeatFeatures
    spans: Sequence[tuple[float, float]]
    duration: float
    logits: Floats
    lengths: Mapping[str, Floats]
    stored: DecoderSettings
    bar_lines: BarLines = NO_BAR_LINES

    def choices(self, settings: Settings, candidates: Sequence[float] = ()) -> list[list[float]]:
        """The best boundaries within the sound at each bias."""
        own, times = self._tempered(self._section_logits), self.beats.times.copy()
        gains = self.bar_lines.drawn_in(own)
        suggested = self.beats.nearest(np.array(candidates))
        for beat, time in zip(suggested, candidates, strict=True):
            if abs(times[beat] - time) <= self.beats.period:
                gains[beat] = max(gains[beat], own[beat]) + _CANDIDATE_GAIN
                times[beat] = time
        prior, shortest = self.prior, settings.minimum_length
        biases = _BIASES
        if not self.stored.detail_by_count:
            biases = np.array([self.stored.bias + _DETAIL_RANGE * (settings.detail - 0.5)])
        choices: list[list[float]] = [[] for _ in biases]
        for span in self.spans:
            found = _boundaries_within(span, gains[:, None] + biases, times, prior, shortest)
            choices = [earlier + later for earlier, later in zip(choices, found, strict=True)]
        return choices

    def chosen(self, choices: list[list[float]], detail: float) -> list[float]:
        """The inner boundaries: the edges of silence, and the choice that suits the detail."""
        chosen = choices[self._choice(choices, detail) if len(choices) > 1 else 0]
        return sorted({*chosen, *np.ravel(self.spans).tolist()} - {0, self.duration})

    def _choice(self, choices: list[list[float]], detail: float) -> int:
        """Of the boundaries at each bias, those whose number suits the detail."""
        counts = np.array([len(each) + len(self.spans) for each in choices])
        usual = self._usual(counts)
        octaves = np.log2(counts / counts[usual])
        misses = np.abs(octaves - _DETAIL_OCTAVES * (detail - 0.5))
        misses[np.abs(octaves) > _MOST_OCTAVES] = np.inf
        return int(np.lexsort((np.abs(np.arange(len(counts)) - usual), misses))[0])

    def _usual(self, counts: Ints) -> int:
        """The default's bias: the usual one, or higher if that finds too few."""
        expected = sigmoid(self._section_logits).sum()
        enough = counts - len(self.spans) >= np.floor(self.stored.fewest_share * expected)
        enough &= self.stored.bias - 1e-6 < _BIASES
        enough[-1] = True
        return int(np.argmax(enough))

    def phrase_boundaries(self, start: float, end: float) -> list[float]:
        """The boundaries inside one section, of phrases about half its usual length."""
        if not self.stored.cuts_phrases:
            return []
        sizes = np.arange(LONGEST + 1)
        prior = 2 * self.prior[np.minimum(2 * sizes, LONGEST)]
        prior -= self.stored.overlong_cost * np.maximum(sizes - _LONG_PHRASE, 0)
        gains = self.bar_lines.drawn_in(self._tempered(self.logits[:, BLOCKS]))[:, None]
        gains, times = gains + self.stored.phrase_gain, self.beats.times
        return _boundaries_within((start, end), gains, times, prior, _SHORTEST_PHRASE)[0]

    def outline(self, boundaries: Sequence[float]) -> Outline:
        edges = np.array([0, *boundaries, self.duration])
        starts, ends = np.array(self.spans).T
        heard = [
            np.sum(ends.clip(low, high) - starts.clip(low, high)) for low, high in pairwise(edges)
        ]
        sounding = np.array(heard) >= np.minimum(np.diff(edges) / 2, 2.0)
        middles = self.beats.times + self.beats.period / 2
        firsts = np.searchsorted(middles, edges[:-1][sounding]).clip(max=len(middles) - 1)
        lasts = np.maximum(np.searchsorted(middles, edges[1:][sounding]), firsts + 1)
        # A section that was moved to a bar line is compared with the others where it was heard.
        sources = np.r_[0, self.bar_lines.sources(self._section_logits)[1:], len(middles)]
        firsts, lasts = sources[firsts], np.maximum(sources[lasts], sources[firsts] + 1)
        start_logits = np.where(firsts > 0, self.logits[firsts, SECTIONS].clip(-5, 3), 0)
        sections = np.column_stack([firsts, lasts])
        names = section_means(softmax(self.logits[:, NAMES]), sections)
        return Outline(edges, sounding, sections, start_logits, names)

    @property
    def chances(self) -> Floats:
        """Of a boundary on each beat."""
        return sigmoid(self.logits[:, SECTIONS])

    @property
    def nearby_chances(self) -> Floats:
        """Of a boundary within a beat of each."""
        return np.convolve(self.chances, np.ones(3))[1:-1].clip(0, 1)

    @property
    def curve(self) -> tuple[tuple[float, float], ...]:
        """Each beat's time and chance, and a chance of 0 at the edges of the sound."""
        edges = np.array(self.spans) - (self.beats.period / 2, 0)  # a beat may open early
        points = dict.fromkeys(edges.ravel().clip(0).tolist(), 0.0)
        points |= zip(
            self.beats.times.tolist(), self.chances.astype(float).round(4).tolist(), strict=True
        )
        return tuple(sorted(points.items()))

    def confidences(self, outline: Outline) -> tuple[float, ...]:
        """The chance of a boundary within a beat of each inner edge; 1 beside silence."""
        nearby = self.nearby_chances[self.beats.nearest(outline.edges[1:-1])]
        return tuple(
            np.where(outline.sounding[1:] & outline.sounding[:-1], nearby, 1).round(3).tolist()
        )

    @cached_property
    def _section_logits(self) -> Floats:
        before, after = either_side(softmax(self.logits[:, NAMES]), _NAME_BEATS)
        change = np.abs(after - before).sum(axis=1) / 2
        sung = self.stored.name_change_gain * change + self.stored.sung_bias
        return np.asarray(self.logits[:, SECTIONS] + presence(self.beats) * sung)

    @staticmethod
    def _tempered(logits: Floats) -> Floats:
        """The logits with the lowest drawn together, so that more detail can always be had."""
        return np.asarray(
            np.maximum(logits, _UNLIKELY) - 0.5 * np.log1p(np.maximum(_UNLIKELY - logits, 0))
        )

    @property
    def prior(self) -> Floats:
        """The score of a section by its length in beats."""
        is_strict = self.beats.steady and not self.beats.unsure
        return self.stored.prior_weight * self.lengths["steady" if is_strict else "free"]


def best_starts(
    gains: Floats, times: Floats, length_scores: Floats, *, shortest: float
) -> list[list[int]]:
    """For each column of `gains`, the first beats of the sections with the most, starting with 0.

    A boundary at beat k earns gains[k], and a section of n beats earns length_scores[n]. `times`
    has one more entry, the end. No section is under `shortest` seconds unless the whole is.
    """
    count, columns = len(gains), np.arange(gains.shape[1])
    earned = np.vstack([gains, np.zeros(len(columns))]).T
    latest = np.searchsorted(times, times - max(shortest, 1e-6), side="right")
    totals = np.full(earned.shape, -np.inf)
    totals[:, 0] = 0
    previous = np.zeros(earned.shape, int)
    # All starts up to `far` make a section of the longest kind, so it stands for their best.
    far, origins = 0, np.tile(np.arange(count + 1), (len(columns), 1))
    first = int(np.searchsorted(latest, 1))
    while first <= count:
        # No section that ends at one of these can start at another, so they are solved at once.
        ends = slice(first, min(int(latest.searchsorted(first, "right")), first + _ENDS_AT_ONCE))
        if (nearer := min(first - LONGEST, latest[first] - 1)) > far:
            best = columns, far + totals[:, far : nearer + 1].argmax(axis=1)
            far, totals[:, nearer], origins[:, nearer] = nearer, totals[best], origins[best]
        places = np.arange(far, latest[ends][-1])
        scores = length_scores.take(np.arange(first, ends.stop)[:, None] - places, mode="clip")
        scores[places >= latest[ends, None]] = -np.inf
        options = totals[:, None, far : far + len(places)] + scores
        chosen = options.argmax(axis=2)
        totals[:, ends] = (
            options[columns[:, None], np.arange(len(scores)), chosen] + earned[:, ends]
        )
        previous[:, ends] = origins[columns[:, None], far + chosen]
        first = ends.stop
    paths = []
    for back in previous:
        starts = [int(back[count])]
        while starts[-1]:
            starts.append(int(back[starts[-1]]))
        paths.append(starts[::-1])
    return paths


def _boundaries_within(
    span: tuple[float, float], gains: Floats, times: Floats, lengths: Floats, shortest: float
) -> list[list[float]]:
    """For each column of `gains`, the times of the best boundaries strictly inside the span."""
    start, end = span
    # The beat that the span starts on may fall a little to either side of its start.
    low = max(int(np.searchsorted(times, start + 0.25)) - 1, 0)
    high = int(np.searchsorted(times, end - 0.25))
    if high - low < 2:
        return [[] for _ in gains.T]
    edges = np.r_[start, times[low + 1 : high], end]
    paths = best_starts(gains[low:high], edges, lengths, shortest=shortest)
    return [edges[starts[1:]].tolist() for starts in paths]
