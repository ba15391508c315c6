"""Beats, their places in the bar and the tempo, by the shipped network."""

from functools import cache

import numpy as np
import pytest
import soxr
from mir_eval.beat import f_measure

from msa_core.beats import BANKS, beat_grid, find_beats, network
from msa_core.beats.downbeats import agreed, beat_notes
from msa_core.beats.metre import bar_places
from msa_core.beats.steady import straightened
from msa_core.errors import MsaError
from msa_core.features.chroma import chroma
from msa_core.features.front_end import extract
from msa_core.features.recording import Features
from msa_core.models import Models
from msa_core.results import Beats
from msa_core.synthetic import song
from msa_core.tests import grooves
from msa_core.tests.model_files import edited_model

RATE = 22050


@cache
def music(tempo=120):
    return song("ABA", tempo=tempo)[0]


def heard(samples, rate=RATE):
    return extract(samples, rate, banks=BANKS)


def score(true_times, times):
    return f_measure(np.asarray(true_times), np.array(times))


@pytest.mark.parametrize("tempo", [88, 104, 120, 140, 165, 180])
def test_a_steady_song_has_its_beats_bars_and_tempo(tempo):
    beats, truth = find_beats(heard(music(tempo))), np.arange(96) * 60 / tempo
    assert score(truth, beats.times) > 0.97
    assert score(truth[::4], beats.bars) > 0.95
    assert beats.tempo == pytest.approx(tempo, rel=0.01)
    assert set(beats.places) == {1, 2, 3, 4}


@pytest.mark.parametrize(
    ("groove", "tempo", "options"),
    [
        *((grooves.metronome, tempo, {}) for tempo in (54, 58, 62, 100)),
        *((grooves.waltz, tempo, {}) for tempo in (174, 180, 186)),
        (grooves.off_beat, 76, {}),
        (grooves.off_beat, 120, {}),
        (grooves.off_beat, 140, {"drums": True, "fifths": False}),
        (grooves.oom_pah, 96, {}),
        (grooves.in_five, 150, {}),
        (grooves.in_five, 110, {"drums": True}),
        (grooves.in_seven, 150, {}),
        (grooves.in_seven, 176, {"drums": True}),
    ],
)
def test_plain_grooves_are_counted_as_they_are_played(groove, tempo, options):
    samples, truth, metre = groove(tempo, **options)
    beats = find_beats(heard(samples, grooves.RATE))
    assert score(truth, beats.times) > 0.97
    assert not metre or score(truth[::metre], beats.bars) > 0.95


@pytest.mark.parametrize("lead_in", [0.3, 0.55, 0.7, 2])
def test_a_silent_lead_in_has_no_beat(lead_in):
    samples, truth, _ = grooves.oom_pah(120, drums=True, lead_in=lead_in, seconds=12)
    beats = find_beats(heard(samples, grooves.RATE))
    assert (beats.times[0], beats.places[0]) == (pytest.approx(truth[0], abs=0.04), 1)


def test_no_bar_begins_while_the_last_chord_dies_away():
    time = np.arange(7 * RATE) / RATE
    chord = sum(np.sin(2 * np.pi * hertz * time) for hertz in (131, 262, 330, 392))
    beats = find_beats(heard(np.r_[music(), 0.1 * chord * np.exp(-time / 3)]))
    assert beats.bars[-1] == pytest.approx(48, abs=0.04) and beats.places[-1] == 4


def test_a_grid_is_carried_over_a_slip_but_not_over_a_change_of_tempo_or_a_drift():
    logits, paused, even = np.zeros(6000), np.zeros(6000, bool), 5 + 20.0 * np.arange(300)
    slipped = np.r_[
        even[:100], np.linspace(even[100], even[130], 30), even[131:200], even[200:230] + 10
    ]
    mended = straightened(np.r_[slipped, even[231:]], logits, paused)
    assert mended == pytest.approx(even)
    changed = np.r_[even[:100], np.arange(even[100], even[200], 25), even[200:]]
    drifting = even + 8 * np.sin(np.arange(300) / 25) - 5 * (even > 5900)
    for beats in (changed, drifting[:-6]):
        assert straightened(beats, logits, paused)[: len(beats)] == pytest.approx(beats)


def test_a_repeat_puts_right_a_passage_whose_bars_are_heard_a_beat_out():
    times, places = np.arange(160) / 2, np.arange(160) % 4 + 1
    logits = np.where(places == 1, 2.0, -2.0)
    logits[68:92] = np.roll(logits[68:92], 1) * 0.7
    notes = beat_notes(heard(song("ABACA")[0]), times)
    assert bar_places(logits).tolist() != places.tolist()
    assert bar_places(agreed(logits, notes)).tolist() == places.tolist()


def test_a_wandering_tempo_is_followed():
    old = np.arange(len(music()))
    new = np.cumsum(np.exp(0.12 * np.sin(2 * np.pi * old / RATE / 16)))
    samples = np.interp(np.arange(new[-1]), new, music())
    truth = new[:: RATE // 2] / RATE
    beats = find_beats(heard(samples))
    assert score(truth, beats.times) > 0.95
    tempi = np.interp(beats.times, truth[1:] - np.diff(truth) / 2, 60 / np.diff(truth))
    assert np.median(np.abs(beats.tempi / tempi - 1)) < 0.03


def test_each_song_of_an_album_has_its_own_tempo_and_the_pause_has_no_beats():
    features = heard(np.concatenate([music(104), np.zeros(8 * RATE), music(140)]))
    first, second = np.arange(96) * 60 / 104, (96 * 60 / 104 + 8) + np.arange(96) * 60 / 140
    beats = find_beats(features)
    assert score(np.r_[first, second], beats.times) > 0.97
    assert not [time for time in beats.times if first[-1] + 1 < time < second[0] - 0.1]
    assert np.diff(beat_grid(features).times).max() < 1, "the segmenter's grid runs on"


def test_a_kick_that_ducks_the_mix_is_the_beat_and_not_the_swell_after_it():
    time = np.arange(40 * RATE) / RATE
    age, chord = time % 0.35, (time // 1.4 * 5) % 12
    kick = np.sin(2 * np.pi * (50 * age - 9 * np.exp(-age / 0.03))) * np.exp(-age / 0.12)
    saws = sum((110 * 2 ** ((chord + step) / 12) * time) % 1 - 0.5 for step in (0, 12, 16, 19))
    samples = kick + 0.2 * saws * np.interp(age, [0, 0.08, 0.18], [0.1, 0.1, 1])
    beats = find_beats(heard(samples))
    assert score(np.arange(0, 40, 0.35), beats.times) > 0.95
    assert score(np.arange(0, 40, 1.4), beats.bars) > 0.9


@pytest.mark.parametrize(("rate", "gain"), [(8000, 1), (48000, 1), (RATE, 1e-4)])
def test_neither_sample_rate_nor_level_moves_the_beats(rate, gain):
    usual = find_beats(heard(music()))
    other = find_beats(heard(gain * soxr.resample(music(), RATE, rate), rate))
    assert other.places == usual.places
    np.testing.assert_allclose(other.times, usual.times, atol=0.012)


def pulseless():
    time, random = np.arange(40 * RATE) / RATE, np.random.default_rng(0)
    noise = random.normal(size=len(time))
    return {
        "nothing": np.zeros(0),
        "silence": np.zeros(len(time)),
        "a moment": music()[: 2 * RATE],
        "noise": noise,
        "brief noise": noise[: 5 * RATE],
        "rumble": np.convolve(noise, np.ones(64)),
        "tone": np.sin(2 * np.pi * 220 * time),
        "drone": sum(np.sin(2 * np.pi * 110 * partial * time) / partial for partial in range(1, 9)),
        "one click": np.r_[np.zeros(5 * RATE), 1, np.zeros(RATE)],
    }


def test_sound_without_a_pulse_has_no_beats_but_an_even_grid():
    for name, samples in pulseless().items():
        features = heard(samples)
        grid = beat_grid(features)
        assert find_beats(features) == Beats(), name
        assert not grid.steady and (np.diff(grid.times) == grid.period).all()
    assert Beats().tempo is None


def test_ready_made_chroma_keeps_the_plain_tracker_and_gets_bars_from_its_chords():
    audio = heard(music())
    features = Features.from_chroma(chroma(audio), audio.frame_rate)
    assert beat_grid(features) is features.pulse
    beats = find_beats(features)
    assert score(np.arange(0, 48, 2), beats.bars) > 0.9
    assert beats.places[4:8] in [tuple(np.roll([1, 2, 3, 4], by)) for by in range(4)]


def test_chunks_join_without_a_seam(monkeypatch):
    features, model = heard(music()), Models.shipped().get(network.BeatModel)
    whole = network.network_logits(features, model)
    monkeypatch.setattr(network, "_CHUNK", 64 * network.PERIOD_STEP)
    chunked = network.network_logits(features, model)
    np.testing.assert_allclose(chunked.beat, whole.beat, atol=1e-3)
    np.testing.assert_allclose(chunked.period, whole.period, atol=1e-3)


@pytest.mark.parametrize(
    "bars",
    [[4] * 8, [3] * 10, [2] * 20, [4] * 8 + [2] + [4] * 8, [4] * 12 + [3] * 16, [5] * 8, [7] * 8],
)
def test_bars_are_counted_in_each_metre_and_through_a_change(bars):
    places = np.concatenate([np.arange(1, length + 1) for length in bars])[1:]
    assert bar_places(np.where(places == 1, 3.0, -3.0)).tolist() == places.tolist()


def test_a_model_file_replaces_the_network_and_a_damaged_one_is_refused(tmp_path):
    features, path = heard(music()), tmp_path / "model.json"

    def with_weights(layer=-1, **changed):
        return find_beats(features, model=edited_model(path, "beats", "beats", layer, **changed))

    assert with_weights() == find_beats(features) != Beats()
    assert with_weights(bias=np.full(len(network.OUTPUTS), -30.0)) == Beats()
    with pytest.raises(MsaError, match=r"'beats' part .* is damaged"):
        with_weights(0, weight=np.zeros((3, 3)))
