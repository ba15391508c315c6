"""From the chances of the keys to regions, and to the key of each section."""

from collections.abc import Sequence

import numpy as np

from msa_core.arrays import TINY
from msa_core.content import uninterrupted, without_interruptions
from msa_core.features.harmony import FRAME
from msa_core.features.recording import Features
from msa_core.features.silence import sounding_spans
from msa_core.keys.network import STEP, KeyModel, Tonality
from msa_core.keys.notes import harmony_of
from msa_core.keys.spelling import key_name
from msa_core.models import ModelChoice, Models
from msa_core.results.keys import Keys
from msa_core.results.structure import SILENCE, Section
from msa_core.threads import one_blas_thread
from msa_core.viterbi import best_states

_LEAST_SURE = 0.3  # the mean chance of the likeliest key: noise and drums stay below it


@one_blas_thread
def find_keys(features: Features, *, model: ModelChoice = None) -> Keys:
    """The keys of audio with the "pitch" and "low" banks, or of ready-made chroma.

    With the "voice" bank too, talk and applause get none.
    """
    models = Models.of(model)
    features = without_interruptions(features, models)
    harmony, learnt = harmony_of(features, models), models.get(KeyModel)
    if not len(harmony) or not _is_tonal(tonality := learnt.tonality(harmony)):
        return Keys()
    gains = np.log(tonality.chances[::STEP].reshape(-1, 24) + TINY)
    path = best_states(gains, learnt.decoder.modulation * (1 - np.eye(24)))
    changes = np.flatnonzero(np.diff(path)) + 1
    edges = [0.0, *(changes * STEP * FRAME).tolist(), features.duration]
    regions = [
        Section(max(start, low), min(end, high), key_name(int(key), tonality.main))
        for low, high in uninterrupted(sounding_spans(features), features, models)
        for start, end, key in zip(edges, edges[1:], path[np.r_[0, changes]], strict=False)
        if min(end, high) > max(start, low)
    ]
    return Keys(key_name(tonality.main), tuple(regions)) if regions else Keys()


def section_keys(tonality: Tonality | None, sections: Sequence[Section]) -> tuple[str, ...]:
    """The key in which each section spends most time; empty for silence, or where there is none."""
    if tonality is None or not _is_tonal(tonality):
        return ("",) * len(sections)

    def key_of(section: Section) -> str:
        first = min(round(section.start / FRAME), len(tonality.chances) - 1)
        chances = tonality.chances[first : max(round(section.end / FRAME), first + 1)]
        return key_name(int(chances.sum(axis=0).argmax()), tonality.main)

    return tuple("" if each.label == SILENCE else key_of(each) for each in sections)


def _is_tonal(tonality: Tonality) -> bool:
    """Silence is left out, by weighing each frame by how sure it is."""
    sure = tonality.chances.max(axis=(1, 2))
    return bool(sure @ sure / sure.sum() > _LEAST_SURE)
