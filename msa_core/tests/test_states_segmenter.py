import numpy as np
import pytest

from msa_core.errors import MsaError
from msa_core.features.recording import Features
from msa_core.segmenters.hints import Hints
from msa_core.segmenters.states import Settings, segment
from msa_core.tests.classic_songs import BORDERS, FORM, borders_of, features_of, form_of


def test_the_states_follow_the_form():
    sections = segment(features_of()).sections
    assert form_of(sections) == FORM
    assert borders_of(sections) == pytest.approx(BORDERS, abs=2)


def test_one_texture_is_one_state():
    assert form_of(segment(features_of("AAAA")).sections) == "A"


@pytest.mark.parametrize(
    ("settings", "states"),
    [
        (Settings(most_states=1), 1),
        (Settings(most_states=2), 2),
        (Settings(merge_similarity=-1), 1),
    ],
)
def test_the_settings_limit_the_number_of_states(settings, states):
    assert len(set(form_of(segment(features_of(), settings=settings).sections))) == states


def test_a_long_recording_keeps_the_sections_within_its_songs():
    song = features_of()
    # Ten songs: the same form, each with a spectrum moved and coloured in its own way.
    colours = 10 ** np.random.default_rng(0).uniform(-1, 1, (10, song.band("mel").shape[1]))
    mels = [np.roll(song.band("mel"), shift, axis=1) * colours[shift] for shift in range(10)]
    mel = np.concatenate([each for each in mels for _ in range(2)], dtype=np.float32)
    sections = segment(Features(len(mel) / song.frame_rate, song.frame_rate, {"mel": mel})).sections
    assert 0.75 < len(sections) / (20 * len(FORM)) < 1.25


def test_changes_of_state_move_to_near_candidates_and_no_others_appear():
    sections = segment(features_of(), hints=Hints(candidates=(7.0, 30.25, 65.75))).sections
    assert form_of(sections) == FORM
    assert {30.25, 65.75} < set(borders_of(sections))


@pytest.mark.parametrize("wrong", [{"window": 0}, {"most_states": 0}, {"fuzziness": 1}])
def test_a_bad_setting_is_named(wrong):
    with pytest.raises(MsaError, match=next(iter(wrong))):
        Settings(**wrong)
