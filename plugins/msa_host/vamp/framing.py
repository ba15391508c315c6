"""Audio recut into the buffers that a plugin asked for, as the Vamp SDK's adapters do it."""

from collections.abc import Iterable, Iterator

import numpy as np

from msa_core.arrays import Floats
from msa_host.vamp.instance import Layout


class Framer:
    """Yields one buffer, (channels, values), a step; at the end, as many as vamp-simple-host."""

    def __init__(self, layout: Layout) -> None:
        self._layout = layout
        self._window = np.hanning(layout.block + 1)[:-1]
        self.samples = 0

    def buffers(self, blocks: Iterable[Floats]) -> Iterator[Floats]:
        channels, step, size, _ = self._layout
        pending = np.zeros((channels, 0), np.float32)
        start = 0  # of the next buffer in `pending`; past its end if steps skip samples
        for block in blocks:
            self.samples += len(block)
            used = min(start, pending.shape[1])
            pending = np.concatenate([pending[:, used:], _adapted(block, channels)], axis=1)
            start -= used
            while start + size <= pending.shape[1]:
                yield self._buffer(pending[:, start : start + size])
                start += step
        if self.samples == 0 or start > pending.shape[1]:
            return
        for padded in range(max(1, size // step - 1)):
            rest = pending[:, start + padded * step :]
            yield self._buffer(np.pad(rest, ((0, 0), (0, size - rest.shape[1]))))

    def _buffer(self, frame: Floats) -> Floats:
        if not self._layout.spectral:
            return np.array(frame, np.float32, order="C")
        # Vamp wants the phase at the block's centre, and real and imaginary parts in turn.
        spectrum = np.fft.rfft(np.fft.fftshift(frame * self._window, axes=1))
        return np.ascontiguousarray(spectrum, np.complex64).view(np.float32)


def _adapted(block: Floats, channels: int) -> Floats:
    """(samples, any channels) to (channels, samples): mixed to mono, copied, cut or zero-filled."""
    rows = np.nan_to_num(block.T, posinf=0, neginf=0)  # some plugins never return from a NaN
    if channels == 1:
        return np.asarray(np.ascontiguousarray(rows).mean(axis=0, keepdims=True))
    if len(rows) == 1:
        return rows.repeat(channels, axis=0)
    return np.pad(rows[:channels], ((0, max(0, channels - len(rows))), (0, 0)))
