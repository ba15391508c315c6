import numpy as np
import pytest

from msa_core.features.banks import mel_edges
from msa_core.features.dynamic import dynamic_features, is_stationary, modulation_spectra
from msa_core.features.front_end import extract
from msa_core.features.recording import Features

RATE = 8000
TIME = np.arange(12 * RATE) / RATE
RATES = np.array([0.5, 2, 4, 6, 10])


def features_of(samples):
    return extract(samples.astype(np.float32), RATE, banks=())


def test_a_tremolo_shows_in_its_band_at_its_rate():
    tremolo = np.sin(2 * np.pi * mel_edges()[11] * TIME) * (1 + 0.8 * np.sin(2 * np.pi * 5 * TIME))
    loud, quiet = (
        dynamic_features(features_of(gain * tremolo), np.array([6.0]), window=2.56, rates=RATES)[0]
        for gain in (0.5, 0.001)
    )
    variation = loud[:, 1:]
    assert np.unravel_index(variation.argmax(), variation.shape) == (10, 2)
    assert quiet == pytest.approx(loud, abs=0.02)


def test_spectra_hold_the_mean_and_the_amplitude_around_each_time():
    time = np.arange(4000) / 40
    levels = np.where(time < 50, 7, 2 + np.sin(2 * np.pi * 3 * time)).astype(np.float32)[:, None]
    times = np.arange(0, 100.25, 0.25)
    spectra = modulation_spectra(levels, 40, times, window=4, rates=RATES)[:, 0]
    assert np.abs(spectra[times < 48] - [7, 0, 0, 0, 0]).max() < 1e-3
    # The Hann window spreads a sine over 1.5 bins' worth of power.
    assert np.abs(spectra[(times > 52) & (times < 98)] - [2, 0, 1.5**0.5, 0, 0]).max() < 0.02


def test_noise_and_a_held_tone_are_stationary_but_a_change_of_pitch_is_not():
    assert is_stationary(features_of(np.random.default_rng(0).normal(size=len(TIME))))
    assert is_stationary(features_of(np.sin(2 * np.pi * 440 * TIME)))
    assert not is_stationary(features_of(np.sin(2 * np.pi * np.where(TIME < 6, 440, 660) * TIME)))


@pytest.mark.parametrize("seconds", [6.01, 10.3, 40])
def test_the_clicks_at_the_ends_of_a_tone_are_no_change(seconds):
    tone = np.sin(np.arange(round(seconds * 22050)) / 8).astype(np.float32)
    assert is_stationary(extract(tone, 22050, banks=()))


def test_ready_made_chroma_is_stationary_until_its_chord_changes():
    chords = np.eye(12)[[0, 7]].repeat(100, axis=0)
    assert is_stationary(Features.from_chroma(chords[:100], 10))
    assert not is_stationary(Features.from_chroma(chords, 10))
