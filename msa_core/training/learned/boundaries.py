"""Fitting the boundary network and the prior on section length."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from msa_core.arrays import Floats
from msa_core.segmenters.learned.borders import LONGEST
from msa_core.segmenters.learned.cues import Cues
from msa_core.segmenters.learned.network import BLOCKS, SECTIONS, Weights, layer_sizes, sigmoid
from msa_core.training.learned.descent import descend, random_layer
from msa_core.training.learned.slopes import boundary_slopes
from msa_core.training.learned.takes import Lesson, Take

_CHANNELS = 32
_STEPS_A_PIECE, _FEWEST_STEPS, _MOST_STEPS = 16, 150, 8_000
_AUDIO_SHARE = 0.45  # of the steps, where there is also ready-made chroma
_DEAF_SHARE = 0.25  # of the steps on audio, which see only the harmony
_OTHER_STYLE = 0.15  # how much an annotation teaches the output for the other style
_DROPOUT, _NOISE = 0.1, 0.3
_POOL_ROWS = 4000


@dataclass(frozen=True, eq=False)
class _Drill:
    cues: Cues
    targets: Floats
    styles: Floats


def fit_network(lessons: Sequence[Lesson], seed: int) -> Weights:
    random = np.random.default_rng(seed)
    drills = [drill for lesson in lessons for drill in _drills(lesson)]
    heard = np.array([drill.cues.sound is not None for drill in drills])
    chances = (
        np.where(heard, _AUDIO_SHARE, 1 - _AUDIO_SHARE) / np.bincount(heard)[heard.astype(int)]
    )
    start = _random_network(random, hears=bool(heard.any()))
    # Drawing fresh noise at every step would cost as much as the step itself.
    widest = max(len(start["harmony"]), len(start["sound"]))
    noise = _NOISE * random.standard_normal((_POOL_ROWS, widest), np.float32)
    kept = ((random.random((_POOL_ROWS, _CHANNELS)) > _DROPOUT) / (1 - _DROPOUT)).astype(np.float32)

    def drawn(pool: Floats, rows: int) -> Floats:
        return pool[random.integers(len(pool) - rows) :][:rows]

    def noisy(values: Floats) -> Floats:
        return values + drawn(noise, len(values))[:, : values.shape[1]]

    def slopes_at(weights: Weights, drill: _Drill) -> Weights:
        cues = replace(drill.cues, harmony=noisy(drill.cues.harmony))
        if cues.sound is None or random.random() < _DEAF_SHARE:
            cues = cues.without_sound()
        else:
            cues = replace(cues, sound=noisy(cues.sound))
        return boundary_slopes(
            weights,
            cues,
            lambda logits: (sigmoid(logits) - drill.targets) * drill.styles,
            lambda rows: drawn(kept, rows),
        )

    steps = min(max(_STEPS_A_PIECE * len(lessons), _FEWEST_STEPS), _MOST_STEPS)
    order = random.choice(len(drills), steps, p=chances / chances.sum())
    return descend(start, slopes_at, [drills[index] for index in order], rate=3e-3, decay=0.1)


def _random_network(random: np.random.Generator, *, hears: bool) -> Weights:
    # Where no piece has audio, the weights of the sound stay at zero.
    gains = {"harmony": 0.7, "sound": 0.3 * hears}
    weights: dict[str, Floats] = {}
    for name, size in layer_sizes(_CHANNELS).items():
        weights |= random_layer(random, name, *size, gain=gains.get(name, 0.3))
    weights["out_bias"] -= 3.5  # about one beat in 32 is a boundary
    return weights


def _drills(lesson: Lesson) -> list[_Drill]:
    styles = np.full(2, _OTHER_STYLE, np.float32)
    styles[SECTIONS if lesson.takes[0].labels else BLOCKS] = 1
    # Only strophes: the other collages made it less accurate on real recordings.
    strophic = [take for take in lesson.collages if len(set(take.labels)) == 1]
    return [
        _Drill(cues, targets[beats, None], styles)
        for take in lesson.takes + strophic[:1]
        for targets in [_targets(take)]
        for beats, _, cues in take.windows
    ]


def _targets(take: Take) -> Floats:
    """Each boundary shared among the beats near it."""
    offsets = (take.views.times - take.inner_edges[:, None]) / (0.45 * take.views.period)
    shares = np.exp(-0.5 * offsets**2)
    shares /= np.maximum(shares.sum(axis=1, keepdims=True), 1e-3)
    return np.asarray(shares.sum(axis=0).clip(0, 1).round(3), np.float32)


def fit_lengths(lessons: Sequence[Lesson]) -> Weights:
    """Log priors on the length in tracked beats, so with the tracker's halved and doubled tempi.

    Without a steady beat the peaks at 16 and 32 beats mean nothing, and only the outline is kept.
    """
    counts = np.zeros(LONGEST + 1)
    for take in (take for lesson in lessons for take in lesson.takes if take.views.steady):
        lengths = np.diff(take.views.nearest(take.inner_edges))
        np.add.at(counts, lengths[lengths < LONGEST], 1)
    beats = np.arange(LONGEST + 1)
    blur = np.exp(-0.5 * ((beats[:, None] - beats) / (1 + 0.15 * beats)) ** 2)
    smooth = blur / blur.sum(axis=0) @ counts + 0.1
    # The fewer the sections that were counted, the less their exact lengths are trusted.
    trust = 0.75 * counts.sum() / (counts.sum() + 200)
    sharp = trust * counts + (1 - trust) * smooth
    return {"steady": np.log(sharp / smooth.max()), "free": np.log(smooth / smooth.max())}
