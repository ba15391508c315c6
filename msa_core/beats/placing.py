"""Beats from the beat logits and a local period, by dynamic programming after Ellis (2007).

The logits are read on a time line on which the expected period is constant. A first pass shows
how the tempo really moves, and how freely; the second holds the beats to that.
"""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from msa_core.arrays import Floats, moving_average, moving_median

_TICKS = 32  # to an expected beat
_STEPS = np.arange(round(1.8 * _TICKS), round(0.6 * _TICKS), -1)
_STRETCHES = np.abs(np.log(_STEPS / _TICKS))
_JITTER = 0.05  # a smaller stretch costs by its square, a larger one in proportion
_COSTS = np.hypot(_STRETCHES, _JITTER) - _JITTER

_LOWEST_LOGIT = -5.0
_BEAT_BONUS = 2.0  # or fewer beats would be better wherever the network is unsure
_FIRST_TIGHTNESS, _FREE_TIGHTNESS, _STEADY_TIGHTNESS = 10.0, 8.0, 80.0
_KNOWN_TIGHTNESS = 30.0
_FEW_BEATS, _MANY_BEATS = 7, 65
_STEADY, _FREE = 0.008, 0.02  # the usual deviation of a bar's tempo from that of many beats
_NOISE = 0.5  # frames: a beat no further than this from an even grid is put on it
_EVEN = np.array([-2, 3, 6, 7, 6, 3, -2]) / 21  # the centre of a parabola fitted to seven beats


def place_beats(logits: Floats, periods: Floats, *, is_known: bool = False) -> Floats:
    """Rising beats, in frames, that span the `logits` and `periods` of all frames.

    A period that `is_known` is kept even where the network hears no beat, or hears more.
    """
    gains = np.maximum(logits, -_BEAT_BONUS if is_known else _LOWEST_LOGIT) + _BEAT_BONUS
    first_tightness = _KNOWN_TIGHTNESS if is_known else _FIRST_TIGHTNESS
    frames = np.arange(len(gains))
    beats = _best_path(gains, periods, np.full(len(gains), first_tightness))
    if len(beats) <= _FEW_BEATS:
        return beats
    lengths, middles = np.diff(beats), (beats[1:] + beats[:-1]) / 2
    bars = moving_average(lengths, 4)
    lasting, passing = moving_median(bars, _MANY_BEATS), moving_median(lengths, _FEW_BEATS)
    deviation = moving_median(np.abs(bars / lasting - 1), _MANY_BEATS)
    steadiness = np.interp(deviation, [_STEADY, _FREE], [1, 0])
    expected = steadiness * lasting + (1 - steadiness) * moving_average(passing, 3)
    tightness = _FREE_TIGHTNESS * (_STEADY_TIGHTNESS / _FREE_TIGHTNESS) ** steadiness
    if is_known:
        expected = np.where(steadiness > 0.5, expected, np.interp(middles, frames, periods))
        tightness = np.maximum(tightness, _KNOWN_TIGHTNESS)
    beats = _best_path(gains, *(np.interp(frames, middles, each) for each in (expected, tightness)))
    return _evened(beats).clip(0, len(gains) - 1)


def _best_path(gains: Floats, periods: Floats, tightness: Floats) -> Floats:
    frames = np.arange(len(gains))
    counts = np.cumsum(_TICKS / periods)
    ticks = np.interp(np.arange(counts[0], counts[-1]), counts, frames)
    gains, tightness = np.interp(ticks, frames, gains), np.interp(ticks, frames, tightness)
    longest, shortest = int(_STEPS[0]), int(_STEPS[-1])
    totals = np.r_[np.full(longest - _TICKS, -np.inf), np.zeros(_TICKS), gains]
    earlier = sliding_window_view(totals, len(_STEPS))
    choices, rows = np.zeros(len(ticks), int), np.arange(shortest)
    # No tick depends on the `shortest` before it, so that many are solved at once.
    for start in range(0, len(ticks), shortest):
        end = min(start + shortest, len(ticks))
        options = earlier[start:end] - tightness[start] * _COSTS
        choices[start:end] = best = options.argmax(axis=1)
        totals[longest + start : longest + end] += options[rows[: end - start], best]
    tick = len(ticks) - _TICKS + int(totals[-_TICKS:].argmax())
    path = []
    while tick >= 0:
        path.append(tick)
        tick -= int(_STEPS[choices[tick]])
    chosen = np.array(path[::-1])
    return np.asarray(np.interp(chosen + _to_peak(gains, chosen), np.arange(len(ticks)), ticks))


def _to_peak(gains: Floats, ticks: Floats) -> Floats:
    """How far each tick is from the top of a parabola through the gains near it; at most one."""
    before, at, after = (gains.take(ticks.astype(int) + by, mode="clip") for by in (-2, 0, 2))
    return np.asarray(((after - before) / np.maximum(2 * at - before - after, 0.5)).clip(-1, 1))


def _evened(beats: Floats) -> Floats:
    if len(beats) < len(_EVEN):
        return beats
    edge = len(_EVEN) // 2
    offsets = np.pad(np.convolve(beats, _EVEN, "valid") - beats[edge:-edge], edge)
    return np.asarray(beats + offsets * np.exp(-0.5 * (offsets / _NOISE) ** 2))
