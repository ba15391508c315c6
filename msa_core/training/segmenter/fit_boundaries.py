"""Fitting the boundary network."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from msa_core.arrays import Floats
from msa_core.nn import Network
from msa_core.segmenters.learned.features import BoundaryFeatures
from msa_core.segmenters.learned.network import BLOCKS, INPUTS, NAMES, SECTIONS, side_inputs
from msa_core.training.export import exported
from msa_core.training.loop import fit, seeded
from msa_core.training.networks import BoundaryNetwork
from msa_core.training.pytorch import Tensor, functional, torch
from msa_core.training.segmenter.dataset import AugmentedExample, Variant
from msa_core.training.segmenter.targets import boundary_targets, name_targets

_STEPS_AN_EXAMPLE, _FEWEST_STEPS, _MOST_STEPS = 16, 150, 8_000
_AUDIO_SHARE = 0.35  # of the steps, where there is also ready-made chroma
_NO_SOUND_SHARE = 0.15  # of the steps on audio, which see only the harmony
_OTHER_STYLE = 0.15  # how much an annotation teaches the output for the other style
_SINGER_SHARE, _SINGERS = 0.65, 3  # of the steps where singing is annotated; draws a variant
_NAMES_WEIGHT = 0.05
_NOISE = 0.3
_POOL_ROWS = 4000
_USUAL_BEATS = 500


@dataclass(frozen=True, eq=False)
class _Batch:
    """`sung` has the same beats as they are with a singer."""

    features: BoundaryFeatures
    targets: Floats
    names: Floats
    styles: Floats
    sung: Sequence["_Batch"] = ()


def fit_network(examples: Sequence[AugmentedExample], random: np.random.Generator) -> Network:
    batches = [batch for example in examples for batch in _batches(example, random)]
    heard = np.array([batch.features.sound is not None for batch in batches])
    chances = (
        np.where(heard, _AUDIO_SHARE, 1 - _AUDIO_SHARE) / np.bincount(heard)[heard.astype(int)]
    )
    # Drawing fresh noise at every step would cost as much as the step itself.
    widest = max(map(len, INPUTS.values()))
    noise = _NOISE * random.standard_normal((_POOL_ROWS, widest), np.float32)

    def noisy(values: Floats) -> Floats:
        drawn = noise[random.integers(len(noise) - len(values)) :]
        return values + drawn[: len(values), : values.shape[1]]

    def varied(batch: _Batch) -> _Batch:
        if batch.sung and random.random() < _SINGER_SHARE:
            batch = batch.sung[int(random.integers(len(batch.sung)))]
        features = replace(batch.features, harmony=noisy(batch.features.harmony))
        if features.sound is None or random.random() < _NO_SOUND_SHARE:
            features = features.without_sound()
        else:
            features = replace(features, sound=noisy(features.sound))
        return replace(batch, features=features)

    steps = min(max(_STEPS_AN_EXAMPLE * len(examples), _FEWEST_STEPS), _MOST_STEPS)
    order = random.choice(len(batches), steps, p=chances / chances.sum())
    with seeded(int(random.integers(2**31))):
        network = BoundaryNetwork(hears_sound=bool(heard.any()))
        fit(
            network,
            partial(_loss, network),
            (varied(batches[index]) for index in order),
            steps=steps,
            learning_rate=3e-3,
            weight_decay=0.1,
        )
    return exported(network)


def logits_of(network: BoundaryNetwork, features: BoundaryFeatures) -> Tensor:
    """(beats, outputs)"""
    side = {
        name: torch.from_numpy(values)[None]
        for name, values in side_inputs(features).items()
        if values is not None
    }
    return network(torch.from_numpy(features.harmony)[None], **side)[0]


def _loss(network: BoundaryNetwork, batch: _Batch) -> Tensor:
    """A sum, so that every beat counts alike, however long its recording."""
    logits = logits_of(network, batch.features)
    edges = functional.binary_cross_entropy_with_logits(
        logits[:, [SECTIONS, BLOCKS]],
        torch.from_numpy(batch.targets).expand(-1, 2),
        torch.from_numpy(batch.styles),
        reduction="sum",
    )
    names = -(logits[:, NAMES].log_softmax(-1) * torch.from_numpy(batch.names)).sum()
    return (edges + _NAMES_WEIGHT * names) / _USUAL_BEATS


def _batches(example: AugmentedExample, random: np.random.Generator) -> list[_Batch]:
    styles = np.full(2, _OTHER_STYLE, np.float32)
    styles[SECTIONS if example.variants[0].labels else BLOCKS] = 1
    # A sung verse is one section, whatever blocks it is made of.
    sung_styles = styles.round() if styles[BLOCKS] == 1 else styles
    # Only strophes: the other collages made it less accurate on real recordings.
    strophic = [replace(each, names=()) for each in example.collages if len(set(each.labels)) == 1]
    batches = []
    for variant in example.variants + strophic[:1]:
        singers = (variant.with_singer(random) for _ in range(_SINGERS) if len(variant.sung))
        sung = [_windows(each, sung_styles) for each in singers]
        for plain, *others in zip(_windows(variant, styles), *sung, strict=True):
            batches.append(replace(plain, sung=others))
    return batches


def _windows(variant: Variant, styles: Floats) -> list[_Batch]:
    targets, names = boundary_targets(variant), name_targets(variant)
    return [_Batch(each, targets[at, None], names[at], styles) for at, _, each in variant.windows]
