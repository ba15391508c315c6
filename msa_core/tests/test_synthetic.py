"""Synthetic songs are what they claim to be."""

import numpy as np
import pytest

from msa_core.arrays import unit_rows
from msa_core.errors import MsaError
from msa_core.features.front_end import extract
from msa_core.synthetic import song


def mean_pitches(samples, truth):
    features = extract(samples, 22050, banks=["pitch"])
    edges = [round(section.start * features.frame_rate) for section in truth.sections[1:]]
    return unit_rows(np.array([part.mean(0) for part in np.split(features.band("pitch"), edges)]))


def test_the_truth_follows_form_bars_tempo_and_stretch():
    samples, truth = song("AB-A", tempo=240, rate=8000, bars={"A": 2, "-": 1}, stretch={3: 1.5})
    spans = [(each.start, each.end, each.label) for each in truth.sections]
    assert spans == [(0, 2, "A"), (2, 10, "B"), (10, 11, "silence"), (11, 14, "A")]
    assert samples.shape == (14 * 8000,)
    assert not samples[10 * 8000 : 11 * 8000].any()
    assert 0.2 < np.abs(samples).max() < 1


def test_repeats_are_alike_but_not_copies_and_parts_differ():
    samples, truth = song("ABA", bars=4)
    first, other, repeat = mean_pitches(samples, truth)
    assert first @ repeat > 0.98 > 0.9 > first @ other
    assert not np.allclose(*np.split(samples, 3)[::2])
    np.testing.assert_array_equal(samples, song("ABA", bars=4)[0])


def test_a_transposed_section_moves_by_its_semitones():
    first, moved = mean_pitches(*song("AA", bars=4, transpose={1: 3}))[:, 20:]
    assert np.argmax([np.roll(first, shift) @ moved for shift in range(12)]) == 3


def test_the_beat_is_at_the_tempo():
    beats = extract(song("AB", bars=4, tempo=100)[0], 22050, banks=["mel"]).beats
    assert np.median(np.diff(beats.times)) == pytest.approx(0.6, abs=0.02)


def test_a_bad_form_is_refused():
    with pytest.raises(MsaError, match="letters A to Z"):
        song("A1")
