"""Seeded gradient descent."""

from collections.abc import Callable, Sequence
from typing import TypeVar

import numpy as np

from msa_core.arrays import Floats
from msa_core.segmenters.learned.network import Weights

Batch = TypeVar("Batch")


def random_layer(
    random: np.random.Generator, name: str, inputs: int, outputs: int, *, gain: float
) -> dict[str, Floats]:
    matrix = gain / np.sqrt(inputs) * random.standard_normal((inputs, outputs))
    return {name: matrix.astype(np.float32), f"{name}_bias": np.zeros(outputs, np.float32)}


def descend(
    start: Weights,
    slopes_at: Callable[[Weights, Batch], Weights],
    batches: Sequence[Batch],
    *,
    rate: float,
    decay: float,
) -> dict[str, Floats]:
    """One step of AdamW a batch, at a rate that rises briefly and then falls to zero."""
    flat = np.concatenate([values.ravel() for values in start.values()])
    pieces = np.split(flat, np.cumsum([values.size for values in start.values()])[:-1])
    weights = {
        name: piece.reshape(start[name].shape) for name, piece in zip(start, pieces, strict=True)
    }
    mean, power = np.zeros_like(flat), np.full_like(flat, 1e-12)
    for step, batch in enumerate(batches, start=1):
        slopes = slopes_at(weights, batch)
        slope = np.concatenate([slopes[name].ravel() for name in start]) + np.float32(1e-12)
        mean += 0.1 * (slope - mean)
        power += 0.005 * (slope * slope - power)
        spread = np.sqrt(power / (1 - 0.995**step)) + 1e-8
        done = step / len(batches)
        flat -= rate * min(done / 0.05, 1.001 - done) * (mean / spread + decay * flat)
    return weights
