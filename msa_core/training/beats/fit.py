"""Fitting the beat network."""

from collections.abc import Sequence
from functools import partial

from msa_core.arrays import Floats
from msa_core.beats.network import PERIOD_STEP, TRAINED_DECODER, TRAINED_INPUTS, BeatModel
from msa_core.training.beats.augment import Example
from msa_core.training.beats.dataset import Batch, batches
from msa_core.training.export import exported, load_weights
from msa_core.training.loop import Report, fit, seeded
from msa_core.training.networks import BeatNetwork
from msa_core.training.pytorch import Tensor, functional, torch

_DOWNBEAT_WEIGHT, _PERIOD_WEIGHT = 0.8, 0.04


def fit_model(
    sources: Sequence[Sequence[Example]],
    shares: Floats,
    *,
    steps: int,
    seed: int,
    start: BeatModel | None = None,
    report: Report | None = None,
) -> BeatModel:
    """After `steps` batches, drawn from the `sources` by their `shares`."""
    with seeded(seed):
        network = BeatNetwork()
        if start:
            load_weights(network, start.network)
        fit(
            network,
            partial(_loss, network),
            batches(sources, shares, seed),
            steps=steps,
            learning_rate=0.005 if start else 0.008,
            weight_decay=0.05,
            muon=True,
            report=report,
        )
    return BeatModel(exported(network), TRAINED_DECODER, TRAINED_INPUTS)


def _loss(network: BeatNetwork, batch: Batch) -> Tensor:
    cross_entropy, tensor = functional.binary_cross_entropy_with_logits, torch.from_numpy
    logits = network(tensor(batch.inputs))
    beat = cross_entropy(logits[..., 0], tensor(batch.beat))
    downbeat = cross_entropy(logits[..., 1], tensor(batch.downbeat), tensor(batch.downbeat_weight))
    periods = logits[:, ::PERIOD_STEP, 2:].log_softmax(-1)
    tempo = -(periods * tensor(batch.period)).sum(-1).mean()
    return beat + _DOWNBEAT_WEIGHT * downbeat + _PERIOD_WEIGHT * tempo
