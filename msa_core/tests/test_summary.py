"""Which bars a summary takes, and how they are joined."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from msa_core.errors import MsaError
from msa_core.features.front_end import extract
from msa_core.results.structure import Section
from msa_core.summary import BANKS, Settings, summarise
from msa_core.summary.choosing import KINDS
from msa_core.summary.joining import joined
from msa_core.synthetic import song

RATE = 22050
BAR = 2.0


@pytest.fixture(scope="module")
def example():
    """The paper's example form, in sections of four bars."""
    samples, truth = song("AABABCAAB", bars=4)
    return extract(samples, RATE, banks=BANKS), truth.sections


def labels(summary):
    return ", ".join(each.label for each in summary.excerpts)


def label_at(sections, time):
    return next(each.label for each in sections if each.start <= time < each.end)


@pytest.mark.parametrize(
    ("kind", "length", "wanted"),
    [
        ("parts", 18, "A, B, C"),
        ("succession", 28, "A, B, A, B, C, A, B"),
        ("main", 12, "A"),
        ("main", 30, "A, A"),
        ("transitions", 24, "A to B, B to A, B to C, C to A"),
    ],
)
def test_each_kind_gives_the_papers_example_in_whole_bars(example, kind, length, wanted):
    features, sections = example
    summary = summarise(features, sections, settings=Settings(kind, length))
    assert (labels(summary), summary.omitted) == (wanted, ())
    assert summary.duration == pytest.approx(length, abs=0.2)
    for each in summary.excerpts:
        bars = np.array([each.start, each.end]) / BAR
        np.testing.assert_allclose(bars, bars.round(), atol=0.03)
        heard = label_at(sections, each.start + 0.2), label_at(sections, each.end - 0.2)
        assert " to ".join(dict.fromkeys(heard)) == each.label


def test_the_main_part_goes_by_time_or_by_count(example):
    sections = [Section(0, 40, "long"), Section(40, 48, "often"), Section(56, 64, "often")]
    for importance, wanted in (("time", "long"), ("count", "often")):
        chosen = summarise(example[0], sections, settings=Settings("main", 6, importance))
        assert labels(chosen) == wanted


def test_the_least_important_parts_are_left_out_of_a_short_summary(example):
    summary = summarise(*example, settings=Settings("parts", 4))
    assert (labels(summary), summary.omitted) == ("A, B", ("C",))


def test_silence_is_left_out_and_a_gap_is_only_a_transitions_side(example):
    sections = [Section(0, 8, "Silence"), Section(8, 16, "A"), Section(32, 72, "B")]
    assert labels(summarise(example[0], sections)) == "A, B"
    changes = summarise(example[0], sections, settings=Settings("transitions"))
    assert labels(changes) == "A to other, other to B"


@pytest.mark.parametrize("kind", KINDS)
def test_with_no_sections_the_summary_is_the_middle(example, kind):
    (excerpt,) = summarise(example[0], (), settings=Settings(kind, 20)).excerpts
    assert (excerpt.start, excerpt.end) == pytest.approx((26, 46), abs=0.1)


@settings(max_examples=150, derandomize=True, deadline=None, database=None)
@given(
    st.lists(st.tuples(st.floats(-5, 80), st.floats(0, 30), st.sampled_from(["A", "B", "C", ""]))),
    st.sampled_from(KINDS),
    st.floats(0.1, 100),
)
def test_any_sections_give_sorted_disjoint_excerpts_within_the_length(example, spans, kind, length):
    sections = [Section(start, start + duration, label) for start, duration, label in spans]
    summary = summarise(example[0], sections, settings=Settings(kind, length))
    edges = [0, *(time for each in summary.excerpts for time in (each.start, each.end))]
    assert (np.diff([*edges, example[0].duration]) >= 0).all()
    assert 0 < summary.duration <= max(length + BAR, 2 * BAR) + 0.1


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize(
    ("seconds", "level", "count"), [(0, 0, 0), (9, 0, 0), (0.1, 1, 1), (9, 1, 1)]
)
@pytest.mark.filterwarnings("error")
def test_next_to_no_music_gives_one_excerpt_or_none(kind, seconds, level, count):
    noise = level * np.random.default_rng(0).normal(size=round(seconds * RATE))
    features = extract(noise, RATE, banks=BANKS)
    summary = summarise(features, [Section(0, seconds, "A")], settings=Settings(kind))
    assert len(summary.excerpts) == count


@pytest.mark.parametrize("bad", [{"kind": "best"}, {"length": 0}, {"importance": "fame"}])
def test_bad_settings_are_refused_by_name(bad):
    with pytest.raises(MsaError, match=next(iter(bad))):
        Settings(**bad)


def join(samples, *spans):
    def read(wanted):
        return [samples[round(start * RATE) : round(end * RATE)] for start, end in wanted], RATE

    return joined([Section(*span, "") for span in spans], read)[0]


def tone(level):
    """100 Hz: its peaks are at 2.5 ms past each hundredth of a second, its troughs at 7.5."""
    return level * np.sin(2 * np.pi * 100 * np.arange(10 * RATE) / RATE)[:, None] * [1, -0.5]


def test_cuts_from_peak_to_trough_make_no_click():
    samples = tone(0.9)
    mix = join(samples, (0.0025, 2.0025), (4.0075, 6.0075), (7.0025, 9.0025))
    assert mix.shape == (pytest.approx(6 * RATE, abs=2), 2)
    steps = np.abs(np.diff(mix, axis=0, prepend=0, append=0))
    assert steps.max() <= 1.05 * np.abs(np.diff(samples, axis=0)).max()


@pytest.mark.parametrize("level", [0.9, 1.0, 3.0])
def test_joins_in_phase_do_not_clip(level):
    mix = join(tone(level), (0, 2), (4, 6))
    assert np.abs(mix).max() == pytest.approx(min(level, 0.98), abs=1e-3)


def test_the_beat_runs_on_through_a_join_at_full_strength():
    beats = np.zeros((10 * RATE, 1))
    beats[:: RATE // 2] = 0.5
    mix = join(beats, (1, 3), (6, 8))[1:, 0]
    assert (np.flatnonzero(mix) + 1).tolist() == list(range(RATE // 2, 4 * RATE, RATE // 2))
    assert set(mix[mix > 0]) == {0.5}


def test_excerpts_that_touch_are_the_source_unchanged():
    noise = np.random.default_rng(0).uniform(-0.9, 0.9, (9 * RATE, 3)).astype(np.float32)
    mix = join(noise, (0, 3.3333), (3.3333, 8))
    np.testing.assert_array_equal(mix[RATE : 7 * RATE], noise[RATE : 7 * RATE])
