"""The filter banks that turn a magnitude spectrum into the bands that the methods keep."""

from collections.abc import Callable
from functools import cache

import numpy as np

from msa_core.arrays import TINY, Floats

RATE = 22050
WINDOW = 2048  # 92.9 ms, as in Paulus and Klapuri, section II-B
HOP = 512
FREQUENCIES = np.arange(WINDOW // 2 + 1) * RATE / WINDOW

MEL_BANDS = 42
COMMON_MEL_BANDS = 27  # those below 3.7 kHz, which every sample rate has
LINEAR_BANDS = 64
PITCHES = np.arange(33, 105)  # MIDI numbers: six octaves from A1, all below 4 kHz
THIRDS = np.arange(29 * 3 - 1, 108 * 3 - 1) / 3  # thirds of a semitone, to tell the tuning by
SALIENCE_PITCHES = np.arange(39, 76)  # the semitones that cover 80 to 640 Hz
BARK_EDGES = (
    20, 100, 200, 300, 400, 510, 630, 770, 920, 1080, 1270, 1480,
    1720, 2000, 2320, 2700, 3150, 3700, 4400, 5300, 6400, 7700, 9500, 11025,
)  # fmt: skip
VOICE_BANDS = 96
COMMON_VOICE_BANDS = 88  # narrow enough to part a voice's partials, and all below 3.7 kHz

_VOICE_COMMON_HERTZ = (90, 3650)
_VOICE_UPPER_HERTZ = (4000, 7300)  # for consonants and breath; a 16 kHz file has them whole
_BANDS_A_BLOCK = 16
_LOW_BINS = 26  # to 280 Hz
_LOW_CENTRE, _LOW_SPREAD = 40, 9  # MIDI numbers
_SALIENCE_STEPS = 3  # fundamentals tried in each semitone
_SALIENCE_BINS = 480  # partials above 5 kHz say little about the pitch


def hertz(midi: Floats) -> Floats:
    return np.asarray(440.0 * 2.0 ** ((midi - 69) / 12))


def mel_edges() -> Floats:
    """The corner frequencies of the mel triangles: band k peaks at element k + 1."""
    mels = np.linspace(0, np.log1p(RATE / 2 / 700), MEL_BANDS + 2)
    return np.asarray(700 * np.expm1(mels))


def _triangles(edges: Floats) -> Floats:
    """(bins, bands) weights that peak at 1."""
    corners = [edges[band : band + 3] for band in range(len(edges) - 2)]
    return np.stack([np.interp(FREQUENCIES, corner, [0, 1, 0]) for corner in corners], axis=1)


def _rectangles(edges: Floats) -> Floats:
    bins = FREQUENCIES[:, None]
    return np.asarray((bins >= edges[:-1]) & (bins < edges[1:]), dtype=float)


def _pitch_weights(pitches: Floats, an_octave: int) -> Floats:
    centres = hertz(pitches)
    # A low band is narrower than a bin: it takes its value from the two nearest.
    widths = np.maximum(centres * (2 ** (1 / an_octave) - 1), FREQUENCIES[1])
    return np.asarray(np.maximum(0, 1 - np.abs(FREQUENCIES[:, None] - centres) / widths))


def _power_bank(weights: Floats) -> Callable[[Floats], Floats]:
    # Most weights are zero, so each few bands are made from just the bins that they span.
    blocks = []
    for first in range(0, weights.shape[1], _BANDS_A_BLOCK):
        bands = slice(first, first + _BANDS_A_BLOCK)
        used = np.flatnonzero(weights[:, bands].any(axis=1))
        bins = slice(used[0], used[-1] + 1)
        blocks.append((bins, weights[bins, bands].astype(np.float32)))
    return lambda power: np.concatenate([power[:, bins] @ block for bins, block in blocks], axis=1)


def _salience_bank() -> Callable[[Floats], Floats]:
    """Weighted sums of the partials of a whitened spectrum, after Ryynanen and Klapuri (2008)."""
    critical_edges = 229 * (10 ** (np.arange(32) / 21.4) - 1)
    bands = _triangles(critical_edges)[:_SALIENCE_BINS].astype(np.float32)
    offsets = (np.arange(_SALIENCE_STEPS) + 0.5) / _SALIENCE_STEPS - 0.5
    fundamentals = hertz((SALIENCE_PITCHES[:, None] + offsets).ravel())
    combs = np.zeros((_SALIENCE_BINS, len(fundamentals)), np.float32)
    for partial in range(1, 21):
        distance = np.abs(FREQUENCIES[:_SALIENCE_BINS, None] - partial * fundamentals)
        weight = (fundamentals + 52) / (partial * fundamentals + 320)
        combs += weight * np.maximum(0, 1 - distance / FREQUENCIES[1])

    def salience(power: Floats) -> Floats:
        low = power[:, :_SALIENCE_BINS]
        gains = (low @ bands + TINY**2) ** ((0.33 - 1) / 2)
        sums = (np.sqrt(low) * (gains @ bands.T)) @ combs
        return np.asarray(sums.reshape(len(power), -1, _SALIENCE_STEPS).max(axis=2))

    return salience


def _low_peaks(power: Floats) -> Floats:
    """The power of the bass notes by pitch class, (frames, 12) from C.

    Down here a bin spans several semitones, so each peak's frequency is found between the bins,
    by the formula that is exact for one tone under a Hann window.
    """
    magnitudes = np.sqrt(power[:, : _LOW_BINS + 1])
    below, middle, above = magnitudes[:, 1:-2], magnitudes[:, 2:-1], magnitudes[:, 3:]
    frames, bins = np.nonzero((middle > below) & (middle >= above))
    left, peak, right = (side[frames, bins] for side in (below, middle, above))
    frequencies = (bins + 2 + 2 * (right - left) / (left + 2 * peak + right)) * FREQUENCIES[1]
    pitches = 69 + 12 * np.log2(frequencies / 440)
    weighted = (left**2 + peak**2 + right**2) * np.exp(
        -(((pitches - _LOW_CENTRE) / _LOW_SPREAD) ** 2)
    )
    lower = np.floor(pitches).astype(int)
    # The square of a raised cosine leaves little of a note that is in tune in the class beside it.
    share = np.sin(np.pi / 2 * (pitches - lower)) ** 2
    cells = np.r_[12 * frames + lower % 12, 12 * frames + (lower + 1) % 12]
    sums = np.bincount(
        cells, np.r_[weighted * (1 - share) ** 2, weighted * share**2], 12 * len(power)
    )
    return sums.reshape(-1, 12).astype(np.float32)


def voice_weights() -> Floats:
    """The mel triangles of the "voice" bank, (bins, bands): many narrow ones, then a few wide."""

    def triangles(span: tuple[int, int], bands: int) -> Floats:
        low, high = np.log1p(np.array(span) / 700)
        return _triangles(700 * np.expm1(np.linspace(low, high, bands + 2)))

    common = triangles(_VOICE_COMMON_HERTZ, COMMON_VOICE_BANDS)
    return np.hstack([common, triangles(_VOICE_UPPER_HERTZ, VOICE_BANDS - COMMON_VOICE_BANDS)])


def packed(power: Floats) -> Floats:
    """Power as its eighth root in half precision: half the bytes, and 0.02 dB at any level."""
    return np.asarray(np.sqrt(np.sqrt(np.sqrt(power))), np.float16)


def unpacked(roots: Floats) -> Floats:
    """The power that `packed` was given. The "voice" and "thirds" banks are kept packed."""
    return np.asarray(np.square(np.square(np.square(roots.astype(np.float32)))))


def _packed_bank(weights: Floats) -> Callable[[Floats], Floats]:
    bands = _power_bank(weights)
    return lambda power: packed(bands(power))


_MAKERS: dict[str, Callable[[], Callable[[Floats], Floats]]] = {
    "mel": lambda: _power_bank(_triangles(mel_edges())),
    "pitch": lambda: _power_bank(_pitch_weights(PITCHES.astype(float), 12)),
    "low": lambda: _low_peaks,
    "salience": _salience_bank,
    "bark": lambda: _power_bank(_rectangles(np.array(BARK_EDGES, float))),
    "linear": lambda: _power_bank(_rectangles(np.linspace(0, RATE / 2, LINEAR_BANDS + 1))),
    "voice": lambda: _packed_bank(voice_weights()),
    "thirds": lambda: _packed_bank(_pitch_weights(THIRDS, 36)),
}
ALL_BANKS = tuple(_MAKERS)


@cache
def bank(name: str) -> Callable[[Floats], Floats]:
    """The function from power spectra (frames, bins) to the named bands (frames, bands)."""
    return _MAKERS[name]()
