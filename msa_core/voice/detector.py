"""From a recording's features to the probability of singing."""

import numpy as np

from msa_core.arrays import Bools, Floats
from msa_core.features.banks import COMMON_VOICE_BANDS, HOP, RATE, unpacked
from msa_core.features.recording import Features
from msa_core.listeners import Listener
from msa_core.models import ModelChoice, Models
from msa_core.nn import Stream, sigmoid
from msa_core.threads import one_blas_thread
from msa_core.voice.network import STRIDE, VoiceModel, network_inputs

FRAME_RATE = RATE / HOP / STRIDE

_CHUNK = 1200  # frames of output at a time, which takes about 20 MB
_LEAST_CHANGE = 1e-3  # of the power, from one frame to the next


@one_blas_thread
def singing_probability(features: Features, model: ModelChoice = None) -> Floats:
    """The probability that somebody sings or raps, (frames,), from 0 to 1.

    Frame k is at k / `FRAME_RATE` seconds: 10.77 frames a second, one for every fourth frame of
    `features`, which need the "voice" bank. Like those, the frames end where only digital silence
    follows.
    """
    return singing_listener(Models.of(model)).answer(features)


def singing_listener(models: Models) -> Listener:
    model = models.get(VoiceModel)

    def probability(bands: Floats) -> Floats:
        power = unpacked(bands[:, :COMMON_VOICE_BANDS])
        return np.asarray(sigmoid(model.network(network_inputs(power))[:, 0]) * _changing(power))

    stream = Stream(probability, reach=model.reach, chunk=_CHUNK, step=STRIDE)
    return Listener(model, ("voice",), stream)


def _changing(power: Floats) -> Bools:
    """False in silence and under a DC offset, whose rounding errors the network would magnify."""
    frames = np.arange(0, len(power), STRIDE)
    beside = np.abs(frames - 1) % len(power)
    change = np.abs(power[frames] - power[beside]).sum(axis=1)
    return np.asarray(change > _LEAST_CHANGE * power[frames].sum(axis=1))
