"""Variants of a training example: ones that repeat less exactly, as played music does, and
collages of its sections in the plain forms that pop corpora lack.

They are made on the bands, not the audio, so each costs a small part of an extraction.
"""

from collections import defaultdict
from collections.abc import Callable, Sequence

import numpy as np
from scipy.ndimage import gaussian_filter
from scipy.signal import lfilter

from msa_core.arrays import Floats, Ints, moving_average
from msa_core.features.banks import PITCHES, hertz, mel_edges
from msa_core.features.recording import Features
from msa_core.results.structure import SILENCE, Section
from msa_core.training.noise import wander

_SHORTEST, _LONGEST = 7.0, 50.0
_EXACT_SHARE = 0.5

_OCTAVES = {
    "mel": np.log2(mel_edges()[1:-1]),
    "pitch": np.log2(hertz(PITCHES.astype(float))),
    "low": np.full(12, 6.5),
}
_RUBATO_SHARE, _MODULATING_SHARE, _LOOPED_SHARE = 0.2, 0.3, 0.3


def augmented(
    features: Features, edges: Floats, beats: Floats, random: np.random.Generator
) -> tuple[Features, Callable[[Floats], Floats]]:
    """A variant of the features, and the map from the old times to its times.

    `edges` are those of the annotated sections, and `beats` the tracked ones, in seconds.
    """
    rate, frames = features.frame_rate, features.frames
    names = _OCTAVES if features.has_audio else features.bands
    bands = {name: values for name, values in features.bands.items() if name in names}
    if features.has_audio and random.random() < _LOOPED_SHARE:
        bands = _over_one_loop(bands, beats * rate, random)
    elif random.random() < _MODULATING_SHARE:
        bands = _modulating(bands, np.round(edges * rate).astype(int), random)
    # Only the tracker of audio follows a tempo that changes.
    rubato = features.has_audio and random.random() < _RUBATO_SHARE
    pace = np.exp(
        random.uniform(-0.3, 0.3)
        + random.uniform(0, 0.03) * wander(random, frames, 10 * rate)  # tempo drift
        + random.uniform(0, 0.06) * wander(random, frames, 0.3 * rate)  # loose timing
        + rubato * random.uniform(0.05, 0.2) * wander(random, frames, 2 * rate)
    )
    moved = np.r_[0, np.cumsum(pace, dtype=float)]
    source = np.interp(np.arange(int(moved[-1])), moved[:-1], np.arange(frames))
    bands = {name: _resampled(values, source) for name, values in bands.items()}
    bands = (_remixed if features.has_audio else _blurred)(bands, rate, random)

    def new_times(times: Floats) -> Floats:
        return np.asarray(np.interp(times * rate, np.arange(frames + 1), moved) / rate)

    bands = {name: values.astype(np.float32) for name, values in bands.items()}
    return Features(moved[-1] / rate, rate, bands), new_times


def _over_one_loop(
    bands: dict[str, Floats], beats: Floats, random: np.random.Generator
) -> dict[str, Floats]:
    """With a few bars' chords all the way through, as in hip-hop: only the sound marks the form."""
    length = int(random.choice([8, 16, 16, 32]))
    if len(beats) < 4 * length:
        return bands
    first = random.integers(length, len(beats) - 2 * length)
    frames, order = np.arange(len(bands["mel"])), np.arange(len(beats))
    places = first + (np.interp(frames, beats, order) - first) % length
    source = np.interp(places, order, beats).astype(int).clip(max=frames[-1])
    power = bands["mel"].mean(axis=1, keepdims=True)
    level = np.minimum(moving_average(power, 100), 4 * power)  # so that a break stays a break
    gain = np.sqrt(level / (level.mean() + 1e-20))
    kept = {"mel": random.uniform(0.5, 1), "pitch": random.uniform(0.03, 0.3), "low": 0.02}
    return {
        name: kept[name] * values + (1 - kept[name]) * gain * values[source]
        for name, values in bands.items()
    }


def _modulating(
    bands: dict[str, Floats], edges: Ints, random: np.random.Generator
) -> dict[str, Floats]:
    """With a run of the later sections in another key, as in a recapitulation."""
    first = random.integers(len(edges) // 3, len(edges) - 1)
    frames = slice(
        edges[first], edges[random.integers(first + 1, len(edges) + 3).clip(max=len(edges) - 1)]
    )
    semitones = int(random.choice([-5, -5, 5, 5, -4, -3, -2, -1, 1, 2, 3, 4, 6]))
    moved = {name: values.copy() for name, values in bands.items()}
    for name in moved.keys() - {"mel"}:
        moved[name][frames] = np.roll(bands[name][frames], semitones, axis=1)
    return moved


def _resampled(values: Floats, source: Floats) -> Floats:
    low = source.astype(int)
    share = (source - low).astype(np.float32)[:, None]
    return np.asarray((1 - share) * values[low] + share * values[np.minimum(low + 1, low[-1])])


def _stray_order(random: np.random.Generator, frames: int, rate: float) -> Floats:
    """Frame numbers that jump elsewhere every second or so: like material that never repeats."""
    step = max(1, round(rate * random.uniform(0.4, 1.5)))
    jumps = np.repeat(random.integers(frames, size=frames // step + 1), step)[:frames]
    return np.asarray((jumps + np.arange(frames)) % frames)


def _blurred(
    bands: dict[str, Floats], rate: float, random: np.random.Generator
) -> dict[str, Floats]:
    """Chroma with some stray notes."""
    order = _stray_order(random, len(bands["chroma"]), rate).astype(int)
    amount = random.uniform(0, 0.5)
    return {
        name: values + amount * np.minimum(values[order], 2 * values.max(axis=1, keepdims=True))
        for name, values in bands.items()
    }


def _remixed(
    bands: dict[str, Floats], rate: float, random: np.random.Generator
) -> dict[str, Floats]:
    """Band power with a voice, a changing balance, reverberation, noise and compression."""
    frames = len(bands["mel"])
    order = _stray_order(random, frames, rate).astype(int)
    level = moving_average(bands["mel"].mean(axis=1), round(2 * rate))
    singing = wander(random, frames, 1.5 * rate) > -0.6
    voice = random.uniform(0.1, 1.5) * singing * level / (level[order] + 0.1 * level.mean() + 1e-20)
    balance = np.stack([wander(random, frames, 15 * rate) for _ in range(4)], axis=1)
    balance *= random.uniform(0.1, 0.6)
    decay, wet = np.exp(-1 / (rate * random.uniform(0.05, 0.3))), random.uniform(0, 0.6)
    squeeze = (level / (level.mean() + 1e-20) + 0.02) ** -random.uniform(0, 0.6)
    flutter, hiss = random.uniform(0.1, 0.6), 10 ** random.uniform(-6, -4)
    mixed = {}
    for name, power in bands.items():
        octaves = _OCTAVES[name]
        sung = np.exp(-0.5 * ((octaves - 9.8) / 1.3) ** 2) * (octaves > 7.5)
        registers = np.exp(-0.5 * (octaves - np.array([[6.5], [8.3], [10], [11.8]])) ** 2)
        grain = 4 * gaussian_filter(random.standard_normal(power.shape, np.float32), (3, 0.5))
        power = power + np.outer(voice, sung) * power[order]
        power *= np.exp(balance @ registers + flutter * grain)
        power += wet * lfilter([1 - decay], [1, -decay], power, axis=0)
        mixed[name] = power * squeeze[:, None] + hiss * power.mean()
    return mixed


def random_form(random: np.random.Generator, parts: int) -> list[int]:
    """Each part once, or a short cycle of parts over and over; perhaps with one section changed."""
    if random.random() < 0.3:
        form = random.permutation(parts)[:5].tolist()
    else:
        cycle = random.integers(parts, size=random.integers(1, 5)).tolist()
        form = (cycle * 7)[: random.integers(3, 8)]
    if random.random() < 0.4:
        form[random.integers(len(form))] = int(random.integers(parts))
    return list(form)


def collage(
    features: Features, sections: Sequence[Section], random: np.random.Generator
) -> tuple[Features, Floats, list[Section]] | None:
    """The features and edges of a new form, and the `sections` that it is made of.

    None if the example has no usable section.
    """
    parts = defaultdict(list)
    for section in sections:
        if section.label != SILENCE and _SHORTEST <= section.duration <= _LONGEST:
            parts[section.label].append(section)
    if not parts:
        return None
    exact = random.random() < _EXACT_SHARE
    families = []
    for part in parts.values():
        model = part[random.integers(len(part))]
        alike = [other for other in part if abs(other.duration / model.duration - 1) < 0.05]
        families.append([model] if exact else alike)
    form, rate = random_form(random, len(families)), features.frame_rate
    chosen = [
        families[part][form[:place].count(part) % len(families[part])]
        for place, part in enumerate(form)
    ]
    frames = [np.arange(round(each.start * rate), round(each.end * rate)) for each in chosen]
    order = np.concatenate(frames).clip(max=features.frames - 1)
    bands = {name: values[order] for name, values in features.bands.items()}
    edges = np.cumsum([0, *map(len, frames)]) / rate
    return Features(float(edges[-1]), rate, bands), edges, chosen
