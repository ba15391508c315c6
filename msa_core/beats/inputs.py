"""What the beat network hears of each frame: changes of level and of pitch, in no fixed key.

Every input is measured against the seconds around it, so neither the master's level nor the other
songs of an album matter.
"""

import numpy as np

from msa_core.arrays import Floats, moving_average, rectified
from msa_core.features.banks import COMMON_MEL_BANDS, PITCHES
from msa_core.nn import numbered

_LEVEL_FRAMES = 256
_LEAST_POWER = 1e-25
_MEL_RANGE = 1000.0  # bands 30 dB under the level around them count as silent
_SPANS = (4, 8, 16, 32)  # frames heard on each side of a change of notes; each twice the last
_FINE_REGISTERS, _REGISTERS = 12, 6
_HIGHEST_BASS = 55
_CHANGES = ("bass change", "chroma change", "notes change", *numbered("notes rise", _REGISTERS))

INPUTS = (
    *numbered("level", COMMON_MEL_BANDS),
    "loudness",
    *numbered("level rise", COMMON_MEL_BANDS),
    *numbered("pitch rise", _FINE_REGISTERS),
    *(f"{change} over {span}" for span in _SPANS for change in _CHANGES),
)
REACH = _LEVEL_FRAMES // 2 + _SPANS[-1]  # frames on each side that a frame's inputs depend on


def _registers(count: int) -> Floats:
    """(pitches, count) overlapping triangles."""
    centres = np.linspace(PITCHES[0], PITCHES[-1], count)
    weights = 1 - np.abs(PITCHES[:, None] - centres) / (centres[1] - centres[0])
    return np.asarray(weights.clip(0), np.float32)


_FINE, _COARSE = _registers(_FINE_REGISTERS), _registers(_REGISTERS)
_NEAR = np.abs(PITCHES[:, None] - PITCHES) <= 3
_ABOVE_NEIGHBOURS = (np.eye(len(PITCHES)) - _NEAR / _NEAR.sum(axis=0)).astype(np.float32)
_CLASSES = PITCHES[:, None] % 12 == np.arange(12)
_BASS_AND_ALL = np.hstack([_CLASSES & (PITCHES[:, None] <= _HIGHEST_BASS), _CLASSES]).astype("f4")
_TWO_SUMS = np.repeat(np.eye(2, dtype=np.float32), 12, axis=0)
_SUM = np.ones((len(PITCHES), 1), np.float32)


def network_inputs(mel: Floats, pitch: Floats, quietest: float = 0.0) -> Floats:
    """(frames, INPUTS) from the common mel bands and the pitch bands, as float32 power.

    What has less mel power than `quietest` is not turned up.
    """
    power = mel.mean(axis=1, keepdims=True)
    level = moving_average(power, _LEVEL_FRAMES)
    gain = 1 / (level + np.float32(max(quietest, _LEAST_POWER)))
    levels = np.log(mel * (_MEL_RANGE * gain) + 1)
    loudness = levels.mean(axis=1, keepdims=True)
    magnitudes = np.sqrt(np.sqrt(pitch * gain))
    columns = [
        0.4 * (levels - loudness),
        loudness - moving_average(loudness, _LEVEL_FRAMES // 4),
        _rises(levels),
        _rises(magnitudes) @ _FINE,
    ]
    longest, frames = _SPANS[-1], len(mel)
    notes = np.zeros((frames + 2 * longest, len(PITCHES)), np.float32)
    notes[longest:-longest] = rectified(magnitudes @ _ABOVE_NEIGHBOURS)
    sums = notes[1:] + notes[:-1]
    for span in _SPANS:
        sums = sums[span // 2 :] + sums[: -span // 2]
        change = sums[longest:][:frames] - sums[longest - span :][:frames]
        columns += [
            np.abs(change @ _BASS_AND_ALL) @ (_TWO_SUMS * (0.7 / span)),
            change @ (_SUM * (0.7 / span)),
            rectified(change) @ (_COARSE * (2 / span)),
        ]
    return np.hstack(columns)


def _rises(values: Floats) -> Floats:
    """How much each column rises over two frames. A sound is heard a frame before it starts."""
    rises = np.zeros_like(values)
    np.subtract(values[2:], values[:-2], out=rises[2:])
    return rectified(rises)
