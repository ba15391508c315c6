"""A small copy of the recording, for the player inside a report."""

import struct
from collections.abc import Iterator
from pathlib import Path

import lameenc
import numpy as np
import soxr

from msa_core.arrays import Floats
from msa_host.audio import AudioStream, open_audio

# MP3 at a constant bit rate is the one format that every browser plays and seeks exactly in.
MEDIA_TYPE = "audio/mpeg"
# Samples and kilobits a second, at which all frames have one size. The second is for long audio.
USUAL, SMALL = (24000, 64), (16000, 24)
LONG_SECONDS = 20 * 60

_FAST = 7  # LAME's quality; libsndfile has no such setting, and takes six times as long
_FRAME, _ENCODER_DELAY = 576, 576  # samples
_SIDE_INFORMATION = {1: 9, 2: 17}  # bytes after a frame's header, by the number of channels


def listening_copy(path: Path, duration: float) -> bytes:
    with open_audio(path) as stream:
        return stream_copy(stream, duration)


def stream_copy(stream: AudioStream, duration: float) -> bytes:
    rate, kilobits = SMALL if duration > LONG_SECONDS else USUAL
    channels = 2 if stream.channels == 2 else 1
    encoder = lameenc.Encoder()
    encoder.set_channels(channels)
    encoder.set_in_sample_rate(rate)
    encoder.set_out_sample_rate(rate)
    encoder.set_bit_rate(kilobits)
    encoder.set_quality(_FAST)
    frames, samples = bytearray(), 0
    for block in _resampled(stream, rate, channels):
        frames += encoder.encode(np.rint(32767 * block.clip(-1, 1)).astype(np.int16).tobytes())
        samples += len(block)
    frames += encoder.flush()
    return _info_frame(frames, _FRAME * 125 * kilobits // rate, channels, samples) + frames


def _info_frame(frames: bytearray, size: int, channels: int, samples: int) -> bytes:
    """LAME's tag, from which a player knows the length, and what the encoder added at each end."""
    count = len(frames) // size
    padding = count * _FRAME - _ENCODER_DELAY - samples
    lengths = struct.pack(">4sIII", b"Info", 0b11, count, size + len(frames))
    added = b"LAME3.100".ljust(21, b"\0") + (_ENCODER_DELAY << 12 | padding).to_bytes(3, "big")
    header = bytes(frames[:4]) + bytes(_SIDE_INFORMATION[channels])
    return (header + lengths + added).ljust(size, b"\0")


def _resampled(stream: AudioStream, rate: int, channels: int) -> Iterator[Floats]:
    resampler = soxr.ResampleStream(stream.sample_rate, rate, channels, quality="MQ")
    for block in stream.blocks():
        finite = (np.nan_to_num(block) if np.isnan(block).any() else block).clip(-1, 1)
        mixed = finite if channels == stream.channels else finite.mean(axis=1, keepdims=True)
        yield resampler.resample_chunk(np.ascontiguousarray(mixed, dtype=np.float32))
    yield resampler.resample_chunk(np.zeros((0, channels), dtype=np.float32), last=True)
