"""What the boundary networks read and give, and their mean over a recording."""

from collections.abc import Iterable, Sequence

import numpy as np

from msa_core.arrays import Floats, Ints
from msa_core.naming import PART_NAMES
from msa_core.nn import Network
from msa_core.segmenters.learned.features import BoundaryFeatures, Window
from msa_core.segmenters.learned.inputs import (
    HARMONY_INPUTS,
    PLACE_INPUTS,
    SOUND_INPUTS,
    VOICE_INPUTS,
)

INPUTS = {"harmony": HARMONY_INPUTS + PLACE_INPUTS, "voice": VOICE_INPUTS, "sound": SOUND_INPUTS}
# A boundary in each of two styles of annotation, and the name of the beat's section
OUTPUTS = ("section", "block", *PART_NAMES)
SECTIONS, BLOCKS, NAMES = 0, 1, slice(2, None)


def side_inputs(features: BoundaryFeatures) -> dict[str, Floats | Ints | None]:
    """What a boundary network is given beside `features.harmony`."""
    return {
        "voice": features.voice,
        "sound": features.sound,
        "neighbours": features.neighbours.beats,
        "neighbour_weights": features.neighbours.weights,
    }


def embeddings(
    networks: Sequence[Network], windows: Iterable[Window], soundless_share: float
) -> list[Floats]:
    """What each network's last layer is given, (beats, channels), for a recording of any length.

    They learnt real songs from chroma alone, so a song is also heard without its sound.
    """
    heard: list[list[Floats]] = [[] for _ in networks]
    for _, counted, features in windows:
        share = soundless_share * features.voice[0, VOICE_INPUTS.index("present")]
        for rows, network in zip(heard, networks, strict=True):
            own = network.embeddings(features.harmony, **side_inputs(features))
            if share and features.sound is not None:
                plain = side_inputs(features.without_sound())
                own += share * (network.embeddings(features.harmony, **plain) - own)
            rows.append(own[counted])
    return list(map(np.vstack, heard))


def mean_logits(networks: Sequence[Network], heard: Sequence[Floats]) -> Floats:
    """(beats, `OUTPUTS`), from the networks' `embeddings`."""
    pairs = zip(networks, heard, strict=True)
    return np.asarray(np.mean([network.from_embeddings(rows) for network, rows in pairs], axis=0))
