"""From a recording's bands to its grid of beats."""

from dataclasses import replace
from weakref import WeakKeyDictionary

import numpy as np

from msa_core.arrays import Bools, Floats, median, moving_average
from msa_core.beats.count import Count
from msa_core.beats.downbeats import agreed, beat_notes, chord_changes
from msa_core.beats.known import counted_on
from msa_core.beats.metre import SUREST, UNEVEN_METRES, USUAL_METRES, bar_places, opening_at
from msa_core.beats.network import BeatModel, DecoderSettings, Logits, network_logits
from msa_core.beats.placing import place_beats
from msa_core.beats.steady import straightened
from msa_core.beats.tempo import FAST, local_periods, periods_near
from msa_core.errors import MsaError
from msa_core.features.beats import BeatGrid, fixed_grid
from msa_core.features.recording import Features
from msa_core.features.silence import frame_power
from msa_core.models import ModelChoice, Models
from msa_core.nn import sigmoid
from msa_core.results.beats import Beats
from msa_core.threads import one_blas_thread

_SHORTEST_SECONDS = 3.0
_SHORTEST_PAUSE = 1.5  # seconds
_LOOSEST_TAP = 0.2  # of a beat: a given downbeat so near to one means that one
_KNOWN_CHANCES = 0.85, 0.05  # as sure as the network is of a clear downbeat, and of another beat
_SURE = 0.3
_STRICT, _SEQUENCED = 0.015, 0.007  # the most rubato of a band with a click, and of a machine
_UNKNOWN = Count()

# The segmenter and then the summary ask for the same grid.
_tracked: WeakKeyDictionary[Features, tuple[tuple[BeatModel, Count], BeatGrid]] = (
    WeakKeyDictionary()
)


def beat_grid(features: Features, model: ModelChoice = None, count: Count = _UNKNOWN) -> BeatGrid:
    """The beats of features with the "mel" and "pitch" banks, with their places in the bar.

    The grid keeps to `features.known_beats`, and to what is known of the `count`. Ready-made
    chroma has no bands for the network to hear, and gets `features.pulse`.
    """
    count = count.within(features.duration)
    if features.known_beats and count.tempo:
        raise MsaError("give the beats or a tempo, not both")
    if not features.has_audio:
        if count != _UNKNOWN:
            raise MsaError(
                "a tempo, a bar's length or a downbeat needs audio; for chroma give beats"
            )
        return (
            _known_grid(features, features.known_beats) if features.known_beats else features.pulse
        )
    asked, known = (Models.of(model).get(BeatModel), count), _tracked.get(features)
    if known is None or known[0] != asked:
        known = _tracked[features] = asked, track(features, *asked)
    return known[1]


@one_blas_thread
def track(features: Features, model: BeatModel, count: Count = _UNKNOWN) -> BeatGrid:
    """`beat_grid` with the model at hand."""
    known, is_short = (
        features.known_beats,
        features.frames < _SHORTEST_SECONDS * features.frame_rate,
    )
    if known and (is_short or (known.places and count == _UNKNOWN)):
        return _known_grid(features, known)
    if is_short:
        return fixed_grid(features.frames, features.frame_rate)
    return decode(network_logits(features, model), features, model.decoder, count)


def decode(logits: Logits, features: Features, settings: DecoderSettings, count: Count) -> BeatGrid:
    """The grid for the network's `logits` of these `features`."""
    rate, frames = features.frame_rate, np.arange(features.frames)
    paused = moving_average(frame_power(features), round(rate / 2)) < settings.pause_power
    if settings.whole_bars:
        paused = _lasting(paused, round(_SHORTEST_PAUSE * rate))
    if features.known_beats:
        times = counted_on(features.known_beats, frames[-1] / rate)[0]
        beats = times * rate
    else:
        beats = _placed(logits, paused, rate, settings, count)
        times = np.floor(1000 * beats / rate) / 1000  # the last digits vary with the processor
    heard = ~paused.take(beats.round().astype(int), mode="clip")
    chances = sigmoid(np.interp(beats, frames, logits.beat))
    lengths = np.diff(beats)[heard[1:]]
    is_given = count.tempo or count.downbeat is not None or features.known_beats
    if len(lengths) < 2 or not (is_given or chances[heard].mean() >= settings.weakest_clarity):
        known = features.known_beats
        return _known_grid(features, known) if known else fixed_grid(features.frames, rate)
    downbeat = np.interp(beats, frames, logits.downbeat)
    evidence = downbeat.clip(-SUREST, SUREST)
    if settings.whole_bars:
        notes = beat_notes(features, times)
        evidence = agreed(evidence + settings.chord_weight * chord_changes(notes), notes)
    metres = USUAL_METRES + UNEVEN_METRES * settings.whole_bars
    is_strict = settings.whole_bars and _rubato(lengths) < _STRICT
    metres = (count.beats_per_bar,) if count.beats_per_bar else metres
    places = bar_places(evidence * heard, metres, is_strict=is_strict)
    if count.downbeat is not None:
        places = opening_at(int(np.abs(times - count.downbeat).argmin()), places)
    grid = BeatGrid(
        times=times,
        period=round(float(median(lengths)) / rate, 4),
        clarity=float(chances[heard].mean()),
        steady=True,
        places=places,
        downbeat=sigmoid(downbeat) * heard,
        rubato=_rubato(lengths),
        sure=chances > _SURE if settings.whole_bars and not is_given else None,
    )
    may_double = settings.whole_bars and count == _UNKNOWN and not features.known_beats
    return _doubled(grid) if may_double and _is_halved(grid) else grid


def _is_halved(grid: BeatGrid) -> bool:
    """A machine's slow bars of two are nearly always fast bars of four."""
    in_two = 2 * np.sum(np.diff(np.flatnonzero(grid.places == 1)) == 2) / len(grid.places)
    return bool(in_two > 0.8 and grid.rubato < _SEQUENCED and FAST[0] < 120 / grid.period < FAST[1])


def _doubled(grid: BeatGrid) -> BeatGrid:
    times, places = (
        grid.subdivided(2),
        np.add.outer(2 * grid.places, np.array([-1, 0])).ravel()[:-1],
    )
    downbeat = np.outer(grid.downbeat, [1, 0]).ravel()[:-1]
    sure = None if grid.sure is None else np.repeat(grid.sure, 2)[:-1]
    return replace(
        grid, times=times, period=grid.period / 2, places=places, downbeat=downbeat, sure=sure
    )


def _known_grid(features: Features, beats: Beats) -> BeatGrid:
    times, places = counted_on(beats, (features.frames - 1) / features.frame_rate)
    lengths, downbeat = np.diff(times), np.where(places == 1, *_KNOWN_CHANCES)
    return BeatGrid(times, float(median(lengths)), 1.0, True, places, downbeat, _rubato(lengths))


def _rubato(lengths: Floats) -> float:
    return float(np.abs(np.diff(np.log(lengths))).mean()) if len(lengths) > 1 else 0.0


def _placed(
    logits: Logits, paused: Bools, rate: float, settings: DecoderSettings, count: Count
) -> Floats:
    """The beats, in frames."""
    if count.tempo:
        beats = place_beats(logits.beat, periods_near(count.tempo, logits, rate), is_known=True)
    else:
        beats = place_beats(
            logits.beat, local_periods(logits, paused.astype(float), rate, settings.fast_credit)
        )
    if settings.keeps_grid:
        beats = straightened(beats, logits.beat, paused)
    return beats if count.downbeat is None else _through(count.downbeat * rate, beats, len(paused))


def _through(frame: float, beats: Floats, frames: int) -> Floats:
    """The beats, moved to the off-beats if the given `frame` lies well between two of them."""
    if len(beats) < 2:
        return beats
    around = np.r_[2 * beats[0] - beats[1], beats, 2 * beats[-1] - beats[-2]]
    counts = np.arange(len(around))
    share = float(np.interp(frame, around, counts)) % 1
    if abs(share - 0.5) > 0.5 - _LOOSEST_TAP:
        return beats
    moved = np.interp(counts[:-1] + round(4 * share) / 4, counts, around)
    return np.asarray(moved[(moved > -1) & (moved < frames - 1)].clip(0))


def _lasting(flags: Bools, length: int) -> Bools:
    """The runs of `flags` that are so long: a slow metronome is silent between its beats."""
    cores = moving_average(flags.astype(float), length) > 1 - 1e-6
    return np.asarray(flags & (moving_average(cores.astype(float), length + 2) > 1e-6))
