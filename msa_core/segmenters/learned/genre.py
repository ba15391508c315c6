"""Whether a piece is a song, with verses and choruses, and whether it is classical music."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from msa_core.arrays import median, moving_average, percentile
from msa_core.features.harmony import Harmony
from msa_core.features.recording import Features
from msa_core.models import Models, Part
from msa_core.segmenters.learned.beat_features import REGISTERS, BeatFeatures
from msa_core.segmenters.learned.decoding import Decoder
from msa_core.segmenters.learned.singing import presence

# Popular music keeps its time and its level. These two lie on the line that parts it from
# classical playing: the rubato at no range of loudness, and the range that halves it.
_FREE_RUBATO, _HALVING_RANGE = 0.08, 0.75
_QUIET, _LOUD = 20, 90  # percentiles
_WIDEST_RANGE = 2.1  # so that no range makes up for a metronome
_BAR = 4
_MAYBE_CLASSICAL, _LIKELY_CLASSICAL, _SURELY_CLASSICAL = -1.5, 0.5, 3.5  # logits
# Popular music has no sonata forms, but it has refrains and goes round the same chords.
_LEAST_LOGITS = {"sonata": _MAYBE_CLASSICAL, "variations": -0.5, "rondo": 0.5, "minuet": 0.5}
_SEQUENCED, _MOSTLY_REPEATED = 0.003, 0.55  # of rubato, and of the evidence for letters
_PHRASE = 16  # beats
_CLICK_DRIFT, _FREE_DRIFT, _DRIFT_GAIN = 0.004, 0.009, 1.0  # two shares of the tempo, and logits
_SAME_CHORD, _HELD_SHARE = 0.9, 0.7
_PARTIALS = slice(42, None)  # of the "pitch" bank, from 620 Hz
_SUNG_DOUBT = 3.0  # in logits: most sung music is popular, however gently it is played
_ANY_MUSIC = ("auto", "song", "letters")  # of the styles


@dataclass(frozen=True, eq=False)
class GenreModel:
    """The weight of each of the `genre_clues`."""

    PART: ClassVar[str] = "genre"

    weights: Mapping[str, float]

    @classmethod
    def from_part(cls, part: Part) -> "GenreModel":
        return cls({name: float(w) for name, w in part.parameters["weights"].items()})

    def part(self, trained_on: dict[str, int]) -> Part:
        return Part({"weights": self.weights}, trained_on)


def is_song(beats: BeatFeatures) -> bool:
    """False only where nobody sings and the playing is free. Ready-made chroma cannot tell."""
    if not beats.settings.tells_songs or not beats.sound or presence(beats) > 0.5:
        return True
    halvings = _loudness_range(beats) / _HALVING_RANGE
    return beats.steady and bool(beats.rubato * 2**halvings < _FREE_RUBATO)


def is_uneven_pop(features: Features, decoder: Decoder, models: Models) -> bool:
    """Whether music whose beat is too uneven for `is_song` sounds like popular music all the same.

    Breaks and changes of tempo make an electronic piece seem as freely played as a sonata.
    """
    beats = decoder.beats
    if not (decoder.stored.trusts_genre and beats.steady) or is_song(beats):
        return False
    return _logit(features, beats, models) < _MAYBE_CLASSICAL


def is_borne_out(
    kind: str, evidence: Mapping[str, float], logit: float, beats: BeatFeatures
) -> bool:
    """Whether a reading as classical music stands, given the `classical_logit`."""
    drift = _tempo_drift(beats)
    logit += _DRIFT_GAIN * (drift > _FREE_DRIFT)
    if kind in _LEAST_LOGITS:
        return logit > _LEAST_LOGITS[kind]
    # A steady piece is a popular one, unless it has an art song's melody or repeat signs.
    has_signs = kind == "song" or evidence["repeated"] > _MOSTLY_REPEATED
    least = _LIKELY_CLASSICAL if has_signs else _SURELY_CLASSICAL
    is_played = drift > _FREE_DRIFT or (drift > _CLICK_DRIFT and beats.rubato > _SEQUENCED)
    return not is_song(beats) or (logit > least and is_played)


def _tempo_drift(beats: BeatFeatures) -> float:
    """The usual change of tempo from phrase to phrase. A band has little, and a click none."""
    changes = np.abs(np.diff(np.log(np.diff(beats.times[::_PHRASE]))))
    return float(median(changes)) if len(changes) else np.inf


def _is_drone(harmony: Harmony) -> bool:
    """Whether the harmony mostly stands still for a second and more."""
    kept = np.sum(harmony.treble[3:] * harmony.treble[:-3], axis=1)
    return bool(np.sum(kept > _SAME_CHORD) > _HELD_SHARE * len(kept))


def classical_logit(
    features: Features, harmony: Harmony, decoder: Decoder, style: str, models: Models
) -> float | None:
    """Infinite if the `style` says so, and None where classical form is not worth looking for."""
    if not features.has_audio:
        return None
    if style not in _ANY_MUSIC:
        return np.inf
    logit = _logit(features, decoder.beats, models)
    may_be = decoder.stored.names_classical_form and logit > _MAYBE_CLASSICAL
    return logit if may_be and not _is_drone(harmony) else None


def _logit(features: Features, beats: BeatFeatures, models: Models) -> float:
    clues, weights = genre_clues(features, beats), models.get(GenreModel).weights
    return sum(weights[name] * clues[name] for name in weights) - _SUNG_DOUBT * presence(beats)


def genre_clues(features: Features, beats: BeatFeatures) -> dict[str, float]:
    """How freely a piece is played, and how much it has of bass and drums; all below 3.7 kHz."""
    levels, partials = beats.levels["level"], features.band("pitch")[::3, _PARTIALS]
    totals = partials.mean(axis=1, keepdims=True)
    heard = totals[:, 0] > 1e-3 * totals.mean()
    # Drums fill the gaps between the partials.
    flatness = np.log(partials[heard] / totals[heard] + 1e-4).mean(axis=1)
    usual, most = (percentile(flatness, each) if heard.any() else 0 for each in (50, 95))
    clues = {
        "any piece": 3.0,
        "rubato": np.log(np.clip(beats.rubato, 0.004, 0.05) / 0.02) if beats.steady else 1.0,
        "range of loudness": 2 * (_loudness_range(beats) - 1.2),
        "usual noise": usual + 1.5,
        "most noise": 3 * (most + 0.7),
    }
    for index, name in enumerate(REGISTERS):
        clues[f"{name} level"] = levels[:, index].mean() - levels.mean()
    return {name: float(value) for name, value in clues.items()}


def _loudness_range(beats: BeatFeatures) -> float:
    bars = np.log(moving_average(np.exp(beats.loudness), _BAR))
    return min(float(percentile(bars, _LOUD) - percentile(bars, _QUIET)), _WIDEST_RANGE)
