"""Beat-synchronous features. Silence is left out."""

from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from msa_core.arrays import Floats, Ints, moving_average, percentile, standardised, unit_rows
from msa_core.features.banks import COMMON_MEL_BANDS, MEL_BANDS
from msa_core.features.beats import BeatGrid
from msa_core.features.chroma import BASS, TREBLE, bass_chroma, pitch_peaks
from msa_core.features.levels import log_power, relative
from msa_core.features.pooling import pooled
from msa_core.features.recording import Features
from msa_core.features.silence import frame_power
from msa_core.features.timbre import cosine_basis
from msa_core.segmenters.learned.stored_settings import FeatureSettings

REGISTERS = ("bass", "low", "middle", "high")
BASS_WEIGHT = 0.7  # of the bass in a chord, against the treble

_LEAD = 0.03  # a beat's window opens this early, so that it holds its own attack
_LEAST_VARIATION = 0.08
_FREE_RUBATO = 0.025
_TEMPO_BEATS, _HELD_TEMPO = 8, 1.04
_REGISTER_EDGES = (0, 3, 8, 18, COMMON_MEL_BANDS)
_CEPSTRUM = cosine_basis(COMMON_MEL_BANDS, np.arange(14)).astype(np.float32)
_STEADY_SHARE, _STEADY_BEATS = 0.85, 9  # texture is what is left without most of the mean spectrum
_BANDS_A_GROUP = 3
_MODULATION_FRAMES = (1, 3, 9, 27)  # smoothings, whose differences pass about 12, 4 and 1.3 Hz
_SLOW_BEATS, _SLOW_COMPONENTS = 16, 6
_TOP_BANDS = slice(COMMON_MEL_BANDS + 1, MEL_BANDS - 5)  # 4 to 7.5 kHz
_TOP_FLOOR_DB = -35  # a file that ends at 4 kHz stays far below it, and so varies little


@dataclass(frozen=True, eq=False)
class BeatFeatures:
    """Every array has one row a beat.

    `harmony` and `sound` hold unit vectors whose dot products are similarities; `sound` and
    `levels` are empty for ready-made chroma. `loudness` is in natural-log units of power, and
    `singing` a probability. `settings` are those of the model which is to read them.
    """

    times: Floats
    period: float
    steady: bool
    rubato: float
    loudness: Floats
    singing: Floats
    harmony: dict[str, Floats]
    sound: dict[str, Floats]
    levels: dict[str, Floats]
    settings: FeatureSettings

    def __len__(self) -> int:
        return len(self.times)

    def rows(self, beats: slice | Ints) -> "BeatFeatures":
        def cut(arrays: dict[str, Floats]) -> dict[str, Floats]:
            return {name: values[beats] for name, values in arrays.items()}

        return replace(
            self,
            times=self.times[beats],
            loudness=self.loudness[beats],
            singing=self.singing[beats],
            harmony=cut(self.harmony),
            sound=cut(self.sound),
            levels=cut(self.levels),
        )

    @property
    def varies(self) -> bool:
        """False for a held tone or noise, where standardised features would only magnify chance."""
        values = self.levels.get("level", self.harmony["chroma"])
        return len(self) > 8 and moving_average(values, 4).std(axis=0).max() > _LEAST_VARIATION

    @property
    def unsure(self) -> bool:
        """Whether a repeat may have gained or lost a beat, as in free playing."""
        return self.settings.slips and (not self.steady or self.rubato > _FREE_RUBATO)

    @property
    def fits_whole(self) -> bool:
        """Whether to compare every beat with all others, as a distant recapitulation needs."""
        return len(self) <= self.settings.longest_whole

    def nearest(self, times: Floats) -> Ints:
        """The beat nearest to each time."""
        return np.searchsorted((self.times[1:] + self.times[:-1]) / 2, times)


def grid_for(features: Features, tracked: BeatGrid, settings: FeatureSettings) -> BeatGrid:
    """The beats that a model with these settings is given.

    One that learnt on a tracker of one tempo keeps that tracker's beats where the tempo holds and
    `tracked` counts it at another metrical level, which corrects nothing.
    """
    if (
        not (settings.keeps_one_tempo and features.pulse.steady)
        or features.known_beats
        or len(tracked.times) <= 2 * _TEMPO_BEATS
    ):
        return tracked
    spans = tracked.times[_TEMPO_BEATS:] - tracked.times[:-_TEMPO_BEATS]
    quick, slow = percentile(spans, 10), percentile(spans, 90)
    other_level = abs(np.log2(tracked.period / features.pulse.period)) > 0.8
    return features.pulse if other_level and slow / quick < _HELD_TEMPO else tracked


def beat_features(
    features: Features, grid: BeatGrid, spans: list[tuple[float, float]], settings: FeatureSettings
) -> BeatFeatures:
    """The features of the beats that lie mostly inside the sounding `spans`, with no singing."""
    middles = (grid.times[:-1] + grid.times[1:]) / 2
    kept = np.searchsorted(np.ravel(spans), middles) % 2 == 1

    def patches(values: Floats, parts: int) -> Floats:
        """(beats, parts, dimensions)"""
        means = pooled(values, features.frame_rate, grid.subdivided(parts) - _LEAD)
        return np.asarray(means.reshape(len(kept), parts, values.shape[1])[kept])

    sound: dict[str, Floats] = {}
    levels: dict[str, Floats] = {}
    treble: Floats
    bass: Floats
    if features.has_audio:
        pitch = patches(pitch_peaks(features), 2)
        treble = pitch @ TREBLE
        bass = patches(bass_chroma(features), 2) if settings.low_bass else pitch @ BASS
        power = features.band("mel")[:, :COMMON_MEL_BANDS]
        mel = patches(log_power(power, floor_db=-40), 4)
        spectrum = mel.mean(axis=1)
        steady = _STEADY_SHARE * moving_average(spectrum, _STEADY_BEATS)
        depths = standardised(np.sqrt(patches(_modulation(power), 1)[:, 0].clip(0)))
        sound = {
            "texture": _directions(mel - steady[:, None]),
            "pitch": _directions(pitch),
            "timbre": unit_rows(standardised(spectrum @ _CEPSTRUM)),
            "dynamics": unit_rows(depths),
            "slow": _slow_components(np.hstack([standardised(spectrum), depths])),
        }
        before = np.concatenate([mel[:1, 0], mel[:-1, -1]])
        levels = {
            "level": _by_register(spectrum),
            "attack": _by_register(mel[:, 0] - before),
            "top": patches(_top_level(features.band("mel")), 1)[:, 0],
            "downbeat": grid.downbeat[:-1][kept, None].astype(np.float32),
        }
    else:
        treble, bass = (patches(np.sqrt(features.band(name)), 2) for name in ("chroma", "bass"))
    halves = np.concatenate([_profiles(treble), BASS_WEIGHT * _profiles(bass)], axis=2)
    harmony = {
        "chroma": _profiles(treble.mean(axis=1)),
        "bass": _profiles(bass.mean(axis=1)),
        "chords": _directions(halves),
    }
    loudness = np.log(patches(frame_power(features)[:, None], 1)[:, 0, 0] + 1e-3)
    times = grid.times[:-1][kept]
    return BeatFeatures(
        times=times,
        period=grid.period,
        steady=grid.steady,
        rubato=grid.rubato,
        loudness=loudness,
        singing=np.zeros(len(times), np.float32),
        harmony=harmony,
        sound=sound,
        levels=levels,
        settings=settings,
    )


def with_singing(beats: BeatFeatures, probability: Floats, rate: float) -> BeatFeatures:
    """The same beats with the mean of a curve of `rate` values a second over each."""
    ends = np.minimum(np.r_[beats.times[1:], np.inf], beats.times + 2 * beats.period)
    edges = np.column_stack([beats.times, ends]).ravel()
    means = pooled(probability[:, None], rate, edges)[::2, 0]
    return replace(beats, singing=means.astype(np.float32))


def section_means(values: Floats, sections: Ints) -> Floats:
    """The mean row in each of (sections, 2) half-open spans of rows."""
    spans = sections.tolist()
    return np.array([values[low:high].sum(axis=0) / (high - low) for low, high in spans])


def _directions(patches: Floats) -> Floats:
    """Each beat's patch as a unit vector from the recording's mean patch."""
    flat = patches.reshape(len(patches), patches.shape[1] * patches.shape[2])
    return unit_rows(flat - flat.sum(axis=0) / max(len(flat), 1))


def _profiles(classes: Floats) -> Floats:
    """Pitch-class profiles whose dot product is their correlation, in any key."""
    return unit_rows(classes - classes.mean(axis=-1, keepdims=True))


def _by_register(bands: Floats) -> Floats:
    sums = np.add.reduceat(bands, _REGISTER_EDGES[:-1], axis=1)
    return np.asarray(sums / np.diff(_REGISTER_EDGES), np.float32)


def _modulation(power: Floats) -> Floats:
    """The power of each band's quick, middling and slow variation, (frames, bands * 3).

    It is a short form of the dynamic features of Peeters and Rodet, section 2.
    """
    groups = power.reshape(len(power), COMMON_MEL_BANDS // _BANDS_A_GROUP, _BANDS_A_GROUP)
    loudness = np.sqrt(np.sqrt(relative(groups.sum(axis=2))))
    smooth = [moving_average(loudness, frames) for frames in _MODULATION_FRAMES]
    return np.hstack([(slower - quicker) ** 2 for quicker, slower in pairwise(smooth)])


def _slow_components(values: Floats) -> Floats:
    """Unit vectors in the few directions in which the sound differs from section to section."""
    smooth = moving_average(values, _SLOW_BEATS).astype(float)
    directions = np.linalg.eigh(smooth.T @ smooth)[1][:, -_SLOW_COMPONENTS:]
    return unit_rows(values @ directions.astype(values.dtype))


def _top_level(mel: Floats) -> Floats:
    """The level of cymbals, breath and distortion, (frames, 1)."""
    usual = mel[:, :COMMON_MEL_BANDS].mean(dtype=float) if len(mel) else 0
    floor = np.float32(max(usual * 10 ** (_TOP_FLOOR_DB / 10), 1e-30))
    return np.asarray(np.log1p(mel[:, _TOP_BANDS].mean(axis=1, keepdims=True) / floor))
