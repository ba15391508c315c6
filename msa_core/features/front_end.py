"""Audio blocks in, `Features` out, in one spectral pass that never holds the audio whole."""

from collections.abc import Callable, Iterable, Mapping

import numpy as np
import soxr
from numpy.lib.stride_tricks import sliding_window_view

from msa_core.arrays import Floats
from msa_core.errors import MsaError
from msa_core.features.banks import ALL_BANKS, HOP, RATE, WINDOW, bank
from msa_core.features.recording import Features
from msa_core.limits import check_duration, check_rate
from msa_core.threads import one_blas_thread

_CHUNK = 1 << 16
_BATCH = 256 * HOP  # samples whose spectra are taken together, as every numpy call has its price
_LOUDEST = 1e6  # far above any real signal, yet its power still fits a float32
_HANN = (np.hanning(WINDOW + 1)[:-1]).astype(np.float32)


class FrontEnd:
    """Feed it blocks of any size, then call `finish` once.

    The features depend neither on the block sizes nor on zeros that pad the end: the audio is
    recut into fixed chunks, and zeros are held back until sound follows them.
    `on_frames` is given the next rows of each bank, as soon as they are made.
    """

    def __init__(
        self,
        sample_rate: float,
        channels: int,
        banks: Iterable[str] = ALL_BANKS,
        *,
        on_frames: Callable[[Mapping[str, Floats]], None] = lambda _: None,
    ) -> None:
        check_rate(sample_rate)
        self._on_frames = on_frames
        self._sample_rate = sample_rate
        self._resampler = soxr.ResampleStream(sample_rate, RATE, 1, quality="MQ")
        self._chunk = np.zeros((channels, _CHUNK), np.float32)
        self._filled = 0
        self._samples = 0
        self._held_zeros = 0
        self._covariance = np.zeros((channels, channels))
        self._unframed: list[Floats] = []
        # A buffer grows in place, where joining arrays would hold hours of bands twice.
        self._bands = {name: bytearray() for name in ("mel", *banks)}

    def feed(self, block: Floats) -> None:
        """Take the next samples, shaped (channels, samples)."""
        self._samples += block.shape[1]
        check_duration(self._samples / self._sample_rate)
        # A worker's blocks of stereo audio are just such chunks, and need no copy.
        if not self._filled and _layout(block) == _layout(self._chunk):
            return self._take_chunk(block)
        while block.shape[1]:
            taken = min(block.shape[1], _CHUNK - self._filled)
            self._chunk[:, self._filled : self._filled + taken] = block[:, :taken]
            self._filled += taken
            block = block[:, taken:]
            if self._filled == _CHUNK:
                self._take_chunk(self._chunk)

    @one_blas_thread
    def finish(self) -> Features:
        """The features of all that was fed."""
        self._chunk[:, self._filled :] = 0
        self._take_chunk(self._chunk)
        tail = self._resampler.resample_chunk(np.zeros(0, np.float32), last=True)
        self._gather(tail)
        if self._unframed:
            self._unframed.append(np.full(WINDOW // 2, self._unframed[-1][-1]))
            self._frame()
        nothing = np.zeros((1, WINDOW // 2 + 1), np.float32)
        bands = {}
        for name, rows in self._bands.items():
            like = bank(name)(nothing)
            bands[name] = np.frombuffer(rows, like.dtype).reshape(-1, like.shape[1])
        return Features(self._samples / self._sample_rate, RATE / HOP, bands)

    @one_blas_thread
    def _take_chunk(self, chunk: Floats) -> None:
        self._filled = 0
        mono = self._mix(chunk)
        sounding = _CHUNK if mono[-1] else len(np.trim_zeros(mono, "b"))
        while sounding and self._held_zeros:
            zeros = np.zeros(min(self._held_zeros, _CHUNK), np.float32)
            self._held_zeros -= len(zeros)
            self._gather(self._resampler.resample_chunk(zeros))
        self._gather(self._resampler.resample_chunk(mono[:sounding]))
        self._held_zeros += _CHUNK - sounding

    def _mix(self, chunk: Floats) -> Floats:
        """The mean of the channels, with those in opposite phase turned round."""
        if not (chunk.min() >= -_LOUDEST and chunk.max() <= _LOUDEST):
            chunk = np.nan_to_num(chunk, posinf=0, neginf=0).clip(-_LOUDEST, _LOUDEST)
        if len(chunk) == 1:
            return np.asarray(chunk[0])
        sparse = chunk[:, ::17].astype(float)
        sparse -= sparse.mean(axis=1, keepdims=True)
        self._covariance += np.vecdot(sparse[:, None], sparse)
        power = self._covariance.diagonal()
        lead = int(np.argmax(power >= power.max() / 100))
        signs = np.where(self._covariance[lead] < 0, -1, 1) / len(chunk)
        return np.asarray(signs.astype(np.float32) @ chunk)

    def _gather(self, samples: Floats) -> None:
        if len(samples) == 0:
            return
        if not self._unframed:
            # Centres frame k on sample k * HOP; repeating the edge keeps a DC offset from clicking.
            self._unframed.append(np.full(WINDOW // 2, samples[0]))
        self._unframed.append(samples)
        if sum(map(len, self._unframed)) >= _BATCH:
            self._frame()

    def _frame(self) -> None:
        signal = np.concatenate(self._unframed)
        frames = sliding_window_view(signal, WINDOW)[::HOP]
        self._unframed = [signal[len(frames) * HOP :]]
        # With a norm numpy stays in single precision, which is twice as fast.
        power = np.abs(np.fft.rfft(frames * _HANN, norm="ortho"))
        power *= power
        power[:, :2] = 0  # all that a DC offset reaches through a Hann window
        made = {name: bank(name)(power) for name in self._bands}
        for name, rows in made.items():
            self._bands[name].extend(rows.tobytes())
        self._on_frames(made)


def _layout(values: Floats) -> object:
    return values.shape, values.strides, values.dtype


def extract(samples: Floats, sample_rate: float, *, banks: Iterable[str] = ALL_BANKS) -> Features:
    """The features of audio in memory, which any number of methods can then share.

    Args:
        samples: Floats, (samples,) or (samples, channels), with full scale at 1.
        sample_rate: In Hz, from 8,000 to 384,000.
        banks: The names of the banks to make, of `banks.ALL_BANKS`. "mel" is always made.

    Returns:
        Each bank as (frames, bands), at about 43 frames a second whatever the sample rate.

    Example:
        >>> extract(np.ones(44100), 44100, banks=["mel"]).band("mel").shape
        (44, 42)
    """
    if samples.ndim not in (1, 2):
        raise MsaError(f"audio must be (samples,) or (samples, channels), not {samples.shape}")
    block = samples[None] if samples.ndim == 1 else samples.T
    banks = tuple(banks)
    # Whoever asks for pitches gets the bass notes too, which that bank is too coarse for.
    front_end = FrontEnd(sample_rate, len(block), banks + ("low",) * ("pitch" in banks))
    front_end.feed(block)
    return front_end.finish()
