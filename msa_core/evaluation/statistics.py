"""Student's t over the songs of a corpus, at the 5 % level (Peiszer et al., section 4.4)."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from scipy.special import stdtr, stdtrit

CONFIDENCE = 0.95


@dataclass(frozen=True)
class Interval:
    """A mean of `count` values and its 95 % confidence interval, which one value does not have."""

    mean: float
    low: float
    high: float
    count: int

    @property
    def margin(self) -> float:
        return (self.high - self.low) / 2


@dataclass(frozen=True)
class PairedTest:
    """The mean song-by-song difference, and the two-sided p-value of its being zero."""

    difference: Interval
    p_value: float


def mean_interval(values: Iterable[float]) -> Interval:
    """The mean of the values that are defined, with its confidence interval."""
    known = np.array([value for value in values if not math.isnan(value)])
    count = len(known)
    mean = float(known.mean()) if count else math.nan
    if count < 2:
        return Interval(mean, math.nan, math.nan, count)
    margin = float(_critical_t(count) * known.std(ddof=1) / math.sqrt(count))
    return Interval(mean, mean - margin, mean + margin, count)


def summarise(songs: Sequence[Mapping[str, float]]) -> dict[str, Interval]:
    """Each measure's mean and interval over the songs that have it."""
    keys = dict.fromkeys(key for scores in songs for key in scores)
    return {key: mean_interval(scores.get(key, math.nan) for scores in songs) for key in keys}


def paired_test(first: Sequence[float], second: Sequence[float]) -> PairedTest:
    """Student's paired t-test of `first` minus `second`, which hold one score a song."""
    difference = mean_interval(one - other for one, other in zip(first, second, strict=True))
    if difference.count < 2:
        return PairedTest(difference, math.nan)
    if difference.margin == 0:
        return PairedTest(difference, float(difference.mean == 0))
    t = abs(difference.mean) / difference.margin * _critical_t(difference.count)
    return PairedTest(difference, float(2 * stdtr(difference.count - 1, -t)))


def _critical_t(count: int) -> float:
    return float(stdtrit(count - 1, (1 + CONFIDENCE) / 2))
