from dataclasses import replace

import numpy as np
import pytest

from msa_core.beats import beat_grid
from msa_core.features.front_end import extract
from msa_core.models import Models
from msa_core.naming import PART_NAMES
from msa_core.naming.namer import Namer
from msa_core.nn import softmax
from msa_core.results.structure import lettered
from msa_core.segmenters.learned import listening, segment
from msa_core.segmenters.learned.beat_features import beat_features
from msa_core.segmenters.learned.genre import is_song
from msa_core.segmenters.learned.naming import parts_by_name, section_names
from msa_core.segmenters.learned.stored_settings import DecoderSettings, FeatureSettings
from msa_core.synthetic import song
from msa_core.voice import FRAME_RATE


@pytest.fixture(scope="module")
def features():
    return extract(song("ABABAB")[0], 22050, banks=("pitch", "voice"))


@pytest.fixture(scope="module")
def beats(features):
    return beat_features(features, beat_grid(features), [(0, features.duration)], FeatureSettings())


@pytest.mark.parametrize(
    ("rubato", "loudness_range", "sung", "expected"),
    [
        (0.005, 0, 0, True),
        (0.005, 4, 0, True),
        (0.03, 0.3, 0, True),
        (0.03, 2, 0, False),
        (0.1, 0, 0, False),
        (0.1, 2, 1, True),
    ],
)
def test_free_playing_without_a_singer_is_no_song(beats, rubato, loudness_range, sung, expected):
    loudness = loudness_range * (np.arange(len(beats)) > len(beats) / 2)
    played = replace(beats, rubato=rubato, loudness=loudness, singing=np.full(len(beats), sung))
    assert is_song(played) is expected


def test_what_sounds_like_pop_has_names_however_uneven_its_beat(features, monkeypatch):
    uneven = replace(beat_grid(features), rubato=0.1)
    monkeypatch.setattr(listening, "beat_grid", lambda *_: uneven)
    assert {"verse", "chorus"} <= set(segment(features).names)


def test_what_is_no_song_has_no_names_and_a_form_in_letters(features, monkeypatch):
    free = replace(beat_grid(features), rubato=0.1, steady=False)
    monkeypatch.setattr(listening, "beat_grid", lambda *_: free)
    found = segment(features)
    assert set(found.names) == {"other"}
    assert len(found.form) > 1
    assert {each.label for each in found.form} <= set("AB")


@pytest.mark.parametrize(("sung", "expected"), [(1, "verse"), (0, "instrumental")])
def test_a_section_leaves_its_parts_name_only_if_unsung(beats, sung, expected):
    sections = np.array([[0, 32], [32, 64], [64, 96], [96, 128], [128, 160], [160, len(beats)]])
    singing = np.ones(len(beats))
    singing[64:96] = sung
    heard = ["verse", "chorus", "instrumental", "bridge", "verse", "chorus"]
    logits = 3.0 * np.equal.outer(heard, PART_NAMES) + (np.array(PART_NAMES) == "verse")
    groups, ngram = np.array([0, 1] * 3), Models.shipped().get(Namer).ngram
    names = section_names(
        replace(beats, singing=singing),
        sections,
        groups,
        logits,
        softmax(logits),
        ngram,
        DecoderSettings(),
    )
    assert names == ["verse", "chorus", expected, "chorus", "verse", "chorus"]


def test_a_verse_that_nobody_sings_is_an_instrumental(features, monkeypatch):
    times = np.arange(features.duration * FRAME_RATE) / FRAME_RATE
    curve = np.where((times > 64) & (times < 80), 0.03, 0.9)
    monkeypatch.setattr(listening, "singing_probability", lambda *_: curve)
    found = segment(features)
    assert [each.start for each in found.sections] == pytest.approx(range(0, 96, 16), abs=0.75)
    assert [name == "instrumental" for name in found.names] == [False] * 4 + [True, False]


_MID_PHRASE = pytest.mark.xfail(strict=True, reason="the singer stops in the middle of a phrase")


@pytest.mark.parametrize("end", [64, pytest.param(68, marks=_MID_PHRASE), 72])
def test_the_unsung_tail_of_the_last_chorus_is_the_outro(end, monkeypatch):
    features = extract(song("ABAB", bars={"A": 8, "B": 12})[0], 22050, banks=("pitch", "voice"))
    curve = np.where(np.arange(features.duration * FRAME_RATE) < end * FRAME_RATE, 0.9, 0.03)
    monkeypatch.setattr(listening, "singing_probability", lambda *_: curve)
    found = segment(features)
    assert found.names[-2:] == ("chorus", "outro")
    assert found.sections[-1].start == pytest.approx(end, abs=2.1)


def test_a_full_section_that_comes_once_and_last_is_a_chorus():
    found = segment(extract(song("ACACB")[0], 22050, banks=("pitch", "voice")))
    assert [name == "chorus" for name in found.names] == [False] * 4 + [True]


def test_a_verse_and_a_chorus_that_were_linked_get_letters_of_their_own(beats):
    sections, groups = np.arange(0, 192, 32)[:, None] + [0, 32], np.zeros(6, int)
    beats = replace(beats, singing=(np.arange(len(beats)) >= 32).astype(float))
    heard = ["intro", "verse", "chorus", "verse", "chorus", "chorus"]
    logits, rules = 4.0 * np.equal.outer(heard, PART_NAMES), DecoderSettings(departure_cost=1.5)
    ngram = Models.shipped().get(Namer).ngram
    assert section_names(beats, sections, groups, logits, softmax(logits), ngram, rules) == heard
    assert lettered(parts_by_name(beats, sections, groups, heard, rules)) == list("AABABB")
