"""A plugin's result as the body of the results message.

For each output in turn come five arrays, each padded with zeros to a multiple of 8 bytes:

    uint32[2]             the number of features, n, and the number of bytes in the labels
    int64[n]              times, in nanoseconds from the first sample
    int64[n]              durations, in nanoseconds
    float32[n * bins]     values
    bytes                 n labels, each ended by a zero byte
"""

import math
from collections.abc import Iterable, Sequence
from typing import TypeVar

import numpy as np

from msa_core.arrays import Floats
from msa_vamp.catalogue.spec import Kind, Mark, Output, Samples

Result = TypeVar("Result")


def _pack(starts: Floats, ends: Floats, values: Floats, labels: bytes) -> bytes:
    # Rounding the ends, not the durations, keeps neighbours exactly contiguous.
    first, last = (np.rint(times * 1e9).astype(np.int64) for times in (starts, ends))
    sizes = np.array([len(starts), len(labels)], np.uint32)
    arrays = [array.tobytes() for array in (sizes, first, last - first, values.astype(np.float32))]
    return b"".join(part + bytes(-len(part) % 8) for part in (*arrays, labels))


def _marks(marks: Sequence[Mark], kind: Kind) -> bytes:
    starts = np.array([mark.time for mark in marks], float)
    ends = starts + [mark.duration for mark in marks]
    values = np.array([mark.value for mark in marks if kind is Kind.REGIONS], float)
    # Audacity reads labels as Latin-1 and other hosts as UTF-8: only ASCII suits both.
    labels = b"".join(mark.label.encode("ascii", "replace") + b"\0" for mark in marks)
    return _pack(starts, ends, values, labels)


def on_grid(samples: Samples, output: Output[Result], duration: float) -> Samples:
    """The samples as hosts get them: (n, bins) at the output's rate, over the whole audio."""
    count = math.ceil(duration * output.rate) if len(samples.times) else 0
    grid = np.arange(count) / output.rate
    values = samples.values.reshape(len(samples.times), output.bin_count)
    if count and output.kind is Kind.CURVES:
        values = np.stack([np.interp(grid, samples.times, curve) for curve in values.T], axis=1)
    else:
        # A column is drawn from its time to the next, so it shows what holds at its middle.
        latest = np.searchsorted(samples.times, grid + 0.5 / output.rate, side="right") - 1
        values = values[latest.clip(0)]
    return Samples(grid, values)


def encode(outputs: Iterable[Output[Result]], result: Result, duration: float) -> bytes:
    parts = []
    for output in outputs:
        picked = output.pick(result)
        if isinstance(picked, Samples):
            times, values = on_grid(picked, output, duration)
            parts.append(_pack(times, times, values, bytes(len(times))))
        else:
            parts.append(_marks(list(picked), output.kind))
    return b"".join(parts)
