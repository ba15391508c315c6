"""Classical form from end to end, on made-up movements."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from msa_core.beats import beat_grid
from msa_core.classical.alignment import Alignment, Costs
from msa_core.classical.movement import cue_peaks
from msa_core.classical.themes import exposition_themes
from msa_core.errors import MsaError, MsaWarning
from msa_core.features.front_end import extract
from msa_core.models import Models
from msa_core.naming import KINDS
from msa_core.segmenters.hints import Hints
from msa_core.segmenters.learned import Settings, segment
from msa_core.segmenters.learned.beat_features import beat_features
from msa_core.segmenters.learned.genre import is_borne_out
from msa_core.segmenters.learned.model import Model
from msa_core.segmenters.learned.stored_settings import FeatureSettings
from msa_core.synthetic import song
from msa_core.tests import pianist
from msa_core.tests.pianist import Phrase

FORMS = {
    "sonata": pianist.sonata(),
    "sonata without repeat": pianist.sonata(repeat=False),
    "variations": pianist.variations(),
    "rondo": pianist.rondo(),
    "minuet": pianist.minuet(),
    "binary": pianist.binary(),
    "binary without repeats": pianist.binary()[1:3],
}


@cache
def heard(name):
    return pianist.heard(FORMS[name])


@cache
def found(name, **settings):
    return segment(heard(name)[0], settings=Settings(**settings))


def labels(sections):
    return [each.label for each in sections if each.label != "silence"]


def starts(sections):
    return [each.start for each in sections if each.label != "silence"]


def within(structure, part):
    """The index of each section in that region of the form."""
    (region,) = (each for each in structure.form if each.label == part)
    return [i for i, e in enumerate(structure.sections) if region.start <= e.start < region.end]


@pytest.mark.parametrize(
    ("name", "kind", "form"),
    [
        ("sonata", "sonata", "exposition 1, exposition 2, development, recapitulation"),
        ("sonata without repeat", "sonata", "exposition, development, recapitulation"),
        ("variations", "variations", "theme, " + ", ".join(f"variation {n}" for n in range(1, 6))),
        ("rondo", "rondo", "refrain 1, episode 1, refrain 2, episode 2, refrain 3"),
        ("minuet", "minuet", "minuet 1, trio, minuet 2"),
        ("binary", "letters", "A, A, B, B"),
        ("binary without repeats", "letters", "A, B"),
    ],
)
def test_the_kind_is_found_and_its_parts_are_named(name, kind, form):
    structure = found(name)
    assert (structure.kind, ", ".join(labels(structure.form))) == (kind, form)
    assert starts(structure.form) == pytest.approx(starts(heard(name)[1]), abs=3)
    assert set(starts(structure.form)) <= set(starts(structure.sections))
    assert max(each.duration for each in structure.sections) < structure.sections[-1].end / 3


def test_a_return_is_cut_as_its_model_and_its_second_theme_comes_home():
    structure = found("sonata")
    first, second, last = (
        within(structure, each) for each in ("exposition 1", "exposition 2", "recapitulation")
    )
    cuts = [
        [(structure.sections[i].label, structure.names[i]) for i in e]
        for e in (first, second, last)
    ]
    assert cuts[0] == cuts[1] == cuts[2] and cuts[0][0] == ("A", "first theme")
    at = [name for _, name in cuts[0]].index("second theme")
    assert structure.sections[first[at]].start == pytest.approx(
        heard("sonata")[1][0].end * 0.4, abs=3
    )
    assert [structure.keys[each[at]] for each in (first, last)] == ["Bb major", "Eb major"]
    assert [structure.transpositions[each[at]] for each in (first, second, last)] == [0, 0, 5]


def test_a_toss_up_between_two_second_themes_moves_no_cut():
    def themes(share):
        chances = {name: np.zeros(200) for name in ("transition", "second theme", "closing")}
        chances["transition"][30] = chances["closing"][170] = 1
        chances["second theme"][[70, 110]] = share, 1 - share
        return exposition_themes(chances, np.full(200, -8.0), 0, 200)

    early, late = themes(0.55), themes(0.45)
    assert [each.start for each in early] == [each.start for each in late] == [0, 30, 70, 110, 170]
    assert (early[2].name, late[2].name) == ("second theme", "transition")
    assert len({each.group for each in early}) == 5


def test_a_sonata_rondo_is_a_rondo():
    refrain = ("refrain", [Phrase(1), Phrase(2)])
    away, home = (("episode", [Phrase(seed, key) for seed in (3, 4, 5)]) for key in (7, 0))
    middle = ("episode", pianist.sonata()[2][1])
    features, _ = pianist.heard((refrain, away, refrain, middle, refrain, home, refrain))
    structure = segment(features)
    assert (structure.kind, labels(structure.form)[-1]) == ("rondo", "refrain 4")


def test_the_style_overrules_the_evidence():
    assert labels(found("rondo", style="letters").form) == list("ABACA")
    assert found("binary", style="sonata").kind == "sonata"
    as_song = found("rondo", style="song")
    assert as_song.kind == "song" and {"verse", "chorus"} & set(as_song.names)
    with pytest.raises(MsaError, match="one of auto, song, sonata"):
        Settings(style="fugue")


def test_a_style_that_the_music_cannot_have_gives_letters_and_says_so():
    features, _ = pianist.heard((("A", [Phrase(1), Phrase(2)]),))
    with pytest.warns(MsaWarning, match="cannot be read in the style 'sonata'"):
        assert segment(features, settings=Settings(style="sonata")).kind == "letters"


@pytest.mark.filterwarnings("ignore::msa_core.errors.MsaWarning")
@pytest.mark.parametrize("style", KINDS)
def test_any_style_gives_nested_levels_for_a_scrap_with_a_hole_in_it(style):
    whole, _ = heard("minuet")
    bands = {name: values[900:2900].copy() for name, values in whole.bands.items()}
    for values in bands.values():
        values[300:800] = 0
    scrap = replace(whole, duration=2000 / whole.frame_rate, bands=bands)
    structure = segment(scrap, settings=Settings(detail=1, style=style))
    levels = [
        {each.start for each in getattr(structure, name)}
        for name in ("form", "sections", "phrases")
    ]
    assert levels[0] <= levels[1] <= levels[2] and "silence" in structure.names


def test_no_frames_have_no_peaks():
    assert cue_peaks(np.zeros(0), 3).tolist() == []
    assert cue_peaks(np.array([9, 0, 1, 0, 0, 0, 5, 0, 0.0]), 1).tolist() == [6, 2]


def test_the_released_parameters_hold_for_a_movement():
    counts = [len(found("sonata without repeat", detail=each).sections) for each in (0, 0.5, 1)]
    assert counts[0] < counts[1] < counts[2]
    limited = found("sonata without repeat", minimum_length=25, maximum_types=2)
    assert min(each.duration for each in limited.sections if each.label != "silence") >= 25
    assert set(labels(limited.sections)) == {"A", "B"}


def test_given_boundaries_are_kept_grouped_and_named():
    features, parts = heard("rondo")
    structure = segment(features, hints=Hints(boundaries=starts(parts)[1:]))
    assert starts(structure.sections) == starts(structure.form) == starts(parts)
    assert labels(structure.sections) == list("ABACA")
    assert list(structure.names) == labels(parts)


_UNHEARD_JOIN = pytest.mark.xfail(strict=True, reason="two short movements sound too much alike")


@pytest.mark.parametrize("count", [2, pytest.param(0, marks=_UNHEARD_JOIN)])
def test_each_movement_of_one_file_has_its_own_form(count):
    first = pianist.played(FORMS["sonata without repeat"])[0]
    second = pianist.played(FORMS["variations"], tonic=-4)[0]
    both = np.r_[first, np.zeros(5 * pianist.RATE), second]
    features = extract(both, pianist.RATE, banks=pianist.BANKS)
    structure = segment(features, settings=Settings(pieces=count))
    assert (structure.kinds, structure.kind) == (("sonata", "variations"), "")
    assert labels(structure.form)[2:5] == ["recapitulation", "theme", "variation 1"]
    assert len(structure.keys) == len(structure.sections)


def test_a_model_of_the_users_own_cuts_the_sections_and_the_form_is_still_named():
    shipped = Models.shipped().get(Model)
    own = replace(shipped, decoder=replace(shipped.decoder, cuts_classical_form=False))
    structure = segment(heard("rondo")[0], model=Models.holding({Model.PART: own.part({})}))
    assert starts(structure.sections) != starts(found("rondo").sections)
    assert labels(structure.form) == labels(found("rondo").form)


def test_a_song_gets_keys_and_pays_for_nothing_else(monkeypatch):
    monkeypatch.setattr("msa_core.classical.cues.CueModel.movement", None)
    structure = segment(extract(song("ABABCB", seed=11)[0], 22050))
    assert structure.kind == "song" and all(structure.keys)


def test_an_alignment_skips_a_rewritten_passage_and_changes_its_key():
    gains = np.full((20, 2, 30), -1, np.float32)
    gains[range(6), 0, range(2, 8)] = gains[range(10, 20), 1, range(18, 28)] = 1
    path = Alignment(gains, Costs(bend=0.1, gap=2, skip=0.05)).best_path()
    assert path.rows.tolist() == [*range(6), *range(10, 20)]
    assert path.layers.tolist() == [0] * 6 + [1] * 10
    assert (path.column_at(3), path.column_at(22)) == (5, 30)
    assert Alignment(gains, Costs(bend=0.1)).best_path().rows.tolist() == list(range(10, 20))


@pytest.mark.parametrize(("drift", "expected"), [(0, False), (0.02, True)])
def test_pop_played_to_a_click_is_no_art_song_however_gentle_its_sound(drift, expected):
    features = extract(song("ABAB")[0], 22050, banks=("pitch",))
    grid, spans = beat_grid(features), [(0, features.duration)]
    beats = beat_features(features, grid, spans, FeatureSettings())
    lengths = 0.5 + 0.5 * drift * (np.arange(len(beats)) // 16 % 2)
    played = replace(beats, times=lengths.cumsum(), rubato=0.006)
    assert is_borne_out("song", {}, 3.0, played) is expected
