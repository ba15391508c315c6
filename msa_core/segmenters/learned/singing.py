"""What the networks are told of singing.

All of it is zero where nobody sings, and so it is where that is not known: instrumental music and
ready-made chroma are one case to the networks.
"""

import numpy as np

from msa_core.arrays import Floats, Ints, either_side, standardised
from msa_core.segmenters.learned.beat_features import BeatFeatures, section_means
from msa_core.segmenters.learned.inputs import (
    RISE_WIDTHS,
    SINGING_WIDTHS,
    VOICE_INPUTS,
    Columns,
    stacked,
)

_STRAY_SHARE, _SONG_SHARE = 0.06, 0.2  # of the beats: false alarms, and a song's least
_CERTAIN = 0.03  # probabilities beyond this say no more
_EDGE_BEATS = 8


def presence(beats: BeatFeatures) -> float:
    """From 0 where no more is sung than the detector imagines, to 1 in a song."""
    share = np.mean(_surely_sung(beats))
    return float(np.clip((share - _STRAY_SHARE) / (_SONG_SHARE - _STRAY_SHARE), 0, 1))


def voice_features(beats: BeatFeatures) -> Floats:
    """(beats, `VOICE_INPUTS`)"""
    sung = 2 * beats.singing[:, None] - 1
    columns = {"present": np.ones_like(sung)}
    for width in SINGING_WIDTHS:
        before, after = either_side(sung, width)
        columns |= {f"before {width}": before, f"after {width}": after}
        columns[f"change {width}"] = np.abs(after - before)
    columns["relative level"] = relative = _relative(beats)[:, None]
    for width in RISE_WIDTHS:
        before, after = either_side(relative, width)
        columns[f"relative rise {width}"] = after - before
    so_far = _surely_sung(beats).cumsum()[:, None]
    columns["sung earlier"] = np.tanh(so_far / _EDGE_BEATS)
    columns["sung later"] = np.tanh((so_far[-1] - so_far) / _EDGE_BEATS)
    return presence(beats) * stacked(columns, VOICE_INPUTS)[:, 0]


def section_singing(beats: BeatFeatures, sections: Ints) -> Columns:
    """How much of each section is sung, from -1 to 1, in all and at its edges."""
    sung = 2 * beats.singing - 1
    firsts, lasts = sections.T
    opening = np.column_stack([firsts, np.minimum(firsts + _EDGE_BEATS, lasts)])
    closing = np.column_stack([np.maximum(lasts - _EDGE_BEATS, firsts), lasts])
    columns = {
        "singing present": np.ones(len(sections)),
        "sung": section_means(sung, sections),
        "sung opening": section_means(sung, opening),
        "sung closing": section_means(sung, closing),
        "sung relative": section_means(_relative(beats), sections),
    }
    return {name: presence(beats) * values for name, values in columns.items()}


def _surely_sung(beats: BeatFeatures) -> Floats:
    return np.asarray(np.clip(4 * beats.singing - 1.5, 0, 1))


def _relative(beats: BeatFeatures) -> Floats:
    """Against the rest of the piece, which still tells where the detector doubts the singer."""
    chances = beats.singing.clip(_CERTAIN, 1 - _CERTAIN)
    return standardised(np.log(chances / (1 - chances)))
