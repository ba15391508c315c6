"""The cue network, which hears beginnings in the texture, cadences, repetition and melody."""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from msa_core.arrays import Floats, Ints, either_side, moving_average
from msa_core.classical import melody, texture
from msa_core.classical.likeness import RUN, SHORTEST_LAG, Likeness
from msa_core.classical.movement import CUES, Movement
from msa_core.features.harmony import FRAME, Harmony
from msa_core.features.recording import Features
from msa_core.keys.network import ROTATIONS, Tonality
from msa_core.models import Part
from msa_core.nn import Network, numbered

_MOTIF_LAGS, _LEAST_MOTIF = np.arange(3, 40), 6  # frames
_LAG_EDGES = (SHORTEST_LAG, 32, 80)  # frames: a motif, a phrase and a part played twice
_SUNG_SHARE = 0.15  # of the frames; with less, an instrument has the melody, if there is one
_GROUPS = {
    "texture": texture.COUNT,
    "degree": 24,
    "key": 6,
    "repetition": 15,
    "phrasing": 10,
    "end": 2,
    "melody": 2,
}
INPUTS = {"frames": tuple(n for name, count in _GROUPS.items() for n in numbered(name, count))}


@dataclass(frozen=True, eq=False)
class CueModel:
    PART: ClassVar[str] = "cues"

    cues: Network
    melody: Network

    @classmethod
    def from_part(cls, part: Part) -> "CueModel":
        return cls(
            part.networks["cues"].reading(INPUTS, CUES),
            part.networks["melody"].reading(melody.INPUTS, melody.OUTPUTS),
        )

    def part(self, trained_on: dict[str, int]) -> Part:
        return Part({}, trained_on, {"cues": self.cues, "melody": self.melody}, texture.BANKS)

    def movement(
        self, features: Features, harmony: Harmony, tonality: Tonality, singing: Floats
    ) -> Movement:
        """`singing` is the voice detector's probability for each frame."""
        likeness, sound = Likeness.of(harmony), texture.texture_inputs(features, harmony)
        is_sung = bool(np.mean(singing > 0.5) > _SUNG_SHARE)
        tune = singing if is_sung else melody.melody_chances(features, len(harmony), self.melody)
        cues = self.cues(cue_inputs(sound, harmony, likeness, tonality, tune))
        return Movement(likeness, tonality, cues, sound[:, texture.ATTACKS].mean(axis=1), tune)


def cue_inputs(
    sound: Floats, harmony: Harmony, likeness: Likeness, tonality: Tonality, tune: Floats
) -> Floats:
    """(frames, `INPUTS`), from the `texture_inputs` and the chance of a melody."""
    nearness = np.exp(-np.arange(len(harmony)) * FRAME / 10)
    columns = [sound, _tonal_inputs(harmony, tonality.chances, tonality.main // 2)]
    columns += [_repetition_inputs(likeness), _phrasing_inputs(likeness), nearness, nearness[::-1]]
    return np.column_stack([*columns, tune, moving_average(tune, 160)]).astype(np.float32)


def _tonal_inputs(harmony: Harmony, chances: Floats, home: int) -> Floats:
    """The notes by their degree in the local key, which shows cadences, and changes of key.

    `chances` are those of the keys, (frames, 12, 2), and `home` is the main key's tonic.
    """
    tonics = chances.sum(axis=2)
    degrees = [
        2 * np.einsum("fk,fkd->fd", tonics, each[:, ROTATIONS])
        for each in (harmony.treble, harmony.bass)
    ]
    flat = chances.reshape(len(chances), 24)
    changes = [np.abs(np.subtract(*either_side(flat, width))).sum(axis=1) for width in (8, 32)]
    places = tonics[:, [home, (home + 7) % 12]]
    return np.column_stack([*degrees, *changes, places, chances[..., 1].sum(axis=1), flat.max(1)])


def _repetition_inputs(likeness: Likeness) -> Floats:
    """Whether what follows a frame, or what led to it, is heard elsewhere, and from just there."""
    count = len(likeness)
    after = likeness.runs.copy()
    after[np.abs(np.subtract.outer(*[np.arange(count, dtype=np.int16)] * 2)) < RUN] = 0
    before = np.zeros_like(after)
    before[RUN:, RUN:] = after[:-RUN, :-RUN]
    starts = after - before.clip(0)
    ends = before - after.clip(0)
    columns = [2 * each.max(axis=1) for each in (after, before, starts, ends)]
    columns += [2 * np.triu(starts).max(axis=0), 2 * after[:, :4].max(axis=1)]
    twice, lags = likeness.played_twice, likeness.lags
    for plays in range(3):
        firsts = np.arange(count)[:, None] - plays * lags
        shares = np.take_along_axis(twice, firsts.clip(0), axis=0) * (firsts > -RUN)
        for shortest, longest in zip(_LAG_EDGES, (*_LAG_EDGES[1:], count), strict=True):
            columns.append(shares[:, (lags >= shortest) & (lags < longest)].max(1, initial=0) ** 3)
    return np.column_stack(columns)


def _phrasing_inputs(likeness: Likeness) -> Floats:
    """Whether a motif, and a phrase, is stated twice from a frame on, up to it, or across it."""
    count, lags = len(likeness), _MOTIF_LAGS
    places, lengths = np.arange(count)[:, None], lags.clip(_LEAST_MOTIF)
    later = np.take_along_axis(likeness.frames, (places + lags).clip(max=count - 1), axis=1)
    totals = np.pad((later * (places + lags < count)).cumsum(axis=0), ((1, 0), (0, 0)))

    def repeated(firsts: Ints) -> Floats:
        low, high = (
            np.take_along_axis(totals, (firsts + e).clip(0, count), 0) for e in (0, lengths)
        )
        return np.asarray((high - low) / lengths)

    offsets = (0 * lags, lengths, lags + lengths, lags)
    follows, precedes, ends, crosses = (repeated(places - each) for each in offsets)
    signs = follows, follows - precedes, ends, ends - crosses, crosses
    sizes = lags < SHORTEST_LAG, lags >= SHORTEST_LAG
    return np.column_stack([each[:, size].max(axis=1) for size in sizes for each in signs])
