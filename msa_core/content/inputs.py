"""What tells talk and applause from music, measured in the "voice" bank.

The partials of music hold, those of speech glide and stop with each syllable, and applause has
none (after Scheirer and Slaney 1997). Only bands below 3.7 kHz are read, so neither a codec nor a
sample rate can give a sound away, and no measure depends on the level.
"""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from msa_core.arrays import Floats, moving_average
from msa_core.features.banks import COMMON_VOICE_BANDS

STRIDE = 4  # frames of the front end to a row
REACH = 176  # rows to either side that bear on one

_LOCAL_FRAMES = 129  # 3 s
_FLOOR = 1e-4  # of the local level
_LEAST_POWER = 1e-25
_LOUDEST_ROWS, _PULSE_ROWS, _HOP_ROWS = 129, 64, 8  # 12 s to each side; 6 s
_PULSE_LAGS = np.arange(14, 108)  # frames: 0.3 to 2.5 s
_HELD_LAGS, _MOVING_LAGS, _GLIDE_LAG = (2, 6), (1, 2, 4, 8), 2  # in pairs of frames
_ZONES, _REGISTERS = 4, 8
_BANDS = np.arange(COMMON_VOICE_BANDS)


def _means(count: int) -> Floats:
    """(bands, count): the mean of each of so many equal runs of bands."""
    own = (_BANDS[:, None] * count // len(_BANDS) == np.arange(count)).astype(np.float32)
    return np.asarray(own / own.sum(axis=0))


_BY_ZONE, _BY_REGISTER = _means(_ZONES), _means(_REGISTERS)
_NEAR = np.exp(-(((_BANDS[:, None] - _BANDS) / 2.5) ** 2) / 2)
_ABOVE_NEIGHBOURS = (np.eye(len(_BANDS)) - _NEAR / _NEAR.sum(axis=0)).astype(np.float32)

_WIDTHS = {
    "level": _REGISTERS,
    "level against its mean": _REGISTERS,
    "rise": _ZONES,
    "fall": _ZONES,
    "partials": _ZONES,
    "moving partials": _ZONES,
    **{f"held for {lag}": _ZONES for lag in _HELD_LAGS},
    **{f"moving and held for {lag}": _ZONES for lag in _MOVING_LAGS},
    "glide": _ZONES,
    "shift": _ZONES,
    "pulse": _ZONES,
    "against the loudest": 2,
}
NAMES = tuple(f"{name} {n + 1}" for name, width in _WIDTHS.items() for n in range(width))


def content_inputs(power: Floats) -> Floats:
    """(rows, `NAMES`) from the power in the common bands, (frames, bands)."""
    power = np.pad(power, ((0, -len(power) % STRIDE), (0, 0)), mode="edge")
    amplitude = np.sqrt(power.mean(axis=1, keepdims=True))
    local = moving_average(amplitude, _LOCAL_FRAMES) ** 2 + _LEAST_POWER
    relative = power / local + _FLOOR
    levels = np.log(_pooled(relative @ _BY_REGISTER, STRIDE))
    zones = np.log(relative @ _BY_ZONE)
    steps = zones - np.concatenate([zones[[0, 0]], zones[:-2]])
    columns = {
        "level": levels,
        "level against its mean": levels - moving_average(levels, _LOCAL_FRAMES // STRIDE),
        "rise": np.sqrt(_pooled(steps.clip(0, np.inf), STRIDE)),
        "fall": np.sqrt(_pooled((-steps).clip(0, np.inf), STRIDE)),
        "pulse": _pulse(steps.clip(0, 2)),
        "against the loudest": _against_the_loudest(_pooled(amplitude, STRIDE)[:, 0]),
        **_of_partials(np.log(relative[::2]) @ _ABOVE_NEIGHBOURS),
    }
    return np.hstack([columns[name] for name in _WIDTHS], dtype=np.float32)


def _of_partials(peaks: Floats) -> dict[str, Floats]:
    """How far the spectrum's fine structure lasts: all of it, and what moves, unlike a hum."""
    steady = moving_average(_pooled(peaks, 2), _LOCAL_FRAMES // STRIDE)
    whole, moving = _Partials(peaks), _Partials(peaks - steady.repeat(2, axis=0))
    up, down = (moving.likeness(_GLIDE_LAG, shift) for shift in (1, -1))
    return {
        "partials": np.log(_pooled(whole.strength(), 2)),
        "moving partials": np.log(_pooled(moving.strength(), 2)),
        **{f"held for {lag}": whole.likeness(lag) for lag in _HELD_LAGS},
        **{f"moving and held for {lag}": moving.likeness(lag) for lag in _MOVING_LAGS},
        "glide": np.abs(up - down),
        "shift": up + down,
    }


class _Partials:
    """The fine structure of every other frame."""

    _MARGIN = max(_MOVING_LAGS + _HELD_LAGS) // 2

    def __init__(self, peaks: Floats) -> None:
        self._peaks = np.pad(peaks, ((self._MARGIN, self._MARGIN), (0, 0)), mode="edge")
        self._strength = np.square(self._peaks) @ _BY_ZONE + 0.01

    def strength(self, lag: int = 0) -> Floats:
        return self._strength[self._rows(lag)]

    def likeness(self, lag: int, shift: int = 0) -> Floats:
        """The correlation in each zone with what comes `lag` later and `shift` bands lower."""
        before, after = -(lag // 2), lag - lag // 2
        later = self._peaks[self._rows(after)]
        products = self._peaks[self._rows(before)] * (
            np.roll(later, shift, axis=1) if shift else later
        )
        return _pooled(
            products @ _BY_ZONE / np.sqrt(self.strength(before) * self.strength(after)), 2
        )

    def _rows(self, lag: int) -> slice:
        return slice(self._MARGIN + lag, len(self._peaks) - self._MARGIN + lag)


def _pulse(accents: Floats) -> Floats:
    """The peak of the accents' autocorrelation, by which rap over drums alone is music."""
    rows, width = len(accents) // STRIDE, _PULSE_ROWS * STRIDE
    centred = accents - moving_average(accents, 21)
    padded = np.pad(centred, ((width // 2, width // 2), (0, 0)))
    windows = sliding_window_view(padded, width, axis=0)[:: _HOP_ROWS * STRIDE]
    size = 3 * width // 2
    spectra = np.fft.rfft(np.pad(windows, ((0, 0), (0, 0), (0, size - width))), norm="ortho")
    power = np.square(np.abs(spectra))
    power[..., 1:-1] *= 2  # for the negative frequencies
    # The inverse transform is taken at just the lags wanted.
    angles = np.outer(np.arange(size // 2 + 1), _PULSE_LAGS) * (2 * np.pi / size)
    lags = np.tensordot(power, np.cos(angles).astype(np.float32), 1)
    peaks = lags.max(axis=-1) / (power.sum(axis=-1) + 0.1)
    return np.asarray(peaks.repeat(_HOP_ROWS, axis=0)[:rows])


def _against_the_loudest(amplitude: Floats) -> Floats:
    """Each row's level, and that of the second around it, under the loudest second nearby."""
    smooth = moving_average(amplitude, 11)
    steps = _LOUDEST_ROWS // _HOP_ROWS
    around = sliding_window_view(np.pad(smooth[::_HOP_ROWS], steps), 2 * steps + 1)
    loudest = around.max(axis=1).repeat(_HOP_ROWS)[: len(smooth), None] + _LEAST_POWER
    return np.asarray(np.log10(np.column_stack([amplitude, smooth]) / loudest + 1e-3).clip(None, 1))


def _pooled(values: Floats, count: int) -> Floats:
    return np.asarray(sum(values[first::count] for first in range(count)) / count)
