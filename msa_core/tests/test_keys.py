import numpy as np
import pytest

from msa_core.features.banks import PITCHES
from msa_core.features.chroma import bass_chroma, chroma
from msa_core.features.front_end import extract
from msa_core.features.recording import Features
from msa_core.keys import find_keys, harmony_of
from msa_core.keys.notes import tuning
from msa_core.keys.spelling import key_name, key_number
from msa_core.models import Models
from msa_core.results import Keys
from msa_core.tests import pianist
from msa_core.tests.pianist import Phrase

TOUR = (
    ("home", [Phrase(1), Phrase(2)]),
    ("dominant", [Phrase(3, 7), Phrase(4, 7)]),
    ("relative", [Phrase(5, 9, True), Phrase(6, 9, True)]),
    ("home", [Phrase(7), Phrase(8)]),
)


def keys_of(parts, found):
    middles = [(each.start + each.end) / 2 for each in parts]
    return [next(e.label for e in found.regions if e.start <= at < e.end) for at in middles]


@pytest.mark.parametrize(
    ("tonic", "cents", "expected"),
    [
        (3, 0, ["Eb major", "Bb major", "C minor", "Eb major"]),
        (6, -35, ["F# major", "C# major", "D# minor", "F# major"]),
        (-3, 0, ["A major", "E major", "F# minor", "A major"]),
        (-3, -35, ["A major", "E major", "F# minor", "A major"]),
    ],
)
def test_modulations_are_followed_in_any_key_and_tuning(tonic, cents, expected):
    features, parts = pianist.heard(TOUR, tonic=tonic, cents=cents)
    found = find_keys(features)
    assert tuning(features.band("pitch")) == pytest.approx(cents / 100, abs=0.1)
    assert (found.main, keys_of(parts, found)) == (expected[0], expected)
    assert (found.regions[0].start, len(found.regions)) == (0, 4)


@pytest.mark.parametrize("banks", [("mel", "pitch", "low"), ("mel", "pitch")])
def test_the_notes_of_a_chord_are_heard_and_not_their_partials(banks):
    chord, times = np.array([50, 65, 70]), np.arange(8000) / 8000
    hertz = 440 * 2 ** ((chord + 0.3 - 69) / 12)
    partials = [np.sin(2 * np.pi * n * each * times) / n for each in hertz for n in range(1, 7)]
    samples = np.tile(0.1 * np.sum(partials, axis=0) * np.exp(-3 * times), 4)
    harmony = harmony_of(extract(samples, 8000, banks=banks), Models.shipped())
    assert set(PITCHES[np.argsort(harmony.notes.mean(axis=0))[-3:]]) == set(chord)
    assert harmony.bass.mean(axis=0).argmax() == 2


def test_ready_made_chroma_has_a_key():
    features, _ = pianist.heard(TOUR[2:3], tonic=0)
    treble, bass = chroma(features) ** 2, bass_chroma(features) ** 2  # as magnitudes
    given = Features.from_chroma(treble, features.frame_rate, bass=bass)
    assert find_keys(given).main == "A minor"


@pytest.mark.parametrize("level", [0, 0.3])
@pytest.mark.parametrize("seconds", [0, 0.2, 30])
def test_silence_and_noise_have_no_key(level, seconds):
    noise = level * np.random.default_rng(0).standard_normal(round(8000 * seconds))
    assert find_keys(extract(noise, 8000, banks=pianist.BANKS)) == Keys()


def test_a_long_silence_has_no_region():
    samples, _ = pianist.played(TOUR[:1])
    both = np.r_[samples, np.zeros(20 * pianist.RATE), samples]
    first, second = find_keys(extract(both, pianist.RATE, banks=pianist.BANKS)).regions
    assert second.start - first.end == pytest.approx(20, abs=2)


def test_keys_are_spelt_as_musicians_spell_them():
    names = [key_name(each).removesuffix("ajor").removesuffix("inor")[:-2] for each in range(24)]
    assert " ".join(names[::2]) == "C Db D Eb E F F# G Ab A Bb B"
    assert " ".join(names[1::2]) == "C C# D Eb E F F# G G# A Bb B"
    assert [key_number(key_name(each)) for each in range(24)] == list(range(24))
    assert key_name(key_number("F# major"), main=key_number("Db major")) == "Gb major"
    assert key_name(key_number("Eb minor"), main=key_number("B major")) == "D# minor"
    assert key_number("verse") is None
