"""What the clustering, state and sequence methods all promise, whatever the input."""

from itertools import pairwise

import numpy as np
import pytest
import soxr

from msa_core.errors import MsaError
from msa_core.features.front_end import extract
from msa_core.repeats import find_repeats
from msa_core.segmenters import cluster, states
from msa_core.segmenters.cluster.settings import FEATURE_BANKS, GROUPINGS
from msa_core.segmenters.hints import Hints
from msa_core.tests.classic_songs import (
    BORDERS,
    FORM,
    RATE,
    borders_of,
    features_of,
    form_of,
    samples_of,
)

pytestmark = pytest.mark.filterwarnings("error")

METHODS = (
    lambda features: cluster.segment(features).sections,
    lambda features: states.segment(features).sections,
    find_repeats,
)
LONG = 30 * RATE
FORMLESS = {
    "no audio": lambda: np.zeros(0),
    "one sample": lambda: np.ones(1),
    "a tenth of a second": lambda: samples_of()[: RATE // 10],
    "silence": lambda: np.zeros(LONG),
    "constant": lambda: np.full(LONG, 0.5),
    "tone": lambda: np.sin(np.arange(LONG) / 8),
    "noise": lambda: np.random.default_rng(0).normal(size=LONG),
}
segmenters = pytest.mark.parametrize("segment", [cluster.segment, states.segment])


def assert_covers(sections, duration):
    assert (sections[0].start, sections[-1].end) == (0, duration)
    assert all(first.end == second.start for first, second in pairwise(sections))
    assert all(each.duration > 0 for each in sections)


@pytest.mark.parametrize("name", FORMLESS)
def test_formless_sound_is_one_section_or_none_and_repeats_nothing(name):
    samples = FORMLESS[name]().astype(np.float32)
    features = extract(samples, RATE)
    for segment in (cluster.segment, states.segment):
        assert len(segment(features).sections) == min(len(samples), 1)
    assert find_repeats(features) == ()


@pytest.mark.parametrize("seconds", [4.6, 5.3, 9])
def test_a_clip_shorter_than_the_windows_is_covered(seconds):
    features = extract(samples_of()[14 * RATE :][: int(seconds * RATE)], RATE)
    assert_covers(states.segment(features).sections, features.duration)
    assert find_repeats(features) == ()
    for feature in FEATURE_BANKS:
        for grouping in GROUPINGS:
            settings = cluster.Settings(feature, grouping)
            assert_covers(cluster.segment(features, settings=settings).sections, features.duration)


@pytest.mark.parametrize(("gain", "rate"), [(1e-4, RATE), (1, 8000)])
def test_level_and_sample_rate_do_not_matter(gain, rate):
    changed = extract(gain * soxr.resample(samples_of(), RATE, rate), rate)
    for method in METHODS:
        found, clean = method(changed), method(features_of())
        assert form_of(found) == form_of(clean)
        assert borders_of(found) == pytest.approx(borders_of(clean), abs=0.5)


def test_the_same_features_give_the_same_result():
    for method in METHODS:
        assert method(features_of()) == method(features_of())


@segmenters
def test_silences_are_sections_of_their_own(segment):
    features = features_of("-ABC-BA-")
    sections = segment(features).sections
    assert_covers(sections, features.duration)
    silences = [(each.start, each.end) for each in sections if each.label == "silence"]
    assert np.array(silences) == pytest.approx(np.array([(0, 16), (64, 80), (112, 128)]), abs=0.2)


@segmenters
def test_given_boundaries_are_kept_and_grouped(segment):
    sections = segment(features_of(), hints=Hints(boundaries=BORDERS)).sections
    assert (tuple(borders_of(sections)), form_of(sections)) == (BORDERS, FORM)


@segmenters
def test_given_boundaries_may_enclose_silence_or_next_to_nothing(segment):
    borders = (8.0, 16.0, 20.0, 20.001, 64.0, 80.0, 112.0)
    sections = segment(features_of("-ABC-BA-"), hints=Hints(boundaries=borders)).sections
    assert tuple(borders_of(sections)) == borders
    assert [place for place, part in enumerate(form_of(sections)) if part == "-"] == [0, 1, 5, 7]


@segmenters
def test_given_groups_are_lettered(segment):
    hints = Hints(boundaries=(10.0, 20.0), groups=("verse", "chorus", "verse"))
    assert form_of(segment(features_of(), hints=hints).sections) == "ABA"


@segmenters
def test_true_candidates_become_boundaries_exactly(segment):
    candidates = tuple(border + 0.1 for border in BORDERS)
    sections = segment(features_of(), hints=Hints(candidates=candidates)).sections
    assert set(candidates) <= set(borders_of(sections))


@segmenters
def test_a_candidate_after_a_silence_keeps_its_exact_time(segment):
    sections = segment(features_of("-ABC-BA-"), hints=Hints(candidates=(32.1, 96.1))).sections
    assert {32.1, 96.1} <= set(borders_of(sections))


@segmenters
def test_a_hint_outside_the_audio_is_refused(segment):
    with pytest.raises(MsaError, match="not inside the audio"):
        segment(features_of(), hints=Hints(boundaries=(500.0,)))
