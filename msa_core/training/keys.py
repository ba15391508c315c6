"""Fitting the key network."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np

from msa_core.arrays import Floats, Ints
from msa_core.features.harmony import FRAME, Harmony
from msa_core.keys.network import (
    INPUTS,
    OUTPUTS,
    STEP,
    DecoderSettings,
    KeyModel,
    by_tonic,
    profile_rows,
)
from msa_core.keys.spelling import key_number
from msa_core.results.structure import Section

_UNKNOWN = -1
_BATCH, _ROWS = 14, 72
_STRETCH = 0.25  # the natural logarithm of the greatest change of tempo
_CHANNELS, _DILATIONS = 32, (1, 2, 4, 8, 16)
_NOISE, _SMOOTHING, _MAIN_WEIGHT = 0.06, 0.02, 0.3
_FIFTHS = (-0.15, 0.3)  # the range of the share of each note that is added a fifth higher
_CHROMA_WEIGHT = 0.6  # ready-made chroma is plentiful, and has only a tonic for its label


@dataclass(frozen=True, eq=False)
class KeyExample:
    """The network's input `rows`, and the number of each one's key."""

    rows: Floats
    keys: Ints
    has_audio: bool

    @classmethod
    def of(cls, harmony: Harmony, regions: Sequence[Section]) -> "KeyExample":
        rows = profile_rows(harmony)
        times, keys = (np.arange(len(rows)) + 0.5) * STEP * FRAME, np.full(len(rows), _UNKNOWN)
        for each in regions:
            if (key := key_number(each.label)) is not None:
                keys[(times >= each.start) & (times < each.end)] = key
        return cls(rows, keys, bool(harmony.notes.size))

    @cached_property
    def main(self) -> int:
        """The first key, unless it only leads to that in which the piece mostly is, and ends."""
        known = self.keys[self.keys > _UNKNOWN]
        return int(known[-1] if known[-1] == np.bincount(known).argmax() else known[0])


def fit_keys(examples: Sequence[KeyExample], *, steps: int, seed: int) -> KeyModel:
    from msa_core.training.export import exported
    from msa_core.training.loop import fit, seeded
    from msa_core.training.networks import FrameNetwork
    from msa_core.training.pytorch import Tensor, functional, torch

    entropy = partial(functional.cross_entropy, ignore_index=_UNKNOWN, label_smoothing=_SMOOTHING)

    def loss_of(batch: tuple[Floats, Ints, Ints]) -> Tensor:
        rows, keys, mains = map(torch.from_numpy, batch)
        logits = network(rows.flatten(0, 1)).view(_BATCH, 12, _ROWS, 2, 2)
        local, main = logits.permute(3, 0, 1, 4, 2).flatten(2, 3)
        return entropy(local, keys) + _MAIN_WEIGHT * entropy(main.mean(dim=2), mains)

    with seeded(seed):
        network = FrameNetwork(INPUTS, OUTPUTS, _CHANNELS, _DILATIONS)
        batches = _batches([each for each in examples if each.keys.max() > _UNKNOWN], seed)
        fit(
            network, loss_of, batches, steps=steps, learning_rate=0.006, weight_decay=0.2, muon=True
        )
    return KeyModel(exported(network), DecoderSettings())


def _batches(examples: Sequence[KeyExample], seed: int) -> Iterator[tuple[Floats, Ints, Ints]]:
    """(batch, tonics, rows, inputs), the key of each row, and the main key of each excerpt."""
    random = np.random.default_rng(seed)
    sizes = np.sqrt([len(each.rows) for each in examples])
    weights = sizes * [1 if each.has_audio else _CHROMA_WEIGHT for each in examples]
    while True:
        rows, keys, mains = [], [], []
        for index in random.choice(len(examples), _BATCH, p=weights / weights.sum()):
            example = examples[index]
            chosen = excerpt(len(example.rows), _ROWS, _STRETCH, random)
            rows.append(_in_another_timbre(example.rows[chosen], random.uniform(*_FIFTHS)))
            keys.append(example.keys[chosen])
            mains.append(example.main)
        noisy = np.stack(rows) + _NOISE * random.standard_normal(np.shape(rows), np.float32)
        yield np.ascontiguousarray(by_tonic(noisy).swapaxes(1, 2)), np.stack(keys), np.array(mains)


def _in_another_timbre(rows: Floats, share: float) -> Floats:
    """The third partial is a fifth. In low or bright notes it is stronger than the note itself."""
    profiles = rows[:, :-2].reshape(len(rows), -1, 12)
    mixed = (profiles + share * np.roll(profiles, 7, axis=2)) / (1 + 0.4 * share + share**2) ** 0.5
    return np.hstack([mixed.reshape(len(rows), -1), rows[:, -2:]], dtype=np.float32)


def excerpt(count: int, length: int, stretch: float, random: np.random.Generator) -> Ints:
    """`length` of `count` rows at a random place and tempo. The two ends are favoured a little."""
    places = np.arange(length) * np.exp(random.uniform(-stretch, stretch))
    room = max(count - places[-1], 0)
    start = np.clip(random.uniform(-length / 6, room + length / 6), 0, room)
    return np.asarray((start + places).astype(int).clip(max=count - 1))
