"""The forward passes of the model's small networks."""

from collections.abc import Callable, Mapping

import numpy as np

from msa_core.arrays import Floats
from msa_core.segmenters.learned.cues import HARMONY_CUES, SOUND_CUES, Cues, Twins

Weights = Mapping[str, Floats]

TWINS = 0
# How far each layer looks to either side, in beats; or it looks at the beat's twins.
REACHES = (1, 2, 4, 8, TWINS, 16, 32, 4, TWINS, 1)
SECTIONS, BLOCKS = 0, 1  # the outputs: two styles of annotation


def layer_sizes(channels: int) -> dict[str, tuple[int, int]]:
    """The inputs and outputs of each layer of the boundary network."""
    inputs = {"harmony": HARMONY_CUES, "sound": SOUND_CUES}
    inputs |= {f"layer{layer}": 3 * channels for layer in range(len(REACHES))}
    return {name: (count, channels) for name, count in inputs.items()} | {"out": (channels, 2)}


def in_context(state: Floats, reach: int, twins: Twins) -> Floats:
    """Each row beside its two neighbours at `reach`: (beats, 3 * channels)."""
    joined = np.zeros((len(state), 3, state.shape[1]), state.dtype)
    joined[:, 0] = state
    if reach == TWINS:
        joined[:, 1], joined[:, 2] = (twins.weights[:, :, None] @ state[twins.beats])[:, :, 0]
    else:
        joined[reach:, 1], joined[:-reach, 2] = state[:-reach], state[reach:]
    return joined.reshape(len(state), -1)


def rectified(state: Floats) -> Floats:
    return np.asarray(np.maximum(state, 0))


def boundary_logits(
    weights: Weights, cues: Cues, *, activation: Callable[[Floats], Floats] = rectified
) -> Floats:
    """(beats, 2) log-odds of a boundary, from a residual stack of dilated convolutions."""
    state = cues.harmony @ weights["harmony"] + weights["harmony_bias"]
    if cues.sound is not None:
        state += cues.sound @ weights["sound"] + weights["sound_bias"]
    for layer, reach in enumerate(REACHES):
        joined = in_context(activation(state), reach, cues.twins)
        state += joined @ weights[f"layer{layer}"] + weights[f"layer{layer}_bias"]
    return np.asarray(activation(state) @ weights["out"] + weights["out_bias"])


def perceptron(
    weights: Weights, inputs: Floats, *, activation: Callable[[Floats], Floats] = rectified
) -> Floats:
    """(..., outputs) from (..., inputs) through one hidden layer."""
    hidden = activation(inputs @ weights["hidden"] + weights["hidden_bias"])
    return np.asarray(hidden @ weights["out"] + weights["out_bias"])


def sigmoid(logits: Floats) -> Floats:
    return np.asarray(0.5 + 0.5 * np.tanh(logits / 2))
