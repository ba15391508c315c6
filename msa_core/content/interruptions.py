"""Talk and applause, for the methods that must pass over them."""

from collections.abc import Iterable
from itertools import groupby
from weakref import WeakKeyDictionary

from msa_core.content.finding import (
    APPLAUSE,
    SPEECH,
    content_listener,
    kind_chances,
    regions_of,
    row_gains,
)
from msa_core.content.model import ContentModel
from msa_core.features.recording import Features
from msa_core.listeners import Listener
from msa_core.models import ModelChoice, Models
from msa_core.results.content import MUSIC
from msa_core.sections import SILENCE, Section, runs_of
from msa_core.threads import one_blas_thread

# Several methods ask this of one recording.
_known: WeakKeyDictionary[Features, tuple[ContentModel, tuple[Section, ...]]] = WeakKeyDictionary()


def interruptions(features: Features, model: ModelChoice = None) -> tuple[Section, ...]:
    """The regions of speech and of applause, with the silences beside them, in order.

    There are none for features without the "voice" bank, or for a model of version 1.
    """
    if "voice" not in features.bands:
        return ()
    learnt = Models.of(model).get(ContentModel)
    if features not in _known or _known[features][0] is not learnt:
        _known[features] = learnt, _found(features, learnt)
    return _known[features][1]


def without_interruptions(features: Features, model: ModelChoice = None) -> Features:
    """The recording with silence in their place; `features` itself if there are none."""
    if not (regions := interruptions(features, model)):
        return features
    muted = features.muted(regions)
    _known[muted] = _known[features]
    return muted


def uninterrupted(
    sounding: Iterable[tuple[float, float]], features: Features, model: ModelChoice = None
) -> list[tuple[float, float]]:
    """What the interruptions leave of these spans of seconds."""
    spans, runs = [], runs_of(interruptions(features, model))
    for start, end in sounding:
        for low, high in [*runs, (end, end)]:
            if start < min(low, end):
                spans.append((start, min(low, end)))
            start = max(start, high)
    return spans


def talk_listeners(models: Models) -> list[Listener]:
    """For a head start on `interruptions`."""
    network = models.get(ContentModel).network
    return [content_listener(network)] if network else []


@one_blas_thread
def _found(features: Features, learnt: ContentModel) -> tuple[Section, ...]:
    if learnt.network is None:
        return ()
    chances = kind_chances(features, learnt.network)
    likeliest = row_gains(chances, learnt.decoder).argmax(axis=1)
    if not ((likeliest == SPEECH) | (likeliest == APPLAUSE)).any():
        return ()  # as for most songs, which so are spared the decoding
    regions = regions_of(chances, features.duration, learnt.decoder)
    runs = (list(run) for _, run in groupby(regions, key=lambda each: each.label == MUSIC))
    heard = (run for run in runs if any(each.label not in (MUSIC, SILENCE) for each in run))
    return tuple(each for run in heard for each in run)
