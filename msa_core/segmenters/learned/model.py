"""What the default segmenter has learnt, and its form in a model file."""

from base64 import b64decode, b64encode
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from msa_core.arrays import Floats
from msa_core.models import load_part
from msa_core.naming import PART_NAMES
from msa_core.segmenters.learned.borders import LONGEST
from msa_core.segmenters.learned.network import Weights, layer_sizes
from msa_core.segmenters.learned.pairs import PAIR_CUES
from msa_core.segmenters.learned.roles import ROLE_CUES

PART = "segmenter"

# The weights fit one set of cues. A change to the cues needs a new number, with the old cues kept
# for the models that users have.
_CUE_SET = 1


@dataclass(frozen=True, eq=False)
class Model:
    """`boundaries` are networks whose log-odds are averaged.

    `lengths` has log priors by length in beats, for a "steady" beat and for a "free" one. `pairs`
    and `names` are perceptrons.
    """

    boundaries: tuple[Weights, ...]
    lengths: Weights
    pairs: Weights
    names: Weights

    def __post_init__(self) -> None:
        if not self.boundaries:
            raise ValueError("there is no boundary network")
        for network in self.boundaries:
            _check_layers(network, layer_sizes(len(network["out"])))
        perceptrons = ((self.pairs, PAIR_CUES, 1), (self.names, ROLE_CUES, len(PART_NAMES)))
        for weights, inputs, outputs in perceptrons:
            hidden = len(weights["out"])
            _check_layers(weights, {"hidden": (inputs, hidden), "out": (hidden, outputs)})
        if any(self.lengths[name].shape != (LONGEST + 1,) for name in ("steady", "free")):
            raise ValueError("a length prior has the wrong size")

    @classmethod
    def load(cls, path: Path | None = None) -> "Model":
        return load_part(PART, path, cls.from_parameters)

    @classmethod
    def from_parameters(cls, parameters: Mapping[str, Any]) -> "Model":
        if parameters["cue_set"] != _CUE_SET:
            raise ValueError(f"cue set {parameters['cue_set']} needs a newer msa-vamp")
        return cls(
            tuple(_decoded(network) for network in parameters["boundaries"]),
            *(_decoded(parameters[name]) for name in ("lengths", "pairs", "names")),
        )

    def parameters(self) -> dict[str, Any]:
        return {
            "cue_set": _CUE_SET,
            "boundaries": [_encoded(network) for network in self.boundaries],
            **{name: _encoded(getattr(self, name)) for name in ("lengths", "pairs", "names")},
        }


def _check_layers(weights: Weights, sizes: Mapping[str, tuple[int, int]]) -> None:
    for name, size in sizes.items():
        if weights[name].shape != size or weights[f"{name}_bias"].shape != size[1:]:
            raise ValueError(f"the layer '{name}' is not of size {size}")


def _encoded(weights: Weights) -> dict[str, Any]:
    """Half precision in base 64: a third the size of decimal text, and far quicker to read."""
    return {
        name: {"shape": values.shape, "float16": b64encode(values.astype("<f2").tobytes()).decode()}
        for name, values in weights.items()
    }


def _decoded(stored: Mapping[str, Any]) -> Weights:
    weights: dict[str, Floats] = {}
    for name, array in stored.items():
        values = np.frombuffer(b64decode(array["float16"]), "<f2").astype(np.float32)
        if not np.isfinite(values).all():
            raise ValueError(f"'{name}' holds numbers that are not finite")
        weights[name] = values.reshape(array["shape"])
    return weights
