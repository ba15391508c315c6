"""Fitting the cue network and the melody network."""

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from msa_core.arrays import Floats, moving_average
from msa_core.classical import melody
from msa_core.classical.cues import INPUTS, cue_inputs
from msa_core.classical.likeness import Likeness
from msa_core.classical.movement import CUES
from msa_core.classical.texture import texture_inputs
from msa_core.features.harmony import FRAME, frame_count
from msa_core.keys import KeyModel, harmony_of
from msa_core.models import Models
from msa_core.nn import Network
from msa_core.nn.layers import Dense
from msa_core.training.classical.performances import Performance
from msa_core.training.keys import excerpt
from msa_core.training.regression import softmax_weights

_LEVELS = ("phrases", "themes", "form")  # that each of `CUES` is learnt from
_SPREAD = 0.4  # seconds
_LOSS_WEIGHTS = (1.0, 2.0, 2.0)
_KIND_WEIGHTS = {"song": 2.0, "sonata": 2.0, "letters": 0.5}
_CHANNELS, _DILATIONS = 40, (1, 2, 4, 8, 16, 1)
_PAIRS, _FRAMES, _STRETCH = 16, 128, 0.25
_CONSISTENCY, _UNHEARD = 0.35, -5.0
_RELEASE = 0.15  # seconds that a note rings on


@dataclass(frozen=True, eq=False)
class CueExample:
    """`targets` is (frames, `CUES`), with NaN for a level that is not labelled.

    Examples of the same `music` have the same `places` at frames that correspond.
    """

    sources: tuple[str, ...]
    kind: str
    inputs: Floats
    targets: Floats
    music: Hashable
    places: Floats

    @classmethod
    def of(cls, played: Performance, models: Models, random: np.random.Generator) -> "CueExample":
        harmony = harmony_of(played.features, models)
        tune = moving_average(_melody_targets(played, len(harmony), FRAME), 2)
        if not tune.any() and random.random() < 0.2:  # as strings and winds now and then sound
            blots = moving_average(random.standard_normal(len(tune)), 6)
            tune = (3 * blots + random.uniform(-1.5, 1)).clip(0, 1)
        sound = texture_inputs(played.features, harmony)
        tonality = models.get(KeyModel).tonality(harmony)
        inputs = cue_inputs(sound, harmony, Likeness.of(harmony), tonality, tune)
        times, targets = FRAME * np.arange(len(harmony)), np.full((len(harmony), len(CUES)), np.nan)
        for column, level in enumerate(_LEVELS):
            if starts := [each.start for each in played.labels.get(level, ())[1:]]:
                distances = np.abs(np.subtract.outer(times, starts)).min(axis=1)
                targets[:, column] = np.exp(-0.5 * (distances / _SPREAD) ** 2)
        music: Hashable = (played.sources, played.kind, len(times))
        places = times
        if (beats := played.beats) is not None:
            music = (played.sources[0].partition("-")[0], len(played.form), len(beats))
            edges = np.r_[-1, beats, max(times[-1], beats[-1]) + 1]
            places = np.interp(times, edges, np.arange(len(edges)))
        return cls(
            played.sources, played.kind, inputs.astype("f2"), targets.astype("f4"), music, places
        )


class _Pair(NamedTuple):
    """Two excerpts, and for each frame of the first its place in the second, or else -1."""

    inputs: Floats
    targets: Floats
    matches: Floats


@dataclass(frozen=True, eq=False)
class MelodyExample:
    sources: tuple[str, ...]
    inputs: Floats
    targets: Floats

    @classmethod
    def of(cls, played: Performance) -> "MelodyExample":
        inputs = melody.melody_inputs(played.features, frame_count(played.features))
        targets = _melody_targets(played, len(inputs) // melody.STEP, melody.STEP * FRAME / 4)
        return cls(played.sources, inputs.astype("f2"), targets)


def _melody_targets(played: Performance, count: int, step: float) -> Floats:
    times, targets = step * (np.arange(count) + 0.5), np.zeros(count, np.float32)
    for note in played.labels.get("melody", ()):
        targets[slice(*np.searchsorted(times, [note.start, note.end + _RELEASE]))] = 1
    return targets


def fit_cues(examples: Sequence[CueExample], *, steps: int, seed: int) -> Network:
    from msa_core.training.export import exported
    from msa_core.training.layers import Dropout, Standardise
    from msa_core.training.loop import fit, seeded
    from msa_core.training.networks import FrameNetwork
    from msa_core.training.pytorch import Tensor, functional, torch

    def loss_of(batch: list[_Pair]) -> Tensor:
        inputs, targets, matches = (
            torch.tensor(np.stack(e)).float() for e in zip(*batch, strict=True)
        )
        logits = network(inputs.flatten(0, 1)).view(targets.shape)
        known = ~targets.isnan() * torch.tensor(_LOSS_WEIGHTS)
        loss = functional.binary_cross_entropy_with_logits(logits, targets.nan_to_num(), known)
        # Another pianist, piano or hall must not move a cue, whether or not an analyst marked it.
        one, other = functional.softplus(logits - _UNHEARD).unbind(dim=1)
        places = matches.clamp(0, _FRAMES - 1.001)[..., None].expand_as(one)
        carried = other.gather(1, places.long()).lerp(
            other.gather(1, places.long() + 1), places % 1
        )
        return loss + _CONSISTENCY * ((one - carried).square() * (matches >= 0)[..., None]).mean()

    with seeded(seed):
        rows = np.concatenate([each.inputs[::20] for each in examples]).astype(np.float32)
        first = [Standardise(rows, 0.02, limit=5), Dropout(0.25)]
        network = FrameNetwork(INPUTS, CUES, _CHANNELS, _DILATIONS, first)
        network.layers[-1].bias.data[:] = -3.0  # few frames begin anything
        fit(
            network,
            loss_of,
            _batches(examples, seed),
            steps=steps,
            learning_rate=0.006,
            weight_decay=0.4,
            muon=True,
        )
    return _calibrated(exported(network), examples[::4])


def _batches(examples: Sequence[CueExample], seed: int) -> Iterator[list[_Pair]]:
    random, copies = np.random.default_rng(seed), Counter(each.sources[0] for each in examples)
    weights = np.sqrt([len(each.inputs) / copies[each.sources[0]] for each in examples])
    weights *= [_KIND_WEIGHTS.get(each.kind, 1) for each in examples]
    by_music = defaultdict(list)
    for each in examples:
        by_music[each.music].append(each)
    while True:
        batch = []
        for index in random.choice(len(weights), _PAIRS, p=weights / weights.sum()):
            alike = by_music[(one := examples[index]).music]
            other = alike[alike.index(one) - random.integers(1, max(len(alike), 2))]
            batch.append(_pair(one, other, random))
        yield batch


def _pair(one: CueExample, other: CueExample, random: np.random.Generator) -> _Pair:
    """The same excerpt of each, at a tempo of its own."""
    rows, steps = excerpt(len(one.inputs), _FRAMES, _STRETCH, random), np.arange(_FRAMES)
    same = np.interp(one.places[rows], other.places, np.arange(len(other.places)))
    tempo = (same[-1] - same[0] + 1) / _FRAMES * np.exp(random.uniform(-0.5, 0.5) * _STRETCH)
    places = same[_FRAMES // 2] + random.uniform(-0.5, 0.5) + tempo * (steps - _FRAMES // 2)
    own = places.round().astype(int).clip(0, len(other.places) - 1)
    return _Pair(
        np.stack([one.inputs[rows], other.inputs[own]]),
        np.stack([one.targets[rows], other.targets[own]]),
        np.interp(same, places, steps, left=-1, right=-1),
    )


def _calibrated(network: Network, examples: Sequence[CueExample]) -> Network:
    """Consistency flattens the logits. They are stretched again until they give probabilities."""
    logits = np.vstack([network(each.inputs.astype(np.float32)) for each in examples])
    targets, lines = np.vstack([each.targets for each in examples]), []
    for own, wanted in zip(logits.T, targets.T, strict=True):
        inputs = np.column_stack([own, np.ones(len(own))])[~np.isnan(wanted)]
        counts = np.column_stack([1 - wanted, wanted])[~np.isnan(wanted)]
        lines.append(np.diff(softmax_weights(inputs, counts, ridge=1.0))[:, 0])
    (gains, offsets), last = np.array(lines, np.float32).T, network.layers[-1]
    assert isinstance(last, Dense)
    stretched = Dense(last.weight * gains, last.bias * gains + offsets)
    return replace(network, layers=(*network.layers[:-1], stretched))


def fit_melody(examples: Sequence[MelodyExample], *, steps: int, seed: int) -> Network:
    from msa_core.training.export import exported
    from msa_core.training.loop import fit, seeded
    from msa_core.training.networks import MelodyNetwork
    from msa_core.training.pytorch import Tensor, functional, torch

    random, length = np.random.default_rng(seed), 40
    has_melody = np.array([each.targets.any() for each in examples])
    weights = np.where(has_melody, 3 / max(has_melody.sum(), 1), 1 / max(sum(~has_melody), 1))

    def changed(example: MelodyExample) -> tuple[Floats, Floats]:
        """An excerpt in another key and balance."""
        start, count = random.integers(len(example.targets) - length), example.inputs.shape[1]
        semitones = (np.arange(count) + random.integers(-4, 5)).clip(0, count - 1)
        inputs = example.inputs[melody.STEP * start :][: melody.STEP * length, semitones]
        inputs[..., 0] += random.normal(0, 0.25) * np.linspace(-1, 1, count)
        return inputs, example.targets[start : start + length]

    def batches() -> Iterator[list[tuple[Floats, Floats]]]:
        while True:
            chosen = random.choice(len(examples), 16, p=weights / weights.sum())
            yield [changed(examples[index]) for index in chosen]

    def loss_of(batch: list[tuple[Floats, Floats]]) -> Tensor:
        inputs, targets = (torch.tensor(np.stack(e)).float() for e in zip(*batch, strict=True))
        return functional.binary_cross_entropy_with_logits(network(inputs)[..., 0], targets)

    with seeded(seed):
        network = MelodyNetwork()
        fit(network, loss_of, batches(), steps=steps, learning_rate=0.01, weight_decay=0.1)
    return exported(network)
