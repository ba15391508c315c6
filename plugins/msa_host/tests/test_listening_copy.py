"""A page's copy of the recording keeps its time to the sample."""

import io

import numpy as np
import pytest
import soundfile

from msa_host.audio.stream import array_stream
from msa_host.report.sound import LONG_SECONDS, stream_copy

RATE = 48000


@pytest.mark.parametrize("channels", [1, 2, 3])
@pytest.mark.parametrize("stated", [2, LONG_SECONDS + 1])
def test_it_is_as_long_as_the_recording_and_not_late(channels, stated):
    def sweep(rate):
        return 0.5 * np.sin(2 * np.pi * 500 * (np.arange(2 * rate) / rate) ** 2)

    signs = [1, -1] if channels == 2 else [1] * channels
    copy = stream_copy(array_stream(np.outer(sweep(RATE), signs), RATE), stated)
    samples, rate = soundfile.read(io.BytesIO(copy), always_2d=True)
    expected = np.outer(sweep(rate), signs if channels == 2 else [1])
    assert samples.shape == expected.shape
    assert np.abs(samples - expected).mean() < 0.03


@pytest.mark.parametrize("samples", [[0.0], [np.nan, np.inf, 9.0] * 100])
def test_odd_audio_gets_one_too(samples):
    copy = stream_copy(array_stream(np.array(samples), 24000), 0)
    assert len(soundfile.read(io.BytesIO(copy))[0]) == len(samples)
