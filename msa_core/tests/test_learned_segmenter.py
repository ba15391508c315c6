from dataclasses import replace
from itertools import combinations, pairwise

import numpy as np
import pytest

from msa_core.beats import beat_grid
from msa_core.errors import MsaError
from msa_core.features.chroma import bass_chroma, chroma
from msa_core.features.front_end import extract
from msa_core.features.recording import Features
from msa_core.features.silence import sounding_spans
from msa_core.models import Models, shipped_model
from msa_core.naming import VOCABULARY
from msa_core.segmenters.hints import Hints
from msa_core.segmenters.learned import Settings, segment
from msa_core.segmenters.learned.beat_features import beat_features
from msa_core.segmenters.learned.decoding import LONGEST, best_starts
from msa_core.segmenters.learned.features import boundary_windows
from msa_core.segmenters.learned.grouping import linked_groups
from msa_core.segmenters.learned.inputs import HARMONY_INPUTS
from msa_core.segmenters.learned.model import Model
from msa_core.segmenters.learned.stored_settings import FeatureSettings
from msa_core.synthetic import song

RATE = 22050


def heard(form, **options):
    samples, truth = song(form, **options)
    return extract(samples, RATE, banks=("pitch",)), truth


def form_of(structure):
    return "".join("-" if each.label == "silence" else each.label for each in structure.sections)


def times_of(structure):
    return [boundary.time for boundary in structure.boundaries]


@pytest.fixture(scope="module")
def features():
    return heard("ABABCB")[0]


@pytest.mark.parametrize(
    ("form", "options"),
    [
        ("ABABCB", {}),
        ("ABCABC", {"tempo": 88, "seed": 1}),
        ("ABABCB", {"tempo": 150, "transpose": {5: 2}}),
        ("AAA", {}),
        ("AAAA", {"tempo": 96, "seed": 2}),
        ("-ABA-BA-", {}),
    ],
)
def test_a_known_form_is_found(form, options):
    features, truth = heard(form, **options)
    found = segment(features)
    assert form_of(found) == form
    assert times_of(found) == pytest.approx(times_of(truth), abs=0.75)


@pytest.mark.parametrize(("form", "seconds"), [("ABAB", 15), ("ABABCB", 14), ("ABCABC", 30)])
def test_drones_are_cut_where_they_change_and_nowhere_else(form, seconds):
    time = np.arange(seconds * RATE) / RATE
    partials = {"A": (220, 277, 330), "B": (147, 294, 441, 588, 1176), "C": (392, 466, 1568)}
    drones = [sum(np.sin(2 * np.pi * hertz * time) for hertz in partials[part]) for part in form]
    hiss = np.random.default_rng(0).normal(0, 0.002, len(form) * len(time))
    found = segment(extract(0.1 * np.concatenate(drones) + hiss, RATE, banks=("pitch",)))
    assert form_of(found) == form
    assert times_of(found) == pytest.approx(seconds * np.arange(1, len(form)), abs=0.75)


def test_a_short_loop_is_one_section_however_often_it_turns():
    loops = {part: np.tile(song(part, bars=2)[0], 8) for part in "AB"}
    samples = np.concatenate([loops[part] for part in "ABAB"])
    assert form_of(segment(extract(samples, RATE, banks=("pitch",)))) == "ABAB"


def test_ready_made_chroma_is_enough(features):
    given = Features.from_chroma(chroma(features), features.frame_rate, bass=bass_chroma(features))
    assert form_of(segment(given)) == "ABABCB"


def test_phrases_are_finer_and_nested(features):
    found = segment(features)
    assert len(found.phrases) >= 1.5 * len(found.sections)
    assert all(one.end == next_one.start for one, next_one in pairwise(found.phrases))
    for section in found.sections:
        inside = [each for each in found.phrases if section.start <= each.start < section.end]
        assert (inside[0].start, inside[-1].end) == (section.start, section.end)
        assert [each.label for each in inside][:2] in (
            [section.label + "1"],
            [section.label + "1", section.label + "2"],
        )


def test_the_loud_recurring_part_is_the_chorus(features):
    found = segment(features)
    assert set(found.names) <= set(VOCABULARY)
    assert (found.names[1], found.names[3]) == ("chorus", "chorus")


def test_a_part_has_one_name(features):
    found = segment(features)
    assert len(set(zip(form_of(found), found.names, strict=True))) == 3


@pytest.fixture(scope="module")
def doubled_parts():
    return segment(heard("-AABBAABB")[0])


def test_a_part_that_is_played_twice_over_is_one_region(doubled_parts):
    labels = ["silence", "verse 1", "chorus 1", "verse 2", "chorus 2"]
    assert [each.label for each in doubled_parts.form] == labels


def test_sections_nest_in_the_form(doubled_parts):
    found = doubled_parts
    assert [each.label for each in found.form][-3:] == ["chorus 1", "verse 2", "chorus 2"]
    assert {each.start for each in found.form} < {each.start for each in found.sections}
    assert found.form[-1].end == found.sections[-1].end


@pytest.mark.parametrize("semitones", [-5, -4, 1, 5, 6])
def test_a_part_that_returns_in_another_key_keeps_its_letter(semitones):
    found = segment(heard("ABCAB", transpose={4: semitones})[0])
    assert form_of(found) == "ABCAB"
    assert found.transpositions == (0, 0, 0, 0, semitones)


@pytest.mark.parametrize("form", ["ABABCB", "AAAA", "ABCDEFGH"])
def test_detail_works_gently(form):
    features = heard(form)[0]
    few, usual, many = (
        len(segment(features, settings=Settings(detail)).sections) for detail in (0.1, 0.5, 0.9)
    )
    assert usual / 4 <= few < usual < many <= 3 * usual


def test_past_the_first_window_a_strophe_still_begins_as_the_piece_does():
    opening, other = (heard(form)[0] for form in ("A", "BC"))
    frames = 689  # 32 beats
    bands = {
        name: np.vstack([values[:frames], *[other.band(name)[: 2 * frames]] * 28, values[:frames]])
        for name, values in opening.bands.items()
    }
    whole = Features(58 * frames / opening.frame_rate, opening.frame_rate, bands)
    beats = beat_features(whole, beat_grid(whole), sounding_spans(whole), FeatureSettings())
    rows, _, last = boundary_windows(beats)[-1]
    column = last.harmony[:, HARMONY_INPUTS.index("chords stripe 16 as opening")]
    assert rows.start > 900
    assert beats.times[rows][column.argmax()] == pytest.approx(whole.duration - 16, abs=0.6)


def test_a_true_boundary_has_more_confidence_than_a_false_one(features):
    true, false = segment(features, hints=Hints(boundaries=(16.0, 21.5))).confidences
    assert 0 <= false < 0.2 < true <= 1


def test_the_settings_do_what_they_say(features):
    counts = [len(segment(features, settings=Settings(detail)).sections) for detail in (0, 0.5, 1)]
    assert counts[0] < counts[1] < counts[2]
    long_ones = segment(features, settings=Settings(minimum_length=25)).sections
    assert len(long_ones) > 1
    assert min(each.duration for each in long_ones) >= 25
    assert set(form_of(segment(features, settings=Settings(maximum_types=2)))) == {"A", "B"}
    with pytest.raises(MsaError, match="detail must be between 0 and 1, not 2"):
        Settings(detail=2)


def test_the_review_drops_boundaries_but_not_a_candidate(features):
    model = Models.shipped().get(Model)
    doubting = replace(model, decoder=replace(model.decoder, least_chance=2.0))
    models = Models.holding({Model.PART: doubting.part({})})
    assert times_of(segment(features, model=models)) == []
    assert times_of(segment(features, hints=Hints(candidates=(32.1,)), model=models)) == [32.1]


def test_hints_are_kept(features):
    borders = (16.1, 32.0, 47.9, 64.0, 80.0)
    given = segment(features, hints=Hints(boundaries=borders))
    assert (tuple(times_of(given)), form_of(given)) == (borders, "ABABCB")
    grouped = segment(features, hints=Hints(boundaries=borders, groups=tuple("xyyxzz")))
    assert form_of(grouped) == "ABBACC"
    assert 32.1 in times_of(segment(features, hints=Hints(candidates=(32.1,))))


def test_a_long_recording_keeps_its_letters_from_window_to_window(features):
    bands = {name: np.tile(values[:4134], (12, 1)) for name, values in features.bands.items()}
    found = segment(Features(12 * 4134 / features.frame_rate, features.frame_rate, bands))
    assert form_of(found) == "ABABCB" * 12


@pytest.mark.parametrize(
    ("samples", "form"),
    [
        (np.zeros(0), ""),
        (np.zeros(20 * RATE), "-"),
        (np.sin(np.arange(2205) / 7), "A"),
        (np.sin(np.arange(60 * RATE) / 7), "A"),
        (np.random.default_rng(0).standard_normal(60 * RATE), "A"),
    ],
    ids=["nothing", "silence", "clip", "tone", "noise"],
)
def test_audio_without_form_is_one_section_or_none(samples, form):
    assert form_of(segment(extract(samples, RATE, banks=("pitch",)))) == form


@pytest.mark.parametrize("seed", range(5))
def test_the_borders_are_those_of_exhaustive_search(seed):
    random = np.random.default_rng(seed)
    gains, lengths = random.normal(size=9), random.normal(size=LONGEST + 1)

    def total(cuts):
        sizes = np.diff([0, *cuts, 9])
        return gains[list(cuts)].sum() + lengths[sizes].sum() if sizes.min() >= 2 else -np.inf

    every = [cuts for count in range(5) for cuts in combinations(range(1, 9), count)]
    found = best_starts(gains[:, None], np.arange(10.0), lengths, shortest=2)
    assert found == [[0, *max(every, key=total)]]


@pytest.mark.parametrize("shortest", [0, 7, 250])
def test_sections_longer_than_the_prior_all_cost_the_same(shortest):
    random = np.random.default_rng(shortest)
    gains, lengths = 3 * random.normal(size=(700, 2)) - [0, 10], random.normal(size=LONGEST + 1)

    def best(column):
        paths = {0: (0, [])}
        for end in range(max(shortest, 1), 701):
            total, start = max(
                (paths[each][0] + lengths[min(end - each, LONGEST)], each)
                for each in paths
                if end - each >= shortest
            )
            paths[end] = total + column[end % 700], [*paths[start][1], start]
        return paths[700][1]

    found = best_starts(gains, np.arange(701.0), lengths, shortest=shortest)
    assert found == [best(column) for column in gains.T]


def test_sections_never_compared_are_linked_through_those_that_were():
    same = np.array([[1, 0.9, np.nan, 0], [0.9, 1, 0.8, 0], [np.nan, 0.8, 1, 0], [0, 0, 0, 1]])
    sections = np.array([[0, 8], [8, 16], [16, 24], [24, 32]])
    assert linked_groups(same, sections, above=0.5).tolist() == [0, 0, 0, 3]


def test_the_model_is_under_a_megabyte():
    assert shipped_model("segmenter").stat().st_size < 1_000_000
