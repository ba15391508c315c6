"""Fitting the singing detector: on made-up singers first, and then on songs too."""

from copy import deepcopy
from dataclasses import replace
from functools import partial

import numpy as np

from msa_core.training.export import exported
from msa_core.training.loop import Report, fit, seeded
from msa_core.training.networks import VoiceNetwork
from msa_core.training.pytorch import Tensor, functional, torch
from msa_core.training.voice.augment import Batch, batches
from msa_core.training.voice.dataset import Dataset
from msa_core.voice.network import VoiceModel

_LEARNING_RATE = 8e-3
_SONG_RATE = 3e-3  # songs come last, and are too few to start afresh on
_SMOOTHING = 0.02  # of the labels, some of which are wrong
_MASK = 1.5  # the weight of telling where in the spectrum the voice is


def first_stage(
    dataset: Dataset, *, steps: int, seed: int, report: Report | None = None
) -> VoiceNetwork:
    """It hears no song, so all the folds can go on from it."""
    with seeded(seed):
        network = VoiceNetwork()
        _fit(network, replace(dataset, songs=()), steps, _LEARNING_RATE, [seed], report)
    return network


def fit_model(
    first: VoiceNetwork, dataset: Dataset, *, steps: int, seed: int, report: Report | None = None
) -> VoiceModel:
    """A few songs narrow what passes for a voice, so the result is the mean of both stages."""
    if not (dataset.songs and steps):
        return VoiceModel(exported(first))
    with seeded(seed):
        second = deepcopy(first)
        _fit(second, dataset, steps, _SONG_RATE, [seed, 1], report)
    return VoiceModel(exported(first, second))


def _fit(
    network: VoiceNetwork,
    dataset: Dataset,
    steps: int,
    rate: float,
    seed: list[int],
    report: Report | None,
) -> None:
    fit(
        network,
        partial(_loss, network),
        batches(dataset, np.random.default_rng(seed)),
        steps=steps,
        learning_rate=rate,
        weight_decay=0.05,
        muon=True,
        report=report,
    )


def _loss(network: VoiceNetwork, batch: Batch) -> Tensor:
    cross_entropy = functional.binary_cross_entropy_with_logits
    logits, mask_logits = network.with_mask(torch.from_numpy(batch.inputs))
    targets = torch.from_numpy(_SMOOTHING + (1 - 2 * _SMOOTHING) * batch.sung)
    mask = torch.from_numpy(batch.mask)
    misses = cross_entropy(mask_logits, mask.nan_to_num(), weight=mask.isfinite().float())
    return cross_entropy(logits[..., 0], targets) + _MASK * misses
