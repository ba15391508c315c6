"""Songs of known form, for the demonstration and for tests.

Each letter of a form is a part with its own chords, melody, bass line, drum pattern and timbre.
Repeats are played again, not copied: every note's loudness varies a little.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from msa_core.arrays import Floats
from msa_core.errors import MsaError
from msa_core.results.structure import SILENCE, Section, Structure

REST = "-"
BEATS_PER_BAR = 4

_EIGHTHS = 2 * BEATS_PER_BAR
_MAJOR_SCALE = (0, 2, 4, 5, 7, 9, 11)
_PROGRESSIONS = (
    (0, 4, 5, 3, 0, 2, 3, 4),
    (3, 3, 0, 0, 1, 5, 4, 0),
    (5, 2, 5, 1, 6, 2, 1, 1),
    (1, 4, 2, 5, 3, 6, 0, 5),
    (4, 1, 3, 2, 4, 0, 6, 3),
)
_PARTIALS = (
    (1.0, 0.3, 0.1),
    (1.0, 0.7, 0.6, 0.5, 0.45, 0.4, 0.3, 0.3, 0.2, 0.2),
    (1.0, 0.0, 0.6, 0.0, 0.4, 0.0, 0.2),
    (0.6, 1.0, 0.1, 0.6),
    (0.7, 0.2, 0.2, 0.2, 0.7, 0.8),
    (1.0,),
    (0.5, 0.6, 1.0, 0.1, 0.0, 0.0, 0.0, 0.4),
)
# Kick, snare and hi-hat over the eighths of a bar. Every pattern marks every beat.
_DRUMS = (
    ("x...x...", "..x...x.", "x.x.x.x."),
    ("x.x.x.x.", "..x...x.", "xxxxxxxx"),
    ("x.x.x.xx", "........", "..x...x."),
    ("x..xx...", "..x...xx", "x.xxx.xx"),
)
_LOUDNESS = (0.7, 1.0, 0.6, 0.85)


@dataclass(frozen=True)
class _Note:
    """Times count eighths. `sound` is a MIDI pitch, or the name of a drum."""

    start: int
    length: int
    sound: int | str
    gain: float


def song(
    form: str = "ABABCB",
    *,
    tempo: float = 120.0,
    rate: int = 22050,
    bars: int | Mapping[str, int] = 8,
    transpose: Mapping[int, int] | None = None,
    stretch: Mapping[int, float] | None = None,
    seed: int = 0,
) -> tuple[Floats, Structure]:
    """Mono samples, (samples,), and their true structure, labelled with the letters of `form`.

    A "-" in the form is silence. `bars` is one length for all parts, or lengths by letter (8 for
    the rest). `transpose` (semitones) and `stretch` (a factor on the duration) are keyed by a
    section's position in the form. Another `seed` gives other melodies.
    """
    if not form or not all(part == REST or "A" <= part <= "Z" for part in form):
        raise MsaError(f"a form is made of the letters A to Z and '{REST}', not '{form}'")
    if not 30 <= tempo <= 300:
        raise MsaError(f"the tempo must be between 30 and 300 beats a minute, not {tempo:g}")
    pieces, sections, position = [], [], 0
    for index, part in enumerate(form):
        count = bars if isinstance(bars, int) else bars.get(part, 8)
        eighth = rate * 30 / tempo * (stretch or {}).get(index, 1.0)
        piece = np.zeros(round(count * _EIGHTHS * eighth), np.float32)
        if part != REST:
            number = ord(part) - ord("A")
            notes = _compose(number, count, (transpose or {}).get(index, 0), seed)
            _play(notes, number, eighth, rate, np.random.default_rng([seed, 1, index]), piece)
        label = SILENCE if part == REST else part
        sections.append(Section(position / rate, (position + len(piece)) / rate, label))
        pieces.append(piece)
        position += len(piece)
    samples = np.concatenate(pieces)
    samples *= 0.8 / np.abs(samples).max(initial=0.8)
    return samples, Structure(tuple(sections))


def _compose(part: int, bars: int, semitones: int, seed: int) -> list[_Note]:
    random = np.random.default_rng([seed, 0, part])
    key = semitones + (0, 0, 3, -2, 5, 1, -4)[part % 7]

    def pitch(degree: int, lowest: int) -> int:
        octave, step = divmod(degree, 7)
        return lowest + key + 12 * octave + _MAJOR_SCALE[step]

    progression = _PROGRESSIONS[part % len(_PROGRESSIONS)]
    bass_length = (4, 1, 8, 2)[part % 4]
    notes = [_Note(0, _EIGHTHS, "crash", 0.1)]
    for bar in range(bars):
        first, root = bar * _EIGHTHS, progression[bar % len(progression)]
        notes += [_Note(first, _EIGHTHS, pitch(root + third, 48), 0.07) for third in (0, 2, 4)]
        for eighth in range(0, _EIGHTHS, bass_length):
            notes.append(_Note(first + eighth, bass_length, pitch(root, 36), 0.11))
        for eighth in range(0, _EIGHTHS, 2):
            degree = root + int(random.choice([0, 2, 4, 7, 1, 5], p=[0.2] * 4 + [0.1] * 2))
            notes.append(_Note(first + eighth, 2, pitch(degree, 60), 0.09))
        for drum, hits in zip(("kick", "snare", "hat"), _DRUMS[part % len(_DRUMS)], strict=True):
            notes += [_Note(first + at, 1, drum, 0.25) for at, hit in enumerate(hits) if hit == "x"]
    return notes


def _play(
    notes: list[_Note],
    part: int,
    eighth: float,
    rate: int,
    random: np.random.Generator,
    into: Floats,
) -> None:
    loudness = _LOUDNESS[part % len(_LOUDNESS)] * random.uniform(0.85, 1.15, len(notes))
    for note, gain in zip(notes, loudness.tolist(), strict=True):
        length = round(note.length * eighth)
        if isinstance(note.sound, str):
            wave = _drum(note.sound, length, rate)
        else:
            wave = _tone(note.sound, _PARTIALS[part % len(_PARTIALS)], length, rate)
        span = into[round(note.start * eighth) :][:length]
        span += note.gain * gain * wave[: len(span)]


@lru_cache(maxsize=256)
def _tone(pitch: int, partials: tuple[float, ...], length: int, rate: int) -> Floats:
    time = np.arange(length, dtype=np.float32) / rate
    hertz = 440 * 2 ** ((pitch - 69) / 12)
    wave = np.zeros(length, np.float32)
    for number, weight in enumerate(partials, 1):
        if weight and number * hertz < 0.45 * rate:
            wave += weight * np.sin(2 * np.pi * number * hertz * time)
    envelope = np.exp(-1.2 * time) * np.minimum(1, np.minimum(time / 0.005, time[::-1] / 0.02))
    return np.asarray(wave * envelope / np.linalg.norm(partials), np.float32)


@lru_cache(maxsize=32)
def _drum(name: str, length: int, rate: int) -> Floats:
    time = np.arange(length) / rate
    noise = np.random.default_rng(len(name)).uniform(-1, 1, length + 1)
    hiss = np.diff(noise) / 2
    if name == "kick":
        sweep = 50 * time + 2 * (1 - np.exp(-40 * time))
        wave = (np.sin(2 * np.pi * sweep) + 0.5 * noise[1:] * np.exp(-90 * time)) * np.exp(
            -20 * time
        )
    elif name == "snare":
        wave = (0.7 * noise[1:] + 0.4 * np.sin(2 * np.pi * 190 * time)) * np.exp(-25 * time)
    elif name == "hat":
        wave = 0.35 * hiss * np.exp(-70 * time)
    else:
        wave = hiss * np.exp(-4 * time)
    return np.asarray(wave, np.float32)
