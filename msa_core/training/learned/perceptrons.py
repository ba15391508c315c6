"""Fitting a perceptron to a table of cues."""

import numpy as np
from scipy.special import softmax

from msa_core.arrays import Floats, Ints
from msa_core.segmenters.learned.network import Weights, sigmoid
from msa_core.training.learned.descent import descend, random_layer
from msa_core.training.learned.slopes import perceptron_slopes

_HIDDEN, _MEMBERS = 32, 3
_BATCH = 256
_NOISE = 0.25  # in standard deviations of a cue


def fit_perceptron(inputs: Floats, targets: Floats, importance: Floats, *, epochs: int) -> Weights:
    """Log-odds for one column of targets, or the logits of a choice among several columns."""
    random = np.random.default_rng(0)
    centre, spread = inputs.mean(axis=0), inputs.std(axis=0) + 0.05
    scaled = ((inputs - centre) / spread).astype(np.float32)
    targets = targets.astype(np.float32)

    def slopes_at(weights: Weights, rows: Ints) -> Weights:
        def errors_of(logits: Floats) -> Floats:
            chances = sigmoid(logits) if logits.shape[1] == 1 else softmax(logits, axis=1)
            return np.asarray(chances - targets[rows])

        noise = random.standard_normal((len(rows), inputs.shape[1]), np.float32)
        return perceptron_slopes(weights, scaled[rows] + _NOISE * noise, errors_of)

    def member() -> Weights:
        start = random_layer(random, "hidden", inputs.shape[1], _HIDDEN, gain=1)
        start |= random_layer(random, "out", _HIDDEN, targets.shape[1], gain=0.3)
        steps = max(300, epochs * len(inputs) // _BATCH)
        batches = random.choice(len(inputs), (steps, _BATCH), p=importance / importance.sum())
        return descend(start, slopes_at, list(batches), rate=5e-3, decay=0.1)

    fitted = _averaged([member() for _ in range(_MEMBERS)])
    # The scaling of the inputs goes into the first layer, so the model need not carry it.
    fitted["hidden"] = fitted["hidden"] / spread[:, None]
    fitted["hidden_bias"] = fitted["hidden_bias"] - centre @ fitted["hidden"]
    return fitted


def _averaged(members: list[Weights]) -> dict[str, Floats]:
    """One wide perceptron whose output is the mean of the members'."""
    return {
        "hidden": np.hstack([each["hidden"] for each in members]),
        "hidden_bias": np.hstack([each["hidden_bias"] for each in members]),
        "out": np.vstack([each["out"] for each in members]) / len(members),
        "out_bias": np.mean([each["out_bias"] for each in members], axis=0),
    }
