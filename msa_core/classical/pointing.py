"""Choosing the frame at which a part begins, by learnt weights of what speaks for each."""

from collections.abc import Callable, Mapping

import numpy as np

from msa_core.arrays import Bools, Floats, Ints, either_side
from msa_core.nn import softmax

Clues = Mapping[str, Floats]  # by name, a value for each frame
# Gives the chance that the named boundary lies at each frame of a range, and zero outside it.
# Training needs the last argument: where each frame is in the movement.
Pointer = Callable[[str, Clues, range, Ints], Floats]

_NEAR = np.array([0.3, 0.6, 0.8, 0.9, 1, 0.9, 0.8, 0.6, 0.3])


def pointer_of(weights: Mapping[str, Mapping[str, float]]) -> Pointer:
    def point(boundary: str, clues: Clues, within: range, places: Ints) -> Floats:
        known = weights[boundary]
        scores = np.sum([known.get(name, 0) * values for name, values in clues.items()], axis=0)
        chances = np.zeros(len(scores))
        chances[within] = softmax(scores[within])
        return chances

    return point


def nearby(chances: Floats) -> Floats:
    """The chance of lying at or near each frame. It peaks where `chances` do."""
    spread = np.convolve(chances, _NEAR)[len(_NEAR) // 2 :][: len(chances)]
    return np.asarray(0.7 * spread + 0.3 * chances)


def around(name: str, values: Floats | Bools, width: int) -> dict[str, Floats]:
    """The mean of a curve before each frame, and after it."""
    before, after = either_side(values[:, None].astype(float), width)
    return {f"{name} before {width}": before[:, 0], f"{name} after {width}": after[:, 0]}


def nearness(name: str, frames: Ints, *widths: int) -> dict[str, Floats]:
    """1 where a distance is nothing, and falling over each of the `widths`."""
    return {f"{name} within {width}": np.exp(-np.abs(frames) / width) for width in widths}


def bell(name: str, values: Floats, middle: float, spread: float) -> dict[str, Floats]:
    """Two clues, whose weights can move and widen a bell curve."""
    away = ((values - middle) / spread).clip(-5, 5)
    return {name: away / 2, f"{name} squared": away**2 / 4}
