"""Real recordings label themselves, where they keep strict time and the tracker is sure.

The labels know more than the network did: the decoder has carried the grid through the breaks,
and made the repeats agree on their bars.
"""

import numpy as np

from msa_core.arrays import Floats, moving_average, runs_of
from msa_core.beats.count import Count
from msa_core.beats.downbeats import agreed, beat_notes
from msa_core.beats.metre import SUREST
from msa_core.beats.network import PERIOD_STEP, PERIODS, TRAINED_DECODER, BeatModel, network_logits
from msa_core.beats.tracking import decode
from msa_core.features.recording import Features
from msa_core.nn import sigmoid, softmax

_EVEN = 0.05  # the most by which a beat's length may differ from the usual one
_SURE_EDGE, _SURE_BEATS, _SURE_TEMPO = 0.6, 0.55, 0.6
_SURE_DOWNBEAT, _DOWNBEAT_BEATS = 0.3, 32  # the mean logit of the bar lines among so many beats
_SHORTEST_SECONDS, _FASTEST = 40, 205


def own_labels(features: Features, model: BeatModel) -> tuple[Floats, Floats] | None:
    """The times of the longest steady run of beats and their `downbeats`, as `Example` takes them.

    None if the run is short, or its beats or its tempo are in doubt.
    """
    if features.frames < _SHORTEST_SECONDS * features.frame_rate:
        return None
    logits = network_logits(features, model)
    grid = decode(logits, features, TRAINED_DECODER, Count())
    runs = runs_of(np.abs(np.diff(grid.times) / grid.period - 1) < _EVEN)
    if not grid.steady or len(runs) == 0:
        return None
    run = np.arange(*runs[np.diff(runs).argmax()])
    frames = grid.times * features.frame_rate
    beat, downbeat = (
        np.interp(frames, np.arange(features.frames), each)
        for each in (logits.beat, logits.downbeat)
    )
    sure = run[moving_average(sigmoid(beat[run]), 8) > _SURE_EDGE]
    if len(sure) == 0 or np.ptp(grid.times[sure]) < _SHORTEST_SECONDS:
        return None
    run = np.arange(sure[0], sure[-1] + 1)
    votes = softmax(logits.period[slice(*(frames[run[[0, -1]]] / PERIOD_STEP).astype(int))])
    vote = votes.mean(axis=0)[np.abs(np.log(PERIODS / grid.period)) < 0.2].sum()
    if sigmoid(beat[run]).mean() < _SURE_BEATS or vote < _SURE_TEMPO or 60 / grid.period > _FASTEST:
        return None
    opens = (grid.places[run] == 1).astype(float)
    evidence = agreed(downbeat[run].clip(-SUREST, SUREST), beat_notes(features, grid.times[run]))
    is_known = moving_average(opens * (evidence - _SURE_DOWNBEAT), _DOWNBEAT_BEATS) > 0
    return grid.times[run], np.where(is_known, opens, np.nan)
