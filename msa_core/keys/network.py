"""The key network. It hears the pitch classes as degrees above each tonic in turn."""

from dataclasses import asdict, dataclass
from typing import ClassVar

import numpy as np

from msa_core.arrays import Floats, moving_average
from msa_core.features.harmony import FRAME, Harmony
from msa_core.keys.notes import BANKS
from msa_core.models import Part
from msa_core.nn import Network, Stream, numbered, softmax

STEP = 2  # frames a row
ROTATIONS = (np.arange(12)[:, None] + np.arange(12)) % 12  # each tonic's degrees as pitch classes
_PROFILES = ("treble", "bass", "tenor", "attacks", "near treble", "near bass", "all treble")
INPUTS = {"degrees": (*(n for each in _PROFILES for n in numbered(each, 12)), "start", "end")}
OUTPUTS = ("major", "minor", "main major", "main minor")

_NEAR_ROWS = 41
_END_SECONDS, _OPENING_ROWS, _DOUBT = 12, 60, 0.01
_CHUNK = 512


@dataclass(frozen=True)
class DecoderSettings:
    """What a change of key costs, in the natural logarithm of a probability."""

    modulation: float = 2.0


@dataclass(frozen=True, eq=False)
class Tonality:
    """The `chances` of the keys, (frames, tonics from C, major and minor), and the `main` one.

    A key's number is twice its tonic, plus one if it is minor.
    """

    chances: Floats
    main: int

    def rows(self, first: int, last: int) -> "Tonality":
        return Tonality(self.chances[first:last], self.main)


@dataclass(frozen=True, eq=False)
class KeyModel:
    PART: ClassVar[str] = "key"

    network: Network
    decoder: DecoderSettings

    @classmethod
    def from_part(cls, part: Part) -> "KeyModel":
        network = part.networks["key"].reading(INPUTS, OUTPUTS)
        if network.step != 1 or network.reach == np.inf:
            raise ValueError("the network does not answer each frame from those near it")
        return cls(network, part.settings("decoder", DecoderSettings))

    def part(self, trained_on: dict[str, int]) -> Part:
        return Part({"decoder": asdict(self.decoder)}, trained_on, {"key": self.network}, BANKS)

    def tonality(self, harmony: Harmony) -> Tonality:
        """Of at least one frame."""
        stream = Stream(
            lambda rows: self.network(by_tonic(rows)), reach=int(self.network.reach), chunk=_CHUNK
        )
        stream.feed(profile_rows(harmony))
        logits = stream.finish()
        local, main = (softmax(each.reshape(-1, 24)) for each in np.split(logits, 2, axis=2))
        chances = local.repeat(STEP, axis=0)[: len(harmony)].reshape(-1, 12, 2)
        whole, here = (each.reshape(-1, 12, 2).sum(axis=2) for each in (main, local))
        votes = np.log(whole + _DOUBT).mean(axis=0) + np.log(here.mean(axis=0) + _DOUBT)
        # A song that ends a step higher is still in the key that it began in.
        tonic = int(np.argmax(votes + np.log(here[:_OPENING_ROWS].mean(axis=0) + 2 * _DOUBT)))
        mode = (main + local).mean(axis=0).reshape(12, 2)[tonic].argmax()
        return Tonality(chances, 2 * tonic + int(mode))


def profile_rows(harmony: Harmony) -> Floats:
    """(rows, inputs), with the pitch classes from C."""
    frames = np.hstack([harmony.treble, harmony.bass, harmony.tenor, harmony.attacks])
    frames = np.vstack([frames, frames[-1:]])[: -(-len(frames) // STEP) * STEP]
    own = frames.reshape(-1, STEP, frames.shape[1]).mean(axis=1)
    near = 2 * moving_average(own[:, :24], _NEAR_ROWS)
    whole = np.broadcast_to(2 * own[:, :12].mean(axis=0), (len(own), 12))
    nearness = np.exp(-np.arange(len(own)) * STEP * FRAME / _END_SECONDS)
    return np.column_stack([own, near, whole, nearness, nearness[::-1]]).astype(np.float32)


def by_tonic(rows: Floats) -> Floats:
    """`profile_rows` as each tonic hears them: (..., tonics, inputs)."""
    turned = [12 * index + ROTATIONS for index in range(len(_PROFILES))]
    return np.asarray(rows[..., np.hstack([*turned, np.tile([-2, -1], (12, 1))])])
