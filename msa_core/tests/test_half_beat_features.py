import librosa
import mir_eval
import numpy as np
import pytest

from msa_core.features.banks import HOP, MEL_BANDS, RATE, WINDOW
from msa_core.features.beats import FIXED_PERIOD
from msa_core.features.chroma import salience_chroma
from msa_core.features.front_end import extract
from msa_core.features.rhythm import rhythmogram
from msa_core.features.timbre import mfcc
from msa_core.features.time_scales import half_beat_edges, hann_median
from msa_core.synthetic import song


def test_mfccs_equal_librosas():
    samples, _ = song("AB", bars=2)
    # A noise floor keeps every band above the level at which the two logarithms part ways.
    samples = samples + np.random.default_rng(0).normal(0, 0.01, len(samples)).astype(np.float32)
    power = librosa.feature.melspectrogram(
        y=samples, sr=RATE, n_fft=WINDOW, hop_length=HOP, n_mels=MEL_BANDS, htk=True, norm=None
    )
    theirs = librosa.feature.mfcc(S=np.log(power), n_mfcc=13)[1:].T
    ours = mfcc(extract(samples, RATE, banks=()))
    assert ours.shape == theirs.shape
    # The front end drops the two lowest bins, which makes the only difference.
    assert np.abs(ours - theirs)[3:-3].mean() < 0.02 * theirs.std()


@pytest.mark.parametrize("tempo", [84, 120, 140])
def test_beats_agree_with_the_truth_and_with_librosa(tempo):
    samples, _ = song("AB", tempo=tempo, bars=6)
    beats = extract(samples, RATE, banks=()).beats
    _, theirs = librosa.beat.beat_track(
        y=samples, sr=RATE, start_bpm=tempo, trim=False, units="time"
    )
    assert beats.period == pytest.approx(60 / tempo, rel=0.02)
    assert mir_eval.beat.f_measure(np.arange(48) * 60 / tempo, beats.times) > 0.95
    assert mir_eval.beat.f_measure(theirs, beats.times) > 0.9


def test_the_half_beat_grid_covers_the_audio():
    features = extract(song("A", tempo=100)[0], RATE, banks=())
    edges = half_beat_edges(features)
    assert (edges[0], edges[-1]) == (0, features.duration)
    assert np.diff(edges)[1:-1] == pytest.approx(0.3, abs=0.03)


def test_sound_without_a_beat_gets_a_fixed_grid():
    noise = np.random.default_rng(0).normal(size=30 * RATE).astype(np.float32)
    edges = half_beat_edges(extract(noise, RATE, banks=()))
    assert np.diff(edges)[:-1] == pytest.approx(FIXED_PERIOD / 2)


@pytest.mark.parametrize("pitch", [45, 60, 70])
def test_salience_finds_the_pitch_class_of_a_tone_without_its_fundamental(pitch):
    phases = 2 * np.pi * librosa.midi_to_hz(pitch) * np.arange(RATE) / RATE
    tone = sum(np.sin(partial * phases) / partial for partial in range(2, 9))
    assert salience_chroma(extract(tone, RATE)).mean(axis=0).argmax() == pitch % 12


def test_the_rhythmogram_follows_a_change_of_pulse():
    clicks = np.r_[np.arange(0, 15, 0.4), np.arange(15, 30, 0.7)]
    features = extract(librosa.clicks(times=clicks, sr=RATE, length=30 * RATE), RATE, banks=())
    rows = rhythmogram(features, np.arange(0, 30.1, 0.25), 33)
    lags = np.arange(rows.shape[1]) / features.frame_rate
    within = (lags > 0.2) & (lags < 0.75)
    assert lags[-1] == pytest.approx(2, abs=0.02)
    assert lags[within][rows[[30, 90]][:, within].argmax(axis=1)] == pytest.approx(
        [0.4, 0.7], abs=0.03
    )


def test_the_weighted_median_has_the_least_weighted_deviation():
    values = np.random.default_rng(0).normal(size=(1100, 2))
    weights = np.hanning(11)[1:-1]
    medians = hann_median(values, 9)
    for frame in (4, 500, 1023, 1024, 1095):
        window = values[frame - 4 : frame + 5, 1]
        assert medians[frame, 1] == min(window, key=lambda value: weights @ np.abs(window - value))
