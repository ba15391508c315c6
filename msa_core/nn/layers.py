"""The kinds of layer. Values have time on the first axis and channels on the last.

A model file stores a layer as its class's name and its fields, so neither may be renamed.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import reduce
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from msa_core.arrays import Floats, rectified

# A network's inputs other than the first, by name
Side = Mapping[str, Any]

_PATCH_VALUES = 1 << 18  # at a time, so that the patches stay in the processor's cache


class Layer:
    def __call__(self, values: Floats, side: Side) -> Floats:
        raise NotImplementedError

    def width(self, given: int, side: Mapping[str, int]) -> int:
        """The channels that it makes of so many. Raises ValueError if it cannot take them."""
        return given

    @property
    def reach(self) -> float:
        """How many rows to either side it looks at."""
        return 0

    @property
    def step(self) -> int:
        """Rows in for one row out."""
        return 1


def run(layers: Sequence[Layer], values: Floats, side: Side) -> Floats:
    given = values
    for layer in layers:
        if isinstance(layer, Relu) and values is not given:
            rectified(values)  # a copy would double the peak of memory
        else:
            values = layer(values, side)
    return values


def width_after(layers: Sequence[Layer], given: int, side: Mapping[str, int]) -> int:
    for layer in layers:
        given = layer.width(given, side)
    return given


def reach_of(layers: Sequence[Layer]) -> float:
    reach, step = 0.0, 1
    for layer in layers:
        reach, step = reach + step * layer.reach, step * layer.step
    return reach


def _require(holds: bool, layer: Layer, given: int) -> None:
    if not holds:
        raise ValueError(f"a {type(layer).__name__} layer does not fit {given} channels")


@dataclass(frozen=True, eq=False)
class Relu(Layer):
    def __call__(self, values: Floats, side: Side) -> Floats:
        return values.clip(0, np.inf)


@dataclass(frozen=True, eq=False)
class Standardise(Layer):
    """The `limit` keeps a sound unlike any in training from deciding alone."""

    mean: Floats
    scale: Floats
    limit: int

    def __call__(self, values: Floats, side: Side) -> Floats:
        scaled = (values - self.mean) * self.scale
        return np.asarray(scaled.clip(-self.limit, self.limit), np.float32)

    def width(self, given: int, side: Mapping[str, int]) -> int:
        _require(self.mean.shape == self.scale.shape == (given,), self, given)
        return given


@dataclass(frozen=True, eq=False)
class Dense(Layer):
    """`weight` is (inputs, outputs)."""

    weight: Floats
    bias: Floats

    def __call__(self, values: Floats, side: Side) -> Floats:
        result = values @ self.weight
        result += self.bias
        return np.asarray(result)

    def width(self, given: int, side: Mapping[str, int]) -> int:
        _require(self.weight.shape == (given, *self.bias.shape), self, given)
        return len(self.bias)


@dataclass(frozen=True, eq=False)
class AddInput(Layer):
    """Adds a dense layer of the network's input `name`, unless that is None."""

    weight: Floats
    bias: Floats
    name: str

    def __call__(self, values: Floats, side: Side) -> Floats:
        if side.get(self.name) is None:
            return values
        return np.asarray(values + (side[self.name] @ self.weight + self.bias))

    def width(self, given: int, side: Mapping[str, int]) -> int:
        _require(self.weight.shape == (side[self.name], *self.bias.shape), self, given)
        _require(self.bias.shape == (given,), self, given)
        return given


@dataclass(frozen=True, eq=False)
class Convolution(Layer):
    """Over time, centred, with zeros beyond the ends. `weight` is (taps, inputs, outputs)."""

    weight: Floats
    bias: Floats
    dilation: int

    def __call__(self, values: Floats, side: Side) -> Floats:
        rows, centre = len(values), len(self.weight) // 2
        total: Floats = values @ self.weight[centre]
        total += self.bias
        term = np.empty_like(total)
        for tap, matrix in enumerate(self.weight):
            shift = (tap - centre) * self.dilation
            low, high = max(-shift, 0), rows - max(shift, 0)
            if shift and low < high:
                heard = values[low + shift : high + shift]
                total[low:high] += np.matmul(heard, matrix, out=term[low:high])
        return total

    def width(self, given: int, side: Mapping[str, int]) -> int:
        _require(self.weight.shape[1:] == (given, *self.bias.shape), self, given)
        _require(len(self.weight) % 2 == 1 and self.dilation > 0, self, given)
        return len(self.bias)

    @property
    def reach(self) -> float:
        return len(self.weight) // 2 * self.dilation


@dataclass(frozen=True, eq=False)
class Convolution2d(Layer):
    """Over (time, bands, channels). `weight` is (rows, bands, inputs, outputs).

    The `stride` holds for both time and bands.
    """

    weight: Floats
    bias: Floats
    stride: int

    def __call__(self, values: Floats, side: Side) -> Floats:
        rows, bands = (size // 2 for size in self.weight.shape[:2])
        matrix = self.weight.reshape(-1, len(self.bias))
        shape = values[:: self.stride, :: self.stride].shape[:2]
        result = np.empty((*shape, len(self.bias)), np.result_type(values, matrix))
        count = max(1, _PATCH_VALUES // (shape[1] * len(matrix)))
        for start in range(0, len(result), count):
            block = result[start : start + count]
            low, high = start * self.stride - rows, (start + len(block)) * self.stride + rows
            heard = values[max(low, 0) : high]
            padded = np.zeros((high - low, values.shape[1] + 2 * bands, values.shape[2]), "f4")
            padded[max(-low, 0) :][: len(heard), bands : bands + values.shape[1]] = heard
            patches = sliding_window_view(padded, self.weight.shape[:3])
            patches = patches[:: self.stride, :: self.stride, 0].reshape(-1, len(matrix))
            np.matmul(patches, matrix, out=block.reshape(len(patches), -1))
            block += self.bias
        return result

    def width(self, given: int, side: Mapping[str, int]) -> int:
        _require(self.weight.shape[2:] == (given, *self.bias.shape), self, given)
        _require(self.stride > 0, self, given)
        return len(self.bias)

    @property
    def reach(self) -> float:
        return len(self.weight) // 2

    @property
    def step(self) -> int:
        return self.stride


@dataclass(frozen=True, eq=False)
class ZonePeaks(Layer):
    """From (time, bands, channels), each channel's peak among the bands between two `edges`."""

    edges: tuple[int, ...]

    def __call__(self, values: Floats, side: Side) -> Floats:
        bands = values.swapaxes(0, 1)  # a band at a time is four times as fast as `max`
        return np.hstack([reduce(np.maximum, bands[a:b]) for a, b in pairwise(self.edges)])

    def width(self, given: int, side: Mapping[str, int]) -> int:
        return given * (len(self.edges) - 1)


@dataclass(frozen=True, eq=False)
class Neighbours(Layer):
    """A dense layer of each row beside weighted means of other rows, wherever those lie.

    The network's inputs "neighbours" and "neighbour_weights" are (means, rows, neighbours).
    `weight` is (1 + means, inputs, outputs).
    """

    weight: Floats
    bias: Floats

    def __call__(self, values: Floats, side: Side) -> Floats:
        means = side["neighbour_weights"][:, :, None] @ values[side["neighbours"]]
        joined = np.hstack([values, *means[:, :, 0]])
        return np.asarray(joined @ self.weight.reshape(-1, len(self.bias)) + self.bias)

    def width(self, given: int, side: Mapping[str, int]) -> int:
        _require(self.weight.shape[1:] == (given, *self.bias.shape), self, given)
        return len(self.bias)

    @property
    def reach(self) -> float:
        return math.inf


@dataclass(frozen=True, eq=False)
class Residual(Layer):
    """Adds what its `layers` make of the values to them."""

    layers: tuple[Layer, ...]

    def __call__(self, values: Floats, side: Side) -> Floats:
        return np.asarray(values + run(self.layers, values, side))

    def width(self, given: int, side: Mapping[str, int]) -> int:
        _require(width_after(self.layers, given, side) == given, self, given)
        _require(all(layer.step == 1 for layer in self.layers), self, given)
        return given

    @property
    def reach(self) -> float:
        return reach_of(self.layers)


KINDS: dict[str, type[Layer]] = {kind.__name__: kind for kind in Layer.__subclasses__()}
