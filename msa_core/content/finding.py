"""From a recording's features to its regions of music, speech, applause and silence."""

from itertools import groupby

import numpy as np

from msa_core.arrays import TINY, Floats, Ints
from msa_core.content.inputs import REACH, STRIDE, content_inputs
from msa_core.content.model import ContentModel, DecoderSettings
from msa_core.features.banks import COMMON_VOICE_BANDS, HOP, RATE, unpacked
from msa_core.features.recording import Features
from msa_core.listeners import Listener
from msa_core.models import ModelChoice, Models
from msa_core.nn import Network, Stream, softmax
from msa_core.results.content import KINDS, Content
from msa_core.sections import Section
from msa_core.threads import one_blas_thread
from msa_core.viterbi import best_states

ROW_RATE = RATE / HOP / STRIDE
MUSIC, SPEECH, APPLAUSE, SILENCE = range(len(KINDS))

_CHUNK = 3200  # rows at a time: five minutes, in about 30 MB
_LEAST_CHANCE = 0.005  # so that no moment decides alone
# Of the recording's usual power: what is louder is no silence, and what is softer no music.
_QUIET, _INAUDIBLE = 0.03, 1e-6
_LEAST_AMPLITUDE = 1e-30
_SHORTEST_SILENCE = 0.75  # seconds, at the end


@one_blas_thread
def find_content(features: Features, *, model: ModelChoice = None) -> Content:
    """`features` need the "voice" bank."""
    learnt = Models.of(model).get(ContentModel)
    if learnt.network is None:
        learnt = Models.shipped().get(ContentModel)
    assert learnt.network is not None
    chances = kind_chances(features, learnt.network)
    return Content(regions_of(chances, features.duration, learnt.decoder))


def content_listener(network: Network) -> Listener:
    def logits_and_power(bands: Floats) -> Floats:
        power = unpacked(bands[:, :COMMON_VOICE_BANDS])
        return np.column_stack([network(content_inputs(power)), power[::STRIDE].mean(axis=1)])

    stream = Stream(logits_and_power, reach=REACH + int(network.reach), chunk=_CHUNK, step=STRIDE)
    return Listener(network, ("voice",), stream)


def kind_chances(features: Features, network: Network) -> Floats:
    """(rows, `KINDS`)"""
    rows = content_listener(network).answer(features)
    if not len(rows):
        return np.zeros((0, len(KINDS)), np.float32)
    chances, power = softmax(rows[:, :-1]), rows[:, -1].astype(float)
    usual = (power**1.5).sum() / (np.sqrt(power).sum() + _LEAST_AMPLITUDE)
    for own, wrong, right in (
        (power > _QUIET * usual, SILENCE, MUSIC),
        (power <= _INAUDIBLE * usual, MUSIC, SILENCE),
    ):
        chances[own, right] += chances[own, wrong]
        chances[own, wrong] = 0
    return chances


def row_gains(chances: Floats, settings: DecoderSettings) -> Floats:
    gains = np.log(chances + _LEAST_CHANCE)
    gains[:, MUSIC] += settings.music_bias
    return np.asarray(gains / ROW_RATE)


def regions_of(chances: Floats, duration: float, settings: DecoderSettings) -> tuple[Section, ...]:
    if duration <= 0:
        return ()
    kinds = np.zeros(0, int)
    if len(chances):
        costs = settings.change_cost * (1 - np.eye(len(KINDS)))
        kinds = _without_blips(best_states(row_gains(chances, settings), costs), settings)
    # Digital silence at the end has no frames.
    if not len(kinds) or duration - len(kinds) / ROW_RATE > _SHORTEST_SILENCE:
        kinds = np.r_[kinds, SILENCE]
    firsts = np.flatnonzero(np.diff(kinds, prepend=-1))
    # Edges lie on frames, so that a piece can be cut out of the features there.
    starts = ((firsts * STRIDE - STRIDE // 2).clip(0) * HOP / RATE).tolist()
    spans = zip(starts, [*starts[1:], duration], kinds[firsts].tolist(), strict=True)
    return tuple(Section(a, b, KINDS[kind]) for a, b, kind in spans if b - a > TINY)


def _without_blips(kinds: Ints, settings: DecoderSettings) -> Ints:
    """Between two stretches of music, a moment of talk or clapping is a part of the music."""
    first = 0
    for is_music, run in groupby(kinds.tolist(), key=lambda kind: kind == MUSIC):
        own = kinds[first : first + len(list(run))]
        first += len(own)
        is_heard = np.isin(own, (SPEECH, APPLAUSE))
        if not is_music and is_heard.sum() < settings.shortest * ROW_RATE:
            own[is_heard] = MUSIC
    return kinds
