import numpy as np
import pytest

from msa_core.errors import MsaError
from msa_core.features.front_end import extract
from msa_core.repeats import Settings, find_repeats
from msa_core.synthetic import song
from msa_core.tests.classic_songs import RATE, features_of, form_of

WHOLE_PARTS = Settings(shortest_sequence=10)  # the synthetic parts repeat their own halves


def assert_spans(sections, expected):
    spans = np.array([(each.start, each.end) for each in sections])
    assert spans == pytest.approx(np.array(expected), abs=1.5)


def test_what_recurs_is_marked_and_what_does_not_is_left_out():
    found = find_repeats(features_of(), settings=WHOLE_PARTS)
    assert form_of(found) == "ABABA"
    assert_spans(found, [(0, 16), (16, 32), (32, 48), (64, 80), (80, 96)])


def test_a_piece_with_no_repeat_has_no_sequence():
    assert find_repeats(features_of("ABCD"), settings=WHOLE_PARTS) == ()


def test_a_passage_played_in_a_row_gives_an_occurrence_a_time():
    assert_spans(find_repeats(features_of("AAAA")), [(0, 16), (16, 32), (32, 48), (48, 64)])


def test_a_slightly_slower_repeat_is_found():
    samples, _ = song("ABCA", rate=RATE, stretch={3: 1.03})
    found = find_repeats(extract(samples, RATE, banks=()), settings=WHOLE_PARTS)
    assert_spans(found, [(0, 16), (48, 64.5)])


def test_silence_is_no_repeat_and_lies_in_none():
    found = find_repeats(features_of("-ABC-BA-"), settings=WHOLE_PARTS)
    assert form_of(found) == "ABBA"
    assert_spans(found, [(16, 32), (32, 48), (80, 96), (96, 112)])


def test_a_repeat_beyond_the_longest_lag_is_not_looked_for():
    found = find_repeats(features_of(), settings=Settings(shortest_sequence=10, longest_lag=40))
    assert_spans(found, [(0, 16), (32, 48)])


def test_a_bad_setting_is_named():
    with pytest.raises(MsaError, match="shortest_sequence"):
        Settings(shortest_sequence=0)
