"""Fitting the note network."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from msa_core.arrays import Floats
from msa_core.features.banks import PITCHES
from msa_core.features.harmony import FRAME
from msa_core.features.recording import Features
from msa_core.keys.notes import INPUTS, OUTPUTS, QUARTER, NoteModel, note_inputs

_CHANNELS, _BATCH, _ROWS = 128, 64, 16
_SHORTEST = 0.25  # seconds that a note counts for, so that staccato is heard as legato is
_CURVES = np.cos(np.arange(5)[:, None] * np.linspace(0, np.pi, len(PITCHES)))
_TILT, _RIPPLE, _WITHOUT_LOW = 0.1, 0.05, 0.05


@dataclass(frozen=True, eq=False)
class NoteExample:
    """For each half frame, its `inputs`, and in how many of its two quarters each note sounds."""

    inputs: Floats
    counts: NDArray[np.uint8]

    @classmethod
    def of(cls, features: Features, notes: Sequence[tuple[float, float, int]]) -> "NoteExample":
        """A note is its start, its end and its MIDI number."""
        inputs = note_inputs(features)
        roll = np.zeros((2 * len(inputs), len(PITCHES)), np.uint8)
        for start, end, pitch in notes:
            place = pitch - int(PITCHES[0])
            place = min(max(place, place % 12), len(PITCHES) - 12 + place % 12)  # by octaves
            roll[
                round(4 * start / FRAME) : round(4 * max(end, start + _SHORTEST) / FRAME), place
            ] = 1
        return cls(inputs.astype("f2"), roll[::2] + roll[1::2])


def fit_notes(examples: Sequence[NoteExample], *, steps: int, seed: int) -> NoteModel:
    from msa_core.training.export import exported
    from msa_core.training.layers import Standardise
    from msa_core.training.loop import fit, seeded
    from msa_core.training.networks import FrameNetwork
    from msa_core.training.pytorch import Tensor, functional, torch

    def loss_of(batch: tuple[Floats, Floats, Floats]) -> Tensor:
        inputs, gains, targets = map(torch.from_numpy, batch)
        return functional.binary_cross_entropy_with_logits(network(inputs * gains), targets)

    with seeded(seed):
        rows = np.concatenate([each.inputs[::50] for each in examples]).astype(np.float32)
        network = FrameNetwork(INPUTS, OUTPUTS, _CHANNELS, (1,), [Standardise(rows, 0.05, limit=8)])
        network.layers[-1].bias.data[:] = -3.0  # few notes sound at once
        batches = _batches([each for each in examples if len(each.inputs) > _ROWS], seed)
        fit(
            network,
            loss_of,
            batches,
            steps=steps,
            learning_rate=0.004,
            weight_decay=0.05,
            muon=True,
        )
    return NoteModel(exported(network))


def _batches(examples: Sequence[NoteExample], seed: int) -> Iterator[tuple[Floats, Floats, Floats]]:
    """Excerpts, gains that give each another balance of the registers, and their notes."""
    random, weights = np.random.default_rng(seed), np.sqrt([len(each.inputs) for each in examples])
    while True:
        chosen = [
            examples[at] for at in random.choice(len(weights), _BATCH, p=weights / weights.sum())
        ]
        starts = random.integers([len(each.inputs) - _ROWS for each in chosen])
        places = list(zip(chosen, starts, strict=True))
        gains = np.ones((_BATCH, QUARTER), np.float32)
        tilts = random.normal(0, _TILT, (_BATCH, len(_CURVES))) @ _CURVES
        gains[:, : len(PITCHES)] = np.exp(random.normal(tilts, _RIPPLE))
        gains[random.random(_BATCH) < _WITHOUT_LOW, len(PITCHES) :] = 0
        yield (
            np.stack([each.inputs[at : at + _ROWS] for each, at in places]),
            np.hstack([gains, gains, np.ones((_BATCH, 1), np.float32)])[:, None],
            np.stack([each.counts[at : at + _ROWS] for each, at in places]) / np.float32(2),
        )
