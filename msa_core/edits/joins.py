"""How well the music would run on, if it jumped from one beat to another.

A jump goes unheard if what led up to both beats is alike, or what follows them is.
"""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from msa_core.arrays import (
    TINY,
    Bools,
    Floats,
    Ints,
    along_diagonals,
    moving_average,
    moving_median,
)
from msa_core.features.banks import COMMON_MEL_BANDS, COMMON_VOICE_BANDS, unpacked
from msa_core.features.beats import FIXED_PERIOD
from msa_core.features.chroma import BASS, TREBLE, pitch_peaks
from msa_core.features.levels import log_power
from msa_core.features.pooling import pooled
from msa_core.features.recording import Features
from msa_core.features.silence import sounding_spans
from msa_core.results import Beats, Structure, Voice
from msa_core.threads import one_blas_thread

OUT_OF_STEP = "it loses the place in the bar"
CUTS_SINGING = "it cuts into a sung line"
UNLIKE = "its two sides sound unlike"

_LEAD = 0.03  # seconds: a beat's window holds its own attack
_NEAR_SECONDS, _FAR_BEATS = 2.3, 16  # heard on each side of a beat
_NOTES_SHARE, _CHORDS_SHARE = 0.45, 0.35  # of the distance between beats; the rest is timbre
_LEAST_SPREAD = 0.03  # of a beat's power, so that music which never changes is alike throughout
_GOOD_SCORE = 0.5
_FREE_RUBATO = 0.025  # beyond this the bar lines are too unsure to bind a jump
_SUNG, _SUNG_SECONDS = 0.5, 0.2  # a line runs through a beat if it is sung so long on both sides
_SAME_WORDS = 0.42  # the most distance between voices that sing the same
_PHRASE_BARS = 4
_USUAL_WOBBLE, _FAINT_SHARE = 0.01, 0.6  # of a beat's length, and of the usual accent

# In the units of the search, where any jump costs 1
_UNLIKE_COST, _GLARING_COST = 3.0, 28.0  # by its square, as one bad join spoils an edit
_WEAK_COST = 6.0  # for a score that is not good: two fair joins are better than one such
_TEMPO_COST, _WOBBLE_COST, _FAINT_COST = 10.0, 200.0, 5.0
_BROKEN_PHRASE_COST, _FREE_PLACE_COST = 2.0, 0.5
_FAULT_COSTS = {OUT_OF_STEP: 35.0, CUTS_SINGING: 30.0}


@dataclass(frozen=True, eq=False)
class Joins:
    """Matrices whose row is the beat before which a jump leaves, and whose column it enters on.

    `before` and `after` are the distances between what precedes the two, and what follows.
    `sung` says for each beat that a line runs through it. `music` is the span that sounds, and
    `bar` the seconds of a usual bar.
    """

    times: Floats
    sung: Bools
    before: Floats
    after: Floats
    scores: Floats
    costs: Floats
    faults: dict[str, Bools]
    music: tuple[float, float]
    bar: float

    def verdict(self, leaves: int, enters: int) -> tuple[float, str]:
        """A jump's score and fault. It is also good where the music makes such a step elsewhere."""
        elsewhere = np.maximum(self.before[leaves], self.after[enters])
        elsewhere[[leaves, enters]] = 1
        score = round(max(float(self.scores[leaves, enters]), 1 - float(elsewhere.min())), 2)
        faults = [text for text, found in self.faults.items() if found[leaves, enters]]
        return score, faults[0] if faults else UNLIKE * (score < _GOOD_SCORE)

    def nearest(self, time: float) -> int:
        return int(np.abs(self.times - time).argmin())


@one_blas_thread
def rated_joins(features: Features, beats: Beats, structure: Structure, voice: Voice) -> Joins:
    """Needs the "mel", "pitch" and "voice" banks, and some sound. Memory grows as beats squared."""
    spans = sounding_spans(features)
    music = spans[0][0], spans[-1][1]
    times, places = np.array(beats.times), np.array(beats.places)
    if len(times) < 2:
        times = np.arange(music[0], max(music[1], music[0] + 2 * FIXED_PERIOD), FIXED_PERIOD)
        places = np.ones(len(times), int)
    lengths = np.diff(times, append=2 * times[-1] - times[-2])
    period, metre = float(np.median(lengths)), _usual_metre(places)
    is_free = not beats.times or np.median(np.abs(np.diff(np.log(lengths)))) > _FREE_RUBATO / 2

    def distances(values: Floats, parts: int) -> Floats:
        return _distances(_patches(values, features.frame_rate, times, lengths, parts))

    notes = pitch_peaks(features)
    timbre = log_power(features.band("mel")[:, :COMMON_MEL_BANDS], floor_db=-40)
    apart = _NOTES_SHARE * distances(notes, 2) + _CHORDS_SHARE * distances(
        notes @ (TREBLE + BASS), 1
    )
    apart += (1 - _NOTES_SHARE - _CHORDS_SHARE) * distances(timbre - timbre.mean(axis=0), 4)
    before, after = _either_side(apart, max(2, round(_NEAR_SECONDS / period)))
    unlike = 0.75 * np.minimum(before, after) + 0.1 * np.maximum(before, after)
    unlike += 0.15 * np.minimum(*_either_side(apart, _FAR_BEATS))
    scores = (1 - unlike).clip(0, 1)

    other_place = places[:, None] != places
    sung = _sung_through(times, voice)
    cuts = sung[:, None] | sung
    if sung.any():
        words = np.maximum(*_either_side(distances(_voice_detail(features), 4), 2))
        cuts &= words > _SAME_WORDS
    faults = {OUT_OF_STEP: other_place & (not is_free), CUTS_SINGING: cuts}
    tempi = np.log(moving_average(np.minimum(lengths, 2 * period), 8), dtype=np.float32)
    costs = (
        1
        + unlike * (_UNLIKE_COST + _GLARING_COST * unlike)
        + _TEMPO_COST * np.abs(tempi[:, None] - tempi)
    )
    costs += np.float32(_WEAK_COST) * (scores < _GOOD_SCORE)
    costs += np.float32(_FREE_PLACE_COST) * other_place
    costs += np.float32(_BROKEN_PHRASE_COST) * _breaks_phrase(times, structure, metre)
    doubts = _doubts(features, times, lengths) * (not is_free)
    costs += doubts[:, None] + doubts
    for text, found in faults.items():
        costs += np.float32(_FAULT_COSTS[text]) * found
    return Joins(times, sung, before, after, scores, costs, faults, music, metre * period)


def _doubts(features: Features, times: Floats, lengths: Floats) -> Floats:
    """The cost of joining at each beat that may be misplaced: it wobbles, or nothing is struck."""
    wobble = moving_average(np.abs(np.log(lengths / moving_median(lengths, 33))), 6)
    frames = np.arange(features.frames) / features.frame_rate
    accents = moving_average(np.interp(times, frames, features.onsets), 4)
    faint = (1 - accents / (_FAINT_SHARE * np.median(accents) + TINY)).clip(0)
    wobbly = (_WOBBLE_COST * (wobble - _USUAL_WOBBLE)).clip(0, _FAINT_COST)
    return np.asarray(wobbly + _FAINT_COST * faint, np.float32)


def _usual_metre(places: Ints) -> int:
    lengths = np.diff(np.flatnonzero(places == 1))
    return int(np.bincount(lengths).argmax()) if (lengths > 1).any() else 4


def _patches(values: Floats, rate: float, times: Floats, lengths: Floats, parts: int) -> Floats:
    """(beats, parts * dimensions): the means over equal parts of each beat."""
    edges = (times[:, None] + lengths[:, None] * np.arange(parts) / parts).ravel()
    means = pooled(values, rate, np.r_[edges, times[-1] + lengths[-1]] - _LEAD)
    return np.asarray(means.reshape(len(times), -1), np.float32)


def _distances(rows: Floats) -> Floats:
    """Between all rows: 0 for equal ones, and about 1 for unrelated ones."""
    centred = rows - rows.mean(axis=0)
    powers = np.square(centred).sum(axis=1)
    spreads = powers + np.float32(_LEAST_SPREAD * np.square(rows).sum(axis=1).mean() + 1e-9)
    squares = powers[:, None] + powers - 2 * centred @ centred.T
    return np.asarray(squares / (spreads[:, None] + spreads))


def _either_side(distances: Floats, width: int) -> tuple[Floats, Floats]:
    """The means over so many beats before each pair, and from it on. Past the ends they are 1."""
    means = 1 + along_diagonals(distances - 1, width)
    return means[:-width, :-width], means[width:, width:]


def _voice_detail(features: Features) -> Floats:
    """The partials and formants that come and go within a second, as syllables do."""
    levels = log_power(unpacked(features.band("voice")[:, :COMMON_VOICE_BANDS]), floor_db=-30)
    levels -= levels.mean(axis=1, keepdims=True)
    return np.asarray(levels - moving_average(levels, round(features.frame_rate)))


def _sung_through(times: Floats, voice: Voice) -> Bools:
    if not len(voice.times):
        return np.zeros(len(times), bool)
    around = times[:, None] + np.linspace(-_SUNG_SECONDS, _SUNG_SECONDS, 5)
    chances = np.interp(around, voice.times, voice.probability)
    return np.asarray((chances[:, :3].mean(axis=1) > _SUNG) & (chances[:, 2:].mean(axis=1) > _SUNG))


def _breaks_phrase(times: Floats, structure: Structure, metre: int) -> Bools:
    """Whether two beats differ in their place in four bars, from either end of their sections."""
    starts = np.searchsorted(times, [each.start - 2 * _LEAD for each in structure.sections])
    edges = np.unique([0, *starts, len(times)])
    since = np.concatenate([np.arange(stop - first) for first, stop in pairwise(edges)])
    until = np.repeat(np.diff(edges), np.diff(edges)) - since
    since, until = since % (_PHRASE_BARS * metre), until % (_PHRASE_BARS * metre)
    return np.asarray((since[:, None] != since) & (until[:, None] != until))
