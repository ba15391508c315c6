"""The layers of `msa_core.nn.layers` as modules that can learn, and three that only training has.

Values have a first axis of examples, then time, and channels last. `side` has the other inputs.
"""

import math
from collections.abc import Mapping

from msa_core.arrays import Floats
from msa_core.training.pytorch import Tensor, functional, nn, torch

Side = Mapping[str, Tensor]


class Stack(nn.ModuleList):
    def forward(self, values: Tensor, side: Side) -> Tensor:
        for layer in self:
            values = layer(values, side)
        return values


class Residual(nn.Module):
    def __init__(self, *layers: nn.Module) -> None:
        super().__init__()
        self.layers = Stack(layers)

    def forward(self, values: Tensor, side: Side) -> Tensor:
        return values + self.layers(values, side)


class Relu(nn.Module):
    def forward(self, values: Tensor, side: Side) -> Tensor:
        return values.relu()


class Standardise(nn.Module):
    """By the mean and the spread of the `rows`, to which `least_spread` is added."""

    def __init__(self, rows: Floats, least_spread: float, limit: int) -> None:
        super().__init__()
        self.mean = torch.tensor(rows.mean(axis=0)).half().float()
        self.scale = torch.tensor(1 / (rows.std(axis=0) + least_spread)).half().float()
        self.limit = limit

    def forward(self, values: Tensor, side: Side) -> Tensor:
        return ((values - self.mean) * self.scale).clamp(-self.limit, self.limit)


class Affine(nn.Module):
    """`weight` is a matrix, which the runtime has in `shape`. `gain` scales its random start."""

    def __init__(self, *shape: int, gain: float = 1.0) -> None:
        super().__init__()
        self.shape, rows = shape, math.prod(shape[:-1])
        self.weight = nn.Parameter(torch.randn(rows, shape[-1]) * gain / rows**0.5)
        self.bias = nn.Parameter(torch.zeros(shape[-1]))


class Dense(Affine):
    def forward(self, values: Tensor, side: Side) -> Tensor:
        return functional.linear(values, self.weight.T, self.bias)


class AddInput(Affine):
    def __init__(self, name: str, inputs: int, outputs: int, *, gain: float = 1.0) -> None:
        super().__init__(inputs, outputs, gain=gain)
        self.name = name

    def forward(self, values: Tensor, side: Side) -> Tensor:
        if side.get(self.name) is None:
            return values
        return values + functional.linear(side[self.name], self.weight.T, self.bias)


class Convolution(Affine):
    def __init__(
        self, taps: int, inputs: int, outputs: int, *, dilation: int = 1, gain: float = 1.0
    ) -> None:
        super().__init__(taps, inputs, outputs, gain=gain)
        self.dilation = dilation

    def forward(self, values: Tensor, side: Side) -> Tensor:
        reach, rows = self.shape[0] // 2 * self.dilation, values.shape[1]
        if len(values) == 1:
            # Lone examples differ in length, for each of which conv2d would make a new plan.
            padded = functional.pad(values, (0, 0, reach, reach))
            taps = [padded[:, at : at + rows] for at in range(0, 2 * reach + 1, self.dilation)]
            return functional.linear(torch.cat(taps, dim=-1), self.weight.T, self.bias)
        # As an image one row high with its channels last, nothing has to be copied.
        result = functional.conv2d(
            values[:, None].permute(0, 3, 1, 2),
            self.weight.view(1, *self.shape).permute(3, 2, 0, 1),
            self.bias,
            padding=(0, reach),
            dilation=(1, self.dilation),
        )
        return result.permute(0, 2, 3, 1).squeeze(1)


class Convolution2d(Affine):
    def __init__(self, rows: int, bands: int, inputs: int, outputs: int, *, stride: int) -> None:
        super().__init__(rows, bands, inputs, outputs)
        self.stride = stride

    def forward(self, values: Tensor, side: Side) -> Tensor:
        kernel = self.weight.view(self.shape).permute(3, 2, 0, 1)
        padding = self.shape[0] // 2, self.shape[1] // 2
        images = values.permute(0, 3, 1, 2)
        return functional.conv2d(images, kernel, self.bias, self.stride, padding).permute(
            0, 2, 3, 1
        )


class ZonePeaks(nn.Module):
    def __init__(self, *edges: int) -> None:
        super().__init__()
        self.edges = edges

    def forward(self, values: Tensor, side: Side) -> Tensor:
        zones = values.tensor_split(self.edges, dim=2)[1:-1]
        return torch.cat([zone.max(dim=2).values for zone in zones], dim=2)


class Neighbours(Affine):
    """For one example at a time."""

    def forward(self, values: Tensor, side: Side) -> Tensor:
        (rows,), (others,), (weights,) = values, side["neighbours"], side["neighbour_weights"]
        means = functional.embedding_bag(
            others.flatten(0, 1).long(), rows, per_sample_weights=weights.flatten(0, 1), mode="sum"
        )
        joined = torch.cat([rows, *means.split(len(rows))], dim=1)
        return functional.linear(joined, self.weight.T, self.bias)[None]


class Dropout(nn.Module):
    """The exporter leaves it out."""

    def __init__(self, share: float) -> None:
        super().__init__()
        self.share = share

    def forward(self, values: Tensor, side: Side) -> Tensor:
        if not (self.training and self.share):
            return values
        # On a processor this is several times as quick as PyTorch's own.
        return values * ((torch.rand_like(values) >= self.share) / (1 - self.share))


class BatchNorm(nn.BatchNorm1d):
    """The exporter works it into the weights of the layer before it."""

    def __init__(self, channels: int) -> None:
        super().__init__(channels, momentum=0.02)

    def forward(self, values: Tensor, side: Side) -> Tensor:
        return super().forward(values.flatten(0, -2)).view(values.shape)


class MemberMean(Affine):
    """The last layer of several perceptrons that lie side by side, exported as one dense layer.

    In training it gives each member's logits, (..., members, outputs), and else their mean.
    """

    def __init__(self, members: int, hidden: int, outputs: int, *, gain: float) -> None:
        super().__init__(members * hidden, outputs, gain=gain * members**0.5)
        self.members = members

    def forward(self, values: Tensor, side: Side) -> Tensor:
        weights = self.weight.unflatten(0, (self.members, -1))
        each = torch.einsum("...mh,mho->...mo", values.unflatten(-1, weights.shape[:2]), weights)
        return self.bias + (each if self.training else each.mean(dim=-2))
